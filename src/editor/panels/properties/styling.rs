//! The mannequin's finish and shoes.

use crate::editor::panels::library::capitalised;
use crate::editor::widgets::{choice, colour_button, row, small_length, tick};
use crate::editor::{Editor, simulation};
use crate::ops::bodies::restyle;
use crate::scene::{Body, Shoes, SkinFinish, Styling};
use bevy_egui::egui::Ui;

/// The heel in metres that court shoes come with, unless one has been set.
const COURT_HEEL: f32 = 0.06;

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, body: &Body) {
    let stored = editor.scene().body.as_ref().map_or(body.styling, |own| own.styling);
    let mut styling = stored;
    tick(ui, "Ghost mannequin", &mut styling.is_ghost);
    if body.colouring.is_none() {
        let tones = Styling::TONES.map(|(name, colour)| (colour, capitalised(name)));
        choice(ui, "Tone", &mut styling.colour, &tones, "Your own");
        row(ui, "Body colour", |ui| colour_button(ui, &mut styling.colour, 60.0));
    }
    let finishes = [SkinFinish::Eggshell, SkinFinish::Matte, SkinFinish::Gloss, SkinFinish::Metal];
    choice(ui, "Finish", &mut styling.finish, &finishes.map(|own| (own, format!("{own:?}"))), "");
    if body.is_a_full_mannequin() {
        tick(ui, "Face and fingers", &mut styling.is_sculpted);
        let shoes = [Shoes::Barefoot, Shoes::Courts, Shoes::Loafers, Shoes::Boots];
        choice(ui, "Shoes", &mut styling.shoes, &shoes.map(|own| (own, format!("{own:?}"))), "");
        if styling.shoes == Shoes::Courts && stored.shoes != Shoes::Courts && stored.heel == 0.0 {
            styling.heel = COURT_HEEL;
        }
        if styling.shoes != Shoes::Barefoot {
            row(ui, "Shoe colour", |ui| colour_button(ui, &mut styling.shoe_colour, 60.0));
        }
        // During a drag the value is kept in egui's memory, so that the figure moves only when the drag ends.
        let id = ui.id().with("heel");
        styling.heel = ui.data_mut(|data| data.remove_temp(id)).unwrap_or(styling.heel);
        if small_length(ui, "Heel", &mut styling.heel, Styling::HEEL, editor.preferences.unit).dragged() {
            ui.data_mut(|data| data.insert_temp(id, std::mem::replace(&mut styling.heel, stored.heel)));
        }
    }
    if styling.heel != stored.heel {
        simulation::store_drapes(editor);
    }
    if styling != stored
        && let Some(edit) = editor.notices.or_tell(restyle(editor.history.scene(), styling))
    {
        editor.edit(edit);
    }
}
