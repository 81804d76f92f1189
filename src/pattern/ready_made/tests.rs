use super::*;
use crate::geometry::mesh::Edges;
use crate::mannequin::Preset;
use crate::scene::ModelVertex;
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

/// An open tube round the y axis, from one height to another. `radius` is given the angle and the height.
pub(crate) fn tube([low, high]: [f32; 2], radius: impl Fn(f32, f32) -> f32) -> Model {
    const AROUND: u32 = 64;
    let rows = ((high - low) / 0.015) as u32;
    let vertex = |index: u32| {
        let (column, up) = (index % (AROUND + 1), (index / (AROUND + 1)) as f32 / rows as f32);
        let (angle, y) = (TAU * (column % AROUND) as f32 / AROUND as f32, low + up * (high - low));
        let normal = Vec3::new(angle.sin(), 0.0, angle.cos());
        let (position, uv) =
            ((normal * radius(angle, y)).with_y(y), Vec2::new(column as f32 / AROUND as f32, 1.0 - up));
        ModelVertex { position, normal, uv, colour: [255; 3], picture: 0, metallic: 0.0, roughness: 1.0 }
    };
    let corners = (0..rows).flat_map(|row| (0..AROUND).map(move |column| row * (AROUND + 1) + column));
    let triangles = corners.flat_map(|a| [[a, a + 1, a + AROUND + 2], [a, a + AROUND + 2, a + AROUND + 1]]).collect();
    Model { vertices: (0..(rows + 1) * (AROUND + 1)).map(vertex).collect(), triangles, pictures: Vec::new() }
}

#[test]
fn a_tube_unrolls_to_its_true_area_however_badly_it_was_saved() {
    let faults: [fn(&mut Model); 5] = [
        |_| {},
        |model| model.vertices.iter_mut().for_each(|vertex| vertex.uv = Vec2::ZERO),
        |model| model.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1)),
        |model| model.triangles.extend_from_within(..300),
        |model| {
            model.vertices = model.triangles.iter().flatten().map(|&corner| model.vertices[corner as usize]).collect();
            let loose = |index: u32| if index.is_multiple_of(3) { [1, 0, 2] } else { [0, 1, 2] }.map(|k| 3 * index + k);
            model.triangles = (0..model.triangles.len() as u32).map(loose).collect();
        },
    ];
    for (number, fault) in faults.into_iter().enumerate() {
        let mut model = tube([0.5, 0.8], |_, _| 0.15);
        fault(&mut model);
        let made = garment("tube", &model, None, None).unwrap().value;
        assert!((made.pattern.area() / (TAU * 0.15 * 0.3) - 1.0).abs() < 0.01, "{number}: {}", made.pattern.area());
        let drape = made.drape.unwrap();
        let shape = TriMesh { positions: drape.positions.clone(), triangles: drape.mesh.sewn_triangles() };
        assert_eq!(Edges::of(&shape.triangles).border().count(), 128, "{number}");
        assert!(shape.normals().iter().zip(&shape.positions).all(|(normal, at)| normal.dot(at.with_y(0.0)) > 0.14));
    }
}

#[test]
fn another_unit_and_another_body_are_noticed() {
    let body = Preset::find("woman").unwrap().body().unwrap();
    let warnings = |radius: f32, scale: f32| {
        let mut model = tube([0.7, 0.95], |_, _| radius);
        model.vertices.iter_mut().for_each(|vertex| vertex.position *= scale);
        garment("skirt", &model, None, Some(&body.mesh)).unwrap().warnings.join("; ")
    };
    assert_eq!(warnings(0.19, 1.0), "");
    assert!(warnings(0.19, 100.0).contains("read in c"), "{}", warnings(0.19, 100.0));
    assert!(warnings(0.13, 1.0).contains("another body"), "{}", warnings(0.13, 1.0));
}

#[test]
fn a_flared_skirt_stays_at_the_waist_or_finds_it() {
    let body = Preset::USUAL.body().unwrap();
    for (scale, drop, tolerance) in [(1.0, 0.0, 1e-5), (100.0, 0.0, 1e-5), (1.0 / 0.0254, 0.0, 1e-5), (1.0, 0.56, 0.08)]
    {
        let oval = |angle: f32| 1.0 / angle.sin().hypot(angle.cos() / 0.85);
        let mut model = tube([0.56, 1.06], |angle, y| oval(angle) * (0.14 + 0.4 * (1.06 - y)));
        model.vertices.iter_mut().for_each(|vertex| vertex.position = (vertex.position - Vec3::Y * drop) * scale);
        let made = garment("skirt", &model, None, Some(&body.mesh)).unwrap();
        let bounds = crate::geometry::mesh::Bounds::of(made.value.drape.unwrap().positions.iter().copied());
        assert!((bounds.max.y - 1.06).abs() < tolerance && (bounds.size().y - 0.5).abs() < 1e-4, "{scale}: {bounds:?}");
        assert_eq!(made.warnings.len(), usize::from(scale != 1.0 || drop != 0.0), "{:?}", made.warnings);
    }
}
