use super::*;

#[test]
fn both_searches_find_the_foot_of_a_slanting_valley() {
    let cost = |genes: &[f32], _| {
        Ok((genes[0] - 0.4).powi(2) + 4.0 * (genes[0] + genes[1] + 0.1).powi(2) + (genes[2] - 0.2).powi(2))
    };
    for method in [Method::Evolution, Method::Simplex] {
        let genes =
            Search { cost: &cost, spreads: vec![1.0; 3], good_enough: 1e-4, most_trials: 300 }.run(method).unwrap();
        assert!(glam::Vec3::from_slice(&genes).distance(glam::vec3(0.4, -0.5, 0.2)) < 0.1, "{method:?}: {genes:?}");
    }
}

#[test]
fn the_inverse_of_a_matrix_has_the_diagonal_of_its_closed_form() {
    let diagonal = inverse_diagonal(vec![vec![4.0, 1.0], vec![1.0, 3.0]]);
    assert!((diagonal[0] - 3.0 / 11.0).abs() < 1e-6 && (diagonal[1] - 4.0 / 11.0).abs() < 1e-6);
}

#[test]
fn a_fit_recovers_the_bending_and_the_bias_of_denim_and_leaves_open_what_was_not_measured() {
    let denim = Fabric::preset("denim").unwrap();
    let mut measured = as_if_measured(&denim, 100.0, false).unwrap();
    measured.stretches[..2].fill(None);
    let found = fit(&Fabric::default(), &measured, Method::Evolution, |_| Ok(())).unwrap();
    let pairs =
        found.fabric.bending.into_iter().zip(denim.bending).chain([(found.fabric.stretch[2], denim.stretch[2])]);
    assert!(pairs.into_iter().all(|(own, other)| (own / other - 1.0).abs() < 0.1), "{:?}", found.lines());
    assert!(
        found.warnings.is_empty() && found.factors.map(|own| own > OPEN) == [false, false, true, true, false],
        "{:?}",
        found.lines()
    );
}

#[test]
fn measurements_that_no_fabric_has_are_said_not_to_fit() {
    // The bias cannot be much stiffer than the yarns.
    let measured = Measured {
        weight_gsm: 150.0,
        stretches: [Some(20.0), Some(20.0), Some(0.5)],
        pull_grams: 100.0,
        ..Measured::default()
    };
    let found = fit(&Fabric::default(), &measured, Method::Evolution, |_| Ok(())).unwrap();
    assert!(found.warnings.concat().contains("no fabric fits"), "{:?}", found.lines());
}
