//! Journeys through the real window.

use crate::desktop::{Desktop, wait_until};
use serde_json::Value;

const FLAT: &str = "Pattern view";
const FIGURE: &str = "3D view";

fn assert_settled(scene: &Value, count: usize) {
    let garments = scene["garments"].as_array().unwrap();
    assert!(garments.len() == count && garments.iter().all(|garment| garment["settled"] == true), "{garments:?}");
}

impl Desktop {
    /// Adds the blocks from the skin outwards, sews them and saves the scene.
    fn dress_in(&self, blocks: &[&str]) {
        for block in blocks {
            self.ask_for(block);
            self.find(&format!("{block} (not sewn)"));
        }
        self.press("space");
        assert_settled(&self.saved_scene(), blocks.len());
    }
}

#[test]
fn a_garment_is_added_simulated_undone_redone_saved_and_reopened() {
    let desktop = Desktop::new();
    let garment = || desktop.scene()["garments"][0].clone();
    let editor = desktop.open();
    desktop.click("T-shirt");
    let added = desktop.save();
    assert!(garment()["name"] == "T-shirt" && garment()["vertices"].is_null());

    desktop.press("space");
    let sewn = desktop.save();
    assert!(garment()["settled"] == true);
    desktop.press("ctrl+z");
    assert!(desktop.save() == added);
    desktop.press("ctrl+y");
    assert!(desktop.save() == sewn);
    desktop.quit(editor);

    // Opened again, changed and changed back, it saves as the same bytes.
    let _editor = desktop.open();
    desktop.click("T-shirt");
    assert!(desktop.save() != sewn);
    desktop.press("ctrl+z");
    assert!(desktop.save() == sewn);
}

#[test]
fn a_killed_editor_offers_its_unsaved_work() {
    let desktop = Desktop::new();
    let editor = desktop.open();
    desktop.click("T-shirt");
    let editors = || std::fs::read_dir(desktop.folder.path("config/toile/recovery")).into_iter().flatten().flatten();
    wait_until("a copy is kept", || editors().any(|own| own.path().join("unsaved.toile").exists()));
    drop(editor);
    assert!(desktop.scene()["garments"][0].is_null());

    let _editor = desktop.open();
    desktop.click("Recover");
    desktop.save();
    assert!(desktop.scene()["garments"][0]["name"] == "T-shirt");
}

#[test]
fn a_skirt_with_darts_is_drawn_arranged_sewn_and_draped() {
    let desktop = Desktop::new();
    let _editor = desktop.open();
    desktop.press("3 h");
    desktop.wait_until_idle();
    desktop.click("Both sides");
    for middle in [-118, 122] {
        let corners = [[-80, -144], [80, -144], [100, 66], [-100, 66], [-80, -144]];
        desktop.click_in(FLAT, &corners.map(|[x, y]| [middle + x, y]));
    }
    desktop.click("Dart");
    desktop.click_in(FLAT, &[-158, -78, 82, 162].map(|x| [x, -144]));
    desktop.press("3 a");
    desktop.wait_until_idle();
    desktop.click_in(FLAT, &[[-74, 40]]);
    desktop.click("front waist");
    desktop.click_in(FLAT, &[[74, 40]]);
    // This key shows the figure from behind.
    desktop.press("8");
    desktop.wait_until_idle();
    desktop.click("back waist");
    desktop.press("n");
    desktop.click_in(FLAT, &[-17, 18, -131, 132].map(|x| [x, 0]));
    desktop.press("space");
    assert_settled(&desktop.saved_scene(), 1);
    let skirt = &desktop.scene()["garments"][0];
    assert!(skirt["panels"] == 2 && skirt["seams"] == 6, "{skirt}");
    desktop.folder.run("export s.toile s.obj --plain");
    let text = desktop.folder.text("s.obj");
    let lines = text[text.rfind("\no ").unwrap()..].lines();
    let heights = lines.filter_map(|line| line.strip_prefix("v ")?.split(' ').nth(1)?.parse().ok());
    assert!(heights.fold(0.0, f64::max) > 0.95, "it slid off the hips");
}

#[test]
fn an_evening_dress_gets_satin_sequins_and_embroidery() {
    let desktop = Desktop::new();
    let _editor = desktop.open();
    desktop.dress_in(&["Dress"]);
    desktop.ask_for("satin");
    let scene = desktop.saved_scene();
    assert_eq!(scene["garments"][0]["fabric"], "satin");
    assert_settled(&scene, 1);
    let own = scene["garments"][0]["trims"].as_array().unwrap().len();
    for (index, (trim, place, fewest)) in
        [("Sequin", [3, -134], 5), ("Embroidery", [3, 26], 500)].into_iter().enumerate()
    {
        desktop.ask_for(trim);
        desktop.click_in(FIGURE, &[place]);
        assert!(
            desktop.saved_scene()["garments"][0]["trims"][own + index]["pieces"].as_u64() >= Some(fewest),
            "{trim}"
        );
    }
}

#[test]
fn a_plus_size_figure_walks_in_a_suit_and_its_fit_is_shown() {
    let desktop = Desktop::new();
    let _editor = desktop.open();
    desktop.ask_for("woman 2xl");
    assert!(desktop.saved_scene()["measurements_cm"]["hip"].as_f64() > Some(115.0));
    desktop.dress_in(&["Shirt", "Trousers", "Jacket"]);
    let scene = desktop.scene();
    assert!(
        [0, 2].iter().all(|&garment| scene["garments"][garment]["trims"][0]["pieces"].as_u64() > Some(1)),
        "{scene}"
    );

    let tapes = scene["tapes"].clone();
    desktop.ask_for("walk");
    desktop.wait_for_state("the figure has moved", |state| state["body_is_posed"] == true);
    desktop.press("space");
    assert!(desktop.saved_scene()["tapes"] != tapes);

    // The outline of the selected garment is a warm colour too.
    desktop.press("Escape Escape");
    desktop.wait_until_idle();
    let in_warm_colours = || desktop.pixels_in_the_view(|[red, _, blue]| red > blue.saturating_add(90));
    assert!(in_warm_colours() < 100);
    desktop.ask_for("fit distance");
    wait_until("the fit map shows where it is close", || in_warm_colours() > 1000);
}

#[test]
fn a_t_shirt_with_a_rigid_logo_and_wrinkles_is_saved_reopened_and_exported() {
    let desktop = Desktop::new();
    let folder = &desktop.folder;
    image::RgbImage::from_pixel(300, 300, image::Rgb([20, 170, 40])).save(folder.path("logo.png")).unwrap();
    let editor = desktop.open();
    desktop.dress_in(&["T-shirt"]);
    assert!(desktop.scene()["garments"][0]["fabric"] == "jersey");
    desktop.ask_for("import a print");
    desktop.wait_for_state("the files are listed", |state| state["widgets"].to_string().contains("logo.png"));
    desktop.press("l o g o Down Return");
    assert_eq!(desktop.saved_scene()["garments"][0]["prints"], 1);
    desktop.ask_for("make rigid");
    desktop.save();
    desktop.press("b");
    desktop.drag_in(FIGURE, [-22, -74], [28, -74]);
    desktop.save();
    drop(editor);

    for map in ["rigidity", "wrinkles"] {
        folder.run(&format!("export s.toile {map}.png --map {map} --on t-shirt"));
        assert!(image::open(folder.path(&format!("{map}.png"))).unwrap().to_rgb8().iter().any(|&value| value > 60));
    }
    let _editor = desktop.open();
    wait_until("the logo shows", || desktop.pixels_in_the_view(|[red, green, _]| green > red.saturating_add(60)) > 100);
    desktop.press("ctrl+e Return Return");
    wait_until("the model is written", || folder.path("s.glb").exists());
    assert!(folder.run("inspect s.glb")["triangles"].as_u64() > Some(10_000));
}
