//! Works out how flat pattern pieces are sewn into a garment, with no help.
//!
//! Each piece is read as every shape that it could be (`reading`), with the words on it as further evidence (`clues`). A
//! beam search then joins the readings into whole garments (`search`), each with a cost. The cheapest is cut (`cutting`),
//! arranged (`arrangement`) and sewn (`making_up`), and the pieces that are left are accounted for (`leftovers`).

mod arrangement;
mod axes;
mod bands;
mod bottoms;
mod chain;
mod clues;
mod contour;
mod cutting;
mod darts;
#[cfg(test)]
mod disguise;
mod extensions;
mod leftovers;
mod making_up;
mod parse;
mod plan;
mod plies;
mod reading;
mod search;
mod shapes;
mod sleeves;
#[cfg(test)]
mod tests;
mod tops;

pub(crate) use clues::Purpose;
pub(crate) use leftovers::Fate;
pub(crate) use making_up::Fastening;
pub(crate) use plan::Kind;

use crate::error::{Error, Result, ensure};
use crate::formats::pieces::Piece;
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::scene::{Doubt, PanelId, Pattern};
use cutting::Cutting;
use glam::Mat2;
use leftovers::PLAUSIBLE;
use plan::{Plan, Stock};
use shapes::Shape;

/// No garment has more pieces than this, and the search would take too long on a file that holds many garments.
const MAX_PIECES: usize = 150;
/// A plan must gain at least this much to be a garment.
const LEAST_GAIN: f32 = 2.0;
/// The plans within this cost of the best are its rivals, and this many of them are made.
const RIVAL: f32 = 2.0;
const MAX_RIVALS: usize = 2;
/// A piece that costs more than this as the shape that it is used for is in doubt.
const ODD_SHAPE: f32 = 5.0;
/// A piece of more than this many m² is a main one.
const MAIN_PIECE: f32 = 0.06;

/// What the designer has said of one piece.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wish {
    pub purpose: Option<Purpose>,
    /// The turn or the flip that stands it upright, with its centre line or its front on the left.
    pub lie: Option<Mat2>,
}

#[derive(Clone)]
pub(crate) struct Assembled {
    pub pattern: Pattern,
    pub kind: Kind,
    /// In metres, round the chest of a top or a dress and round the hips of anything else.
    pub girth: f32,
    pub fastening: Option<Fastening>,
    /// The panels that are cut from rib.
    pub ribs: Vec<PanelId>,
    /// One for each of the file's pieces.
    pub fates: Vec<Fate>,
    pub warnings: Vec<String>,
}

impl Kind {
    /// With its article.
    pub fn name(self) -> &'static str {
        ["a top", "a dress", "a jumpsuit", "a skirt", "trousers"][self as usize]
    }
}

/// The piece with its drawn darts cut in, and unfolded if it is marked to be cut on a straight edge.
fn prepared(piece: &Piece) -> Piece {
    let mut piece = piece.clone();
    darts::cut_in(&mut piece);
    let is_an_edge = |axis: &[glam::Vec2; 2]| {
        [axis[0], axis[0].midpoint(axis[1]), axis[1]]
            .iter()
            .all(|&at| polygon::distance_to_outline(piece.net(), at) < 0.002)
    };
    match piece.fold.filter(is_an_edge) {
        Some(axis) => piece.unfolded(axis),
        None => piece,
    }
}

/// Says what a file lacks, if its likeliest main piece has no mate in the best plan.
fn lacking(stock: &Stock, best: Option<&Plan>) -> Option<String> {
    let shapes = [
        (Shape::Bodice, Purpose::Front, "the front or the back of a top, but nothing fits it as the other"),
        (Shape::Raglan, Purpose::Front, "the front or the back of a raglan top, but nothing fits it as the other"),
        (Shape::Leg, Purpose::Leg, "the front or the back of a trouser leg, but nothing fits it as the other"),
        (Shape::Sleeve, Purpose::Sleeve, "a sleeve, but there is no front and back to set it into"),
    ];
    let best = best.filter(|plan| plan.cost < -LEAST_GAIN);
    let explains = |(shape, purpose, why): (Shape, Purpose, &str)| {
        let cost = |own: &&std::sync::Arc<reading::Reading>| {
            own.cost
                + [purpose, Purpose::Back]
                    .map(|own_purpose| stock.clues[own.index].cost(own_purpose, None))
                    .into_iter()
                    .fold(0.0, f32::min)
                    .max(if stock.clues[own.index].purpose().is_some_and(|named| named != purpose) {
                        PLAUSIBLE
                    } else {
                        -1.0
                    })
        };
        let likeliest = stock
            .of_shape(shape)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .filter(|own| cost(own) < 0.5 * PLAUSIBLE)?;
        // A piece that fits one shape closely is not taken for a plainer one that it fits badly.
        let is_strained = |plan: &Plan| {
            let own = plan.parts.iter().find(|part| part.id.0 == likeliest.index);
            plan.kind == Kind::Skirt
                && own.map_or(stock.gain(likeliest.index) > -plan.cost, |part| {
                    part.reading.cost > likeliest.cost + PLAUSIBLE
                })
        };
        best.is_none_or(is_strained).then(|| format!("\"{}\" looks like {why}", likeliest.piece.name))
    };
    let no_garment =
        || best.is_none().then(|| "no piece has the shape of a front, a back, a skirt or a trouser leg".to_owned());
    shapes.into_iter().find_map(explains).or_else(no_garment)
}

fn doubts(plan: &Plan, rivals: &[Plan], fates: &[Fate], stock: &Stock) -> Vec<String> {
    let mut all = Vec::new();
    let is_wished = stock.clues.iter().any(|own| own.chosen.is_some());
    all.extend(
        rivals
            .iter()
            .find(|own| own.kind != plan.kind && !is_wished)
            .map(|own| format!("it was taken for {}, but could be {}", plan.kind.name(), own.kind.name())),
    );
    for part in
        plan.parts.iter().filter(|part| part.reading.cost > ODD_SHAPE && stock.clues[part.id.0].chosen.is_none())
    {
        all.push(format!(
            "\"{}\" has an unusual shape for its role of {}",
            part.reading.piece.name,
            part.purpose.name()
        ));
    }
    let is_a_top =
        plan.parts.iter().find(|part| stock.clues[part.id.0].is_of_a_top && part.place.face() != Some(Purpose::Back));
    if let (Kind::Skirt | Kind::Trousers, Some(part), false) = (plan.kind, is_a_top, is_wished) {
        all.push(format!(
            "it was taken for {}, but \"{}\" is named as a part of a top",
            plan.kind.name(),
            part.reading.piece.name
        ));
    }
    // Any plain piece makes a gathered skirt, so that needs a word or a waistband to support it.
    let is_supported =
        |part: &plan::Part| part.purpose == Purpose::Band || stock.clues[part.id.0].purpose() == Some(Purpose::Skirt);
    if plan.kind == Kind::Skirt && plan.borders.waist.length() > stock.body.hip && !plan.parts.iter().any(is_supported)
    {
        all.push("it was taken for a gathered skirt, but only because its pieces fit nothing else".to_owned());
    }
    let is_missed = |index: &usize| {
        let (piece, clues) = (&stock.pieces[*index], &stock.clues[*index]);
        let is_main = |own: Purpose| {
            matches!(
                own,
                Purpose::Front
                    | Purpose::Back
                    | Purpose::Side
                    | Purpose::Yoke
                    | Purpose::Sleeve
                    | Purpose::Skirt
                    | Purpose::Leg
                    | Purpose::Hood
            )
        };
        let is_large = polygon::signed_area(piece.net()).abs() > MAIN_PIECE
            && !stock.readings[*index]
                .iter()
                .any(|own| own.shape == Shape::Strip && own.cost < PLAUSIBLE && own.height() < 0.15);
        fates[*index] == Fate::LeftOut
            && piece.label.quantity != Some(0)
            && (clues.purpose().map_or(is_large || clues.is_of_a_top, is_main)
                || clues.is_a_gusset && clues.chosen.is_none())
    };
    let missed: Vec<&str> = (0..fates.len()).filter(is_missed).map(|index| &*stock.pieces[index].name).collect();
    all.extend(
        (!missed.is_empty())
            .then(|| format!("it lacks these main pieces, for which no place was found: {}", missed.join(", "))),
    );
    all
}

fn made(plan: &Plan, rivals: &[Plan], stock: &Stock, ids: &[PanelId], figure: &Landmarks) -> Result<Assembled> {
    let mut cutting = Cutting::new(plan, ids, figure)?;
    let fastening = cutting.make_up(plan, &stock.body)?;
    let fates = leftovers::account(&mut cutting, plan, stock);
    let is_rib = |id| plan.parts.iter().any(|part| part.id == id && part.is_rib);
    let ribs = cutting.instances.iter().filter(|own| is_rib(own.0.0)).map(|own| own.1.panel).collect();
    let Cutting { mut pattern, mut warnings, .. } = cutting;
    pattern
        .doubts
        .extend(doubts(plan, rivals, &fates, stock).into_iter().map(|text| Doubt { text, edges: Vec::new() }));
    pattern.validate()?;
    warnings.dedup();
    Ok(Assembled { pattern, kind: plan.kind, girth: plan.girth, fastening, ribs, fates, warnings })
}

/// The likeliest garment, followed by any that are nearly as likely. The error says what the pieces lack.
///
/// There is a wish and an id for each piece. The id is that of the first panel that is cut from it. Any further ids are
/// ones that no other panel may take.
pub(crate) fn assemble(
    pieces: &[Piece],
    wishes: &[Wish],
    ids: &[PanelId],
    figure: &Landmarks,
) -> Result<Vec<Assembled>> {
    ensure!(pieces.len() <= MAX_PIECES, "it has {} pieces, and at most {MAX_PIECES} can be sewn unaided", pieces.len());
    let pieces: Vec<Piece> = pieces.iter().map(prepared).collect();
    let stock = Stock::new(&pieces, wishes, &figure.measurements);
    let mut plans = search::garments(&stock);
    if let Some(why) = lacking(&stock, plans.first()) {
        return Err(Error::new(why));
    }
    let least = plans[0].cost;
    plans.retain(|plan| plan.cost < least + RIVAL);
    let all: Vec<Result<Assembled>> =
        plans.iter().take(1 + MAX_RIVALS).map(|plan| made(plan, &plans, &stock, ids, figure)).collect();
    match all.iter().any(Result::is_ok) {
        true => Ok(all.into_iter().flatten().collect()),
        false => all.into_iter().collect(),
    }
}
