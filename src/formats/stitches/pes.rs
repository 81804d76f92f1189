//! Brother PES. Its first part is for design programs, and from version 5 on lists the threads with their colours. Its
//! second part, called PEC, has the stitches that the machine reads.

use super::bytes::Bytes;
use super::thread_charts::BROTHER;
use super::{Command, Needle, Program, label};
use crate::error::{Result, ensure};
use glam::IVec2;

/// The offsets in the PEC part of the number of thread changes, of the block of stitches, and of its first stitch.
const CHANGES: usize = 48;
const BLOCK: usize = 512;
const STITCHES: usize = 528;
/// A coordinate has seven bits, or twelve if its first byte has the bit `LONG`. A long one may have either flag.
const LONG: u8 = 0x80;
const JUMP: u8 = 0x10;
const TRIM: u8 = 0x20;
const LONGEST: i32 = 2047;
const STOP: [u8; 2] = [0xfe, 0xb0];
const END: u8 = 0xff;
/// The pixels across and down the picture that the machine shows of the design, and of each block.
const ICON: IVec2 = IVec2::new(48, 38);

/// The colours that the first part lists. There are none in an early version, or behind fill patterns of the design's
/// own, whose length is not known.
fn listed_threads(bytes: &[u8]) -> Result<Vec<[u8; 3]>> {
    // After the design's five descriptions, these are the runs of settings. A text stands between each two.
    let settings: &[usize] = match Bytes::from(bytes, 4)?.take(4)? {
        b"0050" | b"0055" | b"0056" => &[24, 24],
        b"0060" | b"0070" => &[36, 24],
        b"0080" => &[38, 26],
        b"0090" => &[14, 30, 34],
        b"0100" => &[14, 38, 34],
        _ => return Ok(Vec::new()),
    };
    let mut rest = Bytes::from(bytes, 16)?;
    (0..4).try_for_each(|_| rest.skip_text())?;
    for &length in settings {
        rest.skip_text()?;
        rest.take(length)?;
    }
    if rest.array()? != [0; 6] {
        return Ok(Vec::new());
    }
    let count = u16::from_le_bytes(rest.array()?);
    let thread = |_| {
        rest.skip_text()?;
        let [colour @ .., _, _, _, _, _]: [u8; 8] = rest.array()?;
        (0..3).try_for_each(|_| rest.skip_text()).map(|()| colour)
    };
    (0..count).map(thread).collect()
}

/// The colour of each block. If fewer threads are listed than there are blocks, each new number takes the next of them.
fn colours(numbers: &[u8], listed: &[[u8; 3]]) -> Vec<[u8; 3]> {
    if listed.len() >= numbers.len() {
        return listed[..numbers.len()].to_vec();
    }
    let mut seen = Vec::new();
    let colour = |&number: &u8| {
        let place = seen.iter().position(|&known| known == number).unwrap_or_else(|| {
            seen.push(number);
            seen.len() - 1
        });
        listed.get(place).copied().or(BROTHER.colour(number.into())).unwrap_or_default()
    };
    numbers.iter().map(colour).collect()
}

/// One coordinate of a move, and its flags.
fn coordinate(rest: &mut Bytes) -> Result<(i32, u8)> {
    let first = rest.byte()?;
    Ok(match first & LONG {
        0 => (i32::from((first << 1).cast_signed() >> 1), 0),
        _ => (i32::from(i16::from_be_bytes([first, rest.byte()?]) << 4 >> 4), first & (JUMP | TRIM)),
    })
}

pub(super) fn parse(bytes: &[u8]) -> Result<Program> {
    ensure!(bytes.starts_with(b"#PES") || bytes.starts_with(b"#PEC"), "it is not a PES file");
    let start = if bytes.starts_with(b"#PEC") { 8 } else { u32::from_le_bytes(Bytes::from(bytes, 8)?.array()?) };
    let machine = Bytes::from(bytes, start as usize)?.0;
    ensure!(machine.starts_with(b"LA:"), "it is damaged: its stitches are not where it says");
    let (mut list, mut rest, mut needle) =
        (Bytes::from(machine, CHANGES)?, Bytes::from(machine, STITCHES)?, Needle::default());
    let changes = list.byte()?;
    let colours = colours(list.take(usize::from(changes) + 1)?, &listed_threads(bytes).unwrap_or_default());
    while !rest.0.starts_with(&[END]) {
        if rest.0.starts_with(&STOP) {
            rest.take(3)?;
            needle.commands.push(Command::Stop);
            continue;
        }
        let ((x, x_flags), (down, y_flags)) = (coordinate(&mut rest)?, coordinate(&mut rest)?);
        let is_jump = x_flags | y_flags != 0;
        // A jump that the machine does not cut is cut by hand.
        needle.commands.extend(is_jump.then_some(Command::Trim));
        needle.go(IVec2::new(x, -down), if is_jump { Command::Jump } else { Command::Stitch })?;
    }
    Ok(Program { commands: needle.commands, colours })
}

fn stitches(program: &Program) -> Vec<u8> {
    let (mut bytes, mut flag, mut stops) = (Vec::new(), JUMP, 0);
    let long = |value: i32, flag: u8| [LONG | flag | (value >> 8) as u8 & 0x0f, value as u8];
    let sewn = |value: i32| if value.abs() < 63 { vec![value as u8 & !LONG] } else { long(value, 0).to_vec() };
    for command in program.moves(LONGEST) {
        match command {
            Command::Stitch(step) => bytes.extend([step.x, -step.y].into_iter().flat_map(sewn)),
            Command::Jump(step) => bytes.extend([step.x, -step.y].into_iter().flat_map(|value| long(value, flag))),
            Command::Trim => flag = TRIM,
            Command::Stop => {
                // The third byte alternates between 2 and 1.
                bytes.extend([STOP[0], STOP[1], 2 - (stops % 2) as u8]);
                stops += 1;
            }
        }
    }
    bytes.push(END);
    bytes
}

/// A picture of one bit to the pixel, with a dot for each stitch.
fn icon<'a>(stitches: impl Iterator<Item = &'a IVec2>, (min, max): (IVec2, IVec2)) -> Vec<u8> {
    let (mut bits, scale) = (
        vec![0; ICON.element_product() as usize / 8],
        ((ICON - 8).as_vec2() / (max - min + 1).as_vec2()).min_element(),
    );
    for at in stitches {
        let pixel = ICON / 2 + ((at - (min + max) / 2).as_vec2() * scale).as_ivec2() * IVec2::new(1, -1);
        bits[(pixel.y * ICON.x + pixel.x) as usize / 8] |= 1 << (pixel.x % 8);
    }
    bits
}

fn machine_part(name: &str, program: &Program, numbers: &[u8]) -> Vec<u8> {
    let mut bytes = format!("{:<32}", label(name)).into_bytes();
    bytes.extend([0xff, 0, ICON.x as u8 / 8, ICON.y as u8]);
    bytes.resize(CHANGES, b' ');
    bytes.push(numbers.len().saturating_sub(1) as u8);
    bytes.extend(numbers);
    bytes.resize(BLOCK, b' ');
    let (stitches, bounds @ (min, max), blocks) = (stitches(program), program.bounds(), program.runs());
    let length = ((STITCHES - BLOCK + stitches.len()) as u32).to_le_bytes();
    bytes.extend([0, 0, length[0], length[1], length[2], 0x31, 0xff, 0xf0]);
    bytes.extend(
        [max.x - min.x, max.y - min.y, 0x1e0, 0x1b0].into_iter().flat_map(|value| (value as u16).to_le_bytes()),
    );
    bytes.extend(stitches);
    bytes.extend(icon(blocks.iter().flatten().flatten(), bounds));
    bytes.extend(blocks.iter().flat_map(|block| icon(block.iter().flatten(), bounds)));
    bytes
}

/// Writes version 6, whose first part lists the exact colours but holds no objects to edit.
pub(super) fn to_bytes(name: &str, program: &Program) -> Result<Vec<u8>> {
    let (count, numbers) = (program.colours.len(), BROTHER.numbers(&program.colours));
    ensure!(count <= 127, "a PES file can have 127 threads in turn at most, and this design has {count}");
    let words = |values: &[u16]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    // The hoop and the version's suffix are followed by five empty descriptions.
    let mut header = b"\x01\x0002\0\0\0\0\0".to_vec();
    // These settings of the design page are the usual ones: its sizes in mm, its colours and its grid.
    header.extend(words(&[0, 0, 130, 180, 0, 200, 200, 100, 100, 100, 7, 19, 1, 1, 0, 100, 1, 0]));
    // There is no background picture, so its name is empty and its transform is the identity.
    header.push(0);
    header.extend([1.0, 0.0, 0.0, 1.0, 0.0, 0.0].into_iter().flat_map(f32::to_le_bytes));
    header.extend(words(&[0, 0, 0, count as u16]));
    // Each thread has no catalogue number, its colour, the type of a custom thread and three empty names.
    header
        .extend(program.colours.iter().flat_map(|&[red, green, blue]| [0, red, green, blue, 0, 10, 0, 0, 0, 0, 0, 0]));
    header.extend(words(&[0; 3]));
    let start = (12 + header.len() as u32).to_le_bytes();
    let mut bytes = [b"#PES0060", &start[..], &header, &machine_part(name, program, &numbers)].concat();
    // The file ends with the threads again, which newer machines take their exact colours from.
    let end = bytes.len();
    bytes.push(count.saturating_sub(1) as u8);
    bytes.extend(&numbers);
    bytes.resize(end + 128, b' ');
    bytes.resize(end + 128 + 144 * count, 0);
    bytes.extend(program.colours.iter().flat_map(|&[red, green, blue]| [blue, green, red]).chain([0, 0]));
    Ok(bytes)
}
