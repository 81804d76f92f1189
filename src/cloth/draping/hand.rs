//! Dragging the cloth with the pointer.

use crate::cloth::model::Model;
use crate::cloth::solver::TargetConstraint;
use crate::scene::GarmentId;
use glam::Vec3;

/// Radius in metres of the patch that moves with the pulled vertex. One vertex alone would pull too weakly.
const PINCH: f32 = 0.03;

/// A drag of one vertex of a garment's drape towards a point in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pull {
    pub garment: GarmentId,
    pub vertex: u32,
    pub target: Vec3,
}

impl Pull {
    /// One constraint for each vertex of the pinched patch. `layer` is the garment's layer in the model.
    pub(super) fn constraints(&self, model: &Model, layer: usize) -> Vec<TargetConstraint> {
        let (Some(&centre), target) = (model.index_of[layer].get(self.vertex as usize), self.target) else {
            return Vec::new();
        };
        let from = model.positions[centre as usize];
        let near = |vertex: &u32| model.positions[*vertex as usize].distance(from) < PINCH;
        let mut pinch = vec![centre];
        let faces: Vec<_> = model.faces.iter().map(|face| face.vertices).filter(|face| face.iter().all(near)).collect();
        while let Some(face) =
            faces.iter().find(|face| (1..3).contains(&face.iter().filter(|v| pinch.contains(v)).count()))
        {
            pinch.extend(face.iter().filter(|vertex| !pinch.contains(vertex)).collect::<Vec<_>>());
        }
        let constraint = |vertex: u32| TargetConstraint {
            vertex,
            target: target + model.positions[vertex as usize] - from,
            axes: Vec3::ONE,
            speed: 2.0,
            ceiling: f32::MAX,
        };
        pinch.into_iter().map(constraint).collect()
    }
}
