use super::Report;
use crate::cloth::curtain;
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
}

pub(super) fn run(Arguments { name: Benchmark::Curtain }: Arguments) -> Result<Report> {
    let (result, threads) = (curtain::run()?, rayon::current_num_threads());
    let text = format!(
        "curtain: {:.2} ms a frame on {threads} threads; stretch {:.3}%, hem at {:.3} m",
        result.ms_per_frame, result.stretch_percent, result.hem_y
    );
    let mut json = json!(result);
    json["threads"] = json!(threads);
    Ok(Report::new(text, json))
}
