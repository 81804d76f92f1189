//! Resolves an outfit on another thread, as it changes.

use super::resolution::draped;
use super::{Extent, Outfit, Resolution};
use crate::order::Waker;
use crate::scene::Scene;
use crate::workers::Workers;
use std::sync::Arc;
use std::time::Duration;

/// Moving cloth needs the cores more than its probes need to be new.
const REST: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub(crate) struct Order(pub Scene, pub Extent);

#[derive(Default)]
pub(crate) struct Resolver(Workers<Order, (Outfit, Arc<Resolution>), ()>);

/// Whether they would be resolved alike.
impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        let gist = |Self(scene, extent): &Self| {
            let garments = draped(scene)
                .map(|(garment, drape)| (garment.id, Arc::as_ptr(drape), garment.wearing, garment.is_opaque()));
            (garments.collect::<Vec<_>>(), scene.body.as_ref().map(|body| Arc::as_ptr(&body.mesh)), *extent)
        };
        gist(self) == gist(other)
    }
}

impl Resolver {
    /// Returns the newest result, which may be for an earlier order.
    pub fn follow(&mut self, order: Option<Order>, waker: &Waker) -> Option<Arc<Resolution>> {
        let resolve = |Order(scene, extent): &Order, before: Option<&(Outfit, Arc<Resolution>)>| {
            if *extent == Extent::Hems && before.is_some_and(|before| before.1.extent == Extent::Hems) {
                std::thread::sleep(REST);
            }
            let outfit = Outfit::new(scene, before.map_or(&Outfit::default(), |before| &before.0));
            let resolution = Arc::new(outfit.resolve(scene, *extent));
            (outfit, resolution)
        };
        self.0.update(order.map(|order| ((), order)).into_iter().collect(), resolve, waker);
        self.0.done.get(&()).map(|done| done.1.clone())
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.0.is_busy()
    }
}
