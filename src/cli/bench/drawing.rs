//! Benchmarks that draw.

use crate::cli::Report;
use crate::error::Result;
use serde_json::json;
use std::path::PathBuf;

pub(super) fn probes(scene: Option<PathBuf>) -> Result<Report> {
    let outfit = scene.map_or_else(|| crate::layers::bench::outfit(40_000), |path| crate::scene::file::open(&path))?;
    let outfit = crate::ops::garments::fully_draped(&outfit, crate::cli::progress())?.value;
    let (rows, adapter) = crate::bench::probes::run(&outfit)?;
    let mut lines = vec!["        showing through: plain  probed  frame ms: plain  probed  ratio".to_owned()];
    for row in &rows {
        let ([before, after], [plain, probed]) = (row.showing_percent, row.frame_ms);
        lines.push(format!("{:8}{before:21.2}%{after:7.3}%{plain:17.0}{probed:8.0}{:7.2}", row.name, probed / plain));
    }
    lines.push(format!("on {adapter}"));
    Ok(Report::new(lines.join("\n"), json!({ "adapter": adapter, "rows": rows })))
}

pub(super) fn rigidity() -> Result<Report> {
    let (mut lines, mut rows) =
        (vec!["disc mm   grid  moving ms  still ms  solves while still".to_owned()], Vec::new());
    let adapter = crate::bench::rigidity::run(|row| {
        lines.push(format!(
            "{:7.0}{:6}²{:11.1}{:10.1}{:20}",
            row.disc_mm, row.cells, row.moving_ms, row.still_ms, row.solves_while_still
        ));
        rows.push(row);
    })?;
    lines.push(format!("on {adapter}"));
    Ok(Report::new(lines.join("\n"), json!({ "adapter": adapter, "rows": rows })))
}

pub(super) fn attachments(most: u32, picture: Option<PathBuf>) -> Result<Report> {
    let (mut rows, mut progress) = (Vec::new(), crate::cli::progress());
    let mut lines = vec![
        "held   buttons  unwarped ms  warped ms  ratio  with LOD ms  faster  CPU ms  bytes each  RMS of 255".to_owned(),
    ];
    let adapter = crate::bench::buttons::run(most, |row| {
        lines.push(format!(
            "{:<6}{:8}{:13.0}{:11.0}{:7.2}{:13.0}{:8.1}{:8.1}{:12.0}{:12.1}",
            row.hold.to_lowercase(),
            row.count,
            row.unwarped_ms,
            row.warped_ms,
            row.warped_ms / row.unwarped_ms,
            row.with_lod_ms,
            row.warped_ms / row.with_lod_ms,
            row.cpu_ms,
            row.bytes_per_instance,
            row.rms_difference
        ));
        rows.push(row);
        let _ = progress(&format!("Measured {} of 9", rows.len()));
    })?;
    if let Some((path, row)) = picture.zip(rows.last()) {
        crate::disk::write(&path, &crate::formats::picture::png(&row.pictures)?)?;
    }
    lines.push(format!("on {adapter}"));
    Ok(Report::new(lines.join("\n"), json!({ "adapter": adapter, "rows": rows })))
}

pub(super) fn editor(scene: Option<&std::path::Path>) -> Result<Report> {
    use crate::scene::file;
    let scene = scene.map_or_else(|| file::from_text(file::SAMPLES[2].1), file::open)?;
    let [own, drawing] = crate::editor::bench::run(scene)?;
    let text = format!("the main thread works for {own:.2} ms a frame, and drawing takes {drawing:.0} ms");
    Ok(Report::new(text, json!({ "main_thread_ms": own, "drawing_ms": drawing })))
}
