//! The `.toile` file: RON text with the format version first, then the settings, then the meshes.

use super::bulk::Packed;
use super::stored_trims::{StoredArtwork, StoredModel, picture_from};
use super::{Drape, GarmentId, GarmentMesh, MapKind, PaintMap, PanelId, PanelSpan, Scene};
use crate::disk;
use crate::error::{Error, Result, bail};
use crate::geometry::mesh::TriMesh;
use base64::{Engine, engine::general_purpose::STANDARD};
use glam::{UVec2, Vec2};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

const VERSION: u32 = 1;
const MOST_MEGABYTES: u64 = 1024;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    toile_format: u32,
    scene: Scene,
    body_mesh: Option<StoredMesh>,
    drapes: Vec<StoredDrape>,
    /// The file of each print of each garment in turn, in base64.
    pictures: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    models: Vec<StoredModel>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    artworks: Vec<StoredArtwork>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    maps: Vec<StoredMap>,
}

#[derive(Serialize, Deserialize)]
struct StoredMap {
    garment: GarmentId,
    kind: MapKind,
    panel: PanelId,
    origin: Vec2,
    texel: f32,
    size: UVec2,
    texels: Packed,
}

#[derive(Serialize, Deserialize)]
struct StoredMesh {
    positions: Packed,
    triangles: Packed,
}

#[derive(Serialize, Deserialize)]
struct StoredDrape {
    garment: GarmentId,
    spacing_mm: f32,
    settled: bool,
    panels: Vec<PanelSpan>,
    points: Packed,
    triangles: Packed,
    vertex_of: Packed,
    positions: Packed,
}

pub(crate) fn open(path: &Path) -> Result<Scene> {
    from_text(&disk::read_text(path, MOST_MEGABYTES)?).map_err(|error| error.in_file(path))
}

pub(crate) fn save(scene: &Scene, path: &Path) -> Result<()> {
    disk::write(path, to_text(scene).as_bytes())
}

pub(crate) fn to_text(scene: &Scene) -> String {
    let body_mesh = scene.body.as_ref().map(|body| StoredMesh {
        positions: Packed::new(&body.mesh.positions),
        triangles: Packed::new(&body.mesh.triangles),
    });
    let drapes =
        scene.garments.iter().filter_map(|garment| Some(StoredDrape::new(garment.id, garment.drape.as_ref()?)));
    let pictures = scene
        .garments
        .iter()
        .flat_map(|garment| &garment.prints)
        .map(|print| STANDARD.encode(&print.picture.bytes))
        .collect();
    let file = File {
        toile_format: VERSION,
        scene: scene.clone(),
        body_mesh,
        drapes: drapes.collect(),
        pictures,
        models: StoredModel::all(scene),
        artworks: StoredArtwork::all(scene),
        maps: StoredMap::all(scene),
    };
    // The depth puts each edge of a panel on one line.
    let style = ron::ser::PrettyConfig::new().indentor("  ").new_line("\n").depth_limit(8);
    ron::ser::to_string_pretty(&file, style).expect("a scene is plain data") + "\n"
}

pub(crate) fn from_text(text: &str) -> Result<Scene> {
    match version_of(text) {
        Some(VERSION) => {}
        Some(newer) if newer > VERSION => {
            bail!(
                "saved by a newer Toile (format {newer}, and this one reads up to {VERSION}); update Toile to open it"
            )
        }
        _ => bail!("not a Toile scene"),
    }
    let file: File = ron::from_str(text).map_err(|error| {
        Error::new(format!("the scene is damaged or cut short at line {}: {}", error.span.start.line, error.code))
    })?;
    let mut scene = file.scene;
    if let (Some(body), Some(stored)) = (&mut scene.body, file.body_mesh) {
        body.mesh = Arc::new(TriMesh { positions: stored.positions.unpack()?, triangles: stored.triangles.unpack()? });
    }
    for stored in file.drapes {
        let Some(garment) = scene.garments.iter_mut().find(|garment| garment.id == stored.garment) else {
            bail!("a drape is stored for garment {}, which does not exist", stored.garment.0);
        };
        garment.drape = Some(Arc::new(stored.unpack()?));
    }
    for (print, stored) in scene.garments.iter_mut().flat_map(|garment| &mut garment.prints).zip(file.pictures) {
        print.picture = picture_from(&stored).map_err(|error| error.about(format!("print \"{}\"", print.name)))?;
    }
    file.models
        .iter()
        .try_for_each(|stored| stored.restore(&mut scene))
        .map_err(|error| error.about("a trim's model"))?;
    file.artworks
        .iter()
        .try_for_each(|stored| stored.restore(&mut scene))
        .map_err(|error| error.about("an embroidery's artwork"))?;
    file.maps.iter().try_for_each(|stored| stored.restore(&mut scene))?;
    scene.validate_since(None)?;
    Ok(scene)
}

/// Read apart from the rest, which a newer version may lay out in any way.
fn version_of(text: &str) -> Option<u32> {
    let rest = text.trim_start().strip_prefix('(')?.trim_start().strip_prefix("toile_format:")?;
    rest.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

impl StoredMap {
    fn all(scene: &Scene) -> Vec<Self> {
        let maps = scene.garments.iter().flat_map(|garment| garment.maps.iter().map(|map| (garment.id, map)));
        maps.map(|(garment, (&(kind, panel), map))| {
            let PaintMap { origin, texel, size, .. } = **map;
            Self { garment, kind, panel, origin, texel, size, texels: Packed::new(&map.texels) }
        })
        .collect()
    }

    fn restore(&self, scene: &mut Scene) -> Result<()> {
        let Some(garment) = scene.garments.iter_mut().find(|garment| garment.id == self.garment) else {
            bail!("a map is stored for garment {}, which does not exist", self.garment.0);
        };
        let texels = self.texels.unpack().map_err(|_| Error::new("a painted map is damaged"))?;
        let map = PaintMap { origin: self.origin, texel: self.texel, size: self.size, texels };
        garment.maps.insert((self.kind, self.panel), Arc::new(map));
        Ok(())
    }
}

impl StoredDrape {
    fn new(garment: GarmentId, drape: &Drape) -> Self {
        Self {
            garment,
            spacing_mm: drape.mesh.spacing_mm,
            settled: drape.settled,
            panels: drape.mesh.panels.clone(),
            points: Packed::new(&drape.mesh.points),
            triangles: Packed::new(&drape.mesh.triangles),
            vertex_of: Packed::new(&drape.mesh.vertex_of),
            positions: Packed::new(&drape.positions),
        }
    }

    fn unpack(self) -> Result<Drape> {
        let mesh = GarmentMesh {
            spacing_mm: self.spacing_mm,
            panels: self.panels,
            points: self.points.unpack()?,
            triangles: self.triangles.unpack()?,
            vertex_of: self.vertex_of.unpack()?,
        };
        Ok(Drape { mesh: Arc::new(mesh), positions: self.positions.unpack()?, settled: self.settled })
    }
}
