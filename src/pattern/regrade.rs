//! Grading: moves a garment to another size of its pattern, with its trims, prints, pins, painted maps and drape.
//!
//! A saved scene keeps a block as it was drafted then, which may differ from what the block drafts now. Panels and
//! edges are therefore paired by id, and either pattern may have some that the other lacks.

use super::redraft::{WIDEST_GAP, drop_orphans};
use super::transfer::transfer_by;
use super::triangulate::triangulate;
use crate::error::Result;
use crate::geometry::polygon;
use crate::scene::{
    Arrangement, Drape, Garment, GarmentMesh, PaintMap, Panel, PanelId, PanelPoint, PanelSpan, Pattern, Region, Route,
};
use glam::Vec2;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Samples of each edge in the outlines that define a [`PlaneMap`].
const POINTS_ON_AN_EDGE: u8 = 6;
/// The share of a panel's area that its paired edges must enclose. With less, most of the panel would be extrapolated
/// from a thin polygon, which is unstable.
const LEAST_ENCLOSED: f32 = 0.25;

/// A smooth map from one panel's plane to another's. It holds the source outline and the target outline, whose points
/// correspond one to one.
pub(super) struct PlaneMap(pub [Vec<Vec2>; 2]);

impl PlaneMap {
    /// Maps by the edges that both panels have. Returns `None` if those enclose too little of either panel.
    pub fn new(from: &Panel, to: &Panel) -> Option<Self> {
        let mut outlines: [Vec<Vec2>; 2] = Default::default();
        for (index, edge) in from.edges.iter().enumerate() {
            let Some(partner) = to.edges.iter().position(|other| other.id == edge.id) else { continue };
            let pair = [(from, index), (to, partner)];
            // An edge's end is normally sampled as the start of the next. If the next edges differ, it is added here.
            let next = pair.map(|(panel, index)| panel.edges[(index + 1) % panel.edges.len()].id);
            let count = POINTS_ON_AN_EDGE + u8::from(next[0] != next[1]);
            for (outline, (panel, index)) in outlines.iter_mut().zip(pair) {
                let line = panel.edge_line(index);
                outline.extend((0..count).map(|step| line.at(f32::from(step) / f32::from(POINTS_ON_AN_EDGE))));
            }
        }
        let encloses = |outline: &[Vec2], panel: &Panel| polygon::signed_area(outline) > LEAST_ENCLOSED * panel.area();
        let is_usable = has_same_ids(from, to) || encloses(&outlines[0], from) && encloses(&outlines[1], to);
        is_usable.then_some(Self(outlines))
    }

    /// The map from the target's plane to the source's. It only approximates the inverse.
    fn reversed(&self) -> Self {
        Self([self.0[1].clone(), self.0[0].clone()])
    }

    pub fn apply(&self, point: Vec2) -> Vec2 {
        crate::geometry::matching::mean_value(&self.0[0], &self.0[1], point)
    }
}

/// Whether two panels have the same id, and the same edge ids in the same order.
fn has_same_ids(a: &Panel, b: &Panel) -> bool {
    a.id == b.id && a.edges.iter().map(|edge| edge.id).eq(b.edges.iter().map(|edge| edge.id))
}

/// Returns the garment with `pattern` in place of its own. Trims and prints move with their panels' outlines, and keep
/// their own size.
///
/// Places on a panel that cannot be mapped stay as they are. If a panel is gone, its trims are kept unchanged, but its
/// pins, prints, fabric and painted maps are dropped. If the drape cannot be carried over, the garment has none, and is
/// sewn afresh.
pub(crate) fn regraded(garment: &Garment, pattern: Pattern) -> Result<Garment> {
    let paired = |old: &Panel| Some((old.id, PlaneMap::new(old, pattern.panel(old.id)?)?));
    let maps: BTreeMap<PanelId, PlaneMap> = garment.pattern.panels.iter().filter_map(paired).collect();
    let map = |panel: PanelId, flat: Vec2| maps.get(&panel).map_or(flat, |map| map.apply(flat));
    let shift = |at: &mut PanelPoint| at.flat = map(at.panel, at.flat);

    let mut new = garment.clone();
    drop_orphans(&mut new, &pattern);
    new.pins.iter_mut().map(|pin| &mut pin.at).chain(new.prints.iter_mut().map(|print| &mut print.at)).for_each(shift);
    if !new.production.measures.is_empty() {
        Arc::make_mut(&mut new.production).measures.iter_mut().flat_map(|own| &mut own.points).for_each(shift);
    }
    for trim in &mut new.trims {
        match &mut Arc::make_mut(trim).arrangement {
            Arrangement::Once(at) => shift(at),
            Arrangement::Along { route: Route::Drawn { points, .. }, .. } => points.iter_mut().for_each(shift),
            Arrangement::Along { route: Route::Edges { .. }, .. } => {}
            Arrangement::Scatter(scatter) => match &mut scatter.region {
                Region::Inside { panel, outline } => outline.iter_mut().for_each(|flat| *flat = map(*panel, *flat)),
                Region::Brushed(dabs) => dabs.iter_mut().for_each(|dab| dab.1 = map(dab.0, dab.1)),
                Region::Panels(_) => {}
            },
        }
    }
    new.maps.par_iter_mut().for_each(|(&(_, id), paint)| {
        if let (Some(forwards), Some(panel)) = (maps.get(&id), pattern.panel(id)) {
            let back = forwards.reversed();
            let mut fresh = PaintMap::blank(polygon::bounds(&panel.outline()));
            fresh
                .cells((Vec2::splat(-100.0), Vec2::splat(100.0)))
                .for_each(|cell| fresh.set(cell, paint.at(back.apply(fresh.place(cell)))));
            *paint = Arc::new(fresh);
        }
    });
    new.drape = None;
    // The old drape says nothing of where a new panel, or one that cannot be mapped, should hang.
    if let Some(drape) = &garment.drape
        && pattern.panels.iter().all(|panel| maps.contains_key(&panel.id))
    {
        let on_panel = |span: &PanelSpan| {
            drape.mesh.points[span.points.clone()].par_iter().map(|&flat| map(span.id, flat)).collect::<Vec<_>>()
        };
        let mesh = Arc::new(GarmentMesh {
            points: drape.mesh.panels.iter().flat_map(on_panel).collect(),
            ..(*drape.mesh).clone()
        });
        let fresh = Arc::new(triangulate(&pattern, drape.mesh.spacing_mm)?);
        let (carried, gap) = transfer_by(&Drape { mesh, ..(**drape).clone() }, fresh, |_, flat| flat);
        // With other panels or edges, a seam may join places that hung far apart.
        let old = &garment.pattern.panels;
        let is_only_resized =
            old.len() == pattern.panels.len() && old.iter().zip(&pattern.panels).all(|(a, b)| has_same_ids(a, b));
        new.drape = (is_only_resized || gap < WIDEST_GAP).then(|| Arc::new(carried));
    }
    Ok(Garment { pattern: Arc::new(pattern), ..new })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::curve::Curve;
    use crate::pattern::{arrange::placed, blocks::swatch};
    use crate::scene::{Edge, EdgeId, EdgeRef, Edit, Fabric, MapKind, Pin, Placement, Scene, Seam, Trim, TrimKind};
    use glam::Vec3;

    const SIZE: Vec2 = Vec2::new(0.3, 0.2);
    /// Where each panel of the old garment has a button and a pin.
    const PLACE: Vec2 = Vec2::new(0.06, -0.04);
    /// How each panel grows, by id. They differ, so that pairing the wrong panels shows.
    const GROWTH: [Vec2; 3] = [Vec2::new(1.5, 0.8), Vec2::new(0.9, 1.3), Vec2::ONE];

    /// Flat rectangles with these ids, which stand a metre apart.
    fn rectangles(ids: &[u32], growth: [Vec2; 3]) -> Pattern {
        let panel = |&id: &u32| {
            let placement = Placement { translation: Vec3::Z * id as f32, ..Placement::default() };
            Panel { id: PanelId(id), ..swatch(SIZE * growth[id as usize], placement).panels.remove(0) }
        };
        Pattern { panels: ids.iter().map(panel).collect(), ..Pattern::default() }
    }

    /// Panels 0 and 1 with a drape. Each has a button, a pin, a fabric and a painted map.
    fn decorated() -> Garment {
        let pattern = rectangles(&[0, 1], [Vec2::ONE; 3]);
        let drape = Some(Arc::new(placed(&pattern, &triangulate(&pattern, 20.0).unwrap())));
        let mut garment = Garment { drape, ..Garment::new("swatches", pattern, Fabric::default()) };
        for panel in [0, 1].map(PanelId) {
            let at = PanelPoint { panel, flat: PLACE };
            garment.add_trim(Trim::new(TrimKind::Button, Arrangement::Once(at)));
            garment.pins.push(Pin { at, position: Vec3::Y });
            garment.panel_fabrics.insert(panel, Fabric::default());
            let mut paint = PaintMap::blank((-SIZE / 2.0, SIZE / 2.0));
            for cell in paint.cells((PLACE - 0.015, PLACE + 0.015)) {
                paint.set(cell, Vec2::X);
            }
            garment.maps.insert((MapKind::Rigidity, panel), Arc::new(paint));
        }
        garment
    }

    /// Regrades the decorated garment, and checks that a scene accepts the result.
    fn regraded_to(pattern: Pattern) -> Garment {
        let garment = regraded(&decorated(), pattern).unwrap();
        Scene::new(None).apply(Edit::AddGarment(garment.clone())).unwrap();
        garment
    }

    fn assert_decoration_at(garment: &Garment, id: u32, wanted: Vec2) {
        let panel = PanelId(id);
        let button = garment.trims[id as usize].arrangement.points()[0];
        let pin = garment.pins.iter().find(|pin| pin.at.panel == panel).unwrap();
        assert!(button.panel == panel && button.flat.distance(wanted) < 1e-4, "{button:?}");
        assert_eq!(pin.at, button);
        assert!(garment.maps[&(MapKind::Rigidity, panel)].at(wanted).x > 0.99);
    }

    /// Each point of the new mesh must hang where the matching point of the old panel did.
    fn assert_drape_is_carried(garment: &Garment) {
        let drape = garment.drape.as_ref().unwrap();
        for span in &drape.mesh.panels {
            for point in span.points.clone() {
                let wanted = (drape.mesh.points[point] / GROWTH[span.id.0 as usize]).extend(span.id.0 as f32);
                let position = drape.positions[drape.mesh.vertex_of[point] as usize];
                assert!(position.distance(wanted) < 0.002, "{position} {wanted}");
            }
        }
    }

    #[test]
    fn a_panel_that_is_stretched_evenly_stretches_its_plane_evenly() {
        let [from, to] = [Vec2::ONE, Vec2::new(1.5, 0.8)].map(|size| swatch(size, Default::default()).panels.remove(0));
        let map = PlaneMap::new(&from, &to).unwrap();
        for point in [(0.1, 0.3), (0.5, 0.2), (-0.5, -0.5), (0.6, 0.0)].map(Vec2::from) {
            assert!(map.apply(point).distance(point * Vec2::new(1.5, 0.8)) < 1e-4);
        }
    }

    #[test]
    fn the_order_of_panels_and_edges_makes_no_difference() {
        let mut reordered = rectangles(&[1, 0], GROWTH);
        reordered.panels[0].edges.rotate_left(1);
        reordered.panels[1].edges.rotate_left(3);
        let [plain, reordered] = [rectangles(&[0, 1], GROWTH), reordered].map(regraded_to);
        assert!(plain.trims == reordered.trims && plain.pins == reordered.pins && plain.maps == reordered.maps);
        assert_decoration_at(&reordered, 0, PLACE * GROWTH[0]);
        assert_decoration_at(&reordered, 1, PLACE * GROWTH[1]);
        assert_drape_is_carried(&plain);
        assert_drape_is_carried(&reordered);
    }

    #[test]
    fn with_an_added_panel_decoration_follows_and_the_garment_is_sewn_afresh() {
        let garment = regraded_to(rectangles(&[2, 0, 1], GROWTH));
        assert_decoration_at(&garment, 0, PLACE * GROWTH[0]);
        assert_decoration_at(&garment, 1, PLACE * GROWTH[1]);
        assert!(garment.drape.is_none());
    }

    #[test]
    fn a_removed_panel_leaves_only_its_trims_behind_and_the_rest_keeps_its_drape() {
        let garment = regraded_to(rectangles(&[1], GROWTH));
        assert_eq!(garment.trims[0].arrangement, Arrangement::Once(PanelPoint { panel: PanelId(0), flat: PLACE }));
        assert_eq!([garment.pins.len(), garment.maps.len(), garment.panel_fabrics.len()], [1; 3]);
        assert_decoration_at(&garment, 1, PLACE * GROWTH[1]);
        assert_drape_is_carried(&garment);
    }

    #[test]
    fn a_small_added_or_removed_edge_hardly_changes_the_map() {
        let [plain, mut bevelled] = [[Vec2::ONE; 3], GROWTH].map(|growth| rectangles(&[0], growth).panels.remove(0));
        // The new edge cuts 2 mm off the lower right corner.
        let corner = bevelled.edges[1].start;
        bevelled.edges[1].start.y += 0.002;
        bevelled.edges.insert(1, Edge::new(9, corner - 0.002 * Vec2::X, Curve::Line));
        let (added, removed) = (PlaneMap::new(&plain, &bevelled).unwrap(), PlaneMap::new(&bevelled, &plain).unwrap());
        for point in [PLACE, -PLACE, Vec2::ZERO, SIZE / 2.0] {
            assert!(added.apply(point).distance(point * GROWTH[0]) < 0.003);
            assert!(removed.apply(point * GROWTH[0]).distance(point) < 0.003);
        }
    }

    #[test]
    fn a_panel_with_a_replaced_edge_is_mapped_by_its_other_edges() {
        let mut pattern = rectangles(&[0, 1], GROWTH);
        // Two new edges, which meet in a shallow V, take the place of the top one.
        let edges = &mut pattern.panels[0].edges;
        edges[2].id = EdgeId(7);
        edges.insert(3, Edge::new(8, Vec2::new(0.0, 0.06), Curve::Line));
        let garment = regraded_to(pattern);
        assert_decoration_at(&garment, 0, PLACE * GROWTH[0]);
        assert_drape_is_carried(&garment);
    }

    #[test]
    fn with_too_few_paired_edges_places_stay_and_the_garment_is_sewn_afresh() {
        for paired in [0_usize, 1] {
            let mut pattern = rectangles(&[0, 1], GROWTH);
            for edge in &mut pattern.panels[0].edges[paired..] {
                edge.id.0 += 10;
            }
            let garment = regraded_to(pattern);
            assert_decoration_at(&garment, 0, PLACE);
            assert_decoration_at(&garment, 1, PLACE * GROWTH[1]);
            assert!(garment.drape.is_none());
        }
    }

    #[test]
    fn a_changed_pattern_that_joins_distant_cloth_is_sewn_afresh() {
        let mut pattern = rectangles(&[1, 0], GROWTH);
        let edges = [EdgeRef(PanelId(0), EdgeId(1)), EdgeRef(PanelId(1), EdgeId(3))];
        pattern.seams.push(Seam { edges, turned: false });
        assert!(regraded_to(pattern).drape.is_none());
    }
}
