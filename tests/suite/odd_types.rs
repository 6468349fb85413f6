//! Elements of awkward size, alignment and ownership.

use std::collections::{LinkedList, VecDeque};
use std::{cmp::Ordering, rc::Rc, thread};

use hopsort::backend::{Hashed, Linked, Ordered};
use hopsort::{HopSliceExt, HopSortExt, Sorter};

use crate::inputs::Pattern;
use crate::size;

#[test]
fn zero_sized() {
    for len in [0, 1, 5000, usize::MAX] {
        let v = &mut [(); usize::MAX][..len];
        let never = |(): &()| -> u8 { panic!("nothing needs a key") };
        v.hop_sort();
        v.hop_sort_by(|_, _| Ordering::Less);
        v.hop_sort_by_key_ref(|unit| unit);
        v.hop_sort_by_key(never);
        v.hop_sort_by_cached_key(never);
        Sorter::new(Linked).sort_by_key(v, never);
        Sorter::new(Ordered).sort_by_cached_key(v, never);
        Sorter::new(Hashed).sort(v);
        #[cfg(feature = "rayon")]
        hopsort::ParHopSortExt::par_hop_sort_by_cached_key(v, never);
        let groups = v.hop_group();
        assert_eq!((groups.len(), groups.range(0)), (len.min(1), (len > 0).then_some(0..len)));
    }
    let len = size(5000, 200);
    assert!(vec![(); len].hop_argsort().into_iter().eq(0..len));
    let no_calls = |(): &(), (): &()| -> Ordering { panic!("both references would be the same") };
    for len in [2, len] {
        assert!(vec![(); len].hop_argsort_by(no_calls).into_iter().eq(0..len));
    }
    assert!(Sorter::new(Linked).argsort(&vec![(); len]).into_iter().eq(0..len));
    assert_eq!(std::iter::repeat_n((), len).hop_sort().len(), len);
    let (mut list, mut deque) = (LinkedList::from([(); 9]), VecDeque::from([(); 9]));
    list.hop_sort();
    deque.hop_sort();
    assert_eq!((list.len(), deque.len()), (9, 9));
}

/// There is padding after `key`, and `A` sets the size and alignment.
#[repr(C)]
struct Odd<A> {
    key: u8,
    id: u32,
    bulk: A,
}

impl<A> Odd<A> {
    fn key(&self) -> &u8 {
        assert!(std::ptr::from_ref(self).is_aligned());
        &self.key
    }
}

fn odd<A>(n: usize, bulk: impl Fn(u32) -> A) -> Vec<Odd<A>> {
    Pattern::Random(5)
        .keys(n, 1)
        .into_iter()
        .zip(0..)
        .map(|(key, id)| Odd { key: key as u8, id, bulk: bulk(id) })
        .collect()
}

fn assert_stable<'a, A: PartialEq + 'a>(
    sorted: impl IntoIterator<Item = &'a Odd<A>>,
    n: usize,
    bulk: impl Fn(u32) -> A,
) {
    let mut standard: Vec<(u8, u32)> = odd(n, |_| ()).iter().map(|odd| (odd.key, odd.id)).collect();
    standard.sort();
    let whole = sorted.into_iter().filter(|odd| odd.bulk == bulk(odd.id));
    assert!(whole.map(|odd| (odd.key, odd.id)).eq(standard));
}

/// A sort by each route on which elements are moved.
fn sorts<A>() -> [fn(&mut [Odd<A>]); 6] {
    [
        |v| v.hop_sort_by_key_ref(Odd::key),
        |v| v.hop_sort_by_cached_key(|odd| *odd.key()),
        |v| drop(v.hop_group_by_key_ref(Odd::key)),
        |v| Sorter::new(Linked).sort_by_key_ref(v, Odd::key),
        |v| Sorter::new(Ordered).sort_by_key_ref(v, Odd::key),
        |v| Sorter::new(Hashed).sort_by_key_ref(v, Odd::key),
    ]
}

/// Checks each sort and container. `run` is given each call to make.
fn check<A: PartialEq + Send>(
    lens: [usize; 2],
    bulk: fn(u32) -> A,
    run: fn(&mut (dyn FnMut() + Send)),
) {
    for n in lens {
        for sort in sorts() {
            let mut v = odd(n, bulk);
            run(&mut || sort(&mut v));
            assert_stable(&v, n, bulk);
        }
        let (mut list, mut deque) =
            (LinkedList::from_iter(odd(n, bulk)), VecDeque::from(odd(n, bulk)));
        run(&mut || list.hop_sort_by_key_ref(Odd::key));
        run(&mut || deque.hop_sort_by_key_ref(Odd::key));
        assert_stable(&list, n, bulk);
        assert_stable(&deque, n, bulk);
    }
}

/// The ids of rare elements are their keys, which no other has.
fn check_gaps<A: PartialEq>(bulk: fn(u32) -> A) {
    let key = |odd: &Odd<A>| (*odd.key(), if odd.id % 7 == 3 { !odd.id } else { 0 });
    let (n, rank) = (size(4200, 300), |odd: &Odd<A>| (key(odd), odd.id));
    let mut v = odd(n, bulk);
    v.hop_sort_by_key(key);
    assert!(
        v.is_sorted_by(|a, b| rank(a) < rank(b)) && v.iter().all(|odd| odd.bulk == bulk(odd.id))
    );
}

/// Half of the elements are in order already, or all but a few.
fn check_grown<A: PartialEq + Send>(
    n: usize,
    bulk: fn(u32) -> A,
    run: fn(&mut (dyn FnMut() + Send)),
) {
    let key = |odd: &Odd<A>| odd.id.reverse_bits() >> 20;
    let rank = |odd: &Odd<A>| (key(odd), odd.id);
    for front in [n / 2, n - 3] {
        let mut v = odd(n, bulk);
        v[..front].sort_by_cached_key(key);
        run(&mut || v.hop_sort_by_key(key));
        assert!(
            v.is_sorted_by(|a, b| rank(a) < rank(b))
                && v.iter().all(|odd| odd.bulk == bulk(odd.id))
        );
    }
}

#[test]
fn padded_and_aligned_past_a_cache_line() {
    #[derive(PartialEq)]
    #[repr(align(128))]
    struct Aligned(u32);
    check([30, size(4200, 200)], Aligned, |sort| sort());
    check_grown(size(8400, 400), Aligned, |sort| sort());
    check_gaps(Aligned);
}

#[test]
fn aligned_to_8_kib() {
    #[derive(PartialEq)]
    #[repr(align(8192))]
    struct Aligned(u32);
    check([5, size(2100, 130)], Aligned, |sort| sort());
    check_gaps(Aligned);
}

#[test]
fn elements_of_64_kib_on_a_small_stack() {
    let bulk = |id| [id; 16 << 10];
    let on_small_stack = |sort: &mut (dyn FnMut() + Send)| {
        // Room for the sort's own frames, and not for a single element.
        let small = thread::Builder::new().stack_size(60 << 10);
        thread::scope(|scope| small.spawn_scoped(scope, sort).unwrap().join().unwrap());
    };
    check([size(50, 4), size(2100, 8)], bulk, on_small_stack);
    check_grown(size(600, 8), bulk, on_small_stack);
}

#[test]
fn not_send_and_holding_borrows() {
    let n = size(30_000, 200);
    let (shared, mut cells) = (Rc::new(()), vec![0; n]);
    let mut v: Vec<(Odd<Rc<()>>, &mut usize)> =
        odd(n, |_| shared.clone()).into_iter().zip(&mut cells).collect();
    v.hop_sort_by_key(|(odd, _)| odd.key);
    assert_stable(v.iter().map(|(odd, _)| odd), n, |_| shared.clone());
    v.into_iter().for_each(|(odd, cell)| *cell = odd.id as usize);
    assert!(cells.into_iter().eq(0..n) && Rc::strong_count(&shared) == 1);
}
