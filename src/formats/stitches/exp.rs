//! Melco EXP: two signed bytes for each stitch, with no header. Its colours are in an INF file of the same name.

use super::bytes::Bytes;
use super::{Command, Needle, Program};
use crate::disk;
use crate::error::{Result, bail};
use glam::IVec2;
use std::path::Path;

/// This first byte makes the second a command, and the next two its move. JEF has the same scheme.
pub(super) const ESCAPE: u8 = 0x80;
pub(super) const STOP: u8 = 0x01;
const STITCH: u8 = 0x02;
const JUMP: u8 = 0x04;
const TRIM: u8 = 0x80;
/// The end-of-file mark of DOS, which some programs still add.
const END: u8 = 0x1a;

pub(super) fn step_of([x, y]: [u8; 2]) -> IVec2 {
    IVec2::new(x.cast_signed().into(), y.cast_signed().into())
}

pub(super) fn parse(bytes: &[u8]) -> Result<Program> {
    let (mut rest, mut needle) = (Bytes(bytes), Needle::default());
    while !matches!(rest.0, [] | [END]) {
        match rest.array()? {
            [ESCAPE, TRIM] => {
                rest.take(2)?;
                needle.commands.push(Command::Trim);
            }
            [ESCAPE, STITCH] => needle.go(step_of(rest.array()?), Command::Stitch)?,
            [ESCAPE, code @ (JUMP | STOP)] => {
                needle.commands.extend((code == STOP).then_some(Command::Stop));
                needle.go(step_of(rest.array()?), Command::Jump)?;
            }
            [ESCAPE, _] => bail!("it is not an EXP file, or its stitches are damaged"),
            step => needle.go(step_of(step), Command::Stitch)?,
        }
    }
    Ok(Program { commands: needle.commands, colours: Vec::new() })
}

pub(super) fn to_bytes(program: &Program) -> Vec<u8> {
    let record = |command| match command {
        Command::Stitch(step) => vec![step.x as u8, step.y as u8],
        Command::Jump(step) => vec![ESCAPE, JUMP, step.x as u8, step.y as u8],
        Command::Trim => vec![ESCAPE, TRIM, 7, 0],
        Command::Stop => vec![ESCAPE, STOP, 0, 0],
    };
    program.moves(i8::MAX.into()).into_iter().flat_map(record).collect()
}

/// The colours of the INF file beside a design. There are none if it is missing or damaged.
pub(super) fn colours_beside(design: &Path) -> Vec<[u8; 3]> {
    let parse = |extension: &str| -> Result<Vec<[u8; 3]>> {
        let bytes = disk::read(&design.with_extension(extension), 1)?;
        let mut rest = Bytes::from(&bytes, 12)?;
        let count = u32::from_be_bytes(rest.array()?);
        let thread = |_| {
            let length = u16::from_be_bytes(rest.array()?);
            Bytes::from(rest.take(usize::from(length).saturating_sub(2))?, 2)?.array()
        };
        (0..count).map(thread).collect()
    };
    parse("inf").or_else(|_| parse("INF")).unwrap_or_default()
}

/// An INF file. Each thread has the length of its record, its index, its colour, its needle and two names.
pub(crate) fn colour_file(colours: &[[u8; 3]]) -> Vec<u8> {
    let thread = |(index, &colour @ [red, green, blue]): (u16, &[u8; 3])| {
        let names = format!("#{red:02x}{green:02x}{blue:02x}\0RGB\0");
        let fields = [&index.to_be_bytes()[..], &colour, &(index + 1).to_be_bytes(), names.as_bytes()].concat();
        [&(fields.len() as u16 + 2).to_be_bytes()[..], &fields].concat()
    };
    let threads: Vec<u8> = (0..u16::MAX).zip(colours).flat_map(thread).collect();
    let header = [1, 8, threads.len() as u32 + 4, colours.len() as u32].map(u32::to_be_bytes);
    [header.as_flattened(), &threads].concat()
}
