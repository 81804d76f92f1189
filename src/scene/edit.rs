//! The named changes that the editor and the command line make to a scene.

use super::settings::Settings;
use super::{
    Arrangement, Body, Drape, Fabric, Garment, GarmentId, Goal, Maps, Panel, PanelId, Pin, Print, Prop, Region,
    Rigidity, Scatter, Scene, SolverKind, Trim, Wearing, Wrinkling,
};
use crate::error::{Error, Result};
use glam::Vec3;
use std::sync::Arc;

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "app"), expect(dead_code, reason = "only the editor makes some edits"))]
pub(crate) enum Edit {
    /// Replaces the body. Each of the refitted garments replaces the one with its id.
    SetBody {
        body: Option<Body>,
        garments: Vec<Garment>,
    },
    /// Sets the body's goal. If no visible garment has a drape, a pose is taken immediately.
    SetGoal(Option<Goal>),
    /// Changes how the body is shown. Its heel stays, since a new one needs a new body and pose.
    SetStyling(super::Styling),
    /// Stores the pose that a simulation has moved the body to. Hidden garments did not move with it, so their drapes
    /// are reset.
    StorePose(Body),
    /// Replaces the garment that has the same id by one with a new pattern. If it has no drape, the drapes of the
    /// garments over it are reset too.
    Redraft(Box<Garment>),
    KeepSize(GarmentId, bool),
    SetProduction(GarmentId, super::Production),
    /// Adds a garment as the outermost layer, and gives it a unique id and name.
    AddGarment(Garment),
    RemoveGarment(GarmentId),
    /// Moves a garment to this layer, counted from 0 next to the skin. All garments keep their drapes.
    MoveGarment(GarmentId, usize),
    RenameGarment(GarmentId, String),
    ShowGarment(GarmentId, bool),
    FreezeGarment(GarmentId, bool),
    SetWearing(GarmentId, Wearing),
    SetResolved(bool),
    ShowOwnColours(GarmentId, bool),
    /// Sets a garment's fabric. A drape keeps the folds of its old fabric, so changing to a different cloth resets the
    /// drape, unless this garment or one over it has pins.
    SetFabric(GarmentId, Fabric),
    /// Sets one panel's fabric. With `None`, the panel uses the garment's fabric again.
    SetPanelFabric(GarmentId, PanelId, Option<Fabric>),
    SetPrints(GarmentId, Vec<Print>),
    /// Sets where each of some panels is cut from the repeat.
    SetRepeats(GarmentId, Vec<(PanelId, super::PanelRepeat)>),
    SetSwatches(Vec<super::Swatch>),
    /// Adds a trim. Knitting replaces any earlier knitting on the same panels.
    AddTrim(GarmentId, Trim),
    /// Replaces the trim at this index in the garment's list.
    SetTrim(GarmentId, usize, Trim),
    RemoveTrim(GarmentId, usize),
    SetTrimSmoothing(GarmentId, f32),
    SetMaps(GarmentId, Maps),
    SetWrinkling(GarmentId, Wrinkling),
    SetRigidity(GarmentId, Rigidity),
    SetGrain(GarmentId, PanelId, f32),
    /// Gives a panel and its mirror image a mesh spacing of their own, in mm. With `None`, they follow the scene's
    /// again.
    SetPanelSpacing(GarmentId, PanelId, Option<f32>),
    SetPins(GarmentId, Vec<Pin>),
    /// Resets a garment, and all those over it, to loose panels around the body or to its modelled shape.
    Unsew(GarmentId),
    StoreDrapes(Vec<(GarmentId, Arc<Drape>)>),
    SetProps(Vec<Prop>),
    SetSpacing(f32),
    SetSolver(SolverKind),
    SetWind(Vec3),
    SetFloor(bool),
    SetLighting(super::Lighting),
    /// Saves the current fabrics and colours as a colourway of this name.
    KeepColourway(String),
    WearColourway(String),
    RemoveColourway(String),
    /// Saves a camera, in place of any that has its name.
    KeepCamera(super::Camera),
    RemoveCamera(String),
    SetTracing(Option<super::Tracing>),
}

impl Scene {
    /// Applies the edit, or returns an error and leaves the scene unchanged.
    pub fn apply(&mut self, edit: Edit) -> Result<()> {
        let mut edited = self.clone();
        edited.change(edit)?;
        edited.garments.iter_mut().for_each(Garment::unpick_what_is_undone);
        Settings::default().scene(&edited).check_ranges(&Settings::default().scene(self))?;
        edited.check_integrity(Some(self))?;
        *self = edited;
        Ok(())
    }

    fn change(&mut self, edit: Edit) -> Result<()> {
        match edit {
            Edit::SetBody { body, garments } => {
                self.body = body;
                for garment in garments {
                    self.garment_mut(garment.id)?.clone_from(&garment);
                }
            }
            Edit::SetGoal(goal) => {
                let is_bare = self.worn().all(|garment| garment.drape.is_none());
                let body = self.body.as_mut().ok_or_else(|| Error::new("there is no mannequin to pose"))?;
                body.set_goal(goal);
                if is_bare && matches!(body.goal, Some(Goal::Pose(_))) {
                    let mut moved = body.clone();
                    moved.validate_since(Some(body))?;
                    moved.set_pose(body.final_pose().clone());
                    self.change(Edit::StorePose(moved))?;
                }
            }
            Edit::SetStyling(styling) => {
                let body = self.body.as_mut().ok_or_else(|| Error::new("there is no mannequin to style"))?;
                body.styling = super::Styling { heel: body.styling.heel, ..styling };
            }
            Edit::StorePose(moved) => {
                if let Some(body) = self.body.as_mut().filter(|body| body.pose != moved.pose) {
                    body.catch_up_with(&moved);
                    let hidden = self.garments.iter_mut().filter(|garment| !garment.visible);
                    hidden.for_each(|garment| garment.drape = garment.first_drape());
                }
            }
            Edit::Redraft(garment) => {
                let layer = self.layer_of(garment.id)?;
                self.garments[layer] = *garment;
                if self.garments[layer].drape.is_none() {
                    self.unsew_from(layer);
                }
            }
            Edit::KeepSize(id, keeps_size) => self.garment_mut(id)?.keeps_size = keeps_size,
            Edit::SetProduction(id, production) => self.garment_mut(id)?.production = Arc::new(production),
            Edit::AddGarment(garment) => {
                let id = self.garments.iter().map(|other| other.id.0).max().unwrap_or(0);
                let (id, name) = (GarmentId(id.wrapping_add(1)), self.unused_name(&garment.name, None));
                self.garments.push(Garment { id, name, ..garment });
            }
            Edit::RemoveGarment(id) => {
                self.garments.remove(self.layer_of(id)?);
                self.forget_in_colourways(id);
            }
            Edit::MoveGarment(id, to) => {
                let (from, to) = (self.layer_of(id)?, to.min(self.garments.len() - 1));
                let garment = self.garments.remove(from);
                self.garments.insert(to, garment);
            }
            Edit::RenameGarment(id, name) => self.garment_mut(id)?.name = self.unused_name(&name, Some(id)),
            Edit::ShowGarment(id, visible) => self.garment_mut(id)?.visible = visible,
            Edit::FreezeGarment(id, is_frozen) => self.garment_mut(id)?.is_frozen = is_frozen,
            Edit::SetWearing(id, wearing) => self.garment_mut(id)?.wearing = wearing,
            Edit::SetResolved(is_resolved) => self.is_resolved = is_resolved,
            Edit::ShowOwnColours(id, shows) => self.garment_mut(id)?.has_own_colours = shows,
            Edit::SetFabric(id, fabric) => {
                let layer = self.layer_of(id)?;
                let old = self.garments[layer].set_fabric(fabric);
                let garment = &mut self.garments[layer];
                let (new, is_sewn) = (&garment.fabric, garment.modelled().is_none() && !garment.is_frozen);
                let is_another_cloth = is_sewn && new.name != old.name && new.bending != old.bending;
                garment.has_own_colours &= new.look.stripes == old.look.stripes;
                if is_another_cloth && self.garments[layer..].iter().all(|garment| garment.pins.is_empty()) {
                    self.unsew_from(layer);
                }
            }
            Edit::SetPanelFabric(id, panel, Some(fabric)) => {
                drop(self.garment_mut(id)?.panel_fabrics.insert(panel, fabric))
            }
            Edit::SetPanelFabric(id, panel, None) => drop(self.garment_mut(id)?.panel_fabrics.remove(&panel)),
            Edit::SetPrints(id, prints) => self.garment_mut(id)?.prints = prints,
            Edit::SetRepeats(id, changed) => {
                let repeats = &mut self.garment_mut(id)?.repeats;
                repeats.extend(changed);
                repeats.retain(|_, repeat| *repeat != Default::default());
            }
            Edit::SetSwatches(swatches) => self.swatches = swatches,
            Edit::AddTrim(id, trim) => self.garment_mut(id)?.add_trim(trim),
            Edit::SetTrim(id, index, trim) => self.trims_with(id, index)?[index] = Arc::new(trim),
            Edit::RemoveTrim(id, index) => drop(self.trims_with(id, index)?.remove(index)),
            Edit::SetTrimSmoothing(id, metres) => self.garment_mut(id)?.trim_smoothing = metres,
            Edit::SetMaps(id, mut maps) => {
                maps.retain(|_, map| !map.is_blank());
                self.garment_mut(id)?.maps = maps;
            }
            Edit::SetWrinkling(id, wrinkling) => self.garment_mut(id)?.wrinkling = wrinkling,
            Edit::SetRigidity(id, rigidity) => self.garment_mut(id)?.rigidity = rigidity,
            Edit::SetSolver(solver) => self.solver = solver,
            Edit::SetGrain(id, panel, degrees) => self.panel_mut(id, panel)?.grain_degrees = degrees,
            Edit::SetPanelSpacing(id, panel, mm) => {
                for panel in [panel].into_iter().chain(self.panel_mut(id, panel)?.markings.twin) {
                    self.panel_mut(id, panel)?.spacing_mm = mm;
                }
            }
            Edit::SetPins(id, pins) => self.garment_mut(id)?.pins = pins,
            Edit::Unsew(id) => self.unsew_from(self.layer_of(id)?),
            Edit::StoreDrapes(drapes) => {
                for (id, drape) in drapes {
                    self.garment_mut(id)?.drape = Some(drape);
                }
            }
            Edit::SetProps(props) => self.props = props,
            Edit::SetSpacing(spacing_mm) => self.spacing_mm = spacing_mm,
            Edit::SetWind(wind) => self.wind = wind,
            Edit::SetTracing(tracing) => self.tracing = tracing,
            Edit::SetLighting(lighting) => self.lighting = lighting,
            Edit::KeepColourway(name) => self.keep_colourway(&name),
            Edit::WearColourway(name) => self.wear_colourway(&name)?,
            Edit::RemoveColourway(name) => drop(self.colourways.remove(self.find_colourway(&name)?)),
            Edit::KeepCamera(camera) => match self.find_camera(&camera.name) {
                Some(index) => self.cameras[index] = camera,
                None => self.cameras.push(camera),
            },
            Edit::RemoveCamera(name) => self.cameras.retain(|camera| camera.name != name),
            Edit::SetFloor(floor) => self.floor = floor,
        }
        Ok(())
    }

    /// Resets the drapes from this layer outwards, because a garment cannot be sewn underneath one that is already
    /// draped.
    fn unsew_from(&mut self, layer: usize) {
        self.garments[layer..].iter_mut().for_each(|garment| garment.drape = garment.first_drape());
    }

    fn layer_of(&self, id: GarmentId) -> Result<usize> {
        let layer = self.garments.iter().position(|garment| garment.id == id);
        layer.ok_or_else(|| Error::new("that garment is no longer in the scene"))
    }

    fn garment_mut(&mut self, id: GarmentId) -> Result<&mut Garment> {
        self.layer_of(id).map(|layer| &mut self.garments[layer])
    }

    fn panel_mut(&mut self, id: GarmentId, panel: PanelId) -> Result<&mut Panel> {
        let found = Arc::make_mut(&mut self.garment_mut(id)?.pattern).panel_mut(panel);
        found.ok_or_else(|| Error::new("that panel is no longer in the pattern"))
    }

    fn trims_with(&mut self, id: GarmentId, index: usize) -> Result<&mut Vec<Arc<Trim>>> {
        let trims = &mut self.garment_mut(id)?.trims;
        (index < trims.len()).then_some(trims).ok_or_else(|| Error::new("that trim is no longer on the garment"))
    }

    fn unused_name(&self, wanted: &str, owner: Option<GarmentId>) -> String {
        let wanted = wanted.split_whitespace().collect::<Vec<_>>().join(" ");
        let taken = |name: &str| self.garments.iter().any(|other| Some(other.id) != owner && other.name == name);
        let (mut name, mut number) = (wanted.clone(), 1);
        while taken(&name) {
            number += 1;
            name = format!("{wanted} {number}");
        }
        name
    }
}

impl Garment {
    /// See [`Edit::AddTrim`].
    pub fn add_trim(&mut self, trim: Trim) {
        if let Some(taken) = trim.arrangement.panels().filter(|_| trim.kind.replaces_cloth()) {
            for old in self.trims.iter_mut().filter(|old| old.kind.replaces_cloth()) {
                if let Arrangement::Scatter(Scatter { region: Region::Panels(panels), .. }) =
                    &mut Arc::make_mut(old).arrangement
                {
                    panels.retain(|panel| !taken.contains(panel));
                }
            }
            self.trims.retain(|old| old.arrangement.panels() != Some(&[]));
        }
        self.trims.push(Arc::new(trim));
    }
}
