//! Turns a line that is drawn on a panel into a fold, a dart, a slit or a gather.

use super::outline::{cut_dart, cut_wedge, require_panel};
use super::{Rim, Stretch, follow};
use crate::error::{Result, ensure};
use crate::geometry::{curve::Polyline, fit};
use crate::scene::{EdgeRole, Fold, LineKind, PanelId, Pattern};
use glam::Vec2;

/// The width in metres of a new dart.
pub(crate) const DART_WIDTH: f32 = 0.025;
/// The width in metres of a slit. Its two sides must not touch on the flat panel.
const SLIT_WIDTH: f32 = 0.002;
/// A line that ends within this many metres of the outline runs out to it.
const AT_THE_EDGE: f32 = 0.012;
/// The share of its length that a new gather draws the cloth in to.
const GATHERED_TO: f32 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Becomes {
    Fold,
    Dart,
    Slit,
    Gather,
}

/// `index` is the line's place in its panel's list.
pub(crate) fn convert(pattern: &mut Pattern, id: PanelId, index: usize, becomes: Becomes) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let is_open = panel.markings.lines.get(index).is_some_and(|line| !line.kind.is_cut_out());
    ensure!(is_open, "choose a line that is not a hole or a dart");
    let (rim, own) = (Rim::of(panel), &mut panel.markings.lines[index]);
    let gap = |end: Option<&Vec2>| end.map_or(f32::MAX, |&end| rim.nearest(end).1);
    let mut points = own.points.clone();
    if gap(points.last()) < gap(points.first()) {
        points.reverse();
    }
    let (line, [from_edge, to_edge]) =
        (Polyline::new(points.clone()), [points.first(), points.last()].map(|end| gap(end) < AT_THE_EDGE));
    let ends @ [start, end] = [0.0, 1.0].map(|fraction| line.at(fraction));
    ensure!(
        start.distance(end) > 0.01 || becomes == Becomes::Gather,
        "the line must end more than 10 mm from its start"
    );
    let is_cut = matches!(becomes, Becomes::Dart | Becomes::Slit);
    ensure!(!(is_cut && to_edge), "a dart or a slit must end inside its panel");
    let mouth = |width: f32| Stretch { panel: id, from: rim.nearest(start).0 - width / 2.0, length: width };
    // A fit to the line's own few points would be free to wander between them.
    let samples: Vec<Vec2> = (0..=32).map(|step| line.at(step as f32 / 32.0)).collect();
    let curve = if points.len() > 2 { fit::bezier(&samples).0 } else { Default::default() };
    let beside = |fraction: f32, width: f32| line.at(fraction) + line.direction(fraction, 0.01).perp() * width / 2.0;
    match becomes {
        Becomes::Gather => own.kind = LineKind::Gather(GATHERED_TO),
        Becomes::Dart if !from_edge => {
            own.kind = LineKind::Dart;
            own.points = vec![start, beside(0.5, DART_WIDTH), end, beside(0.5, -DART_WIDTH)];
        }
        Becomes::Slit if !from_edge => {
            let side =
                |way: f32| (1..8).map(move |step| beside(0.5 + way * (step as f32 / 8.0 - 0.5), way * SLIT_WIDTH));
            own.kind = LineKind::Hole;
            own.points = [start].into_iter().chain(side(1.0)).chain([end]).chain(side(-1.0)).collect();
        }
        _ => {
            panel.markings.lines.remove(index);
            follow(pattern, id);
            match becomes {
                Becomes::Dart => cut_dart(pattern, mouth(DART_WIDTH), end)?,
                Becomes::Slit => _ = cut_wedge(pattern, mouth(SLIT_WIDTH), |_| (end, curve, Some(EdgeRole::Opening)))?,
                _ => pattern.folds.push(Fold { curve, ..Fold::straight(id, ends, 90.0) }),
            }
        }
    }
    follow(pattern, id);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::mesh::Edges;
    use crate::pattern::{blocks::swatch, triangulate::triangulate};
    use crate::scene::{GarmentMesh, Link};

    fn made(points: &[(f32, f32)], becomes: Becomes) -> GarmentMesh {
        let mut pattern = swatch(Vec2::splat(0.4), Default::default());
        pattern.panels[0].markings.add_line(LineKind::Internal, points.iter().copied().map(Vec2::from).collect());
        convert(&mut pattern, PanelId(0), 0, becomes).unwrap();
        pattern.validate().unwrap();
        triangulate(&pattern, 10.0).unwrap()
    }

    /// The length of the edges that are not sewn.
    fn free_length(mesh: &GarmentMesh) -> f32 {
        let sides = Edges::of(&mesh.sewn_triangles()).border().collect::<Vec<_>>();
        let length = |side: &crate::geometry::mesh::Side| {
            let [from, to, _] = side.corners(mesh.rest(mesh.triangles[side.triangle as usize]));
            from.distance(to)
        };
        sides.iter().map(length).sum()
    }

    #[test]
    fn a_slit_frees_both_its_sides_and_a_dart_frees_nothing() {
        let (from_edge, inside) = ([(0.0, 0.05), (0.0, 0.2)], [(0.0, 0.05), (0.0, -0.1)]);
        for (points, becomes, expected) in [
            (from_edge, Becomes::Slit, 1.9 - SLIT_WIDTH),
            (inside, Becomes::Slit, 1.9),
            (from_edge, Becomes::Dart, 1.6 - DART_WIDTH),
            (inside, Becomes::Dart, 1.6),
        ] {
            let found = free_length(&made(&points, becomes));
            assert!((found - expected).abs() < 0.002, "{becomes:?} {points:?}: {found}");
        }
    }

    #[test]
    fn a_fold_and_a_gather_follow_a_curved_line() {
        let arc: Vec<(f32, f32)> = (0..=12).map(|step| (0.1 * Vec2::from_angle(step as f32 / 8.0)).into()).collect();
        for becomes in [Becomes::Fold, Becomes::Gather] {
            let mesh = made(&arc, becomes);
            assert_eq!(mesh.links.len(), 15);
            for &link @ (Link::Fold(ends, _) | Link::Elastic(ends, _)) in &mesh.links {
                assert_eq!(matches!(link, Link::Fold(..)), becomes == Becomes::Fold);
                assert!(ends.iter().all(|&end| (mesh.points[end as usize].length() - 0.1).abs() < 0.001));
            }
        }
    }
}
