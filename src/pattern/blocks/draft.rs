//! Drawing symmetric panels by halves, and sewing their edges by name.

use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use crate::scene::{Edge, EdgeId, EdgeRef, Panel, PanelId, Pattern, Placement, Seam};
use glam::{Quat, Vec2, Vec3};

/// The right half of a panel, drawn anticlockwise from the bottom of its centre line to the top.
#[derive(Clone)]
pub(super) struct Half {
    points: Vec<Vec2>,
    edges: Vec<(&'static str, Curve)>,
}

impl Half {
    pub fn from_height(y: f32) -> Self {
        Self { points: vec![Vec2::new(0.0, y)], edges: Vec::new() }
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

/// A side of a panel, as seen from outside the garment.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Left,
    Right,
}

#[derive(Default)]
pub(super) struct Draft {
    pub pattern: Pattern,
    halves: Vec<Half>,
}

impl Draft {
    pub fn panel(&mut self, name: &str, half: Half, placement: Placement) -> PanelId {
        let right = half.edges.iter().zip(&half.points).map(|(edge, &start)| (start, edge.1));
        let ends = half.edges.iter().zip(&half.points[1..]).rev();
        let left = ends.map(|(edge, end)| (Vec2::new(-end.x, end.y), edge.1.mirrored().reversed()));
        let edges =
            (0..).zip(right.chain(left)).map(|(id, (start, curve))| Edge { id: EdgeId(id), start, curve }).collect();
        let id = PanelId(self.halves.len() as u32);
        self.pattern.panels.push(Panel { id, name: name.to_owned(), grain_degrees: 0.0, placement, edges });
        self.halves.push(half);
        id
    }

    /// Stands two panels before and behind the figure. Their y is the height above the floor.
    pub fn front_and_back(&mut self, part: &str, [front, back]: [Half; 2], figure: &Landmarks) -> [PanelId; 2] {
        let stand = |sign: f32, rotation| {
            let translation = Vec3::new(0.0, 0.0, sign * (figure.half_depth + 0.05));
            Placement { translation, rotation, curl: 0.0 }
        };
        [
            self.panel(format!("front {part}").trim(), front, stand(1.0, Quat::IDENTITY)),
            self.panel(format!("back {part}").trim(), back, stand(-1.0, Quat::from_xyzw(0.0, 1.0, 0.0, 0.0))),
        ]
    }

    pub fn sew(&mut self, a: (PanelId, Side, &str), b: (PanelId, Side, &str)) {
        let edges = [a, b].map(|(panel, side, name)| {
            let half = &self.halves[panel.0 as usize];
            let index = match side {
                Side::Right => half.index(name),
                Side::Left => 2 * half.edges.len() - 1 - half.index(name),
            };
            EdgeRef(panel, EdgeId(index as u32))
        });
        self.pattern.seams.push(Seam { edges, turned: false });
    }

    /// Joins a front to a back on both sides of the body.
    pub fn sew_around(&mut self, [front, back]: [PanelId; 2], name: &str) {
        self.sew((front, Side::Right, name), (back, Side::Left, name));
        self.sew((front, Side::Left, name), (back, Side::Right, name));
    }

    /// Joins two edges that face the same way, in both halves: a dart, or a panel to the one below.
    pub fn sew_both_halves(&mut self, a: (PanelId, &str), b: (PanelId, &str)) {
        for side in [Side::Right, Side::Left] {
            self.sew((a.0, side, a.1), (b.0, side, b.1));
        }
    }
}
