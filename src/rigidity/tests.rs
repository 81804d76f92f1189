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
