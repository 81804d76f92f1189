//! Markers: the pieces of each fabric, laid out on its roll.

use super::pieces;
use crate::error::{Result, ensure};
use crate::formats::Imported;
use crate::geometry::area::{Area, resampled};
use crate::geometry::nesting::{self, Strip};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::ops::sizes;
use crate::pattern::grading::{broken_seams, graded, unsewn};
use crate::scene::{DetailKind, Fabric, Garment, KeptMarker, Laid, Layout, Roll, Stripe, Structure};
use glam::Vec2;

/// The usable width in metres of a fabric that the designer has given none.
const USUAL_WIDTH: f32 = 1.5;
/// A check or a stripe is matched if it repeats in more than this many metres.
const SMALLEST_MATCHED: f32 = 0.02;
const MAX_PIECES: usize = 1500;
/// The orders that the search tries for each piece: in a marker of its own, and for an estimate in a bill.
pub(crate) const THOROUGH: usize = 60;
pub(crate) const QUICK: usize = 4;

#[derive(Clone)]
pub(crate) struct Marker {
    pub fabric: Fabric,
    pub roll: Roll,
    /// The size of each garment that it holds. It is empty for one garment as it is worn.
    pub sizes: Vec<String>,
    /// Each piece's name and its cut line, with the grain along x.
    pub pieces: Vec<(String, Vec<Vec2>)>,
    pub places: Vec<Laid>,
}

/// The roll that a garment's fabric comes on. Unless the designer has said otherwise, a pile or an all-over print is one
/// way, and a large check or the repeat of that print is matched.
pub(crate) fn roll_of(garment: &Garment, fabric: &Fabric) -> Roll {
    let (look, is_main) = (&fabric.look, *fabric == garment.fabric);
    let print = garment.prints.iter().find(|print| print.layout == Layout::Repeat && is_main);
    let repeat = |stripes: &[Stripe], per_cm: f32| {
        let metres = stripes.iter().map(|stripe| stripe.yarns as f32).sum::<f32>() / (100.0 * per_cm);
        if stripes.len() > 1 && metres > SMALLEST_MATCHED { metres.min(4.0) } else { 0.0 }
    };
    let woven = Vec2::new(repeat(look.weft(), look.yarns_per_cm[1]), repeat(&look.stripes, look.yarns_per_cm[0]));
    garment.production.rolls.get(&fabric.name).copied().unwrap_or(Roll {
        width: USUAL_WIDTH,
        is_one_way: look.structure == Structure::Pile || print.is_some(),
        repeat: print.map_or(woven, |print| Vec2::new(print.period().y, print.period().x).min(Vec2::splat(4.0))),
    })
}

impl Marker {
    pub fn outline(&self, piece: usize) -> Vec<Vec2> {
        nesting::laid(&self.pieces[piece].1, self.places[piece].corner, self.places[piece].is_turned)
    }

    pub fn length(&self) -> f32 {
        (0..self.pieces.len()).map(|piece| polygon::bounds(&self.outline(piece)).1.x).fold(0.0, f32::max)
    }

    /// The share of its cloth that the pieces cover.
    pub fn efficiency(&self) -> f32 {
        self.pieces.iter().map(|piece| polygon::signed_area(&piece.1).abs()).sum::<f32>()
            / (self.length() * self.roll.width)
    }

    /// Whether a piece lies on the cloth, the right way round and clear of all others.
    pub fn is_clear(&self, piece: usize) -> bool {
        let own = self.outline(piece);
        let ((min, max), area) = (polygon::bounds(&own), Area::non_zero(&[own]));
        let overlaps = |other: usize| {
            let outline = self.outline(other);
            let (from, to) = polygon::bounds(&outline);
            other != piece
                && from.cmplt(max).all()
                && to.cmpgt(min).all()
                && area.within(&Area::non_zero(&[outline])).size() > 1e-6
        };
        let is_on_the_cloth = min.min_element() > -1e-4 && max.y < self.roll.width + 1e-4;
        is_on_the_cloth
            && !(self.roll.is_one_way && self.places[piece].is_turned)
            && !(0..self.pieces.len()).any(overlaps)
    }

    /// Lays the pieces as the designer left them, if they still fit so, and otherwise afresh.
    pub fn lay(&mut self, kept: &[KeptMarker], effort: usize) -> Result<()> {
        let Roll { width, is_one_way, repeat } = self.roll;
        ensure!(self.pieces.len() <= MAX_PIECES, "a marker can have {MAX_PIECES} pieces at most");
        for (name, outline) in &self.pieces {
            let (min, max) = polygon::bounds(outline);
            let [own, roll] = [max.y - min.y, width].map(|metres| 1000.0 * metres);
            ensure!(
                own <= roll,
                "\"{name}\" is {own:.0} mm across the grain, which is wider than the {roll:.0} mm of its {}",
                self.fabric.name
            );
        }
        for own in kept.iter().filter(|own| own.fabric == self.fabric.name && own.sizes == self.sizes) {
            self.places.clone_from(&own.places);
            if self.places.len() == self.pieces.len() && (0..self.pieces.len()).all(|piece| self.is_clear(piece)) {
                return Ok(());
            }
        }
        let outlines: Vec<Vec<Vec2>> = self.pieces.iter().map(|piece| piece.1.clone()).collect();
        let places = nesting::nested(
            &outlines,
            Strip { width, may_turn: !is_one_way && repeat == Vec2::ZERO, grid: repeat },
            effort,
        );
        self.places = places.into_iter().map(|(corner, is_turned)| Laid { corner, is_turned }).collect();
        Ok(())
    }
}

/// The markers of some garments, with the main fabric of the first one first. Their pieces are not laid yet. `names` has a
/// size for each garment to cut, and may repeat one.
pub(crate) fn unlaid(garments: &[&Garment], names: &[String], figure: &Landmarks) -> Result<Imported<Vec<Marker>>> {
    let (mut markers, mut warnings) = (Vec::<Marker>::new(), Vec::new());
    ensure!(names.len() <= 50, "a marker can have 50 garments at most");
    for &garment in garments {
        let mut all = vec![garment.clone()];
        warnings.extend(pieces::missing(garment));
        if !names.is_empty() {
            let run = sizes::with_a_run(garment, figure)?;
            all = names.iter().map(|name| graded(&run, sizes::find(&run, name)?, figure)).collect::<Result<_>>()?;
            warnings.extend(all.iter().flat_map(|own| broken_seams(&run, own)).chain(unsewn(&run)));
        }
        for (pieces, cut) in all.iter().map(pieces::of) {
            // Tape and boning are bought by the metre, and a knitted panel is not cut.
            let is_cut = |id| {
                garment.knitting(id).is_none()
                    && cut.pattern.detail_of(id).is_none_or(|own| own.kind != DetailKind::Tape)
            };
            for (piece, panel) in pieces.into_iter().zip(&cut.pattern.panels).filter(|own| is_cut(own.1.id)) {
                let fabric = cut.fabric_of(panel.id);
                let is_same = |own: &Marker| own.fabric.name == fabric.name && own.fabric.look == fabric.look;
                let index = markers.iter().position(is_same).unwrap_or(markers.len());
                if index == markers.len() {
                    let (roll, sizes) = (roll_of(garment, fabric), names.to_vec());
                    markers.push(Marker {
                        fabric: fabric.clone(),
                        roll,
                        sizes,
                        pieces: Vec::new(),
                        places: Vec::new(),
                    });
                }
                let owner = Some(&*garment.name).filter(|_| garments.len() > 1);
                let size = Some(&*piece.size).filter(|_| !names.is_empty());
                let name = owner.into_iter().chain([&*piece.name]).chain(size).collect::<Vec<_>>().join(" ");
                let shift = crate::pattern::matching::shift(garment, panel.id);
                let along = |at: Vec2| Vec2::new(panel.grain().dot(at + shift), panel.grain().perp_dot(at + shift));
                markers[index]
                    .pieces
                    .push((name, resampled(&piece.cut, 5e-5, f32::MAX).into_iter().map(along).collect()));
            }
        }
    }
    warnings.sort();
    warnings.dedup();
    markers.sort_by_key(|marker| garments.first().is_none_or(|first| marker.fabric != first.fabric));
    Ok(Imported { value: markers, warnings })
}
