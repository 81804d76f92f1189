//! Flat panels, and the seams that join their edges.

use super::{Detail, EdgeRole, LineJoin, LineSeam, Markings, PanelPoint, Range, Role};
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
    pub line_joins: Vec<LineJoin>,
    pub details: Vec<Detail>,
    pub doubts: Vec<Doubt>,
}

/// Something that Toile was unsure of when it sewed a pattern unaided. It stays until the designer accepts it, or
/// unpicks its seam.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Doubt {
    pub text: String,
    /// The edges of the seam that it is about, if it is about one.
    pub edges: Vec<EdgeRef>,
}

/// How a band or a collar leaves the edge that it is set on, once the rest of the garment is on the body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Growth {
    Onward,
    Upright,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Pattern {}

/// A line that is pressed into a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fold {
    pub panel: PanelId,
    pub ends: [Vec2; 2],
    /// The angle away from flat. It is positive for a ridge, and negative where the face of the cloth is folded onto
    /// itself.
    pub degrees: f32,
    pub curve: Curve,
    /// The share of its angle that it has at each end. A lapel's roll fades towards the button.
    pub strength: [f32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Elastic {
    pub edge: EdgeRef,
    /// The elastic's slack length, as a fraction of the edge's length.
    pub share: f32,
}

/// Holds one point of the cloth on top of another, with nothing drawn there. A trim that fastens has a
/// [`super::Closure`] instead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fastening {
    pub over: PanelPoint,
    pub under: PanelPoint,
    pub is_undone: bool,
}

impl Fold {
    pub const ANGLE: Range = Range::new("a fold's angle", -170.0, 170.0, "°");
    pub const STRENGTH: Range = Range::new("a fold's strength", 0.0, 100.0, "%");

    pub fn straight(panel: PanelId, ends: [Vec2; 2], degrees: f32) -> Self {
        Self { panel, ends, degrees, curve: Curve::Line, strength: [1.0; 2] }
    }

    pub fn line(&self) -> Polyline {
        self.curve.flatten(self.ends[0], self.ends[1])
    }

    /// The angle at a fraction of the way along it.
    pub fn degrees_at(&self, fraction: f32) -> f32 {
        self.degrees * (self.strength[0] + (self.strength[1] - self.strength[0]) * fraction)
    }

    /// The fold reflected in a line. It runs the other way, so that the same cloth stays on its left.
    pub fn reflected(&self, panel: PanelId, axis: [Vec2; 2]) -> Self {
        Self {
            panel,
            ends: [1, 0].map(|end| polygon::reflected(self.ends[end], axis)),
            curve: self.curve.mirrored().reversed(),
            strength: [self.strength[1], self.strength[0]],
            ..*self
        }
    }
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
    pub role: Option<Role>,
    /// Its order among the plies: 0 for the shell, less for each ply further inside, and more for each further outside.
    pub ply: i8,
    /// Whether the right face of its fabric is towards the body, as a lining's is.
    pub is_reversed: bool,
    pub placement: Placement,
    /// With a growth, it is set on afterwards and its placement is only where it waits.
    pub growth: Option<Growth>,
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
    pub role: Option<EdgeRole>,
    /// Its seam allowance in metres, if it has one of its own.
    pub allowance: Option<f32>,
    /// How its allowance ends at its two corners, if that is chosen.
    pub corner: Option<Corner>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Corner {
    /// The two cut lines run on until they meet.
    Mitred,
    /// The allowance ends at a right angle to its own edge.
    Square,
    /// The allowance ends in the mirror image of the next edge, so that it lies on that edge once it is turned up.
    TurnedBack,
}

impl Edge {
    pub fn new(id: u32, start: Vec2, curve: Curve) -> Self {
        Self { id: EdgeId(id), start, curve, continues: false, role: None, allowance: None, corner: None }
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

    /// The edge on the other side of this edge's welded seam. It is `None` for a free edge and for a turned seam.
    pub fn mate(&self, edge: EdgeRef) -> Option<EdgeRef> {
        let [a, b] = self.weld_at(edge).filter(|seam| !seam.turned)?.edges;
        Some(if a == edge { b } else { a })
    }

    pub fn edge_line(&self, edge: EdgeRef) -> Option<Polyline> {
        self.locate(edge).map(|(panel, index)| self.panels[panel].edge_line(index))
    }

    /// Every edge of every panel.
    pub fn edges(&self) -> impl Iterator<Item = EdgeRef> {
        self.panels.iter().flat_map(|panel| panel.edges.iter().map(|edge| EdgeRef(panel.id, edge.id)))
    }

    pub fn area(&self) -> f32 {
        self.panels.iter().map(Panel::area).sum()
    }
}

impl Panel {
    pub fn new(id: PanelId, name: String, placement: Placement, edges: Vec<Edge>) -> Self {
        Self {
            id,
            name,
            grain_degrees: 0.0,
            spacing_mm: None,
            role: None,
            ply: 0,
            is_reversed: false,
            placement,
            growth: None,
            edges,
            markings: Markings::default(),
        }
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
