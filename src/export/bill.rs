//! The bill of materials: the fabrics, trims, prints and thread that the garments need.

use super::marker;
use crate::attachments::PlacedTrim;
use crate::embroidery::Plan;
use crate::error::Result;
use crate::formats::Imported;
use crate::formats::registry::{ExportOptions, Exporter, Format, Handler, Progress};
use crate::mannequin::Landmarks;
use crate::pattern::drafting::seams::joins;
use crate::pattern::{details::stitching::all_trims, laminate::Laminate, motif::LaidMotif, route};
use crate::scene::{Arrangement, DetailKind, Fabric, Garment, Hold, PatchEdge, Scene, Swatch, Trim, TrimKind};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

inventory::submit! {
    Format {
        name: "CSV bill of materials",
        extensions: &["csv"],
        handler: Handler::Export(Exporter { write, menu_item: None }),
    }
}

/// Metres of thread in a metre of lockstitch, top and bobbin together.
const LOCKSTITCH: f32 = 2.5;
/// The same for a two-thread chainstitch.
const CHAINSTITCH: f32 = 5.5;
/// The same for a three-thread overlock.
const OVERLOCK: f32 = 14.0;
/// The kind of a row that gives the length of a fabric to buy.
pub(crate) const TO_BUY: &str = "To buy";
pub(crate) const HEADINGS: [&str; 7] = ["Garment", "Kind", "Item", "Details", "Colour", "Quantity", "Unit"];

pub(crate) struct Row {
    pub garment: String,
    pub kind: &'static str,
    pub item: String,
    pub details: String,
    /// The item's colours, in sRGB.
    pub colours: Vec<[u8; 3]>,
    pub quantity: f32,
    pub unit: &'static str,
    /// The price of one unit, if the designer has typed it.
    pub price: Option<f32>,
}

impl Row {
    pub fn cost(&self) -> Option<f32> {
        self.price.map(|price| (100.0 * price * self.quantity).round() / 100.0)
    }

    /// The price and the cost as text.
    pub fn money(&self) -> [String; 2] {
        [self.price, self.cost()].map(|sum| sum.map_or(String::new(), |sum| format!("{sum:.2}")))
    }

    /// The row as text, in the order of [`HEADINGS`].
    pub fn cells(&self) -> [String; 7] {
        let colours: Vec<String> =
            self.colours.iter().map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}")).collect();
        let quantity = format!("{:.*}", if self.unit == "pieces" { 0 } else { 3 }, self.quantity);
        [&*self.garment, self.kind, &self.item, &self.details, &colours.join(" "), &quantity, self.unit]
            .map(str::to_owned)
    }
}

/// Lists the materials of the visible garments. Rows that differ only in quantity are added together.
pub(crate) fn rows(scene: &Scene) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    let figure = Landmarks::of_body(scene.body.as_ref());
    for row in scene.worn().flat_map(|garment| of_garment(garment, &figure)) {
        let is_same = |known: &&mut Row| known.cells()[..5] == row.cells()[..5] && known.unit == row.unit;
        match rows.iter_mut().find(is_same) {
            Some(known) => known.quantity += row.quantity,
            None => rows.push(row),
        }
    }
    for row in &mut rows {
        let names: Vec<&str> =
            row.colours.iter().filter_map(|&colour| Swatch::name_of(&scene.swatches, colour)).collect();
        if !names.is_empty() {
            row.details += &format!(", in {}", names.join(" and "));
        }
    }
    rows
}

fn of_garment(garment: &Garment, figure: &Landmarks) -> Vec<Row> {
    let row = |kind, item: &str, details: String, colours: Vec<[u8; 3]>, quantity: f32, unit| Row {
        garment: garment.name.clone(),
        kind,
        item: item.to_owned(),
        details,
        colours,
        quantity,
        unit,
        // Fabric is priced by the metre that is bought, and not by its area.
        price: garment.production.prices.get(item).copied().filter(|_| kind != "Fabric"),
    };
    let mut rows = Vec::new();
    let cut = Laminate::for_cutting(garment).as_cut(garment);
    for panel in cut.pattern.panels.iter().filter(|panel| garment.knitting(panel.id).is_none()) {
        let (fabric, area) = (
            cut.fabric_of(panel.id),
            super::pieces::cut_area(if garment.modelled().is_some() { garment } else { &cut }, panel),
        );
        let mut colours: Vec<[u8; 3]> =
            fabric.look.stripes.iter().chain(fabric.look.weft()).map(|stripe| stripe.colour).collect();
        colours.sort_unstable();
        colours.dedup();
        colours.truncate(Trim::MAX_COLOURS);
        rows.push(row("Fabric", &fabric.name, format!("{:.0} g/m², as cut", fabric.weight_gsm), colours, area, "m²"));
    }
    let markers = garment.modelled().is_none().then(|| marker::unlaid(&[garment], &[], figure).ok()).flatten();
    for mut own in markers.into_iter().flat_map(|own| own.value) {
        let (details, metres) = match own.lay(&garment.production.markers, marker::QUICK) {
            Ok(()) => {
                (format!("{:.0} mm wide, {:.0}% used", 1000.0 * own.roll.width, 100.0 * own.efficiency()), own.length())
            }
            Err(error) => (format!("no length, since {error}"), 0.0),
        };
        rows.push(row(
            TO_BUY,
            &own.fabric.name,
            details,
            vec![own.fabric.look.mean_colour()],
            (100.0 * metres).ceil() / 100.0,
            "m",
        ));
    }
    for tape in garment.pattern.details.iter().filter(|detail| detail.kind == DetailKind::Tape) {
        let (fabric, lines) =
            (garment.fabric_of(tape.id), tape.edges().iter().filter_map(|&edge| garment.pattern.edge_line(edge)));
        let details = format!("{:.0} mm wide", 1000.0 * tape.size.x);
        rows.push(row(TO_BUY, &fabric.name, details, Vec::new(), lines.map(|line| line.length()).sum(), "m"));
    }
    for trim in &all_trims(garment) {
        let details = format!("{} mm", crate::units::Unit::Mm.number(trim.size));
        let own = |quantity: f32, unit| row("Trim", &trim.name, details.clone(), trim.colours.clone(), quantity, unit);
        match (&trim.embroidery, &trim.arrangement) {
            (Some(embroidery), _) => {
                let mut threads = BTreeMap::new();
                for block in Plan::of(trim, embroidery).blocks {
                    let (colour, (stitches, metres)) =
                        (block.colour, Plan { blocks: vec![block], ornaments: Vec::new() }.tally());
                    threads
                        .entry(colour)
                        .and_modify(|sum: &mut (usize, f32)| *sum = (sum.0 + stitches, sum.1 + metres))
                        .or_insert((stitches, metres));
                }
                rows.extend(threads.into_iter().map(|(colour, (stitches, metres))| {
                    row("Thread", &trim.name, format!("{stitches} stitches, top thread"), vec![colour], metres, "m")
                }));
            }
            // Its fabric is listed with the others.
            _ if trim.cut_from().is_some() => {
                let sides = trim.outline.iter().flat_map(|outline| crate::geometry::polygon::sides(outline));
                let metres: f32 = sides.map(|(from, to)| ((to - from) * trim.scale()).length()).sum();
                let (stitch, factor) = match trim.edge {
                    PatchEdge::Satin => ("satin", 16.0),
                    PatchEdge::Blanket => ("blanket stitch", 6.0),
                    PatchEdge::Zigzag => ("zigzag", 5.0),
                    PatchEdge::Stitched => ("lockstitch", LOCKSTITCH),
                    PatchEdge::Raw => continue,
                };
                rows.push(row(
                    "Thread",
                    &trim.name,
                    format!("{metres:.2} m of {stitch} edge"),
                    vec![trim.accent],
                    factor * metres,
                    "m",
                ));
            }
            _ if trim.hold == Hold::Curve
                && let Some(laid) = LaidMotif::of(trim, &garment.pattern) =>
            {
                rows.push(own(laid.curves().map(|runs| route::length(&runs)).sum(), "m"))
            }
            (_, Arrangement::Along { route, .. }) if trim.kind == TrimKind::Topstitch => {
                let metres = LOCKSTITCH * route::length(&route::runs(&garment.pattern, route));
                rows.push(row("Thread", &trim.name, format!("{details} stitches"), trim.colours.clone(), metres, "m"))
            }
            (_, Arrangement::Scatter(scatter)) if trim.kind.replaces_cloth() => {
                rows.push(own(scatter.region.most_area(&garment.pattern), "m²"))
            }
            (_, Arrangement::Along { route, .. }) if trim.hold == Hold::Curve => {
                rows.push(own(route::length(&route::runs(&garment.pattern, route)), "m"))
            }
            _ => rows.push(own(PlacedTrim::of(trim, garment).count() as f32, "pieces")),
        }
    }
    for print in &cut.prints {
        let size = (1000.0 * print.size()).round();
        let inks = print.inks.iter().map(|ink| ink.to).collect();
        rows.push(row("Print", &print.name, format!("{} x {} mm", size.x, size.y), inks, 1.0, "pieces"));
    }
    for (elastic, (panel, edge)) in
        garment.pattern.all_elastics().filter_map(|elastic| Some((elastic, garment.pattern.locate(elastic.edge)?)))
    {
        rows.push(row(
            "Trim",
            "Elastic",
            "slack".to_owned(),
            Vec::new(),
            elastic.share * garment.pattern.panels[panel].edge_line(edge).length(),
            "m",
        ));
    }
    for pads in garment.pattern.details.iter().filter(|detail| detail.kind == DetailKind::ShoulderPad) {
        rows.push(row("Trim", "Shoulder pads", format!("{:.0} mm", 1000.0 * pads.size.x), Vec::new(), 2.0, "pieces"));
    }
    for (item, details, fabric, metres) in seam_thread(garment).into_iter().filter(|own| own.3 > 0.0) {
        rows.push(row("Thread", item, details, vec![fabric.look.mean_colour()], metres, "m"));
    }
    rows
}

/// For each use of thread in the seams: its name, its details, the fabric that it matches and its length in metres.
fn seam_thread(garment: &Garment) -> [(&'static str, String, &Fabric, f32); 3] {
    let (pattern, mut plain, mut felled) = (&garment.pattern, 0.0, 0.0);
    let is_fastened =
        |edge| garment.trims.iter().filter_map(|trim| trim.closure.as_ref()).any(|own| own.over.contains(edge));
    let is_felled = |&edge| pattern.pressing_of(edge).is_some_and(|detail| detail.kind == DetailKind::FelledSeam);
    for join in joins(pattern) {
        let edges = &pattern.seams[join.seams[0]].edges;
        if !edges.iter().any(is_fastened) {
            let sum = if edges.iter().any(is_felled) { &mut felled } else { &mut plain };
            *sum += join.sides[0].length.min(join.sides[1].length);
        }
    }
    let shell = &garment.fabric;
    // A lining repeats the seams. Without one, their edges are overlocked.
    let inside = match pattern.details.iter().find(|detail| detail.kind == DetailKind::Lining) {
        Some(lining) => {
            ("Lining seams", "lockstitch".to_owned(), garment.fabric_of(lining.id), LOCKSTITCH * (plain + felled))
        }
        None => ("Overlocking", "three threads".to_owned(), shell, OVERLOCK * plain),
    };
    [
        inside,
        ("Seams", format!("{plain:.2} m of lockstitch"), shell, LOCKSTITCH * plain),
        ("Felled seams", format!("{felled:.2} m, two rows of chainstitch"), shell, 2.0 * CHAINSTITCH * felled),
    ]
}

/// Writes the rows as CSV. It starts with a byte-order mark, so that spreadsheets recognise UTF-8.
pub(crate) fn to_csv(rows: &[Row]) -> String {
    let cell = |text: &str| {
        // An apostrophe keeps a spreadsheet from running such a cell as a formula.
        let text = if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
            format!("'{text}")
        } else {
            text.to_owned()
        };
        if text.contains([',', ';', '"', '\n', '\r', '\t']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        }
    };
    // The last two columns are there only if something has a price.
    let money = if rows.iter().any(|row| row.price.is_some()) { 2 } else { 0 };
    let line = |row: &Row| {
        row.cells()
            .into_iter()
            .chain(row.money().into_iter().take(money))
            .map(|text| cell(&text))
            .collect::<Vec<_>>()
            .join(",")
    };
    let headings = [&HEADINGS[..], &["Price", "Cost"][..money]].concat().join(",");
    [format!("\u{feff}{headings}")].into_iter().chain(rows.iter().map(line)).map(|line| line + "\r\n").collect()
}

fn write(scene: &Scene, path: &Path, _: ExportOptions, _: Progress) -> Result<Imported<Vec<PathBuf>>> {
    let warnings = crate::disk::export(path, to_csv(&rows(scene)).as_bytes())?;
    Ok(Imported { value: vec![path.to_owned()], warnings })
}
