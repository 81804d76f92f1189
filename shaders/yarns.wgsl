// The procedural yarn structure under one pixel of cloth: which yarn is on top, its colour and its normal.
//
// Positions are counted in yarns, with x across the warp and y along it. Each detail fades to its mean as the pixel's
// footprint grows past it, so that nothing shimmers.
#define_import_path toile::yarns

const WOVEN: u32 = 0u;
const JERSEY: u32 = 1u;
const RIB: u32 = 2u;
const LEATHER: u32 = 3u;
const PILE: u32 = 4u;
const NET: u32 = 5u;
// The weave table packs a float's length times this plus the position in the float. It must match `fabric/tables.rs`.
const FLOAT_PACKING: f32 = 1024.0;
// The number of twisted plies that pass along a yarn in the length of one crossing, and their slope.
const TWISTS: f32 = 1.8;
const TWIST_SLOPE: f32 = 0.55;
// The gap beside a fully round yarn, as a share of the spacing.
const YARN_GAP: f32 = 0.3;
// How much a float darkens at its ends, and the brightness of the yarn underneath and of a hole.
const END_SHADOW: f32 = 0.45;
const UNDER: f32 = 0.5;
const HOLE: f32 = 0.1;

struct Yarns {
    grain: vec2<f32>,
    per_metre: vec2<f32>,
    weave_repeat: vec2<f32>,
    colour_repeat: vec2<f32>,
    structure: u32,
    roundness: f32,
    twist: f32,
    slub: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> yarns: Yarns;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var weave: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var colours: texture_2d<f32>;

struct Spot {
    warp_colour: vec3<f32>,
    weft_colour: vec3<f32>,
    // The share of the pixel in which the warp is on top.
    warp_share: f32,
    // The x and y of the normal, with the cloth's own along z.
    tilt: vec2<f32>,
    // A brightness factor that is darker between yarns. Its mean is 1.
    shade: f32,
    // From 0 where the yarns cannot be told apart to 1 where they can.
    detail: f32,
    // The share of the pixel that is not a hole in a net.
    cover: f32,
}

// How visible a detail of size 1 is: 1 while it is several pixels wide, falling to 0 at two pixels.
fn resolved(footprint: f32) -> f32 {
    return 1.0 - smoothstep(0.14, 0.5, footprint);
}

// Two random numbers from 0 to 1 for each integer position: Jarzynski and Olano, "Hash Functions for GPU Rendering".
fn hash(place: vec2<f32>) -> vec2<f32> {
    var v = bitcast<vec2<u32>>(vec2<i32>(place)) * 1664525u + 1013904223u;
    for (var round = 0; round < 2; round++) {
        v.x += v.y * 1664525u;
        v.y += v.x * 1664525u;
        v ^= v >> vec2(16u);
    }
    return vec2<f32>(v >> vec2(8u)) / 16777216.0;
}

// Two channels of value noise from -1 to 1, which fade to zero when they are too fine for the pixel.
fn noise(place: vec2<f32>, footprint: vec2<f32>) -> vec2<f32> {
    let strength = 1.0 - smoothstep(0.4, 1.1, max(footprint.x, footprint.y));
    if strength <= 0.0 {
        return vec2(0.0);
    }
    let cell = floor(place);
    let t = smoothstep(vec2(0.0), vec2(1.0), place - cell);
    let below = mix(hash(cell), hash(cell + vec2(1.0, 0.0)), t.x);
    let above = mix(hash(cell + vec2(0.0, 1.0)), hash(cell + 1.0), t.x);
    return (2.0 * mix(below, above, t.y) - 1.0) * strength;
}

// A brightness factor for slubs (thick and thin places) in yarns that run along y, both singly and in bunches.
fn streaks(place: vec2<f32>, footprint: vec2<f32>) -> f32 {
    let single = vec2(1.0, 0.09);
    let bunch = vec2(0.22, 0.02);
    return 1.0 + yarns.slub * (0.42 * noise((place - 0.5) * single, footprint * single).x + 0.2 * noise(place * bunch, footprint * bunch).y);
}

// The sum of the yarn colours from 0 to `upto`, from a table of prefix sums over one repeat.
fn colour_sum(row: i32, upto: f32) -> vec3<f32> {
    let repeat = yarns.colour_repeat[row];
    let whole = floor(upto / repeat);
    let within = clamp(upto - whole * repeat, 0.0, repeat - 0.001);
    let part = mix(textureLoad(colours, vec2(i32(within), row), 0), textureLoad(colours, vec2(i32(within) + 1, row), 0), fract(within));
    return part.rgb + whole * textureLoad(colours, vec2(i32(repeat), row), 0).rgb;
}

// The mean colour of the warp (row 0) or the weft (row 1) under the pixel.
fn yarn_colour(row: i32, place: f32, footprint: f32) -> vec3<f32> {
    let repeat = yarns.colour_repeat[row];
    let mean = textureLoad(colours, vec2(i32(repeat), row), 0).rgb / repeat;
    let shown = 1.0 - smoothstep(0.3, 0.62, footprint / repeat);
    if repeat <= 1.0 || shown <= 0.0 {
        return mean;
    }
    let within = place - floor(place / repeat) * repeat;
    // With a narrower filter, the difference of the two sums would be lost to rounding.
    let reach = max(0.65 * footprint, 0.05);
    return mix(mean, (colour_sum(row, within + reach) - colour_sum(row, within - reach)) / (2.0 * reach), shown);
}

fn crossings_within(upto: vec2<f32>) -> f32 {
    let place = min(upto, yarns.weave_repeat - 0.0001);
    let cell = vec2<i32>(place);
    let t = fract(place);
    let below = mix(textureLoad(weave, cell, 0).x, textureLoad(weave, cell + vec2(1, 0), 0).x, t.x);
    return mix(below, mix(textureLoad(weave, cell + vec2(0, 1), 0).x, textureLoad(weave, cell + 1, 0).x, t.x), t.y);
}

// The area below and left of a point in which the warp is on top, from a summed-area table of one repeat.
fn crossings_sum(upto: vec2<f32>) -> f32 {
    let repeat = yarns.weave_repeat;
    let whole = floor(upto / repeat);
    let within = max(upto - whole * repeat, vec2(0.0));
    return crossings_within(within) + whole.x * crossings_within(vec2(repeat.x, within.y))
        + whole.y * crossings_within(vec2(within.x, repeat.y)) + whole.x * whole.y * textureLoad(weave, vec2<i32>(repeat), 0).x;
}

// The share of a box in which the warp is on top.
fn share_in_box(middle: vec2<f32>, reach: vec2<f32>) -> f32 {
    let covered = crossings_sum(middle + reach) + crossings_sum(middle - reach)
        - crossings_sum(middle + reach * vec2(1.0, -1.0)) - crossings_sum(middle + reach * vec2(-1.0, 1.0));
    return saturate(covered / (4.0 * reach.x * reach.y));
}

// Lace, tulle or mesh. Close up, the blurred cells are cut at half their height, which gives the threads smooth edges.
fn net(place: vec2<f32>, footprint: vec2<f32>) -> Spot {
    let within = place - floor(place / yarns.weave_repeat) * yarns.weave_repeat;
    let share = share_in_box(within, max(0.65 * footprint, vec2(0.9)));
    let near = 1.0 - smoothstep(0.4, 1.4, max(footprint.x, footprint.y));
    let colour = yarn_colour(0, place.y, footprint.y) * (1.0 + 0.12 * noise(place * 1.3, footprint * 1.3).x);
    return Spot(colour, colour, 0.5, vec2(0.0), mix(1.0, 0.45 + 0.6 * share, near), 0.0, mix(share, smoothstep(0.36, 0.52, share), near));
}

struct Yarn {
    // The share of the pixel that the yarn covers.
    cover: f32,
    tilt: vec2<f32>,
    // A brightness factor whose mean is 1.
    shade: f32,
}

// A round yarn of twisted fibres that runs along y: Kang and Cho, "Photorealistic Cloth in Real-time Applications",
// equation 13. The paper slants the fibres by the offset along the yarn, but it must be the offset across it.
fn yarn_at(place: vec2<f32>, pixel: vec2<f32>, width: f32) -> Yarn {
    let offset = (2.0 * fract(place.x) - 1.0) / width;
    let across = clamp(offset, -1.0, 1.0);
    let turn = TWISTS * (place.y - TWIST_SLOPE * across) + 0.37 * floor(place.x);
    let ply = 2.0 * fract(turn) - 1.0;
    let twisted = yarns.twist * resolved(TWISTS * max(pixel.x, pixel.y)) * ply * (1.0 - pow(abs(ply), 4.0));
    let slant = vec2(across * 4.0 - 7.0 * yarns.twist * place.y, place.y * (0.15 + yarns.twist));
    let fibres = noise(slant + floor(place.x) * 9.0, pixel * vec2(9.0, 1.0 + 6.0 * yarns.twist)).x;
    let side_shadow = 0.25 + 0.45 * yarns.roundness;
    let shade = (1.0 - side_shadow * across * across) / (1.0 - side_shadow / 3.0) * (1.0 + 0.2 * fibres + 0.15 * twisted);
    let cover = saturate((1.0 - abs(offset)) * width / (2.0 * pixel.x) + 0.5);
    return Yarn(cover, vec2(0.85 * yarns.roundness * across + 0.15 * fibres, 0.3 * twisted), shade);
}

fn woven(place: vec2<f32>, footprint: vec2<f32>, is_face: bool) -> Spot {
    let repeat = yarns.weave_repeat;
    let within = clamp(place - floor(place / repeat) * repeat, vec2(0.0), repeat - 0.0001);
    var spot = Spot(vec3(0.0), vec3(0.0), 0.0, vec2(0.0), 1.0, resolved(max(footprint.x, footprint.y)), 1.0);
    spot.warp_colour = yarn_colour(0, place.x, footprint.x) * streaks(place, footprint);
    spot.weft_colour = yarn_colour(1, place.y, footprint.y) * streaks(place.yx + 517.0, footprint.yx);

    spot.warp_share = textureLoad(weave, vec2<i32>(repeat), 0).x / (repeat.x * repeat.y);
    // A twill's lines run diagonally, and so lie closer than its repeat.
    let repeats = footprint / repeat;
    let shown = 1.0 - smoothstep(0.25, 0.55, min(length(repeats), 1.5 * min(repeats.x, repeats.y)));
    if shown > 0.0 {
        let reach = max(0.65 * footprint, vec2(0.0004 * max(repeat.x, repeat.y) + 0.02));
        spot.warp_share = mix(spot.warp_share, share_in_box(within, reach), shown);
    }
    if !is_face {
        spot.warp_share = 1.0 - spot.warp_share;
    }
    if spot.detail <= 0.0 {
        return spot;
    }

    let crossing = textureLoad(weave, vec2<i32>(within), 0);
    let is_warp = (crossing.y > 0.5) == is_face;
    // From here x is across the yarn on top, and y along it.
    let along_yarn = select(place.yx, place, is_warp);
    let pixel = select(footprint.yx, footprint, is_warp);
    let packed = select(crossing.w, crossing.z, is_warp);
    let span = floor(packed / FLOAT_PACKING);
    let from_middle = packed - span * FLOAT_PACKING + fract(along_yarn.y) - span / 2.0;
    // `dive` rises from 0 to 1 over the last half crossing of a float, where the yarn passes under another.
    let dive = saturate(2.0 * abs(from_middle) - span + 1.0);
    let width = 1.0 - YARN_GAP * yarns.roundness;
    let top = yarn_at(along_yarn, pixel, width);
    let under = yarn_at(along_yarn.yx, pixel.yx, width);

    // Beside the yarn on top, the one under it shows in its shadow, and where neither is there is a hole.
    let top_shade = top.cover * top.shade * (1.0 - END_SHADOW * dive * dive);
    let under_shade = (1.0 - top.cover) * mix(HOLE, UNDER * under.shade, under.cover);
    let tilt = mix(under.tilt.yx, top.tilt + vec2(0.0, 0.55 * sign(from_middle) * dive * dive), top.cover);
    let mean = width * (1.0 - END_SHADOW / 3.0 / span) + (1.0 - width) * mix(HOLE, UNDER, width);
    spot.tilt = select(tilt.yx, tilt, is_warp) * spot.detail;
    spot.shade = mix(1.0, (top_shade + under_shade) / mean, spot.detail);
    let top_share = top_shade / (top_shade + under_shade);
    spot.warp_share = mix(spot.warp_share, select(1.0 - top_share, top_share, is_warp), spot.detail * saturate(4.0 * (0.5 - abs(fract(along_yarn.y) - 0.5)) / pixel.y));
    return spot;
}

// A knit. On the face each wale is a column of Vs, and on the back each course is a row of bumps.
fn knitted(place: vec2<f32>, footprint: vec2<f32>, is_face: bool) -> Spot {
    var spot = Spot(vec3(0.0), vec3(0.0), 0.7, vec2(0.0), 1.0, resolved(max(1.3 * footprint.x, footprint.y)), 1.0);
    var shows_vs = is_face;
    if yarns.structure == RIB {
        // In a 2x2 rib, two wales stand out, and the next two lie back and show their other side.
        let wave = 1.5707963 * place.x;
        let ribbed = resolved(footprint.x / 4.0) * select(-1.0, 1.0, is_face);
        shows_vs = (sin(wave) > 0.0) == is_face;
        spot.shade += 0.5 * ribbed * clamp(1.5 * sin(wave), -1.0, 1.0);
        spot.tilt.x -= 0.4 * ribbed * cos(wave);
    }
    let from_centre = 2.0 * fract(place.x) - 1.0;
    let along = 2.0 * abs(from_centre) - 1.0;
    var course = place.y + 0.22 * cos(3.1415927 * from_centre);
    var tilt = vec2(0.25 * from_centre, 0.0);
    var shade = (1.0 - 0.4 * pow(abs(from_centre), 3.0)) / 0.9;
    if shows_vs {
        course = place.y - 1.25 * along / 2.0;
        tilt.x = sign(from_centre) * (0.55 * along - 0.35 * (2.0 * fract(course) - 1.0));
        shade = (1.0 - 0.8 * pow(abs(along), 3.0)) / 0.8;
    }
    let across = 2.0 * fract(course) - 1.0;
    let fibre = yarns.twist * resolved(4.0 * footprint.x) * sin(14.0 * along + 5.0 * across);
    spot.tilt += (tilt + vec2(0.0, 0.5 * across)) * (0.4 + 0.8 * yarns.roundness) * spot.detail;
    spot.shade *= mix(1.0, shade * (1.0 - 0.7 * pow(abs(across), 3.0)) / 0.825 * (1.0 + 0.08 * fibre), spot.detail);
    let yarn = vec2(mix(place.y, floor(course) + 0.5, spot.detail), place.x);
    spot.warp_colour = yarn_colour(0, yarn.x, footprint.y) * streaks(yarn * vec2(1.0, 2.0), footprint.yx);
    spot.weft_colour = spot.warp_colour;
    return spot;
}

// Leather's grain is cells with creases between them. A pile is tufts that lean every way.
fn unwoven(place: vec2<f32>, footprint: vec2<f32>, is_face: bool) -> Spot {
    let mottle = 0.3 * noise(place * 0.23, footprint * 0.23).x + 0.2 * noise(place * 0.05, footprint * 0.05).y;
    let colour = yarn_colour(0, place.y, footprint.y) * (1.0 + 0.6 * yarns.slub * mottle);
    var spot = Spot(colour, colour, 0.5, vec2(0.0), 1.0, 0.0, 1.0);
    if yarns.structure == PILE || !is_face {
        let turned = mat2x2(0.8, 0.6, -0.6, 0.8) * place;
        let tufts = noise(turned, footprint) + 0.7 * noise(turned.yx * 2.7, footprint * 2.7) + 0.6 * noise(place * 7.0, footprint * 7.0);
        spot.tilt = 0.25 * yarns.roundness * tufts;
        spot.shade += (0.08 + 0.16 * yarns.slub) * tufts.x;
        // Single fibres, a twentieth of a millimetre thick, wander through them.
        let mm = 1000.0 / yarns.per_metre;
        let wandering = place * mm + 0.35 * noise(place * mm * 1.3, footprint * mm);
        for (var way = 0; way < 3; way++) {
            let along = vec2(cos(1.05 * f32(way) + 0.3), sin(1.05 * f32(way) + 0.3));
            let fibre = vec2(dot(wandering, along) * 2.0, dot(wandering, vec2(along.y, -along.x)) * 20.0);
            spot.shade += 0.2 * noise(fibre + 31.0 * f32(way), footprint * mm * 20.0).x;
        }
        return spot;
    }
    let shown = resolved(0.8 * max(footprint.x, footprint.y));
    if shown > 0.0 {
        var nearest = vec2(9.0);
        var second = 9.0;
        for (var index = 0; index < 9; index++) {
            let cell = floor(place) + vec2(f32(index % 3 - 1), f32(index / 3 - 1));
            let offset = place - cell - hash(cell);
            second = min(second, max(length(offset), length(nearest)));
            nearest = select(nearest, offset, length(offset) < length(nearest));
        }
        let crease = 1.0 - smoothstep(0.0, 0.3, second - length(nearest));
        spot.tilt = nearest * (0.15 + 0.4 * crease) * yarns.roundness * shown;
        spot.shade += 0.25 * (0.33 - crease) * shown;
    }
    return spot;
}

// A flat direction of the panel, in yarns.
fn in_yarns(flat: vec2<f32>) -> vec2<f32> {
    return vec2(flat.x * yarns.grain.y - flat.y * yarns.grain.x, dot(flat, yarns.grain)) * yarns.per_metre;
}

// `right` and `down` are how far `flat` moves from one pixel to the next.
fn spot_at(flat: vec2<f32>, right: vec2<f32>, down: vec2<f32>, is_face: bool) -> Spot {
    let footprint = sqrt(in_yarns(right) * in_yarns(right) + in_yarns(down) * in_yarns(down));
    if yarns.structure == WOVEN {
        return woven(in_yarns(flat), footprint, is_face);
    }
    if yarns.structure == NET {
        return net(in_yarns(flat), footprint);
    }
    if yarns.structure == JERSEY || yarns.structure == RIB {
        return knitted(in_yarns(flat), footprint, is_face);
    }
    return unwoven(in_yarns(flat), footprint, is_face);
}
