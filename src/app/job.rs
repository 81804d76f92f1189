//! Data that is slow to derive, and so is derived by a task while the old result stands.

use super::{Pacing, Task, Tasks};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// While the cloth moves, a job rests this many times as long as it worked, to leave the cores to the solver.
const REST_FACTOR: u32 = 3;
/// The rest is no shorter than the first, so that a quick job does not run in every frame, and no longer than the
/// second, so that its result does not fall visibly behind.
const REST_LIMITS: [Duration; 2] = [Duration::from_millis(250), Duration::from_millis(1200)];

#[derive(SystemParam)]
pub(crate) struct Background<'w> {
    tasks: Res<'w, Tasks>,
    pacing: Res<'w, Pacing>,
}

/// One derived value. At most one task works on it, and changes that come meanwhile start one more when that ends.
#[derive(Component)]
pub(crate) struct Job<T: Send + Sync + 'static> {
    newest: Option<Arc<T>>,
    task: Option<Task<(T, Duration)>>,
    is_stale: bool,
    rests_until: Option<Instant>,
}

impl<T: Send + Sync> Default for Job<T> {
    fn default() -> Self {
        Self { newest: None, task: None, is_stale: false, rests_until: None }
    }
}

impl<T: Send + Sync> Job<T> {
    pub fn newest(&self) -> Option<&Arc<T>> {
        self.newest.as_ref()
    }

    /// Call this in every frame. It returns a result in the frame in which that arrives.
    ///
    /// `prepare` copies the inputs into the work, and is called only when a task is about to start. It is given the
    /// previous result, so that the work can reuse parts of it. A failure is reported, and is not tried again until the
    /// inputs change.
    pub fn update<Work: FnOnce() -> T + Send + 'static>(
        &mut self,
        Background { tasks, pacing }: &Background,
        activity: &'static str,
        inputs_changed: bool,
        prepare: impl FnOnce(Option<Arc<T>>) -> Work,
    ) -> Option<Arc<T>> {
        self.is_stale |= inputs_changed;
        let mut has_arrived = self.receive(tasks, **pacing);
        let is_resting = **pacing == Pacing::Simulating && self.rests_until.is_some_and(|end| Instant::now() < end);
        if self.is_stale && self.task.is_none() && !is_resting {
            let work = prepare(self.newest.clone());
            self.is_stale = false;
            self.task = Some(tasks.spawn(activity, || {
                let start = Instant::now();
                Ok((work(), start.elapsed()))
            }));
            has_arrived |= self.receive(tasks, **pacing);
        }
        self.newest.clone().filter(|_| has_arrived)
    }

    fn receive(&mut self, tasks: &Tasks, pacing: Pacing) -> bool {
        let result =
            self.task.as_ref().and_then(|task| if pacing == Pacing::Blocking { task.wait() } else { task.poll() });
        let Some(result) = result else { return false };
        self.task = None;
        let Some((value, duration)) = tasks.or_report(result) else { return false };
        self.newest = Some(Arc::new(value));
        self.rests_until = Some(Instant::now() + (duration * REST_FACTOR).clamp(REST_LIMITS[0], REST_LIMITS[1]));
        true
    }
}
