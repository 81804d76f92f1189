//! The settings of a detail, and of a trim that fastens.

use crate::editor::commands::Command;
use crate::editor::panels::capitalised;
use crate::editor::tools::detail::DetailTool;
use crate::editor::widgets::{
    ANGLE, FIELD_WIDTH, choice, colour_button, heading, icon_button, number, row, small_length, tick,
};
use crate::editor::{Editor, details};
use crate::ops::{closures, fabrics::Place};
use crate::pattern::openings::Opening;
use crate::scene::{Anchor, Closure, Detail, DetailKind, EdgeRef, Edit, Fastener, Garment, Range, Topstitch};
use crate::units::Unit;
use bevy_egui::egui::Ui;
use egui_phosphor::regular as icon;

/// The colour of contrasting topstitching at first, which is that of a pair of jeans.
const TOBACCO: [u8; 3] = [226, 160, 66];

fn label(range: Range) -> String {
    capitalised(range.name.trim_start_matches("the "))
}

pub(in crate::editor) fn tool(editor: &mut Editor, ui: &mut Ui) {
    heading(ui, editor.tools.get::<DetailTool>().addition.name());
    ui.weak(editor.tools.hint(editor));
}

pub(super) fn selected(editor: &mut Editor, ui: &mut Ui) {
    let Some((garment, old)) =
        editor.selection.detail(editor.history.scene()).map(|(garment, own)| (garment.clone(), own.clone()))
    else {
        return;
    };
    let (spec, unit, mut detail, mut command) = (old.kind.spec(), editor.preferences.unit, old.clone(), None);
    heading(ui, spec.name);
    ui.horizontal(|ui| {
        for (symbol, name, keys, does) in [
            (icon::FLIP_HORIZONTAL, "Mirror to the other side", "M", Command::Mirror),
            (icon::TRASH, "Delete", "Delete", Command::Delete),
        ] {
            command = icon_button(ui, symbol, name, keys, false).clicked().then_some(does).or(command);
        }
    });
    // A ply that fills a line takes its shape from that.
    let is_drawn = matches!(old.anchor, Anchor::Line(..));
    let has_width = !is_drawn && (old.kind != DetailKind::Interfacing || !old.edges().is_empty());
    for (axis, (range, _)) in spec.sizes.into_iter().flatten().enumerate().filter(|_| has_width) {
        small_length(ui, &label(range), &mut detail.size[axis], range, unit);
    }
    let mut percent = 100.0 * detail.share;
    if spec.share.is_some_and(|(range, _)| number(ui, &label(range), &mut percent, range).changed()) {
        detail.share = percent / 100.0;
    }
    if old.kind.is_pocket() && !is_drawn {
        number(ui, "Angle", &mut detail.angle_degrees, ANGLE);
    }
    let is_drawn_pocket = is_drawn && old.kind.is_pocket();
    if !is_drawn_pocket
        && !matches!(
            old.kind,
            DetailKind::Lining | DetailKind::Interfacing | DetailKind::SecondPly | DetailKind::ShoulderPad
        )
    {
        topstitch(ui, &mut detail.topstitch, unit);
    }
    if old.kind == DetailKind::Topstitching || old.kind.is_pressing() {
        many_edges(ui, &garment, &mut detail);
    }
    if detail != old {
        details::change(editor, garment.id, &detail);
    }
    if old.kind.has_pieces() {
        let mut is_own = garment.panel_fabrics.contains_key(&old.id);
        if row(ui, "Its own fabric", |ui| ui.checkbox(&mut is_own, "")).changed() {
            editor.edit(Edit::SetPanelFabric(garment.id, old.id, is_own.then(|| garment.fabric.clone())));
        } else if is_own {
            super::fabric::show(editor, ui, Place { garment: &garment, panel: Some(old.id) });
        }
    }
    if let Some(command) = command {
        editor.run(command);
    }
}

fn topstitch(ui: &mut Ui, stitch: &mut Option<Topstitch>, unit: Unit) {
    let mut rows = stitch.map_or(0, |stitch| stitch.rows().len());
    let names = [(0, "None"), (1, "One row"), (2, "Two rows")].map(|(rows, name)| (rows, name.to_owned()));
    if choice(ui, "Topstitching", &mut rows, &names, "") {
        *stitch =
            (rows > 0).then(|| Topstitch { has_two_rows: rows > 1, ..stitch.unwrap_or(Topstitch::matching(false)) });
    }
    let Some(stitch) = stitch else { return };
    small_length(ui, "Stitch length", &mut stitch.length, Topstitch::LENGTH, unit);
    let mut matches = stitch.colour.is_none();
    tick(ui, "Matching thread", &mut matches);
    stitch.colour = (!matches).then(|| stitch.colour.unwrap_or(TOBACCO));
    if let Some(colour) = &mut stitch.colour {
        row(ui, "Thread", |ui| colour_button(ui, colour, FIELD_WIDTH));
    }
}

/// Buttons that put a detail on every seam or every free edge of the garment.
fn many_edges(ui: &mut Ui, garment: &Garment, detail: &mut Detail) {
    let (pattern, mut more) = (&*garment.pattern, Vec::<EdgeRef>::new());
    ui.horizontal_wrapped(|ui| {
        if ui.button("All seams").clicked() {
            let seams = pattern.seams.iter().filter(|seam| seam.edges[0].0 != seam.edges[1].0);
            more.extend(
                seams
                    .filter(|seam| seam.edges.iter().all(|edge| !detail.edges().contains(edge)))
                    .map(|seam| seam.edges[0]),
            );
        }
        if !detail.kind.is_pressing() && ui.button("All free edges").clicked() {
            more.extend(
                pattern.edges().filter(|edge| pattern.weld_at(*edge).is_none() && !detail.edges().contains(edge)),
            );
        }
    });
    if let Anchor::Edges(edges) = &mut detail.anchor {
        edges.extend(more);
    }
}

pub(super) fn closure(ui: &mut Ui, closure: &mut Closure) {
    heading(ui, "Fastening");
    let mut percent = 100.0 * closure.open;
    if closure.fastener == Fastener::Zip && number(ui, "Open", &mut percent, Range::new("", 0.0, 100.0, "%")).changed()
    {
        closure.open = percent / 100.0;
    }
    ui.horizontal(|ui| {
        for (name, is_open) in [("Do it up", false), ("Open it", true)] {
            if ui.button(name).clicked() {
                closure.set_all(is_open);
            }
        }
    });
}

/// The box that opens or shuts all of a garment's fastenings, if it has any.
pub(super) fn worn_open(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let fasteners: Vec<_> = Opening::all(garment).into_iter().flat_map(|opening| opening.fasteners).collect();
    let mut is_open = fasteners.iter().all(|own| own.is_undone);
    if !fasteners.is_empty() && row(ui, "Worn open", |ui| ui.checkbox(&mut is_open, "")).changed() {
        details::change_garment(editor, garment.id, |garment, _| closures::worn_open(garment, is_open));
    }
}
