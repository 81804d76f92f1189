//! Flat patterns as other programs write them.

use crate::program::Folder;
use serde_json::{Value, json};

/// What `inspect` says of a fixture. Options may follow its name.
fn inspected(arguments: &str) -> Value {
    let folder = Folder::new();
    folder.take(arguments.split(' ').next().unwrap());
    folder.run(&format!("inspect {arguments} --as pattern"))
}

fn each(read: &Value, key: &str) -> Value {
    read["panels"].as_array().unwrap().iter().map(|piece| piece[key].clone()).collect()
}

fn is_near(value: &Value, expected: f64) -> bool {
    (value.as_f64().unwrap() / expected - 1.0).abs() < 1e-3
}

fn has_size(piece: &Value, [width, height]: [f64; 2]) -> bool {
    is_near(&piece["size_mm"][0], width) && is_near(&piece["size_mm"][1], height)
}

#[test]
fn sizes_are_told_apart_however_they_are_written() {
    let [named, blockless, nested] = ["graded-size-name.dxf", "graded-no-blocks.dxf", "three-sizes-nested.svg"]
        .map(|name| inspected(&format!("{name} --size M")));
    assert!([&named, &blockless, &nested].iter().all(|read| read["sizes"] == json!(["S", "M", "L"])));
    assert!(has_size(&named["panels"][0], [500.0, 700.0]) && named["panels"].as_array().unwrap().len() == 2);
    assert_eq!(each(&blockless, "name"), json!(["Front", "Back", "Sleeve"]));
    assert!(has_size(&blockless["panels"][0], [500.0, 640.0]), "{blockless}");
    assert!(is_near(&nested["panels"][0]["size_mm"][0], 500.0), "{nested}");
}

#[test]
fn marks_are_kept_and_not_doubled() {
    let pocket = &inspected("sew-line-pocket.dxf")["panels"][0];
    assert!(is_near(&pocket["area_m2"], 0.35) && pocket["sew_area_m2"].is_null() && pocket["lines"] == 1, "{pocket}");
    assert_eq!(each(&inspected("drill-holes.dxf"), "holes"), json!([2]));
    assert_eq!(each(&inspected("mirror-whole.dxf"), "notches"), json!([3]));
}

#[test]
fn outlines_are_found_in_splines_and_in_separate_paths() {
    assert_eq!(each(&inspected("spline-neck.dxf"), "quantity"), json!([1]));
    assert!(has_size(&inspected("illustrator-72dpi.svg")["panels"][0], [457.2, 457.2]));
    let read = inspected("separate-paths.svg");
    assert_eq!(each(&read, "name"), json!(["front", "back", "sleeve"]));
    // The sew line is 250 x 640 mm. The cut line adds 10 mm at the side and the shoulder, and 20 at the hem.
    assert!(has_size(&read["panels"][0], [260.0, 670.0]) && read["panels"][0]["sew_area_m2"].is_f64(), "{read}");
}

#[test]
fn names_are_read_as_they_were_written() {
    assert_eq!(each(&inspected("codepage-dos932.dxf"), "name"), json!(["前身頃"]));
    let names = json!(["Tył", "Přední díl", "Ön ağ", "Спинка", "前片", "Thân trước"]);
    assert_eq!(each(&inspected("names-unicode.dxf"), "name"), names);
}

#[test]
fn a_piece_is_cut_as_often_as_its_quantity_says() {
    let folder = Folder::new();
    assert_eq!(each(&inspected("quantity-pair.dxf"), "quantity"), json!([2, 4]));
    folder.take("quantity-pair.dxf");
    folder.run("new s.toile");
    folder.run("add s.toile garment quantity-pair.dxf");
    assert_eq!(folder.run("inspect s.toile")["garments"][0]["panels"], 6);
    folder.run("export s.toile bill.csv");
    assert!(folder.text("bill.csv").contains(",0.580,"), "{}", folder.text("bill.csv"));
    folder.run("export s.toile out.dxf");
    let quantities = each(&folder.run("inspect out.dxf"), "quantity");
    assert_eq!(quantities.as_array().unwrap().iter().filter_map(Value::as_u64).sum::<u64>(), 6);
}

#[test]
fn a_pattern_that_is_tiled_over_sheets_is_read_whole() {
    let folder = Folder::new();
    folder.run("new s.toile");
    folder.run("add s.toile garment shirt");
    let areas = |file: &str| {
        folder.run(&format!("export s.toile {file}"));
        let read = folder.run(&format!("inspect {}", file.split(' ').next().unwrap()));
        let of_piece = |piece: &Value| ["area_m2", "sew_area_m2"].map(|key| piece[key].as_f64().unwrap());
        let mut all: Vec<f64> = read["panels"].as_array().unwrap().iter().flat_map(of_piece).collect();
        all.sort_by(f64::total_cmp);
        all
    };
    let expected = areas("p.dxf");
    for file in ["a4.pdf", "letter.pdf --paper letter"] {
        let own = areas(file);
        let agree = own.len() == expected.len() && own.iter().zip(&expected).all(|(a, b)| (a / b - 1.0).abs() < 1e-3);
        assert!(agree, "{file}: {own:?} against {expected:?}");
    }
}
