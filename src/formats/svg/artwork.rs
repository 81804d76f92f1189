//! An SVG as flat-coloured shapes and lines, with its clips applied.

use super::document::{Document, MAX_MEGABYTES, Note};
use super::ink_stitch::{self, Settings};
use crate::disk;
use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::formats::registry::{Format, Handler};
use crate::geometry::area::Area;
use crate::geometry::polygon;
use crate::scene::{Artwork, Mark};
use glam::{Vec2, Vec4};
use lyon::geom::{CubicBezierSegment, LineSegment, QuadraticBezierSegment, point};
use resvg::tiny_skia::{self, PathSegment, Transform};
use resvg::usvg::{self, Node};
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

inventory::submit! {
    Format { name: "SVG", extensions: &["svg", "svgz"], handler: Handler::Artwork(read) }
}

/// Paint with less than this share of the drawing's highest opacity is taken to be shading, and is not stitched.
const FAINTEST: f32 = 0.4;
/// Curves are flattened to within this share of the drawing's diagonal.
const TOLERANCE: f32 = 1.5e-4;
/// The limit on the total length of all outlines, in diagonals of the drawing. The time goes on their intersections,
/// whose number can grow with the square of the length.
const LONGEST: f32 = 1500.0;

pub(crate) struct Drawing {
    pub artwork: Artwork,
    /// The size of the page, in metres.
    pub page: Vec2,
    /// The bounding box of the shapes without their stroke width, in metres from the page's top left.
    pub bounds: (Vec2, Vec2),
    /// The width of the artwork including strokes, in metres.
    pub width: f32,
    /// The colours of plain fills and strokes.
    pub solid_colours: BTreeSet<[u8; 3]>,
    /// The flat colours that stand in for gradients and patterns.
    pub flattened_colours: BTreeSet<[u8; 3]>,
}

#[derive(Default)]
struct Reader {
    tolerance: f32,
    /// How many more points may be read before the limit is reached.
    points: usize,
    /// How much more outline length may be read before the limit is reached.
    length: f32,
    /// The notes on the elements, if Ink/Stitch has set how any of them is sewn.
    digitised: Option<HashMap<String, Note>>,
    solid_colours: BTreeSet<[u8; 3]>,
    flattened_colours: BTreeSet<[u8; 3]>,
}

/// A mark and its opacity.
type Layer = (Mark, f32);

pub(crate) fn read(path: &Path) -> Result<Imported<Drawing>> {
    parse(&disk::read(path, MAX_MEGABYTES)?).map_err(|error| error.in_file(path))
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Imported<Drawing>> {
    let Document { tree, unit, mut warnings, notes, .. } = Document::parse(bytes, false)?;
    let page = Vec2::new(tree.size().width(), tree.size().height());
    let drawn = tree.root().abs_stroke_bounding_box().map_or(page, |rect| Vec2::new(rect.width(), rect.height()));
    let diagonal = drawn.min(page).length();
    let mut reader = Reader {
        tolerance: TOLERANCE * diagonal,
        points: Artwork::MAX_POINTS,
        length: LONGEST * diagonal,
        digitised: Some(notes).filter(|notes| notes.values().any(|note| !note.stitch_settings.is_empty())),
        ..Default::default()
    };
    let mut layers = reader.group(tree.root(), Transform::identity(), 1.0)?;
    let (drawn, on_page) = (layers.len(), Area::even_odd(&[vec![Vec2::ZERO, page * Vec2::X, page, page * Vec2::Y]]));
    layers
        .iter_mut()
        .filter(|(mark, _)| mark.area.bounds().0.min_element() < 0.0 || mark.area.bounds().1.cmpgt(page).any())
        .for_each(|(mark, _)| mark.clip(&on_page));
    layers.retain(|(mark, _)| !mark.area.is_empty());
    let shapes = layers.iter().flat_map(|(mark, _)| {
        if mark.width > 0.0 { mark.lines.concat() } else { <[Vec2; 2]>::from(mark.area.bounds()).to_vec() }
    });
    let bounds = polygon::bounds(&shapes.collect::<Vec<_>>());
    // The threshold is relative, so that a drawing that is faint all over is still stitched.
    let faintest = FAINTEST * layers.iter().map(|&(_, opacity)| opacity).fold(0.0, f32::max);
    let has_faint_paint = layers.iter().any(|&(_, opacity)| opacity < faintest);
    let mut marks: Vec<Mark> =
        layers.into_iter().filter(|&(_, opacity)| opacity >= faintest).map(|(mark, _)| mark).collect();
    marks.iter_mut().for_each(|mark| ink_stitch::pair_rails(mark, unit));
    // A rail may stick out of a column that crosses itself, and only what is within the areas is kept in a scene.
    let reach =
        polygon::bounds(&marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.area.bounds())).collect::<Vec<_>>());
    marks
        .iter_mut()
        .filter(|mark| mark.stitching.is_some())
        .flat_map(|mark| mark.lines.iter_mut().flatten())
        .for_each(|at| *at = at.clamp(reach.0, reach.1));
    let why = if drawn > 0 {
        "all that it draws is off its page".to_owned()
    } else {
        warnings.last().cloned().unwrap_or("it has no visible shape with a fill or a stroke".to_owned())
    };
    let (artwork, width) =
        Artwork::centred(marks).ok_or_else(|| Error::new(format!("there is nothing to stitch: {why}")))?;
    warnings.extend(
        (!reader.flattened_colours.is_empty()).then(|| "each gradient or pattern takes one flat colour".to_owned()),
    );
    warnings.extend(has_faint_paint.then(|| "faint, see-through shapes are left out".to_owned()));
    let Reader { solid_colours, flattened_colours, .. } = reader;
    let bounds = if bounds.0.is_finite() { (bounds.0 * unit, bounds.1 * unit) } else { (Vec2::ZERO, page * unit) };
    Ok(Imported {
        value: Drawing { artwork, page: page * unit, bounds, width: width * unit, solid_colours, flattened_colours },
        warnings,
    })
}

/// The mean colour of a gradient, as sRGB from 0 to 255 and opacity from 0 to 1.
fn mean_of(stops: &[usvg::Stop]) -> Vec4 {
    let premultiplied = |stop: &usvg::Stop| {
        Vec4::new(stop.color().red.into(), stop.color().green.into(), stop.color().blue.into(), 1.0)
            * stop.opacity().get()
    };
    let between = |index: usize, other: usize, end: f32| {
        stops.get(other).map_or(end, |other| other.offset().get().midpoint(stops[index].offset().get()))
    };
    let shares =
        (0..stops.len()).map(|index| between(index, index + 1, 1.0) - between(index, index.wrapping_sub(1), 0.0));
    let sum: Vec4 = stops.iter().zip(shares).map(|(stop, share)| premultiplied(stop) * share).sum();
    (sum.truncate() / sum.w.max(1e-6)).extend(sum.w)
}

fn first_paint(group: &usvg::Group) -> Option<&usvg::Paint> {
    group.children().iter().find_map(|node| match node {
        Node::Group(inner) => first_paint(inner),
        Node::Path(path) => path.fill().map(usvg::Fill::paint).or(path.stroke().map(usvg::Stroke::paint)),
        _ => None,
    })
}

fn flat_colour(paint: &usvg::Paint) -> Vec4 {
    match paint {
        usvg::Paint::Color(colour) => Vec4::new(colour.red.into(), colour.green.into(), colour.blue.into(), 1.0),
        usvg::Paint::LinearGradient(gradient) => mean_of(gradient.stops()),
        usvg::Paint::RadialGradient(gradient) => mean_of(gradient.stops()),
        usvg::Paint::Pattern(pattern) => first_paint(pattern.root()).map_or(Vec4::ZERO, flat_colour),
    }
}

/// Returns a function that flattens paths to polylines. All its calls share one drawing's limits. `fineness` scales the
/// tolerance.
pub(super) fn flattener(diagonal: f32, fineness: f32) -> impl FnMut(&usvg::Path) -> Result<Vec<Vec<Vec2>>> {
    let mut reader = Reader {
        tolerance: fineness * TOLERANCE * diagonal,
        points: Artwork::MAX_POINTS,
        length: LONGEST * diagonal,
        ..Default::default()
    };
    move |path| reader.lines(path.data(), path.abs_transform())
}

impl Reader {
    /// Flattens a path to polylines. A closed line ends on its first point.
    fn lines(&mut self, path: &tiny_skia::Path, transform: Transform) -> Result<Vec<Vec<Vec2>>> {
        let (mut lines, mut last) = (Vec::<Vec<Vec2>>::new(), point(0.0, 0.0));
        for segment in path.clone().transform(transform).iter().flat_map(tiny_skia::Path::segments) {
            if let PathSegment::MoveTo(_) = segment {
                lines.push(Vec::new());
            }
            let Some(line) = lines.last_mut() else { continue };
            let (before, first, at) =
                (line.len(), line.first().copied().unwrap_or_default(), |p: tiny_skia::Point| point(p.x, p.y));
            let mut add = |piece: &LineSegment<f32>| line.push(piece.to.to_array().into());
            // A curve far larger than the page would need too many segments at the usual tolerance.
            let tolerance = |far: tiny_skia::Point| self.tolerance.max(1e-5 * (at(far) - last).length());
            match segment {
                PathSegment::MoveTo(to) | PathSegment::LineTo(to) => add(&LineSegment { from: last, to: at(to) }),
                PathSegment::QuadTo(ctrl, to) => QuadraticBezierSegment { from: last, ctrl: at(ctrl), to: at(to) }
                    .for_each_flattened(tolerance(ctrl), &mut add),
                PathSegment::CubicTo(a, b, to) => {
                    CubicBezierSegment { from: last, ctrl1: at(a), ctrl2: at(b), to: at(to) }
                        .for_each_flattened(tolerance(a).max(tolerance(b)), &mut add)
                }
                PathSegment::Close => line.push(first),
            }
            last = line[line.len() - 1].to_array().into();
            let most = self.tolerance / TOLERANCE;
            self.length -=
                line[before.max(1) - 1..].windows(2).map(|pair| pair[0].distance(pair[1]).min(most)).sum::<f32>();
            self.points = self.points.saturating_sub(line.len() - before);
            ensure!(self.points > 0, "the SVG is over the limit of {} points", Artwork::MAX_POINTS);
            ensure!(
                self.length > 0.0,
                "the SVG is too intricate: its outlines are over {LONGEST} times as long as its diagonal"
            );
        }
        // The boolean operations snap to an integer grid that spans their input, so one distant point would cost
        // precision everywhere.
        let far = Vec2::splat(1e4 * self.tolerance / TOLERANCE);
        lines.retain(|line| line.len() > 1 && line.iter().all(|point| point.is_finite()));
        lines.iter_mut().flatten().for_each(|point| *point = point.clamp(-far, far));
        Ok(lines)
    }

    fn paint(&mut self, paint: &usvg::Paint, opacity: f32, mark: Mark) -> Option<Layer> {
        let flat = flat_colour(paint);
        let colour = flat.truncate().round().to_array().map(|level| level as u8);
        let known =
            if let usvg::Paint::Color(_) = paint { &mut self.solid_colours } else { &mut self.flattened_colours };
        (opacity * flat.w > 0.0 && !mark.area.is_empty()).then(|| {
            known.insert(colour);
            (Mark { colour, ..mark }, opacity * flat.w)
        })
    }

    fn path(&mut self, path: &usvg::Path, transform: Transform, opacity: f32) -> Result<Vec<Layer>> {
        let mut layers = Vec::new();
        let settings = self.digitised.as_ref().map(|notes| Settings(notes.get(path.id())));
        if settings.as_ref().is_some_and(Settings::is_ignored) {
            return Ok(layers);
        }
        let (fill_stitching, stitching) = settings.map(|own| (own.fill(), own.stroke())).unzip();
        if let Some(fill) = path.fill() {
            let outlines = self.lines(path.data(), transform)?;
            let area = if fill.rule() == usvg::FillRule::EvenOdd {
                Area::even_odd(&outlines)
            } else {
                Area::non_zero(&outlines)
            };
            layers.extend(self.paint(
                fill.paint(),
                opacity * fill.opacity().get(),
                Mark { area, stitching: fill_stitching, ..Mark::default() },
            ));
        }
        if let Some(stroke) = path.stroke() {
            let (style, scale) =
                (stroke.to_tiny_skia(), (transform.sx * transform.sy - transform.kx * transform.ky).abs().sqrt());
            let fineness = (0.25 * scale / self.tolerance).min(1e4);
            // Dashes that are too fine to stitch are treated as a solid line.
            let is_dashed =
                stroke.dasharray().is_some_and(|dashes| scale * dashes.iter().sum::<f32>() > 30.0 * self.tolerance);
            // For Ink/Stitch, dashes only mark a running stitch.
            let is_dashed = is_dashed && stitching.is_none();
            let dashed = style.dash.as_ref().filter(|_| is_dashed).and_then(|dash| path.data().dash(dash, fineness));
            let middle = dashed.as_ref().unwrap_or(path.data());
            let lines = self.lines(middle, transform)?;
            let width = (style.width * scale).max(3.0 * self.tolerance);
            let outline = middle.stroke(&tiny_skia::Stroke { width: width / scale, dash: None, ..style }, fineness);
            let area = Area::non_zero(&outline.map_or(Ok(Vec::new()), |outline| self.lines(&outline, transform))?);
            layers.extend(self.paint(
                stroke.paint(),
                opacity * stroke.opacity().get(),
                Mark { area, lines, width, stitching, ..Mark::default() },
            ));
        }
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            layers.reverse();
        }
        Ok(layers)
    }

    /// The area that a clip path or mask leaves visible. In a luminance mask, dark paint hides the light paint under
    /// it.
    fn stencil(&mut self, root: &usvg::Group, transform: Transform, is_luminance: bool) -> Result<Area> {
        // The colours in a clip or mask are not colours of the artwork.
        let solid_colours = std::mem::take(&mut self.solid_colours);
        let flattened_colours = std::mem::take(&mut self.flattened_colours);
        let layers = self.group(root, transform, 1.0)?;
        self.solid_colours = solid_colours;
        self.flattened_colours = flattened_colours;
        let shows = |(mark, _): &Layer| !is_luminance || mark.colour.map(u32::from).iter().sum::<u32>() > 300;
        Ok(layers.chunk_by(|a, b| shows(a) == shows(b)).fold(Area::default(), |area, alike| {
            let next = Area::union_of(alike.iter().map(|(mark, _)| &mark.area));
            if shows(&alike[0]) { area.with(&next) } else { area.without(&next) }
        }))
    }

    fn group(&mut self, group: &usvg::Group, parent: Transform, opacity: f32) -> Result<Vec<Layer>> {
        let (transform, opacity, mut layers) =
            (parent.pre_concat(group.transform()), opacity * group.opacity().get(), Vec::new());
        for node in group.children() {
            layers.extend(match node {
                Node::Group(inner)
                    if self.digitised.as_ref().is_some_and(|notes| Settings(notes.get(inner.id())).is_ignored()) =>
                {
                    Vec::new()
                }
                Node::Group(inner) => self.group(inner, transform, opacity)?,
                Node::Text(text) => self.group(text.flattened(), transform, opacity)?,
                Node::Path(path) if path.is_visible() => self.path(path, transform, opacity)?,
                Node::Path(_) | Node::Image(_) => Vec::new(),
            });
        }
        let clips = std::iter::successors(group.clip_path(), |clip| clip.clip_path())
            .map(|clip| (clip.root(), transform.pre_concat(clip.transform()), false));
        let masks = std::iter::successors(group.mask(), |mask| mask.mask())
            .map(|mask| (mask.root(), transform, mask.kind() == usvg::MaskType::Luminance));
        for (root, transform, is_luminance) in clips.chain(masks) {
            let stencil = self.stencil(root, transform, is_luminance)?;
            self.points = self.points.saturating_sub(layers.len().saturating_mul(stencil.point_count()) / 20);
            ensure!(self.points > 0, "the SVG is over the limit of {} points, counting its clips", Artwork::MAX_POINTS);
            layers.iter_mut().for_each(|(mark, _)| mark.clip(&stencil));
        }
        Ok(layers)
    }
}
