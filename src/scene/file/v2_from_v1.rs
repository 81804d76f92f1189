//! Converts the types of format 1 to those of format 2.

use super::v1;
use super::v2::*;
use std::collections::BTreeMap;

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

/// Converts an enum of format 1 to the enum of the same name here, which has more variants.
macro_rules! widen {
    ($($name:ident { $($variant:ident),* $(,)? })*) => {$(
        impl From<v1::$name> for $name {
            fn from(old: v1::$name) -> Self {
                match old { $(v1::$name::$variant => Self::$variant,)* }
            }
        }
    )*};
}

fn each_value<Old, New: From<Old>>(items: BTreeMap<u32, Old>) -> BTreeMap<u32, New> {
    items.into_iter().map(|(key, value)| (key, value.into())).collect()
}

fn each<Old, New: From<Old>>(items: Vec<Old>) -> Vec<New> {
    items.into_iter().map(New::from).collect()
}

upgrade!(old => File {
    toile_format, body_mesh, drapes, pictures, models;
    scene: old.scene.into(), artworks: each(old.artworks), maps: each(old.maps), other_pictures: Vec::new(),
    picture_numbers: Vec::new(), body_colouring: None
});
upgrade!(old => FabricFile { toile_fabric; fabric: old.fabric.into() });
upgrade!(old => Artwork { trims, marks, lengths, points; stitchings: Vec::new() });
upgrade!(old => Map { garment, panel, origin, texel, size, texels; kind: old.kind.into() });
upgrade!(old => Scene {
    spacing_mm, solver, floor, wind, props, is_resolved, tracing, lighting;
    body: old.body.map(Into::into), colourways: each(old.colourways), swatches: Vec::new(), cameras: Vec::new(),
    garments: each(old.garments)
});
upgrade!(old => Body {
    name, standing, pose, goal;
    measurements: old.measurements.map(Into::into), styling: Styling::default()
});
upgrade!(old => Measurements {
    figure, is_form, larger_head, height, neck, shoulder, bust, underbust, waist, hip, thigh, arm, wrist, inseam,
    back_length;
    bicep: None, across_back: None, shoulder_slope: None, rise: None
});
upgrade!(old => Colourway { name; garments: each_value(old.garments) });
upgrade!(old => GarmentColours {
    has_own_colours;
    fabric: old.fabric.into(), panel_fabrics: each_value(old.panel_fabrics), trims: each(old.trims), prints: Vec::new()
});
upgrade!(old => TrimColours { name, colours, accent, threads; fabric: None });
upgrade!(old => Garment {
    id, name, block, alterations, keeps_size, visible, is_frozen, wearing, has_own_colours, trim_smoothing, wrinkling,
    pins, table;
    fabric: old.fabric.into(), panel_fabrics: each_value(old.panel_fabrics), prints: each(old.prints),
    repeats: BTreeMap::new(), rigidity: old.rigidity.into(), style: None, production: Production::default(),
    trims: each(old.trims), pattern: old.pattern.into()
});
upgrade!(old => Fabric { name, source, weight_gsm, thickness_mm, stretch, bending, friction; look: old.look.into() });
upgrade!(old => Look {
    weave, yarns_per_cm, stripes, weft_stripes, gloss, sheen, sheerness, roundness, twist, slub;
    structure: old.structure.into(), wash: 0.0, scan: None
});
upgrade!(old => Print {
    name, at, width, angle_degrees, layout;
    tiling: Tiling::Straight, gap: [0.0; 2], inks: Vec::new()
});
upgrade!(old => Rigidity { keeps_shape, stiffens; orientation: Self::default().orientation, follows_density: false });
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
upgrade!(old => Fold { panel, ends, degrees; curve: Curve::Line, strength: [1.0; 2] });
upgrade!(old => Fastening { over, under; is_undone: false });
upgrade!(old => Markings { notches, allowance, cut, twin; lines: each(old.lines) });
upgrade!(old => Line { id, points; kind: old.kind.into() });
upgrade!(old => Trim {
    name, hold, size, angle_degrees, aligned, flipped, lift, tilt_degrees, relief, droop, spin, finish, colours, accent,
    weight_g, arrangement, outline;
    kind: old.kind.into(), embroidery: old.embroidery.map(Into::into), closure: None, aspect: 1.0,
    edge: PatchEdge::Satin, applique: None, motif: None, fade: None, chart: Vec::new()
});
upgrade!(old => Embroidery {
    threads, thread_of;
    lettering: None, directions: Vec::new(), hoop: None, digitised_width: None
});

widen! {
    MapKind { Rigidity, Mask, Wrinkles }
    Structure { Woven, Jersey, Rib, Leather, Pile }
    LineKind { Internal, Hole, Dart }
    TrimKind {
        Button, TwoHoleButton, Buttonhole, Sequin, Bead, Pearl, Stud, Rhinestone, Patch, Zip, Piping, Cord, Topstitch,
        Fringe, Fur, Stockinette, Rib, Cable, Model, Embroidery,
    }
}
