//! The renderer with no window.

use super::{StudioPlugin, TargetImage, View, WarmingUp};
use crate::app::{CorePlugin, Document, Pacing, Redraw, Tasks};
use crate::error::{Error, Result, bail, ensure};
use crate::scene::Scene;
use bevy::app::Plugins;
use bevy::ecs::component::Mutable;
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{CachedPipelineState, PipelineCache};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderGraph, RenderGraphSystems};
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::render::{RenderApp, RenderPlugin};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use std::time::{Duration, Instant};

/// The pause between frames while the adapter works, which leaves it the cores.
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// A picture that takes longer than this is given up. A software adapter needs minutes for the largest.
const TIMEOUT: Duration = Duration::from_secs(600);

/// A picture with a longer side than this many pixels is drawn in tiles. With multisampling, a target of this size
/// takes 0.6 GB of the adapter's memory.
const MAX_TILE_SIDE: u32 = 4096;

pub(crate) struct HeadlessRenderer(App);

#[derive(Resource)]
struct Captured(Image);

/// When the last frame's commands were ready for the driver.
#[derive(Resource)]
struct Encoded(Instant);

impl HeadlessRenderer {
    pub fn new<M>(techniques: impl Plugins<M>, scene: Scene, view: View) -> Result<Self> {
        let engine = super::engine()
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>();
        super::adapter::check()?;
        let mut app = App::new();
        app.add_plugins((engine, CorePlugin, StudioPlugin)).add_plugins(techniques);
        app.insert_resource(Document::new(scene)).insert_resource(view);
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

    pub fn world(&mut self) -> &mut World {
        self.0.world_mut()
    }

    pub fn render_world(&self) -> &World {
        self.0.sub_app(RenderApp).world()
    }

    /// The [`Document`], the [`View`] or a plugin's settings, to change before the next picture.
    pub fn resource<R: Resource<Mutability = Mutable>>(&mut self) -> Mut<'_, R> {
        self.0.world_mut().resource_mut()
    }

    /// Derives everything from the scene, uploads it and compiles its shaders.
    pub fn prepare(&mut self) -> Result<()> {
        self.0.insert_resource(Pacing::Blocking).insert_resource(WarmingUp(true));
        let is_ready = |world: &World| {
            !world.resource::<Redraw>().is_requested() && !world.resource::<TargetImage>().is_compiling()
        };
        self.run_until(is_ready)?;
        self.0.insert_resource(WarmingUp(false));
        let mut pipelines = self.render_world().resource::<PipelineCache>().pipelines();
        ensure!(
            !pipelines.any(|pipeline| matches!(pipeline.state, CachedPipelineState::Err(_))),
            "a shader failed to compile"
        );
        Ok(())
    }

    /// Draws one frame, with slow work in the background as in the editor. Returns the time to hand the frame to the
    /// driver, and the time until the adapter had drawn it.
    pub fn time_frame(&mut self) -> Result<[Duration; 2]> {
        let device = self.0.world().resource::<RenderDevice>().clone();
        let finish = || device.poll(wgpu::PollType::wait_indefinitely()).map_err(Error::new);
        finish()?;
        self.0.insert_resource(Pacing::Interactive).world().resource::<Redraw>().request();
        let start = Instant::now();
        self.0.update();
        let handed_over = self.render_world().resource::<Encoded>().0 - start;
        finish().map(|_| [handed_over, start.elapsed()])
    }

    /// Prepares the scene, draws it and reads the picture back.
    pub fn capture(&mut self) -> Result<image::RgbImage> {
        let limit = self.0.world().resource::<RenderDevice>().limits().max_texture_dimension_2d;
        self.capture_in_tiles(limit.min(MAX_TILE_SIDE))
    }

    /// The tiles have the picture's proportions, because Bevy fits the shadow maps to those of the target.
    pub fn capture_in_tiles(&mut self, longest_side: u32) -> Result<image::RgbImage> {
        let size = self.0.world().resource::<View>().size;
        let across = size.max_element().div_ceil(longest_side);
        if across == 1 {
            return self.capture_target();
        }
        let (tile, mut whole) = (size.map(|side| side.div_ceil(across)), image::RgbImage::new(size.x, size.y));
        for corner in (0..across * across).map(|index| UVec2::new(index % across, index / across) * tile) {
            self.resource::<View>().tile = Some(URect::from_corners(corner, corner + tile));
            image::imageops::replace(&mut whole, &self.capture_target()?, corner.x.into(), corner.y.into());
        }
        Ok(whole)
    }

    fn capture_target(&mut self) -> Result<image::RgbImage> {
        self.prepare()?;
        let world = self.0.world_mut();
        world.resource::<Redraw>().request();
        let screenshot = Screenshot::image(world.resource::<TargetImage>().image.clone());
        world.spawn(screenshot).observe(|taken: On<ScreenshotCaptured>, mut commands: Commands| {
            commands.insert_resource(Captured(taken.image.clone()));
        });
        self.run_until(World::contains_resource::<Captured>)?;
        let captured = self.0.world_mut().remove_resource::<Captured>();
        let Captured(image) = captured.ok_or_else(|| Error::new("the picture was lost"))?;
        Ok(image.try_into_dynamic().map_err(Error::new)?.to_rgb8())
    }

    fn run_until(&mut self, is_done: impl Fn(&World) -> bool) -> Result<()> {
        let start = Instant::now();
        loop {
            self.0.update();
            if let Some(error) = self.0.world().resource::<Tasks>().take_failures().into_iter().next() {
                return Err(error);
            }
            if self.0.should_exit().is_some() || start.elapsed() > TIMEOUT {
                bail!("the graphics adapter could not draw the picture; try a smaller size");
            }
            if is_done(self.0.world()) {
                return Ok(());
            }
            std::thread::sleep(POLL_INTERVAL);
        }
    }
}
