//! A benchmark that other engines can run too: a square metre of stiff, limp cloth, pinned along one
//! edge, swings down from level onto a ball.

use super::material::Material;
use super::model::{Layer, Model};
use super::obstacles::Obstacles;
use super::solver::{Conditions, Solver};
use crate::error::Result;
use crate::geometry::solid::Solid;
use crate::pattern::blocks::swatch;
use crate::scene::{Drape, Fabric, GarmentMesh, PanelId, PanelSpan, Placement, Prop};
use glam::{Vec2, Vec3};
use std::sync::Arc;
use std::time::Instant;

/// Vertices along each side.
const SIDE: u32 = 101;
const FRAMES: u32 = 120;

#[derive(serde::Serialize)]
pub(crate) struct Curtain {
    pub ms_per_frame: f64,
    /// The mean length of the columns at the end, over their length at rest.
    pub stretch_percent: f32,
    /// The mean height of the free edge at the end.
    pub hem_y: f32,
}

pub(crate) fn run() -> Result<Curtain> {
    let fabric =
        Fabric { weight_gsm: 150.0, stretch: [1000.0, 1000.0, 200.0], bending: [0.05; 2], ..Fabric::default() };
    let (drape, pattern) = (sheet(), swatch(Vec2::ONE, Placement::default()));
    let material = Material::new(&fabric, drape.mesh.spacing_mm / 1000.0);
    let mut model =
        Model::new(&[Layer { drape: &drape, pattern: &pattern, materials: vec![material], sewn_into: None }]);
    let index = model.index_of[0].clone();
    for &vertex in &index[..SIDE as usize] {
        model.vertices[vertex as usize].pin = Some(model.positions[vertex as usize]);
    }
    let ball = Prop { shape: Solid::Sphere { radius: 0.2 }, centre: Vec3::new(0.5, -0.5, 0.0) };
    let obstacles = Obstacles { props: vec![ball], ..Default::default() };
    let conditions =
        Conditions { damping: 2.0, top_speed: f32::MAX, self_contact: false, ..Conditions::for_garments(obstacles) };
    let mut solver = Solver::new(model, conditions)?;

    let start = Instant::now();
    (0..FRAMES).try_for_each(|_| solver.step(|_| {}))?;
    let ms_per_frame = start.elapsed().as_secs_f64() * 1000.0 / f64::from(FRAMES);

    let at = |vertex: u32| solver.model().positions[index[vertex as usize] as usize];
    let above_hem = SIDE * (SIDE - 1);
    let length: f64 = (0..above_hem).map(|vertex| f64::from(at(vertex).distance(at(vertex + SIDE)))).sum();
    let hem: f32 = (0..SIDE).map(|column| at(above_hem + column).y).sum();
    Ok(Curtain {
        ms_per_frame,
        stretch_percent: 100.0 * (length / f64::from(SIDE) - 1.0) as f32,
        hem_y: hem / SIDE as f32,
    })
}

fn sheet() -> Drape {
    let point = |index: u32| Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) / (SIDE - 1) as f32;
    let points: Vec<Vec2> = (0..SIDE * SIDE).map(point).collect();
    let cells = (0..SIDE * (SIDE - 1)).filter(|index| index % SIDE < SIDE - 1);
    let triangles: Vec<_> = cells.flat_map(|i| [[i, i + SIDE + 1, i + SIDE], [i, i + 1, i + SIDE + 1]]).collect();
    let positions = points.iter().map(|point| Vec3::new(point.x, 0.0, point.y)).collect();
    let mesh = GarmentMesh {
        links: Vec::new(),
        modelled: None,
        spacing_mm: 1000.0 / (SIDE - 1) as f32,
        panels: vec![PanelSpan { id: PanelId(0), points: 0..points.len(), triangles: 0..triangles.len() }],
        vertex_of: (0..SIDE * SIDE).collect(),
        points,
        triangles,
    };
    Drape { mesh: Arc::new(mesh), positions, settled: false }
}
