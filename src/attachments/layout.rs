//! Turns a trim into instances on each panel.

use super::warp::SUPPORT_DISTANCE;
use super::{Instance, Shape, closures, shapes, stitches, tiles};
use crate::embroidery::Plan;
use crate::geometry::polygon;
use crate::geometry::random::Random;
use crate::matrix_texture::Window;
use crate::pattern::route::{self, Run};
use crate::pattern::{details::overhangs, fading, motif::LaidMotif, openings::Opening, unfold::is_on_panel};
use crate::scene::{
    Arrangement, Garment, Hold, Maps, PanelId, PanelPoint, Pattern, Region, Route, Scatter, Scene, Trim, TrimKind,
};
use glam::{Affine2, Vec2};
use std::collections::BTreeMap;
use std::f32::consts::TAU;
use std::sync::Arc;

/// The instances of one shape on one panel. There is at least one.
pub(crate) struct Batch {
    pub panel: PanelId,
    pub shape: Arc<Shape>,
    pub instances: Vec<Instance>,
    /// The part of the panel's plane in which the instances sample the cloth's frame.
    pub window: Window,
    /// The pivot that the instances spin about, and their speed in radians per second.
    spin: (Vec2, f32),
}

/// A trim that has been laid out on the pattern as batches of instances.
pub(crate) struct PlacedTrim {
    pub trim: Arc<Trim>,
    pattern: Arc<Pattern>,
    /// The maps that thin and shrink its pieces.
    maps: Maps,
    shapes: Vec<Arc<Shape>>,
    stitched: Option<Arc<Stitched>>,
    pub batches: Vec<Arc<Batch>>,
}

/// The stitches of an embroidery. They do not depend on its placement, so they are kept when it is moved.
struct Stitched {
    parts: stitches::Parts,
    tally: (usize, f32),
}

pub(super) type Pieces = Vec<(PanelId, Instance)>;

impl Batch {
    pub fn motion(&self, seconds: f32) -> Affine2 {
        let (pivot, rate) = self.spin;
        Affine2::from_angle_translation(rate * seconds, pivot) * Affine2::from_translation(-pivot)
    }
}

impl PlacedTrim {
    pub fn of(trim: &Arc<Trim>, garment: &Garment) -> Arc<Self> {
        Self::new(trim, &garment.pattern, &garment.maps, &[])
    }

    /// Lays a trim out. It reuses an entry of `known` that is the same, or else the shapes of one that is alike.
    pub fn new(trim: &Arc<Trim>, pattern: &Arc<Pattern>, maps: &Maps, known: &[Arc<Self>]) -> Arc<Self> {
        let maps = if trim.can_fade() { fading::maps_for_trims(maps) } else { Maps::new() };
        if let Some(same) =
            known.iter().find(|laid| laid.trim == *trim && Arc::ptr_eq(&laid.pattern, pattern) && laid.maps == maps)
        {
            return same.clone();
        }
        let alike = known.iter().find(|laid| shapes::are_alike(&laid.trim, trim));
        let stitch = |embroidery| {
            let plan = Plan::of(trim, embroidery);
            Arc::new(Stitched { parts: stitches::parts(trim, &plan), tally: plan.tally() })
        };
        let stitched = alike.map_or_else(|| trim.embroidery.as_ref().map(stitch), |laid| laid.stitched.clone());
        let (shapes, mut pieces): (Vec<_>, Vec<_>) = match (&stitched, &trim.arrangement) {
            (Some(stitched), &Arrangement::Once(at)) => {
                let placed = Affine2::from_angle_translation(trim.angle_degrees.to_radians(), at.flat);
                let part = |(shape, own): &(Arc<Shape>, Vec<Instance>)| {
                    (shape.clone(), own.iter().map(|piece| (at.panel, piece.moved(shape.hold, placed))).collect())
                };
                stitched.parts.iter().map(part).unzip()
            }
            _ => {
                let shapes: Vec<_> = alike
                    .map_or_else(|| shapes::of(trim).into_iter().map(Arc::new).collect(), |laid| laid.shapes.clone());
                let pieces = match trim.closure.as_ref().zip(Opening::of(pattern, trim)) {
                    Some((closure, opening)) => closures::pieces(trim, closure, &opening, pattern).into(),
                    None if trim.kind.replaces_cloth() => tiles::pieces(trim, pattern, &shapes[0]).into(),
                    None => vec![pieces(trim, pattern, &maps)],
                };
                (shapes, pieces)
            }
        };
        if trim.kind == TrimKind::Zip && pieces.len() == 1 {
            let slider = |&(panel, first): &(PanelId, Instance)| {
                (
                    panel,
                    Instance {
                        colour: first.colour,
                        ..Instance::at(first.points[1], first.points[3].normalize_or(Vec2::X), [0; 3])
                    },
                )
            };
            pieces.push(pieces[0].first().map(slider).into_iter().collect());
        }
        let spin = match trim.arrangement {
            Arrangement::Once(at) if trim.motif.is_none() && trim.applique.is_none() => {
                (at.flat, trim.spin.to_radians())
            }
            _ => (Vec2::ZERO, 0.0),
        };
        let batches =
            shapes.iter().zip(pieces).flat_map(|(shape, pieces)| batches(shape, pieces, spin, pattern)).collect();
        Arc::new(Self { trim: trim.clone(), pattern: pattern.clone(), maps, shapes, stitched, batches })
    }

    /// For an embroidery, the number of stitches and the length of thread in metres.
    pub fn tally(&self) -> Option<(usize, f32)> {
        self.stitched.as_ref().map(|stitched| stitched.tally)
    }

    /// The number of instances of the main shape or, for an embroidery, the number of stitches.
    pub fn count(&self) -> usize {
        if let Some((stitches, _)) = self.tally() {
            return stitches;
        }
        if self.trim.cut_from().is_some() {
            return 1;
        }
        self.batches
            .iter()
            .filter(|batch| self.trim.kind.replaces_cloth() || Arc::ptr_eq(&batch.shape, &self.shapes[0]))
            .map(|batch| batch.instances.len())
            .sum()
    }

    /// The box around one piece, or around the whole of a motif.
    pub fn piece_bounds(&self) -> (Vec2, Vec2) {
        let (trim, scale) = (&self.trim, self.trim.scale().abs());
        let half = match (&trim.embroidery, &trim.motif) {
            (Some(embroidery), _) => Vec2::new(1.0, embroidery.artwork.height) * scale / 2.0,
            (_, Some(motif)) => motif.size() / 2.0,
            _ if trim.cut_from().is_some() => polygon::bounds(&trim.outline.concat()).1 * scale,
            _ => return self.shapes[0].bounds,
        };
        (-half, half)
    }
}

fn batches(shape: &Arc<Shape>, pieces: Pieces, spin: (Vec2, f32), pattern: &Pattern) -> Vec<Arc<Batch>> {
    let mut by_panel: BTreeMap<PanelId, Vec<Instance>> = BTreeMap::new();
    pieces.into_iter().for_each(|(panel, instance)| by_panel.entry(panel).or_default().push(instance));
    let batch = |(panel, mut instances): (PanelId, Vec<Instance>)| {
        instances.shrink_to_fit();
        let bounds = instances.iter().fold((Vec2::MAX, Vec2::MIN), |(min, max), instance| {
            let (middle, reach) =
                (instance.middle(shape.hold), instance.reach(shape) + SUPPORT_DISTANCE * f32::from(shape.droop > 0.0));
            (min.min(middle - reach), max.max(middle + reach))
        });
        Arc::new(Batch { panel, shape: shape.clone(), instances, window: Window::around(bounds), spin })
    };
    // An appliqué with a raw edge has no mesh but its ply.
    let has_mesh = !shape.levels[0].triangles.is_empty();
    by_panel.into_iter().filter(|&(panel, _)| has_mesh && pattern.panel(panel).is_some()).map(batch).collect()
}

fn pieces(trim: &Trim, pattern: &Pattern, maps: &Maps) -> Pieces {
    let (turn, colour) =
        (Vec2::from_angle(trim.angle_degrees.to_radians()), |index: usize| trim.colours[index % trim.colours.len()]);
    match &trim.arrangement {
        _ if trim.hold == Hold::Curve
            && let Some(laid) = LaidMotif::of(trim, pattern) =>
        {
            let along = |runs: Vec<Run>| {
                repeats(&runs, (route::length(&runs) / trim.pitch()).round().max(1.0) as usize, colour)
            };
            laid.curves().flat_map(along).collect()
        }
        _ if trim.motif.is_some() => {
            let piece = |(index, fading::Piece { at, along, scale }): (usize, _)| {
                let instance = Instance::at(at.flat, if trim.aligned { along } else { turn }, colour(index));
                (at.panel, jittered(instance, trim, &mut random_at(at.flat, 0)).scaled(scale))
            };
            fading::of_motif(trim, pattern, maps).into_iter().enumerate().map(piece).collect()
        }
        Arrangement::Once(at) => vec![(at.panel, Instance::at(at.flat, turn, colour(0)))],
        Arrangement::Along { route, count } => {
            let runs = route::runs(pattern, route);
            let fitting = (route::length(&runs) / trim.pitch()).round().clamp(1.0, Trim::MAX_PIECES as f32);
            let wanted = count.map_or(fitting as usize, |count| count as usize);
            if trim.hold == Hold::Curve {
                return repeats(&runs, wanted, colour);
            }
            let piece = |(index, (at, along)): (usize, (PanelPoint, Vec2))| {
                let instance =
                    Instance::at(at.flat, if trim.aligned { turn.rotate(along) } else { turn }, colour(index));
                (at.panel, jittered(instance, trim, &mut random_at(at.flat, 0)))
            };
            route::spaced(&runs, wanted, count.is_some()).into_iter().enumerate().map(piece).collect()
        }
        Arrangement::Scatter(all) => {
            let piece = |fading::Piece { at, scale, .. }| {
                let mut random = random_at(at.flat, all.seed);
                let axis = if all.in_rows { turn } else { Vec2::from_angle(TAU * random.f32()) };
                let mut instance = Instance::at(at.flat, axis, colour(random.index(trim.colours.len())));
                if all.in_rows && trim.kind == TrimKind::Sequin {
                    // Each row lies over the one below, like scales.
                    instance.points[2] = -0.14 * turn.perp();
                }
                (at.panel, jittered(instance, trim, &mut random).scaled(scale))
            };
            fading::scattered(trim, all, pattern, maps).into_iter().map(piece).collect()
        }
    }
}

/// A generator that is seeded by position rather than by index, so that a piece keeps its colour when others are added.
pub(super) fn random_at(flat: Vec2, seed: u32) -> Random {
    Random::with_seed(
        (u64::from(flat.x.to_bits()) << 32 | u64::from(flat.y.to_bits()))
            ^ u64::from(seed).wrapping_mul(0x9e37_79b9_7f4a_7c15),
    )
}

/// Randomises a sequin's tilt, which makes sequins sparkle, or a fur tuft's direction and size.
fn jittered(mut instance: Instance, trim: &Trim, random: &mut Random) -> Instance {
    let [_, axis, slope, _] = &mut instance.points;
    match trim.kind {
        TrimKind::Sequin => {
            *slope += Vec2::from_angle(TAU * random.f32()) * 0.2 * random.f32();
            instance.rise = trim.size * (0.5 * slope.length() + 0.02 * random.f32());
        }
        TrimKind::Fur => *axis = Vec2::from_angle(TAU * random.f32()) * (0.8 + 0.3 * random.f32()),
        _ => {}
    }
    instance
}

/// Lays repeats along a route. Each run takes a whole number of them, of equal arc length, so that they meet at the
/// seams.
pub(super) fn repeats(runs: &[Run], count: usize, colour: impl Fn(usize) -> [u8; 3]) -> Pieces {
    let (whole, mut travelled, mut pieces) = (route::length(runs), 0.0, Pieces::new());
    for Run { panel, line } in runs {
        travelled += line.length();
        let own = ((count as f32 * travelled / whole).round() as usize).saturating_sub(pieces.len());
        let length = line.length() / own as f32;
        for index in 0..own {
            let fractions = [index, index + 1].map(|end| end as f32 / own as f32);
            let tangents = fractions.map(|fraction| line.direction(fraction, length / 2.0) * length);
            pieces.push((
                *panel,
                Instance::between(fractions.map(|fraction| line.at(fraction)), tangents, colour(pieces.len())),
            ));
        }
    }
    pieces
}

/// Whether a change to the pattern has left a trim, or a part of it, off its panel.
pub(crate) fn is_off_panel(trim: &Trim, pattern: &Pattern) -> bool {
    let points = trim.arrangement.points();
    match &trim.arrangement {
        Arrangement::Along { route: Route::Edges { edges, .. }, .. } => {
            edges.iter().any(|&edge| pattern.locate(edge).is_none())
        }
        Arrangement::Scatter(Scatter { region: Region::Panels(panels), .. }) => {
            panels.iter().any(|&id| pattern.panel(id).is_none())
        }
        // A scatter's region may overhang the panel on purpose, so one point on the panel is enough.
        Arrangement::Scatter(_) => !points.iter().any(|&at| is_on_panel(pattern, at)),
        _ => !points.iter().all(|&at| is_on_panel(pattern, at)),
    }
}

pub(crate) fn off_panel_warnings(scene: &Scene) -> Vec<String> {
    let trims = scene.garments.iter().flat_map(|garment| garment.trims.iter().map(move |trim| (garment, trim)));
    let off_panel = trims.filter(|(garment, trim)| is_off_panel(trim, &garment.pattern));
    let trims = off_panel.map(|(garment, trim)| {
        format!("{} is off its panel of {}; it is kept, so move it back or delete it", trim.name, garment.name)
    });
    let details =
        scene.garments.iter().flat_map(|garment| garment.pattern.details.iter().map(move |own| (garment, own)));
    let pockets = details.filter(|(garment, detail)| overhangs(&garment.pattern, detail)).map(|(garment, detail)| {
        format!(
            "a {} of {} reaches past the edge of its panel, and is cut off there",
            detail.kind.spec().name,
            garment.name
        )
    });
    trims.chain(pockets).collect()
}
