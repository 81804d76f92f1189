//! Finds the main colours of a print's picture, and prints it in others.

use crate::error::Result;
use crate::scene::{Ink, Picture, Print};
use glam::Vec3;
use image::RgbaImage;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Colours that are closer than this in sRGB levels are one ink.
const ALIKE: f32 = 56.0;
/// A colour that is this close to a mix of two inks is where those two meet.
const MIXED: f32 = 14.0;
/// A colour with less than this share of the picture is no ink of its own.
const RAREST: f32 = 0.002;
const MAX_SAMPLES: usize = 100_000;

/// A picture with the inks that it is printed in.
#[derive(Clone, PartialEq)]
pub(crate) struct Inked {
    pub picture: Arc<Picture>,
    pub inks: Vec<Ink>,
}

impl From<Arc<Picture>> for Inked {
    fn from(picture: Arc<Picture>) -> Self {
        Self { picture, inks: Vec::new() }
    }
}

fn levels(colour: [u8; 3]) -> Vec3 {
    colour.map(f32::from).into()
}

/// The mix of two of the colours that is nearest to another: its distance, their indices and the second one's share.
fn nearest_mix(colours: &[Vec3], to: Vec3) -> Option<(f32, [usize; 2], f32)> {
    let mix = |pair @ [a, b]: [usize; 2]| {
        let step = colours[b] - colours[a];
        let share = ((to - colours[a]).dot(step) / step.length_squared().max(1.0)).clamp(0.0, 1.0);
        (to.distance(colours[a] + share * step), pair, share)
    };
    // Each colour is tried alone first, so that it wins over a mix that is no nearer.
    let pairs = (0..colours.len()).map(|a| [a, a]).chain((0..colours.len()).flat_map(|b| (0..b).map(move |a| [a, b])));
    pairs.map(mix).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// The picture's main colours, the commonest first, each printed as itself.
pub(crate) fn of(picture: &Picture) -> Result<Vec<Ink>> {
    let (pixels, mut bins) = (picture.decode()?, BTreeMap::<[u8; 3], BTreeMap<[u8; 3], usize>>::new());
    // An odd step does not fall into line with the columns of most pictures.
    for pixel in pixels.pixels().step_by((pixels.len() / 4 / MAX_SAMPLES) | 1).filter(|pixel| pixel[3] > 127) {
        let colour = [pixel[0], pixel[1], pixel[2]];
        *bins.entry(colour.map(|level| level / 24)).or_default().entry(colour).or_default() += 1;
    }
    let commonest =
        |bin: &BTreeMap<[u8; 3], usize>| Some((bin.values().sum::<usize>(), *bin.iter().max_by_key(|own| own.1)?.0));
    let mut ranked: Vec<_> = bins.values().filter_map(commonest).collect();
    ranked.sort_by_key(|own| std::cmp::Reverse(own.0));
    let (total, mut found) = (ranked.iter().map(|own| own.0).sum::<usize>() as f32, Vec::<Vec3>::new());
    for (share, colour) in ranked.into_iter().map(|(count, colour)| (count as f32 / total, levels(colour))) {
        let is_a_mix = share < 10.0 * RAREST && nearest_mix(&found, colour).is_some_and(|mix| mix.0 < MIXED);
        if share >= RAREST && !is_a_mix && found.iter().all(|known| known.distance(colour) > ALIKE) {
            found.push(colour);
        }
    }
    let colours = found.into_iter().take(Print::MAX_INKS).map(|colour| colour.to_array().map(|level| level as u8));
    Ok(colours.map(|colour| Ink { from: colour, to: colour }).collect())
}

impl Inked {
    pub fn of(print: &Print) -> Self {
        Self { picture: print.picture.clone(), inks: print.inks.clone() }
    }

    /// Each pixel is taken as a mix of two inks, and moves as that mix does, so soft edges and shading stay soft.
    pub fn decode(&self) -> Result<RgbaImage> {
        let mut pixels = self.picture.decode()?;
        if self.inks.iter().any(|ink| ink.from != ink.to) {
            let from: Vec<Vec3> = self.inks.iter().map(|ink| levels(ink.from)).collect();
            pixels.par_chunks_mut(4).for_each(|pixel| {
                let own = levels([pixel[0], pixel[1], pixel[2]]);
                let Some((_, pair, share)) = nearest_mix(&from, own) else { return };
                let [first, second] = pair.map(|ink| levels(self.inks[ink].to) - from[ink]);
                pixel[..3]
                    .copy_from_slice(&(own + first.lerp(second, share)).round().to_array().map(|level| level as u8));
            });
        }
        Ok(pixels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flat_colours_are_found_and_replaced_and_the_edge_between_them_stays_a_mix() {
        let colour = |x: u32| match x {
            ..60 => [200, 0, 0],
            60 => [100, 0, 100],
            _ => [0, 0, 200],
        };
        let png =
            crate::formats::picture::png(&image::RgbImage::from_fn(100, 4, |x, _| image::Rgb(colour(x)))).unwrap();
        let picture = Arc::new(Picture::new(png).unwrap());
        let mut inks = of(&picture).unwrap();
        assert_eq!(inks.iter().map(|ink| ink.from).collect::<Vec<_>>(), [[200, 0, 0], [0, 0, 200]]);
        inks[0].to = [0, 240, 0];
        let pixels = Inked { picture, inks }.decode().unwrap();
        assert_eq!([0, 60, 99].map(|x| pixels[(x, 0)].0), [[0, 240, 0, 255], [0, 120, 100, 255], [0, 0, 200, 255]]);
    }
}
