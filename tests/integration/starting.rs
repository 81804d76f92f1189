//! Starting the editor from a desktop.

use crate::desktop::{Running, wait_until};
use crate::program::Folder;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

#[test]
fn a_failed_start_is_shown_in_a_message_box() {
    let folder = Folder::new();
    // On Linux the box is Zenity's. This one writes down what it was asked to show.
    folder.write("zenity", "#!/bin/sh\necho \"$@\" > shown\n");
    std::fs::set_permissions(folder.path("zenity"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut launcher = Command::new(env!("CARGO_BIN_EXE_toile-editor"));
    launcher.arg("lost.toile").current_dir(folder.path("")).env("PATH", folder.path(""));
    assert_eq!(launcher.output().unwrap().status.code(), Some(1));
    let shown = folder.text("shown");
    assert!(shown.contains("--error") && shown.contains("error: lost.toile"), "{shown}");
}

#[test]
fn a_display_that_does_not_answer_is_an_error() {
    let folder = Folder::new();
    let mut editor = folder.command();
    editor.env_remove("DISPLAY").env("WAYLAND_DISPLAY", folder.path("nothing"));
    let output = editor.output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && said.contains("display cannot be opened"), "{said}");
}

#[test]
#[ignore = "slow"]
fn slow_the_editor_draws_on_wayland_alone() {
    let folder = Folder::new();
    let mut weston = Command::new("weston");
    weston.args(["--backend=headless-backend.so", "--use-pixman", "--socket=wayland-test", "--idle-time=0"]);
    let _weston = Running(weston.env("XDG_RUNTIME_DIR", folder.path("")).spawn().expect("Weston is installed"));
    wait_until("Weston listens", || folder.path("wayland-test").exists());
    let mut editor = folder.command();
    editor.env_remove("DISPLAY").env("WAYLAND_DISPLAY", "wayland-test").env("XDG_RUNTIME_DIR", folder.path(""));
    let mut editor = Running(editor.env("TOILE_WIDGETS", folder.path("widgets.json")).spawn().unwrap());
    wait_until("the picture is drawn", || {
        assert_eq!(editor.0.try_wait().unwrap(), None);
        std::fs::read_to_string(folder.path("widgets.json")).is_ok_and(|state| state.contains("\"is_drawn\":true"))
    });
}
