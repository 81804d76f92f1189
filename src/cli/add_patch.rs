//! The options of `add trim` that only a patch has.

use super::add_trim::colour;
use super::millimetres;
use crate::error::{Result, ensure};
use crate::ops::{fabrics, trims};
use crate::scene::outlines::OUTLINES;
use crate::scene::{Applique, PanelId, PanelPoint, PatchEdge, Trim, TrimKind};
use clap::builder::{PathBufValueParser, TypedValueParser};
use std::path::PathBuf;

#[derive(Clone)]
enum Outline {
    /// An index into [`OUTLINES`].
    Known(usize),
    File(PathBuf),
}

impl Outline {
    fn named(source: PathBuf) -> std::result::Result<Self, String> {
        match OUTLINES.iter().position(|own| source.as_os_str().eq_ignore_ascii_case(own.0)) {
            Some(index) => Ok(Self::Known(index)),
            None if crate::disk::names_a_file(&source) => Ok(Self::File(source)),
            None => Err(format!("choose from {}, or give an SVG", OUTLINES.map(|own| own.0).join(", "))),
        }
    }
}

#[derive(clap::Args)]
#[group(id = "patch")]
#[command(next_help_heading = "For a patch")]
pub(super) struct Arguments {
    /// circle, label, pocket, shield, heart, star, or an SVG whose shapes it is cut to
    #[arg(long, value_name = "NAME|FILE", value_parser = PathBufValueParser::new().try_map(Outline::named))]
    outline: Option<Outline>,
    /// Cut it from a fabric of `toile list`, or a .fabric, U3M or FAB file
    #[arg(long, value_name = "NAME|FILE")]
    fabric: Option<PathBuf>,
    /// Turn that fabric's grain anticlockwise
    #[arg(long, default_value = "0", value_name = "DEGREES", allow_negative_numbers = true, requires = "fabric")]
    grain: f32,
    /// A picture that repeats over that fabric
    #[arg(long, value_name = "FILE", requires = "fabric")]
    print: Option<PathBuf>,
    /// The width of one repeat [default: its true size]
    #[arg(long, value_name = "MM", value_parser = millimetres, requires = "print")]
    print_width: Option<f32>,
    /// How its edge is sewn [default: satin]
    #[arg(long, ignore_case = true)]
    border: Option<PatchEdge>,
    /// The colour of that thread
    #[arg(long, value_name = "#RRGGBB", value_parser = colour)]
    thread: Option<[u8; 3]>,
}

impl Arguments {
    /// Returns any warnings about its files.
    pub fn apply(&self, trim: &mut Trim) -> Result<Vec<String>> {
        let (is_patch, mut warnings) = (trim.kind == TrimKind::Patch, Vec::new());
        ensure!(is_patch || self.outline.is_none(), "only a patch has an outline");
        ensure!(
            is_patch || self.fabric.is_none() && self.border.is_none() && self.thread.is_none(),
            "--fabric, --border and --thread are for a patch"
        );
        match &self.outline {
            Some(Outline::File(source)) => {
                let read = trims::outline_from(source)?;
                trim.outline = read.value.0;
                trim.size = read.value.1.clamp(trim.size_range().min / 1000.0, trim.size_range().max / 1000.0);
                warnings = read.warnings;
            }
            Some(Outline::Known(index)) => trim.outline = OUTLINES[*index].1(),
            None => {}
        }
        trim.edge = self.border.unwrap_or(trim.edge);
        trim.accent = self.thread.unwrap_or(trim.accent);
        if let Some(source) = &self.fabric {
            let (middle, width) =
                (PanelPoint { panel: PanelId(0), flat: glam::Vec2::ZERO }, self.print_width.map(|mm| mm / 1000.0));
            let print = self.print.as_ref().map(|path| fabrics::print_from(path, middle, width)).transpose()?;
            warnings.extend(print.iter().flat_map(|read| read.warnings.clone()));
            let print = print.map(|read| read.value);
            let fabric = fabrics::fabric_from(source)?.noted(&mut warnings);
            trim.colours = vec![fabric.look.mean_colour()];
            trim.applique = Some(Applique { grain_degrees: self.grain, print, ..Applique::of(fabric) });
        }
        Ok(warnings)
    }
}
