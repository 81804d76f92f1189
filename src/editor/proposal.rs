//! Changes to a garment that wait for the designer's answer, because they would drop something or could be made in
//! several ways.

use super::{Editor, widgets};
use crate::render::view::Subject;
use crate::scene::{Edit, Garment};
use bevy_egui::egui;

pub(super) struct Proposal {
    pub question: String,
    pub detail: String,
    /// Each answer but Cancel, with the garment that it gives.
    pub answers: Vec<(&'static str, Garment)>,
    /// What is selected afterwards, if that changes.
    pub selects: Option<Subject>,
}

/// Replaces a garment, and returns whether that was accepted. One that has no drape is sewn again at once if it was on
/// the body.
pub(super) fn replace(editor: &mut Editor, new: Garment, selects: Option<Subject>) -> bool {
    let (was_running, is_loose) = (editor.simulation.is_running(), new.drape.is_none());
    let was_loose = editor.scene().garment(new.id).is_some_and(|old| old.drape.is_none());
    let is_accepted = editor.edit(Edit::Redraft(Box::new(new)));
    // A run that was sewing it has a mesh of the old panels.
    if is_accepted && is_loose && was_loose && was_running {
        editor.simulation.abandon();
    }
    if let Some(subject) = selects.filter(|_| is_accepted) {
        editor.selection.subject = subject;
        editor.selection.drop_if_gone(editor.history.scene());
    }
    is_accepted
}

/// Asks first, and returns true, if the change to a garment would lose any of these things.
pub(super) fn asks_first(editor: &mut Editor, lost: &[String], new: &Garment, selects: Option<Subject>) -> bool {
    if !lost.is_empty() {
        let detail = format!("{} would lose {}.", new.name, lost.join(", "));
        let answers = vec![("Go on", new.clone())];
        editor.panels.proposal =
            Some(Proposal { question: "Go on with this change?".to_owned(), detail, answers, selects });
    }
    !lost.is_empty()
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let Some(mut proposal) = editor.panels.proposal.take() else { return };
    let answers: Vec<&str> = proposal.answers.iter().map(|answer| answer.0).chain(["Cancel"]).collect();
    match widgets::ask(context, &proposal.question, &proposal.detail, &answers) {
        Some(index) if index < proposal.answers.len() => {
            replace(editor, proposal.answers.swap_remove(index).1, proposal.selects);
        }
        Some(_) => {}
        None => editor.panels.proposal = Some(proposal),
    }
}
