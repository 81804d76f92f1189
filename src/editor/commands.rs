//! What the menus and keys do.

use super::dialogs::Purpose;
use super::exports::ExportKind;
use super::files::{self, Destination};
use super::tools::select::SelectTool;
use super::tools::{self, BRUSH, ToolId, WorksOn};
use super::{Editor, details, gpu_solver, maps, operations, outfit, patterns, seams, simulation, trims};
use crate::cloth::fit::FitMap;
use crate::ops::editing::Operation;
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
    Production(super::panels::production::Page),
    Frame,
    Look(Side),
    Use(ToolId),
    Escape,
    /// Opens the settings of an export.
    Prepare(ExportKind),
    Light(Lighting),
    /// Sets the mesh spacing, in millimetres.
    Spacing(f32),
    Fit(Option<FitMap>),
    SwitchGpuSolver,
    SwitchTheme,
    ResetLayout,
    /// Lets a view fill the window, or ends that.
    Fill(super::panels::Tab),
    Search,
    Welcome,
    Keys,
}

impl Editor<'_> {
    pub(super) fn can(&self, command: Command) -> bool {
        let garment = self.selection.garment().and_then(|id| self.scene().garment(id));
        match command {
            _ if self.tools.takes(self, command) => true,
            Command::Production(_) | Command::Prepare(ExportKind::SizeRun) => !self.scene().garments.is_empty(),
            Command::ReverseSeam => seams::selected_join(self).is_some(),
            Command::Choose(Purpose::Export("dxf" | "svg") | Purpose::ExportPdf(_)) => {
                self.scene().worn().any(|garment| garment.modelled().is_none())
            }
            Command::Undo => self.history.undo_name().is_some() || self.simulation.is_running(),
            Command::Redo => self.history.redo_name().is_some(),
            Command::Duplicate | Command::Delete => !matches!(self.selection.subject, Subject::Scene | Subject::Body),
            Command::Choose(Purpose::Export("dst" | "pes" | "jef" | "exp")) => {
                self.scene().worn().flat_map(|garment| &garment.trims).any(|trim| trim.embroidery.is_some())
            }
            Command::Mirror => {
                matches!(self.selection.subject, Subject::Trim(..) | Subject::Detail(..))
                    || self.tools.current().works_on == WorksOn::Pattern
                        && self.selection.panel(self.history.scene()).is_some()
            }
            Command::MakeRigid => maps::footprint(self).is_some(),
            Command::SewAgain => garment.is_some_and(|garment| garment.drape.is_some() && !garment.is_as_modelled()),
            Command::RemovePins => garment.is_some_and(|garment| !garment.pins.is_empty()),
            Command::Measure | Command::Lab | Command::Choose(Purpose::ImportPrint | Purpose::ImportFabric) => {
                self.selection.place(self.history.scene()).is_some()
            }
            _ => true,
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        if !self.can(command) {
            return;
        }
        let is_drafting = self.tools.current().works_on == WorksOn::Pattern;
        let garment = self.selection.garment();
        match command {
            _ if self.tools.takes(self, command) => return tools::run(self, command),
            Command::New => files::leave_for(self, Destination::New),
            Command::Choose(purpose) => files::choose_file(self, purpose),
            Command::Save => files::save(self, None),
            Command::Quit => files::leave_for(self, Destination::Quit),
            Command::Delete if let (true, Subject::Panel(id, panel)) = (is_drafting, self.selection.subject) => {
                patterns::delete_part(self, id, panel)
            }
            Command::Mirror if let Subject::Panel(id, panel) = self.selection.subject => {
                operations::run(self, id, panel, Operation::Mirror { name: None });
            }
            Command::Duplicate if let (true, Subject::Panel(id, panel)) = (is_drafting, self.selection.subject) => {
                operations::run(self, id, panel, Operation::Copy { name: None });
            }
            Command::ReverseSeam => seams::reverse_seam(self),
            Command::Undo => {
                let was_blank_run = self.simulation.is_blank();
                simulation::stop(self);
                if !was_blank_run {
                    self.history.undo();
                }
            }
            Command::Redo => {
                self.simulation.abandon();
                self.history.redo();
            }
            Command::Duplicate => outfit::duplicate_selection(self),
            Command::Delete => outfit::delete_selection(self),
            Command::Simulate if self.simulation.is_running() => simulation::stop(self),
            Command::Simulate => simulation::start(self),
            Command::SewAgain if let Some(id) = garment => _ = self.edit(Edit::Unsew(id)),
            Command::RemovePins if let Some(id) = garment => _ = self.edit(Edit::SetPins(id, Vec::new())),
            Command::SewAgain | Command::RemovePins => {}
            Command::Production(page) => self.panels.production.page = Some(page),
            Command::Measure | Command::Lab => {
                self.panels.measuring.is_open = command == Command::Measure;
                self.panels.lab.is_open = command == Command::Lab;
            }
            Command::Frame => self.panels.frame(self.selection.subject),
            Command::Look(side) => self.panels.look_from(side),
            Command::Use(tool) => tools::activate(self, tool),
            Command::Mirror if let Subject::Detail(..) = self.selection.subject => details::copy_selected(self, true),
            Command::Mirror => trims::mirror_trim(self),
            Command::MakeRigid => maps::make_rigid(self),
            // Only a tool that is drawing takes it.
            Command::Finish => {}
            Command::Brush(factor) => {
                let width = &mut self.tools.brush_width;
                *width = (1000.0 * *width * factor).round().clamp(BRUSH.min, BRUSH.max) / 1000.0;
            }
            Command::Escape => escape(self),
            Command::Prepare(export) => self.exports.open = Some(export),
            Command::Light(lighting) => _ = self.edit(Edit::SetLighting(lighting)),
            Command::Spacing(mm) => _ = self.edit(Edit::SetSpacing(mm)),
            Command::Fit(map) => {
                self.panels.fit.map = map;
                self.panels.fit.marks_layers = false;
                self.notices.or_tell(map.map_or(Ok(()), |map| map.check(self.history.scene())));
            }
            Command::SwitchGpuSolver => gpu_solver::toggle(self),
            Command::SwitchTheme => self.preferences.dark ^= true,
            Command::ResetLayout => {
                self.preferences.layout = super::panels::default_layout();
                self.panels.filled = None;
            }
            Command::Fill(tab) => self.panels.fill(tab),
            Command::Search => self.panels.search(),
            Command::Welcome => {
                self.panels.shows_welcome = true;
                self.preferences.hints_seen = 0;
            }
            Command::Keys => self.panels.shows_help = true,
        }
        if matches!(command, Command::Undo | Command::Redo) {
            self.tools.cancel();
            self.notices.clear();
            self.selection.select_part(Default::default());
            self.selection.drop_if_gone(self.history.scene());
        }
    }
}

/// Does the first of these that applies: cancels the gesture, dismisses the notice, closes a dialog, or returns to the
/// select tool with nothing selected.
fn escape(editor: &mut Editor) {
    let was_dragging = editor.tools.is_dragging();
    if editor.tools.cancel() {
        return;
    }
    if editor.history.cancel_gesture() || was_dragging {
        editor.simulation.abandon();
        editor.selection.drop_if_gone(editor.history.scene());
    } else if !editor.notices.clear() && editor.exports.open.take().is_none() && !editor.panels.close_dialogs() {
        editor.tools.select::<SelectTool>();
        editor.selection.subject = Subject::Scene;
    }
}
