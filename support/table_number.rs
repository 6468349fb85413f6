//! Reads a number as people write it: `1234.5`, `1,234.5`, `1.234,5`, `1 234,5 €` or `(12%)`.

use std::borrow::Cow;

/// What separates thousands, beside whichever of point and comma is not the decimal mark.
const SEPARATORS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// What may stand before or after a number.
const UNITS: [char; 8] = ['$', '€', '£', '¥', '₹', '%', ' ', '\u{a0}'];

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn integer(self, cell: &str) -> Option<i64> {
        self.plain(cell)?.parse().ok()
    }

    /// Refuses NaN, and a whole number too long for `i64`: a float would lose its last digits.
    pub fn float(self, cell: &str) -> Option<f64> {
        let plain = self.plain(cell)?;
        let is_long = is_digits(plain.trim_start_matches('-')) && plain.parse::<i64>().is_err();
        plain.parse().ok().filter(|float: &f64| !float.is_nan() && !is_long)
    }

    /// The cell as Rust spells it, or `None` if its separators are not between threes of digits.
    fn plain(self, cell: &str) -> Option<Cow<'_, str>> {
        let (decimal, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let separates = |letter: char| letter == other || SEPARATORS.contains(&letter);
        if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return Some(Cow::Borrowed(cell));
        }
        let cell = bare(cell);
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((&cell, ""));
        let is_grouped = match whole.trim_start_matches(['-', '+']).split_once(separates) {
            Some((first, rest)) => {
                (is_digits(first) && first.len() <= 3 && !first.starts_with('0'))
                    && rest.split(separates).all(|group| is_digits(group) && group.len() == 3)
            }
            None => true,
        };
        (is_grouped && !fraction.contains(separates))
            .then(|| Cow::Owned(cell.replace(separates, "").replace(decimal, ".")))
    }
}

pub fn is_number(cell: &str) -> bool {
    [Mark::Point, Mark::Comma].iter().any(|mark| mark.float(cell).is_some())
}

/// The cell without its unit, and with a plain minus in front for any way to write one.
fn bare(cell: &str) -> String {
    let cell = cell.replace('−', "-");
    let cell = cell.trim_matches(UNITS);
    let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match bracketed.or(cell.strip_prefix('-')).or(cell.strip_suffix('-')) {
        Some(amount) => format!("-{}", amount.trim_matches(UNITS)),
        None => cell.to_owned(),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
