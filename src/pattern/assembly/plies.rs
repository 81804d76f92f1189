//! Lays facings, linings, interlinings and patch pockets on the panels whose edges or lines they match.

use super::clues::Purpose;
use super::contour::Contour;
use super::reading::MIRROR;
use super::search::LARGEST;
use crate::formats::pieces::Piece;
use crate::geometry::area::resampled;
use crate::geometry::curve::{Polyline, simplify};
use crate::geometry::polygon;
use crate::pattern::drafting::follow;
use crate::scene::{Anchor, Detail, DetailKind, LineKind, Panel, PanelId, Pattern};
use glam::{Affine2, Mat2, Vec2};
use rayon::prelude::*;

/// The number of points round a piece that are compared with a panel.
const SAMPLES: u8 = 32;
/// A point lies on a line if it is within this many metres of it. A piece that is named as a ply may be cut with ease, of
/// this share of its size.
const ON_THE_LINE: f32 = 0.004;
const EASE: f32 = 0.05;
/// The least share of a piece's outline that must lie on the panel's lines.
const LEAST_SHARED: f32 = 0.38;
/// A ply with more than this share of its panel's area covers all of it.
const WHOLE: f32 = 0.88;
/// Two corners could be the same if their angles are within this many degrees.
const SAME_ANGLE: f32 = 14.0;
/// The most lines of a panel that are looked at.
const MAX_LINES: usize = 30;
/// A piece repeats one of this many of the largest if this share of its outline lies on that one's.
const MAX_HOSTS: usize = 12;
const REPEATED: f32 = 0.45;

/// A corner, with the unit vector that halves its angle, and that angle in degrees.
type Corner = (Vec2, Vec2, f32);

fn corners(line: &[Vec2], is_closed: bool) -> Vec<Corner> {
    let mut points: Vec<Vec2> = simplify(line, 0.002).into_iter().map(|index| line[index]).collect();
    if is_closed && points.len() > 2 {
        points.dedup_by(|a, b| a.distance(*b) < 1e-4);
        points.pop_if(|last| last.distance(line[0]) < 1e-4);
        points.extend_from_within(..2.min(points.len()));
    }
    let corner = |own: &[Vec2]| {
        let [before, after] = [own[0], own[2]].map(|at| (at - own[1]).normalize_or_zero());
        let angle = before.dot(after).clamp(-1.0, 1.0).acos().to_degrees();
        (angle < 140.0).then(|| (own[1], (before + after).normalize_or(Vec2::X), angle))
    };
    points.windows(3).filter_map(corner).take(16).collect()
}

/// What a piece is compared with on one panel.
pub(super) struct Host {
    pub id: PanelId,
    outline: Vec<Vec2>,
    lines: Vec<Polyline>,
    drills: Vec<Vec2>,
    /// Those of the outline, and those of the lines.
    corners: [Vec<Corner>; 2],
}

impl Host {
    pub fn of(panel: &Panel) -> Self {
        let of_kind =
            |kind: LineKind| panel.markings.lines.iter().filter(move |line| line.kind == kind).take(MAX_LINES);
        let thinned = |line: &[Vec2]| simplify(line, 0.001).into_iter().map(|index| line[index]).collect::<Vec<_>>();
        let (outline, lines): (_, Vec<_>) = (
            resampled(&panel.outline(), 0.001, f32::MAX),
            of_kind(LineKind::Internal).map(|line| thinned(&line.points)).collect(),
        );
        let of_lines = lines.iter().flat_map(|line| corners(line, line[0] == line[line.len() - 1])).collect();
        Self {
            id: panel.id,
            corners: [corners(&outline, true), of_lines],
            drills: of_kind(LineKind::Drill).map(|line| line.points[0]).collect(),
            lines: lines.into_iter().filter(|line| line.len() > 1).map(Polyline::new).collect(),
            outline,
        }
    }

    /// The share of the points that lie on its outline, and that on its lines. It is `None` if the piece overhangs.
    fn shared(&self, points: impl Iterator<Item = Vec2>, ease: f32) -> Option<[f32; 2]> {
        let (mut counts, mut outside) = ([0.0; 2], 0);
        for point in points {
            let gap = polygon::distance_to_outline(&self.outline, point);
            if gap < ease {
                counts[0] += 1.0 - 0.5 * gap / ease;
            } else if !polygon::contains(&self.outline, point) {
                outside += 1;
                (outside <= SAMPLES / 8).then_some(())?;
            } else if self.lines.iter().any(|line| line.nearest(point).1 < ON_THE_LINE) {
                counts[1] += 1.0;
            }
        }
        Some(counts.map(|count| count / f32::from(SAMPLES)))
    }
}

/// Where a piece lies on a panel.
pub(super) struct Laid {
    host: PanelId,
    outline: Vec<Vec2>,
    pub purpose: Purpose,
    /// The share of its outline that lies on that of the panel.
    shared: f32,
}

/// The best place for a piece with this outline. `named` is what the file says that it is.
pub(super) fn place(outline: &[Vec2], named: Option<Purpose>, hosts: &[&Host]) -> Option<Laid> {
    let contour = Contour::new(outline, &[])?;
    let outline = resampled(&contour.points([0, contour.count() - 1]).collect::<Vec<_>>(), 0.0005, f32::MAX);
    let (around, own, area) = (
        Polyline::new([&outline[..], &outline[..1]].concat()),
        corners(&outline, true),
        polygon::signed_area(&outline),
    );
    let samples: Vec<Vec2> =
        (0..SAMPLES).map(|step| around.at((13.0 * f32::from(step) / f32::from(SAMPLES)).fract())).collect();
    let (is_a_pocket, ease) = (
        named == Some(Purpose::Pocket),
        if named.is_some_and(Purpose::is_a_ply) { (EASE * area.sqrt()).max(ON_THE_LINE) } else { ON_THE_LINE },
    );
    let mut best: Option<(f32, &Host, Affine2, Purpose, f32)> = None;
    for host in hosts.iter().filter(|host| polygon::signed_area(&host.outline) > 0.85 * area) {
        let share_of_host = area / polygon::signed_area(&host.outline);
        let pairs = own.iter().flat_map(|own| host.corners.iter().flatten().map(move |other| (own, other)));
        for (own, other) in pairs.filter(|(own, other)| (own.2 - other.2).abs() < SAME_ANGLE) {
            for flip in [Mat2::IDENTITY, MIRROR] {
                let turn = Mat2::from_angle((flip * own.1).angle_to(other.1)) * flip;
                let map = Affine2::from_mat2_translation(turn, other.0 - turn * own.0);
                let Some([edges, lines]) = host.shared(samples.iter().map(|&at| map.transform_point2(at)), ease) else {
                    continue;
                };
                // Any small piece fits into some corner, so one that is not named must follow more than two straight edges.
                let least = if named.is_some() || share_of_host > 0.25 { LEAST_SHARED } else { 1.8 * LEAST_SHARED };
                let purpose = match named {
                    Some(purpose) => purpose,
                    None if lines > 0.3 && share_of_host < 0.4 => Purpose::Pocket,
                    None => Purpose::Facing,
                };
                let score = edges + lines + 0.1 * share_of_host;
                if edges + lines > least && (!is_a_pocket || lines > 0.2) && best.is_none_or(|best| score > best.0) {
                    best = Some((score, host, map, purpose, edges));
                }
            }
        }
    }
    let laid = |(_, host, map, purpose, shared): (f32, &Host, Affine2, Purpose, f32)| Laid {
        shared,
        host: host.id,
        outline: outline.iter().map(|&at| map.transform_point2(at)).collect(),
        purpose,
    };
    best.map(laid).or_else(|| between_drills(&outline, hosts).filter(|_| is_a_pocket))
}

/// For each piece that is wanted, whether much of its outline repeats that of a larger piece.
pub(super) fn repeats(pieces: &[Piece], is_wanted: impl Fn(usize) -> bool + Sync) -> Vec<bool> {
    let area = |piece: &Piece| polygon::signed_area(piece.net()).abs();
    let host = |piece: &Piece| {
        let outline = resampled(piece.net(), 0.001, f32::MAX);
        Host {
            id: PanelId(0),
            corners: [corners(&outline, true), Vec::new()],
            outline: anticlockwise(outline),
            lines: Vec::new(),
            drills: Vec::new(),
        }
    };
    let mut main: Vec<&Piece> = pieces
        .iter()
        .filter(|piece| area(piece) > super::MAIN_PIECE && piece.extent().max_element() < LARGEST)
        .collect();
    main.sort_by(|a, b| area(b).total_cmp(&area(a)));
    let hosts: Vec<Host> = main.into_iter().take(MAX_HOSTS).map(host).collect();
    let repeats = |(index, piece): (usize, &Piece)| {
        let larger: Vec<&Host> =
            hosts.iter().filter(|host| WHOLE * polygon::signed_area(&host.outline) > area(piece)).collect();
        // Any convex piece fits into some corner, but the hollow of a neckline or an armhole is telling.
        let hull = polygon::hull(piece.net());
        let is_hollow = piece.net().iter().any(|&at| polygon::distance_to_outline(&hull, at) > ON_THE_LINE);
        is_wanted(index)
            && is_hollow
            && !larger.is_empty()
            && place(piece.net(), Some(Purpose::Facing), &larger).is_some_and(|laid| laid.shared > REPEATED)
    };
    pieces.par_iter().enumerate().map(repeats).collect()
}

fn anticlockwise(mut outline: Vec<Vec2>) -> Vec<Vec2> {
    if polygon::signed_area(&outline) < 0.0 {
        outline.reverse();
    }
    outline
}

/// The place of a ply that its name gives, where it is cut with too much ease to match its panel's edges.
pub(super) fn by_name(area: f32, purpose: Purpose, hosts: &[&Host]) -> Option<Laid> {
    let misfit = |host: &&&Host| (area / polygon::signed_area(&host.outline)).ln().abs();
    let host = hosts.iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))).filter(|host| misfit(host) < 0.4)?;
    Some(Laid { host: host.id, outline: host.outline.clone(), purpose, shared: 1.0 })
}

/// A factory marks a pocket by two drill holes, just inside its top corners.
fn between_drills(outline: &[Vec2], hosts: &[&Host]) -> Option<Laid> {
    let (is_anticlockwise, sides) = (polygon::signed_area(outline) > 0.0, polygon::sides(outline).collect::<Vec<_>>());
    let on_host = |host: &Host| {
        let pairs = host.drills.iter().flat_map(|&right| host.drills.iter().map(move |&left| (right, left)));
        let (right, left, (from, to)) = pairs
            .filter(|(right, left)| right.x - left.x > 4.0 * (right.y - left.y).abs())
            .find_map(|(right, left)| {
                let fits =
                    |(from, to): &&(Vec2, Vec2)| (-0.002..0.014).contains(&(from.distance(*to) - right.distance(left)));
                Some((right, left, *sides.iter().find(fits)?))
            })?;
        let turn = Mat2::from_angle((to - from).angle_to(if is_anticlockwise { left - right } else { right - left }));
        let outline = outline.iter().map(|&at| turn * (at - from.midpoint(to)) + right.midpoint(left)).collect();
        Some(Laid { host: host.id, outline, purpose: Purpose::Pocket, shared: 0.0 })
    };
    hosts.iter().copied().find_map(on_host)
}

/// Adds a ply that covers the whole of these panels, unless they have one of its kind.
pub(super) fn cover(pattern: &mut Pattern, mut panels: Vec<PanelId>, purpose: Purpose) {
    let kind = match purpose {
        Purpose::Lining => DetailKind::Lining,
        Purpose::Interlining => DetailKind::Interfacing,
        _ => DetailKind::SecondPly,
    };
    let has_one = |id: &PanelId| {
        pattern
            .details
            .iter()
            .any(|own| own.kind == kind && matches!(&own.anchor, Anchor::Panels(hosts) if hosts.contains(id)))
    };
    panels.dedup();
    panels.retain(|id| !has_one(id));
    match pattern.details.iter_mut().find(|own| own.kind == DetailKind::Lining && kind == own.kind) {
        Some(Detail { anchor: Anchor::Panels(hosts), .. }) => hosts.extend(panels),
        _ if panels.is_empty() => {}
        _ => pattern.details.push(Detail::new(pattern.fresh_detail_id(), kind, Anchor::Panels(panels))),
    }
}

impl Laid {
    /// Adds the ply. `image` gives the panel on the other side of the body, if the ply goes on that too, and the map onto it.
    pub fn add(&self, pattern: &mut Pattern, image: impl Fn(PanelId) -> Option<(PanelId, Affine2)>) {
        let Some(host) = pattern.panel(self.host) else { return };
        let other = image(self.host)
            .map(|(id, map)| (id, self.outline.iter().map(|&at| map.transform_point2(at)).collect::<Vec<_>>()));
        // A ply that lies across the middle of a whole panel is its own image.
        let other = other.filter(|(id, outline)| {
            *id != self.host || !polygon::contains(&self.outline, polygon::label_point(outline))
        });
        let (twin, hosts) = (host.markings.twin, [(self.host, self.outline.clone())].into_iter().chain(other));
        // A lining is cut back to the facings, so it covers whatever they leave.
        if self.purpose == Purpose::Lining
            || self.purpose != Purpose::Pocket && polygon::signed_area(&self.outline).abs() > WHOLE * host.area()
        {
            return cover(pattern, hosts.map(|own| own.0).collect(), self.purpose);
        }
        let kind = match self.purpose {
            Purpose::Pocket => DetailKind::PatchPocket,
            Purpose::Interlining => DetailKind::Interfacing,
            _ => DetailKind::Facing,
        };
        for (id, outline) in hosts {
            // A twin has had the line from its panel.
            if let Some(panel) = pattern.panel_mut(id).filter(|_| Some(id) != twin) {
                panel.markings.add_line(LineKind::Internal, [&outline[..], &outline[..1]].concat());
                follow(pattern, id);
            }
            let line = pattern.panel(id).and_then(|panel| panel.markings.lines.last()).map_or(0, |line| line.id);
            pattern.details.push(Detail {
                topstitch: None,
                ..Detail::new(pattern.fresh_detail_id(), kind, Anchor::Line(id, line))
            });
        }
    }
}
