//! The threads and holes of the built-in nets, each drawn as one repeat of square cells.

use super::Weave;
use glam::{Vec2, vec2};
use std::f32::consts::TAU;
use std::sync::LazyLock;

pub(super) static TULLE: LazyLock<Weave> =
    LazyLock::new(|| drawn(vec2(28.0, 48.0), |at| honeycomb(at, vec2(28.0, 48.0)) < 1.7));
pub(super) static MESH: LazyLock<Weave> = LazyLock::new(|| drawn(vec2(24.0, 40.0), is_between_eyelets));
pub(super) static LACE: LazyLock<Weave> = LazyLock::new(|| drawn(Vec2::splat(LACE_CELLS), is_lace));

const LACE_CELLS: f32 = 192.0;

fn drawn(size: Vec2, is_thread: impl Fn(Vec2) -> bool) -> Weave {
    Weave::from_fn(size.x as usize, size.y as usize, |x, y| is_thread(vec2(x as f32, y as f32) + 0.5))
}

/// The offset from the nearest point of a lattice, whose repeat has one at its corner and one in its middle.
fn staggered(at: Vec2, repeat: Vec2) -> Vec2 {
    let [a, b] = [at, at + repeat / 2.0].map(|own| own - (own / repeat).round() * repeat);
    if a.length() < b.length() { a } else { b }
}

/// The distance to the nearest wall of the hexagons round the points of that lattice.
fn honeycomb(at: Vec2, repeat: Vec2) -> f32 {
    let offset = staggered(at, repeat).abs();
    (repeat.x / 2.0 - offset.x).min(repeat.length() / 4.0 - offset.dot(repeat.normalize()))
}

fn is_between_eyelets(at: Vec2) -> bool {
    (staggered(at, vec2(24.0, 40.0)) / vec2(7.0, 9.5)).length() > 1.0
}

/// Flowers and leaves, each outlined by a thick thread and filled with fine ones, on a honeycomb ground.
fn is_lace(at: Vec2) -> bool {
    let offset = staggered(at, Vec2::splat(LACE_CELLS));
    let (radius, angle) = (offset.length(), offset.to_angle());
    let petal = (3.0 * angle).cos().abs();
    let past_flower = radius - (25.0 + 21.0 * petal.powf(0.55));
    if past_flower < 2.0 {
        let is_cord = past_flower > -2.0 || (radius - 9.0).abs() < 2.0 || radius > 9.0 && petal * radius < 5.0;
        let is_cloth = radius > 9.0 && (radius < 20.0 || (angle * 60.0 / TAU).rem_euclid(1.0) < 0.66);
        return is_cord || is_cloth || radius < 3.0;
    }
    // Two leaves grow from a berry, in each gap between four flowers.
    let gap = staggered(at + vec2(LACE_CELLS / 2.0, 0.0), Vec2::splat(LACE_CELLS));
    let is_leaning_left =
        ((at - gap).x / LACE_CELLS).rem_euclid(1.0) > 0.25 && ((at - gap).x / LACE_CELLS).rem_euclid(1.0) < 0.75;
    let own = Vec2::from_angle(if is_leaning_left { -0.9 } else { 0.9 }).rotate(gap).abs();
    let along = (own.x - 27.0) / 22.0;
    let past_leaf = own.y - 11.0 * (1.0 - along * along);
    if past_leaf < 1.0 {
        return past_leaf > -2.0 || own.y < 1.2 || (own.x - own.y).rem_euclid(5.0) < 3.2;
    }
    (gap.length() - 4.5).abs() < 1.8 || honeycomb(at, vec2(12.0, 19.2)) < 0.75
}
