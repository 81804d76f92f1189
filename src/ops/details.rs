//! Finds where on a garment a detail goes, and gives the garment its details.

use super::closures;
use crate::attachments::catalogue::PlainTrim;
use crate::error::{Error, Result, ensure};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::redraft::reconstructed;
use crate::pattern::regrade::regraded;
use crate::pattern::{details, roles, route, sheets};
use crate::scene::{
    Anchor, Arrangement, Detail, DetailKind, EdgeRef, EdgeRole, Fastener, Garment, Panel, PanelId, PanelPoint, Pattern,
    PlacedOn, Role, Trim, TrimKind,
};
use glam::{Vec2, Vec3};
use std::sync::Arc;

/// What the library can add to a garment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Addition {
    Detail(DetailKind),
    Closure(Fastener),
}

impl Addition {
    pub fn all() -> impl Iterator<Item = Self> {
        let closures = [Fastener::Button, Fastener::Snap, Fastener::Hook, Fastener::Zip].map(Self::Closure);
        DetailKind::ALL.map(Self::Detail).into_iter().chain(closures)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Detail(kind) => kind.spec().name,
            Self::Closure(Fastener::Button) => "button fastening",
            Self::Closure(Fastener::Snap) => "snap fastening",
            Self::Closure(Fastener::Hook) => "hook fastening",
            Self::Closure(Fastener::Zip) => "zip fastening",
        }
    }

    /// The name that is typed on the command line.
    pub fn typed_name(self) -> String {
        self.name().replace(' ', "-")
    }

    /// Takes a whole name, or else the first words of one, such as `collar` or `zip`.
    pub fn find(name: &str) -> Result<Self> {
        let is_named = |own: &Self| {
            let ends = own.name().match_indices(' ').map(|(end, _)| end).chain([own.name().len()]);
            ends.into_iter().any(|end| TrimKind::is_same_name(&own.name()[..end], name))
        };
        Self::all().find(is_named).ok_or_else(|| {
            let names: Vec<String> = Self::all().map(Self::typed_name).collect();
            Error::new(format!("there is no detail called \"{name}\"; choose from {}", names.join(", ")))
        })
    }
}

/// The pattern with all its roles, and without the bands that details have added, so that their edges count as free.
pub(crate) fn bare(pattern: &Pattern, figure: &Landmarks) -> Pattern {
    let is_band = |id: PanelId| pattern.detail_of(id).is_some_and(|detail| detail.kind.is_band());
    roles::completed(&sheets::part(pattern, |id| !is_band(id)), figure)
}

/// The edge that is nearest to a place. One of the place's own panel comes before any other.
pub(super) fn nearest(garment: &Garment, edges: &[EdgeRef], at: PanelPoint) -> Option<EdgeRef> {
    let pattern = &*garment.pattern;
    let in_space = |at: PanelPoint| -> Option<Vec3> {
        let draped = garment
            .drape
            .as_ref()
            .and_then(|drape| drape.mesh.locate(at).map(|(own, weights)| drape.blend(own, weights)));
        draped.or(Some(pattern.panel(at.panel)?.placement.place(at.flat)))
    };
    let (is_on_own_panel, place) = (edges.iter().any(|edge| edge.0 == at.panel), in_space(at)?);
    let gap = |&edge: &EdgeRef| {
        let line = pattern.edge_line(edge)?;
        match is_on_own_panel {
            true => (edge.0 == at.panel).then(|| (line.nearest(at.flat).1, edge)),
            false => Some((in_space(PanelPoint { panel: edge.0, flat: line.at(0.5) })?.distance(place), edge)),
        }
    };
    edges.iter().filter_map(gap).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, edge)| edge)
}

/// The whole hem, neckline or seam that an edge is part of.
pub(crate) fn run_of(known: &Pattern, edge: EdgeRef) -> Vec<EdgeRef> {
    if known.weld_at(edge).is_some() { route::chain(known, edge) } else { route::border(known, edge) }
}

/// The detail that a click at a place would add. A pocket is moved in from an edge until it fits. With a `role`, only edges of that role are considered.
pub(crate) fn placed(
    garment: &Garment,
    kind: DetailKind,
    at: PanelPoint,
    role: Option<EdgeRole>,
    figure: &Landmarks,
) -> Result<Detail> {
    let (spec, known) = (kind.spec(), bare(&garment.pattern, figure));
    ensure!(
        garment.modelled().is_none(),
        "{} is ready-made, so it has no pattern to add a {} to",
        garment.name,
        spec.name
    );
    let run = |is_sewn: Option<bool>, usual: Option<EdgeRole>| {
        let is_suitable = |edge: &EdgeRef| {
            is_sewn.is_none_or(|is_sewn| known.weld_at(*edge).is_some() == is_sewn)
                && role.is_none_or(|role| known.edge_role(*edge) == role)
        };
        let mut edges: Vec<EdgeRef> = known.edges().filter(is_suitable).collect();
        if edges.iter().any(|&edge| Some(known.edge_role(edge)) == usual) {
            edges.retain(|&edge| Some(known.edge_role(edge)) == usual);
        }
        let wanted = format!(
            "{}{}",
            role.map_or(String::new(), |role| role.name() + " "),
            if is_sewn == Some(true) { "seam" } else { "edge that is not sewn" }
        );
        let edge = nearest(garment, &edges, at)
            .ok_or_else(|| Error::new(format!("{} has no {wanted} for the {}", garment.name, spec.name)))?;
        Ok::<_, Error>(Anchor::Edges(run_of(&known, edge)))
    };
    let anchor = match (kind, spec.placed_on) {
        (DetailKind::Strap, _) => {
            let ends = details::strap_ends(&known, at);
            Anchor::Points(
                ends.ok_or_else(|| Error::new("a strap needs a top edge at both the front and the back"))?.to_vec(),
            )
        }
        (DetailKind::ShoulderPad, _) => {
            let seams: Vec<EdgeRef> =
                known.edges().filter(|&edge| known.edge_role(edge) == EdgeRole::Shoulder).collect();
            ensure!(!seams.is_empty(), "{} has no shoulder seam to put a pad under", garment.name);
            Anchor::Edges(seams)
        }
        (DetailKind::Interfacing, _) if role.is_some() => run(None, None)?,
        (DetailKind::Interfacing, _) if let Some(line) = shape_at(&known, at) => Anchor::Line(at.panel, line),
        (_, PlacedOn::Point) => Anchor::Points(vec![at]),
        (_, PlacedOn::Panel) => Anchor::Panels(vec![at.panel]),
        (_, PlacedOn::Garment) => {
            let is_lined = |panel: &&Panel| {
                panel.ply == 0
                    && known.detail_of(panel.id).is_none()
                    && !matches!(panel.role, Some(Role::Collar | Role::Cuff | Role::Band))
            };
            Anchor::Panels(known.panels.iter().filter(is_lined).map(|panel| panel.id).collect())
        }
        (_, PlacedOn::FreeEdge(usual)) => run(Some(false), usual)?,
        (_, PlacedOn::Seam(usual)) => run(Some(true), usual)?,
        (_, PlacedOn::AnyEdge) => run(None, None)?,
    };
    let mut detail = Detail::new(garment.pattern.fresh_detail_id(), kind, anchor);
    if let Some(host) = known.panel(at.panel).filter(|_| details::overhangs(&known, &detail)) {
        let towards = polygon::label_point(&host.outline());
        let moved = |step: u8| Detail {
            anchor: Anchor::Points(vec![PanelPoint { flat: at.flat.lerp(towards, f32::from(step) / 30.0), ..at }]),
            ..detail.clone()
        };
        detail = (1..=30).map(moved).find(|moved| !details::overhangs(&known, moved)).unwrap_or(detail);
    }
    ensure!(!detail.hosts().is_empty(), "{} has no panel for a {}", garment.name, spec.name);
    let is_closed =
        || route::next_free(&known, *detail.edges().last()?, true).filter(|next| *next == detail.edges()[0]);
    ensure!(
        kind != DetailKind::Collar || is_closed().is_none(),
        "a collar on a stand needs a neckline that opens; draw a line down from the neck and make it a slit, or use a neckband"
    );
    Ok(detail)
}

/// The id of a drawn line that goes round a place.
fn shape_at(pattern: &Pattern, at: PanelPoint) -> Option<u32> {
    let lines =
        pattern.panel(at.panel)?.markings.lines.iter().filter(|line| !line.kind.is_cut_out() && line.points.len() > 2);
    lines.into_iter().find(|line| polygon::contains(&line.points, at.flat)).map(|line| line.id)
}

/// The pattern's details with one added or changed. An edge has one finish and a seam is pressed one way, so others give
/// up the edges that it takes. A garment has one lining.
pub(crate) fn including(pattern: &Pattern, detail: &Detail) -> Vec<Detail> {
    let (mut all, kind) = (pattern.details.clone(), detail.kind);
    let is_taken = |edge: &EdgeRef| {
        detail.edges().iter().any(|own| own == edge || kind.is_pressing() && pattern.mate(*own) == Some(*edge))
    };
    for other in all.iter_mut().filter(|other| other.id != detail.id) {
        let is_rival = other.kind == kind
            || other.kind.is_finish() && kind.is_finish()
            || other.kind.is_pressing() && kind.is_pressing();
        match &mut other.anchor {
            Anchor::Edges(edges) if is_rival => edges.retain(|edge| !is_taken(edge)),
            Anchor::Panels(panels) if is_rival => panels.retain(|id| !detail.hosts().contains(id)),
            _ => {}
        }
    }
    all.retain(|other| !other.hosts().is_empty());
    match all.iter_mut().find(|own| own.id == detail.id) {
        Some(own) => own.clone_from(detail),
        None => all.push(detail.clone()),
    }
    all
}

/// The garment with a new detail, in its usual fabric. A placket comes with buttons, and a belt with a buckle.
pub(crate) fn added(garment: &Garment, detail: &Detail, figure: &Landmarks) -> Result<Garment> {
    let mut new = with_details(garment, including(&garment.pattern, detail), figure)?;
    if let Some(fabric) = details::usual_fabric(detail.kind, garment.fabric.look.mean_colour()) {
        new.panel_fabrics.insert(detail.id, fabric);
    }
    if detail.kind == DetailKind::Placket && !closures::is_fastened(&new, detail.edges()) {
        let known = bare(&new.pattern, figure);
        if let Some(under) = closures::facing(&known, detail.edges()) {
            let buttons =
                closures::along(&known, Fastener::Button, [detail.edges().to_vec(), under], detail.size.x / 2.0);
            new = closures::fastened_with(&new, buttons);
        }
    }
    if let (DetailKind::Belt, Some(belt), Some(buckle)) =
        (detail.kind, new.pattern.panel(detail.id), PlainTrim::find("buckle"))
    {
        let end = PanelPoint {
            panel: belt.id,
            flat: Vec2::new(polygon::bounds(&belt.outline()).1.x - 0.002, belt.centre().y),
        };
        new.trims.push(Arc::new(Trim { size: 1.5 * detail.size.x, ..buckle.trim(Arrangement::Once(end)) }));
    }
    Ok(new)
}

/// The garment with these details in place of its own. It keeps its drape unless a piece must be put on the body.
pub(crate) fn with_details(garment: &Garment, all: Vec<Detail>, figure: &Landmarks) -> Result<Garment> {
    let (old, mut pattern) = (&*garment.pattern, Pattern::clone(&garment.pattern));
    details::set(&mut pattern, all, figure);
    if pattern.panels == old.panels {
        return reconstructed(garment, pattern);
    }
    pattern.validate()?;
    let is_worn_alike = |panel: &Panel| {
        let is_band = pattern.detail_of(panel.id).is_some_and(|detail| detail.kind.is_band());
        old.panel(panel.id)
            .is_some_and(|before| is_band || before.placement.translation.y == panel.placement.translation.y)
    };
    let mut new = garment.clone();
    new.drape.take_if(|_| !pattern.panels.iter().all(is_worn_alike));
    new.trims.retain(|trim| {
        trim.arrangement.points().iter().all(|at| pattern.panel(at.panel).is_some() || old.panel(at.panel).is_none())
    });
    regraded(&new, pattern)
}
