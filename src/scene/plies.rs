//! The order of a garment's panels through its thickness.
//!
//! Panels of the same order are welded at their seams into one sheet. A seam between two orders ties one sheet to
//! another, so any number of plies can meet at an edge.

use super::{EdgeRef, Panel, Pattern, Range, Seam};
use crate::error::{Result, bail, ensure};
use std::collections::HashMap;

impl Panel {
    pub const PLY: Range = Range::new("a panel's order among the plies", -4.0, 4.0, "");
}

impl Pattern {
    fn ply_at(&self, edge: EdgeRef) -> i8 {
        self.panel(edge.0).map_or(0, |panel| panel.ply)
    }

    /// Whether a seam joins two panels of the same ply.
    pub fn is_welded(&self, seam: &Seam) -> bool {
        self.ply_at(seam.edges[0]) == self.ply_at(seam.edges[1])
    }

    /// The welded seam that an edge is in, if any.
    pub fn weld_at(&self, edge: EdgeRef) -> Option<&Seam> {
        self.seams.iter().find(|seam| seam.edges.contains(&edge) && self.is_welded(seam))
    }

    /// Refuses plies that could not be sewn in their order, and names them.
    pub(super) fn validate_plies(&self) -> Result<()> {
        let name = |edge: EdgeRef| self.panel(edge.0).map_or("", |panel| &panel.name);
        let mut welded_to = HashMap::new();
        for seam in self.seams.iter().filter(|seam| self.is_welded(seam)) {
            let [first, second] = seam.edges;
            ensure!(first != second, "an edge of \"{}\" is sewn to itself", name(first));
            for (own, other) in [(first, second), (second, first)] {
                if let Some(earlier) = welded_to.insert(own, other) {
                    let [own, earlier, other] = [own, earlier, other].map(name);
                    bail!(
                        "edge {} of panel \"{own}\" is sewn already: it would join \"{earlier}\" and \"{other}\" in the same ply, so put one of them further inside or outside",
                        if own == name(first) { first.1.0 } else { second.1.0 }
                    );
                }
            }
        }
        for seam in &self.seams {
            let [inner, outer] =
                if self.ply_at(seam.edges[0]) < 0 { seam.edges } else { [seam.edges[1], seam.edges[0]] };
            let meets_the_shell = |other: &Seam| {
                other.edges.iter().any(|&edge| self.ply_at(edge) == 0)
                    && (other.edges.contains(&inner) || other.edges.contains(&outer))
            };
            let has_shell = self.panels.iter().any(|panel| panel.ply == 0);
            ensure!(
                !(self.ply_at(inner) < 0 && self.ply_at(outer) > 0 && has_shell)
                    || self.seams.iter().any(meets_the_shell),
                "\"{}\" is inside the garment and \"{}\" is outside it, so their seam would pass through the cloth between them; sew that cloth into the seam first",
                name(inner),
                name(outer)
            );
        }
        Ok(())
    }
}
