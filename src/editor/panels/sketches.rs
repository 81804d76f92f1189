//! Draws the line of the cutting tool or of the tape, in both views, and a seam that is being walked.

use super::handles::label;
use super::pattern_view::Mapping;
use super::viewport::Projection;
use crate::editor::tools::sew::SewTool;
use crate::editor::tools::sketch::Mark;
use crate::editor::{Editor, seams, theme};
use crate::scene::{GarmentId, PanelPoint};
use bevy_egui::egui::{self, Painter, Pos2, Ui};
use glam::Affine2;

fn draw(editor: &Editor, ui: &Ui, painter: &Painter, line: Vec<Pos2>, marks: Vec<Pos2>) {
    let (colours, unit) = (theme::of(ui), editor.preferences.unit);
    let metres = editor.tools.sketch.continued().length(editor.scene());
    if let Some(&end) = line.last().filter(|_| metres > 0.0) {
        label(ui, painter, end, format!("{} {}", unit.number(metres), unit.symbol()));
    }
    painter.line(line.clone(), (3.5, colours.table));
    painter.line(line, (1.5, colours.accent));
    marks.into_iter().for_each(|at| _ = painter.circle(at, 3.0, colours.accent, (1.0, colours.table)));
}

pub(super) fn on_table(editor: &Editor, ui: &Ui, painter: &Painter, mapping: Mapping) {
    let sketch = editor.tools.sketch.continued();
    let [line, marks] = [sketch.line(), sketch.flat()].map(|own| own.into_iter().map(|at| mapping.place(at)).collect());
    draw(editor, ui, painter, line, marks);
    walked(editor, ui, painter, mapping);
}

pub(super) fn on_cloth(editor: &Editor, ui: &Ui, painter: &Painter, projection: Projection) {
    let sketch = editor.tools.sketch.continued();
    let Some((id, runs)) = sketch.runs(editor.scene()) else { return };
    let seen = |id: GarmentId, at: PanelPoint| {
        let drape = editor.shown.garment(id)?.drape.as_ref()?;
        drape.mesh.locate(at).and_then(|(vertices, weights)| projection.on_screen(drape.blend(vertices, weights)))
    };
    let places = runs.iter().flat_map(|run| {
        (0..=24_u8).map(move |step| PanelPoint { panel: run.panel, flat: run.line.at(f32::from(step) / 24.0) })
    });
    let marks =
        sketch.marks.iter().filter_map(|&mark| if let Mark::OnCloth(id, at) = mark { seen(id, at) } else { None });
    draw(editor, ui, painter, places.filter_map(|at| seen(id, at)).collect(), marks.collect());
}

/// Draws the second panel of the selected seam against the first, touching where both are equally far along it.
fn walked(editor: &Editor, ui: &Ui, painter: &Painter, mapping: Mapping) -> Option<()> {
    let (metres, (id, join)) =
        (editor.tools.walked.filter(|_| editor.tools.is_active::<SewTool>())?, seams::selected_join(editor)?);
    let [own, other] = join.sides.map(|side| editor.panels.pattern.table.piece(id, side.panel));
    let (own, other, way) = (own?, other?, if join.turned { 1.0 } else { -1.0 });
    let along = metres.clamp(0.004, (join.sides[0].length.min(join.sides[1].length) - 0.004).max(0.004));
    let first = [-0.003, 0.003].map(|step| own.rim.at(join.sides[0].from + along + step));
    let second = [-0.003, 0.003].map(|step| {
        other.rim.at(join.sides[1].from + if join.turned { 0.0 } else { join.sides[1].length } + way * (along + step))
    });
    let laid = Affine2::from_angle_translation((second[1] - second[0]).angle_to(first[1] - first[0]), first[0])
        * Affine2::from_translation(-second[0]);
    let (place, accent) = (|at| mapping.on_screen(own, laid.transform_point2(at)), theme::of(ui).accent);
    painter.add(egui::Shape::closed_line(other.outline.iter().map(|&at| place(at)).collect(), (1.5, accent)));
    let panel = editor.scene().garment(id)?.pattern.panel(other.panel)?;
    for (at, inwards) in panel.markings.notches.iter().filter_map(|&notch| panel.notch_at(notch)) {
        painter.line_segment([place(at), place(at + inwards * 8.0 / mapping.scale)], (1.5, accent));
    }
    painter.circle_filled(mapping.on_screen(own, first[0]), 3.5, accent);
    Some(())
}
