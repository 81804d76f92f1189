//! Divides a contour into the sides of a shape at the least cost, by dynamic programming over its corners.

use super::contour::Contour;
use super::shapes::{Rule, excess};

/// A side that costs more than this is not tried.
const IMPOSSIBLE: f32 = 12.0;
/// The excesses that cost 1: of a turn and a heading in degrees, of the logarithm of a length, and of a bulge.
const TURN: f32 = 15.0;
const HEADING: f32 = 9.0;
const LENGTH: f32 = 0.22;
const BULGE: f32 = 0.035;
/// The degrees of each corner that a side may have within it at no cost.
const SLIGHT: f32 = 12.0;
/// The least cost of each right angle of corners within a side.
const ANY_CORNER: f32 = 0.4;

/// What is measured of the outline from one corner to another.
#[derive(Clone, Copy)]
struct Stretch {
    heading: f32,
    log_length: f32,
    bulge: f32,
    /// The right angles of convex corners within it, and of concave ones.
    corners: [f32; 2],
}

pub(super) struct Parser<'a> {
    contour: &'a Contour,
    /// For each corner, the stretch to each later one.
    stretches: Vec<Vec<Stretch>>,
    /// The factor on the least lengths, which is under 1 so that children's patterns are read too.
    scale: f32,
}

impl<'a> Parser<'a> {
    pub fn new(contour: &'a Contour, scale: f32) -> Self {
        let (count, mut parser) = (contour.corners.len(), Self { contour, stretches: Vec::new(), scale });
        for from in 0..count {
            let mut corners = [0.0; 2];
            let stretch = |to: usize| {
                let (ends, turn) = ([from, to].map(|corner| parser.point(corner)), contour.corners[to % count].sharp);
                let heading = (contour.point(ends[1]) - contour.point(ends[0])).to_angle().to_degrees();
                let own = Stretch {
                    heading,
                    log_length: contour.length(ends).max(1e-4).ln(),
                    bulge: contour.bulge(ends),
                    corners,
                };
                corners[usize::from(turn < 0.0)] += (turn.abs() - SLIGHT).max(0.0) / 90.0;
                own
            };
            let own = (from + 1..from + count).map(stretch).collect();
            parser.stretches.push(own);
        }
        parser
    }

    /// The index among the contour's points of a corner, which may be counted on past the last.
    fn point(&self, corner: usize) -> usize {
        let count = self.contour.corners.len();
        self.contour.corners[corner % count].point + corner / count * self.contour.count()
    }

    /// For each corner, the sides that could start there: how many corners on each ends, and its cost.
    fn candidates(&self, rule: &Rule) -> Vec<Vec<(usize, f32)>> {
        let (middle, reach) = (rule.heading[0].midpoint(rule.heading[1]), (rule.heading[1] - rule.heading[0]) / 2.0);
        let lengths = [(self.scale * rule.length[0]).ln(), rule.length[1].ln()];
        let from_corner = |(corner, stretches): (&super::contour::Corner, &Vec<Stretch>)| {
            // A rounded corner is a little less likely than a sharp one.
            let turn = excess(corner.sharp, rule.turn, TURN).min(0.3 + excess(corner.rounded, rule.turn, TURN));
            let side = |(steps, own): (usize, &Stretch)| {
                let off = ((own.heading - middle + 540.0) % 360.0 - 180.0).abs();
                let cost = turn
                    + excess(off, [0.0, reach], HEADING)
                    + 0.1 * (off / reach).min(1.0).powi(2)
                    + excess(own.log_length, lengths, LENGTH)
                    + excess(own.bulge, rule.bulge, BULGE)
                    + (own.corners[0] * rule.corners[0] + own.corners[1] * rule.corners[1])
                        .max(ANY_CORNER * (own.corners[0] + own.corners[1]));
                (cost < IMPOSSIBLE).then_some((steps, cost))
            };
            (1..).zip(stretches).filter(|_| turn < IMPOSSIBLE).filter_map(side).collect()
        };
        self.contour.corners.iter().zip(&self.stretches).map(from_corner).collect()
    }

    /// The least cost, and the indices of the points at which the sides start, followed by that at which the last ends.
    pub fn best(&self, rules: &[Rule]) -> Option<(f32, Vec<usize>)> {
        let count = self.contour.corners.len();
        let possible = |rule| Some(self.candidates(rule)).filter(|own| own.iter().any(|sides| !sides.is_empty()));
        let tables: Vec<_> = rules.iter().map(possible).collect::<Option<_>>()?;
        let from_start = |start: usize| {
            // For each number of sides and of corners passed: the least cost, and the corners passed one side earlier.
            let mut least = vec![vec![(f32::INFINITY, 0); count + 1]; rules.len() + 1];
            least[0][0].0 = 0.0;
            for (side, table) in tables.iter().enumerate() {
                for passed in 0..count {
                    let before = least[side][passed].0;
                    let sides = if before.is_finite() { &table[(start + passed) % count][..] } else { &[] };
                    for &(steps, cost) in sides.iter().filter(|own| passed + own.0 <= count) {
                        if before + cost < least[side + 1][passed + steps].0 {
                            least[side + 1][passed + steps] = (before + cost, passed);
                        }
                    }
                }
            }
            let (cost, mut ends) = (least[rules.len()][count].0, vec![count]);
            (1..=rules.len()).rev().for_each(|side| ends.insert(0, least[side][ends[0]].1));
            cost.is_finite().then(|| (cost, ends.into_iter().map(|passed| self.point(start + passed)).collect()))
        };
        (0..count)
            .filter(|&start| !tables[0][start].is_empty())
            .filter_map(from_start)
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }
}
