use super::trims::{BODICE, SKIRT};
use super::*;
use crate::editor::tools::{ToolId, direction::DirectionTool, reshape::ReshapeTool};
use crate::editor::trims::{Part, import_part};

#[test]
fn a_fabric_that_is_clicked_cuts_the_selected_patch_and_leaves_the_garment() {
    let mut window = Window::with_trim("Patch");
    window.click_on(BODICE, 0.0, -0.05);
    let placed = window.scene();
    window.click("Fabrics");
    window.reach_for("Denim");
    window.settle();
    assert_eq!(window.trim().applique.unwrap().fabric.name, "denim");
    assert_eq!(window.scene().garments[0].fabric, placed.garments[0].fabric);
    window.undo();
    assert!(window.scene() == placed);
}

#[test]
fn beads_take_a_drawing_and_are_placed_along_it_in_one_click() {
    let (mut window, folder) = (Window::with_trim("Bead"), tempfile::tempdir().unwrap());
    let (start, path) = (window.scene(), folder.path().join("ring.svg"));
    std::fs::write(&path, "<svg width='100mm' height='100mm' viewBox='-5 -5 10 10'><circle r='5'/></svg>").unwrap();
    import_part(&mut window.editor(), Part::Motif, path);
    window.settle();
    window.click_on(SKIRT, 0.0, 0.0);
    window.type_into("Spacing", "10 mm");
    window.settle();
    assert_eq!(window.pieces(), 31);
    (0..2).for_each(|_| window.undo());
    assert!(window.scene() == start);
}

#[test]
fn lettering_is_placed_made_taller_and_given_a_direction_of_satin() {
    let mut window = Window::with_trim("Lettering");
    window.click_on(BODICE, 0.0, -0.05);
    let (placed, width) = (window.scene(), window.trim().size);
    window.type_into("Capitals", "40 mm");
    window.settle();
    assert!((window.trim().size / width - 2.0).abs() < 1e-3);
    window.editor().run(Command::Use(ToolId::of::<DirectionTool>()));
    window.stroke(window.seen(window.place(BODICE, -0.03, -0.07)), window.seen(window.place(BODICE, 0.01, -0.03)));
    let [from, to] = window.trim().embroidery.unwrap().directions[0];
    assert!(((to - from).to_angle().to_degrees() + window.trim().angle_degrees - 45.0).abs() < 5.0);
    (0..2).for_each(|_| window.undo());
    assert!(window.scene() == placed);
}

#[test]
fn a_drag_of_the_reshape_tool_changes_the_body_in_one_step() {
    let mut bare = file::from_text(SAMPLES[0].1).unwrap();
    bare.garments.clear();
    let mut window = Window::on(&file::to_text(&bare).unwrap());
    let start = window.scene();
    window.editor().panels.look_from(crate::render::view::Side::Front);
    window.editor().run(Command::Use(ToolId::of::<ReshapeTool>()));
    window.0.run_steps(30);
    let hip = Vec3::new(0.13, 0.87, 0.05);
    window.stroke(window.on_screen(hip), window.on_screen(hip + Vec3::X * 0.05));
    let girth = |scene: &Scene| scene.body.as_ref().unwrap().measurements.unwrap().hip;
    assert!(girth(&window.scene()) > girth(&start) + 0.03);
    window.undo();
    assert!(window.scene() == start);
}

#[test]
fn a_photograph_becomes_the_look_of_the_fabric_and_is_sized_and_undone() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let (start, path) = (window.scene(), folder.path().join("tweed.png"));
    image::RgbImage::from_pixel(40, 20, image::Rgb([90, 70, 50])).save(&path).unwrap();
    crate::editor::fabrics::import_fabric(&mut window.editor(), path);
    window.settle();
    let fabric = window.scene().garments[0].fabric.clone();
    assert!(fabric.look.mean_colour() == [90, 70, 50] && fabric.feel() == start.garments[0].fabric.feel());
    window.type_into("One repeat", "40 mm");
    window.settle();
    assert!(
        (window.scene().garments[0].fabric.look.scan.as_ref().unwrap().size - glam::vec2(0.04, 0.02)).length() < 1e-5
    );
    (0..2).for_each(|_| window.undo());
    assert!(window.scene() == start);
}
