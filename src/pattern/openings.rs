//! Where a garment opens: the two edges of each opening, and the fasteners along them.

use super::drafting::{Rim, side};
use super::route::{self, Run};
use super::ties::Tie;
use crate::scene::{Arrangement, Closure, EdgeRef, Fastener, Fastening, Garment, PanelPoint, Pattern, Route, Trim};
use glam::Vec2;

/// The distance in metres between two edges that hooks hold together.
const HOOKED_GAP: f32 = 0.004;
/// The distance in metres between the places at which a zip is tied.
const ZIP_STEP: f32 = 0.02;
/// A fastening that is further than this many metres from a free edge is not on an opening.
const FURTHEST_FROM_EDGE: f32 = 0.08;

pub(crate) struct Opening {
    /// The edge on top, and the one beneath.
    sides: [Vec<Run>; 2],
    /// The part of the edge on top that can open, as fractions of its length.
    pub span: [f32; 2],
    /// Metres by which the edges pass each other when it is shut. It is negative if they only meet.
    pub overlap: f32,
    /// One for each piece, in the order of the trim's pieces, or for each step along a zip.
    pub fasteners: Vec<Fastened>,
    /// See [`Closure::is_sewn`].
    pub is_sewn: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Fastened {
    /// Where edges only meet, both points are in the gap between them.
    pub tie: Tie,
    /// Its place as a fraction of the edge on top.
    pub along: f32,
    pub is_undone: bool,
}

fn along_edges(pattern: &Pattern, edges: &[EdgeRef]) -> Vec<Run> {
    route::runs(pattern, &Route::Edges { edges: edges.to_vec(), offset: 0.0, span: [0.0, 1.0] })
}

/// A garment's pattern with a seam in place of each fastening, so that a line can be drawn straight across it.
#[cfg(feature = "app")]
pub(crate) fn sewn_shut(garment: &Garment) -> Pattern {
    use super::drafting::seams::sew_in_either_order;
    let mut pattern = Pattern::clone(&garment.pattern);
    for closure in
        garment.trims.iter().filter_map(|trim| trim.closure.as_ref()).filter(|own| !own.is_sewn(&garment.pattern))
    {
        let stretch = |&edge: &EdgeRef| {
            let (panel, index) = garment.pattern.locate(edge)?;
            Some(Rim::of(&garment.pattern.panels[panel]).stretch(edge.0, &[index]))
        };
        let [over, under] =
            [&closure.over, &closure.under].map(|own| own.iter().filter_map(stretch).collect::<Vec<_>>());
        let mut shut = pattern.clone();
        if sew_in_either_order(&mut shut, &over, &under).is_ok() {
            pattern = shut;
        }
    }
    pattern
}

/// The places of the pieces of a trim that is placed once or in a row.
pub(crate) fn pieces(pattern: &Pattern, trim: &Trim) -> Vec<PanelPoint> {
    match &trim.arrangement {
        &Arrangement::Once(at) => vec![at],
        Arrangement::Along { route, count } => {
            let runs = route::runs(pattern, route);
            let wanted =
                count.map_or((route::length(&runs) / trim.pitch()).round().max(1.0) as usize, |own| own as usize);
            route::spaced(&runs, wanted, count.is_some())
                .into_iter()
                .take(Closure::MAX_PIECES)
                .map(|own| own.0)
                .collect()
        }
        Arrangement::Scatter(_) => Vec::new(),
    }
}

impl Opening {
    /// The openings of a garment's trims, and then those of its pattern's own fastenings.
    pub fn all(garment: &Garment) -> Vec<Self> {
        let pattern = &*garment.pattern;
        let is_alike = |a: &Fastening, b: &Fastening| (a.over.panel, a.under.panel) == (b.over.panel, b.under.panel);
        let plain = pattern.fastenings.chunk_by(is_alike).map(|row| Self::of_fastenings(pattern, row));
        garment.trims.iter().filter_map(|trim| Self::of(pattern, trim)).chain(plain).collect()
    }

    /// `None` if the trim does not fasten, or the edges that it fastens are gone.
    pub fn of(pattern: &Pattern, trim: &Trim) -> Option<Self> {
        let closure = trim.closure.as_ref()?;
        let sides = [&closure.over, &closure.under].map(|edges| along_edges(pattern, edges));
        sides.iter().all(|side| !side.is_empty()).then_some(())?;
        let is_sewn = closure.is_sewn(pattern);
        let mut opening = Self { sides, span: [0.0, 1.0], overlap: 0.0, fasteners: Vec::new(), is_sewn };
        let places: Vec<(f32, f32)> = if closure.fastener == Fastener::Zip {
            opening.overlap = -trim.size;
            if let Arrangement::Along { route: Route::Edges { span, .. }, .. } = trim.arrangement {
                opening.span = span;
            }
            let ([from, to], length) = (opening.span, opening.length());
            let steps = ((to - from) * length / ZIP_STEP).ceil().max(1.0);
            (0..=steps as u16).map(|step| (from + (to - from) * f32::from(step) / steps, -trim.size / 2.0)).collect()
        } else {
            let places = pieces(pattern, trim).into_iter().map(|at| opening.project(at).unwrap_or_default());
            places
                .map(|(along, depth)| (along, if closure.fastener.overlaps() { depth } else { -HOOKED_GAP / 2.0 }))
                .collect()
        };
        opening.overlap = 2.0 * places.first()?.1;
        let slider = opening.slider(pattern, closure.open);
        let fastened = |(piece, &(along, depth)): (usize, &(f32, f32))| {
            let is_undone = match closure.fastener {
                Fastener::Zip => closure.open >= 1.0 || (along - slider.0) * slider.1 > 1e-4,
                _ => closure.is_undone(piece),
            };
            let [over, under] = opening.across(along, depth);
            Fastened { tie: Tie { over, under }, along, is_undone }
        };
        opening.fasteners = places.iter().enumerate().map(fastened).collect();
        Some(opening)
    }

    fn of_fastenings(pattern: &Pattern, row: &[Fastening]) -> Self {
        let beside = |at: PanelPoint| {
            let panel = pattern.panel(at.panel)?;
            let (rim, edge) = (Rim::of(panel), |index: usize| EdgeRef(panel.id, panel.edges[index].id));
            let is_free = |index: usize| pattern.weld_at(edge(index)).is_none();
            // The whole row is measured, because its first button may be nearer to the neck than to the front edge.
            let own = row.iter().flat_map(|one| [one.over, one.under]).filter(|other| other.panel == at.panel);
            let gap = |index: usize| own.clone().map(|own| rim.lines[index].nearest(own.flat).1).fold(0.0, f32::max);
            let nearest =
                (0..panel.edges.len()).filter(|&index| is_free(index)).min_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
            let edges: Vec<EdgeRef> = side(panel, nearest, is_free).into_iter().map(edge).collect();
            (gap(nearest) < FURTHEST_FROM_EDGE).then(|| along_edges(pattern, &edges))
        };
        let sides = beside(row[0].over).zip(beside(row[0].under)).map_or_else(Default::default, <[_; 2]>::from);
        let mut opening = Self { sides, span: [0.0, 1.0], overlap: 0.0, fasteners: Vec::new(), is_sewn: false };
        for &Fastening { over, under, is_undone } in row {
            let (along, depth) = opening.project(over).unwrap_or_default();
            opening.overlap = 2.0 * depth.max(0.001);
            opening.fasteners.push(Fastened { tie: Tie { over, under }, along, is_undone });
        }
        opening
    }

    /// The length of the edge on top, in metres. It is zero for fastenings that are beside no free edge.
    pub fn length(&self) -> f32 {
        route::length(&self.sides[0])
    }

    /// The place of a point as a fraction of the edge on top, and its distance in metres into the panel from that edge.
    pub fn project(&self, at: PanelPoint) -> Option<(f32, f32)> {
        let (whole, mut before) = (self.length(), 0.0);
        let on_run = |Run { panel, line }: &Run| {
            let (fraction, gap) = line.nearest(at.flat);
            let depth = line.direction(fraction, 0.002).perp_dot(at.flat - line.at(fraction));
            before += line.length();
            (*panel == at.panel).then_some((gap, ((before - (1.0 - fraction) * line.length()) / whole, depth)))
        };
        self.sides[0].iter().filter_map(on_run).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
    }

    /// The points on top and beneath at a fraction of the edge on top, each `depth` metres into its panel.
    pub fn across(&self, along: f32, depth: f32) -> [PanelPoint; 2] {
        [self.on_side(0, along, depth).0, self.on_side(1, 1.0 - along, depth).0]
    }

    /// A point that is `depth` metres in from a fraction of one side's own length, and the side's direction there.
    pub fn on_side(&self, side: usize, fraction: f32, depth: f32) -> (PanelPoint, Vec2) {
        let (runs, mut rest) = (&self.sides[side], fraction * route::length(&self.sides[side]));
        let is_past = |run: &&Run| {
            let is_past = rest > run.line.length();
            rest -= if is_past { run.line.length() } else { 0.0 };
            is_past
        };
        let Run { panel, line } = &runs[runs[..runs.len() - 1].iter().take_while(is_past).count()];
        let fraction = (rest / line.length()).clamp(0.0, 1.0);
        let direction = line.direction(fraction, 0.002);
        (PanelPoint { panel: *panel, flat: line.at(fraction) + depth * direction.perp() }, direction)
    }

    /// Where a zip's slider is when a share of it is open, as a fraction of the edge on top. The second value is 1 if the
    /// open part is at greater fractions, and otherwise -1. A zip opens from its higher end.
    pub fn slider(&self, pattern: &Pattern, open: f32) -> (f32, f32) {
        let height = |along: f32| {
            let at = self.across(along, 0.0)[0];
            pattern.panel(at.panel).map_or(0.0, |panel| panel.placement.place(at.flat).y)
        };
        let [from, to] = self.span;
        let (top, bottom) = if height(to) > height(from) { (to, from) } else { (from, to) };
        (top + (bottom - top) * open, (top - bottom).signum())
    }

    /// The distance in metres from a fraction of the edge to the nearest fastener that is done up, if the opening is
    /// undone from there to its end. It is infinite if none is done up.
    pub fn undone_for(&self, along: f32) -> Option<f32> {
        let distance_to = |way: f32, is_undone: bool| {
            let own = self.fasteners.iter().filter(|own| own.is_undone == is_undone);
            own.map(|own| (own.along - along) * way).filter(|&gap| gap >= 0.0).reduce(f32::min)
        };
        let [below, above] = [-1.0, 1.0].map(|way| distance_to(way, false));
        let (gap, towards) = match (below, above) {
            (None, None) => return Some(f32::INFINITY),
            (Some(_), Some(_)) => return None,
            (Some(gap), None) => (gap, -1.0),
            (None, Some(gap)) => (gap, 1.0),
        };
        let is_beyond = |own: &Fastened| own.is_undone && (along + towards * gap - own.along) * towards > 0.0;
        self.fasteners.iter().any(is_beyond).then(|| gap * self.length())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mannequin::Landmarks;
    use crate::pattern::blocks::Block;
    use std::sync::Arc;

    #[test]
    fn a_shirts_buttons_hold_the_centre_lines_together_and_it_is_undone_down_to_the_first_that_is_done_up() {
        let mut shirt = Block::find("shirt").unwrap().basic(&Landmarks::of_body(None)).unwrap();
        let closure = Arc::make_mut(&mut shirt.trims[0]).closure.as_mut().unwrap();
        [0, 1, 4].into_iter().for_each(|piece| closure.toggle(piece));
        let opening = Opening::all(&shirt).remove(0);
        assert!((opening.overlap - 0.034).abs() < 1e-4 && opening.fasteners.len() == 7);
        for Tie { over, under } in opening.fasteners.iter().map(|own| own.tie) {
            assert!(over.panel != under.panel && over.flat.x.abs() < 1e-4 && over.flat.distance(under.flat) < 1e-4);
        }
        let [first, _, third, _, fifth, ..] = opening.fasteners[..] else { panic!() };
        let to_third = first.tie.over.flat.distance(third.tie.over.flat);
        assert!((opening.undone_for(first.along).unwrap() - to_third).abs() < 1e-4);
        assert_eq!([opening.undone_for(fifth.along), opening.undone_for(1.0)], [None; 2]);
    }
}
