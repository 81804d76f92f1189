//! Estimates the share of a drape that is done, from the work that its stages usually take.

use super::{Draping, HANGING_FRAMES, Stage};
use crate::scene::{DRAFT_SPACING_MM, Garment};

/// The frames that sewing, the rough drape, a change of pose and settling usually take.
const SEWING: f32 = 55.0;
const ROUGH: f32 = 45.0;
const MOVING: f32 = 70.0;
const SETTLING: f32 = 65.0;

/// The work of one frame on some cloth. A finer mesh has more vertices, and also takes shorter steps.
fn work<'a>(sheets: impl IntoIterator<Item = &'a Garment>, spacing_mm: f32) -> f32 {
    let area: f32 = sheets.into_iter().map(|sheet| sheet.pattern.area()).sum();
    area * (DRAFT_SPACING_MM / spacing_mm).powf(2.5)
}

/// The work that has been done, that of each frame in the present stage, and that of the stages after it.
#[derive(Default)]
pub(super) struct Forecast {
    done: f32,
    frame: f32,
    usual_frames: f32,
    later: f32,
}

impl Forecast {
    pub fn is_planned(&self) -> bool {
        self.usual_frames > 0.0
    }

    pub fn count_frame(&mut self) {
        self.done += self.frame;
    }

    /// A stage that outlasts its usual time is taken to have a little left for as long as it goes on. At three times its
    /// usual time there is no telling, and this returns `None`.
    pub fn fraction(&self, frames: u32) -> Option<f32> {
        let frames_left = (self.usual_frames - frames as f32).max(0.25 * self.usual_frames);
        let whole = self.done + frames_left * self.frame + self.later;
        (frames as f32 <= 3.0 * self.usual_frames).then_some(self.done / whole.max(1e-9))
    }
}

impl Draping {
    /// Call this at the start of each stage.
    pub(super) fn plan_ahead(&mut self) {
        let (sheets, spacing_mm) = (&self.state.garments, self.state.spacing_mm);
        let coarse_mm = spacing_mm.max(DRAFT_SPACING_MM);
        let (all, fine) = (work(sheets, coarse_mm), work(sheets, spacing_mm));
        let (mut worn, mut later) = (work(sheets.iter().filter(|sheet| sheet.drape.is_some()), coarse_mm), 0.0);
        let (frame, usual_frames) = match self.stage {
            Stage::Sewing { .. } => (work([&sheets[self.state.newest]], coarse_mm), SEWING),
            Stage::Hanging(_) => (worn, HANGING_FRAMES as f32),
            Stage::Rough => (all, ROUGH),
            Stage::Moving(_) => (worn, MOVING),
            Stage::Settling => (fine, SETTLING),
        };
        let is_dressing = matches!(self.stage, Stage::Sewing { .. } | Stage::Hanging(_));
        later += f32::from(matches!(self.stage, Stage::Sewing { .. })) * HANGING_FRAMES as f32 * worn;
        for own in sheets.iter().filter(|sheet| sheet.drape.is_none()).map(|sheet| work([sheet], coarse_mm)) {
            worn += own;
            later += SEWING * own + HANGING_FRAMES as f32 * worn;
        }
        let will_move = self.body().is_some_and(|body| body.goal.is_some()) && !matches!(self.stage, Stage::Moving(_));
        later += f32::from(is_dressing && (will_move || spacing_mm < DRAFT_SPACING_MM)) * ROUGH * all;
        later += f32::from(will_move) * MOVING * all + f32::from(!self.is_put_on()) * SETTLING * fine;
        self.forecast = Forecast { done: self.forecast.done, frame, usual_frames, later };
    }
}
