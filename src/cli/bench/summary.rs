//! Every benchmark, as one table of their headline figures.

use super::{Arguments, Benchmark, machine};
use crate::cli::{Report, progress};
use crate::error::Result;
use clap::ValueEnum;
use serde_json::{Map, json};

/// For each headline figure: its label, its JSON pointer in the benchmark's report, and its unit.
fn headlines(benchmark: Benchmark) -> &'static [[&'static str; 3]] {
    match benchmark {
        Benchmark::Scaling => &[
            ["10,000 vertices", "/rows/0/us_per_step", "µs a step"],
            ["100,000 vertices", "/rows/2/us_per_step", "µs a step"],
            ["100,000 vertices", "/rows/2/megabytes", "MB"],
        ],
        Benchmark::Curtain => &[["10,201 vertices", "/ms_per_frame", "ms a frame"]],
        Benchmark::Garment => &[["a muslin dress of 10,000 vertices", "/rows/0/ms_per_frame", "ms a frame"]],
        Benchmark::Suit => &[["at Final", "/rows/1/seconds", "s"], ["walking at Draft", "/walking_ms", "ms a frame"]],
        Benchmark::Outfit => &[["one garment", "/one_ms", "ms a frame"], ["ten garments", "/ten_ms", "ms a frame"]],
        Benchmark::Limits => &[["the core's peak", "/gflops/0", "GFLOP/s"], ["the solver", "/gflops/1", "GFLOP/s"]],
        Benchmark::Gpu => &[
            ["25,600 vertices on the CPU", "/rows/2/cpu_ms", "ms a frame"],
            ["the same on the GPU", "/rows/2/gpu_ms", "ms a frame"],
        ],
        Benchmark::Harmonic => &[["253,128 springs", "/rows/0/steps_per_second", "steps a second"]],
        Benchmark::Spring => &[["amplitude after 100 short steps", "/steps/0/amplitude/0", "of 1"]],
        Benchmark::Attachments => &[["1,000 buttons", "/rows/0/with_lod_ms", "ms a frame"]],
        Benchmark::Wrinkles => &[["50,000 vertices", "/rows/2/ms_per_frame", "ms a frame"]],
        Benchmark::Rigidity => &[["a moving 120 mm disc", "/rows/1/moving_ms", "ms a frame"]],
        Benchmark::Layers => &[["250,000 triangles resolved", "/rows/0/resolve_ms", "ms"]],
        Benchmark::Probes => &[["five layers probed", "/rows/0/frame_ms/1", "ms a frame"]],
        Benchmark::Refit => {
            &[["an outfit on another size", "/rows/1/seconds", "s"], ["a longer hem", "/hem_seconds", "s"]]
        }
        Benchmark::Assembly => &[["20 pieces", "/rows/0/seconds", "s"], ["60 pieces", "/rows/1/seconds", "s"]],
        Benchmark::Cutting => &[["princess seams", "/rows/0/seconds", "s"], ["a yoke", "/rows/1/seconds", "s"]],
        Benchmark::Marker => &[["one shirt", "/rows/0/seconds", "s"], ["four shirts", "/rows/1/seconds", "s"]],
        Benchmark::Fit => &[["poplin, by evolution", "/rows/0/seconds", "s"]],
        Benchmark::Editor => &[["the sequinned dress walking", "/main_thread_ms", "ms a frame"]],
    }
}

/// A benchmark that cannot run here is left out, with a warning.
pub(super) fn run(arguments: &Arguments) -> Result<Report> {
    let (processor, threads) = (machine::processor(), rayon::current_num_threads());
    let adapter = crate::cloth::processor::adapter().ok().map(|(name, _)| name);
    let mut lines = vec![
        format!("Processor: {processor}, {threads} threads"),
        format!("Adapter: {}\n", adapter.as_deref().unwrap_or("none")),
    ];
    let (mut all, mut warnings, mut progress) = (Map::new(), Vec::new(), progress());
    for &benchmark in Benchmark::value_variants() {
        let name = format!("{benchmark:?}").to_lowercase();
        progress(&format!("Measuring {name}"))?;
        match benchmark.run(arguments) {
            Ok(mut report) => {
                for [what, place, unit] in headlines(benchmark) {
                    let figure = report.json.pointer(place).and_then(serde_json::Value::as_f64).unwrap_or(f64::NAN);
                    lines.push(format!("{name:13}{what:35}{figure:9.*} {unit}", if figure < 100.0 { 2 } else { 0 }));
                }
                warnings.append(&mut report.warnings);
                all.insert(name, report.json);
            }
            Err(error) => warnings.push(format!("{name} was left out: {error}")),
        }
    }
    let json = json!({ "processor": processor, "threads": threads, "adapter": adapter, "benchmarks": all });
    Ok(Report::new(lines.join("\n"), json).with_warnings(warnings))
}
