//! The small figure in the import preview. It shows the role of each piece, and gives a role to one that is dropped on it.

use crate::editor::importing::Importing;
use crate::editor::theme;
use crate::pattern::assembly::{Fate, Purpose};
use bevy_egui::egui::{self, Align2, Rect, Sense, Shape, Ui, pos2, vec2};

pub(super) const SIZE: egui::Vec2 = vec2(268.0, 372.0);
const SLOT: egui::Vec2 = vec2(82.0, 31.0);

/// Each role with its column and its row. The middle column is over the figure.
const SLOTS: [(Purpose, u8, f32); 19] = [
    (Purpose::Hood, 1, 0.0),
    (Purpose::Collar, 0, 0.6),
    (Purpose::Stand, 2, 0.6),
    (Purpose::Neckband, 1, 1.3),
    (Purpose::Yoke, 2, 1.7),
    (Purpose::Armband, 0, 1.7),
    (Purpose::Front, 1, 2.4),
    (Purpose::Sleeve, 0, 2.8),
    (Purpose::Side, 2, 2.8),
    (Purpose::Back, 1, 3.4),
    (Purpose::Cuff, 0, 4.1),
    (Purpose::Pocket, 2, 4.1),
    (Purpose::Band, 1, 4.5),
    (Purpose::Skirt, 1, 5.6),
    (Purpose::Leg, 1, 6.9),
    (Purpose::Facing, 0, 7.8),
    (Purpose::Lining, 0, 8.9),
    (Purpose::Interlining, 0, 10.0),
    (Purpose::None, 2, 10.0),
];

/// The piece that is being dragged, by its index.
pub(super) struct Dragged(pub usize);

fn silhouette(ui: &Ui, area: Rect) {
    let (colour, at) = (theme::of(ui).hover, |x: f32, y: f32| pos2(area.center().x + x, area.top() + y));
    let painter = ui.painter_at(area);
    painter.add(Shape::ellipse_filled(at(0.0, 24.0), vec2(18.0, 23.0), colour));
    painter.line_segment([at(0.0, 40.0), at(0.0, 66.0)], (18.0, colour));
    painter.add(Shape::convex_polygon(
        vec![at(-46.0, 66.0), at(46.0, 66.0), at(32.0, 150.0), at(-32.0, 150.0)],
        colour,
        egui::Stroke::NONE,
    ));
    painter.add(Shape::convex_polygon(
        vec![at(-32.0, 149.0), at(32.0, 149.0), at(42.0, 200.0), at(-42.0, 200.0)],
        colour,
        egui::Stroke::NONE,
    ));
    for side in [-1.0, 1.0] {
        painter.line_segment([at(side * 42.0, 72.0), at(side * 104.0, 176.0)], (17.0, colour));
        let leg = vec![at(side * 2.0, 199.0), at(side * 42.0, 199.0), at(side * 34.0, 366.0), at(side * 17.0, 366.0)];
        painter.add(Shape::convex_polygon(leg, colour, egui::Stroke::NONE));
    }
}

pub(super) fn show(ui: &mut Ui, importing: &mut Importing) {
    let (area, colours) = (ui.allocate_exact_size(SIZE, Sense::hover()).0, theme::of(ui));
    silhouette(ui, area);
    let is_dragging = egui::DragAndDrop::has_payload_of_type::<Dragged>(ui.ctx());
    for (purpose, column, row) in SLOTS {
        let rect = Rect::from_min_size(
            area.min + vec2(f32::from(column) * (SIZE.x - SLOT.x) / 2.0, row * (SLOT.y + 3.0)),
            SLOT,
        );
        let (response, title) =
            (ui.interact(rect, ui.id().with(purpose.name()), Sense::hover()), super::capitalised(&purpose.name()));
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, format!("Role: {title}")));
        let has_it = |index: &usize| match importing.fate(*index) {
            Some(Fate::Sewn(own, _) | Fate::Laid(own)) => own == purpose,
            _ => purpose == Purpose::None && !importing.is_used(*index),
        };
        let names: Vec<&str> =
            (0..importing.offers.len()).filter(has_it).map(|index| &*importing.offers[index].piece.name).collect();
        let (painter, is_filled) = (ui.painter_at(rect), !names.is_empty() && purpose != Purpose::None);
        let border = match response.dnd_hover_payload::<Dragged>() {
            Some(_) => (2.0, colours.text),
            None if is_filled => (1.0, colours.accent),
            None => (1.0, if is_dragging { colours.faint_text } else { colours.line }),
        };
        painter.rect(
            rect,
            theme::ROUNDING,
            colours.table.gamma_multiply(if is_filled { 0.92 } else { 0.45 }),
            border,
            egui::StrokeKind::Inside,
        );
        let font = egui::FontId::proportional(theme::SMALL_TEXT);
        let heading = if names.len() > 1 { format!("{title} ({})", names.len()) } else { title };
        let at = rect.center() - vec2(0.0, if names.is_empty() { 0.0 } else { 6.5 });
        painter.text(
            at,
            Align2::CENTER_CENTER,
            heading,
            font.clone(),
            if is_filled { colours.accent } else { colours.faint_text },
        );
        let mut job = egui::text::LayoutJob::simple_singleline(names.join(", "), font, colours.text);
        job.wrap = egui::text::TextWrapping::truncate_at_width(SLOT.x - 6.0);
        let galley = painter.layout_job(job);
        painter.galley(pos2(rect.center().x - galley.size().x / 2.0, rect.center().y), galley, colours.text);
        let response = if names.is_empty() { response } else { response.on_hover_text(names.join("\n")) };
        if let Some(dragged) = response.dnd_release_payload::<Dragged>() {
            importing.choices.wishes.get_mut(dragged.0).into_iter().for_each(|wish| wish.purpose = Some(purpose));
        }
    }
}
