//! The kinds of call for which the rules from a fold on are compiled.
//!
//! What a kind states is a constant to the optimiser, which drops the other rules. A program links a copy for each
//! kind that it uses, so only the calls with the most other code have one to themselves.

use super::call::Call;
use crate::key::{Collation, Field};
use crate::look::{Shows, WIDE};

pub trait Kind {
    const IS_GUESS: bool;
    /// What its calls show, if the rules take that to be the same for all.
    const SHOWS: Option<Shows>;
    /// Unless they fold, they are taken for sorts of plain numbers.
    const FOLDS: bool;

    /// The same call, with what is true of this kind.
    #[inline(always)]
    fn restate(call: &Call) -> Call {
        let (is_guess, shows) = (Self::IS_GUESS, Self::SHOWS.unwrap_or(call.shows));
        let call = Call {
            is_guess,
            shows,
            questions: call.questions.filter(|_| is_guess),
            is_hashed: is_guess && call.is_hashed,
            may_have_gaps: is_guess && call.may_have_gaps,
            indexed_repeats: if Self::SHOWS == Some(Shows::Nothing) {
                call.indexed_repeats
            } else {
                0
            },
            ..*call
        };
        match Self::SHOWS {
            _ if !Self::FOLDS => {
                let (is_costly, is_hashed, is_argsort, is_thrifty) = (false, false, false, false);
                Call { is_number: true, is_costly, is_hashed, is_argsort, is_thrifty, ..call }
            }
            Some(shows @ Shows::Text(_)) => Call {
                is_costly: shows.is_slow_text(),
                is_number: false,
                is_integer: false,
                ..call
            },
            _ => call,
        }
    }
}

macro_rules! kinds {
    ($($kind:ident { is_guess: $is_guess:expr, shows: $shows:expr, folds: $folds:expr })+) => {$(
        pub struct $kind;

        impl Kind for $kind {
            const IS_GUESS: bool = $is_guess;
            const SHOWS: Option<Shows> = $shows;
            const FOLDS: bool = $folds;
        }
    )+};
}

kinds! {
    Numbers { is_guess: false, shows: Some(Shows::Words), folds: false }
    GuessedNumbers { is_guess: true, shows: Some(Shows::Words), folds: false }
    Wide { is_guess: false, shows: Some(WIDE), folds: true }
    GuessedText { is_guess: true, shows: Some(Shows::Text(Collation::Ascending)), folds: true }
    TextPairs { is_guess: true, shows: Some(Shows::Text(Collation::Pair(Field::First))), folds: true }
    Certain { is_guess: false, shows: None, folds: true }
    Guessed { is_guess: true, shows: None, folds: true }
    Opaque { is_guess: true, shows: Some(Shows::Nothing), folds: true }
}
