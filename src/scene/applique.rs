//! A patch that is cut from a fabric, and how the edge of any patch is sewn.

use super::{Fabric, Garment, PanelId, Print};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Applique {
    pub fabric: Fabric,
    /// The angle of the grain, anticlockwise from the patch's own vertical.
    pub grain_degrees: f32,
    /// It repeats over the patch. Its place is from the patch's middle, and its panel is not used.
    pub print: Option<Print>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PatchEdge {
    Satin,
    Blanket,
    Zigzag,
    /// A row of straight stitches just inside the edge.
    Stitched,
    /// The patch is only fused on.
    Raw,
}

impl Applique {
    /// The plies of appliqués have ids from this one up, so that no panel or detail has the same.
    const FIRST_ID: u32 = 0xf000_0000;
    /// The most plies of one appliqué: one for each part of its outline, on each panel that the part lies on.
    pub const MAX_PLIES: u32 = 256;

    pub fn of(fabric: Fabric) -> Self {
        Self { fabric, grain_degrees: 0.0, print: None }
    }

    /// The id of the first ply of the trim that has this index in its garment's list.
    pub fn id(trim: usize) -> PanelId {
        PanelId(Self::FIRST_ID + Self::MAX_PLIES * trim as u32)
    }

    /// The index of the trim that a ply belongs to, if it is the ply of an appliqué.
    pub fn owner(ply: PanelId) -> Option<usize> {
        ply.0.checked_sub(Self::FIRST_ID).map(|offset| (offset / Self::MAX_PLIES) as usize)
    }
}

impl Garment {
    /// The appliqué that a ply belongs to, if any.
    pub fn applique_of(&self, ply: PanelId) -> Option<&Applique> {
        self.trims.get(Applique::owner(ply)?)?.applique.as_ref()
    }
}
