//! How long the window's own work takes while an outfit walks.

use super::commands::Command;
use super::window::{window_on, with_editor};
use crate::error::{Result, ensure};
use crate::mannequin::poses;
use crate::scene::{Edit, Scene};
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use std::time::{Duration, Instant};

/// The number of frames to run. The first half are not timed, since the renderer is still warming up.
const FRAMES: usize = 60;
/// On a slow adapter the run stops after this long, provided that it has drawn `FEWEST_FRAMES`.
const TIME_LIMIT: Duration = Duration::from_secs(40);
const FEWEST_FRAMES: usize = 16;

#[derive(Resource)]
struct Began(Instant);

/// Returns the median time in milliseconds of a frame's update, and that of its rendering.
pub(crate) fn run(mut scene: Scene) -> Result<[f64; 2]> {
    let walk = scene.body.as_ref().map(|body| poses::named(body, "walk")).transpose()?;
    walk.map_or(Ok(()), |walk| scene.apply(Edit::SetGoal(Some(walk))))?;
    let (mut app, (sender, receiver)) = (window_on(scene, None, default())?, std::sync::mpsc::channel());
    with_editor(app.world_mut(), |editor| editor.run(Command::Simulate))?;
    let start = Instant::now();
    let end = move |began: Res<Began>, mut frames: Local<usize>, mut exit: MessageWriter<AppExit>| {
        let _ = sender.send([began.0, Instant::now()]);
        *frames += 1;
        if *frames > FRAMES || (*frames > FEWEST_FRAMES && start.elapsed() > TIME_LIMIT) {
            exit.write(AppExit::Success);
        }
    };
    app.insert_resource(Began(Instant::now()))
        .add_systems(First, |mut began: ResMut<Began>| began.0 = Instant::now())
        .add_systems(Last, (end, |mut redraw: MessageWriter<RequestRedraw>| _ = redraw.write(RequestRedraw)))
        .run();
    let frames: Vec<[Instant; 2]> = receiver.try_iter().collect();
    let frames = &frames[frames.len() / 2..];
    ensure!(frames.len() > 1, "the window was closed too soon");
    let median = |span: fn(&[[Instant; 2]]) -> Duration| {
        let mut spans: Vec<_> = frames.windows(2).map(span).collect();
        spans.sort();
        1000.0 * spans[spans.len() / 2].as_secs_f64()
    };
    Ok([median(|pair| pair[0][1] - pair[0][0]), median(|pair| pair[1][0] - pair[0][1])])
}
