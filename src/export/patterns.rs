//! Pattern files to print or to send to a cutter, with every size of each piece nested.

use super::pieces;
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::pdf::{self, Paper, tiles};
use crate::formats::pieces::Piece;
use crate::formats::registry::{ExportOptions, Exporter, Format, Handler, Progress};
use crate::formats::{Imported, dxf, svg};
use crate::geometry::area::Area;
use crate::geometry::nesting::{Strip, nested};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::ops::sizes;
use crate::scene::{Garment, Scene};
use glam::Vec2;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

inventory::submit! {
    Format {
        name: "DXF-ASTM pattern",
        extensions: &["dxf"],
        handler: Handler::Export(Exporter { write: write_dxf, menu_item: None }),
    }
}
inventory::submit! {
    Format {
        name: "SVG pattern",
        extensions: &["svg"],
        handler: Handler::Export(Exporter { write: write_svg, menu_item: None }),
    }
}
inventory::submit! {
    Format {
        name: "PDF pattern",
        extensions: &["pdf"],
        handler: Handler::Export(Exporter { write: write_pdf, menu_item: None }),
    }
}

/// Metres between printed pieces, and around them all.
const GAP: f32 = 0.012;
/// The width in metres of the layout in a DXF or an SVG.
const TABLE: f32 = 1.5;

/// One piece in each of its sizes, centred on each other.
type Nest = Vec<Piece>;

/// The pieces of some garments. `runs` has each garment in each of its sizes.
pub(super) fn nests(runs: &[Vec<Garment>]) -> Vec<Nest> {
    let mut all: Vec<Nest> = Vec::new();
    for run in runs {
        let sizes: Vec<Vec<Piece>> = run.par_iter().map(|garment| pieces::of(garment).0).collect();
        for mut piece in sizes.into_iter().flatten() {
            if runs.len() > 1 {
                piece.name = format!("{} {}", run[0].name, piece.name);
            }
            let piece = crate::pattern::pieces::centred(&piece);
            match all.iter_mut().find(|nest| nest[0].name == piece.name) {
                Some(nest) => nest.push(piece),
                None => all.push(vec![piece]),
            }
        }
    }
    all
}

/// Lays nests out from the top down, within a width or that of the widest. Returns the pieces and the size of the layout.
pub(super) fn laid_out(nests: &[Nest], width: f32) -> (Vec<Piece>, Vec2) {
    // The packing runs along its x, which is down the page.
    let outline = |nest: &Nest| {
        let hull = polygon::hull(&nest.iter().flat_map(|piece| &piece.cut).map(|at| at.perp()).collect::<Vec<_>>());
        Area::non_zero(std::slice::from_ref(&hull)).grown(GAP / 2.0).outlines().into_iter().next().unwrap_or(hull)
    };
    let outlines: Vec<Vec<Vec2>> = nests.iter().map(outline).collect();
    let bounds: Vec<(Vec2, Vec2)> = outlines.iter().map(|own| polygon::bounds(own)).collect();
    let width = bounds.iter().map(|(min, max)| max.y - min.y).fold(width, f32::max);
    let corners = nested(&outlines, Strip { width, may_turn: false, grid: Vec2::ZERO }, 0);
    let size = corners.iter().zip(&bounds).map(|(own, (min, max))| own.0 + max - min).fold(Vec2::ZERO, Vec2::max);
    let moved = |index: usize| {
        let shift = size.x * Vec2::Y - (corners[index].0 - bounds[index].0).perp();
        nests[index].iter().map(move |piece| piece.mapped(|at| at + shift))
    };
    ((0..nests.len()).flat_map(moved).collect(), Vec2::new(size.y, size.x))
}

/// The layout that takes the fewest sheets.
fn on_paper(nests: &[Nest], paper: Paper) -> Result<(Vec<Piece>, Vec2)> {
    let tile = tiles::tile(paper);
    if paper == Paper::Projector {
        let most = tile.x - 0.3;
        let fitting = [TABLE, 2.0 * TABLE, most]
            .into_iter()
            .map(|width| laid_out(nests, width))
            .find(|own| own.1.max_element() <= most + 1e-3);
        return fitting.ok_or_else(|| {
            crate::error::Error::new("the pieces do not fit on one page of 200 inches; show fewer garments")
        });
    }
    let widths = (1..=(1.7 / tile.x) as u32).map(|columns| columns as f32 * tile.x - 1e-3);
    let layouts: Vec<_> = widths.collect::<Vec<_>>().into_par_iter().map(|width| laid_out(nests, width)).collect();
    let sheets =
        |(pieces, size): &(Vec<Piece>, Vec2)| tiles::Sheet { pieces, size: *size, sizes: &[] }.cells(tile).len();
    Ok(layouts.into_iter().min_by_key(sheets).unwrap_or_default())
}

fn write_dxf(scene: &Scene, path: &Path, _: ExportOptions, _: Progress) -> Result<Imported<Vec<PathBuf>>> {
    write(scene, path, true, |style, nests| {
        let sample_size = scene.worn().map(sizes::name_of).find(|name| !name.is_empty()).unwrap_or_default();
        let header = dxf::Header { style, sample_size, created: std::time::SystemTime::now() };
        Ok(Imported::clean(dxf::to_text(header, &laid_out(nests, TABLE).0).into_bytes()))
    })
}

fn write_svg(scene: &Scene, path: &Path, _: ExportOptions, _: Progress) -> Result<Imported<Vec<PathBuf>>> {
    write(scene, path, false, |_, nests| {
        let (pieces, size) = laid_out(nests, TABLE);
        Ok(Imported::clean(svg::pattern_export::to_text(&pieces, size).into_bytes()))
    })
}

fn write_pdf(
    scene: &Scene,
    path: &Path,
    ExportOptions { paper, .. }: ExportOptions,
    _: Progress,
) -> Result<Imported<Vec<PathBuf>>> {
    write(scene, path, true, |title, nests| {
        let (pieces, size) = on_paper(nests, paper)?;
        let mut sizes: Vec<String> = Vec::new();
        for piece in nests.iter().filter(|nest| nest.len() > 1).flatten() {
            sizes.extend((!sizes.contains(&piece.size)).then(|| piece.size.clone()));
        }
        let sheet = tiles::Sheet { pieces: &pieces, size, sizes: &sizes };
        pdf::to_bytes(&tiles::pages(title, &sheet, paper), paper, &tiles::layers(&sheet, paper))
    })
}

/// `encode` is given the title and the pieces. Unless the format `has_sizes`, those are of the worn size alone.
fn write(
    scene: &Scene,
    path: &Path,
    has_sizes: bool,
    encode: impl Fn(&str, &[Nest]) -> Result<Imported<Vec<u8>>>,
) -> Result<Imported<Vec<PathBuf>>> {
    let (figure, mut runs, mut warnings) = (Landmarks::of_body(scene.body.as_ref()), Vec::new(), Vec::new());
    for garment in scene.worn() {
        if garment.modelled().is_some() {
            warnings.push(format!("{} is ready-made and has no pattern, so it is left out", garment.name));
            continue;
        }
        let run = if has_sizes { sizes::run(garment, &figure)? } else { Imported::clean(vec![garment.clone()]) };
        warnings.extend(run.warnings.into_iter().chain(super::pieces::missing(garment)));
        runs.push(run.value);
    }
    ensure!(!runs.is_empty(), "{}: no garment that is shown has a sewing pattern", path.display());
    let code = scene.worn().map(|garment| garment.production.code.trim()).find(|code| !code.is_empty());
    let file = encode(code.unwrap_or(&disk::stem(path)), &nests(&runs)).map_err(|error| error.in_file(path))?;
    let backups = disk::export(path, &file.value)?;
    Ok(Imported { value: vec![path.to_owned()], warnings: [warnings, file.warnings, backups].concat() })
}
