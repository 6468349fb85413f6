//! Elements and keys that count what is done to them, and can panic or lie on cue.

use std::cell::Cell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicIsize, AtomicU64, AtomicUsize, Ordering::Relaxed};

use crate::inputs::spread;
use crate::oracle::standard_order;
use crate::ways::{Entry, Sorters, Subject, Way};

/// The pieces of user code that a sort can call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hook {
    Compare,
    Key,
    Hash,
    Eq,
    KeyDrop,
}

pub const HOOKS: [Hook; 5] = [Hook::Compare, Hook::Key, Hook::Hash, Hook::Eq, Hook::KeyDrop];

/// How the user's code behaves. Each function is also given a number that is random for the call.
#[derive(Clone, Copy, Debug)]
pub struct Script {
    pub compare: fn(u64, u64, u64) -> Ordering,
    /// What `partial_cmp`, and so `lt`, says if it does not follow `compare`.
    pub partial_cmp: Option<fn(u64, u64) -> Ordering>,
    pub key: fn(u64, u64) -> u64,
    /// `None` writes nothing to the hasher.
    pub hash: fn(u64, u64) -> Option<u64>,
    pub eq: fn(u64, u64, u64) -> bool,
    /// The hook that panics, and at which of its calls.
    pub fuse: Option<(Hook, usize)>,
}

pub const HONEST: Script = Script {
    compare: |a, b, _| a.cmp(&b),
    partial_cmp: None,
    key: |value, _| value,
    hash: |value, _| Some(value),
    eq: |a, b, _| a == b,
    fuse: None,
};

/// The payload of a panic on cue.
struct Blown;

/// What happens in one sort.
pub struct World {
    script: Script,
    calls: [AtomicUsize; 5],
    touches: AtomicUsize,
    live_keys: AtomicIsize,
    /// A checksum of the compared values, in sequence.
    trace: AtomicU64,
    drops: Vec<AtomicUsize>,
}

impl World {
    fn call(&self, hook: Hook) -> u64 {
        let call = self.calls[hook as usize].fetch_add(1, Relaxed);
        if self.script.fuse == Some((hook, call)) {
            // Unlike `panic!`, this prints nothing.
            resume_unwind(Box::new(Blown));
        }
        spread(call as u64 + 1)
    }

    fn compare(&self, a: u64, b: u64) -> Ordering {
        self.trace.store(spread(self.trace.load(Relaxed) ^ a).wrapping_add(b), Relaxed);
        (self.script.compare)(a, b, self.call(Hook::Compare))
    }

    fn hash(&self, value: u64, state: &mut impl Hasher) {
        (self.script.hash)(value, self.call(Hook::Hash)).inspect(|value| value.hash(state));
    }

    fn eq(&self, a: u64, b: u64) -> bool {
        (self.script.eq)(a, b, self.call(Hook::Eq))
    }
}

/// A type of key, each of which `Auto` folds in its own way.
pub trait Kind {
    type Key<'w>: Ord + Hash + Send;

    fn key(value: u64, world: &World) -> Self::Key<'_>;
}

pub struct Integers;
pub struct Strings;
pub struct TextPairs;
/// A type that `Auto` does not know.
pub struct Custom;

impl Kind for Integers {
    type Key<'w> = u64;

    fn key(value: u64, _: &World) -> u64 {
        value
    }
}

impl Kind for Strings {
    type Key<'w> = String;

    /// Some are too long to be kept inline.
    fn key(value: u64, _: &World) -> String {
        let mut text = format!("{:012x}", value >> 16);
        text.push_str(["", "é", "ééé"][value as usize % 3]);
        text
    }
}

impl Kind for TextPairs {
    type Key<'w> = (u8, String);

    fn key(value: u64, world: &World) -> (u8, String) {
        ((value >> 60) as u8, Strings::key(value, world))
    }
}

impl Kind for Custom {
    type Key<'w> = SpyKey<'w>;

    fn key(value: u64, world: &World) -> SpyKey<'_> {
        world.live_keys.fetch_add(1, Relaxed);
        SpyKey { value, world }
    }
}

pub struct SpyKey<'w> {
    value: u64,
    world: &'w World,
}

impl Ord for SpyKey<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.world.compare(self.value, other.value)
    }
}

impl Drop for SpyKey<'_> {
    fn drop(&mut self) {
        self.world.live_keys.fetch_sub(1, Relaxed);
        self.world.call(Hook::KeyDrop);
    }
}

/// An element that borrows, owns heap memory, is not `Sync`, and notes each look at it in a `Cell`.
pub struct Spy<'w, K: Kind> {
    value: u64,
    key: K::Key<'w>,
    id: Box<usize>,
    touches: Cell<usize>,
    world: &'w World,
}

impl<K: Kind> Spy<'_, K> {
    fn touch(&self) {
        self.touches.set(self.touches.get() + 1);
        self.world.touches.fetch_add(1, Relaxed);
    }
}

impl<K: Kind> Ord for Spy<'_, K> {
    fn cmp(&self, other: &Self) -> Ordering {
        assert_ne!(self.id, other.id, "an element was compared with itself");
        self.touch();
        other.touch();
        self.world.compare(self.value, other.value)
    }
}

impl<K: Kind> Drop for Spy<'_, K> {
    fn drop(&mut self) {
        self.world.drops[*self.id].fetch_add(1, Relaxed);
    }
}

impl<'w, K: Kind> Subject for Spy<'w, K> {
    type Key = K::Key<'w>;

    fn key(&self) -> K::Key<'w> {
        self.touch();
        K::key((self.world.script.key)(self.value, self.world.call(Hook::Key)), self.world)
    }

    fn key_ref(&self) -> &K::Key<'w> {
        self.touch();
        self.world.call(Hook::Key);
        &self.key
    }
}

macro_rules! ask_the_world {
    ($spy:ty $(, $kind:ident)?) => {
        #[allow(clippy::non_canonical_partial_ord_impl, reason = "a script may make the two differ")]
        impl$(<$kind: Kind>)? PartialOrd for $spy {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                let (total, partial) = (self.cmp(other), self.world.script.partial_cmp);
                Some(partial.map_or(total, |partial| partial(self.value, other.value)))
            }
        }

        impl$(<$kind: Kind>)? PartialEq for $spy {
            fn eq(&self, other: &Self) -> bool {
                self.world.eq(self.value, other.value)
            }
        }

        impl$(<$kind: Kind>)? Eq for $spy {}

        impl$(<$kind: Kind>)? Hash for $spy {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.world.hash(self.value, state);
            }
        }
    };
}

ask_the_world!(SpyKey<'_>);
ask_the_world!(Spy<'_, K>, K);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Returned,
    /// The script's panic reached the caller.
    Blown,
    /// The standard sort saw that the order is inconsistent.
    Refused,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Report {
    pub ending: Ending,
    /// The original index of each element.
    pub ids: Vec<usize>,
    pub group_lens: Option<Vec<usize>>,
    calls: [usize; 5],
    trace: u64,
}

impl Report {
    pub fn calls(&self, hook: Hook) -> usize {
        self.calls[hook as usize]
    }
}

/// Sorts spies with these values, and asserts what must hold whatever the script does: each
/// element is still there once, with every change to its `Cell`, and all is dropped once.
pub fn observe<K: Kind>(way: Way, values: &[u64], script: Script, sorters: &mut Sorters) -> Report {
    let mut world = World {
        script,
        calls: Default::default(),
        touches: 0.into(),
        live_keys: 0.into(),
        trace: 0.into(),
        drops: values.iter().map(|_| 0.into()).collect(),
    };
    let context = format!("{way:?}, n = {}, fuse {:?}", values.len(), script.fuse);
    let spy = |(id, &value)| Spy::<K> {
        value,
        key: K::key(value, &world),
        id: Box::new(id),
        touches: Cell::new(0),
        world: &world,
    };
    let mut v: Vec<Spy<'_, K>> = values.iter().enumerate().map(spy).collect();

    let (ending, group_lens) = match catch_unwind(AssertUnwindSafe(|| way.sort(&mut v, sorters))) {
        Ok(group_lens) => (Ending::Returned, group_lens),
        Err(payload) if payload.is::<Blown>() => (Ending::Blown, None),
        Err(payload)
            if payload.downcast_ref::<&str>().is_some_and(|text| text.contains("total order")) =>
        {
            (Ending::Refused, None)
        }
        Err(_) => panic!("an unexpected panic: {context}"),
    };
    let calls = world.calls.each_ref().map(|calls| calls.load(Relaxed));
    let ids: Vec<usize> = v.iter().map(|spy| *spy.id).collect();
    // An iterator owns its elements, so a panic drops them.
    if ending == Ending::Returned || way.entry != Entry::Iterator {
        let mut seen = vec![0; values.len()];
        ids.iter().for_each(|&id| seen[id] += 1);
        assert!(seen.iter().all(|&times| times == 1), "an element is lost or doubled: {context}");
        assert!(v.iter().all(|spy| spy.value == values[*spy.id]), "an element is torn: {context}");
        let touches: usize = v.iter().map(|spy| spy.touches.get()).sum();
        assert_eq!(touches, world.touches.load(Relaxed), "a change is lost: {context}");
    }
    // Past any fuse, so that dropping the elements' own keys sets none off.
    world.calls[Hook::KeyDrop as usize].store(usize::MAX / 2, Relaxed);
    drop(v);
    assert!(
        world.drops.iter_mut().all(|drops| *drops.get_mut() == 1),
        "not dropped once: {context}"
    );
    assert_eq!(*world.live_keys.get_mut(), 0, "a key is leaked or dropped twice: {context}");
    Report { ending, ids, group_lens, calls, trace: *world.trace.get_mut() }
}

/// What the standard stable sort makes of some values.
pub struct Expected<'a> {
    pub values: &'a [u64],
    ids: Vec<usize>,
    group_lens: Vec<usize>,
}

impl<'a> Expected<'a> {
    pub fn of(values: &'a [u64]) -> Self {
        Self::under(values, &|a, b| a < b)
    }

    pub fn under(values: &'a [u64], is_less: &dyn Fn(u64, u64) -> bool) -> Self {
        let is_less = |a: usize, b: usize| is_less(values[a], values[b]);
        let compare = |a, b| if is_less(a, b) { Ordering::Less } else { Ordering::Greater };
        let ids = standard_order(values.len(), &compare);
        let group_lens = ids.chunk_by(|&a, &b| !is_less(a, b)).map(<[_]>::len).collect();
        Self { values, ids, group_lens }
    }

    /// Observes a sort, and asserts that it gives this result.
    pub fn check<K: Kind>(&self, way: Way, script: Script, sorters: &mut Sorters) -> Report {
        let report = observe::<K>(way, self.values, script, sorters);
        let context = format!("{way:?}, {}, n = {}", std::any::type_name::<K>(), self.ids.len());
        assert!(
            report.ending == Ending::Returned && report.ids == self.ids,
            "wrong order: {context}"
        );
        assert!(
            report.group_lens.as_ref().is_none_or(|lens| *lens == self.group_lens),
            "wrong groups: {context}"
        );
        report
    }

    /// The same with an honest script, for each way and each kind of key.
    pub fn check_all(&self, ways: &[Way], sorters: &mut Sorters) {
        for &way in ways {
            self.check::<Custom>(way, HONEST, sorters);
            if way.takes_a_key() {
                self.check::<Integers>(way, HONEST, sorters);
                self.check::<Strings>(way, HONEST, sorters);
            }
        }
    }
}
