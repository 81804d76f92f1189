//! What a factory needs to know of a garment besides its pattern: its sizes, points of measure, rolls and prices.

use super::{EdgeRef, Measurements, PLACE, PanelId, PanelPoint, Range};
use crate::error::{Result, ensure};
use glam::Vec2;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Production {
    /// The style's name or number, its date and the notes, as the designer typed them.
    pub code: String,
    pub date: String,
    pub notes: String,
    /// From the smallest to the largest. It is empty if the garment has one size.
    pub sizes: Vec<Size>,
    /// The index of the size that the garment's pattern is in.
    pub worn_size: usize,
    pub rules: Vec<GradeRule>,
    /// Whether prints, patches and embroidery grow with the size.
    pub scales_decoration: bool,
    pub measures: Vec<OwnMeasure>,
    /// By the name of the fabric.
    pub rolls: BTreeMap<String, Roll>,
    /// The price of a metre or a piece, by the name of the item in the bill.
    pub prices: BTreeMap<String, f32>,
    pub markers: Vec<KeptMarker>,
    /// The size of each garment in its markers. It is empty for one garment as it is worn.
    pub sizes_to_cut: Vec<String>,
    /// The names of the pieces of its file for which no place was found when it was sewn unaided.
    pub left_out: Vec<String>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Production {}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Size {
    pub name: String,
    pub body: Option<Measurements>,
    /// The outline that a graded file gives each panel. The points of a panel correspond one to one in all sizes.
    pub outlines: BTreeMap<PanelId, Vec<Vec2>>,
}

/// Moves the start of an edge by `step` metres from each size to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GradeRule {
    pub point: EdgeRef,
    pub step: Vec2,
}

/// A point of measure that the designer has laid with the tape.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnMeasure {
    pub name: String,
    pub points: Vec<PanelPoint>,
    /// In metres, each way.
    pub tolerance: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Roll {
    /// The usable width in metres.
    pub width: f32,
    /// Whether it has a nap or a one-way print, so that no piece may be turned round.
    pub is_one_way: bool,
    /// The repeat to match along the roll and across it, in metres. Zero leaves that direction unmatched.
    pub repeat: Vec2,
}

/// A marker whose pieces the designer has moved.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KeptMarker {
    pub fabric: String,
    pub sizes: Vec<String>,
    pub places: Vec<Laid>,
}

/// The place of a piece in a marker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Laid {
    /// The lower left corner of its bounding box.
    pub corner: Vec2,
    /// Whether it is turned by half a circle.
    pub is_turned: bool,
}

impl Roll {
    pub const WIDTH: Range = Range::new("the fabric's width", 100.0, 5000.0, "mm");
    pub const REPEAT: Range = Range::new("the repeat", 0.0, 4000.0, "mm");
}

impl Production {
    pub const MAX_SIZES: usize = 40;
    pub const PRICE: Range = Range::new("a price", 0.0, 1e6, "");
    pub const STEP: Range = Range::new("a grade rule's step", -200.0, 200.0, "mm");
    pub const TOLERANCE: Range = Range::new("a tolerance", 0.0, 100.0, "mm");

    pub(super) fn validate(&self) -> Result<()> {
        let sizes = &self.sizes;
        ensure!(sizes.len() <= Self::MAX_SIZES, "a garment can have {} sizes at most", Self::MAX_SIZES);
        ensure!(self.worn_size < sizes.len().max(1), "its worn size is not among its sizes");
        for (index, size) in sizes.iter().enumerate() {
            let is_new = sizes[..index].iter().all(|other| !other.name.eq_ignore_ascii_case(&size.name));
            ensure!(
                is_new && !size.name.trim().is_empty(),
                "each size needs a name of its own, and \"{}\" is not one",
                size.name
            );
            size.body.map_or(Ok(()), Measurements::validate)?;
            for (id, outline) in &size.outlines {
                let is_alike =
                    sizes.iter().filter_map(|other| other.outlines.get(id)).all(|own| own.len() == outline.len());
                ensure!(is_alike && outline.len() > 2, "the outlines of size {} are damaged", size.name);
                PLACE.check_all(outline.iter().flat_map(|point| point.to_array()))?;
            }
        }
        Self::STEP.check_all(self.rules.iter().flat_map(|rule| (1000.0 * rule.step).to_array()))?;
        ensure!(self.measures.len() <= 100, "a garment can have 100 points of measure of its own at most");
        Self::TOLERANCE.check_all(self.measures.iter().map(|own| 1000.0 * own.tolerance))?;
        PLACE.check_all(self.measures.iter().flat_map(|own| &own.points).flat_map(|at| at.flat.to_array()))?;
        Roll::WIDTH.check_all(self.rolls.values().map(|roll| 1000.0 * roll.width))?;
        Roll::REPEAT.check_all(self.rolls.values().flat_map(|roll| (1000.0 * roll.repeat).to_array()))?;
        Self::PRICE.check_all(self.prices.values().copied())?;
        PLACE.check_all(
            self.markers.iter().flat_map(|own| &own.places).flat_map(|laid| (laid.corner / 100.0).to_array()),
        )
    }
}
