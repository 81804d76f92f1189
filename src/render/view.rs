//! Where the camera is, and what it can be pointed at.

use crate::geometry::mesh::Bounds;
use crate::geometry::ray::Ray;

use crate::pattern::unfold::is_on_panel;
use crate::scene::{Camera, GarmentId, PanelId, Scene};
use glam::{Quat, Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, PI};

/// The vertical field of view in radians. It is that of a portrait lens, which distorts a figure little.
pub(crate) const FIELD_OF_VIEW: f32 = 0.42;
/// The least and greatest distance from the camera to its target, in metres.
const NEAREST: f32 = 0.004;
const FURTHEST: f32 = 40.0;

/// A camera that looks at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Orbit {
    pub target: Vec3,
    /// Radians around from the front towards the figure's left, and up from level.
    pub yaw: f32,
    pub pitch: f32,
    pub distance: f32,
}

/// The side of the figure that is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Front,
    Back,
    Left,
    Right,
    Top,
    Quarter,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Subject {
    #[default]
    Scene,
    Body,
    Prop(usize),
    Garment(GarmentId),
    Panel(GarmentId, PanelId),
    /// A print or a trim is given by its index in the garment's list.
    Print(GarmentId, usize),
    Trim(GarmentId, usize),
    /// A detail is given by its id.
    Detail(GarmentId, PanelId),
}

impl Side {
    pub fn named(name: &str) -> Self {
        let all = [Self::Back, Self::Left, Self::Right, Self::Top, Self::Quarter];
        all.into_iter().find(|side| format!("{side:?}").eq_ignore_ascii_case(name)).unwrap_or(Self::Front)
    }
}

impl Subject {
    pub fn garment(self) -> Option<GarmentId> {
        match self {
            Self::Garment(id) | Self::Panel(id, _) | Self::Print(id, _) | Self::Trim(id, _) | Self::Detail(id, _) => {
                Some(id)
            }
            _ => None,
        }
    }

    pub fn includes(self, garment: GarmentId, panel: PanelId) -> bool {
        self == Self::Garment(garment) || self == Self::Panel(garment, panel)
    }

    /// The subject's bounding box. If it has nothing visible, this is the box of its garment or of the whole scene.
    pub fn bounds(self, scene: &Scene) -> Bounds {
        let wants = |subject: Self| self == Self::Scene || self == subject;
        let mut bounds = scene
            .body
            .as_ref()
            .filter(|body| wants(Self::Body) && !body.styling.is_ghost)
            .map_or(Bounds::EMPTY, |body| body.mesh.bounds().union(Bounds::of([Vec3::ZERO])));
        for (_, prop) in scene.props.iter().enumerate().filter(|&(index, _)| wants(Self::Prop(index))) {
            bounds = bounds.union(Bounds::of([-0.5, 0.5].map(|side| prop.centre + side * prop.shape.size())));
        }
        for (id, drape) in scene.worn().filter_map(|garment| Some((garment.id, garment.drape.as_ref()?))) {
            for span in drape.mesh.panels.iter().filter(|span| self == Self::Scene || self.includes(id, span.id)) {
                let vertices = &drape.mesh.vertex_of[span.points.clone()];
                bounds = bounds.union(Bounds::of(vertices.iter().map(|&vertex| drape.positions[vertex as usize])));
            }
        }
        match self {
            _ if bounds != Bounds::EMPTY => bounds,
            Self::Scene => Bounds { min: Vec3::new(-0.5, 0.0, -0.5), max: Vec3::new(0.5, 1.0, 0.5) },
            Self::Print(id, _) | Self::Detail(id, _) => Self::Garment(id).bounds(scene),
            Self::Trim(id, index) => trim_bounds(scene, id, index).unwrap_or_else(|| Self::Garment(id).bounds(scene)),
            _ => Self::Scene.bounds(scene),
        }
    }
}

/// The box around the points at which the designer placed a trim, if there are any.
fn trim_bounds(scene: &Scene, id: GarmentId, index: usize) -> Option<Bounds> {
    let garment = scene.garment(id)?;
    let (trim, drape) = (garment.trims.get(index)?, garment.drape.as_ref()?);
    let points = trim.arrangement.points();
    let on_panels = points.iter().step_by(points.len() / 50 + 1).filter(|&&at| is_on_panel(&garment.pattern, at));
    let places =
        on_panels.filter_map(|&at| drape.mesh.locate(at)).map(|(vertices, weights)| drape.blend(vertices, weights));
    Some(Bounds::of(places))
        .filter(|&bounds| bounds != Bounds::EMPTY)
        .map(|bounds| bounds.grown(0.7 * trim.size + 0.02))
}

impl From<&Camera> for Orbit {
    fn from(&Camera { target, yaw, pitch, distance, .. }: &Camera) -> Self {
        Self { target, yaw, pitch, distance }
    }
}

impl Orbit {
    pub fn from_side(side: Side) -> Self {
        let (yaw, pitch) = match side {
            Side::Front => (0.0, 0.06),
            Side::Back => (PI, 0.06),
            Side::Left => (FRAC_PI_2, 0.06),
            Side::Right => (-FRAC_PI_2, 0.06),
            Side::Top => (0.0, FRAC_PI_2),
            Side::Quarter => (0.55, 0.12),
        };
        Self { target: Vec3::Y * 0.9, yaw, pitch, distance: 4.5 }
    }

    pub fn rotation(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }

    pub fn eye(&self) -> Vec3 {
        self.target + self.rotation() * Vec3::Z * self.distance
    }

    /// The orbit that looks from the same direction, and is just far enough away to show all of `bounds`. `aspect` is
    /// width over height.
    pub fn framing(self, bounds: Bounds, aspect: f32) -> Self {
        let turn = self.rotation().inverse();
        let half = Vec3::AXES.map(|axis| (turn * (axis * bounds.size() / 2.0)).abs()).into_iter().sum::<Vec3>();
        let distance = 1.06 * half.y.max(half.x / aspect) / (FIELD_OF_VIEW / 2.0).tan() + 0.6 * half.z;
        Self { target: bounds.centre(), distance: distance.clamp(NEAREST, FURTHEST), ..self }
    }

    /// The orbit that looks at `target`, from the distance at which the picture is `field` metres high there.
    pub fn close_to(self, target: Vec3, field: f32) -> Self {
        Self { target, distance: field / 2.0 / (FIELD_OF_VIEW / 2.0).tan(), ..self }
    }

    /// The ray through a point of the picture. `place` is measured from its middle, in picture heights, with y up.
    pub fn ray(&self, place: Vec2) -> Ray {
        let direction = (place * 2.0 * (FIELD_OF_VIEW / 2.0).tan()).extend(-1.0).normalize();
        Ray { origin: self.eye(), direction: self.rotation() * direction }
    }

    /// The inverse of [`Self::ray`], for a point in front of the camera.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let seen = self.rotation().inverse() * (point - self.eye());
        (seen.z < 0.0).then(|| seen.truncate() / (-seen.z * 2.0 * (FIELD_OF_VIEW / 2.0).tan()))
    }

    /// `drag` is in picture heights, with y up.
    pub fn turn(&mut self, drag: Vec2) {
        self.yaw -= 5.0 * drag.x;
        self.pitch = (self.pitch - 4.0 * drag.y).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    pub fn pan(&mut self, drag: Vec2) {
        self.target -= self.rotation() * (drag * 2.0 * (FIELD_OF_VIEW / 2.0).tan() * self.distance).extend(0.0);
    }

    /// Scales the view about a point, which stays where it is in the picture.
    pub fn zoom(&mut self, factor: f32, about: Vec3) {
        let (eye, forward) = (self.eye(), self.rotation() * Vec3::NEG_Z);
        let depth = (about - eye).dot(forward).max(NEAREST / 2.0);
        // The point looked at closes in on the surface, so that zooming never stalls or passes through it.
        self.distance = (depth * factor).clamp(NEAREST, FURTHEST);
        self.target = about + (eye - about) * self.distance / depth + forward * self.distance;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_point_under_the_cursor_stays_there_through_a_zoom() {
        let (mut orbit, cursor) = (Orbit::from_side(Side::Quarter), Vec2::new(0.2, -0.3));
        let point = orbit.ray(cursor).at(3.0);
        orbit.zoom(0.5, point);
        assert!(orbit.project(point).unwrap().distance(cursor) < 1e-5);
        assert!((orbit.eye().distance(point) - 1.5).abs() < 1e-4);
    }
}
