//! The controls that the panels share.

use super::theme::{self, GAP, ICON, ROW};
use crate::scene::Range;
use crate::units::{Unit, evaluate, parse_number};
use bevy_egui::egui::{self, Response, RichText, Ui, vec2};

pub(super) const FIELD_WIDTH: f32 = 96.0;
pub(super) const ANGLE: Range = Range::new("the angle", -180.0, 180.0, "°");

/// `name` is what a screen reader says, and the tooltip with the keys after it.
pub(super) fn icon_button(ui: &mut Ui, icon: &str, name: &str, keys: &str, is_on: bool) -> Response {
    let colour = if is_on { theme::of(ui).accent } else { theme::of(ui).text };
    let button = egui::Button::selectable(is_on, RichText::new(icon).size(ICON).color(colour));
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding = vec2(5.0, 3.0);
        ui.add(button)
    });
    response.inner.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, name));
    response.inner.on_hover_text(if keys.is_empty() { name.to_owned() } else { format!("{name} ({keys})") })
}

pub(super) fn accent_button(ui: &Ui, text: &str) -> egui::Button<'static> {
    egui::Button::new(RichText::new(text).color(theme::of(ui).on_accent)).fill(theme::of(ui).accent)
}

fn heading_text(text: &str) -> RichText {
    RichText::new(text.to_uppercase()).small().weak().extra_letter_spacing(0.6)
}

pub(super) fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(GAP / 2.0);
    ui.label(heading_text(text));
}

/// A heading that folds away what is under it.
pub(super) fn section(ui: &mut Ui, text: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(heading_text(text)).default_open(is_open).show_unindented(ui, contents);
}

/// Returns the new name once the typing is over.
pub(super) fn name_field(ui: &mut Ui, id: impl std::hash::Hash + std::fmt::Debug, name: &str) -> Option<String> {
    let id = ui.id().with(id);
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| name.to_owned());
    if ui.add(egui::TextEdit::singleline(&mut text).id(id).desired_width(f32::INFINITY).margin(4.0)).has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    (text != name && !ui.input(|input| input.key_pressed(egui::Key::Escape))).then_some(text)
}

/// A window that stays its own size, and opens in the middle.
pub(super) fn dialog<'a>(context: &egui::Context, title: &str, is_open: &'a mut bool) -> egui::Window<'a> {
    let window = egui::Window::new(title).collapsible(false).resizable(false).pivot(egui::Align2::CENTER_CENTER);
    window.default_pos(context.content_rect().center()).open(is_open)
}

/// A name on the left and its control on the right.
pub(super) fn row(ui: &mut Ui, name: &str, control: impl FnOnce(&mut Ui) -> Response) -> Response {
    let sides = egui::Sides::new().height(ROW - 2.0).shrink_left().truncate();
    let (label, response) = sides.show(ui, |ui| ui.label(name), control);
    response.labelled_by(label.id)
}

fn drag_value<'a>(value: &'a mut f32, min: f32, max: f32) -> egui::DragValue<'a> {
    egui::DragValue::new(value).range(min..=max).clamp_existing_to_range(false).update_while_editing(false)
}

/// Returns a typed value if it is within its limits. Otherwise it stores the message for [`take_refusal`].
fn admit(context: &egui::Context, value: Option<f32>, [min, max]: [f32; 2], refusal: &str) -> Option<f64> {
    let admitted = value.filter(|&value| Range::new("", min, max, "").check(value).is_ok());
    if admitted.is_none() {
        refuse(context, refusal);
    }
    admitted.map(f64::from)
}

/// Stores the message that says why a value was refused, for [`take_refusal`].
pub(super) fn refuse(context: &egui::Context, refusal: &str) {
    context.data_mut(|data| data.insert_temp(egui::Id::new("refusal"), refusal.to_owned()));
}

/// Takes the message that says why a value just typed into a field was refused.
pub(super) fn take_refusal(context: &egui::Context) -> Option<String> {
    context.data_mut(|data| data.remove_temp(egui::Id::new("refusal")))
}

/// Opens a picker, with a field for a hex code and the scene's swatches.
pub(super) fn colour_button(ui: &mut Ui, colour: &mut [u8; 3], width: f32) -> Response {
    let mut chosen = theme::cloth(*colour);
    let button =
        ui.add(egui::Button::new("").fill(chosen).stroke((1.0, theme::of(ui).line)).min_size(vec2(width, ROW - 2.0)));
    egui::Popup::menu(&button).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        ui.set_width(240.0);
        ui.spacing_mut().slider_width = 240.0;
        egui::color_picker::color_picker_color32(ui, &mut chosen, egui::color_picker::Alpha::Opaque);
        if let Some(typed) = name_field(ui, "hex", &chosen.to_hex()[..7]) {
            chosen = egui::Color32::from_hex(&format!("#{}", typed.trim().trim_start_matches('#'))).unwrap_or(chosen);
        }
        chosen = theme::cloth(super::swatches::show(ui, [chosen.r(), chosen.g(), chosen.b()]));
    });
    *colour = [chosen.r(), chosen.g(), chosen.b()];
    button
}

/// A number field to drag or type in. The drag speed is proportional to the value, since fabrics differ a thousandfold.
pub(super) fn number(ui: &mut Ui, name: &str, value: &mut f32, range: Range) -> Response {
    let speed = (value.abs() / 150.0).max((range.max - range.min).min(10.0) / 2000.0);
    let steps = if value.abs() >= 100.0 {
        1.0
    } else if value.abs() < 0.1 {
        1000.0
    } else {
        100.0
    };
    let write = |value: f64, _| ((value * steps).round() / steps + 0.0).to_string();
    let suffix = if matches!(range.unit, "" | "°") { range.unit.to_owned() } else { format!(" {}", range.unit) };
    let (context, limits) = (ui.ctx().clone(), format!("{name} can be from {} to {}{suffix}.", range.min, range.max));
    let read = |text: &str| {
        admit(
            &context,
            evaluate(text.trim().trim_end_matches(range.unit), &parse_number),
            [range.min, range.max],
            &limits,
        )
    };
    let field = drag_value(value, range.min, range.max).speed(speed).custom_formatter(write).custom_parser(read);
    row(ui, name, |ui| ui.add_sized([FIELD_WIDTH, ROW - 2.0], field.suffix(suffix))).on_hover_text(&limits)
}

/// A field for a whole number from 1 to `most`.
pub(super) fn count(ui: &mut Ui, name: &str, value: &mut u32, most: u32) -> Response {
    let mut typed = *value as f32;
    let (context, limits) = (ui.ctx().clone(), format!("{name} can be from 1 to {most}."));
    let read = |text: &str| admit(&context, parse_number(text), [1.0, most as f32], &limits);
    let field = drag_value(&mut typed, 1.0, most as f32)
        .speed((*value as f32 / 150.0).max(0.1))
        .fixed_decimals(0)
        .custom_parser(read);
    let response = row(ui, name, |ui| ui.add_sized([FIELD_WIDTH, ROW - 2.0], field)).on_hover_text(&limits);
    *value = typed.round() as u32;
    response
}

/// A drop-down list. `other` is shown for a value that is not in it. Returns whether it changed.
pub(super) fn choice<T: PartialEq + Copy>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    all: &[(T, String)],
    other: &str,
) -> bool {
    let (before, shown) = (*value, all.iter().find(|(known, _)| known == value).map_or(other, |(_, name)| name));
    let list = egui::ComboBox::from_id_salt(name).width(FIELD_WIDTH).selected_text(shown);
    row(ui, name, |ui| {
        list.show_ui(ui, |ui| all.iter().for_each(|(one, name)| _ = ui.selectable_value(value, *one, name))).response
    });
    *value != before
}

/// A length field that shows `unit` and accepts any unit. The value and its limits are in metres.
pub(super) fn length(ui: &mut Ui, name: &str, metres: &mut f32, limits: [f32; 2], unit: Unit) -> Response {
    row(ui, name, |ui| length_field(ui, name, metres, limits, unit, FIELD_WIDTH))
}

pub(super) fn length_field(
    ui: &mut Ui,
    name: &str,
    metres: &mut f32,
    [min, max]: [f32; 2],
    unit: Unit,
    width: f32,
) -> Response {
    let context = ui.ctx().clone();
    let limits = format!("{name} can be from {} to {} {}.", unit.number(min), unit.number(max), unit.symbol());
    let field = drag_value(metres, min, max)
        .speed(((max - min) / 400.0).min(0.002))
        .max_decimals(6)
        .custom_formatter(|metres, _| unit.number(metres as f32))
        .custom_parser(|text| admit(&context, evaluate(text, &|term| unit.parse_length(term)), [min, max], &limits))
        .suffix(format!(" {}", unit.symbol()));
    ui.add_sized([width, ROW - 2.0], field).on_hover_text(&limits)
}

/// A field for an amount that is acted on once it has been typed. `unit` is that of a length, and otherwise it is in degrees.
pub(super) fn entry(ui: &mut Ui, name: &str, shown: f32, unit: Option<Unit>) -> Option<f32> {
    let (id, shown) = (
        ui.id().with(name),
        unit.map_or(format!("{shown}°"), |unit| format!("{} {}", unit.number(shown), unit.symbol())),
    );
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| shown.clone());
    let field = row(ui, name, |ui| {
        let mut field = egui::TextEdit::singleline(&mut text)
            .id(id)
            .desired_width(FIELD_WIDTH - 8.0)
            .horizontal_align(egui::Align::Center)
            .show(ui);
        if field.response.gained_focus() {
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), id);
        }
        Response::clone(&field.response)
    });
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    let read = |term: &str| {
        unit.map_or_else(|| parse_number(term.trim().trim_end_matches('°')), |unit| unit.parse_length(term))
    };
    let is_typed = text != shown && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    let refusal = format!("\"{text}\" is not an amount for {}.", name.to_lowercase());
    is_typed.then(|| admit(ui.ctx(), evaluate(&text, &read), [-1e4, 1e4], &refusal)).flatten().map(|value| value as f32)
}

/// A length with a slider beside it, which moves in steps of 5 mm. The range is in mm.
pub(super) fn slider(ui: &mut Ui, name: &str, metres: &mut f32, range: Range, unit: Unit) {
    row(ui, name, |ui| {
        let field =
            length_field(ui, name, metres, [range.min, range.max].map(|mm| mm / 1000.0), unit, 0.72 * FIELD_WIDTH);
        ui.spacing_mut().slider_width = 0.8 * FIELD_WIDTH;
        let mut mm = 1000.0 * *metres;
        if ui.add(egui::Slider::new(&mut mm, range.min..=range.max).show_value(false)).changed() {
            *metres = (mm / 5.0).round() / 200.0 + 0.0;
        }
        field
    });
}

fn modal<T>(
    context: &egui::Context,
    question: &str,
    detail: &str,
    answers: impl FnOnce(&mut Ui) -> T,
) -> egui::ModalResponse<T> {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(2.5 * GAP);
    egui::Modal::new(egui::Id::new(question)).frame(frame).show(context, |ui| {
        ui.set_max_width(380.0);
        ui.heading(question);
        ui.weak(detail);
        ui.add_space(1.5 * GAP);
        answers(ui)
    })
}

/// A question that must be answered. Escape gives the last answer.
pub(super) fn ask(context: &egui::Context, question: &str, detail: &str, answers: &[&str]) -> Option<usize> {
    let modal = modal(context, question, detail, |ui| {
        let mut chosen = None;
        ui.horizontal(|ui| {
            for (index, &answer) in answers.iter().enumerate() {
                let button = if index == 0 { accent_button(ui, answer) } else { egui::Button::new(answer) };
                chosen = ui.add(button.min_size(vec2(88.0, 28.0))).clicked().then_some(index).or(chosen);
            }
        });
        chosen
    });
    modal.inner.or(modal.should_close().then_some(answers.len() - 1))
}

/// A question with any number of equal choices. Returns `Some(None)` if it was cancelled.
pub(super) fn choose(
    context: &egui::Context,
    question: &str,
    detail: &str,
    choices: &[String],
) -> Option<Option<usize>> {
    let modal = modal(context, question, detail, |ui| {
        let mut chosen = None;
        egui::ScrollArea::vertical().max_height(260.0).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                for (index, choice) in choices.iter().enumerate() {
                    if ui.add(egui::Button::new(choice).min_size(vec2(56.0, 28.0))).clicked() {
                        chosen = Some(Some(index));
                    }
                }
            });
        });
        ui.add_space(1.5 * GAP);
        let cancel = ui.horizontal(|ui| ui.add(egui::Button::new("Cancel").min_size(vec2(88.0, 28.0)))).inner;
        cancel.clicked().then_some(None).or(chosen)
    });
    modal.inner.or(modal.should_close().then_some(None))
}

pub(super) fn pin(painter: &egui::Painter, at: egui::Pos2, colours: &theme::Palette) {
    painter.circle(at, 4.5, colours.accent, egui::Stroke::new(1.5, colours.on_accent));
}

/// The distance from a pin's head, in screen points, within which the pointer counts as on it.
pub(super) const PIN_REACH: f32 = 8.0;

/// A length field for small things such as trims. It shows millimetres unless the designer works in inches.
pub(super) fn small_length(ui: &mut Ui, name: &str, metres: &mut f32, range: Range, unit: Unit) -> egui::Response {
    length(
        ui,
        name,
        metres,
        [range.min, range.max].map(|mm| mm / 1000.0),
        if unit == Unit::In { unit } else { Unit::Mm },
    )
}

pub(super) fn tick(ui: &mut Ui, name: &str, value: &mut bool) {
    row(ui, name, |ui| ui.checkbox(value, ""));
}
