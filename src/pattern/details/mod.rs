//! Works out the pieces of a garment's details. Those that hang free become panels of the pattern, and are simulated.
//! Those that lie flat are [`Ply`]s, which are laminated onto the panels that they lie on.

mod appliques;
mod bands;
mod belts;
mod lining;
mod plies;
mod pockets;
pub(crate) mod stitching;

pub(crate) use belts::strap_ends;
pub(crate) use plies::{Ply, THINNEST, plies};
pub(crate) use pockets::{POCKET_HEM, overhangs};

use super::drafting::drop_loose_ends;
use super::regrade::PlaneMap;
use super::roles;
use super::ties::Tie;
use crate::mannequin::Landmarks;
use crate::scene::{Anchor, Detail, DetailKind, Edge, EdgeRef, Fabric, Panel, PanelId, Pattern, Source};
use glam::Vec2;

/// Replaces the pattern's details, and makes again the panels of those that differ. The panels of the others are left
/// as they are, with any changes that the designer has made to them.
pub(crate) fn set(pattern: &mut Pattern, details: Vec<Detail>, figure: &Landmarks) {
    let old = std::mem::take(&mut pattern.details);
    let is_cut_alike = |a: &Detail, b: &Detail| Detail { topstitch: b.topstitch, ..a.clone() } == *b;
    let is_kept = |detail: &Detail, others: &[Detail]| others.iter().any(|other| is_cut_alike(detail, other));
    let Pattern { panels, mut seams, .. } = pattern.clone();
    for gone in old.iter().filter(|detail| !is_kept(detail, &details)) {
        pattern.panels.retain(|panel| !gone.owns(panel.id));
        pattern.seams.retain(|seam| seam.edges.iter().all(|edge| !gone.owns(edge.0)));
        // Its own seams are made again with it.
        seams.retain(|seam| !seam.edges.iter().all(|edge| gone.owns(edge.0) || gone.hosts().contains(&edge.0)));
    }
    for detail in details {
        if !is_kept(&detail, &old) {
            add_panels(pattern, &detail, figure);
        }
        pattern.details.push(detail);
    }
    // What was sewn to a panel before it was made again is sewn to it still.
    for seam in seams {
        let is_sewn = |edge: &EdgeRef| pattern.seams.iter().any(|other| other.edges.contains(edge));
        if !seam.edges.iter().any(is_sewn) {
            pattern.seams.push(seam);
        }
    }
    pattern.panels.sort_by_key(|panel| panels.iter().position(|old| old.id == panel.id).unwrap_or(usize::MAX));
    keep_settings(pattern, &panels);
    drop_loose_ends(pattern);
}

/// Makes again the bands and the linings whose edges or panels have changed in size since `old`. Returns whether there were any.
pub(crate) fn recut(old: &Pattern, pattern: &mut Pattern, figure: &Landmarks) -> bool {
    let size = |pattern: &Pattern, detail: &Detail| match &detail.anchor {
        Anchor::Panels(panels) => panels.iter().filter_map(|&id| pattern.panel(id)).map(Panel::area).sum(),
        _ => detail.edges().iter().filter_map(|&edge| pattern.edge_line(edge)).map(|line| line.length()).sum::<f32>(),
    };
    let is_stale = |detail: &Detail| {
        let has_panels = (detail.kind.is_band() || detail.kind == DetailKind::Lining)
            && pattern.panels.iter().any(|panel| detail.owns(panel.id));
        has_panels
            && old
                .detail_of(detail.id)
                .is_some_and(|before| (size(pattern, detail) / size(old, before) - 1.0).abs() > 0.003)
    };
    let (all, kept): (_, Vec<Detail>) =
        (pattern.details.clone(), pattern.details.iter().filter(|own| !is_stale(own)).cloned().collect());
    let is_any = kept.len() < all.len();
    if is_any {
        let panels = pattern.panels.clone();
        set(pattern, kept, figure);
        set(pattern, all, figure);
        keep_settings(pattern, &panels);
    }
    is_any
}

/// Gives panels that were made again what the designer had set on those of the same ids.
fn keep_settings(pattern: &mut Pattern, before: &[Panel]) {
    let is_a_piece = |old: &&Panel| pattern.detail_of(old.id).is_some();
    for old in before.iter().filter(is_a_piece).collect::<Vec<_>>() {
        if let Some(new) = pattern.panel_mut(old.id) {
            new.grain_degrees = old.grain_degrees;
            new.spacing_mm = old.spacing_mm;
            new.role = old.role;
            new.ply = old.ply;
            new.is_reversed = old.is_reversed;
        }
    }
}

/// A detail's anchor, moved with the outlines of its panels from one pattern to another.
pub(crate) fn mapped(anchor: &Anchor, old: &Pattern, new: &Pattern) -> Anchor {
    let mut anchor = anchor.clone();
    if let Anchor::Points(points) = &mut anchor {
        for at in points {
            let map = old.panel(at.panel).zip(new.panel(at.panel)).and_then(|(from, to)| PlaneMap::new(from, to));
            at.flat = map.map_or(at.flat, |map| map.apply(at.flat));
        }
    }
    anchor
}

/// Gives these details to a block that has been drafted again from `old`.
pub(crate) fn carry(details: Vec<Detail>, old: &Pattern, new: &mut Pattern, figure: &Landmarks) {
    if !details.is_empty() {
        set(new, details, figure);
        keep_settings(new, &old.panels);
    }
}

/// The fabric that a detail is usually cut from on a garment of this colour, unless that is the garment's own.
pub(crate) fn usual_fabric(kind: DetailKind, colour: [u8; 3]) -> Option<Fabric> {
    let preset = |name: &str| Fabric::preset(name).ok();
    Some(match kind {
        DetailKind::Interfacing | DetailKind::Tape => Fabric {
            name: format!("fusible {}", kind.spec().name),
            source: Source::Typical,
            weight_gsm: 45.0,
            thickness_mm: 0.2,
            ..preset("muslin")?.dyed([238, 238, 234])
        },
        DetailKind::Lining => preset("satin")?.dyed(colour.map(|level| level / 2 + 20)),
        DetailKind::Neckband | DetailKind::RibBand => preset("rib")?.dyed(colour),
        DetailKind::Belt => preset("leather")?,
        _ => return None,
    })
}

/// The ties that hold a belt or a strap to its garment.
pub(super) fn ties(pattern: &Pattern, detail: &Detail) -> Vec<Tie> {
    match detail.kind {
        DetailKind::Belt => belts::loops(pattern, detail),
        DetailKind::Strap => belts::strap_ties(pattern, detail),
        _ => Vec::new(),
    }
}

fn add_panels(pattern: &mut Pattern, detail: &Detail, figure: &Landmarks) {
    match detail.kind {
        DetailKind::Belt => belts::add_belt(pattern, detail, figure),
        DetailKind::Strap => belts::add_strap(pattern, detail, figure),
        DetailKind::Lining => lining::add(pattern, detail, &roles::completed(pattern, figure)),
        kind if kind.is_band() => bands::add(pattern, detail),
        _ => {}
    }
}

/// The panel of a detail that has this number among its panels, with straight edges through anticlockwise corners.
fn piece(detail: &Detail, number: usize, name: &str, corners: &[Vec2]) -> Panel {
    let edge = |(id, &start): (u32, &Vec2)| Edge {
        role: Some(crate::scene::EdgeRole::Other),
        ..Edge::new(id, start, Default::default())
    };
    let (id, edges) = (PanelId(detail.id.0 + number as u32), (0..).zip(corners).map(edge).collect());
    Panel { role: Some(crate::scene::Role::Other), ..Panel::new(id, name.to_owned(), Default::default(), edges) }
}

/// The corners of a rectangle that is centred on the origin, anticlockwise from its lower left.
fn rectangle(size: Vec2) -> [Vec2; 4] {
    [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|corner| Vec2::from(corner) * size)
}
