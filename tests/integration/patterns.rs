use crate::program::Folder;
use serde_json::Value;
use std::io::Read;

fn areas(inspected: &Value, key: &str) -> Vec<f64> {
    inspected["panels"].as_array().unwrap().iter().map(|panel| panel[key].as_f64().unwrap()).collect()
}

fn agree(own: &[f64], other: &[f64], within: f64) -> bool {
    own.len() == other.len() && own.iter().zip(other).all(|(a, b)| (a / b - 1.0).abs() < within)
}

#[test]
fn a_pattern_comes_back_from_dxf_and_svg_with_its_names_and_areas() {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run("add s.toile garment swatch --name Étoffe&<1>");
    folder.run("add s.toile garment shirt");
    for kind in ["dxf", "svg"] {
        folder.run(&format!("export s.toile p.{kind}"));
        let first = folder.run(&format!("inspect p.{kind} --as pattern"));
        assert_eq!(
            (&first["panels"][0]["name"], &first["warnings"]),
            (&"Étoffe&<1> swatch".into(), &Value::Array(Vec::new()))
        );
        // The sew line is a square of 0.7 m. The cut line adds 10 mm all round, with rounded corners.
        let square = [areas(&first, "sew_area_m2")[0], areas(&first, "area_m2")[0]];
        assert!(agree(&square, &[0.49, 0.49 + 4.0 * 0.007 + std::f64::consts::PI * 1e-4], 1e-4), "{square:?}");
        folder.run(&format!("new {kind}.toile --body none"));
        folder.run(&format!("add {kind}.toile garment p.{kind}"));
        folder.run(&format!("export {kind}.toile again.{kind}"));
        let second = folder.run(&format!("inspect again.{kind} --as pattern"));
        for key in ["area_m2", "sew_area_m2"] {
            // Curves are fitted to a tenth of a millimetre, which on a long, narrow placket comes to nearly 1 cm².
            let [before, after] = [&first, &second].map(|read| areas(read, key));
            let is_close = |(a, b): (&f64, &f64)| (a - b).abs() < (1e-3 * b).max(1e-4);
            assert!(
                before.len() == after.len() && before.iter().zip(&after).all(is_close),
                "{kind} {key} {first} {second}"
            );
        }
    }
}

#[test]
fn a_pdf_has_its_paper_and_a_test_square_of_100_mm() {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run("add s.toile garment swatch");
    for (paper, points) in [("a4", "595.28 841.89"), ("letter", "612.00 792.00")] {
        folder.run(&format!("export s.toile p.pdf --paper {paper}"));
        let (bytes, mut cover) = (folder.read("p.pdf"), String::new());
        // The square and its allowance take four sheets by three.
        assert_eq!(String::from_utf8_lossy(&bytes).matches(&format!("/MediaBox [0 0 {points}]")).count(), 1 + 4 * 3);
        let start = bytes.windows(7).position(|word| word == b"stream\n").unwrap() + 7;
        flate2::read::ZlibDecoder::new(&bytes[start..]).read_to_string(&mut cover).unwrap();
        let scale: f64 = cover.split(' ').next().unwrap().parse().unwrap();
        assert!((scale - 72.0 / 25.4).abs() < 1e-5 && cover.contains("100.000 100.000 re S"));
    }
}

#[test]
fn an_outline_that_crosses_itself_is_refused_with_the_place() {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    let path = r#"<path d="M0,0 L400,400 V0 L0,300 Z" fill="none" stroke="red"/>"#;
    folder.write(
        "bow.svg",
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="400mm" viewBox="0 0 400 400">{path}</svg>"#
        ),
    );
    let said = folder.refuse("add s.toile garment bow.svg");
    assert!(said.contains("bow.svg") && said.contains("171 mm from its left and 229 mm from its bottom"), "{said}");
}

#[test]
fn sleeves_that_are_placed_level_or_hanging_go_onto_the_arms() {
    let folder = Folder::new();
    folder.run("new bare.toile");
    let [level, hanging] = ["sleeves-at-0.json", "sleeves-at-80.json"].map(|name| {
        folder.take(name);
        folder.write("s.toile", folder.read("bare.toile"));
        folder.run(&format!("add s.toile garment {name} --name top"));
        let drape = folder.run("drape s.toile");
        assert!(drape["warnings"] == Value::Array(Vec::new()) && drape["settled"] == true, "{name}: {drape}");
        folder.run("export s.toile s.obj --plain");
        let text = folder.text("s.obj");
        let lines = text[text.find("\no top\n").unwrap()..].lines();
        lines.filter_map(|line| line.strip_prefix("v ")?.split(' ').next()?.parse().ok()).fold(0.0, f64::max)
    });
    // The shoulder is 0.19 m from the centre line, and a sleeve of 0.34 m on an arm at 45° adds 0.24 m.
    assert!(level > 0.4 && (level - hanging).abs() < 0.03, "{level} {hanging}");
}
