//! No command loses a change or a file.

use crate::program::Folder;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

fn swatch() -> Folder {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run("add s.toile garment swatch");
    folder
}

fn start(folder: &Folder, arguments: &str) -> Child {
    folder.command().args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

fn trims(folder: &Folder) -> usize {
    folder.run("inspect s.toile")["garments"][0]["trims"].as_array().unwrap().len()
}

#[test]
fn twenty_adds_at_once_leave_twenty_trims() {
    let folder = swatch();
    let adds: Vec<_> =
        (0..20).map(|x| start(&folder, &format!("add s.toile trim button --on swatch --at {x},0"))).collect();
    for add in adds {
        let output = add.wait_with_output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
    assert_eq!(trims(&folder), 20);
}

#[test]
fn an_add_during_a_drape_says_that_it_waits_and_outlasts_a_drape_that_is_killed() {
    let folder = Folder::new();
    folder.run("new s.toile");
    folder.run("add s.toile garment dress --basic");
    let first_line =
        |child: &mut Child| BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    // At this spacing the drape would take minutes.
    let mut drape = start(&folder, "drape s.toile --spacing 4");
    assert!(first_line(&mut drape).starts_with("Sewing"));
    let mut add = start(&folder, "add s.toile trim button --on dress");
    let said = first_line(&mut add);
    drape.kill().unwrap();
    drape.wait().unwrap();
    assert_eq!(said, "Waiting for another command to finish with s.toile...");
    assert!(add.wait().unwrap().success() && trims(&folder) == 1);
}

#[test]
fn an_export_keeps_a_backup_of_a_file_that_is_not_its_own() {
    let folder = swatch();
    folder.run("add s.toile embroidery sprig --on swatch --width 30");
    folder.run("add s.toile embroidery sprig --on swatch --width 40 --at 80,0");
    for (asked_for, in_the_way) in [("sizes.csv", "sizes.csv"), ("cut.dxf", "cut.dxf"), ("a.dst", "a-2.dst")] {
        folder.write(in_the_way, "someone's work");
        let export = || folder.run(&format!("export s.toile {asked_for}"))["warnings"].to_string();
        assert!(export().contains(&format!("kept as {in_the_way}.bak")));
        folder.run("add s.toile garment swatch");
        assert!(!export().contains(".bak"));
        assert_eq!(folder.text(&format!("{in_the_way}.bak")), "someone's work");
        assert!(folder.read(in_the_way) != b"someone's work");
    }
}

#[test]
fn a_damaged_scene_names_its_backup_only_if_that_is_whole() {
    let folder = swatch();
    folder.write("s.toile", &folder.read("s.toile")[..200]);
    assert!(folder.refuse("drape s.toile").contains("whole, in s.toile.bak"));
    folder.write("s.toile.bak", "");
    assert!(!folder.refuse("drape s.toile").contains(".bak"));
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_any_work() {
    let folder = swatch();
    let mut permissions = std::fs::metadata(folder.path("s.toile")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("s.toile"), permissions).unwrap();
    let render = cfg!(feature = "app").then_some("render s.toile missing/a.png");
    let others = ["drape s.toile", "export s.toile missing/a.glb", "export s.toile missing/a.pdf --tech-pack"];
    for command in others.into_iter().chain(render) {
        // Draping would have reported its progress first.
        let said = folder.refuse(command);
        assert!(said.starts_with("error:") && said.contains("could not save"), "{command}: {said}");
    }
}
