//! Moves meshes, pictures and maps between the scene and the end of its file, where they are kept packed.

use super::convert::Convert;
use super::latest;
use super::packed::{Budget, Packed};
use crate::error::{Error, Result, ensure};
use crate::geometry::{area::Area, mesh::TriMesh};
use crate::scene::{
    Artwork, Body, Clip, Colouring, Drape, Garment, GarmentId, GarmentMesh, Mark, Model, Modelled, PaintMap, Picture,
    Pose, Rig, Rigid, Scene, Stitching, Trim,
};
use base64::{Engine, engine::general_purpose::STANDARD};
use bytemuck::Pod;
use glam::Vec2;
use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::Arc;

/// Packs the arrays of one file, and counts their bytes.
#[derive(Default)]
pub(super) struct Packer(pub Budget);

/// Unpacks the arrays of one file, and refuses to go past the limit on their bytes.
#[derive(Default)]
pub(super) struct Unpacker(Budget);

fn encode(picture: &Arc<Picture>) -> String {
    STANDARD.encode(&picture.bytes)
}

fn decode(stored: &String) -> Result<Arc<Picture>> {
    STANDARD.decode(stored).map_err(Error::new).and_then(Picture::new).map(Arc::new)
}

/// Each distinct model or artwork, with the numbers of the trims that use it.
fn shared<T: Eq>(scene: &Scene, of: fn(&Trim) -> Option<&Arc<T>>) -> Vec<(&Arc<T>, Vec<usize>)> {
    let mut all: Vec<(&Arc<T>, Vec<usize>)> = Vec::new();
    let trims = scene.garments.iter().flat_map(|garment| &garment.trims).enumerate();
    for (index, item) in trims.filter_map(|(index, trim)| Some((index, of(trim)?))) {
        match all.iter_mut().find(|(known, _)| *known == item) {
            Some((_, users)) => users.push(index),
            None => all.push((item, vec![index])),
        }
    }
    all
}

/// The picture of each appliqué's print, and then of each print of each colourway.
fn numbered_pictures(scene: &mut Scene) -> impl Iterator<Item = &mut Arc<Picture>> {
    let of_appliques = scene.garments.iter_mut().flat_map(|garment| Garment::applique_prints_mut(&mut garment.trims));
    let kept = scene.colourways.iter_mut().flat_map(|own| own.garments.values_mut()).flat_map(|own| &mut own.prints);
    of_appliques.map(|print| &mut print.picture).chain(kept.map(|print| &mut print.picture))
}

fn numbered_trims<'a>(scene: &'a mut Scene, numbers: &'a [usize]) -> impl Iterator<Item = &'a mut Trim> {
    let trims = scene.garments.iter_mut().flat_map(|garment| &mut garment.trims).enumerate();
    trims.filter(|(index, _)| numbers.contains(index)).map(|(_, trim)| Arc::make_mut(trim))
}

fn owner<'a>(scene: &'a mut Scene, id: u32, what: &str) -> Result<&'a mut Garment> {
    let found = scene.garments.iter_mut().find(|garment| garment.id == GarmentId(id));
    found.ok_or_else(|| Error::new(format!("{what} is stored for garment {id}, which does not exist")))
}

impl Packer {
    pub fn file(&mut self, scene: &Scene, toile_format: u32) -> latest::File {
        let prints = scene.garments.iter().flat_map(|garment| &garment.prints).map(|print| &print.picture);
        let drapes = scene.garments.iter().filter_map(|garment| Some((garment.id, garment.drape.as_ref()?)));
        let models = shared(scene, |trim| trim.model.as_ref());
        let artworks = shared(scene, |trim| Some(&trim.embroidery.as_ref()?.artwork));
        let mut pictures: Vec<Arc<Picture>> =
            prints.chain(scene.tracing.iter().map(|tracing| &tracing.picture)).cloned().collect();
        let first_other = pictures.len();
        let number = |picture: &mut Arc<Picture>| {
            pictures.iter().position(|known| known == picture).unwrap_or_else(|| {
                pictures.push(picture.clone());
                pictures.len() - 1
            })
        };
        let picture_numbers = numbered_pictures(&mut scene.clone()).map(number).collect();
        latest::File {
            toile_format,
            scene: scene.store(),
            body_mesh: scene.body.as_ref().map(|body| self.body(body)),
            body_colouring: scene.body.iter().flat_map(|body| &body.colouring).map(|own| self.colouring(own)).next(),
            drapes: drapes.map(|(id, drape)| self.drape(id, drape)).collect(),
            pictures: pictures[..first_other].iter().map(encode).collect(),
            other_pictures: pictures[first_other..].iter().map(encode).collect(),
            picture_numbers,
            models: models.into_iter().map(|(model, trims)| self.model(model, trims)).collect(),
            artworks: artworks.into_iter().map(|(artwork, trims)| self.artwork(artwork, trims)).collect(),
            maps: scene.garments.iter().flat_map(|garment| self.maps(garment)).collect(),
        }
    }

    fn pack<T: Convert<Stored: Pod>>(&mut self, items: &[T]) -> Packed<T::Stored> {
        Packed::new(&items.iter().map(T::store).collect::<Vec<_>>(), &mut self.0)
    }

    fn body(&mut self, body: &Body) -> latest::BodyMesh {
        latest::BodyMesh {
            positions: self.pack(&body.rest.positions),
            triangles: self.pack(&body.rest.triangles),
            rig: body.rig.as_deref().map(|rig| self.rig(rig)),
        }
    }

    fn colouring(&mut self, Colouring { dyes, pictures }: &Colouring) -> latest::Colouring {
        latest::Colouring { dyes: self.pack(dyes), pictures: pictures.iter().map(encode).collect() }
    }

    fn rig(&mut self, Rig { bones, weights, clips }: &Rig) -> latest::Rig {
        let weights = self.pack(weights);
        let clip = |Clip { name, frames }: &Clip| {
            let transforms = frames.iter().flat_map(|frame| (0..bones.len()).map(|bone| frame.bone(bone)));
            (name.clone(), self.pack(&transforms.collect::<Vec<_>>()))
        };
        latest::Rig { bones: bones.store(), weights, clips: clips.iter().map(clip).collect() }
    }

    fn drape(&mut self, garment: GarmentId, Drape { mesh, positions, settled }: &Drape) -> latest::Drape {
        let GarmentMesh { spacing_mm, panels, points, triangles, vertex_of, links, modelled } = &**mesh;
        latest::Drape {
            garment: garment.store(),
            spacing_mm: *spacing_mm,
            settled: *settled,
            panels: panels.store(),
            links: links.store(),
            points: self.pack(points),
            triangles: self.pack(triangles),
            vertex_of: self.pack(vertex_of),
            positions: self.pack(positions),
            modelled: modelled.as_deref().map(|modelled| self.modelled(modelled)),
        }
    }

    fn modelled(&mut self, modelled: &Modelled) -> latest::Modelled {
        let Modelled { positions, dyes, pictures, shows_seams, has_holes } = modelled;
        latest::Modelled {
            shows_seams: *shows_seams,
            has_holes: *has_holes,
            positions: self.pack(positions),
            dyes: self.pack(dyes),
            pictures: pictures.iter().map(encode).collect(),
        }
    }

    fn model(&mut self, Model { vertices, triangles, pictures }: &Model, trims: Vec<usize>) -> latest::Model {
        latest::Model {
            trims,
            vertices: self.pack(vertices),
            triangles: self.pack(triangles),
            pictures: pictures.iter().map(encode).collect(),
        }
    }

    fn artwork(&mut self, artwork: &Artwork, trims: Vec<usize>) -> latest::Artwork {
        let mut marks = Vec::new();
        let mut polylines = Vec::new();
        for Mark { colour: [red, green, blue], area, lines, width, stitching: _ } in &artwork.marks {
            let outlines = area.outlines();
            marks.push(latest::Mark {
                colour: u32::from_be_bytes([0, *red, *green, *blue]),
                width: *width,
                outline_count: outlines.len() as u32,
                line_count: lines.len() as u32,
            });
            polylines.extend(outlines.into_iter().chain(lines.iter().cloned()));
        }
        let lengths: Vec<u32> = polylines.iter().map(|polyline| polyline.len() as u32).collect();
        latest::Artwork {
            trims,
            marks: Packed::new(&marks, &mut self.0),
            lengths: self.pack(&lengths),
            points: self.pack(&polylines.concat()),
            stitchings: artwork.marks.iter().filter_map(|mark| mark.stitching.store()).collect(),
        }
    }

    fn maps(&mut self, garment: &Garment) -> Vec<latest::Map> {
        let mut maps = Vec::new();
        for ((kind, panel), map) in &garment.maps {
            let PaintMap { origin, texel, size, texels } = &**map;
            maps.push(latest::Map {
                garment: garment.id.store(),
                kind: kind.store(),
                panel: panel.store(),
                origin: origin.store(),
                texel: *texel,
                size: size.store(),
                texels: self.pack(texels),
            });
        }
        maps
    }
}

impl Unpacker {
    /// The caller has yet to check the scene's integrity.
    pub fn scene(&mut self, file: latest::File) -> Result<Scene> {
        let latest::File {
            toile_format: _,
            scene,
            body_mesh,
            body_colouring,
            drapes,
            pictures,
            models,
            artworks,
            maps,
            other_pictures,
            picture_numbers,
        } = file;
        let mut scene = Scene::load(scene);
        if let (Some(body), Some(stored)) = (&mut scene.body, body_mesh) {
            self.body(stored, body_colouring, body).map_err(|error| error.about("the body"))?;
        }
        for stored in drapes {
            let garment = owner(&mut scene, stored.garment, "a drape")?;
            garment.drape = Some(Arc::new(self.drape(stored)?));
        }
        if let (Some(tracing), Some(stored)) = (&mut scene.tracing, pictures.last()) {
            tracing.picture = decode(stored).map_err(|error| error.about("the picture to trace"))?;
        }
        for (print, stored) in scene.garments.iter_mut().flat_map(|garment| &mut garment.prints).zip(&pictures) {
            print.picture = decode(stored).map_err(|error| error.about(format!("print \"{}\"", print.name)))?;
        }
        let mut decoded = BTreeMap::new();
        for (picture, number) in numbered_pictures(&mut scene).zip(picture_numbers) {
            if let Entry::Vacant(entry) = decoded.entry(number) {
                let stored = pictures.iter().chain(&other_pictures).nth(number);
                entry.insert(decode(stored.ok_or_else(|| Error::new("the picture of a print is missing"))?)?);
            }
            *picture = decoded[&number].clone();
        }
        for stored in models {
            let model = Arc::new(self.model(&stored).map_err(|error| error.about("a trim's model"))?);
            numbered_trims(&mut scene, &stored.trims).for_each(|trim| trim.model = Some(model.clone()));
        }
        for stored in artworks {
            let artwork = Arc::new(self.artwork(&stored).map_err(|error| error.about("an embroidery's artwork"))?);
            for embroidery in numbered_trims(&mut scene, &stored.trims).flat_map(|trim| &mut trim.embroidery) {
                embroidery.artwork = artwork.clone();
            }
        }
        for latest::Map { garment, kind, panel, origin, texel, size, texels } in maps {
            let texels = self.unpack(&texels).map_err(|_| Error::new("a painted map is damaged"))?;
            let map = PaintMap { origin: Convert::load(origin), texel, size: Convert::load(size), texels };
            let key = (Convert::load(kind), Convert::load(panel));
            owner(&mut scene, garment, "a map")?.maps.insert(key, Arc::new(map));
        }
        Ok(scene)
    }

    fn unpack<T: Convert<Stored: Pod>>(&mut self, packed: &Packed<T::Stored>) -> Result<Vec<T>> {
        packed.unpack(&mut self.0).map(Convert::load)
    }

    fn body(&mut self, stored: latest::BodyMesh, colouring: Option<latest::Colouring>, body: &mut Body) -> Result<()> {
        if let Some(latest::Colouring { dyes, pictures }) = colouring {
            let pictures = pictures.iter().map(decode).collect::<Result<_>>()?;
            body.colouring = Some(Arc::new(Colouring { dyes: self.unpack(&dyes)?, pictures }));
        }
        let latest::BodyMesh { positions, triangles, rig } = stored;
        body.rest = Arc::new(TriMesh { positions: self.unpack(&positions)?, triangles: self.unpack(&triangles)? });
        body.rig = rig.map(|rig| self.rig(rig)).transpose()?.map(Arc::new);
        // Skinning indexes by the weights, so they must be sound first.
        body.validate_since(None)?;
        body.set_pose(body.pose.clone());
        Ok(())
    }

    fn rig(&mut self, latest::Rig { bones, weights, clips: stored_clips }: latest::Rig) -> Result<Rig> {
        let mut clips = Vec::new();
        for (name, transforms) in stored_clips {
            let frame = |bones: &[Rigid]| Pose { is_seated: false, bones: bones.to_vec() };
            clips
                .push(Clip { name, frames: self.unpack(&transforms)?.chunks(bones.len().max(1)).map(frame).collect() });
        }
        Ok(Rig { bones: Convert::load(bones), weights: self.unpack(&weights)?, clips })
    }

    fn drape(&mut self, stored: latest::Drape) -> Result<Drape> {
        let mesh = GarmentMesh {
            spacing_mm: stored.spacing_mm,
            panels: Convert::load(stored.panels),
            links: Convert::load(stored.links),
            points: self.unpack(&stored.points)?,
            triangles: self.unpack(&stored.triangles)?,
            vertex_of: self.unpack(&stored.vertex_of)?,
            modelled: stored.modelled.map(|modelled| self.modelled(modelled)).transpose()?.map(Arc::new),
        };
        Ok(Drape { mesh: Arc::new(mesh), positions: self.unpack(&stored.positions)?, settled: stored.settled })
    }

    fn modelled(&mut self, stored: latest::Modelled) -> Result<Modelled> {
        Ok(Modelled {
            positions: self.unpack(&stored.positions)?,
            dyes: self.unpack(&stored.dyes)?,
            pictures: stored.pictures.iter().map(decode).collect::<Result<_>>()?,
            shows_seams: stored.shows_seams,
            has_holes: stored.has_holes,
        })
    }

    fn model(&mut self, stored: &latest::Model) -> Result<Model> {
        let model = Model {
            vertices: self.unpack(&stored.vertices)?,
            triangles: self.unpack(&stored.triangles)?,
            pictures: stored.pictures.iter().map(decode).collect::<Result<_>>()?,
        };
        model.validate().map(|()| model)
    }

    fn artwork(&mut self, stored: &latest::Artwork) -> Result<Artwork> {
        let marks = stored.marks.unpack(&mut self.0)?;
        let lengths: Vec<u32> = self.unpack(&stored.lengths)?;
        let points: Vec<Vec2> = self.unpack(&stored.points)?;
        let stitchings: Vec<Stitching> = Convert::load(stored.stitchings.clone());
        let polyline_count: usize =
            marks.iter().map(|mark| mark.outline_count as usize + mark.line_count as usize).sum();
        ensure!(
            lengths.iter().map(|&length| length as usize).sum::<usize>() == points.len()
                && polyline_count == lengths.len()
                && lengths.iter().all(|&length| length >= 2)
                && marks.iter().all(|mark| mark.width >= 0.0)
                && [0, marks.len()].contains(&stitchings.len())
                && stitchings.iter().all(Stitching::is_sound)
                && points.iter().all(|point| point.is_finite() && point.x.abs() < 1.0),
            "it is damaged"
        );
        let (mut rest, mut stitchings) = (&points[..], stitchings.into_iter());
        let mut polylines =
            lengths.iter().map(|&length| rest.split_off(..length as usize).unwrap_or_default().to_vec());
        let mark = |latest::Mark { colour, width, outline_count, line_count }| {
            let [_, colour @ ..] = colour.to_be_bytes();
            let area = Area::from_outlines(polylines.by_ref().take(outline_count as usize));
            let lines = polylines.by_ref().take(line_count as usize).collect();
            Mark { colour, area, lines, width, stitching: stitchings.next() }
        };
        Ok(Artwork::new(marks.into_iter().map(mark).collect()))
    }
}
