//! The settings of the drawing and editing tools, and of the panel and part that are selected.

use super::{construction, cutting};
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::tools::draw::{DrawTool, Drawn};
use crate::editor::tools::edit_pattern::{self, EditPatternTool};
use crate::editor::tools::table::Part;
use crate::editor::widgets::{ANGLE, choice, entry, heading, length, name_field, number, section, small_length, tick};
use crate::editor::{Editor, operations, patterns};
use crate::ops::editing::{Corners, Operation, Side};
use crate::pattern::allowance::allowance;
use crate::pattern::drafting::{Rim, side};
use crate::scene::{Corner, EdgeRef, Edit, Elastic, Garment, Markings, Panel, Tracing};
use bevy_egui::egui::Ui;
use glam::Vec2;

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
    cutting::both_sides(editor, ui);
    match editor.selection.panel(editor.history.scene()).map(|(garment, panel)| (garment.clone(), panel.clone())) {
        Some((garment, panel)) if garment.modelled().is_none() => {
            part(editor, ui, &garment, &panel);
            move_and_turn(editor, ui, &garment);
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
                operations::run(
                    editor,
                    garment.id,
                    panel.id,
                    Operation::Move { points: vec![edge.start], by: place - edge.start },
                );
            }
            buttons(editor, ui, garment, panel, part);
        }
        Part::Edge(index, _) | Part::Handle(index, _) if index < panel.edges.len() => {
            edge(editor, ui, garment, panel, index)
        }
        Part::Fold(index, _) => construction::fold(editor, ui, garment, index),
        Part::Line(index) | Part::LinePoint(index, _) => construction::line(editor, ui, garment, panel, index),
        _ => {}
    }
}

fn move_and_turn(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    if !matches!(editor.selection.part, Part::Inside | Part::Point(_) | Part::Edge(..)) {
        return;
    }
    let (count, unit) = (editor.selection.parts().len(), Some(editor.preferences.unit));
    heading(ui, &if count > 1 { format!("Move the {count} that are selected") } else { "Move it".to_owned() });
    let by = [("Right by", Vec2::X), ("Up by", Vec2::Y)].map(|(name, way)| Some(way * entry(ui, name, 0.0, unit)?));
    let (by, degrees) = (by[0].or(by[1]), entry(ui, "Turn by", 0.0, None));
    if let Some(garment) =
        (by.is_some() || degrees.is_some()).then(|| patterns::ready_to_redraft(editor, garment.id)).flatten()
    {
        by.into_iter().for_each(|by| edit_pattern::move_selection(editor, &garment, by));
        degrees.into_iter().for_each(|degrees| edit_pattern::turn_selection(editor, &garment, degrees));
    }
}

/// What can be done to a part of a panel with one click: each with its name and what it does.
fn actions(garment: &Garment, panel: &Panel, part: Part) -> Vec<(&'static str, &'static str, Operation)> {
    match part {
        Part::Point(index) if let Some(at) = panel.edges.get(index).map(|edge| edge.start) => vec![
            (
                "True across the seam",
                "Bend the two edges that meet at this seam until they make no corner",
                Operation::True { at },
            ),
            ("Remove the point", "Join its two edges into one", Operation::RemovePoint { at }),
        ],
        Part::Edge(index, metres) if let Some(own) = panel.edges.get(index) => {
            let (edge, at) = (|| Side::Numbered(own.id.0), Rim::of(panel).at(metres));
            let is_a_seam = garment.pattern.mate(EdgeRef(panel.id, own.id)).is_some_and(|mate| mate.0 != panel.id);
            let own = match is_a_seam {
                true => (
                    "Merge the panels",
                    "Make one panel of the two that this seam joins",
                    Operation::Merge { edge: edge() },
                ),
                false => (
                    "Unfold",
                    "Make a whole panel of this half, with this edge as its fold",
                    Operation::Unfold { edge: edge() },
                ),
            };
            vec![
                own,
                ("Straighten", "Take the curve out of it", Operation::Straighten { edge: edge() }),
                ("Add a point", "Part it in two where it was clicked", Operation::AddPoint { at }),
                ("Add a notch", "Notch it where it was clicked", Operation::Notch { at }),
            ]
        }
        Part::Inside => vec![
            match panel.markings.twin {
                None => {
                    ("Mirror", "Add its mirror image, which follows its changes (M)", Operation::Mirror { name: None })
                }
                Some(_) => ("Unlink", "Let it and its mirror image differ", Operation::Unlink {}),
            },
            ("Copy", "Add a panel like it", Operation::Copy { name: None }),
            ("Flip", "Turn it face down", Operation::Flip {}),
            ("Turn", "A quarter turn anticlockwise", Operation::Turn { points: Vec::new(), degrees: 90.0 }),
        ],
        _ => Vec::new(),
    }
}

/// Shows a button for each action on a part.
pub(in crate::editor) fn action_buttons(
    editor: &mut Editor,
    ui: &mut Ui,
    garment: &Garment,
    panel: &Panel,
    part: Part,
) {
    for (name, about, operation) in actions(garment, panel, part) {
        if ui.button(name).on_hover_text(about).clicked() {
            match operation {
                // A flip unpicks its seams, which the designer is asked about.
                Operation::Flip {} if let Some(old) = patterns::ready_to_redraft(editor, garment.id) => {
                    let flip = |pattern: &mut _| crate::pattern::drafting::panels::flip(pattern, panel.id);
                    patterns::redraft_from(editor, &Garment { drape: None, ..old }, flip);
                }
                _ => operations::start(editor, garment.id, vec![(panel.id, operation)]),
            }
        }
    }
}

fn buttons(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel, part: Part) {
    ui.horizontal_wrapped(|ui| action_buttons(editor, ui, garment, panel, part));
}

fn edge(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel, index: usize) {
    heading(ui, "Edge");
    let (edges, rim, unit) = (side(panel, index, |_| true), Rim::of(panel), editor.preferences.unit);
    let (stretch, edge, mut operation) = (rim.stretch(panel.id, &edges), Side::Numbered(panel.edges[index].id.0), None);
    if let Some(metres) = entry(ui, "Length", stretch.length, Some(unit)) {
        let ends = [0.0, stretch.length].map(|metres| rim.at(stretch.from + metres));
        operations::ask_which_end(editor, garment.id, panel.id, ends, edge.clone(), metres);
    }
    let mut width = allowance(&garment.pattern, panel, index);
    let mut corners = panel.edges[index].corner.map(|own| match own {
        Corner::Mitred => Corners::Mitred,
        Corner::Square => Corners::Square,
        Corner::TurnedBack => Corners::TurnedBack,
    });
    let kinds = [(Corners::Mitred, "Mitred"), (Corners::Square, "Square"), (Corners::TurnedBack, "Turned back")];
    let is_wider = small_length(ui, "Allowance", &mut width, Markings::ALLOWANCE, unit).changed();
    if choice(ui, "Its corners", &mut corners, &kinds.map(|(own, name)| (Some(own), name.to_owned())), "Usual")
        || is_wider
    {
        operation = Some(Operation::Allowance { edge: Some(edge.clone()), width, corners });
    }
    operation =
        entry(ui, "Offset by", 0.0, Some(unit)).map(|by| Operation::Offset { edge: edge.clone(), by }).or(operation);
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
        operation = Some(Operation::Elastic { edge, percent: if is_elastic { percent } else { 100.0 } });
    }
    operation.into_iter().for_each(|operation| _ = operations::run(editor, garment.id, panel.id, operation));
    let metres = if let Part::Edge(_, metres) = editor.selection.part { metres } else { rim.metres(index, 0.5) };
    buttons(editor, ui, garment, panel, Part::Edge(index, metres));
}

fn whole(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel) {
    heading(ui, "Panel");
    let (mut degrees, mut width) = (panel.grain_degrees, panel.markings.allowance());
    let changes = [
        name_field(ui, ("panel", garment.id, panel.id), &panel.name).map(|name| Operation::Rename { name }),
        number(ui, "Grain angle", &mut degrees, ANGLE).changed().then_some(Operation::Grain { degrees }),
        small_length(ui, "Seam allowance", &mut width, Markings::ALLOWANCE, editor.preferences.unit)
            .changed()
            .then_some(Operation::Allowance { edge: None, width, corners: None }),
    ];
    changes.into_iter().flatten().for_each(|operation| _ = operations::run(editor, garment.id, panel.id, operation));
    construction::panel(editor, ui, garment, panel);
    buttons(editor, ui, garment, panel, Part::Inside);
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
