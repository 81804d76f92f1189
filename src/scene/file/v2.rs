//! Format 2 of the `.toile` file. It has not been released, so it may still gain fields.
//!
//! It adds to format 1 how a garment is made, its sizes and the rest of production, and more kinds of decoration, fabric
//! and painted map. Only the types that differ are declared again.

pub use super::v1::*;

use super::packed::Packed;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn is_usual_orientation(value: &f32) -> bool {
    *value == Rigidity::default().orientation
}

fn straight() -> Curve {
    Curve::Line
}

fn is_straight(curve: &Curve) -> bool {
    *curve == straight()
}

fn is_unfaded(strength: &[f32; 2]) -> bool {
    *strength == unfaded()
}

fn unfaded() -> [f32; 2] {
    [1.0; 2]
}

fn one() -> f32 {
    1.0
}

fn is_one(factor: &f32) -> bool {
    *factor == 1.0
}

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

stored! {
    pub struct File {
        pub toile_format: u32,
        pub scene: Scene,
        pub body_mesh: Option<BodyMesh>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub body_colouring: Option<Colouring>,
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
        /// The pictures of appliqués and colourways that are not among `pictures`.
        #[serde(default, skip_serializing_if = "is_default")]
        pub other_pictures: Vec<String>,
        /// For the print of each appliqué in turn, and then each print of each colourway, the index of its picture in
        /// `pictures` followed by `other_pictures`.
        #[serde(default, skip_serializing_if = "is_default")]
        pub picture_numbers: Vec<usize>,
    }

    pub struct Artwork {
        /// The trims that use it, numbered through all the garments in turn.
        pub trims: Vec<usize>,
        pub marks: Packed<Mark>,
        /// The number of points in each outline and then each line, of each mark in turn.
        pub lengths: Packed<u32>,
        pub points: Packed<[f32; 2]>,
        /// One for each mark, or none.
        #[serde(default, skip_serializing_if = "is_default")]
        pub stitchings: Vec<Stitching>,
    }

    pub enum Stitching {
        Satin { spacing: f32, pull: f32, longest: f32, has_underlay: bool },
        Zigzag { spacing: f32 },
        Fill { spacing: f32, angle_degrees: f32, stagger: u32, has_underlay: bool },
        Running { length: f32, repeats: u32, beans: u32 },
        Manual,
    }

    pub struct Map {
        pub garment: u32,
        pub kind: MapKind,
        pub panel: u32,
        pub origin: [f32; 2],
        pub texel: f32,
        pub size: [u32; 2],
        /// Fixed point, where 1024 stands for one.
        pub texels: Packed<[i16; 2]>,
    }

    pub enum MapKind { Rigidity, Mask, Wrinkles, WrinkleWidth, Thinning, Shrinking }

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
        #[serde(default, skip_serializing_if = "is_default")]
        pub swatches: Vec<Swatch>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub cameras: Vec<Camera>,
        pub garments: Vec<Garment>,
    }

    pub struct Camera {
        pub name: String,
        pub target: [f32; 3],
        pub yaw: f32,
        pub pitch: f32,
        pub distance: f32,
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
        #[serde(default, skip_serializing_if = "is_default")]
        pub styling: Styling,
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
        #[serde(default, skip_serializing_if = "is_default")]
        pub bicep: Option<f32>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub across_back: Option<f32>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub shoulder_slope: Option<f32>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub rise: Option<f32>,
    }

    pub struct Styling {
        pub is_sculpted: bool,
        pub is_ghost: bool,
        pub finish: SkinFinish,
        pub colour: [u8; 3],
        pub shoes: Shoes,
        pub shoe_colour: [u8; 3],
        pub heel: f32,
    }

    pub enum SkinFinish { Eggshell, Matte, Gloss, Metal }

    pub enum Shoes { Barefoot, Courts, Loafers, Boots }

    /// Its pictures are PNG or JPEG files in base64.
    pub struct Colouring {
        pub dyes: Packed<[Dye; 3]>,
        pub pictures: Vec<String>,
    }

    pub struct Swatch {
        pub name: String,
        pub colour: [u8; 3],
    }

    pub struct Colourway {
        pub name: String,
        pub garments: BTreeMap<u32, GarmentColours>,
    }

    pub struct GarmentColours {
        pub fabric: Fabric,
        pub panel_fabrics: BTreeMap<u32, Fabric>,
        pub has_own_colours: bool,
        pub trims: Vec<TrimColours>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub prints: Vec<PrintColours>,
    }

    pub struct TrimColours {
        pub name: String,
        pub colours: Vec<[u8; 3]>,
        pub accent: [u8; 3],
        pub threads: Vec<[u8; 3]>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub fabric: Option<Fabric>,
    }

    pub struct PrintColours {
        pub name: String,
        pub inks: Vec<Ink>,
    }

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
        #[serde(default, skip_serializing_if = "is_default")]
        pub wash: f32,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub scan: Option<Scan>,
    }

    /// Its pictures are JPEG files in base64.
    pub struct Scan {
        pub size: [f32; 2],
        pub mean: [u8; 3],
        pub colours: String,
        pub normals: String,
    }

    pub enum Structure { Woven, Jersey, Rib, Leather, Pile, Net }

    pub struct Print {
        pub name: String,
        pub at: PanelPoint,
        pub width: f32,
        pub angle_degrees: f32,
        pub layout: Layout,
        #[serde(default, skip_serializing_if = "is_default")]
        pub tiling: Tiling,
        #[serde(default, skip_serializing_if = "is_default")]
        pub gap: [f32; 2],
        #[serde(default, skip_serializing_if = "is_default")]
        pub inks: Vec<Ink>,
    }

    #[derive(Default)]
    pub enum Tiling { #[default] Straight, HalfDrop, Brick, Mirror }

    pub struct Ink {
        pub from: [u8; 3],
        pub to: [u8; 3],
    }

    pub struct PanelRepeat {
        pub offset: [f32; 2],
        pub matched_to: Option<u32>,
    }

    #[serde(default)]
    pub struct Rigidity {
        pub keeps_shape: bool,
        pub stiffens: bool,
        #[serde(skip_serializing_if = "is_usual_orientation")]
        pub orientation: f32,
        #[serde(skip_serializing_if = "is_default")]
        pub follows_density: bool,
    }

    pub struct Garment {
        pub id: u32,
        pub name: String,
        pub block: Option<String>,
        /// Length, ease, neckline, sleeve and flare.
        #[serde(default, skip_serializing_if = "is_default")]
        pub alterations: [f32; 5],
        #[serde(default, skip_serializing_if = "is_default")]
        pub style: Option<Style>,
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
        pub repeats: BTreeMap<u32, PanelRepeat>,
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
        #[serde(default, skip_serializing_if = "is_default")]
        pub production: Production,
        pub pattern: Pattern,
    }

    #[derive(Default)]
    #[serde(default)]
    pub struct Production {
        pub code: String,
        pub date: String,
        pub notes: String,
        pub sizes: Vec<Size>,
        pub worn_size: usize,
        pub rules: Vec<GradeRule>,
        pub scales_decoration: bool,
        pub measures: Vec<OwnMeasure>,
        pub rolls: BTreeMap<String, Roll>,
        pub prices: BTreeMap<String, f32>,
        pub markers: Vec<KeptMarker>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub sizes_to_cut: Vec<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub left_out: Vec<String>,
    }

    pub struct Size {
        pub name: String,
        pub body: Option<Measurements>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub outlines: BTreeMap<u32, Vec<[f32; 2]>>,
    }

    pub struct GradeRule {
        pub point: EdgeRef,
        pub step: [f32; 2],
    }

    pub struct OwnMeasure {
        pub name: String,
        pub points: Vec<PanelPoint>,
        pub tolerance: f32,
    }

    pub struct Roll {
        pub width: f32,
        pub is_one_way: bool,
        pub repeat: [f32; 2],
    }

    pub struct KeptMarker {
        pub fabric: String,
        pub sizes: Vec<String>,
        pub places: Vec<Laid>,
    }

    pub struct Laid {
        pub corner: [f32; 2],
        pub is_turned: bool,
    }

    pub struct Style {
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

    pub enum Choice {
        Without, Crew, Scoop, V, Square, Straps, Strapless, Rib, Shirt, Stand, Notched, Up, Down, SetIn, Raglan, Puff,
        Buttons, Placket, Zip, SideZip, BackZip, Fly, Elastic, Patch, Flap, Welt, Kangaroo, Slant, Five, Full, Sweep,
        Chapel,
    }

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
        #[serde(default, skip_serializing_if = "is_default")]
        pub line_joins: Vec<LineJoin>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub details: Vec<Detail>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub doubts: Vec<Doubt>,
    }

    pub struct Doubt {
        pub text: String,
        pub edges: Vec<EdgeRef>,
    }

    pub enum Growth { Onward, Upright }

    pub struct Panel {
        pub id: u32,
        pub name: String,
        pub grain_degrees: f32,
        #[serde(default, skip_serializing_if = "is_default")]
        pub spacing_mm: Option<f32>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub role: Option<Role>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub ply: i8,
        #[serde(default, skip_serializing_if = "is_default")]
        pub is_reversed: bool,
        pub placement: Placement,
        #[serde(default, skip_serializing_if = "is_default")]
        pub growth: Option<Growth>,
        pub edges: Vec<Edge>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub markings: Markings,
    }

    pub struct Edge {
        pub id: u32,
        pub start: [f32; 2],
        pub curve: Curve,
        #[serde(default, skip_serializing_if = "is_default")]
        pub continues: bool,
        #[serde(default, skip_serializing_if = "is_default")]
        pub role: Option<EdgeRole>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub allowance: Option<f32>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub corner: Option<Corner>,
    }

    pub enum Corner { Mitred, Square, TurnedBack }

    pub enum Role { Front, Back, Sleeve, Cuff, Collar, Hood, Band, Skirt, Leg, Other }

    pub enum EdgeRole { Neck, Shoulder, Armhole, Side, Waist, Hem, Crotch, Inseam, Opening, Other }

    pub struct Fold {
        pub panel: u32,
        pub ends: [[f32; 2]; 2],
        pub degrees: f32,
        #[serde(default = "straight", skip_serializing_if = "is_straight")]
        pub curve: Curve,
        #[serde(default = "unfaded", skip_serializing_if = "is_unfaded")]
        pub strength: [f32; 2],
    }

    pub struct Fastening {
        pub over: PanelPoint,
        pub under: PanelPoint,
        #[serde(default, skip_serializing_if = "is_default")]
        pub is_undone: bool,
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
        pub cut: Vec<[f32; 2]>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub twin: Option<u32>,
    }

    pub struct Line {
        pub id: u32,
        pub kind: LineKind,
        pub points: Vec<[f32; 2]>,
    }

    pub enum LineKind { Internal, Hole, Dart, Gather(f32), Drill }

    pub struct LineJoin {
        pub panels: [u32; 2],
        pub lines: [u32; 2],
        pub is_reversed: bool,
    }

    /// The pieces that are simulated are among the pattern's panels. Laminated plies are not stored.
    pub struct Detail {
        pub id: u32,
        pub kind: DetailKind,
        pub anchor: Anchor,
        pub size: [f32; 2],
        pub share: f32,
        #[serde(default, skip_serializing_if = "is_default")]
        pub angle_degrees: f32,
        #[serde(default, skip_serializing_if = "is_default")]
        pub topstitch: Option<Topstitch>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub label: String,
    }

    pub enum DetailKind {
        PatchPocket, FlapPocket, WeltPocket, Placket, Collar, Neckband, Cuff, Ruffle, Belt, Strap, Facing, SecondPly,
        Lining, Interfacing, Tape, ShoulderPad, RawEdge, TurnedHem, Binding, RibBand, Casing, PressedSeam, FelledSeam,
        Topstitching,
    }

    pub enum Anchor { Points(Vec<PanelPoint>), Edges(Vec<EdgeRef>), Panels(Vec<u32>), Line(u32, u32) }

    pub struct Topstitch {
        pub has_two_rows: bool,
        pub colour: Option<[u8; 3]>,
        pub length: f32,
    }

    pub struct Trim {
        pub name: String,
        pub kind: TrimKind,
        pub hold: Hold,
        pub size: f32,
        #[serde(default = "one", skip_serializing_if = "is_one")]
        pub aspect: f32,
        pub angle_degrees: f32,
        pub aligned: bool,
        pub flipped: bool,
        pub lift: f32,
        pub tilt_degrees: f32,
        pub relief: f32,
        pub droop: f32,
        pub spin: f32,
        pub finish: Finish,
        pub colours: Vec<[u8; 3]>,
        pub accent: [u8; 3],
        pub weight_g: Option<f32>,
        pub arrangement: Arrangement,
        #[serde(default, skip_serializing_if = "is_default")]
        pub outline: Vec<Vec<[f32; 2]>>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub embroidery: Option<Embroidery>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub closure: Option<Closure>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub edge: PatchEdge,
        #[serde(default, skip_serializing_if = "is_default")]
        pub applique: Option<Applique>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub motif: Option<Motif>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub fade: Option<Fade>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub chart: Vec<String>,
    }

    pub enum TrimKind {
        Button, TwoHoleButton, Buttonhole, Sequin, Bead, Pearl, Stud, Rhinestone, Patch, Zip, Piping, Cord, Topstitch,
        Fringe, Fur, Stockinette, Rib, Cable, Model, Embroidery, Tile,
    }

    #[derive(Default)]
    pub enum PatchEdge { #[default] Satin, Blanket, Zigzag, Stitched, Raw }

    pub struct Applique {
        pub fabric: Fabric,
        pub grain_degrees: f32,
        pub print: Option<Print>,
    }

    pub struct Motif {
        pub curves: Vec<Vec<[f32; 2]>>,
        pub shapes: Vec<Vec<[f32; 2]>>,
        pub width: f32,
        pub spacing: Option<f32>,
        pub is_filled: bool,
    }

    pub struct Fade {
        pub towards: Towards,
        pub density: f32,
        pub size: f32,
    }

    pub enum Towards { Top, Bottom, Left, Right, Rim }

    pub struct Embroidery {
        pub threads: Vec<Thread>,
        pub thread_of: Vec<u8>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub lettering: Option<Lettering>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub directions: Vec<[[f32; 2]; 2]>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub hoop: Option<[f32; 2]>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub digitised_width: Option<f32>,
    }

    pub struct Lettering {
        pub text: String,
        pub font: String,
        pub cap_height: f32,
        pub arc_degrees: f32,
        pub tracking: f32,
    }

    pub struct Closure {
        pub fastener: Fastener,
        pub over: Vec<EdgeRef>,
        pub under: Vec<EdgeRef>,
        pub open: f32,
        #[serde(default, skip_serializing_if = "is_default")]
        pub exceptions: Vec<u32>,
        #[serde(default, skip_serializing_if = "is_default")]
        pub was_in_a_seam: bool,
    }

    pub enum Fastener { Button, Snap, Hook, Zip }
}

/// Other fields beside these two are allowed, as in format 1.
#[derive(Serialize, Deserialize)]
pub struct FabricFile {
    pub toile_fabric: u32,
    pub fabric: Fabric,
}

impl Default for Rigidity {
    fn default() -> Self {
        Self { keeps_shape: true, stiffens: false, orientation: 0.08, follows_density: false }
    }
}

impl Default for Styling {
    fn default() -> Self {
        Self {
            is_sculpted: false,
            is_ghost: false,
            finish: SkinFinish::Eggshell,
            colour: [214, 205, 194],
            shoes: Shoes::Barefoot,
            shoe_colour: [30, 26, 26],
            heel: 0.0,
        }
    }
}
