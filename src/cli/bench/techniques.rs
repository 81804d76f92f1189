//! Benchmarks of the work that starts from a drape: refitting, wrinkles and layers.

use crate::cli::Report;
use crate::error::Result;
use serde_json::json;

pub(super) fn refit() -> Result<Report> {
    let mut scene = crate::scene::file::from_text(crate::scene::file::SAMPLES[1].1)?;
    let (mut lines, mut rows) = (vec!["to         seconds".to_owned()], Vec::new());
    for name in ["woman-xs", "woman-3xl", "man-3xl", "child-4", "woman"] {
        let start = std::time::Instant::now();
        let body = crate::ops::bodies::body_from(name.as_ref(), Default::default())?.value;
        scene.apply(crate::ops::bodies::change_body(&scene, body)?)?;
        let seconds = start.elapsed().as_secs_f64();
        lines.push(format!("{name:10}{seconds:8.2}"));
        rows.push(json!({ "body": name, "seconds": seconds }));
    }
    let hem = lengthen_hem()?;
    lines.push(format!("a longer hem on the sequinned dress, with its trims laid out again: {hem:.2}"));
    Ok(Report::new(
        lines.join("\n"),
        json!({ "threads": rayon::current_num_threads(), "rows": rows, "hem_seconds": hem }),
    ))
}

/// Returns the seconds that it takes to lengthen the sequinned dress and lay its trims out again.
fn lengthen_hem() -> Result<f64> {
    use crate::pattern::{drafting::outline, redraft::redrafted};
    let garment = crate::scene::file::from_text(crate::scene::file::SAMPLES[2].1)?.garments.remove(0);
    let (start, mut pattern) = (std::time::Instant::now(), crate::scene::Pattern::clone(&garment.pattern));
    for skirt in garment.pattern.panels.iter().filter(|panel| panel.name.ends_with("skirt")) {
        let (top, hem) = (skirt.centre() + glam::Vec2::Y, [0, 1, skirt.edges.len() - 1]);
        outline::change(&mut pattern, skirt.id, |edges| {
            hem.into_iter().for_each(|k| edges[k].start = top.lerp(edges[k].start, 1.1))
        })?;
    }
    let longer = redrafted(&garment, pattern)?;
    if let Some(drape) = &longer.drape {
        drop(crate::attachments::GarmentTrims::of(&longer, &drape.mesh));
    }
    Ok(start.elapsed().as_secs_f64())
}

/// Each edit is made on both sides of a block that is draped at Draft, and the drape is carried over to the new panels.
pub(super) fn cutting() -> Result<Report> {
    use crate::mannequin::{Landmarks, Preset};
    use crate::scene::{Edit, Scene};
    let edits = [
        (
            "princess seams",
            "dress",
            json!({"op": "cut", "on": "dress/front bodice", "line_mm": [[150, 400], [90, 0], [90, -400]], "smooth": true}),
        ),
        ("a yoke", "shirt", json!({"op": "cut", "on": "shirt/back", "line_mm": [[-900, 250], [900, 250]]})),
        (
            "a moved dart",
            "dress",
            json!({"op": "pivot-dart", "on": "dress/front bodice", "dart_mm": [90, -60], "to_mm": [170, 80]}),
        ),
        (
            "a slash",
            "pencil-skirt",
            json!({"op": "spread", "on": "pencil skirt/front", "line_mm": [[170, -900], [170, 900]], "by_mm": 100}),
        ),
    ];
    let (mut lines, mut rows) = (vec!["edit            seconds".to_owned()], Vec::new());
    for (name, block, mut operation) in edits {
        let mut scene = Scene::new(Some(Preset::USUAL.body()?));
        let figure = Landmarks::of_body(scene.body.as_ref());
        if let Some(block) = crate::pattern::blocks::Block::find(block) {
            scene.apply(Edit::AddGarment(block.basic(&figure)?))?;
        }
        crate::cloth::drape(&mut scene, |_| Ok(()))?;
        operation["mirror"] = true.into();
        let start = std::time::Instant::now();
        crate::ops::editing::script::run(&mut scene, &json!([operation]).to_string())?;
        let seconds = start.elapsed().as_secs_f64();
        lines.push(format!("{name:15}{seconds:8.3}"));
        rows.push(json!({ "edit": name, "seconds": seconds }));
    }
    Ok(Report::new(lines.join("\n"), json!({ "threads": rayon::current_num_threads(), "rows": rows })))
}

pub(super) fn wrinkles() -> Result<Report> {
    let (mut lines, mut rows) = (vec!["vertices  ms a frame  ns a vertex".to_owned()], Vec::new());
    for wanted in [12_500, 25_000, 50_000, 100_000, 200_000] {
        let (vertices, ms) = crate::wrinkles::bench::run(wanted)?;
        lines.push(format!("{vertices:8}{ms:12.2}{:13.0}", 1e6 * ms / vertices as f64));
        rows.push(json!({ "vertices": vertices, "ms_per_frame": ms }));
    }
    let threads = rayon::current_num_threads();
    lines.push(format!("on {threads} threads"));
    Ok(Report::new(lines.join("\n"), json!({ "threads": threads, "rows": rows })))
}

pub(super) fn layers() -> Result<Report> {
    let (rows, threads) =
        ([crate::layers::bench::run(250_000)?, crate::layers::bench::run(2_500_000)?], rayon::current_num_threads());
    let mut lines = vec!["triangles  preparation ms  resolve ms  moved vertices".to_owned()];
    lines.extend(rows.iter().map(|row| {
        format!("{:9}{:16.0}{:12.0}{:16}", row.triangles, row.preparation_ms, row.resolve_ms, row.moved_vertices)
    }));
    lines.push(format!("on {threads} threads"));
    Ok(Report::new(lines.join("\n"), json!({ "threads": threads, "rows": rows })))
}

/// The pieces have no names, and lie on their sides. Those of the other blocks stand in for alternatives and linings.
pub(super) fn assembly() -> Result<Report> {
    use crate::pattern::assembly::{Wish, assemble};
    let (figure, mut lines, mut rows) =
        (crate::mannequin::Landmarks::of_body(None), vec!["pieces  seconds".to_owned()], Vec::new());
    let mut blocks: Vec<_> = crate::pattern::blocks::BLOCKS.iter().collect();
    blocks.sort_by_key(|block| block.name != "shirt");
    let panels = blocks
        .iter()
        .filter_map(|block| block.basic_pattern(&figure, Default::default()).ok())
        .flat_map(|own| own.panels);
    let nameless = |panel| crate::formats::pieces::Piece {
        name: String::new(),
        ..crate::pattern::pieces::piece(&panel).mapped(glam::Vec2::perp)
    };
    let all: Vec<_> = panels.map(nameless).collect();
    for count in [20, 60] {
        let (pieces, ids): (Vec<_>, Vec<_>) =
            all.iter().cloned().cycle().zip((0..count).map(crate::scene::PanelId)).unzip();
        let start = std::time::Instant::now();
        assemble(&pieces, &vec![Wish::default(); pieces.len()], &ids, &figure)?;
        let seconds = start.elapsed().as_secs_f64();
        lines.push(format!("{count:6}{seconds:9.2}"));
        rows.push(json!({ "pieces": count, "seconds": seconds }));
    }
    Ok(Report::new(lines.join("\n"), json!({ "threads": rayon::current_num_threads(), "rows": rows })))
}
