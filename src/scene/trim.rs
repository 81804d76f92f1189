//! What is sewn onto a garment: buttons, sequins, piping, patches, knitting, embroidery and own models.

use super::{
    Applique, Arrangement, Closure, Embroidery, Fade, Model, Motif, PanelId, PatchEdge, Pattern, Range, TrimKind,
};
use crate::error::{Result, ensure};
use glam::Vec2;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trim {
    pub name: String,
    pub kind: TrimKind,
    pub hold: Hold,
    /// The size in metres. Which dimension it is depends on the kind: see [`super::trim_kind::TrimSpec::measure`].
    pub size: f32,
    /// Scales the trim along its own y axis, which is up the panel or across its line.
    pub aspect: f32,
    /// The anticlockwise rotation on the flat panel. With a motif it turns the whole drawing.
    pub angle_degrees: f32,
    /// Whether each piece turns to follow its route.
    pub aligned: bool,
    /// Whether the trim is mirrored from left to right.
    pub flipped: bool,
    /// The distance from the cloth, in metres.
    pub lift: f32,
    /// A positive tilt brings the top edge away from the cloth.
    pub tilt_degrees: f32,
    /// Scales the trim along the cloth's normal.
    pub relief: f32,
    /// How far gravity bends fur and fringe, from 0 to 1.
    pub droop: f32,
    /// The speed of rotation in degrees a second, for a trim that is placed once.
    pub spin: f32,
    pub finish: Finish,
    /// The colours, in sRGB. Each piece takes one of them.
    pub colours: Vec<[u8; 3]>,
    /// The second colour: that of a button's thread, a patch's edge or a zip's teeth.
    pub accent: [u8; 3],
    /// The weight of each piece, or of each metre of a curve. With `None`, it is estimated from the kind and size.
    pub weight_g: Option<f32>,
    pub arrangement: Arrangement,
    /// A patch's outer and inner outlines, centred on the origin and scaled to a width of one.
    pub outline: Vec<Vec<Vec2>>,
    pub edge: PatchEdge,
    /// The fabric of a patch that is placed once. With none, the patch is one plain colour.
    pub applique: Option<Applique>,
    /// The drawing that the pieces follow or fill. The arrangement places its middle once.
    pub motif: Option<Motif>,
    pub fade: Option<Fade>,
    /// The stitches of one repeat of stockinette, in rows from the bottom up. `A` is a knit stitch in the first colour,
    /// `B` one in the second, and so on. A small letter is a purl stitch. With no rows, the colours make stripes.
    pub chart: Vec<String>,
    pub embroidery: Option<Embroidery>,
    pub model: Option<Arc<Model>>,
    /// What it holds together, if it is a fastening.
    pub closure: Option<Closure>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Trim {}

/// How a trim is attached: the three kinds in Knuth, Bender, Goesele and Kuijper, "Deferred Warping".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hold {
    /// Sewn at one point, so it keeps its shape
    Point,
    /// Sewn all over, so it bends with the cloth
    Area,
    /// Repeated end to end, and bent along a line
    Curve,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    Glossy,
    Matte,
    Metal,
    Pearl,
    Crystal,
    Thread,
    Wool,
    Twill,
}

impl Trim {
    /// The limit on the total number of pieces, repeats and stitches in a scene.
    pub const MAX_PIECES: u32 = 2_000_000;
    pub const MAX_ON_A_GARMENT: usize = 500;
    pub const MAX_COLOURS: usize = 8;
    pub const LIFT: Range = Range::new("a trim's lift", -20.0, 100.0, "mm");
    pub const ASPECT: Range = Range::new("a trim's height scale", 0.1, 10.0, "");
    pub const RELIEF: Range = Range::new("a trim's relief", 0.1, 5.0, "");
    pub const DROOP: Range = Range::new("a trim's droop", 0.0, 1.0, "");
    pub const SPIN: Range = Range::new("a trim's spin", -720.0, 720.0, "°/s");
    pub const WEIGHT: Range = Range::new("a trim's weight", 0.0, 2000.0, "g");
    pub const SMOOTHING: Range = Range::new("the trims' smoothing", 0.0, 40.0, "mm");
    /// The most stitches along a side of a knitting chart.
    pub const LARGEST_CHART: usize = 256;
    const MAX_OUTLINE_POINTS: usize = 20_000;
    /// A knitted stitch's height over its width.
    pub const COURSE: f32 = 0.716;

    pub fn new(kind: TrimKind, arrangement: Arrangement) -> Self {
        let spec = kind.spec();
        Self {
            name: spec.title.to_owned(),
            kind,
            hold: spec.hold,
            size: spec.size_mm[1] / 1000.0,
            aspect: 1.0,
            angle_degrees: 0.0,
            aligned: spec.hold == Hold::Curve || kind == TrimKind::Bead,
            flipped: false,
            lift: 0.0,
            tilt_degrees: 0.0,
            relief: 1.0,
            droop: match kind {
                TrimKind::Fringe => 1.0,
                TrimKind::Fur => 0.2,
                _ => 0.0,
            },
            spin: 0.0,
            finish: spec.finish,
            colours: vec![spec.colour],
            accent: spec.accent.map_or(spec.colour, |(_, colour)| colour),
            weight_g: None,
            arrangement,
            outline: if kind == TrimKind::Patch { super::outlines::OUTLINES[0].1() } else { Vec::new() },
            edge: PatchEdge::Satin,
            applique: None,
            motif: None,
            fade: None,
            chart: Vec::new(),
            embroidery: None,
            model: None,
            closure: None,
        }
    }

    /// The scale from an outline or an artwork of unit width to metres. It mirrors a trim that is flipped.
    pub fn scale(&self) -> Vec2 {
        Vec2::new(if self.flipped { -1.0 } else { 1.0 }, self.aspect) * self.size
    }

    /// The fabric of a patch, unless its arrangement makes it one plain colour.
    pub fn cut_from(&self) -> Option<&Applique> {
        self.applique.as_ref().filter(|_| matches!(self.arrangement, Arrangement::Once(_)) && self.motif.is_none())
    }

    /// Whether it has so many pieces that they can be faded, and thinned or shrunk by paint.
    pub fn can_fade(&self) -> bool {
        let is_scatter = matches!(self.arrangement, Arrangement::Scatter(_)) && !self.kind.replaces_cloth();
        is_scatter || self.motif.is_some() && self.hold != Hold::Curve
    }

    /// The width and the height in metres of one stitch of knitting, or of one of the designer's tiles.
    pub fn cell(&self) -> Vec2 {
        let shape = self.model.as_ref().map_or(Self::COURSE, |model| model.laid_size().y / model.laid_size().x);
        Vec2::new(1.0, shape.clamp(0.05, 20.0) * self.aspect) * self.size
    }

    /// Whether the trim is knitting or a tile that replaces the cloth of this panel.
    pub fn knits(&self, panel: PanelId) -> bool {
        self.kind.replaces_cloth() && self.arrangement.panels().is_some_and(|all| all.contains(&panel))
    }

    pub fn size_range(&self) -> Range {
        let [min, _, max] = self.kind.spec().size_mm;
        Range::new("this trim's size", min, max, "mm")
    }

    /// The distance in metres from one piece or repeat to the next, when they follow each other with no gap.
    pub fn pitch(&self) -> f32 {
        match self.kind {
            TrimKind::Zip => 0.56 * self.size,
            TrimKind::Piping => self.size.max(0.004),
            TrimKind::Fringe => 0.012,
            TrimKind::Fur => 0.12 * self.size,
            TrimKind::Bead => 0.78 * self.size,
            TrimKind::Sequin => 0.7 * self.size,
            _ => self.size,
        }
    }

    /// The given or estimated weight of each piece, or of each metre of a curve.
    pub fn grams(&self) -> f32 {
        let spec = self.kind.spec();
        let (usual, power) = spec.grams;
        let estimate = usual * (1000.0 * self.size / spec.size_mm[1]).powi(power) * self.relief;
        let is_piece_in_a_run = self.hold == Hold::Curve && spec.hold != Hold::Curve;
        let estimate = if is_piece_in_a_run { estimate / self.pitch() } else { estimate };
        self.weight_g.unwrap_or(estimate.min(Self::WEIGHT.max))
    }

    /// Estimates the number of pieces or stitches without laying them out. It is meant as an upper bound.
    pub(super) fn most_pieces(&self, pattern: &Pattern) -> f32 {
        match &self.arrangement {
            _ if let Some(embroidery) = &self.embroidery => embroidery.rough_stitches(self.size * self.aspect.sqrt()),
            _ if let Some(motif) = &self.motif => motif.most_pieces(self.pitch()),
            Arrangement::Scatter(scatter) if self.kind.replaces_cloth() => {
                scatter.region.most_area(pattern) / self.cell().element_product()
            }
            arrangement => arrangement.most_pieces(pattern, self.pitch()),
        }
    }

    /// Validates the trim. A trim on a panel that no longer exists is valid: it is kept, and the designer is warned.
    pub(super) fn validate(&self) -> Result<()> {
        ensure!(!self.name.trim().is_empty(), "a trim needs a name");
        ensure!(self.angle_degrees.is_finite() && self.tilt_degrees.is_finite(), "its angle is not a number");
        ensure!((1..=Self::MAX_COLOURS).contains(&self.colours.len()), "it needs 1 to {} colours", Self::MAX_COLOURS);
        ensure!(self.model.is_some() == matches!(self.kind, TrimKind::Model | TrimKind::Tile), "its model is missing");
        ensure!(self.embroidery.is_some() == (self.kind == TrimKind::Embroidery), "its artwork is missing");
        if let Some(embroidery) = &self.embroidery {
            ensure!(matches!(self.arrangement, Arrangement::Once(_)), "embroidery is placed one design at a time");
            embroidery.validate(self.size, self.aspect)?;
        }
        let points = || self.outline.iter().flatten();
        ensure!(
            points().count() <= Self::MAX_OUTLINE_POINTS,
            "its outline is over the limit of {} points",
            Self::MAX_OUTLINE_POINTS
        );
        ensure!(
            self.outline.is_empty() != (self.kind == TrimKind::Patch)
                && self.outline.iter().all(|edge| edge.len() >= 3)
                && points().all(|point| point.is_finite() && point.abs().max_element() <= 50.0),
            "its outline is damaged, or over 100 times as high as it is wide"
        );
        if let Some(motif) = &self.motif {
            let is_placed = matches!(self.arrangement, Arrangement::Once(_));
            ensure!(is_placed && self.embroidery.is_none() && self.closure.is_none(), "it cannot follow a drawing");
            motif.validate()?;
        }
        if let Some(Applique { fabric, grain_degrees, print }) = &self.applique {
            ensure!(self.kind == TrimKind::Patch, "only a patch can be cut from a fabric");
            ensure!(grain_degrees.is_finite(), "its grain angle is not a number");
            fabric.check_integrity()?;
            print.iter().try_for_each(super::Print::validate)?;
        }
        self.validate_chart()?;
        let is_along = matches!(self.arrangement, Arrangement::Along { .. })
            || self.motif.as_ref().is_some_and(|motif| !motif.is_filled);
        ensure!(self.hold != Hold::Curve || is_along, "it runs along a line, so it cannot be placed once or scattered");
        ensure!(
            !self.kind.replaces_cloth() || self.arrangement.panels().is_some(),
            "knitting and tiles take whole panels"
        );
        self.closure.as_ref().map_or(Ok(()), Closure::validate)?;
        self.arrangement.validate()
    }

    fn validate_chart(&self) -> Result<()> {
        let Some(first) = self.chart.first() else { return Ok(()) };
        ensure!(self.kind == TrimKind::Stockinette, "only stockinette is knitted from a chart");
        let is_stitch = |cell: u8| (b'A'..b'A' + Self::MAX_COLOURS as u8).contains(&cell.to_ascii_uppercase());
        ensure!(
            !first.is_empty()
                && first.len().max(self.chart.len()) <= Self::LARGEST_CHART
                && self.chart.iter().all(|row| row.len() == first.len() && row.bytes().all(is_stitch)),
            "its chart must be from 1 to {0} equal rows, each of 1 to {0} stitches",
            Self::LARGEST_CHART
        );
        Ok(())
    }
}
