//! Folds where there are too many keys for a node each: a node stands for a range of keys.
//!
//! The ranges come from a sample, so they hold about as many elements each however the keys are
//! skewed. With a certain view they are ranges of words. Otherwise they lie between sampled
//! elements, the splitters, and a guessed view only suggests a range for the order to confirm. An argsort
//! takes guessed words for certain here.

use alloc::vec::Vec;
use core::{hint::black_box, ops::Range, slice};

use super::cuts::Cuts;
use super::{Fold, Label, nodes};
use crate::arena::Arena;
use crate::kernel::sort_words;
use crate::key::text::goes_on;
use crate::lean::{At, divide, keep_rolled, pad, push, rolled};
use crate::list::List;
use crate::look::{Keys, SEARCHED_TOGETHER, Shows, Sight, scattered, search_abreast};
use crate::tuning::or_tiny;

/// The most ranges of equal size. With more, the write-back's pages would be too small.
pub const MAX_RANGES: usize = or_tiny(1024, 6);

/// Elements sampled for each range. The largest range then has about twice its share.
const SAMPLED_EACH: usize = or_tiny(16, 4);

/// The same where there are no words. Such a sample is slow to sort, and uneven ranges cost little.
const COMPARED_EACH: usize = 4;

/// Frequent words have ranges of their own if they would fill this share of all.
const FREQUENT_SHARE: usize = 5;

/// So few ranges are counted with vectors, and dealt through a register. Where a word or two dominate, the
/// others' ranges may be up to four times as long to that end.
const FEW_RANGES: usize = nodes::FEW;

/// Elements labelled at a time, which stay in the first-level cache from step to step.
const BLOCK_LEN: usize = or_tiny(256, 16);

/// The longest shared prefix that one split skips.
const MAX_PREFIX: usize = or_tiny(1 << 20, 40);

/// The ranges of one slice.
#[derive(Debug, Default)]
pub struct Ranges {
    len: usize,
    /// What all the sampled texts begin with.
    prefix: Vec<u8>,
    cuts: Cuts,
    has_words: bool,
    /// The first element of each range but the first, unless words are certain.
    splitters: Vec<usize>,
    /// For each range, whether it is known to hold only one key.
    pub settled: Vec<bool>,
    /// The sampled elements. For a search abreast, only the splitters stay.
    sample: Vec<u32>,
    words: Vec<u64>,
}

/// How one kind of keys are split. A call links only the one that it names.
pub struct Splitter {
    /// Chooses about so many ranges, a power of two from 2 to [`MAX_RANGES`], for at most `u32::MAX`
    /// keys. The flag says whether guessed words may be used; certain ones always are.
    pub choose: fn(&mut Ranges, &mut dyn Keys, usize, bool, &mut Arena),
    /// Labels all of the keys.
    pub fold: fn(&Ranges, &mut dyn Keys, &mut Fold),
}

impl Splitter {
    /// For keys that may take the index sort, and so have no words. It uses that sort's search.
    pub const ABREAST: &Self = &Self { choose: Ranges::choose_abreast, fold: Ranges::fold_abreast };

    #[inline(always)]
    pub fn of(sight: Sight) -> &'static Self {
        match (sight.is_guess, sight.shows) {
            (true, _) => &Self { choose: Ranges::choose_splitters, fold: Ranges::fold_all },
            (false, Shows::Words) => &Self { choose: Ranges::choose_bands, fold: Ranges::fold_all },
            (false, _) => &Self { choose: Ranges::choose_cuts, fold: Ranges::fold_all },
        }
    }
}

impl Ranges {
    /// Forgets the last ranges and takes a sample. Returns how many elements it has for each range.
    fn take_sample(&mut self, keys: &mut dyn Keys, wanted: usize, has_words: bool) -> usize {
        let each =
            if has_words { SAMPLED_EACH } else { COMPARED_EACH }.min(divide(keys.len(), wanted));
        self.sample.clear();
        self.sample.extend(scattered(keys.len(), wanted * each).map(|at| at as u32));
        self.has_words = has_words;
        self.prefix.clear();
        if has_words && matches!(keys.sight().shows, Shows::Text(_)) {
            let (len, _) = keys.shared(&self.sample, 0, None);
            self.prefix.reserve(len.min(MAX_PREFIX));
            keys.shared(&self.sample[At(..1)], 0, Some(&mut self.prefix));
            self.prefix.truncate(len.min(MAX_PREFIX));
        }
        self.splitters.clear();
        self.cuts.lasts.clear();
        self.settled.clear();
        each
    }

    fn choose_cuts(&mut self, keys: &mut dyn Keys, wanted: usize, _: bool, _: &mut Arena) {
        let (sight, each) = (keys.sight(), self.take_sample(keys, wanted, true));
        let words = &mut self.words;
        words.clear();
        pad(words, self.sample.len(), 0);
        for (word, &at) in words.iter_mut().zip(&self.sample) {
            keys.read(at as usize, &self.prefix, slice::from_mut(word));
        }
        sort_words(words);
        // A word that would fill half of a range gets one to itself, and needs no finishing. That
        // slows the labelling of all, which a few such words do not repay, unless they are of text.
        let (cuts, half, ats) =
            (&mut self.cuts, each.div_ceil(2), (1..wanted).map(|range| range * each - 1));
        let is_frequent = |&at: &usize| {
            [at + half, at.saturating_sub(half)]
                .iter()
                .any(|&near| words[At(near)] == words[At(at)])
        };
        let least = if sight.shows == Shows::Words { wanted / FREQUENT_SHARE } else { 0 };
        let has_frequent = ats.filter(is_frequent).inspect(|_| keep_rolled()).count() > least;
        // Wider strides make longer ranges. If none leaves few enough, the first is taken again.
        for turn in rolled(4) {
            cuts.lasts.clear();
            let mut at = each - 1;
            while at + each < words.len() {
                // Otherwise the optimiser writes both loops out twice.
                if black_box(has_frequent) && is_frequent(&at) {
                    cuts.push(words[At(at)].saturating_sub(1));
                }
                cuts.push(words[At(at)]);
                at += each << (turn % 3);
            }
            if cuts.lasts.len() < FEW_RANGES || cuts.lasts.len() > (wanted / 4).min(4 * FEW_RANGES)
            {
                break;
            }
        }
        self.len = cuts.index(!has_frequent);

        // A word of text may stand for longer texts, and word 0 for those before the prefix.
        let is_one_key = |word: u64| match sight.shows {
            Shows::Text(_) => {
                !goes_on(word ^ sight.flip) && (word != sight.flip || self.prefix.is_empty())
            }
            _ => Some(word) != sight.blur,
        };
        let mut first = 0;
        self.settled.extend(self.cuts.lasts[At(..self.len)].iter().map(|&last| {
            core::mem::replace(&mut first, last.wrapping_add(1)) == last && is_one_key(last)
        }));
    }

    /// The same where keys are whole words, which may lie in bands.
    fn choose_bands(&mut self, keys: &mut dyn Keys, wanted: usize, _: bool, arena: &mut Arena) {
        self.choose_cuts(keys, wanted, true, arena);
        self.cuts.divide(self.len);
    }

    #[inline(always)]
    fn find_splitters(
        &mut self,
        keys: &mut dyn Keys,
        wanted: usize,
        has_words: bool,
        arena: &mut Arena,
    ) {
        let each = self.take_sample(keys, wanted, has_words);
        let mut list = List::sample(keys, self.sample.len(), arena);
        list.sort_by_less(keys);
        for (rank, (_, node, _)) in list.walk().enumerate() {
            if rank == each * (self.splitters.len() + 1) {
                push(&mut self.splitters, node.first);
            }
        }
        self.len = self.splitters.len() + 1;
        self.settled.resize(self.len, false);
    }

    fn choose_splitters(
        &mut self,
        keys: &mut dyn Keys,
        wanted: usize,
        has_words: bool,
        arena: &mut Arena,
    ) {
        self.find_splitters(keys, wanted, has_words, arena);
        if self.has_words {
            let mut last = 0;
            for &splitter in &self.splitters {
                // Where the guess is wrong, the splitters' words may not ascend.
                let mut word = 0;
                keys.read(splitter, &self.prefix, slice::from_mut(&mut word));
                last = word.saturating_sub(1).max(last);
                push(&mut self.cuts.lasts, last);
            }
            self.cuts.index(false);
        }
    }

    /// Whether labelling an element means comparing it with others.
    pub fn has_splitters(&self) -> bool {
        !self.splitters.is_empty()
    }

    fn fold_all(&self, keys: &mut dyn Keys, fold: &mut Fold) {
        let all = 0..keys.len();
        self.fold(keys, all, fold);
    }

    /// Labels the elements in `span` with their ranges. Some of the nodes may stay empty.
    #[inline(always)]
    pub fn fold(&self, keys: &mut dyn Keys, span: Range<usize>, fold: &mut Fold) {
        fold.reset(span.len());
        pad(&mut fold.nodes.counts, self.len, 0);
        let mut words = [0; BLOCK_LEN];
        // One test for both, or the optimiser makes two copies of the loop.
        let mut misses = if self.has_words { 0 } else { usize::MAX };
        while fold.labels.len() < span.len() {
            let done = fold.labels.len();
            let (start, len) = (span.start + done, BLOCK_LEN.min(span.len() - done));
            pad(&mut fold.labels, done + len, 0);
            let labels = &mut fold.labels[At(done..)];
            // One search alone is slower than a block of them, so a poor guess is dropped.
            if misses <= BLOCK_LEN + done / 4 {
                keys.read(start, &self.prefix, &mut words[At(..len)]);
                self.cuts.label(&words, labels);
                misses += self.correct(keys, start, labels);
            } else {
                for (block, labels) in labels.chunks_mut(SEARCHED_TOGETHER).enumerate() {
                    keys.search(start + block * SEARCHED_TOGETHER, &self.splitters, labels);
                }
            }
            fold.nodes.count(labels);
        }
        fold.close(|_, _| ());
    }

    fn choose_abreast(&mut self, keys: &mut dyn Keys, wanted: usize, _: bool, arena: &mut Arena) {
        self.find_splitters(keys, wanted, false, arena);
        self.sample.clear();
        self.splitters.iter().for_each(|&splitter| push(&mut self.sample, splitter as u32));
    }

    fn fold_abreast(&self, keys: &mut dyn Keys, fold: &mut Fold) {
        let len = keys.len();
        fold.reset(len);
        pad(&mut fold.nodes.counts, self.len, 0);
        pad(&mut fold.labels, len, 0);
        search_abreast(keys, &self.splitters, &self.sample, &mut fold.labels);
        fold.labels.chunks(BLOCK_LEN).for_each(|labels| fold.nodes.count(labels));
        fold.close(|_, _| ());
    }

    /// Corrects labels that were guessed, and says how many were wrong.
    fn correct(&self, keys: &mut dyn Keys, start: usize, labels: &mut [Label]) -> usize {
        let (mut done, mut wrong) = (0, 0);
        while self.has_splitters() && done < labels.len() {
            done += keys.confirm(start + done, &self.splitters, &labels[done..]);
            if let Some(label) = labels.get_mut(done..=done) {
                keys.search(start + done, &self.splitters, label);
                (done, wrong) = (done + 1, wrong + 1);
            }
        }
        wrong
    }
}

#[cfg(all(test, not(any(hopsort_tiny_thresholds, miri))))]
mod tests {
    use super::*;
    use crate::look::{Itself, Look};
    use crate::order::Natural;
    use crate::print::hash_of;

    /// The ranges, of 128 that are wanted, and how many are settled, for so many common words and a tail.
    fn ranges(common: u64, tail_percent: u64) -> (usize, usize) {
        let key =
            |at: u64| if hash_of(&at) % 100 < tail_percent { common + at } else { at % common };
        let v: Vec<u64> = (0..100_000).map(|at| hash_of(&key(at))).collect();
        let (mut ranges, order) = (Ranges::default(), &mut Natural);
        ranges.choose_cuts(&mut Look::new(&v, Itself, order), 128, true, &mut Arena::default());
        (ranges.len, ranges.settled.iter().filter(|&&is_settled| is_settled).count())
    }

    #[test]
    fn a_dominant_word_leaves_few_ranges() {
        for percent in [2, 6, 10, 14] {
            assert!(matches!(ranges(1, percent), (3..=FEW_RANGES, 1)), "{percent}");
        }
    }

    #[test]
    fn ranges_that_cannot_be_few_stay_short() {
        assert!(matches!(ranges(5, 12), (20.., 5)), "{:?}", ranges(5, 12));
        assert!(matches!(ranges(1, 50), (60.., 1)) && matches!(ranges(1, 100), (120.., 0)));
    }
}
