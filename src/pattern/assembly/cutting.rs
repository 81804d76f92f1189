//! Makes the panels of a plan, and finds where on them the plan's chains run.

use super::chain::{Chain, PartId, Span};
use super::clues::Purpose;
use super::darts;
use super::plan::{Count, Kind, Part, Place, Plan};
use super::reading::{Form, MIRROR, Reading, standing};
use super::shapes::{Shape, Side};
use crate::error::Result;
use crate::formats::pieces::Piece;
use crate::geometry::polygon::{self, reflected};
use crate::mannequin::Landmarks;
use crate::pattern::drafting::panels::{add_as, mirrored};
use crate::pattern::drafting::{Rim, Stretch, outline::split_at_ends, seams::edges_in};
use crate::pattern::{pieces::panel, spots::anchored};
use crate::scene::{EdgeRef, EdgeRole, Growth, LineKind, Panel, PanelId, Pattern, Placement, Role};
use glam::{Affine2, Vec2};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The ends of a stretch are found this many metres inside it, since a corner may be on both sides of a slit.
const INSIDE: f32 = 0.002;
/// The least m² that is scooped out of a trouser front for a pocket.
const POCKET_CORNER: f32 = 0.001;

/// A part, or its mirror image, on the panel that it is all or half of.
#[derive(Clone)]
pub(super) struct Instance {
    pub panel: PanelId,
    pub reading: Arc<Reading>,
    /// From the plane of the reading to that of the panel.
    pub map: Affine2,
}

pub(super) struct Cutting {
    pub pattern: Pattern,
    /// By part, and by whether it is the image.
    pub instances: BTreeMap<(PartId, bool), Instance>,
    pub warnings: Vec<String>,
}

fn role(part: &Part) -> Role {
    match (part.place, part.purpose) {
        (Place::Front, _) => Role::Front,
        (Place::Back, _) => Role::Back,
        (Place::Arm, _) => Role::Sleeve,
        (Place::Head, _) => Role::Hood,
        (_, Purpose::Skirt) => Role::Skirt,
        (_, Purpose::Leg | Purpose::Yoke) => Role::Leg,
        (_, Purpose::Cuff) => Role::Cuff,
        (_, Purpose::Band | Purpose::Armband) => Role::Band,
        _ => Role::Collar,
    }
}

fn edge_role(plan: &Plan, part: &Part, side: Side) -> EdgeRole {
    let is_in = |chain: &Chain| chain.0.iter().any(|span| (span.part, span.side) == (part.id, side));
    let mates = plan.seams.iter().filter_map(|seam| seam.sides.iter().position(is_in).map(|own| &seam.sides[1 - own]));
    let mate = mates.flat_map(|chain| &chain.0).next();
    let is_a_side_seam = mate.is_some_and(|span| span.side == Side::Outer);
    match (part.reading.shape, side) {
        (Shape::Strip, Side::Top) if is_in(&plan.borders.waist) => EdgeRole::Waist,
        (Shape::Strip, Side::Top) if matches!(part.purpose, Purpose::Cuff | Purpose::Band) => EdgeRole::Hem,
        _ if matches!(part.place, Place::Head | Place::Onward | Place::Upright) => EdgeRole::Other,
        (Shape::Yoke | Shape::LegYoke, Side::Hem) => EdgeRole::Other,
        (_, Side::Top) if mate.is_some_and(|span| span.reading.shape == Shape::Yoke) => EdgeRole::Other,
        (_, Side::Hem) if matches!(part.place, Place::Front | Place::Back) && plan.kind != Kind::Top => EdgeRole::Waist,
        (_, Side::Hem) if mate.is_some_and(|span| span.reading.shape == Shape::Gore) => EdgeRole::Waist,
        (_, Side::Hem) => EdgeRole::Hem,
        (_, Side::Neck) => EdgeRole::Neck,
        (_, Side::Shoulder) => EdgeRole::Shoulder,
        (_, Side::Armhole) => EdgeRole::Armhole,
        (_, Side::Top | Side::InnerCurve | Side::OuterCurve) if part.place == Place::Arm => EdgeRole::Armhole,
        (_, Side::Top) => EdgeRole::Waist,
        (_, Side::InnerCurve | Side::OuterCurve) | (Shape::LegYoke, Side::Inner) => EdgeRole::Crotch,
        (Shape::WholeLeg, _) | (Shape::Leg, Side::Inner) => EdgeRole::Inseam,
        _ if plan.opening.as_ref().is_some_and(|opening| is_in(&opening.edge)) => EdgeRole::Opening,
        _ if is_a_side_seam && part.place != Place::Arm => EdgeRole::Side,
        _ => EdgeRole::Other,
    }
}

/// The piece to cut for a reading, and the map onto it of the reading and of its image if it has both.
fn piece(reading: &Reading, count: Count) -> (Piece, [Affine2; 2]) {
    let drawn = Piece::clone(&reading.piece);
    if count != Count::Whole {
        return (Piece { sew: reading.contour.outline.clone(), ..drawn }, [Affine2::IDENTITY; 2]);
    }
    let outside = |own: &Reading| {
        let [from, to] = own.side(Side::Inner).unwrap_or_default();
        own.contour.outline_between([to, from])
    };
    let (half, axis) = (outside(reading), reading.ends(Side::Inner));
    let other = reading.other_half().map_or_else(|| half.clone(), |own| outside(&own));
    let other = other[1..other.len().max(2) - 1].iter().rev().map(|&at| reflected(at, axis));
    let sew: Vec<Vec2> = half.iter().copied().chain(other).collect();
    let turn = standing((axis[0] - axis[1]).normalize_or(Vec2::Y));
    let whole = if reading.form == Form::Halved { drawn } else { drawn.unfolded(axis) };
    let cut = if whole.area() > 0.98 * polygon::signed_area(&sew) { whole.cut.clone() } else { sew.clone() };
    let image = Affine2::from_mat2_translation(MIRROR * turn, Vec2::X * 2.0 * (turn * axis[0]).x);
    (Piece { sew, cut, ..whole }.mapped(|at| turn * at), [Affine2::from_mat2(turn), image])
}

/// Makes a dart of each internal line that is one, where the panel can take it.
fn sew_inner_darts(panel: &mut Panel) {
    for index in 0..panel.markings.lines.len().min(100) {
        let line = panel.markings.lines[index].clone();
        if let Some(points) = darts::double_ended(&line.points).filter(|_| line.kind == LineKind::Internal) {
            panel.markings.lines[index] = crate::scene::Line { kind: LineKind::Dart, points, ..line };
            if panel.validate(true).is_err() {
                panel.markings.lines[index] = line;
            }
        }
    }
}

impl Cutting {
    /// `ids` has the id for the first panel of each of the file's pieces.
    pub fn new(plan: &Plan, ids: &[PanelId], figure: &Landmarks) -> Result<Self> {
        let mut cutting = Self { pattern: Pattern::default(), instances: BTreeMap::new(), warnings: Vec::new() };
        let mut spare = (ids.iter().map(|id| id.0).max().unwrap_or(0).saturating_add(1)..u32::MAX).map(PanelId);
        let arrangement = super::arrangement::of(plan, figure);
        for part in &plan.parts {
            let (placement, anchor) = arrangement.get(&part.id).copied().unwrap_or_default();
            let id = if part.id.1 == 0 { ids[part.reading.index] } else { spare.next().unwrap_or(ids[0]) };
            let (own, maps) = cutting.panel(part, &part.reading, placement, anchor)?;
            let instance = |panel: PanelId, reading: &Arc<Reading>, map: Affine2| Instance {
                panel,
                reading: reading.clone(),
                map,
            };
            let mirror = Affine2::from_mat2(MIRROR);
            let instances = match (&part.image, part.count) {
                (Some(image), Count::Pair) => {
                    // The two pieces of a pair are alike at their outer sides.
                    let shift = image.ends(Side::Hem)[1] - part.reading.ends(Side::Hem)[1];
                    let (other, other_id) =
                        (mirrored(&cutting.panel(part, image, placement, anchor + shift)?.0), ids[image.index]);
                    [(own, id), (other, other_id)]
                        .into_iter()
                        .for_each(|(panel, id)| _ = add_as(&mut cutting.pattern, Panel { id, ..panel }));
                    [instance(id, &part.reading, maps[0]), instance(other_id, image, mirror)]
                }
                (None, Count::Pair) => {
                    // The one that is the same face up as in the file keeps the piece's name and id.
                    let (twin, is_flipped) = (spare.next().unwrap_or(id), part.reading.frame.determinant() < 0.0);
                    let (mut panels, mut instances) =
                        ([own.clone(), mirrored(&own)], [maps[0], mirror].map(|map| instance(id, &part.reading, map)));
                    panels.rotate_left(usize::from(is_flipped));
                    instances[usize::from(!is_flipped)].panel = twin;
                    for (mut panel, [id, twin]) in panels.into_iter().zip([[id, twin], [twin, id]]) {
                        panel.markings.twin = Some(twin);
                        add_as(&mut cutting.pattern, Panel { id, ..panel });
                    }
                    instances
                }
                _ => {
                    add_as(&mut cutting.pattern, Panel { id, ..own });
                    let other = part.reading.other_half().map_or(part.reading.clone(), Arc::new);
                    [instance(id, &part.reading, maps[0]), instance(id, &other, maps[1])]
                }
            };
            let count = if part.count == Count::Single { 1 } else { 2 };
            cutting.instances.extend([(part.id, false), (part.id, true)].into_iter().zip(instances).take(count));
        }
        for (part, side) in plan.parts.iter().flat_map(|part| part.reading.sides().map(move |side| (part, side))) {
            if part.count != Count::Whole || side != Side::Inner {
                let (chain, role) = (part.side(side), edge_role(plan, part, side));
                for edge in cutting.edges(&chain.then(&chain.mirrored())) {
                    cutting
                        .pattern
                        .locate(edge)
                        .into_iter()
                        .for_each(|(panel, index)| cutting.pattern.panels[panel].edges[index].role = Some(role));
                }
            }
        }
        cutting
            .pattern
            .panels
            .iter_mut()
            .flat_map(|panel| &mut panel.edges)
            .for_each(|edge| _ = edge.role.get_or_insert(EdgeRole::Other));
        Ok(cutting)
    }

    fn panel(
        &mut self,
        part: &Part,
        reading: &Reading,
        placement: Placement,
        anchor: Vec2,
    ) -> Result<(Panel, [Affine2; 2])> {
        let (piece, maps) = piece(reading, part.count);
        let made = panel(&piece)?;
        let drawn = reading.piece.net();
        if reading.shape == Shape::Leg
            && polygon::signed_area(&piece.sew) > polygon::signed_area(drawn).abs() + POCKET_CORNER
        {
            self.warnings.push(format!(
                "the mouth of the pocket in \"{}\" was filled in, as its facing would fill it",
                piece.name
            ));
        }
        let growth = [(Place::Onward, Growth::Onward), (Place::Upright, Growth::Upright)]
            .into_iter()
            .find(|own| own.0 == part.place);
        let placement = anchored(placement, maps[0].transform_point2(anchor));
        let mut panel = Panel { placement, role: Some(role(part)), growth: growth.map(|own| own.1), ..made.value };
        sew_inner_darts(&mut panel);
        self.warnings.extend(made.warnings);
        Ok((panel, maps))
    }

    /// A span as stretches of its panel's outline, between its darts.
    fn stretches_of(&self, span: &Span) -> Option<Vec<Stretch>> {
        let Instance { panel, reading, map } = self.instances.get(&(span.part, span.is_image))?;
        let (rim, ends, length) =
            (Rim::of(self.pattern.panel(*panel)?), reading.side(span.side)?, reading.length(span.side));
        let [from, to] = span.range.map(|share| share * length);
        let mouths = reading.contour.mouths(ends).filter(|&at| from < at && at < to);
        let breaks: Vec<f32> = [from].into_iter().chain(mouths).chain([to]).collect();
        let stretch = |run: &[f32]| {
            let on_rim = |metres: f32| rim.nearest(map.transform_point2(reading.contour.at(ends, metres))).0;
            let mut own = [run[0] + INSIDE, run[1] - INSIDE].map(on_rim);
            own.rotate_left(usize::from(span.is_image));
            let length = (own[1] - own[0]).rem_euclid(rim.length()) + 2.0 * INSIDE;
            Stretch { panel: *panel, from: (own[0] - INSIDE).rem_euclid(rim.length()), length }
        };
        let mut all: Vec<Stretch> =
            breaks.windows(2).filter(|run| run[1] - run[0] > 2.5 * INSIDE).map(stretch).collect();
        if span.is_image {
            all.reverse();
        }
        Some(all)
    }

    pub fn stretches(&self, chain: &Chain) -> Vec<Stretch> {
        chain.0.iter().filter_map(|span| self.stretches_of(span)).flatten().collect()
    }

    /// The edges along a chain, in order.
    pub fn edges(&mut self, chain: &Chain) -> Vec<EdgeRef> {
        let stretches = self.stretches(chain);
        stretches.iter().for_each(|&stretch| drop(split_at_ends(&mut self.pattern, stretch)));
        edges_in(&self.pattern, &stretches).into_iter().map(|own| own.0).collect()
    }
}
