//! Trims from names and files, and the usual way to arrange each.

use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::{Imported, model};
use crate::geometry::polygon::{Filled, distance_to_segment};
use crate::pattern::route::chain;
use crate::scene::{
    Arrangement, Density, EdgeRef, Garment, Hold, PanelId, PanelPoint, Pattern, Region, Route, Scatter, Trim, TrimKind,
};
use glam::Vec2;
use std::path::Path;
use std::sync::Arc;

/// For a trim that has not been given its place yet.
pub(crate) const NOWHERE: Arrangement = Arrangement::Once(PanelPoint { panel: PanelId(0), flat: Vec2::ZERO });

/// One that Toile makes, or a model. A model that is a plausible size in metres keeps that size.
pub(crate) fn trim_from(source: &Path) -> Result<Imported<Trim>> {
    let name = source.to_string_lossy();
    if let Some(kind) = TrimKind::find(&name) {
        return Ok(Imported::clean(Trim::new(kind, NOWHERE)));
    }
    let kinds = TrimKind::GENERATED.map(|kind| kind.habit().name).join(", ");
    ensure!(
        crate::design::names_a_file(source),
        "there is no trim called \"{name}\"; choose from {kinds}, or give a glTF, GLB or OBJ file"
    );
    let Imported { value: model, warnings } = model::read(source)?;
    let (width, usual) = (model.bounds().size().x, Trim::new(TrimKind::Model, NOWHERE));
    let size = if (0.002..=0.4).contains(&width) { (width * 1e4).round() / 1e4 } else { usual.size };
    let name = Some(disk::stem(source)).filter(|stem| !stem.trim().is_empty()).unwrap_or(usual.name.clone());
    Ok(Imported { value: Trim { name, size, model: Some(Arc::new(model)), ..usual }, warnings })
}

/// How far off the cloth a new trim must be to lie on the knitting or the patch that is at a place.
pub(crate) fn height_at(garment: &Garment, at: PanelPoint) -> f32 {
    let height = |trim: &Arc<Trim>| match trim.arrangement {
        _ if trim.kind.is_knit() && trim.arrangement.panels()?.contains(&at.panel) => {
            Some(trim.lift + 0.55 * trim.size * trim.relief)
        }
        Arrangement::Once(middle) if trim.kind == TrimKind::Patch && middle.panel == at.panel => {
            let own = Vec2::from_angle(-trim.angle_degrees.to_radians()).rotate(at.flat - middle.flat) / trim.size;
            Filled::new(&trim.outline)
                .contains(own * Vec2::new(if trim.flipped { -1.0 } else { 1.0 }, 1.0))
                .then_some(trim.lift + 0.001 * trim.relief)
        }
        _ => None,
    };
    garment.trims.iter().filter_map(height).fold(0.0, f32::max)
}

/// As thickly as it usually is.
pub(crate) fn scattered(trim: &Trim, region: Region) -> Scatter {
    let spacing = trim.size
        * if trim.kind == TrimKind::Fur {
            0.22
        } else if trim.kind == TrimKind::Sequin {
            1.3
        } else {
            2.5
        };
    let spacing = (1e4 * spacing).round().clamp(10.0 * Scatter::SPACING.min, 10.0 * Scatter::SPACING.max) / 1e4;
    Scatter { region, density: Density::Spacing(spacing), in_rows: false, seed: 0 }
}

/// Metres from a seam or a hem at which it usually runs.
pub(crate) fn usual_offset(trim: &Trim, is_seam: bool) -> f32 {
    match trim.kind {
        TrimKind::Topstitch => 0.006,
        TrimKind::Piping | TrimKind::Cord => 0.0,
        _ if is_seam => 0.0,
        TrimKind::Zip => 1.5 * trim.size,
        TrimKind::Fringe => 0.004,
        TrimKind::Fur => 0.35 * trim.size,
        _ if trim.hold == Hold::Curve => 0.0,
        _ => trim.size.min(Route::OFFSET.max / 1000.0),
    }
}

/// Along the whole seam or hem that an edge is part of.
pub(crate) fn following(trim: &Trim, pattern: &Pattern, edge: EdgeRef) -> Route {
    Route::Edges {
        edges: chain(pattern, edge),
        offset: usual_offset(trim, pattern.mate(edge).is_some()),
        span: [0.0, 1.0],
    }
}

/// The edge of its panel that is nearest to a place.
pub(crate) fn nearest_edge(pattern: &Pattern, at: PanelPoint) -> Option<EdgeRef> {
    let panel = pattern.panel(at.panel)?;
    let distance = |index: usize| {
        let line = panel.edge_line(index);
        line.points.windows(2).map(|pair| distance_to_segment(at.flat, pair[0], pair[1])).fold(f32::MAX, f32::min)
    };
    let (_, index) = (0..panel.edges.len()).map(|index| (distance(index), index)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(EdgeRef(panel.id, panel.edges[index].id))
}
