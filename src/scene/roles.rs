//! What a panel or an edge is in its garment. One with no stored role is given one by `pattern::roles`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The front or the back of a top, or a part of one such as a yoke.
    Front,
    Back,
    Sleeve,
    Cuff,
    /// A collar, its stand or a neckband.
    Collar,
    Hood,
    /// A waistband or a hem band.
    Band,
    Skirt,
    Leg,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeRole {
    Neck,
    Shoulder,
    Armhole,
    Side,
    Waist,
    Hem,
    Crotch,
    Inseam,
    /// An edge at which the garment opens, such as the front edge of a shirt.
    Opening,
    Other,
}

impl Role {
    pub const ALL: [Self; 10] = [
        Self::Front,
        Self::Back,
        Self::Sleeve,
        Self::Cuff,
        Self::Collar,
        Self::Hood,
        Self::Band,
        Self::Skirt,
        Self::Leg,
        Self::Other,
    ];

    /// Whether a garment that has such a panel hangs from the chest or the shoulders.
    pub fn is_of_a_top(self) -> bool {
        matches!(self, Self::Front | Self::Back | Self::Sleeve | Self::Collar | Self::Hood)
    }

    pub fn is_on_an_arm(self) -> bool {
        matches!(self, Self::Sleeve | Self::Cuff)
    }

    pub fn is_on_the_legs(self) -> bool {
        matches!(self, Self::Skirt | Self::Leg)
    }
}

impl EdgeRole {
    pub const ALL: [Self; 10] = [
        Self::Neck,
        Self::Shoulder,
        Self::Armhole,
        Self::Side,
        Self::Waist,
        Self::Hem,
        Self::Crotch,
        Self::Inseam,
        Self::Opening,
        Self::Other,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
