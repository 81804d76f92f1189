//! The 3D view: the rendered image, the camera's controls, and the pointer events that it sends to the tools.

use super::library::Item;
use crate::editor::tools::{self, Pointer, Target, WorksOn, select::SelectTool, table::Over};
use crate::editor::widgets::{self, PIN_REACH};
use crate::editor::{Editor, picking, theme};
use crate::geometry::ray::Ray;
use crate::render::view::{Orbit, Side, Subject};
use crate::scene::{GarmentId, PanelPoint};
use bevy_egui::egui::{self, PointerButton, Pos2, Rect, Response, Sense, Ui};
use glam::{Affine2, Mat2, UVec2, Vec2};

/// The pointer counts as on a panel's edge within this fraction of the camera's distance.
const EDGE_REACH: f32 = 0.008;
/// A pin is still shown if it is less than this far behind the nearest surface, in metres, so that the cloth that it
/// holds does not hide it.
const PIN_DEPTH_BIAS: f32 = 0.06;
/// The height in metres of the view of a place that a warning is about, and the radius in points of the ring round it.
const PLACE_FIELD: f32 = 0.7;
const PLACE_RING: f32 = 28.0;

pub(in crate::editor) struct Viewport {
    pub orbit: Orbit,
    /// The rendered image. `pixels` is the size that it should be rendered at.
    pub texture: Option<egui::TextureId>,
    pub pixels: UVec2,
    /// The camera is being dragged.
    pub is_moving: bool,
    /// Trims that spin do so even while the cloth is at rest.
    pub plays_spin: bool,
    /// The seconds for which they have spun.
    pub spin_seconds: f32,
    /// What to frame next. It is framed again whenever the view is resized, until the designer moves the camera.
    pub(super) to_frame: Option<Subject>,
    framed: Option<(Subject, egui::Vec2)>,
    /// The place of the warning that the designer asked to see. It is ringed for as long as that warning is shown.
    marked: Option<glam::Vec3>,
}

impl Viewport {
    /// The camera, if the designer has moved it since it last framed something.
    pub fn chosen_camera(&self) -> Option<[f32; 6]> {
        let Orbit { target, yaw, pitch, distance } = self.orbit;
        (self.framed.is_none() && self.to_frame.is_none())
            .then_some([target.x, target.y, target.z, yaw, pitch, distance])
    }

    pub fn restore_camera(&mut self, camera @ [x, y, z, yaw, pitch, distance]: [f32; 6]) {
        if camera.iter().all(|own| own.abs() < 100.0) && distance > 0.0 {
            self.orbit = Orbit { target: glam::Vec3::new(x, y, z), yaw, pitch, distance };
            (self.to_frame, self.framed) = (None, None);
        }
    }

    /// Looks at a place from close by, on the side of the figure that it is on.
    pub(super) fn show_place(&mut self, place: glam::Vec3) {
        self.orbit = Orbit { yaw: place.x.atan2(place.z), pitch: 0.1, ..self.orbit }.close_to(place, PLACE_FIELD);
        self.framed = None;
        self.marked = Some(place);
    }
}

impl Default for Viewport {
    fn default() -> Self {
        let orbit = Orbit { yaw: 0.35, ..Orbit::from_side(Side::Quarter) };
        Self {
            orbit,
            texture: None,
            pixels: UVec2::splat(16),
            is_moving: false,
            plays_spin: false,
            spin_seconds: 0.0,
            to_frame: Some(Subject::Scene),
            framed: None,
            marked: None,
        }
    }
}

/// Converts between screen points and world space.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    rect: Rect,
    pub orbit: Orbit,
}

impl Projection {
    fn in_heights(&self, offset: egui::Vec2) -> Vec2 {
        Vec2::new(offset.x, -offset.y) / self.rect.height()
    }

    pub fn on_screen(&self, point: glam::Vec3) -> Option<Pos2> {
        self.orbit.project(point).map(|place| self.rect.center() + egui::vec2(place.x, -place.y) * self.rect.height())
    }

    pub fn ray(&self, pointer: Pos2) -> Ray {
        self.orbit.ray(self.in_heights(pointer - self.rect.center()))
    }

    /// The map from a panel's coordinates to the screen, linearised at a point. None if the cloth there faces away or
    /// is seen edge-on.
    fn panel_map(&self, editor: &Editor, id: GarmentId, at: PanelPoint) -> Option<Affine2> {
        const STEP: f32 = 0.008;
        let drape = editor.shown.worn().find(|garment| garment.id == id)?.drape.as_ref()?;
        let seen = |offset: Vec2| {
            let (vertices, weights) = drape.mesh.locate(PanelPoint { flat: at.flat + offset, ..at })?;
            self.on_screen(drape.blend(vertices, weights)).map(|place| Vec2::new(place.x, place.y))
        };
        let slope = |axis: Vec2| Some((seen(axis * STEP)? - seen(-axis * STEP)?) / (2.0 * STEP));
        let matrix = Mat2::from_cols(slope(Vec2::X)?, slope(Vec2::Y)?);
        // The window's y is down, so the face of the cloth is seen mirrored.
        let is_facing = -matrix.determinant() > 0.1 * (matrix.x_axis.length_squared() + matrix.y_axis.length_squared());
        is_facing.then_some(Affine2::from_mat2_translation(matrix, seen(Vec2::ZERO)? - matrix * at.flat))
    }

    /// The pins that nothing hides, and where they are in the window.
    fn pins(&self, editor: &Editor) -> Vec<((GarmentId, usize), Pos2)> {
        let all = editor.shown.worn().flat_map(|garment| {
            garment.pins.iter().enumerate().map(|(index, pin)| ((garment.id, index), pin.position))
        });
        let seen = |(name, position): (_, glam::Vec3)| {
            let (place, eye) = (self.orbit.project(position)?, self.orbit.eye());
            let in_front =
                picking::along(self.orbit.ray(place), &editor.shown).map_or(f32::MAX, |hit| hit.position.distance(eye));
            (in_front > position.distance(eye) - PIN_DEPTH_BIAS).then_some((name, self.on_screen(position)?))
        };
        all.filter_map(seen).collect()
    }
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let (rect, response) =
        ui.allocate_exact_size(ui.available_size().max(egui::Vec2::splat(16.0)), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "3D view"));
    let view = &mut editor.panels.viewport;
    view.pixels =
        (Vec2::new(rect.width(), rect.height()) * ui.pixels_per_point()).round().as_uvec2().min(UVec2::splat(8192));
    let resized = view.framed.filter(|&(_, size)| size != rect.size()).map(|(subject, _)| subject);
    if let Some(subject) = view.to_frame.take_if(|_| editor.shown.is_derived_from(editor.history.scene())).or(resized) {
        view.orbit = view.orbit.framing(subject.bounds(&editor.shown), rect.aspect_ratio());
        view.framed = Some((subject, rect.size()));
    }
    let (painter, colours) = (ui.painter_at(rect), theme::of(ui));
    painter.rect_filled(rect, 0.0, colours.backdrop);
    if let Some(texture) = view.texture {
        painter.image(texture, rect, Rect::from_min_size(Pos2::ZERO, egui::Vec2::ONE), egui::Color32::WHITE);
    }

    let projection = Projection { rect, orbit: view.orbit };
    let marked = view.marked.filter(|&place| editor.notices.is_about(place));
    if let Some(at) = marked.and_then(|place| projection.on_screen(place)) {
        painter.circle_stroke(at, PLACE_RING, (2.5, colours.warning));
    }
    let reshaper = editor.tools.get::<tools::reshape::ReshapeTool>();
    if let Some([from, to]) = reshaper.handle()
        && let Some((start, end)) = projection.on_screen(from).zip(projection.on_screen(to))
    {
        let beside = from
            + (from - projection.orbit.eye()).normalize_or(glam::Vec3::Z).any_orthonormal_vector() * reshaper.reach;
        painter.circle_stroke(
            start,
            projection.on_screen(beside).map_or(0.0, |rim| rim.distance(start)),
            (1.0, colours.accent),
        );
        painter.line_segment([start, end], (1.5, colours.accent));
        widgets::pin(&painter, end, colours);
    }
    let pins = projection.pins(editor);
    pins.iter().for_each(|&(_, at)| widgets::pin(&painter, at, colours));
    let is_moving_camera = response.dragged() && !response.dragged_by(PointerButton::Primary);
    let over =
        ui.input(|input| input.pointer.interact_pos()).filter(|_| response.contains_pointer() && !is_moving_camera);
    if let Some(pointer) = over.filter(|_| editor.tools.works_on() == WorksOn::Cloth) {
        tools::hover(
            editor,
            Target { hit: picking::along(projection.ray(pointer), &editor.shown), ..Target::default() },
        );
    }
    let pressed_at = ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started());
    let point = super::handles::show(
        editor,
        ui,
        &painter,
        &|editor, id, at| projection.panel_map(editor, id, at),
        pressed_at.or(over),
    );
    match editor
        .shown
        .body
        .clone()
        .filter(|_| editor.selection.subject == Subject::Body && editor.tools.is_active::<SelectTool>())
    {
        Some(body) if editor.body_edits.is_posing => super::joints::show(editor, ui, &painter, projection, &body),
        Some(body) => super::tapes::show(editor, ui, &painter, projection, &body),
        None => {}
    }
    let target = |editor: &Editor, pointer: Pos2| {
        let hit = picking::along(projection.ray(pointer), &editor.shown);
        let cloth = hit.and_then(|hit| hit.cloth).filter(|_| editor.tools.works_on() == WorksOn::Pattern);
        let over = cloth.and_then(|cloth| {
            Over::at(editor.scene().garment(cloth.garment)?, cloth.at, EDGE_REACH * projection.orbit.distance, None)
        });
        let pin = pins.iter().find(|(_, at)| at.distance(pointer) < PIN_REACH).map(|&(name, _)| name);
        Target { hit, pin, point, over, table: None }
    };
    if editor.tools.works_on() == WorksOn::Pattern {
        if let Some(pointer) = over {
            tools::hover(editor, target(editor, pointer));
        }
        super::arranging::show(editor, ui, &painter, projection);
        super::sketches::on_cloth(editor, ui, &painter, projection);
    }
    move_camera(editor, ui, &response, projection);

    let (alt, origin, pointer) =
        ui.input(|input| (input.modifiers.alt, input.pointer.press_origin(), input.pointer.interact_pos()));
    if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary) && !alt) {
        tools::point(editor, Pointer::Grab(target(editor, origin), Some(projection.ray(origin))));
    }
    if let Some((from, to)) = super::whole_drag(ui, &response).filter(|_| !alt) {
        tools::point(editor, Pointer::Grab(target(editor, from), Some(projection.ray(from))));
        tools::point(editor, Pointer::Drag(target(editor, to), Some(projection.ray(to))));
        tools::point(editor, Pointer::Release);
    }
    match pointer {
        Some(pointer) if response.clicked() => tools::point(editor, Pointer::Click(target(editor, pointer))),
        // In a slow frame the last move comes with the release.
        Some(pointer)
            if response.dragged_by(PointerButton::Primary) || response.drag_stopped_by(PointerButton::Primary) =>
        {
            tools::point(editor, Pointer::Drag(target(editor, pointer), Some(projection.ray(pointer))))
        }
        _ => {}
    }
    if response.drag_stopped() {
        tools::point(editor, Pointer::Release);
    }
    super::context_menu::show(editor, &response, |editor| Some(target(editor, pointer?)));
    Item::take_drop(editor, &response, |editor| target(editor, pointer?).hit?.cloth);
    let hovered = response.hover_pos().filter(|_| editor.panels.fit.map.is_some());
    let hovered = hovered.and_then(|pointer| Some((pointer, target(editor, pointer).hit?.cloth?)));
    super::fit::overlay(editor, ui, rect, hovered);
    if editor.tools.is_dragging() && editor.tools.works_on() != WorksOn::Cloth {
        ui.ctx().set_cursor_icon(egui::CursorIcon::Grabbing);
    } else if !editor.tools.is_active::<SelectTool>() {
        response.on_hover_cursor(egui::CursorIcon::Crosshair);
    }
}

fn move_camera(editor: &mut Editor, ui: &Ui, response: &Response, projection: Projection) {
    let modifiers = ui.input(|input| input.modifiers);
    let as_trackpad = modifiers.alt && response.dragged_by(PointerButton::Primary) && !editor.tools.is_dragging();
    let (view, drag) = (&mut editor.panels.viewport, projection.in_heights(response.drag_delta()));
    let pans = response.dragged_by(PointerButton::Middle) || (as_trackpad && modifiers.shift);
    view.is_moving = pans || as_trackpad || response.dragged_by(PointerButton::Secondary);
    if pans {
        view.orbit.pan(drag);
    } else if view.is_moving {
        view.orbit.turn(drag);
    }
    let zoom = super::wheel_zoom(ui);
    if let Some(pointer) = response.hover_pos().filter(|_| zoom != 1.0) {
        let ray = projection.ray(pointer);
        let about = picking::along(ray, &editor.shown).map_or(ray.at(view.orbit.distance), |hit| hit.position);
        view.orbit.zoom(1.0 / zoom, about);
    }
    if view.orbit != projection.orbit {
        view.framed = None;
    }
}
