//! An embroidery's words, its hoop and its threads, and how each is stitched.

use crate::editor::theme::{self, ROW};
use crate::editor::widgets::{
    ANGLE, choice, colour_button, count, heading, icon_button, name_field, number, refuse, row, small_length,
};
use crate::embroidery::{lettering, palette};
use crate::fonts::Font;
use crate::scene::{Embroidery, FillStitch, Lettering, LineStitch, Thread, Trim};
use crate::units::Unit;
use bevy_egui::egui::{self, Ui};
use egui_phosphor::regular as icon;
use glam::Vec2;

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

/// The usual hoops of home and commercial machines, in mm.
const HOOPS: [[f32; 2]; 8] = [
    [100.0, 100.0],
    [130.0, 180.0],
    [140.0, 200.0],
    [160.0, 260.0],
    [200.0, 200.0],
    [200.0, 300.0],
    [240.0, 360.0],
    [300.0, 400.0],
];

/// It shows nothing unless the trim is lettering.
pub(super) fn lettering(ui: &mut Ui, trim: &mut Trim, unit: Unit) {
    static FONTS: std::sync::LazyLock<Vec<(Option<usize>, String)>> =
        std::sync::LazyLock::new(|| (0..).map(Some).zip(Font::names()).collect());
    let Some(old) = trim.embroidery.as_ref().and_then(|own| own.lettering.clone()) else { return };
    let (mut words, mut height) = (old.clone(), old.cap_height * trim.size);
    // A bar stands for the end of a line, since Enter ends the typing.
    if let Some(text) = name_field(ui, "lettering", &old.text.replace('\n', "|")) {
        words.text = text.replace('|', "\n");
    }
    let mut font = FONTS.iter().position(|own| own.1 == old.font);
    if let (true, Some(index)) = (choice(ui, "Font", &mut font, &FONTS, &old.font), font) {
        words.font.clone_from(&FONTS[index].1);
    }
    let old_height = height;
    small_length(ui, "Capitals", &mut height, Lettering::HEIGHT, unit);
    number(ui, "Arc", &mut words.arc_degrees, Lettering::ARC);
    number(ui, "Letter spacing", &mut words.tracking, Lettering::TRACKING);
    if (height != old_height || words != old)
        && let Err(error) = lettering::set(trim, words, height)
    {
        refuse(ui.ctx(), &error.to_string());
    }
}

pub(super) fn hoop(ui: &mut Ui, embroidery: &mut Embroidery, unit: Unit) {
    let usual = HOOPS.map(|[width, height]| (Some(Vec2::new(width, height) / 1000.0), format!("{width} x {height}")));
    choice(ui, "Hoop", &mut embroidery.hoop, &[&[(None, "None".to_owned())], &usual[..]].concat(), "Other");
    if let Some(size) = &mut embroidery.hoop {
        small_length(ui, "Hoop width", &mut size.x, Embroidery::HOOP, unit);
        small_length(ui, "Hoop height", &mut size.y, Embroidery::HOOP, unit);
    }
    if !embroidery.directions.is_empty() && ui.button("Clear the satin directions").clicked() {
        embroidery.directions.clear();
    }
}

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
        embroidery.threads = merged.threads;
        embroidery.thread_of = merged.thread_of;
    }
    let (id, is_digitised) = (ui.id().with("open thread"), embroidery.is_digitised());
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
                if is_digitised {
                    ui.weak("Its file says how it is sewn.");
                } else {
                    stitching(ui, thread);
                }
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
