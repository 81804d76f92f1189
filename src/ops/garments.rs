//! Makes garments from names and files, and drapes those that have no drape.

use crate::cloth::{self, Outcome};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::{Imported, any, model, registry::Kind};
use crate::mannequin::Landmarks;
use crate::ops::flat_patterns;
use crate::pattern::blocks::{BLOCKS, Block, swatch};
use crate::pattern::{arrange, ready_made, triangulate::triangulate};
use crate::scene::{Drape, Edit, Fabric, Garment, PanelId, PanelPoint, Pin, Placement, Scene, Stripe};
use crate::units::Unit;
use glam::{Quat, Vec2, Vec3};
use std::f32::consts::FRAC_PI_2;
use std::path::Path;
use std::sync::Arc;

/// The name by which a loose square of cloth is added like a block.
pub(crate) const SWATCH: &str = "swatch";
pub(crate) const FLAG: &str = "flag";

/// Drafts a block for the scene's body, or reads a pattern or mesh from a file and checks it against that body.
pub(crate) fn garment_from(source: &Path, unit: Option<Unit>, scene: &Scene) -> Result<Imported<Garment>> {
    let name = source.to_string_lossy();
    if let Some(block) = Block::find(&name) {
        return Ok(Imported::clean(block.garment(&Landmarks::of_body(scene.body.as_ref()))));
    }
    if name.eq_ignore_ascii_case(SWATCH) {
        return Ok(Imported::clean(swatch_over(scene)));
    }
    if name.eq_ignore_ascii_case(FLAG) {
        return Ok(Imported::clean(flag()));
    }
    if Kind::Pieces.takes(source) {
        let choices = flat_patterns::Choices { unit, ..Default::default() };
        return Ok(flat_patterns::import(source, choices, &[], scene)?.map(|made| made.garment));
    }
    if Kind::Model.takes(source) {
        return ready_made_from(source, unit, scene);
    }
    let blocks = BLOCKS.map(|block| block.name).join(", ");
    ensure!(
        disk::names_a_file(source),
        "there is no block called \"{name}\"; choose from {blocks}, {SWATCH}, {FLAG}, or give a GarmentCode, DXF, SVG, PDF, OBJ or glTF file"
    );
    let Imported { value: pattern, warnings } = any::sewn_pattern(source, unit)?;
    let near = scene.body.as_ref().map_or(Ok(()), |body| arrange::check_near(&pattern, &body.rest));
    near.and_then(|()| triangulate(&pattern, scene.spacing_mm)).map_err(|error| error.in_file(source))?;
    let stem = disk::stem(source);
    let name = stem.strip_suffix("_specification").filter(|name| !name.is_empty()).unwrap_or(&stem);
    Ok(Imported { value: Garment::new(name, pattern, Fabric::default()), warnings })
}

fn ready_made_from(path: &Path, unit: Option<Unit>, scene: &Scene) -> Result<Imported<Garment>> {
    // A mesh with no colours of its own takes the next of these, so that the layers can be told apart.
    const COLOURS: [[u8; 3]; 6] =
        [[226, 218, 200], [70, 98, 146], [176, 78, 62], [92, 122, 92], [206, 160, 72], [104, 78, 112]];
    let (read, body) = (model::read(path)?, scene.body.as_ref().map(|body| &*body.rest));
    let mut made = ready_made::garment(&disk::stem(path), &read.value, unit.map(Unit::metres), body)
        .map_err(|error| error.in_file(path))?;
    made.value.fabric.look.stripes = vec![Stripe { colour: COLOURS[scene.garments.len() % COLOURS.len()], yarns: 1 }];
    made.warnings.extend(read.warnings);
    Ok(made)
}

/// A horizontal square of cloth just above the last prop, or else above the body.
fn swatch_over(scene: &Scene) -> Garment {
    let on_body = scene.body.as_ref().map_or(Vec3::Y * 0.5, |body| Vec3::Y * body.mesh.bounds().max.y);
    let top = scene.props.last().map_or(on_body, |prop| prop.centre + Vec3::Y * prop.shape.size().y / 2.0);
    let placement =
        Placement { translation: top + Vec3::Y * 0.05, rotation: Quat::from_rotation_x(-FRAC_PI_2), curl: 0.0 };
    Garment::new("Swatch", swatch(Vec2::splat(0.7), placement), Fabric::default())
}

/// A vertical rectangle of cloth that is pinned along its left side.
fn flag() -> Garment {
    let placement = Placement { translation: Vec3::new(0.0, 1.5, -0.6), ..Placement::default() };
    let pin = |step: u8| {
        let flat = Vec2::new(-0.45, 0.1 * f32::from(step) - 0.3);
        Pin { at: PanelPoint { panel: PanelId(0), flat }, position: placement.place(flat) }
    };
    Garment {
        pins: (0..=6).map(pin).collect(),
        ..Garment::new("Flag", swatch(Vec2::new(0.9, 0.6), placement), Fabric::default())
    }
}

/// The edit that marks the drapes as not settled, after a change that they have yet to follow.
pub(crate) fn unsettle(scene: &Scene) -> Edit {
    let unsettled = |garment: &Garment| {
        let drape = garment.drape.as_deref().filter(|drape| drape.settled)?;
        Some((garment.id, Arc::new(Drape { settled: false, ..drape.clone() })))
    };
    Edit::StoreDrapes(scene.worn().filter_map(unsettled).collect())
}

/// Returns a copy of the scene in which every visible garment has a drape. It simulates only if one lacks it.
pub(crate) fn fully_draped(scene: &Scene, report: impl FnMut(&str) -> Result<()>) -> Result<Imported<Scene>> {
    let mut draped = scene.clone();
    if scene.worn().all(|garment| garment.drape.is_some()) {
        return Ok(Imported::clean(draped));
    }
    let mut simulated = scene.with_models_frozen();
    let Outcome { warnings, .. } = cloth::drape(&mut simulated, report)?;
    draped.body = simulated.body;
    draped.garments.iter_mut().zip(simulated.garments).for_each(|(garment, simulated)| garment.drape = simulated.drape);
    Ok(Imported { value: draped, warnings })
}
