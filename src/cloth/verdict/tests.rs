use super::*;
use crate::cloth::drape;
use crate::cloth::tests::dressed;
use crate::mannequin::{Landmarks, Preset};
use crate::ops::bodies::change_body;
use crate::scene::Edit;
use std::sync::Arc;

fn settled(mut scene: Scene) -> Scene {
    drape(&mut scene, |_| Ok(())).unwrap();
    scene
}

fn only_finding(scene: &Scene) -> Finding {
    let mut findings = Verdict::of(scene).findings;
    assert_eq!(findings.len(), 1, "{findings:?}");
    findings.remove(0)
}

#[test]
fn a_dress_fits_its_own_body_and_is_too_tight_on_a_larger_one_by_the_difference_in_girth() {
    let mut scene = settled(dressed("woman", &["dress"]));
    assert_eq!(Verdict::of(&scene).findings, []);
    assert_eq!(stale_warnings(&scene), [""; 0]);

    let small = Landmarks::of_body(scene.body.as_ref()).measurements;
    scene.apply(Edit::KeepSize(scene.garments[0].id, true)).unwrap();
    scene.apply(change_body(&scene, Some(Preset::find("woman-xl").unwrap().body().unwrap())).unwrap()).unwrap();
    assert!(stale_warnings(&scene)[0].starts_with("Dress has not settled"));
    let (scene, large) = (settled(scene.clone()), Landmarks::of_body(scene.body.as_ref()).measurements);
    let Finding { text, place } = only_finding(&scene);
    assert!(text.starts_with("Dress is too tight to be worn: round the"), "{text}");
    assert!((1.0..1.35).contains(&place.unwrap().y), "{place:?}");
    // The block has 4 cm of ease, and the two bodies differ by about as much at the bust as at the waist.
    let cm: f32 = text.split("stretched by ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    let expected = 100.0 * (large.waist - small.waist) - 4.0;
    assert!((cm - expected).abs() < 5.0, "{text}, against {expected} cm");
}

#[test]
fn a_top_that_has_slid_down_one_arm_is_said_to_be_off_that_shoulder() {
    let mut scene = settled(dressed("woman", &["tshirt"]));
    assert_eq!(Verdict::of(&scene).findings, []);
    let drape = Arc::make_mut(scene.garments[0].drape.as_mut().unwrap());
    drape.positions.iter_mut().filter(|at| at.x > 0.03).for_each(|at| *at += Vec3::new(0.11, -0.03, 0.0));
    let text = &Verdict::of(&scene).findings[0].text;
    assert!(text.contains("slipped off the left shoulder"), "{text}");
}

#[test]
fn a_skirt_that_has_dropped_is_said_to_have_slipped_or_fallen() {
    let scene = settled(dressed("woman", &["circle-skirt"]));
    assert_eq!(Verdict::of(&scene).findings, []);
    for (metres, said) in [(0.2, "has slipped by"), (0.9, "has fallen by")] {
        let mut dropped = scene.clone();
        let drape = Arc::make_mut(dropped.garments[0].drape.as_mut().unwrap());
        drape.positions.iter_mut().for_each(|position| position.y -= metres);
        let text = &Verdict::of(&dropped).findings[0].text;
        assert!(text.contains(said), "{text}");
        let cm: f32 = text.split(" by ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!((cm - 100.0 * metres).abs() < 4.0, "{text}");
    }
}

#[test]
fn a_top_that_ends_just_below_the_shoulder_joints_has_slipped_off_them() {
    let mut scene = settled(dressed("child-6", &["tshirt"]));
    let shoulders = Landmarks::of_body(scene.body.as_ref()).shoulder_joint.y;
    let drape = Arc::make_mut(scene.garments[0].drape.as_mut().unwrap());
    drape.positions.iter_mut().for_each(|position| position.y = position.y.min(shoulders - 0.002));
    let text = &Verdict::of(&scene).findings[0].text;
    assert!(text.contains("has slipped off the shoulders"), "{text}");
}

#[test]
fn garments_that_were_draped_apart_have_the_crossings_that_another_count_finds() {
    let mut scene = settled(dressed("child-6", &["skirt"]));
    let trousers = settled(dressed("child-6", &["trousers"])).garments.remove(0);
    scene.apply(Edit::AddGarment(trousers)).unwrap();
    let expected = crate::cloth::contact::tests::crossings(scene.garments.iter().flat_map(|garment| &garment.drape));
    assert!(expected > 0);
    assert_eq!(Verdict::of(&scene).crossings, expected);
    assert!(only_finding(&scene).text.contains(&format!("passes through itself in {expected} places")));
}

#[test]
fn a_sleeve_that_hangs_beside_its_arm_does_not_cover_what_it_should() {
    let mut scene = settled(dressed("child-6", &["tshirt"]));
    let sleeve = scene.garments[0].pattern.panels.iter().find(|panel| panel.name == "left sleeve").unwrap().id;
    let drape = Arc::make_mut(scene.garments[0].drape.as_mut().unwrap());
    let points = drape.mesh.panels.iter().find(|span| span.id == sleeve).unwrap().points.clone();
    let vertices: std::collections::BTreeSet<u32> = drape.mesh.vertex_of[points].iter().copied().collect();
    vertices.into_iter().for_each(|vertex| drape.positions[vertex as usize].z += 0.12);
    let text = &Verdict::of(&scene).findings[0].text;
    assert!(text.ends_with("does not cover what its kind should: it does not go round the left arm"), "{text}");
}
