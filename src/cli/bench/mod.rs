mod cloth;
#[cfg(feature = "app")]
mod drawing;
mod fitting;
mod machine;
mod marker;
mod summary;
mod techniques;

use super::Report;
use super::solver::Solver;
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The benchmark to run [default: all, in one table]
    #[arg(ignore_case = true)]
    name: Option<Benchmark>,
    /// Whether the cloth is simulated on the CPU (default) or the GPU
    #[arg(long, default_value = "default", value_parser = ["default", "gpu"])]
    solver: String,
    /// The most buttons to draw [default: 65000, or 1000 among all the benchmarks]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=65_000))]
    buttons: Option<u32>,
    /// Save the last picture of buttons, with level of detail on the left and without on the right
    #[arg(long, value_name = "OUT.png")]
    picture: Option<PathBuf>,
    /// The scene for `probes` or `editor` [default: a built-in one]
    #[arg(long)]
    scene: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Benchmark {
    /// Time and memory from 10,000 to 100,000 vertices
    Scaling,
    /// A sheet of 101 x 101 vertices swings onto a ball for 120 frames
    Curtain,
    /// A dress of 10,000 vertices in a breeze, with body and self-contact, in every fabric
    Garment,
    /// A shirt, trousers and a jacket, from loose panels to rest at Draft and Final, and walking at Draft
    Suit,
    /// Ten garments worn together in a breeze, against the same worn one at a time
    Outfit,
    /// The peak arithmetic and memory traffic of one core, and the share of each that the solver uses
    Limits,
    /// The CPU and the GPU compared on curtains of three sizes
    Gpu,
    /// The harmonic solver at the mesh sizes that its paper reports
    Harmonic,
    /// The harmonic step compared with symplectic Euler, on one spring whose exact motion is known
    Spring,
    /// Up to 65,000 buttons of 928 triangles, held at points, by area and along a curve
    Attachments,
    /// Wrinkles on a moving sheet, from 12,500 to 200,000 vertices
    Wrinkles,
    /// The warp around a rigid disc, by the disc's size and on grids from 256² to 2048²
    Rigidity,
    /// Resolving five layers of three garments, with 250,000 and with 2,500,000 triangles
    Layers,
    /// How much shows through with per-pixel probes alone, and their cost, on an outfit and on four falling sheets
    Probes,
    /// The time to refit an outfit to another body size, and to lengthen a hem
    Refit,
    /// The time to sew a shirt unaided, from a file of 20 pieces and from one of 60
    Assembly,
    /// The time that cuts, slashes and moved darts take on a draped dress and shirt
    Cutting,
    /// Laying out markers for the shirt and the trousers
    Marker,
    /// Fitting three fabrics to their measurements, by evolution and by a simplex search
    Fit,
    /// The editor's time on the main thread, apart from drawing, while the sequinned dress walks
    Editor,
}

impl Benchmark {
    fn run(self, arguments: &Arguments) -> Result<Report> {
        // The job runs inside the thread pool, so that it uses no more threads than the pool has.
        let in_pool = |job: fn() -> Result<Report>| rayon::scope(|_| job());
        match self {
            Self::Scaling => in_pool(cloth::scaling),
            Self::Curtain => in_pool(cloth::curtain),
            Self::Garment => in_pool(cloth::garment),
            Self::Suit => in_pool(cloth::suit),
            Self::Outfit => in_pool(cloth::outfit),
            Self::Limits => cloth::limits(),
            Self::Gpu => in_pool(cloth::gpu),
            Self::Harmonic => in_pool(cloth::harmonic),
            Self::Spring => Ok(cloth::spring()),
            Self::Wrinkles => in_pool(techniques::wrinkles),
            Self::Layers => in_pool(techniques::layers),
            Self::Refit => techniques::refit(),
            Self::Assembly => techniques::assembly(),
            Self::Marker => marker::run(),
            Self::Fit => in_pool(fitting::run),
            Self::Cutting => techniques::cutting(),
            _ => self.draw(arguments),
        }
    }

    #[cfg(feature = "app")]
    fn draw(self, arguments: &Arguments) -> Result<Report> {
        let buttons = arguments.buttons.unwrap_or(if arguments.name.is_some() { 65_000 } else { 1000 });
        match self {
            Self::Attachments => drawing::attachments(buttons, arguments.picture.clone()),
            Self::Rigidity => drawing::rigidity(),
            Self::Probes => drawing::probes(arguments.scene.clone()),
            _ => drawing::editor(arguments.scene.as_deref()),
        }
    }

    #[cfg(not(feature = "app"))]
    fn draw(self, _: &Arguments) -> Result<Report> {
        super::cannot_draw()
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    if arguments.solver == "gpu" {
        Solver::Gpu.select();
    }
    arguments.name.map_or_else(|| summary::run(&arguments), |benchmark| benchmark.run(&arguments))
}
