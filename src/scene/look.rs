//! How a fabric looks: its structure, its yarns and their colours.

use super::Range;
use crate::error::{Result, ensure};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Look {
    pub structure: Structure,
    /// The weave is visible only if the structure is woven, or a net.
    pub weave: Weave,
    /// Ends and picks, or wales and courses. For leather and pile, the fineness of the grain, and for a net its cells.
    pub yarns_per_cm: [f32; 2],
    /// The repeating colours of the warp, from left to right. In a knit they are the colours of the courses, from the
    /// bottom up.
    pub stripes: Vec<Stripe>,
    /// The repeating colours of the weft, from the bottom up. If empty, the weft has the colours of the warp.
    pub weft_stripes: Vec<Stripe>,
    /// How shiny the yarns are. This and the following fields run from 0 to 1.
    pub gloss: f32,
    /// The glow of loose fibres at grazing angles.
    pub sheen: f32,
    /// The share of the light that passes straight through.
    pub sheerness: f32,
    /// The yarns' cross-section, from flat (0) to round (1).
    pub roundness: f32,
    /// The yarns' twist, from smooth filament (0) to spun yarn (1).
    pub twist: f32,
    /// How uneven the yarns are.
    pub slub: f32,
    /// How much of the dye has worn off along seams, hems and the crests of creases, as on washed denim.
    pub wash: f32,
    /// With a scan, the weave and the yarns are not shown.
    pub scan: Option<super::Scan>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Structure {
    Woven,
    Jersey,
    Rib,
    Leather,
    /// Felted, brushed or velvet: no yarn shows.
    Pile,
    /// Lace, tulle or mesh. Its weave has `X` for a cell of thread, and `.` for a hole.
    Net,
}

/// Some yarns side by side in one colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stripe {
    /// The colour, in sRGB.
    pub colour: [u8; 3],
    pub yarns: u32,
}

/// One repeat, as on a weaver's point paper: a row for each pick from the bottom up, with `X` where
/// the warp is on top and `.` where the weft is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weave(pub Vec<String>);

impl Weave {
    /// The largest number of ends, and of picks, in one repeat.
    pub const LARGEST: usize = 512;

    pub fn from_fn(ends: usize, picks: usize, is_warp_up: impl Fn(usize, usize) -> bool) -> Self {
        let row = |pick| (0..ends).map(|end| if is_warp_up(end, pick) { 'X' } else { '.' }).collect();
        Self((0..picks).map(row).collect())
    }

    /// Each pick lies over `over` ends, then under `under`, and starts `shift` ends to the right of the
    /// one below: (n_w, n_π, n_σ) in Kang and Cho, "Photorealistic Cloth in Real-time Applications".
    pub fn regular(over: usize, under: usize, shift: usize) -> Self {
        let ends = (over + under).max(1);
        let picks = (1..=ends).find(|picks| (picks * shift).is_multiple_of(ends)).unwrap_or(ends);
        Self::from_fn(ends, picks, |end, pick| (end + ends - pick * shift % ends) % ends >= over)
    }

    /// The arguments with which [`Self::regular`] makes this weave, or `None` if it is not regular.
    #[cfg(feature = "app")]
    pub fn counts(&self) -> Option<[usize; 3]> {
        let (ends, over) = (self.ends(), self.0[0].matches('.').count());
        let shift =
            (0..ends).find(|shift| (0..ends).all(|end| self.is_warp_up(end + shift, 1) == self.is_warp_up(end, 0)))?;
        (Self::regular(over, ends - over, shift) == *self).then_some([over, ends - over, shift])
    }

    /// Whether every yarn goes both over and under, so that it would stay in the cloth.
    #[cfg(feature = "app")]
    pub fn holds_together(&self) -> bool {
        let is_bound = |end: usize| (1..self.picks()).any(|pick| self.is_warp_up(end, pick) != self.is_warp_up(end, 0));
        self.0.iter().all(|row| row.contains('X') && row.contains('.')) && (0..self.ends()).all(is_bound)
    }

    /// The share of the face that is warp.
    pub fn warp_share(&self) -> f32 {
        self.0.iter().map(|row| row.matches('X').count()).sum::<usize>() as f32 / (self.ends() * self.picks()) as f32
    }

    pub fn ends(&self) -> usize {
        self.0[0].len()
    }

    pub fn picks(&self) -> usize {
        self.0.len()
    }

    /// Whether the warp is on top at a crossing. The indices wrap around the repeat.
    pub fn is_warp_up(&self, end: usize, pick: usize) -> bool {
        self.0[pick % self.picks()].as_bytes()[end % self.ends()] == b'X'
    }
}

impl Look {
    pub const YARNS_PER_CM: Range = Range::new("the yarn count", 0.5, 200.0, "/cm");
    pub const SHARE: Range = Range::new("gloss, sheen, roundness, twist and slub", 0.0, 1.0, "");
    pub const SHEERNESS: Range = Range::new("the sheerness", 0.0, 0.9, "");
    /// The largest number of yarns in one repeat of the stripes.
    pub const MAX_YARNS: u32 = 8000;

    /// Whether the fabric is so sheer that casting no shadow looks better than casting a full one.
    #[cfg(feature = "app")]
    pub fn lets_light_through(&self) -> bool {
        self.openness() > 0.3
    }

    /// The share of the light that passes straight through, counting the holes of a net.
    pub fn openness(&self) -> f32 {
        if self.structure == Structure::Net {
            1.0 - self.weave.warp_share() * (1.0 - self.sheerness)
        } else {
            self.sheerness
        }
    }

    pub fn weft(&self) -> &[Stripe] {
        if self.weft_stripes.is_empty() || self.structure != Structure::Woven {
            &self.stripes
        } else {
            &self.weft_stripes
        }
    }

    /// The approximate colour of the fabric seen from a distance, in sRGB.
    pub fn mean_colour(&self) -> [u8; 3] {
        let mean = |stripes: &[Stripe]| {
            let squared =
                |stripe: &Stripe| glam::Vec3::from(stripe.colour.map(f32::from)).powf(2.0) * stripe.yarns as f32;
            stripes.iter().map(squared).sum::<glam::Vec3>()
                / stripes.iter().map(|stripe| stripe.yarns).sum::<u32>() as f32
        };
        mean(self.weft())
            .lerp(mean(&self.stripes), self.weave.warp_share())
            .to_array()
            .map(|squared| squared.sqrt().round() as u8)
    }

    pub(super) fn validate(&self) -> Result<()> {
        let (rows, sides) = (&self.weave.0, 1..=Weave::LARGEST);
        let is_row = |row: &String| {
            row.len() == rows[0].len() && sides.contains(&row.len()) && row.bytes().all(|cell| b"X.".contains(&cell))
        };
        ensure!(
            sides.contains(&rows.len()) && rows.iter().all(is_row),
            "a weave must be from 1 to {0} equal rows, each of 1 to {0} letters X and dots",
            Weave::LARGEST
        );
        ensure!(!self.stripes.is_empty(), "a fabric needs a colour");
        if let Some(scan) = &self.scan {
            super::Scan::SIZE.check_all((1000.0 * scan.size).to_array())?;
            ensure!(
                scan.pictures().iter().all(|own| own.pixels.min_element() > 0),
                "a picture of the fabric's scan is damaged"
            );
        }
        for stripes in [&self.stripes, &self.weft_stripes] {
            let total: u64 = stripes.iter().map(|stripe| u64::from(stripe.yarns)).sum();
            ensure!(
                total <= Self::MAX_YARNS.into() && stripes.iter().all(|stripe| stripe.yarns > 0),
                "each stripe needs a yarn or more, and together they may have {} at most",
                Self::MAX_YARNS
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_basic_weaves_interlace_as_weavers_draw_them() {
        assert_eq!(Weave::regular(1, 1, 1).0, [".X", "X."]);
        assert_eq!(Weave::regular(1, 2, 1).0, [".XX", "X.X", "XX."]);
        assert_eq!(Weave::regular(4, 1, 2).0, ["....X", ".X...", "...X.", "X....", "..X.."]);
    }

    #[cfg(feature = "app")]
    #[test]
    fn a_regular_weave_gives_back_its_counts_and_the_paper_s_satin_falls_apart() {
        assert_eq!(Weave::regular(1, 4, 2).counts(), Some([1, 4, 2]));
        assert_eq!(Weave::from_fn(4, 4, |end, pick| (end / 2 + pick / 2) % 2 == 1).counts(), None);
        assert!(Weave::regular(4, 1, 2).holds_together() && !Weave::regular(5, 1, 2).holds_together());
    }
}
