//! The mannequin as a signed distance function, fitted to its girths.

use super::landmarks::{Landmarks, fall_at, height_of};
use super::loft::{Loft, capsule, ellipsoid, interpolate, smooth_min, smootherstep};
use super::proportions::*;
use crate::geometry::{mesh::Bounds, polygon::tape_length};
use crate::scene::Figure;
use glam::{Vec2, Vec3, vec3, vec4};

/// How many times the girths are measured and corrected.
const FITTING_ROUNDS: usize = 10;
/// This and the next three are the girths of the unscaled proportion tables, in thousandths of the height.
const TABLE_NECK: f32 = 194.0;
const TABLE_WRIST: f32 = 80.0;
const TABLE_THIGH: f32 = 324.0;
const TABLE_BUST: f32 = 530.0;
/// A part is not evaluated further away than this, in thousandths of the height. It must exceed the reach of every
/// fillet, or the surface gets a step.
const BEYOND_FILLETS: f32 = 110.0;

pub(super) struct BodySdf {
    figure: Landmarks,
    /// Metres in one thousandth of the height.
    unit: f32,
    trunk: Loft,
    leg: Loft,
    arm: Loft,
    /// Metres from the shoulder joint to the wrist.
    arm_length: f32,
    /// The centre and radii of the left breast's ellipsoid.
    breast: (Vec3, Vec3),
    /// The centre and radii of the left buttock's ellipsoid.
    seat: (Vec3, Vec3),
    neck_radius: f32,
}

impl BodySdf {
    /// Measures the shape's girths and rescales its parts, repeatedly, so that it converges on the wanted measurements.
    pub fn fitted(figure: &Landmarks) -> Self {
        let m = &figure.measurements;
        let (unit, mut scales) = (m.height / 1000.0, [1.0_f32; 7]);
        for _ in 0..FITTING_ROUNDS {
            let own = Self::new(figure, scales);
            let trunk = |y: f32| girth(|point| own.without_arms(point), Vec3::Y * y, Vec3::Y, unit);
            let thigh = own.leg.centre_at(figure.thigh_y);
            let ratios = [
                m.hip / trunk(figure.hip_y),
                m.waist / trunk(figure.waist_y),
                m.underbust / trunk(figure.underbust_y),
                m.bust / trunk(figure.bust_y),
                m.thigh / girth(|point| own.without_arms(point).max(-point.x), thigh, Vec3::Y, unit),
                m.neck / girth(|point| own.whole(point), Vec3::Y * figure.neck_y, Vec3::Y, unit),
                m.wrist / girth(|point| own.arm(point), figure.wrist, figure.arm_direction, unit),
            ];
            scales = std::array::from_fn(|k| (scales[k] * ratios[k]).clamp(0.6, if k < 4 { 2.1 } else { 1.3 }));
        }
        Self::new(figure, scales)
    }

    fn new(figure: &Landmarks, [hip, waist, underbust, bust, thigh, neck, wrist]: [f32; 7]) -> Self {
        let m = &figure.measurements;
        let (unit, is_woman) = (m.height / 1000.0, m.figure == Figure::Woman);
        let rows = if is_woman { WOMAN_TRUNK } else { MAN_TRUNK };
        let shoulders = figure.shoulder_joint.x / unit / (rows[10][1] - 4.0);
        let girths = [(540.0, hip), (WAIST, waist), (UNDERBUST, underbust), (BUST, bust)].map(|(y, s)| (y, fuller(s)));
        let scales = [&girths[..], &[(800.0, Vec2::new(shoulders, fuller(bust).y.powf(0.6)))]].concat();
        let trunk = rows.map(|[level, width, back, front]| {
            let scale = interpolate(&scales, level);
            let half_width = width * scale.x * if level == ACROSS_BACK { m.over_usual("across back") } else { 1.0 };
            // The rows over the armpit follow the shoulder's slope.
            let fall = fall_at(half_width * unit, m) * ((level - ACROSS_BACK) / 50.0).clamp(0.0, 1.0);
            (
                height_of(level, m) - fall,
                vec4(0.0, back.midpoint(front), half_width, (front - back) / 2.0 * scale.y) * unit,
            )
        });

        let (thigh, wide_hip) = (thigh * m.thigh / unit / TABLE_THIGH, fuller(hip).x);
        let leg = LEG.map(|[level, x, z, width, depth]| {
            let scale =
                interpolate(&[(60.0, thigh.powf(0.4)), (400.0, thigh), (450.0, thigh), (520.0, thigh.min(hip))], level);
            let scale = fuller(scale);
            // The thighs stay apart, so that trousers can pass between them.
            let spread = interpolate(
                &[(60.0, wide_hip.powf(0.3)), (THIGH, fuller(thigh).x.max(wide_hip)), (520.0, wide_hip)],
                level,
            );
            (height_of(level, m), vec4(x * spread, z, width * scale.x, depth * scale.y) * unit)
        });

        let arm_length = m.arm - 14.0 * unit;
        let upper_arm =
            (m.bust / unit / TABLE_BUST).powf(0.8) * if is_woman { 0.97 } else { 1.08 } * m.over_usual("bicep");
        let wrist = wrist * m.wrist / unit / TABLE_WRIST;
        let section = |along, [_, up, z, height, depth]: [f32; 5], scale: f32| {
            (along, vec4(up, z, height * scale, depth * scale) * unit)
        };
        let arm =
            ARM.map(|row| section(row[0] * arm_length, row, interpolate(&[(0.45, upper_arm), (1.0, wrist)], row[0])));
        let hand = HAND.map(|row| section(arm_length + row[0] * unit, row, wrist.sqrt()));

        let chest = interpolate(&trunk, figure.bust_y);
        let breast = if m.figure == Figure::Child {
            (vec3(0.0, figure.bust_y, chest.y), Vec3::splat(10.0 * unit))
        } else if is_woman {
            let size = ((m.bust - m.underbust) / unit / 88.0).clamp(0.3, 1.7);
            let radii = vec3(31.0, 31.0, 32.0) * size.powf(0.4) * unit;
            (
                vec3(
                    0.50 * chest.z,
                    figure.bust_y + 1.0 * unit,
                    chest.y + 0.87 * chest.w + 24.0 * size * unit - radii.z,
                ),
                radii,
            )
        } else {
            (
                vec3(0.40 * chest.z, figure.bust_y + 16.0 * unit, chest.y + chest.w - 32.0 * unit),
                vec3(42.0, 34.0, 25.0) * unit,
            )
        };
        let seat = (
            vec3(35.0 * wide_hip * unit, figure.hip_y, if is_woman { -25.0 } else { -19.0 } * hip * unit),
            vec3(42.0 * wide_hip, 48.0 * hip.sqrt(), 42.0 * fuller(hip).y) * unit,
        );
        Self {
            figure: *figure,
            unit,
            trunk: Loft::new(&trunk, 11.0 * unit, 0.05),
            leg: Loft::new(&leg, 13.0 * unit, 0.0),
            arm: Loft::new(&[&arm[..], &hand[..]].concat(), 9.0 * unit, 0.0),
            arm_length,
            breast,
            seat,
            neck_radius: 29.5 * neck * m.neck / unit / TABLE_NECK,
        }
    }

    pub fn bounds(&self) -> Bounds {
        let Landmarks { shoulder_joint, arm_direction, half_depth, measurements, .. } = self.figure;
        let reach = shoulder_joint.x + arm_direction.x * self.arm_length + 130.0 * self.unit;
        let half = vec3(reach, 0.0, 1.3 * half_depth + 40.0 * self.unit);
        Bounds { min: -half, max: half.with_y(measurements.height) }.grown(17.0 * self.unit)
    }

    pub fn distance(&self, point: Vec3) -> f32 {
        if self.figure.measurements.is_form { self.form(point.with_x(point.x.abs())) } else { self.whole(point) }
    }

    /// A dress form: the trunk with the caps of its shoulders, cut off at the neck and run straight down from the hips.
    fn form(&self, point: Vec3) -> f32 {
        let (unit, Landmarks { shoulder_joint, hip_y, neck_y, .. }) = (self.unit, self.figure);
        let cap = ellipsoid(point - shoulder_joint + Vec3::X * 8.0 * unit, vec3(27.0, 26.0, 29.0) * unit);
        let trunk = smooth_min(self.without_arms(point.with_y(point.y.max(hip_y))), cap, 30.0 * unit);
        let neck = (point.x.hypot(point.z + 9.0 * unit) - self.neck_radius * unit).max(shoulder_joint.y - point.y);
        let beyond = (point.y - neck_y - 16.0 * unit + 0.2 * point.z).max(hip_y - 85.0 * unit - point.y);
        -smooth_min(-smooth_min(trunk, neck, 24.0 * unit), -beyond, 12.0 * unit)
    }

    /// Blends a part into `rest` with a fillet given in thousandths of the height. `gap` is a lower bound on the metres
    /// to the part, which is skipped if it is too far away to shape the surface.
    fn join(&self, rest: f32, gap: f32, fillet: f32, part: impl FnOnce() -> f32) -> f32 {
        if gap > BEYOND_FILLETS * self.unit { rest } else { smooth_min(rest, part(), fillet * self.unit) }
    }

    fn whole(&self, point: Vec3) -> f32 {
        let (left, Landmarks { shoulder_joint, wrist, .. }) = (point.with_x(point.x.abs()), self.figure);
        // A wide fillet over the shoulder, and a tight one in the armpit.
        let fillet = 12.0 + 26.0 * smootherstep((point.y - shoulder_joint.y) / (50.0 * self.unit) + 1.0);
        let below_fingers = wrist.y - 100.0 * self.unit - point.y;
        let body = self.join(self.without_arms(left), below_fingers, fillet, || self.arm(left));
        self.join(body, shoulder_joint.y - 30.0 * self.unit - point.y, 24.0, || self.head_and_neck(left))
    }

    /// The distance to the trunk and legs. `point` must be on the figure's left side.
    fn without_arms(&self, point: Vec3) -> f32 {
        let (unit, Landmarks { bust_y, waist_y, measurements, .. }) = (self.unit, self.figure);
        let with_pair = |rest: f32, (centre, radii): (Vec3, Vec3), between: f32, fillet: f32| {
            let one = |point: Vec3| ellipsoid(point - centre, radii);
            let pair = || smooth_min(one(point), one(point.with_x(-point.x)), between * unit);
            self.join(rest, (point.y - centre.y).abs() - radii.y, fillet, pair)
        };
        let trunk = || {
            let slope = 30.0 + 42.0 * smootherstep((point.y - bust_y) / (80.0 * unit) + 0.5);
            let trunk = with_pair(self.trunk.distance(point, 20.0 * unit), self.breast, 40.0, slope);
            with_pair(trunk, self.seat, 44.0, 44.0)
        };
        let leg = || {
            let foot = || self.foot(point / unit) * unit;
            let leg = self.join(self.leg.distance(point, 14.0 * unit), point.y - 50.0 * unit, 16.0, foot);
            -smooth_min(-leg, point.y, 6.0 * unit)
        };
        // The thighs run smoothly into the hips, but part sharply at the crotch.
        let fillet = 16.0 + 16.0 * smootherstep(point.x / (70.0 * unit));
        if point.y < waist_y {
            self.join(leg(), measurements.inseam - point.y, fillet, trunk)
        } else {
            self.join(trunk(), point.y - waist_y, fillet, leg)
        }
    }

    /// The x of the left foot's centre line at this z. Both are in thousandths of the height.
    pub fn middle_of_foot(&self, z: f32) -> f32 {
        self.leg.centre_at(0.0).x / self.unit + 0.14 * (z + 27.0)
    }

    /// The distance to the left foot. Both it and `point` are in thousandths of the height.
    fn foot(&self, point: Vec3) -> f32 {
        let point = point - Vec3::X * self.middle_of_foot(point.z);
        let sole = capsule(point, vec4(0.0, 12.0, -38.0, 16.0), vec4(0.0, 6.0, 44.0, 12.0));
        let instep = capsule(point, vec4(0.0, 34.0, -18.0, 15.0), vec4(0.0, 9.0, 44.0, 11.0));
        let toes = ellipsoid(point - vec3(0.0, 5.0, 50.0), vec3(24.0, 12.0, 40.0));
        smooth_min(smooth_min(sole, instep, 14.0), toes, 14.0)
    }

    fn arm(&self, point: Vec3) -> f32 {
        let (offset, down) = (point - self.figure.shoulder_joint, self.figure.arm_direction);
        let local = vec3(down.x * offset.y - down.y * offset.x, offset.dot(down), offset.z);
        let from_wrist = (local - Vec3::Y * self.arm_length) / self.unit;
        let thumb = capsule(from_wrist, vec4(-3.0, 16.0, 41.0, 9.0), vec4(-10.0, 52.0, 65.0, 5.5));
        smooth_min(self.arm.distance(local, 12.0 * self.unit), thumb * self.unit, 8.0 * self.unit)
    }

    /// The head's size as a multiple of an adult's of this height. It fills what is above the nape.
    pub fn head_size(&self) -> f32 {
        let m = &self.figure.measurements;
        m.rise.map_or(1.0 + m.larger_head, |_| (1000.0 - m.nape() / self.unit) / (1000.0 - NAPE))
    }

    fn head_and_neck(&self, point: Vec3) -> f32 {
        // A larger head grows down from the crown.
        let size = self.head_size();
        let (point, radius) =
            ((point / self.unit - 1000.0 * Vec3::Y) / size + 1000.0 * Vec3::Y, self.neck_radius / size);
        let neck = capsule(point, vec4(0.0, 818.0, -15.0, radius), vec4(0.0, 915.0, 1.0, radius - 2.0));
        let skull = ellipsoid(point - vec3(0.0, 951.0, 8.0), vec3(42.0, 49.0, 53.0));
        // The face is an egg whose tip, the chin, leans forwards.
        let (sin, cos) = 0.36_f32.sin_cos();
        let face = point - vec3(0.0, 926.0, 25.0);
        let face =
            ellipsoid(vec3(face.x, cos * face.y - sin * face.z, sin * face.y + cos * face.z), vec3(36.0, 54.0, 38.0));
        smooth_min(smooth_min(skull, face, 22.0), neck, 14.0) * size * self.unit
    }
}

/// The scales of width and depth for a scale of girth. A heavier figure gains more in depth than in width.
fn fuller(scale: f32) -> Vec2 {
    let more = 0.22 * (scale - 1.0).max(0.0);
    Vec2::new(scale - more, scale + 1.3 * more)
}

/// The tape measurement around a left-right symmetric distance field, in the plane through `centre`, which must be
/// inside it. The surface is found by marching rays outwards.
fn girth(field: impl Fn(Vec3) -> f32, centre: Vec3, normal: Vec3, unit: f32) -> f32 {
    const RAYS: usize = 64;
    let (across, along) = normal.any_orthonormal_pair();
    let edge = |ray: usize| {
        let way = Vec2::from_angle(std::f32::consts::TAU * ray as f32 / RAYS as f32);
        let mut radius = 0.0;
        for _ in 0..24 {
            let point = centre + (across * way.x + along * way.y) * radius;
            radius -= (0.7 * field(point.with_x(point.x.abs()))).clamp(-20.0 * unit, 20.0 * unit);
        }
        way * radius
    };
    tape_length(&(0..RAYS).map(edge).collect::<Vec<_>>())
}
