use super::Window;
use super::trims::{BODICE, SKIRT};
use crate::render::view::{Side, Subject};
use crate::scene::{MapKind, file};
use bevy_egui::egui::{Key, Modifiers};
use glam::Vec2;

impl Window {
    fn with_brush() -> Self {
        let mut window = Self::new();
        let dress = Subject::Garment(window.scene().garments[0].id);
        window.editor().panels.look_from(Side::Front);
        window.editor().panels.frame(dress);
        window.press(Modifiers::NONE, Key::B);
        window
    }

    fn paint_at(&self, kind: MapKind, panel: usize, x: f32, y: f32) -> Vec2 {
        let at = self.place(panel, x, y);
        self.scene().garments[0].maps.get(&(kind, at.panel)).map_or(Vec2::ZERO, |map| map.at(at.flat))
    }

    /// From the middle of the bodice to the middle of the skirt, in five jumps.
    fn stroke_over_the_waist(&mut self, x: f32) {
        self.stroke(self.seen(self.place(BODICE, x, 0.0)), self.seen(self.place(SKIRT, x, 0.0)));
    }
}

#[test]
fn a_fast_stroke_crosses_a_seam_with_no_gap_spares_the_back_and_undoes_in_one_step() {
    let mut window = Window::with_brush();
    window.stroke_over_the_waist(0.0);
    let wrinkled = window.scene();
    window.click("Rigidity");
    window.stroke_over_the_waist(0.0);
    let painted = window.scene();
    for (panel, sign) in [(BODICE, -1.0), (SKIRT, 1.0)] {
        let outline = painted.garments[0].pattern.panels[panel].outline();
        let heights = (0..100).map(|step| sign * 0.005 * step as f32);
        for y in heights.take_while(|&y| crate::geometry::polygon::contains(&outline, window.place(panel, 0.0, y).flat))
        {
            assert!(window.paint_at(MapKind::Rigidity, panel, 0.0, y).x > 0.99, "{panel} {y}");
            assert!(window.paint_at(MapKind::Wrinkles, panel, 0.0, y).distance(Vec2::NEG_X) < 0.35, "{panel} {y}");
        }
    }
    assert!(
        painted.garments[0].maps.len() == 4 && file::from_text(&file::to_text(&painted).unwrap()).unwrap() == painted
    );
    window.undo();
    assert!(window.scene() == wrinkled);
}

#[test]
fn the_brush_paints_both_sides_fills_a_panel_and_erases() {
    let mut window = Window::with_brush();
    window.click("Rigidity");
    window.click("Paint both sides");
    window.click_on(SKIRT, 0.1, 0.0);
    assert_eq!([-0.1, 0.0, 0.1].map(|x| window.paint_at(MapKind::Rigidity, SKIRT, x, 0.0).x.round()), [1.0, 0.0, 1.0]);
    window.click("Fill a panel");
    window.click_on(SKIRT, 0.0, 0.0);
    window.click("Erase");
    window.click_on(SKIRT, 0.1, 0.0);
    assert_eq!([-0.1, 0.0, 0.1].map(|x| window.paint_at(MapKind::Rigidity, SKIRT, x, 0.0).x.round()), [0.0, 1.0, 0.0]);
}

#[test]
fn one_click_makes_a_patch_rigid_and_a_switch_makes_the_cloth_stiff() {
    let mut window = Window::with_trim("Patch");
    window.click_on(SKIRT, 0.0, 0.0);
    window.click("Make rigid");
    assert_eq!([0.0, 0.15].map(|x| window.paint_at(MapKind::Rigidity, SKIRT, x, 0.0).x), [1.0, 0.0]);
    let before = window.scene();
    window.press(Modifiers::NONE, Key::B);
    window.click("Rigidity");
    let garment = &before.garments[0];
    window.editor().edit(crate::scene::Edit::SetRigidity(
        garment.id,
        crate::scene::Rigidity { stiffens: true, ..garment.rigidity },
    ));
    window.settle();
    assert!(window.scene().garments[0].drape != garment.drape);
    window.undo();
    assert!(window.scene() == before);
}
