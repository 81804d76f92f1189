//! Finds the closed outlines that separate lines make where their ends meet. The lines are the edges of a planar graph,
//! and the outlines are its faces, so a sew line and a cut line that share corners are both found.

use super::loose::{TOUCHING, diagonal, is_closed};
use crate::geometry::polygon;
use crate::geometry::sets::DisjointSets;
use glam::Vec2;

/// The lines, with those that close up replaced by the outer outline of each group and by the largest face inside it.
/// Each comes with the index of one of the lines that it is made of.
pub(super) fn closed_up(lines: &[Vec<Vec2>]) -> Vec<(Vec<Vec2>, usize)> {
    let reach = TOUCHING * lines.iter().map(|line| diagonal(line)).fold(0.0, f32::max).min(1.0);
    let is_open = |&index: &usize| !is_closed(&lines[index]) && diagonal(&lines[index]) > reach;
    let open: Vec<usize> = (0..lines.len()).filter(is_open).collect();
    // Half-edge 2 k runs forwards along open line k, and 2 k + 1 backwards.
    let points = |half: usize| {
        let mut own = lines[open[half / 2]].clone();
        own.dedup();
        if half % 2 == 1 {
            own.reverse();
        }
        own
    };
    let starts: Vec<[Vec2; 2]> = (0..2 * open.len()).map(points).map(|own| [own[0], own[1]]).collect();
    let (mut nodes, mut by_x) = (DisjointSets::new(starts.len()), (0..starts.len()).collect::<Vec<_>>());
    by_x.sort_by(|&a, &b| starts[a][0].x.total_cmp(&starts[b][0].x));
    for (rank, &own) in by_x.iter().enumerate() {
        let beside = by_x[rank + 1..].iter().take_while(|&&other| starts[other][0].x - starts[own][0].x <= reach);
        for &other in beside.filter(|&&other| starts[other][0].distance(starts[own][0]) <= reach) {
            nodes.join(own as u32, other as u32);
        }
    }
    let (node_of, node_count) = nodes.labels();
    let mut leaving = vec![Vec::new(); node_count];
    (0..starts.len()).for_each(|half| leaving[node_of[half] as usize].push(half));
    // A line with a loose end bounds no face.
    let mut loose: Vec<usize> = (0..node_count).collect();
    while let Some(node) = loose.pop() {
        if let [half] = leaving[node][..] {
            leaving[node].clear();
            leaving[node_of[half ^ 1] as usize].retain(|&other| other != half ^ 1);
            loose.push(node_of[half ^ 1] as usize);
        }
    }
    let (mut groups, mut next) = (DisjointSets::new(node_count), vec![None; starts.len()]);
    for around in &mut leaving {
        let angle = |half: &usize| (starts[*half][1] - starts[*half][0]).to_angle();
        around.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        for (rank, &half) in around.iter().enumerate() {
            next[half ^ 1] = Some(around[(rank + around.len() - 1) % around.len()]);
            groups.join(node_of[half], node_of[half ^ 1]);
        }
    }
    let (group_of, group_count) = groups.labels();
    // Each face is its signed area, its half-edges and its outline.
    let mut faces = vec![Vec::new(); group_count];
    for first in 0..starts.len() {
        let (mut halves, mut half) = (Vec::new(), first);
        while let Some(after) = next[half].take() {
            halves.push(std::mem::replace(&mut half, after));
        }
        let mut outline: Vec<Vec2> = halves.iter().flat_map(|&half| points(half).into_iter().skip(1)).collect();
        if outline.len() > 2 {
            outline.push(outline[0]);
            faces[group_of[node_of[first] as usize] as usize].push((polygon::signed_area(&outline), halves, outline));
        }
    }
    let (mut found, mut is_used) = (Vec::new(), vec![false; lines.len()]);
    for mut own in faces.into_iter().filter(|own| !own.is_empty()) {
        // The outer face runs clockwise, so it has the least signed area.
        own.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (outer, inner) = (&own[0], &own[own.len() - 1]);
        let is_sew_line = own.len() > 2 && super::loose::is_sew_line(&inner.2, &outer.2, diagonal(&outer.2));
        for (_, halves, outline) in [outer].into_iter().chain(is_sew_line.then_some(inner)) {
            halves.iter().for_each(|half| is_used[open[half / 2]] = true);
            found.push((outline.clone(), open[halves[0] / 2]));
        }
    }
    found.extend((0..lines.len()).filter(|&index| !is_used[index]).map(|index| (lines[index].clone(), index)));
    found.sort_by_key(|own| own.1);
    found
}
