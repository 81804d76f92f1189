//! The pieces of a pattern file, to choose from before they join the scene.

use crate::editor::Editor;
use crate::editor::importing::{self, Offer};
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{accent_button, choice};
use crate::geometry::polygon;
use crate::units::Unit;
use bevy_egui::egui::{self, Sense, Ui, vec2};
use glam::Vec2;

const TILE: f32 = 112.0;
const COLUMNS: usize = 6;
const FEWEST_COLUMNS: usize = 4;

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let Some(importing) = &mut editor.pattern_import.0 else { return };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(2.0 * GAP);
    let modal = egui::Modal::new(egui::Id::new("import")).frame(frame).show(context, |ui| {
        ui.set_width(importing.offers.len().clamp(FEWEST_COLUMNS, COLUMNS) as f32 * (TILE + GAP) + GAP);
        ui.heading(format!("Import {}", importing.name));
        let is_stated = |unit: &Unit| (unit.metres() / importing.file.metres - 1.0).abs() < 1e-3;
        let mut unit = importing.unit.or(Unit::ALL.into_iter().find(is_stated));
        let mut size = importing.file.sizes().iter().position(|size| *size == importing.size).unwrap_or(0);
        let sizes: Vec<_> = importing.file.sizes().into_iter().enumerate().collect();
        let mut is_reread = false;
        ui.columns(2, |columns| {
            is_reread |= choice(
                &mut columns[0],
                "The file's unit",
                &mut unit,
                &Unit::ALL.map(|unit| (Some(unit), unit.symbol().to_owned())),
                "Its own",
            );
            is_reread |= sizes.len() > 1 && choice(&mut columns[1], "Size", &mut size, &sizes, "");
        });
        if is_reread {
            importing.unit = unit;
            importing.size = sizes[size].1.clone();
            importing.read();
        }
        importing
            .warnings
            .iter()
            .for_each(|warning| _ = ui.colored_label(theme::of(ui).warning, super::library::capitalised(warning)));
        let (largest, mut is_changed) =
            (importing.offers.iter().map(|offer| offer.piece.extent().max_element()).fold(0.0, f32::max), false);
        egui::ScrollArea::vertical()
            .max_height(context.content_rect().height() - 330.0)
            .min_scrolled_height(TILE + 40.0)
            .show(ui, |ui| {
                for row in importing.offers.chunks_mut(COLUMNS) {
                    ui.horizontal(|ui| {
                        row.iter_mut().for_each(|offer| is_changed |= tile(ui, offer, largest, editor.preferences.unit))
                    });
                }
            });
        if ui.checkbox(&mut importing.suggests, "Unfold, arrange and sew them as they seem meant to be").changed()
            || is_changed
        {
            importing.make();
        }
        ui.weak(importing.summary());
        ui.add_space(GAP);
        let buttons = |ui: &mut Ui| {
            let import =
                ui.add_enabled(importing.result.is_ok(), accent_button(ui, "Import").min_size(vec2(88.0, 28.0)));
            [import, ui.add(egui::Button::new("Cancel").min_size(vec2(88.0, 28.0)))].map(|button| button.clicked())
        };
        ui.horizontal(buttons).inner
    });
    let is_entered = editor.pattern_import.0.as_ref().is_some_and(|importing| importing.result.is_ok())
        && context.input(|input| input.key_pressed(egui::Key::Enter));
    match modal.inner {
        [is_confirmed, false] if is_confirmed || is_entered => importing::confirm_import(editor),
        [_, is_cancelled] if is_cancelled || modal.should_close() => editor.pattern_import.0 = None,
        _ => {}
    }
}

/// Shows one piece. Returns whether a click included or excluded it.
fn tile(ui: &mut Ui, offer: &mut Offer, largest: f32, unit: Unit) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(TILE, TILE + 34.0), Sense::click());
    response.widget_info(|| {
        egui::WidgetInfo::selected(egui::WidgetType::Checkbox, true, offer.is_chosen, &offer.piece.name)
    });
    let (painter, colours, square) = (ui.painter_at(rect), theme::of(ui), rect.with_max_y(rect.top() + TILE));
    let border = if offer.is_chosen { (1.5, colours.accent) } else { (1.0, colours.line) };
    painter.rect(square, theme::ROUNDING, colours.table, border, egui::StrokeKind::Inside);
    let ((min, max), size) = (polygon::bounds(&offer.piece.cut), offer.piece.extent());
    // Small pieces are enlarged so that they can be seen, but still look smaller than large ones.
    let scale = (TILE - 14.0) / (size.max_element() * largest).sqrt();
    let place =
        |point: Vec2| square.center() + vec2(point.x - min.x.midpoint(max.x), min.y.midpoint(max.y) - point.y) * scale;
    for (ink, line) in offer.piece.strokes().into_iter().take(200) {
        let colour =
            if offer.is_chosen && ink.pen().0 > 0.3 { colours.text } else { colours.faint_text.gamma_multiply(0.7) };
        painter.line(line.into_iter().map(place).collect(), (1.0, colour));
    }
    offer.piece.notches.iter().for_each(|notch| _ = painter.circle_filled(place(notch[0]), 1.6, colours.accent));
    let extent = format!("{} x {} {}", unit.number(size.x), unit.number(size.y), unit.symbol());
    for (row, (text, colour)) in
        [(&offer.piece.name, colours.text), (&extent, colours.faint_text)].into_iter().enumerate()
    {
        let font = egui::FontId::proportional(theme::SMALL_TEXT);
        painter.text(
            square.left_bottom() + vec2(2.0, 3.0 + 14.0 * row as f32),
            egui::Align2::LEFT_TOP,
            text,
            font,
            colour,
        );
    }
    if let Some((why, crossing)) = &offer.fault {
        if let Some(crossing) = *crossing {
            painter.circle_stroke(place(crossing), 6.0, (2.0, colours.failure));
        }
        response.on_hover_text(super::library::capitalised(why));
        return false;
    }
    offer.is_chosen ^= response.clicked();
    response.clicked()
}
