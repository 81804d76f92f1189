//! The style options of a block. `pattern::blocks` knows which of them each block offers.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    pub neck: Choice,
    pub collar: Choice,
    pub hood: Choice,
    pub sleeves: Choice,
    pub cuff: Choice,
    pub closure: Choice,
    pub pockets: Choice,
    pub lining: Choice,
    pub train: Choice,
}

/// One field of a [`Style`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    Neck,
    Collar,
    Hood,
    Sleeves,
    Cuff,
    Closure,
    Pockets,
    Lining,
    Train,
}

/// What a feature can be. Several features share a choice: a cuff and a front can both have buttons.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Choice {
    #[default]
    Without,
    Crew, Scoop, V, Square, Straps, Strapless,
    Rib, Shirt, Stand, Notched,
    Up, Down,
    SetIn, Raglan, Puff,
    Buttons, Placket, Zip, SideZip, BackZip, Fly, Elastic,
    Patch, Flap, Welt, Kangaroo, Slant, Five,
    Full,
    Sweep, Chapel,
}

impl Feature {
    pub const ALL: [Self; 9] = [
        Self::Neck,
        Self::Collar,
        Self::Hood,
        Self::Sleeves,
        Self::Cuff,
        Self::Closure,
        Self::Pockets,
        Self::Lining,
        Self::Train,
    ];

    /// The name of its flag on the command line.
    pub fn name(self) -> &'static str {
        ["neck", "collar", "hood", "sleeves", "cuff", "closure", "pockets", "lining", "train"][self as usize]
    }
}

impl Choice {
    /// The word that is typed on the command line.
    #[rustfmt::skip]
    pub fn name(self) -> &'static str {
        match self {
            Self::Without => "none",
            Self::Crew => "crew", Self::Scoop => "scoop", Self::V => "v", Self::Square => "square",
            Self::Straps => "straps", Self::Strapless => "strapless",
            Self::Rib => "rib", Self::Shirt => "shirt", Self::Stand => "stand", Self::Notched => "notched",
            Self::Up => "up", Self::Down => "down",
            Self::SetIn => "set-in", Self::Raglan => "raglan", Self::Puff => "puff",
            Self::Buttons => "buttons", Self::Placket => "placket", Self::Zip => "zip", Self::SideZip => "side-zip",
            Self::BackZip => "back-zip", Self::Fly => "fly", Self::Elastic => "elastic",
            Self::Patch => "patch", Self::Flap => "flap", Self::Welt => "welt", Self::Kangaroo => "kangaroo",
            Self::Slant => "slant", Self::Five => "five",
            Self::Full => "full",
            Self::Sweep => "sweep", Self::Chapel => "chapel",
        }
    }
}

impl Style {
    fn field(&mut self, feature: Feature) -> &mut Choice {
        let Self { neck, collar, hood, sleeves, cuff, closure, pockets, lining, train } = self;
        let fields = [neck, collar, hood, sleeves, cuff, closure, pockets, lining, train];
        fields.into_iter().nth(feature as usize).expect("each feature has a field")
    }

    pub fn get(mut self, feature: Feature) -> Choice {
        *self.field(feature)
    }

    pub fn with(mut self, feature: Feature, choice: Choice) -> Self {
        *self.field(feature) = choice;
        self
    }
}
