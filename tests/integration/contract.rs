//! The released command line: its subcommands, flags, choices, JSON keys and names.
//!
//! Scripts depend on all of these. They are written out here, and not read from the manual, so that editing the manual
//! cannot change them. Add to the tables, but never rename or remove an entry. `window.rs` covers `toile SCENE`.

use crate::program::Folder;
use serde_json::Value;

/// A command line, and the keys of its JSON. Groups of keys are separated by semicolons. A group of nested keys starts
/// with the JSON pointer of their object.
type Step = (&'static str, &'static str);

const MEASUREMENTS: &str =
    "body; /measurements_cm height neck shoulder bust underbust waist hip thigh arm wrist inseam back_length";
const FILES: &str = "file files";
const TRIM: &str = "name pieces";
const DRAPE: &str = "settled seconds vertices crossings";

const BODIES: &[Step] = &[
    ("new preset.toile --body child-4", MEASUREMENTS),
    ("new measured.toile --measurements sizes.csv", MEASUREMENTS),
    ("new avatar.toile --body avatar.obj --unit m --up y --lift 10", MEASUREMENTS),
    ("add avatar.toile garment skirt", "name"),
    ("body avatar.toile --body avatar.obj --unit m --up y --lift 1in --keep-size", "body measurements_cm seconds"),
    ("body measured.toile --measurements sizes.csv", MEASUREMENTS),
    ("new small.toile --measurements chart.csv --size S", "figure"),
    ("body small.toile --measurements chart.csv --size M", "figure"),
    ("inspect small.toile", "figure"),
    (
        "body preset.toile --skin tan --finish gloss --shoes courts --shoe-colour 803020 --heel 20 --sculpted true --ghost false",
        MEASUREMENTS,
    ),
    ("drape preset.toile --pose walk --cycles 2", DRAPE),
];

const ADDITIONS: &[Step] = &[
    ("new s.toile --body none", "body measurements_cm"),
    ("add s.toile sphere --width 200 --at 900,100,0", "props"),
    ("add s.toile box --width 400 --height 100 --at 0,50,0", "props"),
    ("add s.toile garment swatch --name cloth --fabric denim", "name"),
    ("add s.toile garment tshirt --length 20 --ease 30 --neckline 10 --sleeve 40 --flare 50", "name"),
    ("add s.toile garment bib.json --unit cm", "name"),
    ("add s.toile garment graded.dxf --size L --unit mm", "name"),
    ("new top.toile --body none", ""),
    ("new styles.toile --body none", ""),
    ("add styles.toile garment dress --basic", "name"),
    ("add styles.toile garment hoodie --neck crew --collar none --hood up --sleeves raglan --cuff none", "name"),
    ("add styles.toile garment jacket --closure zip --pockets welt --lining none", "name"),
    ("add styles.toile garment gown --train sweep", "name"),
    ("add top.toile garment tshirt", ""),
    ("export top.toile top.dxf", ""),
    ("add top.toile garment top.dxf --sew", "name"),
    ("add top.toile garment top.dxf --sew --role front=front", "name"),
    ("add s.toile fabric satin --on t-shirt/front --grain 45", "name"),
    ("add s.toile weave plain.wif --on cloth", ""),
    ("add s.toile print grey.png --on cloth --at 10,20 --width 2in --angle 15 --repeat", "name panel size_mm"),
    ("add s.toile trim button --on cloth --at 0,60 --to 0,-60 --row 3 --width 12 --angle 10 --weight 2", TRIM),
    ("add s.toile trim sequin --on cloth --scatter 20 --seed 3 --colour e8be6e,f0e6d2 --finish matte", TRIM),
    ("add s.toile trim stud --on cloth --spacing 150 --rows", TRIM),
    ("add s.toile trim piping --on cloth --edge --offset 10 --at 0,-300", TRIM),
    ("add s.toile trim patch --on cloth --outline star --hold point --spin 30", TRIM),
    ("add s.toile trim avatar.obj --on cloth --width 20", TRIM),
    ("add s.toile embroidery sprig --on cloth --width 30", "name"),
    (
        "add s.toile embroidery art.svg --on cloth --at 50,50 --width 20 --angle 5 --mirror --colours 1 --fill tatami --line back --spacing 1",
        "name size_mm stitches threads thread_m seconds",
    ),
    ("add s.toile rigidity grey.png --on cloth --at 0,10 --width 40 --stiffen", "panel"),
    ("add s.toile mask grey.png --on cloth --at 0,10 --width 40 --stiffen", "panel"),
    ("add s.toile wrinkles grey.png --on cloth --at 0,10 --width 40 --stiffen", "panel"),
    ("wear s.toile t-shirt --layer 1 --hem tucked --cuffs-out true --collar-out true --frozen true", "garments"),
    (
        "add s.toile detail patch-pocket --on t-shirt --at 50,50 --width 80 --height 90 --rows 2 --thread e2a042 --fabric denim",
        "name",
    ),
    ("add s.toile detail turned-hem --on t-shirt --edge hem", "name"),
    ("wear s.toile t-shirt --open false", "garments"),
    ("edit s.toile cut.json", "operations"),
    (
        "inspect s.toile",
        "/garments/0/panel_list/0 name role fabric ply area_m2 size_mm dart_tips_mm; /garments/0/panel_list/0/edges/0 edge role from_mm middle_mm to_mm length_mm allowance_mm sewn; /garments/0/seam_list/0 panels edges lengths_mm",
    ),
    ("colourway s.toile keep night", "colourways"),
    ("colourway s.toile wear night", "colourways"),
    ("colourway s.toile remove night", "colourways"),
];

const DECORATIONS: &[Step] = &[
    ("new s.toile", ""),
    ("reshape s.toile --handle 0,1000,100=0,0,20 --reach 200 --one-side", ""),
    ("add s.toile garment tshirt --name t", ""),
    ("add s.toile trim bead --on t --along art.svg --size 80 --spacing 6 --aspect 1.2 --relief 0.8", TRIM),
    ("add s.toile trim sequin --on t --fill art.svg --fade rim --fade-density 0.5 --fade-size 0.8", TRIM),
    (
        "add s.toile trim patch --on t --outline art.svg --fabric linen --grain 45 --print grey.png --print-width 9 --border zigzag --thread 102030",
        TRIM,
    ),
    ("add s.toile trim stockinette --on t/back --chart grey.png", TRIM),
    ("add s.toile trim avatar.obj --on t/left-sleeve --tile --width 60", TRIM),
    (
        "add s.toile lettering Toile --on t --height 9 --font ubuntu-light --arc 40 --tracking 0.1 --colour 102030",
        "name stitches",
    ),
    ("add s.toile embroidery art.svg --on t --direction 0,0,5,5 --hoop 100x100", "name stitches"),
    ("add s.toile print grey.png --on t --width 20 --repeat --tiling brick --gap 5,5 --inks 102030", "name"),
    ("add s.toile repeat --on t/back --offset 5,5 --match front", ""),
    ("add s.toile colour moss 304020", "name"),
    ("add s.toile tartan K4,moss24,Y4 --on t", ""),
    ("add s.toile wrinkle-width grey.png --on t --at 0,10 --width 40 --stiffen", "panel"),
    ("add s.toile thinning grey.png --on t --at 0,10 --width 40 --stiffen", "panel"),
    ("add s.toile shrinking grey.png --on t --at 0,10 --width 40 --stiffen", "panel"),
    ("export s.toile out.pes", FILES),
    ("export s.toile out.jef", FILES),
    ("export s.toile out.exp", FILES),
    ("inspect out.pes", "size_mm stitches colour_changes colours"),
    ("list", "fonts"),
    (
        "fabric own.fabric --scan grey.png --scan-width 50 --warp-stretch 1 --weft-stretch 2 --bias-stretch 9 --pull 50",
        "name bending stretch tests uncertainty",
    ),
    ("add s.toile fabric own.fabric --on t/front", "name"),
    ("export s.toile scanned.glb", FILES),
];

const SIMULATIONS: &[Step] = &[
    ("new s.toile --body none", ""),
    ("add s.toile garment swatch", ""),
    ("drape s.toile --spacing 50 --solver harmonic --wind 0.5 --threads 1", DRAPE),
    ("drape s.toile --solver default --wind 0", DRAPE),
    ("resolve layers.toile --undo", "seconds moved_vertices hidden_triangles"),
    ("resolve layers.toile", "seconds moved_vertices hidden_triangles"),
    ("bench spring", "/steps/0 phase; /steps/0/step_error 0 1; /steps/0/amplitude 0 1"),
    ("bench curtain --solver default", "ms_per_frame stretch_percent most_stretch_percent hem_y threads"),
    ("bench refit", "threads hem_seconds; /rows/0 body seconds"),
    ("bench assembly", "threads; /rows/0 pieces seconds"),
    ("bench limits", "/gflops 0 1; /gigabytes 0 1"),
    ("bench cutting", "threads; /rows/0 edit seconds"),
    ("new p.toile --body none", ""),
    ("add p.toile garment tshirt --name t", ""),
    ("sizes p.toile t --names S,M --scale-decoration true", "sizes worn"),
    ("sizes p.toile t --clear", "sizes worn"),
    ("sizes p.toile t --bodies woman-s,woman --wear S", "sizes worn"),
    ("production p.toile t --code T1 --date May --notes Soft --price jersey=4", "name"),
    ("production p.toile t --fabric rib --width 900 --one-way true --repeat 0,20", "name"),
    ("measure p.toile", "/garments/0 name; /garments/0/points/0 name cm code how tolerance_cm ease_cm sizes"),
    (
        "marker p.toile --width 1400 --sizes S,M --one-way",
        "/markers/0 fabric length_mm width_mm efficiency; /markers/0/pieces/0 name outline_mm turned",
    ),
];

const EXPORTS: &[Step] = &[
    ("export embroidery.toile out.glb --no-body --instanced --colourway day", FILES),
    ("export embroidery.toile out.gltf", FILES),
    ("export embroidery.toile out.obj --plain", FILES),
    ("export embroidery.toile out.csv", FILES),
    ("export embroidery.toile out.dxf --allowance 15", FILES),
    ("export embroidery.toile out.svg", FILES),
    ("export embroidery.toile out.pdf --paper letter", FILES),
    ("export embroidery.toile out.dst", "file; /files 0 1 2"),
    ("export maps.toile out.png --map rigidity --on printed/left", FILES),
    ("inspect out.glb", "triangles bbox_m"),
    ("inspect out.svg --as pattern", "seams; /panels/0 name area_m2 sew_area_m2 size_mm notches"),
];

const REPORTS: &[Step] = &[
    ("inspect bib.json", "seams; /panels/0 name area_m2"),
    ("inspect graded.dxf --size L --unit mm", "seams; /panels/0 name area_m2 sew_area_m2 size_mm notches"),
    (
        "inspect graded.dxf",
        "sizes; /panels/0 quantity on_fold category material allowance_mm holes lines buttons buttonholes",
    ),
    ("inspect art.svg --as artwork", "page_mm bbox_mm colours gradient_colours"),
    ("inspect avatar.obj --as mesh --unit cm", "triangles; /bbox_m/0 0 1 2; /bbox_m/1 0 1 2"),
    ("inspect plain.wif --as weave", "weave stripes yarns_per_cm"),
    ("inspect embroidery.toile", MEASUREMENTS),
    (
        "inspect embroidery.toile --as scene",
        "tapes animations spacing_mm; /garments/0 name fabric panels seams pins prints vertices settled; /garments/0/trims/0 name pieces off_panel",
    ),
    ("list", "presets blocks poses trims fabrics"),
    ("fabric canvas.fabric --like denim --weight 200 --overhang 60 50", "name bending"),
    ("completions bash", "script"),
    ("completions zsh", "script"),
    ("completions fish", "script"),
    ("completions powershell", "script"),
    ("completions elvish", "script"),
];

const ON_THE_GPU: &[Step] = &[
    (
        "render embroidery.toile out.png --view back --size 16x16 --focus sampler/left --close 100 --map strain --layers off --time 1 --samples 2 --transparent --lighting soft --colourway day",
        "file adapter",
    ),
    (
        "render layers.toile photo.png --size 16x16 --photo --paths 2 --f-stop 4 --no-body --environment sky.hdr",
        "file adapter",
    ),
    ("render layers.toile out.png --size 16x16 --line-up views --no-body", "file adapter"),
    ("render layers.toile out.png --size 16x16 --camera 0,1,0,0,0,3", "file adapter"),
    ("render layers.toile out.gif --size 16x16 --turntable 2", "file adapter"),
    ("drape maps.toile --solver gpu", "settled seconds vertices adapter"),
    ("drape maps.toile --solver harmonic-gpu", "settled seconds vertices adapter"),
];

/// The start of a command line, and the words that may come next.
const CHOICES: &[(&str, &str)] = &[
    ("new s.toile --body a.obj --unit", "mm cm in m"),
    ("body s.toile --finish", "eggshell matte gloss metal"),
    ("body s.toile --shoes", "none courts loafers boots"),
    ("render s.toile a.png --line-up", "colourways views cameras"),
    ("new s.toile --body a.obj --up", "x y z -x -y -z"),
    ("add s.toile embroidery a.svg --on a --fill", "auto satin tatami applique outline"),
    ("add s.toile embroidery a.svg --on a --line", "auto running back chain cord beads"),
    ("add s.toile trim patch --on a --hold", "point area curve"),
    ("add s.toile trim patch --on a --finish", "glossy matte metal pearl crystal thread wool twill"),
    ("add s.toile trim patch --on a --outline", "circle label pocket shield heart star"),
    ("add s.toile trim patch --on a --border", "satin blanket zigzag stitched raw"),
    ("add s.toile trim sequin --on a --fade", "top bottom left right rim"),
    ("add s.toile print a.png --on a --repeat --tiling", "straight half-drop brick mirror"),
    ("drape s.toile --solver", "default harmonic gpu harmonic-gpu"),
    ("wear s.toile a --hem", "layered tucked out"),
    ("render s.toile a.png --view", "front back left right quarter top"),
    ("render s.toile a.png --map", "strain tension pressure ease rigidity mask wrinkles layers"),
    ("render s.toile a.png --layers", "off geometric visual combined"),
    ("render s.toile a.png --lighting", "studio soft dramatic"),
    ("export s.toile a.pdf --paper", "a4 letter a0 roll projector"),
    ("export s.toile a.png --on a --map", "rigidity mask wrinkles wrinkle-width thinning shrinking"),
    ("inspect a --as", "pattern artwork mesh weave scene"),
    ("lab denim --solver", "default gpu"),
    ("bench", "assembly cutting marker fit"),
    ("bench --solver", "default gpu"),
    ("bench", "scaling curtain garment gpu harmonic spring attachments wrinkles rigidity layers probes refit editor"),
    ("bench", "suit outfit limits"),
];

/// A key of `toile list`, and the names under it.
const NAMES: &[(&str, &str)] = &[
    (
        "presets",
        "woman-xs woman-s woman woman-l woman-xl woman-2xl woman-3xl man-s man man-l man-xl man-2xl man-3xl child-4 child-6 child-8 child-10 child-12 form form-man",
    ),
    ("blocks", "tshirt shirt sweater hoodie jacket coat trousers pencil-skirt skirt circle-skirt pleated-skirt dress"),
    ("poses", "a t arms-down arms-up hands-on-hips stride seated walk"),
    (
        "trims",
        "button button-2 buttonhole sequin bead pearl stud rhinestone patch zip piping cord topstitch fringe fur stockinette rib cable",
    ),
    (
        "fabrics",
        "muslin poplin gingham linen denim suiting satin taffeta chiffon jersey interlock rib fleece melton velvet leather tartan lace tulle mesh",
    ),
];

/// A block, the name of its garment, and the names of its panels.
const BLOCKS: &[(&str, &str, &str)] = &[
    ("tshirt", "T-shirt", "front, back, left sleeve, right sleeve"),
    ("shirt", "Shirt", "left front, right front, back, left sleeve, left cuff, right sleeve, right cuff, collar"),
    (
        "sweater",
        "Sweater",
        "front, back, left sleeve, left cuff, right sleeve, right cuff, neckband, front hem band, back hem band",
    ),
    (
        "hoodie",
        "Hoodie",
        "front, back, left sleeve, left cuff, right sleeve, right cuff, hood, front hem band, back hem band",
    ),
    ("jacket", "Jacket", "left front, right front, back, left sleeve, right sleeve, collar"),
    ("coat", "Coat", "left front, right front, back, left sleeve, right sleeve, collar"),
    ("trousers", "Trousers", "left front, right front, right back, left back, front waistband, back waistband"),
    ("pencil-skirt", "Pencil skirt", "front, back, front waistband, back waistband"),
    ("skirt", "Skirt", "front, back, front waistband, back waistband"),
    ("circle-skirt", "Circle skirt", "front, back, front waistband, back waistband"),
    ("pleated-skirt", "Pleated skirt", "front, back, front waistband, back waistband"),
    ("dress", "Dress", "front bodice, back bodice, front skirt, back skirt"),
    ("polo", "Polo", "front, back, left sleeve, right sleeve, collar"),
    ("trucker", "Trucker", "left front, right front, back, yoke, left sleeve, right sleeve, collar"),
    ("jeans", "Jeans", "left front, right front, right back, left back, front waistband, back waistband"),
    ("leggings", "Leggings", "left front, right front, right back, left back, front waistband, back waistband"),
    ("gown", "Gown", "front bodice, back bodice, front skirt, back skirt"),
    ("swatch", "Swatch", "swatch"),
    ("flag", "Flag", "swatch"),
];

const BIB: &str = r#"{"properties": {"units_in_meter": 100}, "pattern": {"stitches": [], "panels": {"bib": {
    "vertices": [[-20, 0], [20, 0], [0, 40]], "translation": [0, 100, 25], "rotation": [0, 0, 0],
    "edges": [{"endpoints": [0, 1]}, {"endpoints": [1, 2]}, {"endpoints": [2, 0]}]}}}}"#;
const ART: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="20mm" height="10mm" viewBox="0 0 2 1">
    <rect width="2" height="1" fill="red"/></svg>"#;
const WEAVE: &str = "[WIF]\n[THREADING]\n1=1\n2=2\n[LIFTPLAN]\n1=1\n2=2\n";
/// Group codes and values in turn, with `_` for a space. It holds one rectangle in two sizes.
const GRADED: &str = "0 SECTION 2 BLOCKS
    0 BLOCK 2 M 0 TEXT 8 1 1 Piece_Name:_Back 0 TEXT 8 1 1 Size:_M
    0 LWPOLYLINE 8 1 70 1 10 0 20 0 10 400 20 0 10 400 20 500 10 0 20 500 0 ENDBLK
    0 BLOCK 2 L 0 TEXT 8 1 1 Piece_Name:_Back 0 TEXT 8 1 1 Size:_L
    0 LWPOLYLINE 8 1 70 1 10 0 20 0 10 440 20 0 10 440 20 520 10 0 20 520 0 ENDBLK
    0 ENDSEC 0 EOF";

/// A new folder with every file that the steps read.
fn inputs() -> Folder {
    let folder = Folder::new();
    folder.write("embroidery.toile", include_str!("../fixtures/format-1/embroidery.toile"));
    folder.write("layers.toile", include_str!("../fixtures/format-1/layers.toile"));
    folder.write("maps.toile", include_str!("../fixtures/format-1/prints-and-maps.toile"));
    folder.write("bib.json", BIB);
    folder.write("art.svg", ART);
    folder.write("cut.json", r#"[{"op": "cut", "on": "t-shirt/back", "line_mm": [[-900, 0], [900, 0]], "sew": true}]"#);
    folder.write("plain.wif", WEAVE);
    folder.write("graded.dxf", GRADED.split_whitespace().collect::<Vec<_>>().join("\n").replace('_', " "));
    folder.write("sizes.csv", "height,110\nwaist,54\n");
    folder.write("chart.csv", "cm,S,M\nheight,164,168\nbust,84,92\n");
    image::GrayImage::from_pixel(2, 2, image::Luma([200])).save(folder.path("grey.png")).unwrap();
    folder.write("sky.hdr", [&b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n"[..], &[128; 32]].concat());

    // The avatar is a fixture's body, which is the first object of its OBJ.
    folder.run("export embroidery.toile dressed.obj --plain");
    folder.write("avatar.obj", folder.text("dressed.obj").split("o Sampler").next().unwrap());
    folder
}

fn assert_keys(report: &Value, keys: &str, command: &str) {
    for group in keys.split(';') {
        let mut object = "";
        for word in group.split_whitespace() {
            if word.starts_with('/') {
                object = word;
            } else {
                let pointer = format!("{object}/{word}");
                assert!(report.pointer(&pointer).is_some(), "toile {command} has no {pointer}: {report}");
            }
        }
    }
}

/// Runs the steps in order, in one folder.
fn check(steps: &[Step]) {
    let folder = inputs();
    for &(command, keys) in steps {
        let report = folder.run(command);
        assert!(report["warnings"].is_array(), "toile {command} has no warnings: {report}");
        assert_keys(&report, keys, command);
        if let Some(file) = report["file"].as_str() {
            assert!(!folder.read(file).is_empty(), "toile {command} wrote an empty file");
        }
    }
}

#[test]
fn bodies_keep_their_flags_and_keys() {
    check(BODIES);
}

#[test]
fn decorations_keep_their_flags_and_keys() {
    check(DECORATIONS);
}

#[test]
fn additions_keep_their_flags_and_keys() {
    check(ADDITIONS);
}

#[test]
fn simulations_keep_their_flags_and_keys() {
    check(SIMULATIONS);
}

#[test]
fn exports_keep_their_flags_and_keys() {
    check(EXPORTS);
}

#[test]
fn reports_keep_their_flags_and_keys() {
    check(REPORTS);
}

#[cfg(feature = "app")]
#[test]
fn pictures_and_gpu_solvers_keep_their_flags_and_keys() {
    check(ON_THE_GPU);
}

#[test]
fn a_failure_gives_an_error_alone_and_bad_usage_gives_no_json() {
    let folder = Folder::new();
    let failed = folder.output("inspect missing.toile --json");
    assert_eq!(failed.status.code(), Some(1));
    let report: Value = serde_json::from_slice(&failed.stdout).unwrap();
    assert!(report["error"].is_string() && report.as_object().unwrap().len() == 1, "{report}");

    let misused = folder.output("inspect --json");
    assert_eq!(misused.status.code(), Some(2));
    assert!(misused.stdout.is_empty());
}

/// The arguments before `--help` are parsed, but the command does not run.
#[test]
fn every_released_choice_and_slow_command_is_still_accepted() {
    let folder = Folder::new();
    let status = |arguments: &str| folder.output(&format!("{arguments} --help")).status.code();
    for &(start, choices) in CHOICES {
        assert_eq!(status(&format!("{start} nonsense")), Some(2), "toile {start} takes any word");
        for choice in choices.split(' ') {
            assert_eq!(status(&format!("{start} {choice}")), Some(0), "toile {start} {choice}");
        }
    }
    for (command, _) in slow::STEPS.concat() {
        assert_eq!(status(command), Some(0), "toile {command}");
    }
}

#[test]
fn every_released_name_is_still_listed() {
    let list = Folder::new().run("list");
    for &(key, names) in NAMES {
        for name in names.split(' ') {
            assert!(list[key].as_array().unwrap().contains(&Value::from(name)), "{name} is missing from {key}");
        }
    }
}

#[test]
fn every_block_keeps_its_name_and_the_names_of_its_panels() {
    let folder = Folder::new();
    for block in folder.run("list")["blocks"].as_array().unwrap() {
        assert!(BLOCKS.iter().any(|known| *block == known.0), "add {block} to BLOCKS");
    }
    for &(block, garment, panels) in BLOCKS {
        folder.run(&format!("new {block}.toile --body none"));
        assert_eq!(folder.run(&format!("add {block}.toile garment {block}"))["name"], garment);
        for panel in panels.split(", ") {
            folder.run(&format!(
                "add {block}.toile fabric satin --on {garment}/{panel}",
                garment = garment.replace(' ', "-"),
                panel = panel.replace(' ', "-")
            ));
        }
        // A piece that opens down its centre is two panels, and its name stands for both.
        let scene = folder.run(&format!("inspect {block}.toile"));
        for own in scene["garments"][0]["panel_list"].as_array().unwrap() {
            let name = own["name"].as_str().unwrap();
            let whole = name.trim_start_matches("left ").trim_start_matches("right ");
            assert!(
                own["fabric"] == "satin" || panels.split(", ").all(|panel| ![name, whole].contains(&panel)),
                "{own}"
            );
        }
    }
}

#[test]
fn a_basic_block_has_just_the_pieces_that_it_was_released_with() {
    let folder = Folder::new();
    for &(block, _, panels) in &BLOCKS[..12] {
        folder.run(&format!("new {block}.toile --body none"));
        folder.run(&format!("add {block}.toile garment {block} --basic"));
        folder.run(&format!("export {block}.toile {block}.dxf"));
        let pattern = folder.run(&format!("inspect {block}.dxf"));
        let pieces = pattern["panels"].as_array().unwrap();
        let names: Vec<&str> = pieces.iter().map(|piece| piece["name"].as_str().unwrap()).collect();
        assert_eq!(names.join(", "), panels, "{block}");
    }
}

/// The flags in a piece of the manual.
fn flags_in(text: &str) -> Vec<&str> {
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-');
    words.filter(|word| word.starts_with("--") && word.ends_with(char::is_alphanumeric)).collect()
}

#[test]
fn the_manual_has_no_subcommand_or_flag_that_is_not_run_here() {
    let manual = include_str!("../../docs/command-line.md");
    let quick = [BODIES, ADDITIONS, DECORATIONS, SIMULATIONS, EXPORTS, REPORTS, ON_THE_GPU].concat();
    let steps = [quick, slow::STEPS.concat()].concat();
    let commands: Vec<Vec<&str>> = steps.iter().map(|step| step.0.split(' ').collect()).collect();
    let is_run = |words: &[&str]| {
        commands.iter().any(|command| command[0] == words[0] && words.iter().all(|word| command.contains(word)))
    };

    // Every second piece between backticks is code, such as `toile add SCENE sphere\|box [--width MM]`.
    let rows = manual.lines().filter(|line| line.starts_with('|'));
    let code = rows.flat_map(|row| row.split('`').skip(1).step_by(2));
    let usages: Vec<&str> = code.filter_map(|text| text.strip_prefix("toile ")).collect();
    assert!(usages.len() >= 28, "only {} commands were found in the manual", usages.len());
    for usage in usages.into_iter().filter(|usage| !usage.starts_with('[')) {
        let words: Vec<&str> = usage.split(' ').collect();
        let subcommand = words[0];
        // `add` has subcommands of its own, after the scene.
        let kinds = if subcommand == "add" { words[2] } else { subcommand };
        for kind in kinds.split("\\|") {
            assert!(is_run(&[subcommand, kind]), "no step runs {kind} of `toile {usage}`");
            for flag in flags_in(usage) {
                assert!(is_run(&[subcommand, kind, flag]), "no step gives {flag} to {kind} of `toile {usage}`");
            }
        }
    }

    // Other flags are named only in prose or in the table of trims. The tests above add `--json` and `--help` themselves.
    for flag in flags_in(manual) {
        let is_used = ["--json", "--help"].contains(&flag) || commands.iter().any(|command| command.contains(&flag));
        assert!(is_used, "no step uses {flag}");
    }
}

/// Commands that take seconds to minutes each. `scripts/test-slow` runs them.
mod slow {
    use super::{Step, check};

    pub const STEPS: &[&[Step]] = &[LABORATORY, CPU, GPU, DRAWING, EDITOR, ALL];

    const LABORATORY: &[Step] = &[
        ("lab jersey --solver default", "fabric source; /tests/0 name expected measured unit"),
        ("fabric draped.fabric --drape 55", "name; /uncertainty/0 name factor"),
        ("bench fit", "threads; /rows/0 fabric search trials seconds bending_percent bias_percent"),
    ];

    const CPU: &[Step] = &[
        ("bench garment", "threads; /rows/0 fabric vertices ms_per_frame"),
        ("bench scaling", "threads; /rows/0 vertices us_per_step ms_per_frame megabytes"),
        ("bench harmonic", "threads; /rows/0 vertices springs steps_per_second"),
        ("bench marker", "threads; /rows/0 block sizes width_mm efficiency seconds"),
        ("bench wrinkles", "threads; /rows/0 vertices ms_per_frame"),
        ("bench layers", "threads; /rows/0 triangles preparation_ms resolve_ms moved_vertices"),
    ];

    const GPU: &[Step] = &[("bench gpu", "adapter; /rows/0 vertices cpu_ms gpu_ms")];

    const DRAWING: &[Step] = &[
        ("export embroidery.toile out.pdf --tech-pack --paper a4", "file files"),
        (
            "bench attachments --buttons 65 --picture out.png",
            "adapter; /rows/0 hold count triangles unwarped_ms warped_ms with_lod_ms cpu_ms bytes_per_instance rms_difference",
        ),
        ("sizes layers.toile skirt --bodies woman-s,woman", ""),
        ("render layers.toile run.png --sizes skirt --size 60x120 --map strain", "file adapter"),
        ("bench rigidity", "adapter; /rows/0 disc_mm cells moving_ms still_ms solves_while_still"),
        (
            "bench probes --scene layers.toile",
            "adapter; /rows/0 name; /rows/0/showing_percent 0 1; /rows/0/frame_ms 0 1",
        ),
    ];

    const EDITOR: &[Step] = &[("bench editor --scene embroidery.toile", "main_thread_ms drawing_ms")];

    const ALL: &[Step] = &[(
        "bench --buttons 65 --scene layers.toile",
        "processor threads adapter; /benchmarks scaling curtain garment gpu harmonic spring attachments wrinkles rigidity layers probes refit editor",
    )];

    #[test]
    #[ignore = "slow"]
    fn the_lab_keeps_its_keys() {
        check(LABORATORY);
    }

    #[test]
    #[ignore = "slow"]
    fn benchmarks_on_the_cpu_keep_their_keys() {
        check(CPU);
    }

    #[cfg(feature = "app")]
    #[test]
    #[ignore = "slow"]
    fn the_benchmark_of_the_gpu_keeps_its_keys() {
        check(GPU);
    }

    #[cfg(feature = "app")]
    #[test]
    #[ignore = "slow"]
    fn the_tech_pack_and_benchmarks_that_draw_keep_their_keys() {
        check(DRAWING);
    }

    #[cfg(all(feature = "app", target_os = "linux"))]
    fn check_with_a_display(steps: &[Step]) {
        let folder = super::inputs();
        for &(command, keys) in steps {
            let mut xvfb = std::process::Command::new("xvfb-run");
            xvfb.args(["-a", env!("CARGO_BIN_EXE_toile")]).args(command.split(' ')).arg("--json");
            xvfb.current_dir(folder.path("")).env("XDG_CONFIG_HOME", folder.path("config"));
            let output = xvfb.env("NODEVICE_SELECT", "1").output().expect("xvfb-run is installed");
            assert!(output.status.success(), "toile {command}: {output:?}");
            // Some versions of xvfb-run send standard error to standard output.
            let text = String::from_utf8(output.stdout).unwrap();
            let json = text.lines().find(|line| line.starts_with('{')).unwrap();
            let report: serde_json::Value = serde_json::from_str(json).unwrap();
            super::assert_keys(&report, keys, command);
        }
    }

    #[cfg(all(feature = "app", target_os = "linux"))]
    #[test]
    #[ignore = "slow"]
    fn the_benchmark_of_the_editor_keeps_its_keys() {
        check_with_a_display(EDITOR);
    }

    #[cfg(all(feature = "app", target_os = "linux"))]
    #[test]
    #[ignore = "slow"]
    fn the_table_of_all_benchmarks_keeps_its_keys() {
        check_with_a_display(ALL);
    }
}
