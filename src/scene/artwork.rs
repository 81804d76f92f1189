//! A drawing to embroider, and how each of its colours is stitched.

use super::Range;
use crate::error::{Result, ensure};
use crate::geometry::area::Area;
use crate::geometry::polygon;
use glam::Vec2;
use std::collections::BTreeMap;
use std::sync::Arc;

/// One filled shape or stroke of a drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mark {
    /// The colour, in sRGB.
    pub colour: [u8; 3],
    /// The area that the mark covers, including a stroke's width.
    pub area: Area,
    /// The centre lines of a stroke, which is `width` wide. A fill has none.
    pub lines: Vec<Vec<Vec2>>,
    pub width: f32,
    /// How its file says that it is sewn. Either all the marks of a drawing have this, or none has.
    pub stitching: Option<Stitching>,
}

/// The settings that a digitiser gave one mark. Lengths are in metres, whatever the size of the design.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stitching {
    /// The mark's two lines are the rails of a satin column, and their points are in pairs. `spacing` is from one peak
    /// to the next, `pull` widens each side, and a stitch over `longest` is split.
    Satin {
        spacing: f32,
        pull: f32,
        longest: f32,
        has_underlay: bool,
    },
    /// Satin across the width of a stroke.
    Zigzag {
        spacing: f32,
    },
    Fill {
        spacing: f32,
        angle_degrees: f32,
        stagger: u32,
        has_underlay: bool,
    },
    /// The line is sewn `repeats` times there and back, and each stitch is doubled back `beans` times.
    Running {
        length: f32,
        repeats: u32,
        beans: u32,
    },
    /// The points of the mark's lines are the needle's.
    Manual,
}

/// The words that an embroidery's artwork was made from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lettering {
    pub text: String,
    pub font: String,
    /// The height of a capital letter, in widths of the artwork.
    pub cap_height: f32,
    /// The angle that the baseline turns through. It is positive for an arch.
    pub arc_degrees: f32,
    /// The space that is added between letters, in heights of a capital.
    pub tracking: f32,
}

/// A drawing, centred on the origin with y up, and scaled to a width of one.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Artwork {
    /// Later marks cover earlier ones. The other fields are derived from the marks.
    pub marks: Vec<Mark>,
    /// Each colour with the total area of its marks, sorted by colour.
    pub colours: Vec<([u8; 3], f32)>,
    pub height: f32,
    outline_length: f32,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Artwork {}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Embroidery {
    pub threads: Vec<Thread>,
    /// For each of the artwork's colours, the index of its thread.
    pub thread_of: Vec<u8>,
    pub artwork: Arc<Artwork>,
    pub lettering: Option<Lettering>,
    /// Lines on the artwork. The shapes that they touch are sewn in satin stitches that lie along them.
    pub directions: Vec<[Vec2; 2]>,
    /// The width and the height of the hoop that it is to be sewn in.
    pub hoop: Option<Vec2>,
    /// For a design from a machine's file, the width in metres that its stitches were made for.
    pub digitised_width: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Thread {
    pub colour: [u8; 3],
    /// Whether the thread is stitched. If not, the cloth shows in its place.
    pub is_sewn: bool,
    pub fill: FillStitch,
    pub line: LineStitch,
    /// Metres between the rows of a fill. Satin is spaced in proportion.
    pub spacing: f32,
    /// The direction of a fill's rows, anticlockwise from horizontal.
    pub angle_degrees: f32,
    /// The number of rows after which the pattern of needle penetrations repeats.
    pub stagger: u32,
    pub has_underlay: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FillStitch {
    /// Satin where a shape is narrow, and tatami where it is wide
    Auto,
    Satin,
    Tatami,
    /// Fabric, with a satin edge
    Applique,
    /// Only its edge, as a line
    Outline,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineStitch {
    /// Running stitch where a stroke is thin. A wide one is stitched as a shape
    Auto,
    Running,
    Back,
    Chain,
    Cord,
    Beads,
}

impl Mark {
    pub fn clip(&mut self, stencil: &Area) {
        self.area = self.area.within(stencil);
        self.lines = stencil.clip(&self.lines, true);
    }

    pub fn mapped(&self, scale: Vec2, shift: Vec2) -> Self {
        let lines = self.lines.iter().map(|line| line.iter().map(|&point| point * scale + shift).collect()).collect();
        Self { area: self.area.mapped(scale, shift), lines, width: self.width * scale.x.abs(), ..*self }
    }
}

impl Artwork {
    pub const MAX_POINTS: usize = 500_000;

    pub fn new(marks: Vec<Mark>) -> Self {
        let mut areas = BTreeMap::new();
        marks.iter().for_each(|mark| *areas.entry(mark.colour).or_default() += mark.area.size());
        let outlines: Vec<Vec<Vec2>> = marks.iter().flat_map(|mark| mark.area.outlines()).collect();
        let bare_lines = marks.iter().filter(|mark| mark.area.is_empty()).flat_map(|mark| mark.lines.concat());
        let (min, max) = polygon::bounds(&outlines.concat().into_iter().chain(bare_lines).collect::<Vec<_>>());
        let outline_length =
            outlines.iter().flat_map(|outline| polygon::sides(outline)).map(|(a, b)| a.distance(b)).sum();
        Self { marks, colours: areas.into_iter().collect(), height: max.y - min.y, outline_length }
    }

    /// Makes artwork from marks with y down, in any unit. Also returns their width in that unit.
    pub fn centred(marks: Vec<Mark>) -> Option<(Self, f32)> {
        let (min, max) =
            polygon::bounds(&marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.area.bounds())).collect::<Vec<_>>());
        let (width, scale) = (max.x - min.x, Vec2::new(1.0, -1.0) / (max.x - min.x));
        (width > 0.0).then(|| {
            (Self::new(marks.iter().map(|mark| mark.mapped(scale, -min.midpoint(max) * scale)).collect()), width)
        })
    }
}

impl Stitching {
    pub fn is_sound(&self) -> bool {
        let is_length = |metres: f32| (0.00005..=0.1).contains(&metres);
        match *self {
            Self::Satin { spacing, pull, longest, .. } => {
                is_length(spacing) && is_length(longest) && pull.abs() <= 0.01
            }
            Self::Zigzag { spacing } => is_length(spacing),
            Self::Fill { spacing, angle_degrees, stagger, .. } => {
                is_length(spacing) && angle_degrees.is_finite() && (1..=Thread::MAX_STAGGER).contains(&stagger)
            }
            Self::Running { length, repeats, beans } => is_length(length) && (1..=20).contains(&repeats) && beans <= 10,
            Self::Manual => true,
        }
    }
}

impl Lettering {
    pub const HEIGHT: Range = Range::new("the letters' height", 3.0, 300.0, "mm");
    pub const ARC: Range = Range::new("the arc", -340.0, 340.0, "°");
    pub const TRACKING: Range = Range::new("the space between letters", -0.2, 2.0, "");
    pub const MAX_LETTERS: usize = 500;
}

impl Thread {
    pub const SPACING: Range = Range::new("the spacing of the rows", 0.15, 3.0, "mm");
    pub const MAX_STAGGER: u32 = 12;
    /// Diameter of the thread in metres.
    pub const DIAMETER: f32 = 0.0003;
    /// Length of a fill stitch in metres.
    pub const FILL_STITCH: f32 = 0.003;

    /// A thread with default settings. Consecutive indices get different angles, so that their fills catch the light
    /// differently.
    pub fn new(colour: [u8; 3], index: usize) -> Self {
        Self {
            colour,
            is_sewn: true,
            fill: FillStitch::Auto,
            line: LineStitch::Auto,
            spacing: 0.00025,
            angle_degrees: [45.0, -45.0, 15.0, 75.0][index % 4],
            stagger: 4,
            has_underlay: true,
        }
    }
}

impl Embroidery {
    pub const MAX_STITCHES: u32 = 500_000;
    pub const MAX_THREADS: usize = 64;
    pub const HOOP: Range = Range::new("a side of the hoop", 10.0, 2000.0, "mm");
    const MAX_DIRECTIONS: usize = 500;

    pub fn thread_for(&self, colour: [u8; 3]) -> usize {
        self.thread_of[self.artwork.colours.partition_point(|&(known, _)| known < colour)].into()
    }

    /// Estimates the stitch count of the design at `width` metres, without planning the stitches.
    pub fn rough_stitches(&self, width: f32) -> f32 {
        if self.digitised_width.is_some() {
            return self.artwork.marks.iter().flat_map(|mark| &mark.lines).map(Vec::len).sum::<usize>() as f32;
        }
        let each = self
            .artwork
            .colours
            .iter()
            .zip(&self.thread_of)
            .map(|(&(_, area), &thread)| (area, self.threads[usize::from(thread)]));
        let (area, rows) = each.fold((0.0, 0.0), |(all, rows), (area, thread)| {
            (all + area, rows + f32::from(thread.is_sewn) * area / thread.spacing)
        });
        let showing = if self.is_digitised() { 1.0 } else { (self.artwork.height / area).min(1.0) };
        1.35 * showing * rows * width * width / Thread::FILL_STITCH + self.artwork.outline_length * width / 0.0005
    }

    /// Whether its file says how it is sewn, so that the threads' stitch settings do not apply.
    pub fn is_digitised(&self) -> bool {
        self.artwork.marks.first().is_some_and(|mark| mark.stitching.is_some())
    }

    pub(super) fn validate(&self, width: f32, aspect: f32) -> Result<()> {
        let is_whole = self.thread_of.len() == self.artwork.colours.len()
            && self.thread_of.iter().all(|&thread| usize::from(thread) < self.threads.len());
        ensure!(
            is_whole && !self.thread_of.is_empty() && self.threads.len() <= Self::MAX_THREADS,
            "its artwork is missing or damaged"
        );
        for thread in &self.threads {
            ensure!(
                thread.angle_degrees.is_finite() && (1..=Thread::MAX_STAGGER).contains(&thread.stagger),
                "a thread's angle or stagger is out of range"
            );
        }
        ensure!(
            self.directions.len() <= Self::MAX_DIRECTIONS
                && self.directions.iter().all(|[from, to]| (to - from).try_normalize().is_some()),
            "it may have {} lines of direction at most, and each needs a length",
            Self::MAX_DIRECTIONS
        );
        let is_sound =
            |own: &Lettering| own.cap_height > 0.0 && (own.cap_height + own.arc_degrees + own.tracking).is_finite();
        ensure!(
            self.lettering.as_ref().is_none_or(is_sound) && self.digitised_width.is_none_or(f32::is_normal),
            "its size is damaged"
        );
        ensure!(self.artwork.height * width * aspect <= 2.0, "it would be over the limit of 2 m high");
        let (stitches, most) = (self.rough_stitches(width * aspect.sqrt()), Self::MAX_STITCHES);
        ensure!(
            stitches <= most as f32,
            "it would take about {stitches:.0} stitches, and the limit is {most}; make it smaller or less dense"
        );
        Ok(())
    }
}
