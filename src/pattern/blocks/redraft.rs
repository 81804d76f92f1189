//! Drafts a garment's block again, and keeps what the designer has done to it.
//!
//! The block is drafted both as it was and as it will be. Whatever the garment has that differs from the first of those
//! is the designer's own, and stays. The rest comes from the second.

use super::Block;
use super::draft::Draft;
use crate::error::Result;
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::details;
use crate::pattern::redraft::drop_orphans;
use crate::pattern::regrade::{PlaneMap, regraded};
use crate::scene::{
    Alterations, Anchor, Arrangement, Closure, Detail, Garment, Panel, PanelPoint, Pattern, Route, Style, Trim,
};
use std::sync::Arc;

/// The value in the garment if the designer has changed it from the old draft's, and otherwise the new draft's.
fn merged<T: PartialEq + Clone>(old: &T, own: &T, new: &T) -> T {
    if own == old { new } else { own }.clone()
}

impl Block {
    /// The garment for another figure. Decoration moves with the outlines of its panels.
    pub fn refitted(&self, garment: &Garment, figures: [&Landmarks; 2]) -> Result<Garment> {
        let (pattern, drafts) = self.pattern_for(garment, garment, figures)?;
        let mut new = regraded(garment, pattern)?;
        drafts.iter().for_each(|drafts| merge_trims_and_fabrics(garment, &mut new, drafts));
        Ok(new)
    }

    /// The garment with other alterations or options. Decoration stays where it is on the cloth. The result has no
    /// drape, so it must be sewn again.
    pub fn altered(
        &self,
        garment: &Garment,
        alterations: Alterations,
        style: Option<Style>,
        figure: &Landmarks,
    ) -> Result<Garment> {
        self.check(alterations)?;
        let mut new = Garment { alterations, style, drape: None, ..garment.clone() };
        let (pattern, drafts) = self.pattern_for(garment, &new, [figure; 2])?;
        move_to_heirs(&mut new, &pattern);
        drop_orphans(&mut new, &pattern);
        new.pattern = Arc::new(pattern);
        drafts.iter().for_each(|drafts| merge_trims_and_fabrics(garment, &mut new, drafts));
        Ok(new)
    }

    /// The pattern for the settings of `wanted`, and the old and the new draft unless the block is a basic one.
    fn pattern_for(
        &self,
        garment: &Garment,
        wanted: &Garment,
        [from, to]: [&Landmarks; 2],
    ) -> Result<(Pattern, Option<[Draft; 2]>)> {
        let (own, colour) = (&*garment.pattern, garment.fabric.look.mean_colour());
        let drafts = garment.style.zip(wanted.style).map(|(old, new)| {
            [self.draft(from, garment.alterations, old, colour), self.draft(to, wanted.alterations, new, colour)]
        });
        let (mut pattern, [old_details, new_details]) = match &drafts {
            Some([old, new]) => (new.pattern.clone(), [&old.details[..], &new.details[..]]),
            None => (self.basic_pattern(to, wanted.alterations)?, [&[][..]; 2]),
        };
        for new in &mut pattern.panels {
            let old = drafts.as_ref().and_then(|[old, _]| old.pattern.panel(new.id)).unwrap_or(new).clone();
            own.panel(new.id).into_iter().for_each(|own| keep_settings(&old, own, new));
        }
        // A scene of format 1 has fastenings where a newer one has buttons that fasten.
        pattern.fastenings.truncate(own.fastenings.len());
        pattern.fastenings.iter_mut().zip(&own.fastenings).for_each(|(new, own)| new.is_undone = own.is_undone);

        let find = |all: &[Detail], like: &Detail| all.iter().find(|detail| detail.id == like.id).cloned();
        let moved = |detail: &Detail| {
            let mut anchor = details::mapped(&detail.anchor, own, &pattern);
            if let Anchor::Points(points) = &mut anchor {
                points.iter_mut().for_each(|at| move_to_heir(at, own, &pattern));
            }
            Detail { anchor, ..detail.clone() }
        };
        let of_the_block = |new: &Detail| match (find(old_details, new), find(&own.details, new)) {
            (Some(old), Some(own)) => Some(Detail {
                kind: merged(&old.kind, &own.kind, &new.kind),
                anchor: if own.anchor == old.anchor { new.anchor.clone() } else { moved(&own).anchor },
                size: merged(&old.size, &own.size, &new.size),
                share: merged(&old.share, &own.share, &new.share),
                topstitch: merged(&old.topstitch, &own.topstitch, &new.topstitch),
                angle_degrees: merged(&old.angle_degrees, &own.angle_degrees, &new.angle_degrees),
                ..new.clone()
            }),
            (Some(_), None) => None,
            (None, _) => Some(new.clone()),
        };
        let is_added = |own: &&Detail| find(old_details, own).or(find(new_details, own)).is_none();
        let all = new_details.iter().filter_map(of_the_block).chain(own.details.iter().filter(is_added).map(moved));
        details::carry(all.collect(), own, &mut pattern, to);
        Ok((pattern, drafts))
    }
}

/// Gives a panel that was drafted again the settings, notches and lines that the designer had put on it.
fn keep_settings(old: &Panel, own: &Panel, new: &mut Panel) {
    new.grain_degrees = merged(&old.grain_degrees, &own.grain_degrees, &new.grain_degrees);
    new.spacing_mm = own.spacing_mm;
    new.role = own.role.or(new.role);
    new.ply = own.ply;
    new.is_reversed = own.is_reversed;
    new.name.clone_from(&own.name);
    for edge in &mut new.edges {
        let [old, own] = [old, own].map(|panel| panel.edges.iter().find(|other| other.id == edge.id));
        if let Some((old, own)) = old.zip(own) {
            edge.role = own.role.or(edge.role);
            edge.allowance = merged(&old.allowance, &own.allowance, &edge.allowance);
            edge.corner = own.corner;
        }
    }
    let (map, markings) = (PlaneMap::new(own, new), &mut new.markings);
    markings.allowance = own.markings.allowance;
    let notches = own.markings.notches.iter().skip(old.markings.notches.len());
    markings.notches.extend(notches.filter(|notch| new.edges.iter().any(|edge| edge.id == notch.0)));
    for mut line in own.markings.lines.iter().cloned() {
        if old.markings.lines.iter().chain(&markings.lines).all(|other| other.id != line.id) {
            line.points.iter_mut().for_each(|at| *at = map.as_ref().map_or(*at, |map| map.apply(*at)));
            markings.lines.push(line);
        }
    }
}

/// Moves a place to the panel that now covers it, if its own is gone or has been cut in two. Panels that are cut from one
/// piece are drawn in the same plane.
fn move_to_heir(at: &mut PanelPoint, old: &Pattern, new: &Pattern) {
    let covers = |panel: &Panel| polygon::contains(&panel.outline(), at.flat);
    let Some(before) = old.panel(at.panel).filter(|_| !new.panel(at.panel).is_some_and(covers)) else { return };
    let is_heir = |panel: &&Panel| {
        panel.role == before.role && panel.placement.rotation.angle_between(before.placement.rotation) < 0.1
    };
    let is_new = |panel: &&Panel| old.panel(panel.id).is_none() || new.panel(at.panel).is_none();
    let gap = |panel: &Panel| polygon::distance_outside(&panel.outline(), at.flat);
    let heirs = new.panels.iter().filter(is_heir).filter(is_new).chain(new.panel(at.panel));
    at.panel = heirs.min_by(|a, b| gap(a).total_cmp(&gap(b))).map_or(at.panel, |panel| panel.id);
}

fn move_to_heirs(garment: &mut Garment, new: &Pattern) {
    let old = garment.pattern.clone();
    let shift = |at: &mut PanelPoint| move_to_heir(at, &old, new);
    garment
        .pins
        .iter_mut()
        .map(|pin| &mut pin.at)
        .chain(garment.prints.iter_mut().map(|own| &mut own.at))
        .for_each(shift);
    for trim in &mut garment.trims {
        match &mut Arc::make_mut(trim).arrangement {
            Arrangement::Once(at) => shift(at),
            Arrangement::Along { route: Route::Drawn { points, .. }, .. } => points.iter_mut().for_each(shift),
            _ => {}
        }
    }
}

/// `new` has the trims of `garment`, in the same order. A block's own trims are known by their names.
fn merge_trims_and_fabrics(garment: &Garment, new: &mut Garment, [before, after]: &[Draft; 2]) {
    let find = |draft: &Draft, name: &str| draft.trims.iter().find(|trim| trim.name == name).cloned();
    let mut trims = Vec::new();
    for (index, (own, moved)) in garment.trims.iter().zip(&new.trims).enumerate() {
        let is_first = garment.trims[..index].iter().all(|other| other.name != own.name);
        match (find(before, &own.name).filter(|_| is_first), find(after, &own.name)) {
            (None, _) => trims.push(moved.clone()),
            (Some(_), None) => {}
            (Some(old), Some(next)) => {
                let edges = |trim: &Trim| trim.closure.as_ref().map(|own| [own.over.clone(), own.under.clone()]);
                let sides = merged(&edges(&old), &edges(own), &edges(&next));
                let closure = own.closure.clone().zip(sides).map(|(own, [over, under])| Closure { over, under, ..own });
                let arrangement =
                    if own.arrangement == old.arrangement { next.arrangement } else { moved.arrangement.clone() };
                let size = merged(&old.size, &own.size, &next.size);
                trims.push(Arc::new(Trim { arrangement, closure, size, ..Trim::clone(moved) }));
            }
        }
    }
    trims.extend(after.trims.iter().filter(|trim| find(before, &trim.name).is_none()).cloned().map(Arc::new));
    new.trims = trims;
    for &id in before.fabrics.keys().chain(after.fabrics.keys()) {
        let [old, own, next] = [&before.fabrics, &garment.panel_fabrics, &after.fabrics].map(|all| all.get(&id));
        // A lining keeps the colour that it was first given, so only the sort of fabric tells whether it was changed.
        let is_usual = old.map(|fabric| &fabric.name) == own.map(|fabric| &fabric.name);
        match (old, next) {
            (None, Some(next)) if is_usual && new.pattern.has_piece(id) => {
                _ = new.panel_fabrics.insert(id, next.clone())
            }
            (Some(_), None) if is_usual => _ = new.panel_fabrics.remove(&id),
            _ => {}
        }
    }
}
