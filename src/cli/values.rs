//! The command line's names for the document's enums. Scripts rely on them, so they are spelled out here rather than
//! derived from the variants.

use crate::scene::{
    EdgeRole, FillStitch, Finish, Hem, Hold, Lighting, LineStitch, MapKind, PatchEdge, Shoes, SkinFinish, Tiling,
    Towards, Up,
};
use clap::ValueEnum;
use clap::builder::PossibleValue;

macro_rules! values {
    ($($type:ident { $($variant:ident = $name:literal $(: $help:literal)?),* $(,)? })*) => {$(
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name)$(.help($help))?),*
                })
            }
        }
    )*};
}

values! {
    Up { Y = "y", Z = "z", X = "x", MinusY = "-y", MinusZ = "-z", MinusX = "-x" }
    SkinFinish { Eggshell = "eggshell", Matte = "matte", Gloss = "gloss", Metal = "metal" }
    Shoes { Barefoot = "none", Courts = "courts", Loafers = "loafers", Boots = "boots" }
    Lighting {
        Studio = "studio": "A key light, a fill and a rim",
        Soft = "soft": "Even light with faint shadows, for judging colour",
        Dramatic = "dramatic": "One warm, low light in a dark room, for relief and sparkle",
    }
    Hem {
        Layered = "layered": "By its place in the outfit",
        Tucked = "tucked": "Inside all trousers and skirts",
        Out = "out": "Over all trousers and skirts",
    }
    EdgeRole {
        Neck = "neck", Shoulder = "shoulder", Armhole = "armhole", Side = "side", Waist = "waist", Hem = "hem",
        Crotch = "crotch", Inseam = "inseam", Opening = "opening", Other = "other",
    }
    MapKind {
        Rigidity = "rigidity": "Where prints and weave keep their shape",
        Mask = "mask": "Where the rigidity warp may not slide them",
        Wrinkles = "wrinkles": "Wrinkles that the cloth has at rest",
        WrinkleWidth = "wrinkle-width": "Where wrinkles are wider, or finer",
        Thinning = "thinning": "Where scattered trims have fewer pieces",
        Shrinking = "shrinking": "Where their pieces are smaller",
    }
    PatchEdge { Satin = "satin", Blanket = "blanket", Zigzag = "zigzag", Stitched = "stitched", Raw = "raw" }
    Tiling { Straight = "straight", HalfDrop = "half-drop", Brick = "brick", Mirror = "mirror" }
    Towards { Top = "top", Bottom = "bottom", Left = "left", Right = "right", Rim = "rim" }
    Hold {
        Point = "point": "Sewn at one point, so it keeps its shape",
        Area = "area": "Sewn all over, so it bends with the cloth",
        Curve = "curve": "Repeated end to end, and bent along a line",
    }
    Finish {
        Glossy = "glossy", Matte = "matte", Metal = "metal", Pearl = "pearl", Crystal = "crystal", Thread = "thread",
        Wool = "wool", Twill = "twill",
    }
    FillStitch {
        Auto = "auto": "Satin where a shape is narrow, and tatami where it is wide",
        Satin = "satin",
        Tatami = "tatami",
        Applique = "applique": "Fabric, with a satin edge",
        Outline = "outline": "Only its edge, as a line",
    }
    LineStitch {
        Auto = "auto": "Running stitch where a stroke is thin. A wide one is stitched as a shape",
        Running = "running", Back = "back", Chain = "chain", Cord = "cord", Beads = "beads",
    }
}
