//! Reshapes a body or a ready-made garment by handles, each of which pulls the surface around it along.

use crate::error::{Error, Result, ensure};
use crate::geometry::mesh::TriMesh;
use crate::geometry::rbf::SpaceMap;
use crate::mannequin::tapes;
use crate::scene::{Drape, Edit, Garment, GarmentMesh, MEASURES, Modelled, Range, Scene};
use glam::Vec3;
use std::sync::Arc;

pub(crate) const REACH: Range = Range::new("a handle's reach", 20.0, 1000.0, "mm");
/// A handle may move by this share of its reach. The kernel's greatest slope is 2.1, so a longer move would fold space.
pub(crate) const FURTHEST: f32 = 0.45;
const MAX_HANDLES: usize = 100;

pub(crate) struct Handles {
    /// Each handle's place and its move, in metres.
    pub moves: Vec<[Vec3; 2]>,
    pub reach: f32,
    /// Whether each has a mirror image on the other side of the figure.
    pub is_symmetric: bool,
}

impl Handles {
    /// Moves the points, of which at least one must be within reach.
    fn applied(&self, points: &[Vec3]) -> Result<Vec<Vec3>> {
        REACH.check(1000.0 * self.reach)?;
        ensure!(self.moves.len() <= MAX_HANDLES, "there can be {MAX_HANDLES} handles at most");
        for [at, step] in &self.moves {
            let most = FURTHEST * self.reach;
            ensure!(
                step.length() <= 1.001 * most,
                "a handle can move {:.0} mm at this reach; give a larger reach",
                1000.0 * most
            );
            let mm = (1000.0 * at).round();
            ensure!(
                points.iter().any(|point| point.distance(*at) < self.reach),
                "nothing is within reach of the handle at {},{},{}",
                mm.x,
                mm.y,
                mm.z
            );
        }
        let map =
            SpaceMap::local(&self.moves.iter().map(|&[at, step]| [at, at + step]).collect::<Vec<_>>(), self.reach);
        let moved = |&point: &Vec3| {
            let own = map.apply(point) - point;
            if !self.is_symmetric {
                return point + own;
            }
            // Where a handle and its image both reach, their moves are averaged by strength, so that they do not add up.
            let mirror = Vec3::new(-1.0, 1.0, 1.0);
            let other = map.apply(point * mirror) * mirror - point;
            let [a, b] = [own, other].map(Vec3::length_squared);
            point + (own * a + other * b) / (a + b).max(1e-18)
        };
        Ok(points.iter().map(moved).collect())
    }
}

/// The body's girths follow its new shape, unless `measures` is false, which is quicker. Its garments keep their cut.
pub(crate) fn body(scene: &Scene, handles: &Handles, measures: bool) -> Result<Edit> {
    let mut body = scene.body.clone().ok_or_else(|| Error::new("there is no body to reshape"))?;
    ensure!(body.pose.is_rest(), "a body is reshaped in its rest pose and without heels, so put it in that first");
    let shaped =
        Arc::new(TriMesh { positions: handles.applied(&body.rest.positions)?, triangles: body.rest.triangles.clone() });
    if let Some(stated) = body.measurements.as_mut().filter(|_| measures) {
        let (mut before, mut after) = rayon::join(|| tapes::measure(&body.rest), || tapes::measure(&shaped));
        for field in MEASURES.iter().filter(|measure| measure.is_girth()).map(|measure| measure.field) {
            *field(stated) += *field(&mut after) - *field(&mut before);
        }
        *stated = stated.clamped();
    }
    body.rest = shaped.clone();
    body.mesh = shaped;
    let unsettled = |garment: &Garment| {
        let drape = garment.drape.as_deref().map(|drape| Arc::new(Drape { settled: false, ..drape.clone() }));
        Garment { drape, ..garment.clone() }
    };
    Ok(Edit::SetBody { body: Some(body), garments: scene.garments.iter().map(unsettled).collect() })
}

/// The handles are on the garment as it hangs now, and its modelled shape moves by as much.
pub(crate) fn garment(garment: &Garment, handles: &Handles) -> Result<Edit> {
    let sewn = || Error::new(format!("{} is sewn from a pattern, so change its panels instead", garment.name));
    let (modelled, drape) = garment.modelled().zip(garment.drape.as_ref()).ok_or_else(sewn)?;
    let positions = handles.applied(&drape.positions)?;
    let moves = modelled.positions.iter().zip(drape.positions.iter().zip(&positions));
    let rest = if garment.is_as_modelled() {
        positions.clone()
    } else {
        moves.map(|(own, (from, to))| own + (to - from)).collect()
    };
    let modelled = Some(Arc::new(Modelled { positions: rest, ..Modelled::clone(modelled) }));
    let mesh = Arc::new(GarmentMesh { modelled, ..GarmentMesh::clone(&drape.mesh) });
    Ok(Edit::Redraft(Box::new(Garment {
        drape: Some(Arc::new(Drape { mesh, positions, settled: false })),
        ..garment.clone()
    })))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mannequin::{Landmarks, Preset};
    use crate::pattern::ready_made::{self, tests::tube};

    #[test]
    fn a_handle_takes_its_point_along_on_both_sides_and_leaves_what_is_out_of_reach() {
        let mut scene = Scene::new(None);
        let made = ready_made::garment("tube", &tube([0.5, 0.9], |_, _| 0.15), Some(1.0), None).unwrap().value;
        scene.apply(Edit::AddGarment(made)).unwrap();
        let before = scene.garments[0].modelled().unwrap().positions.clone();
        let at = before.iter().copied().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap();
        let handles = Handles { moves: vec![[at, Vec3::X * 0.03]], reach: 0.1, is_symmetric: true };
        scene.apply(garment(&scene.garments[0], &handles).unwrap()).unwrap();
        assert!(scene.garments[0].is_as_modelled());
        for (from, to) in before.iter().zip(&scene.garments[0].modelled().unwrap().positions) {
            let gap = from.with_x(from.x.abs()).distance(at);
            assert!(gap > 1e-4 || (to.x.abs() - at.x - 0.03).abs() < 2e-4);
            assert!(gap < 0.1 || from.distance(*to) < 1e-6);
        }
        assert!(
            garment(&scene.garments[0], &Handles { reach: 0.05, ..handles })
                .is_err_and(|error| error.to_string().contains("larger reach"))
        );
    }

    #[test]
    fn a_fuller_waist_measures_more_and_the_bust_stays() {
        let mut scene = Scene::new(Some(Preset::USUAL.body().unwrap()));
        let figure = Landmarks::of_body(scene.body.as_ref());
        let handles = Handles {
            moves: vec![[Vec3::new(0.0, figure.waist_y, 0.1), Vec3::Z * 0.03]],
            reach: 0.15,
            is_symmetric: true,
        };
        scene.apply(body(&scene, &handles, true).unwrap()).unwrap();
        let (before, after) = (figure.measurements, scene.body.unwrap().measurements.unwrap());
        assert!(
            (0.015..0.06).contains(&(after.waist - before.waist)) && (after.bust - before.bust).abs() < 0.002,
            "{after:?}"
        );
    }
}
