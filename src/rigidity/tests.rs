//! Tests the warp, as read back from the GPU, on sheets whose stretch is known.

use super::plugin::solves;
use crate::app::Document;
use crate::bench::rigidity::sheet;
use crate::geometry::samples::Samples as Solved;
use crate::render::{View, headless::HeadlessRenderer};
use crate::scene::Scene;
use bevy::prelude::*;

const RADIUS: f32 = 0.1;

impl Solved {
    fn of(renderer: &mut HeadlessRenderer, scene: Scene) -> Self {
        renderer.resource::<Document>().scene = scene;
        renderer.prepare().unwrap();
        super::readback::warps(renderer.render_world()).unwrap().into_values().next().unwrap()
    }

    fn texel(&self, at: UVec2) -> Vec4 {
        self.values[(at.y * self.size.x + at.x) as usize]
    }

    /// The diameter of the disc along `way` as it appears on the stretched sheet, divided by its printed diameter.
    fn diameter(&self, way: Vec2, stretch: Vec2) -> f32 {
        let [a, b] = [way, -way].map(|way| RADIUS * way + self.at(RADIUS * way).zw());
        ((a - b) * stretch).length() / (2.0 * RADIUS)
    }

    fn assert_sound(&self) {
        for at in (0..self.size.element_product()).map(|index| UVec2::new(index % self.size.x, index / self.size.x)) {
            if at.min_element() == 0 || (at + 1).cmpeq(self.size).any() {
                assert!(self.texel(at).length() < 1e-5, "the border moved at {at}");
                continue;
            }
            let moved = |step: IVec2| step.as_vec2() * self.cell + self.texel(at.wrapping_add_signed(step)).zw();
            for step in [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y] {
                assert!(
                    (moved(step) - moved(IVec2::ZERO)).perp_dot(moved(step.perp()) - moved(IVec2::ZERO)) > 0.0,
                    "a cell flipped at {at}"
                );
            }
            let way_back = self.at(self.origin + at.as_vec2() * self.cell + self.texel(at).zw()).xy();
            assert!((way_back + self.texel(at).zw()).length() < 0.5 * self.cell, "no inverse at {at}");
        }
    }
}

#[test]
fn a_rigid_disc_keeps_its_size_on_a_stretched_or_compressed_sheet_and_costs_nothing_while_still() {
    let mut renderer = crate::techniques::headless(Scene::new(None), View::new(UVec2::splat(16))).unwrap();
    let disc =
        |rigidity: f32, stretch| sheet(|flat| rigidity * f32::from(flat.length() < RADIUS + 0.004), stretch).unwrap();
    for stretch in
        [Vec2::new(1.4, 1.0), Vec2::new(1.0, 0.75), Vec2::splat(1.4), Vec2::splat(0.75), Vec2::new(1.4, 0.75)]
    {
        let [full, half] = [1.0, 0.5].map(|rigidity| Solved::of(&mut renderer, disc(rigidity, stretch)));
        for way in [Vec2::X, Vec2::Y, Vec2::ONE.normalize()] {
            let ([full, half], plain) =
                ([&full, &half].map(|solved| solved.diameter(way, stretch)), (way * stretch).length());
            assert!((full - 1.0).abs() < 0.03, "{stretch} {way}: {full}");
            assert!((half - plain.midpoint(1.0)).abs() < 0.03, "{stretch} {way}: {half}");
        }
        [full, half].iter().for_each(Solved::assert_sound);
    }
    assert!(Solved::of(&mut renderer, disc(1.0, Vec2::ONE)).values.iter().all(|texel| texel.length() < 1e-5));
    let before = solves(renderer.render_world());
    renderer.time_frame().unwrap();
    assert_eq!(solves(renderer.render_world()), before);
}

#[test]
fn the_orientation_setting_holds_a_bar_against_turning_and_the_heuristic_frees_a_lone_one() {
    let mut renderer = crate::techniques::headless(Scene::new(None), View::new(UVec2::splat(16))).unwrap();
    let way = Vec2::ONE.normalize();
    let mut turn = |orientation: f32, follows_density: bool| {
        let bar = |flat: Vec2| f32::from(flat.dot(way).abs() < 0.06 && flat.perp_dot(way).abs() < 0.006);
        let mut scene = sheet(bar, Vec2::new(1.3, 0.8)).unwrap();
        scene.garments[0].rigidity = crate::scene::Rigidity { orientation, follows_density, ..Default::default() };
        let solved = Solved::of(&mut renderer, scene);
        // The angle on the panel of a short line across the bar, which the stretch shears.
        let [a, b] = [0.005, -0.005].map(|side| side * way.perp() + solved.at(side * way.perp()).zw());
        way.perp().angle_to(a - b).abs()
    };
    let [free, held, lone] = [(0.0, false), (1.0, false), (1.0, true)].map(|(amount, follows)| turn(amount, follows));
    assert!(held < lone && lone < free, "{held} {lone} {free}");
}

#[test]
fn many_small_discs_on_curved_cloth_keep_their_size_and_do_not_flicker_as_it_moves() {
    const PITCH: f32 = 0.05;
    let mut renderer = crate::techniques::headless(Scene::new(None), View::new(UVec2::splat(16))).unwrap();
    let disc = |flat: Vec2| {
        f32::from(flat.abs().max_element() < 0.18 && flat.distance((flat / PITCH).round() * PITCH) < 0.013)
    };
    let flat = sheet(disc, Vec2::ONE).unwrap();
    let frames = [0.0, 1.0, 2.0, 3.0, 4.0].map(|frame: f32| {
        let (mut scene, stretch, radius) = (flat.clone(), 1.2 + 0.005 * frame, 0.25 + 0.004 * frame);
        for at in &mut std::sync::Arc::make_mut(scene.garments[0].drape.as_mut().unwrap()).positions {
            *at = Quat::from_rotation_y(stretch * at.x / radius) * Vec3::new(0.0, at.y, radius);
        }
        let solved = Solved::of(&mut renderer, scene);
        for middle in (0..49).map(|index| Vec2::new((index % 7 - 3) as f32, (index / 7 - 3) as f32) * PITCH) {
            let [a, b] = [0.009, -0.009].map(|x| x + solved.at(middle + Vec2::X * x).z);
            assert!(((a - b) * stretch / 0.018 - 1.0).abs() < 0.05, "{middle}: {}", (a - b) * stretch / 0.018);
        }
        solved
    });
    // Steady motion has no second difference, so what there is of one is flicker.
    for three in frames.windows(3) {
        let jerk =
            |index: usize| (three[0].values[index] - 2.0 * three[1].values[index] + three[2].values[index]).length();
        let worst = (0..three[0].values.len()).map(jerk).fold(0.0, f32::max);
        assert!(worst < 1e-4, "{worst}");
    }
}
