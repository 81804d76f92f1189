use super::Report;
use crate::attachments::off_panel_warnings;
use crate::disk;
use crate::error::{Result, bail};
use crate::formats::{Imported, any, foreign, model, obj, registry, stitches, wif};
use crate::ops::flat_patterns;
use crate::scene::file;
use crate::units::Unit;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// What kind of file it is [default: by its extension]
    #[arg(long = "as", ignore_case = true)]
    kind: Option<Kind>,
    /// Read the file in this unit [default: the one it states, or the usual one for its format]
    #[arg(long, ignore_case = true)]
    unit: Option<Unit>,
    /// The size to read from a graded pattern [default: its sample size, or the middle one]
    #[arg(long)]
    size: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Pattern,
    Artwork,
    Mesh,
    Scene,
    Weave,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let path = arguments.file.clone();
    let is_a_pattern = registry::Kind::Pieces.takes(&path) && matches!(arguments.kind, None | Some(Kind::Pattern));
    // The reader of patterns gives its own advice, since a PDF is no foreign format to it.
    describe(arguments).map_err(|error| {
        if is_a_pattern && disk::extension(&path) == "pdf" { error } else { foreign::explain(&path)(error) }
    })
}

fn describe(Arguments { file, kind, unit, size }: Arguments) -> Result<Report> {
    let by_extension = [
        (registry::Kind::Artwork, Kind::Artwork),
        (registry::Kind::Pieces, Kind::Pattern),
        (registry::Kind::SewnPattern, Kind::Pattern),
        (registry::Kind::Model, Kind::Mesh),
        (registry::Kind::Avatar, Kind::Mesh),
        (registry::Kind::Weave, Kind::Weave),
    ];
    let guess = by_extension.into_iter().find(|(holds, _)| holds.takes(&file)).map(|(_, kind)| kind);
    match kind.or(guess).or((disk::extension(&file) == file::EXTENSION).then_some(Kind::Scene)) {
        Some(Kind::Pattern) if registry::Kind::Pieces.takes(&file) => pieces(&file, unit, size.as_deref()),
        Some(Kind::Pattern) => pattern(&file, unit),
        Some(Kind::Artwork) if stitches::is_machine_file(&file) => stitch_file(&file),
        Some(Kind::Artwork) => artwork(&file),
        Some(Kind::Mesh) => mesh(&file, unit),
        Some(Kind::Scene) => scene(&file),
        Some(Kind::Weave) => weave(&file),
        None => bail!(
            "{}: its extension is not that of a pattern, artwork, a mesh, a weaving draft or a scene; if it is one, say which with --as",
            file.display()
        ),
    }
}

fn pattern(path: &Path, unit: Option<Unit>) -> Result<Report> {
    let imported = any::sewn_pattern(path, unit)?;
    let (panels, seams) = (&imported.value.panels, imported.value.seams.len());
    let mut lines =
        vec![format!("A pattern of {} panels and {seams} seams, {:.4} m² in all", panels.len(), imported.value.area())];
    lines.extend(panels.iter().map(|panel| format!("  {:<24} {:.4} m²", panel.name, panel.area())));
    let panels: Vec<_> = panels.iter().map(|panel| json!({ "name": panel.name, "area_m2": panel.area() })).collect();
    Ok(Report::new(lines.join("\n"), json!({ "panels": panels, "seams": seams })).with_warnings(imported.warnings))
}

fn pieces(path: &Path, unit: Option<Unit>, size: Option<&str>) -> Result<Report> {
    let Imported { value: file, mut warnings } = flat_patterns::read(path, unit)?;
    let pieces = file.in_size(size, unit).map_err(|error| error.in_file(path))?;
    let sizes: Vec<String> = file.sizes().into_iter().filter(|size| !size.is_empty()).collect();
    let (mut lines, mut panels) = (vec![format!("A pattern of {} pieces, with no seams", pieces.len())], Vec::new());
    lines.extend(
        (sizes.len() > 1).then(|| format!("Sizes: {}. This is {}.", sizes.join(", "), size.unwrap_or(&file.base_size))),
    );
    for piece in &pieces {
        let (sewn, size) = (crate::geometry::polygon::signed_area(&piece.sew).abs(), 1000.0 * piece.extent());
        let (label, allowances) = (&piece.label, piece.allowances());
        let quantity = if label.quantity == Some(0) { 0 } else { label.count().unwrap_or(1) };
        let cut = format!("cut {quantity}{}", if label.is_on_fold() { " on the fold" } else { "" });
        lines.push(format!("  {:<24} {:.4} m², {:.0} x {:.0} mm, {cut}", piece.name, piece.area(), size.x, size.y));
        match crate::pattern::pieces::panel(piece) {
            Ok(panel) => warnings.extend(panel.warnings),
            Err(error) => warnings.push(format!("\"{}\": {error}", piece.name)),
        }
        panels.push(json!({
            "name": piece.name,
            "area_m2": piece.area(),
            "sew_area_m2": (sewn > 0.0).then_some(sewn),
            "size_mm": size,
            "notches": piece.notches.len(),
            "quantity": quantity,
            "on_fold": label.is_on_fold(),
            "category": label.category,
            "material": label.cloth().map_or(&*label.material, |cloth| cloth.name()),
            "allowance_mm": allowances.get(allowances.len() / 2).map(|metres| (1e4 * f64::from(*metres)).round() / 10.0),
            "holes": piece.holes.len() + piece.drills.len(),
            "lines": piece.lines.len(),
            "buttons": piece.buttons.len(),
            "buttonholes": piece.buttonholes.len(),
        }));
    }
    Ok(Report::new(lines.join("\n"), json!({ "panels": panels, "seams": 0, "sizes": sizes })).with_warnings(warnings))
}

fn artwork(path: &Path) -> Result<Report> {
    let read = any::artwork(path)?;
    let (page, [min, max]) =
        (1000.0 * read.value.page, <[_; 2]>::from(read.value.bounds).map(|corner: glam::Vec2| 1000.0 * corner));
    let [solid, flattened] = [read.value.solid_colours, read.value.flattened_colours].map(|colours| {
        colours.iter().map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}")).collect::<Vec<_>>()
    });
    let (size, colours) = (max - min, [&solid[..], &flattened].concat().join(" "));
    let text = format!(
        "Artwork of {:.1} x {:.1} mm on a page of {:.1} x {:.1} mm, in {colours}",
        size.x, size.y, page.x, page.y
    );
    let json = json!({ "page_mm": page, "bbox_mm": [min.x, min.y, max.x, max.y], "colours": solid, "gradient_colours": flattened });
    Ok(Report::new(text, json).with_warnings(read.warnings))
}

fn stitch_file(path: &Path) -> Result<Report> {
    let program = stitches::read(path)?;
    let ((min, max), count) = (program.bounds(), program.stitches().count());
    let (size, changes) = ((max - min).as_dvec2() / 10.0, program.runs().len() - 1);
    let colours: Vec<_> =
        program.colours.iter().map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}")).collect();
    let text = format!(
        "Embroidery of {:.1} x {:.1} mm: {count} stitches, {changes} thread changes. {}",
        size.x,
        size.y,
        colours.join(" ")
    );
    Ok(Report::new(
        text.trim_end().to_owned(),
        json!({ "size_mm": size, "stitches": count, "colour_changes": changes, "colours": colours }),
    ))
}

fn mesh(path: &Path, unit: Option<Unit>) -> Result<Report> {
    // An OBJ may be an avatar or an export, which can have more triangles than a model may.
    let (bounds, triangles, warnings) = if registry::Kind::Model.takes(path) && disk::extension(path) != "obj" {
        model::read(path).map(|read| (read.value.bounds(), read.value.triangles.len(), read.warnings))?
    } else if let Some(registry::Handler::Avatar(read)) =
        registry::Kind::Avatar.handler(path).filter(|_| disk::extension(path) != "obj")
    {
        read(path).map(|Imported { value: (mesh, _), warnings }| (mesh.bounds(), mesh.triangles.len(), warnings))?
    } else {
        obj::read(path).map(|mesh| (mesh.bounds(), mesh.triangles.len(), Vec::new()))?
    };
    let scale = unit.map_or(1.0, Unit::metres);
    let size = bounds.size() * scale;
    let text = format!("A mesh of {triangles} triangles, {:.3} x {:.3} x {:.3} m", size.x, size.y, size.z);
    Ok(Report::new(text, json!({ "triangles": triangles, "bbox_m": [bounds.min * scale, bounds.max * scale] }))
        .with_warnings(warnings))
}

fn weave(path: &Path) -> Result<Report> {
    let draft = any::weave(path)?;
    let wif::Draft { weave, stripes, yarns_per_cm } = draft.value;
    let text = format!("A weave of {} ends by {} picks", weave.ends(), weave.picks());
    let stripe = |stripe: &crate::scene::Stripe| json!({ "colour": stripe.colour, "yarns": stripe.yarns });
    let stripes = stripes.map(|stripes| Some(stripes?.iter().map(stripe).collect::<Vec<_>>()));
    Ok(Report::new(text, json!({ "weave": weave.0, "stripes": stripes, "yarns_per_cm": yarns_per_cm }))
        .with_warnings(draft.warnings))
}

fn scene(path: &Path) -> Result<Report> {
    let scene = file::open(path)?;
    let (text, json) = crate::ops::inventory::of_scene(&scene);
    Ok(Report::new(text, json).with_warnings(off_panel_warnings(&scene)))
}
