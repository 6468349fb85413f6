//! One sort: the user code that it calls, and the check of its result.

use std::any::Any;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::dice::{Dice, scramble};
use crate::elements::{Element, Ranked};
use crate::input;
use crate::keys::{Key, Style};
use crate::order::Order;

/// What goes wrong in the user code. A number counts its calls.
#[derive(Clone, Copy, Debug)]
enum Fault {
    None,
    PanicAt(usize),
    LieAt(usize),
    LieEvery(usize),
}

/// What a method returns.
pub enum Outcome {
    Sorted,
    GroupLens(Vec<usize>),
    Indices(Vec<usize>),
}

/// The payload of a panic on cue.
struct Blown;

pub struct Trial {
    /// Chooses among the calls that a case can make.
    pub variant: usize,
    pub order: Order,
    style: Style,
    fault: Fault,
    values: Vec<u64>,
    calls: AtomicUsize,
    has_lied: AtomicBool,
    has_panicked: AtomicBool,
}

/// Whether a panic is a sort's complaint about an inconsistent order.
pub fn is_refusal(payload: &(dyn Any + Send)) -> bool {
    payload.downcast_ref::<&str>().is_some_and(|text| text.contains("total order"))
}

impl Trial {
    pub fn new(dice: &mut Dice<'_>) -> Self {
        let call = dice.below(1 << 14);
        let fault = match dice.below(8) {
            5 => Fault::PanicAt(call),
            6 => Fault::LieAt(call),
            7 => Fault::LieEvery(1 + call % 256),
            _ => Fault::None,
        };
        Self {
            variant: dice.byte().into(),
            order: Order::new(dice),
            style: Style::new(dice),
            fault,
            values: input::values(dice),
            calls: 0.into(),
            has_lied: false.into(),
            has_panicked: false.into(),
        }
    }

    /// Counts a call of user code. Returns a random number if the call is to lie.
    pub fn call(&self) -> Option<u64> {
        let call = self.calls.fetch_add(1, Relaxed);
        let lies = match self.fault {
            Fault::PanicAt(at) if call == at => {
                self.has_panicked.store(true, Relaxed);
                resume_unwind(Box::new(Blown))
            }
            Fault::None | Fault::PanicAt(_) => false,
            Fault::LieAt(at) => call == at,
            Fault::LieEvery(period) => call % period == period - 1,
        };
        lies.then(|| {
            self.has_lied.store(true, Relaxed);
            scramble(call as u64)
        })
    }

    pub fn comparator<T: Ranked>(&self, order: Order) -> impl Fn(&T, &T) -> Ordering + Sync {
        move |a, b| match self.call() {
            Some(random) => [Less, Equal, Greater][random as usize % 3],
            None => order.compare(a, b),
        }
    }

    pub fn key<K: Key>(&self, key: &K) -> K {
        self.call().map_or_else(|| key.clone(), |random| K::new(random, self.style))
    }

    /// Runs `sort` on the input. The result must be the standard sort's under `is_less`, or after a
    /// fault, hold every element once.
    pub fn check<T: Element>(
        &self,
        is_less: &dyn Fn(&T, &T) -> bool,
        sort: &mut dyn FnMut(&mut [T]) -> Outcome,
    ) {
        let element = |(id, &value): (usize, &u64)| T::new(value, id, self.style);
        let mut v: Vec<T> = self.values.iter().enumerate().map(element).collect();
        let standard = Standard::new(v.len(), &|a, b| is_less(&v[a], &v[b]));
        let before: Vec<u128> = v.iter().map(T::identity).collect();
        self.has_lied.store(false, Relaxed);
        self.has_panicked.store(false, Relaxed);
        let ending = catch_unwind(AssertUnwindSafe(|| sort(&mut v)));
        self.judge(ending, &standard, before, v.iter().map(T::identity).collect());
    }

    fn judge(
        &self,
        ending: std::thread::Result<Outcome>,
        standard: &Standard,
        before: Vec<u128>,
        mut after: Vec<u128>,
    ) {
        let (has_lied, has_panicked) =
            (self.has_lied.load(Relaxed), self.has_panicked.load(Relaxed));
        match ending {
            Err(payload) => assert!(payload.is::<Blown>() || has_lied && is_refusal(&*payload)),
            Ok(_) if has_panicked => panic!("a panic did not reach the caller"),
            Ok(Outcome::Sorted) => {}
            Ok(Outcome::GroupLens(lens)) => {
                assert!(!lens.contains(&0) && lens.iter().sum::<usize>() == before.len());
                assert!(has_lied || lens == standard.group_lens, "wrong groups");
            }
            Ok(Outcome::Indices(indices)) => {
                assert!(has_lied || indices == standard.indices, "wrong indices");
                after = indices.iter().map(|&index| after[index]).collect();
            }
        }
        let mut expected: Vec<u128> = standard.indices.iter().map(|&index| before[index]).collect();
        if has_lied || has_panicked {
            expected.sort_unstable();
            after.sort_unstable();
        }
        assert!(after == expected, "wrong elements: {:?}, {:?}", self.order, self.fault);
    }
}

/// What the standard sort makes of an input.
struct Standard {
    indices: Vec<usize>,
    group_lens: Vec<usize>,
}

impl Standard {
    fn new(len: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Self {
        let mut indices: Vec<usize> = (0..len).collect();
        indices.sort_by(|&a, &b| if is_less(a, b) { Less } else { Greater });
        let group_lens = indices.chunk_by(|&a, &b| !is_less(a, b)).map(<[usize]>::len).collect();
        Self { indices, group_lens }
    }
}
