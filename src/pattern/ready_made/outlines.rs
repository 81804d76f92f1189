//! Gives each chart an outline, and seams to its neighbours.

use super::charts::Chart;
use crate::geometry::curve::{Curve, simplify};
use crate::geometry::mesh::Edges;
use crate::geometry::polygon::{self, signed_area};
use crate::scene::{Edge, EdgeId, EdgeRef, GarmentMesh, Panel, PanelId, PanelSpan, Pattern, Placement, Seam};
use glam::{Quat, Vec2};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Only this many of the largest charts get a panel each. The rest share one.
const MAX_PANELS: usize = 80;
/// Charts of no more than this many m² also go into the shared panel.
const SMALLEST: f32 = 0.0004;
/// A chart whose outline would have more edges than this gets a rectangle instead.
const MAX_EDGES: usize = 1000;
/// Metres by which a simplified outline may deviate from the mesh's border.
const TOLERANCE: f32 = 0.002;

/// Packs charts side by side in rows, as one chart.
fn packed(charts: Vec<Chart>) -> Chart {
    let sizes: Vec<Vec2> = charts.iter().map(|chart| 2.0 * polygon::bounds(&chart.points).1 + 0.002).collect();
    let (width, mut all) = (sizes.iter().map(|size| size.element_product()).sum::<f32>().sqrt(), Chart::empty());
    let (mut corner, mut row) = (Vec2::splat(-width / 2.0), 0.0_f32);
    for (chart, size) in charts.into_iter().zip(sizes) {
        if corner.x > width / 2.0 {
            corner = Vec2::new(-width / 2.0, corner.y + row);
            row = 0.0;
        }
        all.triangles
            .extend(chart.triangles.iter().map(|triangle| triangle.map(|point| point + all.points.len() as u32)));
        all.points.extend(chart.points.iter().map(|point| point + corner + size / 2.0));
        all.sources.extend(chart.sources);
        all.vertex_of.extend(chart.vertex_of);
        all.bounds = all.bounds.union(chart.bounds);
        corner.x += size.x;
        row = row.max(size.y);
    }
    all
}

/// The points of a chart's outer border, anticlockwise. Holes get no outline, and exist only in the mesh.
fn rim(chart: &Chart) -> Vec<usize> {
    let sides = Edges::of(&chart.triangles)
        .border()
        .map(|side| side.corners(chart.triangles[side.triangle as usize]))
        .collect::<Vec<_>>();
    let (mut next, mut loops): (BTreeMap<_, _>, _) =
        (sides.into_iter().map(|[from, to, _]| (from as usize, to as usize)).collect(), Vec::new());
    while let Some(&start) = next.keys().next() {
        let mut points: Vec<usize> = std::iter::successors(Some(start), |point| next.remove(point)).collect();
        points.pop();
        loops.push(points);
    }
    let area = |rim: &Vec<usize>| signed_area(&rim.iter().map(|&point| chart.points[point]).collect::<Vec<_>>());
    loops.into_iter().filter(|rim| rim.len() >= 3).max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or_default()
}

/// The vertices at which edges end: where the neighbour changes, and where either side of a seam bends.
fn corners(charts: &[Chart], rims: &[Vec<usize>]) -> HashSet<u32> {
    let side = |chart: usize, step: usize| {
        [step, step + 1].map(|step| charts[chart].vertex_of[rims[chart][step % rims[chart].len()]])
    };
    let all = (0..rims.len()).flat_map(|chart| (0..rims[chart].len()).map(move |step| (chart, step)));
    let (owners, mut corners): (HashMap<_, _>, _) =
        (all.map(|(chart, step)| (side(chart, step), chart)).collect(), HashSet::new());
    for (index, (chart, rim)) in charts.iter().zip(rims).enumerate() {
        let neighbour = |step: usize| owners.get(&[side(index, step)[1], side(index, step)[0]]);
        let steps: Vec<usize> = (0..rim.len()).collect();
        let third = |step: &usize| 3 * step / rim.len() * usize::from(rim.len() < 12);
        for run in steps.chunk_by(|a, b| neighbour(*a) == neighbour(*b) && third(a) == third(b)) {
            let points: Vec<usize> = (run[0]..=run[run.len() - 1] + 1).map(|step| rim[step % rim.len()]).collect();
            let line: Vec<Vec2> = points.iter().map(|&point| chart.points[point]).collect();
            corners.extend(simplify(&line, TOLERANCE).into_iter().map(|kept| chart.vertex_of[points[kept]]));
        }
    }
    corners
}

fn name_of(chart: &Chart, all: crate::geometry::mesh::Bounds) -> String {
    let (offset, facing) = (chart.bounds.centre() - all.centre(), chart.facing / chart.area);
    let side = if offset.x.abs() < 0.03 {
        ""
    } else if offset.x > 0.0 {
        "left "
    } else {
        "right "
    };
    let level = if all.size().y < 0.85 {
        ""
    } else if offset.y > 0.0 {
        "upper "
    } else {
        "lower "
    };
    format!(
        "{level}{side}{}",
        if facing.z.abs() < 0.2 {
            "panel"
        } else if facing.z > 0.0 {
            "front"
        } else {
            "back"
        }
    )
}

/// Returns the pattern and its mesh, and for each triangle of that mesh its index in the repaired cloth.
pub(super) fn panels(mut charts: Vec<Chart>) -> (Pattern, GarmentMesh, Vec<u32>) {
    let small = charts.split_off(charts.iter().take(MAX_PANELS).take_while(|chart| chart.area > SMALLEST).count());
    let mut rims: Vec<Vec<usize>> = charts.iter().map(rim).collect();
    let corners = corners(&charts, &rims);
    if !small.is_empty() {
        charts.push(packed(small));
        rims.push(Vec::new());
    }
    let all = charts.iter().fold(charts[0].bounds, |all, chart| all.union(chart.bounds));
    let (mut pattern, mut mesh, mut order, mut unsewn) =
        (Pattern::default(), GarmentMesh::default(), Vec::new(), HashMap::<Vec<u32>, EdgeRef>::new());
    for (id, (chart, rim)) in (0..).map(PanelId).zip(charts.iter().zip(&rims)) {
        let mut ends: Vec<usize> =
            (0..rim.len()).filter(|&step| corners.contains(&chart.vertex_of[rim[step]])).collect();
        ends.dedup_by(|a, b| chart.points[rim[*a]].distance(chart.points[rim[*b]]) < 1e-4);
        let mut starts: Vec<Vec2> = ends.iter().map(|&step| chart.points[rim[step]]).collect();
        if !(3..=MAX_EDGES).contains(&starts.len())
            || signed_area(&starts) < 1e-5
            || starts[0].distance(starts[starts.len() - 1]) < 1e-4
        {
            let (min, max) = polygon::bounds(&chart.points);
            let (min, max) = (min - 0.002, max + 0.002);
            starts = vec![min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y)];
            ends.clear();
        }
        for (index, &from) in ends.iter().enumerate() {
            let to = ends.get(index + 1).map_or(ends[0] + rim.len(), |&to| to);
            let (vertices, own): (Vec<u32>, _) = (
                (from..=to).map(|step| chart.vertex_of[rim[step % rim.len()]]).collect(),
                EdgeRef(id, EdgeId(index as u32)),
            );
            match unsewn.remove(&vertices.iter().rev().copied().collect::<Vec<_>>()) {
                Some(mate) => pattern.seams.push(Seam { edges: [mate, own], turned: false }),
                None => drop(unsewn.insert(vertices, own)),
            }
        }
        let usual = if chart.area == 0.0 { "small parts".to_owned() } else { name_of(chart, all) };
        let mut names = (1..).map(|number| if number == 1 { usual.clone() } else { format!("{usual} {number}") });
        let name = names.find(|name| pattern.panels.iter().all(|panel| panel.name != *name)).unwrap_or_default();
        let placement = Placement {
            translation: chart.bounds.centre(),
            rotation: Quat::from_rotation_y(chart.facing.x.atan2(chart.facing.z)),
            curl: 0.0,
        };
        let edges = (0..).zip(starts).map(|(index, start)| Edge::new(index, start, Curve::Line)).collect();
        pattern.panels.push(Panel::new(id, name, placement, edges));

        let first = (mesh.points.len(), mesh.triangles.len());
        mesh.points.extend(&chart.points);
        mesh.vertex_of.extend(&chart.vertex_of);
        mesh.triangles.extend(chart.triangles.iter().map(|triangle| triangle.map(|point| point + first.0 as u32)));
        mesh.panels.push(PanelSpan {
            id,
            points: first.0..mesh.points.len(),
            triangles: first.1..mesh.triangles.len(),
        });
        order.extend(&chart.sources);
    }
    (pattern, mesh, order)
}
