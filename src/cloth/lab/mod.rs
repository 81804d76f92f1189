//! The textile laboratory's tests, run on the solver that drapes garments.

mod cantilever;
mod cusick;
pub(crate) mod fitting;
pub(super) mod rig;
pub(super) mod tension;
#[cfg(test)]
mod tests;

use crate::error::Result;
use crate::scene::{DRAFT_SPACING_MM, FINAL_SPACING_MM, Fabric};
use rayon::prelude::*;
use serde::Serialize;

/// The overhang in metres of the cantilever that is tested at the mesh spacings of garments.
const GARMENT_OVERHANG: f32 = 0.15;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Reading {
    pub name: String,
    /// The value from theory, or `None` where there is no closed form.
    pub expected: Option<f32>,
    pub measured: f32,
    pub unit: &'static str,
}

impl Reading {
    /// What was expected, what was measured and how far apart they are, for a table.
    pub fn figures(&self) -> [String; 3] {
        let figure = |value: f32| format!("{value:.*}", (3.0 - value.abs().log10().floor()).clamp(0.0, 3.0) as usize);
        let error = self.expected.map(|expected| format!("{:+.1}%", 100.0 * (self.measured / expected - 1.0)));
        [self.expected.map(figure).unwrap_or_default(), figure(self.measured), error.unwrap_or_default()]
    }
}

/// The way that a strip is cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cut {
    Warp,
    Weft,
    Bias,
}

impl Cut {
    const ALL: [Self; 3] = [Self::Warp, Self::Weft, Self::Bias];

    fn grain_degrees(self) -> f32 {
        [0.0, 90.0, 45.0][self as usize]
    }
}

#[derive(Clone, Copy)]
enum Test {
    Tension { cut: Cut, quality: &'static str, spacing_mm: f32 },
    Cantilever { gamma: f32, divisions: f32 },
    Overhang { quality: &'static str, spacing_mm: f32 },
    Cusick,
}

impl Test {
    fn run(self, fabric: &Fabric) -> Result<Reading> {
        let droop = |name, overhang: f32, spacing_mm| {
            let expected = cantilever::master_curve((overhang / fabric.bending_length(0)).powi(3));
            let measured = cantilever::droop(fabric, Cut::Warp, overhang, spacing_mm)?;
            Ok(Reading { name, expected: Some(expected), measured, unit: "drop/reach" })
        };
        match self {
            Self::Tension { cut, quality, spacing_mm } => {
                let stated = fabric.stretch[cut as usize];
                let load = tension::TEST_STRAIN * stated;
                let measured = load / tension::strain(fabric, cut, load, spacing_mm)?;
                Ok(Reading {
                    name: format!("tension {cut:?}, {quality}").to_lowercase(),
                    expected: Some(stated),
                    measured,
                    unit: "N/m",
                })
            }
            Self::Cantilever { gamma, divisions } => {
                let overhang = fabric.bending_length(0) * gamma.cbrt();
                droop(format!("cantilever gamma {gamma}, mesh 1/{divisions}"), overhang, 1000.0 * overhang / divisions)
            }
            Self::Overhang { quality, spacing_mm } => {
                droop(format!("cantilever 150 mm, {quality}"), GARMENT_OVERHANG, spacing_mm)
            }
            Self::Cusick => Ok(Reading {
                name: "Cusick drape".to_owned(),
                expected: None,
                measured: cusick::coefficient(fabric)?,
                unit: "%",
            }),
        }
    }
}

/// Every test of one fabric. `check` is called before each, and may cancel by failing.
pub(crate) fn run(fabric: &Fabric, check: impl Fn() -> Result<()> + Sync) -> Result<Vec<Reading>> {
    fabric.validate()?;
    let qualities = [("draft", DRAFT_SPACING_MM), ("final", FINAL_SPACING_MM)];
    let mut tests = Vec::new();
    for cut in Cut::ALL {
        tests.extend(qualities.map(|(quality, spacing_mm)| Test::Tension { cut, quality, spacing_mm }));
    }
    for gamma in [1.0, 8.0, 30.0] {
        tests.extend([20.0, 40.0].map(|divisions| Test::Cantilever { gamma, divisions }));
    }
    tests.extend(qualities.map(|(quality, spacing_mm)| Test::Overhang { quality, spacing_mm }));
    tests.push(Test::Cusick);
    tests.par_iter().with_max_len(1).map(|test| check().and_then(|()| test.run(fabric))).collect()
}
