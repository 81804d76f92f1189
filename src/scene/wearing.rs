//! How a garment is worn among the others.

/// The parts of a garment that do not keep its place in the outfit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wearing {
    pub hem: Hem,
    /// They lie over all other garments.
    pub cuffs_out: bool,
    pub collar_out: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Hem {
    /// By its place in the outfit
    #[default]
    Layered,
    /// Inside all trousers and skirts
    Tucked,
    /// Over all trousers and skirts
    Out,
}
