//! Spells the hopsort call that a user would write.

use crate::order::Key;
use crate::table::{Column, Values};

/// Rust's keywords that are likely names for a column.
const KEYWORDS: [&str; 12] = [
    "abstract", "box", "final", "gen", "in", "loop", "match", "mod", "ref", "type", "use", "yield",
];

pub fn for_column(column: &Column) -> String {
    format!("hop_sort_{}", ending(Key { column, descending: false }))
}

pub fn for_order(keys: &[Key<'_>]) -> String {
    let endings: Vec<String> = keys.iter().copied().map(ending).collect();
    format!("hop_group_{}", endings.join("\n    .then_"))
}

/// What follows `hop_sort_`, `hop_group_` or `then_`.
fn ending(Key { column, descending }: Key<'_>) -> String {
    let field = column.field();
    let field = if KEYWORDS.contains(&field.as_str()) { format!("r#{field}") } else { field };
    let number = match (&column.values, column.optional) {
        (Values::Text(_), _) if descending => {
            return format!("by(|a, b| b.{field}.cmp(&a.{field}))");
        }
        (Values::Text(_), false) => return format!("by_key_ref(|r| r.{field}.as_str())"),
        (Values::Text(_), true) => return format!("by_key_ref(|r| &r.{field})"),
        (Values::Integer(_), _) => format!("r.{field}"),
        (Values::Float(_), false) => format!("Total(r.{field})"),
        (Values::Float(_), true) => format!("r.{field}.map(Total)"),
    };
    let key = if descending { format!("Reverse({number})") } else { number };
    format!("by_key(|r| {key})")
}
