//! Rules for the source as a whole, which the compiler does not check.

use std::path::{Path, PathBuf};

/// The top-level modules, lowest first. A module may use only those before it.
const IMPORT_ORDER: [&str; 28] = [
    "error",
    "progress",
    "disk",
    "units",
    "fonts",
    "geometry",
    "scene",
    "formats",
    "mannequin",
    "pattern",
    "app",
    "render",
    "layers",
    "cloth",
    "matrix_texture",
    "wrinkles",
    "rigidity",
    "fabric",
    "embroidery",
    "attachments",
    "photo",
    "techniques",
    "ops",
    "export",
    "design",
    "bench",
    "editor",
    "cli",
];

/// Each source file's path under `src`, with its text but for comments and tests.
fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut sources) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.file_stem().unwrap().to_string_lossy().ends_with("tests") {
            continue;
        } else if path.is_dir() {
            pending.extend(std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code =
                text.lines().take_while(|line| *line != "mod tests {").filter(|line| !line.trim().starts_with("//"));
            sources.push((path.strip_prefix(&root).unwrap().to_owned(), code.collect::<Vec<_>>().join("\n")));
        }
    }
    assert!(sources.len() > 100);
    sources
}

/// The top-level modules that code names by paths from the crate's root, in `crate::a::b` or in `crate::{a, b::c}`.
fn modules_used(code: &str) -> Vec<String> {
    let first_word = |text: &str| text.trim().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let mut modules = Vec::new();
    for path in code.split("crate::").skip(1) {
        let mut depth = 0;
        for (index, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if depth == 0 {
                break;
            } else if depth == 1 && matches!(character, '{' | ',') {
                modules.push(first_word(&path[index + 1..]));
            }
        }
        modules.push(first_word(path));
    }
    modules.retain(|name: &String| !name.is_empty());
    modules
}

#[test]
fn grouped_and_plain_imports_are_both_found() {
    assert_eq!(modules_used("use crate::{a, b::{x, y}, c::z};\nlet v = crate::d::f({ 1 });"), ["a", "b", "c", "d"]);
}

#[test]
fn a_module_uses_only_those_below_it() {
    let rank = |module: &str| {
        let rank = IMPORT_ORDER.iter().position(|&name| name == module);
        rank.unwrap_or_else(|| panic!("give `{module}` a place in IMPORT_ORDER"))
    };
    let mut faults = Vec::new();
    for (path, code) in sources() {
        let own = Path::new(path.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
        if !["lib", "main", "bin"].contains(&own) {
            let higher = modules_used(&code).into_iter().filter(|used| rank(used) > rank(own));
            faults.extend(higher.map(|used| format!("{} uses {used}", path.display())));
            // A path of `super`s that climbs to the crate's root would hide an import.
            let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
            faults.extend(code.contains(&"super::".repeat(depth)).then(|| format!("{} climbs out", path.display())));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn only_a_task_starts_a_thread() {
    let starts_a_thread =
        |code: &str| ["thread::spawn", "thread::Builder", "TaskPool::get"].iter().any(|call| code.contains(call));
    let files: Vec<_> = sources().into_iter().filter(|(_, code)| starts_a_thread(code)).map(|(path, _)| path).collect();
    assert_eq!(files, [Path::new("app/task.rs")]);
}
