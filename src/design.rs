//! The jobs that the command line, the editor and other programs all ask for.

use crate::cloth::{self, Outcome};
use crate::embroidery::{Ornament, Plan};
use crate::error::{Error, Result, bail, ensure};
use crate::formats::{Imported, dst, garmentcode, model, obj_export};
use crate::handing::{self, bill};
use crate::mannequin::Landmarks;
use crate::pattern::blocks::{BLOCKS, Block, swatch};
use crate::pattern::{arrange, ready_made, triangulate::triangulate};
use crate::scene::{self, Edit, Fabric, Garment, PanelId, PanelPoint, Pin, Placement, Scene, Stripe, Trim};
use crate::units::Unit;
use crate::{cutting, disk};
use glam::{Quat, Vec2, Vec3};
use std::f32::consts::FRAC_PI_2;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The name by which a loose square of cloth is added like a block.
pub(crate) const SWATCH: &str = "swatch";
pub(crate) const FLAG: &str = "flag";

/// A mannequin with its garments: the contents of a `.toile` file.
#[derive(Clone)]
pub struct Design(Scene);

impl Design {
    /// An undressed scene. `body` is a preset's name, an OBJ or glTF avatar, a YAML or CSV file of measurements, or `none`.
    pub fn new(body: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        Ok(Self(Scene::new(crate::fitting::body_from(body.as_ref(), Default::default())?.value)))
    }

    /// Reads a `.toile` file.
    pub fn open(path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        scene::file::open(path.as_ref()).map(Self)
    }

    /// Writes a `.toile` file. If that fails, any file already there is untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> std::result::Result<(), Error> {
        scene::file::save(&self.0, path.as_ref())
    }

    /// Puts on a block by its name, or a GarmentCode, DXF, SVG, OBJ or glTF file, outermost.
    pub fn add_garment(&mut self, source: impl AsRef<Path>) -> std::result::Result<(), Error> {
        let garment = garment_from(source.as_ref(), None, &self.0)?.value;
        self.0.apply(Edit::AddGarment(garment))
    }

    /// Sews what is not yet sewn and simulates. Returns whether the cloth came to rest.
    pub fn drape(&mut self) -> std::result::Result<bool, Error> {
        cloth::drape(&mut self.0, |_| Ok(())).map(|outcome| outcome.settled)
    }

    /// Writes the format that the path's extension names. A garment with no drape is draped first.
    pub fn export(&self, path: impl AsRef<Path>) -> std::result::Result<(), Error> {
        export(&self.0, path.as_ref(), false, |_| Ok(())).map(drop)
    }
}

/// Whether the user meant a file rather than a mistyped name.
pub(crate) fn names_a_file(source: &Path) -> bool {
    source.exists() || source.extension().is_some() || source.components().count() > 1
}

/// A block drafted for the scene's body, or a pattern or mesh from a file that is checked against it.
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
    if cutting::is_a_pattern_file(source) {
        return cutting::import(source, &cutting::Choices { unit, ..Default::default() }, scene);
    }
    if matches!(disk::extension(source).as_str(), "obj" | "gltf" | "glb") {
        return ready_made_from(source, unit, scene);
    }
    let blocks = BLOCKS.map(|block| block.name).join(", ");
    ensure!(
        names_a_file(source),
        "there is no block called \"{name}\"; choose from {blocks}, {SWATCH}, {FLAG}, or give a GarmentCode, DXF, SVG, OBJ or glTF file"
    );
    let Imported { value: pattern, warnings } = garmentcode::read(source, unit)?;
    let near = scene.body.as_ref().map_or(Ok(()), |body| arrange::check_near(&pattern, &body.rest));
    near.and_then(|()| triangulate(&pattern, scene.spacing_mm)).map_err(|error| error.in_file(source))?;
    let stem = disk::stem(source);
    let name = stem.strip_suffix("_specification").filter(|name| !name.is_empty()).unwrap_or(&stem);
    Ok(Imported { value: Garment::new(name, pattern, Fabric::default()), warnings })
}

fn ready_made_from(path: &Path, unit: Option<Unit>, scene: &Scene) -> Result<Imported<Garment>> {
    // One with no colours of its own takes the next of these, so that the layers can be told apart.
    const COLOURS: [[u8; 3]; 6] =
        [[226, 218, 200], [70, 98, 146], [176, 78, 62], [92, 122, 92], [206, 160, 72], [104, 78, 112]];
    let (read, body) = (model::read(path)?, scene.body.as_ref().map(|body| &*body.rest));
    let mut made = ready_made::garment(&disk::stem(path), &read.value, unit.map(Unit::metres), body)
        .map_err(|error| error.in_file(path))?;
    made.value.fabric.look.stripes = vec![Stripe { colour: COLOURS[scene.garments.len() % COLOURS.len()], yarns: 1 }];
    made.warnings.extend(read.warnings);
    Ok(made)
}

/// A square of cloth, level, over the last prop or else the body.
fn swatch_over(scene: &Scene) -> Garment {
    let on_body = scene.body.as_ref().map_or(Vec3::Y * 0.5, |body| Vec3::Y * body.mesh.bounds().max.y);
    let top = scene.props.last().map_or(on_body, |prop| prop.centre + Vec3::Y * prop.shape.size().y / 2.0);
    let placement =
        Placement { translation: top + Vec3::Y * 0.05, rotation: Quat::from_rotation_x(-FRAC_PI_2), curl: 0.0 };
    Garment::new("Swatch", swatch(Vec2::splat(0.7), placement), Fabric::default())
}

/// Upright, and pinned along its left side.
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

/// The scene as stored, but with any garment that has no drape yet draped.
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

/// Returns the files that were written.
pub(crate) fn export(
    scene: &Scene,
    path: &Path,
    plain: bool,
    report: impl FnMut(&str) -> Result<()>,
) -> Result<Imported<Vec<PathBuf>>> {
    match disk::extension(path).as_str() {
        "obj" => {
            export_obj(scene, path, plain, report).map(|warnings| Imported { value: vec![path.to_owned()], warnings })
        }
        "dxf" | "svg" | "pdf" => cutting::export(scene, path, Default::default())
            .map(|warnings| Imported { value: vec![path.to_owned()], warnings }),
        "glb" | "gltf" => handing::model::export(scene, path, Default::default(), report),
        "csv" => disk::write(path, bill::to_csv(&bill::rows(scene)).as_bytes())
            .map(|()| Imported::clean(vec![path.to_owned()])),
        "dst" => export_dst(scene.worn().flat_map(|garment| &garment.trims).map(Arc::as_ref), path),
        _ => bail!(
            "{}: the name must end in .glb, .gltf or .obj, in .dxf, .svg or .pdf for the pattern, in .csv for the materials, or in .dst for embroidery",
            path.display()
        ),
    }
}

/// One file for each design. Those after the first have a number added to the name.
pub(crate) fn export_dst<'a>(trims: impl Iterator<Item = &'a Trim>, path: &Path) -> Result<Imported<Vec<PathBuf>>> {
    let mut written = Imported::clean(Vec::new());
    for (trim, plan) in trims.filter_map(|trim| Some((trim, Plan::of(trim, trim.embroidery.as_ref()?)))) {
        if plan.blocks.is_empty() {
            written.warnings.push(format!("{} has no stitches, so it has no file", trim.name));
            continue;
        }
        let (number, extension) = (written.value.len() + 1, path.extension().unwrap_or_default().display());
        let own = if number == 1 {
            path.to_owned()
        } else {
            path.with_file_name(format!("{}-{number}.{extension}", disk::stem(path)))
        };
        disk::write(&own, &dst::to_bytes(&trim.name, &plan.commands()))?;
        if plan.ornaments.iter().any(|(ornament, _)| matches!(ornament, Ornament::Cord(_) | Ornament::Beads(_))) {
            written
                .warnings
                .push(format!("{} has cord or beads, and a DST holds only the stitches that fasten them", trim.name));
        }
        written.value.push(own);
    }
    ensure!(!written.value.is_empty(), "{}: there is no embroidery with any stitches to write", path.display());
    Ok(written)
}

/// Returns warnings.
fn export_obj(scene: &Scene, path: &Path, plain: bool, report: impl FnMut(&str) -> Result<()>) -> Result<Vec<String>> {
    let mut draped = handing::as_seen(scene, report)?;
    let trims = (!plain).then(|| crate::attachments::bake::trims(&draped.value));
    for garment in draped.value.garments.iter_mut().filter(|garment| garment.visible && !plain) {
        garment.drape = crate::wrinkles::in_relief(garment).map(Arc::new).or(garment.drape.take());
    }
    disk::write(path, obj_export::to_text(&draped.value, trims.as_ref().map(|trims| &trims.value[..])).as_bytes())?;
    Ok([draped.warnings, trims.map_or(Vec::new(), |trims| trims.warnings)].concat())
}
