//! Two searches for the least cost, which need no gradient.

use crate::error::Result;
use crate::geometry::random::Random;
use rayon::prelude::*;

/// The thesis found ten to be the best size of population.
const POPULATION: usize = 10;
/// G_offset of equation 3.15.
const OFFSET: f32 = 1.0;
/// The chance that a gene of a child is mutated.
const MUTATION: f32 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// The genetic algorithm with simulated annealing of sections 3.5 and 3.6 of Lazunin, "Real-time and Efficient
    /// Rendering of Deformable Bodies".
    Evolution,
    /// Nelder and Mead, "A Simplex Method for Function Minimization".
    Simplex,
}

pub(super) struct Search<'a> {
    /// The cost of some genes. Once it is sure to be over the second argument, any greater cost may be returned.
    pub cost: &'a (dyn Fn(&[f32], f32) -> Result<f32> + Sync),
    /// How far each gene may be from the start.
    pub spreads: Vec<f32>,
    /// The search ends at this cost, or after this many trials.
    pub good_enough: f32,
    pub most_trials: usize,
}

type Creature = (Vec<f32>, f32);

fn best(all: &[Creature]) -> &Creature {
    all.iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("a population is never empty")
}

impl Search<'_> {
    /// Starts from genes that are all zero, and returns the best.
    pub fn run(&self, method: Method) -> Result<Vec<f32>> {
        match method {
            Method::Evolution => self.evolve(),
            Method::Simplex => self.simplex(),
        }
    }

    fn tried(&self, all: Vec<(Vec<f32>, f32)>) -> Result<Vec<Creature>> {
        all.into_par_iter()
            .with_max_len(1)
            .map(|(genes, bound)| (self.cost)(&genes, bound).map(|cost| (genes, cost)))
            .collect()
    }

    fn evolve(&self) -> Result<Vec<f32>> {
        let mut random = Random::with_seed(1);
        let mut distorted = |index: usize| {
            self.spreads.iter().map(|own| own * (2.0 * random.f32() - 1.0) * f32::from(index > 0)).collect()
        };
        let mut all = self.tried((0..POPULATION).map(|index| (distorted(index), f32::INFINITY)).collect())?;
        let mut fittest = best(&all).clone();
        for generation in 1..self.most_trials / POPULATION {
            if fittest.1 <= self.good_enough {
                break;
            }
            // The temperature is scaled by the best cost, so that it means the same whatever was measured.
            let (temperature, step) =
                (fittest.1 / (OFFSET + (1.0 + generation as f32).ln()), 0.85_f32.powi(generation as i32));
            let mut child = |(own, cost): &Creature| {
                let mate =
                    [0; 3].map(|_| &all[random.index(POPULATION)]).into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
                let gene = |((own, other), spread): ((&f32, &f32), &f32)| {
                    // The thesis picks between the parents. Reaching a little past the mate lets the population move on.
                    let crossed = own + (other - own) * (0.3 + random.f32());
                    crossed + f32::from(random.f32() < MUTATION) * spread * step * (random.f32() - random.f32())
                };
                let genes = own.iter().zip(&mate.unwrap_or(&fittest).0).zip(&self.spreads).map(gene).collect();
                // A child takes its parent's place with the chance exp(-increase / temperature). Drawing that first gives a
                // bound, past which the slow tests need not be run.
                (genes, cost - temperature * (1.0 - random.f32()).ln())
            };
            let children: Vec<Creature> = all.iter().map(&mut child).collect();
            let bounds: Vec<f32> = children.iter().map(|own| own.1).collect();
            for ((parent, child), bound) in all.iter_mut().zip(self.tried(children)?).zip(bounds) {
                if child.1 < bound {
                    *parent = child;
                }
            }
            fittest = best(&[best(&all).clone(), fittest]).clone();
        }
        Ok(fittest.0)
    }

    fn simplex(&self) -> Result<Vec<f32>> {
        let count = self.spreads.len();
        let corner = |axis: usize| (0..count).map(|own| self.spreads[own] * f32::from(own == axis)).collect();
        let (mut all, mut trials) =
            (self.tried((0..=count).map(|axis| (corner(axis), f32::INFINITY)).collect())?, count + 1);
        let between = |from: &[f32], to: &[f32], share: f32| {
            from.iter().zip(to).map(|(a, b)| a + (b - a) * share).collect::<Vec<_>>()
        };
        while trials < self.most_trials && best(&all).1 > self.good_enough {
            all.sort_by(|a, b| a.1.total_cmp(&b.1));
            let middle: Vec<f32> =
                (0..count).map(|axis| all[..count].iter().map(|own| own.0[axis]).sum::<f32>() / count as f32).collect();
            let mut towards_worst = |share: f32| {
                let genes = between(&middle, &all[count].0, share);
                trials += 1;
                (self.cost)(&genes, all[count].1).map(|cost| (genes, cost))
            };
            let next = match towards_worst(-1.0)? {
                reflected if reflected.1 < all[0].1 => best(&[towards_worst(-2.0)?, reflected]).clone(),
                reflected if reflected.1 < all[count - 1].1 => reflected,
                reflected => {
                    best(&[towards_worst(if reflected.1 < all[count].1 { -0.5 } else { 0.5 })?, reflected]).clone()
                }
            };
            if next.1 < all[count].1 {
                all[count] = next;
            } else {
                let shrunk =
                    self.tried(all[1..].iter().map(|own| (between(&all[0].0, &own.0, 0.5), f32::INFINITY)).collect())?;
                all.splice(1.., shrunk);
                trials += count;
            }
        }
        Ok(best(&all).0.clone())
    }
}
