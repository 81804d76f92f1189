//! The ids and roles of what the blocks draw, by name.
//!
//! An id comes from a name's place in its list, so it is the same for every body, slider and option. Saved scenes refer
//! to those ids: add a new name only at the end of its list.

use crate::scene::{Detail, EdgeId, EdgeRole, PanelId, Role};

/// A side of the wearer's body. The left is towards +X.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hand {
    Left,
    Right,
}

impl Hand {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    pub fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }
}

#[rustfmt::skip]
const PANELS: &[&str] = &[
    "front", "back", "sleeve", "under sleeve", "cuff", "yoke", "front yoke", "side front", "side back", "collar stand",
    "collar", "hood", "front hem band", "back hem band", "front waistband", "back waistband", "pocket facing",
    "front bodice", "back bodice", "front skirt", "back skirt",
];

#[rustfmt::skip]
const EDGES: &[&str] = &[
    "hem", "side", "upper side", "armhole", "upper armhole", "shoulder", "neck", "lap", "centre", "upper centre", "slit",
    "yoke", "panel", "inner hem", "inner yoke", "gorge", "notch", "lapel", "bust dart in", "bust dart out", "dart in",
    "dart out", "waist", "centre waist", "side waist", "hip", "upper hip", "crotch", "fly", "inseam", "mouth", "bottom",
    "top", "front cap", "back cap", "front underarm", "back underarm", "front seam", "back seam", "front end",
    "back end", "roll", "point", "edge", "face", "crown", "princess", "front neck", "back neck", "vent", "neck seam",
    "upper crotch", "front placket", "back placket",
];

#[rustfmt::skip]
const DETAILS: &[&str] = &[
    "hem", "sleeve hem", "armhole", "neck", "collar", "under collar", "collar interfacing", "collar stitching",
    "front facing", "placket", "under placket", "band facing", "band interfacing", "band stitching", "cuff facing",
    "cuff interfacing", "cuff stitching", "sleeve placket", "felled seams", "edge stitching", "shoulder pads", "lining",
    "chest pocket", "hip pocket", "back pocket", "coin pocket", "pocket bag", "pocket stitching", "fly facing",
    "fly stitching", "front loop", "side loop", "back loop", "vent facing", "boning", "bodice interfacing", "hood hem",
    "front dart", "back dart", "inner stitching", "outer stitching", "slit facing", "yoke facing", "pocket bag back",
];

fn place(names: &[&str], name: &str) -> u32 {
    names.iter().position(|own| *own == name).unwrap_or_else(|| panic!("{name} has no id")) as u32
}

/// With no hand, it is the id of a panel that is cut on the fold.
pub(super) fn panel_id(name: &str, hand: Option<Hand>) -> PanelId {
    PanelId(3 * place(PANELS, name) + hand.map_or(0, |hand| 1 + hand as u32))
}

/// `part` counts the parts of a side, of which there are at most eight.
pub(super) fn edge_id(name: &str, part: usize, is_mirrored: bool) -> EdgeId {
    EdgeId(16 * place(EDGES, name) + 2 * part as u32 + u32::from(is_mirrored))
}

/// The ids of lines and details are far apart, since what a designer adds takes the id after the highest in use.
pub(super) fn line_id(name: &str, hand: Hand) -> u32 {
    1000 * (1 + 2 * place(DETAILS, name) + hand as u32)
}

pub(super) fn detail_id(name: &str, hand: Hand) -> PanelId {
    PanelId(Detail::IDS * line_id(name, hand))
}

pub(super) fn edge_role(name: &str, panel: Role) -> EdgeRole {
    match (name, panel) {
        ("top", Role::Band) => EdgeRole::Waist,
        (_, Role::Collar) => EdgeRole::Other,
        ("neck" | "lap" | "neck seam" | "back neck" | "front neck", _) => EdgeRole::Neck,
        ("shoulder", _) => EdgeRole::Shoulder,
        ("armhole" | "upper armhole" | "front cap" | "back cap", _) => EdgeRole::Armhole,
        ("side" | "upper side" | "hip" | "upper hip" | "front underarm" | "back underarm", _) => EdgeRole::Side,
        ("waist" | "side waist" | "centre waist", _) => EdgeRole::Waist,
        ("hem" | "inner hem" | "bottom", _) => EdgeRole::Hem,
        ("crotch" | "upper crotch" | "fly", _) => EdgeRole::Crotch,
        ("inseam", _) => EdgeRole::Inseam,
        ("centre" | "upper centre" | "slit", _) => EdgeRole::Opening,
        _ => EdgeRole::Other,
    }
}
