//! The command line. Each subcommand has its own file, and the doc comments on clap's types are the help text.

mod add;
mod add_detail;
mod add_embroidery;
mod add_map;
mod add_patch;
mod add_print;
mod add_style;
mod add_trim;
mod bench;
mod body;
mod colourway;
mod drape;
mod edit;
mod export;
mod fabric;
mod inspect;
mod lab;
mod list;
mod marker;
mod measure;
mod new;
mod production;
mod render;
mod reshape;
mod resolve;
mod sizes;
mod solver;
mod values;
mod wear;

use crate::error::{Error, Result, catch_panic};
use crate::scene::{Scene, file};
use crate::units::Unit;
use clap::{Parser, Subcommand};
use serde_json::{Value, json};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Try a garment before you cut it. With no subcommand, opens the editor.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// A scene to open in the editor
    scene: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
    /// Print one JSON object instead of text
    #[arg(long, global = true)]
    json: bool,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..))]
    threads: Option<u8>,
}

#[derive(Subcommand)]
enum Command {
    /// Start a scene with an undressed mannequin
    New(new::Arguments),
    /// Add something to a scene
    Add(add::Arguments),
    /// Change the patterns by a list of operations, all or none
    Edit(edit::Arguments),
    /// Put the outfit on another body
    Body(body::Arguments),
    /// Pull the body or a ready-made garment into another shape by handles
    Reshape(reshape::Arguments),
    /// Sew and simulate the garments, and store the drape in the scene
    Drape(drape::Arguments),
    /// Move garments that cross each other or the body into their layer order, without simulating
    Resolve(resolve::Arguments),
    /// Move a garment among the layers, tuck it in, or freeze it
    Wear(wear::Arguments),
    /// Keep, wear or remove a named set of fabrics and colours
    Colourway(colourway::Arguments),
    /// Give each garment's points of measure, in each of its sizes
    Measure(measure::Arguments),
    /// Give a garment a run of sizes, or put one of them on
    Sizes(sizes::Arguments),
    /// Lay the pieces out on each fabric, and give the length that it takes
    Marker(marker::Arguments),
    /// Set a garment's style number, notes, prices and fabric widths
    Production(production::Arguments),
    /// Take a picture of a scene
    Render(render::Arguments),
    /// Export a scene as a 3D model, a pattern, embroidery or a document
    Export(export::Arguments),
    /// Say what a pattern, artwork, mesh, weaving draft or scene file holds
    Inspect(inspect::Arguments),
    /// List the built-in bodies, blocks, poses, fabrics and trims, and the fonts for lettering
    List,
    /// Make a fabric file, from a measured weight and overhang or to edit by hand
    Fabric(fabric::Arguments),
    /// Test a fabric as a textile laboratory would, on the solver that drapes garments
    Lab(lab::Arguments),
    /// Measure the speed of the solver, or of another technique
    Bench(bench::Arguments),
    /// Print a shell completion script
    Completions { shell: clap_complete::Shell },
}

/// The output of a subcommand, both as text and as JSON.
struct Report {
    text: String,
    json: Value,
    warnings: Vec<String>,
}

impl Report {
    fn new(text: String, json: Value) -> Self {
        Self { text, json, warnings: Vec::new() }
    }

    fn with_warnings(self, warnings: Vec<String>) -> Self {
        Self { warnings, ..self }
    }
}

/// Prints a line. Unlike `println!`, it does not panic when the reader has closed the pipe.
fn print_line(mut stream: impl Write, line: impl std::fmt::Display) {
    let _ = writeln!(stream, "{line}");
}

fn millimetres(text: &str) -> std::result::Result<f32, &'static str> {
    Unit::Mm.parse_length(text).map(|metres| ((f64::from(metres) * 1e6).round() / 1e3) as f32).ok_or("not a length")
}

/// Takes the lock on a scene's file. If another command has it, this says so and waits.
fn lock(path: &Path) -> Result<file::Locked> {
    let say = || {
        print_line(std::io::stderr(), format_args!("Waiting for another command to finish with {}...", path.display()))
    };
    file::Locked::take(path, say)
}

/// Opens a scene that the command will change and save.
fn open_to_change(path: &Path) -> Result<(Scene, file::Locked)> {
    // A missing scene is reported as that, and not as a place that cannot be written.
    crate::disk::check_exists(path).or_else(|_| file::open(path).map(drop))?;
    let locked = lock(path)?;
    Ok((file::open(path)?, locked))
}

/// Returns a progress callback that prints to stderr whenever the activity changes, and new figures every two seconds.
fn progress() -> impl FnMut(&str) -> Result<()> {
    let (mut last, mut printed_at) = (String::new(), std::time::Instant::now());
    move |description| {
        let is_another = crate::progress::activity_of(description) != crate::progress::activity_of(&last);
        if is_another || description != last && printed_at.elapsed().as_secs() >= 2 {
            print_line(std::io::stderr(), format_args!("{description}..."));
            description.clone_into(&mut last);
            printed_at = std::time::Instant::now();
        }
        Ok(())
    }
}

/// Runs the `toile` program on the process's arguments. The status is 0 when done, 1 for bad input
/// or a failed job, and 2 for bad usage.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let as_json = arguments.json;
    match catch_panic("the command", || dispatch(arguments)) {
        Ok(None) => ExitCode::SUCCESS,
        Ok(Some(mut report)) => {
            report
                .warnings
                .iter()
                .for_each(|warning| print_line(std::io::stderr(), format_args!("warning: {warning}")));
            report.json["warnings"] = json!(report.warnings);
            print_line(std::io::stdout(), if as_json { report.json.to_string() } else { report.text });
            ExitCode::SUCCESS
        }
        Err(error) => {
            print_line(std::io::stderr(), format_args!("error: {error}"));
            if as_json {
                print_line(std::io::stdout(), json!({ "error": error.to_string() }));
            }
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: Arguments) -> Result<Option<Report>> {
    let threads = arguments.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(Error::new)?;
    let usage = |message: String| -> ! {
        <Arguments as clap::CommandFactory>::command().error(clap::error::ErrorKind::InvalidSubcommand, message).exit()
    };
    let command = match (arguments.command, arguments.scene) {
        (Some(command), None) => command,
        (Some(_), Some(scene)) => usage(format!("unexpected '{}' before the subcommand", scene.display())),
        (None, Some(word)) if word.extension().is_none() && !word.exists() => {
            usage(format!("'{}' is neither a subcommand nor a scene", word.display()))
        }
        (None, scene) => return edit(scene).map(|()| None),
    };
    // The job runs inside the thread pool, so that it uses no more threads than `--threads` allows.
    let in_pool = |job: Box<dyn FnOnce() -> Result<Report> + Send>| rayon::scope(|_| job());
    match command {
        Command::New(arguments) => new::run(arguments),
        Command::Add(arguments) => add::run(arguments),
        Command::Edit(arguments) => edit::run(arguments),
        Command::Body(arguments) => body::run(arguments),
        Command::Reshape(arguments) => reshape::run(arguments),
        Command::Drape(arguments) => in_pool(Box::new(|| drape::run(arguments))),
        Command::Resolve(arguments) => in_pool(Box::new(|| resolve::run(arguments))),
        Command::Wear(arguments) => wear::run(arguments),
        Command::Colourway(arguments) => colourway::run(arguments),
        Command::Measure(arguments) => measure::run(arguments),
        Command::Sizes(arguments) => sizes::run(arguments),
        Command::Marker(arguments) => marker::run(arguments),
        Command::Production(arguments) => production::run(arguments),
        Command::Render(arguments) => render::run(arguments),
        // An export may render, and must not block one of the pool's threads while it waits for the renderer.
        Command::Export(arguments) => export::run(arguments),
        Command::Inspect(arguments) => inspect::run(arguments),
        Command::Fabric(arguments) => fabric::run(arguments),
        Command::Lab(arguments) => lab::run(arguments),
        Command::List => Ok(list::run()),
        Command::Bench(arguments) => bench::run(arguments),
        Command::Completions { shell } => Ok(completions(shell)),
    }
    .map(Some)
}

fn completions(shell: clap_complete::Shell) -> Report {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut <Arguments as clap::CommandFactory>::command(), "toile", &mut script);
    let script = String::from_utf8_lossy(&script);
    Report::new(script.to_string(), json!({ "script": script }))
}

#[cfg(feature = "app")]
use crate::editor::run as edit;

#[cfg(not(feature = "app"))]
fn edit(_: Option<PathBuf>) -> Result<()> {
    Err(Error::new("this build has no editor; build it with the default feature `app`"))
}

#[cfg(not(feature = "app"))]
fn cannot_draw() -> Result<Report> {
    crate::error::bail!("this build cannot draw; build it with the default feature `app`")
}
