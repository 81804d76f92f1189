//! A weave as a summed-area table, and its yarn colours as prefix sums. The shader takes differences of them to get the
//! exact mean under a pixel, however many yarns it covers.

use super::Table;
use crate::scene::srgb::linear;
use crate::scene::{Look, Stripe, Weave};
use glam::Vec4;

/// A float is a run of yarn between two bindings. Its length times this, plus a crossing's position in it, is packed
/// into one number. Lengths reach 512, so this is the next power of two.
pub(super) const FLOAT_PACKING: usize = 1024;

pub(super) fn yarn_count(stripes: &[Stripe]) -> usize {
    stripes.iter().map(|stripe| stripe.yarns as usize).sum()
}

/// Row 0 for the warp and row 1 for the weft: the sum of the colours of all the yarns before each.
pub(super) fn colours(look: &Look) -> Table {
    let rows = [&look.stripes[..], look.weft()];
    let width = yarn_count(rows[0]).max(yarn_count(rows[1])) + 1;
    let mut texels = Vec::new();
    for stripes in rows {
        let mut yarns =
            stripes.iter().flat_map(|stripe| std::iter::repeat_n(linear(stripe.colour), stripe.yarns as usize));
        let mut sum = glam::DVec3::ZERO;
        for _ in 0..width {
            texels.push(sum.as_vec3().extend(0.0));
            sum += yarns.next().unwrap_or_default().as_dvec3();
        }
    }
    Table { width, texels }
}

/// The weave table. For each crossing, x counts the crossings below and left of it that have the warp on top, y is 1 if
/// it has the warp on top itself, and z and w are its packed floats along the warp and along the weft.
pub(super) fn weave(weave: &Weave) -> Table {
    let (ends, picks, width) = (weave.ends(), weave.picks(), weave.ends() + 1);
    let along_warp: Vec<_> = (0..ends).map(|end| floats(picks, |pick| weave.is_warp_up(end, pick))).collect();
    let mut texels = vec![Vec4::ZERO; width * (picks + 1)];
    for pick in 0..picks {
        let mut in_row = 0.0;
        let along_weft = floats(ends, |end| weave.is_warp_up(end, pick));
        for (end, (warp_floats, weft_float)) in along_warp.iter().zip(along_weft).enumerate() {
            let (here, is_up) = (pick * width + end, f32::from(weave.is_warp_up(end, pick)));
            texels[here] = Vec4::new(texels[here].x, is_up, warp_floats[pick], weft_float);
            in_row += is_up;
            texels[here + width + 1].x = texels[here + 1].x + in_row;
        }
    }
    Table { width, texels }
}

/// For each crossing of one yarn, the length of its float and its place in it. The repeat wraps.
fn floats(count: usize, is_up: impl Fn(usize) -> bool) -> Vec<f32> {
    let Some(start) = (0..count).find(|&at| is_up(at) != is_up(at + count - 1)) else {
        // This yarn is never bound, so every crossing counts as the middle of a long float.
        return vec![(FLOAT_PACKING * FLOAT_PACKING + FLOAT_PACKING / 2) as f32; count];
    };
    let mut packed = vec![0.0; count];
    for float in (start..start + count).collect::<Vec<_>>().chunk_by(|&a, &b| is_up(a) == is_up(b)) {
        float
            .iter()
            .enumerate()
            .for_each(|(place, &at)| packed[at % count] = (float.len() * FLOAT_PACKING + place) as f32);
    }
    packed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_five_end_satin_has_floats_of_four_that_wrap_round_the_repeat() {
        let table = weave(&Weave::regular(1, 4, 2));
        assert_eq!(table.texels[table.texels.len() - 1].x, 20.0);
        // End 2 is bound by pick 1, so at pick 0 it is at the end of its float.
        assert_eq!(table.texels[2].to_array()[1..3], [1.0, 4.0 * 1024.0 + 3.0]);
        assert_eq!(table.texels[table.width + 2].to_array()[1..], [0.0, 1024.0, 1024.0]);
    }
}
