//! Reads a knitting chart from a picture that has one pixel for each stitch. A transparent pixel is a purl stitch.

use super::picture;
use crate::error::{Error, Result};
use crate::scene::Trim;
use std::path::Path;

pub(crate) struct Chart {
    /// As [`Trim::chart`] has them.
    pub rows: Vec<String>,
    /// With none, every stitch is purl.
    pub colours: Vec<[u8; 3]>,
}

pub(crate) fn read(path: &Path) -> Result<Chart> {
    let (pixels, mut chart) = (picture::read_levels(path)?, Chart { rows: Vec::new(), colours: Vec::new() });
    let refusal =
        |cause: String| Error::new(format!("{cause}; draw a chart with one pixel for each stitch")).in_file(path);
    let ((width, height), largest) = (pixels.dimensions(), Trim::LARGEST_CHART);
    if width.max(height) as usize > largest {
        return Err(refusal(format!("it is {width} x {height} pixels, and the limit is {largest} each way")));
    }
    for row in pixels.rows().rev() {
        let mut letters = String::new();
        for &image::Rgba([red, green, blue, alpha]) in row {
            if alpha < 128 {
                letters.push('a');
                continue;
            }
            let index = chart.colours.iter().position(|&known| known == [red, green, blue]).unwrap_or_else(|| {
                chart.colours.push([red, green, blue]);
                chart.colours.len() - 1
            });
            if index >= Trim::MAX_COLOURS {
                return Err(refusal(format!("it has more than {} colours", Trim::MAX_COLOURS)));
            }
            letters.push(char::from(b'A' + index as u8));
        }
        chart.rows.push(letters);
    }
    Ok(chart)
}

impl Chart {
    pub fn onto(self, trim: &mut Trim) {
        trim.chart = self.rows;
        if !self.colours.is_empty() {
            trim.colours = self.colours;
        }
    }
}
