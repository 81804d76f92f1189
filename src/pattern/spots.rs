//! Arrangement points: the places on a figure that a panel can be wrapped around. Panels that have no place yet are
//! parked on a plane beside the figure.

use super::blocks::{around_arm, over_arm};
use super::drafting::panels::mirrored;
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::scene::{Panel, PanelId, Pattern, Placement};
use glam::{Quat, Vec2, Vec3};
use std::f32::consts::PI;

/// The z of the plane on which panels are parked, in metres. A panel at exactly this z counts as parked.
const PARKING_Z: f32 = -0.45;
/// The lower left corner of the parked panels, in metres.
const PARKING_CORNER: Vec2 = Vec2::new(0.6, 0.5);
/// A panel that is less than this many metres high is taken to be a band, such as a waistband or a neckband.
const BAND_HEIGHT: f32 = 0.1;
/// The middle of the left ankle, in shares of the figure's height.
const ANKLE: Vec3 = Vec3::new(0.075, 0.06, -0.015);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Area {
    Body,
    Waist,
    Leg,
    Arm,
    Neck,
    Yoke,
    Wrist,
    Ankle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub area: Area,
    pub is_back: bool,
    /// 1 for the figure's left, -1 for its right, and 0 for the middle.
    pub side: f32,
}

impl Spot {
    pub fn all() -> Vec<Self> {
        let sides = |area| match area {
            Area::Body | Area::Waist | Area::Yoke => &[0.0, 1.0, -1.0][..],
            Area::Leg | Area::Arm | Area::Wrist | Area::Ankle => &[1.0, -1.0],
            Area::Neck => &[0.0],
        };
        let two_faced = [Area::Body, Area::Yoke, Area::Waist, Area::Leg, Area::Neck].into_iter();
        let limbs = [Area::Arm, Area::Wrist, Area::Ankle].map(|area| (area, false));
        let faces = two_faced.flat_map(|area| [(area, false), (area, true)]).chain(limbs);
        faces.flat_map(|(area, is_back)| sides(area).iter().map(move |&side| Self { area, is_back, side })).collect()
    }

    pub fn name(self) -> String {
        let side = ["right ", "", "left "][(self.side + 1.0) as usize];
        let face = if self.is_back { "back" } else { "front" };
        match self.area {
            Area::Body => format!("{side}{face}"),
            Area::Arm | Area::Wrist | Area::Ankle => format!("{side}{:?}", self.area).to_lowercase(),
            area => format!("{side}{face} {}", format!("{area:?}").to_lowercase()),
        }
    }

    /// The spot's approximate position on the skin, in world space.
    #[cfg(feature = "app")]
    pub fn place(self, figure: &Landmarks) -> Vec3 {
        let (m, face) = (figure.measurements, if self.is_back { -1.0 } else { 1.0 });
        let (across, y, girth) = match self.area {
            Area::Body => (0.12 * m.bust, figure.bust_y + 0.04 * figure.scale(), m.bust),
            Area::Waist => (0.14 * m.waist, figure.waist_y - 0.04 * figure.scale(), m.waist),
            Area::Leg => (0.1 * m.hip, 0.75 * m.inseam, m.thigh),
            Area::Neck => (0.0, figure.neck_y, m.neck),
            Area::Yoke => (0.12 * m.bust, figure.shoulder_joint.y, 0.6 * m.bust),
            Area::Ankle => (ANKLE.x * m.height, ANKLE.y * m.height, m.wrist),
            Area::Wrist => return figure.wrist * Vec3::new(self.side, 1.0, 1.0),
            Area::Arm => return figure.shoulder_joint.lerp(figure.wrist, 0.35) * Vec3::new(self.side, 1.0, 1.0),
        };
        Vec3::new(self.side * across, y, face * 0.13 * girth)
    }
}

impl Spot {
    fn placement(self, panel: &Panel, figure: &Landmarks) -> Placement {
        let (m, (min, max), face) =
            (figure.measurements, polygon::bounds(&panel.outline()), if self.is_back { -1.0 } else { 1.0 });
        let (size, middle, rotation) =
            (max - min, min.x.midpoint(max.x), Quat::from_rotation_y(PI * f32::from(self.is_back)));
        let at = |y: f32, z: f32, radius: f32| Placement {
            translation: Vec3::new(0.0, y, z),
            rotation,
            curl: radius.recip(),
        };
        // A panel at a left or right spot lies wholly to one side of the centre line.
        let (x, reach) = match self.side * face {
            0.0 => (middle, size.x / 2.0),
            way => (if way > 0.0 { min.x - 0.006 } else { max.x + 0.006 }, size.x),
        };
        let (before, gentle) = (face * (figure.half_depth + 0.05), (reach * reach / 0.12).max(0.5));
        let (anchor, placement) = match self.area {
            Area::Body => (Vec2::new(x, max.y), at(figure.nape_y + 0.005, before, gentle)),
            Area::Waist if size.y < BAND_HEIGHT => {
                let radius = if size.x > 0.7 * m.waist { (0.18 * m.waist + 0.03).max(size.x / 5.6) } else { gentle };
                (Vec2::new(x, min.y), at(figure.waist_y + 0.004, face * radius.min(before.abs()), radius))
            }
            Area::Waist => (Vec2::new(x, max.y), at(figure.waist_y, before, gentle)),
            Area::Leg => (Vec2::new(x, max.y), at(figure.waist_y, before, f32::INFINITY)),
            Area::Arm => (Vec2::new(middle, max.y), over_arm(self.side, figure)),
            // A yoke starts above the panel that hangs from it, and further from the body.
            Area::Yoke => (Vec2::new(x, max.y), at(figure.nape_y + 0.02, before + face * 0.015, gentle)),
            Area::Wrist => {
                let radius = (m.wrist / 6.0 + 0.028 * figure.scale()).max(size.x / 5.0);
                (Vec2::new(middle, min.y + m.arm), around_arm(self.side, radius, figure))
            }
            Area::Ankle => {
                let radius = (0.04 * m.height).max(size.x / 5.0);
                let translation = (ANKLE * m.height + radius * Vec3::X) * Vec3::new(self.side, 1.0, 1.0);
                let rotation = Quat::from_rotation_y(self.side * PI / 2.0);
                (Vec2::new(middle, min.y), Placement { translation, rotation, curl: radius.recip() })
            }
            Area::Neck => {
                let radius = (m.neck / 6.0 + 0.03 * figure.scale()).max(size.x / 4.8);
                let axis = figure.shoulder_joint.z + 0.012 * figure.scale();
                (Vec2::new(middle, min.y), at(figure.nape_y + 0.022 * figure.scale(), axis + face * radius, radius))
            }
        };
        anchored(placement, anchor)
    }
}

/// A placement on the same plane or cylinder, shifted so that the panel's point `anchor` lies where its origin did.
pub(crate) fn anchored(placement: Placement, anchor: Vec2) -> Placement {
    let rotation = (placement.rotation * Quat::from_rotation_y(-anchor.x * placement.curl)).normalize();
    Placement { translation: placement.place(-anchor), rotation, curl: placement.curl }
}

/// Sets a panel's placement, and gives its twin, if it has one, the mirrored placement.
pub(crate) fn stand(pattern: &mut Pattern, id: PanelId, placement: Placement) {
    let Some(panel) = pattern.panel_mut(id) else { return };
    panel.placement = placement;
    panel.growth = None;
    let image = mirrored(panel).placement;
    if let Some(twin) = panel.markings.twin.and_then(|twin| pattern.panel_mut(twin)) {
        twin.placement = image;
        twin.growth = None;
    }
}

/// Arranges a panel around the figure at a spot.
pub(crate) fn wrap(pattern: &mut Pattern, id: PanelId, spot: Spot, figure: &Landmarks) {
    let Some(panel) = pattern.panel(id) else { return };
    // One of a mirrored pair cannot be centred, so it goes to the side that puts its straighter edge on the centre
    // line.
    let lean = || {
        polygon::label_point(&panel.outline()).x - panel.outline().iter().sum::<Vec2>().x / panel.outline().len() as f32
    };
    let is_paired =
        panel.markings.twin.is_some() && spot.side == 0.0 && matches!(spot.area, Area::Body | Area::Waist | Area::Yoke);
    let side = if is_paired { -lean().signum() * if spot.is_back { -1.0 } else { 1.0 } } else { spot.side };
    stand(pattern, id, Spot { side, ..spot }.placement(panel, figure));
}

pub(crate) fn is_parked(panel: &Panel) -> bool {
    panel.placement.translation.z == PARKING_Z
}

/// Lays these panels out in rows beside the figure, together with any that are parked already.
pub(crate) fn park(pattern: &mut Pattern, ids: &[PanelId]) {
    let parked: Vec<&mut Panel> =
        pattern.panels.iter_mut().filter(|panel| is_parked(panel) || ids.contains(&panel.id)).collect();
    let bounds: Vec<_> = parked.iter().map(|panel| polygon::bounds(&panel.outline())).collect();
    let sizes: Vec<Vec2> = bounds.iter().map(|(min, max)| max - min).collect();
    let width = 1.1 * sizes.iter().map(|size| (size + 0.04).element_product()).sum::<f32>().sqrt();
    for ((panel, (min, _)), corner) in parked.into_iter().zip(bounds).zip(polygon::shelved(&sizes, width, 0.04)) {
        panel.placement =
            Placement { translation: (PARKING_CORNER + corner - min).extend(PARKING_Z), ..Placement::default() };
    }
}
