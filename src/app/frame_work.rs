//! Data that follows the cloth from frame to frame, such as its meshes.
//!
//! At rest it is derived on the spot. While the cloth moves, a frame's work runs as one task, and its results are applied
//! together in a later frame, so that the cloth and its trims are always drawn at the same moment.

use super::{Pacing, Redraw, Task, Tasks};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

type Apply = Box<dyn FnOnce(&mut World) + Send>;
type Work = Box<dyn FnOnce() -> Option<Apply> + Send + Sync>;

#[derive(Resource, Default)]
pub(super) struct Batch {
    queued: Vec<Work>,
    running: Option<Task<Vec<Apply>>>,
}

/// Use it only in the steps that wait for the running batch, or work would pile up.
#[derive(SystemParam)]
pub(crate) struct FrameWork<'w, 's> {
    commands: Commands<'w, 's>,
    batch: ResMut<'w, Batch>,
    tasks: Res<'w, Tasks>,
    pacing: Res<'w, Pacing>,
}

impl FrameWork<'_, '_> {
    /// `work` returns what to do to the world with its result. The picture is then drawn again.
    pub fn run<Then: FnOnce(&mut World) + Send + 'static>(
        &mut self,
        activity: &'static str,
        work: impl FnOnce() -> Then + Send + Sync + 'static,
    ) {
        let tasks = self.tasks.clone();
        let guarded = move || -> Option<Apply> {
            let then = tasks.or_report(tasks.run_here(activity, || Ok(work())))?;
            Some(Box::new(|world: &mut World| {
                then(world);
                world.resource::<Redraw>().request();
            }))
        };
        if *self.pacing == Pacing::Simulating {
            self.batch.queued.push(Box::new(guarded));
        } else if let Some(apply) = guarded() {
            self.commands.queue(apply);
        }
    }

    /// For work whose result is components of one entity, which may have been despawned by then.
    pub fn insert<B: Bundle>(
        &mut self,
        activity: &'static str,
        entity: Entity,
        work: impl FnOnce() -> B + Send + Sync + 'static,
    ) {
        self.run(activity, move || {
            let components = work();
            move |world: &mut World| {
                if let Ok(mut entity) = world.get_entity_mut(entity) {
                    entity.insert(components);
                }
            }
        });
    }
}

pub(super) fn is_idle(batch: Res<Batch>) -> bool {
    batch.running.is_none()
}

pub(super) fn start(mut batch: ResMut<Batch>, tasks: Res<Tasks>) {
    if !batch.queued.is_empty() {
        let queued = std::mem::take(&mut batch.queued);
        let work = || Ok(queued.into_iter().filter_map(|work| work()).collect());
        batch.running = Some(tasks.spawn("following the moving cloth", work));
    }
}

pub(super) fn apply(world: &mut World) {
    let may_lag = *world.resource::<Pacing>() == Pacing::Simulating;
    let mut batch = world.resource_mut::<Batch>();
    let Some(result) = batch.running.as_ref().and_then(|task| if may_lag { task.poll() } else { task.wait() }) else {
        return;
    };
    batch.running = None;
    for apply in world.resource::<Tasks>().or_report(result).unwrap_or_default() {
        apply(world);
    }
}
