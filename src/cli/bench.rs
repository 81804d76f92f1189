use super::Report;
use crate::cloth::{self, curtain};
use crate::error::Result;
use serde_json::json;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(default_value = "curtain", ignore_case = true)]
    name: Benchmark,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Benchmark {
    /// A sheet of 101 x 101 vertices swings onto a ball for 120 frames
    Curtain,
    /// The harmonic step beside explicit Euler, on one spring whose exact motion is known
    Spring,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    match arguments.name {
        Benchmark::Curtain => curtain(),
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
