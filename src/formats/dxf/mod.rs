//! DXF-AAMA and ASTM D6673: a block for each piece in each size, with numbered layers.

mod binary;
mod entities;
mod rules;
mod spline;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use write::{Header, to_text};

use super::Imported;
use super::pieces::{PatternFile, Piece, label::Label, loose};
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
const STRIPES: [&str; 2] = ["9", "10"];
const HOLE: &str = "11";
const DRILL: &str = "13";
const SEW: &str = "14";
const NOTE: &str = "15";
/// Layers that only repeat or describe what the others hold: turn and curve points, the grade reference line, and the
/// check copies.
const REDUNDANT: [&str; 7] = ["2", "3", "5", "84", "85", "86", "87"];
/// The keys of the texts that are not kept among a piece's notes.
const KEYS: [&str; 7] = ["piece name", "size", "size name", "quantity", "category", "material", "annotation"];
const MAX_POINTS: usize = 4_000_000;

/// The value of the first text entity that reads `key: value`.
fn stated(entities: &[Entity], key: &str) -> Option<String> {
    let value = |line: String| {
        let (own, value) = line.split_once(':')?;
        (own.trim().eq_ignore_ascii_case(key) && !value.trim().is_empty()).then(|| value.trim().to_owned())
    };
    entities.iter().flat_map(Entity::words).find_map(value)
}

fn label(block: &[Entity]) -> Label {
    let is_a_note = |line: &String| {
        !line.starts_with('#')
            && !line.split_once(':').is_some_and(|(key, _)| KEYS.contains(&&*key.trim().to_lowercase()))
    };
    let notes = stated(block, "annotation").into_iter().chain(block.iter().flat_map(Entity::words).filter(is_a_note));
    // ASTM gives the numbers of right and left pieces, with a comma between them.
    let total = |text: String| text.split(',').try_fold(0_u32, |sum, own| sum.checked_add(own.trim().parse().ok()?));
    Label {
        category: stated(block, "category").unwrap_or_default(),
        notes: notes.take(50).collect(),
        material: stated(block, "material").unwrap_or_default(),
        quantity: stated(block, "quantity").and_then(total),
    }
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

/// A piece as it is stored, and the line to mirror it in if it is a half.
#[derive(Clone)]
struct Stored {
    piece: Piece,
    /// Each point that has a grade rule, with the rule's number.
    ruled: Vec<(Vec2, u32)>,
    /// The lines of the sew line's layer, which may hold any stitching.
    stitching: Vec<Vec<Vec2>>,
    mirror: Option<[Vec2; 2]>,
}

/// Reads one piece, or none if the entities have no cut line.
fn stored(block: &[Entity], warnings: &mut Vec<String>) -> Result<Option<Stored>> {
    let on = |layer: &'static str| lines(block, move |own| own == layer);
    let note = block.iter().filter(|entity| entity.text(8) == NOTE).flat_map(Entity::words);
    let size = stated(block, "size").or(stated(block, "size name")).unwrap_or_default();
    let own = unescaped(block[0].text(2));
    let by_block = own.strip_suffix(&format!("_{size}")).unwrap_or(&own).to_owned();
    let name =
        stated(block, "piece name").or(note.into_iter().find(|line| !line.contains([':', '#']))).unwrap_or(by_block);
    let Some(cut) = largest(on(CUT)?)? else {
        let is_a_piece = stated(block, "piece name").is_some();
        warnings.extend(is_a_piece.then(|| format!("\"{name}\" is left out: it has no cut line on layer {CUT}")));
        return Ok(None);
    };
    let mirror = on(MIRROR)?.first().map(|line| [line[0], line[line.len() - 1]]).filter(|ends| ends[0] != ends[1]);
    if !loose::is_closed(&cut) && mirror.is_none() {
        warnings.push(format!("the outline of \"{name}\" has a gap, which was closed with a straight line"));
    }
    let points = |layers: &[&str]| {
        let is_a_mark =
            |entity: &&Entity| matches!(&*entity.kind, "POINT" | "LINE" | "CIRCLE") && layers.contains(&entity.text(8));
        block.iter().filter(is_a_mark).map(|entity| entity.point(10)).collect::<Vec<_>>()
    };
    let (holes, slits): (Vec<_>, Vec<_>) =
        loose::chained(on(HOLE)?)?.into_iter().partition(|line| loose::is_closed(line));
    let known = [&[CUT, MIRROR, GRAIN, HOLE, DRILL, SEW, NOTE][..], &NOTCHES, &REDUNDANT].concat();
    let mut unknown: Vec<&str> =
        block.iter().filter(|own| own.line(&[]).is_some() || own.kind == "POLYLINE").map(|own| own.text(8)).collect();
    unknown.retain(|layer| !known.contains(layer) && *layer != INTERNAL && !STRIPES.contains(layer));
    warnings.extend(
        unknown
            .iter()
            .map(|layer| format!("layer {layer} is not in the standard, so its lines were read as internal lines")),
    );
    let piece = Piece {
        name,
        size,
        cut: loose::outline(&cut),
        grain: on(GRAIN)?.first().map(|line| [line[0], line[1]]),
        notches: points(&NOTCHES).into_iter().map(|at| [at; 2]).collect(),
        lines: [lines(block, |layer| !known.contains(&layer))?, slits].concat(),
        holes: holes.iter().map(|line| loose::outline(line)).collect(),
        drills: points(&[DRILL]),
        label: label(block),
        ..Piece::default()
    };
    let rule = |entity: &Entity| {
        let text = entity.words().into_iter().next()?;
        Some((entity.point(10), text.strip_prefix('#')?.split(',').next()?.trim().parse().ok()?))
    };
    Ok(Some(Stored { piece, ruled: block.iter().filter_map(rule).collect(), stitching: on(SEW)?, mirror }))
}

impl Stored {
    /// The piece in one of a table's sizes. `scale` converts the table's unit to the piece's.
    fn graded(&self, table: &rules::Table, size: usize, scale: f32) -> Result<Self> {
        let moves = table
            .moves(&self.ruled, size, scale)
            .map_err(|error| error.about(format!("piece \"{}\"", self.piece.name)))?;
        let (grade, own) =
            (rules::Grade::new(moves, &self.piece.cut, 3e-4 * self.piece.extent().length()), &self.piece);
        let lines = |lines: &[Vec<Vec2>]| lines.iter().map(|line| grade.line(line)).collect();
        let piece = Piece {
            size: table.sizes[size].clone(),
            cut: grade.cut_line(),
            lines: lines(&own.lines),
            holes: lines(&own.holes),
            ..Piece { cut: Vec::new(), lines: Vec::new(), holes: Vec::new(), ..own.clone() }
                .mapped(|at| grade.point(at))
        };
        let mirror = self.mirror.map(|ends| ends.map(|end| grade.point(end)));
        Ok(Self {
            piece: Piece { grain: own.grain, ..piece },
            ruled: Vec::new(),
            stitching: lines(&self.stitching),
            mirror,
        })
    }

    /// The whole piece, with its sew line told apart from its other lines. `scale` is the diagonal of the largest piece.
    fn finished(self, scale: f32) -> Result<Piece> {
        let Self { mut piece, stitching, mirror, .. } = self;
        let (cut, mut stitching) = (&piece.cut, loose::chained(stitching)?);
        // The sew line of a half is open along the fold. Some programs put the sew line among the internal lines.
        let taken = |lines: &mut Vec<Vec<Vec2>>, may_be_open: bool| {
            let is_it =
                |line: &Vec<Vec2>| (may_be_open || loose::is_closed(line)) && loose::is_sew_line(line, cut, scale);
            lines.iter().position(is_it).map(|index| loose::outline(&lines.remove(index)))
        };
        piece.sew = taken(&mut stitching, true).or_else(|| taken(&mut piece.lines, false)).unwrap_or_default();
        piece.lines.extend(stitching);
        Ok(match mirror {
            Some(axis) => piece.unfolded(axis),
            None => piece,
        })
    }
}

/// The entities of each piece: a block, or in a file with no blocks, what lies between one piece name and the next.
fn blocks<'a, 'b>(all: &'a [Entity<'b>]) -> Vec<&'a [Entity<'b>]> {
    let block =
        |part: &'a [Entity<'b>]| part.iter().rposition(|entity| entity.kind == "BLOCK").map(|start| &part[start..]);
    let is_cut_line =
        |entity: &Entity| entity.text(8) == CUT && (entity.kind == "POLYLINE" || entity.line(&[]).is_some());
    let blocks: Vec<_> = all.split(|entity| entity.kind == "ENDBLK").filter_map(block).collect();
    if blocks.iter().any(|block| block.iter().any(is_cut_line)) {
        return blocks;
    }
    let is_a_name = |index: &usize| stated(&all[*index..=*index], "piece name").is_some();
    let mut starts: Vec<usize> = (0..all.len()).filter(is_a_name).collect();
    // Where each piece's lines come before its texts, a piece starts at the first cut line after the last piece's name.
    if starts.first().is_some_and(|&first| all[..first].iter().any(is_cut_line)) {
        starts.rotate_right(1);
        starts[0] = 0;
        starts = starts.iter().filter_map(|&from| (from..all.len()).find(|&index| is_cut_line(&all[index]))).collect();
    }
    starts.push(all.len());
    starts.windows(2).map(|ends| &all[ends[0]..ends[1]]).filter(|block| !block.is_empty()).collect()
}

/// The text encoding that the header's `$DWGCODEPAGE` names, or Windows-1252 by default.
fn code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let header = String::from_utf8_lossy(&bytes[..bytes.len().min(8192)]).to_lowercase();
    let stated = header.split_once("$dwgcodepage").and_then(|(_, rest)| rest.split_whitespace().nth(1));
    let label = match stated.unwrap_or_default().trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "950" => "big5".to_owned(),
        "866" => "ibm866".to_owned(),
        number if number.starts_with(|own: char| own.is_ascii_digit()) => format!("windows-{number}"),
        name => name.to_owned(),
    };
    let encoding = encoding_rs::Encoding::for_label(label.as_bytes());
    encoding.filter(|own| own.is_ascii_compatible()).unwrap_or(encoding_rs::WINDOWS_1252)
}

/// The pieces in every size of a grade rule table, and the name of the sample size. `metres` is the pieces' unit.
fn graded(found: &[Stored], table: &[u8], metres: Option<f32>, sample: &str) -> Result<(Vec<Stored>, String)> {
    let table = rules::Table::parse(&disk::decode_or(table, encoding_rs::WINDOWS_1252)?)?;
    ensure!(found.iter().any(|own| !own.ruled.is_empty()), "no point of the DXF has a rule number");
    ensure!(
        sample.is_empty() || sample.eq_ignore_ascii_case(&table.sample),
        "its sample size is {}, and the DXF's is {sample}",
        table.sample
    );
    let points: usize = found
        .iter()
        .map(|own| {
            own.piece.cut.len()
                * (1 + own.ruled.len() + own.piece.strokes().iter().map(|line| line.1.len()).sum::<usize>())
        })
        .sum();
    ensure!(points * table.sizes.len() <= 1000 * MAX_POINTS, "its pieces have too many points to grade");
    let scale = table.metres.zip(metres).map_or(1.0, |(own, pieces)| own / pieces);
    let all = (0..table.sizes.len()).flat_map(|size| found.iter().map(move |own| (own, size)));
    Ok((all.map(|(own, size)| own.graded(&table, size, scale)).collect::<Result<_>>()?, table.sample.clone()))
}

pub(super) fn parse(bytes: &[u8]) -> Result<Imported<PatternFile>> {
    parse_with(bytes, None)
}

/// `table` is the name and the contents of the grade rule table that is beside the file, if there is one.
pub(super) fn parse_with(bytes: &[u8], table: Option<(&str, &[u8])>) -> Result<Imported<PatternFile>> {
    let converted = binary::to_text(bytes).transpose()?;
    let bytes = converted.as_deref().unwrap_or(bytes);
    let (text, mut warnings, mut found) = (disk::decode_or(bytes, code_page(bytes))?, Vec::new(), Vec::new());
    let all = entities::all(&text)?;
    for block in blocks(&all) {
        found.extend(stored(block, &mut warnings)?);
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
    let (metres, mut base_size) = (by_text.or(by_header), stated(&all, "sample size").unwrap_or_default());
    let is_in_one_size = found.iter().all(|own| own.piece.size == found[0].piece.size);
    match table.filter(|_| is_in_one_size).map(|(name, text)| (name, graded(&found, text, metres, &base_size))) {
        Some((_, Ok(all))) => (found, base_size) = all,
        Some((name, Err(error))) => {
            warnings.push(format!("{name} does not fit it, so only its sample size is read: {error}"))
        }
        None if is_in_one_size && found.iter().any(|own| own.ruled.iter().any(|point| point.1 > 0)) => warnings.push(
            "its points have grade rules, but no .rul file of its name is beside it, so it has one size".to_owned(),
        ),
        None => {}
    }
    let scale = found.iter().map(|own| own.piece.extent().length()).fold(0.0, f32::max);
    let mut pieces = found.into_iter().map(|own| own.finished(scale)).collect::<Result<Vec<_>>>()?;
    if pieces.is_empty() {
        for (number, (mut piece, _)) in (1..).zip(loose::gather(&loose::chained(lines(&all, |_| true)?)?)?) {
            let texts =
                all.iter().filter(|own| own.kind.ends_with("TEXT") && polygon::contains(&piece.cut, own.point(10)));
            piece.label.notes = texts.flat_map(Entity::words).take(50).collect();
            pieces.push(Piece { name: format!("piece {number}"), ..piece });
        }
        warnings.push("it has no AAMA or ASTM pieces, so each closed line was taken for one".to_owned());
    }
    let mut seen = std::collections::HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    let file = PatternFile { pieces, metres: metres.unwrap_or(0.001), is_unit_stated: metres.is_some(), base_size };
    Ok(Imported { value: file, warnings })
}
