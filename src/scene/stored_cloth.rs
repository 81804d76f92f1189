//! Drapes and painted maps, as the scene file keeps them.

use super::bulk::Packed;
use super::stored_trims::picture_from;
use super::{Drape, GarmentId, GarmentMesh, Link, MapKind, Modelled, PaintMap, PanelId, PanelSpan, Scene};
use crate::error::{Error, Result, bail};
use base64::{Engine, engine::general_purpose::STANDARD};
use glam::{UVec2, Vec2};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredMap {
    garment: GarmentId,
    kind: MapKind,
    panel: PanelId,
    origin: Vec2,
    texel: f32,
    size: UVec2,
    texels: Packed,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredDrape {
    pub garment: GarmentId,
    spacing_mm: f32,
    settled: bool,
    panels: Vec<PanelSpan>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    links: Vec<Link>,
    points: Packed,
    triangles: Packed,
    vertex_of: Packed,
    positions: Packed,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    modelled: Option<StoredModelled>,
}

#[derive(Serialize, Deserialize)]
struct StoredModelled {
    shows_seams: bool,
    has_holes: bool,
    positions: Packed,
    dyes: Packed,
    pictures: Vec<String>,
}

impl StoredMap {
    pub fn all(scene: &Scene) -> Vec<Self> {
        let maps = scene.garments.iter().flat_map(|garment| garment.maps.iter().map(|map| (garment.id, map)));
        maps.map(|(garment, (&(kind, panel), map))| {
            let PaintMap { origin, texel, size, .. } = **map;
            Self { garment, kind, panel, origin, texel, size, texels: Packed::new(&map.texels) }
        })
        .collect()
    }

    pub fn restore(&self, scene: &mut Scene) -> Result<()> {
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
    pub fn new(garment: GarmentId, drape: &Drape) -> Self {
        Self {
            garment,
            spacing_mm: drape.mesh.spacing_mm,
            settled: drape.settled,
            panels: drape.mesh.panels.clone(),
            links: drape.mesh.links.clone(),
            points: Packed::new(&drape.mesh.points),
            triangles: Packed::new(&drape.mesh.triangles),
            vertex_of: Packed::new(&drape.mesh.vertex_of),
            positions: Packed::new(&drape.positions),
            modelled: drape.mesh.modelled.as_deref().map(StoredModelled::new),
        }
    }

    pub fn unpack(self) -> Result<Drape> {
        let mesh = GarmentMesh {
            spacing_mm: self.spacing_mm,
            panels: self.panels,
            links: self.links,
            points: self.points.unpack()?,
            triangles: self.triangles.unpack()?,
            vertex_of: self.vertex_of.unpack()?,
            modelled: self.modelled.map(StoredModelled::unpack).transpose()?,
        };
        Ok(Drape { mesh: Arc::new(mesh), positions: self.positions.unpack()?, settled: self.settled })
    }
}

impl StoredModelled {
    fn new(Modelled { positions, dyes, pictures, shows_seams, has_holes }: &Modelled) -> Self {
        let pictures = pictures.iter().map(|picture| STANDARD.encode(&picture.bytes)).collect();
        Self {
            shows_seams: *shows_seams,
            has_holes: *has_holes,
            positions: Packed::new(positions),
            dyes: Packed::new(dyes),
            pictures,
        }
    }

    fn unpack(self) -> Result<Arc<Modelled>> {
        let pictures = self.pictures.iter().map(|stored| picture_from(stored)).collect::<Result<_>>()?;
        let Self { shows_seams, has_holes, .. } = self;
        Ok(Arc::new(Modelled {
            positions: self.positions.unpack()?,
            dyes: self.dyes.unpack()?,
            pictures,
            shows_seams,
            has_holes,
        }))
    }
}
