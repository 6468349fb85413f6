//! Runs the cases that the options select.

use std::time::{Duration, Instant};

use crate::call::{Call, STANDARD};
use crate::case::Case;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shallow::Shallow;
use crate::{heap, report, timing};

/// Quick cases get more rounds than the least, until each contender has had this long.
const BUDGET: Duration = Duration::from_millis(100);
/// The same for short slices, of which there are hundreds of cases.
const SLICES_BUDGET: Duration = Duration::from_millis(30);

pub struct Race<'a> {
    options: &'a Options,
    pub selected: usize,
    pub results: Vec<Outcome>,
}

impl<'a> Race<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, selected: 0, results: Vec::new() }
    }

    /// Returns the speed-up over the standard sort, if the case was timed.
    #[allow(unsafe_code, reason = "cloning and freeing strings would take most of the time")]
    pub fn run<T: Clone + PartialEq>(
        &mut self,
        call: &Call<T>,
        case: Case,
        input: &dyn Fn() -> Vec<T>,
    ) -> Option<f64> {
        let name = case.name(&call.name);
        if !self.options.selects(&name, &case) {
            return None;
        }
        self.selected += 1;
        if self.options.list {
            println!("{name}");
            return None;
        }
        // A clone has its text on the heap in the order of the elements, however they were made.
        let (input, slice_len) = (input().clone(), case.slice_len.unwrap_or(usize::MAX));
        let rivals = if self.options.only_sort { &[] } else { &call.rivals[..] };
        let (names, sorts): (Vec<_>, Vec<_>) = [("hopsort", call.ours), (STANDARD, call.standard)]
            .iter()
            .chain(rivals)
            .map(|&(name, sort)| (name, move |v: &mut [T]| v.chunks_mut(slice_len).for_each(sort)))
            .unzip();
        let sorts: Vec<timing::Sort<'_, T>> = sorts.iter().map(|sort| sort as _).collect();
        // SAFETY: a `Call` only reads and permutes elements that own anything.
        let mut copy = unsafe { Shallow::new(&input) };
        if let Some(duration) = self.options.spin {
            println!("{name}: {} rounds", spin(&mut copy, sorts[0], duration));
            return None;
        }

        let peak_heap = check(&name, &input, [sorts[0], sorts[1]]);
        let budget = case.slice_len.map_or(BUDGET, |_| SLICES_BUDGET) * sorts.len() as u32;
        let mut time = |turn: usize| timing::seconds(sorts[turn], copy.fresh());
        let times = timing::interleave(sorts.len(), &mut time, self.options.rounds, budget);
        let others = names.into_iter().zip(times.iter().copied()).skip(1).collect();
        let (call, elements) = (call.name.clone(), input.len());
        self.record(Outcome { call, case, elements, seconds: times[0], others, peak_heap })
    }

    fn record(&mut self, outcome: Outcome) -> Option<f64> {
        if self.results.is_empty() {
            println!("{}", report::LEGEND);
        }
        report::print_line(&outcome);
        self.results.push(outcome);
        self.results.last().map(Outcome::speed_up)
    }
}

/// Asserts that both sorts give the same result, and returns the peak heap of each.
fn check<T: Clone + PartialEq>(
    name: &str,
    input: &[T],
    sorts: [timing::Sort<'_, T>; 2],
) -> [usize; 2] {
    let [ours, standard] = sorts.map(|sort| {
        let mut copy = input.to_vec();
        (heap::measure(|| sort(&mut copy)).peak, copy)
    });
    assert!(ours.1 == standard.1, "{name}: wrong result");
    [ours.0, standard.0]
}

/// Sorts fresh copies for `duration`, and returns how many.
fn spin<T>(copy: &mut Shallow<'_, T>, sort: timing::Sort<'_, T>, duration: Duration) -> usize {
    let (began, mut rounds) = (Instant::now(), 0);
    while began.elapsed() < duration {
        sort(copy.fresh());
        rounds += 1;
    }
    rounds
}
