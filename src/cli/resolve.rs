use super::{Report, progress};
use crate::error::Result;
use crate::layers::{Extent, Outfit};
use crate::ops::garments;
use crate::scene::Edit;
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// Show the garments as they were before resolving
    #[arg(long)]
    undo: bool,
}

pub(super) fn run(Arguments { scene: path, undo }: Arguments) -> Result<Report> {
    let (stored, file) = super::open_to_change(&path)?;
    crate::error::ensure!(
        stored.worn().next().is_some(),
        "{}: there is no garment to resolve; add one first",
        path.display()
    );
    let mut draped = garments::fully_draped(&stored, progress()).map_err(|error| error.in_file(&path))?;
    let (scene, start) = (&mut draped.value, Instant::now());
    scene.apply(Edit::SetResolved(!undo))?;
    let resolution =
        Outfit::new(scene, &Outfit::default()).resolve(scene, if undo { Extent::Nothing } else { Extent::All });
    let (seconds, moved, hidden) =
        (start.elapsed().as_secs_f64(), resolution.moved_vertices, resolution.hidden_triangles);
    file.save(scene)?;
    let text = format!("Resolved in {seconds:.2} s: {moved} vertices moved and {hidden} triangles hidden");
    let json = json!({ "seconds": seconds, "moved_vertices": moved, "hidden_triangles": hidden });
    Ok(Report::new(if undo { "The layers are as they were".to_owned() } else { text }, json)
        .with_warnings(draped.warnings))
}
