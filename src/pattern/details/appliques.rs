//! An appliqué as plies: one for each part of its outline, on each panel that the part lies on.

use super::Ply;
use crate::geometry::area::Area;
use crate::pattern::unfold::unfold;
use crate::scene::{Applique, Arrangement, PanelId, Pattern, Trim};
use glam::{Affine2, Vec2};

/// `index` is the trim's place in its garment's list. The plies have no heights yet.
pub(super) fn plies(pattern: &Pattern, trim: &Trim, index: usize) -> Vec<Ply> {
    let (Some(_), &Arrangement::Once(at)) = (trim.cut_from(), &trim.arrangement) else { return Vec::new() };
    let whole = Area::even_odd(&trim.outline).mapped(trim.scale(), Vec2::ZERO);
    let (placed, (min, max)) =
        (Affine2::from_angle_translation(trim.angle_degrees.to_radians(), at.flat), whole.bounds());
    let (hosts, mut plies) = (unfold(pattern, at, max.max(-min).length()), Vec::new());
    for outlines in whole.islands().map(|island| island.outlines()) {
        let first = plies.len();
        for &(host, laid) in &hosts {
            let onto = laid.inverse() * placed;
            let moved = |outline: &Vec<Vec2>| outline.iter().map(|&point| onto.transform_point2(point)).collect();
            let region = Area::from_outlines(outlines.iter().map(moved));
            let is_on_host =
                pattern.panel(host).is_some_and(|panel| !region.within(&Area::non_zero(&[panel.outline()])).is_empty());
            if is_on_host && plies.len() < Applique::MAX_PLIES as usize {
                let id = PanelId(Applique::id(index).0 + plies.len() as u32);
                plies.push(Ply {
                    id,
                    name: Some(format!("{} appliqué", trim.name)),
                    host,
                    region: Some(region),
                    is_trimmed: false,
                    is_outside: true,
                    is_fused: true,
                    fabric: id,
                    layers: 1.0,
                    heights: [0.0; 2],
                    frame: Some(onto.inverse()),
                    is_continuation: plies.len() > first,
                });
            }
        }
    }
    plies
}

#[cfg(test)]
mod tests {
    use crate::attachments::tests::{at, cylinder, scene_of};
    use crate::pattern::laminate::{Laminate, LaminateMesh};
    use crate::scene::{Applique, Arrangement, Fabric, Trim, TrimKind};

    #[test]
    fn an_applique_over_a_seam_is_one_piece_in_one_plane_and_the_next_lies_on_it() {
        let patch = |x: f32, size: f32, fabric: &str| Trim {
            size,
            angle_degrees: 30.0,
            applique: Some(Applique::of(Fabric::preset(fabric).unwrap())),
            ..Trim::new(TrimKind::Patch, Arrangement::Once(at(x, 0.0)))
        };
        let scene = scene_of(cylinder(10.0, vec![patch(0.24, 0.1, "melton"), patch(0.22, 0.02, "satin")]));
        let (garment, disc) = (&scene.garments[0], std::f32::consts::PI * 0.05 * 0.05);
        let (laminate, cut) = (Laminate::of(garment), Laminate::for_cutting(garment).as_cut(garment));
        assert_eq!((laminate.plies.len(), cut.pattern.panels.len()), (3, 4));
        assert!(
            (cut.pattern.panels[2].area() / disc - 1.0).abs() < 0.01
                && cut.fabric_of(cut.pattern.panels[2].id).name == "melton"
        );
        assert_eq!(laminate.plies[2].heights[0], laminate.plies[0].heights[1]);

        let mesh = LaminateMesh::new(&laminate, &garment.drape.as_ref().unwrap().mesh).mesh;
        let triangles = &mesh.triangles[mesh.panels[2].triangles.start..mesh.panels[3].triangles.end];
        let corners: Vec<_> =
            triangles.iter().map(|triangle| triangle.map(|point| mesh.points[point as usize])).collect();
        let area: f32 = corners.iter().map(|own| crate::geometry::polygon::signed_area(own)).sum();
        assert!((area / disc - 1.0).abs() < 0.01 && corners.iter().flatten().all(|point| point.length() < 0.0501));
        let rows = crate::export::bill::rows(&scene);
        assert!(
            rows.iter().any(|row| row.item == "melton" && row.unit == "m²" && (row.quantity / disc - 1.0).abs() < 0.01)
        );
    }
}
