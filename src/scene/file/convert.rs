//! Converts the runtime's settings to and from the types of the latest format, field by field.
//!
//! Every field and variant is named on both sides, so one that is added, removed or renamed at run time stops the
//! build here until the file has a place for it. Bulk data is left to [`super::bulk`].

use super::latest;
use crate::geometry::{curve::Curve, solid::Solid};
use crate::scene::colourway::{GarmentColours, PrintColours, TrimColours};
use crate::scene::*;
use base64::{Engine, engine::general_purpose::STANDARD};
use glam::{Affine3A, Quat, UVec2, Vec2, Vec3};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) trait Convert: Sized {
    type Stored;

    fn store(&self) -> Self::Stored;

    fn load(stored: Self::Stored) -> Self;
}

/// For a type with a function each way.
macro_rules! functions {
    ($($runtime:ty => $stored:ty: $store:expr, $load:expr;)*) => {$(
        impl Convert for $runtime {
            type Stored = $stored;

            fn store(&self) -> $stored {
                let store: fn(&Self) -> $stored = $store;
                store(self)
            }

            fn load(stored: $stored) -> Self {
                let load: fn($stored) -> Self = $load;
                load(stored)
            }
        }
    )*};
}

/// For a type that is stored as itself.
macro_rules! unchanged {
    ($($type:ty),*) => { functions! { $($type => $type: Clone::clone, std::convert::identity;)* } };
}

/// For a struct whose fields have the same names in the file. The fields after `bulk` are stored apart from it, and are
/// loaded empty. A tuple struct lists its fields by number.
macro_rules! structs {
    ($($name:ident { $($field:tt),* $(,)? } $(+ bulk { $($bulk:ident),* })?)*) => {$(
        impl Convert for $name {
            type Stored = latest::$name;

            fn store(&self) -> latest::$name {
                let Self { $($field: _,)* $($($bulk: _,)*)? } = self;
                latest::$name { $($field: self.$field.store(),)* }
            }

            fn load(stored: latest::$name) -> Self {
                let latest::$name { $($field: _,)* } = stored;
                Self { $($field: Convert::load(stored.$field),)* $($($bulk: Default::default(),)*)? }
            }
        }
    )*};
}

/// For an enum whose variants have the same names and fields in the file.
macro_rules! enums {
    ($($name:ident { $($variant:ident $(($($item:ident),*))? $({ $($field:ident),* })?),* $(,)? })*) => {$(
        impl Convert for $name {
            type Stored = latest::$name;

            fn store(&self) -> latest::$name {
                match self {$(
                    Self::$variant $(($($item),*))? $({ $($field),* })? => {
                        latest::$name::$variant $(($($item.store()),*))? $({ $($field: $field.store()),* })?
                    }
                )*}
            }

            fn load(stored: latest::$name) -> Self {
                match stored {$(
                    latest::$name::$variant $(($($item),*))? $({ $($field),* })? => {
                        Self::$variant $(($(Convert::load($item)),*))? $({ $($field: Convert::load($field)),* })?
                    }
                )*}
            }
        }
    )*};
}

unchanged!(bool, i8, u8, u16, u32, usize, i16, f32, String, std::ops::Range<usize>);

functions! {
    Vec2 => [f32; 2]: Vec2::to_array, Vec2::from_array;
    Vec3 => [f32; 3]: Vec3::to_array, Vec3::from_array;
    UVec2 => [u32; 2]: UVec2::to_array, UVec2::from_array;
    Quat => [f32; 4]: |rotation| rotation.to_array(), Quat::from_array;
    Affine3A => [f32; 12]: Affine3A::to_cols_array, |columns| Affine3A::from_cols_array(&columns);
    // A picture that is damaged is loaded empty, and the check of the scene's integrity refuses that.
    Picture => String: |own| STANDARD.encode(&own.bytes),
        |text| STANDARD.decode(text).ok().and_then(|bytes| Picture::new(bytes).ok()).unwrap_or_default();
    GarmentId => u32: |id| id.0, GarmentId;
    PanelId => u32: |id| id.0, PanelId;
    EdgeId => u32: |id| id.0, EdgeId;
    Alterations => [f32; 5]: |alterations| alterations.0, Alterations;
    Weave => Vec<String>: |weave| weave.0.clone(), Weave;
}

structs! {
    Scene {
        spacing_mm, solver, floor, wind, body, props, is_resolved, tracing, lighting, colourways, swatches, cameras,
        garments,
    }
    Camera { name, target, yaw, pitch, distance }
    Swatch { name, colour }
    Prop { shape, centre }
    Tracing { centre, width } + bulk { picture }
    Colourway { name, garments }
    GarmentColours { fabric, panel_fabrics, has_own_colours, trims, prints }
    TrimColours { name, colours, accent, threads, fabric }
    PrintColours { name, inks } + bulk { picture }

    Body { name, measurements, standing, pose, goal, styling } + bulk { rest, rig, mesh, colouring }
    Styling { is_sculpted, is_ghost, finish, colour, shoes, shoe_colour, heel }
    Measurements {
        figure, is_form, larger_head, height, neck, shoulder, bust, underbust, waist, hip, thigh, arm, wrist, inseam,
        back_length, bicep, across_back, shoulder_slope, rise,
    }
    Standing { scale, up, lift, from_file, has_own_skeleton }
    Pose { is_seated, bones }
    Bone { parent, at, joint }
    Rigid { 0, 1 }
    Weights { bones, shares }

    Garment {
        id, name, block, alterations, style, keeps_size, visible, is_frozen, wearing, has_own_colours, fabric,
        panel_fabrics, prints, repeats, trims, trim_smoothing, wrinkling, rigidity, pins, table, production, pattern,
    } + bulk { maps, drape }
    Style { neck, collar, hood, sleeves, cuff, closure, pockets, lining, train }
    Production { code, date, notes, sizes, worn_size, rules, scales_decoration, measures, rolls, prices, markers, sizes_to_cut, left_out }
    Size { name, body, outlines }
    GradeRule { point, step }
    OwnMeasure { name, points, tolerance }
    Roll { width, is_one_way, repeat }
    KeptMarker { fabric, sizes, places }
    Laid { corner, is_turned }
    Wearing { hem, cuffs_out, collar_out }
    Wrinkling { width, strength, profile }
    Rigidity { keeps_shape, stiffens, orientation, follows_density }
    PanelPoint { panel, flat }
    Pin { at, position }
    Print { name, at, width, angle_degrees, layout, tiling, gap, inks } + bulk { picture }
    Ink { from, to }
    PanelRepeat { offset, matched_to }
    Fabric { name, source, weight_gsm, thickness_mm, stretch, bending, friction, look }
    Look { structure, weave, yarns_per_cm, stripes, weft_stripes, gloss, sheen, sheerness, roundness, twist, slub, wash, scan }
    Scan { size, mean, colours, normals }
    Stripe { colour, yarns }
    PanelSpan { id, points, triangles }
    Dye { uv, colour, picture }

    Pattern { panels, seams, folds, elastics, fastenings, line_seams, line_joins, details, doubts }
    Doubt { text, edges }
    Panel { id, name, grain_degrees, spacing_mm, role, ply, is_reversed, placement, growth, edges, markings }
    Placement { translation, rotation, curl }
    Edge { id, start, curve, continues, role, allowance, corner }
    EdgeRef { 0, 1 }
    Seam { edges, turned }
    Fold { panel, ends, degrees, curve, strength }
    Elastic { edge, share }
    Fastening { over, under, is_undone }
    LineJoin { panels, lines, is_reversed }
    Detail { id, kind, anchor, size, share, angle_degrees, topstitch, label }
    Topstitch { has_two_rows, colour, length }
    Closure { fastener, over, under, open, exceptions, was_in_a_seam }
    LineSeam { edge, panel, line, span }
    Markings { lines, notches, allowance, cut, twin }
    Line { id, kind, points }
    Notch { 0, 1 }

    Trim {
        name, kind, hold, size, angle_degrees, aligned, flipped, lift, tilt_degrees, relief, droop, spin, finish,
        colours, accent, weight_g, arrangement, outline, embroidery, closure, aspect, edge, applique, motif, fade, chart,
    } + bulk { model }
    Applique { fabric, grain_degrees, print }
    Motif { curves, shapes, width, spacing, is_filled }
    Fade { towards, density, size }
    Scatter { region, density, in_rows, seed }
    Dab { 0, 1, 2 }
    Embroidery { threads, thread_of, lettering, directions, hoop, digitised_width } + bulk { artwork }
    Lettering { text, font, cap_height, arc_degrees, tracking }
    Thread { colour, is_sewn, fill, line, spacing, angle_degrees, stagger, has_underlay }
    ModelVertex { position, normal, uv, colour, picture, metallic, roughness }
}

enums! {
    SolverKind { Default, Harmonic }
    Lighting { Studio, Soft, Dramatic }
    Solid { Sphere { radius }, Box { size } }

    SkinFinish { Eggshell, Matte, Gloss, Metal }
    Shoes { Barefoot, Courts, Loafers, Boots }
    Figure { Woman, Man, Child }
    Up { Y, Z, X, MinusY, MinusZ, MinusX }
    Goal { Pose(pose), Walk, Clip(index) }
    Joint { Pelvis, Waist, Chest, Neck, Collarbone, Shoulder, Elbow, Wrist, Hip, Knee, Ankle }

    Choice {
        Without, Crew, Scoop, V, Square, Straps, Strapless, Rib, Shirt, Stand, Notched, Up, Down, SetIn, Raglan, Puff,
        Buttons, Placket, Zip, SideZip, BackZip, Fly, Elastic, Patch, Flap, Welt, Kangaroo, Slant, Five, Full, Sweep,
        Chapel,
    }
    Hem { Layered, Tucked, Out }
    Profile { Sine, Crease, Drawn(heights) }
    Layout { Placed, Repeat, RepeatOnPanel }
    Source { Measured, Typical, Own }
    Structure { Woven, Jersey, Rib, Leather, Pile, Net }
    Tiling { Straight, HalfDrop, Brick, Mirror }
    MapKind { Rigidity, Mask, Wrinkles, WrinkleWidth, Thinning, Shrinking }
    Link { Fold(ends, radians), Elastic(ends, share) }

    Curve { Line, Quadratic(control), Cubic(first, second), Arc(radians) }
    LineKind { Internal, Hole, Dart, Gather(share), Drill }
    Growth { Onward, Upright }
    Corner { Mitred, Square, TurnedBack }
    Role { Front, Back, Sleeve, Cuff, Collar, Hood, Band, Skirt, Leg, Other }
    EdgeRole { Neck, Shoulder, Armhole, Side, Waist, Hem, Crotch, Inseam, Opening, Other }
    Anchor { Points(points), Edges(edges), Panels(panels), Line(panel, line) }
    DetailKind {
        PatchPocket, FlapPocket, WeltPocket, Placket, Collar, Neckband, Cuff, Ruffle, Belt, Strap, Facing, SecondPly,
        Lining, Interfacing, Tape, ShoulderPad, RawEdge, TurnedHem, Binding, RibBand, Casing, PressedSeam, FelledSeam,
        Topstitching,
    }
    Fastener { Button, Snap, Hook, Zip }

    TrimKind {
        Button, TwoHoleButton, Buttonhole, Sequin, Bead, Pearl, Stud, Rhinestone, Patch, Zip, Piping, Cord, Topstitch,
        Fringe, Fur, Stockinette, Rib, Cable, Model, Embroidery, Tile,
    }
    PatchEdge { Satin, Blanket, Zigzag, Stitched, Raw }
    Towards { Top, Bottom, Left, Right, Rim }
    Stitching {
        Satin { spacing, pull, longest, has_underlay }, Zigzag { spacing },
        Fill { spacing, angle_degrees, stagger, has_underlay }, Running { length, repeats, beans }, Manual,
    }
    Hold { Point, Area, Curve }
    Finish { Glossy, Matte, Metal, Pearl, Crystal, Thread, Wool, Twill }
    Arrangement { Once(at), Along { route, count }, Scatter(scatter) }
    Route { Drawn { points, smooth }, Edges { edges, offset, span } }
    Region { Panels(panels), Inside { panel, outline }, Brushed(dabs) }
    Density { Spacing(metres), Count(count) }
    FillStitch { Auto, Satin, Tatami, Applique, Outline }
    LineStitch { Auto, Running, Back, Chain, Cord, Beads }
}

impl<T: Convert> Convert for Option<T> {
    type Stored = Option<T::Stored>;

    fn store(&self) -> Self::Stored {
        self.as_ref().map(T::store)
    }

    fn load(stored: Self::Stored) -> Self {
        stored.map(T::load)
    }
}

impl<T: Convert> Convert for Arc<T> {
    type Stored = T::Stored;

    fn store(&self) -> Self::Stored {
        T::store(self)
    }

    fn load(stored: Self::Stored) -> Self {
        Self::new(T::load(stored))
    }
}

impl<T: Convert> Convert for Vec<T> {
    type Stored = Vec<T::Stored>;

    fn store(&self) -> Self::Stored {
        self.iter().map(T::store).collect()
    }

    fn load(stored: Self::Stored) -> Self {
        stored.into_iter().map(T::load).collect()
    }
}

impl<T: Convert, const N: usize> Convert for [T; N] {
    type Stored = [T::Stored; N];

    fn store(&self) -> Self::Stored {
        self.each_ref().map(T::store)
    }

    fn load(stored: Self::Stored) -> Self {
        stored.map(T::load)
    }
}

impl<K: Convert<Stored: Ord> + Ord, V: Convert> Convert for BTreeMap<K, V> {
    type Stored = BTreeMap<K::Stored, V::Stored>;

    fn store(&self) -> Self::Stored {
        self.iter().map(|(key, value)| (key.store(), value.store())).collect()
    }

    fn load(stored: Self::Stored) -> Self {
        stored.into_iter().map(|(key, value)| (K::load(key), V::load(value))).collect()
    }
}
