//! Adds buttons, snaps, hooks and zips that fasten, and does them up or undoes them.

use super::details::{bare, nearest, run_of};
use crate::attachments::catalogue::PlainTrim;
use crate::error::{Error, Result, ensure};
use crate::mannequin::Landmarks;
use crate::pattern::openings::Opening;
use crate::pattern::redraft::redrafted;
use crate::pattern::route;
use crate::scene::{
    Arrangement, Closure, EdgeRef, EdgeRole, Fastener, Garment, PanelPoint, Pattern, Role, Route, Trim, TrimKind,
};
use glam::Vec3;
use std::sync::Arc;

/// The usual distance in metres between buttons, snaps or hooks, and from each to its edge.
const PITCH: f32 = 0.085;
const INSET: f32 = 0.016;
/// The first of a row is this many metres below the top of its edge, and the last this share of the edge above its foot.
const BELOW_THE_TOP: f32 = 0.025;
const ABOVE_THE_FOOT: f32 = 0.15;
/// A click within this many metres of a seam chooses that seam, even on a panel that has an opening.
const BESIDE_A_SEAM: f32 = 0.03;
/// The two sides of an opening differ in length by less than this factor.
const LENGTH_RATIO: f32 = 1.3;

/// The length of some edges in metres, and five evenly spaced places on them as they are arranged.
fn measured(pattern: &Pattern, edges: &[EdgeRef]) -> (f32, Vec<Vec3>) {
    let runs = route::runs(pattern, &Route::Edges { edges: edges.to_vec(), offset: 0.0, span: [0.0, 1.0] });
    let place = |(at, _): (PanelPoint, _)| Some(pattern.panel(at.panel)?.placement.place(at.flat));
    (route::length(&runs), route::spaced(&runs, 5, true).into_iter().filter_map(place).collect())
}

/// The whole seam that an edge is part of, or if it is free, its run as far as the next corner.
fn side_of(known: &Pattern, edge: EdgeRef) -> Vec<EdgeRef> {
    let smooth = route::chain(known, edge);
    run_of(known, edge).into_iter().filter(|own| smooth.contains(own)).collect()
}

/// The free edges that lie opposite these across an opening. `known` must have its roles.
pub(super) fn facing(known: &Pattern, over: &[EdgeRef]) -> Option<Vec<EdgeRef>> {
    let (length, places) = measured(known, over);
    let others = known.edges().filter(|edge| known.weld_at(*edge).is_none() && !over.contains(edge));
    let gap = |under: Vec<EdgeRef>| {
        let (own, across) = measured(known, &under);
        let gap = places.iter().zip(across.iter().rev()).map(|(a, b)| a.distance(*b)).sum::<f32>() / 5.0;
        // Two edges that meet at the end of a seam are the sides of one opening, wherever their panels are arranged.
        let leads_to = |from: &[EdgeRef], to: &[EdgeRef]| {
            from.last().is_some_and(|&last| {
                route::next_free(known, last, true).is_some_and(|next| next == to[0] && next.0 != last.0)
            })
        };
        let gap = if leads_to(over, &under) || leads_to(&under, over) { gap.min(0.5 * length) } else { gap };
        // Edges that are further apart than they are long are not the sides of one opening.
        (own.max(length) < LENGTH_RATIO * own.min(length) && gap < 0.6 * length).then_some((gap, under))
    };
    others.map(|edge| side_of(known, edge)).filter_map(gap).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, under)| under)
}

/// The usual trim that fastens two sides. `inset` is the distance in metres of a button or a snap from the edge.
pub(super) fn along(pattern: &Pattern, fastener: Fastener, sides: [Vec<EdgeRef>; 2], inset: f32) -> Trim {
    let ((length, places), edges) = (measured(pattern, &sides[0]), sides[0].clone());
    let runs_up = places.last().zip(places.first()).is_some_and(|(end, start)| end.y > start.y);
    let [top, foot] = [(BELOW_THE_TOP / length).min(0.2), ABOVE_THE_FOOT];
    let span = if runs_up { [foot, 1.0 - top] } else { [top, 1.0 - foot] };
    let count = Some(((span[1] - span[0]) * length / PITCH).round() as u32 + 1);
    let row = |offset: f32| Arrangement::Along { route: Route::Edges { edges: edges.clone(), offset, span }, count };
    let plain =
        |name: &str, offset: f32| PlainTrim::find(name).expect("snaps and hooks are built in").trim(row(offset));
    let (name, trim) = match fastener {
        Fastener::Button => ("Buttons", Trim { size: 0.012, ..Trim::new(TrimKind::Button, row(inset)) }),
        Fastener::Snap => ("Snaps", plain("snap", inset)),
        Fastener::Hook => ("Hooks", plain("hook", 0.004)),
        Fastener::Zip => {
            let route = Route::Edges { edges: edges.clone(), offset: 0.0, span: [0.0, 1.0] };
            ("Zip", Trim::new(TrimKind::Zip, Arrangement::Along { route, count: None }))
        }
    };
    Trim { name: name.to_owned(), closure: Some(Closure::new(fastener, sides)), ..trim }
}

/// A fastening with the look and the spacing of one that it replaces, if that has the same kind of fastener. That is how
/// a garment is made to close the other way.
fn styled_like(new: Trim, old: &Trim) -> Trim {
    let Some((own, before)) = new.closure.as_ref().zip(old.closure.as_ref()).filter(|(a, b)| a.fastener == b.fastener)
    else {
        return new;
    };
    let mut arrangement = old.arrangement.clone();
    let Arrangement::Along { route: Route::Edges { edges, span, .. }, .. } = &mut arrangement else { return new };
    edges.clone_from(&own.over);
    if own.over.iter().any(|edge| before.under.contains(edge)) {
        *span = [1.0 - span[1], 1.0 - span[0]];
    }
    Trim { arrangement, closure: new.closure, ..old.clone() }
}

fn fastens(trim: &Trim, edges: &[EdgeRef]) -> bool {
    trim.closure
        .as_ref()
        .is_some_and(|closure| closure.over.iter().chain(&closure.under).any(|edge| edges.contains(edge)))
}

pub(super) fn is_fastened(garment: &Garment, edges: &[EdgeRef]) -> bool {
    garment.trims.iter().any(|trim| fastens(trim, edges))
        || garment
            .pattern
            .fastenings
            .iter()
            .any(|own| edges.iter().any(|edge| [own.over.panel, own.under.panel].contains(&edge.0)))
}

/// The garment with a fastening in place of any that its edges had. It has no drape, since it is fastened as it is sewn.
pub(super) fn fastened_with(garment: &Garment, trim: Trim) -> Garment {
    let (mut new, edges) =
        (Garment { drape: None, ..garment.clone() }, trim.closure.as_ref().map_or(Vec::new(), |own| own.over.clone()));
    let replaced: Vec<Arc<Trim>> = new.trims.extract_if(.., |other| fastens(other, &edges)).collect();
    let trim = replaced.iter().fold(trim, |new, old| styled_like(new, old));
    let is_here = |at: PanelPoint| edges.iter().any(|edge| edge.0 == at.panel);
    if new.pattern.fastenings.iter().any(|own| is_here(own.over) || is_here(own.under)) {
        Arc::make_mut(&mut new.pattern).fastenings.retain(|own| !is_here(own.over) && !is_here(own.under));
    }
    new.trims.push(Arc::new(trim));
    new
}

/// The edges that a fastening would follow if it were placed here: a seam that is close by, or else the panel's opening, or
/// else its nearest edge.
pub(crate) fn edges_at(garment: &Garment, at: PanelPoint, figure: &Landmarks) -> Option<Vec<EdgeRef>> {
    let known = bare(&garment.pattern, figure);
    let is_close = |edge: EdgeRef| known.edge_line(edge).is_some_and(|line| line.nearest(at.flat).1 < BESIDE_A_SEAM);
    let is_opening = |edge: &EdgeRef| {
        edge.0 == at.panel
            && (known.edge_role(*edge) == EdgeRole::Opening || known.mate(*edge).is_some() && is_close(*edge))
    };
    let has_opening = known.edges().any(|edge| is_opening(&edge));
    let edges: Vec<EdgeRef> = known.edges().filter(|edge| !has_opening || is_opening(edge)).collect();
    nearest(garment, &edges, at).map(|edge| side_of(&known, edge))
}

/// The garment with a fastening at a place, whose side lies on top. A seam there is unpicked to take it.
pub(crate) fn added(garment: &Garment, fastener: Fastener, at: PanelPoint, figure: &Landmarks) -> Result<Garment> {
    ensure!(garment.modelled().is_none(), "{} is ready-made, so it has no edges to fasten", garment.name);
    let over = edges_at(garment, at, figure).ok_or_else(|| Error::new("there is no edge there to fasten"))?;
    let known = bare(&garment.pattern, figure);
    let sewn: Vec<EdgeRef> = over.iter().rev().filter_map(|&edge| known.mate(edge)).collect();
    if sewn.is_empty() {
        let under = facing(&known, &over).ok_or_else(|| {
            Error::new("no edge lies opposite that one; choose one side of an opening or a seam, or draw a line and make it a slit")
        })?;
        return Ok(fastened_with(garment, along(&known, fastener, [over, under], INSET)));
    }
    let mut pattern = Pattern::clone(&garment.pattern);
    pattern.seams.retain(|seam| !seam.edges.iter().all(|edge| over.contains(edge) || sewn.contains(edge)));
    let unpicked = redrafted(&Garment { drape: None, ..garment.clone() }, pattern)?;
    Ok(fastened_with(&unpicked, along(&known, fastener, [over, sewn], INSET)))
}

/// The garment with all its fastenings undone, or all done up.
pub(crate) fn worn_open(garment: &Garment, is_open: bool) -> Result<Garment> {
    ensure!(
        !is_open || !Opening::all(garment).is_empty(),
        "{} has no buttons, snaps, hooks or zip that fasten it",
        garment.name
    );
    let mut new = garment.clone();
    // A shirt that is worn open keeps its cuffs buttoned.
    let is_on_an_arm =
        |edge: &EdgeRef| garment.pattern.panel(edge.0).and_then(|own| own.role).is_some_and(Role::is_on_an_arm);
    let is_worked = |closure: &Closure| !(is_open && closure.over.iter().all(is_on_an_arm));
    for trim in new.trims.iter_mut().filter(|trim| trim.closure.as_ref().is_some_and(is_worked)) {
        Arc::make_mut(trim).closure.iter_mut().for_each(|closure| closure.set_all(is_open));
    }
    if new.pattern.fastenings.iter().any(|own| own.is_undone != is_open) {
        Arc::make_mut(&mut new.pattern).fastenings.iter_mut().for_each(|own| own.is_undone = is_open);
    }
    Ok(new)
}

/// The garment after a click at a place: the nearest button, snap or hook is undone or done up, or a zip's slider is
/// moved there. It is `None` if that panel has no fastening.
#[cfg(any(feature = "app", test))]
pub(crate) fn worked_at(garment: &Garment, at: PanelPoint) -> Option<Garment> {
    let gap = |ends: [PanelPoint; 2]| {
        ends.iter().filter(|end| end.panel == at.panel).map(|end| end.flat.distance(at.flat)).reduce(f32::min)
    };
    let mut found = Vec::new();
    for (index, opening) in
        garment.trims.iter().enumerate().filter_map(|(index, trim)| Some((index, Opening::of(&garment.pattern, trim)?)))
    {
        let [top, foot] = [0.0, 1.0].map(|open| opening.slider(&garment.pattern, open).0);
        for (piece, own) in opening.fasteners.iter().enumerate() {
            found.extend(
                gap([own.tie.over, own.tie.under])
                    .map(|gap| (gap, Some(index), piece, (own.along - top) / (foot - top))),
            );
        }
    }
    for (piece, own) in garment.pattern.fastenings.iter().enumerate() {
        found.extend(gap([own.over, own.under]).map(|gap| (gap, None, piece, 0.0)));
    }
    let ((_, trim, piece, share), mut new) = (found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?, garment.clone());
    match trim.and_then(|index| Arc::make_mut(&mut new.trims[index]).closure.as_mut()) {
        // A click is seldom on the very end, so one that is near it runs the slider right to it.
        Some(zip) if zip.fastener == Fastener::Zip => {
            zip.open = if (0.08..0.92).contains(&share) { share } else { share.round().abs() }
        }
        Some(closure) => closure.toggle(piece),
        None => Arc::make_mut(&mut new.pattern).fastenings[piece].is_undone ^= true,
    }
    Some(new)
}
