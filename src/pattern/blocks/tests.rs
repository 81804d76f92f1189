use super::dressing::{give, head_girth, length, neck_opening};
use super::*;
use crate::mannequin::{PRESETS, Preset};
use crate::pattern::triangulate::triangulate;
use crate::scene::{
    Anchor, Arrangement, Choice, DetailKind, EdgeRef, EdgeRole, Edit, Feature, MEASURES, PanelPoint, Role, Scene, Trim,
    TrimKind, file,
};

fn figure(preset: &str) -> Landmarks {
    Landmarks::of(&Preset::find(preset).unwrap().measurements)
}

fn restyled(garment: &Garment, options: &[(Feature, Choice)], figure: &Landmarks) -> Garment {
    let block = Block::of(garment).unwrap();
    let style = block.restyled(garment.style.unwrap(), options).unwrap();
    block.altered(garment, garment.alterations, Some(style), figure).unwrap()
}

/// A block with random options, and with each slider at an end of its range or at zero.
fn any_garment(block: &Block, figure: &Landmarks, random: &mut fastrand::Rng) -> Garment {
    let garment = block.garment(figure);
    let mut style = garment.style.unwrap();
    for feature in Feature::ALL {
        if let Some(&choice) = random.choice(block.choices(feature)) {
            style = block.restyled(style, &[(feature, choice)]).unwrap();
        }
    }
    let mut any = |range: Range| [range.min, 0.0, range.max][random.usize(..3)] / 1000.0;
    let alterations = Alterations(block.ranges().map(|range| range.map_or(0.0, &mut any)));
    block.altered(&garment, alterations, Some(style), figure).unwrap()
}

/// Every block on every preset, in its usual style and in two random ones, with a description of each.
fn wardrobe() -> impl Iterator<Item = (Garment, Landmarks, String)> {
    let mut random = fastrand::Rng::with_seed(23);
    BLOCKS.iter().flat_map(|block| PRESETS.iter().map(move |preset| (block, preset))).flat_map(
        move |(block, preset)| {
            let figure = Landmarks::of(&preset.measurements);
            let others = [(); 2].map(|()| any_garment(block, &figure, &mut random));
            [block.garment(&figure)].into_iter().chain(others).map(move |own| {
                let about = format!("{} on {}, {:?}, {:?}", block.name, preset.name, own.style, own.alterations);
                (own, figure, about)
            })
        },
    )
}

#[test]
fn every_block_drafts_for_any_allowed_measurements_sliders_and_options() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..60 {
        let mut measurements = Preset::USUAL.measurements;
        measurements.height = 0.9 + 1.4 * random.f32();
        for measure in &MEASURES {
            let range = measure.range(measurements.height);
            *(measure.field)(&mut measurements) = (range.min + (range.max - range.min) * random.f32()) / 100.0;
        }
        let figure = Landmarks::of(&measurements.clamped());
        for block in &BLOCKS {
            let own = any_garment(block, &figure, &mut random);
            let about = format!("{} with {:?} and {:?} for {measurements:?}", block.name, own.style, own.alterations);
            let meshed = if round < 10 { triangulate(&own.pattern, 20.0).map(drop) } else { Ok(()) };
            assert_eq!(Scene::new(None).apply(Edit::AddGarment(own)).and(meshed), Ok(()), "{about}");
        }
    }
}

#[test]
fn mating_seams_agree_within_their_ease_and_notches_meet_notches() {
    for (garment, _, about) in wardrobe() {
        let (pattern, style) = (&*garment.pattern, garment.style.unwrap());
        assert_eq!(pattern.validate(), Ok(()), "{about}");
        let mut notched = 0;
        for seam in
            pattern.seams.iter().filter(|seam| seam.edges.iter().all(|edge| pattern.detail_of(edge.0).is_none()))
        {
            let [a, b] = seam.edges.map(|edge| length(&garment, [edge]));
            let panels = seam.edges.map(|edge| pattern.panel(edge.0).unwrap());
            let has = |role: Role| panels.iter().filter(|panel| panel.role == Some(role)).count() == 1;
            let ease = match pattern.edge_role(seam.edges[0]) {
                _ if has(Role::Band) && garment.name == "Leggings" => 1.0 / trousers::KNITTED_BAND,
                _ if has(Role::Cuff) => 1.25,
                _ if has(Role::Band) && garment.fabric_of(panels[0].id).name == "rib" => 1.0 / 0.93,
                EdgeRole::Armhole if style.sleeves == Choice::Puff => sleeve::PUFF,
                EdgeRole::Armhole
                    if panels.iter().any(|_| pattern.panels.iter().any(|own| own.name.ends_with("under sleeve"))) =>
                {
                    sleeve::EASED
                }
                _ if seam.turned => 1.02,
                _ => 1.0,
            };
            let names = panels.map(|panel| &panel.name);
            assert!(a.max(b) < ease * a.min(b) + 0.003, "{names:?} have {a} and {b} in {about}");
            let [first, mut second] = seam.edges.map(|EdgeRef(panel, edge)| {
                let own = pattern.panel(panel).unwrap().markings.notches.iter().filter(|notch| notch.0 == edge);
                own.map(|notch| notch.1).collect::<Vec<_>>()
            });
            if !seam.turned {
                second = second.iter().rev().map(|fraction| 1.0 - fraction).collect();
            }
            assert!(
                first.len() == second.len() && first.iter().zip(second).all(|(a, b)| (a - b).abs() < 1e-4),
                "{about}"
            );
            notched += first.len();
        }
        assert!(notched >= 4, "{about}");
    }
}

#[test]
fn each_opening_passes_over_what_it_must() {
    for (garment, figure, about) in wardrobe() {
        let (pattern, m, stretch) = (&*garment.pattern, figure.measurements, give(&garment.fabric));
        let is_on = |edge: &EdgeRef, role: Role| {
            pattern.panel(edge.0).unwrap().role == Some(role) && pattern.detail_of(edge.0).is_none()
        };
        let round = |panel: Role, role: EdgeRole| {
            length(&garment, pattern.edges().filter(|edge| is_on(edge, panel) && pattern.edge_role(*edge) == role))
        };
        // Undoing a fastening adds both of its sides to the girth.
        let undone = |is_on_an_arm: bool| -> f32 {
            let closures = garment.trims.iter().filter_map(|trim| trim.closure.as_ref());
            let own = closures
                .filter(|own| pattern.panel(own.over[0].0).unwrap().role.unwrap().is_on_an_arm() == is_on_an_arm);
            own.map(|own| 2.0 * length(&garment, own.over.clone())).sum()
        };
        let passes =
            |what: &str, opening: f32, girth: f32| assert!(opening >= girth, "{what}: {opening} < {girth} in {about}");
        assert_eq!(Block::warning(&garment, &figure), None, "{about}");
        if garment.style.unwrap().neck == Choice::Without {
            passes("seat", round(Role::Band, EdgeRole::Waist) / 2.0 * stretch + undone(false), m.hip);
        } else {
            passes("head", neck_opening(&garment), head_girth(&figure));
            let narrowest = match round(Role::Skirt, EdgeRole::Waist) {
                0.0 => round(Role::Front, EdgeRole::Hem) + round(Role::Back, EdgeRole::Hem),
                waist => waist,
            };
            // With the arms raised, the shoulders are about a tenth more round than the chest.
            passes("shoulders", narrowest * stretch + undone(false), 1.1 * m.bust);
        }
        // A folded hand is about 1.3 times as round as its wrist, and a pointed foot 1.8 times at the heel.
        for (limb, role, girth) in [("hand", Role::Sleeve, 1.3), ("cuff", Role::Cuff, 1.3), ("heel", Role::Leg, 1.8)] {
            let hem = round(role, EdgeRole::Hem) / 2.0;
            if hem > 0.0 {
                passes(limb, hem * stretch + undone(true) / 2.0, girth * m.wrist);
            }
        }
    }
}

#[test]
fn a_woven_top_with_no_closure_is_said_not_to_pass_over_the_head() {
    let figure = figure("child-4");
    let mut tshirt = Block::find("tshirt").unwrap().garment(&figure);
    tshirt.set_fabric(Fabric::preset("poplin").unwrap());
    assert!(Block::warning(&tshirt, &figure).unwrap().contains("the head is"));
    assert_eq!(Block::warning(&restyled(&tshirt, &[(Feature::Closure, Choice::Placket)], &figure), &figure), None);
}

#[test]
fn options_give_way_to_the_one_that_is_asked_for_and_two_that_conflict_are_refused() {
    let (block, hood) = (Block::find("sweater").unwrap(), (Feature::Hood, Choice::Up));
    let usual = block.usual_style(&figure("woman"));
    assert_eq!(block.restyled(usual, &[hood]), Ok(Style { hood: Choice::Up, collar: Choice::Without, ..usual }));
    let said = block.restyled(usual, &[hood, (Feature::Collar, Choice::Rib)]).unwrap_err().to_string();
    assert!(said.contains("hood \"up\" and collar \"rib\""), "{said}");
    assert!(block.choice(Feature::Neck, "strapless").unwrap_err().to_string().contains("crew, scoop"));
}

#[test]
fn what_a_designer_changed_stays_when_the_block_is_drafted_again() {
    let (block, [woman, man]) = (Block::find("shirt").unwrap(), ["woman", "man-xl"].map(figure));
    let mut shirt = block.garment(&woman);
    let details = &mut Arc::make_mut(&mut shirt.pattern).details;
    details.retain(|detail| detail.kind != DetailKind::FelledSeam);
    details.iter_mut().find(|detail| detail.kind == DetailKind::PatchPocket).unwrap().size = Vec2::splat(0.07);
    let buttons = shirt.trims.iter().position(|trim| trim.name == "Buttons").unwrap();
    Arc::make_mut(&mut shirt.trims[buttons]).colours = vec![[1, 2, 3]];

    let (larger, fresh) = (block.refitted(&shirt, [&woman, &man]).unwrap(), block.garment(&man));
    let of_kind = |garment: &Garment, kind| garment.pattern.details.iter().find(|own| own.kind == kind).cloned();
    assert_eq!(of_kind(&larger, DetailKind::FelledSeam), None);
    let [own, usual] = [&larger, &fresh].map(|garment| of_kind(garment, DetailKind::PatchPocket).unwrap());
    assert!(own.size == Vec2::splat(0.07) && own.anchor == usual.anchor && matches!(own.anchor, Anchor::Points(_)));
    assert_eq!(*larger.trims[buttons], Trim { colours: vec![[1, 2, 3]], ..Trim::clone(&fresh.trims[buttons]) });
    assert_eq!(larger.pattern.panels, fresh.pattern.panels);
}

#[test]
fn an_option_that_is_set_and_set_back_leaves_the_block_as_it_was() {
    let figure = figure("woman");
    let sorted = |garment: &Garment| {
        let (mut pattern, mut trims) = (Pattern::clone(&garment.pattern), garment.trims.clone());
        pattern.seams.sort_by_key(|seam| seam.edges);
        trims.sort_by_key(|trim| trim.name.clone());
        (pattern, trims, garment.panel_fabrics.clone())
    };
    for (block, feature) in BLOCKS.iter().flat_map(|block| Feature::ALL.map(|feature| (block, feature))) {
        let usual = block.garment(&figure);
        for &choice in block.choices(feature) {
            let other = restyled(&usual, &[(feature, choice)], &figure);
            let back = block.altered(&other, usual.alterations, usual.style, &figure).unwrap();
            assert!(sorted(&back) == sorted(&usual), "{} with {feature:?} {choice:?}", block.name);
        }
    }
}

#[test]
fn a_trim_stays_in_its_place_when_its_panel_is_cut_in_two_by_an_option() {
    let figure = figure("woman");
    let mut tshirt = Block::find("tshirt").unwrap().garment(&figure);
    let at = PanelPoint { panel: tshirt.pattern.panels[0].id, flat: Vec2::new(-0.08, figure.bust_y) };
    tshirt.add_trim(Trim::new(TrimKind::Patch, Arrangement::Once(at)));
    let zipped = restyled(&tshirt, &[(Feature::Closure, Choice::Zip)], &figure);
    let moved = zipped.trims[0].arrangement.points()[0];
    assert!(zipped.pattern.panel(moved.panel).unwrap().name == "right front" && moved.flat == at.flat);
}

#[test]
fn every_block_saves_and_reopens_equal_and_a_zip_that_is_undone_opens_its_seam() {
    let (mut scene, figure) = (Scene::new(None), figure("woman"));
    BLOCKS.iter().for_each(|block| scene.apply(Edit::AddGarment(block.garment(&figure))).unwrap());
    assert!(file::from_text(&file::to_text(&scene).unwrap()).unwrap() == scene);
    let gown = scene.garments.last().unwrap().clone();
    let mut zip = Trim::clone(&gown.trims[0]);
    let closure = zip.closure.as_mut().unwrap();
    assert!(closure.is_sewn(&gown.pattern));
    closure.open = 0.5;
    let sides = closure.over.len();
    scene.apply(Edit::SetTrim(gown.id, 0, zip)).unwrap();
    assert_eq!(scene.garments.last().unwrap().pattern.seams.len(), gown.pattern.seams.len() - sides);
}

/// Saved scenes refer to these ids. If this test fails, a name has been moved in `names.rs`.
#[test]
fn the_ids_that_saved_scenes_refer_to_stay_as_they_are() {
    use names::Hand::Left;
    assert_eq!(names::panel_id("back skirt", None), PanelId(60));
    assert_eq!(names::edge_id("back placket", 0, false).0, 16 * 53);
    assert_eq!(names::line_id("slit facing", Left), 83_000);
}

#[test]
fn a_jackets_plies_are_cut_level_with_its_faced_edge_and_its_welts_can_be_folded() {
    use crate::pattern::{allowance, laminate::Laminate};
    let jacket = Block::find("jacket").unwrap().garment(&figure("woman"));
    let pattern = Laminate::for_cutting(&jacket).pattern;
    let piece = |name: &str| pattern.panels.iter().find(|panel| panel.name == name).unwrap();
    for name in ["left front", "left front facing", "left front interfacing"] {
        let widths = (0..piece(name).edges.len()).map(|index| allowance::allowance(&pattern, piece(name), index));
        assert_eq!(widths.reduce(f32::min), Some(0.007), "{name}");
    }
    let welt = piece("left front upper welt");
    let depth = |line: &[Vec2]| Some(crate::geometry::polygon::bounds(line)).map(|(min, max)| (max - min).y).unwrap();
    assert!((depth(&allowance::cut_line(&pattern, welt)) - 2.0 * depth(&welt.outline()) - 0.02).abs() < 0.0005);
}
