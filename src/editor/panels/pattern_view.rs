//! The 2D view: the flat panels on a table, its camera, and the pointer events that it sends to the tools.

use super::library::Item;
use super::pattern_cloth::ClothTextures;
use super::pattern_decoration::Decorated;
use super::pattern_layout::{Piece, Table};
use super::pattern_maps::MapTextures;
use super::pattern_prints::PrintTextures;
use super::pattern_tracing::TracingTexture;
use super::pattern_trims::TrimMeshes;
use super::{pattern_drafting, pattern_marks};
use crate::editor::tools::draw::DrawTool;
use crate::editor::tools::edit_pattern::{self, EditPatternTool};
use crate::editor::tools::table::{OnTable, Over, Part};
use crate::editor::tools::{self, Pointer, Target, WorksOn};
use crate::editor::widgets::{self, PIN_REACH};
use crate::editor::{Editor, picking, theme};
use crate::geometry::polygon;
use crate::render::view::Subject;
use crate::scene::{GarmentId, PanelPoint};
use bevy_egui::egui::{self, PointerButton, Pos2, Rect, Sense, Ui};
use glam::{Affine2, Vec2};

/// The zoom when there are no panels, in screen points per metre.
const USUAL_SCALE: f32 = 380.0;
/// The distance from an edge, in screen points, within which the pointer counts as on it.
const EDGE_REACH: f32 = 7.0;

#[derive(Default)]
pub(super) struct PatternView {
    pub table: Table,
    decorated: Vec<Decorated>,
    tracing: TracingTexture,
    cloths: ClothTextures,
    prints: PrintTextures,
    trims: TrimMeshes,
    maps: MapTextures,
    /// The point of the table at the centre of the view. `scale` is the zoom, in screen points per metre.
    pub centre: Vec2,
    scale: f32,
    pub to_frame: Option<Subject>,
    /// The view's size when all of the table was last fitted into it, until the designer moves it.
    fitted: Option<egui::Vec2>,
}

#[derive(Clone, Copy)]
pub(super) struct Mapping {
    middle: Pos2,
    centre: Vec2,
    pub scale: f32,
}

impl Mapping {
    pub fn on_screen(&self, piece: &Piece, flat: Vec2) -> Pos2 {
        self.place(flat + piece.offset)
    }

    /// The screen position of a point on the table.
    pub fn place(&self, point: Vec2) -> Pos2 {
        let offset = (point - self.centre) * self.scale;
        self.middle + egui::vec2(offset.x, -offset.y)
    }

    /// The map from a panel's coordinates to the screen.
    fn of(&self, piece: &Piece) -> Affine2 {
        let origin = self.on_screen(piece, Vec2::ZERO);
        Affine2::from_scale_angle_translation(Vec2::new(self.scale, -self.scale), 0.0, Vec2::new(origin.x, origin.y))
    }

    pub fn on_table(&self, point: Pos2) -> Vec2 {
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
            self.centre = min.midpoint(max);
            self.scale = (room / (max - min)).min_element();
        } else {
            self.centre = Vec2::ZERO;
            self.scale = USUAL_SCALE;
        }
        self.fitted = subject.garment().is_none().then_some(rect.size());
    }

    fn move_camera(&mut self, ui: &Ui, response: &egui::Response, pans: bool) -> Mapping {
        let (middle, zoom, drag) = (response.rect.center(), super::wheel_zoom(ui), response.drag_delta());
        if let Some(pointer) = response.hover_pos().filter(|_| zoom != 1.0) {
            let about = Mapping { middle, centre: self.centre, scale: self.scale }.on_table(pointer);
            let scale = (self.scale * zoom).clamp(20.0, 40_000.0);
            self.centre = about + (self.centre - about) * self.scale / scale;
            self.scale = scale;
            self.fitted = None;
        }
        if pans && drag != egui::Vec2::ZERO {
            self.centre -= Vec2::new(drag.x, -drag.y) / self.scale;
            self.fitted = None;
        }
        Mapping { middle, centre: self.centre, scale: self.scale }
    }
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let (rect, response) =
        ui.allocate_exact_size(ui.available_size().max(egui::Vec2::splat(16.0)), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Pattern view"));
    let fit_map = editor.panels.fit.shown(editor.scene());
    let (painter, colours, view, scene) =
        (ui.painter_at(rect), theme::of(ui), &mut editor.panels.pattern, &editor.shown.scene);
    painter.rect_filled(rect, 0.0, colours.table);
    let refits = view.table.update(scene, rect.aspect_ratio()) || view.fitted.is_some_and(|size| size != rect.size());
    if let Some(subject) = view
        .to_frame
        .take_if(|_| editor.shown.is_derived_from(editor.history.scene()))
        .or(refits.then_some(Subject::Scene))
    {
        view.frame(subject, rect);
    }
    let is_drafting = editor.tools.works_on() == WorksOn::Pattern;
    if view.table.pieces.is_empty() && !editor.tools.is_active::<DrawTool>() {
        let font = egui::TextStyle::Body.resolve(ui.style());
        painter.text(
            rect.center(),
            egui::Align2::CENTER_CENTER,
            "A garment's panels appear here.",
            font,
            colours.faint_text,
        );
    }
    let mapping = view.move_camera(ui, &response, !editor.tools.is_dragging() && !response.drag_started());
    if is_drafting {
        view.tracing.draw(&editor.tasks, &painter, mapping, scene.tracing.as_ref());
        pattern_drafting::grid(&painter, mapping, colours);
    }
    view.cloths.keep_only(scene);
    view.maps.keep_only(scene);
    view.prints.drop_unused();
    Decorated::update(&mut view.decorated, scene);
    let decorated = &view.decorated;

    let pieces = || view.table.pieces.iter().filter_map(|piece| Some((piece, scene.garment(piece.garment)?)));
    let pressed_at = ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started());
    let pointer = pressed_at.or(ui
        .input(|input| input.pointer.interact_pos())
        .filter(|_| response.contains_pointer() || response.dragged()));
    let mut target = Target::default();
    for (piece, garment) in pieces() {
        // The picture that is being traced shows through.
        let mut painter = painter.clone();
        painter.set_opacity(if is_drafting && scene.tracing.is_some() { 0.55 } else { 1.0 });
        for own in decorated.iter().filter(|own| own.garment.id == garment.id) {
            let parts = own.appliques.iter().filter(|part| part.host == piece.panel);
            let parts = parts.map(|part| ((part.id, &part.triangles[..]), part.onto_host));
            for (cloth, onto) in [((piece.panel, &piece.triangles[..]), Affine2::IDENTITY)].into_iter().chain(parts) {
                let place = |flat| mapping.on_screen(piece, onto.transform_point2(flat));
                view.cloths.draw(&painter, &own.garment, cloth, mapping.scale, place);
                view.prints.draw(&editor.tasks, &painter, (&own.garment, &own.impressions), cloth, place);
            }
        }
        if let Some(fit) = editor.shown.fit.get(&garment.id).filter(|fit| Some(fit.map) == fit_map) {
            super::fit::on_piece(&painter, garment, piece.panel, fit, |flat| mapping.on_screen(piece, flat));
        }
        if is_drafting {
            let line = piece.cut.iter().map(|&at| mapping.on_screen(piece, at)).collect();
            painter.add(egui::Shape::closed_line(line, (1.0, colours.faint_text.gamma_multiply(0.7))));
        }
    }
    let maps = |id: GarmentId| {
        view.table
            .pieces
            .iter()
            .filter(|piece| piece.garment == id)
            .map(|piece| (piece.panel, mapping.of(piece)))
            .collect()
    };
    view.trims.draw(&painter, editor.shown.trims.iter().map(|(&id, garment_trims)| (garment_trims, maps(id))));
    for (piece, garment) in pieces() {
        if let Some(kind) = editor.tools.overlay() {
            view.maps.draw(&painter, kind, garment, piece, |flat| mapping.on_screen(piece, flat));
        }
        for own in decorated.iter().filter(|own| own.garment.id == garment.id) {
            pattern_marks::plies(&painter, mapping, piece, garment, &own.plies);
        }
        pattern_marks::panel(&painter, mapping, piece, garment, editor.selection.subject, colours);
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

    if let Some(garment) = editor.selection.garment().and_then(|id| scene.garment(id)) {
        pattern_marks::seams(&painter, mapping, &view.table, garment, colours);
    }
    let target_at = |editor: &Editor, pointer: Option<Pos2>| {
        let table =
            pointer.map(|pointer| OnTable { point: mapping.on_table(pointer), reach: EDGE_REACH / mapping.scale });
        Target { table, over: table.and_then(|table| over(editor, table)), ..target }
    };
    let mut target = target_at(editor, pointer);
    let to_screen = |editor: &Editor, id: GarmentId, at: PanelPoint| {
        editor.panels.pattern.table.piece(id, at.panel).map(|piece| mapping.of(piece))
    };
    tools::hover(editor, target);
    target.point = super::handles::show(editor, ui, &painter, &to_screen, pointer);
    pattern_drafting::show(editor, ui, &painter, mapping, &response, target.over);
    super::sketches::on_table(editor, ui, &painter, mapping);
    super::context_menu::show(editor, &response, |_| Some(target));
    Item::take_drop(editor, &response, |_| target.hit?.cloth);
    if let Some((from, to)) = super::whole_drag(ui, &response).filter(|_| is_drafting) {
        tools::point(editor, Pointer::Grab(target_at(editor, Some(from)), None));
        tools::point(editor, Pointer::Drag(target_at(editor, Some(to)), None));
        tools::point(editor, Pointer::Release);
    } else if response.clicked() {
        tools::point(editor, Pointer::Click(target));
    } else if response.drag_started_by(PointerButton::Primary) {
        tools::point(editor, Pointer::Grab(target, None));
    } else if response.dragged_by(PointerButton::Primary) || response.drag_stopped_by(PointerButton::Primary) {
        tools::point(editor, Pointer::Drag(target, None));
    }
    if response.double_clicked() && editor.tools.is_active::<EditPatternTool>() {
        edit_pattern::add_point(editor);
    }
    if response.drag_stopped() {
        tools::point(editor, Pointer::Release);
    }
}

/// The part of a panel under the pointer. An edge or a marking takes priority over the inside of a panel.
fn over(editor: &Editor, OnTable { point, reach }: OnTable) -> Option<Over> {
    let on = |piece: &Piece| {
        let (flat, is_selected) =
            (point - piece.offset, editor.selection.subject == Subject::Panel(piece.garment, piece.panel));
        let selected = editor.tools.is_active::<EditPatternTool>().then_some(if is_selected {
            editor.selection.part
        } else {
            Part::Inside
        });
        let is_near = is_selected || flat.clamp(piece.bounds.0, piece.bounds.1).distance(flat) < reach;
        Over::at(
            editor.scene().garment(piece.garment).filter(|_| is_near)?,
            PanelPoint { panel: piece.panel, flat },
            reach,
            selected,
        )
    };
    editor.panels.pattern.table.pieces.iter().rev().filter_map(on).min_by_key(|over| over.part == Part::Inside)
}
