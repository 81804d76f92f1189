//! Pictures taken with no window.

use super::stage::Stage;
use super::view::{Orbit, Side, Subject};
use super::{Film, Shot, StudioPlugin};
use crate::cloth::fit::FitMap;
use crate::error::{Error, Result, bail};
use crate::fabric::plugin::{FabricPlugin, Loom};
use crate::order::Waker;
use crate::scene::Scene;
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use std::io::Cursor;
use std::time::{Duration, Instant};

const BACKDROP: [u8; 3] = [228, 227, 225];
const PAUSE: Duration = Duration::from_millis(5);
const PATIENCE: Duration = Duration::from_secs(600);

pub(crate) struct Picture {
    pub png: Vec<u8>,
    /// The name of the graphics adapter that drew it.
    pub adapter: String,
}

#[derive(Resource)]
struct Taken(Image);

pub(crate) struct Request {
    pub side: Side,
    pub subject: Subject,
    /// Pixels.
    pub size: UVec2,
    /// Metres of the cloth in the middle of the subject, to fill the picture's height with.
    pub close: Option<f32>,
    pub map: Option<FitMap>,
}

impl Request {
    fn orbit(&self, scene: &Scene) -> Orbit {
        let whole =
            Orbit::from_side(self.side).framing(self.subject.bounds(scene), self.size.x as f32 / self.size.y as f32);
        let ray = whole.ray(Vec2::ZERO);
        let drapes = scene.worn().filter_map(|garment| garment.drape.as_ref());
        let hits = drapes.filter_map(|drape| ray.first_hit(&drape.positions, drape.mesh.sewn_triangles().into_iter()));
        let depth = hits.map(|hit| hit.distance).reduce(f32::min).unwrap_or(whole.distance);
        self.close.map_or(whole, |field| whole.close_to(ray.at(depth), field))
    }
}

pub(crate) fn take(scene: &Scene, request: Request) -> Result<Picture> {
    let (orbit, Request { size, map, .. }) = (request.orbit(scene), request);
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(LogPlugin { filter: "error".to_owned(), ..default() })
        .disable::<WinitPlugin>()
        .disable::<PipelinedRenderingPlugin>();
    super::adapter::check()?;
    let mut app = App::new();
    app.add_plugins((plugins, FabricPlugin, StudioPlugin)).insert_resource(Waker::new(|| {})).insert_resource(Shot {
        scene: scene.clone(),
        orbit,
        size,
        backdrop: BACKDROP,
        map,
    });
    app.finish();
    app.cleanup();

    // Drawing would only slow the shading down.
    app.update();
    while app.world().resource::<Stage>().is_waiting_for_shading() || app.world().resource::<Loom>().is_busy() {
        std::thread::sleep(PAUSE);
    }
    run_until(&mut app, |world| !world.resource::<Film>().is_developing())?;
    app.world_mut().resource_mut::<Film>().redraw();
    let screenshot = Screenshot::image(app.world().resource::<Film>().image.clone());
    app.world_mut().spawn(screenshot).observe(|taken: On<ScreenshotCaptured>, mut commands: Commands| {
        commands.insert_resource(Taken(taken.image.clone()));
    });
    run_until(&mut app, World::contains_resource::<Taken>)?;

    let mut pixels = app.world().resource::<Taken>().0.clone().try_into_dynamic().map_err(Error::new)?.to_rgb8();
    map.into_iter().for_each(|map| super::legend::draw(&mut pixels, map));
    let mut png = Vec::new();
    pixels.write_to(&mut Cursor::new(&mut png), image::ImageFormat::Png).map_err(Error::new)?;
    Ok(Picture { png, adapter: app.world().resource::<RenderAdapterInfo>().name.clone() })
}

fn run_until(app: &mut App, is_done: impl Fn(&World) -> bool) -> Result<()> {
    let start = Instant::now();
    loop {
        app.update();
        if app.should_exit().is_some() || start.elapsed() > PATIENCE {
            bail!("the graphics adapter could not draw the picture; try a smaller size");
        }
        if is_done(app.world()) {
            return Ok(());
        }
        std::thread::sleep(PAUSE);
    }
}
