//! The table of a garment's points of measure in each of its sizes.

use crate::mannequin::Landmarks;
use crate::ops::sizes;
use crate::pattern::measuring::{PointOfMeasure, points};
use crate::scene::Garment;

pub(crate) struct Row {
    /// In the worn size.
    pub point: PointOfMeasure,
    /// Its value in metres in each size that has it.
    pub graded: Vec<Option<f32>>,
    /// The point's tolerance, or less if that is needed to keep it under half of the grade between two sizes.
    pub tolerance: f32,
}

/// The least tolerance in metres that a sewing room can hold.
const FINEST: f32 = 0.003;

/// `run` has the garment in each of its sizes.
pub(crate) fn table(garment: &Garment, run: &[Garment], figure: &Landmarks) -> Vec<Row> {
    let all: Vec<Vec<PointOfMeasure>> = run.iter().map(|own| points(own, &sizes::figure_of(own, figure))).collect();
    let row = |point: PointOfMeasure| {
        let graded: Vec<Option<f32>> =
            all.iter().map(|own| own.iter().find(|own| own.code == point.code).map(|own| own.metres)).collect();
        let steps =
            graded.windows(2).filter_map(|pair| Some((pair[1]? - pair[0]?).abs())).filter(|&step| step > 2.0 * FINEST);
        let is_own = point.code.starts_with('Z');
        let tolerance =
            steps.filter(|_| !is_own).map(|step| (500.0 * step).floor() / 1000.0).fold(point.tolerance, f32::min);
        Row { point, graded, tolerance }
    };
    points(garment, figure).into_iter().map(row).collect()
}
