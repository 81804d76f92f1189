//! The components that the sync writes from the document. Each changes only when its part of the document does, so a
//! system finds what to derive again with Bevy's change detection.

use crate::pattern::laminate::Laminate;
use crate::scene::{
    Fabric, GarmentId, Lighting, Maps, PanelId, Pattern, Print, Prop, Rigidity, Trim, Wearing, Wrinkling,
};
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Marks the entity of a garment. A hidden garment has no entity.
#[derive(Component, Clone, Copy, PartialEq)]
#[require(super::drapes::SimulatedDrape, super::drapes::ResolvedDrape)]
pub(crate) struct GarmentKey(pub GarmentId);

/// Marks the entity of a panel.
#[derive(Component)]
pub(crate) struct PanelKey;

/// The entities of a garment's panels, in the order of its pattern, and then of its laminated plies.
#[derive(Component, Clone, Default, PartialEq)]
pub(crate) struct PanelEntities(pub Vec<Entity>);

#[derive(Component, PartialEq)]
pub(crate) struct GarmentPattern(pub Arc<Pattern>);

/// The pattern with the plies that are laminated onto it.
#[derive(Component, PartialEq)]
pub(crate) struct Plies(pub Laminate);

#[derive(Component, Clone, PartialEq)]
pub(crate) struct Fabrics {
    pub main: Fabric,
    pub by_panel: BTreeMap<PanelId, Fabric>,
}

impl Fabrics {
    pub fn of(&self, panel: PanelId) -> &Fabric {
        self.by_panel.get(&panel).unwrap_or(&self.main)
    }
}

#[derive(Component, Clone, Copy, PartialEq)]
pub(crate) struct Opacity {
    /// No panel is sheer and no texture has holes, so the garment hides what is under it.
    pub is_opaque: bool,
    /// Its main fabric stops enough light to shade other things.
    pub casts_shade: bool,
}

#[derive(Component, PartialEq)]
pub(crate) struct WornAs(pub Wearing);

/// Whether a ready-made garment shows the colours of its file.
#[derive(Component, PartialEq)]
pub(crate) struct OwnColours(pub bool);

/// The garment's prints, and then those of its appliqués.
#[derive(Component, PartialEq)]
pub(crate) struct Prints(pub Vec<Print>);

/// From each panel or ply to its place in the repeat of its checks and prints, where those differ.
#[derive(Component, PartialEq)]
pub(crate) struct RepeatShifts(pub BTreeMap<PanelId, Vec2>);

/// The maps that thin and shrink the pieces of trims.
#[derive(Component, PartialEq)]
pub(crate) struct TrimMaps(pub Maps);

/// All of a garment's trims and topstitching. They are laid out together, because those on one panel share a chart.
#[derive(Component, PartialEq)]
pub(crate) struct Trims(pub Vec<Arc<Trim>>);

/// The radius in metres over which the normals under the trims are averaged.
#[derive(Component, PartialEq)]
pub(crate) struct TrimSmoothing(pub f32);

#[derive(Component, PartialEq)]
pub(crate) struct WrinkleSettings(pub Wrinkling);

/// Every painted map of the garment.
#[derive(Component, PartialEq)]
pub(crate) struct PaintedMaps(pub Maps);

/// The rigidity maps and masks that drive the texture warp, and its settings. There are no maps if the garment is not
/// warped.
#[derive(Component, PartialEq)]
pub(crate) struct WarpMaps(pub Maps, pub Rigidity);

/// Whether the texture warp slides the garment's prints, weave and trims.
#[derive(Component, PartialEq)]
pub(crate) struct IsWarped(pub bool);

#[derive(Component, PartialEq)]
pub(crate) struct PropShape(pub Prop);

#[derive(Component, PartialEq)]
pub(crate) struct Floor;

#[derive(Resource, Default, PartialEq)]
pub(crate) struct SceneLighting(pub Lighting);
