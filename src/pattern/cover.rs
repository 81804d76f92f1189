//! Which cloth has a trim over it.

use super::{route, scatter, unfold::unfold};
use crate::geometry::grid::Grid;
use crate::scene::{Arrangement, Density, GarmentMesh, PanelPoint, Pattern, Region, Scatter, Trim};
use std::sync::Arc;

/// Approximates a trim by discs, and returns their centres and their radius in metres. `step` is the finest detail that
/// is wanted.
fn discs(trim: &Trim, pattern: &Pattern, step: f32) -> (Vec<PanelPoint>, f32) {
    match &trim.arrangement {
        &Arrangement::Once(at) => {
            let height = trim.embroidery.as_ref().map_or(1.0, |embroidery| embroidery.artwork.height);
            let radius = 0.5 * trim.size * if trim.embroidery.is_some() { height.hypot(1.0) } else { 1.0 };
            let radius = trim.outline.iter().flatten().fold(radius, |most, point| most.max(point.length() * trim.size));
            let on_each_panel = unfold(pattern, at, radius)
                .into_iter()
                .map(|(panel, laid)| PanelPoint { panel, flat: laid.inverse().transform_point2(at.flat) });
            (on_each_panel.collect(), radius)
        }
        Arrangement::Along { route, count } => {
            let runs = route::runs(pattern, route);
            let fine = (route::length(&runs) / step) as u32 + 2;
            let places = route::spaced(&runs, count.unwrap_or(fine).min(fine) as usize, true);
            (places.into_iter().map(|(at, _)| at).collect(), (trim.size / 2.0).min(step))
        }
        Arrangement::Scatter(all) => {
            let area = if let Region::Panels(_) = all.region { pattern.area() } else { 1.0 };
            let density = match all.density {
                Density::Count(count) => Density::Count(count.min((2.0 * area / (step * step)) as u32)),
                Density::Spacing(spacing) => Density::Spacing(spacing.max(step)),
            };
            (scatter::places(pattern, &Scatter { density, ..all.clone() }), (trim.size / 2.0).clamp(step / 2.0, step))
        }
    }
}

/// For each vertex, whether a trim lies on one of its triangles.
pub(crate) fn by_trims(trims: &[Arc<Trim>], pattern: &Pattern, mesh: &GarmentMesh) -> Vec<bool> {
    let (step, mut is_covered) = (mesh.spacing_mm / 1000.0, vec![false; mesh.vertex_count()]);
    let all: Vec<_> = trims.iter().map(|trim| discs(trim, pattern, step)).collect();
    for span in &mesh.panels {
        let own = all.iter().flat_map(|(places, radius)| {
            places.iter().filter(|at| at.panel == span.id).map(move |at| (at.flat, radius + step))
        });
        let own: Vec<_> = own.collect();
        if own.is_empty() {
            continue;
        }
        let grid = Grid::new(&own.iter().map(|&(at, reach)| [at - reach, at + reach]).collect::<Vec<_>>(), 2.0 * step);
        for (&flat, &vertex) in mesh.points.iter().zip(&mesh.vertex_of).take(span.points.end).skip(span.points.start) {
            let mut near = grid.near(flat).iter().map(|&index| own[index as usize]);
            is_covered[vertex as usize] |= near.any(|(at, reach)| at.distance(flat) < reach);
        }
    }
    is_covered
}
