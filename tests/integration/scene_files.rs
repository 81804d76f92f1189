use crate::program::Folder;
use serde_json::json;
use toile::Design;

/// A scene that the first release saved. Every later release must open it without loss.
const FORMAT_1: &str = include_str!("../fixtures/format-1.toile");

#[test]
fn the_first_format_opens_whole() {
    let folder = Folder::new();
    folder.write("old.toile", FORMAT_1);
    let scene = folder.run("inspect old.toile");
    assert_eq!((&scene["body"], &scene["garments"][0]["prints"]), (&json!("Woman S"), &json!(1)));
    let garment = |index: usize, key: &str| scene["garments"][index][key].clone();
    assert_eq!(
        [garment(0, "name"), garment(0, "fabric"), garment(0, "panels"), garment(0, "settled")],
        [json!("Skirt"), json!("denim"), json!(4), json!(true)]
    );
    assert_eq!(
        [garment(1, "name"), garment(1, "pins"), garment(1, "vertices")],
        [json!("T-shirt"), json!(1), json!(null)]
    );
}

#[test]
fn opening_and_saving_changes_no_byte_but_an_old_format_number() {
    let folder = Folder::new();
    for text in [FORMAT_1, include_str!("../../scenes/dress.toile")] {
        folder.write("in.toile", text);
        Design::open(folder.path("in.toile")).unwrap().save(folder.path("out.toile")).unwrap();
        assert!(folder.text("out.toile") == text.replacen("toile_format: 1,", "toile_format: 2,", 1));
    }
}

#[test]
fn a_scene_from_a_newer_version_is_refused_by_name_and_untouched() {
    let (folder, newer) = (Folder::new(), "(toile_format: 99, anything: [1, 2])");
    folder.write("future.toile", newer);
    let said = folder.refuse("add future.toile garment dress");
    assert!(said.contains("future.toile") && said.contains("newer Toile (format 99"), "{said}");
    assert_eq!(folder.text("future.toile"), newer);
}

#[test]
fn a_scene_cut_short_or_damaged_is_refused() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(4));
    let bulk = FORMAT_1.find("positions: \"").unwrap() + 20;
    for _ in 0..12 {
        let mut damaged = FORMAT_1.as_bytes().to_vec();
        if random.bool() {
            damaged.truncate(random.usize(1..damaged.len() - 2));
        } else {
            damaged[bulk + random.usize(..5000)..][..4].copy_from_slice(b"Zz9+");
        }
        folder.write("damaged.toile", damaged);
        assert!(
            Design::open(folder.path("damaged.toile")).is_err_and(|error| error.to_string().contains("damaged.toile"))
        );
    }
}
