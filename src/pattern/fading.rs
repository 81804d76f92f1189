//! The pieces of a scatter or a motif, thinned and sized by the trim's fade and by the garment's paint.

use super::motif::LaidMotif;
use super::scatter;
use crate::geometry::mesh::Bounds;
use crate::scene::{Fade, MapKind, Maps, PanelPoint, Pattern, Scatter, Towards, Trim};
use glam::{Vec2, Vec3};

/// The factor on a piece's size where shrinking is painted in full.
const SHRUNK: f32 = 0.3;

pub(crate) struct Piece {
    pub at: PanelPoint,
    /// The direction of the motif there.
    pub along: Vec2,
    /// The factor on the trim's size.
    pub scale: f32,
}

/// Those of a garment's maps that act on its trims.
pub(crate) fn maps_for_trims(maps: &Maps) -> Maps {
    maps.iter()
        .filter(|(key, _)| matches!(key.0, MapKind::Thinning | MapKind::Shrinking))
        .map(|(key, map)| (*key, map.clone()))
        .collect()
}

pub(crate) fn scattered(trim: &Trim, scatter: &Scatter, pattern: &Pattern, maps: &Maps) -> Vec<Piece> {
    let all = scatter::ranked_places(pattern, scatter).into_iter();
    faded(all.map(|(rank, at)| (rank, Piece { at, along: Vec2::X, scale: 1.0 })).collect(), trim.fade, pattern, maps)
}

/// There are none unless the trim has a motif.
pub(crate) fn of_motif(trim: &Trim, pattern: &Pattern, maps: &Maps) -> Vec<Piece> {
    let all = LaidMotif::of(trim, pattern).map_or(Vec::new(), |laid| laid.places()).into_iter().enumerate();
    // Multiples of the golden ratio thin a row evenly.
    let ranked = |(index, (at, along)): (usize, _)| {
        ((0.618_034 * index as f64).fract() as f32 * 0.999, Piece { at, along, scale: 1.0 })
    };
    faded(all.map(ranked).collect(), trim.fade, pattern, maps)
}

/// How far each piece is through the fade, from 0 to 1, by where its panel is arranged round the figure.
fn progress(pieces: &[(f32, Piece)], towards: Towards, pattern: &Pattern) -> Vec<f32> {
    let place = |(_, piece): &(f32, Piece)| {
        pattern.panel(piece.at.panel).map_or(Vec3::ZERO, |panel| panel.placement.place(piece.at.flat))
    };
    let places: Vec<Vec3> = pieces.iter().map(place).collect();
    let middle = Bounds::of(places.iter().copied()).centre();
    let distance = |at: &Vec3| match towards {
        Towards::Top => at.y,
        Towards::Bottom => -at.y,
        Towards::Left => -at.x,
        Towards::Right => at.x,
        Towards::Rim => (at - middle).truncate().length(),
    };
    let (near, far) =
        places.iter().map(distance).fold((f32::MAX, f32::MIN), |(near, far), own| (near.min(own), far.max(own)));
    places.iter().map(|at| (distance(at) - near) / (far - near).max(1e-6)).collect()
}

/// A piece is kept if its rank is under the density at its place.
fn faded(pieces: Vec<(f32, Piece)>, fade: Option<Fade>, pattern: &Pattern, maps: &Maps) -> Vec<Piece> {
    let shares = fade.map_or(vec![0.0; pieces.len()], |fade| progress(&pieces, fade.towards, pattern));
    let [density, size] = fade.map_or([1.0; 2], |fade| [fade.density, fade.size]);
    let kept = |((rank, piece), share): ((f32, Piece), f32)| {
        let paint = |kind| maps.get(&(kind, piece.at.panel)).map_or(0.0, |map| map.at(piece.at.flat).x.clamp(0.0, 1.0));
        let towards = |end: f32, share: f32| 1.0 + (end - 1.0) * share;
        let scale = towards(size, share) * towards(SHRUNK, paint(MapKind::Shrinking));
        (rank < towards(density, share) * (1.0 - paint(MapKind::Thinning))).then_some(Piece { scale, ..piece })
    };
    pieces.into_iter().zip(shares).filter_map(kept).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ops::trims::NOWHERE;
    use crate::pattern::{blocks::tube, painting::Canvas};
    use crate::scene::{Density, Fabric, Garment, PanelId, Region, TrimKind};

    #[test]
    fn a_fade_and_paint_each_leave_their_share_of_the_pieces_and_size_them() {
        let garment = Garment::new("", tube(Vec2::splat(0.5)), Fabric::default());
        let scatter = Scatter {
            region: Region::Panels(vec![PanelId(0)]),
            density: Density::Count(8000),
            in_rows: false,
            seed: 1,
        };
        let mut trim = Trim {
            fade: Some(Fade { towards: Towards::Top, density: 0.0, size: 0.5 }),
            ..Trim::new(TrimKind::Sequin, NOWHERE)
        };
        let pieces = scattered(&trim, &scatter, &garment.pattern, &Maps::new());
        // The density falls in a straight line from 1 to 0, so three quarters of what is left are in the lower half.
        let lower = pieces.iter().filter(|piece| piece.at.flat.y < 0.0).count();
        assert!(pieces.len().abs_diff(4000) < 120 && lower.abs_diff(3000) < 90, "{} {lower}", pieces.len());
        assert!(pieces.iter().all(|piece| (piece.scale - (0.75 - piece.at.flat.y)).abs() < 0.01));

        trim.fade = None;
        let mut canvas = Canvas::new(&garment, MapKind::Thinning);
        canvas.fill(PanelId(0), |flat| Vec2::X * if flat.x > 0.0 { 1.0 } else { 0.5 });
        let pieces = scattered(&trim, &scatter, &garment.pattern, &canvas.maps);
        assert!(pieces.len().abs_diff(2000) < 80 && pieces.iter().all(|piece| piece.at.flat.x < 0.002));
    }
}
