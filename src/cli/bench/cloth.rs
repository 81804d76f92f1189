//! Benchmarks of the solver.

use super::machine;
use crate::cli::Report;
use crate::cloth::processor::{self, Processor};
use crate::cloth::{self, bench};
use crate::error::Result;
use crate::mannequin::{Landmarks, Preset};
use crate::pattern::blocks::Block;
use crate::scene::{DRAFT_SPACING_MM, Edit, FINAL_SPACING_MM, Fabric, Garment, Scene};
use serde_json::json;

/// Table 1 of Kang and Cho: vertices along a side, number of springs, and their frames per second on a GPU, including
/// drawing.
const PAPER: [(u32, usize, f32); 6] = [
    (160, 253_128, 68.1),
    (176, 306_600, 57.1),
    (200, 396_400, 47.2),
    (256, 650_760, 30.3),
    (296, 870_840, 23.1),
    (336, 1_233_920, 15.7),
];

fn table(lines: Vec<String>, rows: Vec<serde_json::Value>) -> Report {
    let threads = rayon::current_num_threads();
    Report::new(format!("{}\non {threads} threads", lines.join("\n")), json!({ "threads": threads, "rows": rows }))
        .with_gpu_status()
}

/// Compares the harmonic step with symplectic Euler, both with the update order and damping of the solver.
pub(super) fn spring() -> Report {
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

pub(super) fn curtain() -> Result<Report> {
    let (result, threads) = (bench::curtain::run(Processor::chosen_for(0))?, rayon::current_num_threads());
    let text = format!(
        "curtain: {:.2} ms a frame on {threads} threads; stretch {:.3}% and at most {:.2}%, hem at {:.3} m",
        result.ms_per_frame, result.stretch_percent, result.most_stretch_percent, result.hem_y
    );
    let mut json = json!(result);
    json["threads"] = json!(threads);
    Ok(Report::new(text, json).with_gpu_status())
}

fn block(name: &str) -> &'static Block {
    Block::find(name).expect("the block is built in")
}

fn dressed(garments: impl IntoIterator<Item = Garment>) -> Result<Scene> {
    let mut scene = Scene::new(Some(Preset::USUAL.body()?));
    garments.into_iter().try_for_each(|garment| scene.apply(Edit::AddGarment(garment)))?;
    Ok(scene)
}

pub(super) fn suit() -> Result<Report> {
    let loose = dressed(["shirt", "trousers", "jacket"].map(|name| block(name).garment(&Landmarks::of_body(None))))?;
    let (mut lines, mut rows) = (vec!["spacing  vertices  seconds to rest  crossings".to_owned()], Vec::new());
    let mut walking_ms = 0.0;
    for spacing_mm in [DRAFT_SPACING_MM, FINAL_SPACING_MM] {
        let (mut scene, start) = (Scene { spacing_mm, ..loose.clone() }, std::time::Instant::now());
        let cloth::Outcome { vertices, crossings, .. } = cloth::drape(&mut scene, |_| Ok(()))?;
        let seconds = start.elapsed().as_secs_f64();
        lines.push(format!("{spacing_mm:4} mm{vertices:10}{seconds:17.1}{crossings:11}"));
        rows.push(
            json!({ "spacing_mm": spacing_mm, "vertices": vertices, "seconds": seconds, "crossings": crossings }),
        );
        if spacing_mm == DRAFT_SPACING_MM {
            walking_ms = bench::walking(scene)?;
        }
    }
    lines.push(format!("walking at Draft takes {walking_ms:.1} ms a frame"));
    let mut report = table(lines, rows);
    report.json["walking_ms"] = json!(walking_ms);
    Ok(report)
}

/// Each garment is draped and timed alone, so that the ten are compared with the mean of their own kind. They are then
/// sewn one over another on the same body, as a designer would put them on.
pub(super) fn outfit() -> Result<Report> {
    let names =
        ["trousers", "pencil-skirt", "tshirt", "shirt", "skirt", "dress", "sweater", "circle-skirt", "jacket", "coat"];
    let (mut all, mut one_ms) = (dressed([])?, 0.0);
    for name in names {
        let garment = block(name).basic(&Landmarks::of_body(None))?;
        let mut alone = Scene { garments: Vec::new(), ..all.clone() };
        [&mut alone, &mut all].into_iter().try_for_each(|scene| scene.apply(Edit::AddGarment(garment.clone())))?;
        cloth::drape(&mut alone, |_| Ok(()))?;
        one_ms += bench::in_a_breeze(alone, [5, 60])? / names.len() as f64;
    }
    let cloth::Outcome { vertices, crossings, .. } = cloth::drape(&mut all, |_| Ok(()))?;
    let ten_ms = bench::in_a_breeze(all, [5, 60])?;
    let text = format!(
        "one garment takes {one_ms:.1} ms a frame, and ten take {ten_ms:.1} ms with {vertices} vertices and {crossings} crossings"
    );
    Ok(Report::new(text, json!({ "one_ms": one_ms, "ten_ms": ten_ms, "vertices": vertices, "crossings": crossings })))
}

pub(super) fn limits() -> Result<Report> {
    let limits = bench::limits::run()?;
    let line = |name: &str, [peak, own]: [f64; 2], unit: &str| {
        format!("{name}: the solver uses {own:.0} of {peak:.0} {unit} on one core, which is {:.0}%", 100.0 * own / peak)
    };
    let lines = [line("arithmetic", limits.gflops, "GFLOP/s"), line("memory", limits.gigabytes, "GB/s")];
    Ok(Report::new(lines.join("\n"), json!(limits)))
}

pub(super) fn garment() -> Result<Report> {
    let (mut lines, mut rows) = (vec!["fabric    vertices  ms a frame".to_owned()], Vec::new());
    let body = Preset::USUAL.body()?;
    let (first, all) = (["muslin", "jersey", "satin", "poplin", "denim"], Fabric::presets());
    let others = all.iter().map(|fabric| fabric.name.to_lowercase()).filter(|name| !first.contains(&name.as_str()));
    for fabric in first.map(str::to_owned).into_iter().chain(others) {
        let mut scene = Scene::new(Some(body.clone()));
        let dress =
            Garment { fabric: Fabric::preset(&fabric)?, ..block("dress").basic(&Landmarks::of_body(Some(&body)))? };
        [Edit::AddGarment(dress), Edit::SetSpacing(12.3)].into_iter().try_for_each(|edit| scene.apply(edit))?;
        let (vertices, ms) = bench::worn(scene)?;
        lines.push(format!("{fabric:10}{vertices:8}{ms:12.1}"));
        rows.push(json!({ "fabric": fabric, "vertices": vertices, "ms_per_frame": ms }));
    }
    Ok(table(lines, rows))
}

pub(super) fn scaling() -> Result<Report> {
    let (mut lines, mut rows) = (vec!["vertices  µs a step  steps a frame  ms a frame  MB".to_owned()], Vec::new());
    let before = machine::megabytes();
    for (side, frames) in [(100, 120), (178, 40), (317, 12)] {
        let (vertices, mut megabytes) = (side * side, 0.0);
        let (ms, steps) =
            bench::of_size(side, frames, Processor::chosen_for(0), || megabytes = machine::megabytes() - before)?;
        let step = 1000.0 * ms / steps as f64;
        lines.push(format!("{vertices:8}{step:11.1}{steps:15}{ms:12.1}{megabytes:4.0}"));
        rows.push(json!({ "vertices": vertices, "us_per_step": step, "ms_per_frame": ms, "megabytes": megabytes }));
    }
    Ok(table(lines, rows))
}

pub(super) fn harmonic() -> Result<Report> {
    let (mut lines, mut rows) =
        (vec!["vertices    springs  steps a second  the paper's frames".to_owned()], Vec::new());
    for (side, springs, paper) in PAPER {
        let (vertices, rate) = (side * side, bench::springs(side, springs, Processor::chosen_for(0))?);
        lines.push(format!("{vertices:8}{springs:11}{rate:16.0}{paper:20.1}"));
        rows.push(json!({ "vertices": vertices, "springs": springs, "steps_per_second": rate }));
    }
    Ok(table(lines, rows))
}

pub(super) fn gpu() -> Result<Report> {
    let ((adapter, _), trial) = (processor::adapter()?, bench::trial()?);
    processor::take_warning().map_or(Ok(()), |warning| Err(crate::error::Error::new(warning)))?;
    let (mut lines, mut rows) = (vec!["vertices  ms a frame: CPU      GPU".to_owned()], Vec::new());
    for &(vertices, [cpu, gpu]) in &trial {
        lines.push(format!("{vertices:8}{cpu:17.1}{gpu:9.1}"));
        rows.push(json!({ "vertices": vertices, "cpu_ms": cpu, "gpu_ms": gpu }));
    }
    let wins = bench::gpu_wins_from(&trial)
        .map_or("at none of these sizes".to_owned(), |from| format!("from {from} vertices"));
    lines.push(format!("{adapter} is the faster {wins}"));
    Ok(Report::new(lines.join("\n"), json!({ "adapter": adapter, "rows": rows })))
}
