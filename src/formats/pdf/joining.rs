//! Joins the sheets of a tiled pattern into one drawing.
//!
//! Most programs draw each line whole on every sheet that it touches, so a line that two sheets share gives the step
//! between them. Others cut the lines at each sheet's frame, and then the cut ends are matched.

use crate::formats::Imported;
use crate::formats::pieces::drawing::{Drawing, Stroke};
use crate::geometry::polygon;
use glam::Vec2;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Places within this many metres of each other are the same.
const SAME_PLACE: f32 = 0.0004;
/// A line that is shorter than this many metres could be on any sheet, and says nothing of their order.
const SHORTEST_SHARED: f32 = 0.02;
/// Neighbouring sheets are between these shares of a sheet apart, since margins and overlaps take up the rest.
const STEP: std::ops::Range<f32> = 0.7..1.001;
/// The most places of one line, or of one cut end, that are paired with each other.
const MAX_COPIES: usize = 60;
/// Metres between groups of sheets that are not joined to each other.
const APART: f32 = 1.0;

#[derive(Default)]
pub(super) struct Sheet {
    pub drawing: Drawing,
    /// In metres.
    pub size: Vec2,
}

fn cell(point: Vec2) -> [i32; 2] {
    (point / SAME_PLACE).round().as_ivec2().to_array()
}

fn last(stroke: &Stroke) -> Vec2 {
    stroke.points[stroke.points.len() - 1]
}

/// A key that is the same for a line wherever it is put.
fn shape(stroke: &Stroke) -> ([i32; 2], [i32; 2], &str, &str) {
    let (min, max) = polygon::bounds(&stroke.points);
    let coarse = |step: Vec2| cell(step / 4.0 + 0.37 * SAME_PLACE);
    (coarse(max - min), coarse(stroke.points[0] - min), &stroke.layer, &stroke.pen)
}

impl Sheet {
    fn overhangs(&self, stroke: &Stroke) -> bool {
        stroke.points.iter().any(|at| at.clamp(Vec2::ZERO, self.size) != *at)
    }
}

/// Removes the frames and marks that are in the same place on most sheets. Returns whether each sheet had any.
fn remove_frames(sheets: &mut [Sheet]) -> Vec<bool> {
    let key = |stroke: &Stroke| {
        let (min, max) = polygon::bounds(&stroke.points);
        (cell(min), cell(max), stroke.points.len())
    };
    let mut counts = HashMap::new();
    for sheet in sheets.iter() {
        let own: HashSet<_> = sheet.drawing.strokes.iter().filter(|own| !sheet.overhangs(own)).map(key).collect();
        own.into_iter().for_each(|key| *counts.entry(key).or_insert(0) += 1);
    }
    let least = (sheets.len() / 2).max(2);
    let is_a_frame = |stroke: &mut Stroke| counts.get(&key(stroke)).is_some_and(|&count| count > least);
    sheets.iter_mut().map(|sheet| sheet.drawing.strokes.extract_if(.., is_a_frame).count() > 0).collect()
}

/// For each two sheets and each step from the first to the second, the weight of evidence for it and the exact step.
type Votes = BTreeMap<(usize, usize, [i32; 2]), (f32, Vec2)>;

fn vote(votes: &mut Votes, sheets: &[Sheet], places: &[(usize, Vec2)], weight: f32) {
    for &(own, here) in places.iter().take(MAX_COPIES) {
        for &(other, there) in places.iter().take(MAX_COPIES).filter(|place| place.0 > own) {
            let (step, size) = (here - there, sheets[own].size);
            let is_beside =
                |axis: usize| STEP.contains(&(step[axis].abs() / size[axis])) && step[1 - axis].abs() < SAME_PLACE;
            if is_beside(0) || is_beside(1) {
                votes.entry((own, other, cell(step / 4.0))).or_insert((0.0, step)).0 += weight;
            }
        }
    }
}

fn votes(sheets: &[Sheet]) -> Votes {
    let (mut votes, mut shared, mut ends) = (Votes::new(), BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    for (index, sheet) in sheets.iter().enumerate() {
        for stroke in sheet.drawing.strokes.iter().filter(|own| own.is_stroked) {
            let (min, max) = polygon::bounds(&stroke.points);
            if min.distance(max) > SHORTEST_SHARED {
                shared.entry(shape(stroke)).or_default().push((index, min));
            }
        }
        // A cut end is the outermost point of its sheet. The same end on the next sheet is level with it.
        let all: Vec<Vec2> = sheet.drawing.strokes.iter().flat_map(|own| own.points.iter().copied()).collect();
        let (min, max) = polygon::bounds(&all);
        for stroke in sheet.drawing.strokes.iter().filter(|own| own.points[0] != last(own)) {
            for (end, axis) in [stroke.points[0], last(stroke)].into_iter().flat_map(|end| [(end, 0), (end, 1)]) {
                if (end - min).min(max - end)[axis] < SAME_PLACE {
                    ends.entry((axis, cell(end)[1 - axis], &stroke.layer)).or_default().push((index, end));
                }
            }
        }
    }
    // What many sheets share says less about any two of them.
    shared.values().for_each(|places| vote(&mut votes, sheets, places, 4.0 / places.len() as f32));
    if votes.is_empty() || !sheets.iter().any(|sheet| sheet.drawing.strokes.iter().any(|own| sheet.overhangs(own))) {
        ends.values().for_each(|places| vote(&mut votes, sheets, places, 4.0 / (places.len() as f32).powi(2)));
    }
    votes
}

/// Each sheet's group and its place in it. The best attested steps are taken first, as in Kruskal's algorithm, and a step
/// that would put one sheet on another is passed over.
fn arranged(sheets: &[Sheet]) -> Vec<(usize, Vec2)> {
    let mut steps: Vec<_> = votes(sheets).into_iter().collect();
    // Between equals, sheets that are nearer in the file are likelier to be neighbours.
    steps.sort_by(|a, b| b.1.0.total_cmp(&a.1.0).then((a.0.1 - a.0.0).cmp(&(b.0.1 - b.0.0))));
    let mut places: Vec<(usize, Vec2)> = (0..sheets.len()).map(|index| (index, Vec2::ZERO)).collect();
    for ((own, other, _), (_, step)) in steps {
        let ((kept, here), (moved, there)) = (places[own], places[other]);
        let (shift, of) = (here + step - there, |group: usize| places.iter().filter(move |place| place.0 == group));
        let is_on = |a: Vec2, b: Vec2| (a - b).abs().cmplt(0.5 * sheets[own].size).all();
        if kept != moved && !of(kept).any(|a| of(moved).any(|b| is_on(a.1, b.1 + shift))) {
            places.iter_mut().filter(|place| place.0 == moved).for_each(|place| *place = (kept, place.1 + shift));
        }
    }
    places
}

pub(super) fn joined(mut sheets: Vec<Sheet>) -> Imported<Drawing> {
    let (is_framed, mut whole, mut left_out) = (remove_frames(&mut sheets), Drawing::default(), Vec::new());
    let places = arranged(&sheets);
    let is_joined = |index: usize| places.iter().filter(|other| other.0 == places[index].0).count() > 1;
    let (is_tiled, mut next) = ((0..sheets.len()).any(is_joined), Vec2::ZERO);
    for group in 0..sheets.len() {
        let own: Vec<usize> = (0..sheets.len()).filter(|&index| places[index].0 == group).collect();
        // A page beside a tiled pattern that has no frame is a cover or a page of instructions.
        if own.is_empty() || is_tiled && own.len() == 1 && !is_framed[own[0]] {
            left_out.extend(own.iter().map(|index| (index + 1).to_string()));
            continue;
        }
        let corners: Vec<Vec2> = own.iter().flat_map(|&at| [places[at].1, places[at].1 + sheets[at].size]).collect();
        let ((min, max), mut known) = (polygon::bounds(&corners), HashMap::<_, Vec<Vec2>>::new());
        for (sheet, shift) in own.iter().map(|&index| (&sheets[index], next + places[index].1 - min)) {
            for stroke in &sheet.drawing.strokes {
                let (copies, start) = (known.entry(shape(stroke)).or_default(), stroke.points[0] + shift);
                if copies.iter().rev().take(1000).all(|other| other.distance(start) > 2.0 * SAME_PLACE) {
                    copies.push(start);
                    whole
                        .strokes
                        .push(Stroke { points: stroke.points.iter().map(|at| at + shift).collect(), ..stroke.clone() });
                }
            }
            // A text is drawn again on each sheet that its piece touches, and is kept from the one that it is on.
            for mut text in
                sheet.drawing.texts.iter().filter(|own| own.centre.clamp(Vec2::ZERO, sheet.size) == own.centre).cloned()
            {
                text.centre += shift;
                if whole.texts.iter().rev().take(1000).all(|own| own.centre.distance(text.centre) > 2.0 * SAME_PLACE) {
                    whole.texts.push(text);
                }
            }
        }
        next.x += max.x - min.x + APART;
    }
    let warning = format!("these pages are no part of the tiled pattern, and were not read: {}", left_out.join(", "));
    Imported { value: whole, warnings: (!left_out.is_empty()).then_some(warning).into_iter().collect() }
}
