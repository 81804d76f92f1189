//! Format 2 of the `.toile` file. It has not been released, so it may still gain fields.
//!
//! It differs from format 1 in that a panel may have its own mesh spacing. Only the types that hold a panel are
//! declared again. Fabric files are still of format 1.

pub use super::v1::*;

use super::v1;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub toile_format: u32,
    pub scene: Scene,
    pub body_mesh: Option<BodyMesh>,
    pub drapes: Vec<Drape>,
    /// The picture of each print of each garment in turn, and then the picture to trace. Each is a PNG or JPEG file in
    /// base64.
    pub pictures: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub models: Vec<Model>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub artworks: Vec<Artwork>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub maps: Vec<Map>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    pub spacing_mm: f32,
    pub solver: SolverKind,
    pub floor: bool,
    pub wind: [f32; 3],
    pub body: Option<Body>,
    pub props: Vec<Prop>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_resolved: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub tracing: Option<Tracing>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lighting: Lighting,
    #[serde(default, skip_serializing_if = "is_default")]
    pub colourways: Vec<Colourway>,
    pub garments: Vec<Garment>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Garment {
    pub id: u32,
    pub name: String,
    pub block: Option<String>,
    /// Length, ease, neckline, sleeve and flare.
    #[serde(default, skip_serializing_if = "is_default")]
    pub alterations: [f32; 5],
    #[serde(default, skip_serializing_if = "is_default")]
    pub keeps_size: bool,
    pub visible: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_frozen: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub wearing: Wearing,
    #[serde(default, skip_serializing_if = "is_default")]
    pub has_own_colours: bool,
    pub fabric: Fabric,
    pub panel_fabrics: BTreeMap<u32, Fabric>,
    pub prints: Vec<Print>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub trims: Vec<Trim>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub trim_smoothing: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub wrinkling: Wrinkling,
    #[serde(default, skip_serializing_if = "is_default")]
    pub rigidity: Rigidity,
    pub pins: Vec<Pin>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub table: BTreeMap<u32, [f32; 2]>,
    pub pattern: Pattern,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pattern {
    pub panels: Vec<Panel>,
    pub seams: Vec<Seam>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub folds: Vec<Fold>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub elastics: Vec<Elastic>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fastenings: Vec<Fastening>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub line_seams: Vec<LineSeam>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Panel {
    pub id: u32,
    pub name: String,
    pub grain_degrees: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub spacing_mm: Option<f32>,
    pub placement: Placement,
    pub edges: Vec<Edge>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub markings: Markings,
}

/// Converts a struct of format 1 to the struct of the same name here. The fields before the semicolon are moved as they
/// are, and those after it are given.
macro_rules! upgrade {
    ($old:ident => $name:ident { $($field:ident),* ; $($new:ident: $value:expr),* }) => {
        impl From<v1::$name> for $name {
            fn from($old: v1::$name) -> Self {
                Self { $($field: $old.$field,)* $($new: $value,)* }
            }
        }
    };
}

fn each<Old, New: From<Old>>(items: Vec<Old>) -> Vec<New> {
    items.into_iter().map(New::from).collect()
}

upgrade!(old => File { toile_format, body_mesh, drapes, pictures, models, artworks, maps; scene: old.scene.into() });
upgrade!(old => Scene {
    spacing_mm, solver, floor, wind, body, props, is_resolved, tracing, lighting, colourways;
    garments: each(old.garments)
});
upgrade!(old => Garment {
    id, name, block, alterations, keeps_size, visible, is_frozen, wearing, has_own_colours, fabric, panel_fabrics,
    prints, trims, trim_smoothing, wrinkling, rigidity, pins, table; pattern: old.pattern.into()
});
upgrade!(old => Pattern { seams, folds, elastics, fastenings, line_seams; panels: each(old.panels) });
upgrade!(old => Panel { id, name, grain_degrees, placement, edges, markings; spacing_mm: None });
