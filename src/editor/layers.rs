//! Keeps what is shown in the order of the outfit.

use super::Editor;
use crate::layers::plugin::Probing;
use crate::layers::resolver::{Order, Resolver};
use crate::layers::{Extent, Resolution};
use crate::scene::Edit;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Layering {
    /// The view marks what still interferes.
    pub marks: bool,
    newest: Option<Arc<Resolution>>,
}

impl Editor {
    /// Cloth at rest is moved into order. While it moves, only its hems are, and its pixels are probed.
    fn extent(&self) -> Option<Extent> {
        match (self.scene().is_resolved, self.simulation.is_running()) {
            // A fit map is of the cloth as it was simulated.
            _ if self.panels.fit.shown(self.scene()).is_some() => None,
            (true, false) => Some(Extent::All),
            (true, true) => Some(Extent::Hems),
            (false, _) => self.layering.marks.then_some(Extent::Nothing),
        }
    }

    pub(super) fn probing(&self) -> Option<Probing> {
        let is_pending = self.layering.newest.as_ref().is_some_and(|newest| newest.extent != Extent::All);
        match self.extent()? {
            _ if self.layering.marks => Some(Probing::Mark),
            extent => (extent == Extent::Hems || is_pending).then_some(Probing::Drop),
        }
    }

    pub(super) fn exchange_layers(&mut self, resolver: &mut Resolver) {
        let order = self.extent().map(|extent| Order(self.simulation.applied_to(self.scene()), extent));
        let newest = resolver.follow(order, &self.jobs.waker);
        if newest.as_ref().map(Arc::as_ptr) != self.layering.newest.as_ref().map(Arc::as_ptr) {
            self.layering.newest = newest;
            self.refresh();
        }
    }

    pub(super) fn show_layers(&mut self) {
        self.layering.newest.iter().for_each(|newest| newest.apply(&mut self.shown));
    }

    /// An edit that is about the layers, so that the designer expects to see them in order.
    pub(super) fn edit_layers(&mut self, edit: Edit) -> bool {
        let before = self.scene().clone();
        let is_accepted = self.edit(edit);
        let is_layered =
            self.scene().garments.len() > 1 || self.scene().worn().any(|garment| garment.modelled().is_some());
        if is_layered && *self.scene() != before {
            let result = self.history.amend(Edit::SetResolved(true));
            self.or_tell(result);
            self.refresh();
        }
        is_accepted
    }
}
