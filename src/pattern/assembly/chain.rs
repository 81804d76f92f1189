//! A line through the garment that is made of the sides of its pieces, such as an armhole or a neckline.

use super::reading::Reading;
use super::shapes::Side;
use std::sync::Arc;

/// A piece's index in its file, and which of its uses this is if it has several.
pub(super) type PartId = (usize, u8);

#[derive(Clone)]
pub(super) struct Span {
    pub reading: Arc<Reading>,
    pub part: PartId,
    /// Whether it is on the mirror image of the part.
    pub is_image: bool,
    pub side: Side,
    /// Fractions of the side's length, as the reading has it.
    pub range: [f32; 2],
}

/// Each span runs anticlockwise round its own panel, so the cloth is on the left all along.
#[derive(Clone, Default)]
pub(super) struct Chain(pub Vec<Span>);

impl Span {
    fn length(&self) -> f32 {
        (self.range[1] - self.range[0]) * self.reading.length(self.side)
    }
}

impl Chain {
    pub fn length(&self) -> f32 {
        self.0.iter().map(Span::length).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The same line on the other side of the body.
    pub fn mirrored(&self) -> Self {
        Self(self.0.iter().rev().map(|span| Span { is_image: !span.is_image, ..span.clone() }).collect())
    }

    pub fn then(&self, next: &Self) -> Self {
        Self([&self.0[..], &next.0].concat())
    }

    /// The part between two distances along it, in metres.
    pub fn between(&self, from: f32, to: f32) -> Self {
        let mut before = 0.0;
        let part = |span: &Span| {
            let (length, [first, last]) = (span.length(), span.range);
            let [start, end] = [from, to].map(|metres| ((metres - before) / length).clamp(0.0, 1.0));
            before += length;
            let shares = if span.is_image { [1.0 - end, 1.0 - start] } else { [start, end] };
            ((end - start) * length > 1e-4)
                .then(|| Span { range: shares.map(|share| first + share * (last - first)), ..span.clone() })
        };
        Self(self.0.iter().filter_map(part).collect())
    }

    /// The part of this length in its middle.
    pub fn middle(&self, length: f32) -> Self {
        self.between((self.length() - length) / 2.0, (self.length() + length) / 2.0)
    }

    /// A closed line, started this many metres further on.
    pub fn rotated(&self, metres: f32) -> Self {
        let start = metres.rem_euclid(self.length());
        self.between(start, f32::MAX).then(&self.between(0.0, start))
    }

    /// The fractions of its length at which it has notches.
    pub fn notches(&self) -> Vec<f32> {
        let (whole, mut before, mut found) = (self.length(), 0.0, Vec::new());
        for span in &self.0 {
            let shares = span
                .reading
                .notches(span.side)
                .into_iter()
                .map(|own| (own - span.range[0]) / (span.range[1] - span.range[0]));
            let shares = shares
                .filter(|share| (0.0..=1.0).contains(share))
                .map(|own| if span.is_image { 1.0 - own } else { own });
            found.extend(shares.map(|share| (before + share * span.length()) / whole));
            before += span.length();
        }
        found
    }
}
