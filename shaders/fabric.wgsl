// Cloth: its yarns, prints, seams and hems, under the studio's light.

#import bevy_pbr::view_transformations::position_world_to_clip
#import toile::{lighting, pixel_mask, wrinkles, yarns}

// Metres from a narrow hem to its stitching, and from one stitch to the next.
const HEM_DEPTH: f32 = 0.009;
const STITCH: f32 = 0.003;
// The kinds of seam and of hem, as `fabric::borders::Sewing::code` numbers them.
const PRESSED_TOWARDS: u32 = 1u;
const PRESSED_AWAY: u32 = 2u;
const FELLED: u32 = 3u;
const NARROW_HEM: u32 = 0u;
const CLEAN: u32 = 1u;
const CASING: u32 = 3u;
// Metres from a seam to the edge of its allowance, and over which its puckering dies away.
const ALLOWANCE: f32 = 0.008;
const PUCKER_REACH: f32 = 0.007;
// The wavelengths in metres of puckering and of the gathers in a casing.
const PUCKER: f32 = 0.011;
const GATHER: f32 = 0.008;
// Metres from a seam or a hem over which a wash fades the cloth.
const WASH_REACH: f32 = 0.011;
// The values of `Printed::repeats`.
const PLACED: u32 = 0u;
const STRAIGHT: u32 = 1u;
const HALF_DROP: u32 = 2u;
const BRICK: u32 = 3u;
const MIRROR: u32 = 4u;

struct Printed {
    matrix: vec4<f32>,
    offset: vec2<f32>,
    layer: u32,
    repeats: u32,
    cell: vec2<f32>,
}

struct Cloth {
    prints: array<Printed, 8>,
    ramp: array<vec4<f32>, 5>,
    to_warp: vec4<f32>,
    to_overlay: vec4<f32>,
    to_scan: vec4<f32>,
    scan_dye: vec4<f32>,
    edge_origin: vec2<f32>,
    shift: vec2<f32>,
    edge_texel: f32,
    print_count: u32,
    gloss: f32,
    sheen: f32,
    sheerness: f32,
    wash: f32,
    thickness: f32,
    is_reversed: u32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(3) var<uniform> cloth: Cloth;
@group(#{MATERIAL_BIND_GROUP}) @binding(4) var edges: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(5) var pictures: texture_2d_array<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(6) var picture_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(8) var rigidity_warp: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(9) var warp_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(10) var overlay: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(11) var overlay_sampler: sampler;

struct Vertex {
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    // The position on the flat panel, in metres.
    @location(2) flat: vec2<f32>,
    // The ambient occlusion of the face and of the back, from 0 for fully occluded to 1 for fully lit.
    @location(3) occlusion: vec2<f32>,
    @location(4) tangent: vec3<f32>,
    // The vertex's place in a fit map's legend, from 0 to 1.
    @location(5) tightness: f32,
    @location(6) phases: vec3<f32>,
    @location(7) amplitudes: vec3<f32>,
#ifdef DYED
    @location(8) dye: vec4<f32>,
    @location(9) dye_place: vec2<f32>,
#endif
#ifdef PROBED
    @location(10) probe: vec4<f32>,
#endif
}

struct Pixel {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) flat: vec2<f32>,
    @location(3) occlusion: vec2<f32>,
    @location(4) tangent: vec3<f32>,
    @location(5) tightness: f32,
    @location(6) phases: vec3<f32>,
    @location(7) amplitudes: vec3<f32>,
#ifdef DYED
    @location(8) dye: vec4<f32>,
    @location(9) dye_place: vec2<f32>,
#endif
#ifdef PROBED
    @location(10) probe: vec4<f32>,
#endif
}

// The cloth's vertices are already in world space.
@vertex
fn vertex(in: Vertex) -> Pixel {
    return Pixel(
        position_world_to_clip(in.position), in.position, in.normal, in.flat, in.occlusion, in.tangent, in.tightness, in.phases, in.amplitudes,
#ifdef DYED
        in.dye, in.dye_place,
#endif
#ifdef PROBED
        in.probe,
#endif
    );
}

// Applies the rigidity warp, to find the point of the weave and the prints that shows at a point of the cloth.
fn redirected(flat: vec2<f32>) -> vec2<f32> {
    if cloth.to_warp.x == 0.0 {
        return flat;
    }
    return flat + textureSampleLevel(rigidity_warp, warp_sampler, flat * cloth.to_warp.xy + cloth.to_warp.zw, 0.0).xy;
}

// The overlay is in sRGB with premultiplied alpha, as in the 2D view.
fn overlaid(colour: vec3<f32>, flat: vec2<f32>, shade: f32) -> vec3<f32> {
    if cloth.to_overlay.x == 0.0 {
        return colour;
    }
    let paint = textureSampleLevel(overlay, overlay_sampler, flat * cloth.to_overlay.xy + cloth.to_overlay.zw, 0.0);
    return pow(pow(colour, vec3(1.0 / 2.2)) * (1.0 - paint.a) + paint.rgb * shade, vec3(2.2));
}

// The place in the picture that shows at a point of its plane. It is outside the picture in a gap. It must agree with
// `Impression::in_picture`.
fn tiled(place: vec2<f32>, print: Printed) -> vec2<f32> {
    let cells = (place - 0.5) / print.cell + 0.5;
    let is_odd = 2.0 * fract(0.5 * floor(cells));
    let shift = 0.5 * is_odd.yx * vec2(f32(print.repeats == BRICK), f32(print.repeats == HALF_DROP));
    let sense = 1.0 - 2.0 * is_odd * f32(print.repeats == MIRROR);
    return select((fract(cells + shift) - 0.5) * sense * print.cell + 0.5, place, print.repeats == PLACED);
}

// All the prints over one place, with premultiplied alpha.
fn ink(flat: vec2<f32>, right: vec2<f32>, down: vec2<f32>) -> vec4<f32> {
    var total = vec4(0.0);
    for (var index = 0u; index < cloth.print_count; index++) {
        let print = cloth.prints[index];
        let to_picture = mat2x2(print.matrix.xy, print.matrix.zw);
        let place = to_picture * flat + print.offset;
        let steps = mat2x2(to_picture * right, to_picture * down);
        let pixel = abs(steps[0]) + abs(steps[1]);
        let has_edge = vec2(print.repeats == PLACED) | (print.cell > vec2(1.0));
        let within = select(vec2(1.0), saturate((0.5 - abs(tiled(place, print) - 0.5)) / pixel + 0.5), has_edge);
        if within.x * within.y <= 0.0 {
            continue;
        }
        // The sampler wraps, so a print with edges is sampled a margin inside them, or the opposite edge would bleed
        // in.
        let margin = min(max(0.5 * pixel, 0.5 / vec2<f32>(textureDimensions(pictures))), vec2(0.5));
        // Four taps keep a slanting print sharp. Anisotropic filtering would too, but leaves specks on Mesa's software adapter.
        var layer = vec4(0.0);
        for (var tap = 0; tap < 4; tap++) {
            let there = place + steps * (0.4 * vec2(cos(1.5708 * f32(tap) + 0.32), sin(1.5708 * f32(tap) + 0.32)));
            let own = tiled(there, print);
            let inside = select(own, clamp(own, margin, 1.0 - margin), has_edge | vec2(print.repeats != STRAIGHT));
            layer += textureSampleGrad(pictures, picture_sampler, inside, print.layer, 0.5 * steps[0], 0.5 * steps[1]);
        }
        layer *= within.x * within.y / 4.0;
        total = layer + total * (1.0 - layer.a);
    }
    return total;
}

// The fabric's scan under a pixel, in place of its yarns.
fn scanned(flat: vec2<f32>, right: vec2<f32>, down: vec2<f32>) -> yarns::Spot {
    let grain = yarns::yarns.grain;
    let to_scan = mat2x2(vec2(grain.y, grain.x) * cloth.to_scan.xy, vec2(-grain.x, grain.y) * cloth.to_scan.xy);
    let layer = u32(cloth.to_scan.z);
    let colour = textureSampleGrad(pictures, picture_sampler, to_scan * flat, layer, 0.7 * to_scan * right, 0.7 * to_scan * down).rgb;
    let normal = textureSampleGrad(pictures, picture_sampler, to_scan * flat, layer + 1u, to_scan * right, to_scan * down).xy;
    let dyed = min(colour * cloth.scan_dye.rgb, vec3(1.0));
    return yarns::Spot(dyed, dyed, 0.5, 2.0 * normal - 1.0, 1.0, 0.0, 1.0);
}

struct Sewing {
    // The tilt of the normal, in the flat panel's axes.
    tilt: vec2<f32>,
    shade: f32,
    // How much of the pixel is in a seam allowance or a hem.
    doubled: f32,
    // How much the cloth stands out beside a seam or a hem, where a wash rubs it. It is negative in the hollows.
    rubbed: f32,
}

// The intensity at `offset` from a Gaussian line of half-width `width`, blurred by the size of a pixel. It grows
// fainter as it spreads, and never vanishes.
fn line(offset: f32, width: f32, pixel: f32) -> f32 {
    let spread = sqrt(width * width + 0.35 * pixel * pixel);
    return width / spread * exp(-offset * offset / (spread * spread));
}

// The slope of uneven ripples that run across a line, whose normal on the panel is `away`.
fn ripples(flat: vec2<f32>, away: vec2<f32>, wavelength: f32, pixel: f32) -> vec2<f32> {
    let phase = 6.2831853 * flat / wavelength;
    let along = vec2(away.y, -away.x);
    let waves = sin(phase + 1.7 * sin(0.37 * phase) + 0.8 * sin(0.23 * phase.yx)) * (0.7 + 0.3 * sin(0.13 * phase));
    return along * dot(waves, along) * yarns::resolved(pixel / wavelength);
}

fn sewing(flat: vec2<f32>, right: vec2<f32>, down: vec2<f32>) -> Sewing {
    let place = (flat - cloth.edge_origin) / cloth.edge_texel;
    let cell = clamp(vec2<i32>(place), vec2(0), vec2<i32>(textureDimensions(edges)) - 2);
    let t = place - vec2<f32>(cell);
    let corners = mat4x4(
        textureLoad(edges, cell, 0), textureLoad(edges, cell + vec2(1, 0), 0),
        textureLoad(edges, cell + vec2(0, 1), 0), textureLoad(edges, cell + 1, 0),
    );
    let here = corners * vec4((1.0 - t.x) * (1.0 - t.y), t.x * (1.0 - t.y), (1.0 - t.x) * t.y, t.x * t.y);
    let by_x = corners * vec4(t.y - 1.0, 1.0 - t.y, -t.y, t.y) / cloth.edge_texel;
    let by_y = corners * vec4(t.x - 1.0, -t.x, 1.0 - t.x, t.x) / cloth.edge_texel;
    let from_seam = vec2(by_x.x, by_y.x);
    let from_hem = vec2(by_x.y, by_y.y);
    let pixel = max(length(right), length(down));

    let code = u32(corners[u32(t.x > 0.5) + 2u * u32(t.y > 0.5)].w);
    let seam_kind = code & 3u;
    let hem_kind = (code >> 2u) & 3u;

    // Cloth rolls down into a seam, and steps down where the allowance under it ends.
    let width = 0.0003 + 0.3 * cloth.thickness;
    let seam = max(here.x, 0.0);
    // The layers of allowance under this side, less one.
    let raised = select(select(0.0, 1.0, seam_kind == PRESSED_TOWARDS), select(-1.0, 2.0, seam_kind == FELLED), seam_kind >= PRESSED_AWAY);
    let ridge = (1.0 + raised) * line(seam - ALLOWANCE, 0.0012, pixel);
    var tilt = from_seam * (0.18 * ridge - (0.6 + 0.15 * raised) * line(seam, 4.0 * width, pixel));
    let pucker = select(0.19, 0.36, seam_kind == FELLED) * exp(-seam * seam / (PUCKER_REACH * PUCKER_REACH * (1.0 + max(raised, 0.0))));
    tilt += pucker * ripples(flat, from_seam, PUCKER, pixel);
    let shadow = select(0.0, 0.42 * line(seam, 0.0022, pixel) + 0.2 * line(seam, 0.006, pixel), seam_kind == PRESSED_AWAY);
    // A turned edge is never pressed quite flat.
    tilt -= 0.5 * from_hem * line(here.y, 0.0035, pixel);

    // Cloth rolls down into the stitching of a hem too. Only a narrow hem's thread is drawn here, since the rest are trims.
    let depth = select(0.001 * f32(code >> 4u), HEM_DEPTH, hem_kind == NARROW_HEM);
    let past_stitches = here.y - depth;
    let gaps = cos(6.2831853 * here.z / STITCH) * yarns::resolved(pixel / STITCH);
    let furrow = select(line(past_stitches, 2.0 * width, pixel), 0.0, hem_kind == CLEAN);
    tilt -= 0.45 * from_hem * furrow * clamp(past_stitches / max(width, pixel), -1.0, 1.0);
    let gathers = select(0.0, 1.0 - smoothstep(0.0, 0.012, past_stitches), hem_kind == CASING) * ripples(flat, from_hem, GATHER, pixel);
    tilt += 0.6 * gathers;
    let stitches = line(past_stitches, 0.00022, pixel) * (0.5 * (1.0 - smoothstep(-0.2, 0.6, gaps)) - 0.55 * smoothstep(0.6, 0.95, gaps));
    let thread = select(0.0, stitches, hem_kind == NARROW_HEM);
    let shade = (1.0 - 0.72 * line(seam, width, pixel)) * (1.0 - 0.3 * furrow + thread) * (1.0 - shadow) * (1.0 - 0.25 * dot(gathers, gathers));
    let near = exp(-seam * seam / (WASH_REACH * WASH_REACH)) + exp(-here.y * here.y / (WASH_REACH * WASH_REACH));
    let rubbed = near * (0.4 + 0.7 * yarns::noise(flat / PUCKER * 2.0, vec2(pixel / PUCKER * 2.0)).x) + 0.3 * ridge;
    return Sewing(tilt, shade, saturate(0.5 - min(past_stitches, seam - 0.003) / pixel), rubbed);
}

// A dye that has worn off unevenly, and most where the cloth is `rubbed`.
fn washed(colour: vec3<f32>, flat: vec2<f32>, pixel: f32, rubbed: f32) -> vec3<f32> {
    let streaks = yarns::noise(flat * vec2(260.0, 22.0), vec2(260.0 * pixel)).x;
    let worn = rubbed + 0.16 * yarns::noise(flat * vec2(14.0, 6.0), vec2(0.0)).x + 0.16 * streaks;
    return pow(colour, vec3(1.0 - 0.6 * cloth.wash * clamp(worn, -0.4, 1.0)));
}

// The light's half vector in the frame of a tilted normal, so that the highlight turns with the yarn and
// keeps its shape: equations 17 to 19 of Kang and Cho, "Photorealistic Cloth in Real-time Applications".
fn turned(half: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    let first = normalize(vec3(normal.z, 0.0, -normal.x));
    return vec3(dot(half, first), dot(half, cross(normal, first)), dot(half, normal));
}

// The sheen term times π. It is the distribution of Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF",
// with the visibility of Neubelt and Pettineo, "Crafting a Next-Gen Material Pipeline for The Order: 1886".
fn sheen_lobe(normal_dot_half: f32, to_light: f32, to_eye: f32) -> f32 {
    let sine_squared = 1.0 - normal_dot_half * normal_dot_half;
    return 0.5 * sine_squared / max(to_light + to_eye - to_light * to_eye, 0.2);
}

fn fit_colour(tightness: f32) -> vec3<f32> {
    let place = 4.0 * clamp(tightness, 0.0, 0.9999);
    return pow(mix(cloth.ramp[u32(place)].rgb, cloth.ramp[u32(place) + 1u].rgb, fract(place)), vec3(2.2));
}

// A glossy yarn's highlight takes on its dye, since the light passes through its filaments.
fn lustre(colour: vec3<f32>) -> vec3<f32> {
    if yarns::yarns.structure == yarns::LEATHER {
        return vec3(0.02 + 0.04 * cloth.gloss);
    }
    return mix(pow(colour, vec3(0.65)), vec3(1.0), 0.05) * (0.03 + 0.5 * cloth.gloss * cloth.gloss * cloth.gloss);
}

// The anisotropic reflection of the environment by fibres along `fibre`. The normal is bent around them towards the
// eye.
fn mirrored(fibre: vec3<f32>, normal: vec3<f32>, eye: vec3<f32>, bend: f32, roughness: f32) -> vec3<f32> {
    let facing = normalize(mix(normal, eye - fibre * dot(eye, fibre), bend));
    return lighting::environment_light(reflect(-eye, facing), roughness);
}

@fragment
fn fragment(in: Pixel, @builtin(front_facing) is_face: bool) -> @location(0) vec4<f32> {
    let position = in.position;
    let eye = lighting::towards_eye(position);
    let side = select(-1.0, 1.0, is_face);
    let smooth_outside = normalize(in.normal);
    let wrinkle = wrinkles::wrinkle(in.phases, in.amplitudes, in.flat, smooth_outside, eye, mat2x3(dpdx(position), dpdy(position)));
    let outside = wrinkle.normal;
    let surface = side * outside;
    let flat_y = normalize(cross(outside, in.tangent) + 1e-6);
    let flat_x = cross(flat_y, outside);
    let shift = vec2(dot(wrinkle.shift, in.tangent), dot(wrinkle.shift, cross(smooth_outside, in.tangent)));
    let unshifted = redirected(in.flat);
    let flat = unshifted + shift;
    let right = dpdx(unshifted);
    let down = dpdy(unshifted);
#ifdef DYED
    let picture = i32(round(255.0 * in.dye.a));
    // The rigidity warp is a shift on the panel. The two derivatives carry it into the file's texture coordinates.
    let steps = mat2x2(dpdx(in.flat), dpdy(in.flat));
    let slid = unshifted - in.flat;
    let pixels = vec2(slid.x * steps[1].y - slid.y * steps[1].x, steps[0].x * slid.y - steps[0].y * slid.x) * sign(determinant(steps));
    let dye_place = in.dye_place + mat2x2(dpdx(in.dye_place), dpdy(in.dye_place)) * pixels / max(abs(determinant(steps)), 1e-20);
    let dye = vec4(pow(in.dye.rgb, vec3(2.2)), 1.0) * select(vec4(1.0), textureSample(pictures, picture_sampler, dye_place, max(picture - 1, 0)), picture > 0);
    if dye.a < 0.5 {
        discard;
    }
#endif
#ifdef PROBED
    if pixel_mask::is_masked(position, in.probe.xyz, in.probe.w) {
        if !pixel_mask::marks() {
            discard;
        }
        return pixel_mask::MARK;
    }
#endif
    let grain = yarns::yarns.grain;
    // The frame's axes point across the warp, along it, and out of the side that is seen.
    let frame = mat3x3(flat_x * grain.y - flat_y * grain.x, flat_x * grain.x + flat_y * grain.y, surface);
    var occlusion = lighting::with_bounce(select(in.occlusion.y, in.occlusion.x * wrinkle.occlusion, is_face));
#ifndef PROBED
    occlusion *= lighting::contact_shadow(position, side * smooth_outside);
#endif
    let sewn = sewing(in.flat, right, down);
    let to_eye = saturate(dot(surface, eye));

    if cloth.ramp[0].a > 0.0 {
        return vec4(fit_colour(in.tightness) * sewn.shade * (0.5 + 0.5 * to_eye) * mix(0.6, 1.0, occlusion), 1.0);
    }

    let shows_face = is_face != (cloth.is_reversed == 1u);
    var spot = yarns::spot_at(flat + cloth.shift, right, down, shows_face);
    if cloth.to_scan.x > 0.0 {
        spot = scanned(flat + cloth.shift, right, down);
    }
#ifdef DYED
    spot.warp_colour = dye.rgb / dye.a;
    spot.weft_colour = spot.warp_colour;
#endif
    if cloth.wash > 0.0 && shows_face {
        let along_grain = vec2(flat.x * grain.y - flat.y * grain.x, dot(flat, grain));
        spot.warp_colour = washed(spot.warp_colour, along_grain, length(right), sewn.rubbed + wrinkle.crest);
    }
    let print = ink(flat, right, down) * select(0.35, 1.0, shows_face);
    let warp = spot.warp_colour * (1.0 - print.a) + print.rgb;
    let weft = spot.weft_colour * (1.0 - print.a) + print.rgb;
    // Seen along one set of yarns, that set is hidden by the sides of the other. This is why shot silk changes colour.
    let glance = eye * frame;
    let hidden = spot.warp_share * (1.0 - spot.warp_share) * (1.0 - spot.detail);
    let warp_share = saturate(spot.warp_share + 1.6 * hidden * (glance.x * glance.x - glance.y * glance.y));
    let colour = mix(weft, warp, warp_share);
    let tilt = spot.tilt + vec2(sewn.tilt.x * grain.y - sewn.tilt.y * grain.x, dot(sewn.tilt, grain));
    let local_normal = normalize(vec3(tilt, sqrt(max(1.0 - dot(tilt, tilt), 0.1))));
    let normal = frame * local_normal;

    // A highlight is narrow along its yarn and wide across it. Bumps too fine to see widen it further.
    let is_leather = yarns::yarns.structure == yarns::LEATHER;
    let blur = 1.0 - spot.detail;
    var alpha = vec2(0.4 + 0.5 * yarns::yarns.roundness * blur, mix(0.5, 0.13, cloth.gloss) + 0.2 * yarns::yarns.twist * blur);
    if is_leather {
        alpha = vec2(mix(0.55, 0.1, cloth.gloss));
    }
    let warp_lustre = lustre(warp) * warp_share;
    let weft_lustre = lustre(weft) * (1.0 - warp_share);
    let matte = colour * (1.0 - select(0.5, 0.0, is_leather) * cloth.gloss * cloth.gloss * cloth.gloss - 0.45 * cloth.sheen * cloth.sheen);
    let glow = cloth.sheen * cloth.sheen * mix(colour, sqrt(colour), 0.6);

    let bend = select(0.35, 0.0, is_leather);
    let rim = 1.0 - to_eye;
    var light = lighting::environment_light(normal, 2.0) * (matte + glow * (0.06 + 1.5 * rim * (rim + cloth.sheen * cloth.sheen)));
    let mirror_gain = 1.0 + select(1.0, 6.0, is_leather) * lighting::fresnel(to_eye);
    light += warp_lustre * mirrored(frame[1], normal, eye, bend, sqrt(alpha.y)) * mirror_gain;
    light += weft_lustre * mirrored(frame[0], normal, eye, bend, sqrt(alpha.y)) * mirror_gain;
    light *= occlusion;
#ifdef PROBED
    // Cloth whose pixels are masked still casts a shadow, so the shadow map is sampled above it.
    let lit_at = position + side * smooth_outside * select(0.02, 0.0, pixel_mask::marks());
#else
    let lit_at = position;
#endif
    for (var index = 0u; index < lighting::lamp_count(); index++) {
        let lamp = lighting::lamp(index, lit_at, side * smooth_outside, occlusion);
        let half = normalize(eye + lamp.towards);
        let to_light = saturate(dot(normal, lamp.towards)) * smoothstep(-0.1, 0.15, dot(surface, lamp.towards));
        let on_yarn = turned(half * frame, local_normal);
        let shine = warp_lustre * lighting::highlight(on_yarn, alpha, dot(half, eye)) + weft_lustre * lighting::highlight(on_yarn, alpha.yx, dot(half, eye));
        light += (matte + shine + glow * sheen_lobe(on_yarn.z, to_light, to_eye)) * lamp.light * to_light;
    }

    // The gaps between yarns close as the cloth turns away, and where it is doubled.
    let transparency = pow(cloth.sheerness, (1.0 + 1.5 * sewn.doubled) / max(to_eye, 0.15)) * mix(1.0, 3.2 - 2.2 * spot.shade, spot.detail);
    let seen = overlaid(lighting::tone_mapped(light * spot.shade * sewn.shade), in.flat, 0.55 + 0.45 * to_eye * wrinkle.occlusion);
    // A seam or a hem in a net is two layers, each of which covers some of the other's holes.
    let cover = spot.cover * (1.0 + sewn.doubled * (1.0 - spot.cover));
    return vec4(seen, cover * select(1.0, saturate(1.0 - transparency), cloth.sheerness > 0.0));
}
