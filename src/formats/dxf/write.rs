//! Writes pattern pieces as ASTM D6673 in DXF R12, in millimetres.

use super::{CUT, DRILL, GRAIN, HOLE, INTERNAL, NOTCHES, SEW};
use crate::formats::pieces::Piece;
use crate::geometry::polygon;
use glam::Vec2;
use std::fmt::Display;

const TURN_POINT: &str = "2";
const CURVE_POINT: &str = "3";
/// The name of the size of a pattern that has only one.
const ONLY_SIZE: &str = "BASE";
/// The layers that repeat the cut line, the internal lines, the holes and the sew line for checking.
const CHECKS: [&str; 4] = ["84", "85", "86", "87"];
/// Where the outline turns by more than this many radians, its vertex is a turn point and not a curve point.
const CORNER_ANGLE: f32 = 0.3;

pub(crate) struct Header<'a> {
    pub style: &'a str,
    /// It is empty if the pattern has one size.
    pub sample_size: &'a str,
    pub created: std::time::SystemTime,
}

fn size_name(size: &str) -> &str {
    if size.is_empty() { ONLY_SIZE } else { size }
}

#[derive(Default)]
struct Writer(String);

impl Writer {
    fn put(&mut self, code: u16, value: impl Display) -> &mut Self {
        self.0 += &format!("{code:3}\r\n{value}\r\n");
        self
    }

    fn start(&mut self, kind: &str, layer: &str) -> &mut Self {
        self.put(0, kind).put(8, layer)
    }

    fn at(&mut self, code: u16, point: Vec2) -> &mut Self {
        self.put(code, format_args!("{:.3}", 1000.0 * point.x)).put(code + 10, format_args!("{:.3}", 1000.0 * point.y))
    }

    fn text(&mut self, at: Vec2, height: f32, text: &str) {
        let escaped = |unit: u16| {
            if (32..127).contains(&unit) { char::from(unit as u8).to_string() } else { format!("\\U+{unit:04X}") }
        };
        let text: String = text.chars().map(|letter| escaped(u16::try_from(u32::from(letter)).unwrap_or(63))).collect();
        self.start("TEXT", CUT).at(10, at).put(40, 1000.0 * height).put(1, text);
    }

    fn polyline(&mut self, layer: &str, points: &[Vec2], is_closed: bool) {
        self.start("POLYLINE", layer).put(66, 1).at(10, Vec2::ZERO).put(70, u8::from(is_closed));
        points.iter().for_each(|&point| _ = self.start("VERTEX", layer).at(10, point));
        self.start("SEQEND", layer);
    }

    fn piece(&mut self, piece: &Piece) {
        let (at, height) = piece.name_place();
        let texts = [
            format!("Piece Name: {}", piece.name),
            format!("Size: {}", size_name(&piece.size)),
            format!("Quantity: {}", piece.label.quantity.unwrap_or(1)),
            format!("Material: {}", piece.label.material),
            format!("Annotation: {}", piece.label.notes.join(", ")),
        ];
        for (row, text) in texts.iter().filter(|text| !text.ends_with(": ")).enumerate() {
            self.text(at - Vec2::Y * height * row as f32, 0.6 * height, text);
        }
        self.polyline(CUT, &piece.cut, true);
        for ((before, point), (_, after)) in
            polygon::sides(&piece.cut).zip(polygon::sides(&piece.cut).chain(polygon::sides(&piece.cut)).skip(1))
        {
            let is_corner = (point - before).angle_to(after - point).abs() > CORNER_ANGLE;
            self.start("POINT", if is_corner { TURN_POINT } else { CURVE_POINT }).at(10, point);
        }
        self.polyline(CHECKS[0], &piece.cut, true);
        for [internal, hole, sew] in [[INTERNAL, HOLE, SEW], [CHECKS[1], CHECKS[2], CHECKS[3]]] {
            self.polyline(sew, &piece.sew, true);
            piece.lines.iter().for_each(|line| self.polyline(internal, line, false));
            piece.holes.iter().for_each(|outline| self.polyline(hole, outline, true));
        }
        if let Some([from, to]) = piece.grain {
            self.start("LINE", GRAIN).at(10, from).at(11, to);
        }
        piece.drills.iter().for_each(|&at| _ = self.start("POINT", DRILL).at(10, at));
        for &[at, inner] in &piece.notches {
            self.start("POINT", NOTCHES[0])
                .at(10, at)
                .put(30, 1000.0 * at.distance(inner))
                .put(50, (inner - at).to_angle().to_degrees());
        }
    }
}

pub(crate) fn to_text(Header { style, sample_size, created }: Header, pieces: &[Piece]) -> String {
    let plain = |name: &str| {
        name.chars()
            .take(20)
            .map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' })
            .collect::<String>()
    };
    let names: Vec<String> = (1..)
        .zip(pieces)
        .map(|(number, piece)| format!("{}_{number}_{}", plain(&piece.name), plain(size_name(&piece.size))))
        .collect();
    let mut file = Writer::default();
    file.put(0, "SECTION").put(2, "HEADER").put(9, "$ACADVER").put(1, "AC1009").put(0, "ENDSEC");
    file.put(0, "SECTION").put(2, "BLOCKS");
    for (piece, name) in pieces.iter().zip(&names) {
        file.start("BLOCK", CUT).put(2, name).put(70, 0).at(10, Vec2::ZERO).piece(piece);
        file.start("ENDBLK", CUT);
    }
    file.put(0, "ENDSEC").put(0, "SECTION").put(2, "ENTITIES");
    names.iter().for_each(|name| _ = file.start("INSERT", CUT).put(2, name).at(10, Vec2::ZERO));
    let now = humantime::format_rfc3339_seconds(created.max(std::time::UNIX_EPOCH)).to_string();
    let notes = [
        format!("Style Name: {style}"),
        format!("Creation Date: {}-{}-{}", &now[8..10], &now[5..7], &now[..4]),
        format!("Creation Time: {}", &now[11..16]),
        format!("Author: Toile;Toile;{}", env!("CARGO_PKG_VERSION")),
        format!("Sample Size: {}", size_name(sample_size)),
        // Every size is drawn in full, so no table goes with the file.
        "Grade Rule Table: NONE".to_owned(),
        "Units: METRIC".to_owned(),
        "ASTM/D13 Proposal 1 Version: D 6673-04".to_owned(),
    ];
    for (row, text) in notes.iter().enumerate() {
        file.text(Vec2::new(0.0, -0.015 * (1 + row) as f32), 0.008, text);
    }
    file.put(0, "ENDSEC").put(0, "EOF");
    file.0
}
