//! DXF-AAMA and ASTM D6673: a block for each piece in each size, with numbered layers.

mod entities;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use write::to_text;

use super::Imported;
use super::pieces::{PatternFile, Piece, loose};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::registry::{Format, Handler};
use crate::geometry::polygon;
use entities::{Entity, unescaped};
use glam::Vec2;

inventory::submit! {
    Format { name: "DXF", extensions: &["dxf"], handler: Handler::Pieces(parse) }
}

/// The layer numbers that the standards assign to each kind of line or mark.
const CUT: &str = "1";
const NOTCHES: [&str; 5] = ["4", "80", "81", "82", "83"];
const MIRROR: &str = "6";
const GRAIN: &str = "7";
const INTERNAL: &str = "8";
const HOLE: &str = "11";
const DRILL: &str = "13";
const SEW: &str = "14";
const NOTE: &str = "15";
const MAX_POINTS: usize = 4_000_000;

/// The value of the first text entity that reads `key: value`.
fn stated(entities: &[Entity], key: &str) -> Option<String> {
    let pairs = entities
        .iter()
        .filter(|entity| entity.kind.ends_with("TEXT"))
        .filter_map(|entity| entity.text(1).split_once(':'));
    pairs
        .filter(|(own, _)| own.replace('\u{a0}', " ").trim().eq_ignore_ascii_case(key))
        .map(|(_, value)| unescaped(value.trim()))
        .find(|value| !value.is_empty())
}

fn lines(entities: &[Entity], is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Vec<Vec2>>> {
    let (mut lines, mut points) = (Vec::new(), 0);
    for (index, entity) in entities.iter().enumerate().filter(|(_, entity)| is_wanted(entity.text(8))) {
        lines.extend(entity.line(&entities[index + 1..]).inspect(|line| points += line.len()));
        ensure!(points <= MAX_POINTS, "it is over the limit of {MAX_POINTS} points");
    }
    Ok(lines)
}

fn largest(lines: Vec<Vec<Vec2>>) -> Result<Option<Vec<Vec2>>> {
    let area = |line: &Vec<Vec2>| polygon::signed_area(line).abs();
    Ok(loose::chained(lines)?.into_iter().filter(|line| line.len() > 2).max_by(|a, b| area(a).total_cmp(&area(b))))
}

/// Reads one piece, or none if the block has no cut line. `block` starts with its BLOCK entity.
fn piece(block: &[Entity], warnings: &mut Vec<String>) -> Result<Option<Piece>> {
    let on = |layer: &'static str| lines(block, move |own| own == layer);
    let Some(cut) = largest(on(CUT)?)? else { return Ok(None) };
    let note = block
        .iter()
        .find(|entity| entity.kind == "TEXT" && entity.text(8) == NOTE && !entity.text(1).contains([':', '#']));
    let (size, own) = (stated(block, "size").unwrap_or_default(), unescaped(block[0].text(2)));
    let by_block = own.strip_suffix(&format!("_{size}")).unwrap_or(&own).to_owned();
    let name = stated(block, "piece name")
        .or(note.map(|note| unescaped(note.text(1))).filter(|name| !name.is_empty()))
        .unwrap_or(by_block);
    let mirror = on(MIRROR)?.first().map(|line| [line[0], line[line.len() - 1]]).filter(|ends| ends[0] != ends[1]);
    if !loose::is_closed(&cut) && mirror.is_none() {
        warnings.push(format!("the outline of \"{name}\" has a gap, which was closed with a straight line"));
    }
    let points = |layers: &[&str]| {
        let own =
            block.iter().filter(|entity| matches!(&*entity.kind, "POINT" | "LINE") && layers.contains(&entity.text(8)));
        own.map(|entity| entity.point(10)).collect::<Vec<_>>()
    };
    let piece = Piece {
        name,
        size,
        cut: loose::outline(&cut),
        sew: largest(on(SEW)?)?.map_or(Vec::new(), |line| loose::outline(&line)),
        grain: on(GRAIN)?.first().map(|line| [line[0], line[1]]),
        notches: points(&NOTCHES).into_iter().map(|at| [at; 2]).collect(),
        lines: on(INTERNAL)?,
        holes: loose::chained(on(HOLE)?)?
            .iter()
            .filter(|line| loose::is_closed(line))
            .map(|line| loose::outline(line))
            .collect(),
        drills: points(&[DRILL]),
    };
    Ok(Some(match mirror {
        Some(axis) => piece.unfolded(axis),
        None => piece,
    }))
}

/// The text encoding that the header's `$DWGCODEPAGE` names, or Windows-1252 by default.
fn code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let header = String::from_utf8_lossy(&bytes[..bytes.len().min(8192)]).to_lowercase();
    let stated =
        header.split_once("$dwgcodepage").and_then(|(_, rest)| rest.split_whitespace().nth(1)?.strip_prefix("ansi_"));
    let label = match stated.unwrap_or_default() {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "950" => "big5".to_owned(),
        number => format!("windows-{number}"),
    };
    encoding_rs::Encoding::for_label(label.as_bytes()).unwrap_or(encoding_rs::WINDOWS_1252)
}

pub(super) fn parse(bytes: &[u8]) -> Result<Imported<PatternFile>> {
    ensure!(!bytes.starts_with(b"AutoCAD Binary DXF"), "it is a binary DXF; export it again as a text (ASCII) one");
    let (text, mut warnings, mut pieces) = (disk::decode_or(bytes, code_page(bytes))?, Vec::new(), Vec::new());
    let all = entities::all(&text)?;
    for part in all.split(|entity| entity.kind == "ENDBLK") {
        let block = part.iter().rposition(|entity| entity.kind == "BLOCK").map(|start| &part[start..]);
        pieces.extend(block.map_or(Ok(None), |block| piece(block, &mut warnings))?);
    }
    // Some programs put the sew line among the internal lines.
    let scale = pieces.iter().map(|piece| piece.extent().length()).fold(0.0, f32::max);
    for piece in pieces.iter_mut().filter(|piece| piece.sew.is_empty()) {
        let found =
            piece.lines.iter().position(|line| loose::is_closed(line) && loose::is_sew_line(line, &piece.cut, scale));
        piece.sew = found.map_or(Vec::new(), |line| loose::outline(&piece.lines.remove(line)));
    }
    if pieces.is_empty() {
        let drawn = loose::gather(&loose::chained(lines(&all, |_| true)?)?)?;
        pieces.extend((1..).zip(drawn).map(|(number, (piece, _))| Piece { name: format!("piece {number}"), ..piece }));
        warnings.push("it has no AAMA or ASTM pieces, so each closed line was taken for one".to_owned());
    }
    if all.iter().any(|entity| matches!(&*entity.kind, "SPLINE" | "ELLIPSE")) {
        warnings.push("splines and ellipses are left out; export curves as polylines".to_owned());
    }
    let by_text = stated(&all, "units").and_then(|units| match &*units.to_lowercase() {
        "metric" | "mm" => Some(0.001),
        "english" | "imperial" | "inch" | "inches" => Some(0.0254),
        "cm" => Some(0.01),
        _ => None,
    });
    let by_header = all.iter().find_map(|entity| entity.variable("$INSUNITS")).and_then(|code| match code {
        "1" => Some(0.0254),
        "4" => Some(0.001),
        "5" => Some(0.01),
        "6" => Some(1.0),
        _ => None,
    });
    let (metres, base_size) = (by_text.or(by_header), stated(&all, "sample size").unwrap_or_default());
    let file = PatternFile { pieces, metres: metres.unwrap_or(0.001), is_unit_stated: metres.is_some(), base_size };
    Ok(Imported { value: file, warnings })
}
