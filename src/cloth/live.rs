//! A simulation on its own threads, paced to the clock, that can be watched and pulled at.

use super::draping::{Draping, Pull};
use super::solver::{FRAME, processor};
use crate::error::{Error, Result};
use crate::mannequin::motion::Motion;
use crate::scene::{Body, Drape, GarmentId, Scene};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[derive(Default)]
pub(crate) struct Frame {
    pub body: Option<Body>,
    pub drapes: Vec<(GarmentId, Arc<Drape>)>,
    /// The garment whose seams are still open, so that its drape is not one to keep.
    pub unfinished: Option<GarmentId>,
    pub activity: String,
    pub settled: bool,
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Desk {
    /// Counts the orders. A run ends as soon as its own is not the last.
    order: u64,
    next_scene: Option<Scene>,
    pull: Option<Pull>,
    frame: Option<Result<Frame>>,
    closed: bool,
}

#[derive(Default)]
struct Office {
    desk: Mutex<Desk>,
    bell: Condvar,
}

impl Office {
    fn desk(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Simulator {
    office: Arc<Office>,
    /// The newest frame of the current run, once [`Self::poll`] has fetched it.
    pub frame: Option<Result<Frame>>,
}

impl Simulator {
    /// `wake` is called, from another thread, whenever there is a new frame.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let office = Arc::<Office>::default();
        let worker = office.clone();
        std::thread::spawn(move || {
            // One core is left for the window, unless there are too few to spare it.
            let threads = rayon::current_num_threads();
            let pool =
                rayon::ThreadPoolBuilder::new().num_threads(if threads > 2 { threads - 1 } else { threads }).build();
            while let Some((order, scene)) = next_order(&worker) {
                let run = || simulate(&worker, order, &scene, &wake);
                if let Err(error) = pool.as_ref().map_err(Error::new).and_then(|pool| pool.install(run)) {
                    deliver(&worker, order, Err(error));
                    wake();
                }
            }
        });
        Self { office, frame: None }
    }

    /// Ends the current run, and starts on a scene if one is given.
    pub fn restart(&mut self, scene: Option<Scene>) {
        let mut desk = self.office.desk();
        (desk.order, desk.next_scene, desk.frame) = (desk.order + 1, scene, None);
        self.frame = None;
        self.office.bell.notify_one();
    }

    pub fn pull(&self, pull: Option<Pull>) {
        self.office.desk().pull = pull;
    }

    pub fn poll(&mut self) {
        self.frame = self.office.desk().frame.take().or(self.frame.take());
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        self.office.desk().closed = true;
        self.restart(None);
    }
}

fn next_order(office: &Office) -> Option<(u64, Scene)> {
    let waited = office.bell.wait_while(office.desk(), |desk| desk.next_scene.is_none() && !desk.closed);
    let mut desk = waited.unwrap_or_else(PoisonError::into_inner);
    Some((desk.order, desk.next_scene.take()?))
}

/// Returns whether the run is still wanted.
fn deliver(office: &Office, order: u64, frame: Result<Frame>) -> bool {
    let mut desk = office.desk();
    if desk.order == order {
        desk.frame = Some(frame);
    }
    desk.order == order
}

fn simulate(office: &Office, order: u64, scene: &Scene, wake: &impl Fn()) -> Result<()> {
    let play = |next: &mut dyn FnMut() -> Result<Frame>| loop {
        let (start, frame) = (Instant::now(), next()?);
        let (is_settled, is_wanted) = (frame.settled, deliver(office, order, Ok(frame)));
        wake();
        if !is_wanted || is_settled {
            return Ok(());
        }
        std::thread::sleep(Duration::from_secs_f32(FRAME).saturating_sub(start.elapsed()));
    };
    let bare = scene.body.clone().filter(|_| scene.worn().next().is_none());
    if let Some((mut motion, mut body)) = bare.and_then(|body| Some((Motion::new(&body, body.goal.as_ref()?)?, body))) {
        return play(&mut || {
            motion.advance(&mut body, FRAME);
            let (activity, settled) = ("Playing".to_owned(), motion.is_over(f32::INFINITY));
            Ok(Frame { body: Some(body.clone()), activity, settled, ..Frame::default() })
        });
    }
    let mut draping = Draping::new(scene)?;
    play(&mut || {
        draping.set_pull(office.desk().pull);
        draping.step()?;
        Ok(Frame {
            body: draping.body().cloned(),
            drapes: draping.drapes(),
            unfinished: draping.unfinished(),
            activity: draping.activity(),
            settled: draping.is_settled(),
            warnings: draping
                .warnings()
                .into_iter()
                .chain(draping.is_settled().then(processor::take_warning).flatten())
                .collect(),
        })
    })
}
