use super::read::parse;
use super::*;
use crate::formats::pieces::Piece;
use glam::vec2;

/// A front of 500 x 700 mm with a corner cut off, which leaves 0.33 m², in mm.
const FRONT: [Vec2; 6] =
    [vec2(0.0, 0.0), vec2(500.0, 0.0), vec2(500.0, 500.0), vec2(300.0, 700.0), vec2(0.0, 700.0), vec2(0.0, 0.0)];

fn pieces(bytes: &[u8], size: Option<&str>) -> Vec<Piece> {
    parse(bytes).unwrap().value.in_size(size, None).unwrap()
}

/// One large page with a layer for each size, written by hand and with no table of offsets.
fn nest(hidden: &str) -> Vec<u8> {
    let layer = |(tag, scale): (&str, f32)| {
        let path: String = FRONT[1..].iter().map(|at| format!("{} {} l ", at.x * scale, at.y * scale)).collect();
        format!("/OC /{tag} BDC 0 0 m {path} S EMC ")
    };
    let contents = format!("{POINTS_IN_A_MM} 0 0 {POINTS_IN_A_MM} 50 50 cm ")
        + &[("A", 0.9), ("B", 1.0), ("C", 1.1)].map(layer).concat();
    let resources = "/Resources << /Properties << /A 5 0 R /B 6 0 R /C 7 0 R >> >>";
    let objects = [
        format!(
            "<< /Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [5 0 R 6 0 R 7 0 R] /D << /OFF [{hidden}] >> >> >>"
        ),
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>".to_owned(),
        format!("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 2384 3370] /Contents 4 0 R {resources} >>"),
        String::from_utf8(stream("", contents.as_bytes())).unwrap(),
    ];
    let layers = [10, 12, 14].map(|size| format!("<< /Type /OCG /Name (Size {size}) >>"));
    let body: String =
        (1..).zip(objects.iter().chain(&layers)).map(|(at, own)| format!("{at} 0 obj\n{own}\nendobj\n")).collect();
    format!("%PDF-1.5\n{body}trailer\n<< /Root 1 0 R >>\n%%EOF\n").into()
}

#[test]
fn each_layer_of_a_nest_is_a_size() {
    assert_eq!(parse(&nest("")).unwrap().value.sizes(), ["10", "12", "14"]);
    for (size, scale) in [("10", 0.9_f32), ("14", 1.1)] {
        let own = pieces(&nest(""), Some(size));
        assert!(own.len() == 1 && (own[0].area() - 0.33 * scale * scale).abs() < 1e-4, "{size}");
    }
    let read = parse(&nest("5 0 R")).unwrap();
    assert!(read.value.sizes() == ["12", "14"] && read.warnings[0].contains("Size 10"), "{:?}", read.warnings);
}

#[test]
fn sheets_whose_lines_are_cut_at_their_frames_are_joined() {
    let (tile, margin) = (vec2(190.0, 277.0), Vec2::splat(10.0));
    let slanted = FRONT.map(|at| Vec2::from_angle(0.05).rotate(at) + 45.0);
    let sheet = |cell: u8| {
        let (mut page, corner) = (Page::default(), tile * vec2((cell % 3).into(), (cell / 3).into()));
        page.frame(margin, tile, 0.1, 0.5);
        for side in slanted.windows(2) {
            // Liang and Barsky's clipping.
            let [near, far] = [corner, corner + tile].map(|bound| (bound - side[0]) / (side[1] - side[0]));
            let (from, to) = (near.min(far).max_element().max(0.0), near.max(far).min_element().min(1.0));
            if from < to {
                page.line([from, to].map(|share| side[0].lerp(side[1], share) - corner + margin), (0.3, None), 0.0);
            }
        }
        page
    };
    let own = pieces(&to_bytes(&(0..9).map(sheet).collect::<Vec<_>>(), Paper::A4, &[]).unwrap().value, None);
    assert!(own.len() == 1 && (own[0].area() - 0.33).abs() < 1e-4, "{own:?}");
}

#[test]
fn a_scan_is_refused_with_advice() {
    let mut page = Page::default();
    page.picture(&image::RgbImage::new(8, 8), Vec2::ZERO, Vec2::splat(200.0)).unwrap();
    let said = parse(&to_bytes(&[page], Paper::A4, &[]).unwrap().value).unwrap_err().to_string();
    assert!(said.contains("a picture of a pattern") && said.contains("trace"), "{said}");
}
