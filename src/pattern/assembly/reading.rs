//! The ways in which one piece can be read: as which shape, which way up, and whether it is a half or a whole.

use super::contour::Contour;
use super::parse::Parser;
use super::shapes::{SHAPES, Shape, Side};
use super::{axes, extensions};
use crate::formats::pieces::Piece;
use crate::geometry::polygon;
use glam::{Mat2, Vec2};
use std::sync::Arc;

/// A reading that costs more than this is not kept, unless the designer has said how the piece lies.
const MOST_COST: f32 = 9.0;
/// The most readings of one piece as one shape.
const KEPT: usize = 4;
/// The cost of lying off the grain, and of being cut on a fold that nothing in the file marks.
const OFF_GRAIN: f32 = 2.0;
const UNMARKED_FOLD: f32 = 1.2;
/// A piece that the designer has turned may lean from that by the angle which has this cosine.
const LEAN: f32 = 0.75;
/// A neckline that turns outwards by more than this many degrees has the gorge of a lapel.
const GORGE: f32 = 30.0;

pub(super) const MIRROR: Mat2 = Mat2::from_diagonal(Vec2::new(-1.0, 1.0));

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    AsDrawn,
    /// The file has the whole piece, and this is its right half.
    Halved,
    /// The file has half of it.
    Unfolded,
}

#[derive(Clone)]
pub(super) struct Reading {
    /// The index of the piece in its file.
    pub index: usize,
    /// The piece once it is upright. It is whole, unless the form is `AsDrawn` and the file has a half.
    pub piece: Arc<Piece>,
    /// The rotation or reflection that stands it upright.
    pub frame: Mat2,
    pub shape: Shape,
    pub form: Form,
    pub contour: Arc<Contour>,
    /// Each side, with the indices of the contour's points at its ends.
    pub sides: Vec<(Side, [usize; 2])>,
    pub cost: f32,
}

fn notches(piece: &Piece) -> Vec<Vec2> {
    piece.notches.iter().map(|notch| notch[0]).collect()
}

/// The rotation that takes a direction to straight up.
pub(super) fn standing(up: Vec2) -> Mat2 {
    Mat2::from_cols(Vec2::new(up.y, up.x), Vec2::new(-up.x, up.y))
}

impl Reading {
    pub fn side(&self, side: Side) -> Option<[usize; 2]> {
        self.sides.iter().find(|own| own.0 == side).map(|own| own.1)
    }

    pub fn sides(&self) -> impl Iterator<Item = Side> {
        self.sides.iter().map(|own| own.0)
    }

    /// In metres. It is zero for a side that the shape does not have.
    pub fn length(&self, side: Side) -> f32 {
        self.side(side).map_or(0.0, |ends| self.contour.length(ends))
    }

    pub fn ends(&self, side: Side) -> [Vec2; 2] {
        self.side(side).unwrap_or_default().map(|end| self.contour.point(end))
    }

    /// The point at a fraction of a side's length.
    pub fn at(&self, side: Side, fraction: f32) -> Vec2 {
        self.contour.at(self.side(side).unwrap_or_default(), fraction * self.length(side))
    }

    pub fn bulge(&self, side: Side) -> f32 {
        self.side(side).map_or(0.0, |ends| self.contour.bulge(ends))
    }

    pub fn is_straight(&self, side: Side) -> bool {
        let [from, to] = self.ends(side);
        self.contour
            .points(self.side(side).unwrap_or_default())
            .all(|at| polygon::distance_to_segment(at, from, to) < axes::TRUE)
    }

    pub fn is_rectangle(&self) -> bool {
        self.sides.len() == 4
            && self.sides().all(|side| self.is_straight(side))
            && (self.length(Side::Hem) - self.length(Side::Top)).abs() < axes::TRUE
    }

    pub fn bounds(&self) -> (Vec2, Vec2) {
        polygon::bounds(&self.contour.outline)
    }

    /// The width in metres of the cloth at a height.
    pub fn width_at(&self, y: f32) -> f32 {
        polygon::crossings_at(&self.contour.outline, y).chunks_exact(2).map(|span| span[1] - span[0]).sum()
    }

    /// The length in metres of the neckline as far as the gorge, if it has the step of a lapel.
    pub fn gorge(&self) -> Option<f32> {
        let neck = self.side(Side::Neck)?;
        self.contour
            .corners_in(neck)
            .iter()
            .find(|own| own.sharp < -GORGE)
            .map(|own| self.contour.length([neck[0], own.point]))
    }

    /// The mean height of a strip, in metres.
    pub fn height(&self) -> f32 {
        2.0 * polygon::signed_area(&self.contour.outline) / (self.length(Side::Hem) + self.length(Side::Top))
    }

    /// The fraction of a side's length at which some measure of its points is greatest.
    pub fn furthest(&self, side: Side, measure: impl Fn(Vec2) -> f32) -> f32 {
        let [from, to] = self.side(side).unwrap_or_default();
        let best =
            (from..=to).max_by(|&a, &b| measure(self.contour.point(a)).total_cmp(&measure(self.contour.point(b))));
        self.contour.length([from, best.unwrap_or(from)]) / self.length(side).max(1e-6)
    }

    /// The fractions of a side's length at which it has notches.
    pub fn notches(&self, side: Side) -> Vec<f32> {
        let fraction = |notch: Vec2| {
            let fraction = self.furthest(side, |at| -at.distance(notch));
            (self.at(side, fraction).distance(notch) < 0.02 && (0.04..0.96).contains(&fraction)).then_some(fraction)
        };
        notches(&self.piece).into_iter().take(30).filter_map(fraction).collect()
    }

    /// For half of a whole piece whose halves differ, the same reading of the mirror image of its other half.
    pub fn other_half(&self) -> Option<Self> {
        let (drawn, axis @ [middle, _]) = (self.piece.net(), self.ends(Side::Inner));
        let image: Vec<Vec2> = drawn.iter().rev().map(|&at| polygon::reflected(at, axis)).collect();
        let differs = |&at: &Vec2| polygon::distance_to_outline(drawn, at) > axes::TRUE;
        (self.form == Form::Halved && image.iter().any(differs)).then_some(())?;
        let other = self.with_outline(&axes::left_of(&image, [middle, middle - Vec2::Y]), super::search::SMALLEST)?;
        Some(extensions::without(other, super::search::SMALLEST))
    }

    /// The same reading of another outline, if that still has the shape.
    pub fn with_outline(&self, outline: &[Vec2], scale: f32) -> Option<Self> {
        let contour = Contour::new(outline, &notches(&self.piece))?;
        let (parser, forms) = (Parser::new(&contour, scale), SHAPES.iter().filter(|own| own.0 == self.shape));
        let parsed = forms.filter_map(|&(_, rules)| Some((parser.best(rules)?, rules)));
        let ((cost, ends), rules) = parsed.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        let sides = rules.iter().zip(ends.windows(2)).map(|(rule, ends)| (rule.side, [ends[0], ends[1]])).collect();
        Some(Self { contour: Arc::new(contour), sides, cost, ..self.clone() })
    }
}

/// One way of laying a piece, before it is read as any shape.
struct Lay {
    piece: Piece,
    frame: Mat2,
    form: Form,
    outline: Vec<Vec2>,
    cost: f32,
}

fn lays(piece: &Piece, contour: &Contour, grain: Option<Vec2>) -> Vec<Lay> {
    let mut all = Vec::new();
    let mut add = |piece: &Piece, frame: Mat2, form: Form, axis: Vec2, cost: f32| {
        let (piece, middle) = (piece.mapped(|at| frame * at), frame * axis);
        let outline = if form == Form::Halved {
            axes::left_of(piece.net(), [middle, middle - Vec2::Y])
        } else {
            piece.net().to_vec()
        };
        all.push(Lay { piece, frame, form, outline, cost });
    };
    for [from, to] in axes::of_symmetry(contour, grain) {
        [1.0, -1.0].into_iter().for_each(|way| add(piece, standing(way * (to - from)), Form::Halved, from, 0.0));
    }
    for up in axes::upright(contour, grain).into_iter().flat_map(|axis| [axis, -axis, axis.perp(), -axis.perp()]) {
        [standing(up), MIRROR * standing(up)]
            .into_iter()
            .for_each(|frame| add(piece, frame, Form::AsDrawn, Vec2::ZERO, 0.0));
    }
    for axis @ [from, to] in axes::folds(contour) {
        let (whole, up) = (piece.clone().unfolded(axis), (to - from).normalize_or(Vec2::Y));
        let cost = if piece.label.is_on_fold() { -0.5 } else { UNMARKED_FOLD };
        if polygon::signed_area(whole.net()).abs() > 1.8 * polygon::signed_area(piece.net()).abs() {
            [up, -up].into_iter().for_each(|up| add(&whole, standing(up), Form::Unfolded, from, cost));
        }
    }
    all
}

/// The likely readings of a piece. `lie` is how the designer has turned and flipped it, if at all, and `scale` is the
/// factor on the least lengths of its sides.
pub(super) fn readings(index: usize, piece: &Piece, lie: Option<Mat2>, scale: f32) -> Vec<Reading> {
    let Some(contour) = Contour::new(piece.net(), &[]) else { return Vec::new() };
    let (grain, mut all) = (piece.grain.and_then(|[from, to]| (to - from).try_normalize()), Vec::new());
    let is_allowed = |lay: &Lay| {
        lie.is_none_or(|lie| {
            lay.frame.row(1).dot(lie.row(1)) > LEAN
                && (lay.form != Form::AsDrawn || lay.frame.row(0).dot(lie.row(0)) > 0.0)
        })
    };
    for Lay { piece, frame, form, outline, cost: of_form } in
        lays(piece, &contour, grain).into_iter().filter(is_allowed)
    {
        let Some(contour) = Contour::new(&outline, &notches(&piece)).map(Arc::new) else { continue };
        let (parser, piece) = (Parser::new(&contour, scale), Arc::new(piece));
        for (shape, rules) in SHAPES {
            let is_possible = [true, shape.is_a_half(), shape.may_be_halved()][form as usize];
            let Some((cost, ends)) = is_possible.then(|| parser.best(rules)).flatten() else { continue };
            let is_on_grain =
                |grain: Vec2| (frame * grain).x.abs() < 0.1 || shape.lies_either_way() && (frame * grain).y.abs() < 0.1;
            let of_lay = of_form + if grain.is_none_or(is_on_grain) { 0.0 } else { OFF_GRAIN };
            if cost + of_lay < MOST_COST + 3.0 || lie.is_some() {
                let sides =
                    rules.iter().zip(ends.windows(2)).map(|(rule, ends)| (rule.side, [ends[0], ends[1]])).collect();
                all.push((
                    Reading { index, piece: piece.clone(), frame, shape, form, contour: contour.clone(), sides, cost },
                    of_lay,
                ));
            }
        }
    }
    // Between equals, a piece stays the way up and the face up that it was drawn.
    let moved = |own: &Reading| 0.01 * (2.0 - own.frame.x_axis.x - own.frame.y_axis.y);
    all.sort_by(|(a, own), (b, other)| {
        a.shape.cmp(&b.shape).then((a.cost + own + moved(a)).total_cmp(&(b.cost + other + moved(b))))
    });
    let mut kept: Vec<Reading> = Vec::new();
    for (reading, of_lay) in all {
        let alike = || kept.iter().filter(|own| (own.shape, own.form) == (reading.shape, reading.form));
        let is_a_repeat = |own: &Reading| (0..2).all(|row| own.frame.row(row).dot(reading.frame.row(row)) > 0.9);
        if alike().count() < KEPT * if reading.shape == Shape::Strip { 2 } else { 1 } && !alike().any(is_a_repeat) {
            let trimmed = extensions::without(reading, scale);
            kept.push(Reading { cost: trimmed.cost + of_lay + moved(&trimmed), ..trimmed });
        }
    }
    kept.retain(|own| own.cost < MOST_COST || lie.is_some());
    kept
}
