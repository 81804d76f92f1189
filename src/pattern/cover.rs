//! Which cloth has a trim over it, and how much that stiffens it.

use super::{motif::LaidMotif, route, scatter, unfold::unfold};
use crate::geometry::grid::Grid;
use crate::geometry::polygon::{self, Filled};
use crate::scene::{
    Arrangement, Density, FillStitch, Garment, GarmentMesh, Hold, PanelPoint, Pattern, Region, Scatter, Thread, Trim,
    TrimKind,
};
use glam::{Affine2, IVec2, Vec2};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The shares of full interfacing that a patch, and embroidery at its usual density, give the cloth that they cover.
const PATCH: f32 = 0.6;
const EMBROIDERY: f32 = 0.8;
/// The metres of width from which a rigid trim holds the cloth under it flat. The cloth cannot fold under a smaller one.
const SMALLEST_RIGID: f32 = 0.02;

/// The cells of a grid that a patch or an embroidery touches, in its own plane. Each has the share of full interfacing
/// at its middle.
fn footprint(trim: &Trim, cell: f32) -> BTreeMap<[i32; 2], f32> {
    let (mut cells, scale) = (BTreeMap::new(), trim.scale() / cell);
    let mut add = |outlines: &[Vec<Vec2>], lines: &[Vec<Vec2>], share: f32| {
        for (from, to) in outlines
            .iter()
            .flat_map(|own| polygon::sides(own))
            .chain(lines.iter().flat_map(|own| own.windows(2).map(|pair| (pair[0], pair[1]))))
        {
            let steps = ((to - from) * scale).length().ceil().max(1.0);
            for at in (0..=steps as usize).map(|step| from.lerp(to, step as f32 / steps) * scale) {
                cells.entry(at.round().as_ivec2().to_array()).or_insert(0.0);
            }
        }
        if !outlines.is_empty() {
            let (filled, (min, max)) = (Filled::new(outlines), polygon::bounds(&outlines.concat()));
            let (low, high) =
                ((min * scale).min(max * scale).ceil().as_ivec2(), (min * scale).max(max * scale).as_ivec2());
            let all = (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y)));
            cells.extend(all.filter(|at| filled.contains(at.as_vec2() / scale)).map(|at| (at.to_array(), share)));
        }
    };
    add(&trim.outline, &[], PATCH);
    let Some(embroidery) = &trim.embroidery else { return cells };
    for mark in &embroidery.artwork.marks {
        let thread = embroidery.threads[embroidery.thread_for(mark.colour)];
        let density = (Thread::DIAMETER / thread.spacing).min(1.0) * f32::from(thread.fill != FillStitch::Outline);
        if thread.is_sewn {
            add(&mark.area.outlines(), &mark.lines, EMBROIDERY * density);
        }
    }
    // A machine's file has no shapes, so its density is the area of the thread in each cell.
    let lines =
        embroidery.artwork.marks.iter().filter(|_| embroidery.digitised_width.is_some()).flat_map(|mark| &mark.lines);
    for pair in lines.flat_map(|line| line.windows(2)) {
        let share = cells.entry((pair[0].midpoint(pair[1]) * scale).round().as_ivec2().to_array()).or_default();
        *share = EMBROIDERY.min(*share + EMBROIDERY * ((pair[1] - pair[0]) * scale).length() * Thread::DIAMETER / cell);
    }
    cells
}

/// The middle of each cell of a trim that is placed once, on every panel that it reaches, and its share of interfacing.
fn cells_on_panels(trim: &Trim, at: PanelPoint, pattern: &Pattern, cell: f32) -> Vec<(PanelPoint, f32)> {
    let cells: Vec<(Vec2, f32)> =
        footprint(trim, cell).into_iter().map(|(own, share)| (IVec2::from(own).as_vec2() * cell, share)).collect();
    let placed = Affine2::from_angle_translation(trim.angle_degrees.to_radians(), at.flat);
    let on_panel = |(panel, laid): (_, Affine2)| {
        let onto = laid.inverse() * placed;
        cells.iter().map(move |&(own, share)| (PanelPoint { panel, flat: onto.transform_point2(own) }, share))
    };
    unfold(pattern, at, cells.iter().map(|own| own.0.length()).fold(cell, f32::max))
        .into_iter()
        .flat_map(on_panel)
        .collect()
}

fn has_footprint(trim: &Trim) -> bool {
    matches!(trim.kind, TrimKind::Patch | TrimKind::Embroidery) && trim.motif.is_none()
}

/// Approximates a trim by discs, and returns their centres and their radius in metres. `step` is the finest detail that
/// is wanted.
fn discs(trim: &Trim, pattern: &Pattern, step: f32) -> (Vec<PanelPoint>, f32) {
    match &trim.arrangement {
        _ if let Some(laid) = LaidMotif::of(trim, pattern) => (
            laid.places().into_iter().map(|(at, _)| at).collect(),
            if trim.hold == Hold::Curve { 0.0 } else { trim.size / 2.0 },
        ),
        &Arrangement::Once(at) if has_footprint(trim) && trim.spin == 0.0 => {
            (cells_on_panels(trim, at, pattern, step / 2.0).into_iter().map(|(at, _)| at).collect(), 0.0)
        }
        &Arrangement::Once(at) => {
            let height = trim.embroidery.as_ref().map_or(0.0, |embroidery| embroidery.artwork.height);
            let reach =
                trim.outline.iter().flatten().fold(0.5 * height.hypot(1.0), |most, point| most.max(point.length()));
            let radius = reach * trim.scale().abs().max_element();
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

/// A disc on a panel: its centre, its radius and its value.
type Disc = (PanelPoint, f32, f32);

/// For each vertex, the greatest sum of the values of the discs that one of its points is in.
fn summed(discs: &[Disc], mesh: &GarmentMesh) -> Vec<f32> {
    let mut sums = vec![0.0_f32; mesh.vertex_count()];
    for span in &mesh.panels {
        let own: Vec<&Disc> = discs.iter().filter(|disc| disc.0.panel == span.id).collect();
        if own.is_empty() {
            continue;
        }
        let boxes: Vec<_> = own.iter().map(|(at, reach, _)| [at.flat - *reach, at.flat + *reach]).collect();
        let grid = Grid::new(&boxes, mesh.spacing_mm / 500.0);
        for (&flat, &vertex) in mesh.points.iter().zip(&mesh.vertex_of).take(span.points.end).skip(span.points.start) {
            let near = grid.near(flat).iter().map(|&index| own[index as usize]);
            let sum = near.filter(|disc| disc.0.flat.distance(flat) < disc.1).map(|disc| disc.2).sum();
            sums[vertex as usize] = sums[vertex as usize].max(sum);
        }
    }
    sums
}

/// For each vertex, whether a trim lies on one of its triangles.
pub(crate) fn by_trims(trims: &[Arc<Trim>], pattern: &Pattern, mesh: &GarmentMesh) -> Vec<bool> {
    let step = mesh.spacing_mm / 1000.0;
    let of_trim = |trim: &Arc<Trim>| {
        let (places, radius) = discs(trim, pattern, step);
        places.into_iter().map(move |at| (at, radius + 1.2 * step, 1.0))
    };
    summed(&trims.iter().flat_map(of_trim).collect::<Vec<_>>(), mesh).into_iter().map(|count| count > 0.0).collect()
}

/// For each vertex, the share of full interfacing that patches, embroidery and rigid trims give it. An appliqué is left
/// out, since it is laminated as a ply.
pub(crate) fn stiffening(garment: &Garment, mesh: &GarmentMesh) -> Vec<f32> {
    let (pattern, step) = (&*garment.pattern, mesh.spacing_mm / 1000.0);
    let of_trim = |trim: &Arc<Trim>| -> Vec<Disc> {
        match trim.arrangement {
            _ if trim.cut_from().is_some() => Vec::new(),
            // A disc of 0.6 steps holds about ten cells of a third of a step, so its sum is their mean.
            Arrangement::Once(at) if has_footprint(trim) => cells_on_panels(trim, at, pattern, step / 3.0)
                .into_iter()
                .map(|(at, share)| (at, 0.6 * step, share / 10.2))
                .collect(),
            _ if trim.size < SMALLEST_RIGID || trim.kind == TrimKind::Fur => Vec::new(),
            _ if trim.hold == Hold::Point || trim.kind == TrimKind::Patch => {
                let share = if trim.hold == Hold::Point { 1.0 } else { PATCH };
                discs(trim, pattern, step).0.into_iter().map(|at| (at, trim.size / 2.0, share)).collect()
            }
            _ => Vec::new(),
        }
    };
    summed(&garment.trims.iter().flat_map(of_trim).collect::<Vec<_>>(), mesh)
        .into_iter()
        .map(|share| share.min(1.0))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::embroidery::palette;
    use crate::formats::svg::artwork;
    use crate::pattern::{blocks::swatch, triangulate::triangulate};
    use crate::scene::{Fabric, PanelId, Placement};

    #[test]
    fn a_ring_of_embroidery_and_a_wide_button_stiffen_and_flatten_only_the_cloth_under_them() {
        let ring = b"<svg xmlns='http://www.w3.org/2000/svg' viewBox='-9 -9 18 18'><circle r='8' fill='none' stroke='red' stroke-width='2'/></svg>";
        let embroidery = Some(palette::merged(&Arc::new(artwork::parse(ring).unwrap().value.artwork), None));
        let middle = Arrangement::Once(PanelPoint { panel: PanelId(0), flat: Vec2::ZERO });
        let mut garment = Garment::new("", swatch(Vec2::splat(0.4), Placement::default()), Fabric::default());
        garment.add_trim(Trim { size: 0.27, embroidery, ..Trim::new(TrimKind::Embroidery, middle.clone()) });
        garment.add_trim(Trim { size: 0.05, ..Trim::new(TrimKind::Button, middle) });
        let mesh = triangulate(&garment.pattern, 10.0).unwrap();
        let (shares, is_covered) = (stiffening(&garment, &mesh), by_trims(&garment.trims, &garment.pattern, &mesh));
        for (flat, vertex) in mesh.points.iter().zip(mesh.vertex_of.iter().map(|&vertex| vertex as usize)) {
            match flat.length() {
                ..0.024 => assert!(shares[vertex] == 1.0 && is_covered[vertex]),
                0.113..0.127 => assert!((shares[vertex] - EMBROIDERY).abs() < 0.2 && is_covered[vertex]),
                0.04..0.088 | 0.152.. => assert!(shares[vertex] == 0.0 && !is_covered[vertex]),
                _ => {}
            }
        }
    }
}
