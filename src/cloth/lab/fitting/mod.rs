//! Fits a fabric's stiffness to what a designer has measured, by running the same tests in the lab.

mod search;
#[cfg(test)]
mod tests;

pub(crate) use search::Method;

use super::{Cut, Reading, cantilever, cusick, tension};
use crate::error::{Result, ensure};
use crate::progress::Estimate;
use crate::scene::{DRAFT_SPACING_MM, Fabric, Range, Source};
use rayon::prelude::*;
use search::Search;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// The drop over the reach of a strip that droops to 41.5°.
const DROOP: f32 = 0.8847;
/// The width in metres of a strip that is pulled.
const STRIP: f32 = 0.05;
/// The figures that are fitted, in the order of [`figures`].
pub(crate) const FIGURES: [&str; 5] = ["warp bending", "weft bending", "warp stretch", "weft stretch", "bias stretch"];
/// How far a figure that nothing measures may be from that of a similar fabric, as the logarithm of a factor.
const UNKNOWN: f32 = 1.1;
/// A figure is left open if the measurements leave it a greater factor than this either way.
const OPEN: f32 = 1.5;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Measured {
    pub weight_gsm: f32,
    /// The lengths in metres at which a warp and a weft strip droop to 41.5°.
    pub overhangs: [Option<f32>; 2],
    /// The percentage by which a warp, a weft and a bias strip 50 mm wide lengthen under `pull_grams`.
    pub stretches: [Option<f32>; 3],
    pub pull_grams: f32,
    /// Cusick's drape coefficient, in percent.
    pub drape: Option<f32>,
}

pub(crate) struct Fit {
    pub fabric: Fabric,
    /// Each measurement as `expected`, beside what the lab finds for the fitted fabric.
    pub readings: Vec<Reading>,
    /// For each of [`FIGURES`], the factor either way that the measurements leave it, at one standard error.
    pub factors: [f32; 5],
    pub warnings: Vec<String>,
    /// The number of fabrics that were tried.
    pub trials: usize,
}

#[derive(Clone, Copy)]
enum Test {
    Stretch { cut: Cut, percent: f32, load: f32 },
    Overhang { cut: Cut, metres: f32 },
    Drape { percent: f32 },
}

impl Test {
    /// The reading, and its error as a multiple of what a careful designer's measurement is off by.
    fn run(self, fabric: &Fabric) -> Result<(Reading, f32)> {
        let (name, expected, measured, unit, tolerance) = match self {
            Self::Stretch { cut, percent, load } => {
                let measured = 100.0 * tension::strain(fabric, cut, load, DRAFT_SPACING_MM)?;
                // A ruler reads half a millimetre in 200.
                (format!("{cut:?} stretch"), percent, measured, "%", 0.25_f32.hypot(0.03 * percent))
            }
            Self::Overhang { cut, metres } => {
                let measured = cantilever::droop(fabric, cut, metres, 1000.0 * metres / 20.0)?;
                // The droop goes as about the square of the overhang, which is read to a millimetre.
                (format!("{cut:?} droop"), DROOP, measured, "drop/reach", DROOP * 0.02_f32.hypot(0.002 / metres))
            }
            Self::Drape { percent } => ("drape".to_owned(), percent, cusick::coefficient(fabric)?, "%", 3.0),
        };
        Ok((
            Reading { name: name.to_lowercase(), expected: Some(expected), measured, unit },
            (measured - expected) / tolerance,
        ))
    }
}

fn figures(fabric: &mut Fabric) -> impl Iterator<Item = (&mut f32, Range)> {
    let bending = fabric.bending.iter_mut().map(|own| (own, Fabric::BENDING));
    bending.chain(fabric.stretch.iter_mut().map(|own| (own, Fabric::STRETCH)))
}

impl Measured {
    pub const STRETCH: Range = Range::new("the stretch", 0.05, 100.0, "%");
    pub const PULL: Range = Range::new("the pull", 5.0, 2000.0, "g");
    pub const DRAPE: Range = Range::new("the drape", 10.0, 95.0, "%");

    /// The load in N/m.
    fn load(&self) -> f32 {
        self.pull_grams * 9.81e-3 / STRIP
    }

    /// The slowest is last.
    fn tests(&self) -> Vec<Test> {
        let stretches = Cut::ALL.into_iter().zip(self.stretches);
        let stretches =
            stretches.filter_map(|(cut, own)| Some(Test::Stretch { cut, percent: own?, load: self.load() }));
        let overhangs = Cut::ALL
            .into_iter()
            .zip(self.overhangs)
            .filter_map(|(cut, own)| Some(Test::Overhang { cut, metres: own? }));
        stretches.chain(overhangs).chain(self.drape.map(|percent| Test::Drape { percent })).collect()
    }

    /// The fabric that the usual formulas give. A figure that was not measured is that of `like`, at this weight.
    fn estimate(&self, like: &Fabric) -> Result<Fabric> {
        Self::STRETCH.check_all(self.stretches.into_iter().flatten())?;
        Self::PULL.check(self.pull_grams)?;
        Self::DRAPE.check_all(self.drape)?;
        let overhangs = [0, 1].map(|yarn| self.overhangs[yarn].unwrap_or(2.0 * like.bending_length(yarn)));
        let mut fabric = like.as_measured(self.weight_gsm, overhangs)?;
        for (figure, percent) in fabric.stretch.iter_mut().zip(self.stretches) {
            *figure = percent
                .map_or(*figure, |own| (100.0 * self.load() / own).clamp(Fabric::STRETCH.min, Fabric::STRETCH.max));
        }
        Ok(Fabric { source: Source::Own, ..fabric })
    }
}

/// The diagonal of the inverse of a symmetric positive definite matrix, by Gauss-Jordan elimination.
fn inverse_diagonal(mut rows: Vec<Vec<f32>>) -> Vec<f32> {
    for pivot in 0..rows.len() {
        let scale = std::mem::replace(&mut rows[pivot][pivot], 1.0).recip();
        rows[pivot].iter_mut().for_each(|own| *own *= scale);
        let own = rows[pivot].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(index, _)| *index != pivot) {
            let factor = std::mem::take(&mut row[pivot]);
            row.iter_mut().zip(&own).for_each(|(entry, own)| *entry -= factor * own);
        }
    }
    (0..rows.len()).map(|index| rows[index][index]).collect()
}

/// `report` is called before each test, and may cancel by failing. Its time left is for a search that uses all its trials.
pub(crate) fn fit(
    like: &Fabric,
    measured: &Measured,
    method: Method,
    report: impl FnMut(&str) -> Result<()> + Send,
) -> Result<Fit> {
    let (start, tests, trials) = (measured.estimate(like)?, measured.tests(), AtomicUsize::new(0));
    ensure!(!tests.is_empty(), "there is nothing to fit: give an overhang, a stretch or the drape");
    let is_direct: Vec<bool> = measured.overhangs.iter().chain(&measured.stretches).map(Option::is_some).collect();
    // The drape of a circle depends on the bending and on the bias, and hardly on the stretch of the yarns.
    let varied: Vec<usize> =
        (0..5).filter(|&own| is_direct[own] || measured.drape.is_some() && !(2..4).contains(&own)).collect();
    // A gene is the logarithm of the factor on its figure.
    let fabric_of = |genes: &[f32]| {
        let mut fabric = start.clone();
        for ((figure, range), gene) in
            figures(&mut fabric).enumerate().filter(|own| varied.contains(&own.0)).map(|own| own.1).zip(genes)
        {
            *figure = (*figure * gene.exp()).clamp(range.min, range.max);
        }
        fabric
    };
    let (most_trials, reporter) =
        (if measured.drape.is_some() { 160 } else { 300 }, Mutex::new((report, Estimate::start())));
    let check = || {
        let (report, estimate) = &mut *reporter.lock().unwrap_or_else(PoisonError::into_inner);
        report(
            &estimate.describe("Fitting", trials.load(Ordering::Relaxed) as f32 / (most_trials + varied.len()) as f32),
        )
    };
    let cost = |genes: &[f32], bound: f32| {
        trials.fetch_add(1, Ordering::Relaxed);
        let unmeasured = genes.iter().zip(&varied).filter(|own| !is_direct[*own.1]);
        let (fabric, mut cost) = (fabric_of(genes), unmeasured.map(|own| (own.0 / UNKNOWN).powi(2)).sum::<f32>());
        for test in &tests {
            check()?;
            if cost < bound {
                // A fabric that the solver cannot hold is unfit.
                cost += test.run(&fabric).ok().map(|own| own.1.powi(2)).filter(|own| own.is_finite()).unwrap_or(1e12);
            }
        }
        Ok(cost)
    };
    let spread = |&own: &usize| {
        if !is_direct[own] {
            UNKNOWN
        } else if own < 2 {
            0.15
        } else {
            0.6
        }
    };
    let spreads = varied.iter().map(spread).collect();
    let genes = Search { cost: &cost, spreads, good_enough: 0.1 * tests.len() as f32, most_trials }.run(method)?;

    // The errors at the best genes and with each gene stepped give the Jacobian, and so the covariance.
    const STEP: f32 = 0.3;
    let stepped = |axis: usize| {
        let fabric = fabric_of(
            &genes.iter().enumerate().map(|(own, gene)| gene - STEP * f32::from(own == axis)).collect::<Vec<_>>(),
        );
        tests.iter().map(|test| check().and_then(|()| test.run(&fabric))).collect::<Result<Vec<_>>>()
    };
    let mut runs = (0..genes.len() + 1).into_par_iter().with_max_len(1).map(stepped).collect::<Result<Vec<_>>>()?;
    let found = runs.pop().unwrap_or_default();
    let entry = |a: usize, b: usize| {
        let product = |(test, own): (usize, &(Reading, f32))| {
            (runs[a][test].1 - own.1) * (runs[b][test].1 - own.1) / (STEP * STEP)
        };
        found.iter().enumerate().map(product).sum::<f32>() + f32::from(a == b) / (UNKNOWN * UNKNOWN)
    };
    let variances =
        inverse_diagonal((0..genes.len()).map(|a| (0..genes.len()).map(|b| entry(a, b)).collect()).collect());
    let mut factors = [UNKNOWN.exp(); 5];
    varied.iter().zip(variances).for_each(|(&own, variance)| factors[own] = variance.sqrt().exp());

    let misfit = |(reading, _): &(Reading, f32)| {
        let [wanted, reached, _] = reading.figures();
        format!("no fabric fits all the measurements: the {} is {reached} where {wanted} was measured", reading.name)
    };
    let warnings = found.iter().filter(|own| own.1.abs() > 2.5).map(misfit).collect();
    let readings = found.into_iter().map(|own| own.0).collect();
    Ok(Fit { fabric: fabric_of(&genes), readings, factors, warnings, trials: trials.into_inner() })
}

impl Fit {
    /// A line for each measurement, and then for each figure.
    pub fn lines(&self) -> Vec<String> {
        let reading = |own: &Reading| {
            let [wanted, reached, error] = own.figures();
            format!("The {}: you measured {wanted}, and the lab gives {reached} {} ({error}).", own.name, own.unit)
        };
        let mut fabric = self.fabric.clone();
        let figure = |(((value, range), name), &factor): (((&mut f32, Range), &str), &f32)| match factor > OPEN {
            true => format!("The {name} is left open, at {value:.1} {}.", range.unit),
            false => format!("The {name} is {value:.1} {}, to within {:.0}%.", range.unit, 100.0 * (factor - 1.0)),
        };
        self.readings
            .iter()
            .map(reading)
            .chain(figures(&mut fabric).zip(FIGURES).zip(&self.factors).map(figure))
            .collect()
    }
}

/// What a designer would measure of a fabric: the exact overhangs of its strips, and its stretch and drape in the lab.
pub(crate) fn as_if_measured(fabric: &Fabric, pull_grams: f32, has_drape: bool) -> Result<Measured> {
    let (mut low, mut high) = (1.0_f32, 30.0);
    for _ in 0..16 {
        let middle = low.midpoint(high);
        *(if cantilever::master_curve(middle) < DROOP { &mut low } else { &mut high }) = middle;
    }
    let overhangs = [0, 1].map(|yarn| Some(fabric.bending_length(yarn) * low.cbrt()));
    let drape = has_drape.then(|| cusick::coefficient(fabric)).transpose()?;
    let mut measured = Measured { weight_gsm: fabric.weight_gsm, overhangs, stretches: [None; 3], pull_grams, drape };
    for cut in Cut::ALL {
        measured.stretches[cut as usize] =
            Some(100.0 * tension::strain(fabric, cut, measured.load(), DRAFT_SPACING_MM)?);
    }
    Ok(measured)
}
