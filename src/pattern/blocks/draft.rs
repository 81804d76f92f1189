//! Draws symmetric panels by halves, and sews their edges by name. Panels and edges get their ids in the order in which
//! they are drawn. Saved scenes refer to those ids, so no body or alteration may change that order.

use super::names;
use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use crate::scene::{
    Edge, EdgeId, EdgeRef, Elastic, Fastening, Fold, Panel, PanelId, PanelPoint, Pattern, Placement, Role, Seam,
};
use glam::{Quat, Vec2, Vec3};

/// The right half of a panel, drawn anticlockwise from the bottom of its centre line to the top.
#[derive(Clone)]
pub(super) struct Half {
    points: Vec<Vec2>,
    edges: Vec<(&'static str, Curve)>,
}

impl Half {
    pub fn from_height(y: f32) -> Self {
        Self::from(Vec2::new(0.0, y))
    }

    pub fn from(start: Vec2) -> Self {
        Self { points: vec![start], edges: Vec::new() }
    }

    pub fn start_of(&self, name: &str) -> Vec2 {
        self.points[self.index(name)]
    }

    /// The name, start and curve of each edge of the right half, and of its mirror image. Both run anticlockwise.
    fn sides(&self) -> [Vec<(&'static str, Vec2, Curve)>; 2] {
        let right = self.edges.iter().zip(&self.points).map(|(edge, &start)| (edge.0, start, edge.1));
        let ends = self.edges.iter().zip(&self.points[1..]).rev();
        [
            right.collect(),
            ends.map(|(edge, end)| (edge.0, Vec2::new(-end.x, end.y), edge.1.mirrored().reversed())).collect(),
        ]
    }

    pub fn end(&self) -> Vec2 {
        self.points[self.points.len() - 1]
    }

    pub fn shape(mut self, name: &'static str, curve: Curve, to: Vec2) -> Self {
        self.points.push(to);
        self.edges.push((name, curve));
        self
    }

    pub fn line(self, name: &'static str, to: Vec2) -> Self {
        self.shape(name, Curve::Line, to)
    }

    pub fn bezier(self, name: &'static str, first: Vec2, second: Vec2, to: Vec2) -> Self {
        let curve = Curve::through_controls(self.end(), first, second, to);
        self.shape(name, curve, to)
    }

    fn index(&self, name: &str) -> usize {
        self.edges.iter().position(|edge| edge.0 == name).expect("a block sews only edges that it drew")
    }

    pub fn length(&self, name: &str) -> f32 {
        let index = self.index(name);
        self.edges[index].1.flatten(self.points[index], self.points[index + 1]).length()
    }
}

/// Half of a strip. Its lower edge is made of the named lengths from the centre out, and then of `rest` if there is any.
pub(super) fn band(parts: &[(&'static str, f32)], bottom: f32, rest: f32, height: f32) -> Half {
    let parts = parts.iter().copied().chain((rest > 0.0).then_some(("bottom", rest)));
    let half = parts.fold(Half::from_height(bottom), |half, (name, length)| {
        let to = half.end() + Vec2::X * length;
        half.line(name, to)
    });
    let corner = half.end() + Vec2::Y * height;
    half.line("side", corner).line("top", corner.with_x(0.0))
}

/// A side of a panel, as seen from outside the garment.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Right,
    Left,
}

/// One symmetric panel, or a pair that mirror each other.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// An index into the draft's halves.
    half: usize,
    /// The panel on each [`Side`]. Both are the same for a symmetric panel.
    panels: [PanelId; 2],
}

#[derive(Default)]
pub(super) struct Draft {
    pub pattern: Pattern,
    halves: Vec<Half>,
    /// The role of the panels that are called only front and back, unless they are those of a top.
    body: Option<Role>,
}

impl Draft {
    pub fn of(body: Role) -> Self {
        Self { body: Some(body), ..Self::default() }
    }

    fn add(&mut self, name: String, edges: Vec<(&str, Vec2, Curve)>, placement: Placement) -> PanelId {
        let role = names::panel_role(&name, self.body);
        let edge = |(id, (name, start, curve))| Edge {
            role: Some(names::edge_role(name, role)),
            ..Edge::new(id, start, curve)
        };
        let edges = (0..).zip(edges).map(edge).collect();
        let id = PanelId(self.pattern.panels.len() as u32);
        self.pattern.panels.push(Panel { role: Some(role), ..Panel::new(id, name, placement, edges) });
        id
    }

    pub fn panel(&mut self, name: &str, half: Half, placement: Placement) -> Part {
        let id = self.add(name.to_owned(), half.sides().concat(), placement);
        self.halves.push(half);
        Part { half: self.halves.len() - 1, panels: [id; 2] }
    }

    /// Adds two panels that mirror each other. The half is closed by an edge called "centre", and each panel is placed
    /// `apart` metres further out from the centre line.
    pub fn pair(&mut self, name: &str, half: Half, placement: Placement, apart: f32) -> Part {
        let start = half.points[0];
        let half = half.line("centre", start);
        let [right, left] = half.sides();
        let panels = [(right, Vec3::X), (left, Vec3::NEG_X)].map(|(edges, way)| {
            let out = placement.rotation * way;
            let name = format!("{} {name}", if out.x > 0.0 { "left" } else { "right" });
            self.add(name, edges, Placement { translation: placement.translation + out * apart, ..placement })
        });
        self.halves.push(half);
        Part { half: self.halves.len() - 1, panels }
    }

    /// A flat placement in front of the figure for `sign` 1, and behind it for -1. A panel's y is then the height above
    /// the floor.
    pub fn before(figure: &Landmarks, sign: f32) -> Placement {
        let rotation = if sign > 0.0 { Quat::IDENTITY } else { Quat::from_xyzw(0.0, 1.0, 0.0, 0.0) };
        Placement { translation: Vec3::Z * sign * (figure.half_depth + 0.05), rotation, curl: 0.0 }
    }

    pub fn front_and_back(&mut self, part: &str, [front, back]: [Half; 2], figure: &Landmarks) -> [Part; 2] {
        [
            self.panel(format!("front {part}").trim(), front, Self::before(figure, 1.0)),
            self.panel(format!("back {part}").trim(), back, Self::before(figure, -1.0)),
        ]
    }

    /// Lowers a part's placement, so that it starts clear of the panel above it.
    pub fn lower(&mut self, part: Part, metres: f32) {
        (part.panels[0].0..=part.panels[1].0)
            .for_each(|id| self.pattern.panels[id as usize].placement.translation.y -= metres);
    }

    pub fn length(&self, part: Part, name: &str) -> f32 {
        self.halves[part.half].length(name)
    }

    pub fn start_of(&self, part: Part, name: &str) -> Vec2 {
        self.halves[part.half].start_of(name)
    }

    fn edge(&self, (part, side, name): (Part, Side, &str)) -> EdgeRef {
        let (index, panel) =
            (self.halves[part.half].index(name), &self.pattern.panels[part.panels[side as usize].0 as usize]);
        EdgeRef(panel.id, EdgeId(if side == Side::Right { index } else { panel.edges.len() - 1 - index } as u32))
    }

    pub fn sew(&mut self, a: (Part, Side, &str), b: (Part, Side, &str)) {
        self.pattern.seams.push(Seam { edges: [self.edge(a), self.edge(b)], turned: false });
    }

    /// Joins a front to a back on both sides of the body.
    pub fn sew_around(&mut self, [front, back]: [Part; 2], name: &str) {
        self.sew((front, Side::Right, name), (back, Side::Left, name));
        self.sew((front, Side::Left, name), (back, Side::Right, name));
    }

    /// Joins two edges that face the same way, in both halves: a dart, or a panel to the one below.
    pub fn sew_both_halves(&mut self, a: (Part, &str), b: (Part, &str)) {
        for side in [Side::Right, Side::Left] {
            self.sew((a.0, side, a.1), (b.0, side, b.1));
        }
    }

    pub fn elastic(&mut self, edge: (Part, Side, &str), share: f32) {
        self.pattern.elastics.push(Elastic { edge: self.edge(edge), share });
    }

    pub fn fold(&mut self, part: Part, ends: [Vec2; 2], degrees: f32) {
        self.pattern.folds.push(Fold::straight(part.panels[0], ends, degrees));
    }

    /// Adds a fold to each panel of a pair, between the starts of two named edges. It has its whole angle at the second,
    /// and the share `fade` of that at the first.
    pub fn fold_both_halves(&mut self, pair: Part, corners: [&str; 2], degrees: f32, fade: f32) {
        let ends = corners.map(|name| self.start_of(pair, name));
        let fold = Fold { strength: [fade, 1.0], ..Fold::straight(pair.panels[0], ends, degrees) };
        self.pattern.folds.extend([fold, fold.reflected(pair.panels[1], [Vec2::ZERO, Vec2::Y])]);
    }

    /// Fastens the first panel of a pair over the second at `count` places on the centre line. `first` and `last` are
    /// fractions of the way down the front edge.
    pub fn button(&mut self, pair: Part, [first, last]: [f32; 2], count: u32) {
        self.pattern.panels[pair.panels[0].0 as usize].placement.translation.z += 0.015;
        let (top, bottom) = (self.start_of(pair, "centre"), self.start_of(pair, "hem"));
        for button in 0..count {
            let flat = top.lerp(bottom, first + (last - first) * button as f32 / (count - 1) as f32).with_x(0.0);
            let [over, under] = pair.panels.map(|panel| PanelPoint { panel, flat });
            self.pattern.fastenings.push(Fastening { over, under, is_undone: false });
        }
    }
}
