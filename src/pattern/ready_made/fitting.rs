//! Detects an imported garment's unit and its place on the body, and warns if it does not fit.

use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::geometry::mesh::{Bounds, TriMesh};
use crate::geometry::query::MeshIndex;
use crate::units::MESH_UNITS;
use glam::{Affine3A, Mat3, Vec3};
use rayon::prelude::*;

/// The most vertices that are tested against the body for each candidate position.
const SAMPLES: usize = 300;
/// The signed distances from the skin, in metres, at which most of a garment lies when it is in its place.
const WORN: std::ops::Range<f32> = -0.025..0.09;
/// Cloth that is more than this many metres inside the body was not modelled on it.
const SUNKEN: f32 = 0.006;

/// A garment hangs from this share of its height at the top, as from a waistband or the shoulders. The rest may stand
/// far from the body.
const TOP: f32 = 0.15;
/// A unit that makes a garment smaller than this, in metres, is tried only if no other unit fits.
const SMALL: f32 = 0.15;

pub(super) struct Skin<'a> {
    mesh: &'a TriMesh,
    index: MeshIndex,
}

impl<'a> Skin<'a> {
    pub fn new(mesh: &'a TriMesh) -> Self {
        Self { mesh, index: MeshIndex::new(mesh) }
    }

    /// The signed distance of a point from the skin, and the skin's normal there. Returns `None` beyond 0.4 m.
    pub fn under(&self, point: Vec3) -> Option<(f32, Vec3)> {
        let nearest = self.index.nearest(point, 0.4)?;
        let [a, b, c] = self.mesh.corners(nearest.triangle);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        Some((point.distance(nearest.point).copysign((point - nearest.point).dot(normal)), normal))
    }

    /// The mean of a function of the transformed samples' signed distances from the skin.
    fn mean(&self, samples: &[Vec3], moved: Affine3A, of: impl Fn(f32) -> f32) -> f32 {
        let heights =
            samples.iter().map(|&sample| self.under(moved.transform_point3(sample)).map_or(0.4, |under| under.0));
        heights.map(of).sum::<f32>() / samples.len() as f32
    }

    /// The cost of a candidate position. Cloth that is inside the body costs more than cloth that is loose.
    fn misfit(&self, samples: &[Vec3], moved: Affine3A) -> f32 {
        self.mean(samples, moved, |height| if height < 0.0 { -4.0 * height } else { height.min(0.15) })
    }

    /// Whether the garment is worn where it is. Either most of it is close to the skin, or it hangs from a top that is,
    /// above the legs, and is clear of the body.
    fn wears(&self, samples: &[Vec3], moved: Affine3A) -> bool {
        let is_close = |samples: &[Vec3]| self.mean(samples, moved, |height| WORN.contains(&height).into()) > 0.6;
        let (top, body) = (top_of(samples, moved), self.mesh.bounds());
        let is_above_legs =
            top.iter().all(|&sample| moved.transform_point3(sample).y > body.min.y + 0.45 * body.size().y);
        let is_clear = || self.mean(samples, moved, |height| (height < WORN.start).into()) < 0.05;
        is_close(samples) && self.misfit(samples, moved) < 0.07 || is_above_legs && is_close(&top) && is_clear()
    }

    /// Centres the garment on the figure, and finds the height and depth at which it fits best, on a coarse grid and
    /// then a fine one. Returns the misfit and the transform.
    fn search(&self, samples: &[Vec3], turned: Affine3A) -> (f32, Affine3A) {
        let (own, body) =
            (Bounds::of(samples.iter().map(|&sample| turned.transform_point3(sample))), self.mesh.bounds());
        let start = Vec3::new(body.centre().x, body.min.y, 0.0) - own.centre().with_y(own.min.y);
        let top = top_of(samples, turned);
        let cost = |moved: Affine3A| self.misfit(samples, moved) + self.misfit(&top, moved);
        let best = |shifts: Vec<Vec3>| {
            let tried: Vec<_> =
                shifts.into_par_iter().map(|shift| (cost(Affine3A::from_translation(shift) * turned), shift)).collect();
            tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        };
        let heights = 0..=((body.size().y - own.size().y) / 0.03).max(0.0) as i32;
        let (_, rough) = best(
            heights
                .flat_map(|up| (-2..=2).map(move |out| start + 0.03 * Vec3::new(0.0, up as f32, out as f32)))
                .collect(),
        );
        let (misfit, shift) = best(
            (0..81).map(|step| rough + 0.005 * Vec3::new(0.0, (step / 9 - 4) as f32, (step % 9 - 4) as f32)).collect(),
        );
        (misfit, Affine3A::from_translation(shift) * turned)
    }
}

/// The samples in the part that the garment hangs from. There is at least one.
fn top_of(samples: &[Vec3], moved: Affine3A) -> Vec<Vec3> {
    let bounds = Bounds::of(samples.iter().map(|&sample| moved.transform_point3(sample)));
    samples
        .iter()
        .copied()
        .filter(|&sample| moved.transform_point3(sample).y >= bounds.max.y - TOP * bounds.size().y)
        .collect()
}

/// Converts positions to metres and moves them onto the body. `stated` is the metres in one unit of the file, if known.
pub(super) fn onto(skin: Option<&Skin>, positions: Vec<Vec3>, stated: Option<f32>) -> Result<Imported<Vec<Vec3>>> {
    let (across, height) = (
        Bounds::of(positions.iter().copied()).size().max_element(),
        skin.map_or(1.8, |skin| skin.mesh.bounds().size().y),
    );
    let units = stated.map_or(MESH_UNITS.to_vec(), |scale| vec![(scale, "")]);
    let mut units: Vec<_> =
        units.into_iter().filter(|(scale, _)| (0.05..1.6 * height).contains(&(across * scale))).collect();
    // A garment's size in metres is never its size in another unit too, unless that would make it a doll's.
    match units.iter().position(|(scale, _)| across * scale >= SMALL) {
        Some(0) if units[0].0 == 1.0 => units.truncate(1),
        Some(_) => units.retain(|(scale, _)| across * scale >= SMALL),
        None => {}
    }
    let &likeliest = units.first().ok_or_else(|| {
        let unit = if stated.is_some() { "that unit" } else { "m, dm, cm, mm or inches" };
        Error::new(format!("it is {across:.3} units across, which is no garment's size in {unit}"))
    })?;
    let samples: Vec<Vec3> = positions.iter().step_by(positions.len().div_ceil(SAMPLES)).copied().collect();
    let ways = |scale: f32| {
        [Mat3::IDENTITY, Mat3::from_cols(Vec3::X, Vec3::NEG_Z, Vec3::Y)].map(|turn| Affine3A::from_mat3(turn * scale))
    };
    let (mut warnings, mut unit, mut moved) = (Vec::new(), likeliest, ways(likeliest.0)[0]);
    if let Some(skin) = skin {
        let as_saved = units.iter().flat_map(|&unit| ways(unit.0).map(|way| (unit, way)));
        // Read in too small a unit, a skirt can seem to be worn on the shins. Less of it is inside the body in its own.
        let sunken = |way: Affine3A| skin.mean(&samples, way, |height| (height < -SUNKEN).into());
        let worn = as_saved.filter(|&(_, way)| skin.wears(&samples, way));
        let in_place = worn.min_by(|a, b| sunken(a.1).total_cmp(&sunken(b.1)));
        (unit, moved) = in_place.unwrap_or_else(|| {
            warnings.push("the garment was not on this body, so it was moved to where it fits best".to_owned());
            let [upright, lying] = ways(likeliest.0).map(|way| skin.search(&samples, way));
            (likeliest, if lying.0 < 0.7 * upright.0 { lying.1 } else { upright.1 })
        });
        let sunken = sunken(moved);
        if sunken > 0.08 {
            warnings.push(format!(
                "the garment seems made for another body: {:.0}% of it is inside this one",
                100.0 * sunken
            ));
        } else if [&samples, &top_of(&samples, moved)]
            .iter()
            .all(|part| skin.mean(part, moved, |height| (height < 0.03).into()) < 0.2)
        {
            warnings.push("the garment seems made for another body: little of it is near this one".to_owned());
        }
    }
    if unit.0 != 1.0 && stated.is_none() {
        warnings
            .insert(0, format!("the garment was read in {}, which makes it {:.2} m across", unit.1, across * unit.0));
    }
    if moved.matrix3.y_axis.y == 0.0 {
        warnings.push("the garment lay along Z, so it was stood up".to_owned());
    }
    let value: Vec<Vec3> = positions.into_iter().map(|position| moved.transform_point3(position)).collect();
    ensure!(
        value.iter().all(|position| position.length() < crate::scene::PLACE.max),
        "it is too far from the origin; check its unit"
    );
    Ok(Imported { value, warnings })
}
