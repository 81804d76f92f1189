//! What the menus and keys do.

use super::Editor;
use super::dialogs::Purpose;
use super::files::Destination;
use super::handouts::Handout;
use super::tools::{BRUSH, Tool, trim::Way};
use crate::pattern::drafting::panels;
use crate::render::view::{Side, Subject};
use crate::scene::{Edit, Lighting};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    New,
    Choose(Purpose),
    Save,
    Quit,
    Undo,
    Redo,
    Duplicate,
    Delete,
    Mirror,
    ReverseSeam,
    MakeRigid,
    /// Ends the line that is being drawn.
    Finish,
    /// Multiplies the brush's width.
    Brush(f32),
    Simulate,
    SewAgain,
    RemovePins,
    Measure,
    Lab,
    Frame,
    Look(Side),
    Use(Tool),
    Escape,
    /// Opens the settings of an export.
    Prepare(Handout),
    Light(Lighting),
    /// In mm.
    Spacing(f32),
    Fit(Option<crate::cloth::fit::FitMap>),
    SwitchTheme,
    ResetLayout,
    Search,
    Welcome,
    Keys,
}

impl Editor {
    pub(super) fn can(&self, command: Command) -> bool {
        let garment = self.selection.garment().and_then(|id| self.scene().garment(id));
        match command {
            Command::Undo | Command::Delete
                if self.tools.trimmer.sketch.is_some() || !self.tools.drafter.sketch.is_empty() =>
            {
                true
            }
            Command::ReverseSeam => self.selected_join().is_some(),
            Command::Choose(Purpose::ExportPattern(_) | Purpose::ExportPdf(_)) => {
                self.scene().worn().any(|garment| garment.modelled().is_none())
            }
            Command::Undo => self.history.undo_name().is_some() || self.simulation.is_running(),
            Command::Redo => self.history.redo_name().is_some(),
            Command::Duplicate | Command::Delete => !matches!(self.selection, Subject::Scene | Subject::Body),
            Command::Choose(Purpose::ExportEmbroidery) => {
                self.scene().worn().flat_map(|garment| &garment.trims).any(|trim| trim.embroidery.is_some())
            }
            Command::Mirror => {
                self.selected_trim().is_some()
                    || self.tools.current.is_for_patterns() && self.selected_panel().is_some()
            }
            Command::MakeRigid => self.footprint().is_some(),
            Command::SewAgain => garment.is_some_and(|garment| garment.drape.is_some() && !garment.is_as_modelled()),
            Command::RemovePins => garment.is_some_and(|garment| !garment.pins.is_empty()),
            Command::Measure | Command::Lab | Command::Choose(Purpose::ImportPrint | Purpose::ImportFabric) => {
                self.selected_place().is_some()
            }
            _ => true,
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        if !self.can(command) {
            return;
        }
        let garment = self.selection.garment();
        match command {
            Command::New => self.leave_for(Destination::New),
            Command::Choose(purpose) => self.choose_file(purpose),
            Command::Save => self.save(None),
            Command::Quit => self.leave_for(Destination::Quit),
            Command::Undo | Command::Delete if self.tools.trimmer.sketch.is_some() => {
                self.tools.trimmer.sketch.take_if(|(_, points)| points.pop().is_none() || points.is_empty());
            }
            Command::Undo | Command::Delete if !self.tools.drafter.sketch.is_empty() => {
                self.tools.drafter.sketch.pop();
                self.tools.drafter.typed.clear();
            }
            Command::Delete if self.tools.current == Tool::Sew => self.unpick(),
            Command::Delete
                if let (true, Subject::Panel(id, panel)) = (self.tools.current.is_for_patterns(), self.selection) =>
            {
                self.delete_part(id, panel)
            }
            Command::Mirror if let Subject::Panel(id, panel) = self.selection => {
                self.recut(id, |pattern| panels::pair(pattern, panel));
            }
            Command::Duplicate
                if let (true, Subject::Panel(id, panel)) = (self.tools.current.is_for_patterns(), self.selection) =>
            {
                self.recut(id, |pattern| panels::copy(pattern, panel));
            }
            Command::ReverseSeam => self.reverse_seam(),
            Command::Finish if !self.tools.drafter.sketch.is_empty() => self.enter_drawing(),
            Command::Undo => {
                let was_blank_run = self.simulation.is_blank();
                self.stop_simulating();
                if !was_blank_run {
                    self.history.undo();
                }
            }
            Command::Redo => {
                self.simulation.abandon();
                self.history.redo();
            }
            Command::Duplicate => self.duplicate_selection(),
            Command::Delete => self.delete_selection(),
            Command::Simulate if self.simulation.is_running() => self.stop_simulating(),
            Command::Simulate => self.start_simulating(),
            Command::SewAgain => garment.into_iter().for_each(|id| _ = self.edit(Edit::Unsew(id))),
            Command::RemovePins => garment.into_iter().for_each(|id| _ = self.edit(Edit::SetPins(id, Vec::new()))),
            Command::Measure => (self.panels.measuring.is_open, self.panels.lab.is_open) = (true, false),
            Command::Lab => (self.panels.measuring.is_open, self.panels.lab.is_open) = (false, true),
            Command::Frame => self.panels.frame(self.selection),
            Command::Look(side) => self.panels.look_from(side),
            Command::Use(tool) => {
                (self.tools.current, self.tools.trimmer.sketch) = (tool, None);
                self.tools.drafter.give_up();
                if tool == Tool::Trim {
                    self.panels.show_trims();
                    self.tools.trimmer.way =
                        if self.brushed_trim().is_some() { Way::Brush } else { self.tools.trimmer.way };
                }
            }
            Command::Mirror => self.mirror_trim(),
            Command::MakeRigid => self.make_rigid(),
            Command::Finish => self.finish_sketch(),
            Command::Brush(factor) => {
                let width = &mut self.tools.brush_width;
                *width = (1000.0 * *width * factor).round().clamp(BRUSH.min, BRUSH.max) / 1000.0;
            }
            Command::Escape => self.escape(),
            Command::Prepare(handout) => self.handouts.open = Some(handout),
            Command::Light(lighting) => _ = self.edit(Edit::SetLighting(lighting)),
            Command::Spacing(mm) => _ = self.edit(Edit::SetSpacing(mm)),
            Command::Fit(map) => {
                (self.panels.fit.map, self.layering.marks) = (map, false);
                self.or_tell(map.map_or(Ok(()), |map| map.check(self.scene())));
            }
            Command::SwitchTheme => self.preferences.dark ^= true,
            Command::ResetLayout => self.preferences.layout = super::panels::default_layout(),
            Command::Search => self.panels.search(),
            Command::Welcome => (self.panels.shows_welcome, self.preferences.hints_seen) = (true, 0),
            Command::Keys => self.panels.shows_help = true,
        }
        if matches!(command, Command::Undo | Command::Redo) {
            self.tools.drafter.give_up();
            (self.tools.grip, self.notice, self.tools.drafter.part) = (None, None, Default::default());
        }
        self.refresh();
    }

    /// Cancels the gesture, or else dismisses the notice or a dialog, or else puts the tool down.
    fn escape(&mut self) {
        let was_gripping = self.tools.grip.take().is_some();
        if self.tools.drafter.give_up() || self.tools.trimmer.sketch.take().is_some() {
            return;
        }
        if self.history.cancel_gesture() || was_gripping {
            self.simulation.abandon();
        } else if self.notice.take().is_none() && self.handouts.open.take().is_none() && !self.panels.close_dialogs() {
            (self.tools.current, self.selection) = (Tool::Select, Subject::Scene);
        }
    }
}
