//! Trims along drawings, appliqué, lettering and nets, from the command line to the model and the bill.

use crate::program::Folder;
use crate::trims::{dress, object};
use serde_json::Value;

const RING: &str = "<svg viewBox='-9 -9 18 18'><circle r='8' fill='none' stroke='red'/></svg>";

fn decorated() -> Folder {
    let folder = dress();
    folder.write("ring.svg", RING);
    image::RgbImage::from_pixel(4, 4, image::Rgb([200, 0, 0])).save(folder.path("red.png")).unwrap();
    for addition in [
        "colour Moss 304020",
        "trim bead --on dress/front-bodice --along ring.svg --size 100 --spacing 10 --at 0,-150 --colour 304020",
        "trim patch --on dress/front-skirt --width 100 --fabric melton --border blanket --print red.png --print-width 20",
        "lettering Toile --on dress/front-bodice --height 12 --at 0,20",
        "fabric lace --on dress/back-skirt",
    ] {
        folder.run(&format!("add s.toile {addition}"));
    }
    folder.run("colourway s.toile keep first");
    folder.run("drape s.toile");
    folder
}

#[test]
fn each_kind_of_decoration_is_saved_whole_and_reaches_the_model_and_the_bill() {
    let folder = decorated();
    let saved = folder.read("s.toile");
    toile::Design::open(folder.path("s.toile")).unwrap().save(folder.path("s.toile")).unwrap();
    assert!(folder.read("s.toile") == saved);

    folder.run("export s.toile bill.csv");
    let bill = folder.text("bill.csv");
    for words in [
        ["Bead", "Moss"],
        ["melton", "m²"],
        ["Patch", "0.31 m of blanket stitch"],
        ["Toile", "stitches"],
        ["lace", "m²"],
    ] {
        assert!(bill.lines().any(|row| words.iter().all(|word| row.contains(word))), "{words:?}: {bill}");
    }

    folder.run("export s.toile out.glb --no-body");
    let bytes = folder.read("out.glb");
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let model: Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
    let named = |list: &str, word: &str| {
        let found = model[list].as_array().unwrap().iter().find(|own| own["name"].to_string().contains(word));
        found.unwrap_or_else(|| panic!("{list} has no {word}")).clone()
    };
    assert!(["Bead", "Patch", "Toile"].iter().all(|word| named("nodes", word).is_object()));
    assert!(named("materials", "melton")["pbrMetallicRoughness"]["baseColorTexture"].is_object());
    assert_eq!(named("materials", "lace")["alphaMode"], "BLEND");

    folder.run("export s.toile out.obj");
    assert!(!object(&folder.text("out.obj"), "Bead").is_empty());
}

#[test]
fn a_damaged_stitch_file_a_missing_letter_and_a_drawing_with_no_curve_each_say_so() {
    let folder = dress();
    folder.write("cut.pes", "#PES0001\x16\0\0\0");
    folder.write("empty.svg", "<svg width='9' height='9'/>");
    let before = folder.read("s.toile");
    for (addition, cause) in [
        ("embroidery cut.pes", "cut.pes: it is damaged or cut short"),
        ("lettering 布 --font ubuntu-light", "has no letter 布"),
        ("trim bead --along empty.svg", "empty.svg: the drawing has no curve"),
    ] {
        let said = folder.refuse(&format!("add s.toile {addition} --on dress"));
        assert!(said.contains(cause) && folder.read("s.toile") == before, "{said}");
    }
}
