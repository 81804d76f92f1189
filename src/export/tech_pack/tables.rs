//! The tables of a garment's tech pack.

use super::pages::{Cell, Pages};
use crate::attachments::PlacedTrim;
use crate::export::{bill, measurements, pieces};
use crate::geometry::polygon;
use crate::ops::sizes;
use crate::pattern::allowance::allowance;
use crate::pattern::drafting::seams::joins;
use crate::pattern::{measuring::up, openings, roles, route};
use crate::scene::{
    Anchor, Arrangement, Detail, DetailKind, EdgeRef, EdgeRole, Edit, Fabric, Garment, Hold, Layout, LineKind, PanelId,
    PanelPoint, Pattern, Scene, Structure,
};

/// The most sizes that one table has room for.
const SIZES_IN_A_TABLE: usize = 8;

fn mm(metres: f32) -> String {
    format!("{:.0}", 1000.0 * metres)
}

fn cm(metres: f32) -> String {
    format!("{:.1}", 100.0 * metres)
}

/// A panel's name without its side of the body.
fn kind_of(pattern: &Pattern, id: PanelId) -> &str {
    pattern.panel(id).map_or("", |panel| panel.name.trim_start_matches("left ").trim_start_matches("right "))
}

/// Rows of text, with those that are alike as one. Its count goes in the second column.
fn counted(rows: Vec<Vec<String>>) -> Vec<Vec<Cell>> {
    let firsts = rows.iter().enumerate().filter(|(index, row)| !rows[..*index].contains(row));
    let row = |(_, row): (usize, &Vec<String>)| {
        let mut cells: Vec<Cell> = row.iter().cloned().map(Cell::Text).collect();
        cells.insert(1, rows.iter().filter(|other| *other == row).count().to_string().into());
        cells
    };
    firsts.map(row).collect()
}

pub(super) fn measurements(pages: &mut Pages, rows: &[measurements::Row], run: &[Garment]) {
    let names: Vec<&str> =
        run.iter().map(|own| Some(sizes::name_of(own)).filter(|name| !name.is_empty()).unwrap_or("Value")).collect();
    for (part, names) in names.chunks(SIZES_IN_A_TABLE).enumerate() {
        let mut columns =
            vec![("", 7.0), ("Point of measure", 28.0), ("How to measure", 56.0), ("Tol. ±", 10.0), ("Ease", 10.0)];
        columns.extend(names.iter().map(|&name| (name, 11.0)));
        let row = |measurements::Row { point, graded, tolerance }: &measurements::Row| {
            let values =
                graded.iter().skip(part * SIZES_IN_A_TABLE).take(names.len()).map(|own| own.map_or(String::new(), cm));
            let fixed = [
                point.code.clone(),
                point.name.clone(),
                point.how.to_owned(),
                cm(*tolerance),
                point.ease.map_or(String::new(), cm),
            ];
            fixed.into_iter().chain(values).map(Cell::Text).collect()
        };
        pages.table("Finished measurements, in cm", &columns, rows.iter().map(row).collect());
    }
    if !rows.is_empty() {
        pages.paragraph(
            "Measure the garment laid flat, before any wash: the pattern has nothing added for shrinkage. Ease is the whole girth less the body's, in the sample size.",
            0.4,
        );
    }
}

fn is_knitted(fabric: &Fabric) -> bool {
    matches!(fabric.look.structure, Structure::Jersey | Structure::Rib) || fabric.stretch[1] < 150.0
}

/// The stitch numbers are those of ISO 4915.
pub(super) fn seams(pages: &mut Pages, garment: &Garment, figure: &crate::mannequin::Landmarks) {
    let pattern = &roles::completed(&garment.pattern, figure);
    let is_lined = pattern.details.iter().any(|detail| detail.kind == DetailKind::Lining);
    let mut rows = Vec::new();
    for join in joins(pattern) {
        let mut edges = pattern.seams[join.seams[0]].edges;
        let mut lengths = join.sides.map(|side| side.length);
        if kind_of(pattern, edges[0].0) > kind_of(pattern, edges[1].0) {
            edges.reverse();
            lengths.reverse();
        }
        let ([first, second], role) = (edges.map(|edge| kind_of(pattern, edge.0)), pattern.edge_role(edges[0]));
        let is_dart = edges[0].0 == edges[1].0
            && role == EdgeRole::Other
            && pattern.panel(edges[0].0).and_then(|own| own.role).is_some_and(|own| !own.is_on_an_arm());
        let fastening = garment
            .trims
            .iter()
            .find(|trim| trim.closure.as_ref().is_some_and(|own| edges.iter().any(|edge| own.over.contains(edge))));
        let is_a_mouth = pattern
            .details
            .iter()
            .any(|own| own.label == "pocket bag" && edges.iter().any(|edge| own.edges().contains(edge)));
        let method =
            match edges.iter().find_map(|&edge| Some((pattern.pressing_of(edge)?.kind, kind_of(pattern, edge.0)))) {
                _ if let Some(trim) = fastening => format!(
                    "Left open for: {}",
                    trim.name.trim_start_matches("Left ").trim_start_matches("Right ").to_lowercase()
                ),
                _ if is_a_mouth => "Left open as the mouth of the pocket".to_owned(),
                Some((DetailKind::FelledSeam, side)) => format!("Felled onto the {side}, two rows of chainstitch 401"),
                Some((_, side)) => format!("Lockstitch 301, overlocked together, pressed to the {side}"),
                None if is_dart => "Lockstitch 301, pressed down or to the centre".to_owned(),
                None if is_knitted(garment.fabric_of(edges[0].0)) => "Four-thread overlock 514".to_owned(),
                None if is_lined => "Lockstitch 301, pressed open".to_owned(),
                None => "Lockstitch 301, edges overlocked 504".to_owned(),
            };
        let name = match role {
            _ if is_dart => format!("Dart or seam in the {first}"),
            EdgeRole::Other => format!("{first} to {second}"),
            role => format!("{first} to {second}, {}", role.name()),
        };
        let widths = edges.map(|edge: EdgeRef| {
            pattern.locate(edge).map_or(0.0, |(panel, index)| allowance(pattern, &pattern.panels[panel], index))
        });
        let (short, long) = (lengths[0].min(lengths[1]), lengths[0].max(lengths[1]));
        let eased = if long - short > 0.0025 {
            format!("{} of the {}", mm(long - short), if lengths[0] > lengths[1] { first } else { second })
        } else {
            String::new()
        };
        rows.push(vec![
            name,
            method,
            mm(short),
            if is_dart { String::new() } else { format!("{} and {}", mm(widths[0]), mm(widths[1])) },
            eased,
        ]);
    }
    for panel in &pattern.panels {
        let darts = panel.markings.lines.iter().filter(|line| line.kind == LineKind::Dart);
        let name = format!("Fish-eye dart in the {}", kind_of(pattern, panel.id));
        let row = |line: &crate::scene::Line| {
            vec![
                name.clone(),
                "Lockstitch 301, pressed to the centre".to_owned(),
                mm(line.points[0].distance(line.points[2])),
                String::new(),
                String::new(),
            ]
        };
        rows.extend(darts.map(row));
    }
    let columns = [
        ("Seam", 52.0),
        ("No.", 7.0),
        ("How it is sewn", 66.0),
        ("Length", 12.0),
        ("Allowances", 19.0),
        ("Ease in", 28.0),
    ];
    pages.table("Seams, in mm", &columns, counted(rows));
    pages.paragraph("Stitch numbers are those of ISO 4915. Sew seams at 4 stitches to the cm.", 0.4);
}

/// A place in words, from the top and the middle of its panel's sew line.
fn place(pattern: &Pattern, at: PanelPoint) -> String {
    let Some(panel) = pattern.panel(at.panel) else { return String::new() };
    let (way, offset) = (up(panel), at.flat - panel.centre());
    let top = panel.outline().into_iter().map(|point| (point - at.flat).dot(way)).fold(0.0, f32::max);
    let right = -way.perp().dot(offset);
    format!(
        "{}: centre {} under the top, {} {} of the middle",
        panel.name,
        mm(top),
        mm(right.abs()),
        if right < 0.0 { "left" } else { "right" }
    )
}

pub(super) fn details(pages: &mut Pages, garment: &Garment) {
    let pattern = &*garment.pattern;
    let row = |detail: &Detail| {
        let mut hosts: Vec<&str> = detail.hosts().into_iter().map(|id| kind_of(pattern, id)).collect();
        hosts.sort_unstable();
        hosts.dedup();
        let sizes = detail.kind.spec().sizes.into_iter().zip(detail.size.to_array());
        let sizes = sizes
            .filter_map(|(own, metres)| Some(format!("{} {}", own?.0.name.trim_start_matches("the "), mm(metres))));
        let (on, size) = match &detail.anchor {
            Anchor::Points(points) if points.len() == 1 => {
                (place(pattern, points[0]), sizes.collect::<Vec<_>>().join(", "))
            }
            &Anchor::Line(panel, id) => {
                let points = pattern.line(panel, id).map_or(&[][..], |line| &line.points);
                let (min, max) = polygon::bounds(points);
                let size = match detail.kind.has_pieces() {
                    true => format!("{} x {}", mm(max.x - min.x), mm(max.y - min.y)),
                    false => format!("{} long", mm(points.windows(2).map(|pair| pair[0].distance(pair[1])).sum())),
                };
                (format!("{}, as marked", hosts.join(", ")), size)
            }
            Anchor::Panels(_) => (hosts.join(", "), "the whole piece".to_owned()),
            _ => {
                let mut roles: Vec<EdgeRole> = detail.edges().iter().map(|&edge| pattern.edge_role(edge)).collect();
                roles =
                    EdgeRole::ALL.into_iter().filter(|role| *role != EdgeRole::Other && roles.contains(role)).collect();
                let on = [hosts.join(", ")]
                    .into_iter()
                    .chain(roles.into_iter().map(|role| format!("at the {}", role.name())));
                (on.collect::<Vec<_>>().join("; "), sizes.collect::<Vec<_>>().join(", "))
            }
        };
        let stitching = match detail.topstitch {
            Some(own) => {
                format!("{}, {} mm stitches", if own.has_two_rows { "Two rows" } else { "One row" }, mm(own.length))
            }
            None if detail.kind.is_fused() => "Fused".to_owned(),
            None if detail.kind == DetailKind::TurnedHem => "Blind stitch 103".to_owned(),
            None => String::new(),
        };
        let fabric = garment.panel_fabrics.get(&detail.id).map_or("self", |own| &own.name);
        vec![
            detail.name().to_owned(),
            on,
            size,
            stitching,
            if detail.kind.has_pieces() { fabric.to_owned() } else { String::new() },
        ]
    };
    let columns =
        [("Detail", 26.0), ("No.", 7.0), ("Where", 66.0), ("Size", 34.0), ("Stitching", 32.0), ("Fabric", 24.0)];
    // A ply that covers a pair of panels is two pieces.
    let times = |detail: &Detail| match &detail.anchor {
        Anchor::Panels(ids) if ids.iter().all(|&id| kind_of(pattern, id) == kind_of(pattern, ids[0])) => ids.len(),
        _ => 1,
    };
    let rows = pattern.details.iter().flat_map(|detail| std::iter::repeat_n(row(detail), times(detail)));
    pages.table("Finishes, pockets and plies, in mm", &columns, counted(rows.collect()));
    if pattern.details.iter().any(|detail| detail.topstitch.is_some()) {
        pages.paragraph("Topstitching is 1.6 mm from its edge or seam, and a second row is at 6.4 mm.", 0.4);
    }
}

/// Where each fastening, print, patch and embroidery goes.
pub(super) fn placements(pages: &mut Pages, garment: &Garment) {
    let (pattern, mut rows) = (&garment.pattern, Vec::new());
    let turned =
        |degrees: f32| if degrees == 0.0 { String::new() } else { format!(", turned {degrees:.0}° anticlockwise") };
    for trim in &garment.trims {
        let (placed, pieces) = (PlacedTrim::of(trim, garment), openings::pieces(pattern, trim));
        let (size, on) = match (&trim.arrangement, &pieces[..]) {
            (&Arrangement::Once(at), _) => {
                let (min, max) = placed.piece_bounds();
                (
                    format!("{} x {}", mm(max.x - min.x), mm(max.y - min.y)),
                    place(pattern, at) + &turned(trim.angle_degrees),
                )
            }
            (Arrangement::Along { route, .. }, [first, ..]) if trim.hold == Hold::Curve => {
                let length = mm(route::length(&route::runs(pattern, route)));
                (
                    format!("{} wide, {length} long", mm(trim.size)),
                    format!("Along the {}", pattern.panel(first.panel).map_or("", |own| &own.name)),
                )
            }
            (Arrangement::Along { route, .. }, [first, rest @ ..]) => {
                let pitch = route::length(&route::runs(pattern, route)) / rest.len().max(1) as f32;
                let first = rest.last().filter(|last| last.flat.y > first.flat.y).unwrap_or(first);
                let apart = if rest.is_empty() { String::new() } else { format!(", {} apart", mm(pitch)) };
                (
                    format!("{} of {}{apart}", placed.count(), mm(trim.size)),
                    format!("The highest is on the {}", place(pattern, *first)),
                )
            }
            _ => (format!("{} of {}", placed.count(), mm(trim.size)), "Scattered, as the pictures show".to_owned()),
        };
        let name = |edge: &EdgeRef| pattern.panel(edge.0).map_or("", |panel| &panel.name);
        let on = match &trim.closure {
            Some(own) if own.fastener == crate::scene::Fastener::Button => {
                let [over, under] = [&own.over, &own.under].map(|edges| {
                    let mut names: Vec<&str> = edges.iter().map(name).collect();
                    names.dedup();
                    names.join(" and the ")
                });
                format!(
                    "{on}. Cut buttonholes of {} in the {over}, and sew the buttons to the {under}.",
                    mm(1.25 * trim.size)
                )
            }
            None if trim.kind == crate::scene::TrimKind::Button => {
                format!("{on}. They are sewn on, with no buttonholes.")
            }
            None if trim.embroidery.is_some() => format!("{on}. Its stitches are sent as a machine's file."),
            None if let Some(own) = trim.cut_from() => format!(
                "{on}. Appliqué of {}, with its edge {}.",
                own.fabric.name,
                format!("{:?}", trim.edge).to_lowercase()
            ),
            None if trim.motif.is_some() => format!("{on}. It follows the lines that are marked on the pattern."),
            _ => on,
        };
        let colours = trim
            .embroidery
            .as_ref()
            .map_or(trim.colours.clone(), |own| own.threads.iter().map(|thread| thread.colour).collect());
        rows.push(vec![trim.name.clone().into(), size.into(), on.into(), Cell::Colours(colours)]);
    }
    for print in &garment.prints {
        let on = if print.layout == Layout::Placed { place(pattern, print.at) } else { "Repeated all over".to_owned() };
        let size = format!("{} x {}", mm(print.size().x), mm(print.size().y));
        rows.push(vec![
            format!("Print: {}", print.name).into(),
            size.into(),
            (on + &turned(print.angle_degrees)).into(),
            "".into(),
        ]);
    }
    pages.table(
        "Fastenings, prints and embroidery, in mm",
        &[("Item", 34.0), ("Size", 34.0), ("Placement, as seen from outside", 96.0), ("Colour", 22.0)],
        rows,
    );
    if !garment.trims.is_empty() || !garment.prints.is_empty() {
        pages.paragraph(
            "The top and the middle are those of the piece's sew line. Each place is also marked on the pattern.",
            0.4,
        );
    }
}

/// `scene` has only the garment.
pub(super) fn colourways(pages: &mut Pages, scene: &Scene) {
    let worn = |name: &str| {
        let mut own = scene.clone();
        own.apply(Edit::WearColourway(name.to_owned())).ok().map(|()| (name.to_owned(), own))
    };
    let mut all: Vec<(String, Scene)> = scene.colourways.iter().filter_map(|own| worn(&own.name)).collect();
    if all.iter().all(|own| own.1.garments != scene.garments) {
        all.insert(0, ("As sampled".to_owned(), scene.clone()));
    }
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (name, scene) in all {
        let garment = &scene.garments[0];
        let fabrics = [&garment.fabric].into_iter().chain(garment.panel_fabrics.values());
        let mut items: Vec<(&str, Vec<[u8; 3]>)> =
            fabrics.map(|own| (&*own.name, vec![own.look.mean_colour()])).collect();
        items.extend(garment.trims.iter().map(|trim| {
            (
                &*trim.name,
                trim.embroidery
                    .as_ref()
                    .map_or(trim.colours.clone(), |own| own.threads.iter().map(|thread| thread.colour).collect()),
            )
        }));
        items.extend(
            garment
                .pattern
                .details
                .iter()
                .filter_map(|detail| Some(("Topstitching thread", vec![detail.topstitch?.colour?]))),
        );
        for (index, item) in items.iter().enumerate().filter(|(index, item)| !items[..*index].contains(item)) {
            rows.push(vec![
                if index == 0 { name.as_str() } else { "" }.into(),
                item.0.into(),
                Cell::Colours(item.1.clone()),
            ]);
        }
    }
    pages.table("Colourways", &[("Colourway", 1.0), ("Item", 1.0), ("Colour", 1.0)], rows);
}

/// `scene` has only the garment.
pub(super) fn bill(pages: &mut Pages, scene: &Scene) {
    let mut rows = bill::rows(scene);
    // A fabric's area and its length are one row here.
    for area in rows.extract_if(.., |row| row.kind == "Fabric").collect::<Vec<_>>() {
        match rows.iter_mut().find(|row| row.kind == bill::TO_BUY && row.item == area.item) {
            Some(row) => row.details += &format!("; {:.2} m² of {}", area.quantity, area.details),
            None => rows.insert(0, area),
        }
    }
    let row = |row: &bill::Row| {
        let ([_, kind, item, details, _, quantity, unit], [price, cost]) = (row.cells(), row.money());
        vec![
            kind.into(),
            item.into(),
            details.into(),
            Cell::Colours(row.colours.clone()),
            quantity.into(),
            unit.into(),
            price.into(),
            cost.into(),
        ]
    };
    let mut cells: Vec<Vec<Cell>> = rows.iter().map(row).collect();
    if let Some(total) = rows.iter().filter_map(bill::Row::cost).reduce(|a, b| a + b) {
        cells.push(["Total", "of the priced items", "", "", "", "", "", &format!("{total:.2}")].map(Cell::from).into());
    }
    let columns = [
        ("Kind", 14.0),
        ("Item", 36.0),
        ("Details", 50.0),
        ("Colour", 24.0),
        ("Quantity", 15.0),
        ("Unit", 12.0),
        ("Price", 14.0),
        ("Cost", 14.0),
    ];
    pages.table("Bill of materials, for one garment in the sample size", &columns, cells);
    pages.paragraph("A length to buy is that of a marker for one garment, with nothing added for shrinkage or the ends of the roll.", 0.4);
}

/// The kind of piece, the fabric and the size that some pieces share, and the number and the name of each.
type Group = ([String; 3], Vec<(usize, String)>);

/// The pieces are numbered as on the page that draws them.
pub(super) fn cutting_list(pages: &mut Pages, garment: &Garment) {
    let mut groups: Vec<Group> = Vec::new();
    for (number, piece) in (1..).zip(pieces::of(garment).0) {
        let name = piece
            .name
            .trim_start_matches("left ")
            .trim_start_matches("right ")
            .trim_end_matches(|own: char| own.is_ascii_digit());
        let key = [
            name.trim_end().to_owned(),
            piece.label.material.clone(),
            format!("{} x {}", mm(piece.extent().x), mm(piece.extent().y)),
        ];
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push((number, piece.name)),
            None => groups.push((key, vec![(number, piece.name)])),
        }
    }
    let row = |([kind, fabric, size], all): Group| {
        let numbers: Vec<String> = all.iter().map(|own| own.0.to_string()).collect();
        let name = if all.len() == 1 { all[0].1.clone() } else { kind };
        [numbers.join(", "), name, all.len().to_string(), fabric, size].map(Cell::Text).into()
    };
    let columns = [("No.", 22.0), ("Piece", 70.0), ("Cut", 12.0), ("Fabric", 40.0), ("Size, with allowances", 40.0)];
    pages.table("Cutting list, in mm", &columns, groups.into_iter().map(row).collect());
}
