//! The seams and hems under one pixel of cloth, on the CPU. It must agree with `sewing` in `shaders/fabric.wgsl`.

use super::{noise, resolved, smoothstep};
use crate::fabric::bake::{ALLOWANCE, HEM_DEPTH, line};
use crate::fabric::edges::EdgeMap;
use glam::{Mat4, Vec2, Vec2Swizzles, vec2, vec4};
use std::f32::consts::TAU;

/// Metres from one stitch of a narrow hem to the next.
const STITCH: f32 = 0.003;
/// Metres from a seam over which its puckering dies away.
const PUCKER_REACH: f32 = 0.007;
/// The wavelengths in metres of puckering and of the gathers in a casing.
const PUCKER: f32 = 0.011;
const GATHER: f32 = 0.008;
/// Metres from a seam or a hem over which a wash fades the cloth.
const WASH_REACH: f32 = 0.011;
/// The kinds of seam and of hem, as [`crate::fabric::borders::Sewing::code`] numbers them.
const PRESSED_AWAY: u16 = 2;
const FELLED: u16 = 3;
const NARROW_HEM: u16 = 0;
const CLEAN: u16 = 1;
const CASING: u16 = 3;
/// Further than this many metres from a seam or a hem's stitching, the cloth is plain.
const REACH: f32 = 0.025;

pub(super) struct Sewing {
    /// The tilt of the normal, in the flat panel's axes.
    pub tilt: Vec2,
    pub shade: f32,
    /// How much of the pixel is in a seam allowance or a hem.
    pub doubled: f32,
    /// How much the cloth stands out beside a seam or a hem, where a wash rubs it.
    pub rubbed: f32,
}

fn ripples(flat: Vec2, away: Vec2, wavelength: f32, pixel: f32) -> Vec2 {
    let (phase, along, sin) = (TAU * flat / wavelength, -away.perp(), |own: Vec2| own.map(f32::sin));
    let waves = sin(phase + 1.7 * sin(0.37 * phase) + 0.8 * sin(0.23 * phase.yx())) * (0.7 + 0.3 * sin(0.13 * phase));
    along * waves.dot(along) * resolved(pixel / wavelength)
}

/// `pixel` and `thickness` are in metres.
pub(super) fn at(edges: &EdgeMap, flat: Vec2, pixel: f32, thickness: f32) -> Sewing {
    let (table, place) = (&edges.table, (flat - edges.origin) / edges.texel);
    let last = vec2(table.width as f32, (table.texels.len() / table.width) as f32) - 2.0;
    let cell = place.floor().clamp(Vec2::ZERO, last);
    let (t, first) = (place - cell, cell.y as usize * table.width + cell.x as usize);
    let [a, b, c, d] = [0, 1, table.width, table.width + 1].map(|offset| table.texels[first + offset]);
    let corners = Mat4::from_cols(a, b, c, d);
    let here = corners * vec4((1.0 - t.x) * (1.0 - t.y), t.x * (1.0 - t.y), (1.0 - t.x) * t.y, t.x * t.y);
    let code = corners.col(usize::from(t.x > 0.5) + 2 * usize::from(t.y > 0.5)).w as u16;
    let (seam_kind, hem_kind) = (code & 3, (code >> 2) & 3);
    let depth = if hem_kind == NARROW_HEM { HEM_DEPTH } else { 0.001 * f32::from(code >> 4) };
    let (seam, past_stitches) = (here.x.max(0.0), here.y - depth);
    let doubled = (0.5 - past_stitches.min(seam - 0.003) / pixel).clamp(0.0, 1.0);
    let mut sewing = Sewing { tilt: Vec2::ZERO, shade: 1.0, doubled, rubbed: 0.0 };
    if seam.min(here.y) < REACH {
        let near = (-(seam / WASH_REACH).powi(2)).exp() + (-(here.y / WASH_REACH).powi(2)).exp();
        sewing.rubbed = near * (0.4 + 0.7 * noise(flat / PUCKER * 2.0, Vec2::splat(pixel / PUCKER * 2.0)).x);
    }
    let by_x = corners * vec4(t.y - 1.0, 1.0 - t.y, -t.y, t.y) / edges.texel;
    let by_y = corners * vec4(t.x - 1.0, -t.x, 1.0 - t.x, t.x) / edges.texel;
    let width = 0.0003 + 0.3 * thickness;
    if seam < REACH {
        let (away, raised) = (vec2(by_x.x, by_y.x), [0.0_f32, 1.0, -1.0, 2.0][usize::from(seam_kind)]);
        let ridge = (1.0 + raised) * line(seam - ALLOWANCE, 0.0012, pixel);
        sewing.rubbed += 0.3 * ridge;
        let fading = (-(seam / PUCKER_REACH).powi(2) / (1.0 + raised.max(0.0))).exp();
        let shadow = if seam_kind == PRESSED_AWAY {
            0.42 * line(seam, 0.0022, pixel) + 0.2 * line(seam, 0.006, pixel)
        } else {
            0.0
        };
        sewing.tilt += away * (0.18 * ridge - (0.6 + 0.15 * raised) * line(seam, 4.0 * width, pixel));
        sewing.tilt += if seam_kind == FELLED { 0.36 } else { 0.19 } * fading * ripples(flat, away, PUCKER, pixel);
        sewing.shade *= (1.0 - 0.72 * line(seam, width, pixel)) * (1.0 - shadow);
    }
    // A turned edge is never pressed quite flat.
    sewing.tilt -= 0.5 * vec2(by_x.y, by_y.y) * line(here.y, 0.0035, pixel);
    if past_stitches < REACH && hem_kind != CLEAN {
        let (away, furrow) = (vec2(by_x.y, by_y.y), line(past_stitches, 2.0 * width, pixel));
        sewing.tilt -= 0.45 * away * furrow * (past_stitches / width.max(pixel)).clamp(-1.0, 1.0);
        let mut thread = 0.0;
        if hem_kind == NARROW_HEM {
            let gaps = (TAU * here.z / STITCH).cos() * resolved(pixel / STITCH);
            let stitch = 0.5 * (1.0 - smoothstep(-0.2, 0.6, gaps)) - 0.55 * smoothstep(0.6, 0.95, gaps);
            thread = line(past_stitches, 0.00022, pixel) * stitch;
        } else if hem_kind == CASING {
            let gathers = (1.0 - smoothstep(0.0, 0.012, past_stitches)) * ripples(flat, away, GATHER, pixel);
            sewing.tilt += 0.6 * gathers;
            sewing.shade *= 1.0 - 0.25 * gathers.length_squared();
        }
        sewing.shade *= 1.0 - 0.3 * furrow + thread;
    }
    sewing
}
