//! Accounts for the pieces that a plan does not sew: each is an alternative, a ply or a pocket, or has no place.

use super::clues::Purpose;
use super::cutting::Cutting;
use super::plan::{Count, Plan, Stock};
use super::plies::{self, Host};
use super::shapes::Shape;
use crate::formats::pieces::Piece;
use crate::formats::pieces::label::{Cloth, words};
use crate::geometry::polygon;
use crate::scene::{Detail, PanelId};
use glam::Mat2;
use rayon::prelude::*;

/// A piece that costs less than this as some shape could well be that.
pub(super) const PLAUSIBLE: f32 = 2.5;

/// What became of one of the file's pieces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fate {
    /// It is sewn in, after the turn or the flip that stands it upright.
    Sewn(Purpose, Mat2),
    /// It lies on a panel.
    Laid(Purpose),
    /// It could be worn instead of the piece that has this purpose.
    Alternative(Purpose),
    LeftOut,
}

/// The purpose for which a piece could take the place of one that the plan uses.
fn replaces(index: usize, plan: &Plan, stock: &Stock) -> Option<Purpose> {
    let clues = &stock.clues[index];
    let is_rival = |part: &&super::plan::Part| {
        let is_shaped_so = |own: &std::sync::Arc<super::reading::Reading>| {
            let is_alike =
                own.shape == part.reading.shape || part.purpose == Purpose::Sleeve && own.shape == Shape::Sleeve;
            is_alike && own.cost < PLAUSIBLE
        };
        // Strips are all one shape, and a front's lining has that of the front.
        let is_telling = matches!(part.purpose, Purpose::Sleeve | Purpose::Leg | Purpose::Hood)
            && stock.original[index] != stock.original[part.id.0];
        match clues.named {
            Some(named) => named == part.purpose,
            None => {
                (is_telling
                    || clues.face.is_some() && clues.face == part.place.face()
                    || stock.pieces[index].label.quantity == Some(0))
                    && stock.readings[index].iter().any(is_shaped_so)
            }
        }
    };
    plan.parts.iter().find(is_rival).map(|part| part.purpose).filter(|_| clues.chosen.is_none())
}

/// Adds the plies that a piece's own label asks for, as in "cut 2 from fabric and 2 from lining".
fn add_stated_plies(cutting: &mut Cutting, plan: &Plan) {
    for part in &plan.parts {
        let panels: Vec<PanelId> =
            cutting.instances.iter().filter(|own| own.0.0 == part.id).map(|own| own.1.panel).collect();
        let (label, worn) =
            (&part.reading.piece.label, if part.count == Count::Pair && part.image.is_none() { 2 } else { 1 });
        let uses = plan.parts.iter().filter(|own| own.id.0 == part.id.0).count() as u32;
        let is_doubled = label.count().is_some_and(|count| count >= 2 * worn * uses);
        let inner = label.cuts().into_iter().filter(|cut| !cut.cloth.is_outer() && Some(cut.cloth) != label.cloth());
        let inner = inner.map(|cut| if cut.cloth == Cloth::Lining { Purpose::Lining } else { Purpose::Interlining });
        inner
            .chain(is_doubled.then_some(Purpose::Facing))
            .for_each(|purpose| plies::cover(&mut cutting.pattern, panels.clone(), purpose));
    }
}

/// The panel whose piece's name lacks only one word of a ply's, as "left front band" does of "left front band facing". A name
/// of one word does not count, since a "front facing" may lie on any panel of the front.
fn namesake(ply: &Piece, cutting: &Cutting) -> Option<PanelId> {
    let own = words(&ply.name);
    let named = cutting.instances.values().map(|instance| (instance.panel, words(&instance.reading.piece.name)));
    let within = named.filter(|(_, name)| name.len() + 1 == own.len() && name.iter().all(|word| own.contains(word)));
    within.filter(|(_, name)| name.len() > 1).map(|(panel, _)| panel).next()
}

/// The fate of each of the file's pieces. Those that lie on panels are added to the pattern.
pub(super) fn account(cutting: &mut Cutting, plan: &Plan, stock: &Stock) -> Vec<Fate> {
    add_stated_plies(cutting, plan);
    let is_first = |id: &PanelId| {
        cutting.instances.iter().any(|(key, own)| {
            own.panel == *id && (!key.1 || cutting.pattern.panel(*id).is_some_and(|own| own.markings.twin.is_none()))
        })
    };
    let hosts: Vec<Host> = cutting.pattern.panels.iter().filter(|panel| is_first(&panel.id)).map(Host::of).collect();
    let fate = |index: usize| {
        let (piece, named) = (&stock.pieces[index], stock.clues[index].purpose());
        let sewn = plan.parts.iter().find_map(|part| {
            Some((part.purpose, [&part.reading].into_iter().chain(&part.image).find(|own| own.index == index)?.frame))
        });
        let may_lie = piece.extent().max_element() < super::search::LARGEST
            && named.is_none_or(|own| own.is_a_ply() || own == Purpose::Pocket)
            && (piece.label.quantity != Some(0) || stock.clues[index].chosen.is_some());
        let is_named_for = |host: &&Host| {
            let part = cutting
                .instances
                .iter()
                .find(|own| own.1.panel == host.id)
                .and_then(|own| plan.parts.iter().find(|part| part.id == own.0.0));
            let face = |part: &super::plan::Part| part.place.face().or(stock.clues[part.id.0].face);
            part.is_some_and(|part| stock.clues[index].suits(part.purpose, face(part)))
        };
        let hosts = match namesake(piece, cutting).filter(|_| named.is_some_and(Purpose::is_a_ply)) {
            Some(panel) if hosts.iter().any(|host| host.id == panel) => {
                hosts.iter().filter(|host| host.id == panel).collect()
            }
            _ => hosts.iter().filter(is_named_for).collect::<Vec<&Host>>(),
        };
        let has_a_host =
            |own: &Purpose| own.is_a_ply() && stock.clues[index].host.or(stock.clues[index].face).is_some();
        let by_name = || plies::by_name(polygon::signed_area(piece.net()).abs(), named.filter(has_a_host)?, &hosts);
        match (sewn, replaces(index, plan, stock)) {
            (Some((purpose, frame)), _) => (Fate::Sewn(purpose, frame), None),
            (None, Some(purpose)) => (Fate::Alternative(purpose), None),
            _ => match may_lie.then(|| plies::place(piece.net(), named, &hosts).or_else(by_name)).flatten() {
                Some(laid) => (Fate::Laid(laid.purpose), Some(laid)),
                None => (Fate::LeftOut, None),
            },
        }
    };
    let (mut fates, laid): (Vec<Fate>, Vec<_>) = (0..stock.pieces.len()).into_par_iter().map(fate).unzip();
    for (index, laid) in laid.into_iter().enumerate().filter_map(|(index, laid)| Some((index, laid?))) {
        let is_single = stock.count(index).map_or(laid.purpose == Purpose::Pocket, |count| count == 1);
        let image = |host: PanelId| {
            let (key, own) = cutting.instances.iter().find(|own| own.1.panel == host).filter(|_| !is_single)?;
            let other = cutting.instances.get(&(key.0, !key.1))?;
            let shift = other.reading.ends(super::shapes::Side::Hem)[1] - own.reading.ends(super::shapes::Side::Hem)[1];
            Some((other.panel, other.map * glam::Affine2::from_translation(shift) * own.map.inverse()))
        };
        // A file may hold both of a pair, and the first has been laid on both sides already.
        let is_a_copy =
            (0..index).any(|own| stock.original[own] == stock.original[index] && fates[own] == fates[index]);
        if cutting.pattern.details.len() + 2 > Detail::MAX_ON_A_GARMENT {
            fates[index] = Fate::LeftOut;
        } else if !is_a_copy {
            laid.add(&mut cutting.pattern, image);
        }
    }
    fates
}
