//! Embroidery from the command line, up to the exported DST file.

use crate::trims::{dress, object};

/// A red L, 40 mm wide and 60 mm high, with a blue dot at its top right.
const ELL: &str = "<svg width='100mm' height='100mm' viewBox='0 0 100 100'><path d='M10 10h10v50h30v10h-40z' fill='red'/><circle cx='45' cy='15' r='5' fill='blue'/></svg>";

/// Decodes a DST file independently of Toile. Returns the stitch positions in mm for each thread.
fn read_dst(bytes: &[u8]) -> Vec<Vec<[f32; 2]>> {
    let (mut threads, mut at) = (vec![Vec::new()], [0_i32; 2]);
    for record in bytes[512..].chunks(3).take_while(|record| record[2] != 0xf3) {
        let bit = |byte: usize, bit: u8| i32::from(record[byte] >> bit & 1);
        for (byte, weight, x, y) in [(0, 1, 0, 7), (1, 3, 0, 7), (0, 9, 2, 5), (1, 27, 2, 5), (2, 81, 2, 5)] {
            at = [
                at[0] + weight * (bit(byte, x) - bit(byte, x + 1)),
                at[1] + weight * (bit(byte, y) - bit(byte, y - 1)),
            ];
        }
        match record[2] >> 6 {
            0 => threads.last_mut().unwrap().push(at.map(|tenths| tenths as f32 / 10.0)),
            3 => threads.push(Vec::new()),
            _ => {}
        }
    }
    threads
}

#[test]
fn a_design_outlives_its_svg_and_reaches_the_machine_at_its_size_and_the_right_way_up() {
    let folder = dress();
    assert!(folder.refuse("export s.toile out.dst").contains("no embroidery"));
    folder.write("ell.SVG", ELL);
    let added = folder.run("add s.toile embroidery ell.SVG --on dress --angle 30");
    folder.run("add s.toile embroidery ell.SVG --on dress/back-bodice --width 80 --mirror");
    std::fs::remove_file(folder.path("ell.SVG")).unwrap();
    assert_eq!(folder.run("export s.toile out.dst")["files"], serde_json::json!(["out.dst", "out-2.dst"]));
    for (name, scale) in [("out.dst", [1.0, 1.0]), ("out-2.dst", [-2.0, 2.0])] {
        let threads = read_dst(&folder.read(name));
        let span = |thread: usize, axis: usize| {
            let values = || threads[thread].iter().map(|at| at[axis] / scale[axis]);
            [values().fold(f32::MAX, f32::min), values().fold(f32::MIN, f32::max)]
        };
        let found = [span(0, 0), span(0, 1), span(1, 0), span(1, 1)].concat();
        let wanted = [-20.0, 20.0, -30.0, 30.0, 10.0, 20.0, 20.0, 30.0];
        assert!(
            threads.len() == 2 && found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 0.15),
            "{found:?}"
        );
    }
    assert_eq!(added["stitches"], read_dst(&folder.read("out.dst")).concat().len());
    let saved = folder.read("s.toile");
    toile::Design::open(folder.path("s.toile")).unwrap().save(folder.path("s.toile")).unwrap();
    assert!(folder.read("s.toile") == saved);
    folder.run("export s.toile out.obj");
    assert!(object(&folder.text("out.obj"), "ell").iter().any(|vertex| vertex[3..] == [0.0, 0.0, 1.0]));
}

#[test]
fn too_many_stitches_are_refused_and_a_huge_drawing_is_brought_down_to_size() {
    let folder = dress();
    folder.write("big.svg", "<svg width='2000mm' height='2000mm'><circle cx='50%' cy='50%' r='50%'/></svg>");
    let said = folder.refuse("add s.toile embroidery big.svg --on dress --width 900");
    assert!(said.contains("big.svg") && said.contains("the limit is 500000"), "{said}");
    assert!(
        folder.run("add s.toile embroidery big.svg --on dress")["warnings"][0]
            .as_str()
            .unwrap()
            .contains("2000 x 2000 mm")
    );
}

#[test]
fn the_machine_gets_no_stitch_under_three_tenths_of_a_millimetre() {
    let folder = dress();
    folder.take("two-dots.svg");
    folder.run("add s.toile embroidery two-dots.svg --on dress/front-skirt");
    folder.run("export s.toile dots.dst");
    let threads = read_dst(&folder.read("dots.dst"));
    let lengths = threads
        .iter()
        .flat_map(|thread| thread.windows(2))
        .map(|ends| (ends[0][0] - ends[1][0]).hypot(ends[0][1] - ends[1][1]));
    let lengths: Vec<f32> = lengths.collect();
    assert!(threads.len() == 2 && lengths.len() > 1000);
    assert_eq!(lengths.iter().filter(|&&length| length < 0.3).count(), 0);
}
