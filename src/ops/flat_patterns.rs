//! Makes a garment from the flat pieces of a DXF, an SVG or a PDF.

use super::assembling::{self, Sewn};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::Imported;
use crate::formats::pieces::{self, PatternFile, Piece};
use crate::mannequin::Landmarks;
use crate::pattern::assembly::{Fate, Kind, Purpose, Wish};
use crate::pattern::drafting::panels;
use crate::pattern::pieces::{centred, panel};
use crate::pattern::spots;
use crate::scene::{Body, Doubt, Fabric, Garment, PanelId, Pattern, Production, Scene};
use crate::units::Unit;
use std::path::Path;

/// Options for importing flat pieces.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Choices {
    pub unit: Option<Unit>,
    pub size: Option<String>,
    /// Whether to work out the pieces' arrangement and seams.
    pub sews: bool,
    /// What the designer says of the pieces, by their order in the file. It may be shorter than the list of them.
    pub wishes: Vec<Wish>,
    /// With none, it is the usual fabric, or a knit if the garment is smaller than the body.
    pub fabric: Option<Fabric>,
}

/// A garment, and what its pieces were taken for.
#[cfg_attr(not(feature = "app"), allow(dead_code, reason = "only the editor shows the roles"))]
pub(crate) struct Made {
    pub garment: Garment,
    /// It is `None` if the pieces were not sewn.
    pub kind: Option<Kind>,
    /// One for each piece, if they were sewn.
    pub fates: Vec<Fate>,
    /// Metres round the chest of a top or a dress, and round the hips of anything else. It is zero for loose pieces.
    pub girth: f32,
}

/// Reads a file. If its unit is uncertain, a warning says so.
pub(crate) fn read(path: &Path, unit: Option<Unit>) -> Result<Imported<PatternFile>> {
    let mut read = pieces::read(path)?;
    read.warnings.extend(read.value.doubt(unit).map(|doubt| doubt.0));
    Ok(read)
}

/// `roles` gives pieces their purposes by name.
pub(crate) fn import(
    path: &Path,
    mut choices: Choices,
    roles: &[(String, Purpose)],
    scene: &Scene,
) -> Result<Imported<Made>> {
    let read = read(path, choices.unit)?;
    let mut make = || {
        let pieces = read.value.in_size(choices.size.as_deref(), choices.unit)?;
        choices.wishes.resize(pieces.len(), Wish::default());
        for (name, purpose) in roles {
            let named =
                pieces.iter().zip(&mut choices.wishes).filter(|own| own.0.name.to_lowercase() == name.to_lowercase());
            let names = || pieces.iter().map(|piece| &*piece.name).collect::<Vec<_>>().join(", ");
            ensure!(
                named.map(|(_, wish)| wish.purpose = Some(*purpose)).count() > 0,
                "it has no piece \"{name}\"; its pieces are: {}",
                names()
            );
        }
        garment(&disk::stem(path), &read.value, &choices, scene.body.as_ref())
    };
    let mut made = make().map_err(|error| error.in_file(path))?;
    made.warnings.splice(0..0, read.warnings);
    made.warnings.extend(
        (!choices.sews).then(|| "the file has no seams; sew it in the editor, or add it with --sew".to_owned()),
    );
    Ok(made)
}

/// The pieces as loose panels beside the figure, each as many times as it is cut. Two of a piece are a mirrored pair.
fn loose(pieces: &[Piece]) -> Result<Imported<Pattern>> {
    let (mut pattern, mut warnings, mut counts) = (Pattern::default(), Vec::new(), Vec::new());
    for piece in pieces {
        let panel = panel(piece)?;
        counts.push((panels::add(&mut pattern, panel.value), piece.label.count().unwrap_or(1)));
        warnings.extend(panel.warnings);
    }
    for (first, count) in counts {
        for number in (0..count).step_by(2) {
            let id = if number == 0 { first } else { panels::copy(&mut pattern, first)? };
            (number + 1 < count).then(|| panels::pair(&mut pattern, id)).transpose()?;
        }
    }
    let all: Vec<_> = pattern.panels.iter().map(|panel| panel.id).collect();
    spots::park(&mut pattern, &all);
    Ok(Imported { value: pattern, warnings })
}

/// Names the size in a graded file that would fit the body better, going by how the largest piece grows.
fn better_size(
    file: &PatternFile,
    choices: &Choices,
    sewn: &Sewn,
    body: &crate::scene::Measurements,
) -> Option<String> {
    let area =
        |size: Option<&str>| Some(file.in_size(size, choices.unit).ok()?.iter().map(Piece::area).fold(0.0, f32::max));
    let own = area(choices.size.as_deref())?;
    // A grade adds about twice as much to a piece's width as to its length.
    let misfit = |size: &String| Some(sewn.misfit(body, (area(Some(size))? / own).powf(2.0 / 3.0)));
    let sizes = file.sizes().into_iter().filter_map(|size| Some((misfit(&size)?, size)));
    sizes.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|own| own.0 < 1.0).map(|own| own.1)
}

/// Makes a garment from a file's pieces. Pieces that cannot be sewn unaided arrive loose, with a warning that says why.
pub(crate) fn garment(
    name: &str,
    file: &PatternFile,
    choices: &Choices,
    body: Option<&Body>,
) -> Result<Imported<Made>> {
    let (mut made, names) = (in_one_size(name, file, choices, body)?, file.sizes());
    if names.len() > Production::MAX_SIZES {
        made.warnings.push(format!("it has over {} sizes, so only one is kept", Production::MAX_SIZES));
    } else if names.len() > 1 {
        let chosen = choices.size.as_ref().unwrap_or(&file.base_size);
        let worn_size = names.iter().position(|own| own.eq_ignore_ascii_case(chosen)).unwrap_or(0);
        let pieces = |name: String| Ok((name.clone(), file.in_size(Some(&name), choices.unit)?));
        let all = names.into_iter().map(pieces).collect::<Result<Vec<_>>>()?;
        let sizes = crate::pattern::grading::sizes_of_file(&made.value.garment.pattern, &all, worn_size);
        let production = std::sync::Arc::make_mut(&mut made.value.garment.production);
        (production.sizes, production.worn_size) = (sizes.value, worn_size);
        made.warnings.extend(sizes.warnings);
    }
    Ok(made)
}

fn in_one_size(name: &str, file: &PatternFile, choices: &Choices, body: Option<&Body>) -> Result<Imported<Made>> {
    let pieces: Vec<Piece> = file.in_size(choices.size.as_deref(), choices.unit)?.iter().map(centred).collect();
    let (mut wishes, mut warnings) = (choices.wishes.clone(), Vec::new());
    wishes.resize(pieces.len(), Wish::default());
    for (piece, wish) in pieces.iter().zip(&mut wishes).filter(|own| own.1.purpose != Some(Purpose::None)) {
        if let Err(error) = panel(piece) {
            warnings.push(format!("\"{}\" is left out: {error}", piece.name));
            wish.purpose = Some(Purpose::None);
        }
    }
    let wanted: Vec<Piece> = pieces
        .iter()
        .zip(&wishes)
        .filter(|own| own.1.purpose != Some(Purpose::None))
        .map(|own| own.0.clone())
        .collect();
    ensure!(
        !wanted.is_empty(),
        "no piece can be used{}",
        warnings.first().map_or(String::new(), |why| format!("; {why}"))
    );
    let largest = wanted.iter().max_by(|a, b| a.area().total_cmp(&b.area()));
    let fabric = choices.fabric.clone().or_else(|| Fabric::preset(&largest?.label.material).ok());
    let (blank, mut doubts) = (Garment::new(name, Pattern::default(), fabric.clone().unwrap_or_default()), Vec::new());
    if choices.sews {
        let ids: Vec<PanelId> = (0..pieces.len() as u32).map(PanelId).collect();
        match assembling::sewn(&blank, &pieces, &wishes, &ids, body) {
            Ok(Imported { value: mut sewn, warnings: own }) => {
                let measurements = Landmarks::of_body(body).measurements;
                if fabric.is_none() && sewn.is_for_a_knit(&measurements) {
                    sewn.garment.fabric = Fabric::preset("jersey")?;
                    sewn.garment.fabric.look.stripes = blank.fabric.look.stripes;
                    warnings.push("it is smaller than the body, so it was cut from jersey".to_owned());
                }
                let left_out = (0..pieces.len())
                    .filter(|&index| sewn.fates[index] == Fate::LeftOut && wishes[index].purpose != Some(Purpose::None))
                    .map(|index| pieces[index].name.clone())
                    .collect();
                std::sync::Arc::make_mut(&mut sewn.garment.production).left_out = left_out;
                let with_size = |warning: String| match better_size(file, choices, &sewn, &measurements) {
                    Some(size) => format!("{warning}, or the file's size {size}"),
                    None => warning,
                };
                warnings.extend(own);
                // A garment that is far from fitting may also have been taken for the wrong kind.
                if let Some(warning) = sewn.size_warning(&measurements).map(with_size) {
                    let kind = sewn.kind.name();
                    let text = format!("it was taken for {kind}, which did not fit the body that it was added on");
                    std::sync::Arc::make_mut(&mut sewn.garment.pattern).doubts.push(Doubt { text, edges: Vec::new() });
                    warnings.push(warning);
                }
                return Ok(Imported {
                    value: Made { garment: sewn.garment, kind: Some(sewn.kind), fates: sewn.fates, girth: sewn.girth },
                    warnings,
                });
            }
            Err(why) => {
                warnings.push(format!("it was not sewn: {why}; its pieces are beside the figure, to be sewn by hand"));
                doubts.push(Doubt { text: format!("it could not be sewn unaided: {why}"), edges: Vec::new() });
            }
        }
    }
    let Imported { value: pattern, warnings: own } = loose(&wanted)?;
    warnings.extend(own);
    pattern.validate()?;
    let garment = Garment { pattern: Pattern { doubts, ..pattern }.into(), ..blank };
    Ok(Imported { value: Made { garment, kind: None, fates: Vec::new(), girth: 0.0 }, warnings })
}
