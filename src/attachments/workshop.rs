//! Lays trims out on other threads.

use super::Decor;
use crate::fabric::prints::stack;
use crate::order::Waker;
use crate::scene::{Garment, GarmentId, GarmentMesh, Scene};
use crate::workers::Workers;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) type Decors = BTreeMap<GarmentId, Arc<Decor>>;

pub(crate) type Workshop = Workers<Order, Decor>;

#[derive(Clone)]
pub(crate) struct Order(Garment, Arc<GarmentMesh>);

/// Whether they would be laid out alike.
impl PartialEq for Order {
    fn eq(&self, Self(garment, mesh): &Self) -> bool {
        (&self.0.trims, self.0.is_warped()) == (&garment.trims, garment.is_warped())
            && Arc::ptr_eq(&self.0.pattern, &garment.pattern)
            && Arc::ptr_eq(&self.1, mesh)
    }
}

fn lay_out(Order(garment, mesh): &Order, before: Option<&Decor>) -> Decor {
    let decor = Decor::new(garment, mesh, before);
    let shapes = decor.trims.iter().flat_map(|laid| &laid.batches).map(|batch| &batch.shape);
    for shape in shapes.filter(|shape| !shape.pictures.is_empty()) {
        shape.stack.get_or_init(|| stack(&shape.pictures));
    }
    decor
}

impl Workshop {
    pub fn follow(&mut self, scene: &Scene, waker: &Waker) {
        let order =
            |garment: &Garment| Some((garment.id, Order(garment.clone(), garment.drape.as_ref()?.mesh.clone())));
        self.update(
            scene.worn().filter(|garment| !garment.trims.is_empty()).filter_map(order).collect(),
            lay_out,
            waker,
        );
    }
}
