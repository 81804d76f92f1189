//! The surface that a ray has met: its shading frame, and how it scatters light.

use super::bsdf::Bsdf;
use super::creases;
use super::geometry::Hit;
use super::stage::{Material, Stage};
use crate::attachments::{Paint, Shape, Vertex};
use crate::fabric::shading::{Cloth, Point, Shading, noise, resolved};
use crate::formats::picture::stack::{Stack, decoded};
use crate::scene::Structure;
use glam::{FloatExt, Mat3, Vec2, Vec3, vec2};
use std::f32::consts::TAU;

/// A ray leaves a surface from this many metres over it.
const CLEARANCE: f32 = 2e-5;
/// A shading normal is turned towards the eye until their cosine is this.
const LEAST_COSINE: f32 = 0.03;
/// It is turned towards its triangle's own normal until their cosine is about this.
const LEAST_AGREEMENT: f32 = 0.4;
/// Cloth of this many g/m² lets 1/e as much light through as the thinnest.
const OPAQUE_WEIGHT: f32 = 110.0;
/// A fabric's colour is judged with this much light behind it, so it includes this share of what comes through.
const BACKING: f32 = 0.7;
/// With a footprint of this many metres or more, wrinkles are not worked out.
const WIDEST_FOR_WRINKLES: f32 = 0.01;

pub(super) struct Surface {
    pub position: Vec3,
    /// The triangle's own normal, on the side of the eye.
    pub face: Vec3,
    /// The shading normal before yarns and seams have tilted it.
    pub normal: Vec3,
    /// From the space of the BSDF to the world.
    pub frame: Mat3,
    pub bsdf: Bsdf,
    pub opacity: f32,
    /// For a stone, its colour, and whether the ray is entering it.
    pub stone: Option<(Vec3, bool)>,
    /// How far the smooth surface is over the flat triangle.
    bulge: Vec3,
}

impl Surface {
    /// Where a ray in this direction starts.
    pub fn leaving(&self, way: Vec3) -> Vec3 {
        match way.dot(self.face) > 0.0 {
            true => self.position + self.bulge + CLEARANCE * self.face,
            false => self.position - CLEARANCE * self.face,
        }
    }

    /// Sets the frame, with its x as near to `along` as can be.
    fn orient(&mut self, normal: Vec3, along: Vec3, eye: Vec3) {
        let normal = normal.normalize_or(self.face);
        let normal = (normal + eye * (LEAST_COSINE - normal.dot(eye)).max(0.0)).normalize();
        let along =
            along.reject_from_normalized(normal).try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
        self.frame = Mat3::from_cols(along, normal.cross(along), normal);
    }
}

/// A hit, with the attributes of its triangle interpolated.
struct Meeting {
    corners: [Vertex; 3],
    here: Vertex,
    eye: Vec3,
    /// It is 1 if the eye is on the side that the normals point to, and otherwise -1.
    side: f32,
    /// The width of the ray's cone in metres.
    width: f32,
}

fn fresnel(cosine: f32) -> f32 {
    (1.0 - cosine.clamp(0.0, 1.0)).powi(5)
}

/// A colour under a clear coat, such as paint or plastic.
fn coated(colour: Vec3, coat: f32, alpha: f32) -> Bsdf {
    let highlights = [(Vec3::splat(coat), Vec2::splat(alpha)), Default::default()];
    Bsdf { matte: colour * (1.0 - coat), highlights, ..Bsdf::default() }
}

/// The part of a yarn's colour that is in its highlight, which takes on the dye since the light passes through filaments.
fn lustre(colour: Vec3, share: f32) -> Vec3 {
    (colour.map(f32::sqrt).lerp(Vec3::ONE, 0.05) * share).min(0.85 * colour + 0.002)
}

/// The frame's x is across the warp.
fn cloth_bsdf(shading: &Shading, cosine: f32) -> Bsdf {
    let (look, [warp, weft]) = (&shading.fabric.look, shading.colours.map(|own| own.min(Vec3::ONE)));
    let colour = weft.lerp(warp, shading.warp_share);
    if look.structure == Structure::Leather {
        return coated(colour, 0.02 + 0.03 * look.gloss + 0.4 * fresnel(cosine), 0.55.lerp(0.1, look.gloss));
    }
    // A highlight is narrow along its yarn and wide across it. Bumps too fine to see widen it further.
    let blur = 1.0 - shading.detail;
    let alpha = vec2(0.4 + 0.5 * look.roundness * blur, 0.5.lerp(0.11, look.gloss) + 0.2 * look.twist * blur);
    let (shine, fuzz) = (
        0.02 + 0.5 * look.gloss.powi(3),
        (0.1 + 0.9 * look.sheen * look.sheen) * (0.03 + 0.9 * (1.0 - cosine).powi(2)),
    );
    let highlights = [
        (lustre(warp, shine) * shading.warp_share * (1.0 - fuzz), alpha),
        (lustre(weft, shine) * (1.0 - shading.warp_share) * (1.0 - fuzz), vec2(alpha.y, alpha.x)),
    ];
    let thinness = 0.6 * (-shading.fabric.weight_gsm / OPAQUE_WEIGHT).exp();
    let through = (thinness * colour).min(0.6 * (1.0 - colour));
    Bsdf {
        matte: (colour * (1.0 - fuzz) - BACKING * through - highlights[0].0 - highlights[1].0).max(Vec3::ZERO),
        highlights,
        sheen: fuzz * colour.lerp(colour.map(f32::sqrt), 0.6),
        through,
    }
}

impl Meeting {
    fn cloth(&self, cloth: &Cloth, panel: usize, source: usize, surface: &mut Surface) {
        let (outside, flat) = (self.here.normal, self.here.uv);
        let up = outside.cross(self.here.fibre).try_normalize().unwrap_or_else(|| outside.any_orthonormal_vector());
        let right = up.cross(outside);
        let in_space = |flat: Vec2| right * flat.x + up * flat.y;
        let slant = vec2(self.eye.dot(right), self.eye.dot(up)).normalize_or(Vec2::X);
        let cosine = self.eye.dot(outside).abs().max(0.15);
        let steps = [slant * self.width / cosine, slant.perp() * self.width];
        let (mut slope, crest) =
            if self.width < WIDEST_FOR_WRINKLES { cloth.wrinkle(source, flat) } else { Default::default() };
        let shading = cloth.at(&Point { panel, source, flat, steps, is_outside: self.side > 0.0, crest });
        if self.width < WIDEST_FOR_WRINKLES {
            slope += cloth.creasing(source, flat)
                * creases::steepness(shading.fabric)
                * creases::slope(flat + 0.37 * panel as f32, self.width);
        }
        // The gaps between yarns close as the cloth turns away.
        surface.opacity = shading.cover * (1.0 - shading.sheerness.powf(cosine.recip()));
        surface.normal = self.side * (outside - in_space(slope)).normalize();
        let tilted = surface.normal * (1.0 - shading.tilt.length_squared()).max(0.1).sqrt() + in_space(shading.tilt);
        surface.orient(tilted, in_space(shading.grain.perp()), self.eye);
        surface.bsdf = cloth_bsdf(&shading, self.eye.dot(surface.normal).clamp(0.0, 1.0));
    }

    /// The gradients of the two texture coordinates along the triangle.
    fn uv_gradients(&self) -> [Vec3; 2] {
        let [a, b, c] = &self.corners;
        let (first, second) = (b.position - a.position, c.position - a.position);
        let normal = first.cross(second);
        let duals = [second.cross(normal), normal.cross(first)].map(|own| own / normal.length_squared().max(1e-30));
        [0, 1].map(|axis| duals[0] * (b.uv - a.uv)[axis] + duals[1] * (c.uv - a.uv)[axis])
    }

    /// Threads or plies that lie side by side. Returns the tilted normal and a factor for the colour.
    fn strands(&self, normal: Vec3, roughness: f32) -> (Vec3, f32) {
        let (uv, gradients) = (self.here.uv, self.uv_gradients());
        let pixel = Vec2::from(gradients.map(Vec3::length)) * self.width;
        let (ridge, seen) = (2.0 * uv.fract_gl().x - 1.0, resolved(pixel.x));
        let twist = (TAU * (uv.y + uv.x + 0.37 * uv.x.floor())).sin() * resolved(pixel.x + pixel.y);
        let hair = 9.0 * uv.x + 0.6 * roughness * (2.0 * uv.y + 5.0 * uv.x).sin();
        let streak = 0.5 * noise(vec2(hair, 0.0), Vec2::splat(9.0 * pixel.x)).x;
        let shade = (1.0 + 0.5 * seen * (0.2 - ridge.powi(4))) * (1.0 + 0.07 * twist + 0.4 * streak);
        let across = gradients[0].normalize_or_zero() * (0.7 * ridge * seen + 0.3 * streak);
        (normal + across + self.here.fibre * 0.12 * twist, shade)
    }

    /// The linear colour of the paint with its texture, which may cut the surface away.
    fn painted(&self, pictures: &Stack, surface: &mut Surface) -> Vec3 {
        let colour = decoded(self.here.paint.colour);
        let Some(picture) = self.here.paint.shading.checked_sub(Paint::FIRST_PICTURE) else { return colour };
        let step = Vec2::from(self.uv_gradients().map(Vec3::length)) * self.width;
        let texel = pictures.at(picture.into(), self.here.uv, step);
        surface.opacity = f32::from(texel.w >= 0.5);
        colour * texel.truncate() / texel.w.max(1e-3)
    }

    fn solid(&self, pictures: &Stack, surface: &mut Surface) {
        let [metallic, roughness] =
            [self.here.paint.metallic, self.here.paint.roughness].map(|own| f32::from(own) / 255.0);
        let (colour, glance) = (self.painted(pictures, surface), fresnel(self.eye.dot(surface.normal)));
        let coat = 0.05 * (1.0 - roughness) + (1.0 - roughness).powi(2) * glance;
        surface.bsdf = coated(colour * (1.0 - metallic), coat, 0.9 * roughness * roughness);
        surface.bsdf.highlights[0].0 += colour * metallic * (1.0 - coat);
        surface.orient(surface.normal, Vec3::X, self.eye);
    }

    fn trim(&self, shape: &Shape, surface: &mut Surface) {
        let paint = self.here.paint;
        let [metallic, roughness, occlusion] =
            [paint.metallic, paint.roughness, paint.occlusion].map(|own| f32::from(own) / 255.0);
        // The mesh's own occlusion stands for hollows that are finer than its triangles.
        let colour = self.painted(shape.decoded_pictures(), surface) * 0.5.lerp(1.0, occlusion);
        let mut normal = surface.normal;
        surface.opacity *= f32::from(self.here.girth <= 0.0);
        let (cosine, alpha) = (self.eye.dot(normal), (roughness * roughness).max(0.02));
        let fibrous = |colour: Vec3, share: f32, alpha: Vec2| {
            let (shine, fuzz) = (lustre(colour, share), 0.5 * roughness * roughness * (1.0 - cosine.max(0.0)).powi(2));
            let matte = (colour * (1.0 - fuzz) - shine).max(Vec3::ZERO);
            Bsdf {
                matte,
                highlights: [(shine, alpha), Default::default()],
                sheen: fuzz * colour.powf(0.7),
                ..Bsdf::default()
            }
        };
        surface.bsdf = match paint.shading {
            Paint::STRANDS => {
                let shade;
                (normal, shade) = self.strands(normal, roughness);
                let alpha = vec2(0.6.lerp(0.06, 1.0 - roughness), 0.6);
                fibrous((colour * shade).min(Vec3::ONE), 0.02 + 0.75 * (1.0 - roughness).powi(2), alpha)
            }
            Paint::HAIR => fibrous(colour, 0.22 - 0.17 * roughness, vec2(0.3, 1.0)),
            Paint::CRYSTAL => {
                surface.stone = Some((decoded(paint.colour), self.side > 0.0));
                coated(colour, 0.0, alpha)
            }
            shading => {
                // Nacre's thin layers tint its reflections, depending on the viewing angle.
                let nacre = (TAU * (1.3 * cosine + Vec3::new(0.0, 0.33, 0.67))).map(f32::cos) * 0.08 + 0.92;
                let mirror = if shading == Paint::PEARL { colour * nacre } else { colour };
                let coat = 0.04 + 0.9 * (1.0 - roughness) * fresnel(cosine);
                let mut bsdf = coated(colour * (1.0 - metallic), coat, alpha);
                bsdf.highlights[0].0 += mirror * metallic * (1.0 - coat);
                bsdf
            }
        };
        surface.orient(normal, self.here.fibre, self.eye);
    }
}

impl Stage<'_> {
    /// `width` is that of the ray's cone where it meets the surface, in metres.
    pub fn surface(&self, hit: &Hit, direction: Vec3, width: f32) -> Surface {
        let (corners, weights, eye) = (hit.corners(), hit.weights, -direction);
        let [a, b, c] = &corners;
        let blend = |of: fn(&Vertex) -> Vec3| Mat3::from_cols(of(a), of(b), of(c)) * weights;
        let flat = (b.position - a.position).cross(c.position - a.position).normalize_or(eye);
        let mut here = Vertex {
            position: blend(|own| own.position),
            normal: blend(|own| own.normal).normalize_or(flat),
            fibre: blend(|own| own.fibre).normalize_or_zero(),
            uv: a.uv * weights.x + b.uv * weights.y + c.uv * weights.z,
            girth: weights.dot(Vec3::new(a.girth, b.girth, c.girth)),
            paint: corners[weights.max_position()].paint,
        };
        let side = flat.dot(eye).signum();
        let face = side * flat;
        // At a sharp fold the smooth normal can lie in the triangle's plane, or even behind it.
        here.normal = (here.normal + flat * (LEAST_AGREEMENT - here.normal.dot(flat)).max(0.0)).normalize_or(flat);
        // Shadow rays start from the smooth surface, or a coarse mesh would show its facets where the light grazes it:
        // Hanika, "Hacking the Shadow Terminator".
        let under = |own: &Vertex| side * own.normal * (own.position - here.position).dot(side * own.normal).max(0.0);
        let bulge = face * face.dot(Mat3::from_cols(under(a), under(b), under(c)) * weights).max(0.0);
        let mut surface = Surface {
            position: here.position,
            face,
            normal: side * here.normal,
            frame: Mat3::IDENTITY,
            bsdf: Bsdf::default(),
            opacity: 1.0,
            stone: None,
            bulge,
        };
        let meeting = Meeting { corners, here, eye, side, width };
        match &self.materials[hit.triangle.material as usize] {
            Material::Solid(pictures) => meeting.solid(pictures, &mut surface),
            &Material::Cloth { garment, panel } => {
                meeting.cloth(&self.cloths[garment], panel, hit.triangle.source as usize, &mut surface)
            }
            Material::Fibres => {
                // A fibre glints along its length, so it is paler than its yarn.
                let colour = decoded(here.paint.colour);
                surface.bsdf = Bsdf { matte: 0.85 * colour + 0.08, through: 0.07 * colour, ..Bsdf::default() };
                surface.orient(surface.normal, here.fibre, eye);
            }
            Material::Trim(shape) => meeting.trim(shape, &mut surface),
        }
        surface
    }
}
