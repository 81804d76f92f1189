//! Sews artwork whose file says how: each mark in its turn, with its own settings.

use super::needle::{Lay, Run};
use super::satin::{self, Rung};
use super::{Block, lines, rows, stacking};
use crate::geometry::curve::{Polyline, simplify};
use crate::scene::{Embroidery, Mark, Stitching, Thread};
use glam::Vec2;
use rayon::prelude::*;

/// Metres by which a running stitch may cut across a curve.
const TOLERANCE: f32 = 0.0002;

/// `scale` takes the artwork to metres.
pub(super) fn blocks(embroidery: &Embroidery, scale: Vec2) -> Vec<Block> {
    let is_as_read = embroidery.digitised_width.is_some();
    let block = |mark: &Mark| {
        let thread = &embroidery.threads[embroidery.thread_for(mark.colour)];
        let mut runs = runs(&mark.mapped(scale, Vec2::ZERO), thread);
        runs.retain(|run| run.0.len() > 1);
        (thread.is_sewn && !runs.is_empty()).then_some(Block { colour: thread.colour, runs, is_as_read })
    };
    let mut blocks: Vec<Block> = embroidery.artwork.marks.par_iter().filter_map(block).collect();
    stacking::stack(&mut blocks);
    // A machine's file may stop between two blocks of one thread, to let fabric be laid.
    blocks.dedup_by(|next, last| {
        let goes_on = !is_as_read && next.colour == last.colour;
        if goes_on {
            last.runs.append(&mut next.runs);
        }
        goes_on
    });
    blocks
}

fn runs(mark: &Mark, thread: &Thread) -> Vec<Run> {
    let each_line = |sew: &dyn Fn(&[Vec2]) -> Run| mark.lines.iter().map(|line| sew(line)).collect();
    match (mark.stitching, &mark.lines[..]) {
        (Some(Stitching::Fill { spacing, angle_degrees, stagger, has_underlay }), _) => {
            let own = Thread { spacing, angle_degrees, stagger, has_underlay, ..*thread };
            mark.area.islands().flat_map(|island| rows::tatami(&island, &own)).collect()
        }
        (Some(Stitching::Satin { spacing, pull, longest, has_underlay }), [left, right]) => {
            let rungs: Vec<Rung> = left.iter().zip(right).map(|(&a, &b)| [a, b]).collect();
            vec![column(&rungs, spacing, pull, longest, has_underlay)]
        }
        (Some(Stitching::Zigzag { spacing }), _) => {
            each_line(&|line| column(&across(line, mark.width), spacing, 0.0, satin::LONGEST, false))
        }
        (Some(Stitching::Running { length, repeats, beans }), _) => {
            each_line(&|line| running(line, length, repeats, beans))
        }
        _ => each_line(&|line| Run(line.iter().map(|&at| (at, Lay::Satin)).collect())),
    }
}

/// Rungs across a stroke, about half its width apart.
fn across(line: &[Vec2], width: f32) -> Vec<Rung> {
    let (line, step) = (Polyline::new(line.to_vec()), (width / 2.0).max(0.0003));
    let count = (line.length() / step).ceil().max(1.0);
    let rung = |fraction: f32| {
        [0.5, -0.5].map(|side| line.at(fraction) + side * width * line.direction(fraction, step).perp())
    };
    (0..=count as usize).map(|index| rung(index as f32 / count)).collect()
}

/// A zigzag between the ends of the rungs. Its spacing is kept on the outer side of a bend.
fn column(rungs: &[Rung], spacing: f32, pull: f32, longest: f32, has_underlay: bool) -> Run {
    let middle: Vec<Vec2> = rungs.iter().rev().map(|[a, b]| a.midpoint(*b)).collect();
    let mut run = if has_underlay { lines::hidden(&middle) } else { Run::from(rungs[0][0]) };
    let (mut ahead, mut side) = (0.0, 0);
    for pair in rungs.windows(2) {
        let length = pair[0][0].distance(pair[1][0]).max(pair[0][1].distance(pair[1][1]));
        while ahead < length {
            let ends = [side, 1 - side].map(|rail| pair[0][rail].lerp(pair[1][rail], ahead / length));
            run.sew_to(ends[0] + pull * (ends[0] - ends[1]).normalize_or_zero(), longest, Lay::Satin);
            ahead += spacing / 2.0;
            side = 1 - side;
        }
        ahead -= length;
    }
    run
}

fn running(line: &[Vec2], length: f32, repeats: u32, beans: u32) -> Run {
    let mut once = Run::from(line[0]);
    simplify(line, TOLERANCE).into_iter().for_each(|corner| once.sew_to(line[corner], length, Lay::Line));
    let (mut points, mut run): (Vec<Vec2>, _) = (once.0.iter().map(|own| own.0).collect(), Run::from(line[0]));
    for _ in 0..repeats {
        for pair in points.windows(2) {
            run.0.extend((0..=2 * beans as usize).map(|pass| (pair[1 - pass % 2], Lay::Line)));
        }
        points.reverse();
    }
    run
}
