//! Sews the panels of a plan: its darts and seams, its lapels and collar, the elastic at its waist, and its fastening.

use super::chain::Chain;
use super::clues::Purpose;
use super::cutting::{Cutting, Instance};
use super::extensions;
use super::plan::{Plan, Seam};
use super::shapes::{Shape, Side};
use crate::error::Result;
use crate::pattern::drafting::seams::{edges_in, length, sew};
use crate::pattern::drafting::{Rim, Stretch};
use crate::scene::{Doubt, EdgeRef, Elastic, Figure, Fold, LineKind, Measurements};
use glam::Vec2;

/// A seam that cost more than this, and whose sides differ by more than this many metres, is doubtful.
const DOUBTFUL: (f32, f32) = (2.9, 0.015);
/// The legs of a dart that differ by more than this factor are sewn only as far as the shorter.
const UNEVEN_DART: f32 = 1.12;
/// Degrees by which a collar or a lapel is turned back, and the share of that which a lapel has at the top button.
const ROLL: f32 = -165.0;
const ROLL_AT_THE_BUTTON: f32 = 0.7;
/// A roll line passes this many metres inside the neck point.
const ROLL_AT_THE_NECK: f32 = 0.02;
/// A waist of more than this share of the hips slides over them. Its elastic is this share of the body's waist.
const LOOSEST_WAIST: f32 = 0.95;
const ELASTIC: f32 = 0.92;

/// How the front of a garment is done up.
#[derive(Clone)]
pub(crate) struct Fastening {
    /// The edges on top, and those beneath.
    pub sides: [Vec<EdgeRef>; 2],
    /// Metres from the edge to the centre line. It is zero for a zip.
    pub inset: f32,
    /// The fractions of the edge on top at which the file marks buttons, in order.
    pub buttons: Vec<f32>,
}

impl Cutting {
    fn sew_darts(&mut self) -> Result<()> {
        for Instance { panel, reading, map } in self.instances.clone().into_values() {
            for dart in &reading.contour.darts {
                let Some(rim) = self.pattern.panel(panel).map(Rim::of) else { continue };
                let (tip, [mut before, mut after]) = (rim.nearest(map.transform_point2(dart.tip)).0, dart.legs);
                if before.max(after) > UNEVEN_DART * before.min(after) {
                    [before, after] = [before.min(after); 2];
                } else if map.matrix2.determinant() < 0.0 {
                    std::mem::swap(&mut before, &mut after);
                }
                let from = (tip - before).rem_euclid(rim.length());
                sew(
                    &mut self.pattern,
                    [&[Stretch { panel, from, length: before }], &[Stretch { panel, from: tip, length: after }]],
                    false,
                )?;
            }
        }
        Ok(())
    }

    fn sew_seam(&mut self, seam: &Seam) -> Result<()> {
        let sides = seam.sides.each_ref().map(|chain| self.stretches(chain));
        // Splitting an edge splits that of its twin too, which may be in this same seam, so it is sewn until none is left out.
        for _ in 0..3 {
            if sides.iter().any(|side| length(side) < 0.005) {
                break;
            }
            sew(&mut self.pattern, [&sides[0], &sides[1]], seam.is_turned)?;
            if edges_in(&self.pattern, &sides.concat()).iter().all(|own| self.pattern.weld_at(own.0).is_some()) {
                break;
            }
        }
        Ok(())
    }

    fn doubt(&mut self, seam: &Seam) {
        let [own, other] = seam.sides.each_ref().map(|chain| 1000.0 * chain.length());
        let [first, second] =
            seam.sides.each_ref().map(|chain| chain.0.first().map_or("", |span| &span.reading.piece.name));
        let text = match (own - other).abs() > 1000.0 * DOUBTFUL.1 {
            true => format!("{own:.0} mm of \"{first}\" is sewn to {other:.0} mm of \"{second}\""),
            false => format!("\"{first}\" and \"{second}\" differ in length, so part of their seam is left open"),
        };
        let edges = self.edges(&seam.sides[0].then(&seam.sides[1]));
        let edges: Vec<EdgeRef> = edges.into_iter().filter(|&edge| self.pattern.weld_at(edge).is_some()).collect();
        match self.pattern.doubts.iter_mut().find(|doubt| doubt.text == text) {
            Some(doubt) => doubt.edges.extend(edges),
            None => self.pattern.doubts.push(Doubt { text, edges }),
        }
    }

    fn fold(&mut self, instance: &Instance, ends: [Vec2; 2], strength: [f32; 2]) {
        let mut fold =
            Fold { strength, ..Fold::straight(instance.panel, ends.map(|at| instance.map.transform_point2(at)), ROLL) };
        // The flap is to the left of the line, so a mirror image runs the other way.
        if instance.map.matrix2.determinant() < 0.0 {
            fold.ends.reverse();
            fold.strength.reverse();
        }
        self.pattern.folds.push(fold);
    }

    /// The ends of a front's roll line, from the top button up, if it has a lapel.
    fn roll_line(instance: &Instance) -> Option<[Vec2; 2]> {
        let (reading, [neck, tip]) = (&instance.reading, instance.reading.ends(Side::Neck));
        reading.gorge()?;
        let level = extensions::buttons(reading)
            .first()
            .map_or(tip.y - 0.45 * reading.length(Side::Inner), |button| button.y + 0.015);
        let foot = reading.at(Side::Inner, reading.furthest(Side::Inner, |at| -(at.y - level).abs()));
        let way = (neck - ROLL_AT_THE_NECK * Vec2::X - foot).try_normalize()?;
        // It ends where it first meets the neckline.
        let mut steps = (0..=100_u8).rev().map(|step| reading.at(Side::Neck, f32::from(step) / 100.0));
        let top = steps.find(|&at| way.perp_dot(at - foot) <= 0.0)?;
        (tip.y - level > 0.12).then_some([foot, top])
    }

    fn roll(&mut self, plan: &Plan) {
        let has_collar = plan.parts.iter().any(|part| matches!(part.purpose, Purpose::Collar | Purpose::Stand));
        for ((id, _), instance) in self.instances.clone() {
            let Some(part) = plan.parts.iter().find(|part| part.id == id) else { continue };
            if let Some(share) = part.roll {
                let [left, middle, right] = [
                    instance.reading.at(Side::Inner, 1.0 - share),
                    instance.reading.at(Side::Hem, 0.5).lerp(instance.reading.at(Side::Top, 0.5), share),
                    instance.reading.at(Side::Outer, share),
                ];
                self.fold(&instance, [left, right], [1.0; 2]);
                // An arc whose sagitta is s on a chord c turns through 4 atan(2 s / c).
                let sweep = 4.0 * (2.0 * (left.midpoint(right).y - middle.y) / left.distance(right)).atan();
                self.pattern
                    .folds
                    .last_mut()
                    .filter(|_| sweep.abs() > 0.05)
                    .into_iter()
                    .for_each(|fold| fold.curve = crate::geometry::curve::Curve::Arc(sweep));
            } else if has_collar && plan.opening.is_some() && id == plan.parts[0].id {
                Self::roll_line(&instance)
                    .into_iter()
                    .for_each(|ends| self.fold(&instance, ends, [ROLL_AT_THE_BUTTON, 1.0]));
            }
        }
    }

    /// Gathers on elastic a waist that would not stay above the hips. A pattern does not show its elastic.
    fn gather_waist(&mut self, plan: &Plan, body: &Measurements) {
        let (top, girth) = (&plan.borders.waist, plan.borders.waist.length());
        if girth < LOOSEST_WAIST * body.hip.max(1.1 * body.waist) {
            return;
        }
        let bands: Vec<_> = top.0.iter().filter(|span| span.reading.shape == Shape::Strip).collect();
        let is_a_base = |chain: &Chain| {
            chain.0.iter().any(|own| own.side == Side::Hem && bands.iter().any(|band| band.part == own.part))
        };
        let share = |chain: &Chain| (ELASTIC * body.waist / chain.length()).clamp(0.3, 1.0);
        for chain in plan.seams.iter().filter(|seam| is_a_base(&seam.sides[0])).map(|seam| &seam.sides[1]).chain([top])
        {
            let edges = self.edges(chain);
            self.pattern.elastics.extend(edges.into_iter().map(|edge| Elastic { edge, share: share(chain) }));
        }
        // A band that was gathered only at its edges would swell between them.
        for Instance { panel, reading, map } in
            bands.iter().filter_map(|band| self.instances.get(&(band.part, band.is_image)))
        {
            let middle = |step: u8| {
                reading
                    .at(Side::Hem, f32::from(step) / 20.0)
                    .midpoint(reading.at(Side::Top, 1.0 - f32::from(step) / 20.0))
            };
            let points = (0..=20).map(|step| map.transform_point2(middle(step))).collect();
            self.pattern
                .panel_mut(*panel)
                .into_iter()
                .zip([points])
                .for_each(|(own, points)| own.markings.add_line(LineKind::Gather(share(top)), points));
        }
        let [own, worn] = [girth, body.waist].map(|metres| 100.0 * metres);
        self.warnings
            .push(format!("its waist is {own:.0} cm and the body's is {worn:.0} cm, so it was gathered on elastic"));
    }

    fn fastening(&mut self, plan: &Plan, body: &Measurements) -> Option<Fastening> {
        let opening = plan.opening.as_ref()?;
        let mut sides = [opening.edge.clone(), opening.edge.mirrored()];
        // Men's fronts close left over right, and women's the other way.
        let is_right_on_top = body.figure != Figure::Man;
        sides.rotate_left(usize::from(is_right_on_top));
        let marked = |is_image: bool| {
            let instance = self.instances.get(&(plan.parts[0].id, is_image))?;
            let (reading, row) = (&instance.reading, extensions::buttons(&instance.reading));
            let above = opening.edge.length() - plan.parts[0].reading.length(Side::Inner);
            let fraction = |at: Vec2| {
                (above + reading.furthest(Side::Inner, |own| -own.distance(at)) * reading.length(Side::Inner))
                    / opening.edge.length()
            };
            let mut all: Vec<f32> = row.into_iter().map(fraction).collect();
            // With no marks, a jacket buttons from the foot of its lapel.
            if let (true, Some([foot, _])) =
                (all.is_empty() && !self.pattern.folds.is_empty(), Self::roll_line(instance))
            {
                all = [0.015, 0.115].map(|below| fraction(foot - below * Vec2::Y)).to_vec();
            }
            Some(all).filter(|all| !all.is_empty())
        };
        let mut buttons = marked(false).or_else(|| marked(true)).unwrap_or_default();
        if is_right_on_top {
            buttons = buttons.into_iter().rev().map(|own| 1.0 - own).collect();
        }
        Some(Fastening { sides: sides.map(|side| self.edges(&side)), inset: opening.overlap, buttons })
    }

    pub fn make_up(&mut self, plan: &Plan, body: &Measurements) -> Result<Option<Fastening>> {
        self.sew_darts()?;
        plan.seams.iter().try_for_each(|seam| self.sew_seam(seam))?;
        self.roll(plan);
        self.gather_waist(plan, body);
        let fastening = self.fastening(plan, body);
        plan.seams.iter().filter(|seam| seam.misfit > DOUBTFUL.0).for_each(|seam| self.doubt(seam));
        Ok(fastening)
    }
}
