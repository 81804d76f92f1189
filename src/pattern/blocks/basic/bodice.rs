//! The armhole, shoulder and neckline that tops share.

use super::draft::Half;
use crate::mannequin::Landmarks;
use glam::vec2;

/// The fall of the shoulder seam per unit of width.
const SHOULDER_SLOPE: f32 = 0.40;

/// The shoulder area of a bodice, in metres. Widths are from the centre line, and the depth is from the side of the
/// neck.
pub(super) struct Yoke {
    pub neck_width: f32,
    pub shoulder_width: f32,
    pub neck_depth: f32,
}

impl Yoke {
    /// Continues a half from the underarm, by the armhole and shoulder, to the side of the neck, whose height is `top`.
    pub fn to_neck(&self, half: Half, top: f32, figure: &Landmarks) -> Half {
        let on_shoulder = |x: f32| vec2(x, top - SHOULDER_SLOPE * (x - figure.measurements.neck / 5.0));
        let (underarm, tip) = (half.end(), on_shoulder(self.shoulder_width.max(self.neck_width + 0.02)));
        let hollow = tip.x.min(underarm.x) - 0.012 * figure.measurements.height;
        half.bezier("armhole", vec2(hollow, underarm.y), vec2(hollow, underarm.y + 0.4 * (tip.y - underarm.y)), tip)
            .line("shoulder", on_shoulder(self.neck_width))
    }

    /// As [`Self::to_neck`], and then along the neckline to the centre line.
    pub fn draw(&self, half: Half, top: f32, figure: &Landmarks) -> Half {
        let half = self.to_neck(half, top, figure);
        let (neck, centre) = (half.end(), vec2(0.0, top - self.neck_depth));
        half.bezier(
            "neck",
            vec2(0.97 * neck.x, centre.y + 0.3 * (neck.y - centre.y)),
            vec2(0.55 * neck.x, centre.y),
            centre,
        )
    }
}
