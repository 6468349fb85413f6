//! Rows of several columns whose types are known only at run time, and the two ways to sort them.
//!
//! One record type serves every order, since a type for each would take minutes to compile.

use std::cmp::{Ordering, Reverse};

use hopsort::{Groups, HopSliceExt, Total};

use crate::order::Key;
use crate::table::Values;

/// The fields of a record for numbers, and those for text. It is then as large as a typical row.
const SLOTS: usize = 4;

#[derive(Clone, Default, PartialEq)]
pub struct Record {
    /// Integers, and the bits of floats.
    numbers: [i64; SLOTS],
    present: [bool; SLOTS],
    texts: [Option<String>; SLOTS],
    pub line: u32,
}

// The remainders spare each key a bounds check that a named field would not have.
impl Record {
    fn integer(&self, slot: usize) -> i64 {
        self.numbers[slot % SLOTS]
    }

    fn optional_integer(&self, slot: usize) -> Option<i64> {
        self.present[slot % SLOTS].then_some(self.integer(slot))
    }

    fn float(&self, slot: usize) -> Total<f64> {
        Total(f64::from_bits(self.integer(slot).cast_unsigned()))
    }

    fn optional_float(&self, slot: usize) -> Option<Total<f64>> {
        self.present[slot % SLOTS].then_some(self.float(slot))
    }

    fn text(&self, slot: usize) -> &str {
        self.optional_text(slot).as_deref().unwrap_or_default()
    }

    fn optional_text(&self, slot: usize) -> &Option<String> {
        &self.texts[slot % SLOTS]
    }
}

#[derive(Clone, Copy)]
enum Type {
    Integer,
    OptionalInteger,
    Float,
    OptionalFloat,
    Text,
    OptionalText,
}

/// A key of the order, and where a record holds it.
struct Field<'a> {
    values: &'a Values,
    kind: Type,
    slot: usize,
    descending: bool,
}

pub struct Plan<'a>(Vec<Field<'a>>);

impl<'a> Plan<'a> {
    pub fn new(keys: &[Key<'a>]) -> Result<Self, String> {
        let (mut numbers, mut texts) = (0..SLOTS, 0..SLOTS);
        let field = |&Key { column, descending }: &Key<'a>| {
            let (kind, slot) = match (&column.values, column.optional) {
                (Values::Integer(_), false) => (Type::Integer, numbers.next()?),
                (Values::Integer(_), true) => (Type::OptionalInteger, numbers.next()?),
                (Values::Float(_), false) => (Type::Float, numbers.next()?),
                (Values::Float(_), true) => (Type::OptionalFloat, numbers.next()?),
                (Values::Text(_), false) => (Type::Text, texts.next()?),
                (Values::Text(_), true) => (Type::OptionalText, texts.next()?),
            };
            Some(Field { values: &column.values, kind, slot, descending })
        };
        let fields = keys.iter().map(field).collect::<Option<_>>();
        fields.map(Self).ok_or(format!("--by takes up to {SLOTS} numeric and {SLOTS} text columns"))
    }

    pub fn records(&self, rows: usize) -> Vec<Record> {
        (0..rows).map(|row| self.record(row)).collect()
    }

    fn record(&self, row: usize) -> Record {
        let mut record = Record { line: row as u32, ..Record::default() };
        for &Field { values, slot, .. } in &self.0 {
            let number = match values {
                Values::Integer(values) => values[row],
                Values::Float(values) => values[row].map(|float| float.to_bits().cast_signed()),
                Values::Text(values) => {
                    record.texts[slot].clone_from(&values[row]);
                    continue;
                }
            };
            (record.numbers[slot], record.present[slot]) = (number.unwrap_or(0), number.is_some());
        }
        record
    }

    /// The chained comparator.
    #[inline]
    pub fn compare(&self, a: &Record, b: &Record) -> Ordering {
        for &Field { kind, slot, descending, .. } in &self.0 {
            let (a, b) = if descending { (b, a) } else { (a, b) };
            let order = match kind {
                Type::Integer => a.integer(slot).cmp(&b.integer(slot)),
                Type::OptionalInteger => a.optional_integer(slot).cmp(&b.optional_integer(slot)),
                Type::Float => a.float(slot).cmp(&b.float(slot)),
                Type::OptionalFloat => a.optional_float(slot).cmp(&b.optional_float(slot)),
                Type::Text | Type::OptionalText => a.optional_text(slot).cmp(b.optional_text(slot)),
            };
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    /// Sorts by the calls that `calls::for_order` spells, and returns the number of groups.
    pub fn hop_sort(&self, records: &mut [Record]) -> usize {
        match self.0.iter().fold(Stage::Unsorted(records), Stage::by_field) {
            Stage::Unsorted(records) => records.len().min(1),
            Stage::Grouped(groups) => groups.len(),
        }
    }
}

/// The records before the first key, or after it.
///
/// The first key is passed by `&mut`, as `then_by` passes the others on, so they share their code.
enum Stage<'a> {
    Unsorted(&'a mut [Record]),
    Grouped(Groups<'a, Record>),
}

impl Stage<'_> {
    /// The type is matched here, once, so that each key is a plain load.
    fn by_field(self, &Field { kind, slot, descending, .. }: &Field<'_>) -> Self {
        match kind {
            Type::Integer => self.by_number(descending, move |r| r.integer(slot)),
            Type::OptionalInteger => self.by_number(descending, move |r| r.optional_integer(slot)),
            Type::Float => self.by_number(descending, move |r| r.float(slot)),
            Type::OptionalFloat => self.by_number(descending, move |r| r.optional_float(slot)),
            Type::Text | Type::OptionalText if descending => {
                self.by(move |a, b| b.optional_text(slot).cmp(a.optional_text(slot)))
            }
            Type::Text => self.by_key_ref(move |r| r.text(slot)),
            Type::OptionalText => self.by_key_ref(move |r| r.optional_text(slot)),
        }
    }

    fn by_number<K: Ord>(self, descending: bool, key: impl Fn(&Record) -> K) -> Self {
        if descending { self.by_key(move |r| Reverse(key(r))) } else { self.by_key(key) }
    }

    fn by_key<K: Ord>(self, mut key: impl FnMut(&Record) -> K) -> Self {
        Self::Grouped(match self {
            Self::Unsorted(records) => records.hop_group_by_key(&mut key),
            Self::Grouped(groups) => groups.then_by_key(key),
        })
    }

    fn by_key_ref<K: Ord + ?Sized>(self, mut key: impl FnMut(&Record) -> &K) -> Self {
        Self::Grouped(match self {
            Self::Unsorted(records) => records.hop_group_by_key_ref(&mut key),
            Self::Grouped(groups) => groups.then_by_key_ref(key),
        })
    }

    fn by(self, mut compare: impl FnMut(&Record, &Record) -> Ordering) -> Self {
        Self::Grouped(match self {
            Self::Unsorted(records) => records.hop_group_by(&mut compare),
            Self::Grouped(groups) => groups.then_by(compare),
        })
    }
}
