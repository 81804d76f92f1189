//! A garment: its pattern, fabrics, decoration and drape.

use super::{
    Drape, Fabric, MapKind, Maps, PanelId, PanelRepeat, Pattern, Print, Production, Rigidity, Style, Trim, TrimKind,
    Wearing, Wrinkling,
};
use glam::{Vec2, Vec3};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GarmentId(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Garment {
    pub id: GarmentId,
    pub name: String,
    /// The name of the block that the pattern was drafted from, if any.
    pub block: Option<String>,
    pub alterations: Alterations,
    /// The block's options. With none, it is the basic block, which has no finishes.
    pub style: Option<Style>,
    /// Whether a block or ready-made garment keeps its size when the body changes, instead of being refitted.
    pub keeps_size: bool,
    pub visible: bool,
    /// Whether the garment stays still while the others are simulated.
    pub is_frozen: bool,
    pub wearing: Wearing,
    /// Whether a ready-made garment shows the colours of its source file instead of its fabric's.
    pub has_own_colours: bool,
    pub fabric: Fabric,
    /// The panels that are cut from another fabric.
    pub panel_fabrics: BTreeMap<PanelId, Fabric>,
    /// Later prints cover earlier ones.
    pub prints: Vec<Print>,
    /// The panels that are not cut at the origin of the repeat. An entry for a panel that is gone has no effect.
    pub repeats: BTreeMap<PanelId, PanelRepeat>,
    pub trims: Vec<Arc<Trim>>,
    /// The distance in metres over which the cloth's normals are averaged for trims, so that tall trims do not cross in
    /// folds.
    pub trim_smoothing: f32,
    pub wrinkling: Wrinkling,
    pub rigidity: Rigidity,
    /// The painted maps. Blank maps are not stored.
    pub maps: Maps,
    pub pins: Vec<Pin>,
    /// Where the designer has put its panels in the 2D view.
    pub table: BTreeMap<PanelId, Vec2>,
    pub production: Arc<Production>,
    pub pattern: Arc<Pattern>,
    /// None until the garment has been sewn.
    pub drape: Option<Arc<Drape>>,
}

/// Metres added to a block's length, ease, neckline, sleeve and flare.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Alterations(pub [f32; 5]);

/// A point on a flat panel, in metres. It does not depend on the drape or the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PanelPoint {
    pub panel: PanelId,
    pub flat: Vec2,
}

/// Holds a point of the cloth at a position in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pin {
    pub at: PanelPoint,
    pub position: Vec3,
}

impl Garment {
    /// The knitting or the tile that replaces the panel's cloth, if any.
    pub fn knitting(&self, panel: PanelId) -> Option<&Trim> {
        self.trims.iter().map(Arc::as_ref).find(|trim| trim.knits(panel))
    }

    /// Whether the rigidity warp slides its prints, weave and trims.
    pub fn is_warped(&self) -> bool {
        self.rigidity.keeps_shape && self.maps.keys().any(|key| key.0 == MapKind::Rigidity)
    }

    /// Whether no panel is sheer, and no texture, net or tile has holes in it.
    pub fn is_opaque(&self) -> bool {
        let is_lacy = self.has_own_colours && self.modelled().is_some_and(|modelled| modelled.has_holes)
            || self.trims.iter().any(|trim| trim.kind == TrimKind::Tile);
        let of_panels = self.panel_fabrics.iter().filter(|(id, _)| self.pattern.panel(**id).is_some());
        of_panels.map(|(_, fabric)| fabric).chain([&self.fabric]).all(|fabric| fabric.look.openness() == 0.0)
            && !is_lacy
    }

    /// A panel's own fabric, or else that of the detail or the appliqué that it is a piece of, or else the garment's.
    pub fn fabric_of(&self, panel: PanelId) -> &Fabric {
        let of_detail = || self.panel_fabrics.get(&self.pattern.detail_of(panel)?.id);
        let of_applique = || self.applique_of(panel).map(|applique| &applique.fabric);
        self.panel_fabrics.get(&panel).or_else(of_detail).or_else(of_applique).unwrap_or(&self.fabric)
    }

    /// Replaces the main fabric, and returns the old one. Ribs and zips that matched its colour are dyed to match again.
    pub fn set_fabric(&mut self, fabric: Fabric) -> Fabric {
        let [old, new] = [&self.fabric, &fabric].map(|own| own.look.mean_colour());
        for rib in self.panel_fabrics.values_mut().filter(|own| own.name == "rib" && own.look.stripes.len() == 1) {
            if rib.look.stripes[0].colour == old {
                rib.look.stripes[0].colour = new;
            }
        }
        for zip in self.trims.iter_mut().filter(|trim| trim.kind == TrimKind::Zip && trim.colours == [old]) {
            let zip = Arc::make_mut(zip);
            zip.colours = vec![new];
            zip.accent = if zip.accent == old { new } else { zip.accent };
        }
        std::mem::replace(&mut self.fabric, fabric)
    }

    /// Makes a garment with a placeholder id. The scene assigns the real one when the garment is added.
    pub fn new(name: &str, pattern: Pattern, fabric: Fabric) -> Self {
        Self {
            id: GarmentId(0),
            name: name.to_owned(),
            block: None,
            alterations: Alterations::default(),
            style: None,
            keeps_size: false,
            visible: true,
            is_frozen: false,
            wearing: Wearing::default(),
            has_own_colours: false,

            fabric,
            panel_fabrics: BTreeMap::new(),
            prints: Vec::new(),
            repeats: BTreeMap::new(),
            trims: Vec::new(),
            trim_smoothing: 0.0,
            wrinkling: Wrinkling::default(),
            rigidity: Rigidity::default(),
            maps: Maps::new(),
            pins: Vec::new(),
            table: BTreeMap::new(),
            production: Arc::default(),
            pattern: Arc::new(pattern),
            drape: None,
        }
    }
}
