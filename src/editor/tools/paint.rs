//! The brush that paints rigidity, its mask and wrinkles.

use super::{Grip, Pointer, scatter_brush::places};
use crate::editor::Editor;
use crate::editor::picking::Hit;
use crate::pattern::mirror::twin;
use crate::pattern::painting::{Canvas, ridges};
use crate::pattern::unfold::bridge;
use crate::scene::{Edit, Garment, MapKind, PanelPoint};
use glam::Vec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Mode {
    Paint,
    Erase,
    Smooth,
    Fill,
}

#[derive(Clone, Copy)]
pub(in crate::editor) struct Painter {
    pub kind: MapKind,
    pub mode: Mode,
    /// What it paints up to, and the share of its radius over which it fades.
    pub strength: f32,
    pub softness: f32,
    pub is_symmetric: bool,
    pub shows_map: bool,
}

impl Default for Painter {
    fn default() -> Self {
        Self {
            kind: MapKind::Wrinkles,
            mode: Mode::Paint,
            strength: 1.0,
            softness: 0.5,
            is_symmetric: false,
            shows_map: true,
        }
    }
}

impl Painter {
    pub fn hint(&self) -> &'static str {
        match (self.mode, self.kind) {
            (Mode::Fill, _) => "Click a panel to fill it. Shift+click clears it.",
            (Mode::Erase, _) => "Drag over the cloth to erase. [ and ] size the brush.",
            (Mode::Smooth, _) => "Drag over the paint to even it out. [ and ] size the brush.",
            (_, MapKind::Wrinkles) => {
                "Stroke the way that the wrinkles should run. Shift erases. [ and ] size the brush."
            }
            _ => "Drag over the cloth to paint it. Shift erases. [ and ] size the brush.",
        }
    }

    /// `direction` is the stroke's, on the panel.
    fn apply(&self, canvas: &mut Canvas, at: PanelPoint, direction: Vec2, radius: f32, is_erasing: bool) {
        let full = if self.kind == MapKind::Wrinkles { ridges(direction) } else { Vec2::X }
            * self.strength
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

pub(super) fn point(editor: &mut Editor, event: Pointer) {
    let is_dabbing = editor.tools.painter.mode != Mode::Fill;
    match (event, editor.tools.grip) {
        (Pointer::Click(target), _) => target.hit.into_iter().for_each(|hit| _ = stroke(editor, None, hit)),
        // The first dab waits for the next, which gives it its direction.
        (Pointer::Grab(target, _), _) if is_dabbing => {
            editor.tools.grip = Some(target.hit.filter(|hit| hit.cloth.is_some()).map_or(Grip::Sketch, Grip::Brush))
        }
        (Pointer::Grab(target, _), _) => target.hit.into_iter().for_each(|hit| _ = stroke(editor, None, hit)),
        (Pointer::Drag(target, _), Some(Grip::Sketch)) => {
            editor.tools.grip = Some(target.hit.filter(|hit| hit.cloth.is_some()).map_or(Grip::Sketch, Grip::Brush))
        }
        (Pointer::Drag(target, _), Some(Grip::Brush(last))) => {
            let reached = target.hit.and_then(|hit| stroke(editor, Some(last), hit));
            editor.tools.grip = Some(Grip::Brush(reached.unwrap_or(last)));
        }
        (Pointer::Release, _) => editor.tools.grip = None,
        _ => {}
    }
}

/// From one place to the next, in the plane of the first.
fn step(garment: &Garment, from: PanelPoint, to: PanelPoint) -> Option<Vec2> {
    bridge(&garment.pattern, from, to).map(|(laid, _)| laid.transform_point2(to.flat) - from.flat)
}

/// Returns the hit if it painted up to there.
fn stroke(editor: &mut Editor, last: Option<Hit>, hit: Hit) -> Option<Hit> {
    let (id, painter, radius) = (hit.cloth?.garment, editor.tools.painter, editor.tools.brush_width / 2.0);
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
    let selected = crate::render::view::Subject::Panel(id, hit.cloth?.at.panel);
    editor.edit(Edit::SetMaps(id, canvas.maps));
    editor.selection = selected;
    Some(hit)
}
