use super::Window;
use crate::editor::files::SAMPLES;
use crate::editor::picking::at_flat;
use crate::editor::tools::select::SelectTool;
use crate::render::view::{Side, Subject};
use crate::scene::{Arrangement, Garment, PanelPoint, Region, Route, Scatter, Trim, file};
use bevy_egui::egui::{self, Key, Modifiers, Pos2};
use egui_kittest::kittest::Queryable;
use glam::Vec2;

pub(super) const BODICE: usize = 0;
pub(super) const SKIRT: usize = 2;

fn sample() -> Garment {
    file::from_text(SAMPLES[0].1).unwrap().garments.remove(0)
}

impl Window {
    /// Close to the front of the dress, with the trim tool holding this.
    pub(super) fn with_trim(name: &str) -> Self {
        let mut window = Self::new();
        let dress = Subject::Garment(window.scene().garments[0].id);
        window.editor().panels.look_from(Side::Front);
        window.editor().panels.frame(dress);
        window.press(Modifiers::NONE, Key::T);
        window.0.get_by_label(name).scroll_to_me();
        window.0.run_steps(30);
        window.click(name);
        window
    }

    /// In metres from a panel's middle.
    pub(super) fn place(&self, panel: usize, x: f32, y: f32) -> PanelPoint {
        let scene = self.scene();
        let panel = &scene.garments[0].pattern.panels[panel];
        PanelPoint { panel: panel.id, flat: panel.centre() + Vec2::new(x, y) }
    }

    pub(super) fn seen(&self, at: PanelPoint) -> Pos2 {
        self.on_screen(at_flat(&self.scene().garments[0], at).unwrap().position)
    }

    pub(super) fn click_on(&mut self, panel: usize, x: f32, y: f32) {
        let at = self.seen(self.place(panel, x, y));
        [true, false].into_iter().for_each(|pressed| self.button(at, pressed));
        self.settle();
    }

    pub(super) fn stroke(&mut self, from: Pos2, to: Pos2) {
        self.drag(from, to - from);
        self.button(to, false);
        self.settle();
    }

    pub(super) fn trim(&self) -> Trim {
        Trim::clone(self.scene().garments[0].trims.last().unwrap())
    }

    /// The trims that the test has added to those of the sample.
    fn added(&self) -> usize {
        self.scene().garments[0].trims.len() - sample().trims.len()
    }

    /// The pieces of the added trims. They lie between the sample's own trims and its buttonholes and topstitching.
    pub(super) fn pieces(&self) -> usize {
        let dress = sample();
        let stitched = crate::pattern::details::stitching::all_trims(&dress).len() - dress.trims.len();
        let laid = &self.resource::<crate::editor::shown::Shown>().trims[&dress.id].trims;
        laid[dress.trims.len()..laid.len() - stitched].iter().map(|laid| laid.count()).sum()
    }

    pub(super) fn undo(&mut self) {
        self.press(Modifiers::COMMAND, Key::Z);
        self.settle();
    }
}

#[test]
fn a_row_of_six_buttons_is_previewed_sewn_on_mirrored_and_undone() {
    let mut window = Window::with_trim("Button");
    let start = window.scene();
    window.click("A row");
    window.click_on(BODICE, 0.05, 0.05);
    window.0.hover_at(window.seen(window.place(BODICE, 0.05, -0.1)));
    window.settle();
    assert!(window.pieces() == 6 && window.scene() == start);
    window.click_on(BODICE, 0.05, -0.1);
    assert!(window.pieces() == 6 && window.editor().tools.is_current::<SelectTool>());
    window.press(Modifiers::NONE, Key::M);
    assert!(window.trim().arrangement.points()[1].flat.distance(window.place(BODICE, -0.05, -0.1).flat) < 0.002);
    (0..2).for_each(|_| window.undo());
    assert!(window.scene() == start && window.pieces() == 0);
}

#[test]
fn a_patch_is_dragged_across_a_seam_and_sized_by_its_corner_in_one_step_each() {
    let mut window = Window::with_trim("Patch");
    window.click_on(BODICE, 0.0, -0.05);
    let placed = window.scene();
    let (middle, corner) =
        (window.seen(window.place(BODICE, 0.0, -0.05)), window.seen(window.place(BODICE, 0.035, -0.015)));
    let handle = corner + egui::vec2(3.0, -3.0);
    window.stroke(handle, middle + 2.0 * (handle - middle));
    assert!((window.trim().size - 0.14).abs() < 0.02, "{}", window.trim().size);
    window.undo();
    window.stroke(middle, window.on_skirt());
    assert_eq!(window.trim().arrangement.points()[0].panel, window.place(SKIRT, 0.0, 0.0).panel);
    window.undo();
    assert!(window.scene() == placed);
}

#[test]
fn a_patch_takes_the_outline_that_is_drawn_and_escape_drops_a_line() {
    let mut window = Window::with_trim("Patch");
    window.click("Draw its outline");
    window.click_on(BODICE, 0.08, 0.0);
    window.press(Modifiers::NONE, Key::Escape);
    [(-0.04, -0.1), (0.04, -0.1), (0.0, -0.02), (-0.04, -0.1)]
        .into_iter()
        .for_each(|(x, y)| window.click_on(BODICE, x, y));
    assert!(window.trim().outline[0].len() == 3 && (window.trim().size - 0.08).abs() < 0.002);
}

#[test]
fn piping_follows_the_whole_waist_seam() {
    let mut window = Window::with_trim("Piping");
    let (min, max) = crate::geometry::polygon::bounds(&window.scene().garments[0].pattern.panels[BODICE].outline());
    window.click_on(BODICE, 0.01, 0.015 - (max.y - min.y) / 2.0);
    let Arrangement::Along { route: route @ Route::Edges { .. }, .. } = window.trim().arrangement else { panic!() };
    let length =
        crate::pattern::route::length(&crate::pattern::route::runs(&window.scene().garments[0].pattern, &route));
    let waist = window.scene().body.unwrap().measurements.unwrap().waist;
    assert!((waist..waist + 0.08).contains(&length), "{length} {waist}");
}

#[test]
fn each_stroke_of_the_brush_is_one_step_and_shift_erases() {
    let mut window = Window::with_trim("Sequin");
    let (start, from, to) = (window.scene(), window.seen(window.place(BODICE, 0.0, 0.0)), window.on_skirt());
    window.stroke(from, to);
    let (brushed, pieces) = (window.scene(), window.pieces());
    let Arrangement::Scatter(Scatter { region: Region::Brushed(dabs), .. }) = window.trim().arrangement else {
        panic!()
    };
    assert!(pieces > 200 && dabs[0].0 != dabs[dabs.len() - 1].0);
    window.0.event(egui::Event::ModifiersChanged(Modifiers::SHIFT));
    window.stroke(from, from + egui::vec2(0.0, 30.0));
    assert!(window.pieces() < pieces - 50 && window.added() == 1);
    window.0.event(egui::Event::ModifiersChanged(Modifiers::NONE));
    window.undo();
    assert!(window.scene() == brushed);
    window.undo();
    assert!(window.scene() == start);
}

#[test]
fn a_click_in_the_pattern_view_knits_a_panel_and_other_knitting_takes_its_place() {
    let mut window = Window::with_trim("Rib knit");
    let view = window.0.get_by_label("Pattern view").rect();
    for name in ["Rib knit", "Cable knit"] {
        window.click(name);
        let mut on_cloth = (0..20).map(|step| view.center() + egui::vec2(0.0, 12.0 * step as f32));
        let at = on_cloth
            .find(|&at| (window.0.hover_at(at), window.0.run_steps(2), window.editor().tools.hover.is_some()).2)
            .unwrap();
        [true, false].into_iter().for_each(|pressed| window.button(at, pressed));
        assert!(window.added() == 1 && window.trim().name == name);
    }
}

#[test]
fn a_dropped_svg_is_placed_at_its_true_size_resized_and_restitched_a_step_at_a_time() {
    let (mut window, folder) = (Window::with_trim("Button"), tempfile::tempdir().unwrap());
    let path = folder.path().join("dots.svg");
    let dots = "<svg width='60mm' height='20mm' viewBox='0 0 6 2'><circle cx='1' cy='1' r='1'/><circle cx='5' cy='1' r='1' fill='red'/></svg>";
    std::fs::write(&path, dots).unwrap();
    crate::editor::files::import(&mut window.editor(), path);
    window.settle();
    window.click_on(BODICE, 0.0, 0.0);
    let (placed, stitches) = (window.scene(), window.pieces());
    assert!((window.trim().size - 0.06).abs() < 1e-4);
    window.type_into("Width", "12 cm");
    window.settle();
    let doubled = window.pieces();
    assert!((3 * stitches..5 * stitches).contains(&doubled), "{stitches} {doubled}");
    window.click("Leave out thread 2");
    window.settle();
    assert!(window.pieces().abs_diff(doubled / 2) < doubled / 20);
    window.type_into("Merge to", "1");
    assert_eq!(window.trim().embroidery.unwrap().threads.len(), 1);
    (0..3).for_each(|_| window.undo());
    assert!(window.scene() == placed);
}
