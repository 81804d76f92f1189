//! Takes a garment over to the same pattern in another size, with all that is on it.

use super::transfer::transfer;
use super::triangulate::triangulate;
use crate::error::Result;
use crate::geometry::polygon;
use crate::scene::{
    Arrangement, Drape, Garment, GarmentMesh, PaintMap, Panel, PanelId, PanelPoint, Pattern, Region, Route,
};
use glam::Vec2;
use rayon::prelude::*;
use std::sync::Arc;

const POINTS_ON_AN_EDGE: u8 = 6;

/// From one panel's plane to another's, by their outlines: Floater, "Mean Value Coordinates".
pub(super) struct PlaneMap(pub [Vec<Vec2>; 2]);

impl PlaneMap {
    fn new(from: &Panel, to: &Panel) -> Self {
        let along = |line: crate::geometry::curve::Polyline| {
            (0..POINTS_ON_AN_EDGE).map(move |step| line.at(f32::from(step) / f32::from(POINTS_ON_AN_EDGE)))
        };
        Self([from, to].map(|panel| (0..panel.edges.len()).flat_map(|edge| along(panel.edge_line(edge))).collect()))
    }

    pub fn apply(&self, point: Vec2) -> Vec2 {
        let (mut sum, mut total) = (Vec2::ZERO, 0.0);
        for ((a, b), (p, q)) in polygon::sides(&self.0[0]).zip(polygon::sides(&self.0[1])) {
            let ([a, b], [to_a, to_b]) = ([a - point, b - point], [a, b].map(|end| end.distance(point)));
            if to_a + to_b < a.distance(b) + 1e-6 {
                return p.lerp(q, to_a / (to_a + to_b).max(1e-9));
            }
            let half_tangent = a.perp_dot(b) / (to_a * to_b + a.dot(b));
            (sum, total) =
                (sum + half_tangent * (p / to_a + q / to_b), total + half_tangent * (1.0 / to_a + 1.0 / to_b));
        }
        Some(sum / total).filter(|mapped| mapped.is_finite()).unwrap_or(point)
    }
}

/// The two patterns have the same panels and edges. Trims and prints keep their own size.
pub(crate) fn regraded(garment: &Garment, pattern: Pattern) -> Result<Garment> {
    let pairs = || garment.pattern.panels.iter().zip(&pattern.panels);
    let maps: Vec<_> = pairs().map(|(old, new)| (old.id, PlaneMap::new(old, new))).collect();
    let map =
        |panel: PanelId, flat: Vec2| maps.iter().find(|(id, _)| *id == panel).map_or(flat, |(_, map)| map.apply(flat));
    let shift = |at: &mut PanelPoint| at.flat = map(at.panel, at.flat);

    let mut new = garment.clone();
    new.pins.iter_mut().map(|pin| &mut pin.at).chain(new.prints.iter_mut().map(|print| &mut print.at)).for_each(shift);
    for trim in &mut new.trims {
        match &mut Arc::make_mut(trim).arrangement {
            Arrangement::Once(at) => shift(at),
            Arrangement::Along { route: Route::Drawn { points, .. }, .. } => points.iter_mut().for_each(shift),
            Arrangement::Along { route: Route::Edges { .. }, .. } => {}
            Arrangement::Scatter(scatter) => match &mut scatter.region {
                Region::Inside { panel, outline } => outline.iter_mut().for_each(|flat| *flat = map(*panel, *flat)),
                Region::Brushed(dabs) => dabs.iter_mut().for_each(|dab| dab.1 = map(dab.0, dab.1)),
                Region::Panels(_) => {}
            },
        }
    }
    new.maps.par_iter_mut().for_each(|(&(_, id), paint)| {
        if let Some((old, new)) = pairs().find(|(old, _)| old.id == id) {
            let (back, bounds) = (PlaneMap::new(new, old), polygon::bounds(&new.outline()));
            let mut fresh = PaintMap::blank(bounds);
            fresh
                .cells((Vec2::splat(-100.0), Vec2::splat(100.0)))
                .for_each(|cell| fresh.set(cell, paint.at(back.apply(fresh.place(cell)))));
            *paint = Arc::new(fresh);
        }
    });
    if let Some(drape) = &garment.drape {
        let on_panel = |span: &crate::scene::PanelSpan| {
            drape.mesh.points[span.points.clone()].par_iter().map(|&flat| map(span.id, flat)).collect::<Vec<_>>()
        };
        let mesh = Arc::new(GarmentMesh {
            points: drape.mesh.panels.iter().flat_map(on_panel).collect(),
            ..(*drape.mesh).clone()
        });
        let fresh = Arc::new(triangulate(&pattern, drape.mesh.spacing_mm)?);
        new.drape = Some(Arc::new(transfer(&Drape { mesh, ..(**drape).clone() }, fresh)));
    }
    Ok(Garment { pattern: Arc::new(pattern), ..new })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::swatch;

    #[test]
    fn a_panel_that_is_stretched_evenly_stretches_its_plane_evenly() {
        let [from, to] = [Vec2::ONE, Vec2::new(1.5, 0.8)].map(|size| swatch(size, Default::default()).panels.remove(0));
        for point in [(0.1, 0.3), (0.5, 0.2), (-0.5, -0.5), (0.6, 0.0)].map(Vec2::from) {
            assert!(PlaneMap::new(&from, &to).apply(point).distance(point * Vec2::new(1.5, 0.8)) < 1e-4);
        }
    }
}
