//! The orders that a comparator can give. Each is consistent about what is less.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use crate::dice::{Dice, scramble};
use crate::elements::Ranked;

#[derive(Clone, Copy, Debug)]
pub enum Order {
    Natural,
    Descending,
    /// Ignores this many low bits of the rank.
    Coarse(usize),
    /// Gives this answer whenever the first element is not less.
    RightOnlyAboutLess(Ordering),
    /// Natural, but one rank in this many goes last.
    RareLast(u64),
    /// Tells apart elements that look the same, such as equal strings at different addresses.
    ThenByIdentity,
}

impl Order {
    pub fn new(dice: &mut Dice<'_>) -> Self {
        let detail = dice.byte();
        dice.pick(&[
            Self::Natural,
            Self::Descending,
            Self::Coarse(0),
            Self::Coarse(usize::from(detail % 64)),
            Self::RightOnlyAboutLess(Equal),
            Self::RightOnlyAboutLess(Greater),
            Self::RareLast(2 + u64::from(detail)),
            Self::ThenByIdentity,
        ])
    }

    pub fn compare<T: Ranked>(self, a: &T, b: &T) -> Ordering {
        match self {
            Self::Natural => a.natural(b),
            Self::Descending => b.natural(a),
            Self::Coarse(bits) => (a.rank() >> bits).cmp(&(b.rank() >> bits)),
            Self::RightOnlyAboutLess(_) if a.natural(b) == Less => Less,
            Self::RightOnlyAboutLess(otherwise) => otherwise,
            Self::RareLast(one_in) => {
                let is_rare = |element: &T| scramble(element.rank()).is_multiple_of(one_in);
                is_rare(a).cmp(&is_rare(b)).then(a.natural(b))
            }
            Self::ThenByIdentity => a.natural(b).then(b.identity().cmp(&a.identity())),
        }
    }

    /// The same order with all three answers right, for a backend that may rely on them.
    pub fn three_way(self) -> Self {
        if matches!(self, Self::RightOnlyAboutLess(_)) { Self::Natural } else { self }
    }
}
