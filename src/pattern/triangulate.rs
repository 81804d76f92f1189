//! Cuts a pattern into near-equilateral triangles whose points match along every seam.

use super::creases::Creases;
use super::sizing::{Refinement, panel_spacing};
use crate::error::{Error, Result, ensure};
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::geometry::sets::DisjointSets;
use crate::scene::{GarmentMesh, Link, Panel, PanelSpan, Pattern};
use glam::Vec2;
use rayon::prelude::*;
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};
use std::collections::HashSet;

const MAX_POINTS: f32 = 1_000_000.0;
/// The height of an equilateral triangle of unit side.
const ROW: f32 = 0.866_025_4;
/// The most radians that a curved edge should turn within one segment. Tight curves get extra points to meet it.
const TURN_PER_SEGMENT: f32 = 0.35;
/// Metres by which the outline is inset for triangulation, so that sides which touch do not count as crossing.
const OUTLINE_INSET: f32 = 1e-5;
/// Lattice points that are nearer than this many spacings to the outline or a crease are smoothed.
const SMOOTHED_WITHIN: f32 = 1.5;
/// Lattice points that are nearer than this many spacings are dropped, since they would make sliver triangles.
const DROPPED_WITHIN: f32 = 0.55;

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

pub(crate) fn triangulate(pattern: &Pattern, spacing_mm: f32) -> Result<GarmentMesh> {
    // A seam between two plies is tied instead of welded, so it has no part in the mesh.
    let welded = pattern.seams.iter().filter(|seam| pattern.is_welded(seam)).copied().collect();
    let pattern = &Pattern { seams: welded, ..pattern.clone() };
    let spacings: Vec<f32> =
        pattern.panels.iter().map(|panel| panel_spacing(pattern, panel, spacing_mm / 1000.0)).collect();
    let expected: f32 =
        pattern.panels.iter().zip(&spacings).map(|(panel, spacing)| panel.area() / (ROW * spacing * spacing)).sum();
    ensure!(
        expected <= MAX_POINTS,
        "a spacing of {spacing_mm} mm would need {expected:.0} vertices, and the limit is {MAX_POINTS}; use a wider one"
    );
    let lines: Vec<Vec<Polyline>> =
        pattern.panels.iter().map(|panel| (0..panel.edges.len()).map(|edge| panel.edge_line(edge)).collect()).collect();
    let refinements: Vec<_> = (0..lines.len())
        .into_par_iter()
        .map(|panel| Refinement::new(pattern, panel, &lines, spacings[panel]))
        .collect();
    let segments_of = |panel: usize| {
        let edges = lines[panel].iter().zip(&refinements[panel].is_fine);
        edges.map(|(line, &is_fine)| segment_count(line, spacings[panel], is_fine)).collect()
    };
    let mut segments: Vec<Vec<usize>> = (0..lines.len()).map(segments_of).collect();
    let seams: Vec<_> = (pattern.seams.iter())
        .filter_map(|seam| Some((pattern.locate(seam.edges[0])?, pattern.locate(seam.edges[1])?, seam.turned)))
        .collect();
    // Both edges of a seam need the same number of segments, so that their points pair up.
    for &((p, e), (q, f), _) in &seams {
        let shared = segments[p][e].max(segments[q][f]);
        segments[p][e] = shared;
        segments[q][f] = shared;
    }

    let cut = |(index, panel): (usize, &Panel)| {
        let (lines, segments, spacing, refinement) =
            (&lines[index], &segments[index], spacings[index], &refinements[index]);
        let samples =
            lines.iter().zip(segments).flat_map(|(line, &n)| (0..n).map(move |i| line.at(i as f32 / n as f32)));
        let outline: Vec<Vec2> = samples.collect();
        let creases = Creases::new(
            pattern.folds.iter().filter(|fold| fold.panel == panel.id),
            &panel.markings.lines,
            &outline,
            &|point| refinement.spacing_at(point, spacing),
        );
        fill(&outline, &creases, panel.grain(), spacing, refinement)
            .map(|(points, triangles)| (points, triangles, creases))
            .map_err(|error| error.about(format!("panel \"{}\"", panel.name)))
    };
    let pieces: Vec<_> = pattern.panels.par_iter().enumerate().map(cut).collect();
    let (mut mesh, mut joins) = (GarmentMesh { spacing_mm, ..Default::default() }, Vec::new());
    for (panel, piece) in pattern.panels.iter().zip(pieces) {
        let ((points, triangles, creases), first) = (piece?, (mesh.points.len(), mesh.triangles.len()));
        let link = |(ends, radians): ([usize; 2], f32)| Link::Fold(ends.map(|end| (first.0 + end) as u32), radians);
        mesh.links.extend(creases.sides.into_iter().map(link));
        let gather = |(ends, share): ([usize; 2], f32)| Link::Elastic(ends.map(|end| (first.0 + end) as u32), share);
        mesh.links.extend(creases.gathers.into_iter().map(gather));
        joins.extend(creases.joins.into_iter().map(|ends| ends.map(|end| (first.0 + end) as u32)));
        mesh.points.extend(points);
        mesh.triangles.extend(triangles.iter().map(|triangle| triangle.map(|point| point + first.0 as u32)));
        let (points, triangles) = (first.0..mesh.points.len(), first.1..mesh.triangles.len());
        mesh.panels.push(PanelSpan { id: panel.id, points, triangles });
    }

    // A panel's points start with its outline, in order.
    let on_edge = |(panel, edge): (usize, usize), step: usize| {
        let (before, around): (usize, usize) = (segments[panel][..edge].iter().sum(), segments[panel].iter().sum());
        (mesh.panels[panel].points.start + (before + step) % around) as u32
    };
    let mut joined = DisjointSets::new(mesh.points.len());
    joins.into_iter().for_each(|[a, b]| joined.join(a, b));
    for (a, b, turned) in seams {
        let count = segments[a.0][a.1];
        for step in 0..=count {
            joined.join(on_edge(a, step), on_edge(b, if turned { step } else { count - step }));
        }
    }
    for (elastic, edge) in pattern.all_elastics().filter_map(|elastic| Some((elastic, pattern.locate(elastic.edge)?))) {
        let side = |step: usize| Link::Elastic([step, step + 1].map(|end| on_edge(edge, end)), elastic.share);
        mesh.links.extend((0..segments[edge.0][edge.1]).map(side));
    }
    mesh.links.sort_by_key(|(Link::Fold(ends, _) | Link::Elastic(ends, _))| {
        mesh.panels.partition_point(|span| span.points.end <= ends[0] as usize)
    });
    mesh.vertex_of = joined.labels().0;
    Ok(mesh)
}

fn segment_count(line: &Polyline, spacing: f32, is_fine: bool) -> usize {
    let by_length = line.length() / spacing;
    let by_curve = (line.turning() / TURN_PER_SEGMENT).min((2.0 * by_length).max(3.0));
    by_curve.max(if is_fine { 2.0 * by_length } else { by_length }).round().max(1.0) as usize
}

/// Triangulates one panel. Returns its points, those of the outline first, and its triangles.
fn fill(
    outline: &[Vec2],
    creases: &Creases,
    grain: Vec2,
    spacing: f32,
    refinement: &Refinement,
) -> Result<(Vec<Vec2>, Vec<[u32; 3]>)> {
    let mut points = polygon::inset(outline, OUTLINE_INSET);
    let (mut clear, mut near_outline) = lattice(&points, grain, spacing, refinement);
    let local = |point: Vec2| refinement.spacing_at(point, spacing);
    let corners =
        |hole: &Vec<usize>| hole.iter().map(|&point| creases.points[point - outline.len()]).collect::<Vec<_>>();
    let holes: Vec<_> = creases.holes.iter().map(corners).collect();
    let is_in_a_hole = |point: Vec2| holes.iter().any(|hole| polygon::contains(hole, point));
    [&mut clear, &mut near_outline].into_iter().for_each(|lattice| lattice.retain(|&point| !is_in_a_hole(point)));
    near_outline.extend(clear.extract_if(.., |&mut point| creases.distance(point) < SMOOTHED_WITHIN * local(point)));
    near_outline.retain(|&point| creases.distance(point) > DROPPED_WITHIN * local(point));
    points.extend(creases.points.iter().chain(&clear));
    let first_loose = points.len();
    points.extend(near_outline);

    // The strip between the lattice and the outline is irregular. Laplacian smoothing of the outermost lattice points
    // evens it out.
    let rough = delaunay(&points, outline.len(), creases)?;
    for _ in 0..2 {
        for vertex in rough.vertices().skip(first_loose) {
            let around: Vec<Vec2> = vertex.out_edges().map(|edge| points[edge.to().fix().index()]).collect();
            let centre = around.iter().sum::<Vec2>() / around.len() as f32;
            if polygon::sides(&around).all(|(a, b)| (a - centre).perp_dot(b - centre) > 0.0) {
                points[vertex.fix().index()] = centre;
            }
        }
    }

    let mut mesh = delaunay(&points, outline.len(), creases)?;
    let finest = if refinement.is_empty() { spacing } else { spacing / 2.0 };
    let quality = RefinementParameters::new()
        .with_angle_limit(AngleLimit::from_deg(22.0))
        .with_min_required_area(f64::from(0.08 * finest * finest))
        .with_max_additional_vertices(outline.len())
        .keep_constraint_edges()
        .exclude_outer_faces(true);
    let outside: HashSet<_> = if creases.constraints().next().is_none() {
        mesh.refine(quality).excluded_faces.into_iter().collect()
    } else {
        // Refinement tells inside from outside by counting constraint edges, which fails where a fold ends inside the
        // panel. So faces are classified here: a triangle of three outline points is inside if they come in the
        // outline's own order, however thin it is.
        let is_in_order = |[a, b, c]: [usize; 3]| u8::from(a < b) + u8::from(b < c) + u8::from(c < a) == 2;
        let is_outside = |corners: [usize; 3]| {
            let is_in = |(hole, points): (&Vec<usize>, &Vec<Vec2>)| {
                corners.iter().all(|corner| hole.contains(corner))
                    && is_in_order(corners) == (polygon::signed_area(points) > 0.0)
            };
            corners.iter().all(|&corner| corner < outline.len()) && !is_in_order(corners)
                || creases.holes.iter().zip(&holes).any(is_in)
        };
        mesh.inner_faces()
            .filter(|face| is_outside(face.vertices().map(|v| v.fix().index())))
            .map(|face| face.fix())
            .collect()
    };
    let triangles: Vec<[u32; 3]> = (mesh.inner_faces().filter(|face| !outside.contains(&face.fix())))
        .map(|face| face.vertices().map(|vertex| vertex.fix().index() as u32))
        .collect();
    ensure!(!triangles.is_empty(), "it is too small for this mesh spacing");
    let inner = mesh.vertices().skip(outline.len()).map(|v| Vec2::new(v.position().x as f32, v.position().y as f32));
    Ok((outline.iter().copied().chain(inner).collect(), triangles))
}

/// A coarse triangulation of an outline without its holes, for drawing. The outline comes first, and then the holes.
#[cfg(feature = "app")]
pub(crate) fn cover(outlines: &[Vec<Vec2>]) -> Vec<[Vec2; 3]> {
    let (points, triangles) = crate::geometry::area::tessellate(outlines, f32::MAX);
    triangles.into_iter().map(|triangle| crate::geometry::mesh::pick(&points, triangle)).collect()
}

/// The constrained Delaunay triangulation of `points`, the first `outline_count` of which are the outline.
fn delaunay(points: &[Vec2], outline_count: usize, creases: &Creases) -> Result<Delaunay> {
    let vertices = points.iter().map(|point| Point2::new(point.x.into(), point.y.into())).collect();
    let sides = (0..outline_count).map(|i| [i, (i + 1) % outline_count]).collect();
    let mut crossed = false;
    let mut mesh = Delaunay::try_bulk_load_cdt(vertices, sides, |_| crossed = true).map_err(Error::new)?;
    ensure!(
        !crossed && mesh.num_vertices() == points.len(),
        "its outline comes too close to itself for this mesh spacing; use a finer one"
    );
    // Where two folds cross, the second has a gap.
    for ends in creases.constraints() {
        let [from, to] = ends.map(spade::handles::FixedVertexHandle::from_index);
        mesh.try_add_constraint(from, to);
    }
    Ok(mesh)
}

/// The points of an equilateral lattice that lie inside the outline: those well clear of it, and those near it. One
/// family of edges follows the grain, which is the direction in which folds hang. Where the mesh is refined, the
/// middles of the lattice's edges are added.
fn lattice(outline: &[Vec2], grain: Vec2, usual: f32, refinement: &Refinement) -> (Vec<Vec2>, Vec<Vec2>) {
    let upright: Vec<Vec2> = outline.iter().map(|&p| Vec2::new(grain.dot(p), grain.perp_dot(p))).collect();
    let (min, max) = polygon::bounds(&upright);
    // Scaling the lattice a little lets a straight edge along the grain be one of its rows. Stretching
    // it one way only would make it stiffer in bending than its fabric.
    let division = if refinement.is_empty() { 1 } else { 2 };
    let rows = division * ((max.y - min.y) / (ROW * usual)).round() as usize;
    let spacing = (max.y - min.y) / (ROW * rows.max(1) as f32);
    let (mut clear, mut near) = (Vec::new(), Vec::new());
    for row in 1..rows {
        let y = min.y + (max.y - min.y) * row as f32 / rows as f32;
        let reach = 2.0 * division as f32 * spacing;
        let in_reach = |(a, b): &(Vec2, Vec2)| a.y.min(b.y) < y + reach && a.y.max(b.y) > y - reach;
        let sides: Vec<_> = polygon::sides(&upright).filter(in_reach).collect();
        let first = min.x + spacing / 2.0 * (row % 2) as f32;
        for inside in polygon::crossings_at(&upright, y).chunks_exact(2) {
            for column in ((inside[0] - first) / spacing).ceil() as i32..=((inside[1] - first) / spacing).floor() as i32
            {
                let point = Vec2::new(first + column as f32 * spacing, y);
                let is_refined = refinement.spacing_at(grain.rotate(point), usual) < usual;
                let is_coarse = division == 1 || row % 2 == 0 && (column - row as i32 / 2) % 2 == 0;
                if !(is_refined || is_coarse) {
                    continue;
                }
                let spacing = if is_refined { spacing } else { division as f32 * spacing };
                let gaps = sides.iter().map(|&(a, b)| polygon::distance_to_segment(point, a, b));
                match gaps.fold(f32::INFINITY, f32::min) / spacing {
                    SMOOTHED_WITHIN.. => clear.push(grain.rotate(point)),
                    DROPPED_WITHIN.. => near.push(grain.rotate(point)),
                    _ => {}
                }
            }
        }
    }
    (clear, near)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::mesh::{Edges, pick};
    use crate::mannequin::Landmarks;
    use crate::pattern::blocks::Block;

    #[test]
    fn blocks_keep_their_area_in_well_shaped_triangles_and_close_up_to_their_openings() {
        let figure = Landmarks::of_body(None);
        // A tube has two openings, and a top has four.
        for (block, openings) in
            ["tshirt", "skirt", "dress", "trousers"].into_iter().filter_map(Block::find).zip([4, 2, 4, 3])
        {
            for spacing in [8.0, 13.0, 20.0] {
                let pattern = block.basic_pattern(&figure, Default::default()).unwrap();
                let mesh = triangulate(&pattern, spacing).unwrap();
                let corners: Vec<_> = mesh.triangles.iter().map(|&t| pick(&mesh.points, t)).collect();
                let area: f32 = corners.iter().map(|triangle| polygon::signed_area(triangle)).sum();
                assert!((area / pattern.area() - 1.0).abs() < 0.003, "{}", block.name);
                for [a, b, c] in corners {
                    let angles = [(b - a).angle_to(c - a), (c - b).angle_to(a - b), (a - c).angle_to(b - c)];
                    assert!(angles.iter().all(|angle| angle.to_degrees() > 15.0), "{} {angles:?}", block.name);
                }
                let edges = Edges::of(&mesh.sewn_triangles()).iter().count();
                let euler = (mesh.vertex_count() + mesh.triangles.len()) as i32 - edges as i32;
                assert_eq!(euler, 2 - openings, "{}", block.name);
            }
        }
    }
}
