//! What is drawn over the cloth in both views: the selection's handles, a line's points, and the brush.

use crate::editor::picking::OnCloth;
use crate::editor::tools::direction::DirectionTool;
use crate::editor::tools::paint::{Mode, PaintTool};
use crate::editor::tools::trim::{TrimTool, Way};
use crate::editor::widgets::PIN_REACH;
use crate::editor::{Editor, fabrics, theme, trims};
use crate::geometry::polygon;
use crate::pattern::unfold::unfold;
use crate::render::view::Subject;
use crate::scene::{Arrangement, GarmentId, Layout, Motif, PanelPoint, Print, Range, Region, Scatter, Trim};
use bevy_egui::egui::{self, Painter, Pos2, Ui};
use glam::{Affine2, Vec2};

/// A line with more points than this is moved only as a whole.
const MAX_POINTS: usize = 80;
/// The least half-width and half-height of a selection frame, in screen points, so that its handles stay apart.
const SMALLEST_FRAME: f32 = 13.0;

/// Gives the map from a panel's coordinates to the screen near a point, or none where the view does not show the
/// cloth's face.
pub(super) type PanelToScreen<'a> = &'a dyn Fn(&Editor, GarmentId, PanelPoint) -> Option<Affine2>;

pub(super) fn on_screen(map: Affine2, flat: Vec2) -> Pos2 {
    map.transform_point2(flat).to_array().into()
}

/// A small place in a view that can be clicked and dragged.
pub(super) fn knob(
    ui: &Ui,
    painter: &Painter,
    at: Pos2,
    name: impl std::hash::Hash + std::fmt::Debug,
) -> egui::Response {
    let reach = egui::Rect::from_center_size(at, egui::Vec2::splat(12.0)).intersect(painter.clip_rect());
    ui.interact(reach, ui.id().with(name), egui::Sense::click_and_drag()).on_hover_cursor(egui::CursorIcon::Grab)
}

/// Draws a label beside a knob, on whichever side has room.
pub(super) fn label(ui: &Ui, painter: &Painter, at: Pos2, text: String) {
    let colours = theme::of(ui);
    let text = painter.layout_no_wrap(text, egui::FontId::proportional(12.5), colours.text);
    let has_room = at.x + text.size().x + 18.0 < painter.clip_rect().right();
    let corner = at + egui::vec2(if has_room { 13.0 } else { -13.0 - text.size().x }, -text.size().y / 2.0);
    let above = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, ui.id().with("label")));
    above.rect_filled(egui::Rect::from_min_size(corner, text.size()).expand2(egui::vec2(5.0, 2.0)), 4.0, colours.bar);
    above.galley(corner, text, colours.text);
}

/// Returns the point of the line that `pointer` is on, if it is on one.
pub(super) fn show(
    editor: &mut Editor,
    ui: &Ui,
    painter: &Painter,
    to_screen: PanelToScreen,
    pointer: Option<Pos2>,
) -> Option<usize> {
    let (trimmer, colours) = (editor.tools.get::<TrimTool>(), theme::of(ui));
    let (tools, is_trimming) = (&editor.tools, editor.tools.is_active::<TrimTool>());
    let has_brush = if is_trimming { trimmer.way == Way::Brush } else { tools.get::<PaintTool>().mode != Mode::Fill };
    let has_brush = has_brush && (is_trimming || tools.is_active::<PaintTool>());
    if let Some(cloth) = tools.hover.filter(|_| has_brush && pointer.is_some()) {
        let colour = if tools.is_modified { colours.failure } else { colours.accent };
        for line in ring(editor, cloth, to_screen) {
            painter.line(line.clone(), (3.0, egui::Color32::from_black_alpha(60)));
            painter.line(line, (1.5, colour));
        }
    }
    let (id, points) = if tools.is_active::<PaintTool>() {
        return None;
    } else if tools.is_active::<DirectionTool>() {
        directions(editor, painter, to_screen, colours.accent);
        return None;
    } else if is_trimming {
        trimmer.sketch.clone()?
    } else {
        super::detail_handles::show(editor, ui, painter, to_screen);
        frame_selection(editor, ui, painter, to_screen);
        let (garment, _, trim) = editor.selection.trim(editor.history.scene())?;
        let has_points = matches!(
            trim.arrangement,
            Arrangement::Along { .. } | Arrangement::Scatter(Scatter { region: Region::Inside { .. }, .. })
        );
        (garment.id, Some(trim.arrangement.points()).filter(|points| has_points && points.len() <= MAX_POINTS)?)
    };
    let seen: Vec<Option<Pos2>> =
        points.iter().map(|&at| Some(on_screen(to_screen(editor, id, at)?, at.flat))).collect();
    for (pair, ends) in points.windows(2).zip(seen.windows(2)).filter(|_| editor.tools.is_active::<TrimTool>()) {
        if let (true, &[Some(from), Some(to)]) = (pair[0].panel == pair[1].panel, ends) {
            painter.line_segment([from, to], (1.0, colours.accent));
        }
    }
    for &at in seen.iter().flatten().filter(|_| !editor.tools.is_dragging() || !editor.tools.is_active::<TrimTool>()) {
        painter.circle_stroke(at, 4.5, (1.5, colours.accent));
    }
    seen.iter().rposition(|at| at.zip(pointer).is_some_and(|(at, pointer)| at.distance(pointer) < PIN_REACH))
}

/// Draws the lines of direction of the selected embroidery.
fn directions(editor: &Editor, painter: &Painter, to_screen: PanelToScreen, colour: egui::Color32) -> Option<()> {
    let (garment, _, trim) = editor.selection.trim(editor.history.scene())?;
    let (at, turn) = (*trim.arrangement.points().first()?, Vec2::from_angle(trim.angle_degrees.to_radians()));
    let map = to_screen(editor, garment.id, at)?;
    for line in trim.embroidery.as_ref()?.directions.iter().chain(&editor.tools.get::<DirectionTool>().line) {
        painter.line_segment(line.map(|end| on_screen(map, at.flat + turn.rotate(end * trim.scale()))), (2.0, colour));
    }
    Some(())
}

/// The brush's rim where it lies on the cloth, in pieces that break where it goes out of sight or over a seam.
fn ring(editor: &Editor, OnCloth { garment, at, .. }: OnCloth, to_screen: PanelToScreen) -> Vec<Vec<Pos2>> {
    const STEPS: u8 = 48;
    let (Some(pattern), radius) =
        (editor.scene().garment(garment).map(|garment| &garment.pattern), editor.tools.brush_width / 2.0)
    else {
        return Vec::new();
    };
    let rim: Vec<Vec2> = (0..=STEPS)
        .map(|step| at.flat + Vec2::from_angle(std::f32::consts::TAU * f32::from(step) / f32::from(STEPS)) * radius)
        .collect();
    let mut lines = Vec::new();
    for (panel, laid) in unfold(pattern, at, radius) {
        let (outline, back) = (pattern.panel(panel).map(|panel| panel.outline()).unwrap_or_default(), laid.inverse());
        let seen = |&flat: &Vec2| {
            let flat = Some(back.transform_point2(flat)).filter(|&flat| polygon::contains(&outline, flat))?;
            Some(on_screen(to_screen(editor, garment, PanelPoint { panel, flat })?, flat))
        };
        let seen: Vec<Option<Pos2>> = rim.iter().map(seen).collect();
        lines.extend(seen.split(Option::is_none).map(|line| line.iter().flatten().copied().collect()));
    }
    lines
}

fn frame_selection(editor: &mut Editor, ui: &Ui, painter: &Painter, to_screen: PanelToScreen) -> Option<()> {
    match editor.selection.subject {
        Subject::Print(id, index) => {
            let print = editor.scene().garment(id)?.prints.get(index).filter(|print| print.layout == Layout::Placed)?;
            let frame = Frame {
                middle: print.at.flat,
                half: print.size() / 2.0,
                size: print.width,
                degrees: print.angle_degrees,
                sizes: Print::WIDTH,
            };
            let (width, degrees) = frame.show(ui, painter, to_screen(editor, id, print.at)?)?;
            fabrics::change_prints(editor, id, |prints| {
                prints[index].width = width;
                prints[index].angle_degrees = degrees;
            });
        }
        Subject::Trim(id, index) => {
            let ((_, _, trim), laid) = (editor.selection.trim(editor.history.scene())?, editor.shown.laid(id, index)?);
            let (Arrangement::Once(at), (min, max)) = (&trim.arrangement, laid.piece_bounds()) else { return None };
            // The frame of a motif sizes its drawing, and not its pieces.
            let width_of = |trim: &Trim| trim.motif.as_ref().map_or(trim.size, |motif| motif.width);
            let (size, sizes) = (width_of(trim), if trim.motif.is_some() { Motif::WIDTH } else { trim.size_range() });
            let frame = Frame {
                middle: at.flat,
                half: max.max(-min) * size / width_of(&laid.trim),
                size,
                degrees: trim.angle_degrees,
                sizes,
            };
            let (size, degrees) = frame.show(ui, painter, to_screen(editor, id, *at)?)?;
            trims::change_trim(editor, id, index, |trim| {
                *trim.motif.as_mut().map_or(&mut trim.size, |motif| &mut motif.width) = size;
                trim.angle_degrees = degrees;
            });
        }
        _ => {}
    }
    Some(())
}

/// A box on the flat panel. Dragging a corner sizes it, and the knob above turns it.
struct Frame {
    middle: Vec2,
    half: Vec2,
    size: f32,
    degrees: f32,
    /// The limits of `size`, in millimetres.
    sizes: Range,
}

impl Frame {
    /// While it is dragged, returns the new size and angle.
    fn show(&self, ui: &Ui, painter: &Painter, map: Affine2) -> Option<(f32, f32)> {
        let (turn, accent) = (Vec2::from_angle(self.degrees.to_radians()), theme::of(ui).accent);
        let point = 1.0 / map.matrix2.determinant().abs().sqrt();
        let half = (self.half + 3.0 * point).max(Vec2::splat(SMALLEST_FRAME * point));
        let place = |offset: Vec2| on_screen(map, self.middle + turn.rotate(offset));
        let corners = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)].map(|signs| place(half * Vec2::from(signs)));
        let knob = place(Vec2::Y * (half.y + 18.0 * point));
        painter.add(egui::Shape::closed_line(corners.to_vec(), (1.0, accent)));
        painter.line_segment([place(Vec2::Y * half.y), knob], (1.0, accent));
        let mut changed = None;
        for (index, handle) in corners.into_iter().chain([knob]).enumerate() {
            painter.circle_filled(handle, 3.5, accent);
            let (id, reach) =
                (ui.id().with(("handle", index)), egui::Rect::from_center_size(handle, egui::Vec2::splat(10.0)));
            let response = ui
                .interact(reach.intersect(painter.clip_rect()), id, egui::Sense::drag())
                .on_hover_cursor(egui::CursorIcon::Grab);
            let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) else { continue };
            let offset = map.inverse().transform_point2(Vec2::new(pointer.x, pointer.y)) - self.middle;
            if response.drag_started() {
                ui.data_mut(|data| data.insert_temp(id, self.size / half.length()));
            }
            let mm = 1000.0 * offset.length() * ui.data(|data| data.get_temp::<f32>(id))?;
            let mm = if mm < 10.0 { (10.0 * mm).round() / 10.0 } else { mm.round() };
            changed = Some(match index {
                4 => (self.size, Vec2::Y.angle_to(offset).to_degrees().round() + 0.0),
                _ => (mm.clamp(self.sizes.min, self.sizes.max) / 1000.0, self.degrees),
            });
        }
        changed
    }
}
