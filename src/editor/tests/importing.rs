use super::*;
use crate::pattern::assembly::{Fate, Purpose};
use crate::scene::Role;

impl Window {
    fn preview(name: &str) -> Self {
        let (mut window, folder) = (Self::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")));
        files::import(&mut window.editor(), folder.join("tests/fixtures/ordinary").join(name));
        window.sewn();
        window
    }

    /// Waits for the preview to catch up, and returns the role of each piece that is sewn.
    fn sewn(&mut self) -> Vec<Option<Purpose>> {
        self.until(|editor| editor.pattern_import.0.as_ref().is_some_and(|importing| importing.is_current()));
        self.0.run_steps(4);
        let editor = self.editor();
        let importing = editor.pattern_import.0.as_ref().unwrap();
        let role = |index| if let Some(Fate::Sewn(role, _)) = importing.fate(index) { Some(role) } else { None };
        (0..importing.offers.len()).map(role).collect()
    }
}

#[test]
fn a_piece_that_is_dragged_to_another_role_is_sewn_there() {
    let mut window = Window::preview("tee-upright.dxf");
    let start = window.scene();
    assert_eq!(window.sewn(), [Purpose::Front, Purpose::Back, Purpose::Sleeve].map(Some));
    let [from, to] =
        ["Front", "Role: Back"].map(|label| window.0.get_all_by_label(label).last().unwrap().rect().center());
    window.drag(from, to - from);
    window.button(to, false);
    assert_eq!(window.sewn(), [Purpose::Back, Purpose::Front, Purpose::Sleeve].map(Some));
    window.press(Modifiers::NONE, Key::Enter);
    window.settle();
    let pattern = window.scene().garments[1].pattern.clone();
    assert!(pattern.panels.iter().any(|panel| panel.name == "Front" && panel.role == Some(Role::Back)));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene() == start);
}

#[test]
fn a_click_wears_an_alternative() {
    let mut window = Window::preview("leggings-two-lengths.dxf");
    assert_eq!(window.sewn(), [Some(Purpose::Leg), None]);
    window.click("LegShort");
    assert_eq!(window.sewn(), [None, Some(Purpose::Leg)]);
}
