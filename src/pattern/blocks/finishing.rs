//! Gives a draft its details and its fastenings.

use super::draft::{Draft, Part};
use super::names::{self, Hand};
use crate::pattern::{details, route};
use crate::scene::{
    Anchor, Arrangement, Choice, Closure, Detail, DetailKind, EdgeRef, Fastener, Finish, Line, LineKind, PanelPoint,
    Role, Route, Topstitch, Trim, TrimKind,
};
use glam::Vec2;

/// The colour of the topstitching on denim, and that of its buttons and rivets.
pub(super) const GOLD_THREAD: [u8; 3] = [206, 146, 64];
pub(super) const COPPER: [u8; 3] = [190, 128, 84];

#[derive(Clone, Copy)]
pub(super) enum Button {
    Shirt,
    Horn,
    Metal,
}

impl Button {
    pub fn trim(self, name: &str, arrangement: Arrangement) -> Trim {
        let plain = Trim { name: name.to_owned(), ..Trim::new(TrimKind::Button, arrangement) };
        match self {
            Self::Shirt => Trim { size: 0.011, colours: vec![[228, 222, 208]], ..plain },
            Self::Horn => Trim { size: 0.021, colours: vec![[58, 44, 36]], ..plain },
            Self::Metal => Trim { size: 0.017, colours: vec![COPPER], accent: COPPER, finish: Finish::Metal, ..plain },
        }
    }
}

/// A row of buttons along an opening. `span` is its first and last place, as shares of the edge in the direction in
/// which that is drawn, and `inset` is its distance in metres from the edge.
pub(super) struct Row {
    pub button: Button,
    pub count: u32,
    pub span: [f32; 2],
    pub inset: f32,
}

impl Detail {
    pub(super) fn wide(&mut self, metres: f32) -> &mut Self {
        self.size.x = metres;
        self
    }

    pub(super) fn stitched(&mut self, rows: u8) -> &mut Self {
        self.topstitch = (rows > 0).then(|| Topstitch::matching(rows > 1));
        self
    }

    pub(super) fn called(&mut self, label: &str) -> &mut Self {
        self.label = label.to_owned();
        self
    }
}

impl Draft {
    /// Adds a detail in its usual fabric. `key` and `hand` give it its id.
    pub fn detail_on(&mut self, key: &str, hand: Hand, kind: DetailKind, anchor: Anchor) -> &mut Detail {
        let id = names::detail_id(key, hand);
        self.fabrics.extend(details::usual_fabric(kind, self.colour).map(|fabric| (id, fabric)));
        let label = if kind == DetailKind::Topstitching { key.to_owned() } else { String::new() };
        self.details.push_mut(Detail { label, ..Detail::new(id, kind, anchor) })
    }

    pub fn detail(&mut self, key: &str, kind: DetailKind, anchor: Anchor) -> &mut Detail {
        self.detail_on(key, Hand::Left, kind, anchor)
    }

    /// Adds a detail along a run, on both sides of the body.
    pub fn along(&mut self, key: &str, kind: DetailKind, run: &[(Part, &'static str)]) -> &mut Detail {
        self.detail(key, kind, Anchor::Edges(self.both(run)))
    }

    pub fn over(&mut self, key: &str, kind: DetailKind, parts: &[Part]) -> &mut Detail {
        self.detail(key, kind, Anchor::Panels(self.ids(parts)))
    }

    /// The whole hems, necklines or armholes that an edge is part of on each side of the body. Sew the seams first.
    pub fn borders(&self, edge: (Part, &'static str)) -> Anchor {
        let mut edges: Vec<EdgeRef> = Vec::new();
        for own in self.both(&[edge]) {
            if !edges.contains(&own) {
                edges.extend(route::border(&self.pattern, own));
            }
        }
        Anchor::Edges(edges)
    }

    /// Turns up the hem that an edge is part of by `depth` metres, with some rows of stitching.
    pub fn hem(&mut self, key: &str, edge: (Part, &'static str), depth: f32, rows: u8) {
        self.detail(key, DetailKind::TurnedHem, self.borders(edge)).wide(depth).stitched(rows);
    }

    /// Makes a band of two layers. A woven one is also interfaced and edge-stitched, and a rib is cut from rib.
    pub fn double(&mut self, key: &str, parts: &[Part], is_rib: bool) {
        self.over(&format!("{key} facing"), DetailKind::SecondPly, parts).called("facing");
        if is_rib {
            let rib = details::usual_fabric(DetailKind::RibBand, self.colour);
            self.fabrics.extend(self.ids(parts).into_iter().filter_map(|id| Some((id, rib.clone()?))));
        } else {
            self.over(&format!("{key} interfacing"), DetailKind::Interfacing, parts);
            let run = self.run(parts, &["bottom", "waist", "top"]);
            self.along(&format!("{key} stitching"), DetailKind::Topstitching, &run);
        }
    }

    /// Lines the whole garment but its bands and its collar, if its style asks for that.
    pub fn line_if_asked(&mut self) {
        let is_lined =
            |role: Role| matches!(role, Role::Front | Role::Back | Role::Sleeve | Role::Skirt | Role::Hood | Role::Leg);
        let lined = self.pattern.panels.iter().filter(|panel| panel.role.is_some_and(is_lined));
        if self.style.lining == Choice::Full {
            self.detail("lining", DetailKind::Lining, Anchor::Panels(lined.map(|panel| panel.id).collect()));
        }
    }

    pub fn point(&self, part: Part, hand: Hand, at: Vec2) -> PanelPoint {
        PanelPoint { panel: self.id(part, hand), flat: self.on_hand(part, hand, at) }
    }

    /// Draws a line on one side of the body, and returns it as the place of a detail.
    pub fn mark(&mut self, key: &str, (part, hand): (Part, Hand), kind: LineKind, points: &[Vec2]) -> Anchor {
        let (id, points) = (names::line_id(key, hand), points.iter().map(|&at| self.on_hand(part, hand, at)).collect());
        self.panel_mut(part, hand).markings.lines.push(Line { id, kind, points });
        Anchor::Line(self.id(part, hand), id)
    }

    /// Sews a patch with these corners on one side of the body.
    pub fn patch(&mut self, key: &str, on: (Part, Hand), corners: &[Vec2]) -> &mut Detail {
        let anchor = self.mark(key, on, LineKind::Internal, &[corners, &corners[..1]].concat());
        self.detail_on(key, on.1, DetailKind::PatchPocket, anchor)
    }

    /// Topstitches along a line on one side of the body.
    pub fn stitch_line(&mut self, key: &str, on: (Part, Hand), points: &[Vec2]) -> &mut Detail {
        let anchor = self.mark(key, on, LineKind::Internal, points);
        self.detail_on(key, on.1, DetailKind::Topstitching, anchor)
    }

    /// The two sides of an opening whose upper side is a run on one hand. The other is what that is sewn to, or else its
    /// mirror image.
    fn sides(&self, hand: Hand, run: &[(Part, &'static str)]) -> [Vec<EdgeRef>; 2] {
        let over = self.edges(hand, run);
        let mates: Option<Vec<EdgeRef>> = over.iter().rev().map(|&edge| self.pattern.mate(edge)).collect();
        [over, mates.unwrap_or_else(|| self.edges(hand.other(), run))]
    }

    pub fn button(&mut self, name: &str, hand: Hand, run: &[(Part, &'static str)], row: Row) {
        let Row { button, count, span: [first, last], inset } = row;
        let closure = Closure::new(Fastener::Button, self.sides(hand, run));
        let span = if self.is_drawn_for(run[0].0, hand) { [first, last] } else { [1.0 - last, 1.0 - first] };
        let route = Route::Edges { edges: closure.over.clone(), offset: inset, span };
        let trim = button.trim(name, Arrangement::Along { route, count: Some(count) });
        self.trims.push(Trim { closure: Some(closure), ..trim });
    }

    /// Sets a zip that matches the fabric in a seam. `width` is that of its teeth in metres.
    pub fn zip(&mut self, hand: Hand, run: &[(Part, &'static str)], width: f32) -> &mut Trim {
        let closure = Closure::new(Fastener::Zip, self.sides(hand, run));
        for edge in closure.over.iter().chain(&closure.under) {
            let (panel, index) = self.pattern.locate(*edge).expect("a block fastens only edges that it drew");
            self.pattern.panels[panel].edges[index].allowance = Some(0.015);
        }
        let route = Route::Edges { edges: closure.over.clone(), offset: 0.0, span: [0.0, 1.0] };
        let zip = Trim::new(TrimKind::Zip, Arrangement::Along { route, count: None });
        let (colours, accent) = (vec![self.colour], self.colour);
        self.trims.push_mut(Trim { size: width, colours, accent, closure: Some(closure), ..zip })
    }
}
