use super::*;
use crate::embroidery::Plan;
use crate::ops::trims::{SPRIG, embroidery_from};

fn program_of(source: &Path) -> Program {
    let (trim, embroidery) = embroidery_from(source, None).unwrap().value;
    Plan::of(&trim, &embroidery).program()
}

/// The stitches of each block that has any, from the lower left corner of them all.
fn blocks(program: &Program) -> Vec<Vec<IVec2>> {
    let corner = program.bounds().0;
    let stitched = program.runs().into_iter().filter(|runs| !runs.is_empty());
    stitched.map(|runs| runs.iter().flatten().map(|at| at - corner).collect()).collect()
}

#[test]
fn each_format_gives_back_the_very_stitches_that_were_written() {
    let (folder, written) = (tempfile::tempdir().unwrap(), program_of(SPRIG.as_ref()));
    for extension in EXTENSIONS {
        let path = folder.path().join(format!("{extension}.{}", extension.to_uppercase()));
        std::fs::write(&path, written.to_bytes("Sprig", extension).unwrap()).unwrap();
        if extension == "exp" {
            std::fs::write(path.with_extension("inf"), exp::colour_file(&written.colours)).unwrap();
        }
        let read = program_of(&path);
        assert!(blocks(&read) == blocks(&written) && read.runs().concat().len() == written.runs().concat().len());
        assert_eq!(read.colours == written.colours, matches!(extension, "pes" | "exp"), "{extension}");
    }
}

#[test]
fn a_file_that_is_cut_short_or_is_something_else_says_so() {
    let (folder, program) = (tempfile::tempdir().unwrap(), program_of(SPRIG.as_ref()));
    for extension in EXTENSIONS {
        let (path, whole) = (folder.path().join(format!("a.{extension}")), program.to_bytes("a", extension).unwrap());
        for bytes in [&whole[..2001], include_bytes!("../../../assets/library/satin.jpg")] {
            std::fs::write(&path, bytes).unwrap();
            let said = read(&path).unwrap_err().to_string();
            assert!(["cut short", "damaged", "not a PES"].iter().any(|cause| said.contains(cause)), "{said}");
        }
    }
}

/// The figures are those that pyembroidery 1.5 reads.
#[test]
#[ignore = "needs TOILE_CORPUS"]
fn other_programs_files_have_their_stitches_sizes_and_colours() {
    let folder = Path::new(&std::env::var_os("TOILE_CORPUS").unwrap()).join("embroidery");
    for (name, count, size, fourth) in [
        ("brother-v1.pes", 20, [947, 969], Some([0x9e, 0xd6, 0x7d])),
        ("brother-v6.pes", 20, [947, 969], Some([0x9e, 0xd6, 0x7d])),
        ("wilcom-v5.PES", 40, [947, 969], Some([0xe3, 0xf3, 0x5b])),
        ("janome.jef", 27, [947, 969], Some([0xb2, 0xdd, 0x53])),
        ("premier.jef", 38, [948, 968], Some([0xe4, 0xde, 0x79])),
        ("me.dst", 30, [947, 969], None),
        ("wilcom.DST", 30, [947, 969], None),
        ("me.exp", 196, [947, 969], None),
    ] {
        let path = folder.join(format!("random1-{name}"));
        let program = read(&path).unwrap();
        let (min, max) = program.bounds();
        assert_eq!((program.stitches().count(), max - min, program.runs().len()), (count, size.into(), 10), "{name}");
        assert_eq!(program.colours.get(3).copied(), fourth, "{name}");
        assert_eq!(blocks(&program_of(&path)), blocks(&program), "{name}");
    }
}
