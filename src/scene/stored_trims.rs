//! Trims' models and artwork, as the scene file keeps them: once, however many trims use them.

use super::bulk::Packed;
use super::{Artwork, Mark, Model, Picture, Scene, Trim};
use crate::error::{Error, Result, ensure};
use crate::geometry::area::Area;
use base64::{Engine, engine::general_purpose::STANDARD};
use glam::Vec2;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredModel {
    /// Those that use it, counted through all the garments.
    trims: Vec<usize>,
    vertices: Packed,
    triangles: Packed,
    pictures: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredArtwork {
    trims: Vec<usize>,
    /// For each mark: its colour, its width as a float, and how many outlines and lines it has.
    marks: Packed,
    /// How many points each of those has, in turn.
    lengths: Packed,
    points: Packed,
}

pub(super) fn picture_from(stored: &str) -> Result<Arc<Picture>> {
    STANDARD.decode(stored).map_err(Error::new).and_then(Picture::new).map(Arc::new)
}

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

fn hand_out(scene: &mut Scene, users: &[usize], give: impl Fn(&mut Trim)) {
    let trims = scene.garments.iter_mut().flat_map(|garment| &mut garment.trims).enumerate();
    trims.filter(|(index, _)| users.contains(index)).for_each(|(_, trim)| give(Arc::make_mut(trim)));
}

impl StoredModel {
    pub fn all(scene: &Scene) -> Vec<Self> {
        let stored = |(model, trims): (&Arc<Model>, _)| Self {
            trims,
            vertices: Packed::new(&model.vertices),
            triangles: Packed::new(&model.triangles),
            pictures: model.pictures.iter().map(|picture| STANDARD.encode(&picture.bytes)).collect(),
        };
        shared(scene, |trim| trim.model.as_ref()).into_iter().map(stored).collect()
    }

    pub fn restore(&self, scene: &mut Scene) -> Result<()> {
        let pictures = self.pictures.iter().map(|stored| picture_from(stored)).collect::<Result<_>>()?;
        let model =
            Arc::new(Model { vertices: self.vertices.unpack()?, triangles: self.triangles.unpack()?, pictures });
        model.validate().map(|()| hand_out(scene, &self.trims, |trim| trim.model = Some(model.clone())))
    }
}

impl StoredArtwork {
    pub fn all(scene: &Scene) -> Vec<Self> {
        let stored = |(artwork, trims): (&Arc<Artwork>, _)| {
            let (mut marks, mut runs) = (Vec::new(), Vec::new());
            for Mark { colour: [red, green, blue], area, lines, width } in &artwork.marks {
                let outlines = area.outlines();
                marks.push([
                    u32::from_be_bytes([0, *red, *green, *blue]),
                    width.to_bits(),
                    outlines.len() as u32,
                    lines.len() as u32,
                ]);
                runs.extend(outlines.into_iter().chain(lines.iter().cloned()));
            }
            let lengths: Vec<u32> = runs.iter().map(|run| run.len() as u32).collect();
            Self {
                trims,
                marks: Packed::new(&marks),
                lengths: Packed::new(&lengths),
                points: Packed::new(&runs.concat()),
            }
        };
        shared(scene, |trim| Some(&trim.embroidery.as_ref()?.artwork)).into_iter().map(stored).collect()
    }

    pub fn restore(&self, scene: &mut Scene) -> Result<()> {
        let (marks, lengths, points): (Vec<[u32; 4]>, Vec<u32>, Vec<Vec2>) =
            (self.marks.unpack()?, self.lengths.unpack()?, self.points.unpack()?);
        ensure!(
            lengths.iter().map(|&length| length as usize).sum::<usize>() == points.len()
                && marks.iter().map(|mark| mark[2] as usize + mark[3] as usize).sum::<usize>() == lengths.len()
                && lengths.iter().all(|&length| length >= 2)
                && marks.iter().all(|mark| f32::from_bits(mark[1]) >= 0.0)
                && points.iter().all(|point| point.is_finite() && point.x.abs() < 1.0),
            "it is damaged"
        );
        let mut rest = &points[..];
        let mut runs = lengths.iter().map(|&length| rest.split_off(..length as usize).unwrap_or_default().to_vec());
        let mark = |[colour, width, outlines, lines]: [u32; 4]| {
            let ([_, colour @ ..], area) =
                (colour.to_be_bytes(), Area::from_outlines(runs.by_ref().take(outlines as usize)));
            Mark { colour, area, lines: runs.by_ref().take(lines as usize).collect(), width: f32::from_bits(width) }
        };
        let artwork = Arc::new(Artwork::new(marks.into_iter().map(mark).collect()));
        hand_out(scene, &self.trims, |trim| {
            trim.embroidery.iter_mut().for_each(|embroidery| embroidery.artwork = artwork.clone())
        });
        Ok(())
    }
}
