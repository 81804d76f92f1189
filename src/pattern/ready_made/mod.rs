//! Makes a garment of an imported mesh. Its UV charts become panels, and its modelled shape is the cloth's rest shape.

mod charts;
mod fitting;
mod mend;
mod outlines;
#[cfg(test)]
pub(crate) mod tests;

use crate::error::{Result, ensure};
use crate::formats::Imported;
use crate::geometry::mesh::{TriMesh, pick};
use crate::scene::{Drape, Dye, Fabric, Garment, GarmentMesh, Model, Modelled, Picture, SPACING};
use image::imageops::sample_nearest;
use std::sync::Arc;

/// `scale` is the metres in one unit of the file. Without it, the unit is detected.
pub(crate) fn garment(
    name: &str,
    model: &Model,
    scale: Option<f32>,
    body: Option<&TriMesh>,
) -> Result<Imported<Garment>> {
    let skin = body.map(fitting::Skin::new);
    let positions: Vec<_> = model.vertices.iter().map(|vertex| vertex.position).collect();
    let Imported { value: positions, warnings } = fitting::onto(skin.as_ref(), positions, scale)?;
    let cloth = mend::mended(&positions, &model.triangles, skin.as_ref());
    ensure!(!cloth.shape.triangles.is_empty(), "none of its triangles has any area");
    let dye = |corner: u32| {
        let vertex = model.vertices[corner as usize];
        Dye { uv: vertex.uv, colour: vertex.colour, picture: vertex.picture }
    };
    let dyes: Vec<[Dye; 3]> = cloth.corners.iter().map(|corners| corners.map(dye)).collect();
    let charts = charts::of(&cloth, &dyes);
    let shows_seams = model.pictures.is_empty() && charts.iter().all(|chart| chart.is_from_uvs);
    let (pattern, mut mesh, order) = outlines::panels(charts);

    let side = |triangle: usize| cloth.shape.corners(triangle)[0].distance(cloth.shape.corners(triangle)[1]);
    let mut sides: Vec<f32> = (0..order.len()).map(side).collect();
    let median_side = *sides.select_nth_unstable_by(order.len() / 2, f32::total_cmp).1;
    let has_colours = dyes.iter().flatten().any(|dye| dye.picture > 0 || dye.colour != [255; 3]);
    let has_holes = |(picture, number): (&Arc<Picture>, u8)| {
        let middles =
            dyes.iter().filter(|dye| dye[0].picture == number).map(|[a, b, c]| ((a.uv + b.uv + c.uv) / 3.0).fract_gl());
        picture.decode().is_ok_and(|pixels| {
            middles.into_iter().any(|uv| sample_nearest(&pixels, uv.x, uv.y).is_some_and(|pixel| pixel[3] < 128))
        })
    };
    let has_holes = model.pictures.iter().zip(1..).any(has_holes);
    let dyes = order.iter().filter(|_| has_colours).map(|&triangle| pick(&dyes, [triangle])[0]).collect();
    let positions = cloth.shape.positions;
    let modelled =
        Modelled { positions: positions.clone(), dyes, pictures: model.pictures.clone(), shows_seams, has_holes };
    mesh = GarmentMesh {
        spacing_mm: (1000.0 * median_side).round().clamp(SPACING.min, SPACING.max),
        modelled: Some(Arc::new(modelled)),
        ..mesh
    };
    let drape = Some(Arc::new(Drape { mesh: Arc::new(mesh), positions, settled: false }));
    let value = Garment { drape, has_own_colours: has_colours, ..Garment::new(name, pattern, Fabric::default()) };
    Ok(Imported { value, warnings })
}
