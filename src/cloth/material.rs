//! A fabric as the solver needs it, in SI units.

use crate::scene::Fabric;
use glam::Vec2;

/// Shear stiffens as the yarns jam together: the stress is G γ (1 + JAMMING γ²), with γ² capped at `MAX_JAM`.
pub(super) const JAMMING: f32 = 2.0;
pub(super) const MAX_JAM: f32 = 0.4;

/// A knit stretches easily while its loops change shape, and stiffens as they are drawn straight. Its stiffness rises
/// evenly from the first of these strains to the second, and then stays as it is.
pub(super) const STIFFENING_STRAINS: [f32; 2] = [0.15, 0.5];
/// The stiffer of its two directions rises to this many N/m, but by no more than the factor `MAX_STIFFENING`. Cloth
/// that is already as stiff, as all wovens are, does not stiffen.
const LOCKED_STRETCH: f32 = 400.0;
const MAX_STIFFENING: f32 = 5.0;

/// Full interfacing multiplies the bending rigidity by this, which doubles the bending length.
const INTERFACED_BENDING: f32 = 8.0;
/// The least stretch stiffness of fully interfaced cloth, in N/m.
const INTERFACED_STRETCH: f32 = 1500.0;

/// The factor on bending rigidity for a fraction, from 0 to 1, of full interfacing.
pub(super) fn interfaced_bending(share: f32) -> f32 {
    INTERFACED_BENDING.powf(share)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Material {
    /// Mass per area in kg/m².
    pub density: f32,
    /// Stiffness in tension along the warp and the weft, in N/m.
    pub stretch: Vec2,
    /// The multiple of that stiffness that is added once the cloth is stretched to its limit.
    pub stiffening: f32,
    /// Stiffness in compression along the warp and the weft, in N/m.
    pub compression: Vec2,
    /// Shear modulus in N/m per radian.
    pub shear: f32,
    /// Bending rigidity along the warp and the weft, in N·m.
    pub bending: Vec2,
    pub friction: f32,
    /// Metres that this cloth keeps from other cloth, and from solids.
    pub cloth_gap: f32,
    pub solid_gap: f32,
    /// Where two parts of the body pinch this cloth, the metres that it must stay short of the middle between them.
    pub headroom: f32,
}

impl Material {
    /// Converts a fabric for a mesh whose vertices are `spacing` metres apart.
    pub fn new(fabric: &Fabric, spacing: f32) -> Self {
        let [warp, weft, bias] = fabric.stretch;
        let (stretch, bending) = (Vec2::new(warp, weft), Vec2::from(fabric.bending) * 1e-6);
        // 4 / E45 = 1 / E1 + 1 / E2 + 1 / G. A bias stiffer than the yarns allow is held to their limit.
        let shear = 1.0 / (4.0 / bias - 1.0 / warp - 1.0 / weft).max(1.0 / stretch.max_element());
        // Compressed cloth buckles into folds finer than the mesh, at Euler's load B (pi / l)². The
        // mesh gives way instead, reaching that load at about 2% strain. Were it as stiff as in
        // tension, its triangles would lock and it would crease like paper.
        let buckling = 500.0 * bending / (spacing * spacing);
        let thickness = fabric.thickness_mm / 1000.0;
        let cloth_gap = thickness.max(0.001) + 0.04 * spacing;
        Self {
            density: fabric.weight_gsm / 1000.0,
            stretch,
            stiffening: (LOCKED_STRETCH / stretch.max_element()).clamp(1.0, MAX_STIFFENING) - 1.0,
            compression: buckling.max(Vec2::splat(6.0)).min(stretch),
            shear,
            bending,
            friction: fabric.friction,
            // A flat triangle cuts inside the curved surface that it approximates, so the gaps grow with the spacing.
            cloth_gap,
            solid_gap: thickness / 2.0 + (0.16 * spacing).max(0.002),
            headroom: 0.4 * cloth_gap + 0.05 * spacing,
        }
    }

    /// The same cloth with its stiffness capped so that stretch waves travel at `speed` m/s or less. That allows longer
    /// time steps.
    pub fn softened(self, speed: f32) -> Self {
        let most = self.density * speed * speed;
        Self {
            stretch: self.stretch.min(Vec2::splat(most)),
            compression: self.compression.min(Vec2::splat(most)),
            stiffening: self.stiffening.min((most / self.stretch.max_element() - 1.0).max(0.0)),
            shear: self.shear.min(most / 4.0),
            ..self
        }
    }

    /// The same cloth with a fraction of full interfacing fused to it. `Model::interface` stiffens its bending.
    pub fn interfaced(self, share: f32) -> Self {
        let raised = |own: f32, to: f32| own * (to / own).max(1.0).powf(share);
        let stretch = self.stretch.map(|own| raised(own, INTERFACED_STRETCH));
        let compression = (self.compression * interfaced_bending(share)).min(stretch);
        let stiffening = (LOCKED_STRETCH / stretch.max_element() - 1.0).clamp(0.0, self.stiffening);
        Self { stretch, stiffening, compression, shear: raised(self.shear, INTERFACED_STRETCH / 4.0), ..self }
    }

    /// The strain that would give the same tension if the cloth did not stiffen.
    #[cfg(feature = "app")]
    pub fn stiffened(&self, strain: f32) -> f32 {
        let [start, end] = STIFFENING_STRAINS;
        let (over, rising) = ((strain - start).max(0.0), (strain - start).clamp(0.0, end - start));
        strain + self.stiffening * rising * (over - rising / 2.0) / (end - start)
    }

    /// The stiffness in N/m of a strip with free sides, cut along this unit vector (warp, weft).
    pub fn stiffness_along(&self, direction: Vec2) -> f32 {
        let squared = direction * direction;
        1.0 / ((squared * squared / self.stretch).element_sum() + squared.element_product() / self.shear)
    }

    /// The rigidity to give a hinge whose edge runs along this unit vector (warp, weft). The weights
    /// make an equilateral lattice along the grain bend exactly as the fabric does, both ways.
    pub fn hinge_rigidity(&self, edge: Vec2) -> f32 {
        let Vec2 { x: warp, y: weft } = self.bending;
        (weft + 1.5 * (warp - weft) * edge.y * edge.y).max(0.2 * warp.min(weft))
    }
}
