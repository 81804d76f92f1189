use super::Report;
use crate::error::Result;
use std::path::PathBuf;

const SIDES: std::ops::RangeInclusive<u32> = 16..=8192;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[arg(value_name = "OUT.png")]
    out: PathBuf,
    /// The side of the figure to look at
    #[arg(long, default_value = "front", ignore_case = true, value_parser = ["front", "back", "left", "right", "quarter"])]
    view: String,
    /// In pixels, from 16 to 8192 each way
    #[arg(long, default_value = "900x1200", value_name = "WxH", value_parser = size)]
    size: [u32; 2],
    /// Frame one garment, or one of its panels
    #[arg(long, value_name = "GARMENT[/PANEL]")]
    focus: Option<String>,
}

fn size(text: &str) -> std::result::Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDES.contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides
        .ok_or_else(|| format!("give a width and a height from {} to {}, such as 900x1200", SIDES.start(), SIDES.end()))
}

#[cfg(feature = "app")]
pub(super) fn run(arguments: Arguments) -> Result<Report> {
    use crate::studio::{picture, view};
    let out = &arguments.out;
    crate::error::ensure!(
        crate::disk::extension(out) == "png",
        "{}: the picture's name must end in .png",
        out.display()
    );
    let stored = crate::scene::file::open(&arguments.scene)?;
    let focus = arguments.focus.map(|name| view::Subject::named(&stored, &name)).transpose()?;
    let scene = crate::design::fully_draped(&stored, super::progress())?;
    let side = view::Side::named(&arguments.view);
    let picture = picture::take(&scene.value, side, focus.unwrap_or_default(), arguments.size.into())?;
    crate::disk::write(out, &picture.png)?;
    let json = serde_json::json!({ "file": out.to_string_lossy(), "adapter": picture.adapter });
    Ok(Report::new(format!("Wrote {}", out.display()), json).warning_of(scene.warnings))
}

#[cfg(not(feature = "app"))]
pub(super) fn run(_: Arguments) -> Result<Report> {
    crate::error::bail!("this build cannot draw; build it with the default feature `app`")
}
