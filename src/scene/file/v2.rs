//! Format 2 of the `.toile` file. It has not been released, so it may still gain fields.
//!
//! It adds to format 1 a panel's own mesh spacing, and how a garment is made: roles, plies, details, curved folds, trims
//! that fasten, drill holes, the allowance of each edge, a block's style, sizes and the rest of production, and what was in doubt when it was sewn unaided.
//! Only the types that differ are declared again. Fabric files are still of format 1.

pub use super::v1::*;

use super::v1;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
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
    }

    pub struct Closure {
        pub fastener: Fastener,
        pub over: Vec<EdgeRef>,
        pub under: Vec<EdgeRef>,
        pub open: f32,
        #[serde(default, skip_serializing_if = "is_default")]
        pub exceptions: Vec<u32>,
    }

    pub enum Fastener { Button, Snap, Hook, Zip }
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
    prints, trim_smoothing, wrinkling, rigidity, pins, table;
    style: None, production: Production::default(), trims: each(old.trims), pattern: old.pattern.into()
});
upgrade!(old => Pattern {
    seams, elastics, line_seams;
    panels: each(old.panels), folds: each(old.folds), fastenings: each(old.fastenings), line_joins: Vec::new(),
    details: Vec::new(), doubts: Vec::new()
});
upgrade!(old => Panel {
    id, name, grain_degrees, placement;
    spacing_mm: None, role: None, ply: 0, is_reversed: false, growth: None, edges: each(old.edges),
    markings: old.markings.into()
});
upgrade!(old => Edge { id, start, curve, continues; role: None, allowance: None, corner: None });
upgrade!(old => Fold { panel, ends, degrees; curve: straight(), strength: unfaded() });
upgrade!(old => Fastening { over, under; is_undone: false });
upgrade!(old => Markings { notches, allowance, cut, twin; lines: each(old.lines) });
upgrade!(old => Line { id, points; kind: old.kind.into() });
upgrade!(old => Trim {
    name, kind, hold, size, angle_degrees, aligned, flipped, lift, tilt_degrees, relief, droop, spin, finish, colours,
    accent, weight_g, arrangement, outline, embroidery;
    closure: None
});

impl From<v1::LineKind> for LineKind {
    fn from(old: v1::LineKind) -> Self {
        match old {
            v1::LineKind::Internal => Self::Internal,
            v1::LineKind::Hole => Self::Hole,
            v1::LineKind::Dart => Self::Dart,
        }
    }
}
