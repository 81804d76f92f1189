//! The armhole, shoulder and neckline that tops and dresses share.

use super::outline::Outline;
use crate::mannequin::Landmarks;
use crate::scene::Choice;
use glam::{Vec2, vec2};

/// The fall of the shoulder seam per unit of width.
const SHOULDER_SLOPE: f32 = 0.40;

/// The shoulder area of a bodice, in metres. Widths are from the centre line, and the depth is from the side of the
/// neck.
#[derive(Clone, Copy)]
pub(super) struct Shoulders {
    pub neck_width: f32,
    pub shoulder_width: f32,
    pub neck_depth: f32,
    pub is_front: bool,
    pub neck: Choice,
}

impl Shoulders {
    /// Continues a half from the underarm, by the armhole and shoulder, to the side of the neck.
    pub fn to_neck(self, half: Outline, figure: &Landmarks) -> Outline {
        let m = &figure.measurements;
        let slope = SHOULDER_SLOPE + m.steeper_shoulder();
        let on_shoulder = |x: f32| vec2(x, figure.nape_y + 0.005 - slope * (x - m.neck / 5.0));
        let (underarm, tip) = (half.end(), on_shoulder(self.shoulder_width.max(self.neck_width + 0.02)));
        // The front is hollowed more than the back, since the arm works forwards. Both leave the side seam level and
        // meet the shoulder seam square, so the armhole runs on smoothly across those seams.
        let hollow = tip.x.min(underarm.x) - if self.is_front { 0.011 } else { 0.002 } * m.height;
        // A broader back fills its hollow.
        let broader = f32::from(!self.is_front) * (m.over_usual("across back") - 1.0) * m.shoulder / 2.0;
        let hollow = (hollow + broader).min(underarm.x - 0.002 * m.height).max(hollow + broader.min(0.0));
        let square = tip - 0.3 * (tip.y - underarm.y) * vec2(slope, 1.0);
        half.bezier("armhole", vec2(hollow, underarm.y), square, tip).line("shoulder", on_shoulder(self.neck_width))
    }

    /// As [`Self::to_neck`], and then along the neckline to the centre line.
    pub fn draw(self, half: Outline, figure: &Landmarks) -> Outline {
        let half = self.to_neck(half, figure);
        let (side, centre) = (half.end(), vec2(0.0, figure.nape_y + 0.005 - self.neck_depth));
        let (depth, corner) = (side.y - centre.y, side.with_y(centre.y));
        // The front leaves the shoulder straight down and the back at 44°, which make one line across the seam.
        let [first, second] = match (self.neck, self.is_front) {
            (Choice::Square | Choice::Straps, _) => [corner; 2],
            (Choice::V, true) => [side - 0.3 * depth * Vec2::Y, side.lerp(centre, 0.7)],
            (_, true) => [side - 0.62 * depth * Vec2::Y, corner.with_x(0.55 * side.x)],
            (_, false) => [side - (0.7 * depth).min(0.3 * side.x) * vec2(0.96, 1.0), corner.with_x(0.55 * side.x)],
        };
        half.bezier("neck", first, second, centre)
    }
}

/// Metres from the side of the neck down to the underarm, with no ease.
pub(super) fn armhole_depth(figure: &Landmarks) -> f32 {
    let m = &figure.measurements;
    // The armpit falls with the shoulder, and a fuller arm needs a longer armhole.
    let lower = m.steeper_shoulder() * (m.shoulder / 2.0 - m.neck / 5.0) + 0.1 * m.bust * (m.over_usual("bicep") - 1.0);
    m.bust / 9.0 + 0.109 * figure.scale() + lower
}

/// The intake of a side bust dart in metres, which is the length that the front needs to pass over the bust.
pub(super) fn bust_dart(figure: &Landmarks) -> f32 {
    (0.2 * (figure.measurements.bust - figure.measurements.underbust)).clamp(0.006, 0.045)
}

/// Ends a half, which has reached the centre of its neckline, with a slit that is `depth` metres long.
pub(super) fn with_slit(half: Outline, depth: f32) -> Outline {
    let (top, length) = (half.end(), half.length("neck"));
    // The two sides of the slit start 2 mm apart, so that the outline does not touch itself.
    let half = half.divided("neck", 1.0 - 0.001 / length, ["neck", "slit"]).closed("centre");
    half.between(half.sides()[0][0].0, "slit").line("slit", top - depth * Vec2::Y)
}
