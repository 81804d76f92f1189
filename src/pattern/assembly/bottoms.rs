//! Finds skirts and trousers.

use super::chain::Chain;
use super::clues::Purpose;
use super::plan::{Borders, Count, Kind, Place, Plan, Stock, best, misfit};
use super::reading::Reading;
use super::shapes::{Shape, Side, excess};
use crate::geometry::polygon;

const KEPT: usize = 30;
/// The cost of any skirt. Four plain sides are so common a shape that they are little evidence.
const PLAIN_SHAPE: f32 = 2.0;
/// The cost of a piece that is called a front or a back going all the way round.
const HAS_A_MATE: f32 = 7.0;
/// The hips are this many metres below the waist.
const HIP_DEPTH: f32 = 0.18;
/// Outside seams that differ by more than this many metres are sewn from the hem up, as where a pocket is cut away.
const CUT_AWAY: f32 = 0.03;

/// Half of the front or of the back, with its centre on the left.
#[derive(Clone)]
struct Face {
    plan: Plan,
    centre: Chain,
    hem: Chain,
    side: Chain,
    waist: Chain,
    /// The width at the hips in metres.
    width: f32,
}

fn width_at_the_hips(reading: &Reading) -> f32 {
    match reading.side(Side::InnerCurve) {
        // The seat is just above the curve of the crotch.
        Some(_) => reading.width_at(reading.at(Side::InnerCurve, 0.6).y),
        None => {
            let down = |side: Side| (HIP_DEPTH / reading.length(side)).min(0.8);
            reading.at(Side::Inner, down(Side::Inner)).distance(reading.at(Side::Outer, 1.0 - down(Side::Outer)))
        }
    }
}

impl Face {
    fn of(plan: Plan) -> Self {
        let part = &plan.parts[0];
        let centre = part.side(if part.reading.shape == Shape::Leg { Side::InnerCurve } else { Side::Inner });
        let [hem, side, waist] = [Side::Hem, Side::Outer, Side::Top].map(|side| part.side(side));
        Self { width: width_at_the_hips(&part.reading), plan, centre, hem, side, waist }
    }

    fn beside(&self, gore: &Self) -> Self {
        let mut plan = self.plan.with(&gore.plan);
        plan.sew_evenly(&self.side, &gore.centre);
        let (hem, waist) = (self.hem.then(&gore.hem), gore.waist.then(&self.waist));
        Self { plan, hem, waist, side: gore.side.clone(), centre: self.centre.clone(), width: self.width + gore.width }
    }

    fn under(&self, yoke: &Self) -> Self {
        let mut plan = self.plan.with(&yoke.plan);
        plan.sew_evenly(&self.waist, &yoke.hem);
        plan.cost += 1.0;
        let (centre, side) = (yoke.centre.then(&self.centre), self.side.then(&yoke.side));
        Self { plan, centre, side, waist: yoke.waist.clone(), ..self.clone() }
    }
}

fn faces(stock: &Stock, shape: Shape, purpose: Purpose, place: Place, copy: u8) -> Vec<Face> {
    best(stock.of_shape(shape).map(|own| Face::of(stock.plan(own, copy, purpose, place))).collect(), KEPT, |own| {
        own.plan.cost
    })
}

/// Whether each piece that is used again has been used once.
fn is_in_order(plan: &Plan) -> bool {
    plan.parts.iter().all(|part| part.id.1 == 0 || plan.parts.iter().any(|own| own.id == (part.id.0, 0)))
}

fn around(front: &Face, back: &Face, kind: Kind) -> Plan {
    let (hem, waist) = (front.hem.then(&back.hem.mirrored()), back.waist.mirrored().then(&front.waist));
    Plan {
        kind,
        girth: 2.0 * (front.width + back.width),
        borders: Borders { hem, waist, ..Borders::default() },
        ..front.plan.with(&back.plan)
    }
}

/// The likeliest skirts, whatever the length of their waists.
pub(super) fn skirts(stock: &Stock) -> Vec<Plan> {
    let gored = |place: Place, copies: &[u8], side_copies: &[u8]| {
        let of = |copies: &[u8]| {
            copies.iter().flat_map(|&copy| faces(stock, Shape::Gore, Purpose::Skirt, place, copy)).collect::<Vec<_>>()
        };
        let (centres, mut sides, mut pairs) = (of(copies), of(side_copies), Vec::new());
        sides.retain(|own| own.plan.parts[0].count == Count::Pair);
        for centre in &centres {
            let fits = |own: &&Face| {
                !centre.plan.overlaps(&own.plan) && (own.centre.length() - centre.side.length()).abs() < 0.02
            };
            pairs.extend(sides.iter().filter(fits).map(|side| centre.beside(side)));
        }
        [centres, best(pairs, 2 * KEPT, |own| own.plan.cost)].concat()
    };
    let (fronts, backs, mut all) =
        (gored(Place::LowerFront, &[0], &[0, 2]), gored(Place::LowerBack, &[0, 1], &[0, 1, 3]), Vec::new());
    for front in &fronts {
        let mut alone = Plan { kind: Kind::Skirt, girth: 2.0 * front.width, ..front.plan.clone() };
        alone.borders = Borders { hem: front.hem.clone(), waist: front.waist.clone(), ..Borders::default() };
        alone.sew_once(&front.side, &front.side.mirrored(), 0.0);
        alone.cost += 1.0 + if stock.clues[front.plan.parts[0].id.0].face.is_some() { HAS_A_MATE } else { 0.0 };
        all.push(alone);
        let fits =
            |own: &&Face| !front.plan.overlaps(&own.plan) && (own.side.length() - front.side.length()).abs() < 0.1;
        for back in backs.iter().filter(fits) {
            let mut plan = around(front, back, Kind::Skirt);
            plan.sew_evenly(&front.side, &back.side.mirrored());
            // The back has the longer darts.
            let darts =
                |face: &Face| face.plan.parts[0].reading.contour.darts.iter().map(|dart| dart.legs[0]).sum::<f32>();
            plan.cost += (5.0 * (darts(front) - darts(back))).clamp(-0.3, 0.3);
            all.push(plan);
        }
    }
    all.retain(is_in_order);
    for plan in &mut all {
        let (waist, hem) = (plan.borders.waist.length(), plan.borders.hem.length());
        plan.cost += PLAIN_SHAPE
            + excess(hem / waist, [1.0, 12.0], 0.05)
            + excess(2.0 * hem / stock.body.hip, [0.88, 12.0], 0.04).min(8.0);
    }
    best(all, 4 * KEPT, |plan| plan.cost + waist_cost(plan, stock).min(3.0))
}

/// The cost of a skirt or trousers being worn alone on this body.
pub(super) fn waist_cost(plan: &Plan, stock: &Stock) -> f32 {
    let waist = 2.0 * plan.borders.waist.length() / stock.body.waist;
    excess(waist, [0.85, 1.45], 0.1).min(if waist > 1.0 { 1.5 + excess(waist, [1.0, 3.0], 0.3) } else { 7.0 })
}

fn of_whole_legs(mut plan: Plan, stock: &Stock) -> Plan {
    let part = plan.parts[0].clone();
    plan.cost += if stock.clues[part.id.0].face.is_some() { HAS_A_MATE } else { 0.0 }
        + 2.0 * f32::from(stock.count(part.id.0) == Some(1));
    let [front, back] = [Side::InnerCurve, Side::OuterCurve].map(|side| part.side(side));
    plan.sew_evenly(&part.side(Side::Outer), &part.side(Side::Inner));
    [&front, &back].into_iter().for_each(|rise| plan.sew_once(rise, &rise.mirrored(), 0.0));
    // The back rise is the longer.
    plan.cost += excess(back.length() - front.length(), [0.015, 0.2], 0.015).min(3.0);
    let borders = Borders { waist: part.side(Side::Top), cuffs: vec![part.side(Side::Hem)], ..Borders::default() };
    Plan { kind: Kind::Trousers, girth: 2.0 * width_at_the_hips(&part.reading), borders, ..plan }
}

fn of_front_and_back(front: &Face, back: &Face) -> Plan {
    let (mut plan, behind) = (around(front, back, Kind::Trousers), back.side.mirrored());
    let [own, other] = [front, back].map(|face| face.plan.parts[0].side(Side::Inner));
    plan.sew(&own, &other.mirrored(), misfit(own.length(), other.length(), [0.985, 1.025]));
    let (length, cost) = (front.side.length(), misfit(front.side.length(), behind.length(), [0.99, 1.01]));
    if behind.length() - length > CUT_AWAY {
        plan.sew(&front.side, &behind.between(behind.length() - length, f32::MAX), cost.min(3.5));
    } else {
        plan.sew(&front.side, &behind, cost);
    }
    [front, back].into_iter().for_each(|face| plan.sew_once(&face.centre, &face.centre.mirrored(), 0.0));
    let area = |face: &Face| polygon::signed_area(&face.plan.parts[0].reading.contour.outline);
    plan.cost += excess(back.centre.length() - front.centre.length(), [0.015, 0.25], 0.012).min(3.0)
        + if (area(front) / area(back) - 1.0).abs() < 0.002 { 6.0 } else { 0.0 };
    plan.borders.cuffs = vec![std::mem::take(&mut plan.borders.hem)];
    plan
}

pub(super) fn trousers(stock: &Stock) -> Vec<Plan> {
    let [fronts, mut backs] =
        [Place::LowerFront, Place::LowerBack].map(|place| faces(stock, Shape::Leg, Purpose::Leg, place, 0));
    let yokes = faces(stock, Shape::LegYoke, Purpose::Yoke, Place::LowerBack, 0);
    let yoked = backs
        .iter()
        .flat_map(|back| yokes.iter().filter(|yoke| !back.plan.overlaps(&yoke.plan)).map(|yoke| back.under(yoke)));
    backs.extend(best(yoked.collect(), KEPT, |own| own.plan.cost));
    let pairs = fronts.iter().flat_map(|front| {
        backs.iter().filter(|own| !front.plan.overlaps(&own.plan)).map(|own| of_front_and_back(front, own))
    });
    let whole =
        stock.of_shape(Shape::WholeLeg).map(|own| of_whole_legs(stock.plan(own, 0, Purpose::Leg, Place::Leg), stock));
    let mut all: Vec<Plan> = pairs.chain(whole).collect();
    all.iter_mut().for_each(|plan| plan.cost += excess(plan.girth / stock.body.hip, [0.65, 1.7], 0.12).min(4.0));
    best(all, KEPT, |plan| plan.cost)
}
