//! Points of measure, sizes, markers and the tech pack.

use crate::program::Folder;
use serde_json::{Value, json};

type Outline = Vec<[f64; 2]>;

fn with(garment: &str) -> Folder {
    let folder = Folder::new();
    folder.run("new s.toile");
    folder.run(&format!("add s.toile garment {garment} --name it"));
    folder
}

fn area(outline: &Outline) -> f64 {
    outline.iter().zip(outline.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0
}

/// The intervals in which a line along the roll is inside an outline.
fn chords(outline: &Outline, y: f64) -> Vec<[f64; 2]> {
    let sides = outline.iter().zip(outline.iter().cycle().skip(1)).filter(|(a, b)| (a[1] > y) != (b[1] > y));
    let mut xs: Vec<f64> = sides.map(|(a, b)| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])).collect();
    xs.sort_by(f64::total_cmp);
    xs.as_chunks().0.to_vec()
}

/// The outlines on a layer of each block of a DXF that Toile wrote, with the block's piece name and size.
fn on_layer(text: &str, layer: &str) -> Vec<(String, String, Outline)> {
    let block = |block: &str| {
        let stated = |key: &str| block.lines().find_map(|line| line.strip_prefix(key)).unwrap().to_owned();
        let line =
            block.split("POLYLINE\r\n").skip(1).find(|own| own.starts_with(&format!("  8\r\n{layer}\r\n"))).unwrap();
        let vertex = |own: &str| [3, 5].map(|row| own.lines().nth(row).unwrap().parse().unwrap());
        (stated("Piece Name: "), stated("Size: "), line.split("VERTEX\r\n").skip(1).map(vertex).collect())
    };
    text.split("\r\nBLOCK\r\n").skip(1).map(block).collect()
}

/// The greatest distance from a point of one outline to the other, once their bounding boxes are centred on each other.
fn furthest(own: &Outline, other: &Outline) -> f64 {
    let centred = |outline: &Outline| -> Vec<glam::DVec2> {
        let points = outline.iter().map(|&at| glam::DVec2::from(at));
        let middle =
            points.clone().reduce(|a, b| a.min(b)).unwrap().midpoint(points.clone().reduce(|a, b| a.max(b)).unwrap());
        points.map(|at| at - middle).collect()
    };
    let (own, other) = (centred(own), centred(other));
    let gap = |at: &glam::DVec2| {
        let sides = other.iter().zip(other.iter().cycle().skip(1));
        sides
            .map(|(a, b)| at.distance(a.lerp(*b, ((at - a).dot(b - a) / a.distance_squared(*b)).clamp(0.0, 1.0))))
            .fold(f64::MAX, f64::min)
    };
    own.iter().map(gap).fold(0.0, f64::max)
}

#[test]
fn no_pocket_pose_or_drape_changes_a_measurement() {
    let folder = with("tshirt");
    let before = folder.run("measure s.toile");
    folder.run("add s.toile detail patch-pocket --on it/front --at 80,130");
    folder.run("drape s.toile --pose arms-up");
    assert_eq!(folder.run("measure s.toile"), before);
    let chest = &before["garments"][0]["points"][0];
    assert!(chest["name"] == "Half chest" && (5.0..9.0).contains(&chest["ease_cm"].as_f64().unwrap()), "{chest}");
}

#[test]
fn a_graded_dxf_comes_back_and_goes_out_again_with_every_size_within_half_a_millimetre() {
    let folder = with("tshirt");
    folder.run("sizes s.toile it --bodies woman-xs,woman,woman-xl");
    folder.run("export s.toile out.dxf");
    folder.run("new back.toile");
    folder.run("add back.toile garment out.dxf");
    assert_eq!(folder.run("sizes back.toile out")["sizes"], json!(["XS", "M", "XL"]));
    folder.run("export back.toile again.dxf");
    // On the second trip the cut line of a size is rebuilt from that of the base, so it may stray further than the sew line.
    for (layer, most) in [("14", 0.5), ("1", 1.0)] {
        let [first, second] = ["out.dxf", "again.dxf"].map(|file| on_layer(&folder.text(file), layer));
        assert!(first.len() >= 15 && first.len() == second.len());
        for (own, other) in first.iter().zip(&second) {
            let gap = furthest(&own.2, &other.2).max(furthest(&other.2, &own.2));
            assert!(
                (&own.0, &own.1) == (&other.0, &other.1) && gap < most,
                "{} {} on layer {layer}: {gap}",
                own.0,
                own.1
            );
        }
    }
}

#[test]
fn a_size_is_put_on_with_its_body_and_measures_what_the_table_said() {
    let folder = with("tshirt");
    folder.run("sizes s.toile it --bodies woman-s,woman,woman-l");
    folder.run("export s.toile out.dxf");
    folder.run("add s.toile garment out.dxf --sew");
    for (index, name) in ["it", "out"].into_iter().enumerate() {
        let chest = || folder.run("measure s.toile")["garments"][index]["points"][0].clone();
        let promised = chest()["sizes"]["L"].as_f64().unwrap();
        assert!(promised > chest()["sizes"]["M"].as_f64().unwrap() + 3.0);
        assert_eq!(folder.run(&format!("sizes s.toile {name} --wear l"))["worn"], "L");
        assert!((chest()["cm"].as_f64().unwrap() - promised).abs() < 0.05, "{name}");
    }
    assert_eq!(folder.run("inspect s.toile")["measurements_cm"]["bust"], 101.0);
    assert!(folder.refuse("sizes s.toile it --wear XXL").contains("S, M, L"));
}

/// A rectangle of 400 by 500 mm in size M, with rule 1 at its left corners and rule 2 at its right ones.
fn ruled() -> Folder {
    let corners = [(0, 0, 1), (400, 0, 2), (400, 500, 2), (0, 500, 1)];
    let rules = corners.map(|(x, y, rule)| format!("0 TEXT 8 1 10 {x} 20 {y} 1 #_{rule}")).join(" ");
    let words = format!(
        "0 SECTION 2 BLOCKS 0 BLOCK 2 Back 0 TEXT 8 1 1 Piece_Name:_Back {rules}
        0 LWPOLYLINE 8 1 70 1 10 0 20 0 10 200 20 0 10 400 20 0 10 400 20 500 10 0 20 500 0 ENDBLK 0 ENDSEC
        0 SECTION 2 ENTITIES 0 TEXT 1 Units:_METRIC 0 TEXT 1 Sample_Size:_M 0 ENDSEC 0 EOF"
    );
    let folder = Folder::new();
    folder.write("back.dxf", words.split_whitespace().collect::<Vec<_>>().join("\n").replace('_', " "));
    folder
}

#[test]
fn a_rule_table_grades_its_dxf_however_it_is_written() {
    let header = "SAMPLE SIZE: M\r\nNUMBER OF SIZES: 3\r\nSIZE LIST: S M L\r\n";
    for (unit, rules) in [
        ("METRIC", "RULE: DELTA 1 0,0 0,0 0,0\nRULE: DELTA 2 -12.7,0 0,0\n 25.4,0\nEND"),
        ("METRIC", "rule: delta 1\n0 0 0 0 0 0\nrule: delta 2\n-12,7 0 0 0 25,4 0\nend"),
        ("ENGLISH", "RULE: DELTA 1 0.0, 0.0 0.0, 0.0 0.0, 0.0\nRULE: DELTA 2 -0.5, 0.0 0.0, 0.0 1.0, 0.0"),
    ] {
        let folder = ruled();
        folder.write("BACK.RUL", format!("UNITS: {unit}\r\n{header}{rules}"));
        for (size, width) in [("S", 387.3), ("M", 400.0), ("L", 425.4)] {
            let read = folder.run(&format!("inspect back.dxf --size {size}"));
            let own = read["panels"][0]["size_mm"][0].as_f64().unwrap();
            assert!((own - width).abs() < 0.01 && read["warnings"] == json!([]), "{rules}: {read}");
        }
    }
}

#[test]
fn a_rule_table_that_does_not_fit_its_dxf_is_named_with_the_cause() {
    for (table, cause) in [
        ("SIZE LIST: S M\nSAMPLE SIZE: M\nRULE: DELTA 1 0,0 0,0", "no rule 2"),
        ("SIZE LIST: S M L\nSAMPLE SIZE: M\nRULE: DELTA 1 0,0 0,0", "each of its 3 sizes"),
        ("SIZE LIST: 8 10\nSAMPLE SIZE: 10\nRULE: DELTA 1 0,0 0,0", "sample size is 10"),
    ] {
        let folder = ruled();
        folder.write("back.rul", table);
        let said = folder.run("inspect back.dxf")["warnings"].to_string();
        assert!(said.contains("back.rul") && said.contains(cause), "{said}");
    }
}

#[test]
fn a_marker_of_mixed_sizes_has_every_piece_on_the_cloth_and_none_on_another() {
    let folder = with("trousers");
    let report = folder.run("marker s.toile --width 1500 --sizes S,M,M,L");
    let pieces = |marker: &Value| marker["pieces"].as_array().unwrap().clone();
    assert!(report["markers"][0]["fabric"] == "suiting" && report["markers"][0]["efficiency"].as_f64() > Some(0.8));
    assert_eq!(pieces(&report["markers"][0]).iter().filter(|piece| piece["name"] == "left back M").count(), 2);
    for marker in report["markers"].as_array().unwrap() {
        let outlines: Vec<Outline> =
            pieces(marker).into_iter().map(|own| serde_json::from_value(own["outline_mm"].clone()).unwrap()).collect();
        let length = marker["length_mm"].as_f64().unwrap();
        assert!(
            outlines
                .iter()
                .flatten()
                .all(|at| (-0.01..=length + 0.01).contains(&at[0]) && (-0.01..=1500.01).contains(&at[1]))
        );
        for y in (0..1500).map(|mm| f64::from(mm) + 0.37) {
            let mut all: Vec<[f64; 2]> = outlines.iter().flat_map(|outline| chords(outline, y)).collect();
            all.sort_by(|a, b| a[0].total_cmp(&b[0]));
            assert!(all.windows(2).all(|pair| pair[0][1] < pair[1][0] + 0.05), "an overlap at {y}");
        }
        let used = outlines.iter().map(area).sum::<f64>() / (1500.0 * length);
        assert!((used - marker["efficiency"].as_f64().unwrap()).abs() < 1e-3);
    }
    let said = folder.refuse("marker s.toile --width 300");
    assert!(said.contains("wider than the 300 mm of its suiting"), "{said}");
}

#[test]
fn the_bill_gives_the_length_to_buy_and_its_cost() {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run("add s.toile garment swatch --fabric denim");
    folder.run("production s.toile swatch --width 900 --price denim=12,50");
    folder.run("export s.toile bill.csv");
    // The square is 720 mm with its allowances.
    let bill = folder.text("bill.csv");
    assert!(bill.lines().any(|line| line.contains("To buy,denim") && line.ends_with(",0.720,m,12.50,9.00")), "{bill}");
    assert!(folder.refuse("production s.toile swatch --price silk=3").contains("denim"));
}

#[test]
fn a_printed_nest_has_a_layer_for_each_size_on_every_paper() {
    let folder = with("tshirt");
    folder.run("sizes s.toile it --bodies woman-s,woman,woman-l");
    folder.run("export s.toile p.dxf");
    let largest = |file: &str, size: &str| {
        let read = folder.run(&format!("inspect {file} --size {size}"));
        assert!(read["panels"].as_array().unwrap().iter().all(|own| own["quantity"] == 1), "{file}: {read}");
        read["panels"].as_array().unwrap().iter().map(|own| own["area_m2"].as_f64().unwrap()).fold(0.0, f64::max)
    };
    for paper in ["a4", "a0", "roll", "projector"] {
        folder.run(&format!("export s.toile {paper}.pdf --paper {paper}"));
        for size in ["S", "L"] {
            assert!(
                (largest(&format!("{paper}.pdf"), size) / largest("p.dxf", size) - 1.0).abs() < 1e-3,
                "{paper} {size}"
            );
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_tech_pack_has_what_the_designer_typed_and_the_graded_table() {
    let folder = with("pencil-skirt");
    folder.run("sizes s.toile it --bodies woman-s,woman");
    folder.run("production s.toile it --code SK-204 --date 2027-03-01 --notes Prewash --price suiting=20");
    folder.run("colourway s.toile keep Midnight");
    folder.write(
        "s.toile",
        folder.text("s.toile").replace("worn_size:", "sizes_to_cut: [\"S\", \"M\", \"M\"], worn_size:"),
    );
    folder.run("export s.toile pack.pdf --tech-pack");
    let text = std::process::Command::new("pdftotext").arg("-layout").arg(folder.path("pack.pdf")).arg("-").output();
    let text = String::from_utf8(text.expect("pdftotext is installed").stdout).unwrap();
    let waist = folder.run("measure s.toile")["garments"][0]["points"][0]["sizes"]["S"].as_f64().unwrap();
    assert!(text.lines().any(|line| line.contains("Half waist") && line.contains(&format!("{waist:.1}"))), "{text}");
    for wanted in [
        "SK-204",
        "2027-03-01",
        "Prewash",
        "Midnight",
        "Left open for: zip",
        "To buy",
        "Total",
        "Marker in suiting",
        "mm, for S, M, M",
    ] {
        assert!(text.contains(wanted), "{wanted} is not in {text}");
    }
}
