//! One picture of a garment in each of its sizes, each on its own body.

use super::picture::{self, Picture, Request};
use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::mannequin::Landmarks;
use crate::ops::sizes;
use crate::render::view::{Orbit, Subject};
use crate::scene::{Edit, Garment, Scene};
use image::{GenericImage, RgbaImage};

/// `request` is for each size's part of the picture. All have the camera of the largest, so that they are to one scale.
pub(crate) fn take(
    scene: &Scene,
    garment: &Garment,
    request: Request,
    mut report: impl FnMut(&str) -> Result<()>,
) -> Result<Imported<Picture>> {
    ensure!(request.frames == 1 && !request.is_gif, "a run of sizes is a still picture, so its name must end in .png");
    let run = sizes::with_a_run(garment, &Landmarks::of_body(scene.body.as_ref()))?;
    let (count, size) = (run.production.sizes.len() as u32, request.size);
    ensure!(count * size.x <= 16_384, "{count} sizes of {} pixels are over the limit of 16384 pixels across", size.x);
    let mut base = scene.clone();
    base.apply(Edit::SetProduction(run.id, (*run.production).clone()))?;
    let (mut whole, mut warnings, mut camera, mut adapter) =
        (RgbaImage::new(count * size.x, size.y), Vec::new(), request.camera, String::new());
    for (index, name) in run.production.sizes.iter().map(|size| &size.name).enumerate().rev() {
        report(&format!("Size {name}"))?;
        let mut own = base.clone();
        own.apply(sizes::worn_in(&base, run.id, index)?)?;
        let outcome = crate::cloth::drape(&mut own, |_| Ok(()))?;
        warnings.extend(outcome.warnings.iter().map(|warning| format!("in size {name}, {warning}")));
        let framed = Orbit::from_side(request.side).framing(Subject::Scene.bounds(&own), size.x as f32 / size.y as f32);
        let taken = picture::take(
            &own,
            Request { camera: Some(*camera.get_or_insert(framed)), is_transparent: false, ..request },
        )?;
        let mut pixels = image::load_from_memory(&taken.bytes).map_err(Error::new)?.to_rgb8();
        super::legend::caption(&mut pixels, name);
        whole.copy_from(&image::DynamicImage::from(pixels).to_rgba8(), index as u32 * size.x, 0).map_err(Error::new)?;
        adapter = taken.adapter;
    }
    let mut bytes = Vec::new();
    whole.write_to(&mut std::io::Cursor::new(&mut bytes), image::ImageFormat::Png).map_err(Error::new)?;
    Ok(Imported { value: Picture { bytes, adapter }, warnings })
}
