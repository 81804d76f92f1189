//! The document: plain data, the edits that change it, and its file.

mod applique;
mod arrangement;
mod artwork;
mod body;
mod camera;
mod closure;
mod colourway;
mod detail;
mod detail_kind;
mod drape;
mod edit;
mod fabric;
pub(crate) mod file;
mod garment;
#[cfg(feature = "app")]
mod history;
mod look;
mod markings;
mod measurements;
mod model;
mod modelled;
mod motif;
mod nets;
pub(crate) mod outlines;
mod paint;
mod pattern;
mod plies;
mod presets;
mod print;
mod production;
mod rig;
mod roles;
mod scan;
mod settings;
mod slivers;
pub(crate) mod srgb;
mod style;
mod styling;
mod swatch;
mod tartan;
mod trim;
mod trim_kind;
mod validate;
mod wearing;

pub(crate) use applique::{Applique, PatchEdge};
pub(crate) use arrangement::{Arrangement, Dab, Density, Region, Route, Scatter};
pub(crate) use artwork::{Artwork, Embroidery, FillStitch, Lettering, LineStitch, Mark, Stitching, Thread};
pub(crate) use body::{Body, Standing, Up};
pub(crate) use camera::Camera;
pub(crate) use closure::{Closure, Fastener};
pub(crate) use colourway::Colourway;
pub(crate) use detail::{Anchor, Detail, Topstitch};
pub(crate) use detail_kind::{DetailKind, PlacedOn};
pub(crate) use drape::{Drape, GarmentMesh, Link, PanelSpan};
pub(crate) use edit::Edit;
pub(crate) use fabric::{Fabric, Source};
pub(crate) use garment::{Alterations, Garment, GarmentId, PanelPoint, Pin};
#[cfg(feature = "app")]
pub(crate) use history::History;
pub(crate) use look::{Look, Stripe, Structure, Weave};
pub(crate) use markings::{Line, LineJoin, LineKind, LineSeam, Markings, Notch, Tracing};
pub(crate) use measurements::{Figure, MEASURES, Measure, Measurements, REFINEMENTS};
pub(crate) use model::{Model, ModelVertex};
pub(crate) use modelled::{Dye, Modelled};
pub(crate) use motif::{Fade, Motif, Towards};
pub(crate) use paint::{MapKind, Maps, PaintMap, Profile, Rigidity, Wrinkling};
pub(crate) use pattern::{
    Corner, Doubt, Edge, EdgeId, EdgeRef, Elastic, Fastening, Fold, Growth, Panel, PanelId, Pattern, Placement, Seam,
};
pub(crate) use print::{Ink, Layout, PanelRepeat, Picture, Print, Tiling};
pub(crate) use production::{GradeRule, KeptMarker, Laid, OwnMeasure, Production, Roll, Size};
pub(crate) use rig::{Bone, Clip, Goal, Joint, Pose, Rig, Rigid, Weights};
pub(crate) use roles::{EdgeRole, Role};
pub(crate) use scan::Scan;
pub(crate) use settings::Range;
pub(crate) use style::{Choice, Feature, Style};
pub(crate) use styling::{Colouring, Shoes, SkinFinish, Styling};
pub(crate) use swatch::Swatch;
pub(crate) use trim::{Finish, Hold, Trim};
pub(crate) use trim_kind::TrimKind;
pub(crate) use wearing::{Hem, Wearing};

use crate::geometry::solid::Solid;
use glam::Vec3;

pub(crate) const DRAFT_SPACING_MM: f32 = 20.0;
pub(crate) const FINAL_SPACING_MM: f32 = 8.0;
pub(crate) const SPACING: Range = Range::new("the mesh spacing", 4.0, 50.0, "mm");
pub(crate) const WIND: Range = Range::new("the wind", 0.0, 20.0, "m/s");
pub(crate) const PROP_SIZE: Range = Range::new("a prop's size", 0.02, 5.0, "m");
/// The limit on every coordinate in a scene, placed or flat. Opening checks it, so it may never be narrowed.
pub(crate) const PLACE: Range = Range::new("a position", -8.0, 8.0, "m");

/// Lengths are metres unless a name says otherwise. Y is up and the figure faces +Z.
/// A clone shares the meshes, so it is cheap.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scene {
    pub spacing_mm: f32,
    pub solver: SolverKind,
    /// Whether cloth lands on the plane y = 0.
    pub floor: bool,
    /// The air's velocity in m/s.
    pub wind: Vec3,
    pub body: Option<Body>,
    pub props: Vec<Prop>,
    /// Whether garments that cross each other or the body are put in layer order for display and export.
    pub is_resolved: bool,
    pub tracing: Option<Tracing>,
    pub lighting: Lighting,
    pub colourways: Vec<Colourway>,
    pub swatches: Vec<Swatch>,
    pub cameras: Vec<Camera>,
    /// The garments in layer order, innermost first.
    pub garments: Vec<Garment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SolverKind {
    /// The solver that follows the fabric's physical properties.
    Default,
    /// A quick preview on springs, too stretchy to judge fit by
    Harmonic,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Lighting {
    /// A key light, a fill and a rim
    #[default]
    Studio,
    /// Even light with faint shadows, for judging colour
    Soft,
    /// One warm, low light in a dark room, for relief and sparkle
    Dramatic,
}

/// A fixed solid for cloth to fall on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Prop {
    pub shape: Solid,
    pub centre: Vec3,
}

impl Scene {
    pub fn new(body: Option<Body>) -> Self {
        Self {
            spacing_mm: DRAFT_SPACING_MM,
            solver: SolverKind::Default,
            floor: true,
            wind: Vec3::ZERO,
            body,
            props: Vec::new(),
            is_resolved: false,
            tracing: None,
            lighting: Lighting::Studio,
            colourways: Vec::new(),
            swatches: Vec::new(),
            cameras: Vec::new(),
            garments: Vec::new(),
        }
    }

    pub fn garment(&self, id: GarmentId) -> Option<&Garment> {
        self.garments.iter().find(|garment| garment.id == id)
    }

    /// Returns a copy in which ready-made garments that are still as modelled are frozen. An automatic simulation uses
    /// it, so that it does not spoil their shape.
    pub fn with_models_frozen(&self) -> Self {
        let garments = self
            .garments
            .iter()
            .map(|garment| Garment { is_frozen: garment.is_frozen || garment.is_as_modelled(), ..garment.clone() });
        Self { garments: garments.collect(), ..self.clone() }
    }

    /// The garments that are shown and simulated, innermost first.
    pub fn worn(&self) -> impl Iterator<Item = &Garment> {
        self.garments.iter().filter(|garment| garment.visible)
    }
}
