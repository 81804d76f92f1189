//! The trims that Toile can make, and how each is usually used.

use super::{Finish, Hold};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TrimKind {
    Button,
    TwoHoleButton,
    Buttonhole,
    Sequin,
    Bead,
    Pearl,
    Stud,
    Rhinestone,
    Patch,
    Zip,
    Piping,
    Cord,
    Topstitch,
    Fringe,
    Fur,
    Stockinette,
    Rib,
    Cable,
    /// A 3D model that the designer imported.
    Model,
    Embroidery,
    /// A model of the designer's own that is repeated in place of the cloth.
    Tile,
}

pub(crate) struct TrimSpec {
    /// The name that is typed on the command line.
    pub name: &'static str,
    pub title: &'static str,
    pub hold: Hold,
    /// The label of the dimension that the trim's size sets, such as "Width" or "Stitch length".
    pub measure: &'static str,
    /// The smallest, default and largest size.
    pub size_mm: [f32; 3],
    pub finish: Finish,
    pub colour: [u8; 3],
    /// The part that has a second colour, and that colour.
    pub accent: Option<(&'static str, [u8; 3])>,
    /// The estimated weight of a piece or a metre at the default size, and the exponent with which it grows with size.
    pub grams: (f32, i32),
}

const IVORY: [u8; 3] = [236, 228, 212];
const GOLD: [u8; 3] = [232, 190, 110];
const SILVER: [u8; 3] = [214, 216, 220];
const OATMEAL: [u8; 3] = [222, 206, 180];

impl TrimKind {
    pub const GENERATED: [Self; 18] = [
        Self::Button,
        Self::TwoHoleButton,
        Self::Buttonhole,
        Self::Sequin,
        Self::Bead,
        Self::Pearl,
        Self::Stud,
        Self::Rhinestone,
        Self::Patch,
        Self::Zip,
        Self::Piping,
        Self::Cord,
        Self::Topstitch,
        Self::Fringe,
        Self::Fur,
        Self::Stockinette,
        Self::Rib,
        Self::Cable,
    ];

    pub fn find(name: &str) -> Option<Self> {
        let is_named =
            |kind: &Self| [kind.spec().name, kind.spec().title].iter().any(|own| Self::is_same_name(own, name));
        Self::GENERATED.into_iter().find(is_named)
    }

    /// A trim's name may be typed in any letter case, and in the singular or the plural.
    pub fn is_same_name(a: &str, b: &str) -> bool {
        let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "").trim_end_matches('s').to_owned();
        plain(a) == plain(b)
    }

    /// Whether this is knitting or a tile, which replaces the cloth of whole panels.
    pub fn replaces_cloth(self) -> bool {
        matches!(self, Self::Stockinette | Self::Rib | Self::Cable | Self::Tile)
    }

    #[rustfmt::skip]
    pub fn spec(self) -> TrimSpec {
        use Finish::{Crystal, Glossy, Metal, Pearl, Thread, Twill, Wool};
        use Hold::{Area, Curve, Point};
        let (name, title, hold, measure, size_mm, finish, colour, grams) = match self {
            Self::Button => ("button", "Button", Point, "Width", [3.0, 15.0, 80.0], Glossy, IVORY, (0.6, 3)),
            Self::TwoHoleButton => ("button-2", "2-hole button", Point, "Width", [3.0, 12.0, 80.0], Pearl, IVORY, (0.3, 3)),
            Self::Buttonhole => ("buttonhole", "Buttonhole", Area, "Length", [6.0, 18.0, 80.0], Thread, IVORY, (0.02, 1)),
            Self::Sequin => ("sequin", "Sequin", Point, "Width", [1.0, 6.0, 60.0], Metal, GOLD, (0.008, 2)),
            Self::Bead => ("bead", "Bead", Point, "Width", [1.0, 4.0, 40.0], Glossy, [168, 26, 48], (0.07, 3)),
            Self::Pearl => ("pearl", "Pearl", Point, "Width", [1.0, 6.0, 40.0], Pearl, [244, 236, 226], (0.28, 3)),
            Self::Stud => ("stud", "Stud", Point, "Width", [2.0, 9.0, 40.0], Metal, SILVER, (0.35, 2)),
            Self::Rhinestone => ("rhinestone", "Rhinestone", Point, "Width", [1.0, 5.0, 40.0], Crystal, [226, 236, 250], (0.06, 3)),
            Self::Patch => ("patch", "Patch", Area, "Width", [8.0, 70.0, 1000.0], Twill, [170, 44, 48], (1.8, 2)),
            Self::Zip => ("zip", "Zip", Curve, "Teeth width", [3.0, 6.0, 15.0], Twill, [36, 38, 46], (35.0, 2)),
            Self::Piping => ("piping", "Piping", Curve, "Width", [1.0, 4.0, 20.0], Twill, IVORY, (5.0, 2)),
            Self::Cord => ("cord", "Cord", Curve, "Width", [1.0, 4.0, 30.0], Thread, GOLD, (7.0, 2)),
            Self::Topstitch => ("topstitch", "Topstitching", Curve, "Stitch length", [1.0, 3.5, 12.0], Thread, [226, 160, 66], (0.2, 2)),
            Self::Fringe => ("fringe", "Fringe", Curve, "Length", [10.0, 70.0, 400.0], Thread, GOLD, (25.0, 1)),
            Self::Fur => ("fur", "Fur", Point, "Pile", [4.0, 28.0, 120.0], Wool, [240, 232, 220], (0.03, 2)),
            Self::Stockinette => ("stockinette", "Stockinette", Area, "Stitch width", [1.5, 6.0, 40.0], Wool, OATMEAL, (0.0, 0)),
            Self::Rib => ("rib", "Rib knit", Area, "Stitch width", [1.5, 6.0, 40.0], Wool, OATMEAL, (0.0, 0)),
            Self::Cable => ("cable", "Cable knit", Area, "Stitch width", [1.5, 6.0, 40.0], Wool, OATMEAL, (0.0, 0)),
            Self::Model => ("model", "Model", Point, "Width", [1.0, 25.0, 1000.0], Glossy, [255; 3], (2.0, 2)),
            Self::Tile => ("tile", "Tile", Area, "Tile width", [1.5, 15.0, 300.0], Glossy, [255; 3], (0.0, 0)),
            Self::Embroidery => ("embroidery", "Embroidery", Area, "Width", [1.0, 100.0, 1000.0], Thread, [255; 3], (2.0, 2)),
        };
        let accent = match self {
            Self::Button | Self::TwoHoleButton => Some(("Thread", [150, 134, 112])),
            Self::Patch => Some(("Edge", IVORY)),
            Self::Zip => Some(("Teeth", GOLD)),
            _ => None,
        };
        TrimSpec { name, title, hold, measure, size_mm, finish, colour, accent, grams }
    }
}
