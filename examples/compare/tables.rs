//! The races on a table: each column by itself, or one order of several.

use hopsort::Total;
use itertools::Itertools;

use crate::order::{self, Key};
use crate::race::{self, Outcome, Times, rows};
use crate::record::{Plan, Record};
use crate::table::{Column, Table, Values};
use crate::{calls, report};

pub fn each_column(table: &Table) -> Outcome {
    let names = table.columns.iter().map(|column| column.name.chars().count());
    let width = names.fold("column".len(), usize::max);
    let line = |[name, kind, k, sort, unstable, call]: [&str; 6]| {
        report::line(&format!("{name:<width$}  {kind:<16}{k:>10}{sort:>10}{unstable:>13}  {call}"))
    };
    report::introduce(&format!("n = {} rows", table.rows))?;
    line(["column", "type", "distinct", "vs sort", "vs unstable", "call"])?;
    table.columns.iter().try_for_each(|column| {
        let [sort, unstable] = report::ratios(&race_column(column)?);
        let (kind, k) = (column.type_name(), distinct(column).to_string());
        line([&column.name, &kind, &k, &sort, &unstable, &calls::for_column(column)])
    })
}

pub fn in_order(table: &Table, by: &str) -> Outcome {
    let keys = order::parse(by, &table.columns)?;
    let plan = Plan::new(&keys)?;
    report::introduce(&format!("n = {} rows, by {}", table.rows, keys.iter().join(", then ")))?;
    report::times_header("elements")?;
    let (k, times, call) = if let [Key { column, descending: false }] = keys[..] {
        (distinct(column), race_column(column)?, calls::for_column(column))
    } else {
        let records = plan.records(table.rows);
        let k = plan.hop_sort(&mut records.clone());
        (k, race_order(by, &plan, &records)?, calls::for_order(&keys))
    };
    report::times("rows", k, &times)?;
    report::line(&format!("\nrows.{call};"))
}

fn race_order(name: &str, plan: &Plan<'_>, records: &[Record]) -> Outcome<Times> {
    let chained = |a: &Record, b: &Record| plan.compare(a, b);
    let hop = |v: &mut [Record]| _ = plan.hop_sort(v);
    race::run(name, records, [&hop, &|v| v.sort_by(chained), &|v| v.sort_unstable_by(chained)])
}

/// Races the call that [`calls::for_column`] spells.
fn race_column(Column { name, values, optional }: &Column) -> Outcome<Times> {
    match (values, optional) {
        (Values::Integer(v), false) => race::by_integer(name, &rows(v.iter().flatten().copied())),
        (Values::Float(v), false) => race::by_float(name, &rows(v.iter().flatten().copied())),
        (Values::Text(v), false) => race::by_text(name, &rows(v.iter().flatten().cloned())),
        (Values::Integer(v), true) => race::by_key(name, &rows(v.clone()), |r| r.field),
        (Values::Float(v), true) => race::by_key(name, &rows(v.clone()), |r| r.field.map(Total)),
        (Values::Text(v), true) => race::by_key_ref(name, &rows(v.clone()), |r| &r.field),
    }
}

fn distinct(column: &Column) -> usize {
    match &column.values {
        Values::Integer(values) => values.iter().unique().count(),
        Values::Float(values) => values.iter().map(|value| value.map(Total)).unique().count(),
        Values::Text(values) => values.iter().unique().count(),
    }
}
