//! The plies that lie flat on a garment's panels.

use super::lining::lining_id;
use super::{appliques, belts, pockets, rectangle};
use crate::geometry::area::Area;
use crate::geometry::curve::simplify;
use crate::geometry::polygon::Filled;
use crate::pattern::arrange::flaps;
use crate::scene::{Anchor, Detail, DetailKind, EdgeRef, Fold, Garment, PanelId, Pattern};
use glam::{Affine2, Vec2, vec2};

/// The least step in metres from one ply to the next. A thinner one would be lost in the picture.
pub(crate) const THINNEST: f32 = 0.0005;
/// The width in metres of a felled seam, and of a belt loop.
const FELLED: f32 = 0.008;
const LOOP_WIDTH: f32 = 0.012;
/// Metres by which the facing of a lapel reaches past its roll line, so that its edge is hidden.
const PAST_THE_ROLL: f32 = 0.03;
/// What is left of a lining between facings is cut only if it has more than this many m².
const SMALLEST_LINING: f32 = 0.001;

/// A layer of cloth that is laminated onto a panel, in that panel's plane.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ply {
    /// The id of its piece in the pattern as it is cut.
    pub id: PanelId,
    /// A ply with no name is the panel's own allowance, turned under. It is no piece of its own.
    pub name: Option<String>,
    pub host: PanelId,
    /// What it covers, which may reach past the host's outline. With none, it covers the whole host.
    pub region: Option<Area>,
    /// Whether its piece is cut to the host's outline where the region reaches past that.
    pub is_trimmed: bool,
    pub is_outside: bool,
    pub is_fused: bool,
    /// The panel or the detail whose fabric it is cut from.
    pub fabric: PanelId,
    /// How many layers of that fabric it is made of.
    pub layers: f32,
    /// The distances in metres from the host to the side of it that is nearer and to the side that is further.
    pub heights: [f32; 2],
    /// For an appliqué, the rigid transform from the host's plane to its own.
    pub frame: Option<Affine2>,
    /// Whether it is only the part of another ply's piece that lies past a seam.
    pub is_continuation: bool,
}

/// Every ply of a garment, those nearest to their panels first.
pub(crate) fn plies(garment: &Garment) -> Vec<Ply> {
    let mut details: Vec<&Detail> = garment.pattern.details.iter().collect();
    details.sort_by_key(|detail| (!detail.kind.is_fused(), detail.kind == DetailKind::Lining));
    let mut all: Vec<Ply> = Vec::new();
    let thickness = |ply: &Ply| (ply.layers * garment.fabric_of(ply.fabric).thickness_mm / 1000.0).max(THINNEST);
    for detail in details {
        let ids = (Detail::IDS / 2..Detail::IDS).map(|offset| PanelId(detail.id.0 + offset));
        for (id, ply) in ids.zip(of_detail(garment, detail)) {
            let beneath = height_under(&all, &ply);
            all.push(Ply { id, heights: [beneath, beneath + thickness(&ply)], ..ply });
        }
    }
    for (index, trim) in garment.trims.iter().enumerate() {
        // All the parts of an appliqué are at one height, so that it has no step at a seam.
        let parts = appliques::plies(&garment.pattern, trim, index);
        let beneath = parts.iter().map(|ply| height_under(&all, ply)).fold(trim.lift.max(0.0), f32::max);
        all.extend(parts.into_iter().map(|ply| Ply { heights: [beneath, beneath + thickness(&ply)], ..ply }));
    }
    all
}

/// The height of the highest of the plies that a new one would lie on.
fn height_under(plies: &[Ply], new: &Ply) -> f32 {
    let overlaps = |other: &&Ply| {
        (other.host, other.is_outside) == (new.host, new.is_outside)
            && other.name.is_some()
            && other.region.as_ref().zip(new.region.as_ref()).is_none_or(|(a, b)| !a.within(b).is_empty())
    };
    plies.iter().filter(overlaps).map(|other| other.heights[1]).fold(0.0, f32::max)
}

/// For each panel that has some of the edges, the area within `width` metres of them.
fn beside(pattern: &Pattern, edges: &[EdgeRef], width: f32) -> Vec<(PanelId, Area)> {
    let on_panel = |id: PanelId| {
        let lines = edges.iter().filter(|edge| edge.0 == id).filter_map(|&edge| pattern.edge_line(edge));
        let strips: Vec<Area> = lines
            .map(|line| {
                let points: Vec<Vec2> =
                    simplify(&line.points, 1e-4).into_iter().map(|index| line.points[index]).collect();
                let segment = |pair: &[Vec2]| {
                    let out = -1e-4 * (pair[1] - pair[0]).normalize_or_zero().perp();
                    vec![pair[0] + out, pair[1] + out, pair[1], pair[0]]
                };
                Area::non_zero(&points.windows(2).map(segment).collect::<Vec<_>>()).grown(width)
            })
            .collect();
        Area::union_of(strips.iter()).islands().map(|island| (id, island)).collect::<Vec<_>>()
    };
    pattern.panels.iter().flat_map(|panel| on_panel(panel.id)).collect()
}

/// The areas that a detail along edges covers. A facing takes in the whole of a lapel that its edge leads to.
fn along_edges(pattern: &Pattern, detail: &Detail, width: f32) -> Vec<(PanelId, Area)> {
    let with_lapels = |(id, area): (PanelId, Area)| {
        let folds = pattern
            .panel(id)
            .filter(|_| detail.kind == DetailKind::Facing)
            .into_iter()
            .flat_map(|panel| flaps(pattern, panel));
        let filled = Filled::new(&area.outlines());
        let lapel = |&Fold { ends: [from, to], .. }: &Fold| {
            let (along, across) = (to - from, (to - from).normalize_or_zero().perp());
            let corners = [(-0.5, -PAST_THE_ROLL), (1.5, -PAST_THE_ROLL), (1.5, 1.0), (-0.5, 1.0)];
            Area::non_zero(&[corners.map(|(share, metres)| from + share * along + metres * across).to_vec()])
        };
        (
            id,
            folds
                .filter(|fold| fold.ends.iter().any(|&end| filled.contains(end)))
                .fold(area.clone(), |sum, fold| sum.with(&lapel(fold))),
        )
    };
    beside(pattern, detail.edges(), width).into_iter().map(with_lapels).collect()
}

fn of_detail(garment: &Garment, detail: &Detail) -> Vec<Ply> {
    let (pattern, kind) = (&*garment.pattern, detail.kind);
    let label = Some(detail.label.as_str()).filter(|label| !label.is_empty());
    let inside = |host: PanelId, word: &str, region: Option<Area>| Ply {
        id: detail.id,
        name: pattern.panel(host).map(|panel| format!("{} {}", panel.name, label.unwrap_or(word))),
        host,
        region,
        is_trimmed: true,
        is_outside: false,
        is_fused: kind.is_fused(),
        fabric: if garment.panel_fabrics.contains_key(&detail.id) { detail.id } else { host },
        layers: 1.0,
        heights: [0.0; 2],
        frame: None,
        is_continuation: false,
    };
    let covering = |word: &str, width: f32| -> Vec<Ply> {
        let regions: Vec<(PanelId, Option<Area>)> = match &detail.anchor {
            Anchor::Edges(_) => {
                along_edges(pattern, detail, width).into_iter().map(|(id, area)| (id, Some(area))).collect()
            }
            &Anchor::Line(id, line) => {
                let shape = pattern.line(id, line).map(|line| Area::even_odd(std::slice::from_ref(&line.points)));
                shape.iter().flat_map(Area::islands).map(|island| (id, Some(island))).collect()
            }
            _ => detail.hosts().into_iter().map(|id| (id, None)).collect(),
        };
        regions.into_iter().map(|(host, region)| inside(host, word, region)).collect()
    };
    let turned_under = |width: f32, layers: f32| {
        covering("", width).into_iter().map(|ply| Ply { name: None, fabric: ply.host, layers, ..ply }).collect()
    };
    let own_panels = || pattern.panels.iter().map(|panel| panel.id).filter(|&id| detail.owns(id));
    let doubled = |word: &str| own_panels().map(|id| inside(id, word, None)).collect::<Vec<_>>();
    let fused = |ply: Ply| Ply { is_fused: true, ..ply };
    match kind {
        DetailKind::Facing => covering("facing", detail.size.x),
        DetailKind::SecondPly => covering("second ply", 0.0),
        DetailKind::Interfacing => covering("interfacing", detail.size.x),
        DetailKind::Tape => covering("tape", detail.size.x),
        DetailKind::Lining => {
            let hangs_free = |host: PanelId| lining_id(detail, host).is_some_and(|id| pattern.panel(id).is_some());
            // A lining is sewn to the inner edge of a facing, so it leaves a lapel bare.
            let facings = pattern.details.iter().filter(|other| other.kind == DetailKind::Facing);
            let faced: Vec<(PanelId, Area)> = facings.flat_map(|own| along_edges(pattern, own, own.size.x)).collect();
            let cut_back = |ply: Ply| {
                let own = Area::union_of(faced.iter().filter(|own| own.0 == ply.host).map(|own| &own.1));
                let Some(host) = pattern.panel(ply.host).filter(|_| !own.is_empty()) else { return vec![ply] };
                let rest = Area::non_zero(&[host.outline()]).grown(0.001).without(&own.grown(1e-4));
                rest.islands()
                    .filter(|island| island.size() > SMALLEST_LINING)
                    .map(|island| Ply { region: Some(island), ..ply.clone() })
                    .collect()
            };
            covering("lining", 0.0).into_iter().filter(|ply| !hangs_free(ply.host)).flat_map(cut_back).collect()
        }
        DetailKind::Placket => covering("placket", detail.size.x)
            .into_iter()
            .map(|ply| Ply { is_outside: true, layers: 2.0, ..fused(ply) })
            .collect(),
        DetailKind::PatchPocket if detail.points().is_empty() => {
            covering("pocket", 0.0).into_iter().map(|ply| Ply { is_outside: true, layers: 2.0, ..ply }).collect()
        }
        DetailKind::TurnedHem | DetailKind::Casing => turned_under(detail.size.x, 2.0),
        DetailKind::FelledSeam => turned_under(FELLED, 3.0),
        DetailKind::Collar | DetailKind::Cuff => doubled("facing").into_iter().map(fused).collect(),
        DetailKind::Neckband | DetailKind::RibBand | DetailKind::Strap => doubled("facing"),
        DetailKind::Binding => doubled("facing").into_iter().map(|ply| Ply { layers: 3.0, ..ply }).collect(),
        DetailKind::Belt => {
            let belt_loop = |tie: crate::pattern::ties::Tie| {
                let corners = rectangle(vec2(LOOP_WIDTH, detail.size.x + 0.02)).map(|corner| tie.over.flat + corner);
                let ply = inside(detail.id, "loop", Some(Area::non_zero(&[corners.to_vec()])));
                Ply { is_outside: true, is_trimmed: false, fabric: tie.under.panel, layers: 4.0, ..ply }
            };
            doubled("backing")
                .into_iter()
                .map(fused)
                .chain(belts::loops(pattern, detail).into_iter().map(belt_loop))
                .collect()
        }
        _ => {
            let ply = |(host, piece): (PanelId, pockets::PocketPiece)| Ply {
                is_outside: piece.is_outside,
                is_trimmed: false,
                layers: piece.layers,
                ..inside(host, piece.name, Some(Area::non_zero(&[piece.outline])))
            };
            detail
                .hosts()
                .first()
                .into_iter()
                .flat_map(|&host| pockets::pieces(detail).into_iter().map(move |piece| (host, piece)))
                .map(ply)
                .collect()
        }
    }
}
