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

/// A scene holds no NaN. With this, an `Arc` compares pointers before contents.
impl Eq for Pattern {}

/// A straight line that is pressed into a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fold {
    pub panel: PanelId,
    pub ends: [Vec2; 2],
    /// From flat. It is positive for a ridge, and negative where the face of the cloth is folded onto itself.
    pub degrees: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Elastic {
    pub edge: EdgeRef,
    /// Its length when slack, over the edge's.
    pub share: f32,
}

/// A button, snap or hook, which holds one place on the outside of another.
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

/// Names a panel within its pattern for good, whatever is added, removed or reordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PanelId(pub u32);

/// Names an edge within its panel for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeId(pub u32);

/// One piece of cloth, drawn as seen from the outside of the garment.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Panel {
    pub id: PanelId,
    pub name: String,
    /// How far the warp is turned anticlockwise from the panel's y axis.
    pub grain_degrees: f32,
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
    /// Its start is no corner: it and the edge before are parts of one side.
    pub continues: bool,
}

impl Edge {
    pub fn new(id: u32, start: Vec2, curve: Curve) -> Self {
        Self { id: EdgeId(id), start, curve, continues: false }
    }
}

/// Where a panel waits to be sewn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    pub translation: Vec3,
    pub rotation: Quat,
    /// One over the radius of a cylinder behind the panel's y axis that it is wrapped around.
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

    /// The places of the panel and of its edge in their lists.
    pub fn locate(&self, EdgeRef(panel, edge): EdgeRef) -> Option<(usize, usize)> {
        let index = self.panels.iter().position(|other| other.id == panel)?;
        Some((index, self.panels[index].edges.iter().position(|other| other.id == edge)?))
    }

    /// The edge that the face of the cloth runs on into. A hem has none, and nor has a turned seam.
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
        Self { id, name, grain_degrees: 0.0, placement, edges, markings: Markings::default() }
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

    /// Negative if the edges run clockwise.
    pub fn area(&self) -> f32 {
        polygon::signed_area(&self.outline())
    }

    /// The middle of the box around it.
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
    pub fn place(&self, flat: Vec2) -> Vec3 {
        self.place_above(flat.extend(0.0))
    }

    /// Its z is the height above the panel's face.
    pub fn place_above(&self, flat: Vec3) -> Vec3 {
        let (angle, swell) = (flat.x * self.curl, 1.0 + flat.z * self.curl);
        let curled = match self.curl.abs() > 1e-3 {
            true => Vec3::new(swell * angle.sin() / self.curl, flat.y, (swell * angle.cos() - 1.0) / self.curl),
            false => flat,
        };
        self.rotation * curled + self.translation
    }
}
