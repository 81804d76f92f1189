//! When frames run, and the order of the plugins within one.

use bevy::prelude::*;
use std::sync::Arc;

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// The newest frame is fetched from the simulation.
    Cloth,
    /// The editor takes it up, and says what is to be shown.
    Edit,
    /// Meshes are brought up to date with that.
    Derive,
    /// Outer layers are made ready to be probed.
    Layers,
    /// Painted panels get their warps.
    Rigidity,
    /// Each panel gets its material.
    Fabric,
    /// Trims are laid out, and the matrix texture is given its frames.
    Attachments,
    /// The camera and lights are set, and a picture is asked for if anything changed.
    Picture,
}

pub(crate) fn plugin(app: &mut App) {
    app.configure_sets(
        Update,
        (
            Step::Cloth,
            Step::Edit,
            Step::Derive,
            Step::Layers,
            Step::Rigidity,
            Step::Fabric,
            Step::Attachments,
            Step::Picture,
        )
            .chain(),
    );
}

/// Starts a frame from another thread. An idle window runs none by itself.
#[derive(Resource, Clone)]
pub(crate) struct Waker(Arc<dyn Fn() + Send + Sync>);

impl Waker {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Arc::new(wake))
    }

    pub fn wake(&self) {
        self.0();
    }
}
