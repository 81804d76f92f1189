//! Runs hundreds of short stages in order, each split among the threads of the current pool, with a spin barrier
//! between stages.
//!
//! A stage lasts a few microseconds, which is too short for threads to sleep and wake. The barrier waits for the work,
//! not for the threads: if one thread is busy elsewhere, another steals its share.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The number of idle spins between a thread's attempts to steal another's share. Stealing too soon moves a tile out of
/// the cache of the core that usually runs it.
const SPINS_BEFORE_STEALING: u32 = 150;
/// The number of idle spins after which a thread starts yielding to the operating system.
const SPINS_BEFORE_YIELDING: u32 = 3000;
/// How long an idle thread stays awake after a run. It must exceed the serial work between two runs.
const LINGER: Duration = Duration::from_millis(4);

#[derive(Default)]
#[repr(align(128))]
struct Counter(AtomicUsize);

/// Frees the other threads if this one panics.
struct ReleaseOnPanic<'a>(&'a Counter);

impl Drop for ReleaseOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.0.store(usize::MAX / 2, Ordering::Release);
        }
    }
}

/// Calls `work(stage, share)` for every share of a stage before any of the next.
pub(super) fn run(stages: usize, shares: usize, work: impl Fn(usize, usize) + Sync) {
    let finished = Counter::default();
    let next_stage: Vec<Counter> = (0..shares).map(|_| Counter::default()).collect();
    let worker = |own: usize| {
        let _guard = ReleaseOnPanic(&finished);
        let mut spins = 0_u32;
        loop {
            let stage = finished.0.load(Ordering::Acquire) / shares;
            if stage >= stages {
                return;
            }
            let claim = |&share: &usize| {
                let next = &next_stage[share].0;
                next.load(Ordering::Relaxed) == stage
                    && next.compare_exchange(stage, stage + 1, Ordering::Relaxed, Ordering::Relaxed).is_ok()
            };
            let candidates = if spins % SPINS_BEFORE_STEALING == SPINS_BEFORE_STEALING - 1 { shares } else { 1 };
            match (0..candidates).map(|offset| (own + offset) % shares).find(claim) {
                Some(share) => {
                    work(stage, share);
                    finished.0.fetch_add(1, Ordering::Release);
                    spins = 0;
                }
                None if spins > SPINS_BEFORE_YIELDING => {
                    std::thread::yield_now();
                    spins = spins.wrapping_add(1);
                }
                None => {
                    std::hint::spin_loop();
                    spins = spins.wrapping_add(1);
                }
            }
        }
    };
    let leader = rayon::current_thread_index();
    rayon::in_place_scope(|scope| {
        for share in 1..shares {
            let worker = &worker;
            scope.spawn(move |_| {
                worker(share);
                if let Some(leader) = leader {
                    rayon::spawn(move || linger(leader));
                }
            });
        }
        worker(0);
    });
}

/// Like rayon's `for_each`, but the caller spins instead of sleeping while other threads finish. `work` must not use
/// the pool.
pub(super) fn for_each<I: ExactSizeIterator + Send>(items: I, work: impl Fn(I::Item) + Sync) {
    let (shares, items) = (rayon::current_num_threads().min(items.len()).max(1), Mutex::new(items));
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    run(1, shares, |_, _| std::iter::from_fn(next).for_each(&work));
}

/// Returns `make(index)` for each index below `count`, in order. A thread takes `batch` indices at a time.
pub(super) fn map<T: Send>(count: usize, batch: usize, make: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut batches: Vec<Vec<T>> = (0..count.div_ceil(batch)).map(|_| Vec::new()).collect();
    for_each(batches.iter_mut().enumerate(), |(k, made)| made.extend((k * batch..count).take(batch).map(&make)));
    let mut all = Vec::with_capacity(count);
    batches.iter_mut().for_each(|made| all.append(made));
    all
}

/// Keeps this thread of the pool looking for work until the next run. Left to the pool it would sleep, and a core that
/// sleeps so often is slow to wake: in a virtual machine two threads then take longer than one.
fn linger(leader: usize) {
    thread_local!(static IS_LINGERING: Cell<bool> = const { Cell::new(false) });
    if rayon::current_thread_index() == Some(leader) || IS_LINGERING.replace(true) {
        return;
    }
    let mut idle_since = Instant::now();
    while idle_since.elapsed() < LINGER {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => idle_since = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
    IS_LINGERING.set(false);
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_map_is_whole_and_in_order_on_any_number_of_threads() {
        for (threads, count) in [(1, 10), (2, 0), (3, 1), (5, 1000)] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            for _ in 0..50 {
                assert!(pool.install(|| super::map(count, 7, |k| 2 * k)).into_iter().eq((0..2 * count).step_by(2)));
            }
        }
    }
}
