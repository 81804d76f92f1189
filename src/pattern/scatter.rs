//! Places spread evenly over a region of the pattern.

use super::unfold::unfold;
use crate::geometry::grid::Grid;
use crate::geometry::polygon::{self, Filled};
use crate::geometry::random::Random;
use crate::scene::{Dab, Density, Panel, PanelPoint, Pattern, Region, Scatter, Trim};
use glam::{IVec2, Vec2};
use rayon::prelude::*;
use std::sync::LazyLock;

const TILE_POINTS: usize = 1024;

/// A tileable blue-noise pattern in the unit square, by the best-candidate method of Mitchell, "Spectrally Optimal
/// Sampling for Distribution Ray Tracing". The first n points are evenly spread for any n.
static TILE: LazyLock<Vec<Vec2>> = LazyLock::new(|| {
    let (mut random, mut points) = (Random::with_seed(1), Vec::<Vec2>::new());
    for _ in 0..TILE_POINTS {
        let tries = (0..64).map(|_| {
            let point = Vec2::new(random.f32(), random.f32());
            let gaps = points.iter().map(|other| (0.5 - ((point - *other).abs() - 0.5).abs()).length_squared());
            (gaps.fold(1.0, f32::min), point)
        });
        let best = tries.max_by(|a, b| a.0.total_cmp(&b.0));
        points.extend(best.map(|(_, point)| point));
    }
    points
});

/// The part of a region that is on one panel.
struct Patch<'a> {
    panel: &'a Panel,
    bounds: (Vec2, Vec2),
    holds: Box<dyn Fn(Vec2) -> bool + Sync + 'a>,
}

/// The positions of a scatter's pieces. If the density is a spacing, they stay put as the region grows or shrinks
/// around them.
pub(crate) fn places(pattern: &Pattern, scatter: &Scatter) -> Vec<PanelPoint> {
    ranked_places(pattern, scatter).into_iter().map(|(_, place)| place).collect()
}

/// The same, each with a rank from 0 up to 1. Those below any rank are evenly spread.
pub(super) fn ranked_places(pattern: &Pattern, scatter: &Scatter) -> Vec<(f32, PanelPoint)> {
    let patches = patches(pattern, &scatter.region);
    let all = |spacing: f32| -> Vec<(u32, PanelPoint)> {
        patches.par_iter().map(|patch| ranked(patch, scatter, spacing)).collect::<Vec<_>>().concat()
    };
    let (mut found, count) = match scatter.density {
        Density::Spacing(spacing) => (all(spacing), Trim::MAX_PIECES as usize),
        Density::Count(count) => {
            let mut spacing = (scatter.region.most_area(pattern) / (Scatter::ROW * count as f32)).sqrt();
            let boxes: f32 = patches.iter().map(|patch| (patch.bounds.1 - patch.bounds.0).element_product()).sum();
            let mut found = Vec::new();
            // A region can be almost empty, so the search stops once it would have to try too many points.
            while found.len() < count as usize && boxes / (spacing * spacing) < 20.0 * Trim::MAX_PIECES as f32 {
                found = all(spacing);
                spacing *= 0.995 * (found.len() as f32 / count as f32).sqrt().max(0.5);
            }
            (found, count as usize)
        }
    };
    if found.len() > count {
        found.sort_by_key(|&(rank, _)| rank);
        found.truncate(count);
    }
    let ranks = 1.001 * found.iter().map(|&(rank, _)| rank as f32 + 1.0).fold(0.0, f32::max);
    found.into_iter().map(|(rank, place)| (rank as f32 / ranks, place)).collect()
}

fn patches<'a>(pattern: &'a Pattern, region: &'a Region) -> Vec<Patch<'a>> {
    let patch = |panel: &'a Panel, (min, max): (Vec2, Vec2), is_in: Box<dyn Fn(Vec2) -> bool + Sync + 'a>| {
        let outlines = panel.outlines();
        let (own, filled) = (polygon::bounds(&outlines[0]), Filled::new(&outlines));
        let bounds = (own.0.max(min), own.1.min(max));
        let holds = Box::new(move |flat| filled.contains(flat) && is_in(flat));
        bounds.0.cmplt(bounds.1).all().then_some(Patch { panel, bounds, holds })
    };
    match region {
        Region::Panels(ids) => {
            let panels = pattern.panels.iter().filter(|panel| ids.contains(&panel.id));
            panels.filter_map(|panel| patch(panel, (Vec2::MIN, Vec2::MAX), Box::new(|_| true))).collect()
        }
        Region::Inside { panel, outline } => {
            let (min, max) = polygon::bounds(outline);
            let laid = unfold(pattern, PanelPoint { panel: *panel, flat: min.midpoint(max) }, min.distance(max) / 2.0);
            let on_each = laid.into_iter().filter_map(|(id, laid)| {
                let own: Vec<Vec2> = outline.iter().map(|&point| laid.inverse().transform_point2(point)).collect();
                let (bounds, filled) = (polygon::bounds(&own), Filled::new(&[own]));
                patch(pattern.panel(id)?, bounds, Box::new(move |flat| filled.contains(flat)))
            });
            on_each.collect()
        }
        Region::Brushed(dabs) => {
            let on_each = pattern.panels.iter().filter_map(|panel| {
                let own: Vec<&Dab> = dabs.iter().filter(|dab| dab.0 == panel.id).collect();
                let boxes: Vec<_> = own.iter().map(|dab| [dab.1 - dab.2.abs(), dab.1 + dab.2.abs()]).collect();
                let grid = Grid::new(&boxes, 0.01);
                let is_painted = move |flat: Vec2| {
                    let near = grid.near(flat).iter().map(|&index| own[index as usize]);
                    near.rev().find(|dab| dab.1.distance(flat) < dab.2.abs()).is_some_and(|dab| dab.2 > 0.0)
                };
                patch(panel, polygon::bounds(boxes.as_flattened()), Box::new(is_painted))
            });
            on_each.collect()
        }
    }
}

/// The points in a patch, each with a rank. Removing those of highest rank leaves the rest evenly spread.
fn ranked(patch: &Patch, scatter: &Scatter, spacing: f32) -> Vec<(u32, PanelPoint)> {
    let mut random = Random::with_seed(u64::from(scatter.seed) << 32 | u64::from(patch.panel.id.0));
    let shift = Vec2::new(random.f32(), random.f32());
    let (tile, size, shift): (&[Vec2], _, _) = match scatter.in_rows {
        true => (&[Vec2::ZERO, Vec2::splat(0.5)], spacing * Vec2::new(1.0, 2.0 * Scatter::ROW), Vec2::ZERO),
        false => (&TILE, Vec2::splat(spacing * (Scatter::ROW * TILE_POINTS as f32).sqrt()), shift),
    };
    let (across, (min, max)) = (-patch.panel.grain().perp(), patch.bounds);
    let corners = [min, max, Vec2::new(min.x, max.y), Vec2::new(max.x, min.y)];
    let (low, high) =
        polygon::bounds(&corners.map(|corner| (across * Vec2::new(1.0, -1.0)).rotate(corner) / size - shift));
    let (low, high) = (low.floor().as_ivec2(), high.floor().as_ivec2());
    let mut found = Vec::new();
    for cell in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y))) {
        for (rank, &point) in (0..).zip(tile) {
            let flat = across.rotate((cell.as_vec2() + point + shift) * size);
            if (patch.holds)(flat) {
                let rank = if scatter.in_rows { random.u32() } else { rank };
                found.push((rank, PanelPoint { panel: patch.panel.id, flat }));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::tube;
    use crate::scene::PanelId;
    use std::f32::consts::PI;

    fn scattered(region: Region, density: Density, seed: u32) -> Vec<PanelPoint> {
        places(&tube(Vec2::splat(0.5)), &Scatter { region, density, in_rows: false, seed })
    }

    #[test]
    fn a_count_is_met_exactly_with_no_two_close_and_the_seed_decides_where() {
        let whole = |count, seed| scattered(Region::Panels(vec![PanelId(0)]), Density::Count(count), seed);
        for count in [1, 7, 2500] {
            let all = whole(count, 3);
            let gaps = all.iter().enumerate().flat_map(|(i, a)| all[..i].iter().map(|b| a.flat.distance(b.flat)));
            let in_rows = (0.25 / (Scatter::ROW * count as f32)).sqrt();
            assert!(all.len() == count as usize && gaps.fold(1.0, f32::min) > 0.45 * in_rows);
        }
        assert!(whole(50, 3) == whole(50, 3) && whole(50, 3) != whole(50, 4));
    }

    #[test]
    fn erasing_takes_pieces_away_and_moves_none() {
        let dabs = [Dab(PanelId(0), Vec2::ZERO, 0.2), Dab(PanelId(0), Vec2::ZERO, -0.1)];
        let [disc, ring] = [1, 2].map(|n| scattered(Region::Brushed(dabs[..n].to_vec()), Density::Spacing(0.008), 0));
        let expected = PI * 0.2 * 0.2 / (Scatter::ROW * 0.008 * 0.008);
        assert!((disc.len() as f32 / expected - 1.0).abs() < 0.02);
        assert!(ring.iter().eq(disc.iter().filter(|place| place.flat.length() >= 0.1)));
    }

    #[test]
    fn an_outline_over_a_seam_is_filled_on_both_sides() {
        let outline = [(0.15, 0.0), (0.35, 0.0), (0.35, 0.1), (0.15, 0.1)].map(Vec2::from).to_vec();
        let all = scattered(Region::Inside { panel: PanelId(0), outline }, Density::Count(400), 0);
        let beyond: Vec<_> = all.iter().filter(|place| place.panel == PanelId(1)).collect();
        assert!(beyond.len().abs_diff(200) < 15 && beyond.iter().all(|place| place.flat.x < -0.149));
    }
}
