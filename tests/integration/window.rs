//! Journeys through the real window.

use crate::desktop::{Desktop, wait_until};
use serde_json::Value;

/// Where the library's first garment is.
const FIRST_GARMENT: &str = "96,180";

fn are_settled(count: usize) -> impl Fn(&Value) -> bool {
    move |scene| {
        let garments = scene["garments"].as_array().unwrap();
        garments.len() == count && garments.iter().all(|garment| garment["settled"] == true)
    }
}

impl Desktop {
    /// From the skin out.
    fn dress_in(&self, blocks: &[&str]) {
        for (index, block) in blocks.iter().enumerate() {
            self.ask_for(block);
            self.save_until("it is put on", |scene| scene["garments"][index]["name"] == *block);
        }
        self.act("space");
        self.save_until("the outfit is sewn", are_settled(blocks.len()));
    }
}

#[test]
fn a_garment_is_added_simulated_undone_redone_saved_and_reopened() {
    let desktop = Desktop::new();
    let garment = || desktop.scene()["garments"][0].clone();
    let mut editor = desktop.open();
    desktop.act(FIRST_GARMENT);
    let added = desktop.save();
    assert!(garment()["name"] == "T-shirt" && garment()["vertices"].is_null());

    desktop.act("space");
    let sewn = desktop.save();
    assert!(garment()["settled"] == true);
    desktop.act("ctrl+z");
    assert!(desktop.save() == added);
    desktop.act("ctrl+y");
    assert!(desktop.save() == sewn);
    desktop.act("ctrl+q");
    assert!(editor.0.wait().unwrap().success());

    // Opened again, changed and changed back, it saves as the same bytes.
    let _editor = desktop.open();
    desktop.act(FIRST_GARMENT);
    assert!(desktop.save() != sewn);
    desktop.act("ctrl+z");
    assert!(desktop.save() == sewn);
}

#[test]
fn a_killed_editor_offers_its_unsaved_work() {
    let desktop = Desktop::new();
    let editor = desktop.open();
    desktop.act(FIRST_GARMENT);
    let editors = || std::fs::read_dir(desktop.folder.path("config/toile/recovery")).into_iter().flatten().flatten();
    wait_until("a copy is kept", || editors().any(|own| own.path().join("unsaved.toile").exists()));
    drop(editor);
    assert!(desktop.scene()["garments"][0].is_null());

    let _editor = desktop.open();
    desktop.act("Tab Return");
    desktop.save();
    assert!(desktop.scene()["garments"][0]["name"] == "T-shirt");
}

#[test]
fn a_skirt_with_darts_is_drawn_arranged_sewn_and_draped() {
    let desktop = Desktop::new();
    let _editor = desktop.open();
    desktop.act("h 590,230 750,230 770,440 570,440 590,230 830,230 990,230 1010,440 810,440 830,230");
    // The dart, then four places on the waist.
    desktop.act("1118,292 630,230 710,230 870,230 950,230");
    // Each panel, then its place on the figure.
    desktop.act("a 670,400 356,352 940,400 8 430,349");
    desktop.act("n 760,335 820,335 580,335 1000,335 space");
    desktop.save_until("the skirt is sewn", are_settled(1));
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
    desktop.save_until("it is sewn again", |scene| scene["garments"][0]["fabric"] == "satin" && are_settled(1)(scene));
    for (index, (trim, place, fewest)) in
        [("Sequin", "490,240", 5), ("Embroidery", "490,400", 500)].into_iter().enumerate()
    {
        desktop.ask_for(trim);
        desktop.act(place);
        desktop.save_until(trim, |scene| scene["garments"][0]["trims"][index]["pieces"].as_u64() >= Some(fewest));
    }
}

#[test]
fn a_plus_size_figure_walks_in_a_suit_and_its_fit_is_shown() {
    let desktop = Desktop::new();
    let _editor = desktop.open();
    desktop.ask_for("woman 2xl");
    desktop.save_until("the size is changed", |scene| scene["measurements_cm"]["hip"].as_f64() > Some(115.0));
    desktop.dress_in(&["Shirt", "Trousers", "Jacket"]);
    let scene = desktop.scene();
    assert!(
        [0, 2].iter().all(|&garment| scene["garments"][garment]["trims"][0]["pieces"].as_u64() > Some(1)),
        "{scene}"
    );

    let tapes = scene["tapes"].clone();
    desktop.ask_for("walk");
    desktop.xdotool("sleep 20");
    desktop.act("space");
    desktop.save_until("the figure has moved", |scene| scene["tapes"] != tapes);

    let in_warm_colours = || desktop.pixels_in_the_view(|[red, _, blue]| red > blue.saturating_add(90));
    assert!(in_warm_colours() < 100);
    desktop.ask_for("fit ease");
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
    desktop.act("l o g o Down Return");
    desktop.save_until("the logo is placed", |scene| scene["garments"][0]["prints"] == 1);
    desktop.ask_for("make rigid");
    desktop.save();
    desktop.act("b");
    desktop.xdotool("mousemove 465 300 sleep 1 mousedown 1 sleep 1 mousemove 515 300 sleep 1 mouseup 1");
    desktop.save();
    drop(editor);

    for map in ["rigidity", "wrinkles"] {
        folder.run(&format!("export s.toile {map}.png --map {map} --on t-shirt"));
        assert!(image::open(folder.path(&format!("{map}.png"))).unwrap().to_rgb8().iter().any(|&value| value > 60));
    }
    let _editor = desktop.open();
    wait_until("the logo shows", || desktop.pixels_in_the_view(|[red, green, _]| green > red.saturating_add(60)) > 100);
    desktop.act("ctrl+e Return Return");
    wait_until("the model is written", || folder.path("s.glb").exists());
    assert!(folder.run("inspect s.glb")["triangles"].as_u64() > Some(10_000));
}
