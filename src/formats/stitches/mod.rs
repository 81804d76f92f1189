//! The files that embroidery machines read: Tajima DST, Brother PES, Janome JEF and Melco EXP.
//!
//! All of them count in steps of a tenth of a millimetre.

mod bytes;
mod dst;
pub(crate) mod exp;
mod jef;
mod pes;
#[cfg(test)]
mod tests;
mod thread_charts;

use super::Imported;
use super::registry::{Format, Handler};
use super::svg::artwork::Drawing;
use crate::disk;
use crate::error::{Result, ensure};
use crate::scene::{Artwork, Embroidery, Mark, Stitching};
use glam::{IVec2, Vec2};
use std::path::Path;

inventory::submit! {
    Format { name: "Embroidery machine file", extensions: &EXTENSIONS, handler: Handler::Artwork(drawing) }
}

pub(crate) const EXTENSIONS: [&str; 4] = ["dst", "exp", "jef", "pes"];
pub(crate) const STEPS_IN_A_METRE: f32 = 1e4;
const MAX_MEGABYTES: u64 = 16;
/// The furthest that the needle may go from its start, in steps.
const FURTHEST: i32 = 20_000;
/// Machines cut the thread at this many jumps in a row.
const JUMPS_IN_A_TRIM: usize = 3;

/// A machine command. Positions are in steps, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Stitch(IVec2),
    Jump(IVec2),
    Trim,
    /// Stops the machine for a thread change, or for appliqué fabric to be laid.
    Stop,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Program {
    pub commands: Vec<Command>,
    /// The thread of each block between two stops, in sRGB. A file may have none, or too few.
    pub colours: Vec<[u8; 3]>,
}

/// Collects the commands of a file, which gives each move from the last position.
#[derive(Default)]
struct Needle {
    at: IVec2,
    commands: Vec<Command>,
}

impl Needle {
    fn go(&mut self, step: IVec2, command: fn(IVec2) -> Command) -> Result<()> {
        self.at += step;
        ensure!(self.at.abs().max_element() <= FURTHEST, "it is damaged, or its stitches reach past the limit of 2 m");
        self.commands.push(command(self.at));
        Ok(())
    }
}

impl Program {
    /// The commands as moves from the last position, none of which is over `longest` along an axis. A stitch that is
    /// longer is led up to by jumps.
    fn moves(&self, longest: i32) -> Vec<Command> {
        let (mut at, mut moves) = (IVec2::ZERO, Vec::new());
        for &command in &self.commands {
            let (Command::Stitch(to) | Command::Jump(to)) = command else {
                moves.push(command);
                continue;
            };
            let (from, parts) = (at, ((to - at).abs().max_element() as u32).div_ceil(longest as u32).max(1) as i32);
            for part in 1..=parts {
                let next = from + (to - from) * part / parts;
                let is_stitch = part == parts && command == Command::Stitch(to);
                moves.push(if is_stitch { Command::Stitch(next - at) } else { Command::Jump(next - at) });
                at = next;
            }
        }
        moves
    }

    pub fn stitches(&self) -> impl Iterator<Item = IVec2> {
        self.commands.iter().filter_map(|&command| if let Command::Stitch(at) = command { Some(at) } else { None })
    }

    /// The lower left and the upper right corner of the stitches.
    pub fn bounds(&self) -> (IVec2, IVec2) {
        self.stitches().map(|at| (at, at)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
    }

    /// For each block, the needle's positions from one cut of the thread to the next.
    pub fn runs(&self) -> Vec<Vec<Vec<IVec2>>> {
        let of_block = |block: &[Command]| {
            let (mut runs, mut jumps) = (Vec::<Vec<IVec2>>::new(), JUMPS_IN_A_TRIM);
            for &command in block {
                match (command, runs.last_mut()) {
                    (Command::Stitch(at), Some(run)) if jumps < JUMPS_IN_A_TRIM => run.push(at),
                    (Command::Stitch(at), _) => runs.push(vec![at]),
                    _ => {}
                }
                jumps = match command {
                    Command::Stitch(_) => 0,
                    Command::Jump(_) => jumps + 1,
                    Command::Trim | Command::Stop => JUMPS_IN_A_TRIM,
                };
            }
            runs
        };
        self.commands.split(|&command| command == Command::Stop).map(of_block).collect()
    }

    /// `extension` is one of [`EXTENSIONS`].
    pub fn to_bytes(&self, name: &str, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "pes" => pes::to_bytes(name, self),
            "jef" => Ok(jef::to_bytes(self)),
            "exp" => Ok(exp::to_bytes(self)),
            _ => Ok(dst::to_bytes(name, self)),
        }
    }
}

pub(crate) fn is_machine_file(path: &Path) -> bool {
    EXTENSIONS.contains(&&*disk::extension(path))
}

/// A name as the label that a machine shows, which has 16 ASCII characters.
fn label(name: &str) -> String {
    let plain: String =
        name.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { '_' }).take(16).collect();
    format!("LA:{plain:<16}\r")
}

pub(crate) fn read(path: &Path) -> Result<Program> {
    let (bytes, extension) = (disk::read(path, MAX_MEGABYTES)?, disk::extension(path));
    let parse = || {
        let mut program = match &*extension {
            _ if bytes.starts_with(b"#PE") => pes::parse(&bytes),
            "pes" => pes::parse(&bytes),
            "jef" => jef::parse(&bytes),
            "exp" => exp::parse(&bytes),
            _ => dst::parse(&bytes),
        }?;
        let (count, most) = (program.stitches().count(), Embroidery::MAX_STITCHES as usize);
        ensure!(count > 0, "it has no stitches");
        ensure!(count <= most, "it has {count} stitches, and the limit is {most}");
        if program.colours.is_empty() {
            program.colours = exp::colours_beside(path);
        }
        Ok(program)
    };
    parse().map_err(|error| error.in_file(path))
}

/// The file's stitches as artwork, with a mark for each block. The first point of each of its lines is doubled, so that
/// a single stitch is a line too.
fn drawing(path: &Path) -> Result<Imported<Drawing>> {
    let program = read(path)?;
    let ((min, max), blocks) = (program.bounds(), program.runs());
    // The middle is on the machine's grid, so that the stitches are written again exactly as they were read.
    let (middle, width) = ((min + max) / 2, (max.x - min.x).max(10) as f32);
    let mark = |(index, runs): (usize, &Vec<Vec<IVec2>>)| {
        let line = |run: &Vec<IVec2>| run[..1].iter().chain(run).map(|at| (at - middle).as_vec2() / width).collect();
        let stand_in = || thread_charts::BROTHER.colour(1 + (4 + 27 * index) % 64).unwrap_or_default();
        let colour = program.colours.get(index).copied().unwrap_or_else(stand_in);
        Mark { colour, lines: runs.iter().map(line).collect(), stitching: Some(Stitching::Manual), ..Mark::default() }
    };
    let marks: Vec<Mark> = blocks.iter().enumerate().map(mark).filter(|mark| !mark.lines.is_empty()).collect();
    let warning = (program.colours.len() < marks.len())
        .then(|| "the file does not give its thread colours, so others stand in for them".to_owned());
    let size = (max - min).as_vec2() / STEPS_IN_A_METRE;
    let value = Drawing {
        solid_colours: marks.iter().map(|mark| mark.colour).collect(),
        flattened_colours: Default::default(),
        artwork: Artwork::new(marks),
        page: size,
        bounds: (Vec2::ZERO, size),
        width: width / STEPS_IN_A_METRE,
    };
    Ok(Imported { value, warnings: Vec::from_iter(warning) })
}
