//! Flat pattern pieces as DXF, SVG and PDF files hold them: lines on paper, with no seams and no place on a body.

pub(super) mod loose;

use super::Imported;
use super::registry::{Handler, Kind};
use crate::disk;
use crate::error::{Result, bail, ensure};
use crate::geometry::polygon::{self, reflected};
use crate::units::Unit;
use glam::Vec2;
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
        let pairs = self.grain.iter_mut().chain(&mut self.notches).flatten();
        let lines =
            [&mut self.cut, &mut self.sew, &mut self.drills].into_iter().chain(&mut self.lines).chain(&mut self.holes);
        pairs.chain(lines.flatten())
    }

    pub fn mapped(&self, map: impl Fn(Vec2) -> Vec2) -> Self {
        let mut mapped = self.clone();
        mapped.points_mut().for_each(|point| *point = map(*point));
        mapped
    }

    /// Mirrors a half piece about its fold line to give the whole piece.
    pub(super) fn unfolded(mut self, axis: [Vec2; 2]) -> Self {
        let (image, reach) = (self.mapped(|point| reflected(point, axis)), 0.002 * self.extent().length());
        for outline in [&mut self.cut, &mut self.sew] {
            let (count, is_on) = (outline.len(), |point: Vec2| point.distance(reflected(point, axis)) < 2.0 * reach);
            let Some(start) = (0..count).find(|&k| {
                is_on(outline[k]) && is_on(outline[(k + count - 1) % count]) && !is_on(outline[(k + 1) % count])
            }) else {
                continue;
            };
            outline.rotate_left(start);
            let end = (1..count).rfind(|&k| !is_on(outline[k])).unwrap_or(0);
            outline.truncate(end + 2);
            let back: Vec<Vec2> = outline[1..=end].iter().rev().map(|&point| reflected(point, axis)).collect();
            outline.extend(back);
        }
        self.notches.extend(image.notches);
        self.lines.extend(image.lines);
        self.holes.extend(image.holes);
        self
    }

    /// All the lines to print for the piece, in metres. A closed line repeats its first point.
    pub fn strokes(&self) -> Vec<(Ink, Vec<Vec2>)> {
        let closed = |outline: &[Vec2]| [outline, &outline[..outline.len().min(1)]].concat();
        let mut strokes = vec![(Ink::Cut, closed(&self.cut)), (Ink::Sew, closed(&self.sew))];
        strokes.extend(self.holes.iter().map(|hole| (Ink::Hole, closed(hole))));
        strokes.extend(self.lines.iter().map(|line| (Ink::Line, line.clone())));
        strokes.extend(self.notches.iter().map(|notch| (Ink::Notch, notch.to_vec())));
        strokes.extend(
            self.drills
                .iter()
                .flat_map(|&at| Vec2::AXES.map(|way| (Ink::Drill, vec![at - 0.003 * way, at + 0.003 * way]))),
        );
        if let Some([from, to]) = self.grain {
            let back = (from - to).clamp_length_max(0.008);
            strokes
                .push((Ink::Grain, vec![from, to, to + back + 0.4 * back.perp(), to + back - 0.4 * back.perp(), to]));
        }
        strokes.retain(|(_, line)| line.len() > 1);
        strokes
    }

    /// Where its name starts, and the height of its letters, in metres.
    pub fn label(&self) -> (Vec2, f32) {
        let letters = self.name.chars().count().max(1) as f32;
        let height = (1.3 * self.extent().x / letters).min(0.25 * self.extent().y).clamp(0.003, 0.012);
        (polygon::label_point(&self.cut) - Vec2::new(0.26 * letters, 0.35) * height, height)
    }
}

pub(crate) fn read(path: &Path) -> Result<Imported<PatternFile>> {
    read_by_extension(path).map_err(super::foreign::explain(path))
}

fn read_by_extension(path: &Path) -> Result<Imported<PatternFile>> {
    let Some(Handler::Pieces(parse_pieces)) = Kind::Pieces.handler(path) else {
        bail!("{}: a flat pattern must be a {} file", path.display(), Kind::Pieces.listed());
    };
    let parse = |bytes: Vec<u8>| {
        let mut read = parse_pieces(&bytes)?;
        let file = &mut read.value;
        ensure!(!file.pieces.is_empty(), "it has no pattern pieces: no line in it closes on itself");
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
