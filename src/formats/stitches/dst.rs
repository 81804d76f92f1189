//! Tajima DST: a header of text, then one three-byte record for each move of the needle.

use super::{Command, Needle, Program, label};
use crate::error::{Result, ensure};
use glam::IVec2;

/// The longest move along each axis that one record can hold, in tenths of a millimetre.
const LONGEST: i32 = 121;
const HEADER_BYTES: usize = 512;
const STITCH: u8 = 0x03;
const JUMP: u8 = 0x83;
const STOP: u8 = 0xc3;
const END: u8 = 0xf3;

/// In a record's last byte, this switches the sequin feeder on or off.
const SEQUINS: u8 = 0x43;
/// For the digits worth 1, 3, 9, 27 and 81: the byte, and the bits that add the digit to x and to y. The bit that
/// subtracts it is one higher for x, and one lower for y.
const PLACES: [(usize, u8, u8); 5] = [(0, 0, 7), (1, 0, 7), (0, 2, 5), (1, 2, 5), (2, 2, 5)];

/// Encodes one move. Each coordinate is five digits of balanced ternary.
fn record(step: IVec2, kind: u8) -> [u8; 3] {
    let (mut bytes, mut rest) = ([0, 0, kind], step);
    for (byte, x_bit, y_bit) in PLACES {
        let digit = (rest + 1).rem_euclid(IVec2::splat(3)) - 1;
        bytes[byte] |= [2 << x_bit, 0, 1 << x_bit][(digit.x + 1) as usize]
            | [1 << (y_bit - 1), 0, 1 << y_bit][(digit.y + 1) as usize];
        rest = (rest - digit) / 3;
    }
    bytes
}

fn step_of(record: [u8; 3]) -> IVec2 {
    PLACES.iter().rev().fold(IVec2::ZERO, |sum, &(byte, x_bit, y_bit)| {
        let bit = |place: u8| i32::from(record[byte] >> place & 1);
        3 * sum + IVec2::new(bit(x_bit) - bit(x_bit + 1), bit(y_bit) - bit(y_bit - 1))
    })
}

pub(super) fn parse(bytes: &[u8]) -> Result<Program> {
    ensure!(bytes.len() > HEADER_BYTES, "it is not a DST file, or it is cut short");
    let (header, mut needle) = (String::from_utf8_lossy(&bytes[..HEADER_BYTES]), Needle::default());
    let fields = |key: &'static str| header.split(['\r', '\n']).filter_map(move |line| line.strip_prefix(key));
    let (records, mut has_ended) = (bytes[HEADER_BYTES..].as_chunks::<3>().0, false);
    for &record in records {
        has_ended = record[2] & END == END;
        if has_ended {
            break;
        }
        ensure!(record[2] & STITCH == STITCH, "it is not a DST file, or its stitches are damaged");
        let command = if record[2] & STOP == STITCH { Command::Stitch } else { Command::Jump };
        needle.go(step_of(record), command)?;
        needle.commands.extend((record[2] & STOP == STOP).then_some(Command::Stop));
        needle.commands.extend((record[2] & STOP == SEQUINS).then_some(Command::Trim));
    }
    // Some programs leave the last record out, so only the header can tell that stitches are missing.
    let stated = fields("ST:").find_map(|count| count.trim().parse::<usize>().ok());
    ensure!(has_ended || stated.is_some_and(|count| count <= records.len() + 1), "it is cut short");
    let colour = |field: &str| {
        let [_, colour @ ..] =
            u32::from_str_radix(field.split(',').next()?.trim().trim_start_matches('#'), 16).ok()?.to_be_bytes();
        Some(colour)
    };
    Ok(Program { commands: needle.commands, colours: fields("TC:").filter_map(colour).collect() })
}

pub(super) fn to_bytes(name: &str, program: &Program) -> Vec<u8> {
    let (mut records, mut at, mut min, mut max) = (Vec::new(), IVec2::ZERO, IVec2::ZERO, IVec2::ZERO);
    let commands = program.moves(LONGEST);
    for &command in &commands {
        match command {
            Command::Stitch(step) | Command::Jump(step) => {
                records.push(record(step, if command == Command::Jump(step) { JUMP } else { STITCH }));
                at += step;
                min = min.min(at);
                max = max.max(at);
            }
            // The format has no trim. Machines cut the thread at three jumps in a row.
            Command::Trim => records.extend([2, -4, 2].map(|step| record(IVec2::splat(step), JUMP))),
            Command::Stop => records.push(record(IVec2::ZERO, STOP)),
        }
    }
    let stops = commands.iter().filter(|&&command| command == Command::Stop).count();
    let signed = |value: i32| format!("{}{:5}", if value < 0 { '-' } else { '+' }, value.abs());
    let mut bytes = format!(
        "{}ST:{:7}\rCO:{stops:3}\r+X:{:5}\r-X:{:5}\r+Y:{:5}\r-Y:{:5}\rAX:{}\rAY:{}\rMX:+    0\rMY:+    0\rPD:******\r\x1a",
        label(name),
 records.len() + 1,
        max.x,
        -min.x,
        max.y,
        -min.y,
        signed(at.x),
        signed(at.y)
    )
    .into_bytes();
    bytes.resize(HEADER_BYTES, b' ');
    bytes.extend(records.as_flattened().iter().chain(&[0, 0, END]));
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Decodes a record by the format's table of what each bit adds.
    fn decode(bytes: [u8; 3]) -> IVec2 {
        let x = [[1, -1, 9, -9, 0, 0, 0, 0], [3, -3, 27, -27, 0, 0, 0, 0], [0, 0, 81, -81, 0, 0, 0, 0]];
        let y = [[0, 0, 0, 0, -9, 9, -1, 1], [0, 0, 0, 0, -27, 27, -3, 3], [0, 0, 0, 0, -81, 81, 0, 0]];
        let set = (0..24).map(|index| (index / 8, index % 8)).filter(|&(byte, bit)| bytes[byte] >> bit & 1 == 1);
        set.map(|(byte, bit)| IVec2::new(x[byte][bit], y[byte][bit])).sum()
    }

    #[test]
    fn every_move_decodes_to_itself_and_a_long_one_is_split() {
        for step in (-LONGEST..=LONGEST).flat_map(|x| (-LONGEST..=LONGEST).map(move |y| IVec2::new(x, y))) {
            assert_eq!([decode, step_of].map(|read| read(record(step, STITCH))), [step; 2]);
        }
        let commands = vec![Command::Jump(IVec2::new(500, -123)), Command::Stop];
        let bytes = to_bytes("a very long näme for a design", &Program { commands, colours: Vec::new() });
        assert!(bytes.starts_with(
            b"LA:a_very_long_n_me\rST:      7\rCO:  1\r+X:  500\r-X:    0\r+Y:    0\r-Y:  123\rAX:+  500\rAY:-  123\r"
        ));
        assert_eq!(
            bytes[HEADER_BYTES..].as_chunks().0[..5].iter().map(|&record| decode(record)).sum::<IVec2>(),
            IVec2::new(500, -123)
        );
    }
}
