//! Turns artwork into embroidery stitches. Lengths are in metres from the design's centre, with y up.

mod digitised;
mod layers;
pub(crate) mod lettering;
mod lines;
mod needle;
pub(crate) mod palette;
mod program;
mod rows;
mod satin;
mod skeleton;
mod stacking;
#[cfg(test)]
mod tests;

pub(crate) use needle::Lay;

use crate::geometry::area::Area;
use crate::scene::{Embroidery, FillStitch, Thread, Trim};
use glam::Vec2;
use needle::{Run, in_sewing_order};
use rayon::prelude::*;

/// Pull compensation, in metres. Shapes are stitched this much larger so that no cloth shows between two colours.
const PULL_COMPENSATION: f32 = 0.00008;
/// Square metres. A shape with less area is smaller than one stitch, and is dropped.
const SMALLEST: f32 = 0.12e-6;
/// Metres. A longer satin stitch would snag, so the automatic fill uses tatami for wider shapes.
const WIDEST_SATIN: f32 = 0.007;
/// Width of the satin border round an appliqué, in metres.
const APPLIQUE_EDGE: f32 = 0.0025;
/// The share by which a machine's file can be enlarged or reduced and still sew well.
const MOST_RESIZING: f32 = 0.15;

/// What is sewn with one thread, between two stops of the machine.
#[derive(Debug, PartialEq)]
pub(crate) struct Block {
    pub colour: [u8; 3],
    pub runs: Vec<Run>,
    /// Whether its stitches are those of a machine's file. None is then added or left out, and the first point of each
    /// run only says where the run starts.
    pub is_as_read: bool,
}

impl Block {
    fn new(colour: [u8; 3], runs: Vec<Run>) -> Self {
        Self { colour, runs, is_as_read: false }
    }
}

/// What is drawn on the cloth besides straight stitches. A line has one point for each link, twist or bead.
#[derive(Debug, PartialEq)]
pub(crate) enum Ornament {
    Fabric(Area),
    Chain(Vec<Vec2>),
    Cord(Vec<Vec2>),
    Beads(Vec<Vec2>),
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Plan {
    /// In sewing order: appliqué, then shapes, then the lines over them.
    pub blocks: Vec<Block>,
    pub ornaments: Vec<(Ornament, [u8; 3])>,
}

impl Ornament {
    /// Thickness of a couched cord, in metres.
    pub const CORD: f32 = 0.0016;
    /// Size of a bead, in metres.
    pub const BEAD: f32 = 0.0022;
}

impl Plan {
    /// Plans the stitches at the trim's size, mirrored if the trim is flipped. The trim's rotation is not applied.
    pub fn of(trim: &Trim, embroidery: &Embroidery) -> Self {
        if embroidery.is_digitised() {
            return Self { blocks: digitised::blocks(embroidery, trim.scale()), ornaments: Vec::new() };
        }
        let layers = layers::visible(embroidery, trim.scale());
        let directions: Vec<[Vec2; 2]> =
            embroidery.directions.iter().map(|line| line.map(|end| end * trim.scale())).collect();
        let (mut plan, mut shapes, mut strokes) = (Self::default(), Vec::new(), Vec::new());
        for layers::Layer { thread, area, lines } in layers {
            let thread = &embroidery.threads[thread];
            let islands: Vec<Area> = area.islands().filter(|island| island.size() > SMALLEST).collect();
            let edges = |area: &Area| {
                area.outlines().into_iter().map(|outline| [&outline[..], &outline[..1]].concat()).collect::<Vec<_>>()
            };
            let outlined = islands.iter().filter(|_| thread.fill == FillStitch::Outline).flat_map(edges);
            strokes.push(Block::new(
                thread.colour,
                lines::stitch(lines.into_iter().chain(outlined), thread, &mut plan.ornaments),
            ));
            if thread.fill == FillStitch::Applique {
                // The outline is sewn twice: as a placement line for the fabric, and then to tack the fabric down.
                let fabric = Area::union_of(islands.iter()).grown(-APPLIQUE_EDGE / 2.0);
                for _ in 0..2 * usize::from(!fabric.is_empty()) {
                    plan.blocks.push(Block::new(
                        thread.colour,
                        edges(&fabric).iter().map(|edge| lines::hidden(edge)).collect(),
                    ));
                }
                plan.ornaments.extend((!fabric.is_empty()).then_some((Ornament::Fabric(fabric), thread.colour)));
            }
            let stitched: Vec<Vec<Run>> = islands.par_iter().map(|island| fill(island, thread, &directions)).collect();
            let ordered = in_sewing_order(stitched, |runs| (runs.first().map(Run::start), runs.last().map(Run::end)));
            shapes.push(Block::new(thread.colour, ordered.concat()));
        }
        // To save a thread change, a colour that has both shapes and lines is sewn last of the shapes, with its lines
        // straight after.
        [&mut shapes, &mut strokes].into_iter().for_each(|blocks| blocks.retain(|block| !block.runs.is_empty()));
        if let Some(both) = shapes.iter().rposition(|shape| strokes.iter().any(|stroke| stroke.colour == shape.colour))
        {
            let mut last = shapes.remove(both);
            strokes
                .extract_if(.., |stroke| stroke.colour == last.colour)
                .for_each(|stroke| last.runs.extend(stroke.runs));
            shapes.push(last);
        }
        plan.blocks.extend(shapes.into_iter().chain(strokes));
        let half = Vec2::new(1.0, embroidery.artwork.height) * trim.scale().abs() / 2.0 + PULL_COMPENSATION;
        let penetrations = plan.blocks.iter_mut().flat_map(|block| &mut block.runs).flat_map(|run| &mut run.0);
        penetrations.for_each(|(at, _)| *at = at.clamp(-half, half));
        plan
    }
}

/// Fills one connected shape with the thread's fill stitch, or with satin if a line of direction touches it.
fn fill(island: &Area, thread: &Thread, directions: &[[Vec2; 2]]) -> Vec<Run> {
    let touches = |line: &&[Vec2; 2]| !island.clip(&[line.to_vec()], true).is_empty();
    let directions: Vec<[Vec2; 2]> = directions.iter().filter(touches).copied().collect();
    let satin = |area: &Area| {
        area.islands()
            .filter(|part| part.size() > SMALLEST)
            .flat_map(|part| satin::stitch(&part, thread, &directions))
            .collect::<Vec<_>>()
    };
    let pulled = island.grown(PULL_COMPENSATION);
    match thread.fill {
        FillStitch::Outline => Vec::new(),
        FillStitch::Satin => satin(&pulled),
        FillStitch::Auto | FillStitch::Tatami if !directions.is_empty() => satin(&pulled),
        FillStitch::Tatami => rows::tatami(&pulled, thread),
        FillStitch::Applique => satin(&pulled.without(&island.grown(-APPLIQUE_EDGE))),
        FillStitch::Auto => {
            let coarse = island.simplified(0.0002);
            // Shrinking and regrowing the shape (a morphological opening) leaves the parts that are too wide for satin.
            let wide = coarse.grown(-WIDEST_SATIN / 2.0).grown(WIDEST_SATIN / 2.0 + 0.0006);
            // A mix of two fill stitches looks patched, so a shape is split between them only if it is mostly narrow.
            match wide.size() / island.size() {
                0.4.. => rows::tatami(&pulled, thread),
                ..=0.0 => satin(&pulled),
                _ => {
                    [rows::tatami(&pulled.within(&wide), thread), satin(&pulled.without(&wide.grown(-0.0003)))].concat()
                }
            }
        }
    }
}

/// What the designer should know before a design is sewn.
pub(crate) fn warnings(trim: &Trim) -> Vec<String> {
    let Some(embroidery) = &trim.embroidery else { return Vec::new() };
    let (name, size) = (&trim.name, 1000.0 * trim.scale().abs() * Vec2::new(1.0, embroidery.artwork.height));
    // A design may be turned a quarter turn in its hoop.
    let is_too_small =
        |hoop: &Vec2| size.max_element() > hoop.max_element() + 0.05 || size.min_element() > hoop.min_element() + 0.05;
    let overflowing = embroidery.hoop.map(|hoop| 1000.0 * hoop).filter(is_too_small).map(|hoop| {
        format!(
            "{name} is {:.0} x {:.0} mm, which is too big for its hoop of {:.0} x {:.0} mm",
            size.x, size.y, hoop.x, hoop.y
        )
    });
    let is_far_off = |&width: &f32| (trim.scale().abs() / width - 1.0).abs().max_element() > MOST_RESIZING;
    let resized = embroidery.digitised_width.filter(is_far_off).map(|width| {
        format!("{name} was made for a width of {:.0} mm and keeps its stitches, so at this size they are too sparse or too dense", 1000.0 * width)
    });
    overflowing.into_iter().chain(resized).collect()
}
