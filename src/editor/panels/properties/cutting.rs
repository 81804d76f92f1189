//! The settings of the cutting tool and of the tape.

use crate::editor::tools::cut::{CutTool, Mode};
use crate::editor::tools::sketch::Mark;
use crate::editor::widgets::{heading, length, number, row, tick};
use crate::editor::{Editor, patterns};
use crate::scene::{Edit, Range};
use crate::scene::{OwnMeasure, Production};
use bevy_egui::egui::Ui;

pub(super) fn both_sides(editor: &mut Editor, ui: &mut Ui) {
    let about = "Makes each change on the other side of the body too, where the garment is symmetric";
    ui.checkbox(&mut editor.tools.mirrors, "Both sides").on_hover_text(about);
}

pub(in crate::editor) fn show(editor: &mut Editor, ui: &mut Ui) {
    heading(ui, "Cut and slash");
    ui.horizontal_wrapped(|ui| {
        for (mode, name, _) in Mode::ALL {
            if ui.selectable_value(&mut editor.tools.get_mut::<CutTool>().mode, mode, name).changed() {
                editor.tools.cancel();
            }
        }
    });
    let (unit, tool) = (editor.preferences.unit, editor.tools.get_mut::<CutTool>());
    let amount = &mut tool.amounts[tool.mode as usize];
    match tool.mode {
        Mode::Cut => {
            tick(ui, "Sew the cut", &mut tool.sews);
            tick(ui, "Curve it", &mut tool.is_smooth);
        }
        Mode::Spread | Mode::Lengthen => _ = length(ui, "By", amount, [-0.5, 1.0], unit),
        Mode::Gather => _ = length(ui, "By", amount, [0.005, 1.0], unit),
        Mode::Pleat => _ = length(ui, "Depth", amount, [0.005, 0.2], unit),
        Mode::MoveDart => _ = number(ui, "Share", &mut tool.percent, Range::new("the share", 5.0, 100.0, "%")),
        Mode::CloseDart | Mode::Trace => {}
    }
    both_sides(editor, ui);
    let Some((garment, panel)) = editor.selection.panel(editor.history.scene()) else { return };
    let (id, own, fabric) = (garment.id, panel.id, garment.fabric_of(panel.id).clone());
    heading(ui, &panel.name);
    ui.horizontal_wrapped(|ui| {
        if ui.button("Cut it from another fabric").clicked() && editor.edit(Edit::SetPanelFabric(id, own, Some(fabric)))
        {
            editor.panels.show_fabrics();
        }
        if ui.button("Remove it").clicked() {
            editor.selection.select_part(Default::default());
            patterns::delete_part(editor, id, own);
        }
    });
}

pub(in crate::editor) fn tape(editor: &mut Editor, ui: &mut Ui) {
    let (metres, unit) = (editor.tools.sketch.continued().length(editor.scene()), editor.preferences.unit);
    heading(ui, "Tape");
    row(ui, "Length", |ui| ui.strong(format!("{} {}", unit.number(metres), unit.symbol())));
    let on_cloth = |mark: &Mark| if let &Mark::OnCloth(id, at) = mark { Some((id, at)) } else { None };
    let (ids, points): (Vec<_>, Vec<_>) = editor.tools.sketch.marks.iter().filter_map(on_cloth).unzip();
    let Some(garment) = ids.get(1).and_then(|&id| editor.scene().garment(id)).cloned() else { return };
    let is_new = garment.production.measures.iter().all(|own| own.points != points);
    if ui.add_enabled(is_new, bevy_egui::egui::Button::new("Keep as a point of measure")).clicked() {
        let mut production = Production::clone(&garment.production);
        let name = format!("Measurement {}", production.measures.len() + 1);
        production.measures.push(OwnMeasure { name, points, tolerance: 0.006 });
        if editor.edit(Edit::SetProduction(garment.id, production)) {
            editor.selection.subject = crate::render::view::Subject::Garment(garment.id);
            editor.panels.production.page = Some(crate::editor::panels::production::Page::Measurements);
        }
    }
}
