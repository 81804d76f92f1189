use super::Report;
use crate::cloth::{self, curtain};
use crate::error::Result;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(default_value = "curtain", ignore_case = true)]
    name: Benchmark,
    /// The most buttons to draw
    #[arg(long, default_value = "65000", value_parser = clap::value_parser!(u32).range(1..=65_000))]
    buttons: u32,
    /// Save the last picture of buttons, with level of detail on the left and without on the right
    #[arg(long, value_name = "OUT.png")]
    picture: Option<PathBuf>,
    /// The outfit whose pixels to probe [default: five sample garments]
    #[arg(long)]
    scene: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Benchmark {
    /// A sheet of 101 x 101 vertices swings onto a ball for 120 frames
    Curtain,
    /// The harmonic step beside explicit Euler, on one spring whose exact motion is known
    Spring,
    /// Up to 65,000 buttons of 928 triangles, held at points, by area and along a curve
    Attachments,
    /// The waves of a moving sheet that is wrinkled all over, from 12,500 to 200,000 vertices
    Wrinkles,
    /// The warp around a rigid disc, by the disc's size and on grids from 256² to 2048²
    Rigidity,
    /// Five garments of 250,000 and of 2,500,000 triangles are put in order
    Layers,
    /// What still shows through when only pixels are probed, on an outfit and on four falling sheets, and the cost
    Probes,
    /// From choosing another size to having the outfit on it, and from lengthening a hem to having the cloth there
    Refit,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    match arguments.name {
        // From inside the pool, this thread is one of the workers rather than one more.
        Benchmark::Curtain => rayon::scope(|_| curtain()),
        Benchmark::Attachments => attachments(arguments.buttons, arguments.picture),
        Benchmark::Wrinkles => rayon::scope(|_| wrinkles()),
        Benchmark::Rigidity => rigidity(),
        Benchmark::Layers => rayon::scope(|_| layers()),
        Benchmark::Probes => probes(arguments.scene),
        Benchmark::Refit => refit(),
        Benchmark::Spring => Ok(spring()),
    }
}

fn spring() -> Report {
    let rows = [0.1, 0.5, 1.0, 1.5].map(cloth::compare_with_euler);
    let mut lines = vec![
        "      error in one step   amplitude after 100".to_owned(),
        "  wh  harmonic     Euler  harmonic     Euler".to_owned(),
    ];
    for row in &rows {
        let figures = [row.step_error, row.amplitude].concat().into_iter().map(|figure| format!("{figure:10.1e}"));
        lines.push(format!("{:4.1}{}", row.phase, figures.collect::<String>()));
    }
    Report::new(lines.join("\n"), json!({ "steps": rows }))
}

fn curtain() -> Result<Report> {
    let (result, threads) = (curtain::run()?, rayon::current_num_threads());
    let text = format!(
        "curtain: {:.2} ms a frame on {threads} threads; stretch {:.3}%, hem at {:.3} m",
        result.ms_per_frame, result.stretch_percent, result.hem_y
    );
    let mut json = json!(result);
    json["threads"] = json!(threads);
    Ok(Report::new(text, json))
}

fn refit() -> Result<Report> {
    let mut scene = crate::scene::file::from_text(crate::scene::file::SAMPLES[1].1)?;
    let (mut lines, mut rows) = (vec!["to         seconds".to_owned()], Vec::new());
    for name in ["woman-xs", "woman-3xl", "man-3xl", "child-4", "woman"] {
        let start = std::time::Instant::now();
        let body = crate::fitting::body_from(name.as_ref(), Default::default())?.value;
        scene.apply(crate::fitting::change_body(&scene, body)?)?;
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

/// Returns seconds.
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
    longer.drape.iter().for_each(|drape| drop(crate::attachments::Decor::new(&longer, &drape.mesh, None)));
    Ok(start.elapsed().as_secs_f64())
}

fn wrinkles() -> Result<Report> {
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

fn layers() -> Result<Report> {
    let (rows, threads) =
        ([crate::layers::bench::run(250_000)?, crate::layers::bench::run(2_500_000)?], rayon::current_num_threads());
    let mut lines = vec!["triangles  preparation ms  resolve ms  moved vertices".to_owned()];
    lines.extend(rows.iter().map(|row| {
        format!("{:9}{:16.0}{:12.0}{:16}", row.triangles, row.preparation_ms, row.resolve_ms, row.moved_vertices)
    }));
    lines.push(format!("on {threads} threads"));
    Ok(Report::new(lines.join("\n"), json!({ "threads": threads, "rows": rows })))
}

#[cfg(feature = "app")]
fn probes(scene: Option<PathBuf>) -> Result<Report> {
    let outfit = scene.map_or_else(|| crate::layers::bench::outfit(40_000), |path| crate::scene::file::open(&path))?;
    let outfit = crate::design::fully_draped(&outfit, super::progress())?.value;
    let (rows, adapter) = crate::studio::layers_bench::run(&outfit)?;
    let mut lines = vec!["        showing through: plain  probed  frame ms: plain  probed  ratio".to_owned()];
    for row in &rows {
        let ([before, after], [plain, probed]) = (row.showing_percent, row.frame_ms);
        lines.push(format!("{:8}{before:21.2}%{after:7.3}%{plain:17.0}{probed:8.0}{:7.2}", row.name, probed / plain));
    }
    lines.push(format!("on {adapter}"));
    Ok(Report::new(lines.join("\n"), json!({ "adapter": adapter, "rows": rows })))
}

#[cfg(not(feature = "app"))]
fn probes(_: Option<PathBuf>) -> Result<Report> {
    super::cannot_draw()
}

#[cfg(feature = "app")]
fn rigidity() -> Result<Report> {
    let (mut lines, mut rows) =
        (vec!["disc mm   grid  moving ms  still ms  solves while still".to_owned()], Vec::new());
    let adapter = crate::studio::rigidity_bench::run(|row| {
        lines.push(format!(
            "{:7.0}{:6}²{:11.1}{:10.1}{:20}",
            row.disc_mm, row.cells, row.moving_ms, row.still_ms, row.solves_while_still
        ));
        rows.push(row);
    })?;
    lines.push(format!("on {adapter}"));
    Ok(Report::new(lines.join("\n"), json!({ "adapter": adapter, "rows": rows })))
}

#[cfg(not(feature = "app"))]
fn rigidity() -> Result<Report> {
    super::cannot_draw()
}

#[cfg(feature = "app")]
fn attachments(most: u32, picture: Option<PathBuf>) -> Result<Report> {
    let (mut rows, mut progress) = (Vec::new(), super::progress());
    let mut lines = vec![
        "held   buttons  unwarped ms  warped ms  ratio  with LOD ms  faster  CPU ms  bytes each  RMS of 255".to_owned(),
    ];
    let adapter = crate::studio::buttons_bench::run(most, |row| {
        lines.push(format!(
            "{:<6}{:8}{:13.0}{:11.0}{:7.2}{:13.0}{:8.1}{:8.1}{:12.0}{:12.1}",
            format!("{:?}", row.hold).to_lowercase(),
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

#[cfg(not(feature = "app"))]
fn attachments(_: u32, _: Option<PathBuf>) -> Result<Report> {
    super::cannot_draw()
}
