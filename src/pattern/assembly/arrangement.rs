//! Places the parts of a plan round the figure. The first part of each group goes to its place on the body, and the others
//! are laid beside it along their seams.

use super::chain::{Chain, PartId};
use super::plan::{Count, Part, Place, Plan};
use super::shapes::{Shape, Side};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::blocks::over_arm;
use crate::scene::Placement;
use glam::{Quat, Vec2, Vec3};
use std::collections::BTreeMap;
use std::f32::consts::{FRAC_PI_2, PI};

/// The least gap in metres between two panels that lie side by side.
const GAP: f32 = 0.008;
/// The underarm of a sleeve is at least this many metres down the arm, on a figure of 1.7 m.
const UNDERARM: f32 = 0.135;
/// The most radians that a sleeve is wrapped through.
const SLEEVE_WRAP: f32 = 3.7;
/// The fork of trousers starts this many metres below the body's crotch.
const BELOW_THE_CROTCH: f32 = 0.035;

/// For each part, a surface and the point of its reading that lies at the origin of that surface.
pub(super) type Arrangement = BTreeMap<PartId, (Placement, Vec2)>;

/// The parts in one place, each with the shift that lays it beside the first.
struct Group<'a>(Vec<(&'a Part, Vec2)>);

/// Points along the spans that a chain has on one part, in the order of the part's own outline.
fn points(chain: &Chain, part: PartId) -> Vec<Vec2> {
    let own = chain.0.iter().filter(|span| span.part == part && !span.is_image);
    let along = |span: &super::chain::Span| {
        let share = |step: u8| span.range[0] + (span.range[1] - span.range[0]) * f32::from(step) / 12.0;
        (0..=12).map(|step| span.reading.at(span.side, share(step))).collect::<Vec<_>>()
    };
    own.flat_map(along).collect()
}

/// The shift that puts one side of a seam beside the other, and clear of it all along.
fn beside(placed: &[Vec2], own: &[Vec2]) -> Option<Vec2> {
    let (from, to) = (*placed.first()?, *placed.last()?);
    let (shift, out) = (from.midpoint(to) - own.first()?.midpoint(*own.last()?), -(to - from).try_normalize()?.perp());
    let across = |at: &Vec2| {
        let along = |other: &&Vec2| out.perp_dot(**other - at - shift).abs();
        let level = placed.iter().min_by(|a, b| along(a).total_cmp(&along(b)));
        level.map_or(0.0, |level| (level - at - shift).dot(out))
    };
    Some(shift + out * (own.iter().map(across).fold(0.0, f32::max) + GAP))
}

impl<'a> Group<'a> {
    fn of(plan: &'a Plan, place: Place) -> Option<Self> {
        let mut parts = plan.parts.iter().filter(|part| part.place == place);
        let mut group = Self(vec![(parts.next()?, Vec2::ZERO)]);
        for part in parts {
            let ways =
                plan.seams.iter().flat_map(|seam| [[&seam.sides[0], &seam.sides[1]], [&seam.sides[1], &seam.sides[0]]]);
            let by_seam = |[host, own]: [&Chain; 2]| {
                group
                    .0
                    .iter()
                    .find_map(|(other, shift)| Some(shift + beside(&points(host, other.id), &points(own, part.id))?))
            };
            group.0.push((part, ways.into_iter().find_map(by_seam).unwrap_or_default()));
        }
        Some(group)
    }

    fn bounds(&self) -> (Vec2, Vec2) {
        polygon::bounds(
            &self
                .0
                .iter()
                .flat_map(|(part, shift)| <[Vec2; 2]>::from(part.reading.bounds()).map(|at| at + shift))
                .collect::<Vec<_>>(),
        )
    }

    /// The x of the centre line.
    fn centre(&self, overlap: Option<f32>) -> f32 {
        let (first, edge) = (self.0[0].0, self.0[0].0.reading.at(Side::Inner, 0.5).x);
        match overlap {
            Some(overlap) if overlap > 0.0 => edge + overlap,
            _ if first.count == Count::Whole => edge,
            _ => self.bounds().0.x - GAP,
        }
    }

    fn underarm(&self) -> f32 {
        let outermost = self
            .0
            .iter()
            .rfind(|own| own.0.reading.side(Side::Outer).is_some() && own.0.reading.shape != Shape::Gore)
            .unwrap_or(&self.0[0]);
        outermost.0.reading.ends(Side::Outer)[1].y + outermost.1.y
    }

    fn put(&self, placement: Placement, anchor: Vec2, all: &mut Arrangement) {
        all.extend(self.0.iter().map(|(part, shift)| (part.id, (placement, anchor - shift))));
    }
}

/// A surface before or behind the figure, which curves a little round it. `reach` is how far its panels are from the
/// centre line, in metres.
fn facing(is_back: bool, y: f32, reach: f32, figure: &Landmarks) -> Placement {
    let z = (figure.half_depth + 0.05) * if is_back { -1.0 } else { 1.0 };
    Placement {
        translation: Vec3::new(0.0, y, z),
        rotation: Quat::from_rotation_y(PI * f32::from(is_back)),
        curl: (0.12 / (reach * reach)).min(2.0),
    }
}

/// Returns the height of the hem in metres.
fn trunk(plan: &Plan, figure: &Landmarks, all: &mut Arrangement) -> Option<f32> {
    let faces = [Group::of(plan, Place::Front)?, Group::of(plan, Place::Back)?];
    let depth = faces.iter().map(|face| face.bounds().1.y - face.underarm()).sum::<f32>() / 2.0;
    // A raglan sleeve carries the top of the shoulder, so the trunk starts lower.
    let drop = if plan.parts[0].reading.shape == Shape::Raglan { 0.025 * figure.scale() } else { 0.0 };
    let (underarm, mut hem) = (figure.nape_y + 0.005 - drop - depth, f32::MAX);
    for (face, is_back) in faces.iter().zip([false, true]) {
        let ((min, max), x) =
            (face.bounds(), face.centre(plan.opening.as_ref().filter(|_| !is_back).map(|own| own.overlap)));
        face.put(facing(is_back, underarm, max.x - x, figure), Vec2::new(x, face.underarm()), all);
        hem = hem.min(underarm + min.y - face.underarm());
    }
    Some(hem)
}

fn sleeve(group: &Group, figure: &Landmarks, all: &mut Arrangement) {
    let ((min, max), top, mut placement) = (group.bounds(), &group.0[0].0.reading, over_arm(1.0, figure));
    let underarm = top.ends(Side::Outer)[1].y.min(top.ends(Side::Inner)[0].y) + UNDERARM * figure.scale();
    let (middle, crown) = (min.x.midpoint(max.x), top.bounds().0.x.midpoint(top.bounds().1.x));
    placement.curl = placement.curl.min(SLEEVE_WRAP / (max.x - min.x));
    let anchor = match top.shape {
        Shape::RaglanSleeve | Shape::RaglanPart => Vec2::new(middle, underarm + 0.015),
        _ => Vec2::new(middle.midpoint(crown), underarm.max(max.y)),
    };
    group.put(placement, anchor, all);
}

/// `waist` is the height in metres of the hem of the bodice above, if there is one.
fn lower(plan: &Plan, waist: Option<f32>, figure: &Landmarks, all: &mut Arrangement) {
    let highest = waist.map_or(figure.waist_y - 0.01, |hem| hem - 2.0 * GAP);
    let places = [Place::LowerFront, Place::LowerBack, Place::Leg];
    let groups: Vec<(Place, Group)> =
        places.into_iter().filter_map(|place| Some((place, Group::of(plan, place)?))).collect();
    let Some((_, first)) = groups.first() else { return };
    let fork = |group: &Group| group.0[0].0.reading.ends(Side::Inner)[0].y;
    let rise = first.0[0].0.reading.ends(Side::Top)[1].y - fork(first);
    let fork_y =
        (figure.measurements.inseam - BELOW_THE_CROTCH).min(highest + 0.03 * f32::from(waist.is_none()) - rise);
    for (place, group) in &groups {
        let ((min, max), x, is_back) = (group.bounds(), group.centre(None), *place == Place::LowerBack);
        match group.0[0].0.reading.shape {
            Shape::WholeLeg => {
                let radius = figure.half_depth + 0.01;
                let translation = Vec3::new(0.1 * figure.measurements.hip + radius, fork_y, 0.0);
                let placement =
                    Placement { translation, rotation: Quat::from_rotation_y(FRAC_PI_2), curl: radius.recip() };
                group.put(placement, Vec2::new(min.x.midpoint(max.x), fork(group)), all);
            }
            Shape::Leg => group.put(facing(is_back, fork_y, f32::INFINITY, figure), Vec2::new(x, fork(group)), all),
            _ => group.put(facing(is_back, highest, max.x - x, figure), Vec2::new(x, fork(group)), all),
        }
    }
}

/// A hood starts behind the neck and leans back, so that its crown is sewn over the head.
fn hood(plan: &Plan, figure: &Landmarks, all: &mut Arrangement) {
    let (scale, parts) = (figure.scale(), || plan.parts.iter().filter(|part| part.place == Place::Head));
    let radius = (figure.measurements.neck / 6.0 + 0.03 * scale).max(plan.borders.neck.length() / 2.4);
    let placement = Placement {
        translation: Vec3::new(0.0, figure.nape_y + 0.022 * scale, figure.shoulder_joint.z + 0.012 * scale - radius),
        rotation: Quat::from_rotation_x(-0.5) * Quat::from_rotation_y(PI),
        curl: 0.6 / radius,
    };
    let strip: f32 = parts().filter(|part| part.count == Count::Whole).map(|part| part.reading.length(Side::Hem)).sum();
    for part in parts() {
        let [front, back] = part.reading.ends(Side::Hem);
        let anchor =
            if part.count == Count::Whole { front } else { back.with_x(part.reading.bounds().1.x + strip + GAP) };
        all.insert(part.id, (placement, anchor));
    }
}

/// A band waits just off the middle of the edge that it is set on.
fn band(plan: &Plan, part: &Part, all: &Arrangement) -> Option<(Placement, Vec2)> {
    let host =
        &plan.seams.iter().find(|seam| seam.sides[0].0.first().is_some_and(|span| span.part == part.id))?.sides[1];
    let span = host.between(host.length() / 2.0, f32::MAX).0.into_iter().next()?;
    let ((placement, anchor), share) = (all.get(&span.part)?, span.range[usize::from(span.is_image)]);
    let [from, to] = span.reading.ends(span.side);
    let (out, at) = (-(to - from).normalize_or(Vec2::X).perp(), span.reading.at(span.side, share) - anchor);
    let rotation = (placement.rotation * Quat::from_rotation_z(Vec2::Y.angle_to(out))).normalize();
    let translation = placement.place_above((at + 0.02 * out).extend(0.03));
    Some((Placement { translation, rotation, curl: 0.0 }, part.reading.at(Side::Hem, 0.5)))
}

pub(super) fn of(plan: &Plan, figure: &Landmarks) -> Arrangement {
    let mut all = Arrangement::new();
    let hem = trunk(plan, figure, &mut all);
    Group::of(plan, Place::Arm).iter().for_each(|group| sleeve(group, figure, &mut all));
    lower(plan, hem, figure, &mut all);
    hood(plan, figure, &mut all);
    for part in plan.parts.iter().filter(|part| matches!(part.place, Place::Onward | Place::Upright)) {
        let at_the_neck = (facing(true, figure.nape_y, 0.3, figure), part.reading.at(Side::Hem, 0.5));
        all.insert(part.id, band(plan, part, &all).unwrap_or(at_the_neck));
    }
    all
}
