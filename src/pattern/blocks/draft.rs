//! A block while it is drafted: its pieces, and the seams that join their named edges on both sides of the body.

use super::Cut;
use super::names::{self, Hand};
use super::outline::{Outline, Side};
use super::placement::mirrored;
use crate::mannequin::Landmarks;
use crate::scene::{
    Detail, Edge, EdgeRef, Fabric, Figure, Growth, Notch, Panel, PanelId, Pattern, Placement, Role, Seam, Style, Trim,
};
use glam::{Vec2, Vec3};
use std::collections::BTreeMap;

/// A seam that is longer than this many metres on a figure of 1.7 m has a notch in its middle.
const NOTCHED: f32 = 0.1;
/// The distance in metres between the two notches that mark a back armhole.
const DOUBLE_NOTCH: f32 = 0.01;

/// One panel that is cut on the fold, or a pair that mirror each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Part(usize);

/// Named edges, in the order in which they are met.
pub(super) type Run = Vec<(Part, &'static str)>;

struct Piece {
    outline: Outline,
    /// The panel on each [`Hand`].
    panels: [PanelId; 2],
    /// The side that the outline is drawn for. The other is its mirror image.
    drawn: Hand,
}

pub(super) struct Draft {
    pub figure: Landmarks,
    pub cut: Cut,
    pub style: Style,
    /// The main fabric's colour.
    pub colour: [u8; 3],
    /// The colour of topstitching, unless it matches the fabric.
    pub thread: Option<[u8; 3]>,
    /// The details are kept apart from the pattern, which has none of their panels yet.
    pub pattern: Pattern,
    pub details: Vec<Detail>,
    pub trims: Vec<Trim>,
    pub fabrics: BTreeMap<PanelId, Fabric>,
    pieces: Vec<Piece>,
}

impl Draft {
    pub fn new(figure: &Landmarks, cut: Cut, style: Style, colour: [u8; 3]) -> Self {
        Self {
            figure: *figure,
            cut,
            style,
            colour,
            thread: None,
            pattern: Pattern::default(),
            details: Vec::new(),
            trims: Vec::new(),
            fabrics: BTreeMap::new(),
            pieces: Vec::new(),
        }
    }

    /// The side that buttons on top: the right for women, and the left for men and children.
    pub fn upper_hand(&self) -> Hand {
        if self.figure.measurements.figure == Figure::Woman { Hand::Right } else { Hand::Left }
    }

    fn push(&mut self, id: PanelId, name: String, role: Role, placement: Placement) {
        self.pattern.panels.push(Panel { role: Some(role), ..Panel::new(id, name, placement, Vec::new()) });
    }

    fn add(&mut self, piece: Piece) -> Part {
        self.pieces.push(piece);
        let part = Part(self.pieces.len() - 1);
        self.set_edges(part);
        part
    }

    /// Adds a panel from its closed right half, whose edge "centre" is the fold.
    pub fn whole(&mut self, name: &str, role: Role, half: &Outline, placement: Placement) -> Part {
        let (id, is_behind) = (names::panel_id(name, None), (placement.rotation * Vec3::X).x < 0.0);
        self.push(id, name.to_owned(), role, placement);
        self.add(Piece { outline: half.on_the_fold(), panels: [id; 2], drawn: Hand::BOTH[usize::from(is_behind)] })
    }

    /// Adds a panel and its mirror image.
    pub fn pair(&mut self, name: &str, role: Role, outline: &Outline, placement: Placement) -> Part {
        let corners = &outline.sides()[0];
        let middle = corners.iter().map(|side| side.1).sum::<Vec2>() / corners.len() as f32;
        let drawn = Hand::BOTH[usize::from(placement.place(middle).x < 0.0)];
        let panels = Hand::BOTH.map(|hand| names::panel_id(name, Some(hand)));
        for (hand, id) in Hand::BOTH.into_iter().zip(panels) {
            let placement = if hand == drawn { placement } else { mirrored(placement) };
            self.push(id, format!("{} {name}", hand.name()), role, placement);
        }
        self.add(Piece { outline: outline.clone(), panels, drawn })
    }

    /// Adds a pair if the piece opens down its centre, and otherwise one panel.
    pub fn piece(&mut self, name: &str, role: Role, half: &Outline, placement: Placement, opens: bool) -> Part {
        if opens { self.pair(name, role, half, placement) } else { self.whole(name, role, half, placement) }
    }

    fn set_edges(&mut self, part: Part) {
        let Piece { outline, panels, drawn } = &self.pieces[part.0];
        let ([own, image], is_whole) = (outline.sides(), panels[0] == panels[1]);
        let edges = |sides: &[Side], is_image: bool, role: Role| -> Vec<Edge> {
            let edge = |(index, &(name, start, curve)): (usize, &Side)| {
                let before = sides[..index].iter().filter(|side| side.0 == name).count();
                let number = if is_image { outline.count(name) - 1 - before } else { before };
                let id = names::edge_id(name, number, is_image && is_whole);
                Edge {
                    continues: before > 0,
                    role: Some(names::edge_role(name, role)),
                    ..Edge::new(id.0, start, curve)
                }
            };
            sides.iter().enumerate().map(edge).collect()
        };
        for panel in self.pattern.panels.iter_mut().filter(|panel| panels.contains(&panel.id)) {
            let role = panel.role.unwrap_or(Role::Other);
            panel.edges = match (is_whole, panel.id == panels[*drawn as usize]) {
                (true, _) => [edges(&own, false, role), edges(&image, true, role)].concat(),
                (false, true) => edges(&own, false, role),
                (false, false) => edges(&image, true, role),
            };
        }
    }

    pub fn outline(&self, part: Part) -> &Outline {
        &self.pieces[part.0].outline
    }

    pub fn id(&self, part: Part, hand: Hand) -> PanelId {
        self.pieces[part.0].panels[hand as usize]
    }

    /// The panels of some parts, each once.
    pub fn ids(&self, parts: &[Part]) -> Vec<PanelId> {
        let mut ids: Vec<PanelId> = parts.iter().flat_map(|part| self.pieces[part.0].panels).collect();
        ids.dedup();
        ids
    }

    pub fn panel_mut(&mut self, part: Part, hand: Hand) -> &mut Panel {
        let id = self.id(part, hand);
        self.pattern.panel_mut(id).expect("a part's panels are in the pattern")
    }

    pub fn is_drawn_for(&self, part: Part, hand: Hand) -> bool {
        self.pieces[part.0].drawn == hand
    }

    /// Where a point of the outline's plane is on one side of the body.
    pub fn on_hand(&self, part: Part, hand: Hand, point: Vec2) -> Vec2 {
        if self.is_drawn_for(part, hand) { point } else { point.with_x(-point.x) }
    }

    /// The part is set on after the rest of the garment is on the body.
    pub fn grow(&mut self, part: Part, growth: Growth) {
        Hand::BOTH.into_iter().for_each(|hand| self.panel_mut(part, hand).growth = Some(growth));
    }

    /// Those of the named edges that each part has, part by part.
    pub fn run(&self, parts: &[Part], names: &[&'static str]) -> Run {
        let of_part = |&part: &Part| names.iter().map(move |&name| (part, name));
        parts.iter().flat_map(of_part).filter(|&(part, name)| self.outline(part).has(name)).collect()
    }

    pub fn length(&self, run: &[(Part, &'static str)]) -> f32 {
        run.iter().map(|&(part, name)| self.outline(part).length(name)).sum()
    }

    /// The edges of a run on one side of the body, in the order in which they were drawn.
    fn as_drawn(&self, hand: Hand, run: &[(Part, &'static str)]) -> Vec<EdgeRef> {
        let of_side = |&(part, name): &(Part, &'static str)| {
            let Piece { outline, panels, drawn } = &self.pieces[part.0];
            let is_mirrored = panels[0] == panels[1] && hand != *drawn;
            (0..outline.count(name))
                .map(move |own| EdgeRef(panels[hand as usize], names::edge_id(name, own, is_mirrored)))
        };
        run.iter().flat_map(of_side).collect()
    }

    /// The edges of a run on one side of the body, in their panels' anticlockwise order.
    pub fn edges(&self, hand: Hand, run: &[(Part, &'static str)]) -> Vec<EdgeRef> {
        let mut edges = self.as_drawn(hand, run);
        if run.first().is_some_and(|&(part, _)| !self.is_drawn_for(part, hand)) {
            edges.reverse();
        }
        edges
    }

    pub fn both(&self, run: &[(Part, &'static str)]) -> Vec<EdgeRef> {
        Hand::BOTH.into_iter().flat_map(|hand| self.edges(hand, run)).collect()
    }

    /// Splits one edge in the proportions of a run, which is listed in that edge's direction.
    fn divide(&mut self, (part, name): (Part, &'static str), like: &[(Part, &'static str)]) {
        for first in 0..like.len() - 1 {
            let fraction = self.length(&like[first..=first]) / self.length(&like[first..]);
            self.pieces[part.0].outline = self.outline(part).clone().divided(name, fraction, [name; 2]);
        }
        self.set_edges(part);
    }

    /// Sews two runs on both sides of the body, edge to edge. If one of them is a single edge, it is split to match the
    /// other, which must be listed in its direction.
    pub fn sew(&mut self, first: &[(Part, &'static str)], second: &[(Part, &'static str)]) {
        match (first, second) {
            (&[single], several @ [_, _, ..]) | (several @ [_, _, ..], &[single]) => self.divide(single, several),
            _ => {}
        }
        for hand in Hand::BOTH {
            let pairs = self.as_drawn(hand, first).into_iter().zip(self.as_drawn(hand, second));
            self.pattern.seams.extend(pairs.map(|edges| Seam { edges: edges.into(), turned: false }));
        }
    }

    /// Sews two edges start to start, so that the face of one runs on into the reverse of the other.
    pub fn sew_turned(&mut self, first: (Part, &'static str), second: (Part, &'static str)) {
        let sewn = self.pattern.seams.len();
        self.sew(&[first], &[second]);
        self.pattern.seams[sewn..].iter_mut().for_each(|seam| seam.turned = true);
    }

    /// Sews each edge of a run to its mirror image.
    pub fn join_halves(&mut self, run: &[(Part, &'static str)]) {
        let pairs = self.as_drawn(Hand::Left, run).into_iter().zip(self.as_drawn(Hand::Right, run));
        self.pattern.seams.extend(pairs.map(|edges| Seam { edges: edges.into(), turned: false }));
    }

    /// Sews the darts that the parts have in their outlines.
    pub fn sew_darts(&mut self, parts: &[Part]) {
        for [first, second] in [["dart in", "dart out"], ["bust dart in", "bust dart out"]] {
            self.sew(&self.run(parts, &[first]), &self.run(parts, &[second]));
        }
    }

    /// Notches the seams, sets the colour of the topstitching, and keeps each detail within the sizes that it can have.
    pub fn finish(&mut self) {
        for detail in &mut self.details {
            for (size, (range, _)) in
                detail.size.as_mut().iter_mut().zip(detail.kind.spec().sizes.into_iter().flatten())
            {
                *size = size.clamp(range.min / 1000.0, range.max / 1000.0);
            }
        }
        let thread = self.thread;
        self.details.iter_mut().filter_map(|detail| detail.topstitch.as_mut()).for_each(|own| own.colour = thread);
        for Seam { edges, .. } in self.pattern.seams.clone() {
            let length = self.pattern.edge_line(edges[0]).map_or(0.0, |line| line.length());
            if edges[0].0 == edges[1].0 || length < NOTCHED * self.figure.scale() {
                continue;
            }
            let is_of_the_back =
                |edge: &EdgeRef| self.pattern.panel(edge.0).is_some_and(|own| own.role == Some(Role::Back));
            let is_double =
                self.pattern.edge_role(edges[0]) == crate::scene::EdgeRole::Armhole && edges.iter().any(is_of_the_back);
            let half_gap = DOUBLE_NOTCH / length / 2.0;
            let fractions = if is_double { vec![0.5 - half_gap, 0.5 + half_gap] } else { vec![0.5] };
            for EdgeRef(panel, edge) in edges {
                let notches = fractions.iter().map(|&fraction| Notch(edge, fraction));
                self.pattern.panel_mut(panel).into_iter().for_each(|own| own.markings.notches.extend(notches.clone()));
            }
        }
    }
}
