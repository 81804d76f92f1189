//! Formats that designers often have and that Toile does not read, each with what to save it as instead.

use crate::disk;
use crate::error::Error;
use std::io::Read;
use std::path::Path;

struct Foreign {
    /// With its article.
    name: &'static str,
    extensions: &'static [&'static str],
    /// The bytes that such a file starts with, which give it away under another extension. It may be empty.
    signature: &'static [u8],
    save_as: &'static str,
}

const PICTURE: &str = "PNG, JPEG or TIFF";
const DRAWING: &str = "SVG, or as PNG for a print";
const MODEL: &str = "glTF (.glb) or OBJ";
const STITCHES: &str = "DST, PES, JEF or EXP";
const PATTERN: &str = "DXF-AAMA or DXF-ASTM";

const fn foreign(
    name: &'static str,
    extensions: &'static [&'static str],
    signature: &'static [u8],
    save_as: &'static str,
) -> Foreign {
    Foreign { name, extensions, signature, save_as }
}

const FOREIGN: &[Foreign] = &[
    foreign("a Photoshop (PSD) file", &["psd", "psb"], b"8BPS", PICTURE),
    foreign("a GIMP file", &["xcf"], b"gimp xcf", PICTURE),
    foreign("a Krita file", &["kra"], b"", PICTURE),
    foreign("a Procreate file", &["procreate"], b"", PICTURE),
    foreign("a HEIC picture", &["heic", "heif"], b"", PICTURE),
    foreign("an AVIF picture", &["avif"], b"", PICTURE),
    foreign("a JPEG XL picture", &["jxl"], b"\xff\x0a", PICTURE),
    foreign("a JPEG 2000 picture", &["jp2", "j2k"], b"", PICTURE),
    foreign("a GIF picture", &["gif"], b"GIF8", PICTURE),
    foreign("a BMP picture", &["bmp"], b"", PICTURE),
    foreign("a TGA picture", &["tga"], b"", PICTURE),
    foreign("a camera's raw picture", &["dng", "cr2", "cr3", "nef", "arw"], b"", PICTURE),
    foreign("an Illustrator (AI) file", &["ai"], b"", DRAWING),
    foreign("a PDF", &["pdf"], b"%PDF-", DRAWING),
    foreign("an EPS file", &["eps", "ps"], b"%!PS", DRAWING),
    foreign("a CorelDRAW file", &["cdr"], b"", DRAWING),
    foreign("an Affinity file", &["af", "afdesign", "afphoto"], b"", DRAWING),
    foreign("an FBX file", &["fbx"], b"Kaydara FBX", MODEL),
    foreign("a Blender file", &["blend"], b"BLENDER", MODEL),
    foreign("a USD file", &["usd", "usda", "usdc", "usdz"], b"PXR-USDC", MODEL),
    foreign("a COLLADA file", &["dae"], b"", MODEL),
    foreign("an STL file", &["stl"], b"", MODEL),
    foreign("a PLY file", &["ply"], b"", MODEL),
    foreign("an Alembic file", &["abc"], b"Ogawa", MODEL),
    foreign("a 3ds Max file", &["max", "3ds"], b"", MODEL),
    foreign("a Maya file", &["ma", "mb"], b"", MODEL),
    foreign("a Rhino file", &["3dm"], b"", MODEL),
    foreign("a STEP file", &["step", "stp"], b"ISO-10303", MODEL),
    foreign(
        "a CLO or Marvelous Designer file",
        &["zprj", "zpac", "avt"],
        b"",
        "DXF for its pattern, or as glTF (.glb) or OBJ",
    ),
    foreign("a Browzwear file", &["bw", "vsgx"], b"", "DXF for its pattern, or as glTF (.glb) or OBJ"),
    foreign("an AutoCAD (DWG) drawing", &["dwg"], b"AC10", "DXF"),
    foreign("a Seamly or Valentina pattern", &["sm2d", "val"], b"", "DXF-AAMA or SVG"),
    foreign("an Optitex pattern", &["pds"], b"", PATTERN),
    foreign("a Lectra pattern", &["mdl", "iba"], b"", PATTERN),
    foreign("a plotter (HPGL) file", &["plt", "hpgl"], b"", PATTERN),
    foreign("a Wilcom or Bernina design", &["emb", "art"], b"", STITCHES),
    foreign("a Husqvarna or Pfaff stitch file", &["vp3", "vip", "hus"], b"%vsm%", STITCHES),
    foreign("a spreadsheet", &["xlsx", "xls", "ods", "numbers"], b"", "CSV"),
    foreign("a Seamly or Valentina multisize table", &["smms", "vst"], b"", "individual measurements (.smis or .vit)"),
];

/// For a file that could not be read: replaces the error with advice, if the file is in one of these formats.
pub(crate) fn explain(path: &Path) -> impl FnOnce(Error) -> Error {
    move |error| {
        let (extension, mut start) = (disk::extension(path), Vec::new());
        if !path.is_file() || std::fs::File::open(path).and_then(|file| file.take(16).read_to_end(&mut start)).is_err()
        {
            return error;
        }
        let by_extension = FOREIGN.iter().find(|format| format.extensions.contains(&&*extension));
        let by_signature =
            || FOREIGN.iter().find(|format| !format.signature.is_empty() && start.starts_with(format.signature));
        by_extension.or_else(by_signature).map_or(error, |Foreign { name, save_as, .. }| {
            Error::new(format!("this is {name}, which Toile cannot read; save it as {save_as}")).in_file(path)
        })
    }
}
