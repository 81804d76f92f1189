use super::*;
use crate::geometry::mesh::{Bounds, Edges};
use crate::geometry::slice::rings_at;
use crate::mannequin::{PRESETS, Preset, heels::on_heels};
use crate::scene::Styling;
use glam::Quat;

fn drawn(body: &Body) -> TriMesh {
    let Model { vertices, triangles, .. } = Surface::of(body, &body.mesh).model;
    TriMesh { positions: vertices.iter().map(|own| own.position).collect(), triangles }
}

#[test]
fn a_sculpted_mannequin_is_closed_and_has_four_fingers_where_it_had_a_mitten() {
    for preset in PRESETS.iter().filter(|preset| !preset.measurements.is_form).step_by(3) {
        let body = preset.body().unwrap();
        let (mesh, figure) = (drawn(&body), Landmarks::of_body(Some(&body)));
        let edges = Edges::of(&mesh.triangles);
        let is_shared = |sides: &[crate::geometry::mesh::Side]| {
            let start = |k: usize| sides[k].corners(mesh.triangles[sides[k].triangle as usize])[0];
            sides.len() == 2 && start(0) != start(1)
        };
        assert_eq!(edges.iter().filter(|sides| !is_shared(sides)).count(), 0, "{}", preset.name);
        assert!((mesh.volume() / body.mesh.volume() - 1.0).abs() < 0.01, "{}", preset.name);
        let upright = Quat::from_rotation_arc(figure.arm_direction, Vec3::Y);
        let loops_across_fingers = |mesh: &TriMesh| {
            let positions = mesh.positions.iter().map(|&point| upright * (point - figure.wrist)).collect();
            let rings = rings_at(&TriMesh { positions, ..mesh.clone() }, 0.081 * preset.measurements.height);
            rings.iter().filter(|ring| ring[0].length() < 0.1).count()
        };
        assert_eq!([&*body.mesh, &mesh].map(loops_across_fingers), [1, 4], "{}", preset.name);
    }
}

#[test]
fn a_body_from_the_first_release_is_drawn_as_it_was_saved() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1");
    let paths = std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
    let bodies: Vec<Body> = paths.filter_map(|path| crate::scene::file::open(&path).ok()?.body).collect();
    assert!(!bodies.is_empty() && bodies.iter().all(|body| drawn(body) == *body.mesh));
}

#[test]
fn heels_raise_the_heel_by_their_height_and_stand_on_the_floor_with_the_toes() {
    let flat = Preset::USUAL.body().unwrap();
    let shod = Body { styling: Styling { shoes: Shoes::Courts, ..flat.styling }, ..flat.clone() };
    for heel in [0.03, 0.09] {
        let body = on_heels(&shod, heel, true);
        let lowest = |posed: &TriMesh, at_rest: &TriMesh, span: std::ops::Range<f32>| {
            let own = posed.positions.iter().zip(&at_rest.positions).filter(|(_, rest)| span.contains(&rest.z));
            Bounds::of(own.map(|(&position, _)| position)).min.y
        };
        let (seat, toes) = (lowest(&body.mesh, &body.rest, -0.066..-0.06), lowest(&body.mesh, &body.rest, 0.09..1.0));
        assert!((seat - heel).abs() < 0.008 && toes.abs() < 0.004, "{heel}: {seat} {toes}");
        let (shoes, back) =
            (drawn(&body), body.mesh.positions.iter().filter(|at| at.y < 0.2).map(|at| at.z).fold(0.0, f32::min));
        assert!(lowest(&shoes, &shoes, -1.0..back + 0.05).abs() < 0.004, "the heel does not reach the floor");
        let again = on_heels(&body, 0.0, true);
        assert!(again.pose.is_rest());
        assert!(again.rest.positions.iter().zip(&flat.rest.positions).all(|(a, b)| a.distance(*b) < 1e-4));
    }
}
