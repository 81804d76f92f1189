//! Measures how much room each garment has under the others, where the layers are not resolved. Trims and wrinkles are
//! flattened to fit that room, or the buttons of a shirt would show through the skirt that it is tucked into.

use super::resolution::draped;
use super::{LayerMask, MaskedScene};
use crate::geometry::mesh::TriMesh;
use crate::geometry::tree::Tree;
use crate::scene::{Drape, Garment, Scene};
use glam::Vec3;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Cloth that is further above than this many metres leaves room for any trim that is worn under clothes.
const REACH: f32 = 0.02;
/// The least room in metres, which keeps a flattened trim clear of its own cloth.
const LEAST: f32 = 0.001;

impl MaskedScene {
    /// The scene as it is, with only the headroom of its garments in their masks.
    pub fn with_headroom(scene: Scene) -> Self {
        let sheet = |(garment, drape): (&Garment, &Arc<Drape>)| {
            let shape = TriMesh { positions: drape.positions.clone(), triangles: drape.mesh.sewn_triangles() };
            (garment.id, Tree::new(&shape.positions, &shape.triangles, 0..shape.triangles.len()), shape)
        };
        let sheets: Vec<_> = draped(&scene).map(sheet).collect();
        let mut masks = BTreeMap::new();
        for ((garment, drape), (id, own_tree, shape)) in draped(&scene).zip(&sheets) {
            let laps_itself = garment.pattern.panels.iter().any(|panel| panel.ply > 0)
                || garment.trims.iter().any(|trim| trim.closure.is_some());
            if sheets.len() == 1 && !laps_itself {
                continue;
            }
            let (mesh, mut panel_of) = (&drape.mesh, vec![0; shape.positions.len()]);
            for (index, span) in mesh.panels.iter().enumerate() {
                mesh.vertex_of[span.points.clone()].iter().for_each(|&vertex| panel_of[vertex as usize] = index);
            }
            let room = |((&position, normal), &panel): ((&Vec3, Vec3), &usize)| {
                let mut room = f32::MAX;
                for (_, tree, _) in sheets.iter().filter(|other| other.0 != *id) {
                    tree.crossings(position, REACH * normal, |met| room = room.min(met.along * REACH));
                }
                // Its own cloth covers it only where another panel lies the same way up, as a belt or a front does.
                own_tree.crossings(position, REACH * normal, |met| {
                    let [a, b, c] = shape.corners(met.triangle);
                    let is_lapped =
                        !mesh.panels[panel].triangles.contains(&met.triangle) && (b - a).cross(c - a).dot(normal) > 0.0;
                    if laps_itself && is_lapped && met.along * REACH > LEAST / 2.0 {
                        room = room.min(met.along * REACH);
                    }
                });
                room.max(LEAST)
            };
            let headroom = shape.positions.par_iter().zip(shape.normals()).zip(&panel_of).map(room).collect();
            masks.insert(*id, Arc::new(LayerMask { headroom, ..LayerMask::default() }));
        }
        Self { garment_masks: masks, ..Self::unresolved(scene) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{arrange::placed, blocks::tube, triangulate::triangulate};
    use crate::scene::GarmentId;
    use std::f32::consts::PI;

    #[test]
    fn a_tube_has_the_difference_in_radius_under_a_band_and_all_the_room_elsewhere() {
        let worn = |id: u32, radius: f32, height: f32| {
            let pattern = tube(glam::vec2(PI * radius, height));
            let drape = Some(placed(&pattern, &triangulate(&pattern, 6.0).unwrap()).into());
            Garment { id: GarmentId(id), drape, ..Garment::new("tube", pattern, Default::default()) }
        };
        let garments = vec![worn(1, 0.1, 0.2), worn(2, 0.103, 0.05)];
        let positions = garments[0].drape.as_ref().unwrap().positions.clone();
        let masked = MaskedScene::with_headroom(Scene { garments, ..Scene::new(None) });
        // The tubes are not sewn, so they are open where their halves meet.
        for (at, &room) in positions.iter().zip(&masked.mask(GarmentId(1)).headroom).filter(|(at, _)| at.z.abs() > 0.01)
        {
            assert!(at.y.abs() > 0.024 || (room - 0.003).abs() < 2e-4, "{at} {room}");
            assert!(at.y.abs() < 0.026 || room == f32::MAX, "{at} {room}");
        }
        assert!(masked.mask(GarmentId(2)).headroom.iter().all(|&room| room == f32::MAX));
    }
}
