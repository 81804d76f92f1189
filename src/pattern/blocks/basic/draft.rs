//! Draws symmetric panels by halves, and sews their edges by name. Panels and edges get their ids in the order in which
//! they are drawn. Saved scenes refer to those ids, so no body or alteration may change that order.

use super::names;
use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
pub(super) use crate::pattern::blocks::outline::{Outline as Half, band};
use crate::pattern::blocks::placement::before;
use crate::scene::{
    Edge, EdgeId, EdgeRef, Elastic, Fastening, Fold, Panel, PanelId, PanelPoint, Pattern, Placement, Role, Seam,
};
use glam::{Vec2, Vec3};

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
        let half = half.closed("centre");
        let [right, left] = half.sides();
        let panels = [(right, Vec3::X), (left, Vec3::NEG_X)].map(|(edges, way)| {
            let out = placement.rotation * way;
            let name = format!("{} {name}", if out.x > 0.0 { "left" } else { "right" });
            self.add(name, edges, Placement { translation: placement.translation + out * apart, ..placement })
        });
        self.halves.push(half);
        Part { half: self.halves.len() - 1, panels }
    }

    pub fn front_and_back(&mut self, part: &str, [front, back]: [Half; 2], figure: &Landmarks) -> [Part; 2] {
        [
            self.panel(format!("front {part}").trim(), front, before(figure, 1.0)),
            self.panel(format!("back {part}").trim(), back, before(figure, -1.0)),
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
