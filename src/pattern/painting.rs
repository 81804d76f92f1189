//! Changing a garment's maps: with a brush, a picture or a shape, and across seams.

use super::unfold::{darts, unfold};
use crate::geometry::polygon;
use crate::scene::{Garment, GarmentMesh, MapKind, Maps, PaintMap, Panel, PanelId, PanelPoint};
use glam::Vec2;
use std::sync::Arc;

/// One kind of map of one garment, as it is being changed.
pub(crate) struct Canvas<'a> {
    garment: &'a Garment,
    kind: MapKind,
    pub maps: Maps,
}

/// The value of a wrinkle map for ridges along a direction. The angle is doubled, so that opposite directions give the
/// same value.
pub(crate) fn ridges(direction: Vec2) -> Vec2 {
    let unit = direction.normalize_or(Vec2::Y);
    unit.rotate(unit)
}

/// A map's value at each point of a mesh.
pub(crate) fn at_points(maps: &Maps, kind: MapKind, mesh: &GarmentMesh) -> Vec<Vec2> {
    let of_panel = |span: &crate::scene::PanelSpan| {
        let map = maps.get(&(kind, span.id));
        mesh.points[span.points.clone()].iter().map(move |&point| map.map_or(Vec2::ZERO, |map| map.at(point)))
    };
    mesh.panels.iter().flat_map(of_panel).collect()
}

impl<'a> Canvas<'a> {
    pub fn new(garment: &'a Garment, kind: MapKind) -> Self {
        Self { garment, kind, maps: garment.maps.clone() }
    }

    /// The panel's map, which is created or enlarged to cover the panel. The panel may have been redrafted since it was
    /// painted.
    fn map_of(&mut self, panel: &Panel) -> &mut PaintMap {
        let bounds = polygon::bounds(&panel.outline());
        let map = self.maps.entry((self.kind, panel.id)).or_insert_with(|| Arc::new(PaintMap::blank(bounds)));
        if map.origin.cmpgt(bounds.0).any() || map.place(map.size - 1).cmplt(bounds.1).any() {
            let mut larger = PaintMap::blank((bounds.0.min(map.origin), bounds.1.max(map.place(map.size - 1))));
            larger.cells((Vec2::MIN, Vec2::MAX)).for_each(|cell| larger.set(cell, map.at(larger.place(cell))));
            *map = Arc::new(larger);
        }
        Arc::make_mut(map)
    }

    /// Changes the texels within `radius` of a place, on its panel and across its seams. `change` is given each one's
    /// offset from the place, its value and the mean of the values around it, all as seen in the plane of that place.
    pub fn around(&mut self, centre: PanelPoint, radius: f32, change: impl Fn(Vec2, Vec2, &dyn Fn() -> Vec2) -> Vec2) {
        let garment = self.garment;
        let neighbours = unfold(&garment.pattern, centre, radius).into_iter().map(|(id, laid)| (id, laid, None));
        let past_darts =
            darts(&garment.pattern, centre, radius).into_iter().map(|(edge, laid)| (centre.panel, laid, Some(edge)));
        for (id, laid, dart) in neighbours.chain(past_darts) {
            let Some(panel) = garment.pattern.panel(id) else { continue };
            let turn = if self.kind == MapKind::Wrinkles { ridges(laid.matrix2.x_axis) } else { Vec2::X };
            let (map, middle) = (self.map_of(panel), laid.inverse().transform_point2(centre.flat));
            let changed = |cell| {
                let (flat, step) = (map.place(cell), (0.2 * radius).max(map.texel));
                let mean = || {
                    turn.rotate(
                        (0..9)
                            .map(|tap| map.at(flat + step * Vec2::new((tap % 3 - 1) as f32, (tap / 3 - 1) as f32)))
                            .sum::<Vec2>()
                            / 9.0,
                    )
                };
                (
                    cell,
                    (turn * Vec2::new(1.0, -1.0)).rotate(change(
                        laid.transform_point2(flat) - centre.flat,
                        turn.rotate(map.get(cell)),
                        &mean,
                    )),
                )
            };
            let is_reached = |&cell: &_| {
                let there = laid.transform_point2(map.place(cell));
                let side = |end: Vec2| (there - centre.flat).perp_dot(end - centre.flat);
                dart.is_none_or(|[from, to]| (to - from).perp_dot(there - from) < 0.0 && side(from) * side(to) <= 0.0)
            };
            let changes: Vec<_> =
                map.cells((middle - radius, middle + radius)).filter(is_reached).map(changed).collect();
            changes.into_iter().for_each(|(cell, value)| map.set(cell, value));
        }
    }

    /// Sets all of one panel, and nothing across its seams.
    pub fn fill(&mut self, panel: PanelId, value: impl Fn(Vec2) -> Vec2) {
        let garment = self.garment;
        if let Some(map) = garment.pattern.panel(panel).map(|panel| self.map_of(panel)) {
            map.cells((Vec2::MIN, Vec2::MAX)).for_each(|cell| map.set(cell, value(map.place(cell))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::file;

    #[test]
    fn paint_goes_on_across_a_dart() {
        let garment = &file::from_text(include_str!("../../scenes/dress.toile")).unwrap().garments[0];
        let (pattern, bodice) = (&garment.pattern, &garment.pattern.panels[0]);
        let dart = pattern.seams.iter().find(|seam| seam.edges.iter().all(|edge| edge.0 == bodice.id)).unwrap();
        let [near, far] = dart.edges.map(|edge| bodice.edge_line(pattern.locate(edge).unwrap().1));
        let inside = |line: &crate::geometry::curve::Polyline, metres: f32| {
            line.at(0.5) + line.direction(0.5, 0.01).perp() * metres
        };
        let mut canvas = Canvas::new(garment, MapKind::Rigidity);
        let at = PanelPoint { panel: bodice.id, flat: inside(&near, 0.005) };
        canvas.around(at, 0.02, |offset, old, _| if offset.length() < 0.02 { Vec2::X } else { old });
        let map = &canvas.maps[&(MapKind::Rigidity, bodice.id)];
        assert_eq!([0.011, 0.019].map(|metres| map.at(inside(&far, metres)).x), [1.0, 0.0]);
    }
}
