//! The studio with no window.

use super::stage::Stage;
use super::{Film, Shot};
use crate::attachments::plugin::Trimmings;
use crate::error::{Error, Result, bail, ensure};
use crate::fabric::plugin::Loom;
use crate::order::Waker;
use crate::rigidity::plugin::Stiffening;
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{CachedPipelineState, PipelineCache};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderGraph, RenderGraphSystems};
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::render::{RenderApp, RenderPlugin};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_millis(5);
const PATIENCE: Duration = Duration::from_secs(600);

pub(crate) struct Darkroom(pub App);

#[derive(Resource)]
struct Taken(Image);

/// When the last frame's commands were ready for the driver.
#[derive(Resource)]
struct Encoded(Instant);

impl Darkroom {
    pub fn new(shot: Shot) -> Result<Self> {
        let plugins = super::engine()
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>();
        super::adapter::check()?;
        let mut app = App::new();
        app.add_plugins((plugins, super::with_techniques));
        app.insert_resource(Waker::new(|| {})).insert_resource(shot);
        let stamp = |world: &mut World| world.insert_resource(Encoded(Instant::now()));
        app.sub_app_mut(RenderApp)
            .add_systems(RenderGraph, stamp.after(RenderGraphSystems::Render).before(RenderGraphSystems::Submit));
        app.finish();
        app.cleanup();
        Ok(Self(app))
    }

    pub fn adapter(&self) -> String {
        self.0.world().resource::<RenderAdapterInfo>().name.clone()
    }

    /// Runs until all is ready to draw the shot.
    pub fn develop(&mut self) -> Result<()> {
        self.0.world_mut().resource_mut::<Trimmings>().is_withheld = true;
        // Drawing would only slow the other threads down.
        self.0.update();
        let world = self.0.world();
        while world.resource::<Stage>().is_waiting_for_shading()
            || world.resource::<Loom>().is_busy()
            || world.resource::<Trimmings>().is_busy()
            || world.resource::<Stiffening>().is_busy()
        {
            std::thread::sleep(PAUSE);
        }
        self.run_until(|world| !world.resource::<Film>().is_developing())?;
        let mut pipelines = self.0.sub_app(RenderApp).world().resource::<PipelineCache>().pipelines();
        ensure!(
            !pipelines.any(|pipeline| matches!(pipeline.state, CachedPipelineState::Err(_))),
            "a shader failed to compile"
        );
        drop(pipelines);
        self.0.world_mut().resource_mut::<Trimmings>().is_withheld = false;
        Ok(())
    }

    /// Draws one frame. Returns the time to hand it to the driver, and the time until the adapter had done it.
    pub fn time_frame(&mut self) -> Result<[Duration; 2]> {
        let device = self.0.world().resource::<RenderDevice>().clone();
        let finish = || device.poll(wgpu::PollType::wait_indefinitely()).map_err(Error::new);
        finish()?;
        self.0.world_mut().resource_mut::<Film>().redraw();
        let start = Instant::now();
        self.0.update();
        let handed_over = self.0.sub_app(RenderApp).world().resource::<Encoded>().0 - start;
        finish().map(|_| [handed_over, start.elapsed()])
    }

    /// Draws one frame, and reads it back.
    pub fn pixels(&mut self) -> Result<image::RgbImage> {
        let world = self.0.world_mut();
        world.resource_mut::<Film>().redraw();
        let screenshot = Screenshot::image(world.resource::<Film>().image.clone());
        world.spawn(screenshot).observe(|taken: On<ScreenshotCaptured>, mut commands: Commands| {
            commands.insert_resource(Taken(taken.image.clone()));
        });
        self.run_until(World::contains_resource::<Taken>)?;
        let taken = self.0.world_mut().remove_resource::<Taken>().ok_or_else(|| Error::new("the picture was lost"))?;
        Ok(taken.0.try_into_dynamic().map_err(Error::new)?.to_rgb8())
    }

    fn run_until(&mut self, is_done: impl Fn(&World) -> bool) -> Result<()> {
        let start = Instant::now();
        loop {
            self.0.update();
            if self.0.should_exit().is_some() || start.elapsed() > PATIENCE {
                bail!("the graphics adapter could not draw the picture; try a smaller size");
            }
            if is_done(self.0.world()) {
                return Ok(());
            }
            std::thread::sleep(PAUSE);
        }
    }
}
