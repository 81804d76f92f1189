//! Runs a simulation as a background task, paced to the clock, so that it can be watched and pulled at.

use super::draping::{Draping, Pull};
use super::solver::{FRAME, processor};
use super::verdict::Finding;
use crate::app::{Task, Tasks, lock};
use crate::error::{Error, Result};
use crate::mannequin::motion::Motion;
use crate::scene::{Body, Drape, GarmentId, Scene};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

#[derive(Default)]
pub(super) struct Frame {
    pub body: Option<Body>,
    pub drapes: Vec<(GarmentId, Arc<Drape>)>,
    /// The garment whose seams are still open, so that its drape is not one to keep.
    pub unfinished: Option<GarmentId>,
    pub activity: String,
    pub settled: bool,
    /// The verdict on a drape that has settled.
    pub findings: Vec<Finding>,
}

/// What passes between one run's task and the main thread. Only the newest of each is kept.
#[derive(Default)]
struct Mailbox {
    pull: Mutex<Option<Pull>>,
    frame: Mutex<Option<Frame>>,
    is_cancelled: AtomicBool,
}

#[derive(Default)]
pub(super) struct Simulator {
    run: Option<(Arc<Mailbox>, Task<()>)>,
    /// The solver's threads. A run holds the lock throughout, so that it starts only once the one before has ended.
    pool: Arc<Mutex<Option<ThreadPool>>>,
}

impl Simulator {
    /// Ends the current run, and starts one on this scene.
    pub fn start(&mut self, scene: Scene, tasks: &Tasks) {
        self.stop();
        let mailbox = Arc::<Mailbox>::default();
        let (own_mailbox, pool, own_tasks) = (mailbox.clone(), self.pool.clone(), tasks.clone());
        let task = tasks.spawn("simulating the cloth", move || {
            let mut slot = lock(&pool);
            let pool = slot.take().map_or_else(solver_threads, Ok)?;
            slot.insert(pool).install(|| simulate(&scene, &own_mailbox, &own_tasks))
        });
        self.run = Some((mailbox, task));
    }

    pub fn stop(&mut self) {
        if let Some((mailbox, _)) = self.run.take() {
            mailbox.is_cancelled.store(true, Relaxed);
        }
    }

    /// Hands over the pull, and returns the newest frame if there is a new one, or why the run failed.
    pub fn exchange(&self, pull: Option<Pull>) -> Option<Result<Frame>> {
        let (mailbox, task) = self.run.as_ref()?;
        *lock(&mailbox.pull) = pull;
        match task.poll() {
            Some(Err(error)) => Some(Err(error)),
            _ => lock(&mailbox.frame).take().map(Ok),
        }
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        self.stop();
    }
}

/// One core is left for the window, unless there are too few to spare it.
fn solver_threads() -> Result<ThreadPool> {
    let cores = rayon::current_num_threads();
    ThreadPoolBuilder::new().num_threads(if cores > 2 { cores - 1 } else { cores }).build().map_err(Error::new)
}

fn simulate(scene: &Scene, mailbox: &Mailbox, tasks: &Tasks) -> Result<()> {
    let play = |next: &mut dyn FnMut() -> Result<Frame>| {
        while !mailbox.is_cancelled.load(Relaxed) {
            let start = Instant::now();
            let frame = next()?;
            let is_settled = frame.settled;
            *lock(&mailbox.frame) = Some(frame);
            tasks.wake();
            if is_settled {
                break;
            }
            std::thread::sleep(Duration::from_secs_f32(FRAME).saturating_sub(start.elapsed()));
        }
        Ok(())
    };
    if mailbox.is_cancelled.load(Relaxed) {
        return Ok(());
    }
    let bare = scene.body.clone().filter(|_| scene.worn().next().is_none());
    if let Some((mut motion, mut body)) = bare.and_then(|body| Some((Motion::new(&body, body.goal.as_ref()?)?, body))) {
        return play(&mut || {
            motion.advance(&mut body, FRAME);
            let settled = motion.is_over(f32::INFINITY);
            Ok(Frame { body: Some(body.clone()), activity: "Playing".to_owned(), settled, ..Frame::default() })
        });
    }
    let mut draping = Draping::new(scene)?;
    play(&mut || {
        draping.set_pull(*lock(&mailbox.pull));
        draping.step()?;
        let mut findings = Vec::new();
        if draping.is_settled() {
            findings = draping.verdict().findings;
            findings.extend(processor::take_warning().map(Finding::from));
        }
        Ok(Frame {
            body: draping.body().cloned(),
            drapes: draping.drapes(),
            unfinished: draping.unfinished(),
            activity: draping.progress(),
            settled: draping.is_settled(),
            findings,
        })
    })
}
