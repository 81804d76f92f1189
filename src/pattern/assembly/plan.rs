//! A garment or a part of one as the search has it: which pieces it uses, how they are sewn, and what that costs.
//!
//! Costs are added up, and the plan with the least is the likeliest. Each piece that is used earns a gain by its size, so
//! a plan that explains more of the file wins unless it has to strain to do so.

use super::chain::{Chain, PartId, Span};
use super::clues::{Clues, Purpose};
use super::reading::{Form, Reading};
use super::shapes::{Shape, Side, excess};
use crate::formats::pieces::Piece;
use crate::geometry::polygon;
use crate::scene::Measurements;
use std::sync::Arc;

/// The gain from using any piece, and the further gain for each metre of the square root of its area.
const GAIN: f32 = 1.5;
const GAIN_BY_SIZE: f32 = 15.0;
/// The cost above that of a piece's likeliest shape from which another shape's counts double.
const STRAIN: f32 = 1.5;
/// The cost of using a piece more often than the file says that it is cut.
const REUSE: f32 = 2.5;
/// Two sides of a seam may differ by this many metres, and this share of their length, for a cost of 1.
const SLACK: [f32; 2] = [0.006, 0.012];
/// The most that one seam can cost.
const MISFIT: f32 = 9.0;

/// What the search knows of the file and of the wearer.
pub(super) struct Stock<'a> {
    pub pieces: &'a [Piece],
    pub clues: Vec<Clues>,
    pub readings: Vec<Vec<Arc<Reading>>>,
    /// For each piece, the first of the file that has the same outline.
    pub original: Vec<usize>,
    /// For each piece, whether it has no name and repeats part of a larger one, as a facing or an interlining does.
    pub is_a_ply: Vec<bool>,
    pub body: Measurements,
    /// The factor on the least lengths of sides.
    pub scale: f32,
}

/// The group of panels that a part is arranged with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    Front,
    Back,
    Arm,
    LowerFront,
    LowerBack,
    /// Round the outside of a leg.
    Leg,
    Head,
    /// It is set on once the rest of the garment is on the body, and continues the cloth or stands up from it.
    Onward,
    Upright,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Count {
    /// One panel, as the reading has it.
    Single,
    /// One panel, made of the reading and its mirror image.
    Whole,
    /// Two panels.
    Pair,
}

#[derive(Clone)]
pub(super) struct Part {
    pub id: PartId,
    pub reading: Arc<Reading>,
    /// The other piece of a pair, if the file has both.
    pub image: Option<Arc<Reading>>,
    pub purpose: Purpose,
    pub place: Place,
    pub count: Count,
    /// The share of its height at which a collar turns down.
    pub roll: Option<f32>,
    pub is_rib: bool,
}

#[derive(Clone)]
pub(super) struct Seam {
    pub sides: [Chain; 2],
    pub is_turned: bool,
    /// What it cost to sew these lengths together.
    pub misfit: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Kind {
    #[default]
    Top,
    Dress,
    Jumpsuit,
    Skirt,
    Trousers,
}

/// The front edges of a garment that opens.
#[derive(Clone)]
pub(super) struct Opening {
    /// The edge of the left front.
    pub edge: Chain,
    /// Metres by which it reaches past the centre line. It is zero for a zip.
    pub overlap: f32,
}

/// The free edges of the left half. Those of the neck and the waist run from the back to the front, and that of the hem
/// the other way. The others are closed.
#[derive(Clone, Default)]
pub(super) struct Borders {
    pub neck: Chain,
    pub waist: Chain,
    pub hem: Chain,
    pub armhole: Chain,
    /// The end of a sleeve or of a leg.
    pub cuffs: Vec<Chain>,
}

#[derive(Clone, Default)]
pub(super) struct Plan {
    pub cost: f32,
    pub kind: Kind,
    pub parts: Vec<Part>,
    pub seams: Vec<Seam>,
    pub borders: Borders,
    pub opening: Option<Opening>,
    /// The garment's girth in metres round the chest, or else round the hips.
    pub girth: f32,
}

impl Place {
    /// `Front` or `Back`, if it is in only one of them.
    pub fn face(self) -> Option<Purpose> {
        match self {
            Self::Front | Self::LowerFront => Some(Purpose::Front),
            Self::Back | Self::LowerBack => Some(Purpose::Back),
            _ => None,
        }
    }
}

impl Part {
    pub fn side(&self, side: Side) -> Chain {
        let span = Span { reading: self.reading.clone(), part: self.id, is_image: false, side, range: [0.0, 1.0] };
        Chain(self.reading.side(side).map(|_| span).into_iter().collect())
    }
}

impl Stock<'_> {
    /// The readings as one shape. Of pieces that are alike in outline and in words, only the first is read.
    pub fn of_shape(&self, shape: Shape) -> impl Iterator<Item = &Arc<Reading>> {
        let is_a_copy = |index: usize| {
            (0..index).any(|own| (self.original[own], self.clues[own]) == (self.original[index], self.clues[index]))
        };
        let own = (0..self.pieces.len()).filter(move |&index| !is_a_copy(index));
        own.flat_map(|index| &self.readings[index]).filter(move |reading| reading.shape == shape)
    }

    /// How many of a piece are cut, by its label and by its copies in the file. It is `None` if nothing says.
    pub fn count(&self, index: usize) -> Option<u32> {
        let is_a_copy = |&own: &usize| {
            self.original[own] == self.original[index]
                && self.clues[own].named == self.clues[index].named
                && self.clues[own].face == self.clues[index].face
        };
        let counts: Vec<Option<u32>> =
            (0..self.pieces.len()).filter(is_a_copy).map(|own| self.pieces[own].label.count()).collect();
        (counts != [None]).then(|| counts.iter().map(|own| own.unwrap_or(1)).sum())
    }

    /// Whether a half is cut on the fold. Where the file does not say, it is unless its centre has a seam allowance.
    pub fn is_on_fold(&self, reading: &Reading) -> bool {
        let (piece, middle) = (&reading.piece, reading.at(Side::Inner, 0.5));
        let has_allowance = !piece.sew.is_empty() && polygon::distance_to_outline(&piece.cut, middle) > 0.003;
        reading.is_straight(Side::Inner)
            && (piece.label.is_on_fold() || self.count(reading.index).map_or(!has_allowance, |count| count == 1))
    }

    /// Gives the one part of a plan its other side from a second piece with the same outline and purpose, if the file has
    /// one. Returns whether it did.
    pub fn pair_up(&self, plan: &mut Plan) -> bool {
        let (part, index) = (&plan.parts[0], plan.parts[0].id.0);
        let is_a_copy = |&own: &usize| {
            own != index
                && self.original[own] == self.original[index]
                && self.clues[own].purpose() == self.clues[index].purpose()
        };
        let is_cut_once = self.pieces[index].label.count().is_none_or(|count| count == 1);
        let Some(copy) = (0..self.pieces.len()).find(is_a_copy).filter(|_| is_cut_once) else { return false };
        plan.parts[0].image = Some(Arc::new(Reading { index: copy, ..Reading::clone(&part.reading) }));
        plan.cost -= self.gain(copy);
        true
    }

    pub fn gain(&self, index: usize) -> f32 {
        GAIN + GAIN_BY_SIZE * polygon::signed_area(self.pieces[index].net()).abs().sqrt()
    }

    /// A plan of one part. A piece's second use has a `copy` of 1, and earns nothing.
    pub fn plan(&self, reading: &Arc<Reading>, copy: u8, purpose: Purpose, place: Place) -> Plan {
        let (index, clues) = (reading.index, &self.clues[reading.index]);
        let face = place.face();
        let needed = u32::from(copy + 1)
            * if reading.form == Form::Halved || self.pieces[index].label.is_on_fold() { 1 } else { 2 };
        // A piece that is plainly one shape is more likely to be an unused one of that than a strained one of another.
        let plainest = self.readings[index].iter().map(|own| own.cost).fold(reading.cost, f32::min);
        let of_shape =
            reading.cost + if clues.chosen.is_none() { (reading.cost - plainest - STRAIN).max(0.0) } else { 0.0 };
        // A shorter sleeve or leg repeats part of the longer one too, so only a finish loses its gain by that.
        let is_explained = self.is_a_ply[index] && matches!(place, Place::Head | Place::Onward | Place::Upright);
        let cost = match copy {
            0 => of_shape + clues.cost(purpose, face) - if is_explained { 0.0 } else { self.gain(index) },
            _ => {
                of_shape
                    + clues.cost(purpose, face).max(0.0)
                    + if self.count(index) >= Some(needed) { -1.0 } else { REUSE }
            }
        };
        let count = if reading.form == Form::Halved { Count::Whole } else { Count::Pair };
        let part = Part {
            id: (index, copy),
            reading: reading.clone(),
            image: None,
            purpose,
            place,
            count,
            roll: None,
            is_rib: clues.is_rib,
        };
        Plan { cost, parts: vec![part], ..Plan::default() }
    }
}

/// The cost of sewing one length to another, when the first is usually between these multiples of the second.
pub(super) fn misfit(first: f32, second: f32, usual: [f32; 2]) -> f32 {
    excess(first, usual.map(|own| own * second), SLACK[0] + SLACK[1] * second).min(MISFIT)
}

impl Plan {
    pub fn uses(&self, index: usize) -> bool {
        self.parts.iter().any(|part| part.id.0 == index || part.image.as_ref().is_some_and(|own| own.index == index))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.pieces().any(|own| other.pieces().any(|theirs| own == theirs))
    }

    /// Each use of a piece, as a part or as the other of a pair.
    pub fn pieces(&self) -> impl Iterator<Item = PartId> {
        self.parts
            .iter()
            .flat_map(|part| [part.id].into_iter().chain(part.image.as_ref().map(|image| (image.index, 0))))
    }

    /// This plan with the parts and seams of another.
    pub fn with(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.cost += other.cost;
        sum.parts.extend(other.parts.iter().cloned());
        sum.seams.extend(other.seams.iter().cloned());
        sum
    }

    /// Adds one seam, for a cost.
    pub fn sew_once(&mut self, first: &Chain, second: &Chain, misfit: f32) {
        self.cost += misfit;
        self.seams.push(Seam { sides: [first.clone(), second.clone()], is_turned: false, misfit });
    }

    /// Adds a seam and its mirror image, for a cost.
    pub fn sew(&mut self, first: &Chain, second: &Chain, misfit: f32) {
        self.sew_once(first, second, misfit);
        self.seams.push(Seam { sides: [first.mirrored(), second.mirrored()], is_turned: false, misfit });
    }

    /// Adds a seam between two sides that should be equally long, and its mirror image.
    pub fn sew_evenly(&mut self, first: &Chain, second: &Chain) {
        self.sew(first, second, misfit(first.length(), second.length(), [0.99, 1.01]));
    }

    /// Closes a centre line: the parts on it are made whole if they are cut on the fold, and otherwise sewn to their images.
    pub fn close(&mut self, centre: &Chain, stock: &Stock) {
        for span in &centre.0 {
            let Some(part) = self.parts.iter_mut().find(|part| part.id == span.part && part.count == Count::Pair)
            else {
                continue;
            };
            let (reading, own) = (&part.reading, Chain(vec![span.clone()]));
            if stock.is_on_fold(reading) && part.image.is_none() {
                part.count = Count::Whole;
            } else {
                self.sew_once(&own, &own.mirrored(), 0.0);
            }
        }
    }
}

/// Keeps the cheapest few.
pub(super) fn best<T>(mut all: Vec<T>, count: usize, cost: impl Fn(&T) -> f32) -> Vec<T> {
    all.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    all.truncate(count);
    all
}
