//! What the tests share: a specimen in the solver, under the conditions that garments have.

use crate::cloth::material::Material;
use crate::cloth::model::{Layer, Model};
use crate::cloth::obstacles::Obstacles;
use crate::cloth::sewing::weld;
use crate::cloth::solver::Conditions;
use crate::error::Result;
use crate::pattern::{arrange::placed, triangulate::triangulate};
use crate::scene::{Fabric, Pattern, Placement};
use glam::Quat;
use std::sync::Arc;

/// A placement that lays a panel level, with its x along X and its y along -Z.
pub(in crate::cloth) fn level() -> Placement {
    Placement { rotation: Quat::from_rotation_x(-std::f32::consts::FRAC_PI_2), ..Placement::default() }
}

/// Builds a model with its seams welded at once. The panels must already be placed so that their seams meet.
pub(in crate::cloth) fn specimen(pattern: &Pattern, fabric: &Fabric, spacing_mm: f32) -> Result<Model> {
    // A specimen is narrow, and its mesh would otherwise be made finer than the one that is to be tested.
    let mut pattern = pattern.clone();
    pattern.panels.iter_mut().for_each(|panel| panel.spacing_mm = Some(spacing_mm));
    let pattern = &pattern;
    let mesh = Arc::new(triangulate(pattern, spacing_mm)?);
    let drape = weld(&placed(pattern, &mesh), mesh);
    let materials = vec![Material::new(fabric, spacing_mm / 1000.0); pattern.panels.len()];
    Ok(Model::new(&[Layer { drape: &drape, pattern, materials, sewn_into: None }]))
}

/// Pins every vertex of the first panel, as if it were clamped between plates.
pub(in crate::cloth) fn clamp_first_panel(model: &mut Model) {
    for vertex in model.faces.iter().filter(|face| face.panel == 0).flat_map(|face| face.vertices) {
        model.vertices[vertex as usize].pin = Some(model.positions[vertex as usize]);
    }
    // A hinge stands for the bending of both its faces. At the plates' edge only one can bend.
    for hinge in &mut model.hinges {
        let [a, b, left, right] = hinge.vertices.map(|vertex| model.vertices[vertex as usize].pin.is_some());
        if a && b && left != right {
            hinge.stiffness *= (hinge.heights[0] + hinge.heights[1]) / hinge.heights[usize::from(left)];
        }
    }
}

pub(in crate::cloth) fn conditions() -> Conditions {
    Conditions::for_garments(Obstacles::default())
}
