//! Measures the time to solve the rigidity warp of a stretched sheet with a rigid disc painted on it.

use crate::app::Document;
use crate::error::Result;
use crate::pattern::painting::Canvas;
use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
use crate::render::View;
use crate::rigidity::plugin::{GridOverride, Warps, solves};
use crate::scene::{Edit, Fabric, Garment, MapKind, PanelId, Placement, Scene};

use glam::{UVec2, Vec2};
use serde::Serialize;
use std::sync::Arc;

#[derive(Serialize)]
pub(crate) struct Row {
    pub disc_mm: f32,
    /// Number of cells along a side of the warp grid.
    pub cells: u32,
    /// Milliseconds per frame while the cloth moves. The picture is tiny, so that drawing adds little.
    pub moving_ms: f64,
    pub still_ms: f64,
    pub solves_while_still: usize,
}

/// A scene with a square metre of cloth in the plane z = 0, scaled by `stretch`. `paint` gives the rigidity at each
/// point of the flat panel.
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

/// Reports a row for each size of disc and of grid. Returns the adapter's name.
pub(crate) fn run(mut report: impl FnMut(Row)) -> Result<String> {
    let mut renderer = crate::techniques::headless(Scene::new(None), View::new(UVec2::splat(16)))?;
    let by_area = [60.0, 120.0, 240.0, 480.0].map(|mm| (mm, None));
    for (disc_mm, cells) in by_area.into_iter().chain([256, 512, 1024, 2048].map(|cells| (400.0, Some(cells)))) {
        renderer.resource::<GridOverride>().0 = cells;
        renderer.resource::<Document>().scene =
            sheet(|flat| f32::from(flat.length() < disc_mm / 2000.0), Vec2::new(1.4, 1.0))?;
        renderer.prepare()?;
        let mut time = |is_moving: bool| {
            let mut frame = || {
                if is_moving && let Some(drape) = &mut renderer.resource::<Document>().scene.garments[0].drape {
                    Arc::make_mut(drape).positions.iter_mut().for_each(|position| position.x *= 0.999);
                }
                renderer.time_frame().map(|[_, done]| 1000.0 * done.as_secs_f64())
            };
            let quickest = (0..4).map(|_| frame()).try_fold(f64::MAX, |best, time| time.map(|time| best.min(time)));
            quickest.map(|ms| (ms, solves(renderer.render_world())))
        };
        let ((moving_ms, before), (still_ms, after)) = (time(true)?, time(false)?);
        let cells = renderer.world().resource::<Warps>().0.values().map(|warp| warp.grid.size().x - 1).sum();
        report(Row { disc_mm, cells, moving_ms, still_ms, solves_while_still: after - before });
    }
    Ok(renderer.adapter())
}
