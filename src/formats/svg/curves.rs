//! An SVG as bare curves and shapes, for trims to follow or fill and for patches to be cut to.

use super::artwork::flattener;
use super::document::{Document, MAX_MEGABYTES};
use crate::disk;
use crate::error::{Result, bail, ensure};
use crate::formats::Imported;
use crate::geometry::area::Area;
use crate::geometry::curve::simplify;
use crate::geometry::polygon;
use crate::scene::Motif;
use glam::Vec2;
use resvg::usvg::{self, Node};
use std::path::Path;

/// Curves are kept to within this share of the drawing's width, which is 0.05 mm at a metre.
const TOLERANCE: f32 = 5e-5;

fn paths<'a>(group: &'a usvg::Group, found: &mut Vec<&'a usvg::Path>) {
    for node in group.children() {
        match node {
            Node::Group(inner) => paths(inner, found),
            Node::Text(text) => paths(text.flattened(), found),
            Node::Path(path) if path.is_visible() => found.push(path),
            Node::Path(_) | Node::Image(_) => {}
        }
    }
}

/// The motif has the drawing's true width, as far as that is allowed. Its width is that of the curves, without their
/// strokes.
pub(crate) fn read(path: &Path) -> Result<Imported<Motif>> {
    parse(&disk::read(path, MAX_MEGABYTES)?).map_err(|error| error.in_file(path))
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Imported<Motif>> {
    let (Document { tree, unit, warnings, .. }, mut found) = (Document::parse(bytes, false)?, Vec::new());
    paths(tree.root(), &mut found);
    let drawn = tree.root().abs_stroke_bounding_box().map_or(1.0, |rect| rect.width().hypot(rect.height()));
    let (mut flatten, mut curves, mut filled, mut outlined) =
        (flattener(drawn, 0.25), Vec::new(), Vec::new(), Vec::new());
    for path in found {
        let lines = flatten(path)?;
        match path.fill().map(usvg::Fill::rule) {
            Some(usvg::FillRule::EvenOdd) => filled.push(Area::even_odd(&lines)),
            Some(usvg::FillRule::NonZero) => filled.push(Area::non_zero(&lines)),
            None => outlined.extend(lines.iter().filter(|line| line[0] == line[line.len() - 1]).cloned()),
        }
        curves.extend(lines.into_iter().filter(|line| line.iter().any(|&point| point != line[0])));
    }
    if curves.is_empty() {
        bail!("the drawing has no curve{}", warnings.iter().map(|warning| format!("; {warning}")).collect::<String>());
    }
    // A drawing of outlines alone is filled inside those that are closed.
    let shapes = Some(Area::union_of(filled.iter()))
        .filter(|area| !area.is_empty())
        .unwrap_or_else(|| Area::even_odd(&outlined));
    let (min, max) = polygon::bounds(&curves.concat());
    // An upright line has no width, so its size is its height.
    let width = if (max.x - min.x) * Motif::TALLEST > max.y - min.y { max.x - min.x } else { max.y - min.y };
    let in_widths = |line: &Vec<Vec2>| -> Vec<Vec2> {
        simplify(line, TOLERANCE * width)
            .into_iter()
            .map(|index| (line[index] - min.midpoint(max)) * Vec2::new(1.0, -1.0) / width)
            .collect()
    };
    let curves: Vec<_> = curves.iter().map(in_widths).filter(|curve| curve.len() > 1).collect();
    let shapes: Vec<_> = shapes.outlines().iter().map(in_widths).filter(|shape| shape.len() > 2).collect();
    let (points, most) = (curves.iter().chain(&shapes).map(Vec::len).sum::<usize>(), Motif::MAX_POINTS);
    ensure!(points <= most, "its curves have {points} points, and the limit for a trim is {most}");
    let width = (width * unit).clamp(Motif::WIDTH.min / 1000.0, Motif::WIDTH.max / 1000.0);
    Ok(Imported { value: Motif { curves, shapes, width, spacing: None, is_filled: false }, warnings })
}
