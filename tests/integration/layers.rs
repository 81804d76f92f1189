//! Ready-made garments and their order.

use crate::program::Folder;
use std::fmt::Write;

/// Returns a tube as the text of an OBJ with no UVs.
fn tube(radius: f32, heights: [f32; 2]) -> String {
    let mut text = String::new();
    for vertex in 0..21 * 48 {
        let (angle, up) = ((vertex % 48) as f32 * 7.5, (vertex / 48) as f32 / 20.0);
        let (x, z) = angle.to_radians().sin_cos();
        writeln!(text, "v {} {} {}", radius * x, heights[0] + up * (heights[1] - heights[0]), radius * z).unwrap();
    }
    for corner in 0..20 * 48 {
        let next = corner / 48 * 48 + (corner + 1) % 48;
        writeln!(text, "f {} {} {} {}", corner + 1, next + 1, next + 49, corner + 49).unwrap();
    }
    text
}

/// The mean radius of each garment where the two overlap.
fn radii(obj: &str) -> Vec<f32> {
    let radius = |line: &str| {
        let at: Vec<f32> = line.strip_prefix("v ")?.split(' ').map(|number| number.parse().unwrap()).collect();
        (0.82..0.88).contains(&at[1]).then(|| at[0].hypot(at[2]))
    };
    let mean = |radii: Vec<f32>| radii.iter().sum::<f32>() / radii.len() as f32;
    obj.split("\no ").skip(2).map(|object| mean(object.lines().filter_map(radius).collect())).collect()
}

#[test]
fn meshes_keep_their_shape_until_they_are_resolved_and_that_can_be_undone() {
    let folder = Folder::new();
    folder.write("slip.obj", tube(0.205, [0.6, 0.9]));
    folder.write("wrap.obj", tube(0.2, [0.8, 1.0]));
    for step in ["new s.toile", "add s.toile garment slip.obj", "add s.toile garment wrap.obj"] {
        folder.run(step);
    }
    let exported = || {
        folder.run("export s.toile s.obj --plain");
        folder.text("s.obj")
    };
    let modelled = exported();
    let mut design = toile::Design::open(folder.path("s.toile")).unwrap();
    design.resolve().and_then(|()| design.export(folder.path("library.obj"))).unwrap();
    assert!(radii(&folder.text("library.obj"))[0] < 0.199);
    assert!((radii(&modelled)[0] - 0.205).abs() < 1e-4 && (radii(&modelled)[1] - 0.2).abs() < 1e-4);
    assert!(folder.run("resolve s.toile")["moved_vertices"].as_u64().unwrap() > 300);
    let resolved = exported();
    assert!(radii(&resolved)[0] < 0.199);

    assert_eq!(folder.run("wear s.toile wrap --layer 1")["garments"][0], "wrap");
    assert!((radii(&exported())[1] - 0.205).abs() < 1e-4);
    folder.run("wear s.toile wrap --layer 2");
    assert!(exported() == resolved);
    folder.run("resolve s.toile --undo");
    assert!(exported() == modelled);
}
