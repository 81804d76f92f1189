//! Pictures taken with no window.

use super::Shot;
use super::darkroom::Darkroom;
use super::view::{Orbit, Side, Subject};
use crate::cloth::fit::FitMap;
use crate::error::Result;
use crate::formats::picture::png;
use crate::layers::plugin::Probing;
use crate::scene::{MapKind, Scene};
use glam::{UVec2, Vec2};

pub(crate) struct Picture {
    pub png: Vec<u8>,
    /// The name of the graphics adapter that drew it.
    pub adapter: String,
}

pub(crate) struct Request {
    pub side: Side,
    pub subject: Subject,
    /// Pixels.
    pub size: UVec2,
    /// Metres of the cloth in the middle of the subject, to fill the picture's height with.
    pub close: Option<f32>,
    pub map: Option<FitMap>,
    pub overlay: Option<MapKind>,
    pub probing: Option<Probing>,
    pub seconds: f32,
}

impl Request {
    fn orbit(&self, scene: &Scene) -> Orbit {
        let whole =
            Orbit::from_side(self.side).framing(self.subject.bounds(scene), self.size.x as f32 / self.size.y as f32);
        let ray = whole.ray(Vec2::ZERO);
        let drapes = scene.worn().filter_map(|garment| garment.drape.as_ref());
        let hits = drapes.filter_map(|drape| ray.first_hit(&drape.positions, drape.mesh.sewn_triangles().into_iter()));
        let depth = hits.map(|hit| hit.distance).reduce(f32::min).unwrap_or(whole.distance);
        self.close.map_or(whole, |field| whole.close_to(ray.at(depth), field))
    }
}

pub(crate) fn take(scene: &Scene, request: Request) -> Result<Picture> {
    let (orbit, Request { size, map, overlay, probing, seconds, .. }) = (request.orbit(scene), request);
    let mut room = Darkroom::new(Shot { orbit, map, overlay, probing, seconds, ..Shot::new(scene.clone(), size) })?;
    room.develop()?;
    let mut pixels = room.pixels()?;
    map.into_iter().for_each(|map| super::legend::draw(&mut pixels, map));
    Ok(Picture { png: png(&pixels)?, adapter: room.adapter() })
}
