//! Makes trims from names and files, and gives each kind its default arrangement.

use crate::attachments::catalogue::PlainTrim;
use crate::disk;
use crate::embroidery::{lettering, palette};
use crate::error::{Result, ensure};
use crate::formats::{Imported, any, model, stitches, svg::artwork, svg::curves};
use crate::geometry::area::resampled;
use crate::geometry::polygon::{self, Filled, distance_to_segment};
use crate::pattern::route::chain;
use crate::scene::{
    Arrangement, Density, EdgeRef, Embroidery, Fabric, Garment, Hold, Lettering, PanelId, PanelPoint, Pattern, Region,
    Route, Scatter, Trim, TrimKind, outlines,
};
use glam::Vec2;
use std::path::Path;
use std::sync::Arc;

/// The name of the sample embroidery.
pub(crate) const SPRIG: &str = "sprig";

/// The placeholder arrangement of a trim that has not been placed yet.
pub(crate) const NOWHERE: Arrangement = Arrangement::Once(PanelPoint { panel: PanelId(0), flat: Vec2::ZERO });

/// Makes a built-in trim from its name, or reads a model. A model whose width is plausible in metres keeps that size.
pub(crate) fn trim_from(source: &Path) -> Result<Imported<Trim>> {
    let name = source.to_string_lossy();
    if let Some(kind) = TrimKind::find(&name) {
        return Ok(Imported::clean(Trim::new(kind, NOWHERE)));
    }
    if let Some(plain) = PlainTrim::find(&name) {
        return Ok(Imported::clean(plain.trim(NOWHERE)));
    }
    let generated = TrimKind::GENERATED.map(|kind| kind.spec().name);
    let kinds =
        generated.into_iter().chain(PlainTrim::all().iter().map(|plain| plain.name)).collect::<Vec<_>>().join(", ");
    ensure!(
        disk::names_a_file(source),
        "there is no trim called \"{name}\"; choose from {kinds}, or give a glTF, GLB or OBJ file"
    );
    let Imported { value: model, warnings } = model::read(source)?;
    let (width, usual) = (model.bounds().size().x, Trim::new(TrimKind::Model, NOWHERE));
    let size = if (0.002..=0.4).contains(&width) { (width * 1e4).round() / 1e4 } else { usual.size };
    let name = name_of(source, &usual);
    Ok(Imported { value: Trim { name, size, model: Some(Arc::new(model)), ..usual }, warnings })
}

/// Reads an SVG, a machine's file or the sample as embroidery, `width` metres wide or else at its true size if that can be sewn. The
/// returned trim holds a copy of the returned embroidery.
pub(crate) fn embroidery_from(source: &Path, width: Option<f32>) -> Result<Imported<(Trim, Embroidery)>> {
    /// The longest side, in metres, at which a design keeps its true size. The largest embroidery hoops are about this
    /// size.
    const LARGEST: f32 = 0.4;
    let is_sample = source.as_os_str().eq_ignore_ascii_case(SPRIG) && !source.exists();
    let Imported { value: drawing, mut warnings } =
        if is_sample { artwork::parse(include_bytes!("../../assets/motifs/sprig.svg")) } else { any::artwork(source) }?;
    let (artwork, usual) = (Arc::new(drawing.artwork), Trim::new(TrimKind::Embroidery, NOWHERE));
    let is_digitised = artwork.marks.iter().any(|mark| mark.stitching.is_some());
    let mut embroidery =
        if is_digitised { palette::in_sewing_order(&artwork) } else { palette::merged(&artwork, None) };
    if stitches::is_machine_file(source) {
        embroidery.digitised_width = Some(drawing.width);
        let (name, size) = (name_of(source, &usual), width.unwrap_or(drawing.width));
        let trim = Trim { name, size, embroidery: Some(embroidery.clone()), ..usual };
        return Ok(Imported { value: (trim, embroidery), warnings });
    }
    let (shape, mut size) = (Vec2::new(1.0, embroidery.artwork.height), drawing.width);
    let true_mm = 1000.0 * size * shape;
    if size * shape.max_element() > LARGEST {
        size = 0.5 * LARGEST / shape.max_element();
    }
    while embroidery.rough_stitches(size) > Embroidery::MAX_STITCHES as f32 {
        size *= 0.9;
    }
    size = size.max(usual.size_range().min / 1000.0);
    if width.is_none() && size != drawing.width {
        warnings.push(format!(
            "its true size of {:.0} x {:.0} mm cannot be sewn, so it was made {:.0} mm wide",
            true_mm.x,
            true_mm.y,
            1000.0 * size
        ));
    } else if width.is_none() && true_mm.max_element() < 15.0 {
        warnings.push(format!(
            "its true size is only {:.1} x {:.1} mm, so detail will be lost unless it is made larger",
            true_mm.x, true_mm.y
        ));
    }
    let name = if is_sample { "Sprig".to_owned() } else { name_of(source, &usual) };
    let trim = Trim { name, size: width.unwrap_or(size), embroidery: Some(embroidery.clone()), ..usual };
    Ok(Imported { value: (trim, embroidery), warnings })
}

/// Embroidered text with capitals `height` metres high. An empty font's name stands for the plainest that has its letters.
pub(crate) fn lettering_of(text: &str, font: &str, height: f32, arc_degrees: f32, tracking: f32) -> Result<Trim> {
    let mut trim = Trim::new(TrimKind::Embroidery, NOWHERE);
    let words = Lettering { text: text.to_owned(), font: font.to_owned(), cap_height: 1.0, arc_degrees, tracking };
    lettering::set(&mut trim, words, height).map(|()| trim)
}

/// Navy on pale cloth, and otherwise ivory.
pub(crate) fn thread_to_show_on(fabric: &Fabric) -> [u8; 3] {
    if fabric.look.mean_colour()[1] > 150 { [24, 36, 84] } else { [236, 228, 212] }
}

/// The shapes of an SVG as a patch's outline, and their true width in metres.
pub(crate) fn outline_from(path: &Path) -> Result<Imported<(Vec<Vec<Vec2>>, f32)>> {
    let read = curves::read(path)?;
    ensure!(!read.value.shapes.is_empty(), "{}: the drawing has no closed shape to cut a patch to", path.display());
    Ok(read.map(|motif| {
        let (min, max) = polygon::bounds(&motif.shapes.concat());
        let thinned = motif.shapes.iter().map(|shape| resampled(shape, 3e-4, f32::MAX)).collect();
        (outlines::unit(thinned), (max.x - min.x) * motif.width)
    }))
}

/// Makes a model a tile that replaces the cloth, or a tile a model again.
pub(crate) fn set_tiled(trim: &mut Trim, is_tiled: bool) {
    trim.kind = if is_tiled { TrimKind::Tile } else { TrimKind::Model };
    trim.hold = trim.kind.spec().hold;
    trim.size = trim.size.clamp(trim.size_range().min / 1000.0, trim.size_range().max / 1000.0);
}

fn name_of(source: &Path, usual: &Trim) -> String {
    Some(disk::stem(source)).filter(|stem| !stem.trim().is_empty()).unwrap_or(usual.name.clone())
}

/// The lift, in metres, that a new trim needs to lie on top of any knitting or patch at this point.
pub(crate) fn height_at(garment: &Garment, at: PanelPoint) -> f32 {
    let height = |trim: &Arc<Trim>| match trim.arrangement {
        _ if trim.kind.replaces_cloth() && trim.arrangement.panels()?.contains(&at.panel) => {
            let stitches_thick = match trim.kind {
                _ if let Some(model) = &trim.model => model.laid_size().z / model.laid_size().x,
                TrimKind::Cable => 1.6,
                TrimKind::Rib => 0.88,
                _ => 0.55,
            };
            Some(trim.lift + stitches_thick * trim.size * trim.relief)
        }
        // An appliqué is a ply, and raises what lies on it by itself.
        Arrangement::Once(middle)
            if trim.kind == TrimKind::Patch
                && trim.applique.is_none()
                && trim.motif.is_none()
                && middle.panel == at.panel =>
        {
            let own = Vec2::from_angle(-trim.angle_degrees.to_radians()).rotate(at.flat - middle.flat) / trim.scale();
            Filled::new(&trim.outline).contains(own).then_some(trim.lift + 0.001 * trim.relief)
        }
        _ => None,
    };
    garment.trims.iter().filter_map(height).fold(0.0, f32::max)
}

/// A scatter over the region at the default density for this trim.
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

/// The trim's default distance from a seam or hem that it follows, in metres.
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

/// A route along the whole seam or hem that `edge` is part of.
pub(crate) fn following(trim: &Trim, pattern: &Pattern, edge: EdgeRef) -> Route {
    Route::Edges {
        edges: chain(pattern, edge),
        offset: usual_offset(trim, pattern.mate(edge).is_some()),
        span: [0.0, 1.0],
    }
}

/// The edge of the point's panel that is nearest to the point.
pub(crate) fn nearest_edge(pattern: &Pattern, at: PanelPoint) -> Option<EdgeRef> {
    let panel = pattern.panel(at.panel)?;
    let distance = |index: usize| {
        let line = panel.edge_line(index);
        line.points.windows(2).map(|pair| distance_to_segment(at.flat, pair[0], pair[1])).fold(f32::MAX, f32::min)
    };
    let (_, index) = (0..panel.edges.len()).map(|index| (distance(index), index)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(EdgeRef(panel.id, panel.edges[index].id))
}
