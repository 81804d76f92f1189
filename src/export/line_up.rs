//! One picture of several colourways, views or sizes, side by side.

use super::picture::{Picture, Request};
use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::mannequin::Landmarks;
use crate::ops::{garments::fully_draped, sizes};
use crate::render::view::{Orbit, Side, Subject};
use crate::scene::{Edit, Garment, Scene};
use image::{GenericImage, RgbImage};

const MAX_PIXELS_ACROSS: u32 = 16_384;

/// What differs from one part of the picture to the next.
#[derive(Clone, Copy)]
pub(crate) enum Varying<'a> {
    Colourways,
    Views,
    Cameras,
    /// Each size of this garment is draped on its own body.
    Sizes(&'a Garment),
}

/// Draws one part.
pub(crate) type Draw<'a> = &'a mut dyn FnMut(&Scene, Request) -> Result<Imported<Picture>>;

const SIDES: [(&str, Side); 4] =
    [("Front", Side::Front), ("Three-quarter", Side::Quarter), ("Side", Side::Left), ("Back", Side::Back)];

/// `request` is for each part of the picture. All but saved cameras are to one scale.
pub(crate) fn take(
    scene: &Scene,
    varying: Varying,
    request: Request,
    draw: Draw,
    mut report: impl FnMut(&str) -> Result<()>,
) -> Result<Imported<Picture>> {
    ensure!(request.frames == 1 && !request.is_gif, "a line-up is a still picture, so its name must end in .png");
    let (mut base, size, mut warnings) = (scene.clone(), request.size, Vec::new());
    let captions: Vec<String> = match varying {
        Varying::Colourways => scene.colourways.iter().map(|own| own.name.clone()).collect(),
        Varying::Views => SIDES.map(|side| side.0.to_owned()).into(),
        Varying::Cameras => scene.cameras.iter().map(|own| own.name.clone()).collect(),
        Varying::Sizes(garment) => {
            let run = sizes::with_a_run(garment, &Landmarks::of_body(scene.body.as_ref()))?;
            base.apply(Edit::SetProduction(run.id, (*run.production).clone()))?;
            run.production.sizes.iter().map(|size| size.name.clone()).collect()
        }
    };
    let (count, kind) =
        (captions.len() as u32, if matches!(varying, Varying::Cameras) { "cameras" } else { "colourways" });
    ensure!(count > 0, "the scene has no saved {kind} to line up");
    ensure!(
        count * size.x <= MAX_PIXELS_ACROSS,
        "{count} pictures of {} pixels are over the limit of {MAX_PIXELS_ACROSS} pixels across",
        size.x
    );
    if !matches!(varying, Varying::Sizes(_)) {
        Imported { value: base, warnings } = fully_draped(&base, &mut report)?;
    }
    let (mut whole, mut shared, mut adapter) = (RgbImage::default(), request.camera, String::new());
    let mut estimate = crate::progress::Estimate::start();
    // The largest size is drawn first, since the others take its camera.
    for (index, caption) in captions.iter().enumerate().rev() {
        let done = count - 1 - index as u32;
        report(&estimate.describe(&format!("{caption}, {} of {count}", done + 1), done as f32 / count as f32))?;
        let mut own = base.clone();
        let camera = match varying {
            Varying::Colourways => own.apply(Edit::WearColourway(caption.clone())).map(|()| request.orbit(&base))?,
            Varying::Views => {
                let from = |side: Side| Request { side, ..request }.orbit(&base);
                let distance = SIDES.iter().map(|side| from(side.1).distance).fold(0.0, f32::max);
                let (yaw, pitch) = (Orbit::from_side(SIDES[index].1).yaw, from(Side::Front).pitch);
                Orbit { yaw, pitch, distance, ..from(SIDES[index].1) }
            }
            Varying::Cameras => Orbit::from(&base.cameras[index]),
            Varying::Sizes(garment) => {
                own.apply(sizes::worn_in(&base, garment.id, index)?)?;
                let outcome = crate::cloth::drape(&mut own, |_| Ok(()))?;
                warnings.extend(outcome.warnings.iter().map(|warning| format!("in size {caption}, {warning}")));
                *shared.get_or_insert(Request { subject: Subject::Scene, close: None, ..request }.orbit(&own))
            }
        };
        let taken = draw(&own, Request { camera: Some(camera), is_transparent: false, ..request })?;
        let pixels = image::load_from_memory(&taken.value.bytes).map_err(Error::new)?.to_rgb8();
        let pixels = super::legend::captioned(&pixels, caption);
        if whole.is_empty() {
            whole = RgbImage::new(count * size.x, pixels.height());
        }
        whole.copy_from(&pixels, index as u32 * size.x, 0).map_err(Error::new)?;
        let new: Vec<String> = taken.warnings.into_iter().filter(|warning| !warnings.contains(warning)).collect();
        warnings.extend(new);
        adapter = taken.value.adapter;
    }
    let mut bytes = Vec::new();
    whole.write_to(&mut std::io::Cursor::new(&mut bytes), image::ImageFormat::Png).map_err(Error::new)?;
    Ok(Imported { value: Picture { bytes, adapter }, warnings })
}
