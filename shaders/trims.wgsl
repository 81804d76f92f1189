// The fragment stage for trims: plastic, metal, pearl, crystal, thread, wool and fur, under the studio lighting.

#import toile::lighting

const PEARL: u32 = 1u;
const CRYSTAL: u32 = 2u;
const STRANDS: u32 = 3u;
const HAIR: u32 = 4u;
const FIRST_PICTURE: u32 = 8u;
const TAU: f32 = 6.2831853;

@group(#{BATCH_GROUP}) @binding(6) var pictures: texture_2d_array<f32>;
@group(#{BATCH_GROUP}) @binding(7) var picture_sampler: sampler;

// The w components hold, in order: the clip distance, the ambient occlusion (1 means unoccluded), the roughness and the
// metalness.
struct Lit {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec4<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) fibre: vec4<f32>,
    @location(3) colour: vec4<f32>,
    @location(4) uv: vec2<f32>,
    @location(5) @interpolate(flat) shading: u32,
}

struct Surface {
    normal: vec3<f32>,
    // The fibre direction. `alpha` is the highlight's width along it and across it.
    fibre: vec3<f32>,
    alpha: vec2<f32>,
    matte: vec3<f32>,
    mirror: vec3<f32>,
    // The amount of wrap lighting, which imitates light scattering through loose fibres.
    wrap: f32,
}

// A polynomial approximation of the conversion from sRGB to linear.
fn linear(colour: vec3<f32>) -> vec3<f32> {
    return colour * (colour * (colour * 0.305306 + 0.682171) + 0.012523);
}

fn hash(value: f32) -> f32 {
    let folded = fract(value * 0.1031);
    return fract(folded * (folded + 33.33) * 2.0 * folded * (folded + 33.33));
}

// Fades out fine detail to avoid aliasing. Given periods per pixel, it is 1 for wide ripples and 0 for those finer than
// two pixels.
fn resolved(per_pixel: f32) -> f32 {
    return 1.0 - smoothstep(0.2, 0.55, per_pixel);
}

// The surface of threads or plies that lie side by side. `across` is the direction in which `uv.x` grows, and `pixel`
// is the change in `uv` over one pixel.
fn strands(normal: vec3<f32>, fibre: vec3<f32>, across: vec3<f32>, uv: vec2<f32>, pixel: vec2<f32>, colour: vec3<f32>, roughness: f32) -> Surface {
    let ridge = 2.0 * fract(uv.x) - 1.0;
    let seen = resolved(pixel.x);
    let twist = sin(TAU * (uv.y + uv.x + hash(floor(uv.x)))) * resolved(pixel.x + pixel.y);
    let hair = 9.0 * uv.x + 0.6 * roughness * sin(2.0 * uv.y + 5.0 * uv.x);
    let streak = (mix(hash(floor(hair)), hash(floor(hair) + 1.0), fract(hair)) - 0.5) * resolved(6.0 * pixel.x);
    let shade = (1.0 + 0.5 * seen * (0.2 - ridge * ridge * ridge * ridge)) * (1.0 + 0.07 * twist + 0.4 * streak) * 0.94;
    let gloss = (1.0 - roughness) * (1.0 - roughness);
    let tilted = normalize(normal + across * (0.55 * ridge * seen + 0.3 * streak) + fibre * 0.12 * twist);
    let lustre = mix(pow(colour, vec3(0.6)), vec3(1.0), 0.06) * (0.02 + 0.55 * gloss);
    return Surface(tilted, fibre, vec2(mix(0.6, 0.1, sqrt(gloss)), 0.7), colour * (1.0 - 0.55 * gloss) * shade, lustre * shade, 0.3 * roughness);
}

// The flash of a facet that mirrors a lamp straight at the eye. Facets that are too small to see would average out to
// paint, so the surface is divided into cells of about two pixels, and each is given one facet with a tilt of its own.
// `spread` is the tangent of the greatest tilt.
fn glint(position: vec3<f32>, pixel: f32, normal: vec3<f32>, half: vec3<f32>, spread: f32) -> f32 {
    let cell = floor(position / exp2(ceil(log2(1.4 * pixel))));
    let seed = hash(cell.x + 1021.0 * hash(cell.y + 2039.0 * hash(cell.z)));
    let facet = normalize(normal + spread * (2.0 * vec3(seed, hash(977.0 * seed), hash(4099.0 * seed)) - 1.0));
    return smoothstep(0.9915, 0.997, dot(facet, half)) * smoothstep(0.0005, 0.0012, pixel);
}

@fragment
fn fragment(in: Lit, @builtin(front_facing) is_face: bool) -> @location(0) vec4<f32> {
    let position = in.position.xyz;
    let eye = lighting::towards_eye(position);
    let normal = normalize(in.normal.xyz) * select(-1.0, 1.0, is_face || in.shading == HAIR);
    let fibre = normalize(in.fibre.xyz - normal * dot(in.fibre.xyz, normal) + 1e-6);
    let uv_steps = mat2x2(dpdx(in.uv), dpdy(in.uv));
    let steps = mat2x3(dpdx(position), dpdy(position));
    // Specular anti-aliasing: a highlight is at least as wide as the change of the normal within a pixel.
    let turning = min(0.3 * length(fwidth(normal)), 0.35);
    let roughness = in.fibre.w;
    var colour = linear(in.colour.rgb);
#ifdef PICTURES
    if in.shading >= FIRST_PICTURE {
        let texel = textureSampleGrad(pictures, picture_sampler, in.uv, in.shading - FIRST_PICTURE, uv_steps[0], uv_steps[1]);
        if texel.a < 0.5 {
            discard;
        }
        colour *= texel.rgb / texel.a;
    }
#endif
#ifdef AREA
    if in.position.w > 0.0 {
        discard;
    }
#endif

    let to_eye = saturate(dot(normal, eye));
    let alpha = vec2(max(length(vec2(roughness * roughness, turning)), 0.02));
    var surface = Surface(normal, fibre, alpha, colour * (1.0 - in.colour.a), mix(vec3(0.05), colour, in.colour.a), 0.0);
    var inner = vec3(0.0);
    if in.shading == STRANDS {
        let side = cross(fibre, normal);
        let across = side * sign(dot(side * steps, vec2(uv_steps[0].x, uv_steps[1].x)));
        surface = strands(normal, fibre, across, in.uv, abs(uv_steps[0]) + abs(uv_steps[1]), colour, roughness);
    } else if in.shading == HAIR {
        surface = Surface(normal, fibre, vec2(0.3, 1.0), colour * 0.95, sqrt(colour) * (0.22 - 0.17 * roughness), 0.7);
    } else if in.shading == PEARL {
        // Nacre's thin layers tint its reflections, depending on the viewing angle.
        surface.mirror *= 0.85 + 0.09 * cos(TAU * (1.3 * to_eye + vec3(0.0, 0.33, 0.67)));
        surface.matte *= 1.2;
        surface.wrap = 0.4;
    } else if in.shading == CRYSTAL {
        // Light reflected by the foil backing. Each channel takes a slightly different direction, to imitate
        // dispersion.
        let way = normalize(sin(7.0 * reflect(-eye, normal).zxy + 3.0 * normal) + 0.6 * eye);
        inner = colour * vec3(lighting::mirrored(way + 0.1 * fibre, 0.1).r, lighting::mirrored(way, 0.1).g, lighting::mirrored(way - 0.1 * fibre, 0.1).b) + 0.12 * colour;
        surface.mirror = mix(colour, vec3(1.0), 0.5) * 0.4;
    }

    let ambient_occlusion = lighting::with_bounce(in.normal.w);
    let is_fibrous = in.shading == STRANDS || in.shading == HAIR;
    let bent = normalize(mix(surface.normal, eye - fibre * dot(eye, fibre), select(0.0, 0.4, is_fibrous)));
    let glance = lighting::fresnel(to_eye) * (1.0 - roughness) * select(0.6, 0.1, is_fibrous);
    var light = surface.matte * lighting::environment_light(surface.normal, 2.0) * (1.0 + surface.wrap * (1.0 - to_eye)) + inner;
    light += mix(surface.mirror, vec3(1.0), glance) * lighting::mirrored(reflect(-eye, bent), sqrt(surface.alpha.x));
    light *= ambient_occlusion;
    let along = normalize(fibre - surface.normal * dot(fibre, surface.normal));
    let frame = mat3x3(along, cross(surface.normal, along), surface.normal);
    for (var index = 0u; index < lighting::lamp_count(); index++) {
        // Light penetrates some way into fur and wool, so their shadow is sampled above the surface.
        let lamp = lighting::lamp(index, position + normal * select(0.002 * surface.wrap, 0.01, in.shading == HAIR), normal, ambient_occlusion);
        let half = normalize(eye + lamp.towards);
        let facing = dot(surface.normal, lamp.towards);
        // A lamp is not a point, so its highlight has a minimum width.
        let shine = surface.mirror * lighting::highlight(half * frame, max(surface.alpha, vec2(0.09)), dot(half, eye)) * (1.0 - 0.6 * in.colour.a);
        let wrapped = saturate((facing + surface.wrap) / (1.0 + surface.wrap)) * smoothstep(-0.1 - surface.wrap, 0.1, dot(normal, lamp.towards));
        light += (surface.matte * wrapped + shine * saturate(facing)) * lamp.light;
        if in.colour.a > 0.9 && roughness < 0.35 {
            light += 7.0 * sqrt(colour) * lamp.light * glint(position, max(length(steps[0]), length(steps[1])), normal, half, 0.3 + turning);
        }
    }
    return vec4(lighting::tone_mapped(light), 1.0);
}
