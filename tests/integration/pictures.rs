//! What `toile render` draws.

use crate::program::Folder;
use image::RgbImage;

fn render(folder: &Folder, options: &str) -> RgbImage {
    folder.run(&format!("render s.toile p.png {options}"));
    image::load_from_memory(&folder.read("p.png")).unwrap().to_rgb8()
}

/// A swatch lying on a prop. From the top, its warp runs up the picture.
fn swatch_on(prop: &str, fabric: &str) -> Folder {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run(&format!("add s.toile {prop}"));
    folder.run(&format!("add s.toile garment swatch --fabric {fabric}"));
    folder.run("drape s.toile");
    folder
}

#[test]
fn a_picture_shows_the_garment_in_its_colour_before_the_backdrop() {
    let folder = Folder::new();
    folder.write("s.toile", include_str!("../../scenes/tshirt-and-skirt.toile"));
    let picture = render(&folder, "--size 90x120 --focus t-shirt/front");
    assert_eq!(picture.dimensions(), (90, 120));
    let [red, green, blue] = picture.get_pixel(45, 50).0.map(i32::from);
    assert!((red - 190).abs() < 35 && (green - 92).abs() < 30 && (blue - 70).abs() < 30, "{red} {green} {blue}");
    assert_eq!(picture.get_pixel(0, 0).0, [228, 227, 225]);
    assert!(folder.refuse("render s.toile p.png --focus coat").contains("Skirt"));
}

#[test]
fn plain_twill_and_satin_show_their_interlacing_close_up() {
    let folder = swatch_on("box --width 1000", "muslin");
    // For each pick from the bottom up, the ends that are lifted.
    let weaves: [&[&[usize]]; 3] = [
        &[&[2], &[1]],
        &[&[1, 2], &[2, 3], &[3, 4], &[4, 1]],
        &[&[2, 3, 4, 5], &[1, 2, 4, 5], &[1, 2, 3, 4], &[1, 3, 4, 5], &[1, 2, 3, 5]],
    ];
    for lifts in weaves {
        let size = lifts.len();
        let threading: String = (1..=size).map(|end| format!("{end}={end}\n")).collect();
        let plan: String =
            (1..).zip(lifts).map(|(pick, ends)| format!("{pick}={ends:?}\n").replace(['[', ']'], "")).collect();
        let yarns = "[COLOR TABLE]\n1=255,0,0\n2=0,0,255\n[WARP]\nColor=1\nSpacing=1\nUnits=centimeters\n[WEFT]\nColor=2\nSpacing=1\nUnits=centimeters";
        folder.write("w.wif", format!("[WIF]\n[THREADING]\n{threading}[LIFTPLAN]\n{plan}{yarns}"));
        folder.run("add s.toile weave w.wif --on swatch");
        // The picture shows ten yarns each way from the panel's origin, and each is 8 pixels wide.
        let picture = render(&folder, "--view top --focus swatch --close 200 --size 160x160");
        for (end, pick) in (0..10).flat_map(|end| (0..10).map(move |pick| (end, pick))) {
            let [red, _, blue] = picture.get_pixel(84 + 8 * end as u32, 75 - 8 * pick as u32).0;
            assert_eq!(red > blue, lifts[pick % size].contains(&(end % size + 1)), "{lifts:?}: end {end}, pick {pick}");
        }
    }
}

#[test]
fn the_highlight_of_satin_lies_across_its_warp_and_turns_with_the_grain() {
    let folder = swatch_on("sphere --width 900", "satin");
    let directions = [(0, (1, 0)), (45, (1, -1)), (90, (0, 1)), (135, (1, 1))];
    for (grain, _) in directions {
        folder.run(&format!("add s.toile fabric satin --on swatch --grain {grain}"));
        let picture = render(&folder, "--view top --focus swatch --close 400 --size 100x100");
        let level = |x: i32, y: i32| picture.get_pixel_checked(x as u32, y as u32).map_or(0, |pixel| pixel[1]);
        // A line 160 mm long counts as bright as its dimmest pixel, so that the glint on a short fold is not taken for
        // a highlight.
        let brightest_lines = directions.map(|(angle, (right, down))| {
            let reach = if angle % 90 == 0 { 20 } else { 14 };
            let line = |i: i32| (-reach..=reach).map(|t| level(i % 100 + t * right, i / 100 + t * down)).min();
            ((0..100 * 100).filter_map(line).max().unwrap(), angle)
        });
        assert_eq!(brightest_lines.iter().max().unwrap().1, grain, "(level, angle): {brightest_lines:?}");
    }
}

#[test]
fn at_full_figure_distance_a_picture_is_close_to_one_supersampled_four_times() {
    let folder = Folder::new();
    folder.write("s.toile", include_str!("../../scenes/dress.toile"));
    folder.run("add s.toile fabric denim --on dress");
    folder.run("add s.toile fabric gingham --on dress/front_bodice");
    let [small, large] = ["210x280", "840x1120"].map(|size| render(&folder, &format!("--size {size}")));
    // Both pictures are averaged over squares of 2 x 2 pixels. That tolerates blur, but not the broad bands of moiré.
    let mean = |picture: &RgbImage, scale: u32, (x, y): (u32, u32)| {
        let side = 2 * scale;
        let light =
            |i: u32| (f32::from(picture.get_pixel(scale * x + i % side, scale * y + i / side)[1]) / 255.0).powf(2.2);
        255.0 * ((0..side * side).map(light).sum::<f32>() / (side * side) as f32).powf(1.0 / 2.2)
    };
    // The middle of the bodice, then of the skirt.
    let [checks, twill] = [74..104, 114..180].map(|rows| {
        let places: Vec<_> = rows.flat_map(|y| (96..114).map(move |x| (x, y))).collect();
        let squares = places.iter().map(|&place| (mean(&small, 1, place) - mean(&large, 4, place)).powi(2));
        (squares.sum::<f32>() / places.len() as f32).sqrt()
    });
    assert!(twill < 2.0 && checks < 6.0, "levels of 255, root mean square: {twill} on twill, {checks} on checks");
}

#[test]
fn a_print_is_drawn_at_its_true_size_in_its_place_and_outlives_its_file() {
    let folder = swatch_on("box --width 1000", "denim");
    let art = r#"<rect width="2" height="1" fill="red"/><rect width=".5" height=".5" fill="lime"/>"#;
    folder.write(
        "a.svg",
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="8cm" height="4cm" viewBox="0 0 2 1">{art}</svg>"#),
    );
    folder.run("add s.toile print a.svg --on swatch --at 20,30");
    std::fs::remove_file(folder.path("a.svg")).unwrap();
    // A pixel is a millimetre.
    let picture = render(&folder, "--view top --focus swatch --close 200 --size 200x200");
    for (channel, expected) in [(1, [80, 50, 99, 69]), (0, [80, 50, 159, 89])] {
        let inked = picture.enumerate_pixels().filter(|(.., pixel)| pixel[channel] > 170 && pixel[2] < 110);
        let found = inked.fold([200, 200, 0, 0], |b, (x, y, _)| [b[0].min(x), b[1].min(y), b[2].max(x), b[3].max(y)]);
        assert!(found.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 1), "{found:?}");
    }
}

#[test]
fn a_models_texture_is_the_right_way_round_on_front_and_back_after_its_files_are_gone() {
    let folder = crate::trims::dress();
    crate::trims::write_badge(&folder);
    folder.run("add s.toile trim badge.obj --on dress/front-bodice --width 120 --hold area");
    folder.run("add s.toile trim badge.gltf --on dress/back-bodice --width 120 --hold area");
    std::fs::remove_file(folder.path("My Face.png")).unwrap();
    for side in ["front", "back"] {
        let picture = render(&folder, &format!("--size 100x100 --view {side} --focus dress/{side}-bodice --close 150"));
        let [red, blue] = [0, 2].map(|channel| {
            let own = picture.enumerate_pixels().filter(|(.., pixel)| pixel[channel] / 2 > pixel[1]);
            let (count, x, y) = own.fold((0, 0, 0), |sums, (x, y, _)| (sums.0 + 1, sums.1 + x, sums.2 + y));
            [x / count, y / count]
        });
        assert!(red[0] + 15 < blue[0] && red[1] + 15 < blue[1], "{side}: {red:?} {blue:?}");
    }
}

#[test]
fn a_pearl_casts_its_shadow_away_from_the_lamp() {
    let folder = swatch_on("box --width 1000", "muslin");
    folder.run("add s.toile trim pearl --on swatch --width 20 --finish matte --colour #0000ff");
    let picture = render(&folder, "--size 120x120 --view top --focus swatch --close 60");
    // The lamp is to the left and in front, which from the top is down the picture.
    let [shaded, lit] = [(82, 36), (38, 84)].map(|(x, y)| picture[(x, y)][0]);
    assert!(picture[(60, 60)][0] < 130 && f32::from(shaded) < 0.85 * f32::from(lit), "{shaded} {lit}");
}

#[test]
fn an_avatar_keeps_its_texture_in_pictures_photos_and_a_saved_scene() {
    let folder = Folder::new();
    folder.run("new plain.toile");
    folder.run("export plain.toile plain.obj");
    let mut obj = "mtllib skin.mtl\nusemtl skin\nvt 0.5 0.9\nvt 0.5 0.1\n".to_owned();
    let (text, mut heights) = (folder.text("plain.obj"), Vec::new());
    for line in text.lines() {
        let words: Vec<&str> = line.split(' ').collect();
        if words[0] == "v" {
            heights.push(words[2].parse::<f32>().unwrap());
            obj += &format!("{line}\n");
        } else if words[0] == "f" {
            let corners = [1, 2, 3].map(|k| words[k].split('/').next().unwrap().parse::<usize>().unwrap());
            let uv = if heights[corners[0] - 1] > 1.0 { 1 } else { 2 };
            obj += &format!("f {}\n", corners.map(|corner| format!("{corner}/{uv}")).join(" "));
        }
    }
    folder.write("avatar.obj", obj);
    folder.write("skin.mtl", "newmtl skin\nmap_Kd skin.png\n");
    let halves = RgbImage::from_fn(16, 16, |_, y| image::Rgb(if y < 8 { [200, 30, 30] } else { [30, 30, 200] }));
    halves.save(folder.path("skin.png")).unwrap();
    folder.run("new s.toile --body avatar.obj");
    std::fs::remove_file(folder.path("skin.png")).unwrap();
    for options in ["", " --photo --paths 4"] {
        let picture = render(&folder, &format!("--size 120x120{options}"));
        let [chest, thigh] = [(60, 36), (65, 72)].map(|at| picture[at].0.map(i32::from));
        assert!(chest[0] > chest[2] + 80 && thigh[2] > thigh[0] + 80, "{options}: {chest:?} {thigh:?}");
    }
    let ghost = render(&folder, "--size 120x120 --no-body");
    assert!(ghost.pixels().all(|pixel| pixel.0[0].abs_diff(pixel.0[2]) < 10));
}

#[test]
fn a_line_up_has_each_colourway_in_its_own_colour() {
    let folder = swatch_on("box --width 1000", "muslin");
    assert!(folder.refuse("render s.toile p.png --line-up colourways").contains("no saved colourways"));
    assert!(folder.refuse("render s.toile p.png --camera front").contains("no camera called"));
    folder.run("colourway s.toile keep pale");
    folder.run("add s.toile fabric denim --on swatch");
    folder.run("colourway s.toile keep dark");
    let picture = render(&folder, "--size 60x80 --view top --focus swatch --line-up colourways");
    assert_eq!(picture.dimensions(), (120, 100));
    assert!(picture[(30, 40)].0[0] > 160 && picture[(90, 40)].0[0] < 100);
}
