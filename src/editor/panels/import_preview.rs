//! The pieces of a pattern file, to check and to correct before they join the scene.

use super::capitalised;
use super::import_figure::{self, Dragged};
use crate::editor::Editor;
use crate::editor::importing::{self, Importing, Offer};
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{accent_button, choice};
use crate::geometry::polygon;
use crate::pattern::assembly::Fate;
use crate::units::Unit;
use bevy_egui::egui::{self, Painter, Rect, Sense, Ui, vec2};
use egui_phosphor::regular as icon;
use glam::{Mat2, Vec2};

const TILE: f32 = 104.0;
/// The height in points of the two lines of text under a tile.
const CAPTION: f32 = 34.0;
const COLUMNS: usize = 6;
const FEWEST_COLUMNS: usize = 3;
/// The height in points of the dialog without its pieces.
const SURROUND: f32 = 290.0;

fn settings(ui: &mut Ui, importing: &mut Importing) {
    let is_stated = |unit: &Unit| (unit.metres() / importing.file.metres - 1.0).abs() < 1e-3;
    let mut unit = importing.choices.unit.or(Unit::ALL.into_iter().find(is_stated));
    let sizes: Vec<_> = importing.file.sizes().into_iter().enumerate().collect();
    let mut size = sizes.iter().position(|own| Some(&own.1) == importing.choices.size.as_ref()).unwrap_or(0);
    let mut is_reread = false;
    ui.columns(3, |columns| {
        let units = Unit::ALL.map(|unit| (Some(unit), unit.symbol().to_owned()));
        is_reread |= choice(&mut columns[0], "The file's unit", &mut unit, &units, "Its own");
        is_reread |= sizes.len() > 1 && choice(&mut columns[1], "Size", &mut size, &sizes, "");
        columns[2].checkbox(&mut importing.choices.sews, "Arrange and sew the pieces");
    });
    if is_reread {
        importing.choices.unit = unit;
        importing.choices.size = Some(sizes[size].1.clone());
        importing.read();
    }
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    if editor.pattern_import.0.is_none() {
        return;
    }
    let measurements = crate::mannequin::Landmarks::of_body(editor.scene().body.as_ref()).measurements;
    let Some(importing) = &mut editor.pattern_import.0 else { return };
    let (frame, screen) = (egui::Frame::popup(&context.global_style()).inner_margin(2.0 * GAP), context.content_rect());
    let room = ((screen.width() - import_figure::SIZE.x - 10.0 * GAP) / (TILE + GAP)) as usize;
    let columns = importing.offers.len().min(COLUMNS).min(room).max(FEWEST_COLUMNS);
    let modal = egui::Modal::new(egui::Id::new("import")).frame(frame).show(context, |ui| {
        let (width, height) =
            (columns as f32 * (TILE + GAP) + 2.0 * GAP, (screen.height() - SURROUND).max(import_figure::SIZE.y));
        ui.set_width(width + GAP + import_figure::SIZE.x);
        ui.heading(format!("Import {}", importing.name));
        settings(ui, importing);
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(width);
                egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                    for row in (0..importing.offers.len()).collect::<Vec<_>>().chunks(columns) {
                        ui.horizontal(|ui| {
                            row.iter().for_each(|&index| tile(ui, importing, index, editor.preferences.unit))
                        });
                    }
                });
            });
            ui.add_enabled_ui(importing.choices.sews, |ui| import_figure::show(ui, importing));
        });
        ui.label(importing.summary(&measurements, editor.preferences.unit));
        // A floating bar is hidden until it is pointed at, so nothing would show that there are more warnings.
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        egui::ScrollArea::vertical().id_salt("warnings").max_height(64.0).show(ui, |ui| {
            let warnings = importing.warnings.iter().chain(importing.result.iter().flat_map(|made| &made.warnings));
            warnings.for_each(|warning| _ = ui.colored_label(theme::of(ui).warning, capitalised(warning)));
        });
        ui.add_space(GAP);
        let is_ready = importing.result.is_ok() && importing.is_current();
        let buttons = |ui: &mut Ui| {
            let import = ui.add_enabled(is_ready, accent_button(ui, "Import").min_size(vec2(88.0, 28.0)));
            let cancel = ui.add(egui::Button::new("Cancel").min_size(vec2(88.0, 28.0)));
            ui.weak("Drag a piece to another role. Click one to leave it out, or to wear an alternative.");
            [import.clicked() || is_ready && ui.input(|input| input.key_pressed(egui::Key::Enter)), cancel.clicked()]
        };
        ui.horizontal(buttons).inner
    });
    match modal.inner {
        [true, false] => importing::confirm_import(editor),
        [_, is_cancelled] if is_cancelled || modal.should_close() => editor.pattern_import.0 = None,
        _ => importing::keep_up(editor),
    }
}

/// Draws a piece as it lies, in a square.
fn draw(painter: &Painter, square: Rect, importing: &Importing, index: usize, colours: &theme::Palette) {
    let (Offer { piece, fault }, lie) = (&importing.offers[index], importing.lie(index));
    let largest = importing.offers.iter().map(|offer| offer.piece.extent().max_element()).fold(0.0, f32::max);
    let (min, max) = polygon::bounds(&piece.cut.iter().map(|&at| lie * at).collect::<Vec<_>>());
    // Small pieces are enlarged so that they can be seen, but still look smaller than large ones.
    let size = (max - min).max_element();
    let scale = (TILE - 14.0) / (size * largest.max(size)).sqrt();
    let place = |point: Vec2| {
        let offset = (lie * point - min.midpoint(max)) * scale;
        square.center() + vec2(offset.x, -offset.y)
    };
    for (ink, line) in piece.strokes().into_iter().take(200) {
        let colour = if importing.is_used(index) && ink.pen().0 > 0.3 {
            colours.text
        } else {
            colours.faint_text.gamma_multiply(0.7)
        };
        painter.line(line.into_iter().map(place).collect(), (1.0, colour));
    }
    piece.notches.iter().for_each(|notch| _ = painter.circle_filled(place(notch[0]), 1.6, colours.accent));
    if let Some((_, Some(crossing))) = *fault {
        painter.circle_stroke(place(crossing), 6.0, (2.0, colours.failure));
    }
}

/// Shows one piece, and takes what the designer does with it.
fn tile(ui: &mut Ui, importing: &mut Importing, index: usize, unit: Unit) {
    let (rect, response) = ui.allocate_exact_size(vec2(TILE, TILE + CAPTION), Sense::click_and_drag());
    let (name, is_used) = (importing.offers[index].piece.name.clone(), importing.is_used(index));
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::Checkbox, true, is_used, &name));
    let (painter, colours, square) = (ui.painter_at(rect), theme::of(ui), rect.with_max_y(rect.top() + TILE));
    let border = if is_used { (1.5, colours.accent) } else { (1.0, colours.line) };
    painter.rect(square, theme::ROUNDING, colours.table, border, egui::StrokeKind::Inside);
    draw(&painter, square, importing, index, colours);
    let size = importing.offers[index].piece.extent();
    let extent = format!("{} x {} {}", unit.number(size.x), unit.number(size.y), unit.symbol());
    let role = match importing.fate(index) {
        Some(Fate::Sewn(purpose, _) | Fate::Laid(purpose)) => (capitalised(&purpose.name()), colours.accent),
        Some(Fate::Alternative(purpose)) => (format!("Other {}", purpose.name()), colours.faint_text),
        Some(Fate::LeftOut) => ("Left out".to_owned(), colours.faint_text),
        None => (extent.clone(), colours.faint_text),
    };
    for (row, (text, colour)) in [(name.clone(), colours.text), role].into_iter().enumerate() {
        let at = square.left_bottom() + vec2(2.0, 3.0 + 14.0 * row as f32);
        painter.text(at, egui::Align2::LEFT_TOP, text, egui::FontId::proportional(theme::SMALL_TEXT), colour);
    }
    if let Some((why, _)) = &importing.offers[index].fault {
        response.on_hover_text(capitalised(why));
        return;
    }
    let changes = [
        ("Turn", icon::ARROW_COUNTER_CLOCKWISE, Mat2::from_cols(Vec2::Y, Vec2::NEG_X)),
        ("Flip", icon::FLIP_HORIZONTAL, Mat2::from_cols(Vec2::NEG_X, Vec2::Y)),
    ];
    for (place, (verb, symbol, change)) in
        changes.into_iter().enumerate().filter(|_| importing.choices.sews).collect::<Vec<_>>()
    {
        let area =
            Rect::from_center_size(square.right_top() + vec2(-12.0, 12.0 + 20.0 * place as f32), vec2(20.0, 20.0));
        let button = ui.interact(area, response.id.with(verb), Sense::click()).on_hover_text(verb);
        button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("{verb} {name}")));
        if ui.rect_contains_pointer(rect) {
            painter.rect_filled(area, theme::ROUNDING, if button.hovered() { colours.hover } else { colours.field });
            painter.text(
                area.center(),
                egui::Align2::CENTER_CENTER,
                symbol,
                egui::FontId::proportional(14.0),
                colours.text,
            );
        }
        if button.clicked() {
            importing.choices.wishes[index].lie = Some(change * importing.lie(index));
        }
    }
    response.dnd_set_drag_payload(Dragged(index));
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let above = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
        draw(&above, Rect::from_center_size(pointer, square.size()), importing, index, colours);
    }
    if response.on_hover_text(format!("{name}\n{extent}")).clicked() {
        importing.toggle(index);
    }
}
