//! How a garment is worn among the others.

use glam::Vec4;
use serde::{Deserialize, Serialize};

/// The parts of a garment that do not keep its place in the outfit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Wearing {
    pub hem: Hem,
    /// They lie over all other garments.
    pub cuffs_out: bool,
    pub collar_out: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Hem {
    /// By its place in the outfit
    #[default]
    Layered,
    /// Inside all trousers and skirts
    Tucked,
    /// Over all trousers and skirts
    Out,
}

/// What resolving the layers found out about a garment or the body. It is only in scenes that are made to be shown
/// or exported, and is never saved.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Layered {
    /// Before it was resolved.
    pub is_as_modelled: bool,
    /// For each triangle: its place from the skin outwards, and whether it is left out.
    pub ranks: Vec<u8>,
    pub hidden: Vec<bool>,
    /// For each vertex: metres up to the cloth over it.
    pub headroom: Vec<f32>,
    /// For each vertex: the way to the end of its probe, and its rank.
    pub probes: Vec<Vec4>,
}

/// A scene holds no NaN. With this, an `Arc` compares pointers before contents.
impl Eq for Layered {}
