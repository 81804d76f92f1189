//! Format 1 of the `.toile` and `.fabric` files, as released. **Nothing here may change.**
//!
//! The names and order of the fields, the defaults that stand for omitted fields, and the byte layouts of the packed
//! arrays are the format. They use plain arrays rather than the program's own types, so that renaming a runtime type or
//! upgrading a crate cannot alter them. Each type is documented on the runtime type of the same name.

use super::packed::Packed;
use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

type Vec2 = [f32; 2];
type Vec3 = [f32; 3];
type Srgb = [u8; 3];
type GarmentId = u32;
type PanelId = u32;
type EdgeId = u32;
/// A PNG or JPEG file in base64.
type Picture = String;

/// Gives each item the derives of a stored type. An unknown field is an error, so that no data is dropped unseen.
macro_rules! stored {
    ($($item:item)*) => {
        $(
            #[derive(Clone, PartialEq, Serialize, Deserialize)]
            #[serde(deny_unknown_fields)]
            $item
        )*
    };
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

// The files, and their bulk data.
stored! {
    pub struct File {
        pub toile_format: u32,
        pub scene: Scene,
        pub body_mesh: Option<BodyMesh>,
        pub drapes: Vec<Drape>,
        /// The picture of each print of each garment in turn, and then the picture to trace.
        pub pictures: Vec<Picture>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub models: Vec<Model>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub artworks: Vec<Artwork>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub maps: Vec<Map>,
    }

    pub struct BodyMesh {
        pub positions: Packed<Vec3>,
        pub triangles: Packed<[u32; 3]>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub rig: Option<Rig>,
    }

    pub struct Rig {
        pub bones: Vec<Bone>,
        pub weights: Packed<Weights>,
        /// Each animation's name, and every bone's transform in each of its frames, at 30 frames a second.
        pub clips: Vec<(String, Packed<Rigid>)>,
    }

    pub struct Drape {
        pub garment: GarmentId,
        pub spacing_mm: f32,
        pub settled: bool,
        pub panels: Vec<PanelSpan>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub links: Vec<Link>,
        pub points: Packed<Vec2>,
        pub triangles: Packed<[u32; 3]>,
        pub vertex_of: Packed<u32>,
        pub positions: Packed<Vec3>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub modelled: Option<Modelled>,
    }

    pub struct Modelled {
        pub shows_seams: bool,
        pub has_holes: bool,
        pub positions: Packed<Vec3>,
        pub dyes: Packed<[Dye; 3]>,
        pub pictures: Vec<Picture>,
    }

    pub struct Model {
        /// The trims that use it, numbered through all the garments in turn.
        pub trims: Vec<usize>,
        pub vertices: Packed<ModelVertex>,
        pub triangles: Packed<[u32; 3]>,
        pub pictures: Vec<Picture>,
    }

    pub struct Artwork {
        /// The trims that use it, numbered through all the garments in turn.
        pub trims: Vec<usize>,
        pub marks: Packed<Mark>,
        /// The number of points in each outline and then each line, of each mark in turn.
        pub lengths: Packed<u32>,
        pub points: Packed<Vec2>,
    }

    pub struct Map {
        pub garment: GarmentId,
        pub kind: MapKind,
        pub panel: PanelId,
        pub origin: Vec2,
        pub texel: f32,
        pub size: [u32; 2],
        /// Fixed point, where 1024 stands for one.
        pub texels: Packed<[i16; 2]>,
    }

    pub enum MapKind { Rigidity, Mask, Wrinkles }

    pub struct PanelSpan {
        pub id: PanelId,
        pub points: Range<usize>,
        pub triangles: Range<usize>,
    }

    pub enum Link { Fold([u32; 2], f32), Elastic([u32; 2], f32) }
}

/// The release ignored other fields beside these two, so they are still allowed.
#[derive(Serialize, Deserialize)]
pub struct FabricFile {
    pub toile_fabric: u32,
    pub fabric: Fabric,
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Weights {
    pub bones: [u16; 4],
    pub shares: [u8; 4],
}

/// A quaternion as x, y, z and w, and then a translation.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
pub struct Rigid(pub [f32; 4], pub Vec3);

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Dye {
    pub uv: Vec2,
    pub colour: Srgb,
    pub picture: u8,
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct ModelVertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub colour: Srgb,
    pub picture: u8,
    pub metallic: f32,
    pub roughness: f32,
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Mark {
    /// As 0x00RRGGBB.
    pub colour: u32,
    pub width: f32,
    pub outline_count: u32,
    pub line_count: u32,
}

// The scene and its body.
stored! {
    pub struct Scene {
        pub spacing_mm: f32,
        pub solver: SolverKind,
        pub floor: bool,
        pub wind: Vec3,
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

    pub enum SolverKind { Default, Harmonic }

    #[derive(Default)]
    pub enum Lighting { #[default] Studio, Soft, Dramatic }

    pub struct Prop {
        pub shape: Solid,
        pub centre: Vec3,
    }

    pub enum Solid { Sphere { radius: f32 }, Box { size: Vec3 } }

    pub struct Tracing {
        pub centre: Vec2,
        pub width: f32,
    }

    pub struct Colourway {
        pub name: String,
        pub garments: BTreeMap<GarmentId, GarmentColours>,
    }

    pub struct GarmentColours {
        pub fabric: Fabric,
        pub panel_fabrics: BTreeMap<PanelId, Fabric>,
        pub has_own_colours: bool,
        pub trims: Vec<TrimColours>,
    }

    pub struct TrimColours {
        pub name: String,
        pub colours: Vec<Srgb>,
        pub accent: Srgb,
        pub threads: Vec<Srgb>,
    }

    pub struct Body {
        pub name: String,
        pub measurements: Option<Measurements>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub standing: Option<Standing>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub pose: Pose,
        #[serde(default, skip_serializing_if = "is_default")]
        pub goal: Option<Goal>,
    }

    pub struct Measurements {
        pub figure: Figure,
        #[serde(default, skip_serializing_if = "is_default")]
        pub is_form: bool,
        #[serde(default, skip_serializing_if = "is_default")]
        pub larger_head: f32,
        pub height: f32,
        pub neck: f32,
        pub shoulder: f32,
        pub bust: f32,
        pub underbust: f32,
        pub waist: f32,
        pub hip: f32,
        pub thigh: f32,
        pub arm: f32,
        pub wrist: f32,
        pub inseam: f32,
        pub back_length: f32,
    }

    pub enum Figure { Woman, Man, Child }

    pub struct Standing {
        pub scale: f32,
        pub up: Up,
        pub lift: f32,
        /// The three columns of the matrix, and then the translation.
        pub from_file: [f32; 12],
        pub has_own_skeleton: bool,
    }

    pub enum Up { Y, Z, X, MinusY, MinusZ, MinusX }

    #[derive(Default)]
    pub struct Pose {
        pub is_seated: bool,
        pub bones: Vec<Rigid>,
    }

    pub enum Goal { Pose(Pose), Walk, Clip(usize) }

    pub struct Bone {
        pub parent: Option<usize>,
        pub at: Vec3,
        pub joint: Option<Joint>,
    }

    pub enum Joint { Pelvis, Waist, Chest, Neck, Collarbone, Shoulder, Elbow, Wrist, Hip, Knee, Ankle }
}

// Garments and fabrics.
stored! {
    pub struct Garment {
        pub id: GarmentId,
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
        pub panel_fabrics: BTreeMap<PanelId, Fabric>,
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
        pub table: BTreeMap<PanelId, Vec2>,
        pub pattern: Pattern,
    }

    #[derive(Default)]
    pub struct Wearing {
        pub hem: Hem,
        pub cuffs_out: bool,
        pub collar_out: bool,
    }

    #[derive(Default)]
    pub enum Hem { #[default] Layered, Tucked, Out }

    pub struct Wrinkling {
        pub width: Option<f32>,
        pub strength: f32,
        pub profile: Profile,
    }

    pub enum Profile { Sine, Crease, Drawn([f32; 7]) }

    pub struct Rigidity {
        pub keeps_shape: bool,
        pub stiffens: bool,
    }

    pub struct PanelPoint {
        pub panel: PanelId,
        pub flat: Vec2,
    }

    pub struct Pin {
        pub at: PanelPoint,
        pub position: Vec3,
    }

    pub struct Print {
        pub name: String,
        pub at: PanelPoint,
        pub width: f32,
        pub angle_degrees: f32,
        pub layout: Layout,
    }

    pub enum Layout { Placed, Repeat, RepeatOnPanel }

    pub struct Fabric {
        pub name: String,
        pub source: Source,
        pub weight_gsm: f32,
        pub thickness_mm: f32,
        pub stretch: [f32; 3],
        pub bending: [f32; 2],
        pub friction: f32,
        pub look: Look,
    }

    pub enum Source { Measured, Typical, Own }

    pub struct Look {
        pub structure: Structure,
        pub weave: Vec<String>,
        pub yarns_per_cm: [f32; 2],
        pub stripes: Vec<Stripe>,
        pub weft_stripes: Vec<Stripe>,
        pub gloss: f32,
        pub sheen: f32,
        pub sheerness: f32,
        pub roundness: f32,
        pub twist: f32,
        pub slub: f32,
    }

    pub enum Structure { Woven, Jersey, Rib, Leather, Pile }

    pub struct Stripe {
        pub colour: Srgb,
        pub yarns: u32,
    }
}

impl Default for Wrinkling {
    fn default() -> Self {
        Self { width: None, strength: 1.0, profile: Profile::Sine }
    }
}

impl Default for Rigidity {
    fn default() -> Self {
        Self { keeps_shape: true, stiffens: false }
    }
}

// Patterns.
stored! {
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

    pub struct Panel {
        pub id: PanelId,
        pub name: String,
        pub grain_degrees: f32,
        pub placement: Placement,
        pub edges: Vec<Edge>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub markings: Markings,
    }

    pub struct Placement {
        pub translation: Vec3,
        /// A quaternion as x, y, z and w.
        pub rotation: [f32; 4],
        pub curl: f32,
    }

    pub struct Edge {
        pub id: EdgeId,
        pub start: Vec2,
        pub curve: Curve,
        #[serde(default, skip_serializing_if = "is_default")]
        pub continues: bool,
    }

    pub enum Curve { Line, Quadratic(Vec2), Cubic(Vec2, Vec2), Arc(f32) }

    pub struct EdgeRef(pub PanelId, pub EdgeId);

    pub struct Seam {
        pub edges: [EdgeRef; 2],
        pub turned: bool,
    }

    pub struct Fold {
        pub panel: PanelId,
        pub ends: [Vec2; 2],
        pub degrees: f32,
    }

    pub struct Elastic {
        pub edge: EdgeRef,
        pub share: f32,
    }

    pub struct Fastening {
        pub over: PanelPoint,
        pub under: PanelPoint,
    }

    pub struct LineSeam {
        pub edge: EdgeRef,
        pub panel: PanelId,
        pub line: u32,
        pub span: [f32; 2],
    }

    #[derive(Default)]
    pub struct Markings {
        #[serde(default, skip_serializing_if = "is_default")]
        pub lines: Vec<Line>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub notches: Vec<Notch>,
        /// With none, the allowance is 10 mm.
        #[serde(default, skip_serializing_if = "is_default")]
        pub allowance: Option<f32>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub cut: Vec<Vec2>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub twin: Option<PanelId>,
    }

    pub struct Line {
        pub id: u32,
        pub kind: LineKind,
        pub points: Vec<Vec2>,
    }

    pub enum LineKind { Internal, Hole, Dart }

    pub struct Notch(pub EdgeId, pub f32);
}

// Trims and embroidery.
stored! {
    pub struct Trim {
        pub name: String,
        pub kind: TrimKind,
        pub hold: Hold,
        pub size: f32,
        pub angle_degrees: f32,
        pub aligned: bool,
        pub flipped: bool,
        pub lift: f32,
        pub tilt_degrees: f32,
        pub relief: f32,
        pub droop: f32,
        pub spin: f32,
        pub finish: Finish,
        pub colours: Vec<Srgb>,
        pub accent: Srgb,
        pub weight_g: Option<f32>,
        pub arrangement: Arrangement,
        #[serde(default, skip_serializing_if = "is_default")]
        pub outline: Vec<Vec<Vec2>>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub embroidery: Option<Embroidery>,
    }

    pub enum TrimKind {
        Button, TwoHoleButton, Buttonhole, Sequin, Bead, Pearl, Stud, Rhinestone, Patch, Zip, Piping, Cord, Topstitch,
        Fringe, Fur, Stockinette, Rib, Cable, Model, Embroidery,
    }

    pub enum Hold { Point, Area, Curve }

    pub enum Finish { Glossy, Matte, Metal, Pearl, Crystal, Thread, Wool, Twill }

    pub enum Arrangement { Once(PanelPoint), Along { route: Route, count: Option<u32> }, Scatter(Scatter) }

    pub enum Route {
        Drawn { points: Vec<PanelPoint>, smooth: bool },
        Edges { edges: Vec<EdgeRef>, offset: f32, span: [f32; 2] },
    }

    /// The places follow from the seed, by `geometry::random` and `pattern::scatter`.
    pub struct Scatter {
        pub region: Region,
        pub density: Density,
        pub in_rows: bool,
        pub seed: u32,
    }

    pub enum Region { Panels(Vec<PanelId>), Inside { panel: PanelId, outline: Vec<Vec2> }, Brushed(Vec<Dab>) }

    pub struct Dab(pub PanelId, pub Vec2, pub f32);

    pub enum Density { Spacing(f32), Count(u32) }

    pub struct Embroidery {
        pub threads: Vec<Thread>,
        pub thread_of: Vec<u8>,
    }

    pub struct Thread {
        pub colour: Srgb,
        pub is_sewn: bool,
        pub fill: FillStitch,
        pub line: LineStitch,
        pub spacing: f32,
        pub angle_degrees: f32,
        pub stagger: u32,
        pub has_underlay: bool,
    }

    pub enum FillStitch { Auto, Satin, Tatami, Applique, Outline }

    pub enum LineStitch { Auto, Running, Back, Chain, Cord, Beads }
}
