//! A knitting chart, to click stitch by stitch.

use crate::editor::theme;
use crate::editor::trims::Part;
use crate::editor::widgets::{choice, count, heading};
use crate::scene::Trim;
use bevy_egui::egui::{self, Rect, Sense, Ui, vec2};

/// A larger chart comes from a file, and is shown only in part.
const MAX_SHOWN: usize = 48;
const USUAL_SIDE: usize = 8;

/// Returns the part for which a file is to be chosen, if its button was clicked.
pub(super) fn chart(ui: &mut Ui, trim: &mut Trim) -> Option<Part> {
    heading(ui, "Chart");
    if let Some(first) = trim.chart.first() {
        let before @ [mut stitches, mut rows] = [first.len(), trim.chart.len()].map(|side| side as u32);
        count(ui, "Stitches", &mut stitches, Trim::LARGEST_CHART as u32);
        count(ui, "Rows", &mut rows, Trim::LARGEST_CHART as u32);
        if [stitches, rows] != before {
            trim.chart.resize(rows as usize, String::new());
            trim.chart
                .iter_mut()
                .for_each(|row| *row = row.chars().chain(std::iter::repeat('A')).take(stitches as usize).collect());
        }
        grid(ui, trim);
    }
    let buttons = ui.horizontal(|ui| {
        if ui.button(if trim.chart.is_empty() { "Draw a chart" } else { "Remove" }).clicked() {
            trim.chart = if trim.chart.is_empty() { vec!["A".repeat(USUAL_SIDE); USUAL_SIDE] } else { Vec::new() };
        }
        ui.button("Import…").clicked().then_some(Part::Chart)
    });
    buttons.inner
}

fn grid(ui: &mut Ui, trim: &mut Trim) {
    let numbers = (0..trim.colours.len() as u8).flat_map(|index| {
        [(b'A', "Knit"), (b'a', "Purl")].map(|(first, name)| (first + index, format!("{name} {}", index + 1)))
    });
    let (id, letters): (_, Vec<_>) = (ui.id().with("stitch"), numbers.collect());
    let chosen = ui.data(|data| data.get_temp::<u8>(id)).filter(|own| letters.iter().any(|known| known.0 == *own));
    let mut letter = chosen.unwrap_or(if trim.colours.len() > 1 { b'B' } else { b'a' });
    if choice(ui, "Draw with", &mut letter, &letters, "") {
        ui.data_mut(|data| data.insert_temp(id, letter));
    }
    let [across, up] = [trim.chart[0].len(), trim.chart.len()].map(|side| side.min(MAX_SHOWN));
    let cell = (ui.available_width().min(220.0) / across.max(up) as f32).floor().clamp(1.0, 24.0);
    let (rect, response) = ui.allocate_exact_size(vec2(across as f32, up as f32) * cell, Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Chart grid"));
    for (x, y) in (0..across).flat_map(|x| (0..up).map(move |y| (x, y))) {
        let square =
            Rect::from_min_size(rect.left_bottom() + vec2(x as f32, -1.0 - y as f32) * cell, egui::Vec2::splat(cell));
        if response.interact_pointer_pos().is_some_and(|pointer| square.contains(pointer)) {
            trim.chart[y].replace_range(x..=x, &char::from(letter).to_string());
        }
        let own = trim.chart[y].as_bytes()[x];
        let colour = trim.colours[usize::from(own.to_ascii_uppercase() - b'A') % trim.colours.len()];
        ui.painter().rect_filled(square.shrink(0.5), 0.0, theme::cloth(colour));
        // Knitters mark a purl stitch with a dot.
        if own.is_ascii_lowercase() {
            ui.painter().circle_filled(square.center(), 0.2 * cell, theme::cloth(colour.map(|level| level ^ 0x80)));
        }
    }
}
