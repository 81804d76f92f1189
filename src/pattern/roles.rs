//! The one place that guesses what a panel or an edge is, from where it is arranged and what it is sewn to.
//!
//! Heights and widths here are shares of the figure's height.

use super::drafting::Rim;
use crate::geometry::area::tessellate;
use crate::geometry::mesh::{Bounds, Edges, Side, pick};
use crate::geometry::polygon;
use crate::geometry::sets::DisjointSets;
use crate::mannequin::Landmarks;
use crate::scene::{EdgeRef, EdgeRole, GarmentMesh, Measurements, Panel, Pattern, Role};
use glam::{Vec3, Vec3Swizzles};

pub(crate) const CROTCH: f32 = 0.47;
const HIPS: f32 = 0.58;
const CHEST: f32 = 0.72;
const ARMPIT: f32 = 0.75;
const CHIN: f32 = 0.88;
/// Distances from the body's centre line at which the neck ends, the trunk ends and the forearm begins.
const NECK: f32 = 0.07;
pub(crate) const TRUNK: f32 = 0.13;
const ELBOW: f32 = 0.25;
/// A sleeve starts within this distance of the shoulder joint.
const AT_THE_SHOULDER: f32 = 0.09;
/// A panel at the neck that is taller than this is a hood.
const HOOD: f32 = 0.12;
/// A panel that is narrower than this is a band or a cuff.
const NARROW: f32 = 0.04;
/// An edge faces a direction when its outward unit vector has more than this much of it.
pub(crate) const FACING: f32 = 0.5;
/// The sides of a seam that are further apart than this many metres are on opposite sides of the body.
pub(crate) const SPANNING: f32 = 0.1;

/// The height in metres of an adult whose nape is at the figure's. A child's larger head would skew the shares.
pub(crate) fn stature(figure: &Landmarks) -> f32 {
    figure.nape_y / Measurements::ADULT_NAPE
}

/// The pattern with a role on every panel and edge. Those that it has already are kept.
pub(crate) fn completed(pattern: &Pattern, figure: &Landmarks) -> Pattern {
    let mut whole = pattern.clone();
    if pattern.panels.iter().any(|panel| panel.role.is_none()) {
        whole.panels.iter_mut().zip(panel_roles(pattern, figure)).for_each(|(panel, role)| panel.role = Some(role));
    }
    let guess = |edge: EdgeRef| {
        let (panel, index) = whole.locate(edge)?;
        whole.panels[panel].edges[index].role.or_else(|| edge_role(&whole, edge, stature(figure)))
    };
    let roles: Vec<_> = whole.edges().map(guess).collect();
    whole.panels.iter_mut().flat_map(|panel| &mut panel.edges).zip(roles).for_each(|(edge, role)| edge.role = role);
    for (panel, given) in whole.panels.iter_mut().zip(&pattern.panels) {
        let is_inseam = |index: usize| {
            let lowest =
                panel.edge_line(index).points.iter().map(|&at| panel.placement.place(at).y).fold(9.0, f32::min);
            panel.edges[index].role == Some(EdgeRole::Inseam) && lowest < CROTCH * stature(figure)
        };
        if given.role.is_none() && panel.role == Some(Role::Skirt) && (0..panel.edges.len()).any(is_inseam) {
            panel.role = Some(Role::Leg);
        }
    }
    whole
}

impl Pattern {
    pub fn edge_role(&self, edge: EdgeRef) -> EdgeRole {
        let found = self.locate(edge).and_then(|(panel, index)| self.panels[panel].edges[index].role);
        found.unwrap_or(EdgeRole::Other)
    }
}

/// Each side on the border of a panel's mesh, with the edge that it lies along.
pub(crate) fn border_edges(pattern: &Pattern, mesh: &GarmentMesh) -> Vec<(Side, EdgeRef)> {
    let rims: Vec<_> = mesh.panels.iter().map(|span| pattern.panel(span.id).map(|own| (own, Rim::of(own)))).collect();
    let edge_of = |side: Side| {
        let (panel, rim) =
            rims[mesh.panels.partition_point(|span| span.triangles.end <= side.triangle as usize)].as_ref()?;
        let [from, to] = pick(&mesh.points, side.ends);
        let (metres, gap) = rim.nearest(from.midpoint(to));
        // A side of a hole is far from the outline.
        (gap < 0.25 * from.distance(to)).then(|| (side, EdgeRef(panel.id, panel.edges[rim.locate(metres).0].id)))
    };
    Edges::of(&mesh.triangles).border().filter_map(edge_of).collect()
}

/// For each point of the mesh, whether it lies on an edge of this role.
pub(crate) fn points_on(pattern: &Pattern, mesh: &GarmentMesh, role: EdgeRole) -> Vec<bool> {
    let mut is_on = vec![false; mesh.points.len()];
    for (side, _) in border_edges(pattern, mesh).into_iter().filter(|&(_, edge)| pattern.edge_role(edge) == role) {
        side.ends.into_iter().for_each(|end| is_on[end as usize] = true);
    }
    is_on
}

/// A panel as it is arranged, in shares of the figure's height.
struct Arranged {
    centre: Vec3,
    points: Vec<Vec3>,
    width: f32,
}

impl Arranged {
    fn of(panel: &Panel, height: f32) -> Self {
        let outline = panel.outline();
        let (flat, triangles) = tessellate(std::slice::from_ref(&outline), 0.05);
        let weighed = |&triangle: &[u32; 3]| {
            let corners = pick(&flat, triangle);
            panel.placement.place(corners.iter().sum::<glam::Vec2>() / 3.0).extend(1.0) * polygon::signed_area(&corners)
        };
        let (sum, perimeter) = (triangles.iter().map(weighed).sum::<glam::Vec4>(), Rim::of(panel).length());
        Self {
            centre: sum.truncate() / sum.w / height,
            points: flat.iter().map(|&point| panel.placement.place(point) / height).collect(),
            width: 2.0 * sum.w / perimeter / height,
        }
    }
}

fn panel_roles(pattern: &Pattern, figure: &Landmarks) -> Vec<Role> {
    let height = stature(figure);
    let panels: Vec<Arranged> = pattern.panels.iter().map(|panel| Arranged::of(panel, height)).collect();
    let joint = figure.shoulder_joint / height;
    // A panel of the trunk reaches at least halfway from the shoulder to the centre line, and a sleeve does not.
    let is_beyond = |panel: usize| {
        let Arranged { centre, points, .. } = &panels[panel];
        centre.x.abs() > 0.8 * joint.x && points.iter().all(|point| point.x * centre.x.signum() > 0.2 * joint.x)
    };
    let (mut groups, mut is_set_in) = (DisjointSets::new(panels.len()), vec![false; panels.len()]);
    let mut has_a_sleeve = vec![false; panels.len()];
    for seam in pattern.seams.iter().filter(|seam| pattern.is_welded(seam)) {
        let [Some(first), Some(second)] = seam.edges.map(|edge| pattern.locate(edge)) else { continue };
        for (own, (other, edge)) in [(first.0, second), (second.0, first)].into_iter().filter(|ends| is_beyond(ends.0))
        {
            let (trunk, line) = (&pattern.panels[other], pattern.panels[other].edge_line(edge));
            let is_at_the_joint = |step: u8| {
                let place = trunk.placement.place(line.at(f32::from(step) / 8.0)) / height;
                place.with_x(place.x.abs()).xy().distance(joint.xy()) < AT_THE_SHOULDER
            };
            if is_beyond(other) {
                groups.join(own as u32, other as u32);
            } else if (0..=8).any(is_at_the_joint) {
                is_set_in[own] = true;
                has_a_sleeve[other] = true;
            }
        }
    }
    let group_of = groups.labels().0;
    let role = |(index, panel): (usize, &Arranged)| {
        let whole = Bounds::of(panel.points.iter().copied());
        let top = Bounds::of(panel.points.iter().copied().filter(|point| point.x.abs() < TRUNK)).max.y;
        let is_on_an_arm = (0..panels.len()).any(|other| group_of[other] == group_of[index] && is_set_in[other])
            || is_beyond(index) && whole.max.y > ARMPIT && panel.centre.y > HIPS;
        let is_at_the_neck =
            whole.min.y > ARMPIT + 0.01 && !has_a_sleeve[index] && whole.max.y > figure.nape_y / height + 0.012;
        match () {
            () if is_on_an_arm && panel.width < NARROW && !is_set_in[index] => Role::Cuff,
            () if is_on_an_arm => Role::Sleeve,
            () if panel.centre.y < HIPS && panel.centre.x.abs() < ELBOW && top < ARMPIT => Role::Skirt,
            () if is_at_the_neck && whole.size().y > HOOD => Role::Hood,
            () if is_at_the_neck => Role::Collar,
            () if top > CHEST && panel.centre.z >= 0.0 => Role::Front,
            () if top > CHEST => Role::Back,
            () if panel.width < 2.0 * NARROW && panel.centre.x.abs() < TRUNK => Role::Band,
            () => Role::Other,
        }
    };
    panels.iter().enumerate().map(|own| pattern.panels[own.0].role.unwrap_or_else(|| role(own))).collect()
}

/// The place of a fraction of an edge as it is arranged, and the unit vector away from its panel there.
fn standing(pattern: &Pattern, edge: EdgeRef, fraction: f32) -> Option<(Vec3, Vec3)> {
    let (placement, line) = (pattern.panel(edge.0)?.placement, pattern.edge_line(edge)?);
    let (at, inwards) = (line.at(fraction), line.direction(fraction, 0.005).perp());
    Some((placement.place(at), (placement.place(at) - placement.place(at + 0.005 * inwards)).normalize_or_zero()))
}

/// The pattern's panels must have their roles.
fn edge_role(pattern: &Pattern, edge: EdgeRef, height: f32) -> Option<EdgeRole> {
    let role_at = |edge: EdgeRef| pattern.panel(edge.0).and_then(|panel| panel.role).unwrap_or(Role::Other);
    let (own, (place, outward)) = (role_at(edge), standing(pattern, edge, 0.5)?);
    let (level, is_trunk) = (place / height, matches!(own, Role::Front | Role::Back));
    let Some(seam) = pattern.weld_at(edge) else {
        let is_sideways = outward.x.abs() > 0.9;
        return Some(match () {
            () if own.is_on_an_arm()
                || outward.y < -FACING && !matches!(own, Role::Collar | Role::Hood) && level.y < CHEST =>
            {
                EdgeRole::Hem
            }
            () if is_trunk && is_sideways && level.x.abs() < NECK && level.y < ARMPIT + 0.03 => EdgeRole::Opening,
            () if is_trunk && level.y > CHEST - 0.05 && level.x.abs() < NECK + 0.01 => EdgeRole::Neck,
            () if is_trunk && level.y > CHEST - 0.05 => EdgeRole::Armhole,
            () if is_trunk || matches!(own, Role::Collar | Role::Hood) => EdgeRole::Other,
            () if outward.y > FACING => EdgeRole::Waist,
            () if is_sideways && level.x.abs() < 0.3 * NECK => EdgeRole::Opening,
            () => EdgeRole::Other,
        });
    };
    let mate = if seam.edges[0] == edge { seam.edges[1] } else { seam.edges[0] };
    let across = |fraction: f32| {
        standing(pattern, edge, fraction).zip(standing(
            pattern,
            mate,
            if seam.turned { fraction } else { 1.0 - fraction },
        ))
    };
    let is_over_the_shoulder = |((a, a_out), (b, b_out)): ((Vec3, Vec3), (Vec3, Vec3))| {
        let is_there = |place: Vec3| (ARMPIT..CHIN).contains(&(place.y / height)) && place.x.abs() < TRUNK * height;
        a_out.y.min(b_out.y) > FACING && a.distance(b) > SPANNING && is_there(a) && is_there(b)
    };
    let (other, (_, (there, away))) = (role_at(mate), across(0.5)?);
    let is_either = |is: fn(Role) -> bool| is(own) != is(other);
    let (is_across, are_legs) = ((place.z - there.z).abs() > SPANNING, own.is_on_the_legs() && other.is_on_the_legs());
    let faces_in = [place, there].iter().all(|end| (outward + away).normalize_or_zero().x * end.x.signum() < -0.6);
    Some(match () {
        () if [0.02, 0.25, 0.5, 0.75, 0.98].into_iter().filter_map(across).any(is_over_the_shoulder) => {
            EdgeRole::Shoulder
        }
        () if are_legs && is_across && faces_in => EdgeRole::Inseam,
        () if is_either(Role::is_on_an_arm) => EdgeRole::Armhole,
        () if is_either(|role| matches!(role, Role::Collar | Role::Hood)) => EdgeRole::Neck,
        () if is_across && !own.is_on_an_arm() && outward.y.abs() < 0.9 => EdgeRole::Side,
        () if own != other && outward.y.abs() > FACING && !own.is_on_an_arm() => EdgeRole::Waist,
        () if are_legs && place.x * there.x < 0.0 && has_a_fork(pattern, edge) => EdgeRole::Crotch,
        () => EdgeRole::Other,
    })
}

/// Whether an edge curves inwards as the rise of a trouser leg does.
fn has_a_fork(pattern: &Pattern, edge: EdgeRef) -> bool {
    pattern.edge_line(edge).is_some_and(|line| line.direction(0.0, 0.005).angle_to(line.direction(1.0, 0.005)) < -0.5)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::with_a_basic_form;

    #[test]
    fn the_guesses_agree_with_what_the_blocks_know_of_themselves() {
        let figure = Landmarks::of_body(None);
        for block in with_a_basic_form() {
            let known = block.basic_pattern(&figure, Default::default()).unwrap();
            let mut bare = known.clone();
            for panel in &mut bare.panels {
                panel.role = None;
                panel.edges.iter_mut().for_each(|edge| edge.role = None);
            }
            let guessed = completed(&bare, &figure);
            // A hem band hangs below the hips, as a flounce does.
            for (own, guess) in
                known.panels.iter().zip(&guessed.panels).filter(|(own, _)| !own.name.contains("hem band"))
            {
                assert_eq!(own.role, guess.role, "{}/{}", block.name, own.name);
            }
            for role in [EdgeRole::Shoulder, EdgeRole::Inseam, EdgeRole::Armhole, EdgeRole::Crotch] {
                let having = |pattern: &Pattern| {
                    pattern.edges().filter(|&edge| pattern.edge_role(edge) == role).collect::<Vec<_>>()
                };
                assert_eq!(having(&known), having(&guessed), "{} {role:?}", block.name);
            }
        }
    }
}
