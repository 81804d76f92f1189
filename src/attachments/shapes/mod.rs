//! The meshes of trims. Each is generated to a tolerance: the distance in metres by which it may differ from the true
//! shape.

mod buttons;
mod fur;
pub(super) mod hardware;
pub(super) mod knit;
pub(super) mod model;
mod patch;
mod runs;
pub(super) mod solids;
mod stones;
pub(super) mod thread;

use super::shape::{Mesh, Paint, Shape};
use crate::scene::{Arrangement, Closure, Fastener, Hold, PanelId, PanelPoint, Trim, TrimKind};
use glam::{Mat3, Vec2, Vec3};

/// A trim's shapes. The first is one piece, or one repeat along a curve. The second is a zip's slider, a
/// chart's purl stitch, or what a snap or a hook fastens to.
pub(super) fn of(trim: &Trim) -> Vec<Shape> {
    let mut shapes = vec![finished(trim, trim.hold, |tolerance| piece(trim, tolerance))];
    if trim.kind == TrimKind::Zip {
        shapes.push(finished(trim, Hold::Point, |tolerance| runs::slider(trim, tolerance)));
    }
    if !trim.chart.is_empty() {
        shapes.push(finished(trim, trim.hold, |tolerance| knit::tile(trim, true, tolerance)));
    }
    match trim.closure.as_ref().map(|closure| closure.fastener) {
        Some(Fastener::Snap) => shapes.push(finished(trim, Hold::Point, |_| hardware::stud(trim.size))),
        Some(Fastener::Hook) => shapes.push(finished(trim, Hold::Point, |_| hardware::eye(trim.size))),
        _ => {}
    }
    shapes
}

/// Whether two trims can share their shapes, because they differ only in name, placement, colours and how they are done up.
pub(super) fn are_alike(a: &Trim, b: &Trim) -> bool {
    let bare = |trim: &Trim| Trim {
        name: String::new(),
        arrangement: Arrangement::Once(PanelPoint { panel: PanelId(0), flat: Vec2::ZERO }),
        angle_degrees: if trim.hold == Hold::Curve { trim.angle_degrees } else { 0.0 },
        colours: Vec::new(),
        motif: None,
        fade: None,
        applique: trim.cut_from().cloned(),
        closure: trim.closure.as_ref().map(|closure| Closure::new(closure.fastener, Default::default())),
        ..trim.clone()
    };
    a.kind == b.kind && a.size == b.size && bare(a) == bare(b)
}

fn piece(trim: &Trim, tolerance: f32) -> Mesh {
    let (size, paint) = (trim.size, Paint::of(trim.finish));
    match trim.kind {
        TrimKind::Button => buttons::button(trim, 4, tolerance),
        TrimKind::TwoHoleButton => buttons::button(trim, 2, tolerance),
        TrimKind::Buttonhole => patch::buttonhole(size, paint, tolerance),
        TrimKind::Sequin => stones::sequin(size, paint, tolerance),
        TrimKind::Bead => stones::bead(size, paint, tolerance),
        TrimKind::Pearl => stones::pearl(size, paint, tolerance),
        TrimKind::Stud => stones::stud(size, paint, tolerance),
        TrimKind::Rhinestone => stones::rhinestone(size, paint, tolerance),
        TrimKind::Patch => patch::of_trim(trim, tolerance),
        TrimKind::Zip => runs::zip(trim, tolerance),
        TrimKind::Piping => runs::piping(size, trim.pitch(), paint, tolerance),
        TrimKind::Cord => runs::cord(size, paint, tolerance),
        TrimKind::Topstitch => runs::stitch(size, 0.085 * size, paint, tolerance),
        TrimKind::Fringe => runs::fringe(trim, tolerance),
        TrimKind::Fur => fur::tuft(size, paint, tolerance),
        TrimKind::Stockinette | TrimKind::Rib | TrimKind::Cable => knit::tile(trim, false, tolerance),
        // Embroidery has many shapes, which `stitches::parts` builds from its stitch plan.
        TrimKind::Embroidery => Mesh::default(),
        TrimKind::Model | TrimKind::Tile => {
            trim.model.as_ref().map_or_else(Mesh::default, |source| model::mesh(source, trim, tolerance))
        }
    }
}

/// Builds a shape with the trim's flip, relief and tilt applied to its mesh. This transform is M_tan in Knuth et al.
fn finished(trim: &Trim, hold: Hold, mesh: impl Fn(f32) -> Mesh) -> Shape {
    let flip = if trim.flipped { -1.0 } else { 1.0 };
    // A patch scales its outline instead, so that its stitches keep their size.
    let aspect = if trim.kind == TrimKind::Patch { 1.0 } else { trim.aspect };
    let in_frame = Mat3::from_rotation_x(trim.tilt_degrees.to_radians())
        * Mat3::from_diagonal(Vec3::new(flip, aspect, trim.relief));
    let is_open = hold == Hold::Curve || trim.kind.replaces_cloth() || trim.lift > 0.001 || trim.tilt_degrees != 0.0;
    Shape {
        lift: trim.lift,
        period: trim.pitch(),
        // At 1 a strand's tip is within a degree of hanging straight down.
        droop: (64.0_f32.powf(trim.droop) - 1.0) / trim.size,
        fixed_across: (!trim.aligned).then(|| Vec2::from_angle(trim.angle_degrees.to_radians()).perp()),
        hugs: trim.kind == TrimKind::Zip,
        is_cloth: trim.kind.replaces_cloth(),
        is_on_a_ply: trim.cut_from().is_some(),
        is_two_sided: is_open || matches!(trim.kind, TrimKind::Sequin | TrimKind::Fur | TrimKind::Model),
        pictures: trim.model.as_ref().map_or(Vec::new(), |model| model.pictures.clone()),
        ..Shape::new(hold, |tolerance| mesh(tolerance).transformed(in_frame, Vec3::ZERO))
    }
}

/// Builds the shape for one part of an embroidery. Only the relief is applied, because the stitch plan is already
/// flipped.
pub(super) fn for_stitches(trim: &Trim, hold: Hold, period: f32, mesh: impl Fn(f32) -> Mesh) -> Shape {
    let raised = Mat3::from_diagonal(Vec3::new(1.0, 1.0, trim.relief));
    Shape { lift: trim.lift, period, ..Shape::new(hold, |tolerance| mesh(tolerance).transformed(raised, Vec3::ZERO)) }
}
