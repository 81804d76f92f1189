//! Tops with set-in sleeves, from the T-shirt to the coat.

use super::bodice::Yoke;
use super::draft::{Draft, Half, Part, Side, band};
use super::{Cut, collar, sleeve};
use crate::mannequin::Landmarks;
use crate::pattern::blocks::bodice::armhole_depth;
use crate::pattern::blocks::placement::before;
use crate::scene::Pattern;
use glam::vec2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Neck {
    Plain,
    Band,
    Hood,
    /// A shirt collar, on a front that buttons.
    Collar,
    /// A collar and lapels, on a front that buttons.
    Lapels,
}

/// The proportions of one kind of top. Lengths are metres on a figure of 1.7 m.
pub(super) struct Style {
    /// The ease that is added to the bust girth.
    pub ease: f32,
    /// The height of the hem above the hip line. It is negative for a longer garment.
    pub hem: f32,
    /// How far each side seam is taken in at the waist.
    pub shaping: f32,
    /// The sleeve's length, as a share of the arm's.
    pub sleeve: f32,
    /// The height of the cuffs. A top with a neckband or a hood also has a hem band of this height.
    pub cuff: f32,
    pub neck: Neck,
    pub buttons: u32,
}

pub(super) const TSHIRT: Style =
    Style { ease: 0.07, hem: 0.034, shaping: 0.025, sleeve: 0.36, cuff: 0.0, neck: Neck::Plain, buttons: 0 };
pub(super) const SHIRT: Style =
    Style { ease: 0.13, hem: -0.03, shaping: 0.02, sleeve: 0.97, cuff: 0.055, neck: Neck::Collar, buttons: 7 };
pub(super) const SWEATER: Style =
    Style { ease: 0.16, hem: 0.02, shaping: 0.0, sleeve: 0.97, cuff: 0.06, neck: Neck::Band, buttons: 0 };
pub(super) const HOODIE: Style = Style { ease: 0.24, hem: 0.0, neck: Neck::Hood, ..SWEATER };
pub(super) const JACKET: Style =
    Style { ease: 0.19, hem: -0.04, shaping: 0.04, sleeve: 0.96, cuff: 0.0, neck: Neck::Lapels, buttons: 2 };
pub(super) const COAT: Style = Style { ease: 0.26, hem: -0.38, shaping: 0.02, sleeve: 0.98, buttons: 4, ..JACKET };

impl Style {
    fn has_hem_band(&self) -> bool {
        matches!(self.neck, Neck::Band | Neck::Hood)
    }

    /// Metres by which each front reaches past the centre line. It is zero for a top that does not open.
    pub fn overlap(&self) -> f32 {
        match self.neck {
            Neck::Collar => 0.017,
            Neck::Lapels => 0.025,
            _ => 0.0,
        }
    }

    /// The first and last button, as shares of the way down the front edge.
    pub fn button_span(&self) -> [f32; 2] {
        if self.neck == Neck::Collar { [0.035, 0.88] } else { [0.04, 0.24 + 0.08 * self.buttons as f32] }
    }

    /// Draws the hem, from x = `start`, and then the side seam up to the underarm.
    fn side(&self, start: f32, cut: Cut, figure: &Landmarks) -> Half {
        let (m, scale) = (&figure.measurements, figure.scale());
        let ease = self.ease * scale + cut.ease;
        // What is worn over other things needs a deeper armhole.
        let drop = 0.08 * ease + 0.2 * (self.ease - TSHIRT.ease) * scale;
        let underarm =
            vec2((m.bust + ease).max(m.waist + 0.7 * ease) / 4.0, figure.nape_y - armhole_depth(figure) - drop);
        let band = if self.has_hem_band() { self.cuff * scale } else { 0.0 };
        let hem_y =
            (figure.hip_y + self.hem * scale + band - cut.length).clamp(0.1 * m.height, underarm.y - 0.08 * scale);
        let hip = underarm.x.max((m.hip + 0.7 * ease) / 4.0);
        let down = (underarm.y - hem_y) / (underarm.y - figure.hip_y - 0.06 * scale).max(0.1);
        let swing = 0.09 * (figure.hip_y - hem_y).max(0.0) + cut.flare / 4.0;
        let hem = vec2(underarm.x + (hip - underarm.x) * down.min(1.0 + 0.4 * (down - 1.0)) + swing, hem_y);
        let waist_y = figure.waist_y.clamp(hem_y + 0.03 * scale, underarm.y - 0.03 * scale);
        let waist = vec2((underarm.x - self.shaping * scale).max((m.waist + 0.8 * ease) / 4.0), waist_y);
        let over_hip = vec2(hem.x.min(hip + 0.01), hem_y.midpoint(waist_y));
        Half::from(vec2(start, hem_y)).line("hem", hem).bezier("side", over_hip, waist, underarm)
    }

    fn yoke(&self, is_front: bool, cut: Cut, figure: &Landmarks) -> Yoke {
        let (m, scale) = (&figure.measurements, figure.scale());
        let (wider, front, back) = match self.neck {
            Neck::Plain => (0.018, 0.095, 0.03),
            Neck::Band | Neck::Hood => (0.026, 0.095, 0.028),
            Neck::Collar => (0.008, 0.082, 0.018),
            Neck::Lapels => (0.02, 0.08, 0.02),
        };
        let lower = if self.neck == Neck::Lapels { 0.0 } else { cut.neckline };
        Yoke {
            neck_width: m.neck / 5.0 + (wider + 0.2 * lower) * scale,
            shoulder_width: m.shoulder / 2.0 + 0.08 * (self.ease - TSHIRT.ease),
            neck_depth: if is_front { front + lower } else { back + 0.15 * lower } * scale,
        }
    }

    pub fn draft(&self, figure: &Landmarks, cut: Cut) -> Pattern {
        let (top, overlap, mut draft) = (figure.nape_y + 0.005, self.overlap(), Draft::default());
        let back = self.yoke(false, cut, figure).draw(self.side(0.0, cut, figure), top, figure);
        let (yoke, side) = (self.yoke(true, cut, figure), self.side(-overlap, cut, figure));
        let front = match self.neck {
            Neck::Lapels => {
                let break_y = figure.waist_y + (0.02 - 0.25 * self.hem) * figure.scale() - cut.neckline;
                collar::lapel(yoke.to_neck(side, top, figure), break_y, figure)
            }
            Neck::Collar => {
                let half = yoke.draw(side, top, figure);
                let corner = half.end().with_x(-overlap);
                half.line("lap", corner)
            }
            _ => yoke.draw(side, top, figure),
        };
        let (hem, armhole) = (back.start_of("side"), front.length("armhole"));
        let body @ [front, _] = if overlap > 0.0 {
            let fronts = draft.pair("front", front, before(figure, 1.0), 0.0);
            draft.button(fronts, self.button_span(), self.buttons);
            [fronts, draft.panel("back", back, before(figure, -1.0))]
        } else {
            draft.front_and_back("", [front, back], figure)
        };
        draft.sew_around(body, "side");
        draft.sew_around(body, "shoulder");
        sleeve::set_in(&mut draft, body, armhole, self, cut, figure);
        if self.neck == Neck::Lapels {
            draft.fold_both_halves(front, ["centre", "gorge"], collar::ROLL, collar::ROLL_AT_THE_BUTTON);
        }
        collar::add(&mut draft, body, self.neck, figure);
        if self.has_hem_band() {
            self.add_hem_band(&mut draft, body, hem, figure);
        }
        draft.pattern
    }

    fn add_hem_band(&self, draft: &mut Draft, body: [Part; 2], hem: glam::Vec2, figure: &Landmarks) {
        let (height, quarter) = (self.cuff * figure.scale(), 0.93 * hem.x);
        let half = band(&[], hem.y - height - 0.004, quarter, height);
        let bands = draft.front_and_back("hem band", [half.clone(), half], figure);
        draft.sew_around(bands, "side");
        for (band, panel) in bands.into_iter().zip(body) {
            draft.sew_both_halves((band, "top"), (panel, "hem"));
            [Side::Left, Side::Right].into_iter().for_each(|side| draft.elastic((band, side, "bottom"), 0.9));
        }
    }
}
