//! Flat panels, and the seams that join their edges.

use super::{LineSeam, Markings, PanelPoint, Range};
use crate::geometry::curve::{Curve, Polyline};
use crate::geometry::polygon;
use glam::{Quat, Vec2, Vec3};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pattern {
    pub panels: Vec<Panel>,
    pub seams: Vec<Seam>,
    pub folds: Vec<Fold>,
    pub elastics: Vec<Elastic>,
    pub fastenings: Vec<Fastening>,
    pub line_seams: Vec<LineSeam>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Pattern {}

/// A straight line that is pressed into a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fold {
    pub panel: PanelId,
    pub ends: [Vec2; 2],
    /// The angle away from flat. It is positive for a ridge, and negative where the face of the cloth is folded onto
    /// itself.
    pub degrees: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Elastic {
    pub edge: EdgeRef,
    /// The elastic's slack length, as a fraction of the edge's length.
    pub share: f32,
}

/// A button, snap or hook, which holds one point of the cloth on top of another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fastening {
    pub over: PanelPoint,
    pub under: PanelPoint,
}

impl Fold {
    pub const ANGLE: Range = Range::new("a fold's angle", -170.0, 170.0, "°");
}

impl Elastic {
    pub const LENGTH: Range = Range::new("an elastic's length", 30.0, 100.0, "%");
}

/// Identifies a panel within its pattern. It stays the same when panels are added, removed or reordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PanelId(pub u32);

/// Identifies an edge within its panel. It stays the same when edges are added or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeId(pub u32);

/// One piece of cloth, drawn as seen from the outside of the garment.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Panel {
    pub id: PanelId,
    pub name: String,
    /// How far the warp is turned anticlockwise from the panel's y axis.
    pub grain_degrees: f32,
    /// The spacing of its mesh, if it does not follow the scene's.
    pub spacing_mm: Option<f32>,
    pub placement: Placement,
    /// An anticlockwise loop. Each edge ends where the next starts.
    pub edges: Vec<Edge>,
    pub markings: Markings,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    pub id: EdgeId,
    pub start: Vec2,
    pub curve: Curve,
    /// Whether the edge continues the previous one as part of the same side, so that its start is not a corner.
    pub continues: bool,
}

impl Edge {
    pub fn new(id: u32, start: Vec2, curve: Curve) -> Self {
        Self { id: EdgeId(id), start, curve, continues: false }
    }
}

/// The position of a loose panel in world space before it is sewn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    pub translation: Vec3,
    pub rotation: Quat,
    /// Curvature in 1/m. The panel is wrapped around a cylinder that lies behind it, parallel to its y axis.
    pub curl: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeRef(pub PanelId, pub EdgeId);

/// Two edges joined at equal fractions of their lengths, so the longer one gathers. A dart is a
/// seam between two edges of one panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seam {
    pub edges: [EdgeRef; 2],
    /// Start meets start, so one panel's face runs on into the other's reverse, as in a lapel.
    /// Otherwise the start of each edge meets the end of the other.
    pub turned: bool,
}

impl Pattern {
    pub fn panel(&self, id: PanelId) -> Option<&Panel> {
        self.panels.iter().find(|panel| panel.id == id)
    }

    pub fn panel_mut(&mut self, id: PanelId) -> Option<&mut Panel> {
        self.panels.iter_mut().find(|panel| panel.id == id)
    }

    /// Returns the index of the panel in the pattern, and of the edge in the panel.
    pub fn locate(&self, EdgeRef(panel, edge): EdgeRef) -> Option<(usize, usize)> {
        let index = self.panels.iter().position(|other| other.id == panel)?;
        Some((index, self.panels[index].edges.iter().position(|other| other.id == edge)?))
    }

    /// The edge on the other side of this edge's seam. It is `None` for a free edge and for a turned seam.
    pub fn mate(&self, edge: EdgeRef) -> Option<EdgeRef> {
        let [a, b] = self.seams.iter().find(|seam| !seam.turned && seam.edges.contains(&edge))?.edges;
        Some(if a == edge { b } else { a })
    }

    pub fn area(&self) -> f32 {
        self.panels.iter().map(Panel::area).sum()
    }
}

impl Panel {
    pub fn new(id: PanelId, name: String, placement: Placement, edges: Vec<Edge>) -> Self {
        Self { id, name, grain_degrees: 0.0, spacing_mm: None, placement, edges, markings: Markings::default() }
    }

    pub fn edge_line(&self, index: usize) -> Polyline {
        let (edge, next) = (self.edges[index], self.edges[(index + 1) % self.edges.len()]);
        edge.curve.flatten(edge.start, next.start)
    }

    pub fn outline(&self) -> Vec<Vec2> {
        let mut outline = Vec::new();
        for index in 0..self.edges.len() {
            outline.extend(self.edge_line(index).points);
            outline.pop();
        }
        outline
    }

    /// The outline, and then each hole.
    pub fn outlines(&self) -> Vec<Vec<Vec2>> {
        [self.outline()].into_iter().chain(self.markings.openings().map(|line| line.points.clone())).collect()
    }

    /// The area inside the outline, in m². It is negative if the edges run clockwise.
    pub fn area(&self) -> f32 {
        polygon::signed_area(&self.outline())
    }

    /// The centre of the panel's bounding box.
    pub fn centre(&self) -> Vec2 {
        let (min, max) = polygon::bounds(&self.outline());
        min.midpoint(max)
    }

    /// The direction of the warp.
    pub fn grain(&self) -> Vec2 {
        Vec2::from_angle(self.grain_degrees.to_radians()).perp()
    }
}

impl Placement {
    /// Maps a point on the flat panel to world space.
    pub fn place(&self, flat: Vec2) -> Vec3 {
        self.place_above(flat.extend(0.0))
    }

    /// Maps a point to world space, where `flat.z` is its height above the panel's face.
    pub fn place_above(&self, flat: Vec3) -> Vec3 {
        let (angle, swell) = (flat.x * self.curl, 1.0 + flat.z * self.curl);
        let curled = match self.curl.abs() > 1e-3 {
            true => Vec3::new(swell * angle.sin() / self.curl, flat.y, (swell * angle.cos() - 1.0) / self.curl),
            false => flat,
        };
        self.rotation * curled + self.translation
    }
}
