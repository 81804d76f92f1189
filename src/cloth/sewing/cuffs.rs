//! Holds back the ends of sleeves and legs whose cuffs are set on afterwards. A cuff keeps them above the hand or the foot,
//! and without it they would slide over that first.

use crate::mannequin::Landmarks;
use crate::pattern::roles::border_edges;
use crate::scene::{Drape, Panel, Pattern, Role};
use glam::Vec3;

/// The height of the ankle, as a share of the figure's.
const ANKLE: f32 = 0.05;
/// This share of a cuff starts above the wrist or the ankle. Any higher, and it would be too tight for the limb.
const ABOVE_THE_JOINT: f32 = 0.6;

/// `pattern` has the cuffs, which the loose panels lack. A sleeve that is too long is pushed up its arm. Returns
/// the height in metres to which the floor is raised for the legs.
pub(in crate::cloth) fn hold_back(loose: &mut Drape, pattern: &Pattern, figure: &Landmarks) -> f32 {
    let (mesh, m, mut floor_lift) = (loose.mesh.clone(), figure.measurements, 0.0);
    let borders = if pattern.panels.iter().any(|panel| panel.growth.is_some()) {
        border_edges(pattern, &mesh)
    } else {
        Vec::new()
    };
    for cuff in pattern.panels.iter().filter(|panel| panel.growth.is_some() && panel.role == Some(Role::Cuff)) {
        let own: Vec<_> =
            borders.iter().filter(|(_, edge)| pattern.mate(*edge).is_some_and(|mate| mate.0 == cuff.id)).collect();
        let (ends, hosts): (Vec<u32>, Vec<&Panel>) =
            own.iter().filter_map(|(side, edge)| Some((side.ends[0], pattern.panel(edge.0)?))).unzip();
        let (Some(host), (min, max)) = (hosts.first(), crate::geometry::polygon::bounds(&cuff.outline())) else {
            continue;
        };
        let depth = max.y - min.y;
        if host.role == Some(Role::Leg) {
            floor_lift = ANKLE * m.height + ABOVE_THE_JOINT * depth;
            continue;
        }
        let mirror = Vec3::new(loose.positions[ends[0] as usize].x.signum(), 1.0, 1.0);
        let (joint, (arm, length)) =
            (figure.shoulder_joint * mirror, ((figure.wrist - figure.shoulder_joint) * mirror).normalize_and_length());
        let (reach, stop) = (
            ends.iter().map(|&end| (loose.positions[end as usize] - joint).dot(arm)).fold(0.0, f32::max),
            length - ABOVE_THE_JOINT * depth,
        );
        if reach <= stop || m.is_form {
            continue;
        }
        for span in mesh.panels.iter().filter(|span| hosts.iter().any(|host| host.id == span.id)) {
            for position in &mut loose.positions[span.points.clone()] {
                *position -= arm * (reach - stop) * ((*position - joint).dot(arm) / reach).max(0.0).powi(2);
            }
        }
    }
    floor_lift
}
