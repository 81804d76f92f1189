//! Derives something for each garment, or other key, on another thread. Until the new result is ready the old one stands.

use crate::order::Waker;
use crate::scene::GarmentId;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

struct Job<Source, Made> {
    source: Source,
    result: Arc<OnceLock<Arc<Made>>>,
}

pub(crate) struct Workers<Source, Made, Key = GarmentId> {
    /// The newest for each garment.
    jobs: BTreeMap<Key, Job<Source, Made>>,
    pub done: BTreeMap<Key, Arc<Made>>,
}

impl<Source, Made, Key> Default for Workers<Source, Made, Key> {
    fn default() -> Self {
        Self { jobs: BTreeMap::new(), done: BTreeMap::new() }
    }
}

impl<Source: Clone + PartialEq + Send + 'static, Made: Send + Sync + 'static, Key: Copy + Ord>
    Workers<Source, Made, Key>
{
    /// `make` is also given its last result for the garment, to use parts of again.
    pub fn update(&mut self, wanted: BTreeMap<Key, Source>, make: fn(&Source, Option<&Made>) -> Made, waker: &Waker) {
        self.jobs.retain(|id, _| wanted.contains_key(id));
        self.done.retain(|id, _| wanted.contains_key(id));
        for (id, source) in wanted {
            if let Some(job) = self.jobs.get(&id) {
                let Some(made) = job.result.get() else { continue };
                self.done.insert(id, made.clone());
                if job.source == source {
                    continue;
                }
            }
            let (result, before, waker) = (Arc::new(OnceLock::new()), self.done.get(&id).cloned(), waker.clone());
            self.jobs.insert(id, Job { source: source.clone(), result: result.clone() });
            std::thread::spawn(move || {
                result.get_or_init(|| Arc::new(make(&source, before.as_deref())));
                waker.wake();
            });
        }
    }

    pub fn is_busy(&self) -> bool {
        self.jobs.values().any(|job| job.result.get().is_none())
    }
}
