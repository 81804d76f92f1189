//! The panels and tools, driven with no window.

mod bodies;
mod computer;
mod construction;
mod decoration;
mod importing;
mod layers;
mod paint;
mod panics;
mod production;
mod trims;
mod verdicts;

use super::commands::Command;
use super::files::{self, Destination, SAMPLES};
use super::notices::Notice;
use super::panels::Panels;
use super::plugin::{self, EditorPlugin};
use super::tools::pin::PinTool;
use super::window::with_editor;
use super::{EditHistory, Editor};
use crate::app::{CorePlugin, Derive};
use crate::render::view::Subject;
use crate::scene::{Fabric, PanelPoint, Scene, Weave, file};
use crate::techniques::Techniques;
use bevy::app::App;
use bevy::ecs::system::SystemState;
use bevy_egui::egui::{self, Key, Modifiers, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::Vec3;
use std::time::{Duration, Instant};

/// The editor with every technique, but with no window and no renderer.
struct Window(Harness<'static, App>, SystemState<Editor<'static>>);

impl Window {
    /// Opens the sample dress.
    fn new() -> Self {
        Self::on(SAMPLES[0].1)
    }

    fn on(scene: &str) -> Self {
        let mut app = App::new();
        app.add_plugins((CorePlugin, Techniques, EditorPlugin));
        let scene = file::from_text(scene).unwrap();
        with_editor(app.world_mut(), |editor| files::open_scene(editor, scene, None)).unwrap();
        let editor = SystemState::new(app.world_mut());
        let frame = |ui: &mut egui::Ui, app: &mut App| {
            app.world_mut().run_schedule(Derive);
            with_editor(app.world_mut(), |editor| plugin::show(editor, ui)).unwrap();
        };
        let harness = Harness::builder().with_size([1280.0, 900.0]).with_step_dt(0.02).build_ui_state(frame, app);
        let mut window = Self(harness, editor);
        window.until(|_| true);
        window
    }

    fn editor(&mut self) -> Editor<'_> {
        self.1.get_mut(self.0.state_mut().world_mut()).unwrap()
    }

    fn resource<R: bevy::prelude::Resource>(&self) -> &R {
        self.0.state().world().resource()
    }

    fn scene(&self) -> Scene {
        self.resource::<EditHistory>().scene().clone()
    }

    /// Where a point in the world is drawn in the window.
    fn on_screen(&self, point: Vec3) -> Pos2 {
        let rect = self.0.get_by_label("3D view").rect();
        let place = self.resource::<Panels>().viewport.orbit.project(point).unwrap();
        rect.center() + egui::vec2(place.x, -place.y) * rect.height()
    }

    /// Runs frames until the condition holds.
    fn until(&mut self, is_done: impl Fn(&Editor) -> bool) {
        let start = Instant::now();
        loop {
            self.0.run_steps(2);
            if is_done(&self.editor()) {
                return self.0.run_steps(1);
            }
            assert!(start.elapsed() < Duration::from_secs(300), "the condition never came to hold");
            // The pause leaves the cores to the background tasks.
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    fn settle(&mut self) {
        self.until(|editor| editor.jobs.newest().is_none() && !editor.simulation.is_running());
    }

    fn click(&mut self, label: &str) {
        self.0.get_all_by_label(label).next().unwrap().click();
        self.0.run_steps(2);
    }

    /// Scrolls to a widget and clicks it.
    fn reach_for(&mut self, label: &str) {
        self.0.get_all_by_label(label).next().unwrap().scroll_to_me();
        self.0.run_steps(40);
        self.click(label);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.0.run_steps(2);
    }

    fn type_into(&mut self, field: &str, text: &str) {
        self.0.get_by_role_and_label(egui::accesskit::Role::SpinButton, field).focus();
        self.0.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        self.0.event(egui::Event::Text(text.to_owned()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.0.hover_at(pos);
        self.0.event(egui::Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.0.step();
    }

    /// Leaves the button down.
    fn drag(&mut self, from: Pos2, by: egui::Vec2) {
        self.button(from, true);
        for step in 1..=5 {
            self.0.hover_at(from + by * step as f32 / 5.0);
            self.0.step();
        }
    }

    /// The middle of the 3D view, where the skirt is.
    fn on_skirt(&self) -> Pos2 {
        self.0.get_by_label("3D view").rect().center()
    }
}

#[test]
fn a_library_garment_is_sewn_and_each_step_undoes_and_redoes() {
    let mut window = Window::new();
    let start = window.scene();
    window.click("T-shirt");
    window.settle();
    let added = window.scene();
    assert!(added.garments[1].drape.is_none() && window.editor().shown.garments[1].drape.is_some());
    window.press(Modifiers::NONE, Key::Space);
    window.settle();
    let sewn = window.scene();
    assert!(sewn.garments[1].drape.as_ref().unwrap().settled);
    for (key, expected) in [(Key::Z, &added), (Key::Z, &start), (Key::Y, &added), (Key::Y, &sewn)] {
        window.press(Modifiers::COMMAND, key);
        assert!(window.scene() == *expected);
    }
}

#[test]
fn a_new_fabric_drapes_at_once_and_undoes_in_one_step() {
    let mut window = Window::new();
    let start = window.scene();
    window.click("Fabrics");
    window.click("Denim");
    window.settle();
    assert_eq!(window.scene().garments[0].fabric.name, "denim");
    let mut from_scratch = window.scene();
    from_scratch.garments[0].drape = None;
    crate::cloth::drape(&mut from_scratch, |_| Ok(())).unwrap();
    assert!(window.scene() == from_scratch);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene() == start);
}

#[test]
fn a_pin_goes_in_moves_in_one_step_and_comes_out() {
    let mut window = Window::new();
    let place = window.on_skirt();
    let pins = |window: &Window| window.scene().garments[0].pins.clone();
    window.0.key_down(Key::W);
    [true, false].into_iter().for_each(|pressed| window.button(place, pressed));
    window.0.key_up(Key::W);
    window.settle();
    let pinned = pins(&window);
    assert_eq!(window.scene().garments[0].pattern.panel(pinned[0].at.panel).unwrap().name, "front skirt");

    window.drag(place, egui::vec2(0.0, -40.0));
    window.button(place + egui::vec2(0.0, -40.0), false);
    assert!(pins(&window)[0].position.y > pinned[0].position.y + 0.05);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(pins(&window), pinned);

    window.editor().run(Command::Use(super::tools::ToolId::of::<PinTool>()));
    [true, false].into_iter().for_each(|pressed| window.button(place, pressed));
    assert_eq!(pins(&window), []);
}

#[test]
fn dragging_pulls_the_cloth_and_escape_takes_it_back() {
    let mut window = Window::new();
    let start = window.scene();
    window.drag(window.on_skirt(), egui::vec2(60.0, 0.0));
    let pull = window.editor().simulation.pull.unwrap();
    let gap =
        |scene: &Scene| scene.garments[0].drape.as_ref().unwrap().positions[pull.vertex as usize].distance(pull.target);
    window.until(|editor| gap(&editor.shown) < gap(&start) / 2.0);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.editor().shown.scene == start && !files::has_unsaved_work(&window.editor()));
}

#[test]
fn a_typed_measurement_makes_a_new_mannequin_and_redrafts_the_blocks() {
    let mut window = Window::new();
    let area = window.scene().garments[0].pattern.area();
    window.click("Woman M");
    window.type_into("Bust", "-5");
    assert_eq!(window.editor().notices.current, Some(Notice::Failure("Bust can be from 71 to 150 cm.".to_owned())));
    assert!(window.editor().jobs.newest().is_none());
    window.type_into("Bust", "40\"");
    window.settle();
    assert!((window.scene().body.unwrap().measurements.unwrap().bust - 1.016).abs() < 1e-4);
    assert!(window.scene().garments[0].pattern.area() > area);
}

#[test]
fn a_bad_file_is_named_and_changes_nothing() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let start = window.scene();
    for name in ["cut.json", "cut.obj", "cut.toile", "cut.docx"] {
        std::fs::write(folder.path().join(name), "{\"pattern\": {").unwrap();
        files::import(&mut window.editor(), folder.path().join(name));
        window.settle();
        assert!(matches!(&window.editor().notices.current, Some(Notice::Failure(text)) if text.contains(name)));
        assert!(window.scene() == start);
    }
}

#[test]
fn unsaved_work_is_asked_about_and_a_failed_save_keeps_the_window_open() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    window.editor().selection.subject = Subject::Garment(window.scene().garments[0].id);
    window.press(Modifiers::NONE, Key::Delete);
    for (path, saves) in [(folder.path().join("missing/a.toile"), false), (folder.path().join("a.toile"), true)] {
        window.editor().files.path = Some(path.clone());
        files::leave_for(&mut window.editor(), Destination::Quit);
        window.0.run_steps(3);
        assert!(!files::may_close(&window.editor()));
        window.click("Save");
        window.settle();
        assert_eq!(files::may_close(&window.editor()), saves);
        assert_eq!(file::open(&path).is_ok_and(|saved| saved.garments.is_empty()), saves);
    }
}

#[test]
fn a_click_in_the_weave_grid_swaps_one_crossing_and_leaves_the_drape() {
    let mut window = Window::new();
    let start = window.scene();
    window.editor().selection.subject = Subject::Garment(start.garments[0].id);
    window.0.run_steps(2);
    window.reach_for("WEAVE");
    window.0.run_steps(20);
    window.0.get_by_label("Weave grid").scroll_to_me();
    window.0.run_steps(40);
    let corner = window.0.get_by_label("Weave grid").rect().left_bottom() + egui::vec2(4.0, -4.0);
    [true, false].into_iter().for_each(|pressed| window.button(corner, pressed));
    let woven = window.scene().garments[0].clone();
    assert_eq!(woven.fabric.look.weave, Weave::from_fn(2, 2, |end, pick| (end, pick) != (1, 1)));
    assert!(woven.drape == start.garments[0].drape && !window.editor().simulation.is_running());
}

#[test]
fn a_print_is_imported_dragged_across_a_seam_and_undone() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("logo.png");
    image::RgbImage::new(900, 900).save(&path).unwrap();
    files::import(&mut window.editor(), path);
    window.settle();
    let placed = window.scene();
    let on_screen =
        |window: &Window, at| window.on_screen(super::picking::at_flat(&placed.garments[0], at).unwrap().position);
    let bodice = &placed.garments[0].pattern.panels[0];
    let (from, to) = (
        on_screen(&window, placed.garments[0].prints[0].at),
        on_screen(&window, PanelPoint { panel: bodice.id, flat: bodice.centre() }),
    );
    window.drag(from, to - from);
    window.button(to, false);
    let moved = window.scene().garments[0].prints[0].at;
    assert!(moved.panel == bodice.id && moved.flat.distance(bodice.centre()) < 0.05, "{moved:?}");
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene() == placed);
}

#[test]
fn a_fabric_saved_under_a_new_name_is_in_the_library_next_time() {
    let open_fabrics = |window: &mut Window, folder: &tempfile::TempDir| {
        let mut editor = window.editor();
        editor.own_fabrics.open(Some(folder.path().join("fabrics")), &mut editor.notices);
    };
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    open_fabrics(&mut window, &folder);
    window.editor().selection.subject = Subject::Garment(window.scene().garments[0].id);
    window.0.run_steps(2);
    window.reach_for("Save to my library");
    let fabric = Fabric { name: "Shirting 2/100".to_owned(), ..window.scene().garments[0].fabric.clone() };
    let mut editor = window.editor();
    editor.own_fabrics.save(&fabric, &mut editor.notices);
    assert_eq!(editor.own_fabrics.all[0].name, "my poplin");
    editor.own_fabrics.forget("my poplin", &mut editor.notices);
    let mut next = Window::new();
    open_fabrics(&mut next, &folder);
    assert_eq!(next.editor().own_fabrics.all.len(), 1);
    next.click("Fabrics");
    next.click("Shirting 2/100");
    assert_eq!(next.scene().garments[0].fabric, fabric);
}

#[test]
fn the_search_finds_a_fabric_and_the_welcome_opens_a_sample() {
    let mut window = Window::new();
    window.press(Modifiers::COMMAND, Key::K);
    window.0.event(egui::Event::Text("DENI".to_owned()));
    window.press(Modifiers::NONE, Key::Enter);
    assert_eq!(window.scene().garments[0].fabric.name, "denim");
    window.editor().run(Command::Welcome);
    window.0.run_steps(3);
    window.click("Knit top");
    window.click("Don't save");
    window.settle();
    assert!(window.scene() == file::from_text(SAMPLES[3].1).unwrap() && !window.editor().panels.shows_welcome);
}

#[test]
fn a_file_that_another_program_changed_can_be_reloaded() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let (path, theirs) = (folder.path().join("shared.toile"), Scene::new(None));
    let mut editor = window.editor();
    editor.recovery.start(&folder.path().join("recovery"), &editor.tasks, &mut editor.notices);
    files::save_as(&mut window.editor(), path.clone(), None);
    window.settle();
    file::save(&theirs, &path).unwrap();
    window.until(|editor| editor.recovery.is_asking());
    window.0.run_steps(2);
    window.click("Reload");
    window.settle();
    assert!(window.scene() == theirs);
}
