//! Runs hundreds of short stages in order, each split among the threads of the current pool.
//!
//! A stage lasts some microseconds, too few for threads to sleep and wake between. No thread is
//! waited for: if one is busy elsewhere, another takes its share.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Spins before a thread takes another's share, and before it lets other programs run.
const PATIENCE: u32 = 150;
const ENDURANCE: u32 = 3000;

#[derive(Default)]
#[repr(align(128))]
struct Counter(AtomicUsize);

/// Frees the other threads if this one panics.
struct Abandon<'a>(&'a Counter);

impl Drop for Abandon<'_> {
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
    let member = |own: usize| {
        let _abandon = Abandon(&finished);
        let mut spins = 0;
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
            let candidates = if spins % PATIENCE == PATIENCE - 1 { shares } else { 1 };
            match (0..candidates).map(|offset| (own + offset) % shares).find(claim) {
                Some(share) => {
                    work(stage, share);
                    finished.0.fetch_add(1, Ordering::Release);
                    spins = 0;
                }
                None if spins > ENDURANCE => {
                    std::thread::yield_now();
                    spins += 1;
                }
                None => {
                    std::hint::spin_loop();
                    spins += 1;
                }
            }
        }
    };
    rayon::in_place_scope(|scope| {
        let member = &member;
        (1..shares).for_each(|share| scope.spawn(move |_| member(share)));
        member(0);
    });
}
