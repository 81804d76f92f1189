//! Basic patterns, drafted to a figure's measurements.

mod bodice;
mod draft;
mod dress;
mod skirt;
mod tshirt;

use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use crate::scene::{Edge, EdgeId, Fabric, Garment, Panel, PanelId, Pattern, Placement};
use glam::Vec2;

pub(crate) struct Block {
    /// As typed on the command line.
    pub name: &'static str,
    pub title: &'static str,
    fabric: &'static str,
    draft: fn(&Landmarks) -> Pattern,
}

pub(crate) const BLOCKS: [Block; 3] = [
    Block { name: "tshirt", title: "T-shirt", fabric: "jersey", draft: tshirt::draft },
    Block { name: "skirt", title: "Skirt", fabric: "suiting", draft: skirt::draft },
    Block { name: "dress", title: "Dress", fabric: "poplin", draft: dress::draft },
];

impl Block {
    pub fn find(name: &str) -> Option<&'static Self> {
        BLOCKS.iter().find(|block| [block.name, block.title].iter().any(|known| known.eq_ignore_ascii_case(name)))
    }

    pub fn draft(&self, figure: &Landmarks) -> Pattern {
        (self.draft)(figure)
    }

    pub fn garment(&self, figure: &Landmarks) -> Garment {
        let fabric = Fabric::preset(self.fabric).unwrap_or_default();
        Garment { block: Some(self.name.to_owned()), ..Garment::new(self.title, self.draft(figure), fabric) }
    }
}

/// One rectangle about its placement's origin, with the warp along its height.
pub(crate) fn swatch(size: Vec2, placement: Placement) -> Pattern {
    let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(Vec2::from);
    let edges =
        (0..).zip(corners).map(|(id, corner)| Edge { id: EdgeId(id), start: corner * size, curve: Curve::Line });
    let panel =
        Panel { id: PanelId(0), name: "swatch".to_owned(), grain_degrees: 0.0, placement, edges: edges.collect() };
    Pattern { panels: vec![panel], seams: Vec::new() }
}

/// Two rectangles, front and back, sewn at both sides into a cylinder about the y axis.
#[cfg(test)]
pub(crate) fn tube(size: Vec2) -> Pattern {
    use crate::scene::{EdgeRef, Seam};
    use std::f32::consts::PI;
    let half = |id: u32| {
        let rotation = glam::Quat::from_rotation_y(PI * id as f32);
        let placement = Placement { translation: rotation * glam::Vec3::Z * size.x / PI, rotation, curl: PI / size.x };
        Panel { id: PanelId(id), ..swatch(size, placement).panels.remove(0) }
    };
    let side =
        |id: u32| Seam { edges: [EdgeRef(PanelId(id), EdgeId(1)), EdgeRef(PanelId(1 - id), EdgeId(3))], turned: false };
    Pattern { panels: vec![half(0), half(1)], seams: vec![side(0), side(1)] }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mannequin::PRESETS;
    use crate::scene::MEASURES;

    #[test]
    fn every_block_drafts_for_any_allowed_measurements() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let mut measurements = PRESETS[0].measurements;
            measurements.height = 1.0 + 1.2 * random.f32();
            for measure in &MEASURES {
                let range = measure.range(measurements.height);
                *(measure.field)(&mut measurements) = (range.min + (range.max - range.min) * random.f32()) / 100.0;
            }
            measurements.underbust = measurements.underbust.min(measurements.bust);
            for block in &BLOCKS {
                let checked = block.draft(&Landmarks::of(&measurements)).validate();
                assert_eq!(checked, Ok(()), "{} for {measurements:?}", block.name);
            }
        }
    }

    #[test]
    fn edges_that_are_sewn_together_are_equally_long() {
        for (block, preset) in BLOCKS.iter().flat_map(|block| PRESETS.iter().map(move |preset| (block, preset))) {
            let pattern = block.draft(&Landmarks::of(&preset.measurements));
            for seam in &pattern.seams {
                let [a, b] = seam.edges.map(|edge| pattern.locate(edge).unwrap());
                let [a, b] = [a, b].map(|(panel, edge)| pattern.panels[panel].edge_line(edge).length());
                assert!((a - b).abs() < 0.005, "{} on {}: {seam:?} {a} {b}", block.name, preset.name);
            }
        }
    }
}
