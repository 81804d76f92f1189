//! Writes Tajima DST, which embroidery machines read: a header, then one three-byte record for each needle move.

use glam::{IVec2, Vec2};

/// The longest move along each axis that one record can hold, in tenths of a millimetre.
const LONGEST: i32 = 121;
const HEADER_BYTES: usize = 512;
const STITCH: u8 = 0x03;
const JUMP: u8 = 0x83;
const STOP: u8 = 0xc3;
const END: u8 = 0xf3;

/// A machine command. Positions are in metres from the design's centre, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Stitch(Vec2),
    Jump(Vec2),
    Trim,
    /// Stops the machine for a thread change, or for appliqué fabric to be laid.
    Stop,
}

/// Encodes one move. Each coordinate is five digits of balanced ternary.
fn record(step: IVec2, kind: u8) -> [u8; 3] {
    // For the digits worth 1, 3, 9, 27 and 81: the byte, and the bits that add the digit to x and to y. The bit that
    // subtracts it is one higher for x, and one lower for y.
    const PLACES: [(usize, u8, u8); 5] = [(0, 0, 7), (1, 0, 7), (0, 2, 5), (1, 2, 5), (2, 2, 5)];
    let (mut bytes, mut rest) = ([0, 0, kind], step);
    for (byte, x_bit, y_bit) in PLACES {
        let digit = (rest + 1).rem_euclid(IVec2::splat(3)) - 1;
        bytes[byte] |= [2 << x_bit, 0, 1 << x_bit][(digit.x + 1) as usize]
            | [1 << (y_bit - 1), 0, 1 << y_bit][(digit.y + 1) as usize];
        rest = (rest - digit) / 3;
    }
    bytes
}

pub(crate) fn to_bytes(name: &str, commands: &[Command]) -> Vec<u8> {
    let (mut records, mut at, mut min, mut max) = (Vec::new(), IVec2::ZERO, IVec2::ZERO, IVec2::ZERO);
    for &command in commands {
        let (to, kind) = match command {
            Command::Stitch(to) => (to, STITCH),
            Command::Jump(to) => (to, JUMP),
            // The format has no trim. Machines cut the thread at three jumps in a row.
            Command::Trim => {
                records.extend([2, -4, 2].map(|step| record(IVec2::splat(step), JUMP)));
                continue;
            }
            Command::Stop => {
                records.push(record(IVec2::ZERO, STOP));
                continue;
            }
        };
        // Round the absolute position, not the step, so that rounding errors do not accumulate.
        let (from, to) = (at, (to * 1e4).round().as_ivec2());
        let parts = ((to - from).abs().max_element() as u32).div_ceil(LONGEST as u32).max(1) as i32;
        for part in 1..=parts {
            let next = from + (to - from) * part / parts;
            records.push(record(next - at, kind));
            at = next;
        }
        min = min.min(at);
        max = max.max(at);
    }
    let label: String =
        name.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { '_' }).take(16).collect();
    let stops = commands.iter().filter(|&&command| command == Command::Stop).count();
    let signed = |value: i32| format!("{}{:5}", if value < 0 { '-' } else { '+' }, value.abs());
    let mut bytes = format!(
        "LA:{label:<16}\rST:{:7}\rCO:{stops:3}\r+X:{:5}\r-X:{:5}\r+Y:{:5}\r-Y:{:5}\rAX:{}\rAY:{}\rMX:+    0\rMY:+    0\rPD:******\r\x1a",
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
            assert_eq!(decode(record(step, STITCH)), step);
        }
        let bytes =
            to_bytes("a very long näme for a design", &[Command::Jump(Vec2::new(0.05, -0.0123)), Command::Stop]);
        assert!(bytes.starts_with(
            b"LA:a_very_long_n_me\rST:      7\rCO:  1\r+X:  500\r-X:    0\r+Y:    0\r-Y:  123\rAX:+  500\rAY:-  123\r"
        ));
        assert_eq!(
            bytes[HEADER_BYTES..].as_chunks().0[..5].iter().map(|&record| decode(record)).sum::<IVec2>(),
            IVec2::new(500, -123)
        );
    }
}
