//! Names in any script, as Poppler reads them back from a PDF.

use crate::program::Folder;
use std::process::Command;

fn poppler(folder: &Folder, tool: &str, arguments: &[&str]) -> String {
    let output =
        Command::new(tool).args(arguments).current_dir(folder.path("")).output().expect("Poppler is installed");
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Returns the export's warnings.
fn print_pattern_of(folder: &Folder, names: &[&str]) -> String {
    folder.run("new s.toile --body none");
    names.iter().for_each(|name| _ = folder.run(&format!("add s.toile garment swatch --name {name}")));
    folder.run("export s.toile a.pdf")["warnings"].to_string()
}

#[test]
fn names_in_five_scripts_are_printed_in_embedded_fonts() {
    let (folder, names) = (Folder::new(), ["Spódnica-łączona", "Gömleğı-İş", "Φόρεμα", "Платье", "连衣裙"]);
    assert_eq!(print_pattern_of(&folder, &names), "[]");
    let text = poppler(&folder, "pdftotext", &["a.pdf", "-"]);
    names.iter().for_each(|name| assert!(text.contains(name), "{name} is not in {text}"));
    let fonts = poppler(&folder, "pdffonts", &["a.pdf"]);
    // The three columns say that a font is embedded, is a subset and maps to Unicode.
    assert!(fonts.lines().count() == 4 && fonts.lines().skip(2).all(|font| font.contains("yes yes yes")), "{fonts}");
    poppler(&folder, "pdftoppm", &["-r", "20", "-l", "1", "a.pdf", "page"]);
}

#[test]
fn a_letter_that_no_font_has_is_named() {
    // Unicode has not assigned this one.
    assert!(print_pattern_of(&Folder::new(), &["a\u{3fffd}", "b"]).contains("U+3FFFD"));
}
