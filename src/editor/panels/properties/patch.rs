//! A patch's outline and edge, and the fabric of an appliqué.

use super::{look, print};
use crate::editor::panels::capitalised;
use crate::editor::trims::Part;
use crate::editor::widgets::{ANGLE, choice, heading, number, small_length};
use crate::scene::outlines::OUTLINES;
use crate::scene::{PatchEdge, Print, Trim};
use crate::units::Unit;
use bevy_egui::egui::Ui;

/// Returns the part for which a file is to be chosen, if its button was clicked.
pub(super) fn show(ui: &mut Ui, trim: &mut Trim, unit: Unit) -> Option<Part> {
    let mut known = OUTLINES.iter().position(|(_, outline)| outline() == trim.outline);
    let names: Vec<_> =
        OUTLINES.iter().enumerate().map(|(index, (name, _))| (Some(index), capitalised(name))).collect();
    if let (true, Some(index)) = (choice(ui, "Outline", &mut known, &names, "Drawn"), known) {
        trim.outline = OUTLINES[index].1();
    }
    let edges = <PatchEdge as clap::ValueEnum>::value_variants().iter().map(|&edge| (edge, format!("{edge:?}")));
    choice(ui, "Edge stitch", &mut trim.edge, &edges.collect::<Vec<_>>(), "");
    let mut wanted = ui.button("Outline from an SVG…").clicked().then_some(Part::Outline);
    let Some(applique) = &mut trim.applique else {
        ui.weak("Click a fabric in the library to cut the patch from it.");
        return wanted;
    };
    heading(ui, &format!("Cut from {}", applique.fabric.name));
    look::colours(ui, &mut applique.fabric.look);
    number(ui, "Grain angle", &mut applique.grain_degrees, ANGLE);
    match &mut applique.print {
        Some(own) => {
            small_length(ui, "Print's width", &mut own.width, Print::WIDTH, unit);
            print::tiling(ui, own, unit);
            print::inks(ui, own);
            if ui.button("Remove the print").clicked() {
                applique.print = None;
            }
        }
        None => wanted = wanted.or(ui.button("Print on it…").clicked().then_some(Part::Print)),
    }
    wanted
}
