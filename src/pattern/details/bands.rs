//! Strips that are sewn along an edge and carry on from it: bands, bindings, cuffs, ruffles and collars.

use super::piece;
use crate::geometry::curve::Curve;
use crate::pattern::drafting::panels::add_as;
use crate::pattern::route::next_free;
use crate::scene::{Detail, DetailKind, EdgeId, EdgeRef, EdgeRole, Notch, Panel, Pattern, Placement, Role, Seam};
use glam::{Vec2, Vec3, vec2};

/// Metres at each end of a stand that the collar leaves bare, where the two fronts overlap.
const STAND_LAP: f32 = 0.02;
/// A collar is this much longer than the top of its stand, to roll over it. The figure is FreeSewing's.
const ROLL_EASE: f32 = 1.03;
/// Radians through which a collar's neck edge curves. That makes its outer edge long enough to lie on the shoulders.
const COLLAR_CURVE: f32 = 1.6;
/// A collar's points are this many times as deep as its fall is at the back.
const POINT: f32 = 1.5;

pub(super) fn add(pattern: &mut Pattern, detail: &Detail) {
    let edges = detail.edges();
    let is_free = |edge: &EdgeRef| pattern.locate(*edge).is_some() && pattern.weld_at(*edge).is_none();
    if edges.is_empty() || !edges.iter().all(is_free) {
        return;
    }
    let follows = |a: &EdgeRef, b: &EdgeRef| next_free(pattern, *a, true) == Some(*b);
    // A ruffle is too long to cut in one piece, so it has a strip for each panel.
    let is_one_strip = |a: &EdgeRef, b: &EdgeRef| follows(a, b) && (detail.kind != DetailKind::Ruffle || a.0 == b.0);
    let runs: Vec<&[EdgeRef]> = edges.chunk_by(is_one_strip).take(Detail::IDS as usize / 4).collect();
    let leads_on = |run: usize| follows(&runs[run][runs[run].len() - 1], &runs[(run + 1) % runs.len()][0]);
    let joined: Vec<usize> =
        (0..runs.len()).filter(|&run| leads_on(run) && detail.kind != DetailKind::Collar).collect();
    let strips: Vec<Panel> = runs.iter().enumerate().map(|(number, run)| strip(pattern, detail, number, run)).collect();
    let edge = |strip: &Panel, index: usize| EdgeRef(strip.id, EdgeId(index as u32));
    for (strip, run) in strips.iter().zip(&runs) {
        add_as(pattern, strip.clone());
        let sewn = run
            .iter()
            .rev()
            .enumerate()
            .map(|(index, &host)| Seam { edges: [host, edge(strip, index)], turned: false });
        pattern.seams.extend(sewn);
    }
    for (before, after) in joined.into_iter().map(|run| (run, (run + 1) % runs.len())) {
        let ends = [edge(&strips[before], strips[before].edges.len() - 1), edge(&strips[after], runs[after].len())];
        pattern.seams.push(Seam { edges: ends, turned: false });
    }
    if detail.kind == DetailKind::Collar {
        let fall = fall(detail, strips.len(), &strips[0], runs[0].len() + 2);
        pattern.seams.push(Seam { edges: [edge(&strips[0], runs[0].len() + 2), edge(&fall, 2)], turned: true });
        add_as(pattern, fall);
    }
}

/// A rectangle whose lower side has an edge for each of `run`, from the last to the first.
fn strip(pattern: &Pattern, detail: &Detail, number: usize, run: &[EdgeRef]) -> Panel {
    let lengths = run.iter().rev().filter_map(|&edge| pattern.edge_line(edge)).map(|line| detail.share * line.length());
    let mut corners = vec![Vec2::ZERO];
    lengths.for_each(|length| corners.push(corners[corners.len() - 1] + length * Vec2::X));
    let (length, height) = (corners[run.len()].x, detail.size.x);
    corners.push(vec2(length, height));
    if detail.kind == DetailKind::Collar {
        let lap = STAND_LAP.min(0.2 * length);
        corners.extend([vec2(length - lap, height), vec2(lap, height)]);
    }
    corners.push(vec2(0.0, height));
    corners.iter_mut().for_each(|corner| corner.x -= length / 2.0);

    let name = if detail.kind == DetailKind::Collar { "collar stand" } else { detail.kind.spec().name };
    let mut strip = piece(detail, number, name, &corners);
    // A notch marks each place where the strip meets a seam.
    let at_seams = run.windows(2).rev().enumerate().filter(|(_, pair)| pair[0].0 != pair[1].0);
    strip.markings.notches.extend(at_seams.map(|(index, _)| Notch(EdgeId(index as u32), 1.0)));
    let (middle, host_role) = (run[run.len() / 2], pattern.edge_role(run[0]));
    let is_on_an_arm = pattern.panel(middle.0).and_then(|host| host.role).is_some_and(Role::is_on_an_arm);
    strip.role = Some(match detail.kind {
        DetailKind::Collar | DetailKind::Neckband => Role::Collar,
        DetailKind::Ruffle => Role::Other,
        _ if is_on_an_arm || detail.kind == DetailKind::Cuff => Role::Cuff,
        _ => Role::Band,
    });
    if detail.kind != DetailKind::Collar {
        strip.edges[run.len() + 1].role =
            Some(host_role).filter(|&role| role != EdgeRole::Opening).or(Some(EdgeRole::Other));
    }
    if let (Some(host), Some(line)) = (pattern.panel(middle.0), pattern.edge_line(middle)) {
        // It is grown from its edge once the garment is sewn, so this only says where it waits until then.
        let outwards = -line.direction(0.5, 0.01).perp();
        let translation = host.placement.place_above((line.at(0.5) + 0.02 * outwards).extend(0.03));
        let turn = glam::Quat::from_rotation_z(Vec2::Y.angle_to(outwards));
        strip.placement = Placement { translation, rotation: (host.placement.rotation * turn).normalize(), curl: 0.0 };
        strip.ply = host.ply;
        strip.is_reversed = host.is_reversed;
    }
    strip
}

/// The part of a collar that hangs down outside its stand, from the stand's edge at `index`.
fn fall(detail: &Detail, number: usize, stand: &Panel, index: usize) -> Panel {
    let (radius, depth) = (ROLL_EASE * stand.edge_line(index).length() / COLLAR_CURVE, detail.size.y);
    let at = |reach: f32, side: f32| {
        reach * Vec2::from_angle(side * COLLAR_CURVE / 2.0).rotate(Vec2::NEG_Y) + radius * Vec2::Y
    };
    let corners =
        [at(radius + POINT * depth, -0.97), at(radius + POINT * depth, 0.97), at(radius, 1.0), at(radius, -1.0)];
    let mut fall = piece(detail, number, "collar", &corners);
    // An arc whose sagitta is s on a chord c turns through 4 atan(2 s / c).
    let (sagitta, chord) = (corners[0].y + depth, corners[1].x - corners[0].x);
    fall.edges[0].curve = Curve::Arc(4.0 * (2.0 * sagitta / chord).atan());
    fall.edges[2].curve = Curve::Arc(-COLLAR_CURVE);
    let placement =
        Placement { translation: stand.placement.place_above(Vec3::new(0.0, depth, 0.02)), ..stand.placement };
    Panel { role: stand.role, ply: stand.ply, placement, ..fall }
}
