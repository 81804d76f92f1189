use super::*;

fn assert_near(measured: f32, expected: f32, share: f32, what: impl std::fmt::Debug) {
    assert!((measured / expected - 1.0).abs() <= share, "{what:?}: {measured} is not within {share} of {expected}");
}

fn assert_passes(test: Test, fabric: &Fabric, share: f32) {
    let reading = test.run(fabric).unwrap();
    assert_near(reading.measured, reading.expected.unwrap(), share, (&fabric.name, &reading.name));
}

#[test]
fn a_strip_of_1000_newtons_a_metre_stretches_5_percent_under_50() {
    let fabric = Fabric { stretch: [1000.0, 1000.0, 100.0], ..Fabric::default() };
    for (cut, spacing) in
        [Cut::Warp, Cut::Weft].into_iter().flat_map(|cut| [(cut, DRAFT_SPACING_MM), (cut, FINAL_SPACING_MM)])
    {
        assert_near(tension::strain(&fabric, cut, 50.0, spacing).unwrap(), 0.05, 0.01, (cut, spacing));
    }
}

#[test]
fn every_preset_has_its_stated_stiffness_in_tension() {
    for (fabric, cut) in Fabric::presets().iter().flat_map(|fabric| Cut::ALL.map(|cut| (fabric, cut))) {
        for spacing_mm in [DRAFT_SPACING_MM, FINAL_SPACING_MM] {
            assert_passes(Test::Tension { cut, quality: "", spacing_mm }, fabric, 0.05);
        }
    }
}

#[test]
fn the_master_curve_has_its_known_values() {
    // A stiff beam droops by Γ / 8, and Peirce's 41.5° is Γ = 8.004.
    for (gamma, droop) in [(0.01, 0.01 / 8.0), (8.004, 41.5_f32.to_radians().tan()), (30.0, 2.547), (100.0, 5.888)] {
        assert_near(cantilever::master_curve(gamma), droop, 0.001, gamma);
    }
}

#[test]
fn every_preset_follows_the_master_curve() {
    for (index, fabric) in Fabric::presets().iter().enumerate() {
        assert_passes(Test::Cantilever { gamma: [1.0, 8.0, 30.0][index % 3], divisions: 20.0 }, fabric, 0.05);
    }
    assert_passes(Test::Cantilever { gamma: 30.0, divisions: 40.0 }, &Fabric::preset("denim").unwrap(), 0.05);
}

#[test]
fn a_strip_cut_across_bends_by_the_weft() {
    let denim = Fabric::preset("denim").unwrap();
    let overhang = 2.0 * denim.bending_length(1);
    assert_near(cantilever::droop(&denim, Cut::Weft, overhang, 25.0 * overhang).unwrap(), 0.8843, 0.05, "weft");
}

#[test]
fn a_stiffened_strip_droops_as_one_of_twice_the_bending_length() {
    let poplin = Fabric::preset("poplin").unwrap();
    let overhang = 3.0 * poplin.bending_length(0);
    for (share, gamma) in [(0.0, 27.0), (0.5, 27.0 / 8.0_f32.sqrt()), (1.0, 27.0 / 8.0)] {
        let droop = cantilever::interfaced_droop(&poplin, Cut::Warp, overhang, 50.0 * overhang, share).unwrap();
        assert_near(droop, cantilever::master_curve(gamma), 0.05, "droop");
    }
}

#[test]
fn heavy_cloth_follows_the_master_curve_at_the_spacings_of_garments() {
    for name in ["denim", "melton"] {
        for spacing_mm in [DRAFT_SPACING_MM, FINAL_SPACING_MM] {
            assert_passes(Test::Overhang { quality: "", spacing_mm }, &Fabric::preset(name).unwrap(), 0.15);
        }
    }
}

#[test]
fn chiffon_drapes_more_than_poplin_and_poplin_more_than_denim() {
    let [chiffon, poplin, denim] =
        ["chiffon", "poplin", "denim"].map(|name| cusick::coefficient(&Fabric::preset(name).unwrap()).unwrap());
    assert!(
        0.0 < chiffon && chiffon + 10.0 < poplin && poplin + 10.0 < denim && denim < 100.0,
        "{chiffon} {poplin} {denim}"
    );
}
