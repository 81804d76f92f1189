//! The yarns under one pixel of cloth, on the CPU. It must agree with `shaders/yarns.wgsl`, which explains each step.

use super::{resolved, smoothstep};
use crate::fabric::{Table, tables};
use crate::scene::{Look, Structure};
use glam::{FloatExt, Mat2, Vec2, Vec2Swizzles, Vec3, Vec4, vec2};
use std::f32::consts::{FRAC_PI_2, PI};

/// The number of twisted plies that pass along a yarn in the length of one crossing, and their slope.
const TWISTS: f32 = 1.8;
const TWIST_SLOPE: f32 = 0.55;
/// The gap beside a fully round yarn, as a share of the spacing.
const YARN_GAP: f32 = 0.3;
/// How much a float darkens at its ends, and the brightness of the yarn underneath and of a hole.
const END_SHADOW: f32 = 0.45;
const UNDER: f32 = 0.5;
const HOLE: f32 = 0.1;

pub(super) struct Yarns {
    pub look: Look,
    weave: Table,
    colours: Table,
    weave_repeat: Vec2,
    colour_repeat: [f32; 2],
}

pub(super) struct Spot {
    /// The colours of the warp and of the weft.
    pub colours: [Vec3; 2],
    /// The share of the pixel in which the warp is on top.
    pub warp_share: f32,
    /// The x and y of the normal, with the cloth's own along z.
    pub tilt: Vec2,
    /// A brightness factor that is darker between yarns. Its mean is 1.
    pub shade: f32,
    /// From 0 where the yarns cannot be told apart to 1 where they can.
    pub detail: f32,
    /// The share of the pixel that is not a hole in a net.
    pub cover: f32,
}

impl Spot {
    pub fn plain(colour: Vec3, warp_share: f32) -> Self {
        Self { colours: [colour; 2], warp_share, tilt: Vec2::ZERO, shade: 1.0, detail: 0.0, cover: 1.0 }
    }
}

fn fract(value: f32) -> f32 {
    value - value.floor()
}

fn hash(place: Vec2) -> Vec2 {
    const FACTOR: u32 = 1_664_525;
    let [mut x, mut y] =
        place.to_array().map(|own| (own as i32 as u32).wrapping_mul(FACTOR).wrapping_add(1_013_904_223));
    for _ in 0..2 {
        x = x.wrapping_add(y.wrapping_mul(FACTOR));
        y = y.wrapping_add(x.wrapping_mul(FACTOR));
        (x, y) = (x ^ (x >> 16), y ^ (y >> 16));
    }
    vec2((x >> 8) as f32, (y >> 8) as f32) / 16_777_216.0
}

/// Two channels of value noise from -1 to 1, which fade to zero when they are too fine for the pixel.
pub(crate) fn noise(place: Vec2, footprint: Vec2) -> Vec2 {
    let strength = 1.0 - smoothstep(0.4, 1.1, footprint.max_element());
    if strength <= 0.0 {
        return Vec2::ZERO;
    }
    let cell = place.floor();
    let t = (place - cell).map(|own| smoothstep(0.0, 1.0, own));
    let (below, above) = (hash(cell).lerp(hash(cell + Vec2::X), t.x), hash(cell + Vec2::Y).lerp(hash(cell + 1.0), t.x));
    (2.0 * below.lerp(above, t.y) - 1.0) * strength
}

impl Yarns {
    pub fn new(look: &Look) -> Self {
        Self {
            look: look.clone(),
            weave: tables::weave(&look.weave),
            colours: tables::colours(look),
            weave_repeat: vec2(look.weave.ends() as f32, look.weave.picks() as f32),
            colour_repeat: [&look.stripes[..], look.weft()].map(|stripes| tables::yarn_count(stripes) as f32),
        }
    }

    /// `place` and `footprint` are counted in yarns, with x across the warp and y along it.
    pub fn at(&self, place: Vec2, footprint: Vec2, is_face: bool) -> Spot {
        match self.look.structure {
            Structure::Woven => self.woven(place, footprint, is_face),
            Structure::Net => self.net(place, footprint),
            Structure::Jersey | Structure::Rib => self.knitted(place, footprint, is_face),
            Structure::Leather | Structure::Pile => self.unwoven(place, footprint, is_face),
        }
    }

    fn streaks(&self, place: Vec2, footprint: Vec2) -> f32 {
        let (single, bunch) = (vec2(1.0, 0.09), vec2(0.22, 0.02));
        let slubs = 0.42 * noise((place - 0.5) * single, footprint * single).x;
        1.0 + self.look.slub * (slubs + 0.2 * noise(place * bunch, footprint * bunch).y)
    }

    fn yarn_colour(&self, row: usize, place: f32, footprint: f32) -> Vec3 {
        let (sums, repeat) = (&self.colours.texels[row * self.colours.width..], self.colour_repeat[row]);
        let (total, shown) = (sums[repeat as usize].truncate(), 1.0 - smoothstep(0.3, 0.62, footprint / repeat));
        if repeat <= 1.0 || shown <= 0.0 {
            return total / repeat;
        }
        let sum = |upto: f32| {
            let whole = (upto / repeat).floor();
            let within = (upto - whole * repeat).clamp(0.0, repeat - 0.001);
            sums[within as usize].lerp(sums[within as usize + 1], within.fract()).truncate() + whole * total
        };
        let (within, reach) = (place.rem_euclid(repeat), (0.65 * footprint).max(0.05));
        (total / repeat).lerp((sum(within + reach) - sum(within - reach)) / (2.0 * reach), shown)
    }

    fn crossing(&self, place: Vec2) -> Vec4 {
        self.weave.texels[place.y as usize * self.weave.width + place.x as usize]
    }

    fn crossings_sum(&self, upto: Vec2) -> f32 {
        let repeat = self.weave_repeat;
        let inside = |upto: Vec2| {
            let place = upto.min(repeat - 0.0001);
            let (cell, t) = (place.floor(), place.fract());
            let row = |start: Vec2| self.crossing(start).x.lerp(self.crossing(start + Vec2::X).x, t.x);
            row(cell).lerp(row(cell + Vec2::Y), t.y)
        };
        let whole = (upto / repeat).floor();
        let within = (upto - whole * repeat).max(Vec2::ZERO);
        inside(within)
            + whole.x * inside(vec2(repeat.x, within.y))
            + whole.y * inside(vec2(within.x, repeat.y))
            + whole.x * whole.y * self.crossing(repeat).x
    }

    fn share_in_box(&self, middle: Vec2, reach: Vec2) -> f32 {
        let pair = |reach: Vec2| self.crossings_sum(middle + reach) + self.crossings_sum(middle - reach);
        ((pair(reach) - pair(reach * vec2(1.0, -1.0))) / (4.0 * reach.x * reach.y)).clamp(0.0, 1.0)
    }

    fn net(&self, place: Vec2, footprint: Vec2) -> Spot {
        let share = self.share_in_box(place.rem_euclid(self.weave_repeat), (0.65 * footprint).max(Vec2::splat(0.9)));
        let near = 1.0 - smoothstep(0.4, 1.4, footprint.max_element());
        let colour = self.yarn_colour(0, place.y, footprint.y) * (1.0 + 0.12 * noise(place * 1.3, footprint * 1.3).x);
        let (shade, cover) = (1.0.lerp(0.45 + 0.6 * share, near), share.lerp(smoothstep(0.36, 0.52, share), near));
        Spot { shade, cover, ..Spot::plain(colour, 0.5) }
    }

    /// The cover, the tilt and the shade of a yarn that runs along y.
    fn yarn_at(&self, place: Vec2, pixel: Vec2, width: f32) -> (f32, Vec2, f32) {
        let Look { twist, roundness, .. } = self.look;
        let offset = (2.0 * fract(place.x) - 1.0) / width;
        let across = offset.clamp(-1.0, 1.0);
        let ply = 2.0 * fract(TWISTS * (place.y - TWIST_SLOPE * across) + 0.37 * place.x.floor()) - 1.0;
        let twisted = twist * resolved(TWISTS * pixel.max_element()) * ply * (1.0 - ply.powi(4));
        let slant = vec2(across * 4.0 - 7.0 * twist * place.y, place.y * (0.15 + twist));
        let fibres = noise(slant + place.x.floor() * 9.0, pixel * vec2(9.0, 1.0 + 6.0 * twist)).x;
        let side_shadow = 0.25 + 0.45 * roundness;
        let shade = (1.0 - side_shadow * across * across) / (1.0 - side_shadow / 3.0);
        let cover = ((1.0 - offset.abs()) * width / (2.0 * pixel.x) + 0.5).clamp(0.0, 1.0);
        let tilt = vec2(0.85 * roundness * across + 0.15 * fibres, 0.3 * twisted);
        (cover, tilt, shade * (1.0 + 0.2 * fibres + 0.15 * twisted))
    }

    fn woven(&self, place: Vec2, footprint: Vec2, is_face: bool) -> Spot {
        let repeat = self.weave_repeat;
        let within = place.rem_euclid(repeat).min(repeat - 0.0001);
        let colours = [
            self.yarn_colour(0, place.x, footprint.x) * self.streaks(place, footprint),
            self.yarn_colour(1, place.y, footprint.y) * self.streaks(place.yx() + 517.0, footprint.yx()),
        ];
        let (mut share, repeats) = (self.crossing(repeat).x / repeat.element_product(), footprint / repeat);
        let shown = 1.0 - smoothstep(0.25, 0.55, repeats.length().min(1.5 * repeats.min_element()));
        if shown > 0.0 {
            let reach = (0.65 * footprint).max(Vec2::splat(0.0004 * repeat.max_element() + 0.02));
            share = share.lerp(self.share_in_box(within, reach), shown);
        }
        let (share, detail) = (if is_face { share } else { 1.0 - share }, resolved(footprint.max_element()));
        let spot = Spot { colours, detail, ..Spot::plain(Vec3::ZERO, share) };
        if detail <= 0.0 {
            return spot;
        }

        let crossing = self.crossing(within);
        let is_warp = (crossing.y > 0.5) == is_face;
        let turned = |own: Vec2| if is_warp { own } else { own.yx() };
        let (along_yarn, pixel, packed) =
            (turned(place), turned(footprint), if is_warp { crossing.z } else { crossing.w });
        let span = (packed / tables::FLOAT_PACKING as f32).floor();
        let from_middle = packed - span * tables::FLOAT_PACKING as f32 + fract(along_yarn.y) - span / 2.0;
        let dive = (2.0 * from_middle.abs() - span + 1.0).clamp(0.0, 1.0).powi(2);
        let width = 1.0 - YARN_GAP * self.look.roundness;
        let (top, under) = (self.yarn_at(along_yarn, pixel, width), self.yarn_at(along_yarn.yx(), pixel.yx(), width));
        let top_shade = top.0 * top.2 * (1.0 - END_SHADOW * dive);
        let shade = top_shade + (1.0 - top.0) * HOLE.lerp(UNDER * under.2, under.0);
        let tilt = under.1.yx().lerp(top.1 + vec2(0.0, 0.55 * from_middle.signum() * dive), top.0);
        let mean = width * (1.0 - END_SHADOW / 3.0 / span) + (1.0 - width) * HOLE.lerp(UNDER, width);
        let on_top = if is_warp { top_shade / shade } else { 1.0 - top_shade / shade };
        let sharpness = (4.0 * (0.5 - (fract(along_yarn.y) - 0.5).abs()) / pixel.y).clamp(0.0, 1.0);
        Spot {
            tilt: turned(tilt) * detail,
            shade: 1.0.lerp(shade / mean, detail),
            warp_share: share.lerp(on_top, detail * sharpness),
            ..spot
        }
    }

    fn knitted(&self, place: Vec2, footprint: Vec2, is_face: bool) -> Spot {
        let detail = resolved((1.3 * footprint.x).max(footprint.y));
        let (mut spot, mut shows_vs) = (Spot { detail, ..Spot::plain(Vec3::ZERO, 0.7) }, is_face);
        if self.look.structure == Structure::Rib {
            let (sine, cosine) = (FRAC_PI_2 * place.x).sin_cos();
            let ribbed = resolved(footprint.x / 4.0) * if is_face { 1.0 } else { -1.0 };
            shows_vs = (sine > 0.0) == is_face;
            spot.shade += 0.5 * ribbed * (1.5 * sine).clamp(-1.0, 1.0);
            spot.tilt.x -= 0.4 * ribbed * cosine;
        }
        let mut course = place.y;
        if detail > 0.0 {
            let from_centre = 2.0 * fract(place.x) - 1.0;
            let along = 2.0 * from_centre.abs() - 1.0;
            course += if shows_vs { -0.625 * along } else { 0.22 * (PI * from_centre).cos() };
            let across = 2.0 * fract(course) - 1.0;
            let (lean, shade) = match shows_vs {
                true => {
                    (from_centre.signum() * (0.55 * along - 0.35 * across), (1.0 - 0.8 * along.abs().powi(3)) / 0.8)
                }
                false => (0.25 * from_centre, (1.0 - 0.4 * from_centre.abs().powi(3)) / 0.9),
            };
            let fibre = self.look.twist * resolved(4.0 * footprint.x) * (14.0 * along + 5.0 * across).sin();
            spot.tilt += vec2(lean, 0.5 * across) * (0.4 + 0.8 * self.look.roundness) * detail;
            spot.shade *= 1.0.lerp(shade * (1.0 - 0.7 * across.abs().powi(3)) / 0.825 * (1.0 + 0.08 * fibre), detail);
        }
        let row = place.y.lerp(course.floor() + 0.5, detail);
        let colour = self.yarn_colour(0, row, footprint.y) * self.streaks(vec2(row, 2.0 * place.x), footprint.yx());
        Spot { colours: [colour; 2], ..spot }
    }

    fn unwoven(&self, place: Vec2, footprint: Vec2, is_face: bool) -> Spot {
        let Look { slub, roundness, structure, yarns_per_cm, .. } = self.look;
        let scaled = |place: Vec2, scale: f32| noise(place * scale, footprint * scale);
        let mottle = 0.3 * scaled(place, 0.23).x + 0.2 * scaled(place, 0.05).y;
        let mut spot = Spot::plain(self.yarn_colour(0, place.y, footprint.y) * (1.0 + 0.6 * slub * mottle), 0.5);
        if structure == Structure::Pile || !is_face {
            let (turned, mm) = (Mat2::from_cols_array(&[0.8, 0.6, -0.6, 0.8]) * place, 10.0 / Vec2::from(yarns_per_cm));
            let tufts = scaled(turned, 1.0) + 0.7 * scaled(turned.yx(), 2.7) + 0.6 * scaled(place, 7.0);
            spot.tilt = 0.25 * roundness * tufts;
            spot.shade += (0.08 + 0.16 * slub) * tufts.x;
            let wandering = place * mm + 0.35 * noise(place * mm * 1.3, footprint * mm);
            for way in [0.0, 1.0, 2.0].into_iter().filter(|_| (footprint * mm).max_element() < 0.055) {
                let along = Vec2::from_angle(1.05 * way + 0.3);
                let fibre = vec2(wandering.dot(along) * 2.0, wandering.perp_dot(along) * 20.0);
                spot.shade += 0.2 * noise(fibre + 31.0 * way, footprint * mm * 20.0).x;
            }
            return spot;
        }
        let shown = resolved(0.8 * footprint.max_element());
        if shown > 0.0 {
            let mut offsets: [Vec2; 9] = std::array::from_fn(|index| {
                let cell = place.floor() + vec2((index % 3) as f32, (index / 3) as f32) - 1.0;
                place - cell - hash(cell)
            });
            offsets.sort_unstable_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
            let crease = 1.0 - smoothstep(0.0, 0.3, offsets[1].length() - offsets[0].length());
            spot.tilt = offsets[0] * (0.15 + 0.4 * crease) * roundness * shown;
            spot.shade += 0.25 * (0.33 - crease) * shown;
        }
        spot
    }
}
