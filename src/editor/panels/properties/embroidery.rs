//! An embroidery's threads, and how each is stitched.

use crate::editor::theme::{self, ROW};
use crate::editor::widgets::{ANGLE, choice, colour_button, count, heading, icon_button, number, row};
use crate::embroidery::palette;
use crate::scene::{Embroidery, FillStitch, LineStitch, Thread};
use bevy_egui::egui::{self, Ui};
use egui_phosphor::regular as icon;

const FILLS: [(FillStitch, &str); 5] = [
    (FillStitch::Auto, "By width"),
    (FillStitch::Satin, "Satin"),
    (FillStitch::Tatami, "Tatami"),
    (FillStitch::Applique, "Appliqué"),
    (FillStitch::Outline, "Outline"),
];
const LINES: [(LineStitch, &str); 6] = [
    (LineStitch::Auto, "By width"),
    (LineStitch::Running, "Running"),
    (LineStitch::Back, "Back stitch"),
    (LineStitch::Chain, "Chain"),
    (LineStitch::Cord, "Cord"),
    (LineStitch::Beads, "Beads"),
];

pub(super) fn threads(ui: &mut Ui, embroidery: &mut Embroidery) {
    heading(ui, "Threads");
    let (mut wanted, most) =
        (embroidery.threads.len() as u32, embroidery.artwork.colours.len().min(Embroidery::MAX_THREADS));
    count(ui, "Merge to", &mut wanted, most as u32);
    if wanted as usize != embroidery.threads.len() {
        // Each merged thread keeps the stitch settings of the old thread for its colour.
        let mut merged = palette::merged(&embroidery.artwork, Some(wanted as usize));
        for (index, thread) in merged.threads.iter_mut().enumerate() {
            let old = embroidery.thread_for(thread.colour);
            let is_first_heir =
                (0..index).all(|earlier| !shares(&merged.thread_of, earlier, &embroidery.thread_of, old));
            *thread = if is_first_heir {
                embroidery.threads[old]
            } else {
                Thread { colour: thread.colour, ..embroidery.threads[old] }
            };
        }
        *embroidery = merged;
    }
    let id = ui.id().with("open thread");
    let mut open = ui.data(|data| data.get_temp::<usize>(id));
    for (index, thread) in embroidery.threads.iter_mut().enumerate() {
        ui.push_id(index, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = theme::GAP / 2.0;
                let (name, is_open) = (format!("Thread {}", index + 1), open == Some(index));
                let caret = if is_open { icon::CARET_DOWN } else { icon::CARET_RIGHT };
                let title = ui.add_sized([96.0, ROW - 2.0], egui::Button::new(format!("{caret} {name}")).frame(false));
                title.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &name));
                if title.clicked() {
                    open = (!is_open).then_some(index);
                }
                colour_button(ui, &mut thread.colour, (ui.available_width() - 34.0).max(ROW));
                let (symbol, action) = if thread.is_sewn { (icon::EYE, "Leave out") } else { (icon::EYE_SLASH, "Sew") };
                thread.is_sewn ^=
                    icon_button(ui, symbol, &format!("{action} thread {}", index + 1), "", false).clicked();
            });
            if open == Some(index) {
                stitching(ui, thread);
                ui.add_space(theme::GAP);
            }
        });
    }
    ui.data_mut(|data| data.insert_temp(id, open.unwrap_or(usize::MAX)));
}

/// Whether some artwork colour is assigned to thread `first` in `one` and to thread `second` in `other`.
fn shares(one: &[u8], first: usize, other: &[u8], second: usize) -> bool {
    one.iter().zip(other).any(|(&a, &b)| (usize::from(a), usize::from(b)) == (first, second))
}

fn stitching(ui: &mut Ui, thread: &mut Thread) {
    choice(ui, "Shapes", &mut thread.fill, &FILLS.map(|(fill, name)| (fill, name.to_owned())), "");
    choice(ui, "Strokes", &mut thread.line, &LINES.map(|(line, name)| (line, name.to_owned())), "");
    let mut mm = 1000.0 * thread.spacing;
    if number(ui, "Row spacing", &mut mm, Thread::SPACING).changed() {
        thread.spacing = mm / 1000.0;
    }
    if matches!(thread.fill, FillStitch::Auto | FillStitch::Tatami) {
        number(ui, "Row angle", &mut thread.angle_degrees, ANGLE);
        count(ui, "Stagger", &mut thread.stagger, Thread::MAX_STAGGER);
        row(ui, "Underlay", |ui| ui.checkbox(&mut thread.has_underlay, ""));
    }
}
