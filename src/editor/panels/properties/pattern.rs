//! The settings of the drawing and editing tools, and of the panel and part that are selected.

use super::construction;
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::tools::draw::{DrawTool, Drawn};
use crate::editor::tools::edit_pattern::{self, EditPatternTool};
use crate::editor::tools::table::{Over, Part};
use crate::editor::widgets::{ANGLE, heading, length, name_field, number, section, small_length, tick};
use crate::editor::{Editor, patterns};
use crate::geometry::curve::Curve;
use crate::pattern::drafting::{self, Rim, outline, panels, side};
use crate::scene::{EdgeRef, Edit, Elastic, Garment, Markings, Panel, PanelPoint, Tracing};
use bevy_egui::egui::Ui;

pub(in crate::editor) fn show(editor: &mut Editor, ui: &mut Ui) {
    if editor.tools.is_current::<DrawTool>() {
        heading(ui, "Draw");
        ui.horizontal_wrapped(|ui| {
            for drawn in Drawn::ALL {
                let tool = editor.tools.get_mut::<DrawTool>();
                if ui.selectable_value(&mut tool.drawn, drawn, format!("{drawn:?}")).changed() {
                    editor.tools.cancel();
                }
            }
        });
    }
    match editor.selection.panel(editor.history.scene()).map(|(garment, panel)| (garment.clone(), panel.clone())) {
        Some((garment, panel)) if garment.modelled().is_none() => {
            construction::warn_of_sliders(editor, ui);
            part(editor, ui, &garment, &panel);
            whole(editor, ui, &garment, &panel);
        }
        _ if editor.tools.is_current::<EditPatternTool>() => drop(ui.weak("Click a panel in the 2D view.")),
        _ => {}
    }
    section(ui, "Picture to trace", editor.scene().tracing.is_some(), |ui| tracing(editor, ui));
}

fn part(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel) {
    let (part, unit) = (editor.selection.part, editor.preferences.unit);
    match part {
        Part::Point(index) if let Some(edge) = panel.edges.get(index) => {
            heading(ui, "Point");
            let mut place = edge.start;
            (0..2).for_each(|axis| _ = length(ui, ["Across", "Up"][axis], &mut place[axis], [-3.0, 3.0], unit));
            if place != edge.start {
                let over = Over { garment: garment.id, at: PanelPoint { panel: panel.id, flat: edge.start }, part };
                patterns::redraft(editor, garment.id, |pattern| edit_pattern::shift(pattern, over, place - edge.start));
            }
        }
        Part::Edge(index, _) | Part::Handle(index, _) if index < panel.edges.len() => {
            edge(editor, ui, garment, panel, index)
        }
        Part::Fold(index, _) => construction::fold(editor, ui, garment, index),
        Part::Line(index) | Part::LinePoint(index, _) => construction::line(editor, ui, garment, panel, index),
        _ => {}
    }
}

fn edge(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel, index: usize) {
    heading(ui, "Edge");
    let edges = side(panel, index, |_| true);
    let mut metres = Rim::of(panel).stretch(panel.id, &edges).length;
    if length(ui, "Length", &mut metres, [0.002, 6.0], editor.preferences.unit).changed() {
        patterns::redraft(editor, garment.id, |pattern| outline::set_length(pattern, panel.id, index, metres));
    }
    let panels = || [panel.id].into_iter().chain(panel.markings.twin);
    let own: Vec<EdgeRef> =
        panels().flat_map(|id| edges.iter().map(move |&edge| EdgeRef(id, panel.edges[edge].id))).collect();
    construction::edge(editor, ui, garment, EdgeRef(panel.id, panel.edges[index].id), &own);
    let before = garment
        .pattern
        .elastics
        .iter()
        .find(|elastic| own.contains(&elastic.edge))
        .map(|elastic| 100.0 * elastic.share);
    let (mut is_elastic, mut percent) = (before.is_some(), before.unwrap_or(80.0));
    tick(ui, "Elastic", &mut is_elastic);
    if is_elastic {
        number(ui, "Slack length", &mut percent, Elastic::LENGTH);
    }
    if is_elastic.then_some(percent) != before {
        patterns::redraft(editor, garment.id, |pattern| {
            pattern.elastics.retain(|elastic| !own.contains(&elastic.edge));
            pattern
                .elastics
                .extend(own.iter().filter(|_| is_elastic).map(|&edge| Elastic { edge, share: percent / 100.0 }));
            Ok(())
        });
    }
    ui.horizontal_wrapped(|ui| {
        if ui.button("Unfold").on_hover_text("Make a whole panel of this half, with this edge as its fold").clicked() {
            patterns::recut(editor, garment.id, |pattern| panels::unfold(pattern, panel.id, &edges));
            editor.selection.part = Part::Inside;
        }
        if ui.button("Straighten").clicked() {
            patterns::redraft(editor, garment.id, |pattern| {
                outline::change(pattern, panel.id, |edges| edges[index].curve = Curve::Line)
            });
        }
        if ui.button("Add a point").clicked() {
            edit_pattern::add_point(editor);
        }
    });
}

fn whole(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel) {
    heading(ui, "Panel");
    let mut own = panel.clone();
    own.name = name_field(ui, ("panel", garment.id, panel.id), &panel.name)
        .filter(|name| !name.trim().is_empty())
        .unwrap_or(own.name);
    number(ui, "Grain angle", &mut own.grain_degrees, ANGLE);
    let mut allowance = panel.markings.allowance();
    if small_length(ui, "Seam allowance", &mut allowance, Markings::ALLOWANCE, editor.preferences.unit).changed() {
        own.markings.allowance = Some(allowance);
        own.markings.cut = Vec::new();
    }
    if own != *panel {
        patterns::redraft(editor, garment.id, |pattern| {
            if let Some(panel) = pattern.panel_mut(panel.id) {
                panel.clone_from(&own);
            }
            drafting::follow(pattern, panel.id);
            Ok(())
        });
    }
    construction::panel(editor, ui, garment, panel);
    ui.horizontal_wrapped(|ui| {
        if panel.markings.twin.is_none() {
            if ui.button("Mirror").on_hover_text("Add its mirror image, which follows its changes (M)").clicked() {
                editor.run(Command::Mirror);
            }
        } else if ui.button("Unlink").on_hover_text("Let it and its mirror image differ").clicked() {
            patterns::redraft(editor, garment.id, |pattern| {
                panels::unlink(pattern, panel.id);
                Ok(())
            });
        }
        if ui.button("Copy").on_hover_text("Add a panel like it").clicked() {
            patterns::recut(editor, garment.id, |pattern| panels::copy(pattern, panel.id));
        }
        if ui.button("Flip").on_hover_text("Turn it face down").clicked() {
            patterns::recut(editor, garment.id, |pattern| panels::flip(pattern, panel.id));
        }
        if ui.button("Turn").on_hover_text("A quarter turn anticlockwise").clicked() {
            patterns::recut(editor, garment.id, |pattern| panels::turn(pattern, panel.id, 90.0));
        }
    });
}

fn tracing(editor: &mut Editor, ui: &mut Ui) {
    let (mut tracing, unit) = (editor.scene().tracing.clone(), editor.preferences.unit);
    if let Some(Tracing { centre, width, .. }) = &mut tracing {
        length(ui, "Width", width, [Tracing::WIDTH.min, Tracing::WIDTH.max].map(|mm| mm / 1000.0), unit);
        (0..2).for_each(|axis| {
            _ = length(ui, ["From the left", "From below"][axis], &mut centre[axis], [-20.0, 20.0], unit)
        });
    }
    ui.horizontal(|ui| {
        if ui.button("Choose…").clicked() {
            editor.run(Command::Choose(Purpose::ImportTracing));
        }
        tracing.take_if(|_| ui.button("Remove").clicked());
    });
    if tracing != editor.scene().tracing {
        editor.edit(Edit::SetTracing(tracing));
    }
}
