//! Flat pattern pieces as DXF, SVG and PDF files hold them: lines on paper, with no seams and no place on a body.

pub(super) mod drawing;
mod faces;
pub(crate) mod label;
pub(super) mod loose;
mod nest;

use super::Imported;
use super::registry::{Handler, Kind};
use crate::disk;
use crate::error::{Result, bail, ensure};
use crate::geometry::curve::Polyline;
use crate::geometry::polygon::{self, reflected};
use crate::units::Unit;
use glam::Vec2;
use label::Label;
use std::path::Path;

const MAX_PIECES: usize = 500;
const MAX_POINTS_IN_A_PIECE: usize = 50_000;
/// The plausible size of a garment's largest piece, in metres. Outside this range the unit is probably wrong.
const PLAUSIBLE: std::ops::Range<f32> = 0.1..3.6;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Piece {
    pub name: String,
    /// The graded size that the piece belongs to. It is empty if the file has only one size.
    pub size: String,
    /// The cut line and, below, the sew line. Neither repeats its first point. `sew` is empty if the file gives none.
    pub cut: Vec<Vec2>,
    pub sew: Vec<Vec2>,
    pub grain: Option<[Vec2; 2]>,
    /// Each notch as its point on the edge and its inner end.
    pub notches: Vec<[Vec2; 2]>,
    pub lines: Vec<Vec<Vec2>>,
    pub holes: Vec<Vec<Vec2>>,
    /// Drill marks, which show where buttons and other trims go.
    pub drills: Vec<Vec2>,
    /// The places that the file marks for buttons or snaps, and for their buttonholes.
    pub buttons: Vec<Vec2>,
    pub buttonholes: Vec<Vec2>,
    /// Two points on the fold, if the piece is a half that is marked to be cut on one.
    pub fold: Option<[Vec2; 2]>,
    pub label: Label,
}

/// The kinds of line on a printed piece.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ink {
    Cut,
    Sew,
    Grain,
    Notch,
    Line,
    Hole,
    Drill,
}

/// The pieces of one file, with lengths in the file's own unit.
#[derive(Clone, Debug)]
pub(crate) struct PatternFile {
    pub pieces: Vec<Piece>,
    /// The length of that unit in metres, as the file states it or as is usual for its format.
    pub metres: f32,
    pub is_unit_stated: bool,
    pub base_size: String,
}

impl Ink {
    pub fn name(self) -> &'static str {
        ["cut", "sew", "grainline", "notch", "line", "hole", "drill"][self as usize]
    }

    /// The line's width in millimetres, and the length of its dashes if it is dashed.
    pub fn pen(self) -> (f32, Option<f32>) {
        match self {
            Self::Cut | Self::Hole | Self::Notch => (0.5, None),
            Self::Sew => (0.25, Some(3.0)),
            Self::Grain | Self::Line | Self::Drill => (0.25, None),
        }
    }
}

impl Piece {
    pub fn area(&self) -> f32 {
        polygon::signed_area(&self.cut).abs()
    }

    pub fn extent(&self) -> Vec2 {
        let (min, max) = polygon::bounds(&self.cut);
        max - min
    }

    fn points_mut(&mut self) -> impl Iterator<Item = &mut Vec2> {
        let pairs = self.grain.iter_mut().chain(&mut self.fold).chain(&mut self.notches).flatten();
        let lists = [&mut self.cut, &mut self.sew, &mut self.drills, &mut self.buttons, &mut self.buttonholes];
        pairs.chain(lists.into_iter().chain(&mut self.lines).chain(&mut self.holes).flatten())
    }

    /// The outline of the piece once it is sewn.
    pub fn net(&self) -> &[Vec2] {
        if self.sew.is_empty() { &self.cut } else { &self.sew }
    }

    /// The drill marks, buttons and buttonholes.
    pub fn marks(&self) -> impl Iterator<Item = Vec2> {
        self.drills.iter().chain(&self.buttons).chain(&self.buttonholes).copied()
    }

    /// The seam allowance at even steps round the sew line, from the least to the greatest. It is empty if there is no
    /// sew line.
    pub fn allowances(&self) -> Vec<f32> {
        const STEPS: u8 = 41;
        if self.sew.is_empty() {
            return Vec::new();
        }
        let around = Polyline::new([&self.sew[..], &self.sew[..1]].concat());
        let at = |step: u8| around.at((f32::from(step) + 0.5) / f32::from(STEPS));
        let mut all: Vec<f32> = (0..STEPS).map(|step| polygon::distance_to_outline(&self.cut, at(step))).collect();
        all.sort_by(f32::total_cmp);
        all
    }

    pub fn mapped(&self, map: impl Fn(Vec2) -> Vec2) -> Self {
        let mut mapped = self.clone();
        mapped.points_mut().for_each(|point| *point = map(*point));
        mapped
    }

    /// Mirrors a half piece about its fold line to give the whole piece. A piece that is whole already is left as it is.
    pub fn unfolded(mut self, axis: [Vec2; 2]) -> Self {
        let (reach, across) = (0.002 * self.extent().length(), (axis[1] - axis[0]).normalize_or(Vec2::Y).perp());
        let depth = |point: Vec2| (point - axis[0]).dot(across);
        let [left, right] = [1.0, -1.0].map(|way| self.cut.iter().map(|&at| way * depth(at)).fold(0.0, f32::max));
        if left.min(right) > 0.5 * left.max(right) {
            return self;
        }
        let way = (left - right).signum();
        for outline in [&mut self.cut, &mut self.sew] {
            let (count, is_on) = (outline.len(), |point: Vec2| way * depth(point) < reach);
            let Some(start) = (0..count).find(|&k| {
                is_on(outline[k]) && is_on(outline[(k + count - 1) % count]) && !is_on(outline[(k + 1) % count])
            }) else {
                continue;
            };
            outline.rotate_left(start);
            let end = (1..count).rfind(|&k| !is_on(outline[k])).unwrap_or(0);
            outline.truncate(end + 2);
            // An allowance along the fold is cut away.
            for (tip, next) in [(0, 1), (outline.len() - 1, end)] {
                let [beyond, within] = [tip, next].map(|k| depth(outline[k]));
                if way * beyond < 0.0 {
                    outline[tip] = outline[tip].lerp(outline[next], beyond / (beyond - within));
                }
            }
            let back: Vec<Vec2> = outline[1..=end].iter().rev().map(|&point| reflected(point, axis)).collect();
            outline.extend(back);
        }
        // A mark on the fold is its own image.
        let (image, is_off) = (self.mapped(|point| reflected(point, axis)), |point: &Vec2| depth(*point).abs() > reach);
        self.notches.extend(image.notches.into_iter().filter(|notch| is_off(&notch[0])));
        self.lines.extend(image.lines.into_iter().filter(|line| line.iter().any(is_off)));
        self.holes.extend(image.holes);
        self.drills.extend(image.drills.into_iter().filter(is_off));
        self.buttons.extend(image.buttons.into_iter().filter(is_off));
        self.buttonholes.extend(image.buttonholes.into_iter().filter(is_off));
        Self { fold: None, ..self }
    }

    /// All the lines to print for the piece, in metres. A closed line repeats its first point.
    pub fn strokes(&self) -> Vec<(Ink, Vec<Vec2>)> {
        let closed = |outline: &[Vec2]| [outline, &outline[..outline.len().min(1)]].concat();
        let mut strokes = vec![(Ink::Cut, closed(&self.cut)), (Ink::Sew, closed(&self.sew))];
        strokes.extend(self.holes.iter().map(|hole| (Ink::Hole, closed(hole))));
        strokes.extend(self.lines.iter().map(|line| (Ink::Line, line.clone())));
        strokes.extend(self.notches.iter().map(|notch| (Ink::Notch, notch.to_vec())));
        strokes.extend(
            self.marks().flat_map(|at| Vec2::AXES.map(|way| (Ink::Drill, vec![at - 0.003 * way, at + 0.003 * way]))),
        );
        if let Some([from, to]) = self.grain {
            let back = (from - to).clamp_length_max(0.008);
            strokes
                .push((Ink::Grain, vec![from, to, to + back + 0.4 * back.perp(), to + back - 0.4 * back.perp(), to]));
        }
        strokes.retain(|(_, line)| line.len() > 1);
        strokes
    }

    /// What is printed under its name: the style, the size, and how many to cut from which fabric.
    pub fn caption(&self) -> String {
        let size = Some(format!("size {}", self.size)).filter(|_| !self.size.is_empty());
        let cut = self.label.quantity.map(|count| format!("cut {count} in {}", self.label.material));
        self.label.notes.first().cloned().into_iter().chain(size).chain(cut).collect::<Vec<_>>().join(", ")
    }

    /// Where its caption starts, and the height of its letters, in metres.
    pub fn caption_place(&self) -> (Vec2, f32) {
        let (letters, above) = (self.caption().chars().count().max(1) as f32, self.name_place().1);
        let height = (1.5 * self.extent().x / letters).clamp(0.0015, 0.5 * above);
        (polygon::label_point(&self.cut) - Vec2::new(0.25 * letters * height, 0.5 * above + 1.2 * height), height)
    }

    /// Where its name starts, and the height of its letters, in metres.
    pub fn name_place(&self) -> (Vec2, f32) {
        let letters = self.name.chars().count().max(1) as f32;
        let height = (1.3 * self.extent().x / letters).min(0.25 * self.extent().y).clamp(0.003, 0.012);
        (polygon::label_point(&self.cut) - Vec2::new(0.26 * letters, 0.35) * height, height)
    }
}

pub(crate) fn read(path: &Path) -> Result<Imported<PatternFile>> {
    // The advice to save a PDF as something else is for pictures and artwork.
    read_by_extension(path)
        .map_err(|error| if disk::extension(path) == "pdf" { error } else { super::foreign::explain(path)(error) })
}

/// The grade rule table that has a DXF's name and is beside it, in any letter case.
fn rule_table(path: &Path) -> Option<std::path::PathBuf> {
    let folder = path.parent().filter(|own| !own.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut files =
        std::fs::read_dir(folder).ok().filter(|_| disk::extension(path) == "dxf")?.flatten().map(|own| own.path());
    files.find(|own| disk::extension(own) == "rul" && disk::stem(own).to_lowercase() == disk::stem(path).to_lowercase())
}

fn read_by_extension(path: &Path) -> Result<Imported<PatternFile>> {
    let Some(Handler::Pieces(parse_pieces)) = Kind::Pieces.handler(path) else {
        bail!("{}: a flat pattern must be a {} file", path.display(), Kind::Pieces.listed());
    };
    let parse = |bytes: Vec<u8>| {
        let mut read = match rule_table(path) {
            Some(table) => {
                let name = table.file_name().unwrap_or_default().to_string_lossy();
                super::dxf::parse_with(&bytes, Some((&name, &disk::read(&table, 16)?)))?
            }
            None => parse_pieces(&bytes)?,
        };
        let file = &mut read.value;
        ensure!(!file.pieces.is_empty(), "it has no pattern pieces: no line in it closes on itself");
        // Some programs write a quantity of zero on every piece.
        if file.pieces.iter().all(|piece| piece.label.quantity.is_none_or(|quantity| quantity == 0)) {
            file.pieces.iter_mut().for_each(|piece| piece.label.quantity = None);
        }
        for piece in &mut file.pieces {
            let (count, is_finite) =
                piece.points_mut().fold((0, true), |(count, all), point| (count + 1, all && point.length() < 1e9));
            ensure!(is_finite, "piece \"{}\" has a coordinate that is out of range", piece.name);
            ensure!(
                count <= MAX_POINTS_IN_A_PIECE,
                "piece \"{}\" is over the limit of {MAX_POINTS_IN_A_PIECE} points",
                piece.name
            );
        }
        let sizes = file.sizes();
        file.base_size = sizes
            .iter()
            .find(|size| size.eq_ignore_ascii_case(&file.base_size))
            .unwrap_or(&sizes[sizes.len() / 2])
            .clone();
        let most = sizes.iter().map(|size| file.pieces.iter().filter(|piece| piece.size == *size).count()).max();
        ensure!(most <= Some(MAX_PIECES), "it is over the limit of {MAX_PIECES} pieces");
        Ok(read)
    };
    parse(disk::read(path, 64)?).map_err(|error: crate::error::Error| error.in_file(path))
}

impl PatternFile {
    /// The names of the graded sizes, in the file's order. An ungraded file has one size, with an empty name.
    pub fn sizes(&self) -> Vec<String> {
        let mut seen = std::collections::HashSet::new();
        let named: Vec<String> = self
            .pieces
            .iter()
            .map(|piece| piece.size.clone())
            .filter(|size| !size.is_empty() && seen.insert(size.clone()))
            .collect();
        if named.is_empty() { vec![String::new()] } else { named }
    }

    /// The pieces of one size, converted to metres. A piece with no size belongs to every size.
    pub fn in_size(&self, size: Option<&str>, unit: Option<Unit>) -> Result<Vec<Piece>> {
        let (size, sizes) = (size.unwrap_or(&self.base_size), self.sizes());
        ensure!(
            sizes.iter().any(|known| known.eq_ignore_ascii_case(size)),
            "it has no size {size}; its sizes are: {}",
            sizes.join(", ")
        );
        let own = self.pieces.iter().filter(|piece| piece.size.is_empty() || piece.size.eq_ignore_ascii_case(size));
        Ok(own.map(|piece| piece.mapped(|point| point * unit.map_or(self.metres, Unit::metres))).collect())
    }

    /// Returns a warning if the unit is unstated or gives an implausible size, and a likelier unit if there is one.
    /// `unit` overrides the file's own.
    pub fn doubt(&self, unit: Option<Unit>) -> Option<(String, Option<Unit>)> {
        let largest = self.pieces.iter().map(|piece| piece.extent().max_element()).fold(0.0, f32::max);
        let metres = unit.map_or(self.metres, Unit::metres);
        let name = Unit::ALL
            .into_iter()
            .find(|unit| (unit.metres() / metres - 1.0).abs() < 1e-3)
            .map_or("its own unit", Unit::symbol);
        let (source, across) = (
            if self.is_unit_stated || unit.is_some() { "" } else { "the file states no unit; " },
            100.0 * largest * metres,
        );
        let reading = format!("{source}read in {name}, its largest piece is {across:.1} cm across");
        if PLAUSIBLE.contains(&(largest * metres)) {
            return (!source.is_empty()).then_some((reading, None));
        }
        let oddness = |unit: &Unit| (largest * unit.metres() / 0.75).ln().abs();
        let likely = Unit::ALL
            .into_iter()
            .min_by(|a, b| oddness(a).total_cmp(&oddness(b)))
            .filter(|unit| PLAUSIBLE.contains(&(largest * unit.metres())));
        let advice =
            likely.map_or("check the unit".to_owned(), |unit| format!("the unit is probably {}", unit.symbol()));
        Some((format!("{reading}; {advice}"), likely))
    }
}
