//! Finds the darts that a file draws inside a piece, instead of cutting them into its outline.

use crate::formats::pieces::Piece;
use crate::geometry::area::Area;
use crate::geometry::curve::simplify;
use crate::geometry::polygon;
use glam::Vec2;

/// The usual lengths of a dart in metres.
const LENGTH: std::ops::Range<f32> = 0.04..0.5;
/// The legs of a dart differ in length by less than this factor, and its mouth is less than this share of them.
const UNEVEN: f32 = 1.15;
const WIDEST: f32 = 0.6;
/// A leg that ends within this many metres of the outline reaches it.
const REACH: f32 = 0.004;
/// The legs of a dart are straight to within this many metres.
const CURVED: f32 = 0.006;
/// A dart is sewn this many metres past its drill hole, to hide it.
const PAST_THE_DRILL: f32 = 0.012;

fn corners(line: &[Vec2]) -> Vec<Vec2> {
    simplify(line, CURVED).into_iter().map(|index| line[index]).collect()
}

fn is_a_dart([from, tip, to]: [Vec2; 3], outline: &[Vec2]) -> bool {
    let (legs, mouth) = ([from, to].map(|end| end.distance(tip)), from.distance(to));
    let is_out = |end: Vec2| !polygon::contains(outline, end) || polygon::distance_to_outline(outline, end) < REACH;
    LENGTH.contains(&legs[0])
        && legs[0].max(legs[1]) < UNEVEN * legs[0].min(legs[1])
        && (REACH..WIDEST * legs[0]).contains(&mouth)
        && is_out(from)
        && is_out(to)
        && !is_out(tip)
        && polygon::contains(outline, tip.lerp(from.midpoint(to), 0.6))
        && polygon::distance_to_outline(outline, tip) > 0.25 * legs[0]
}

/// Cuts into the sew line each dart that is drawn as a V, or marked by two notches and a drill hole.
pub(super) fn cut_in(piece: &mut Piece) {
    let (outline, mut darts) = (piece.net().to_vec(), Vec::new());
    piece.lines.retain(|line| {
        let points = corners(line);
        let is_a_triangle = points.len() == 4 && points[0].distance(points[3]) < REACH;
        let turns = if is_a_triangle { 3 } else { usize::from(points.len() == 3) };
        let found =
            (0..turns).map(|turn| [0, 1, 2].map(|at| points[(at + turn) % 3])).find(|&own| is_a_dart(own, &outline));
        darts.extend(found);
        found.is_none()
    });
    let notches: Vec<Vec2> = piece.notches.iter().take(40).map(|notch| notch[0]).collect();
    for &drill in piece.drills.iter().take(40) {
        let pairs = (0..notches.len()).flat_map(|own| (0..own).map(move |other| [own, other]));
        let dart = |ends: [usize; 2]| {
            let [from, to] = ends.map(|end| notches[end]);
            let way = (drill - from.midpoint(to)).normalize_or_zero();
            // The pair of notches that marks the back of an armhole is closer together than a dart's.
            let is_square =
                way.dot((to - from).normalize_or_zero()).abs() < 0.1 && (0.014..0.06).contains(&from.distance(to));
            (is_square && drill.distance(from) < 0.18).then_some([from, drill + PAST_THE_DRILL * way, to])
        };
        let is_new = |own: &[Vec2; 3]| {
            darts.iter().all(|other: &[Vec2; 3]| other[0].midpoint(other[2]).distance(own[0].midpoint(own[2])) > 0.02)
        };
        let found = pairs.filter_map(dart).find(|own| is_a_dart(*own, &outline) && is_new(own));
        darts.extend(found);
    }
    if !darts.is_empty() {
        let wedge = |[from, tip, to]: [Vec2; 3]| vec![tip.lerp(from, 1.3), tip, tip.lerp(to, 1.3)];
        let left =
            Area::non_zero(&[outline]).without(&Area::non_zero(&darts.into_iter().map(wedge).collect::<Vec<_>>()));
        if let [only] = &left.outlines()[..] {
            piece.sew = only.clone();
        }
    }
}

/// The four corners of a dart with a tip at each end, from one tip, if a line is one.
pub(super) fn double_ended(line: &[Vec2]) -> Option<Vec<Vec2>> {
    let (first, last) = (*line.first()?, *line.last()?);
    let furthest = |from: Vec2| line.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let tip = furthest(first).filter(|_| first.distance(last) < REACH)?;
    let (other, area) = (furthest(tip)?, polygon::signed_area(line).abs());
    let across = |at: &&Vec2| (other - tip).normalize_or_zero().perp_dot(**at - tip);
    let left = line.iter().max_by(|a, b| across(a).total_cmp(&across(b)))?;
    let right = line.iter().min_by(|a, b| across(a).total_cmp(&across(b)))?;
    let (length, width) = (tip.distance(other), across(&left) - across(&right));
    // A diamond fills half of the box round it, and a welt or a buttonhole all of it.
    let is_a_diamond =
        (0.35..0.65).contains(&(area / (length * width))) && across(&left).min(-across(&right)) > 0.25 * width;
    (is_a_diamond && length > 2.0 * LENGTH.start && (REACH..0.25 * length).contains(&width))
        .then(|| vec![tip, *right, other, *left])
}
