//! Puts a trim's vertex on the cloth, by equations 1 to 12 of Knuth et al., "Deferred Warping". It must agree with
//! `shaders/warp.wgsl`, which does the same on the GPU.

use super::Shape;
use super::shape::Vertex;
use crate::geometry::curve::hermite;
use crate::geometry::samples::Samples;
use crate::matrix_texture::{Chart, Frame, Frames};
use crate::scene::Hold;
use bytemuck::{Pod, Zeroable};
use glam::{Affine2, Vec2, Vec3, Vec4Swizzles};

/// A piece up to this many metres past a hem still counts as sewn on, because a coarse mesh cuts curved hems short.
pub(super) const HEM_SLACK: f32 = 0.004;

/// How far below a strand's root, in metres, to look for cloth that holds the strand up.
pub(super) const SUPPORT_DISTANCE: f32 = 0.025;
/// The share of the gap to the garment over it that a trim may fill. Anything higher is flattened.
const HEADROOM: f32 = 0.3;

/// The placement of one piece: M_tex and f_uv in Knuth et al. The layout must match `shaders/warp.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Instance {
    /// For a curve attachment: the start and end of a Hermite segment, and its derivatives there. Otherwise: the
    /// position on the panel, the x axis times the scale, the slope, and an unused value.
    pub points: [Vec2; 4],
    /// The height over the cloth, in metres.
    pub rise: f32,
    /// The colour in sRGB. The fourth byte is padding.
    pub colour: [u8; 4],
}

impl Instance {
    pub fn at(flat: Vec2, axis: Vec2, [red, green, blue]: [u8; 3]) -> Self {
        Self { points: [flat, axis, Vec2::ZERO, Vec2::ZERO], rise: 0.0, colour: [red, green, blue, 0] }
    }

    pub fn between([start, end]: [Vec2; 2], [leaving, arriving]: [Vec2; 2], colour: [u8; 3]) -> Self {
        Self { points: [start, end, leaving, arriving], ..Self::at(start, end, colour) }
    }

    /// A point or an area attachment at another size.
    pub fn scaled(mut self, factor: f32) -> Self {
        self.points[1] *= factor;
        self.rise *= factor;
        self
    }

    /// The instance after a rigid transform of the panel's plane.
    pub fn moved(&self, hold: Hold, by: Affine2) -> Self {
        let is_place = |index: usize| index == 0 || (index == 1 && hold == Hold::Curve);
        let points =
            [0, 1, 2, 3].map(|index| by.matrix2 * self.points[index] + by.translation * f32::from(is_place(index)));
        Self { points, ..*self }
    }

    /// The sRGB colour of one of this instance's vertices.
    pub fn colour_of(&self, vertex: &Vertex) -> [u8; 3] {
        vertex.paint.tinted_by([self.colour[0], self.colour[1], self.colour[2]]).colour
    }

    pub fn middle(&self, hold: Hold) -> Vec2 {
        if hold == Hold::Curve { self.points[0].midpoint(self.points[1]) } else { self.points[0] }
    }

    /// How far the instance extends from its middle, in metres.
    pub fn reach(&self, shape: &Shape) -> f32 {
        match shape.hold {
            Hold::Curve => shape.reach() + self.points[2].length() / 2.0,
            _ => shape.reach() * self.points[1].length(),
        }
    }

    /// The point of the panel at which a vertex samples the cloth's frame (f_uv), and its offset in that frame (f_map).
    /// Knuth et al. give these in equations 4 and 5 for a point, 6 and 7 for an area, and 8 to 10 for a curve.
    pub fn map(&self, shape: &Shape, local: Vec3) -> (Vec2, Vec3) {
        let [first, second, third, fourth] = self.points;
        let (spread, height) = (second.rotate(local.truncate()), local.z * second.length());
        match shape.hold {
            Hold::Point => (first, spread.extend(height + third.dot(spread))),
            Hold::Area => (first + spread, Vec3::Z * height),
            Hold::Curve => {
                let (flat, along) = hermite([first, second], [third, fourth], local.x / shape.period + 0.5);
                let sideways = shape.fixed_across.unwrap_or(along.normalize_or(Vec2::X).perp()) * local.y;
                if shape.hugs { (flat + sideways, Vec3::Z * local.z) } else { (flat, sideways.extend(local.z)) }
            }
        }
    }
}

/// All that is needed to place one batch on the cloth at one moment.
pub(crate) struct Warp<'a> {
    pub shape: &'a Shape,
    pub chart: &'a Chart,
    pub frames: &'a Frames,
    /// The part of M_tex that depends on time.
    pub motion: Affine2,
    /// The solved rigidity warp of the panel, which slides the trim over the cloth.
    pub rigidity: Option<&'a Samples>,
}

impl Warp<'_> {
    pub fn frame_at(&self, flat: Vec2) -> Frame {
        let flat = self.motion.transform_point2(flat);
        let slid = self.rigidity.filter(|_| !self.shape.is_on_a_ply).map_or(Vec2::ZERO, |warp| warp.at(flat).zw());
        self.chart.frame_at(self.frames, flat + slid)
    }

    /// Whether there is cloth under a piece. If not, the whole piece is left out. An area attachment is clipped
    /// instead, so it always passes.
    pub fn is_sewn_on(&self, instance: &Instance) -> bool {
        self.shape.hold == Hold::Area || self.frame_at(instance.middle(self.shape.hold)).past_edge < HEM_SLACK
    }

    /// A vertex's world position, and its clip distance in metres, which is positive where the vertex is cut off.
    pub fn place(&self, instance: &Instance, vertex: &Vertex) -> (Vec3, f32) {
        let (flat, offset) = instance.map(self.shape, vertex.position);
        let (frame, turn) = (self.frame_at(flat), self.motion.matrix2);
        let (up, height) = (frame.axes.z_axis, offset.z);
        let foot = frame.position + frame.axes * (turn * offset.truncate()).extend(instance.rise + self.shape.lift);
        let clipped = match self.shape.hold {
            Hold::Area if self.shape.is_cloth => frame.past_panel,
            Hold::Area => frame.past_edge,
            _ => -1.0,
        };
        let pressed = |position: Vec3| {
            position - up * (up.dot(position - frame.position) - HEADROOM / frame.pressure.max(1e-6)).max(0.0)
        };
        if vertex.girth == 0.0 {
            return (pressed(foot + up * height), clipped);
        }
        // The strand droops by equations 11 and 12 of Knuth et al. Unlike in the paper, any cloth below holds it up.
        let sagged = up - Vec3::Y * self.shape.droop * height.max(0.0);
        let downhill = (frame.axes.transpose() * Vec3::NEG_Y).truncate() * SUPPORT_DISTANCE;
        let held = (-self.frame_at(flat + turn.transpose() * downhill).past_edge / 0.004).clamp(0.0, 1.0);
        let way = (sagged + up * held * (0.4 - sagged.dot(up)).max(0.0)).normalize_or(up);
        let (beside, aside) = instance.map(self.shape, vertex.position + vertex.normal * vertex.girth);
        let girth = frame.axes * (turn * (beside - flat + (aside - offset).truncate())).extend(aside.z - height);
        (pressed(foot + way * height + rotated_by_arc(girth, up, way)), clipped)
    }
}

/// Rotates a vector by the shortest rotation that takes the unit vector `from` to `to`.
fn rotated_by_arc(vector: Vec3, from: Vec3, to: Vec3) -> Vec3 {
    let sum = from + to;
    vector - sum * sum.dot(vector) / (1.0 + from.dot(to)).max(1e-3) + 2.0 * to * from.dot(vector)
}
