//! The curtain benchmark: a square metre of cloth that resists stretching but not bending is pinned along one edge, and
//! swings down from horizontal onto a ball. It reports the time per frame, the stretch and the height of the hem.

use crate::cloth::material::Material;
use crate::cloth::model::{Layer, Model};
use crate::cloth::obstacles::Obstacles;
use crate::cloth::processor::Processor;
use crate::cloth::solver::{Conditions, Solver};
use crate::error::Result;
use crate::geometry::solid::Solid;
use crate::pattern::blocks::swatch;
use crate::scene::{Drape, Fabric, GarmentMesh, PanelId, PanelSpan, Placement, Prop, SolverKind};
use glam::{Vec2, Vec3};
use std::sync::Arc;

/// Vertices along each side.
const SIDE: u32 = 101;
const FRAMES: u32 = 120;

#[derive(Default, serde::Serialize)]
pub(crate) struct Curtain {
    pub ms_per_frame: f64,
    /// How much longer than at rest the columns are at the end, on average, in percent.
    pub stretch_percent: f32,
    /// The most that this was at the end of any frame.
    pub most_stretch_percent: f32,
    /// The mean height of the free edge at the end.
    pub hem_y: f32,
}

/// Builds the curtain with `side` vertices each way. They are numbered row by row, from the pinned edge.
pub(super) fn hung(side: u32, solver: SolverKind, processor: Processor) -> Result<Solver> {
    let fabric =
        Fabric { weight_gsm: 150.0, stretch: [1000.0, 1000.0, 200.0], bending: [0.05; 2], ..Fabric::default() };
    let (drape, pattern) = (sheet(side), swatch(Vec2::ONE, Placement::default()));
    let material = Material::new(&fabric, drape.mesh.spacing_mm / 1000.0);
    let mut model =
        Model::new(&[Layer { drape: &drape, pattern: &pattern, materials: vec![material], sewn_into: None }]);
    for &vertex in &model.index_of[0][..side as usize] {
        model.vertices[vertex as usize].pin = Some(model.positions[vertex as usize]);
    }
    let ball = Prop { shape: Solid::Sphere { radius: 0.2 }, centre: Vec3::new(0.5, -0.5, 0.0) };
    let obstacles = Obstacles { props: vec![ball], ..Default::default() };
    let conditions = Conditions {
        damping: 2.0,
        top_speed: f32::MAX,
        self_contact: false,
        solver,
        ..Conditions::for_garments(obstacles)
    };
    Solver::on(processor, model, conditions)
}

pub(crate) fn run(processor: Processor) -> Result<Curtain> {
    let mut solver = hung(SIDE, SolverKind::Default, processor)?;
    let (index, above_hem) = (solver.model().index_of[0].clone(), SIDE * (SIDE - 1));
    let mut curtain = Curtain::default();
    for _ in 0..FRAMES {
        curtain.ms_per_frame += super::ms_a_frame(1, || solver.step(&mut []))? / f64::from(FRAMES);
        let at = |vertex: u32| solver.model().positions[index[vertex as usize] as usize];
        let length: f64 = (0..above_hem).map(|vertex| f64::from(at(vertex).distance(at(vertex + SIDE)))).sum();
        curtain.stretch_percent = 100.0 * (length / f64::from(SIDE) - 1.0) as f32;
        curtain.most_stretch_percent = curtain.most_stretch_percent.max(curtain.stretch_percent);
        curtain.hem_y = (0..SIDE).map(|column| at(above_hem + column).y).sum::<f32>() / SIDE as f32;
    }
    Ok(curtain)
}

fn sheet(side: u32) -> Drape {
    let point = |index: u32| Vec2::new((index % side) as f32, (index / side) as f32) / (side - 1) as f32;
    let points: Vec<Vec2> = (0..side * side).map(point).collect();
    let cells = (0..side * (side - 1)).filter(|index| index % side < side - 1);
    let triangles: Vec<_> = cells.flat_map(|i| [[i, i + side + 1, i + side], [i, i + 1, i + side + 1]]).collect();
    let positions = points.iter().map(|point| Vec3::new(point.x, 0.0, point.y)).collect();
    let mesh = GarmentMesh {
        links: Vec::new(),
        modelled: None,
        spacing_mm: 1000.0 / (side - 1) as f32,
        panels: vec![PanelSpan { id: PanelId(0), points: 0..points.len(), triangles: 0..triangles.len() }],
        vertex_of: (0..side * side).collect(),
        points,
        triangles,
    };
    Drape { mesh: Arc::new(mesh), positions, settled: false }
}
