//! The drawing that a trim follows or fills, and the fading of its pieces.

use crate::editor::trims::Part;
use crate::editor::widgets::{choice, heading, number, small_length, tick};
use crate::scene::{Arrangement, Fade, Hold, Motif, Scatter, Towards, Trim};
use crate::units::Unit;
use bevy_egui::egui::Ui;

/// Returns the part for which a file is to be chosen, if its button was clicked.
pub(super) fn drawing(ui: &mut Ui, trim: &mut Trim, unit: Unit) -> Option<Part> {
    let may_follow = matches!(trim.arrangement, Arrangement::Once(_)) && !trim.kind.replaces_cloth();
    if !may_follow || trim.embroidery.is_some() || trim.applique.is_some() {
        return None;
    }
    let (pitch, is_run) = (trim.pitch(), trim.hold == Hold::Curve);
    let Some(motif) = &mut trim.motif else { return ui.button("Follow an SVG…").clicked().then_some(Part::Motif) };
    heading(ui, "Drawing");
    small_length(ui, "Its width", &mut motif.width, Motif::WIDTH, unit);
    if !is_run {
        let mut spacing = motif.spacing.unwrap_or(pitch);
        small_length(ui, "Spacing", &mut spacing, Scatter::SPACING, unit);
        if spacing != motif.spacing.unwrap_or(pitch) {
            motif.spacing = Some(spacing);
        }
        ui.add_enabled_ui(!motif.shapes.is_empty(), |ui| tick(ui, "Fill its shapes", &mut motif.is_filled));
        tick(ui, "Turn with the line", &mut trim.aligned);
    }
    ui.button("Another SVG…").clicked().then_some(Part::Motif)
}

pub(super) fn fade(ui: &mut Ui, trim: &mut Trim) {
    let sides = <Towards as clap::ValueEnum>::value_variants().iter().map(|&side| (Some(side), format!("{side:?}")));
    let mut towards = trim.fade.map(|fade| fade.towards);
    choice(
        ui,
        "Fade towards",
        &mut towards,
        &[(None, "None".to_owned())].into_iter().chain(sides).collect::<Vec<_>>(),
        "",
    );
    // A new fade thins the pieces out to none, and keeps their size.
    let (density, size) = trim.fade.map_or((0.0, 1.0), |fade| (fade.density, fade.size));
    trim.fade = towards.map(|towards| Fade { towards, density, size });
    if let Some(fade) = &mut trim.fade {
        number(ui, "Density there", &mut fade.density, Fade::DENSITY);
        number(ui, "Size there", &mut fade.size, Fade::SIZE);
    }
}
