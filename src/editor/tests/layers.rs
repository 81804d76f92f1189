use super::*;

#[test]
fn a_row_that_is_dragged_reorders_the_layers_at_once_and_undoes_in_one_step() {
    let mut window = Window::on(SAMPLES[1].1);
    let start = window.scene();
    let [inner, outer] = [0, 1].map(|layer| {
        let rows = window.0.get_all_by_label(&start.garments[layer].name).map(|row| row.rect().center());
        rows.max_by(|a, b| a.x.total_cmp(&b.x)).unwrap()
    });
    window.drag(outer, inner - outer);
    window.button(inner, false);
    window.until(|editor| editor.shown.resolved.is_some());
    let swapped = window.scene();
    assert!(swapped.is_resolved && swapped.garments[0] == start.garments[1]);
    assert!(window.editor().shown.garments[0].drape != swapped.garments[0].drape);
    window.press(Modifiers::COMMAND, Key::Z);
    window.until(|_| true);
    assert!(window.editor().shown.scene == start);
}
