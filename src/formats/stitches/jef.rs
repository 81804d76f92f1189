//! Janome JEF: a header with the hoop and the numbers of the threads, then two signed bytes for each stitch.

use super::bytes::Bytes;
use super::exp::{ESCAPE, STOP, step_of};
use super::thread_charts::JANOME;
use super::{Command, Needle, Program};
use crate::error::{Result, bail, ensure};
use glam::IVec2;

const JUMP: u8 = 0x02;
const END: u8 = 0x10;
/// The offsets of the number of threads, and of the list of them.
const THREAD_COUNT: usize = 24;
const THREADS: usize = 116;
/// The code and the size in steps of each hoop that the format knows, from the smallest up.
const HOOPS: [(i32, [i32; 2]); 5] =
    [(1, [500, 500]), (0, [1100, 1100]), (3, [1260, 1100]), (2, [1400, 2000]), (4, [2000, 2000])];

pub(super) fn parse(bytes: &[u8]) -> Result<Program> {
    let number_at =
        |offset: usize| Ok(i32::from_le_bytes(Bytes::from(bytes, offset)?.array()?).unsigned_abs() as usize);
    let (first_stitch, count): (usize, usize) = (number_at(0)?, number_at(THREAD_COUNT)?);
    ensure!(THREADS + 4 * count <= first_stitch, "it is not a JEF file, or its header is damaged");
    let (mut rest, mut program, mut needle) =
        (Bytes::from(bytes, first_stitch)?, Program::default(), Needle::default());
    for thread in 0..count {
        // Thread 0 is a stop with no change of thread.
        let colour = JANOME.colour(number_at(THREADS + 4 * thread)?).or(program.colours.last().copied());
        program.colours.push(colour.unwrap_or_default());
    }
    loop {
        match rest.array()? {
            [ESCAPE, END] => return Ok(Program { commands: needle.commands, ..program }),
            [ESCAPE, STOP] => {
                rest.take(2)?;
                needle.commands.push(Command::Stop);
            }
            // The format has no trim, and its machines cut the thread at a jump.
            [ESCAPE, JUMP] => {
                needle.commands.push(Command::Trim);
                needle.go(step_of(rest.array()?), Command::Jump)?;
            }
            [ESCAPE, _] => bail!("its stitches are damaged"),
            step => needle.go(step_of(step), Command::Stitch)?,
        }
    }
}

pub(super) fn to_bytes(program: &Program) -> Vec<u8> {
    let record = |command| match command {
        Command::Stitch(step) => vec![step.x as u8, step.y as u8],
        Command::Jump(step) => vec![ESCAPE, JUMP, step.x as u8, step.y as u8],
        Command::Trim => Vec::new(),
        Command::Stop => vec![ESCAPE, STOP, 0, 0],
    };
    let stitches: Vec<u8> = program.moves(i8::MAX.into()).into_iter().flat_map(record).chain([ESCAPE, END]).collect();
    let ((min, max), count) = (program.bounds(), program.colours.len() as i32);
    let half = max.max(-min);
    let hoop = HOOPS.iter().find(|hoop| (2 * half).cmple(hoop.1.into()).all()).unwrap_or(&HOOPS[4]).0;
    let mut numbers = vec![count, stitches.len() as i32 / 2, hoop, -min.x, max.y, max.x, -min.y];
    // The room that is left at each side of four hoops, or -1 if the design does not fit.
    for room in [1, 0, 3, 3].map(|hoop| IVec2::from(HOOPS[hoop].1) / 2 - half) {
        numbers.extend(if room.min_element() < 0 { [-1; 4] } else { [room.x, room.y, room.x, room.y] });
    }
    numbers.extend(JANOME.numbers(&program.colours).into_iter().map(i32::from));
    // Each thread has a type, and 13 is the usual one.
    numbers.extend(program.colours.iter().map(|_| 13));
    // The date is fixed, so that one design always gives the same file.
    let start = [(THREADS as i32 + 8 * count).to_le_bytes(), 20_i32.to_le_bytes()];
    let numbers: Vec<u8> = numbers.into_iter().flat_map(i32::to_le_bytes).collect();
    [start.as_flattened(), b"20000101000000\0\0", &numbers, &stitches].concat()
}
