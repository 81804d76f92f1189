//! The editor as a Bevy app: the window, and the exchange with the cloth and the studio.

use super::files::{Destination, SAMPLES};
use super::preferences::{self, Preferences};
use super::{Editor, theme};
use crate::attachments::plugin::Trimmings;
use crate::cloth::plugin::{Cloth, ClothPlugin};
use crate::error::{self, ensure};
use crate::formats::fabric_file;
use crate::geometry::mesh::{Edges, pick};
use crate::layers::plugin::Layers;
use crate::order::{Step, Waker};
use crate::render::stage::Stage;
use crate::render::view::Subject;
use crate::render::{self, Film, Shot};
use crate::scene::{Scene, file};
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::prelude::*;
use bevy::render::error_handler::{RenderError, RenderErrorHandler, RenderErrorPolicy};
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::window::{RequestRedraw, WindowCloseRequested, WindowResizeConstraints};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::{
    EguiContexts, EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass, EguiTextureHandle, PrimaryEguiContext, egui,
};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// With no GPU, the 3D view is drawn at this share of its size while it moves.
const HURRIED_SCALE: f32 = 0.6;
/// Frames that follow the last input, since tooltips open after a delay.
const LINGER: Duration = Duration::from_millis(1200);

#[derive(Resource, Deref, DerefMut)]
pub(super) struct Session(Editor);

/// The line around the selected cloth, as segments.
#[derive(Resource, Default)]
struct Outline(Subject, Vec<[Vec3; 2]>);

/// Opens the window on a scene, or on the first sample with a welcome.
pub(crate) fn run(path: Option<PathBuf>) -> error::Result<()> {
    let scene = path.as_deref().map_or_else(|| file::from_text(SAMPLES[0].1), file::open)?;
    let mut app = window_on(scene, path, Preferences::load())?;
    let mut editor = app.world_mut().resource_mut::<Session>();
    editor.panels.shows_welcome = editor.files.path.is_none();
    editor.open_own_fabrics(fabric_file::library_folder());
    preferences::folder().into_iter().for_each(|folder| editor.guard_work_in(&folder.join("recovery")));
    if let Some(guard) = editor.safety.guard.clone() {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            guard.rescue();
            report(panic);
        }));
    }
    ensure!(app.run().is_success(), "the editor had to close");
    Ok(())
}

pub(super) fn window_on(scene: Scene, path: Option<PathBuf>, preferences: Preferences) -> error::Result<App> {
    let has_display =
        !cfg!(target_os = "linux") || std::env::var_os("DISPLAY").is_some_and(|display| !display.is_empty());
    ensure!(has_display, "there is no display to open the editor on; `toile render` takes pictures without one");
    render::adapter::check()?;

    let resize_constraints = WindowResizeConstraints { min_width: 900.0, min_height: 560.0, ..default() };
    let window = Window {
        title: "Toile".to_owned(),
        name: Some("toile".to_owned()),
        resolution: (1280, 720).into(),
        resize_constraints,
        ..default()
    };
    let plugins = render::engine()
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, EguiPlugin::default(), super::input::plugin, ClothPlugin, render::with_techniques));

    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    let waker = Waker::new(move || _ = proxy.send_event(WinitUserEvent::WakeUp));
    let mut editor = Editor::new(Scene::new(None), preferences, waker.clone());
    editor.take_up(scene, path);
    app.insert_resource(shot(&editor, false))
        .insert_resource(Session(editor))
        .insert_resource(waker)
        .insert_resource(WinitSettings::desktop_app())
        .insert_resource(RenderErrorHandler(rescue))
        .init_resource::<Outline>()
        .add_systems(Startup, set_up)
        .add_systems(Update, (exchange, outline, keep_window).chain().in_set(Step::Edit))
        .add_systems(EguiPrimaryContextPass, show)
        .add_systems(Last, keep_awake);
    // The systems are short. Handed to another thread, each would wait for a core that the solver has.
    for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(SingleThreadedExecutor::new());
    }
    Ok(app)
}

fn set_up(mut commands: Commands, mut egui: ResMut<EguiGlobalSettings>, mut gizmos: ResMut<GizmoConfigStore>) {
    egui.auto_create_primary_context = false;
    commands.spawn((Camera2d, PrimaryEguiContext, RenderLayers::none(), Msaa::Off));
    let (lines, _) = gizmos.config_mut::<DefaultGizmoConfigGroup>();
    (lines.line.width, lines.depth_bias) = (1.6, -0.0006);
}

fn shot(editor: &Editor, is_slow: bool) -> Shot {
    let view = &editor.panels.viewport;
    let scale = if is_slow && (view.is_moving || editor.simulation.is_running() || editor.tools.grip.is_some()) {
        HURRIED_SCALE
    } else {
        1.0
    };
    let [red, green, blue, _] = theme::palette(editor.preferences.dark).backdrop.to_array();
    Shot {
        scene: editor.shown.clone(),
        orbit: view.orbit,
        size: (view.pixels.as_vec2() * scale).as_uvec2(),
        backdrop: [red, green, blue],
        seconds: editor.seconds,
        may_lag: editor.simulation.is_running(),
        probing: editor.probing(),
        overlay: editor.tools.overlay(),
        map: editor.panels.fit.shown(editor.scene()),
    }
}

fn is_slow(adapter: &RenderAdapterInfo) -> bool {
    adapter.device_type == wgpu::DeviceType::Cpu
}

fn exchange(
    mut editor: ResMut<Session>,
    (mut cloth, mut layers): (ResMut<Cloth>, ResMut<Layers>),
    (stage, trimmings): (Res<Stage>, Res<Trimmings>),
    mut current: ResMut<Shot>,
    adapter: Res<RenderAdapterInfo>,
) {
    editor.exchange_with(&mut cloth);
    editor.exchange_layers(&mut layers.resolver);
    editor.panels.fit.values.clone_from(&stage.fit);
    editor.decors.clone_from(trimmings.decors());
    current.set_if_neq(shot(&editor, is_slow(&adapter)));
}

fn outline(
    editor: Res<Session>,
    shot: Res<Shot>,
    mut outline: ResMut<Outline>,
    mut film: ResMut<Film>,
    mut gizmos: Gizmos,
) {
    // Moving cloth and paint are better seen without it.
    let subject = if editor.simulation.is_running() || editor.tools.current == super::tools::Tool::Brush {
        Subject::Scene
    } else {
        editor.selection
    };
    if shot.is_changed() || outline.0 != subject {
        *outline = Outline(subject, Vec::new());
        film.redraw_new_things();
        let garment = subject.garment().and_then(|id| shot.scene.worn().find(|garment| garment.id == id));
        if let Some((id, drape)) = garment.and_then(|garment| Some((garment.id, garment.drape.as_ref()?))) {
            for span in drape.mesh.panels.iter().filter(|span| subject.includes(id, span.id)) {
                let edges = Edges::of(&drape.mesh.triangles[span.triangles.clone()]);
                outline
                    .1
                    .extend(edges.border().map(|side| pick(&drape.positions, pick(&drape.mesh.vertex_of, side.ends))));
            }
        }
    }
    let [red, green, blue, _] = theme::palette(true).accent.to_array();
    outline.1.iter().for_each(|&[from, to]| gizmos.line(from, to, Color::srgb_u8(red, green, blue)));
}

fn keep_window(
    mut editor: ResMut<Session>,
    mut window: Single<&mut Window>,
    mut closes: MessageReader<WindowCloseRequested>,
    mut exit: MessageWriter<AppExit>,
) {
    if closes.read().count() > 0 {
        editor.leave_for(Destination::Quit);
    }
    let state = editor
        .simulation
        .activity()
        .map_or(if editor.has_unsaved_work() { " (edited)" } else { "" }, |_| " (simulating)");
    let title = format!("{}{state} - Toile", editor.files.name());
    if window.title != title {
        window.title = title;
    }
    if editor.may_close() {
        editor.preferences.store();
        editor.safety.guard.take().iter().for_each(|guard| guard.release());
        exit.write(AppExit::Success);
    }
}

fn show(mut contexts: EguiContexts, mut editor: ResMut<Session>, film: Res<Film>) -> Result {
    editor.panels.viewport.texture = Some(contexts.add_image(EguiTextureHandle::Weak(film.image.id())));
    let context = contexts.ctx_mut()?;
    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    editor.ui(&mut egui::Ui::new(context.clone(), egui::Id::new("window"), whole));
    Ok(())
}

/// Asks for another frame while the picture lags the editor. Otherwise the window sleeps.
fn keep_awake(
    (editor, film, current, adapter): (Res<Session>, Res<Film>, Res<Shot>, Res<RenderAdapterInfo>),
    trimmings: Res<Trimmings>,
    mut contexts: EguiContexts,
    mut settings: ResMut<WinitSettings>,
    mut textures: MessageReader<AssetEvent<Image>>,
    mut redraw: MessageWriter<RequestRedraw>,
) -> Result {
    let (had_input, idle_for) =
        contexts.ctx_mut()?.input(|input| (!input.events.is_empty(), input.pointer.time_since_last_movement()));
    // Letters that egui has just added to its font texture are drawn a frame late.
    let has_new_letters = textures.read().count() > 0;
    if had_input
        || has_new_letters
        || film.is_developing()
        || trimmings.decors().values().map(Arc::as_ptr).ne(editor.decors.values().map(Arc::as_ptr))
        || editor.simulation.is_news
        || *current != shot(&editor, is_slow(&adapter))
    {
        redraw.write(RequestRedraw);
    }
    let wait = if idle_for < LINGER.as_secs_f32() { LINGER / 6 } else { Duration::from_secs(60) };
    (settings.focused_mode, settings.unfocused_mode) =
        (UpdateMode::reactive_low_power(wait), UpdateMode::reactive_low_power(wait));
    Ok(())
}

/// The window cannot go on without its adapter, but the work is kept.
fn rescue(error: &RenderError, world: &mut World, _: &mut World) -> RenderErrorPolicy {
    eprintln!("error: the graphics adapter failed: {}", error.description);
    let mut editor = world.resource_mut::<Session>();
    editor.tell_guard();
    editor.safety.guard.iter().for_each(|guard| guard.rescue());
    world.write_message(AppExit::error());
    RenderErrorPolicy::StopRendering
}
