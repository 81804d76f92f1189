//! Puts the parts of the search together: a beam search from trunks, skirts and trousers to whole garments.

use super::chain::Chain;
use super::clues::{Clues, Purpose};
use super::plan::{Count, Kind, Opening, Place, Plan, Stock, best, misfit};
use super::reading::{Form, MIRROR, Reading, readings};
use super::shapes::{Shape, Side};
use super::{Wish, bands, bottoms, plies, tops};
use crate::formats::pieces::Piece;
use crate::formats::pieces::label::words;
use crate::geometry::polygon;
use crate::scene::Measurements;
use rayon::prelude::*;
use std::sync::Arc;

/// The number of garments whose bands and collars are looked for.
const FINISHED: usize = 10;
/// The least lengths of sides are this share of an adult's, or less for a small body.
pub(super) const SMALLEST: f32 = 0.8;
/// A piece that is wider than this many metres is no part of a garment.
pub(super) const LARGEST: f32 = 5.0;

impl<'a> Stock<'a> {
    pub fn new(pieces: &'a [Piece], wishes: &[Wish], body: &Measurements) -> Self {
        let scale = SMALLEST.min(0.9 * body.height / 1.7);
        let clues: Vec<Clues> = pieces.iter().zip(wishes).map(|(piece, wish)| Clues::of(piece, wish.purpose)).collect();
        let read = |index: usize| {
            let is_read = clues[index].chosen != Some(Purpose::None) && pieces[index].extent().max_element() < LARGEST;
            let all = is_read.then(|| readings(index, &pieces[index], wishes[index].lie, scale));
            all.into_iter().flatten().map(Arc::new).collect()
        };
        let measure = |piece: &Piece| {
            (
                polygon::signed_area(piece.net()).abs(),
                polygon::sides(piece.net()).map(|(a, b)| a.distance(b)).sum::<f32>(),
            )
        };
        let measures: Vec<(f32, f32)> = pieces.iter().map(measure).collect();
        let first_like = |own: &(f32, f32)| {
            measures.iter().position(|other| (own.0 / other.0 - 1.0).abs() < 0.002 && (own.1 - other.1).abs() < 0.001)
        };
        let original = measures.iter().enumerate().map(|(index, own)| first_like(own).unwrap_or(index)).collect();
        let is_a_ply = plies::repeats(pieces, |index| clues[index].purpose().is_none());
        Self {
            is_a_ply,
            pieces,
            readings: (0..pieces.len()).into_par_iter().map(read).collect(),
            clues,
            original,
            body: *body,
            scale,
        }
    }
}

/// A bodice with a skirt or trousers sewn to its hem.
fn joined(top: &Plan, bottom: &Plan) -> Plan {
    let (mut plan, waist, hem) = (top.with(bottom), &bottom.borders.waist, &top.borders.hem);
    let (fullest, kind) = if bottom.kind == Kind::Skirt { (2.6, Kind::Dress) } else { (1.3, Kind::Jumpsuit) };
    let gathered = 2.0 + misfit(waist.length(), hem.length(), [1.0, fullest]);
    plan.sew(waist, hem, misfit(waist.length(), hem.length(), [0.95, 1.05]).min(gathered));
    plan.borders.hem = bottom.borders.hem.clone();
    plan.borders.cuffs.extend(bottom.borders.cuffs.iter().cloned());
    Plan { kind, ..plan }
}

/// The mean distance in metres from the marks on one piece to the nearest on another, with their outer sides together. A
/// nearly symmetric outline fits its mate either way over, and only such marks as a pocket's place tell which is right.
fn miss_of_marks(own: &Reading, other: &Reading) -> f32 {
    let [own, other] = [own, other].map(|reading| {
        let marks = reading.piece.lines.iter().filter(|line| !line.is_empty()).map(|line| polygon::bounds(line));
        let marks = marks.map(|(min, max)| min.midpoint(max)).chain(reading.piece.marks());
        marks.take(30).map(|at| at - reading.ends(Side::Hem)[1]).collect::<Vec<_>>()
    });
    let nearest = own.iter().filter_map(|mark| other.iter().map(|at| at.distance(*mark)).reduce(f32::min));
    nearest.sum::<f32>() / own.len().max(1) as f32
}

/// Gives each pair its other piece, if the file has both. The one that was drawn for the left of the body goes there.
fn find_images(plan: &mut Plan, stock: &Stock) {
    for index in 0..plan.parts.len() {
        let (part, own) = (&plan.parts[index], &plan.parts[index].reading);
        let whole = &stock.readings[own.index];
        // A band's reading may have been folded since.
        let drawn = whole
            .iter()
            .find(|other| (other.shape, other.form, other.frame) == (own.shape, own.form, own.frame))
            .unwrap_or(own);
        // The two fronts of a shirt differ at the opening.
        let may_differ = |side: Side| {
            part.purpose == Purpose::Front && matches!(side, Side::Hem | Side::Top | Side::Neck | Side::Inner)
        };
        let gap = |other: &&Arc<Reading>| {
            let gaps = drawn.sides().map(|side| {
                (drawn.length(side) - other.length(side)).abs() * if may_differ(side) { 0.03 } else { 1.0 }
            });
            gaps.fold(0.0, f32::max) + 0.01 * (drawn.bulge(Side::Top) - other.bulge(Side::Top)).abs()
        };
        let is_alike = |other: usize| {
            stock.clues[other].purpose() == stock.clues[own.index].purpose()
                && (own.shape == Shape::Strip || stock.clues[other].face == stock.clues[own.index].face)
        };
        let others = (0..stock.pieces.len())
            .filter(|&other| !plan.uses(other) && is_alike(other))
            .flat_map(|other| &stock.readings[other]);
        let fits = |other: &&Arc<Reading>| (other.shape, other.form) == (own.shape, own.form) && gap(other) < 0.003;
        let others: Vec<&Arc<Reading>> = others.filter(fits).collect();
        // Only a few of the ways that a nearly symmetric piece can lie are kept, and the right one may not be among them.
        let turned_over = |other: &&Arc<Reading>| {
            readings(other.index, &stock.pieces[other.index], Some(MIRROR * other.frame), stock.scale)
        };
        let is_doubtful = |other: &&&Arc<Reading>| miss_of_marks(drawn, other) > 0.003;
        let turned: Vec<_> = others.iter().filter(is_doubtful).take(1).flat_map(turned_over).map(Arc::new).collect();
        let others = others.into_iter().chain(turned.iter().filter(fits));
        let is_cut_once = stock.pieces[own.index].label.count().is_none_or(|count| count == 1)
            && !stock.pieces[own.index].label.is_on_fold();
        let lean = |other: &&Arc<Reading>| {
            gap(other)
                + 0.01
                    * (other.at(Side::Top, 0.3) - other.at(Side::Hem, 0.0))
                        .distance(drawn.at(Side::Top, 0.3) - drawn.at(Side::Hem, 0.0))
                + 0.05 * miss_of_marks(drawn, other)
        };
        let found = others
            .min_by(|a, b| lean(a).total_cmp(&lean(b)))
            .filter(|_| part.count == Count::Pair && part.id.1 == 0 && is_cut_once)
            .cloned();
        let (Some(mut image), part) = (part.image.clone().or(found), &mut plan.parts[index]) else { continue };
        if part.reading.shape == Shape::Strip {
            // A strip is cut from the first piece twice, since it may have been folded.
            let piece =
                Arc::new(Piece { name: stock.pieces[image.index].name.clone(), ..Piece::clone(&part.reading.piece) });
            image = Arc::new(Reading { index: image.index, piece, ..Reading::clone(&part.reading) });
        }
        let is_left = |reading: &Reading| {
            let says = |word: &str| words(&reading.piece.name).iter().any(|own| own == word);
            let is_behind = matches!(part.place, Place::Back | Place::LowerBack);
            says("left") || !says("right") && (reading.frame.determinant() > 0.0) != is_behind
        };
        let wants_left = !matches!(part.place, Place::Back | Place::LowerBack);
        if is_left(&image) == wants_left && is_left(&part.reading) != wants_left {
            std::mem::swap(&mut part.reading, &mut image);
        }
        part.image = Some(image);
    }
}

/// The sides that lie on the centre line, of the parts in one place.
fn centre(plan: &Plan, place: Place) -> Chain {
    let is_sewn = |side: &Chain| {
        plan.seams
            .iter()
            .flat_map(|seam| &seam.sides)
            .flat_map(|own| &own.0)
            .any(|span| (span.part, span.side) == (side.0[0].part, Side::Inner))
    };
    let sides = plan
        .parts
        .iter()
        .filter(|part| part.place == place && part.reading.shape.is_a_half())
        .map(|part| part.side(Side::Inner));
    sides.filter(|side| !is_sewn(side)).fold(Chain::default(), |sum, side| side.then(&sum))
}

fn completed(bare: &Plan, stock: &Stock) -> Plan {
    let mut bare = bare.clone();
    find_images(&mut bare, stock);
    let mut plan = bands::finished(&bare, stock);
    let (edge, front) = (centre(&plan, Place::Front), &plan.parts[0]);
    // A front in two halves with a hood or a collar, and no overlap, has a zip.
    if plan.opening.is_none()
        && !edge.is_empty()
        && front.reading.form == Form::AsDrawn
        && !stock.is_on_fold(&front.reading)
    {
        let open = bands::finished(&Plan { opening: Some(Opening { edge, overlap: 0.0 }), ..bare.clone() }, stock);
        if open.parts.iter().any(|part| matches!(part.purpose, Purpose::Hood | Purpose::Collar))
            && open.cost < plan.cost + 0.5
        {
            plan = open;
        }
    }
    let done = bare.parts.len();
    let mut bands = Plan { parts: plan.parts.clone(), ..Plan::default() };
    bands.parts[..done].iter_mut().for_each(|part| part.count = Count::Single);
    find_images(&mut bands, stock);
    plan.parts.splice(done.., bands.parts.drain(done..));
    for place in [Place::Front, Place::Back, Place::LowerFront, Place::LowerBack] {
        if place != Place::Front || plan.opening.is_none() {
            plan.close(&centre(&plan, place), stock);
        }
    }
    plan
}

/// The likeliest garments, the best first. No two use the same pieces for the same purposes.
pub(super) fn garments(stock: &Stock) -> Vec<Plan> {
    let ((mut all, skirts), trousers) =
        rayon::join(|| (tops::search(stock), bottoms::skirts(stock)), || bottoms::trousers(stock));
    let bottoms = [skirts, trousers].concat();
    for top in all.clone().iter().filter(|top| {
        top.parts[0].reading.length(Side::Outer) < tops::LONGEST_BODICE
            || top.parts[0].reading.shape == Shape::CentrePanel
    }) {
        let below = bottoms.iter().filter(|bottom| !top.overlaps(bottom)).map(|bottom| joined(top, bottom));
        all.extend(best(below.collect(), 1, |plan| plan.cost));
    }
    all.extend(bottoms.into_iter().map(|plan| Plan { cost: plan.cost + bottoms::waist_cost(&plan, stock), ..plan }));
    let distinct = |plans: Vec<Plan>| {
        let mut seen = Vec::new();
        let is_new = |plan: &Plan| {
            let mut uses: Vec<_> = plan
                .parts
                .iter()
                .map(|part| (stock.original[part.id.0], part.purpose as u8, part.place as u8))
                .collect();
            uses.sort_unstable();
            !seen.contains(&uses) && {
                seen.push(uses);
                true
            }
        };
        best(plans, usize::MAX, |plan| plan.cost).into_iter().filter(is_new).take(FINISHED).collect::<Vec<_>>()
    };
    distinct(distinct(all).par_iter().map(|plan| completed(plan, stock)).collect())
}
