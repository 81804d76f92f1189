//! Straight trousers on an elasticated waistband.

use super::Cut;
use super::draft::{Draft, Half, Side};
use super::skirt::{band_bottom, waistband};
use crate::mannequin::Landmarks;
use crate::pattern::blocks::placement::before;
use crate::scene::{Pattern, Role};
use glam::vec2;

pub(super) fn draft(figure: &Landmarks, cut: Cut) -> Pattern {
    let (m, scale, top) = (&figure.measurements, figure.scale(), band_bottom(figure));
    let (hip, waist) = ((m.hip.max(m.waist) + 0.07 * scale + cut.ease) / 4.0, (m.waist + 0.05 * scale) / 4.0);
    // A fuller figure gains more in depth than in width, so it needs a longer crotch seam.
    let fullness = (m.hip.max(m.waist) - 0.6 * m.height).max(0.0);
    let crotch_y = m.inseam - 0.028 * scale - 0.05 * fullness;
    let hem_y = (0.055 * m.height - cut.length).clamp(0.03 * m.height, crotch_y - 0.06 * scale);
    let forks = (0.15 * m.hip + 0.22 * fullness).max(m.thigh + 0.1 * scale + cut.ease / 2.0 - 2.0 * hip);
    let (front_fork, back_fork) = (0.3 * forks, 0.7 * forks);
    // Each leg narrows from the crotch to the ankle, about its crease.
    let (taper, crease) = ((crotch_y - hem_y) / (crotch_y - 0.055 * m.height), 0.46 * (hip - front_fork));
    let at_hem = |wide: f32, narrow: f32| wide + (narrow - wide) * taper.min(1.0);
    let half_hem = 0.05 * m.hip + 0.048 * scale + cut.flare / 4.0;
    let outer = vec2(at_hem(hip, crease + half_hem), hem_y);
    let inner = [at_hem(-front_fork, crease - half_hem), at_hem(-back_fork, crease - half_hem - 0.025 * scale)];
    let inseam = (inner[0] + front_fork).hypot(crotch_y - hem_y);
    let side_waist = vec2((waist + 0.028 * scale).min(hip + 0.01), top);

    let leg = |inner: f32, fork: f32, rise: f32| {
        let (hips, centre) = (vec2(hip, figure.hip_y), vec2(side_waist.x - waist, top + rise));
        let fork = vec2(-fork, hem_y + (inseam * inseam - (inner + fork).powi(2)).max(1e-4).sqrt());
        Half::from(vec2(inner, hem_y))
            .line("hem", outer)
            .bezier(
                "side",
                outer.lerp(hips, 0.5).with_x(outer.x.midpoint(hip) - 0.012 * taper),
                hips.with_y(crotch_y),
                hips,
            )
            .bezier("hip", hips.with_y(0.6 * hips.y + 0.4 * top), hips.lerp(side_waist, 0.7), side_waist)
            .line("waist", centre)
            .bezier("crotch", vec2(0.0, figure.hip_y), vec2(0.012 * scale, fork.y + 0.004), fork)
    };
    let mut draft = Draft::of(Role::Leg);
    let legs = [
        draft.pair(
            "front",
            leg(inner[0], front_fork, 0.05 * fullness - 0.008 * scale),
            before(figure, 1.0),
            front_fork + 0.01,
        ),
        draft.pair("back", leg(inner[1], back_fork, 0.028 * scale), before(figure, -1.0), back_fork + 0.01),
    ];
    ["side", "hip", "centre"].into_iter().for_each(|name| draft.sew_around(legs, name));
    legs.into_iter().for_each(|pair| draft.sew((pair, Side::Left, "crotch"), (pair, Side::Right, "crotch")));
    let bands = waistband(&mut draft, legs, &[("waist", waist)], 0.035 * scale, figure);
    for (band, side) in bands.into_iter().flat_map(|band| [(band, Side::Left), (band, Side::Right)]) {
        ["top", "waist"].into_iter().for_each(|edge| draft.elastic((band, side, edge), 0.78));
    }
    draft.pattern
}
