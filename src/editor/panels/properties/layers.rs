//! How a garment is worn among the others.

use crate::editor::widgets::{choice, heading, tick};
use crate::editor::{Editor, layers};
use crate::scene::{Edit, Garment, Hem, Panel, Role};
use bevy_egui::egui::Ui;

pub(super) fn switch(editor: &mut Editor, ui: &mut Ui) {
    let mut is_resolved = editor.scene().is_resolved;
    tick(ui, "Keep layers in order", &mut is_resolved);
    if is_resolved != editor.scene().is_resolved {
        editor.edit(Edit::SetResolved(is_resolved));
    }
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let (mut wearing, mut has_own_colours) = (garment.wearing, garment.has_own_colours);
    if garment.modelled().is_some_and(|modelled| !modelled.dyes.is_empty()) {
        tick(ui, "The file's colours", &mut has_own_colours);
    }
    if editor.scene().worn().count() > 1 {
        heading(ui, "Worn");
        let hems = [(Hem::Layered, "As listed"), (Hem::Tucked, "Tucked in"), (Hem::Out, "Left out")];
        choice(ui, "Hem", &mut wearing.hem, &hems.map(|(hem, name)| (hem, name.to_owned())), "");
        let is_below_the_waist = |panel: &Panel| matches!(panel.role, Some(Role::Skirt | Role::Leg | Role::Band));
        if garment.modelled().is_some() || !garment.pattern.panels.iter().all(is_below_the_waist) {
            tick(ui, "Cuffs over sleeves", &mut wearing.cuffs_out);
            tick(ui, "Collar over jacket", &mut wearing.collar_out);
        }
    }
    if wearing != garment.wearing {
        layers::edit_layers(editor, Edit::SetWearing(garment.id, wearing));
    } else if has_own_colours != garment.has_own_colours {
        editor.edit(Edit::ShowOwnColours(garment.id, has_own_colours));
    }
}
