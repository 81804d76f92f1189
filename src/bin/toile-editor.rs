//! Starts the editor from a desktop, where nobody reads standard error. It opens no console on Windows, and it shows
//! the reason in a message box if the editor cannot start or has to close.

#![windows_subsystem = "windows"]

use std::io::Write;
use std::process::{Command, ExitCode, Stdio};

/// The box shows no more than this many of the editor's last lines.
const SHOWN_LINES: usize = 12;

fn main() -> ExitCode {
    let Err(reason) = run_editor() else { return ExitCode::SUCCESS };
    let _ = writeln!(std::io::stderr(), "{reason}");
    rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("Toile").set_description(reason).show();
    ExitCode::FAILURE
}

/// Runs the `toile` that is beside this program. As a process of its own, it can be reported on even if a driver kills it.
fn run_editor() -> Result<(), String> {
    let own_path = std::env::current_exe().map_err(|error| format!("Toile cannot find its own folder: {error}"))?;
    let program = own_path.with_file_name(format!("toile{}", std::env::consts::EXE_SUFFIX));
    let mut command = Command::new(&program);
    command.args(std::env::args_os().skip(1)).stdin(Stdio::null()).stderr(Stdio::piped());
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    let output = command.output().map_err(|error| format!("{} cannot be started: {error}", program.display()))?;
    if output.status.success() {
        return Ok(());
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let lines: Vec<_> = said.lines().filter(|line| !line.trim().is_empty()).collect();
    let last = lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n");
    Err(format!("Toile stopped ({}).\n\n{last}", output.status))
}
