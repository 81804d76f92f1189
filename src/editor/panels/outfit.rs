//! The list of what is in the scene, with the outermost garment at the top.

use crate::attachments::is_off_panel;
use crate::editor::theme::{self, ROUNDING};
use crate::editor::tools::select::SelectTool;
use crate::editor::{Editor, layers, widgets};
use crate::geometry::solid::Solid;
use crate::render::view::Subject;
use crate::scene::{Edit, Garment, GarmentId, PanelId};
use bevy_egui::egui::{self, Response, Sense, Ui, vec2};
use egui_phosphor::regular as icon;

const ROW_HEIGHT: f32 = 28.0;

/// The names of rows, each given with its panel's. A name that is shared gets its panel, and then a number if it still is.
fn told_apart(rows: Vec<(String, Option<&str>)>) -> Vec<String> {
    let placed = |(name, place): &(String, Option<&str>)| match place {
        Some(place) if rows.iter().any(|other| other.0 == *name && other.1 != Some(place)) => {
            format!("{name}, {place}")
        }
        _ => name.clone(),
    };
    let names: Vec<String> = rows.iter().map(placed).collect();
    let numbered = |(index, name): (usize, &String)| match names[..index].iter().filter(|other| *other == name).count()
    {
        0 => name.clone(),
        earlier => format!("{name} {}", earlier + 1),
    };
    names.iter().enumerate().map(numbered).collect()
}

/// Whether what is on a garment is left off the list. Unless the designer has chosen, it is in an outfit of three or more, so
/// that all of those stay in sight.
fn is_folded(editor: &Editor, id: GarmentId) -> bool {
    let has_selection = matches!(
        editor.selection.subject,
        Subject::Trim(own, _) | Subject::Detail(own, _) | Subject::Print(own, _) if own == id
    );
    editor.panels.folded.get(&id).copied().unwrap_or(editor.scene().garments.len() > 2 && !has_selection)
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.y = 1.0;
    let scene = editor.scene().clone();
    for (layer, garment) in scene.garments.iter().enumerate().rev() {
        garment_row(editor, ui, garment, layer);
        if is_folded(editor, garment.id) {
            continue;
        }
        let place = |id: Option<PanelId>| garment.pattern.panel(id?).map(|panel| &*panel.name);
        let of_trims = garment
            .trims
            .iter()
            .map(|trim| (trim.name.clone(), place(trim.arrangement.points().first().map(|at| at.panel))));
        let of_details = garment
            .pattern
            .details
            .iter()
            .map(|own| (super::capitalised(own.name()), place(own.hosts().first().copied())));
        let of_prints = garment.prints.iter().map(|print| (print.name.clone(), place(Some(print.at.panel))));
        let [trims, details, prints] = [of_trims.collect(), of_details.collect(), of_prints.collect()].map(told_apart);
        for (index, trim) in garment.trims.iter().enumerate().rev() {
            ui.horizontal(|ui| {
                ui.add_space(2.0 * theme::GAP);
                let response = row(
                    editor,
                    ui,
                    Subject::Trim(garment.id, index),
                    if trim.embroidery.is_some() { icon::NEEDLE } else { icon::SPARKLE },
                    &trims[index],
                );
                let colour =
                    trim.embroidery.as_ref().map_or(trim.colours[0], |embroidery| embroidery.threads[0].colour);
                ui.painter().circle_filled(response.rect.right_center() - vec2(15.0, 0.0), 4.0, theme::cloth(colour));
                if ui.is_rect_visible(response.rect) && is_off_panel(trim, &garment.pattern) {
                    let (at, font) = (response.rect.right_center() - vec2(34.0, 0.0), egui::FontId::proportional(16.0));
                    ui.painter().text(at, egui::Align2::CENTER_CENTER, icon::WARNING, font, theme::of(ui).warning);
                    response.on_hover_text("It is off its panel.");
                }
            });
        }
        let list_details = |editor: &mut Editor, ui: &mut Ui| {
            for (detail, name) in garment.pattern.details.iter().zip(&details).rev() {
                ui.horizontal(|ui| {
                    ui.add_space(2.0 * theme::GAP);
                    row(editor, ui, Subject::Detail(garment.id, detail.id), icon::SHIRT_FOLDED, name);
                });
            }
        };
        // A finished block has many details, which would push the other garments out of sight.
        if garment.style.is_some() && !details.is_empty() {
            let is_selected = matches!(editor.selection.subject, Subject::Detail(id, _) if id == garment.id);
            ui.horizontal(|ui| {
                ui.add_space(2.0 * theme::GAP);
                let header = egui::CollapsingHeader::new(format!("{} details", details.len())).id_salt(garment.id);
                ui.vertical(|ui| {
                    header.open(is_selected.then_some(true)).show_unindented(ui, |ui| list_details(editor, ui))
                });
            });
        } else {
            list_details(editor, ui);
        }
        for (index, name) in prints.iter().enumerate().rev() {
            ui.horizontal(|ui| {
                ui.add_space(2.0 * theme::GAP);
                row(editor, ui, Subject::Print(garment.id, index), icon::IMAGE, name);
            });
        }
    }
    let body = scene.body.as_ref().map_or("No mannequin", |body| &body.name);
    row(editor, ui, Subject::Body, icon::PERSON, body);
    for (index, prop) in scene.props.iter().enumerate() {
        let (symbol, name) =
            if let Solid::Sphere { .. } = prop.shape { (icon::SPHERE, "Sphere") } else { (icon::CUBE, "Box") };
        row(editor, ui, Subject::Prop(index), symbol, name);
    }
    row(editor, ui, Subject::Scene, icon::WIND, "Room");
}

fn row(editor: &mut Editor, ui: &mut Ui, subject: Subject, symbol: &str, name: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click_and_drag());
    let is_selected = match editor.selection.subject {
        Subject::Panel(id, _) => subject == Subject::Garment(id),
        selected => subject == selected,
    };
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::SelectableLabel, true, is_selected, name));
    let colours = theme::of(ui);
    if is_selected || response.contains_pointer() {
        ui.painter().rect_filled(
            rect,
            ROUNDING,
            if is_selected { ui.visuals().selection.bg_fill } else { colours.field },
        );
    }
    let painter =
        ui.painter_at(rect.with_max_x(rect.right() - if matches!(subject, Subject::Garment(_)) { 60.0 } else { 32.0 }));
    painter.text(
        rect.left_center() + vec2(15.0, 0.0),
        egui::Align2::CENTER_CENTER,
        symbol,
        egui::FontId::proportional(16.0),
        colours.faint_text,
    );
    painter.text(
        rect.left_center() + vec2(32.0, 0.0),
        egui::Align2::LEFT_CENTER,
        name,
        egui::TextStyle::Body.resolve(ui.style()),
        colours.text,
    );
    if response.clicked() {
        editor.selection.subject = subject;
        editor.tools.select::<SelectTool>();
    }
    if response.double_clicked() {
        editor.panels.frame(subject);
    }
    response
}

fn garment_row(editor: &mut Editor, ui: &mut Ui, garment: &Garment, layer: usize) {
    let is_loose = garment.drape.is_none() && !editor.simulation.is_running();
    let name = format!("{}{}", garment.name, if is_loose { " (not sewn)" } else { "" });
    let response = row(editor, ui, Subject::Garment(garment.id), "", &name);
    let (rect, colours) = (response.rect, theme::of(ui));
    ui.painter().circle(
        rect.left_center() + vec2(15.0, 0.0),
        6.5,
        theme::cloth(garment.fabric.look.mean_colour()),
        (1.0, colours.faint_text),
    );

    let mut end =
        ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(egui::Layout::right_to_left(egui::Align::Center)));
    let (symbol, action) = if garment.visible { (icon::EYE, "Hide") } else { (icon::EYE_SLASH, "Show") };
    if widgets::icon_button(&mut end, symbol, &format!("{action} {}", garment.name), "", false).clicked() {
        editor.edit(Edit::ShowGarment(garment.id, !garment.visible));
    }

    if garment.trims.len() + garment.pattern.details.len() + garment.prints.len() > 0 {
        let is_folded = is_folded(editor, garment.id);
        let (symbol, action) =
            if is_folded { (icon::CARET_RIGHT, "List what is on") } else { (icon::CARET_DOWN, "Fold away what is on") };
        if widgets::icon_button(&mut end, symbol, &format!("{action} {}", garment.name), "", false).clicked() {
            editor.panels.folded.insert(garment.id, !is_folded);
        }
    }
    if garment.is_frozen || (response.contains_pointer() && garment.drape.is_some()) {
        let action = format!("{} {}", if garment.is_frozen { "Thaw" } else { "Freeze" }, garment.name);
        if widgets::icon_button(&mut end, icon::SNOWFLAKE, &action, "", garment.is_frozen).clicked() {
            editor.edit(Edit::FreezeGarment(garment.id, !garment.is_frozen));
        }
    }

    response.dnd_set_drag_payload(garment.id);
    if response.dnd_hover_payload::<GarmentId>().is_some_and(|dragged| *dragged != garment.id) {
        ui.painter().rect_stroke(rect, ROUNDING, (1.5, colours.accent), egui::StrokeKind::Inside);
        if let Some(dragged) = response.dnd_release_payload::<GarmentId>() {
            layers::edit_layers(editor, Edit::MoveGarment(*dragged, layer));
        }
    }
}
