//! Converts a binary DXF to the text form. The types of the group codes are those of Autodesk's DXF reference.

use crate::error::{Error, Result};

const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// Returns `None` if the file is not binary.
pub(super) fn to_text(bytes: &[u8]) -> Option<Result<Vec<u8>>> {
    let rest = bytes.strip_prefix(SENTINEL)?;
    Some(convert(rest).ok_or_else(|| Error::new("the binary DXF is damaged or cut short")))
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

fn convert(mut rest: &[u8]) -> Option<Vec<u8>> {
    // A group code takes one byte up to release 12, and two from then on. The first code is zero.
    let (has_long_codes, mut text, rest) = (rest.get(1) == Some(&0), Vec::new(), &mut rest);
    while !rest.is_empty() && !text.ends_with(b"\n0\nEOF\n") {
        let short = if has_long_codes { u8::MAX } else { take::<1>(rest)?[0] };
        let code = if short == u8::MAX { u16::from_le_bytes(take(rest)?) } else { short.into() };
        let value: Vec<u8> = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                f64::from_le_bytes(take(rest)?).to_string().into()
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                i16::from_le_bytes(take(rest)?).to_string().into()
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(rest)?).to_string().into(),
            160..=169 => i64::from_le_bytes(take(rest)?).to_string().into(),
            290..=299 => take::<1>(rest)?[0].to_string().into(),
            310..=319 | 1004 => {
                let [length] = take(rest)?;
                rest.split_off(..usize::from(length)).map(|_| Vec::new())?
            }
            _ => {
                let end = rest.iter().position(|&byte| byte == 0)?;
                rest.split_off(..=end)?[..end].iter().copied().filter(|byte| !b"\r\n".contains(byte)).collect()
            }
        };
        text.extend([format!("{code}\n").as_bytes(), &value, b"\n"].concat());
    }
    Some(text)
}
