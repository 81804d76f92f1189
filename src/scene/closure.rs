//! What makes a trim a fastening: the two edges that it holds together, and how much of it is undone.

use super::{EdgeRef, Garment, Pattern, Seam};
use crate::error::{Result, ensure};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Closure {
    pub fastener: Fastener,
    /// The edges beside the trim, in order. They lie on top, unless the two sides only meet.
    pub over: Vec<EdgeRef>,
    /// The edges of the other side. Their end meets the start of `over`.
    pub under: Vec<EdgeRef>,
    /// The share of a zip that is open, from its top. Other fasteners are undone if this is 1.
    pub open: f32,
    /// The pieces, by their place in the row, that are the other way from what `open` says.
    pub exceptions: Vec<u32>,
    /// It was set in a seam, which was unpicked to undo it.
    pub was_in_a_seam: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fastener {
    /// A button on the side beneath, and a buttonhole on the side on top.
    Button,
    Snap,
    Hook,
    Zip,
}

impl Fastener {
    /// Whether one side lies on the other. Otherwise their edges meet.
    pub fn overlaps(self) -> bool {
        matches!(self, Self::Button | Self::Snap)
    }
}

impl Closure {
    /// The most pieces of one trim that fasten. Any more are only decoration.
    pub const MAX_PIECES: usize = 200;

    pub fn new(fastener: Fastener, [over, under]: [Vec<EdgeRef>; 2]) -> Self {
        Self { fastener, over, under, open: 0.0, exceptions: Vec::new(), was_in_a_seam: false }
    }

    fn is_set_in(&self, seam: &Seam) -> bool {
        [&self.over, &self.under].iter().all(|side| seam.edges.iter().any(|edge| side.contains(edge)))
    }

    /// Whether its two sides are also sewn together. Such a fastening is simulated as that seam until it is undone.
    pub fn is_sewn(&self, pattern: &Pattern) -> bool {
        pattern.seams.iter().any(|seam| self.is_set_in(seam))
    }

    pub fn is_undone(&self, piece: usize) -> bool {
        (self.open >= 1.0) != self.exceptions.contains(&(piece as u32))
    }

    #[cfg(any(feature = "app", test))]
    pub fn toggle(&mut self, piece: usize) {
        if self.exceptions.extract_if(.., |own| *own as usize == piece).count() == 0 {
            self.exceptions.push(piece as u32);
        }
    }

    pub fn set_all(&mut self, is_open: bool) {
        self.open = f32::from(is_open);
        self.exceptions.clear();
    }

    pub(super) fn validate(&self) -> Result<()> {
        ensure!(!self.over.is_empty() && !self.under.is_empty(), "it fastens no edges");
        ensure!((0.0..=1.0).contains(&self.open), "the share of it that is open must be from 0 to 1");
        Ok(())
    }
}

impl Garment {
    /// The garment with the seams that were unpicked to undo its fastenings, where their edges still pair up.
    pub fn with_unpicked_seams(&self) -> Self {
        let mut garment = self.clone();
        for closure in self.trims.iter().filter_map(|trim| trim.closure.as_ref()) {
            if closure.was_in_a_seam && closure.over.len() == closure.under.len() && !closure.is_sewn(&self.pattern) {
                let pairs = closure.over.iter().zip(closure.under.iter().rev());
                let seams = pairs.map(|(&over, &under)| Seam { edges: [over, under], turned: false });
                Arc::make_mut(&mut garment.pattern).seams.extend(seams);
            }
        }
        garment
    }

    /// Removes the seams that fastenings are set in, once any part of those is undone.
    pub(super) fn unpick_what_is_undone(&mut self) {
        let before = self.pattern.clone();
        for trim in &mut self.trims {
            let Some(closure) = trim.closure.as_ref() else { continue };
            if (closure.open > 0.0 || !closure.exceptions.is_empty()) && closure.is_sewn(&before) {
                Arc::make_mut(&mut self.pattern).seams.retain(|seam| !closure.is_set_in(seam));
                Arc::make_mut(trim).closure.iter_mut().for_each(|closure| closure.was_in_a_seam = true);
            }
        }
    }
}
