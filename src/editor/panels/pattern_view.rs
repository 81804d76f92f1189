//! The 2D view: the flat panels with their grain, seams and pins.

use super::library::Item;
use super::pattern_cloth::ClothTextures;
use super::pattern_layout::{Piece, Table};
use super::pattern_maps::MapTextures;
use super::pattern_prints::PrintTextures;
use super::pattern_trims::TrimMeshes;
use crate::editor::theme::{self, Palette};
use crate::editor::tools::{Pointer, Target};
use crate::editor::widgets::{self, PIN_REACH};
use crate::editor::{Editor, picking};
use crate::geometry::polygon;
use crate::scene::{EdgeRef, Garment, GarmentId, PanelPoint};
use crate::studio::view::Subject;
use bevy_egui::egui::{self, Color32, Painter, Pos2, Rect, Sense, Stroke, Ui};
use glam::{Affine2, Vec2};

/// Points from an edge within which the pointer is on it.
const EDGE_REACH: f32 = 5.0;

#[derive(Default)]
pub(super) struct PatternView {
    table: Table,
    cloths: ClothTextures,
    prints: PrintTextures,
    trims: TrimMeshes,
    maps: MapTextures,
    /// The point of the table in the middle of the view, and points to the metre.
    centre: Vec2,
    scale: f32,
    pub to_frame: Option<Subject>,
    /// The view's size when all of the table was last fitted into it, until the designer moves it.
    fitted: Option<egui::Vec2>,
}

#[derive(Clone, Copy)]
struct Mapping {
    middle: Pos2,
    centre: Vec2,
    scale: f32,
}

impl Mapping {
    fn on_screen(&self, piece: &Piece, flat: Vec2) -> Pos2 {
        let offset = (flat + piece.offset - self.centre) * self.scale;
        self.middle + egui::vec2(offset.x, -offset.y)
    }

    /// From a panel's plane to the window.
    fn of(&self, piece: &Piece) -> Affine2 {
        let origin = self.on_screen(piece, Vec2::ZERO);
        Affine2::from_scale_angle_translation(Vec2::new(self.scale, -self.scale), 0.0, Vec2::new(origin.x, origin.y))
    }

    fn on_table(&self, point: Pos2) -> Vec2 {
        self.centre + Vec2::new(point.x - self.middle.x, self.middle.y - point.y) / self.scale
    }
}

impl PatternView {
    fn frame(&mut self, subject: Subject, rect: Rect) {
        let wanted = |piece: &&Piece| subject.garment().is_none() || subject.includes(piece.garment, piece.panel);
        let corners = self
            .table
            .pieces
            .iter()
            .filter(wanted)
            .flat_map(|piece| [piece.bounds.0 + piece.offset, piece.bounds.1 + piece.offset]);
        let (min, max) = polygon::bounds(&corners.collect::<Vec<_>>());
        let room = (Vec2::new(rect.width(), rect.height()) - 36.0).max(Vec2::splat(10.0));
        if min.is_finite() {
            (self.centre, self.scale) = (min.midpoint(max), (room / (max - min)).min_element());
        }
        self.fitted = subject.garment().is_none().then_some(rect.size());
    }

    fn steer(&mut self, ui: &Ui, response: &egui::Response, pans: bool) -> Mapping {
        let (middle, zoom, drag) = (response.rect.center(), super::wheel_zoom(ui), response.drag_delta());
        if let Some(pointer) = response.hover_pos().filter(|_| zoom != 1.0) {
            let about = Mapping { middle, centre: self.centre, scale: self.scale }.on_table(pointer);
            let scale = (self.scale * zoom).clamp(20.0, 40_000.0);
            (self.centre, self.scale, self.fitted) = (about + (self.centre - about) * self.scale / scale, scale, None);
        }
        if pans && drag != egui::Vec2::ZERO {
            (self.centre, self.fitted) = (self.centre - Vec2::new(drag.x, -drag.y) / self.scale, None);
        }
        Mapping { middle, centre: self.centre, scale: self.scale }
    }
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let (rect, response) =
        ui.allocate_exact_size(ui.available_size().max(egui::Vec2::splat(16.0)), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Pattern view"));
    let (painter, colours, view, scene) =
        (ui.painter_at(rect), theme::of(ui), &mut editor.panels.pattern, &editor.shown);
    painter.rect_filled(rect, 0.0, colours.table);
    let refits = view.table.update(scene, rect.aspect_ratio()) || view.fitted.is_some_and(|size| size != rect.size());
    if let Some(subject) = view.to_frame.take().or(refits.then_some(Subject::Scene)) {
        view.frame(subject, rect);
    }
    if view.table.pieces.is_empty() {
        let font = egui::TextStyle::Body.resolve(ui.style());
        painter.text(
            rect.center(),
            egui::Align2::CENTER_CENTER,
            "A garment's panels appear here.",
            font,
            colours.faint_text,
        );
        return;
    }
    let mapping = view.steer(ui, &response, editor.tools.grip.is_none() && !response.drag_started());
    view.cloths.keep_only(scene);
    view.maps.keep_only(scene);
    view.prints.update(ui.ctx(), scene);

    let pieces = || view.table.pieces.iter().filter_map(|piece| Some((piece, scene.garment(piece.garment)?)));
    let pressed_at = ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started());
    let pointer = pressed_at.or(ui
        .input(|input| input.pointer.interact_pos())
        .filter(|_| response.contains_pointer() || response.dragged()));
    let mut target = Target::default();
    for (piece, garment) in pieces() {
        view.cloths.draw(&painter, garment, piece, mapping.scale, |flat| mapping.on_screen(piece, flat));
        view.prints.draw(&painter, garment, piece, |flat| mapping.on_screen(piece, flat));
    }
    let maps = |id: GarmentId| {
        view.table
            .pieces
            .iter()
            .filter(|piece| piece.garment == id)
            .map(|piece| (piece.panel, mapping.of(piece)))
            .collect()
    };
    view.trims.draw(&painter, editor.decors.iter().map(|(&id, decor)| (decor, maps(id))));
    for (piece, garment) in pieces() {
        if let Some(kind) = editor.tools.overlay() {
            view.maps.draw(&painter, kind, garment, piece, |flat| mapping.on_screen(piece, flat));
        }
        mark(&painter, mapping, piece, garment, editor.selection, colours);
        for (index, pin) in garment.pins.iter().enumerate().filter(|(_, pin)| pin.at.panel == piece.panel) {
            let at = mapping.on_screen(piece, pin.at.flat);
            widgets::pin(&painter, at, colours);
            target.pin =
                target.pin.or(pointer.filter(|pointer| pointer.distance(at) < PIN_REACH).map(|_| (garment.id, index)));
        }
        if let Some(flat) = pointer
            .map(|pointer| mapping.on_table(pointer) - piece.offset)
            .filter(|&flat| polygon::contains(&piece.outline, flat))
        {
            target.hit = picking::at_flat(garment, PanelPoint { panel: piece.panel, flat });
        }
    }

    let under_pointer = pointer.filter(|_| !response.dragged() && !editor.tools.previews()).and_then(|pointer| {
        pieces().find_map(|(piece, garment)| {
            Some((garment, edge_at(piece, garment, mapping.on_table(pointer), EDGE_REACH / mapping.scale)?))
        })
    });
    if let Some((garment, edge)) = under_pointer {
        let seam = garment.pattern.seams.iter().find(|seam| seam.edges.contains(&edge));
        let (unit, mut lines) = (editor.preferences.unit, Vec::new());
        for edge in
            [edge].into_iter().chain(seam.into_iter().flat_map(|seam| seam.edges).filter(|&other| other != edge))
        {
            let piece = view.table.pieces.iter().find(|piece| (piece.garment, piece.panel) == (garment.id, edge.0));
            let (Some(piece), Some((panel, index))) = (piece, garment.pattern.locate(edge)) else { continue };
            painter.line(
                piece.edges[index].points.iter().map(|&point| mapping.on_screen(piece, point)).collect(),
                Stroke::new(3.5, colours.text),
            );
            let (joined, length) =
                (if lines.is_empty() { "" } else { "sewn to " }, unit.number(piece.edges[index].length()));
            lines.push(format!("{joined}{}: {length} {}", garment.pattern.panels[panel].name, unit.symbol()));
        }
        response.clone().on_hover_text_at_pointer(lines.join("\n"));
    }
    let sheet = |editor: &Editor, id: GarmentId, at: PanelPoint| {
        let mut pieces = editor.panels.pattern.table.pieces.iter();
        pieces.find(|piece| (piece.garment, piece.panel) == (id, at.panel)).map(|piece| mapping.of(piece))
    };
    editor.hover(target);
    target.point = super::handles::show(editor, ui, &painter, &sheet, pointer);
    Item::take_drop(editor, &response, |_| target.hit?.cloth);
    if response.clicked() {
        editor.point(Pointer::Click(target));
    } else if response.drag_started_by(egui::PointerButton::Primary) {
        editor.point(Pointer::Grab(target, None));
    } else if response.dragged_by(egui::PointerButton::Primary)
        || response.drag_stopped_by(egui::PointerButton::Primary)
    {
        editor.point(Pointer::Drag(target, None));
    }
    if response.drag_stopped() {
        editor.point(Pointer::Release);
    }
}

fn edge_at(piece: &Piece, garment: &Garment, on_table: Vec2, reach: f32) -> Option<EdgeRef> {
    let is_near = |pair: &[Vec2]| polygon::distance_to_segment(on_table - piece.offset, pair[0], pair[1]) < reach;
    let index = piece.edges.iter().position(|edge| edge.points.windows(2).any(is_near))?;
    Some(EdgeRef(piece.panel, garment.pattern.panel(piece.panel)?.edges[index].id))
}

/// Its edges, folds, elastic, fastenings, grain and name.
fn mark(painter: &Painter, mapping: Mapping, piece: &Piece, garment: &Garment, selection: Subject, colours: &Palette) {
    let Some(panel) = garment.pattern.panel(piece.panel) else { return };
    let place = |flat: Vec2| mapping.on_screen(piece, flat);
    for (line, edge) in piece.edges.iter().zip(&panel.edges) {
        let seam = garment.pattern.seams.iter().position(|seam| seam.edges.contains(&EdgeRef(panel.id, edge.id)));
        let stroke = match seam {
            _ if selection == Subject::Panel(garment.id, panel.id) => Stroke::new(2.0, colours.accent),
            Some(seam) if selection.garment() == Some(garment.id) => Stroke::new(2.0, theme::seam(seam, colours)),
            _ => Stroke::new(1.0, colours.faint_text),
        };
        painter.line(line.points.iter().map(|&point| place(point)).collect(), stroke);
    }

    let ink = theme::ink_on(garment.fabric_of(panel.id).look.mean_colour());
    for fold in garment.pattern.folds.iter().filter(|fold| fold.panel == panel.id) {
        let dash = if fold.degrees > 0.0 { 7.0 } else { 2.0 };
        painter.extend(egui::Shape::dashed_line(&fold.ends.map(place), (1.0, ink.gamma_multiply(0.6)), dash, 3.0));
    }
    for elastic in garment.pattern.elastics.iter().filter(|elastic| elastic.edge.0 == panel.id) {
        let Some((_, edge)) = garment.pattern.locate(elastic.edge) else { continue };
        let (line, steps) =
            (&piece.edges[edge], (piece.edges[edge].length() * mapping.scale / 3.0).clamp(2.0, 400.0) as u16);
        let zigzag = |step: u16| {
            place(line.at(f32::from(step) / f32::from(steps))) + egui::Vec2::Y * (f32::from(step % 2) * 4.0 - 2.0)
        };
        painter.line((0..=steps).map(zigzag).collect(), (1.0, colours.text));
    }
    let fastened = garment.pattern.fastenings.iter().flat_map(|fastening| [fastening.over, fastening.under]);
    fastened
        .filter(|at| at.panel == panel.id)
        .for_each(|at| _ = painter.circle_stroke(place(at.flat), 2.0, (1.0, ink)));

    let is_under_label = |at: &PanelPoint| at.panel == panel.id && at.flat.distance(piece.heart) * mapping.scale < 30.0;
    if garment.trims.iter().any(|trim| trim.arrangement.points().iter().any(is_under_label)) {
        return;
    }
    let size = piece.bounds.1 - piece.bounds.0;
    let label = painter.layout_no_wrap(panel.name.clone(), egui::FontId::proportional(theme::SMALL_TEXT), colours.text);
    let has_label = size.x * mapping.scale > label.size().x + 4.0;
    grain_arrow(painter, place(piece.heart), panel.grain(), 0.3 * size.min_element() * mapping.scale, has_label, ink);
    if has_label {
        painter.rect_filled(
            Rect::from_center_size(place(piece.heart), label.size() + egui::vec2(6.0, 1.0)),
            3.0,
            colours.table,
        );
        painter.galley(place(piece.heart) - label.size() / 2.0, label, colours.text);
    }
}

/// Double-headed, and broken in the middle to leave room for a label.
fn grain_arrow(painter: &Painter, middle: Pos2, grain: Vec2, reach: f32, is_broken: bool, colour: Color32) {
    let gap = if is_broken { 9.0 } else { 0.0 };
    for along in [1.0, -1.0].map(|sign| egui::vec2(grain.x, -grain.y) * sign).into_iter().filter(|_| reach > gap + 6.0)
    {
        let tip = middle + along * reach;
        painter.line_segment([middle + along * gap, tip], (1.0, colour));
        painter.line(
            vec![tip - 5.0 * along + 3.0 * along.rot90(), tip, tip - 5.0 * along - 3.0 * along.rot90()],
            Stroke::new(1.0, colour),
        );
    }
}
