//! The physics that Browzwear's Fabric Analyzer measures, as a U3M fabric has it.

use super::take;
use crate::disk;
use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::formats::registry::{Format, Handler};
use crate::scene::{Fabric, Source};
use glam::Vec2;
use serde_json::Value;
use std::path::Path;

inventory::submit! {
    Format { name: "FAB physics", extensions: &["json"], handler: Handler::Fabric(read) }
}

const MAX_MEGABYTES: u64 = 32;
const NEWTONS_IN_A_GRAM: f32 = 0.009_806_65;
/// The part of a pull that its stiffness is taken from, as shares of the peak load.
const LOADS: std::ops::RangeInclusive<f32> = 0.2..=0.8;

/// Some files write their numbers as strings.
pub(super) fn number(value: &Value) -> Option<f32> {
    value.as_f64().map(|own| own as f32).or_else(|| crate::units::parse_number(value.as_str()?))
}

pub(super) fn json(bytes: &[u8]) -> Result<Value> {
    serde_json::from_str(&disk::decode(bytes)?).map_err(|error| Error::new(format!("it is not JSON: {error}")))
}

/// The load over the strain in N/m on the last pull of a stretch test, by least squares. The slope of the curve would be
/// far too stiff on the bias, where the yarns have jammed by then.
fn stiffness(test: &Value) -> Option<f32> {
    // Each half of a cycle is a flat list of centimetres and grams in turn.
    let half =
        |list: &Value| Some(list.as_array()?.iter().filter_map(number).collect::<Vec<f32>>().as_chunks().0.to_vec());
    let mut halves = test["samplesTree"].as_array()?.iter().filter_map(half);
    let pull: Vec<[f32; 2]> =
        halves.rfind(|own| own.first().zip(own.last()).is_some_and(|(from, to)| to[0] > from[0]))?;
    let (start, peak) = (pull[0][0], pull.iter().map(|own| own[1]).fold(0.0, f32::max));
    let part = pull.into_iter().filter(|own| LOADS.contains(&(own[1] / peak)));
    let moments: Vec2 = part.map(|[cm, grams]| Vec2::new(cm / start - 1.0, grams)).map(|own| own * own.x).sum();
    let stiffness = moments.y / moments.x * NEWTONS_IN_A_GRAM / (0.01 * number(&test["width"])?);
    Some(stiffness).filter(|own| own.is_finite())
}

/// Gives the fabric what the file has measured, and says what it has not.
pub(super) fn apply(file: &Value, fabric: &mut Fabric, warnings: &mut Vec<String>) -> Result<()> {
    let (raw, ready, mut missing) = (&file["raw_data"], &file["custom"]["browzwear"], Vec::new());
    ensure!(raw.is_object() || ready.is_object(), "it has no measurements of a fabric");
    take(&mut fabric.thickness_mm, number(&ready["thickness"]), Fabric::THICKNESS, "its thickness", warnings);
    let mut set = |figure: &mut f32, read: Option<f32>, range, what: &'static str| {
        missing.extend(read.is_none().then_some(what));
        take(figure, read, range, &format!("its {what}"), warnings)
    };
    let mut is_whole =
        set(&mut fabric.weight_gsm, number(&raw["M"]).or(number(&ready["mass"])), Fabric::WEIGHT, "weight");
    let stretches = [("L", "warp stretch"), ("W", "weft stretch"), ("B", "bias stretch")];
    for (figure, (key, what)) in fabric.stretch.iter_mut().zip(stretches) {
        is_whole &=
            set(figure, stiffness(&raw[key]["S2"]).or_else(|| stiffness(&raw[key]["S1"])), Fabric::STRETCH, what);
    }
    for (figure, (key, what)) in fabric.bending.iter_mut().zip([("length", "warp bending"), ("width", "weft bending")])
    {
        // It is in dyn·cm.
        is_whole &= set(figure, number(&ready["bend"][key]).map(|own| 0.1 * own), Fabric::BENDING, what);
    }
    fabric.source = if is_whole { Source::Measured } else { Source::Own };
    if !missing.is_empty() {
        warnings.push(format!("it does not give its {}, so a muslin's are used", missing.join(", ")));
    }
    Ok(())
}

fn read(path: &Path) -> Result<Imported<Fabric>> {
    let bytes = disk::read(path, MAX_MEGABYTES)?;
    let parse = || {
        let (file, mut read) = (json(&bytes)?, Imported::clean(Fabric::default()));
        let name = file["custom"]["browzwear"]["name"].as_str().filter(|own| !own.trim().is_empty());
        read.value.name = name.map_or_else(|| disk::stem(path), str::to_owned);
        apply(&file, &mut read.value, &mut read.warnings).map(|()| read)
    };
    parse().map_err(|error| error.in_file(path))
}
