//! The brush that paints the maps of wrinkles, rigidity and trims.

use super::select::NO_GARMENT;
use super::stroke::places;
use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::Editor;
use crate::editor::panels::properties;
use crate::editor::picking::Hit;
use crate::pattern::drafting::symmetry::twin;
use crate::pattern::painting::{Canvas, ridges};
use crate::pattern::unfold::bridge;
use crate::render::view::Subject;
use crate::scene::{Edit, Garment, MapKind, PanelPoint};
use bevy_egui::egui;
use glam::Vec2;

inventory::submit! {
    ToolSpec {
        name: "Paint wrinkles and rigidity",
        icon: egui_phosphor::regular::PAINT_BRUSH_BROAD,
        key: Some(egui::Key::B),
        order: 80,
        works_on: WorksOn::Cloth,
        properties: Some(properties::paint::brush),
        new: || Box::<PaintTool>::default(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Mode {
    Paint,
    Erase,
    Smooth,
    Fill,
}

pub(in crate::editor) struct PaintTool {
    pub kind: MapKind,
    pub mode: Mode,
    /// The value that the brush paints up to, from 0 to 1. `softness` is the fraction of the radius over which it
    /// fades.
    pub strength: f32,
    pub softness: f32,
    pub is_symmetric: bool,
    /// Whether paint on the map of the wrinkles' width makes them finer.
    pub makes_finer: bool,
    pub shows_map: bool,
    /// During a drag: the last dab, once the pointer has been on the cloth.
    drag: Option<Option<Hit>>,
}

impl Default for PaintTool {
    fn default() -> Self {
        Self {
            kind: MapKind::Wrinkles,
            mode: Mode::Paint,
            strength: 1.0,
            softness: 0.5,
            is_symmetric: false,
            makes_finer: false,
            shows_map: true,
            drag: None,
        }
    }
}

impl PaintTool {
    /// Paints one dab. `direction` is that of the stroke, in the panel's coordinates.
    fn apply(&self, canvas: &mut Canvas, at: PanelPoint, direction: Vec2, radius: f32, is_erasing: bool) {
        let full = match self.kind {
            MapKind::Wrinkles => ridges(direction),
            MapKind::WrinkleWidth if self.makes_finer => Vec2::NEG_X,
            _ => Vec2::X,
        } * self.strength
            * f32::from(!is_erasing);
        if self.mode == Mode::Fill {
            return canvas.fill(at.panel, |_| full);
        }
        canvas.around(at, radius, |offset, old, mean| {
            let inside = ((radius - offset.length()) / (self.softness * radius).max(0.002)).clamp(0.0, 1.0);
            let cover = inside * inside * (3.0 - 2.0 * inside);
            // Dabs overlap, so each goes only as far as its own cover, or a soft edge would harden.
            match self.mode {
                _ if cover == 0.0 => old,
                _ if is_erasing => old.clamp_length_max(1.0 - cover),
                Mode::Smooth => old.lerp(mean(), cover * self.strength),
                _ if cover == 1.0 => full,
                _ => {
                    old.lerp(full, cover).normalize_or(Vec2::X)
                        * old.length().max(cover * self.strength).min(old.length().max(self.strength))
                }
            }
        });
    }
}

impl Tool for PaintTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match (event, self.drag) {
            // The first dab waits for the next, which gives it its direction.
            (Pointer::Grab(target, _), _) | (Pointer::Drag(target, _), Some(None)) if self.mode != Mode::Fill => {
                self.drag = Some(target.hit.filter(|hit| hit.cloth.is_some()));
            }
            (Pointer::Click(Target { hit: Some(hit), .. }) | Pointer::Grab(Target { hit: Some(hit), .. }, _), _) => {
                stroke(editor, self, None, hit);
            }
            (Pointer::Drag(Target { hit: Some(hit), .. }, _), Some(Some(last))) => {
                self.drag = Some(stroke(editor, self, Some(last), hit).or(Some(last)));
            }
            (Pointer::Release, _) => self.drag = None,
            _ => {}
        }
    }

    fn hint(&self, editor: &Editor) -> &'static str {
        match (self.mode, self.kind) {
            _ if editor.scene().garments.is_empty() => NO_GARMENT,
            (Mode::Fill, _) => "Click a panel to fill it. Shift+click clears it.",
            (Mode::Erase, _) => "Drag over the cloth to erase. [ and ] size the brush.",
            (Mode::Smooth, _) => "Drag over the paint to even it out. [ and ] size the brush.",
            (_, MapKind::Wrinkles) => {
                "Stroke the way that the wrinkles should run. Shift erases. [ and ] size the brush."
            }
            _ => "Drag over the cloth to paint it. Shift erases. [ and ] size the brush.",
        }
    }

    fn cancel(&mut self) -> bool {
        self.drag = None;
        false
    }

    fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    fn overlay(&self) -> Option<MapKind> {
        self.shows_map.then_some(self.kind)
    }
}

/// The vector from one point to another, which may be across a seam, in the first panel's coordinates.
fn step(garment: &Garment, from: PanelPoint, to: PanelPoint) -> Option<Vec2> {
    bridge(&garment.pattern, from, to).map(|(laid, _)| laid.transform_point2(to.flat) - from.flat)
}

/// Paints from the last dab to the hit. Returns the hit if the stroke now continues from there.
fn stroke(editor: &mut Editor, painter: &PaintTool, last: Option<Hit>, hit: Hit) -> Option<Hit> {
    let (id, radius) = (hit.cloth?.garment, editor.tools.brush_width / 2.0);
    let garment = editor
        .scene()
        .garment(id)
        .filter(|_| last.and_then(|last| last.cloth).is_none_or(|cloth| cloth.garment == id))?;
    let is_erasing = painter.mode == Mode::Erase || editor.tools.is_modified;
    let (mut path, mut canvas) = (places(garment, last, hit, radius)?, Canvas::new(garment, painter.kind));
    match last
        .and_then(|last| last.cloth)
        .filter(|cloth| step(garment, cloth.at, path[0]).is_some_and(|step| step.length() < radius))
    {
        Some(cloth) => path.insert(0, cloth.at),
        None if last.is_some() => return Some(hit),
        None => {}
    }
    for (index, &at) in path.iter().enumerate() {
        let other = path.get(index + 1).or(path.get(index.wrapping_sub(1)));
        let direction = other
            .and_then(|&other| step(garment, at, other))
            .or(garment.pattern.panel(at.panel).map(|panel| panel.grain()))?;
        painter.apply(&mut canvas, at, direction, radius, is_erasing);
        if let Some((panel, onto)) = painter.is_symmetric.then(|| twin(&garment.pattern, at.panel)).flatten() {
            let opposite = PanelPoint { panel: panel.id, flat: onto.transform_point2(at.flat) };
            painter.apply(&mut canvas, opposite, onto.transform_vector2(direction), radius, is_erasing);
        }
    }
    let selected = Subject::Panel(id, hit.cloth?.at.panel);
    editor.edit(Edit::SetMaps(id, canvas.maps));
    editor.selection.subject = selected;
    Some(hit)
}
