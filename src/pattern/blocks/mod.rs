//! Basic patterns, drafted to a figure's measurements.

mod bodice;
mod collar;
mod draft;
mod dress;
mod names;
mod skirt;
mod sleeve;
#[cfg(test)]
mod tests;
mod top;
mod trousers;

pub(super) use sleeve::{around_arm, over_arm};

use crate::error::{Result, ensure};
use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use crate::scene::{
    Alterations, Arrangement, Closure, Edge, EdgeRole, Fabric, Fastener, Garment, Panel, PanelId, Pattern, Placement,
};
use crate::scene::{Range, Route, Stripe, Trim, TrimKind};
use glam::Vec2;
use std::sync::Arc;

pub(crate) struct Block {
    /// The name that is typed on the command line.
    pub name: &'static str,
    pub title: &'static str,
    fabric: &'static str,
    /// A colour that replaces the fabric preset's own.
    colour: Option<[u8; 3]>,
    shape: Shape,
    /// For each of the [`Alterations`], the least and the most in millimetres. Both are zero if the block lacks it.
    limits: [[i16; 2]; 5],
}

enum Shape {
    Top(top::Style),
    Other(fn(&Landmarks, Cut) -> Pattern),
}

/// The [`Alterations`] as named fields, in metres, and within the block's limits.
#[derive(Clone, Copy)]
struct Cut {
    length: f32,
    ease: f32,
    neckline: f32,
    sleeve: f32,
    flare: f32,
}

const fn top(name: &'static str, title: &'static str, fabric: &'static str, style: top::Style) -> Block {
    let sleeve = if style.sleeve < 0.5 { [-50, 400] } else { [-250, 40] };
    let neckline = if matches!(style.neck, top::Neck::Collar) { [0, 0] } else { [-15, 90] };
    let limits = [[-200, 350], [-50, 300], neckline, sleeve, [0, 600]];
    Block { name, title, fabric, colour: None, shape: Shape::Top(style), limits }
}

const fn bottom(
    name: &'static str,
    title: &'static str,
    fabric: &'static str,
    draft: fn(&Landmarks, Cut) -> Pattern,
    flare: [i16; 2],
) -> Block {
    let limits = [[-250, 400], [-20, 150], [0, 0], [0, 0], flare];
    Block { name, title, fabric, colour: None, shape: Shape::Other(draft), limits }
}

pub(crate) const BLOCKS: [Block; 12] = [
    top("tshirt", "T-shirt", "jersey", top::TSHIRT),
    top("shirt", "Shirt", "poplin", top::SHIRT).dyed([232, 234, 238]),
    top("sweater", "Sweater", "interlock", top::SWEATER).dyed([196, 150, 72]),
    top("hoodie", "Hoodie", "fleece", top::HOODIE),
    top("jacket", "Jacket", "linen", top::JACKET).dyed([86, 104, 134]),
    top("coat", "Coat", "melton", top::COAT),
    Block {
        limits: [[-600, 40], [-20, 200], [0, 0], [0, 0], [-60, 300]],
        ..bottom("trousers", "Trousers", "denim", trousers::draft, [0, 0])
    },
    bottom("pencil-skirt", "Pencil skirt", "suiting", skirt::pencil, [-40, 300]),
    bottom("skirt", "Skirt", "suiting", skirt::a_line, [-1200, 1000]),
    bottom("circle-skirt", "Circle skirt", "gingham", skirt::circle, [-1200, 0]),
    bottom("pleated-skirt", "Pleated skirt", "poplin", skirt::pleated, [-400, 0]).dyed([52, 104, 88]),
    Block {
        limits: [[-250, 400], [-20, 150], [-40, 70], [0, 0], [-1500, 1000]],
        ..bottom("dress", "Dress", "poplin", dress::draft, [0, 0])
    },
];

impl Block {
    const fn dyed(self, colour: [u8; 3]) -> Self {
        Self { colour: Some(colour), ..self }
    }

    pub fn find(name: &str) -> Option<&'static Self> {
        BLOCKS.iter().find(|block| [block.name, block.title].iter().any(|known| known.eq_ignore_ascii_case(name)))
    }

    pub fn of(garment: &Garment) -> Option<&'static Self> {
        Self::find(garment.block.as_ref()?)
    }

    /// The range of each of the [`Alterations`], or `None` for one that the block lacks.
    pub fn ranges(&self) -> [Option<Range>; 5] {
        let range = |k: usize| {
            let [min, max] = self.limits[k].map(f32::from);
            (min < max).then_some(Range::new(["length", "ease", "neckline", "sleeve", "flare"][k], min, max, "mm"))
        };
        std::array::from_fn(range)
    }

    pub fn check(&self, alterations: Alterations) -> Result<()> {
        for (range, metres) in self.ranges().into_iter().zip(alterations.0) {
            ensure!(
                range.is_some() || metres == 0.0,
                "the {} block has only: {}",
                self.name,
                self.ranges().into_iter().flatten().map(|range| range.name).collect::<Vec<_>>().join(", ")
            );
            range.map_or(Ok(()), |range| range.check(1000.0 * metres))?;
        }
        Ok(())
    }

    pub fn draft(&self, figure: &Landmarks, alterations: Alterations) -> Pattern {
        let within =
            |k: usize| (1000.0 * alterations.0[k]).clamp(self.limits[k][0].into(), self.limits[k][1].into()) / 1000.0;
        let [length, ease, neckline, sleeve, flare] = std::array::from_fn(within);
        let cut = Cut { length, ease, neckline, sleeve, flare };
        match &self.shape {
            Shape::Top(style) => style.draft(figure, cut),
            Shape::Other(draft) => draft(figure, cut),
        }
    }

    /// Drafts the block for a figure with the garment's own alterations, and keeps what the designer has set on its
    /// panels, its fastenings and its details.
    pub fn redraft(&self, garment: &Garment, figure: &Landmarks) -> Pattern {
        let mut pattern = self.draft(figure, garment.alterations);
        for new in &mut pattern.panels {
            if let Some(old) = garment.pattern.panel(new.id) {
                new.grain_degrees = old.grain_degrees;
                new.spacing_mm = old.spacing_mm;
                new.role = old.role.or(new.role);
                new.ply = old.ply;
                new.is_reversed = old.is_reversed;
                new.name.clone_from(&old.name);
                for edge in &mut new.edges {
                    if let Some(own) = old.edges.iter().find(|own| own.id == edge.id) {
                        *edge = Edge {
                            role: own.role.or(edge.role),
                            allowance: own.allowance,
                            corner: own.corner,
                            ..*edge
                        };
                    }
                }
                keep_markings(old, new);
            }
        }
        // A scene of format 1 has fastenings where a newer one has buttons that fasten.
        pattern.fastenings.truncate(garment.pattern.fastenings.len());
        pattern
            .fastenings
            .iter_mut()
            .zip(&garment.pattern.fastenings)
            .for_each(|(new, old)| new.is_undone = old.is_undone);
        super::details::carry(&garment.pattern, &mut pattern, figure);
        pattern
    }

    pub fn garment(&self, figure: &Landmarks) -> Garment {
        let mut garment = Garment::new(
            self.title,
            self.draft(figure, Alterations::default()),
            Fabric::preset(self.fabric).unwrap_or_default(),
        );
        garment.block = Some(self.name.to_owned());
        if let Some(colour) = self.colour {
            garment.fabric.look.stripes = vec![Stripe { colour, yarns: 1 }];
            garment.fabric.look.weft_stripes = Vec::new();
        }
        if let Shape::Top(style @ top::Style { buttons: 1.., .. }) = &self.shape {
            garment.trims.push(Arc::new(buttons(style, &garment.pattern)));
            Arc::make_mut(&mut garment.pattern).fastenings.clear();
        }
        garment
    }
}

/// Gives a panel that was drafted again the allowance, the notches and the lines that the designer had put on it.
fn keep_markings(old: &Panel, new: &mut Panel) {
    let (map, markings) = (super::regrade::PlaneMap::new(old, new), &mut new.markings);
    markings.allowance = old.markings.allowance;
    let notches = old.markings.notches.iter().skip(markings.notches.len());
    markings.notches.extend(notches.filter(|notch| new.edges.iter().any(|edge| edge.id == notch.0)));
    for mut line in old.markings.lines.iter().skip(markings.lines.len()).cloned() {
        line.points.iter_mut().for_each(|at| *at = map.as_ref().map_or(*at, |map| map.apply(*at)));
        markings.lines.push(line);
    }
}

/// The row of buttons, which follows the front edge and fastens it to the other.
fn buttons(style: &top::Style, pattern: &Pattern) -> Trim {
    let front_edge = |front: &Panel| {
        pattern.edges().filter(|&edge| edge.0 == front.id && pattern.edge_role(edge) == EdgeRole::Opening).collect()
    };
    let closure = Closure::new(Fastener::Button, [0, 1].map(|panel| front_edge(&pattern.panels[panel])));
    let route = Route::Edges { edges: closure.over.clone(), offset: style.overlap(), span: style.button_span() };
    let (size, colour) = if style.neck == top::Neck::Collar { (0.011, [228, 222, 208]) } else { (0.021, [58, 44, 36]) };
    let row = Trim::new(TrimKind::Button, Arrangement::Along { route, count: Some(style.buttons) });
    Trim { name: "Buttons".to_owned(), size, colours: vec![colour], closure: Some(closure), ..row }
}

/// A pattern of one rectangle, centred on its placement's origin, with the warp along its height.
pub(crate) fn swatch(size: Vec2, placement: Placement) -> Pattern {
    let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(Vec2::from);
    let edges = (0..).zip(corners).map(|(id, corner)| Edge::new(id, corner * size, Curve::Line));
    let panel = Panel::new(PanelId(0), "swatch".to_owned(), placement, edges.collect());
    Pattern { panels: vec![panel], ..Pattern::default() }
}

/// Two rectangles, front and back, sewn at both sides into a cylinder about the y axis.
#[cfg(test)]
pub(crate) fn tube(size: Vec2) -> Pattern {
    use crate::scene::{EdgeId, EdgeRef, Seam};
    use std::f32::consts::PI;
    let half = |id: u32| {
        let rotation = glam::Quat::from_rotation_y(PI * id as f32);
        let placement = Placement { translation: rotation * glam::Vec3::Z * size.x / PI, rotation, curl: PI / size.x };
        Panel { id: PanelId(id), ..swatch(size, placement).panels.remove(0) }
    };
    let side =
        |id: u32| Seam { edges: [EdgeRef(PanelId(id), EdgeId(1)), EdgeRef(PanelId(1 - id), EdgeId(3))], turned: false };
    Pattern { panels: vec![half(0), half(1)], seams: vec![side(0), side(1)], ..Pattern::default() }
}
