//! Cusick's drape test (ISO 9073-9): a round specimen hangs from a smaller disc, and its shadow is measured.

use super::rig;
use crate::cloth::solver::{Conditions, Solver};
use crate::error::Result;
use crate::geometry::curve::Curve;
use crate::geometry::mesh::pick;
use crate::geometry::polygon::{barycentric, bounds};
use crate::scene::{Edge, EdgeId, EdgeRef, Fabric, Panel, PanelId, Pattern, Seam};
use glam::{Vec2, Vec3Swizzles};
use std::collections::HashSet;
use std::f32::consts::PI;

/// Radii in metres.
const SPECIMEN: f32 = 0.15;
const DISC: f32 = 0.09;
const SPACING_MM: f32 = 6.0;
const FRAMES: u32 = 70;
/// Metres along a side of the squares in which the shadow is counted.
const GRAIN: f32 = 0.001;

/// The share of the overhanging ring that still casts a shadow, in percent. Higher is stiffer.
pub(in crate::cloth) fn coefficient(fabric: &Fabric) -> Result<f32> {
    let mut model = rig::specimen(&pattern(), fabric, SPACING_MM)?;
    rig::clamp_first_panel(&mut model);
    // A slight ripple breaks the symmetry, without which the specimen would not start to fold.
    for position in &mut model.positions {
        let angle = position.xz().to_angle();
        position.y += 0.01
            * (position.length() - DISC).max(0.0)
            * (3..9).map(|n| (n as f32 * (angle + n as f32)).sin()).sum::<f32>();
    }
    let mut solver = Solver::new(model, Conditions { damping: 14.0, ..rig::conditions() })?;
    (0..FRAMES).try_for_each(|_| solver.step(&mut []))?;

    let mut shadow = HashSet::new();
    for face in &solver.model().faces {
        let corners = pick(&solver.model().positions, face.vertices).map(|corner| corner.xz() / GRAIN);
        let (min, max) = bounds(&corners);
        let squares = (min.x.ceil() as i32..=max.x as i32)
            .flat_map(|x| (min.y.ceil() as i32..=max.y as i32).map(move |y| (x, y)));
        shadow.extend(squares.filter(|&(x, y)| {
            barycentric(corners, Vec2::new(x as f32, y as f32)).cmpge(glam::Vec3::splat(-1e-4)).all()
        }));
    }
    Ok(100.0 * (shadow.len() as f32 * GRAIN * GRAIN / PI - DISC * DISC) / (SPECIMEN * SPECIMEN - DISC * DISC))
}

/// The disc, and the ring around it in two halves.
fn pattern() -> Pattern {
    let panel = |id: u32, edges: &[(f32, Curve)]| {
        let edges = (0..).zip(edges).map(|(id, &(y, curve))| Edge::new(id, Vec2::Y * y, curve));
        Panel::new(PanelId(id), "specimen".to_owned(), rig::level(), edges.collect())
    };
    let half = |id, up: f32| {
        panel(
            id,
            &[
                (-up * SPECIMEN, Curve::Arc(PI)),
                (up * SPECIMEN, Curve::Line),
                (up * DISC, Curve::Arc(-PI)),
                (-up * DISC, Curve::Line),
            ],
        )
    };
    let seam = |edges: [(u32, u32); 2]| Seam {
        edges: edges.map(|(panel, edge)| EdgeRef(PanelId(panel), EdgeId(edge))),
        turned: false,
    };
    Pattern {
        panels: vec![panel(0, &[(-DISC, Curve::Arc(PI)), (DISC, Curve::Arc(PI))]), half(1, 1.0), half(2, -1.0)],
        seams: [[(0, 0), (1, 2)], [(0, 1), (2, 2)], [(1, 1), (2, 3)], [(1, 3), (2, 1)]].map(seam).into(),
        ..Default::default()
    }
}
