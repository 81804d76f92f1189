//! Finds sleeves of one piece or two, set-in or raglan, and sews the one that fits into a trunk.

use super::chain::Chain;
use super::clues::Purpose;
use super::plan::{Place, Plan, Stock, best, misfit};
use super::shapes::{Shape, Side, excess};
use super::tops::Trunk;
use crate::geometry::polygon;

const KEPT: usize = 30;
/// A sleeve's cap is usually between these multiples of its armhole, and a puffed one up to `PUFFED` times.
const CAP_EASE: [f32; 2] = [0.97, 1.1];
const PUFFED: f32 = 1.7;
/// The cost of a raglan front and back that have no sleeve to hold them up.
const NO_RAGLAN_SLEEVE: f32 = 9.0;

/// A left sleeve.
pub(super) struct Sleeve {
    plan: Plan,
    /// From the underarm up the back and down the front. A raglan sleeve's is in two parts, with `neck` between them.
    cap: [Chain; 2],
    neck: Chain,
    hem: Chain,
    /// The distance in metres along the cap to its crown, if the cap does not start at the underarm.
    crown: Option<f32>,
}

fn of_one_piece(mut plan: Plan) -> Sleeve {
    let part = plan.parts[0].clone();
    let (reading, [outer, inner]) = (&part.reading, [Side::Outer, Side::Inner].map(|side| part.side(side)));
    plan.sew_evenly(&outer, &inner);
    let mut cap = [Side::OuterCurve, Side::InnerCurve].map(|side| part.side(side));
    if reading.shape == Shape::Sleeve {
        // A cap is hollowed more at the front than at the back.
        let crown = reading.furthest(Side::Top, |at| at.y);
        let fullness = |from: f32, to: f32| {
            let points: Vec<_> =
                (0..=12_u8).map(|step| reading.at(Side::Top, from + (to - from) * f32::from(step) / 20.0)).collect();
            (to - from).signum() * polygon::signed_area(&points)
        };
        plan.cost += (400.0 * (fullness(1.0, crown) - fullness(0.0, crown))).clamp(-0.3, 0.3);
        cap[0] = part.side(Side::Top);
    }
    Sleeve { plan, cap, neck: part.side(Side::Neck), hem: part.side(Side::Hem), crown: None }
}

/// A sleeve of two parts side by side, the first of which has the crown.
fn of_two_pieces(top: &Plan, under: &Plan) -> Option<Sleeve> {
    let (mut plan, [own, other]) = (top.with(under), [top, under].map(|plan| &plan.parts[0]));
    let [hind, fore] = [Side::Inner, Side::Outer].map(|side| other.side(side));
    let lengths = [Side::Outer, Side::Inner].map(|side| own.reading.length(side));
    // The cap of a top sleeve often runs into its seam with no corner, so the under sleeve says where the seams end.
    let around = own.side(Side::Outer).then(&own.side(Side::Top)).then(&own.side(Side::Inner));
    let is_close = |own: f32, other: &Chain| if (own - other.length()).abs() < 0.02 { own } else { other.length() };
    let (start, end) = (is_close(lengths[0], &hind), around.length() - is_close(lengths[1], &fore));
    let cost = |own: f32, other: &Chain| {
        misfit(own, other.length(), [0.97, 1.03]).min(1.0 + 15.0 * (own - other.length()).abs())
    };
    plan.sew(&around.between(0.0, start), &hind, cost(lengths[0], &hind));
    plan.sew(&around.between(end, f32::MAX), &fore, cost(lengths[1], &fore));
    let width = |part: &super::plan::Part| part.reading.bounds().1.x - part.reading.bounds().0.x;
    plan.cost += 1.0
        + excess(width(own) + width(other), [0.26, 0.56], 0.04)
        + excess(own.reading.bulge(Side::Top), [0.04, 1.0], 0.03)
        + excess(hind.length() - fore.length(), [0.0, 1.0], 0.02);
    let crown = other.reading.length(Side::Top) + lengths[0] - start
        + own.reading.furthest(Side::Top, |at| at.y) * own.reading.length(Side::Top);
    let (cap, hem) =
        (other.side(Side::Top).then(&around.between(start, end)), own.side(Side::Hem).then(&other.side(Side::Hem)));
    (start < end).then(|| Sleeve {
        plan,
        cap: [cap, Chain::default()],
        neck: Chain::default(),
        hem,
        crown: Some(crown),
    })
}

/// A raglan sleeve of a back and a front.
fn of_two_halves(back: &Plan, front: &Plan) -> Option<Sleeve> {
    let (mut plan, [own, other]) = (back.with(front), [back, front].map(|plan| &plan.parts[0]));
    let cap = [own.side(Side::OuterCurve), other.side(Side::InnerCurve)];
    plan.sew_evenly(&own.side(Side::Inner), &other.side(Side::Outer));
    plan.sew_evenly(&own.side(Side::Outer), &other.side(Side::Inner));
    plan.cost += 1.0;
    let (neck, hem) =
        (own.side(Side::Neck).then(&other.side(Side::Neck)), other.side(Side::Hem).then(&own.side(Side::Hem)));
    (!back.overlaps(front) && cap.iter().all(|own| !own.is_empty())).then_some(Sleeve {
        plan,
        cap,
        neck,
        hem,
        crown: None,
    })
}

pub(super) fn search(stock: &Stock) -> Vec<Sleeve> {
    let of = |shape: Shape| {
        best(stock.of_shape(shape).map(|own| stock.plan(own, 0, Purpose::Sleeve, Place::Arm)).collect(), KEPT, |plan| {
            plan.cost
        })
    };
    let parts = of(Shape::SleevePart);
    let pairs = parts.iter().flat_map(|top| {
        parts.iter().filter(|under| !top.overlaps(under)).filter_map(|under| of_two_pieces(top, under))
    });
    let whole = [Shape::Sleeve, Shape::RaglanSleeve].into_iter().flat_map(of).map(of_one_piece);
    let halves = of(Shape::RaglanPart);
    let raglans = halves.iter().flat_map(|back| halves.iter().filter_map(|front| of_two_halves(back, front)));
    let kept = |all: Vec<Sleeve>| best(all, KEPT, |own| own.plan.cost);
    whole.chain(kept(pairs.collect())).chain(kept(raglans.collect())).collect()
}

/// A small gain if the notches of a cap meet those of its armhole, and a small cost if they do not.
fn notch_cost(armhole: &Chain, cap: &Chain) -> f32 {
    let (own, others) = (cap.notches(), armhole.notches());
    let miss =
        |notch: &f32| others.iter().map(|other| (1.0 - notch - other).abs() * armhole.length()).fold(0.03, f32::min);
    if own.is_empty() || others.is_empty() {
        0.0
    } else {
        own.iter().map(miss).sum::<f32>() / own.len() as f32 / 0.03 - 0.7
    }
}

fn sewn(trunk: &Trunk, sleeve: &Sleeve) -> Plan {
    let (mut plan, [front, back]) = (trunk.plan.with(&sleeve.plan), &trunk.armhole);
    if trunk.is_raglan {
        for (cap, armhole) in sleeve.cap.iter().zip([back, front]) {
            plan.sew(cap, armhole, misfit(cap.length(), armhole.length(), [0.97, 1.04]).min(4.0));
            plan.cost += (cap.length() - armhole.length()).abs() * 5.0;
        }
    } else {
        let (armhole, length) = (front.then(back), sleeve.cap[0].length());
        let cap =
            sleeve.cap[0].rotated(sleeve.crown.map_or(0.0, |crown| crown - length * back.length() / armhole.length()));
        let cost =
            misfit(length, armhole.length(), CAP_EASE).min(2.4 + misfit(length, armhole.length(), [1.0, PUFFED]));
        plan.sew(&cap, &armhole, cost.min(2.0 + 14.0 * (length / armhole.length()).ln().abs()));
        plan.cost += notch_cost(&armhole, &cap);
    }
    plan.borders.neck = trunk.neck[0].then(&sleeve.neck).then(&trunk.neck[1]);
    plan.borders.cuffs = vec![sleeve.hem.clone()];
    plan
}

/// The trunk with the sleeve that fits it best, or with none if that is likelier.
pub(super) fn set_in(trunk: &Trunk, sleeves: &[Sleeve]) -> Plan {
    let mut bare = trunk.plan.clone();
    bare.borders.neck = trunk.neck[0].then(&trunk.neck[1]);
    bare.borders.armhole = trunk.armhole[0].then(&trunk.armhole[1]);
    bare.cost += if trunk.is_raglan { NO_RAGLAN_SLEEVE } else { 0.0 };
    let fitting =
        sleeves.iter().filter(|own| own.neck.is_empty() != trunk.is_raglan && !trunk.plan.overlaps(&own.plan));
    fitting.map(|own| sewn(trunk, own)).fold(bare, |best, own| if own.cost < best.cost { own } else { best })
}
