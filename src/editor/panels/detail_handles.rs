//! What is drawn over the cloth for details and fastenings: the edges that they follow, and the knobs that size them.

use super::handles::{PanelToScreen, knob, label, on_screen};
use crate::editor::tools::{detail::DetailTool, fasten::FastenTool};
use crate::editor::{Editor, details, theme};
use crate::geometry::polygon;
use crate::pattern::openings::Opening;
use crate::pattern::route;
use crate::pattern::unfold::settle;
use crate::scene::{Anchor, Detail, DetailKind, EdgeRef, Fastener, GarmentId, PanelPoint, Pattern, Route};
use bevy_egui::egui::{Painter, Pos2, Ui};
use glam::Vec2;

/// The most points that the edges of a detail are traced with, and their usual distance in metres.
const MAX_POINTS: usize = 90;
const STEP: f32 = 0.02;

/// A knob that sets a part of a detail's size to `gain` times the knob's distance from `origin` along `way`.
struct Gauge {
    origin: PanelPoint,
    way: Vec2,
    axis: usize,
    gain: f32,
}

fn runs_along(pattern: &Pattern, edges: &[EdgeRef]) -> Vec<route::Run> {
    route::runs(pattern, &Route::Edges { edges: edges.to_vec(), offset: 0.002, span: [0.0, 1.0] })
}

fn gauges(pattern: &Pattern, detail: &Detail) -> Vec<Gauge> {
    if let (true, &[origin]) = (detail.kind.is_pocket(), detail.points()) {
        let turn = Vec2::from_angle(detail.angle_degrees.to_radians());
        return vec![
            Gauge { origin, way: turn, axis: 0, gain: 2.0 },
            Gauge { origin, way: -turn.perp(), axis: 1, gain: 2.0 },
        ];
    }
    // There are several along an edge, so that one is in sight from any side.
    if let Some(strip) = pattern.panel(detail.id).filter(|_| detail.kind != DetailKind::Lining) {
        let (min, max) = polygon::bounds(&strip.outline());
        let (y, gain) = if detail.kind.is_band() { (min.y, 1.0) } else { (min.y.midpoint(max.y), 2.0) };
        let origin = |share: f32| PanelPoint { panel: strip.id, flat: Vec2::new(min.x + share * (max.x - min.x), y) };
        return [0.1, 0.37, 0.63, 0.9].map(|share| Gauge { origin: origin(share), way: Vec2::Y, axis: 0, gain }).into();
    }
    let is_wide = detail.kind.spec().sizes[0].is_some() && detail.kind != DetailKind::ShoulderPad;
    let places = route::spaced(&runs_along(pattern, detail.edges()), if is_wide { 3 } else { 0 }, false);
    places.into_iter().map(|(origin, along)| Gauge { origin, way: along.perp(), axis: 0, gain: 1.0 }).collect()
}

fn trace(editor: &Editor, ui: &Ui, painter: &Painter, to_screen: PanelToScreen, id: GarmentId, edges: &[EdgeRef]) {
    let Some(garment) = editor.scene().garment(id) else { return };
    let runs = runs_along(&garment.pattern, edges);
    let step = STEP.max(route::length(&runs) / MAX_POINTS as f32);
    for run in &runs {
        let places = route::spaced(std::slice::from_ref(run), (run.line.length() / step) as usize + 2, true);
        let seen: Vec<Option<Pos2>> =
            places.into_iter().map(|(at, _)| Some(on_screen(to_screen(editor, id, at)?, at.flat))).collect();
        for line in seen.split(Option::is_none) {
            painter.line(line.iter().flatten().copied().collect(), (2.0, theme::of(ui).accent));
        }
    }
}

/// Rings each button, snap and hook of the garment under the pointer, and each zip's slider.
fn ring_fasteners(editor: &Editor, ui: &Ui, painter: &Painter, to_screen: PanelToScreen) -> Option<()> {
    let garment = editor.scene().garment(editor.tools.hover?.garment)?;
    let mut places: Vec<PanelPoint> = garment.pattern.fastenings.iter().map(|own| own.over).collect();
    for trim in &garment.trims {
        match trim.closure.as_ref().zip(Opening::of(&garment.pattern, trim)) {
            Some((zip, opening)) if zip.fastener == Fastener::Zip => {
                places.push(opening.across(opening.slider(&garment.pattern, zip.open).0, 0.0)[0])
            }
            Some((_, opening)) => places.extend(opening.fasteners.iter().map(|own| own.tie.over)),
            None => {}
        }
    }
    for (at, map) in places.into_iter().filter_map(|at| Some((at, to_screen(editor, garment.id, at)?))) {
        painter.circle_stroke(on_screen(map, at.flat), 7.0, (1.5, theme::of(ui).accent));
    }
    Some(())
}

pub(super) fn show(editor: &mut Editor, ui: &Ui, painter: &Painter, to_screen: PanelToScreen) -> Option<()> {
    if editor.tools.is_active::<FastenTool>() {
        return ring_fasteners(editor, ui, painter, to_screen);
    } else if editor.tools.is_active::<DetailTool>() {
        let cloth = editor.tools.hover?;
        trace(
            editor,
            ui,
            painter,
            to_screen,
            cloth.garment,
            &editor.tools.get::<DetailTool>().edges_at(editor, cloth)?,
        );
        return None;
    }
    let (garment, old) = editor.selection.detail(editor.history.scene())?;
    let (id, pattern, mut detail, unit) = (garment.id, garment.pattern.clone(), old.clone(), editor.preferences.unit);
    trace(editor, ui, painter, to_screen, id, old.edges());
    // Gives the place on the flat panel that a knob is dragged to.
    let dragged = |at: PanelPoint, number: usize| {
        let map = to_screen(editor, id, at)?;
        let (place, colours) = (on_screen(map, at.flat), theme::of(ui));
        painter.circle(place, 4.5, colours.accent, (1.0, colours.on_accent));
        let response = knob(ui, painter, place, ("detail", number));
        let pointer = response.interact_pointer_pos().filter(|_| response.dragged() || response.drag_stopped())?;
        Some((map.inverse().transform_point2(Vec2::new(pointer.x, pointer.y)), place))
    };
    for (number, Gauge { origin, way, axis, gain }) in gauges(&pattern, old).into_iter().enumerate() {
        let at = PanelPoint { flat: origin.flat + way * old.size[axis] / gain, ..origin };
        if let (Some((to, place)), Some((range, _))) = (dragged(at, number + 1), old.kind.spec().sizes[axis]) {
            detail.size[axis] =
                (1000.0 * gain * (to - origin.flat).dot(way)).round().clamp(range.min, range.max) / 1000.0;
            label(ui, painter, place, format!("{} {}", unit.number(detail.size[axis]), unit.symbol()));
        }
    }
    if let (true, &[middle]) = (old.kind.is_pocket(), old.points())
        && let Some((at, _)) = dragged(middle, 0).and_then(|(flat, _)| settle(&pattern, PanelPoint { flat, ..middle }))
    {
        detail.anchor = Anchor::Points(vec![at]);
    }
    if detail != *old {
        details::change(editor, id, &detail);
    }
    Some(())
}
