//! What is under the pointer.

use crate::fabric::prints::{Impression, impressions};
use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::ray::Ray;
use crate::render::view::Subject;
use crate::scene::{Garment, GarmentId, PanelPoint, Scene};
use glam::{Mat2, Vec2, Vec3};

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub subject: Subject,
    pub position: Vec3,
    pub cloth: Option<OnCloth>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct OnCloth {
    pub garment: GarmentId,
    pub at: PanelPoint,
    /// The index of the nearest vertex of the drape.
    pub vertex: u32,
    /// The angle on the panel, in degrees, of what looks upright in the view that it was found in.
    pub upright: f32,
}

/// The first thing that the ray meets.
pub(super) fn along(ray: Ray, scene: &Scene) -> Option<Hit> {
    let solid = |subject, mesh: &TriMesh| {
        let hit = ray.first_hit(&mesh.positions, mesh.triangles.iter().copied())?;
        Some(Hit { subject, position: ray.at(hit.distance), cloth: None })
    };
    let cloth = |garment: &Garment| {
        let drape = garment.drape.as_ref()?;
        let mesh = &drape.mesh;
        let hit =
            ray.first_hit(&drape.positions, mesh.triangles.iter().map(|&triangle| pick(&mesh.vertex_of, triangle)))?;
        let panel = mesh.panels.iter().find(|span| span.triangles.contains(&hit.triangle))?.id;
        let [a, b, c] = pick(&mesh.points, mesh.triangles[hit.triangle]);
        let found =
            at_flat(garment, PanelPoint { panel, flat: a * hit.weights.x + b * hit.weights.y + c * hit.weights.z })?;
        let [low, middle, high] =
            pick(&drape.positions, pick(&mesh.vertex_of, mesh.triangles[hit.triangle])).map(|corner| corner.y);
        let uphill = Mat2::from_cols(b - a, c - a).transpose().inverse() * Vec2::new(middle - low, high - low);
        // Within 15 degrees, and on nearly level cloth, use the panel's own upward direction.
        let upright = Some(Vec2::Y.angle_to(uphill).to_degrees().round())
            .filter(|degrees| degrees.abs() > 15.0 && uphill.length() > 0.5);
        Some(Hit { cloth: found.cloth.map(|cloth| OnCloth { upright: upright.unwrap_or(0.0), ..cloth }), ..found })
    };
    let body =
        scene.body.iter().filter(|body| !body.styling.is_ghost).filter_map(|body| solid(Subject::Body, &body.mesh));
    let props = scene
        .props
        .iter()
        .enumerate()
        .filter_map(|(index, prop)| solid(Subject::Prop(index), &prop.shape.mesh(prop.centre)));
    let hits = body.chain(props).chain(scene.worn().filter_map(cloth));
    hits.min_by(|a, b| a.position.distance(ray.origin).total_cmp(&b.position.distance(ray.origin)))
}

/// The hit on the draped garment that corresponds to a point of its flat pattern.
pub(super) fn at_flat(garment: &Garment, at: PanelPoint) -> Option<Hit> {
    let drape = garment.drape.as_ref()?;
    let (vertices, weights) = drape.mesh.locate(at)?;
    let cloth = OnCloth { garment: garment.id, at, vertex: vertices[weights.max_position()], upright: 0.0 };
    let is_here = |print: &Impression| print.panel == at.panel && !print.repeats && print.covers(at.flat);
    let print = impressions(garment).into_iter().rfind(is_here).map(|top| Subject::Print(garment.id, top.print));
    Some(Hit {
        subject: print.unwrap_or(Subject::Panel(garment.id, at.panel)),
        position: drape.blend(vertices, weights),
        cloth: Some(cloth),
    })
}
