//! The role that each name of a block's panels and edges stands for.

use crate::scene::{EdgeRole, Role};

/// `body` is the role of a panel that is called only front or back, if the block is not a top.
pub(super) fn panel_role(name: &str, body: Option<Role>) -> Role {
    match name.rsplit(' ').next().unwrap_or(name) {
        "sleeve" => Role::Sleeve,
        "cuff" => Role::Cuff,
        "collar" | "neckband" => Role::Collar,
        "hood" => Role::Hood,
        "waistband" | "band" => Role::Band,
        "skirt" => Role::Skirt,
        _ => body.unwrap_or(if name.contains("back") { Role::Back } else { Role::Front }),
    }
}

pub(super) fn edge_role(name: &str, panel: Role) -> EdgeRole {
    match (name, panel) {
        ("neck" | "lap" | "back neck" | "front neck", _) => EdgeRole::Neck,
        ("shoulder", _) => EdgeRole::Shoulder,
        ("armhole" | "cap", _) => EdgeRole::Armhole,
        ("side" | "hip" | "lower side" | "upper side" | "underarm", _) => EdgeRole::Side,
        ("waist" | "side waist" | "centre waist", _) | ("top", Role::Band) => EdgeRole::Waist,
        ("hem" | "bottom", _) => EdgeRole::Hem,
        ("crotch", _) => EdgeRole::Crotch,
        ("centre", Role::Leg) => EdgeRole::Inseam,
        ("centre", _) => EdgeRole::Opening,
        _ => EdgeRole::Other,
    }
}
