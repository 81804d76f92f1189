//! Complete garments, drafted to a figure's measurements. docs/blocks.md gives the drafting rules.

mod basic;
mod bodice;
mod collar;
mod draft;
mod dress;
mod dressing;
mod finishing;
mod flare;
mod names;
mod options;
mod outline;
mod placement;
mod pockets;
mod redraft;
mod skirt;
mod sleeve;
#[cfg(test)]
mod tests;
mod top;
mod trousers;

pub(super) use placement::{around_arm, over_arm};

use super::details;
use crate::error::{Error, Result, ensure};
use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use crate::scene::{Alterations, Edge, Fabric, Garment, Panel, PanelId, Pattern, Placement, Range, Style};
use draft::Draft;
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

#[derive(Clone, Copy)]
enum Shape {
    Top(top::Kind),
    Legs(trousers::Kind),
    Skirt(skirt::Kind),
    Dress,
    Gown,
}

/// The [`Alterations`] as named fields, in metres, and within the block's limits.
#[derive(Clone, Copy, Default)]
struct Cut {
    length: f32,
    ease: f32,
    neckline: f32,
    sleeve: f32,
    flare: f32,
}

const fn top(name: &'static str, title: &'static str, fabric: &'static str, kind: top::Kind) -> Block {
    use top::Kind::{Polo, Shirt, TShirt, Trucker};
    let sleeve = if matches!(kind, TShirt | Polo) { [-50, 400] } else { [-250, 40] };
    let neckline = if matches!(kind, Shirt | Polo | Trucker) { [0, 0] } else { [-15, 90] };
    let limits = [[-200, 350], [-50, 300], neckline, sleeve, [0, 600]];
    Block { name, title, fabric, colour: None, shape: Shape::Top(kind), limits }
}

const fn legs(name: &'static str, title: &'static str, fabric: &'static str, kind: trousers::Kind) -> Block {
    let limits = [[-600, 40], [-20, 200], [0, 0], [0, 0], [-60, 300]];
    Block { name, title, fabric, colour: None, shape: Shape::Legs(kind), limits }
}

const fn skirt(
    name: &'static str,
    title: &'static str,
    fabric: &'static str,
    kind: skirt::Kind,
    flare: [i16; 2],
) -> Block {
    let limits = [[-250, 400], [-20, 150], [0, 0], [0, 0], flare];
    Block { name, title, fabric, colour: None, shape: Shape::Skirt(kind), limits }
}

pub(crate) const BLOCKS: [Block; 17] = [
    top("tshirt", "T-shirt", "jersey", top::Kind::TShirt),
    top("polo", "Polo", "interlock", top::Kind::Polo).dyed([52, 104, 88]),
    top("shirt", "Shirt", "poplin", top::Kind::Shirt).dyed([232, 234, 238]),
    top("sweater", "Sweater", "interlock", top::Kind::Sweater).dyed([196, 150, 72]),
    top("hoodie", "Hoodie", "fleece", top::Kind::Hoodie),
    top("jacket", "Jacket", "linen", top::Kind::Jacket).dyed([86, 104, 134]),
    top("trucker", "Trucker", "denim", top::Kind::Trucker),
    top("coat", "Coat", "melton", top::Kind::Coat),
    legs("trousers", "Trousers", "suiting", trousers::Kind::Tailored).dyed([112, 104, 94]),
    legs("jeans", "Jeans", "denim", trousers::Kind::Jeans),
    legs("leggings", "Leggings", "interlock", trousers::Kind::Leggings).dyed([74, 58, 88]),
    skirt("pencil-skirt", "Pencil skirt", "suiting", skirt::Kind::Pencil, [-40, 300]),
    skirt("skirt", "Skirt", "suiting", skirt::Kind::ALine, [-1200, 1000]),
    skirt("circle-skirt", "Circle skirt", "gingham", skirt::Kind::Circle, [-1200, 0]),
    skirt("pleated-skirt", "Pleated skirt", "poplin", skirt::Kind::Pleated, [-400, 0]).dyed([52, 104, 88]),
    Block {
        name: "dress",
        title: "Dress",
        fabric: "poplin",
        colour: None,
        shape: Shape::Dress,
        limits: [[-250, 400], [-20, 150], [-40, 70], [-50, 400], [-1500, 1000]],
    },
    Block {
        name: "gown",
        title: "Gown",
        fabric: "satin",
        colour: None,
        shape: Shape::Gown,
        limits: [[-300, 0], [-10, 40], [-40, 70], [-50, 400], [-1200, 1000]],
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

    fn cut(&self, alterations: Alterations) -> Cut {
        let within =
            |k: usize| (1000.0 * alterations.0[k]).clamp(self.limits[k][0].into(), self.limits[k][1].into()) / 1000.0;
        let [length, ease, neckline, sleeve, flare] = std::array::from_fn(within);
        Cut { length, ease, neckline, sleeve, flare }
    }

    /// `colour` is that of the main fabric, which ribs and zips match.
    fn draft(&self, figure: &Landmarks, alterations: Alterations, style: Style, colour: [u8; 3]) -> Draft {
        let mut draft = Draft::new(figure, self.cut(alterations), self.within_offer(style), colour);
        match self.shape {
            Shape::Top(kind) => top::draw(&mut draft, kind),
            Shape::Legs(kind) => trousers::draw(&mut draft, kind),
            Shape::Skirt(kind) => skirt::draw(&mut draft, kind),
            Shape::Dress => dress::draw(&mut draft, false),
            Shape::Gown => dress::draw(&mut draft, true),
        }
        draft.finish();
        draft
    }

    fn cloth(&self) -> Fabric {
        let fabric = Fabric::preset(self.fabric).unwrap_or_default();
        self.colour.into_iter().fold(fabric, Fabric::dyed)
    }

    /// The block in its usual style and fabric.
    pub fn garment(&self, figure: &Landmarks) -> Garment {
        let (fabric, style) = (self.cloth(), self.usual_style(figure));
        let Draft { mut pattern, details, trims, fabrics, .. } =
            self.draft(figure, Alterations::default(), style, fabric.look.mean_colour());
        details::set(&mut pattern, details, figure);
        Garment {
            block: Some(self.name.to_owned()),
            style: Some(style),
            trims: trims.into_iter().map(Arc::new).collect(),
            panel_fabrics: fabrics,
            ..Garment::new(self.title, pattern, fabric)
        }
    }

    pub fn basic_pattern(&self, figure: &Landmarks, alterations: Alterations) -> Result<Pattern> {
        basic::draft(self.name, figure, self.cut(alterations))
            .ok_or_else(|| Error::new(format!("the {} block has no basic form", self.name)))
    }

    /// The bare shell of the block, with no finishes, pockets or options.
    pub fn basic(&self, figure: &Landmarks) -> Result<Garment> {
        let mut pattern = self.basic_pattern(figure, Alterations::default())?;
        let buttons = basic::buttons(self.name, &pattern);
        pattern.fastenings.clear();
        let fabric = if self.name == "trousers" { Fabric::preset("denim")? } else { self.cloth() };
        Ok(Garment {
            block: Some(self.name.to_owned()),
            trims: buttons.into_iter().map(Arc::new).collect(),
            ..Garment::new(self.title, pattern, fabric)
        })
    }
}

/// A basic block on the default mannequin.
#[cfg(test)]
pub(crate) fn basic_pattern(name: &str) -> Pattern {
    Block::find(name).unwrap().basic_pattern(&Landmarks::of_body(None), Alterations::default()).unwrap()
}

/// The blocks that have a basic form.
#[cfg(test)]
pub(crate) fn with_a_basic_form() -> impl Iterator<Item = &'static Block> {
    BLOCKS.iter().filter(|block| block.basic(&Landmarks::of_body(None)).is_ok())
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
