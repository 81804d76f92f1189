//! The details that Toile can make, and their usual sizes.

use super::{EdgeRole, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DetailKind {
    PatchPocket,
    FlapPocket,
    WeltPocket,
    Placket,
    Collar,
    Neckband,
    Cuff,
    Ruffle,
    Belt,
    Strap,
    Facing,
    SecondPly,
    Lining,
    Interfacing,
    Tape,
    ShoulderPad,
    RawEdge,
    TurnedHem,
    Binding,
    RibBand,
    Casing,
    PressedSeam,
    FelledSeam,
    Topstitching,
}

/// What a detail is placed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PlacedOn {
    Point,
    /// An edge that is not sewn, which is one of this role if the garment has any.
    FreeEdge(Option<EdgeRole>),
    Seam(Option<EdgeRole>),
    AnyEdge,
    Panel,
    Garment,
}

pub(crate) struct DetailSpec {
    /// What it is called in the editor. With hyphens for spaces, it is the name that is typed on the command line.
    pub name: &'static str,
    pub placed_on: PlacedOn,
    /// The range and the usual value in mm of each part of a detail's size that it uses. The range's name is its label.
    pub sizes: [Option<(Range, f32)>; 2],
    /// The same for its share, in per cent.
    pub share: Option<(Range, f32)>,
    /// The rows of topstitching that it usually has.
    pub rows: u8,
}

impl DetailKind {
    pub const ALL: [Self; 24] = [
        Self::PatchPocket,
        Self::FlapPocket,
        Self::WeltPocket,
        Self::Placket,
        Self::Collar,
        Self::Neckband,
        Self::Cuff,
        Self::Ruffle,
        Self::Belt,
        Self::Strap,
        Self::Facing,
        Self::SecondPly,
        Self::Lining,
        Self::Interfacing,
        Self::Tape,
        Self::ShoulderPad,
        Self::RawEdge,
        Self::TurnedHem,
        Self::Binding,
        Self::RibBand,
        Self::Casing,
        Self::PressedSeam,
        Self::FelledSeam,
        Self::Topstitching,
    ];

    /// Whether it finishes a free edge. An edge has one finish at most.
    pub fn is_finish(self) -> bool {
        self.is_band() || matches!(self, Self::RawEdge | Self::TurnedHem | Self::Facing | Self::Casing)
    }

    /// Whether it adds panels that are sewn along an edge and carry on from it.
    pub fn is_band(self) -> bool {
        matches!(self, Self::Collar | Self::Neckband | Self::Cuff | Self::Ruffle | Self::Binding | Self::RibBand)
    }

    pub fn is_pressing(self) -> bool {
        matches!(self, Self::PressedSeam | Self::FelledSeam)
    }

    pub fn is_pocket(self) -> bool {
        matches!(self, Self::PatchPocket | Self::FlapPocket | Self::WeltPocket)
    }

    /// Whether it is fused to the cloth, and so is far stiffer than the two fabrics would be apart.
    pub fn is_fused(self) -> bool {
        matches!(self, Self::Interfacing | Self::Tape)
    }

    /// Whether it is cut from a fabric of another sort than the garment, which has none of the garment's prints.
    pub fn has_own_sort_of_fabric(self) -> bool {
        self.is_fused() || matches!(self, Self::Lining | Self::Belt | Self::Neckband | Self::RibBand)
    }

    /// Whether it has pieces to cut.
    pub fn has_pieces(self) -> bool {
        let is_sewing = matches!(self, Self::RawEdge | Self::TurnedHem | Self::Casing | Self::Topstitching);
        !(is_sewing || self.is_pressing() || self == Self::ShoulderPad)
    }

    #[rustfmt::skip]
    pub fn spec(self) -> DetailSpec {
        use EdgeRole::{Hem, Neck, Opening, Shoulder};
        use PlacedOn::{AnyEdge, FreeEdge, Garment, Panel, Point, Seam};
        let mm = |label, min, usual, max| Some((Range::new(label, min, max, "mm"), usual));
        let share = |label, min, usual, max| Some((Range::new(label, min, max, "%"), usual));
        let pocket = |height| [mm("the width", 30.0, 120.0, 400.0), mm("the height", 30.0, height, 400.0)];
        let wide = |min, usual, max| [mm("the width", min, usual, max), None];
        let deep = |min, usual, max| [mm("the depth", min, usual, max), None];
        let snug = |usual| share("the length", 60.0, usual, 100.0);
        let (name, placed_on, sizes, share, rows) = match self {
            Self::PatchPocket => ("patch pocket", Point, pocket(135.0), None, 1),
            Self::FlapPocket => ("flap pocket", Point, pocket(140.0), None, 1),
            Self::WeltPocket => ("welt pocket", Point, [pocket(0.0)[0], mm("the height", 8.0, 14.0, 50.0)], None, 0),
            Self::Placket => ("placket", FreeEdge(Some(Opening)), wide(15.0, 32.0, 80.0), None, 1),
            Self::Collar => ("collar on a stand", FreeEdge(Some(Neck)), [mm("the stand", 15.0, 30.0, 60.0), mm("the fall", 20.0, 38.0, 100.0)], None, 1),
            Self::Neckband => ("neckband", FreeEdge(Some(Neck)), wide(10.0, 19.0, 80.0), snug(85.0), 0),
            Self::Cuff => ("cuff", FreeEdge(Some(Hem)), wide(15.0, 55.0, 150.0), snug(90.0), 1),
            Self::Ruffle => ("ruffle", FreeEdge(None), deep(20.0, 80.0, 400.0), share("the fullness", 110.0, 180.0, 300.0), 0),
            Self::Belt => ("belt with loops", Point, wide(15.0, 35.0, 100.0), share("the length", 90.0, 100.0, 160.0), 1),
            Self::Strap => ("strap", Point, wide(10.0, 25.0, 80.0), share("the length", 70.0, 100.0, 150.0), 1),
            Self::Facing => ("facing", FreeEdge(None), wide(15.0, 50.0, 200.0), None, 0),
            Self::SecondPly => ("second ply", Panel, [None; 2], None, 0),
            Self::Lining => ("lining", Garment, [None; 2], None, 0),
            Self::Interfacing => ("interfacing", Panel, wide(10.0, 50.0, 300.0), None, 0),
            Self::Tape => ("stay tape", AnyEdge, wide(5.0, 10.0, 30.0), None, 0),
            Self::ShoulderPad => ("shoulder pads", Seam(Some(Shoulder)), [mm("the thickness", 3.0, 12.0, 25.0), None], None, 0),
            Self::RawEdge => ("raw edge", FreeEdge(None), [None; 2], None, 0),
            Self::TurnedHem => ("turned hem", FreeEdge(None), deep(5.0, 22.0, 45.0), None, 2),
            Self::Binding => ("binding", FreeEdge(None), wide(8.0, 10.0, 25.0), snug(97.0), 1),
            Self::RibBand => ("rib band", FreeEdge(None), wide(10.0, 50.0, 150.0), snug(85.0), 0),
            Self::Casing => ("elastic casing", FreeEdge(None), deep(8.0, 25.0, 45.0), share("the slack length", 30.0, 75.0, 100.0), 1),
            Self::PressedSeam => ("pressed seam", Seam(None), [None; 2], None, 0),
            Self::FelledSeam => ("felled seam", Seam(None), [None; 2], None, 2),
            Self::Topstitching => ("topstitching", AnyEdge, [None; 2], None, 1),
        };
        DetailSpec { name, placed_on, sizes, share, rows }
    }
}
