use super::*;
use crate::units::Unit;

/// Builds a DXF from alternating group codes and values. An underscore stands for a space.
fn dxf(words: &str) -> Vec<u8> {
    words.split_whitespace().map(|word| word.replace('_', " ") + "\r\n").collect::<String>().into()
}

fn polyline(layer: u8, points: &[(f32, f32)]) -> String {
    let vertices: String = points.iter().map(|(x, y)| format!("0 VERTEX 8 {layer} 10 {x} 20 {y} ")).collect();
    format!("0 POLYLINE 8 {layer} 70 0 {vertices} 0 SEQEND ")
}

/// Half of a rectangle in inches, in three open lines that are out of order and run either way.
fn half(size: &str, width: f32) -> String {
    let lines =
        [&[(0.0, 0.0), (width, 0.0)][..], &[(0.0, 0.0), (0.0, 20.0), (width, 20.0)], &[(width, 20.0), (width, 0.0)]];
    let outline: String = lines.map(|line| polyline(1, line)).concat();
    format!(
        "0 BLOCK 2 SAME 0 TEXT 8 1 1 Piece_Name:_Back 0 text 8 1 1 SIZE:_{size} {outline} 0 LINE 8 6 10 0 20 0 11 0 21 20 0 POINT 8 4 10 {width} 20 5 0 ENDBLK "
    )
}

#[test]
fn graded_half_pieces_in_several_lines_are_chained_and_unfolded() {
    let blocks = [("S", 9.0), ("M", 10.0), ("L", 11.5)].map(|(size, width)| half(size, width)).concat();
    let text = format!(
        "0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 0 TEXT 1 units:_English 0 TEXT 1 Sample_Size:_M 0 ENDSEC 0 EOF"
    );
    let read = parse(&dxf(&text.replace("11.5", "11,5"))).unwrap();
    assert_eq!((read.value.sizes().join(""), read.warnings), ("SML".to_owned(), Vec::new()));
    for (size, width) in [(None, 10.0), (Some("l"), 11.5)] {
        let pieces = read.value.in_size(size, None).unwrap();
        assert_eq!((pieces.len(), &*pieces[0].name, pieces[0].notches.len()), (1, "Back", 2));
        assert!((pieces[0].area() / (2.0 * width * 20.0 * 0.0254 * 0.0254) - 1.0).abs() < 1e-5);
    }
    assert!(read.value.doubt(None).is_none() && read.value.doubt(Some(Unit::Mm)).unwrap().1 == Some(Unit::In));
    assert!(parse(&dxf(&text)[..400]).unwrap_err().to_string().contains("cut short"));
}

#[test]
fn a_plain_drawing_of_a_bulged_polyline_is_a_disc() {
    let read =
        parse(&dxf("0 SECTION 0 LWPOLYLINE 8 0 70 1 10 0 20 0 42 1 10 400 20 0 42 1 0 ENDSEC 0 EOF")).unwrap().value;
    assert!((read.in_size(None, None).unwrap()[0].area() - std::f32::consts::PI * 0.04).abs() < 1e-4);
    assert!(read.doubt(None).unwrap().0.contains("states no unit"));
}

#[test]
fn names_are_read_in_the_code_page_that_the_header_states() {
    for (page, encoding, name) in [(1251, encoding_rs::WINDOWS_1251, "Спинка"), (936, encoding_rs::GBK, "后片")]
    {
        let words = format!("0 SECTION 9 $DWGCODEPAGE 3 PAGE 0 ENDSEC 0 SECTION {} 0 ENDSEC 0 EOF", half("M", 9.0));
        let text = String::from_utf8(dxf(&words))
            .unwrap()
            .replace("Back", name)
            .replace("3\r\nPAGE", &format!("3\r\nANSI_{page}"));
        assert_eq!(parse(&encoding.encode(&text).0).unwrap().value.pieces[0].name, name);
    }
}

#[test]
fn a_binary_file_reads_as_its_text_does() {
    let words = format!("0 SECTION 2 BLOCKS {} 0 ENDSEC 0 EOF", half("M", 9.5));
    let pairs: Vec<&str> = words.split_whitespace().collect();
    // A group code has one byte in release 12, and two in later ones.
    for code_bytes in [1, 2] {
        let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
        for [code, value] in pairs.as_chunks().0 {
            let code: u16 = code.parse().unwrap();
            bytes.extend(&code.to_le_bytes()[..code_bytes]);
            match code {
                10..60 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
                70 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
                _ => bytes.extend(value.replace('_', " ").bytes().chain([0])),
            }
        }
        assert_eq!(parse(&bytes).unwrap().value.pieces, parse(&dxf(&words)).unwrap().value.pieces);
        assert!(parse(&bytes[..bytes.len() - 2]).unwrap_err().to_string().contains("cut short"));
    }
}
