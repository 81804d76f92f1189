use super::*;
use crate::geometry::polygon;
use crate::mannequin::Preset;
use crate::pattern::blocks::{BLOCKS, Block};
use crate::scene::{Choice, Feature, OwnMeasure, Panel};
use std::sync::Arc;

fn figure() -> Landmarks {
    Landmarks::of(&Preset::find("man").unwrap().measurements)
}

fn block(name: &str) -> Garment {
    Block::find(name).unwrap().garment(&figure())
}

fn value(garment: &Garment, name: &str) -> f32 {
    points(garment, &figure()).into_iter().find(|own| own.name == name).unwrap_or_else(|| panic!("no {name}")).metres
}

fn panel<'a>(garment: &'a Garment, name: &str) -> &'a Panel {
    garment.pattern.panels.iter().find(|panel| panel.name == name).unwrap()
}

/// The width of a panel at a height.
fn width(panel: &Panel, y: f32) -> f32 {
    polygon::crossings_at(&panel.outline(), y).chunks(2).map(|chord| chord[1] - chord[0]).sum()
}

fn lowest(panel: &Panel, role: EdgeRole) -> f32 {
    let edges = (0..panel.edges.len()).filter(|&index| panel.edges[index].role == Some(role));
    edges.flat_map(|index| panel.edge_line(index).points).map(|at| at.y).fold(f32::MAX, f32::min)
}

#[test]
fn a_shirt_measures_what_its_flat_pieces_do_less_its_overlap() {
    let shirt = block("shirt");
    let [front, back, yoke, sleeve, cuff] =
        ["left front", "back", "yoke", "left sleeve", "left cuff"].map(|name| panel(&shirt, name));
    let (chest, height) = (lowest(back, Armhole) - 0.025, |panel: &Panel| polygon::bounds(&panel.outline()));
    for (name, wanted) in [
        ("Half chest", (2.0 * (width(front, chest) - 0.017) + width(back, chest)) / 2.0),
        ("Half biceps", width(sleeve, lowest(sleeve, Armhole) - 0.025) / 2.0),
        ("Sleeve length", (height(sleeve).1 - height(sleeve).0 + height(cuff).1 - height(cuff).0).y),
        ("Half sleeve opening", (height(cuff).1 - height(cuff).0).x / 2.0),
        ("Back length", lowest(yoke, Neck) - height(back).0.y),
        ("Across shoulders", figure().measurements.shoulder + 0.0096),
    ] {
        assert!((value(&shirt, name) - wanted).abs() < 0.001, "{name}: {} against {wanted}", value(&shirt, name));
    }
}

#[test]
fn jeans_measure_what_their_flat_pieces_do() {
    let jeans = block("jeans");
    let [front, back] = ["left front", "left back"].map(|name| panel(&jeans, name));
    let fork = |panel: &Panel| lowest(panel, Crotch);
    let thigh = (width(front, fork(front) - 0.025) + width(back, fork(front) - 0.025)) / 2.0;
    let seat = width(front, fork(front) + 0.075) + width(back, fork(front) + 0.075);
    let hem = (width(front, lowest(front, Hem) + 1e-4) + width(back, lowest(back, Hem) + 1e-4)) / 2.0;
    for (name, wanted) in [
        ("Half thigh", thigh),
        ("Half seat", seat),
        ("Half leg opening", hem),
        ("Band depth", 0.035 * figure().scale()),
    ] {
        assert!((value(&jeans, name) - wanted).abs() < 0.002, "{name}: {} against {wanted}", value(&jeans, name));
    }
}

#[test]
fn a_lapel_adds_nothing_to_the_chest() {
    let jacket = block("jacket");
    let back = panel(&jacket, "back");
    // The fronts are drafted as wide as the back, from the centre line to the side seam.
    let wanted = width(back, lowest(back, Armhole) - 0.025);
    assert!((value(&jacket, "Half chest") - wanted).abs() < 0.001, "{}", value(&jacket, "Half chest"));
    assert!(value(&jacket, "Across front") < value(&jacket, "Across back"));
}

#[test]
fn pockets_linings_and_facings_change_no_measurement() {
    let (jacket, kind) = (block("jacket"), Block::find("jacket").unwrap());
    let plain = kind
        .restyled(jacket.style.unwrap(), &[(Feature::Pockets, Choice::Without), (Feature::Lining, Choice::Without)]);
    let mut plain = kind.altered(&jacket, jacket.alterations, plain.ok(), &figure()).unwrap();
    Arc::make_mut(&mut plain.pattern).details.clear();
    let all = |garment| points(garment, &figure()).into_iter().map(|own| (own.name, own.metres)).collect::<Vec<_>>();
    assert!(all(&jacket).len() > 12 && all(&jacket) == all(&plain));
}

#[test]
fn every_block_has_the_points_of_its_kind_and_is_no_smaller_than_a_woven_garment_can_be() {
    for kind in &BLOCKS {
        let garment = kind.garment(&figure());
        let (all, has) =
            (points(&garment, &figure()), |role| garment.pattern.panels.iter().any(|own| own.role == Some(role)));
        let wanted: &[&str] = match () {
            _ if has(Role::Front) => &["Half chest", "Half hem", "Front length", "Back length", "Neckline", "Armhole"],
            _ if has(Role::Leg) => {
                &["Half waist", "Half seat", "Front rise", "Back rise", "Inseam", "Outseam", "Half knee"]
            }
            _ => &["Half waist", "Half hem", "Skirt length", "Band depth"],
        };
        assert!(wanted.iter().all(|name| all.iter().any(|own| own.name == *name)), "{}", kind.name);
        for own in all.iter().filter(|_| kind.name != "leggings") {
            assert!(
                own.ease.is_none_or(|ease| (-0.02..0.45).contains(&ease)),
                "{} {}: {:?}",
                kind.name,
                own.name,
                own.ease
            );
        }
    }
}

#[test]
fn a_designers_own_point_is_measured_between_its_two_places() {
    let mut tshirt = block("tshirt");
    let at =
        |x: f32, y: f32| PanelPoint { panel: tshirt.pattern.panels[0].id, flat: Vec2::new(x, figure().waist_y + y) };
    let own = OwnMeasure { name: "Logo".to_owned(), points: vec![at(0.0, 0.0), at(0.06, 0.08)], tolerance: 0.003 };
    Arc::make_mut(&mut tshirt.production).measures.push(own);
    assert!((value(&tshirt, "Logo") - 0.1).abs() < 1e-4);
}

#[test]
fn a_garment_measures_the_same_after_it_has_been_undone() {
    use crate::scene::{Edit, Scene};
    for block in BLOCKS {
        let garment = block.garment(&figure());
        let Ok(open) = crate::ops::closures::worn_open(&garment, true) else { continue };
        let mut scene = Scene::new(None);
        scene.apply(Edit::AddGarment(open)).unwrap();
        let [before, after] = [&garment, &scene.garments[0]].map(|own| points(own, &figure()));
        assert_eq!(before.len(), after.len(), "{}", garment.name);
        for (before, after) in before.iter().zip(after) {
            assert!((before.metres - after.metres).abs() < 1e-4, "{} {}: {}", garment.name, before.name, after.metres);
        }
    }
}
