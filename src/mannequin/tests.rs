use super::avatar::stand_up;
use super::motion::{Motion, play_out};
use super::*;
use crate::geometry::mesh::{Edges, TriMesh};
use crate::geometry::solid::Solid;
use crate::geometry::{polygon::tape_length, slice::girth, slice::rings_at};
use crate::scene::{Edit, Goal, Joint, Scene, Up, file};
use glam::{Quat, Vec3};

fn posed(body: &Body, name: &str) -> Body {
    let mut body = Body { goal: Some(poses::named(body, name).unwrap()), ..body.clone() };
    play_out(&mut body, 0.3);
    body
}

fn joint(body: &Body, joint: Joint) -> Vec3 {
    let rig = body.rig.as_ref().unwrap();
    rig.joints(&body.pose)[rig.find(joint, 1.0).unwrap()]
}

#[test]
fn presets_are_one_closed_surface_with_their_height_and_girths() {
    for preset in &PRESETS {
        let (m, mesh) = (preset.measurements, preset.body().unwrap().mesh);
        let edges = Edges::of(&mesh.triangles);
        assert!(edges.iter().all(|sides| sides.len() == 2), "{}", preset.name);
        // Euler's formula for a sphere: no handles and no second piece.
        assert_eq!(mesh.positions.len() + mesh.triangles.len(), edges.iter().count() + 2, "{}", preset.name);
        assert!(mesh.volume() > 0.0);
        let (bounds, at) = (mesh.bounds(), Landmarks::of(&m));
        assert!(m.is_form || bounds.min.y.abs() < 0.002 && (bounds.max.y - m.height).abs() < 0.004, "{bounds:?}");
        let level = |y: f32| rings_at(&mesh, y).iter().map(|ring| tape_length(ring)).fold(0.0, f32::max);
        let trunk = [
            (at.neck_y, m.neck),
            (at.bust_y, m.bust),
            (at.underbust_y, m.underbust),
            (at.waist_y, m.waist),
            (at.hip_y, m.hip),
        ];
        let mut taped = trunk.map(|(y, wanted)| (level(y), wanted)).to_vec();
        if !m.is_form {
            taped.extend([
                (level(at.thigh_y), m.thigh),
                (girth(&mesh, at.wrist, at.arm_direction).unwrap().length, m.wrist),
            ]);
        }
        assert!(taped.iter().all(|(taped, wanted)| (taped / wanted - 1.0).abs() < 0.01), "{}: {taped:?}", preset.name);
    }
}

#[test]
fn a_figure_in_centimetres_and_any_way_up_ends_upright_and_is_measured() {
    let body = Preset::find("man").unwrap().body().unwrap();
    let turns = [
        (Quat::from_rotation_x(std::f32::consts::FRAC_PI_2), Up::Z),
        (Quat::from_rotation_y(std::f32::consts::PI), Up::Y),
    ];
    for (turn, up) in turns {
        let positions = body.rest.positions.iter().map(|&position| turn * position * 100.0 + 300.0).collect();
        let read = stand_up("man", TriMesh { positions, ..TriMesh::clone(&body.rest) }, None, Reading::default())
            .unwrap()
            .value;
        assert_eq!(read.standing.map(|standing| (standing.up, standing.scale)), Some((up, 0.01)));
        let shift = read.rest.positions[0] - body.rest.positions[0];
        assert!(read.rest.positions.iter().zip(&body.rest.positions).all(|(a, b)| a.distance(b + shift) < 1e-4));
        let [taped, made] =
            [&read, &body].map(|body| body.measurements.unwrap()).map(|m| [m.height, m.bust, m.waist, m.hip, m.inseam]);
        assert!(taped.iter().zip(made).all(|(taped, made)| (taped / made - 1.0).abs() < 0.04), "{taped:?}");
    }
}

#[test]
fn a_box_or_a_ball_is_no_standing_figure() {
    for solid in [Solid::Box { size: Vec3::new(0.5, 1.7, 0.3) }, Solid::Sphere { radius: 0.8 }] {
        let refusal = stand_up("solid", solid.mesh(Vec3::ZERO), None, Reading::default()).err().unwrap();
        assert!(refusal.to_string().contains("no standing figure"));
    }
}

#[test]
fn every_pose_keeps_the_volume_and_a_foot_on_the_floor() {
    for name in ["child-4", "woman-3xl"] {
        let body = Preset::find(name).unwrap().body().unwrap();
        for (pose, _) in poses::POSES {
            let mesh = posed(&body, pose).mesh;
            assert!(
                (mesh.volume() / body.rest.volume() - 1.0).abs() < 0.06,
                "{name} {pose} {}",
                mesh.volume() / body.rest.volume()
            );
            assert!(mesh.bounds().min.y.abs() < 0.006, "{name} {pose}");
        }
        let level = posed(&body, "T-pose");
        assert!((joint(&level, Joint::Wrist).y - joint(&level, Joint::Shoulder).y).abs() < 0.005);
        assert!(joint(&posed(&body, "arms up"), Joint::Wrist).y > body.rest.bounds().max.y * 0.97);
        let seated = posed(&body, "seated");
        assert!(
            (joint(&seated, Joint::Hip) - joint(&seated, Joint::Knee)).normalize().y < 0.5,
            "the thighs slope by under 30°"
        );
    }
}

#[test]
fn the_walk_stays_in_place_and_never_jumps() {
    let mut body = Preset::USUAL.body().unwrap();
    let mut motion = Motion::new(&body, &Goal::Walk).unwrap();
    let mut ankles = vec![joint(&body, Joint::Ankle)];
    while !motion.is_over(2.0) {
        motion.advance(&mut body, 1.0 / 60.0);
        ankles.push(joint(&body, Joint::Ankle));
        assert!(joint(&body, Joint::Pelvis).with_y(0.0).length() < 0.05);
    }
    assert!(ankles.windows(2).all(|pair| pair[0].distance(pair[1]) < 0.05));
    assert!(crate::geometry::mesh::Bounds::of(ankles).size().z > 0.4);
}

#[test]
fn a_posed_body_and_a_camera_survive_a_save() {
    let mut scene = Scene::new(Some(Preset::USUAL.body().unwrap()));
    scene.apply(Edit::SetGoal(poses::named(scene.body.as_ref().unwrap(), "seated").ok())).unwrap();
    let camera = crate::scene::Camera { name: "Hem".into(), target: Vec3::Y, yaw: 1.0, pitch: 0.1, distance: 2.0 };
    scene.apply(Edit::KeepCamera(camera)).unwrap();
    assert_eq!(scene.find_camera("hem"), Some(0));
    assert!(scene.body.as_ref().is_some_and(|body| body.pose.is_seated && body.goal.is_none()));
    assert!(file::from_text(&file::to_text(&scene).unwrap()).unwrap() == scene);
}

#[test]
fn a_given_bicep_back_slope_and_rise_are_on_the_mesh() {
    let usual = Preset::USUAL.measurements;
    let given = Measurements {
        bicep: Some(0.32),
        across_back: Some(0.37),
        shoulder_slope: Some(29.0),
        rise: Some(0.26),
        ..usual
    };
    let [plain, refined] = [usual, given].map(|own| generate("", own).unwrap());
    let taped = |body: &Body, name: &str| {
        let tape = tapes::on(body).into_iter().find(|tape| tape.name == name).unwrap();
        tape.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>()
    };
    assert!((taped(&refined, "bicep") / 0.32 - 1.0).abs() < 0.03, "{}", taped(&refined, "bicep"));
    assert!((taped(&refined, "waist") / usual.waist - 1.0).abs() < 0.01);
    assert!(
        (taped(&refined, "rise") - 0.26).abs() < 1e-4 && (refined.rest.bounds().max.y - usual.height).abs() < 0.004
    );
    let slope = |body: &Body| {
        let top = |x: f32| {
            let near = body.rest.positions.iter().filter(|at| (at.x - x).abs() < 0.005 && at.y < 1.48);
            near.map(|at| at.y).fold(0.0, f32::max)
        };
        (top(0.085) - top(0.18)).atan2(0.095).to_degrees()
    };
    assert!((slope(&refined) - slope(&plain) - 7.0).abs() < 2.5, "{} {}", slope(&plain), slope(&refined));
    let broad = generate("", Measurements { across_back: Some(0.38), ..usual }).unwrap();
    let width = |body: &Body| {
        let level = landmarks::height_of(proportions::ACROSS_BACK, &usual);
        let behind_arms = body.rest.positions.iter().filter(|at| (at.y - level).abs() < 0.006 && at.z < -0.075);
        behind_arms.map(|at| at.x).fold(0.0, f32::max)
    };
    assert!((1.05..1.15).contains(&(width(&broad) / width(&plain))), "{}", width(&broad) / width(&plain));
}
