//! Finds the trunk of a top or a dress: a front and a back, each of one piece or with a yoke and a side panel.

use super::chain::Chain;
use super::clues::Purpose;
use super::plan::{Borders, Opening, Place, Plan, Stock, best, misfit};
use super::reading::Form;
use super::shapes::{Shape, Side, excess};
use super::{extensions, sleeves};
use glam::Vec2;

/// The numbers of fronts or backs, and of trunks with each number of parts, that are kept for the next step of the search.
const FACES: usize = 40;
const TRUNKS: usize = 10;
/// A front whose neckline is wider than the back's by more than this many metres reaches past the centre line.
const LEAST_OVERLAP: f32 = 0.013;
/// Side seams that differ by more than this many metres are sewn from the armhole down, and leave a step in the hem.
const STEPPED_HEM: f32 = 0.025;
/// A bodice whose side seam is longer than this many metres has no skirt below it.
pub(super) const LONGEST_BODICE: f32 = 0.36;
/// The cost of a seam at the waist that is in only the front or the back, as a coat's may be.
const ONE_SKIRT: f32 = 3.5;
/// The cost of each plain panel below a yoke.
const PLAIN_PANEL: f32 = 3.0;
/// The chest is this many metres below the shoulder.
const CHEST_DEPTH: f32 = 0.22;

/// Half of a front or of a back, with its centre on the left.
#[derive(Clone)]
struct Face {
    plan: Plan,
    centre: Chain,
    hem: Chain,
    side: Chain,
    armhole: Chain,
    shoulder: Chain,
    neck: Chain,
    /// The edge that is sewn to a yoke, or to a bodice.
    top: Chain,
    /// In metres: the width at the underarm, and the width and the depth of the neckline.
    width: f32,
    neckline: Vec2,
}

/// The sides of a trunk that a sleeve is sewn to, on the left of the body.
pub(super) struct Trunk {
    pub plan: Plan,
    /// From the underarm up the front, and then down the back.
    pub armhole: [Chain; 2],
    /// From the centre back to the shoulder, and from there to the centre front.
    pub neck: [Chain; 2],
    pub is_raglan: bool,
}

impl Face {
    fn of(plan: Plan) -> Self {
        let (part, reading) = (&plan.parts[0], &plan.parts[0].reading);
        let ([from, to], [hem, top]) = (reading.ends(Side::Neck), reading.ends(Side::Outer));
        let chest =
            (top.y - if reading.shape == Shape::CentrePanel { CHEST_DEPTH } else { 0.01 }).max(hem.y.midpoint(top.y));
        Self {
            centre: part.side(Side::Inner),
            hem: part.side(Side::Hem),
            side: part.side(Side::Outer),
            armhole: part.side(Side::Armhole),
            shoulder: part.side(Side::Shoulder),
            neck: part.side(Side::Neck),
            top: part.side(Side::Top),
            width: reading.width_at(chest),
            neckline: from - to,
            plan,
        }
    }

    fn under(&self, yoke: &Self) -> Self {
        let (mut plan, top) = (self.plan.with(&yoke.plan), self.top.clone());
        // The piece below a yoke may be pleated or gathered onto it.
        plan.sew(
            &top,
            &yoke.hem,
            misfit(top.length(), yoke.hem.length(), [0.99, 1.01])
                .min(1.0 + misfit(top.length(), yoke.hem.length(), [1.0, 1.5])),
        );
        let (centre, armhole) = (yoke.centre.then(&self.centre), self.armhole.then(&yoke.armhole));
        Self {
            plan,
            centre,
            armhole,
            hem: self.hem.clone(),
            side: self.side.clone(),
            width: self.width,
            ..yoke.clone()
        }
    }

    fn over(&self, skirt: &Self) -> Self {
        let (mut plan, top) = (self.plan.with(&skirt.plan), skirt.top.clone());
        plan.sew(
            &top,
            &self.hem,
            misfit(top.length(), self.hem.length(), [0.97, 1.03])
                .min(1.0 + misfit(top.length(), self.hem.length(), [1.0, 2.0])),
        );
        plan.cost += ONE_SKIRT;
        Self {
            plan,
            centre: self.centre.then(&skirt.centre),
            hem: skirt.hem.clone(),
            side: skirt.side.then(&self.side),
            ..self.clone()
        }
    }

    /// As `beside`, for a centre panel whose seam runs on into its armhole. The side panel says where the seam ends.
    fn smoothly_beside(&self, panel: &Self) -> Self {
        let seam = panel.centre.length();
        let mut own =
            Self { side: self.side.between(0.0, seam), armhole: self.side.between(seam, f32::MAX), ..self.clone() };
        own.plan.cost +=
            1.0 + excess(own.armhole.length(), [0.1, 0.24], 0.02) + excess(self.shoulder.length(), [0.1, 0.22], 0.02);
        own.beside(panel)
    }

    /// As `beside`, for a panel with four plain sides, which is little evidence.
    fn beside_plainly(&self, panel: &Self) -> Self {
        let mut own = self.beside(panel);
        own.plan.cost += PLAIN_PANEL + excess(self.top.length() + panel.top.length(), [0.0, 0.3], 0.02);
        own
    }

    fn beside(&self, panel: &Self) -> Self {
        let mut plan = self.plan.with(&panel.plan);
        plan.cost += excess(self.shoulder.length() + panel.shoulder.length(), [0.0, 0.22], 0.02);
        plan.sew(&self.side, &panel.centre, misfit(self.side.length(), panel.centre.length(), [0.97, 1.03]));
        Self {
            plan,
            hem: self.hem.then(&panel.hem),
            side: panel.side.clone(),
            armhole: panel.armhole.then(&self.armhole),
            shoulder: panel.shoulder.then(&self.shoulder),
            top: panel.top.then(&self.top),
            width: self.width + panel.width,
            ..self.clone()
        }
    }
}

fn faces(stock: &Stock, place: Place, copy: u8) -> Vec<Face> {
    let main = if place == Place::Front { Purpose::Front } else { Purpose::Back };
    let of = |shape: Shape, purpose: Purpose, copy: u8| {
        let all = stock.of_shape(shape).map(|reading| Face::of(stock.plan(reading, copy, purpose, place)));
        best(all.collect(), FACES, |face| face.plan.cost)
    };
    let joined = |faces: &[Face], others: &[Face], join: fn(&Face, &Face) -> Face| {
        let pairs = faces.iter().flat_map(|face| others.iter().map(move |other| (face, other)));
        let apart = pairs.filter(|(face, other)| !face.plan.overlaps(&other.plan));
        best(apart.map(|(face, other)| join(face, other)).collect(), FACES, |face| face.plan.cost)
    };
    let mut all = [of(Shape::Bodice, main, copy), of(Shape::Raglan, main, copy)].concat();
    if copy == 0 {
        // Below a yoke there may be up to two plain panels beside the one that has the armhole.
        let (plain, yokes) = (of(Shape::Gore, main, 0), of(Shape::Yoke, Purpose::Yoke, 0));
        let two = joined(&plain, &of(Shape::BelowYoke, Purpose::Side, 0), Face::beside_plainly);
        let three = joined(&plain, &two, Face::beside_plainly);
        for below in [of(Shape::BelowYoke, main, 0), two, three] {
            all.extend(joined(&below, &yokes, Face::under));
        }
        let (sides, centres) = (of(Shape::SidePanel, Purpose::Side, 0), of(Shape::CentrePanel, main, 0));
        let waisted: Vec<Face> = all.iter().filter(|face| face.side.length() < LONGEST_BODICE).cloned().collect();
        let skirted = joined(&waisted, &of(Shape::Gore, main, 0), Face::over);
        all = [joined(&all, &sides, Face::beside), best(all, FACES, |face| face.plan.cost), skirted].concat();
        all.extend(joined(&centres, &sides, Face::smoothly_beside));
        all.extend(joined(&centres, &of(Shape::ShoulderPanel, Purpose::Side, 0), Face::beside));
    }
    all
}

/// The cost of a front and a back as one trunk, apart from its seams.
fn mismatch(front: &Face, back: &Face, stock: &Stock) -> f32 {
    let [own, other] = [front, back].map(|face| &face.plan.parts[0].reading);
    let is_the_same = |side: Side| (own.length(side) - other.length(side)).abs() < 0.002;
    // Two halves with the same armhole and depth of neck are the left and the right of one face.
    let are_a_pair = own.form == Form::AsDrawn
        && own.index != other.index
        && is_the_same(Side::Armhole)
        && (front.neckline.y - back.neckline.y).abs() < 0.002;
    let girth = 2.0 * (front.width + back.width) / stock.body.bust;
    excess(front.neckline.y - back.neckline.y, [0.01, 1.0], 0.012).min(2.5)
        + excess(girth, [0.8, 1.6], 0.15).min(6.0)
        + if are_a_pair { 6.0 } else { 0.0 }
        + if extensions::buttons(other).len() > extensions::buttons(own).len() { 2.0 } else { 0.0 }
}

fn trunk(front: &Face, back: &Face, stock: &Stock) -> Trunk {
    let (mut plan, behind) = (front.plan.with(&back.plan), back.side.mirrored());
    plan.cost += mismatch(front, back, stock);
    let (own, other) = (front.side.length(), behind.length());
    let (cost, shorter) = (misfit(own, other, [0.99, 1.01]), own.min(other));
    match (own - other).abs() > STEPPED_HEM {
        true => plan.sew(
            &front.side.between(own - shorter, own),
            &behind.between(0.0, shorter),
            cost.min(2.0 + 20.0 * (own - other).abs()),
        ),
        false => plan.sew(&front.side, &behind, cost),
    }
    if !front.shoulder.is_empty() {
        plan.sew(
            &back.shoulder.mirrored(),
            &front.shoulder,
            misfit(back.shoulder.length(), front.shoulder.length(), [0.98, 1.1]),
        );
    }
    let (reading, wider) = (&front.plan.parts[0].reading, front.neckline.x - back.neckline.x);
    let row = extensions::buttons(reading).first().map(|button| button.x - reading.at(Side::Inner, 0.5).x);
    // A yoke or a raglan seam moves the end of the neckline, so then its width says less.
    let by_width = (wider > LEAST_OVERLAP && !front.shoulder.is_empty()).then_some(wider.min(0.1));
    let is_on_fold =
        reading.is_straight(Side::Inner) && (reading.piece.label.is_on_fold() || stock.count(reading.index) == Some(1));
    let overlap = row.or(by_width.filter(|_| !is_on_fold)).filter(|_| reading.form == Form::AsDrawn);
    plan.opening = overlap.map(|overlap| Opening { edge: front.centre.clone(), overlap });
    plan.girth = 2.0 * (front.width + back.width - overlap.unwrap_or(0.0));
    plan.borders = Borders { hem: front.hem.then(&back.hem.mirrored()), ..Borders::default() };
    Trunk {
        plan,
        armhole: [front.armhole.clone(), back.armhole.mirrored()],
        neck: [back.neck.mirrored(), front.neck.clone()],
        is_raglan: front.shoulder.is_empty(),
    }
}

/// The likeliest tops, with their sleeves. Their centre lines are not yet closed.
pub(super) fn search(stock: &Stock) -> Vec<Plan> {
    let (fronts, backs) = (faces(stock, Place::Front, 0), faces(stock, Place::Back, 0));
    // One piece is both front and back only if the file cuts it that often.
    let twice: Vec<Face> =
        faces(stock, Place::Back, 1).into_iter().filter(|own| own.plan.cost < own.plan.parts[0].reading.cost).collect();
    let mut trunks = Vec::new();
    for front in &fronts {
        let again = twice.iter().filter(|back| front.plan.uses(back.plan.parts[0].id.0));
        for back in backs.iter().chain(again) {
            if front.shoulder.is_empty() == back.shoulder.is_empty() && !front.plan.overlaps(&back.plan) {
                trunks.push(trunk(front, back, stock));
            }
        }
    }
    let all = sleeves::search(stock);
    // A trunk that has taken the sleeve for a side panel is ahead of the true one until that has its sleeve.
    trunks.sort_by(|a, b| a.plan.parts.len().cmp(&b.plan.parts.len()).then(a.plan.cost.total_cmp(&b.plan.cost)));
    let kept = trunks.chunk_by(|a, b| a.plan.parts.len() == b.plan.parts.len()).flat_map(|own| own.iter().take(TRUNKS));
    kept.map(|trunk| sleeves::set_in(trunk, &all)).collect()
}
