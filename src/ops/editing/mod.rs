//! Edits a garment's pattern by named operations, on one side of the body or on both.

mod operation;
mod perform;
#[cfg(all(test, feature = "app"))]
mod random_tests;
pub(crate) mod script;
#[cfg(test)]
mod tests;

#[cfg(any(feature = "app", test))]
pub(crate) use operation::{Corners, End};
pub(crate) use operation::{Operation, Side};

use crate::error::{Error, Result, ensure};
use crate::mannequin::Landmarks;
use crate::pattern::drafting::{moves::Moves, outline::require_panel, panels, side, symmetry::image_of_panel};
use crate::pattern::{carry::carried, details, redraft::redrafted, regrade::regraded, triangulate::triangulate};
use crate::scene::{EdgeRef, FINAL_SPACING_MM, Garment, Panel, PanelId, Pattern};
use glam::{Affine2, Vec2};
use perform::Drafting;

/// A place within this many metres of a panel's centre line is on it.
const ON_THE_CENTRE: f32 = 0.004;

pub(crate) struct Edited {
    pub garment: Garment,
    /// The panel that the operation made, or else the one that it changed.
    #[cfg_attr(not(any(feature = "app", test)), allow(dead_code, reason = "only the editor selects it"))]
    pub panel: PanelId,
}

/// The operation as it is done on the mirror image of its panel.
fn reflected(operation: &Operation, map: Affine2) -> Operation {
    let mut image = operation.clone();
    image.places_mut().into_iter().for_each(|at| *at = map.transform_point2(*at));
    match &mut image {
        Operation::Handles { handles, .. } => handles.reverse(),
        Operation::Move { by, .. } => *by = map.transform_vector2(*by),
        Operation::Turn { degrees, .. } | Operation::Grain { degrees } => *degrees = 0.0 - *degrees,
        Operation::Length { moves, .. } => {
            use operation::End::{Left, Right};
            *moves = if *moves == Left {
                Right
            } else if *moves == Right {
                Left
            } else {
                *moves
            };
        }
        _ => {}
    }
    image
}

/// The operations that do the same to both halves of a symmetric panel. One that reaches across its centre is done once.
fn on_both_halves(drafting: &Drafting, panel: &Panel, mut own: Operation, map: Affine2) -> Result<Vec<Operation>> {
    let (mut image, across) = (reflected(&own, map), |at: Vec2| (at.x - map.transform_point2(at).x) / 2.0);
    match (&mut own, &mut image) {
        // A line that ends on the centre runs on as its own image.
        (
            Operation::Cut { line, .. } | Operation::Line { line, .. },
            Operation::Cut { line: other, .. } | Operation::Line { line: other, .. },
        ) if line.first().zip(line.last()).is_some_and(|(&first, &last)| {
            across(first).abs() > ON_THE_CENTRE
                && across(last).abs() < ON_THE_CENTRE
                && crate::geometry::polygon::distance_to_outline(&panel.outline(), last) > 0.012
        }) =>
        {
            line.extend(other.iter().rev().skip(1));
            return Ok(vec![own]);
        }
        (
            Operation::Move { points, .. } | Operation::Turn { points, .. },
            Operation::Move { points: others, .. } | Operation::Turn { points: others, .. },
        ) => {
            others.retain(|other| points.iter().all(|own| own.distance(*other) > ON_THE_CENTRE));
            let is_done = others.is_empty();
            return Ok(if is_done { vec![own] } else { vec![own, image] });
        }
        _ => {}
    }
    let is_once = match own.side_mut().zip(image.side_mut()) {
        Some((own, other)) => side(panel, drafting.edge(panel, own)?, |_| true).contains(&drafting.edge(panel, other)?),
        None => {
            let all: Vec<f32> = own.places_mut().into_iter().map(|at| across(*at)).collect();
            all.iter().any(|&x| x > ON_THE_CENTRE) == all.iter().any(|&x| x < -ON_THE_CENTRE)
        }
    };
    Ok(if is_once { vec![own] } else { vec![own, image] })
}

/// The panels and the operations that an edit is made of.
fn steps(drafting: &Drafting, panel: &Panel, mut own: Operation) -> Result<Vec<(PanelId, Operation)>> {
    let mut mate = None;
    if let Some(edge) = own.side_mut() {
        let index = drafting.edge(panel, edge)?;
        *edge = Side::Near(panel.edge_line(index).at(0.5));
        mate = drafting.pattern.mate(EdgeRef(panel.id, panel.edges[index].id)).map(|mate| mate.0);
    }
    let has_image = own.has_an_image() && (drafting.mirrors || panel.markings.twin.is_some());
    Ok(match has_image.then(|| image_of_panel(&drafting.pattern, panel.id)).flatten() {
        Some((image, map)) if image == panel.id => {
            on_both_halves(drafting, panel, own, map)?.into_iter().map(|own| (image, own)).collect()
        }
        // The seam between a panel and its image is its own image.
        Some((image, map)) if mate != Some(image) || !matches!(own, Operation::Merge { .. }) => {
            vec![(panel.id, own.clone()), (image, reflected(&own, map))]
        }
        _ => vec![(panel.id, own)],
    })
}

fn twins(pattern: &Pattern) -> Vec<[PanelId; 2]> {
    pattern
        .panels
        .iter()
        .filter_map(|panel| Some([panel.id, panel.markings.twin.filter(|&twin| twin > panel.id)?]))
        .collect()
}

/// Returns the garment after an operation on one of its panels. If `mirrors`, and always for a panel with a linked twin, the
/// same is done on the other side of the body. Nothing is changed if the operation fails.
pub(crate) fn apply(
    garment: &Garment,
    id: PanelId,
    operation: Operation,
    mirrors: bool,
    figure: &Landmarks,
) -> Result<Edited> {
    ensure!(garment.modelled().is_none(), "{} is ready-made, so it has no pattern to change", garment.name);
    let mut drafting = Drafting { pattern: Pattern::clone(&garment.pattern), moves: Moves::default(), figure, mirrors };
    let panel = require_panel(&mut drafting.pattern, id)?.clone();
    // Twins are changed one after the other, and linked again if they are still alike.
    let is_merged = matches!(operation, Operation::Merge { .. });
    let mut links = twins(&drafting.pattern);
    links.retain(|pair| operation.has_an_image() && (is_merged || pair.contains(&id)));
    let (steps, mut result) = (steps(&drafting, &panel, operation.clone())?, None);
    links.iter().for_each(|pair| panels::unlink(&mut drafting.pattern, pair[0]));
    for (id, step) in steps {
        match result {
            None => result = Some(drafting.perform(id, &step)?),
            Some(_) => _ = drafting.perform(id, &step).map_err(|error| error.about("on the other side"))?,
        }
    }
    let Drafting { mut pattern, moves, .. } = drafting;
    for [own, others] in links.into_iter().map(|pair| pair.map(|id| moves.heirs(&[id]))) {
        own.iter().for_each(|&id| others.iter().for_each(|&other| panels::link(&mut pattern, id, other)));
    }
    // A pleat has to be laid before it is sewn, and a panel that is flipped or unfolded has no drape to start from.
    let mut source = garment.clone();
    source
        .drape
        .take_if(|_| matches!(operation, Operation::Pleat { .. } | Operation::Flip {} | Operation::Unfold { .. }));
    let mut new = if moves.is_empty() { redrafted(&source, pattern) } else { carried(&source, pattern, &moves) }?;
    let mut pattern = Pattern::clone(&new.pattern);
    if details::recut(&garment.pattern, &mut pattern, figure) {
        pattern.validate()?;
        new = regraded(&new, pattern)?;
    }
    // An outline that doubles back along itself has no crossing for validation to find, but cannot be meshed.
    if new.drape.is_none() {
        triangulate(&new.pattern, 40.0)
            .or_else(|_| triangulate(&new.pattern, FINAL_SPACING_MM))
            .map_err(|_| Error::new("an outline would run back along itself"))?;
    }
    Ok(Edited { garment: new, panel: result.unwrap_or(id) })
}
