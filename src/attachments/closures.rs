//! Lays out a trim that fastens on both sides of its opening, as far as it is done up.

use super::Instance;
use super::layout::{Pieces, repeats};
use crate::pattern::openings::Opening;
use crate::pattern::route;
use crate::scene::{Closure, Fastener, PanelPoint, Pattern, Route, Trim};
use glam::Vec2;

/// The line that one side of a zip follows is this many metres in from its edge, so that it is on the cloth.
pub(super) const ZIP_INSET: f32 = 0.001;

/// The instances of each of the trim's two shapes. The second is a snap's stud, a hook's eye or a zip's slider.
pub(super) fn pieces(trim: &Trim, closure: &Closure, opening: &Opening, pattern: &Pattern) -> [Pieces; 2] {
    if closure.fastener == Fastener::Zip {
        return zip(trim, closure, opening, pattern);
    }
    let (turn, mut pieces) = (Vec2::from_angle(trim.angle_degrees.to_radians()), [Pieces::new(), Pieces::new()]);
    for (index, own) in opening.fasteners.iter().enumerate() {
        let colour = trim.colours[index % trim.colours.len()];
        let piece = |at: PanelPoint, axis: Vec2| (at.panel, Instance::at(at.flat, axis, colour));
        match closure.fastener {
            // A button is sewn to the side beneath, and only shows on top when it is through its hole.
            Fastener::Button => pieces[0].push(piece(if own.is_undone { own.tie.under } else { own.tie.over }, turn)),
            Fastener::Snap => {
                pieces[0].push(piece(own.tie.over, turn));
                pieces[1].extend(own.is_undone.then(|| piece(own.tie.under, turn)));
            }
            _ => {
                for (side, fraction) in [own.along, 1.0 - own.along].into_iter().enumerate() {
                    let (at, direction) = opening.on_side(side, fraction, 0.2 * trim.size);
                    pieces[side].push(piece(at, -direction.perp()));
                }
            }
        }
    }
    pieces
}

fn zip(trim: &Trim, closure: &Closure, opening: &Opening, pattern: &Pattern) -> [Pieces; 2] {
    let [from, to] = opening.span;
    let count = ((to - from) * opening.length() / trim.pitch()).round().max(1.0) as usize;
    let side = |(edges, span): (&Vec<_>, [f32; 2])| {
        repeats(&route::runs(pattern, &Route::Edges { edges: edges.clone(), offset: ZIP_INSET, span }), count, |_| {
            trim.colours[0]
        })
    };
    let teeth = [(&closure.over, [from, to]), (&closure.under, [1.0 - to, 1.0 - from])].map(side).concat();
    // The slider rides on the side whose edge runs down, so that its pull hangs down. It stops short of the ends.
    let (along, open_way) = opening.slider(pattern, closure.open.clamp(0.01, 0.97));
    let (at, direction) =
        if open_way > 0.0 { opening.on_side(1, 1.0 - along, ZIP_INSET) } else { opening.on_side(0, along, ZIP_INSET) };
    [teeth, vec![(at.panel, Instance::at(at.flat, direction, trim.colours[0]))]]
}
