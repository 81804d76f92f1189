//! How a garment is worn among the others.

/// The parts of a garment that are exceptions to its place in the layer order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wearing {
    pub hem: Hem,
    /// Whether the cuffs lie over all other garments.
    pub cuffs_out: bool,
    pub collar_out: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Hem {
    /// In the garment's own layer
    #[default]
    Layered,
    /// Inside all trousers and skirts
    Tucked,
    /// Over all trousers and skirts
    Out,
}
