//! How a garment is made, beyond its panels and seams: facings, finishes, pockets, bands and the like.
//!
//! A detail is a few settings and a place on the pattern. `pattern::details` works out its pieces from them, so it
//! follows the pattern into another size.

use super::{DetailKind, EdgeRef, PLACE, PanelId, PanelPoint, Pattern, Range};
use crate::error::{Result, ensure};
use glam::Vec2;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Detail {
    /// The first of the [`Self::IDS`] panel ids that its pieces take. A fabric that is set for it is that of them all.
    pub id: PanelId,
    pub kind: DetailKind,
    pub anchor: Anchor,
    /// In metres. What each of the two measures depends on the kind: see [`super::detail_kind::DetailSpec::sizes`].
    pub size: Vec2,
    /// Its length as a share of what it is sewn to or goes round.
    pub share: f32,
    /// A pocket's anticlockwise rotation on its panel.
    pub angle_degrees: f32,
    pub topstitch: Option<Topstitch>,
    /// What it and its laminated pieces are called, such as "belt loop". If it is empty, they are named by its kind.
    pub label: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Anchor {
    Points(Vec<PanelPoint>),
    /// In order along the garment. For a pressed or felled seam, they are on the side that it is pressed towards.
    Edges(Vec<EdgeRef>),
    Panels(Vec<PanelId>),
    /// A line that is drawn on a panel, by its id.
    Line(PanelId, u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Topstitch {
    pub has_two_rows: bool,
    /// The thread's colour in sRGB. With none, it matches the fabric.
    pub colour: Option<[u8; 3]>,
    /// The length of one stitch in metres.
    pub length: f32,
}

impl Topstitch {
    pub const LENGTH: Range = Range::new("the stitch length", 1.0, 12.0, "mm");
    /// The distance in metres of each row from the edge or the seam that it follows.
    const ROWS: [f32; 2] = [0.0016, 0.0064];

    pub fn matching(has_two_rows: bool) -> Self {
        Self { has_two_rows, colour: None, length: 0.003 }
    }

    pub fn rows(&self) -> &'static [f32] {
        &Self::ROWS[..1 + usize::from(self.has_two_rows)]
    }
}

impl Detail {
    /// The number of panel ids that a detail takes. The first half is for panels that are simulated, and the second for
    /// laminated plies.
    pub const IDS: u32 = 1024;
    pub const MAX_ON_A_GARMENT: usize = 300;

    /// A detail with its usual settings. [`Pattern::fresh_detail_id`] gives it an id.
    pub fn new(id: PanelId, kind: DetailKind, anchor: Anchor) -> Self {
        let spec = kind.spec();
        Self {
            id,
            kind,
            anchor,
            size: Vec2::from(spec.sizes.map(|size| size.map_or(0.0, |(_, usual)| usual / 1000.0))),
            share: spec.share.map_or(1.0, |(_, percent)| percent / 100.0),
            angle_degrees: 0.0,
            topstitch: (spec.rows > 0).then(|| Topstitch::matching(spec.rows > 1)),
            label: String::new(),
        }
    }

    pub fn name(&self) -> &str {
        if self.label.is_empty() { self.kind.spec().name } else { &self.label }
    }

    pub fn owns(&self, panel: PanelId) -> bool {
        panel.0.checked_sub(self.id.0).is_some_and(|offset| offset < Self::IDS)
    }

    pub fn edges(&self) -> &[EdgeRef] {
        if let Anchor::Edges(edges) = &self.anchor { edges } else { &[] }
    }

    pub fn points(&self) -> &[PanelPoint] {
        if let Anchor::Points(points) = &self.anchor { points } else { &[] }
    }

    /// The panels that it is placed on. One may be named more than once.
    pub fn hosts(&self) -> Vec<PanelId> {
        match &self.anchor {
            Anchor::Points(points) => points.iter().map(|at| at.panel).collect(),
            Anchor::Edges(edges) => edges.iter().map(|edge| edge.0).collect(),
            Anchor::Panels(panels) => panels.clone(),
            &Anchor::Line(panel, _) => vec![panel],
        }
    }

    /// Forgets the edges and panels that the pattern no longer has. Returns whether the detail still has a place.
    pub fn keep_to(&mut self, pattern: &Pattern) -> bool {
        match &mut self.anchor {
            Anchor::Edges(edges) => edges.retain(|&edge| pattern.locate(edge).is_some()),
            Anchor::Panels(panels) => panels.retain(|&id| pattern.panel(id).is_some()),
            Anchor::Points(points) if points.iter().any(|at| pattern.panel(at.panel).is_none()) => return false,
            Anchor::Points(_) => {}
            &mut Anchor::Line(panel, line) => return pattern.line(panel, line).is_some(),
        }
        !self.hosts().is_empty()
    }
}

impl Pattern {
    /// The detail that a panel or a ply is a piece of, if any.
    pub fn detail_of(&self, panel: PanelId) -> Option<&Detail> {
        self.details.iter().find(|detail| detail.owns(panel))
    }

    pub fn fresh_detail_id(&self) -> PanelId {
        let ids = self.panels.iter().map(|panel| panel.id).chain(self.details.iter().map(|detail| detail.id));
        PanelId((ids.map(|id| id.0).max().unwrap_or(0) / Detail::IDS + 1).saturating_mul(Detail::IDS))
    }

    /// Whether a fabric can be set for this id, which is that of a panel or of a detail.
    pub fn has_piece(&self, id: PanelId) -> bool {
        self.panel(id).is_some() || self.details.iter().any(|detail| detail.id == id)
    }

    /// The finish of a free edge.
    pub fn finish_of(&self, edge: EdgeRef) -> Option<&Detail> {
        self.details.iter().rfind(|detail| detail.kind.is_finish() && detail.edges().contains(&edge))
    }

    /// The detail that presses or fells a seam towards this edge.
    pub fn pressing_of(&self, edge: EdgeRef) -> Option<&Detail> {
        self.details.iter().rfind(|detail| detail.kind.is_pressing() && detail.edges().contains(&edge))
    }

    /// The elastics that are sewn to edges, and those in casings.
    pub fn all_elastics(&self) -> impl Iterator<Item = super::Elastic> {
        let casings = self.details.iter().filter(|detail| detail.kind == DetailKind::Casing);
        let encased = casings.flat_map(|own| own.edges().iter().map(|&edge| super::Elastic { edge, share: own.share }));
        self.elastics.iter().copied().chain(encased)
    }

    pub(super) fn validate_details(&self) -> Result<()> {
        let most = Detail::MAX_ON_A_GARMENT;
        ensure!(self.details.len() <= most, "a garment can have {most} details at most");
        for (index, detail) in self.details.iter().enumerate() {
            let (name, mut placed) = (detail.kind.spec().name, detail.clone());
            ensure!(
                placed.keep_to(self) && placed == *detail,
                "the {name} is on a panel or an edge that does not exist"
            );
            ensure!(detail.angle_degrees.is_finite(), "the {name} has an angle that is not a number");
            PLACE.check_all(detail.points().iter().flat_map(|at| at.flat.to_array()))?;
            let is_aligned = detail.id.0 > 0 && detail.id.0.is_multiple_of(Detail::IDS);
            let is_unique = self.details[..index].iter().all(|other| other.id != detail.id);
            ensure!(is_aligned && is_unique, "the {name} has an id that it cannot have");
        }
        Ok(())
    }
}
