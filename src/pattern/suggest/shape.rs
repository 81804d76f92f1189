//! Classifies a panel as a bodice, sleeve, leg, skirt or band, by its name and by the sides between its corners.

use crate::geometry::polygon;
use crate::pattern::drafting::{Rim, Stretch, panels::mirrored, seams::length};
use crate::pattern::pieces::CORNER;
use crate::pattern::spots::BAND_HEIGHT;
use crate::scene::Panel;
use glam::Vec2;

/// Words in the names of pieces that are hidden in wear, or that only the designer can place.
const LEFT_OUT: [&str; 9] = ["lining", "facing", "interfac", "interlin", "pocket", "flap", "placket", "cuff", "yoke"];
/// A side that is shorter than this many metres is merged into the one before it.
const SHORTEST_SIDE: f32 = 0.006;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Bodice,
    Sleeve,
    Leg,
    Skirt,
    Band,
    Unknown,
}

/// A part of the outline from corner to corner, leaving out any darts.
#[derive(Clone)]
struct Side {
    stretches: Vec<Stretch>,
    ends: [Vec2; 2],
}

/// The left or the right of a panel. Each list runs anticlockwise.
#[derive(Clone, Default)]
pub(super) struct Flank {
    /// The side seam, inseam or centre line: the whole upright part, or what lies below the armhole or the crotch
    /// point.
    pub seam: Vec<Stretch>,
    pub armhole: Vec<Stretch>,
    pub shoulder: Vec<Stretch>,
    pub crotch: Vec<Stretch>,
    /// A score, in metres, of how far the flank's highest side is from straight and vertical.
    pub lean: f32,
}

pub(super) struct Shape {
    pub role: Role,
    /// The flank at +x, and that at -x.
    pub flanks: [Flank; 2],
    /// The neckline, waist or sleeve cap.
    pub top: Vec<Stretch>,
    pub bottom: Vec<Stretch>,
    pub darts: Vec<[Stretch; 2]>,
    pub size: Vec2,
    /// Metres from the panel's highest point down to the lowest point of `top`, such as the depth of a neckline.
    pub dip: f32,
}

impl Side {
    fn run(&self) -> Vec2 {
        self.ends[1] - self.ends[0]
    }

    fn rises(&self) -> bool {
        self.run().y > 0.5 * self.run().length()
    }

    fn falls(&self) -> bool {
        -self.run().y > 0.5 * self.run().length()
    }
}

fn joined(sides: &[Side]) -> Vec<Stretch> {
    sides.iter().flat_map(|side| side.stretches.clone()).collect()
}

/// The panel's sides, starting with the hem, which is the lowest that is roughly level, and the legs of its darts.
fn sides(panel: &Panel) -> (Vec<Side>, Vec<[Stretch; 2]>) {
    let (rim, count) = (Rim::of(panel), panel.edges.len());
    let corners: Vec<usize> = (0..count).filter(|&index| rim.turn(index).abs() > CORNER).collect();
    let side = |k: usize| {
        let edges: Vec<usize> = (corners[k]..corners.get(k + 1).map_or(corners[0] + count, |&next| next))
            .map(|edge| edge % count)
            .collect();
        Side {
            stretches: vec![rim.stretch(panel.id, &edges)],
            ends: [corners[k], corners[(k + 1) % corners.len()]].map(|corner| panel.edges[corner].start),
        }
    };
    let mut all: Vec<Side> = (0..corners.len()).map(side).collect();
    let height = |side: &Side| side.ends[0].y + side.ends[1].y + f32::from(side.rises() || side.falls());
    let lowest = (0..all.len()).min_by(|&a, &b| height(&all[a]).total_cmp(&height(&all[b]))).unwrap_or(0);
    all.rotate_left(lowest);
    let (mut sides, mut darts, mut rest, mut goes_on) = (Vec::<Side>::new(), Vec::new(), &all[..], false);
    while let [side, after @ ..] = rest {
        let is_dart = after.first().is_some_and(|next| {
            let [own, other] = [side, next].map(|leg| leg.stretches[0].length);
            let is_hollow = side.run().perp_dot(next.run()) <= 1e-6;
            is_hollow
                && (own / other - 1.0).abs() < 0.15
                && side.ends[0].distance(next.ends[1]) < 0.7 * own
                && own > 0.02
        });
        match sides.last_mut() {
            _ if is_dart => darts.push([side.stretches[0], after[0].stretches[0]]),
            Some(last)
                if side.stretches[0].length < SHORTEST_SIDE
                    || goes_on && last.run().angle_to(side.run()).abs() < 0.9 =>
            {
                last.stretches.push(side.stretches[0]);
                last.ends[1] = side.ends[1];
            }
            _ => sides.push(side.clone()),
        }
        rest = &after[usize::from(is_dart)..];
        goes_on = is_dart;
    }
    (sides, darts)
}

/// Analyses the panel's flank at +x.
fn flank(panel: &Panel) -> Flank {
    let (sides, (min, max)) = (sides(panel).0, polygon::bounds(&panel.outline()));
    let Some(first) = sides.iter().position(Side::rises) else { return Flank::default() };
    let last = sides
        .iter()
        .rposition(|side| side.rises() && side.ends[0].x > min.x.midpoint(max.x) - 0.3 * (max.x - min.x))
        .unwrap_or(first);
    // A deep neckline rises too, but leans further in.
    let last = (first + 1..=last).rfind(|&k| sides[k].rises() && sides[k].run().x > -0.42 * sides[k].run().length());
    let upright = &sides[first..=last.unwrap_or(first)];
    let highest = &upright[upright.len() - 1];
    let lean = highest.run().x.abs() + 4.0 * (length(&highest.stretches) - highest.run().length()).abs();
    let plain = Flank { seam: joined(upright), lean, ..Flank::default() };
    let is_shoulder = |k: &usize| {
        let (run, armhole) = (sides[*k].run(), sides[k - 1].run());
        let is_strap = run.x < -0.012 && run.x > -0.26 && run.y > 0.3 * run.x && run.y < -0.9 * run.x;
        is_strap
            && sides[*k].ends[1].y > max.y - 0.02
            && (0.11..0.4).contains(&armhole.y)
            && sides[k - 2].rises()
            && sides.get(k + 1).is_some_and(|neck| neck.run().x < -0.03)
    };
    if let Some(k) = (first + 2..sides.len()).find(is_shoulder) {
        let [armhole, shoulder] = [k - 1, k].map(|k| sides[k].stretches.clone());
        return Flank { seam: joined(&sides[first..k - 1]), armhole, shoulder, ..plain };
    }
    let is_fork = |k: &usize| {
        let fork = upright[*k].ends[0];
        (0.12..0.48).contains(&(max.y - fork.y))
            && fork.x > max.x - 0.02
            && upright[*k].run().x < -0.02
            && upright[*k].run().y > 0.1
            && highest.ends[1].y > max.y - 0.08
    };
    match (1..upright.len()).find(is_fork) {
        Some(k) => Flank { seam: joined(&upright[..k]), crotch: joined(&upright[k..]), ..plain },
        None => plain,
    }
}

impl Shape {
    pub fn of(panel: &Panel) -> Self {
        let (rim, (all, darts), (min, max)) = (Rim::of(panel), sides(panel), polygon::bounds(&panel.outline()));
        let mut flanks = [flank(panel), flank(&mirrored(panel))];
        let Flank { seam, armhole, shoulder, crotch, .. } = &mut flanks[1];
        for list in [seam, armhole, shoulder, crotch] {
            list.reverse();
            list.iter_mut().for_each(|stretch| stretch.from = rim.length() - stretch.from - stretch.length);
        }
        let is_taken = |side: &Side| {
            let middle = side.stretches[0].from + side.stretches[0].length / 2.0;
            let mut taken =
                flanks.iter().flat_map(|flank| [&flank.seam, &flank.armhole, &flank.shoulder, &flank.crotch]).flatten();
            taken.any(|stretch| (middle - stretch.from).rem_euclid(rim.length()) < stretch.length)
        };
        let free = |way: f32| {
            all.iter().filter(|side| side.run().x * way > 0.0 && !is_taken(side)).cloned().collect::<Vec<_>>()
        };
        let (top, bottom, size) = (joined(&free(-1.0)), joined(&free(1.0)), max - min);
        let heights = || top.iter().flat_map(|&stretch| rim.points(stretch)).map(|point| point.y);
        let dip = max.y - heights().fold(max.y, f32::min);
        let corners = top
            .first()
            .zip(top.last())
            .map(|(first, last)| rim.at(first.from).y.max(rim.at(last.from + last.length).y));
        let (name, is_domed) = (panel.name.to_lowercase(), corners.is_some_and(|y| max.y - y > 0.12 * size.x));
        let role = match () {
            () if LEFT_OUT.iter().any(|word| name.contains(word)) || top.is_empty() => Role::Unknown,
            () if flanks.iter().any(|flank| flank.seam.is_empty()) => Role::Unknown,
            () if size.y < BAND_HEIGHT => Role::Band,
            () if flanks.iter().any(|flank| !flank.shoulder.is_empty()) => Role::Bodice,
            () if is_domed || name.contains("sleeve") => Role::Sleeve,
            () if flanks.iter().any(|flank| !flank.crotch.is_empty()) => Role::Leg,
            () if size.y > 0.25 && size.x > 0.13 => Role::Skirt,
            () => Role::Unknown,
        };
        Self { role, flanks, top, bottom, darts, size, dip }
    }

    /// If the panel is half of a front or back, the index of the flank that is its centre line.
    pub fn centre(&self, hip: f32) -> Option<usize> {
        match self.role {
            Role::Bodice => self.flanks.iter().position(|flank| flank.shoulder.is_empty()),
            Role::Leg => self.flanks.iter().position(|flank| !flank.crotch.is_empty()),
            Role::Skirt if self.size.x < 0.37 * hip => Some(usize::from(self.flanks[1].lean < self.flanks[0].lean)),
            _ => None,
        }
    }
}
