//! The editor's window: the Bevy app, the 3D view's camera, the title, and when to sleep.

use super::files::{self, Destination, SAMPLES};
use super::plugin::{self, EditorPlugin, Published};
use super::preferences::{self, Preferences, PreferencesFile};
use super::tools::paint::PaintTool;
use super::{Editor, backup, display, gpu_solver, recovery, theme};
use crate::app::drapes::DisplayedDrape;
use crate::app::inputs::GarmentKey;
use crate::app::{CorePlugin, Derive, Pacing, Redraw, Step, Tasks};
use crate::error::{self, Error, ensure};
use crate::formats::fabric_file;
use crate::geometry::mesh::{Edges, pick};
use crate::render::view::Subject;
use crate::render::{self, StudioPlugin, TargetImage, View};
use crate::scene::{Scene, file};
use crate::techniques::Techniques;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::ecs::system::SystemState;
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
use std::time::Duration;

/// With no GPU, the 3D view is drawn at this share of its size while it moves, so that it can keep up.
const MOVING_SCALE: f32 = 0.6;
/// Frames keep coming for this long after the pointer stops, since tooltips open after a delay.
const TOOLTIP_TIME: Duration = Duration::from_millis(1200);

/// Whether the window has asked for another frame, because the picture is behind the editor.
#[derive(Resource, Default)]
pub(super) struct WantsFrame(pub bool);

/// Opens the window on a scene, or on the first sample with a welcome.
pub(crate) fn run(path: Option<PathBuf>) -> error::Result<()> {
    let opened = match path.as_deref() {
        Some(path) if display::exists() => Some(backup::open_or_offer(path)?),
        Some(path) => Some(Ok(file::open(path)?)),
        None => None,
    };
    let (scene, path, damaged) = match opened {
        Some(Ok(scene)) => (scene, path, None),
        other => (file::from_text(SAMPLES[0].1)?, None, other.and_then(|opened| opened.err())),
    };
    let shows_welcome = path.is_none() && damaged.is_none();
    let mut app = window_on(scene, path, Preferences::load())?;
    if let Some(folder) = preferences::folder() {
        app.insert_resource(PreferencesFile::in_folder(&folder)).add_systems(Last, preferences::store);
    }
    let autosave = with_editor(app.world_mut(), |editor| {
        editor.panels.shows_welcome = shows_welcome;
        editor.files.damaged = damaged;
        gpu_solver::restore(editor);
        editor.own_fabrics.open(fabric_file::library_folder(), &mut editor.notices);
        if let Some(folder) = preferences::folder() {
            editor.recovery.start(&folder.join("recovery"), &editor.tasks, &mut editor.notices);
        }
        editor.recovery.autosave.clone()
    })?;
    // A task's panic becomes a notice. One on this thread ends the program, so the work is written out first.
    let outcome = error::catch_panic("the editor", || Ok(app.run()));
    if let (Err(_), Some(autosave)) = (&outcome, autosave) {
        autosave.rescue();
    }
    ensure!(outcome?.is_success(), "the editor had to close");
    Ok(())
}

/// For code that is not a system.
pub(super) fn with_editor<T>(world: &mut World, act: impl FnOnce(&mut Editor) -> T) -> error::Result<T> {
    SystemState::<Editor>::new(world).get_mut(world).map(|mut editor| act(&mut editor)).map_err(Error::new)
}

pub(super) fn window_on(scene: Scene, path: Option<PathBuf>, preferences: Preferences) -> error::Result<App> {
    display::choose()?;
    render::adapter::check()?;
    let resize_constraints = WindowResizeConstraints { min_width: 900.0, min_height: 560.0, ..default() };
    let window = Window {
        title: "Toile".to_owned(),
        name: Some("toile".to_owned()),
        resolution: (preferences.window[0].clamp(900, 8192), preferences.window[1].clamp(560, 8192)).into(),
        resize_constraints,
        ..default()
    };
    let engine = render::engine()
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    // Bevy panics if it cannot connect to the display.
    error::catch_panic("opening the window", || Ok(_ = app.add_plugins(engine)))
        .map_err(|_| Error::new("the display cannot be opened; `toile render` takes pictures without one"))?;
    app.add_plugins((EguiPlugin::default(), super::input::plugin, super::inspector::plugin));

    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    app.insert_resource(Tasks::new(move || _ = proxy.send_event(WinitUserEvent::WakeUp)))
        .insert_resource(preferences)
        .add_plugins((CorePlugin, StudioPlugin, Techniques, EditorPlugin))
        .insert_resource(WinitSettings::desktop_app())
        .insert_resource(RenderErrorHandler(rescue))
        .init_resource::<WantsFrame>()
        .add_systems(Startup, set_up)
        .add_systems(Derive, (set_view, keep_window, remember_view).chain().after(plugin::publish).in_set(Step::Edit))
        .add_systems(Derive, outline.after(super::shown::read_back).in_set(Step::Present))
        .add_systems(EguiPrimaryContextPass, show)
        .add_systems(Last, keep_awake);

    #[cfg(target_os = "macos")]
    app.add_plugins(super::mac_menu::plugin);

    with_editor(app.world_mut(), |editor| {
        let absolute = path.as_ref().and_then(|path| std::path::absolute(path).ok());
        files::open_scene(editor, scene, path);
        if let Some((_, camera)) = editor.preferences.camera.take().filter(|own| Some(&own.0) == absolute.as_ref()) {
            editor.panels.viewport.restore_camera(camera);
        }
    })?;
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
    lines.line.width = 1.6;
    lines.depth_bias = -0.0006;
}

fn wanted_view(editor: &Editor, adapter: &RenderAdapterInfo) -> View {
    let viewport = &editor.panels.viewport;
    let is_moving = viewport.is_moving || editor.simulation.is_running() || editor.tools.is_dragging();
    let scale = if is_moving && adapter.device_type == wgpu::DeviceType::Cpu { MOVING_SCALE } else { 1.0 };
    let [red, green, blue, _] = theme::palette(editor.preferences.dark).backdrop.to_array();
    View {
        orbit: viewport.orbit,
        backdrop: [red, green, blue],
        size: (viewport.pixels.as_vec2() * scale).as_uvec2(),
        tile: None,
    }
}

fn set_view(editor: Editor, adapter: Res<RenderAdapterInfo>, mut view: ResMut<View>, mut pacing: ResMut<Pacing>) {
    view.set_if_neq(wanted_view(&editor, &adapter));
    *pacing = if editor.simulation.is_running() { Pacing::Simulating } else { Pacing::Interactive };
}

fn remember_view(mut editor: Editor, window: Single<&Window>) {
    editor.preferences.window = [window.width(), window.height()].map(|points| points as u32);
    let scene = editor.files.path.as_ref().and_then(|_| editor.preferences.recent.first().cloned());
    if let Some(scene) = scene {
        editor.preferences.camera = editor.panels.viewport.chosen_camera().map(|camera| (scene, camera));
    }
}

/// The line around the selected cloth, as segments, and what it is around.
#[derive(Default)]
struct Outline {
    subject: Subject,
    segments: Vec<[Vec3; 2]>,
}

fn outline(
    (editor, redraw): (Editor, Res<Redraw>),
    garments: Query<(&GarmentKey, Ref<DisplayedDrape>)>,
    mut outline: Local<Outline>,
    mut gizmos: Gizmos,
) {
    // Moving cloth and paint are better seen without it.
    let is_hidden = editor.simulation.is_running() || editor.tools.is_current::<PaintTool>();
    let subject = if is_hidden { Subject::Scene } else { editor.selection.subject };
    let garment = garments.iter().find(|(key, _)| Some(key.0) == subject.garment());
    let subject = if garment.is_some() { subject } else { Subject::Scene };
    if outline.subject != subject || garment.as_ref().is_some_and(|(_, drape)| drape.is_changed()) {
        *outline = Outline { subject, segments: Vec::new() };
        redraw.request_for_new_assets();
        if let Some((key, drape)) = garment {
            for span in drape.mesh.panels.iter().filter(|span| subject.includes(key.0, span.id)) {
                let edges = Edges::of(&drape.mesh.triangles[span.triangles.clone()]);
                let ends = edges.border().map(|side| pick(&drape.positions, pick(&drape.mesh.vertex_of, side.ends)));
                outline.segments.extend(ends);
            }
        }
    }
    let [red, green, blue, _] = theme::palette(true).accent.to_array();
    outline.segments.iter().for_each(|&[from, to]| gizmos.line(from, to, Color::srgb_u8(red, green, blue)));
}

fn keep_window(
    mut editor: Editor,
    mut window: Single<&mut Window>,
    mut closes: MessageReader<WindowCloseRequested>,
    mut exit: MessageWriter<AppExit>,
) {
    if closes.read().count() > 0 {
        files::leave_for(&mut editor, Destination::Quit);
    }
    let state = match (editor.simulation.is_running(), files::has_unsaved_work(&editor)) {
        (true, _) => " (simulating)",
        (_, true) => " (edited)",
        _ => "",
    };
    let title = format!("{}{state} - Toile", editor.files.name());
    if window.title != title {
        window.title = title;
    }
    if files::may_close(&editor) {
        if let Some(autosave) = editor.recovery.autosave.take() {
            autosave.release();
        }
        exit.write(AppExit::Success);
    }
}

fn show(mut contexts: EguiContexts, mut editor: Editor, target: Res<TargetImage>) -> Result {
    editor.panels.viewport.texture = Some(contexts.add_image(EguiTextureHandle::Weak(target.image.id())));
    let context = contexts.ctx_mut()?;
    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    plugin::show(&mut editor, &mut egui::Ui::new(context.clone(), egui::Id::new("window"), whole));
    Ok(())
}

/// Asks for another frame while the picture lags the editor. Otherwise the window sleeps.
pub(super) fn keep_awake(
    (editor, published, view): (Editor, Published, Res<View>),
    (redraw, target, adapter): (Res<Redraw>, Res<TargetImage>, Res<RenderAdapterInfo>),
    mut contexts: EguiContexts,
    (mut settings, mut wants_frame): (ResMut<WinitSettings>, ResMut<WantsFrame>),
    mut textures: MessageReader<AssetEvent<Image>>,
    mut requests: MessageWriter<RequestRedraw>,
) -> Result {
    let (had_input, idle_for) =
        contexts.ctx_mut()?.input(|input| (!input.events.is_empty(), input.pointer.time_since_last_movement()));
    // Letters that egui has just added to its font texture are drawn a frame late.
    let has_new_letters = textures.read().count() > 0;
    wants_frame.0 = had_input
        || has_new_letters
        || redraw.is_requested()
        || target.is_compiling()
        || published.is_behind(&editor)
        || *view != wanted_view(&editor, &adapter);
    if wants_frame.0 {
        requests.write(RequestRedraw);
    }
    let wait = if idle_for < TOOLTIP_TIME.as_secs_f32() { TOOLTIP_TIME / 6 } else { Duration::from_secs(60) };
    settings.focused_mode = UpdateMode::reactive_low_power(wait);
    settings.unfocused_mode = UpdateMode::reactive_low_power(wait);
    Ok(())
}

/// The window cannot go on without its adapter, but the work is kept.
fn rescue(error: &RenderError, world: &mut World, _: &mut World) -> RenderErrorPolicy {
    eprintln!("error: the graphics adapter failed: {}", error.description);
    let autosave = with_editor(world, |editor| {
        recovery::update_autosave(editor);
        editor.recovery.autosave.clone()
    });
    if let Ok(Some(autosave)) = autosave {
        autosave.rescue();
    }
    world.write_message(AppExit::error());
    RenderErrorPolicy::StopRendering
}
