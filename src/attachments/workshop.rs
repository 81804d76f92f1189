//! Lays trims out on other threads. Until the new layout is ready the old one stands.

use super::Decor;
use crate::fabric::prints::stack;
use crate::order::Waker;
use crate::scene::{Garment, GarmentId, GarmentMesh, Pattern, Scene, Trim};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

pub(crate) type Decors = BTreeMap<GarmentId, Arc<Decor>>;

/// What a layout is made from, and the layout once it is done.
struct Job {
    trims: Vec<Arc<Trim>>,
    pattern: Arc<Pattern>,
    mesh: Arc<GarmentMesh>,
    result: Arc<OnceLock<Arc<Decor>>>,
}

#[derive(Default)]
pub(crate) struct Workshop {
    /// The newest for each garment.
    jobs: BTreeMap<GarmentId, Job>,
    pub done: Decors,
}

impl Job {
    fn start(garment: &Garment, mesh: &Arc<GarmentMesh>, before: Option<Arc<Decor>>, waker: Waker) -> Self {
        let job = Self {
            trims: garment.trims.clone(),
            pattern: garment.pattern.clone(),
            mesh: mesh.clone(),
            result: Arc::default(),
        };
        let (garment, mesh, result) = (garment.clone(), mesh.clone(), job.result.clone());
        std::thread::spawn(move || {
            let decor = Decor::new(&garment, &mesh, before.as_deref());
            for shape in decor.trims.iter().flat_map(|laid| &laid.batches).map(|batch| &batch.shape) {
                if !shape.pictures.is_empty() {
                    shape.stack.get_or_init(|| stack(&shape.pictures));
                }
            }
            result.get_or_init(|| Arc::new(decor));
            waker.wake();
        });
        job
    }

    fn is_for(&self, garment: &Garment, mesh: &Arc<GarmentMesh>) -> bool {
        self.trims == garment.trims && Arc::ptr_eq(&self.pattern, &garment.pattern) && Arc::ptr_eq(&self.mesh, mesh)
    }
}

impl Workshop {
    pub fn update(&mut self, scene: &Scene, waker: &Waker) {
        let trimmed = || {
            scene
                .worn()
                .filter(|garment| !garment.trims.is_empty())
                .filter_map(|garment| Some((garment, &garment.drape.as_ref()?.mesh)))
        };
        self.jobs.retain(|&id, _| trimmed().any(|(garment, _)| garment.id == id));
        self.done.retain(|id, _| self.jobs.contains_key(id));
        for (garment, mesh) in trimmed() {
            if let Some(job) = self.jobs.get(&garment.id) {
                let Some(decor) = job.result.get() else { continue };
                self.done.insert(garment.id, decor.clone());
                if job.is_for(garment, mesh) {
                    continue;
                }
            }
            self.jobs.insert(garment.id, Job::start(garment, mesh, self.done.get(&garment.id).cloned(), waker.clone()));
        }
    }

    pub fn is_busy(&self) -> bool {
        self.jobs.values().any(|job| job.result.get().is_none())
    }
}
