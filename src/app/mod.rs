//! What the plugins share: the order of a frame, the entities that stand for the document, and background work.
//!
//! It names no technique and draws nothing, so it runs with any set of plugins and with no graphics adapter.

pub(crate) mod drapes;
mod frame_work;
pub(crate) mod inputs;
mod job;
mod sync;
mod task;

pub(crate) use frame_work::FrameWork;
pub(crate) use job::{Background, Job};
pub(crate) use sync::{Document, Lineup};
pub(crate) use task::{Task, Tasks, lock};

use bevy::app::MainScheduleOrder;
use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel};
use bevy::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The schedule that turns the document into what is drawn. It runs once a frame, after Bevy's `Update`.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Derive;

/// The steps of [`Derive`], in the order in which they run.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// The editor writes the [`Document`] and the plugins' settings.
    Edit,
    /// Last frame's [`FrameWork`] is applied, and the document is synced to entities.
    Sync,
    /// The simulation writes its drapes.
    Cloth,
    /// The drapes are moved into their order.
    Layers,
    /// Each garment's displayed drape is chosen.
    Display,
    /// The renderer's solids get their shapes.
    Solids,
    /// Values are measured at the vertices of what is displayed, such as ambient occlusion.
    Measure,
    /// The data for masking pixels is made. The steps from here to `Meshes` wait while [`FrameWork`] is running.
    PixelMask,
    MatrixTexture,
    Wrinkles,
    Rigidity,
    Fabric,
    Attachments,
    /// The solids get their meshes.
    Meshes,
    /// This frame's [`FrameWork`] is started, and the editor reads back what is displayed.
    Present,
    /// The camera and lights are set, and the picture is drawn if anything changed.
    Render,
}

/// How far derived data may lag behind the document.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Pacing {
    /// Everything is derived within the frame, as a picture with no window needs.
    #[default]
    Blocking,
    /// A [`Job`] runs in the background, and its old result stands until the new one is ready.
    Interactive,
    /// The cloth is moving too, so [`FrameWork`] is shown a frame late and jobs leave the cores to the solver.
    Simulating,
}

/// Whether trims and the rigidity warp are shown. They would hide a map that is drawn on the cloth.
#[derive(Resource, PartialEq)]
pub(crate) struct ShowsDecoration(pub bool);

/// The number of frames still to draw before the picture is up to date. Nothing is drawn while it is zero.
#[derive(Resource, Default)]
pub(crate) struct Redraw(AtomicU32);

impl Redraw {
    pub fn request(&self) {
        self.0.fetch_max(1, Relaxed);
    }

    /// A new mesh, material or image reaches Bevy's renderer a frame late, so it needs two frames.
    pub fn request_for_new_assets(&self) {
        self.0.fetch_max(2, Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        self.0.load(Relaxed) > 0
    }

    /// Returns whether this frame is to be drawn, and counts it.
    pub fn take_frame(&self) -> bool {
        self.0.fetch_update(Relaxed, Relaxed, |frames| frames.checked_sub(1)).is_ok()
    }
}

/// Sets up [`Derive`] and the sync. Add it before any technique.
pub(crate) struct CorePlugin;

impl Plugin for CorePlugin {
    fn build(&self, app: &mut App) {
        use Step::*;
        let mut schedule = Schedule::new(Derive);
        schedule.set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() });
        schedule.configure_sets(
            (
                (Edit, Sync, Cloth, Layers, Display, Solids, Measure).chain(),
                (PixelMask, MatrixTexture, Wrinkles, Rigidity, Fabric, Attachments, Meshes)
                    .chain()
                    .run_if(frame_work::is_idle),
                (Present, Render).chain(),
            )
                .chain(),
        );
        app.world_mut().resource_mut::<MainScheduleOrder>().insert_after(Update, Derive);
        app.add_schedule(schedule)
            .init_resource::<Tasks>()
            .init_resource::<Pacing>()
            .init_resource::<Redraw>()
            .insert_resource(ShowsDecoration(true))
            .init_resource::<Document>()
            .init_resource::<Lineup>()
            .init_resource::<inputs::SceneLighting>()
            .init_resource::<frame_work::Batch>()
            .add_systems(
                Derive,
                (frame_work::apply, sync::sync.run_if(resource_changed::<Document>)).chain().in_set(Sync),
            )
            .add_systems(Derive, (drapes::display_garments, drapes::display_body).in_set(Display))
            .add_systems(Derive, frame_work::start.in_set(Present));
    }
}
