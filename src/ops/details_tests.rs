//! Details and fastenings, from the click that places them to the drape.

use super::closures::{self, worked_at, worn_open};
use super::details::{Addition, added, placed, with_details};
use super::fabrics::Place;
use crate::cloth::drape;
use crate::geometry::query::MeshIndex;
use crate::mannequin::{Landmarks, Preset};
use crate::pattern::blocks::Block;
use crate::pattern::laminate::Laminate;
use crate::pattern::openings::Opening;
use crate::pattern::redraft::losses;
use crate::pattern::roles::points_on;
use crate::scene::{DetailKind, EdgeRole, Edit, Fastener, Garment, PanelId, PanelPoint, Role, Scene, file};
use glam::{Vec2, Vec3};

fn wearing(block: &str) -> Scene {
    let mut scene = Scene::new(Some(Preset::find("woman").unwrap().body().unwrap()));
    scene.apply(Edit::AddGarment(Block::find(block).unwrap().basic(&figure(&scene)).unwrap())).unwrap();
    scene
}

fn figure(scene: &Scene) -> Landmarks {
    Landmarks::of_body(scene.body.as_ref())
}

/// A place on the garment's front, in metres from its middle.
fn on_front(garment: &Garment, offset: Vec2) -> PanelPoint {
    let panel = Place { garment, panel: None }.main_panel();
    PanelPoint { panel: panel.id, flat: panel.centre() + offset }
}

fn changed(scene: &Scene, change: impl FnOnce(&Garment, &Landmarks) -> Garment) -> Scene {
    let mut new = scene.clone();
    new.apply(Edit::Redraft(Box::new(change(&scene.garments[0], &figure(scene))))).unwrap();
    new
}

fn with(scene: &Scene, kind: DetailKind, offset: Vec2) -> Scene {
    changed(scene, |old, figure| {
        added(old, &placed(old, kind, on_front(old, offset), None, figure).unwrap(), figure).unwrap()
    })
}

fn settled(mut scene: Scene) -> Scene {
    let outcome = drape(&mut scene, |_| Ok(())).unwrap();
    assert!(outcome.settled && outcome.crossings == 0 && outcome.warnings.is_empty(), "{:?}", outcome.warnings);
    scene
}

fn place(garment: &Garment, at: PanelPoint) -> Vec3 {
    let drape = garment.drape.as_ref().unwrap();
    let (vertices, weights) = drape.mesh.locate(at).unwrap();
    drape.blend(vertices, weights)
}

/// The share of some panels' vertices that have other cloth of the garment beyond them, seen from the body's axis.
fn share_covered(garment: &Garment, is_chosen: impl Fn(PanelId) -> bool) -> f32 {
    let drape = garment.drape.as_ref().unwrap();
    let (chosen, others): (Vec<_>, Vec<_>) = drape.mesh.panels.iter().partition(|span| is_chosen(span.id));
    let all = drape.mesh.sewn_triangles();
    let others: Vec<[u32; 3]> = others.iter().flat_map(|span| &all[span.triangles.clone()]).copied().collect();
    let points = chosen
        .iter()
        .flat_map(|span| &drape.mesh.vertex_of[span.points.clone()])
        .map(|&own| drape.positions[own as usize]);
    let is_covered = |&origin: &Vec3| {
        let ray = crate::geometry::ray::Ray { origin, direction: origin.with_y(0.0).normalize() };
        ray.first_hit(&drape.positions, others.iter().copied()).is_some()
    };
    points.clone().filter(is_covered).count() as f32 / points.count() as f32
}

/// The distance across the figure from the edge beneath to the edge on top, at shares of the way down the opening.
fn partings<const N: usize>(scene: &Scene, shares: [f32; N]) -> [f32; N] {
    let garment = &scene.garments[0];
    let opening = Opening::all(garment).remove(0);
    shares.map(|share| {
        let [over, under] = opening.across(opening.slider(&garment.pattern, share).0, 0.0).map(|at| place(garment, at));
        over.x - under.x
    })
}

#[test]
fn every_detail_can_be_added_saved_and_removed_and_a_block_keeps_it_in_another_size() {
    for (addition, block) in Addition::all().flat_map(|own| ["jacket", "dress"].map(|block| (own, block))) {
        let (bare, name) = (wearing(block), format!("{} on {block}", addition.name()));
        assert_eq!(Addition::find(&addition.typed_name()).unwrap(), addition);
        let scene = match addition {
            // The dress has no opening.
            Addition::Detail(DetailKind::Collar) if block == "dress" => continue,
            Addition::Detail(kind) => with(&bare, kind, Vec2::ZERO),
            Addition::Closure(_) if block == "dress" => continue,
            Addition::Closure(own) => {
                changed(&bare, |old, figure| closures::added(old, own, on_front(old, Vec2::ZERO), figure).unwrap())
            }
        };
        assert!(file::from_text(&file::to_text(&scene).unwrap()).unwrap() == scene, "{name}");
        let garment = &scene.garments[0];
        let longer =
            super::bodies::altered(&scene, garment, crate::scene::Alterations([0.05, 0.04, 0.0, 0.0, 0.0]), &[])
                .unwrap();
        assert_eq!(
            (losses(garment, &longer), longer.pattern.panels.len()),
            (Vec::new(), garment.pattern.panels.len()),
            "{name}"
        );
        if let Addition::Detail(kind) = addition {
            let pieces = Laminate::of(garment).pattern.panels.len() - bare.garments[0].pattern.panels.len();
            assert_eq!(pieces > 0, kind.has_pieces(), "{name}");
            assert!(
                with_details(garment, Vec::new(), &figure(&scene)).unwrap().pattern == bare.garments[0].pattern,
                "{name}"
            );
        }
    }
}

#[test]
fn a_pocket_on_one_front_moves_the_hem_and_the_collar_by_under_3_mm() {
    let plain = settled(wearing("jacket"));
    let pocketed = settled(with(&plain, DetailKind::PatchPocket, Vec2::new(0.03, 0.12)));
    let [before, after] = [&plain, &pocketed].map(|scene| scene.garments[0].drape.as_ref().unwrap());
    let (pattern, mesh) = (&plain.garments[0].pattern, &before.mesh);
    let mut is_measured = points_on(pattern, mesh, EdgeRole::Hem);
    for (span, _) in mesh.panels.iter().zip(&pattern.panels).filter(|(_, panel)| panel.role == Some(Role::Collar)) {
        is_measured[span.points.clone()].fill(true);
    }
    let vertices = mesh.vertex_of.iter().zip(is_measured).filter(|own| own.1).map(|own| *own.0 as usize);
    let furthest =
        vertices.map(|vertex| before.positions[vertex].distance(after.positions[vertex])).fold(0.0, f32::max);
    assert!(furthest > 0.0 && furthest < 0.003, "{furthest}");
}

#[test]
fn a_pocket_that_is_drawn_and_sewn_to_a_line_lies_outside_and_leaves_the_hem_level() {
    use crate::pattern::drafting::{Rim, panels, seams};
    let scene = settled(changed(&wearing("jacket"), |old, _| {
        let (mut pattern, at) = ((*old.pattern).clone(), on_front(old, Vec2::new(0.03, -0.15)));
        let corners = [(-0.05, 0.06), (-0.05, -0.06), (0.05, -0.06), (0.05, 0.06)].map(Vec2::from);
        let markings = &mut pattern.panel_mut(at.panel).unwrap().markings;
        markings.add_line(crate::scene::LineKind::Internal, corners.map(|corner| at.flat + corner).to_vec());
        let (line, pocket) = (markings.lines.last().unwrap().id, panels::add(&mut pattern, panels::through(&corners)));
        let sides = Rim::of(pattern.panel(pocket).unwrap()).stretch(pocket, &[0, 1, 2]);
        seams::sew_to_line(&mut pattern, &[sides], at.panel, line).unwrap();
        crate::pattern::redraft::redrafted(old, pattern).unwrap()
    }));
    let (garment, plain) = (&scene.garments[0], settled(wearing("jacket")));
    let (pocket, under) =
        (garment.pattern.panels.last().unwrap().id, on_front(&plain.garments[0], Vec2::new(0.03, -0.15)));
    let offset = place(garment, PanelPoint { panel: pocket, flat: Vec2::ZERO }) - place(garment, under);
    assert!(offset.z > 0.0 && offset.length() < 0.012, "{offset}");
    let [before, after] = [&plain.garments[0], garment].map(|own| own.drape.as_ref().unwrap());
    let hem = before.mesh.vertex_of.iter().zip(points_on(&plain.garments[0].pattern, &before.mesh, EdgeRole::Hem));
    let rise = hem
        .filter(|own| own.1)
        .map(|own| (after.positions[*own.0 as usize] - before.positions[*own.0 as usize]).y.abs())
        .fold(0.0, f32::max);
    assert!(rise < 0.003, "{rise}");
}

#[test]
fn a_belt_stays_outside_and_a_skirts_lining_inside() {
    let scene = with(&wearing("dress"), DetailKind::Lining, Vec2::ZERO);
    let scene = settled(changed(&scene, |old, figure| {
        let bodice = &old.pattern.panels[0];
        let at = PanelPoint {
            panel: bodice.id,
            flat: Vec2::new(bodice.centre().x, crate::geometry::polygon::bounds(&bodice.outline()).0.y + 0.02),
        };
        added(old, &placed(old, DetailKind::Belt, at, None, figure).unwrap(), figure).unwrap()
    }));
    let garment = &scene.garments[0];
    let [lining, belt] = [0, 1].map(|index| &garment.pattern.details[index]);
    assert_eq!(share_covered(garment, |id| belt.owns(id)), 0.0);
    let covered = share_covered(garment, |id| lining.owns(id));
    assert!(covered > 0.98, "{covered}");
    assert_eq!(Laminate::of(garment).plies.iter().filter(|ply| ply.is_outside).count(), 4, "the belt has four loops");
}

#[test]
fn a_facing_lies_between_its_panel_and_the_skin_and_faces_the_skin() {
    let scene = settled(changed(&wearing("dress"), |old, figure| {
        let facing = placed(old, DetailKind::Facing, on_front(old, Vec2::ZERO), Some(EdgeRole::Neck), figure);
        added(old, &facing.unwrap(), figure).unwrap()
    }));
    let (garment, skin) = (&scene.garments[0], MeshIndex::new(&scene.body.as_ref().unwrap().mesh));
    let (laminate, base) = (Laminate::of(garment), garment.drape.as_ref().unwrap());
    let whole = crate::pattern::laminate::LaminateMesh::new(&laminate, &base.mesh);
    let (surface, normals) = whole.drape(base).smooth_surface();
    assert!(laminate.plies.len() >= 2);
    let is_inside = |&point: &usize| {
        let (corners, weights, _) = whole.root_of(point as u32);
        let (own, host) =
            (surface.positions[point], base.blend(corners.map(|own| base.mesh.vertex_of[own as usize]), weights));
        let towards = skin.nearest(host, 0.1).unwrap().point - host;
        (own - host).dot(towards) > 0.0 && normals[point].dot(towards) > 0.0
    };
    let points = base.mesh.points.len()..surface.positions.len();
    assert!(points.clone().filter(is_inside).count() * 100 >= 98 * points.len());
}

#[test]
fn a_zipped_jacket_is_worn_shut_half_open_open_and_shut_again() {
    let zipped = |old: &Garment, figure: &Landmarks| {
        closures::added(old, Fastener::Zip, on_front(old, Vec2::ZERO), figure).unwrap()
    };
    let shut = settled(changed(&wearing("jacket"), zipped));
    // The teeth are 6 mm wide.
    let is_shut = |parting: f32| parting.abs() < 0.008;
    assert!(partings(&shut, [0.1, 0.5, 0.9]).into_iter().all(is_shut), "{:?}", partings(&shut, [0.1, 0.5, 0.9]));
    let half = settled(changed(&shut, |old, _| worked_at(old, Opening::all(old)[0].across(0.5, 0.01)[0]).unwrap()));
    let [top, foot] = partings(&half, [0.1, 0.9]);
    assert!(top > 0.03 && is_shut(foot), "{top} {foot}");
    let open = settled(changed(&half, |old, _| worn_open(old, true).unwrap()));
    assert!(
        partings(&open, [0.1, 0.5, 0.9]).iter().all(|&parting| parting > 0.03),
        "{:?}",
        partings(&open, [0.1, 0.5, 0.9])
    );
    let again = settled(changed(&open, |old, _| worn_open(old, false).unwrap()));
    assert!(partings(&again, [0.1, 0.5, 0.9]).into_iter().all(is_shut));
}

#[test]
fn a_shirt_that_is_put_on_open_has_its_fronts_parted_and_buttons_up_the_right_way() {
    let open = settled(changed(&wearing("shirt"), |old, _| worn_open(old, true).unwrap()));
    let shares = [0.1, 0.3, 0.5, 0.7, 0.9];
    assert!(partings(&open, shares).iter().all(|&parting| parting > 0.03), "{:?}", partings(&open, shares));
    let shut = settled(changed(&open, |old, _| worn_open(old, false).unwrap()));
    for button in Opening::all(&shut.garments[0]).remove(0).fasteners {
        let [over, under] = [button.tie.over, button.tie.under].map(|at| place(&shut.garments[0], at));
        assert!(over.distance(under) < 0.008 && over.z > under.z, "{over} {under}");
    }
}

#[test]
fn plies_in_an_impossible_order_are_named() {
    let mut garment = wearing("dress").garments.remove(0);
    let pattern = std::sync::Arc::make_mut(&mut garment.pattern);
    let [inner, outer] =
        pattern.seams.iter().find(|seam| seam.edges[0].0 != seam.edges[1].0).unwrap().edges.map(|edge| edge.0);
    pattern.panel_mut(inner).unwrap().ply = -1;
    pattern.panel_mut(outer).unwrap().ply = 1;
    let message = pattern.validate().unwrap_err().to_string();
    assert!([inner, outer].iter().all(|&id| message.contains(&pattern.panel(id).unwrap().name)), "{message}");
}
