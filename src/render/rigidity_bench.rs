//! The time to solve the warp of a stretched sheet with a rigid disc on it.

use super::Shot;
use super::darkroom::Darkroom;
use crate::error::Result;
use crate::pattern::painting::Canvas;
use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
use crate::rigidity::plugin::{Stiffening, Warps, solves};
use crate::scene::{Edit, Fabric, Garment, MapKind, PanelId, Placement, Scene};
use bevy::render::RenderApp;
use glam::{UVec2, Vec2};
use serde::Serialize;
use std::sync::Arc;

#[derive(Serialize)]
pub(crate) struct Row {
    pub disc_mm: f32,
    /// Along a side of the grid.
    pub cells: u32,
    /// For a frame of a tiny picture, while the cloth moves and while it is still.
    pub moving_ms: f64,
    pub still_ms: f64,
    pub solves_while_still: usize,
}

/// A metre square in the plane z = 0, scaled by `stretch`.
pub(crate) fn sheet(paint: impl Fn(Vec2) -> f32, stretch: Vec2) -> Result<Scene> {
    let pattern = swatch(Vec2::ONE, Placement::default());
    let mut drape = placed(&pattern, &triangulate(&pattern, 20.0)?);
    drape.positions.iter_mut().for_each(|position| *position *= stretch.extend(1.0));
    let mut garment = Garment { drape: Some(Arc::new(drape)), ..Garment::new("Sheet", pattern, Fabric::default()) };
    let mut canvas = Canvas::new(&garment, MapKind::Rigidity);
    canvas.fill(PanelId(0), |flat| Vec2::X * paint(flat));
    garment.maps = canvas.maps;
    let mut scene = Scene { floor: false, ..Scene::new(None) };
    scene.apply(Edit::AddGarment(garment)).map(|()| scene)
}

/// Returns the adapter's name.
pub(crate) fn run(mut report: impl FnMut(Row)) -> Result<String> {
    let mut room = Darkroom::new(Shot::new(Scene::new(None), UVec2::splat(16)))?;
    let by_area = [60.0, 120.0, 240.0, 480.0].map(|mm| (mm, None));
    for (disc_mm, cells) in by_area.into_iter().chain([256, 512, 1024, 2048].map(|cells| (400.0, Some(cells)))) {
        room.0.world_mut().resource_mut::<Stiffening>().cells = cells;
        room.0.world_mut().resource_mut::<Shot>().scene =
            sheet(|flat| f32::from(flat.length() < disc_mm / 2000.0), Vec2::new(1.4, 1.0))?;
        room.develop()?;
        let mut time = |is_moving: bool| {
            let mut frame = || {
                if let (true, Some(drape)) =
                    (is_moving, &mut room.0.world_mut().resource_mut::<Shot>().scene.garments[0].drape)
                {
                    Arc::make_mut(drape).positions.iter_mut().for_each(|position| position.x *= 0.999);
                }
                room.time_frame().map(|[_, done]| 1000.0 * done.as_secs_f64())
            };
            let quickest = (0..4).map(|_| frame()).try_fold(f64::MAX, |best, time| time.map(|time| best.min(time)));
            quickest.map(|ms| (ms, solves(room.0.sub_app(RenderApp).world())))
        };
        let ((moving_ms, before), (still_ms, after)) = (time(true)?, time(false)?);
        let cells = room.0.world().resource::<Warps>().0.values().map(|warp| warp.site.size().x - 1).sum();
        report(Row { disc_mm, cells, moving_ms, still_ms, solves_while_still: after - before });
    }
    Ok(room.adapter())
}
