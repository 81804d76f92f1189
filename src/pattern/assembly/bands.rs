//! Finds what finishes each free edge of a garment: a band, a cuff, a collar or a hood.

use super::axes;
use super::chain::Chain;
use super::clues::Purpose;
use super::plan::{Count, Kind, Part, Place, Plan, Seam, Stock, best, misfit};
use super::reading::{Form, Reading};
use super::search::SMALLEST;
use super::shapes::{Shape, Side, excess};
use glam::Vec2;
use std::sync::Arc;

/// The most strips that are tried in pairs on one edge.
const PAIRED: usize = 24;
/// The most ways to finish one edge that are weighed against those of the others.
const WAYS: usize = 8;
/// A band that is shorter than this share of its edge has to stretch, so it is cut from rib.
const SNUG: f32 = 0.92;
/// A collar that is taller than this many metres turns down, at this share of its height.
const TURNS_DOWN: f32 = 0.05;
const ROLL: f32 = 0.42;
/// The cost of a finish that is made of more than one piece, and of one that no word on the piece supports.
const PIECED: f32 = 1.2;
const UNNAMED: f32 = 1.0;

/// What is usual for a strip with one purpose.
#[derive(Clone, Copy)]
struct Usual {
    purpose: Purpose,
    /// Its length as a share of its edge's.
    share: [f32; 2],
    /// Its height in metres as it is cut, and the height above which it is folded double along its length.
    height: [f32; 2],
    doubled: f32,
    /// The cost of its being no rectangle.
    shaped: f32,
    /// The most that its [`unevenness`] is.
    uneven: f32,
}

const NECKBAND: Usual = Usual {
    purpose: Purpose::Neckband,
    share: [0.72, 1.02],
    height: [0.012, 0.09],
    doubled: 0.03,
    shaped: 0.3,
    uneven: 0.3,
};
const STAND: Usual = Usual {
    purpose: Purpose::Stand,
    share: [0.85, 1.12],
    height: [0.014, 0.045],
    doubled: 1.0,
    shaped: 0.0,
    uneven: 0.6,
};
const COLLAR: Usual = Usual {
    purpose: Purpose::Collar,
    share: [0.8, 1.08],
    height: [0.045, 0.11],
    doubled: 1.0,
    shaped: 0.0,
    uneven: 0.45,
};
const ARMBAND: Usual = Usual {
    purpose: Purpose::Armband,
    share: [0.78, 1.04],
    height: [0.012, 0.07],
    doubled: 0.03,
    shaped: 2.0,
    uneven: 0.1,
};
const CUFF: Usual = Usual {
    purpose: Purpose::Cuff,
    share: [0.55, 1.08],
    height: [0.024, 0.17],
    doubled: 0.08,
    shaped: 0.5,
    uneven: 0.1,
};
const HEM_BAND: Usual = Usual {
    purpose: Purpose::Band,
    share: [0.68, 1.02],
    height: [0.05, 0.19],
    doubled: 0.08,
    shaped: 3.0,
    uneven: 0.1,
};
const WAISTBAND: Usual = Usual {
    purpose: Purpose::Band,
    share: [0.8, 1.12],
    height: [0.025, 0.14],
    doubled: 0.058,
    shaped: 0.3,
    uneven: 0.2,
};

/// One way to finish one edge.
struct Finish {
    /// The edge's number. It has one finish at most.
    edge: usize,
    plan: Plan,
    /// The edge that is then free.
    top: Chain,
}

/// How much a strip's height varies along it, away from its ends, as a share of its mean height.
fn unevenness(strip: &Reading) -> f32 {
    let height = |share: f32| {
        strip
            .at(Side::Hem, share)
            .distance(strip.at(Side::Top, strip.furthest(Side::Top, |at| -at.distance(strip.at(Side::Hem, share)))))
    };
    let heights = [0.1, 0.3, 0.5, 0.7, 0.9].map(height);
    (heights.into_iter().fold(0.0, f32::max) - heights.into_iter().fold(f32::MAX, f32::min)) / strip.height()
}

impl Usual {
    fn strips(&self, stock: &Stock, host: &Plan) -> Vec<Plan> {
        let strip = |reading: &Arc<Reading>| {
            let mut plan = stock.plan(reading, 0, self.purpose, Place::Onward);
            let (height, longer) = (reading.height(), reading.length(Side::Hem) - reading.length(Side::Top));
            // A band is sewn on by its longer edge, and a collar by its shorter one.
            let way = if self.purpose == Purpose::Collar { 1.0 } else { -1.0 };
            plan.cost +=
                excess(height.ln(), [stock.scale / SMALLEST * self.height[0], self.height[1]].map(f32::ln), 0.18)
                    + (30.0 * way * longer).clamp(-0.3, 0.6);
            let longest_end = reading.length(Side::Inner).max(reading.length(Side::Outer));
            plan.cost +=
                excess(longest_end / height, [0.0, 2.0], 0.4) + if reading.is_rectangle() { 0.0 } else { self.shaped };
            // A pocket or a facing may be as long as an edge by chance, so a strip with no name must be a usual one.
            if stock.clues[reading.index].purpose().is_none() {
                plan.cost += if reading.form == Form::Unfolded { 2.0 * UNNAMED } else { 0.0 };
                plan.cost += UNNAMED + excess(unevenness(reading), [0.0, self.uneven], 0.08);
            }
            plan
        };
        let free = stock.of_shape(Shape::Strip).filter(|own| !host.uses(own.index));
        free.map(strip).filter(|plan| plan.cost < 0.0).collect()
    }

    /// The cost of a strip of one length on an edge of another.
    fn cost(&self, length: f32, edge: f32) -> f32 {
        let share = length / edge;
        excess(share, self.share, 0.045) + 2.0 * (share - 0.97).abs().min(0.3)
    }

    /// Folds a plain strip double if it is too tall to be single and the file does not cut a second ply of it.
    fn fold(&self, part: &mut Part, stock: &Stock) {
        let (reading, panels) = (&part.reading, if part.count == Count::Pair { 2 } else { 1 });
        let is_single = part.is_rib || reading.piece.label.count().is_none_or(|count| count < 2 * panels);
        if reading.is_rectangle() && reading.height() > self.doubled && is_single {
            let middle = reading.at(Side::Outer, 0.5);
            let lower = axes::left_of(&reading.contour.outline, [middle, reading.at(Side::Inner, 0.5)]);
            part.reading = reading.with_outline(&lower, stock.scale).map_or(reading.clone(), Arc::new);
        }
    }
}

fn end(part: &Part, is_image: bool, side: Side) -> Chain {
    let other = if side == Side::Outer { Side::Inner } else { Side::Outer };
    if is_image { part.side(other).mirrored() } else { part.side(side) }
}

/// Strips end to end round an edge that crosses the centre line. `order` gives each strip's part in `plan`, and whether it
/// is the image.
fn ring(
    mut plan: Plan,
    order: &[(usize, bool)],
    edge: &Chain,
    is_closed: bool,
    usual: Usual,
    stock: &Stock,
) -> Option<(Plan, Chain)> {
    let parts = plan.parts.clone();
    let along = |side: Side, &(index, is_image): &(usize, bool)| {
        if is_image { parts[index].side(side).mirrored() } else { parts[index].side(side) }
    };
    let base = order.iter().fold(Chain::default(), |sum, own| sum.then(&along(Side::Hem, own)));
    let top = order.iter().rev().fold(Chain::default(), |sum, own| sum.then(&along(Side::Top, own)));
    let (cost, share) = (usual.cost(base.length(), edge.length()), base.length() / edge.length());
    (plan.cost + cost < 0.0).then_some(())?;
    let is_a_collar = matches!(usual.purpose, Purpose::Collar | Purpose::Stand);
    // A collar is not stretched: it stops short of the front edges.
    plan.sew_once(&base, &if is_a_collar && share < 0.97 { edge.middle(base.length()) } else { edge.clone() }, cost);
    for (index, &(own, is_image)) in order.iter().enumerate().take(order.len() - usize::from(!is_closed)) {
        let (next, is_next_an_image) = order[(index + 1) % order.len()];
        let ends = [end(&parts[own], is_image, Side::Outer), end(&parts[next], is_next_an_image, Side::Inner)];
        plan.sew_once(&ends[0], &ends[1], 0.5 * misfit(ends[0].length(), ends[1].length(), [1.0; 2]));
    }
    for (index, part) in plan.parts.iter_mut().enumerate() {
        part.count = if order.contains(&(index, true)) { Count::Pair } else { Count::Single };
        // A waist is gathered onto its band, and every other edge stretches its band.
        part.is_rib |= share < SNUG && !is_a_collar && usual.height != WAISTBAND.height;
        part.place = if is_a_collar { Place::Upright } else { Place::Onward };
        part.roll = (usual.purpose == Purpose::Collar && part.reading.height() > TURNS_DOWN).then_some(ROLL);
        usual.fold(part, stock);
        // The extension that buttons a waistband lies under its other end.
        if is_closed && order.len() == 1 && share > 1.01 && part.reading.is_rectangle() {
            let cut = part.reading.at(Side::Hem, 1.0 / share);
            let shorter = part
                .reading
                .with_outline(&axes::left_of(&part.reading.contour.outline, [cut, cut + Vec2::Y]), stock.scale);
            part.reading = shorter.map_or(part.reading.clone(), Arc::new);
        }
    }
    let top = plan.parts.first().filter(|_| order.len() == 1).map_or(top, |part| part.side(Side::Top));
    Some((plan, top))
}

/// The ways to finish an edge that crosses the centre lines. `edge` starts and ends at the centre front.
fn rings(edge: &Chain, is_closed: bool, usual: Usual, stock: &Stock, host: &Plan) -> Vec<(Plan, Chain)> {
    let (strips, mut all) = (usual.strips(stock, host), Vec::new());
    let length = |plan: &Plan| plan.parts[0].reading.length(Side::Hem);
    // A closed band has its seam at the back.
    let from_the_back = if is_closed { edge.rotated(edge.length() / 2.0) } else { edge.clone() };
    for strip in &strips {
        all.extend(ring(strip.clone(), &[(0, false)], &from_the_back, is_closed, usual, stock));
        let is_cut_twice = stock.count(strip.parts[0].id.0).is_some_and(|count| count > 1);
        let (mut pair, is_a_collar) = (strip.clone(), matches!(usual.purpose, Purpose::Collar | Purpose::Stand));
        // The second piece of a collar is its other ply, and not its other half.
        let is_paired = !is_a_collar && stock.pair_up(&mut pair);
        pair.cost += if is_paired {
            PIECED
        } else if is_cut_twice {
            0.5
        } else {
            2.0 * PIECED
        };
        all.extend(
            ring(pair, &[(0, false), (0, true)], edge, is_closed, usual, stock)
                .filter(|_| strip.parts[0].reading.form == Form::AsDrawn),
        );
    }
    let short = strips
        .into_iter()
        .filter(|own| length(own) < 0.75 * edge.length() && own.parts[0].reading.form == Form::AsDrawn);
    let short = best(short.collect(), PAIRED, |own| own.cost);
    for (front, back) in short.iter().flat_map(|front| short.iter().map(move |back| (front, back))) {
        let [own, other] = [front, back].map(|plan| &plan.parts[0].reading);
        if stock.original[own.index] != stock.original[other.index] && (own.height() / other.height()).ln().abs() < 0.2
        {
            let mut both = front.with(back);
            both.cost += PIECED
                + [(own, Purpose::Back), (other, Purpose::Front)]
                    .map(|(own, wrong)| 2.0 * f32::from(stock.clues[own.index].face == Some(wrong)))
                    .iter()
                    .sum::<f32>();
            all.extend(ring(both.clone(), &[(0, false), (1, false), (0, true)], edge, is_closed, usual, stock));
            let from_the_side = edge.rotated(edge.length() * length(front) / (length(front) + length(back)) / 2.0);
            both.cost += f32::from(length(front) < length(back)) * 0.2;
            all.extend(ring(both, &[(0, false), (1, false)], &from_the_side, true, usual, stock).filter(|_| is_closed));
        }
    }
    likeliest(all)
}

/// The cheapest few ways, each with other pieces. One piece has many readings, which would crowd the others out.
fn likeliest(ways: Vec<(Plan, Chain)>) -> Vec<(Plan, Chain)> {
    let mut seen = std::collections::BTreeSet::new();
    let is_new = |(plan, _): &(Plan, Chain)| {
        plan.cost < 0.0 && seen.insert(plan.pieces().collect::<std::collections::BTreeSet<_>>())
    };
    best(ways, usize::MAX, |own| own.0.cost).into_iter().filter(is_new).take(WAYS).collect()
}

/// The ways to finish a closed edge that each side of the body has.
fn cuffs(edge: &Chain, usual: Usual, stock: &Stock, host: &Plan) -> Vec<(Plan, Chain)> {
    let cuff = |mut plan: Plan| {
        let part = plan.parts[0].clone();
        let base = part.side(Side::Hem);
        plan.sew(&base, edge, usual.cost(base.length(), edge.length()));
        plan.sew(&part.side(Side::Outer), &part.side(Side::Inner), 0.0);
        plan.cost += excess(base.length() / stock.body.wrist, [0.9, 9.0], 0.08);
        // Two are needed, so one with no name that is cut once is something else, such as a strip of belt loops.
        if stock.count(part.id.0) == Some(1) && stock.clues[part.id.0].purpose().is_none() {
            plan.cost += 3.0 * UNNAMED;
        }
        // Trousers and tailored sleeves seldom have cuffs, and often have pocket bags of that size.
        if usual.purpose == Purpose::Cuff && edge.0.len() > 1 && stock.clues[part.id.0].purpose().is_none() {
            plan.cost += 3.5 * UNNAMED;
        }
        stock.pair_up(&mut plan);
        plan.parts[0].is_rib |= base.length() < SNUG * edge.length() && usual.purpose == Purpose::Armband;
        usual.fold(&mut plan.parts[0], stock);
        (plan, Chain::default())
    };
    likeliest(usual.strips(stock, host).into_iter().map(cuff).collect())
}

/// A stand with the collar that fits on it best, which hangs down outside it.
fn with_collar(stand: &Plan, top: &Chain, stock: &Stock, host: &Plan) -> Option<Plan> {
    let usual = Usual { share: [0.82, 1.15], height: [0.03, 0.1], ..COLLAR };
    let sewn = |mut collar: Plan| {
        collar.parts[0] = Part { count: Count::Single, ..collar.parts[0].clone() };
        let (mut plan, base) = (stand.with(&collar), collar.parts[0].side(Side::Hem));
        let misfit = usual.cost(base.length(), top.length());
        // A collar is deep enough to hide its stand.
        plan.cost += misfit
            + excess(collar.parts[0].reading.height() - stand.parts[0].reading.height(), [0.0, 1.0], 0.005).min(3.0);
        plan.seams.push(Seam { sides: [base.clone(), top.middle(base.length() / 1.02)], is_turned: true, misfit });
        plan
    };
    best(usual.strips(stock, &host.with(stand)).into_iter().map(sewn).collect(), 1, |own| own.cost).pop()
}

/// The ways to sew a hood to the left half of a neckline, with a strip over the crown or without.
fn hoods(neck: &Chain, stock: &Stock, host: &Plan) -> Vec<(Plan, Chain)> {
    let mut all = Vec::new();
    // A short sleeve on its side has much the shape of a hood.
    let is_a_sleeve = |index: usize| {
        let fits = |own: &Arc<Reading>| {
            host.parts.iter().any(|part| {
                (part.reading.shape, own.shape) == (Shape::Sleeve, Shape::Sleeve)
                    && (own.length(Side::Top) / part.reading.length(Side::Top) - 1.0).abs() < 0.02
            })
        };
        stock.clues[index].purpose().is_none() && stock.readings[index].iter().any(fits)
    };
    for reading in stock.of_shape(Shape::Hood).filter(|own| !host.uses(own.index) && !is_a_sleeve(own.index)) {
        let side = stock.plan(reading, 0, Purpose::Hood, Place::Head);
        let (base, crown) = (side.parts[0].side(Side::Hem), side.parts[0].side(Side::Outer));
        // The fronts of a hood may overlap, and the overlap is left free.
        let sewn = |mut plan: Plan, base: Chain| {
            let (length, cost) = (base.length(), misfit(base.length(), neck.length(), [0.9, 1.2]));
            plan.sew(&base.between(length - 1.08 * neck.length(), length), neck, cost);
            (plan, Chain::default())
        };
        let mut plain = side.clone();
        plain.sew_once(&crown, &crown.mirrored(), 0.0);
        all.push(sewn(plain, base.clone()));
        for strip in stock
            .of_shape(Shape::Strip)
            .filter(|own| own.is_rectangle() && own.form == Form::AsDrawn && !host.uses(own.index))
        {
            // The strip is stood on end, and halved as a back is.
            let frame = super::reading::standing(Vec2::X);
            let piece = Arc::new(strip.piece.mapped(|at| frame * at));
            let middle = frame * strip.at(Side::Outer, 0.5);
            let half = axes::left_of(piece.net(), [middle, middle - Vec2::Y]);
            let upright = Reading {
                piece,
                frame: frame * strip.frame,
                shape: Shape::Gore,
                form: Form::Halved,
                ..Reading::clone(strip)
            };
            let is_likely = (strip.length(Side::Hem) / crown.length() - 1.0).abs() < 0.1 && strip.height() > 0.04;
            let Some(upright) = is_likely.then(|| upright.with_outline(&half, 0.1)).flatten() else { continue };
            let centre = stock.plan(&Arc::new(Reading { cost: strip.cost, ..upright }), 0, Purpose::Hood, Place::Head);
            let (mut plan, edge) = (centre.with(&side), centre.parts[0].side(Side::Outer).mirrored());
            plan.sew(&crown, &edge, misfit(crown.length(), edge.length(), [0.98, 1.02]));
            all.push(sewn(plan, base.then(&centre.parts[0].side(Side::Hem).mirrored())));
        }
    }
    likeliest(all)
}

fn necklines(stock: &Stock, host: &Plan) -> Vec<(Plan, Chain)> {
    let (half, is_open) = (&host.borders.neck, host.opening.is_some());
    let (edge, mut all) = (half.mirrored().then(half), hoods(half, stock, host));
    let dearer = |by: f32| move |(plan, top): (Plan, Chain)| (Plan { cost: plan.cost + by, ..plan }, top);
    all.extend(rings(&edge, !is_open, NECKBAND, stock, host).into_iter().map(dearer(f32::from(is_open))));
    // A collar goes at least as far as the gorge of a lapel, and need go no further.
    let lapel = half
        .0
        .last()
        .and_then(|span| Some(span.reading.length(Side::Neck) - span.reading.gorge()?))
        .filter(|_| is_open);
    let reaching = |usual: Usual| Usual {
        share: [usual.share[0] * (1.0 - lapel.unwrap_or(0.0) / half.length()), usual.share[1]],
        ..usual
    };
    all.extend(rings(&edge, false, reaching(COLLAR), stock, host).into_iter().map(dearer(f32::from(!is_open))));
    for (stand, top) in
        rings(&edge, false, reaching(STAND), stock, host).into_iter().map(dearer(1.5 * f32::from(!is_open)))
    {
        all.extend(with_collar(&stand, &top, stock, host).map(|plan| (plan, Chain::default())));
        all.push((stand, top));
    }
    // A closed neckline has a collar only if a word says so.
    for (plan, _) in all.iter_mut().filter(|own| !is_open && own.0.parts[0].place == Place::Upright) {
        plan.cost +=
            2.0 * UNNAMED * plan.parts.iter().filter(|part| stock.clues[part.id.0].purpose().is_none()).count() as f32;
    }
    all
}

/// The cheapest choice of one finish or none for each edge, with no piece used twice.
fn cheapest<'a>(edges: &'a [Vec<Finish>], chosen: &mut Vec<&'a Finish>) -> (f32, Vec<&'a Finish>) {
    let Some((own, rest)) = edges.split_first() else {
        return (chosen.iter().map(|own| own.plan.cost).sum(), chosen.clone());
    };
    let mut least = cheapest(rest, chosen);
    for finish in own {
        if chosen.iter().all(|other| !other.plan.overlaps(&finish.plan)) {
            chosen.push(finish);
            least = [least, cheapest(rest, chosen)].into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            chosen.pop();
        }
    }
    least
}

/// The plan with the likeliest finish on each of its free edges. The border at its waist becomes the waistband's top.
pub(super) fn finished(host: &Plan, stock: &Stock) -> Plan {
    let (borders, is_closed) = (&host.borders, host.opening.is_none());
    let (waist, hem) = (borders.waist.mirrored().then(&borders.waist), borders.hem.then(&borders.hem.mirrored()));
    // A gathered skirt is far longer than its band.
    let gathered =
        Usual { share: [WAISTBAND.share[0].min(stock.body.waist / waist.length()), WAISTBAND.share[1]], ..WAISTBAND };
    let mut edges = vec![
        if waist.is_empty() { Vec::new() } else { rings(&waist, true, gathered, stock, host) },
        if borders.neck.is_empty() { Vec::new() } else { necklines(stock, host) },
        if host.kind == Kind::Top { rings(&hem, is_closed, HEM_BAND, stock, host) } else { Vec::new() },
        if borders.armhole.is_empty() { Vec::new() } else { cuffs(&borders.armhole, ARMBAND, stock, host) },
    ];
    edges.extend(borders.cuffs.iter().map(|edge| cuffs(edge, CUFF, stock, host)));
    let options = |(edge, own): (usize, Vec<(Plan, Chain)>)| {
        likeliest(own).into_iter().map(|(plan, top)| Finish { edge, plan, top }).collect()
    };
    let (edges, mut plan): (Vec<Vec<Finish>>, _) = (edges.into_iter().enumerate().map(options).collect(), host.clone());
    plan.borders.waist = waist;
    for finish in cheapest(&edges, &mut Vec::new()).1 {
        plan = plan.with(&finish.plan);
        if finish.edge == 0 {
            plan.borders.waist = finish.top.clone();
        }
    }
    plan
}
