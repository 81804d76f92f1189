//! The figure that wears the garments.

use super::{Colouring, Goal, Measurements, PLACE, Pose, Rig, Styling};
use crate::error::{Result, ensure};
use crate::geometry::mesh::TriMesh;
use glam::Affine3A;
use std::sync::Arc;

const MAX_TRIANGLES: usize = 2_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Body {
    pub name: String,
    /// The measurements that a mannequin was generated from, or that were taken from an imported avatar.
    pub measurements: Option<Measurements>,
    /// How an imported avatar was scaled and oriented. A generated mannequin has `None`.
    pub standing: Option<Standing>,
    /// The current pose, in which the stored drapes were simulated.
    pub pose: Pose,
    pub goal: Option<Goal>,
    pub styling: Styling,
    pub colouring: Option<Arc<Colouring>>,
    /// The mesh in the rest pose. It is saved with the scene, so that changes to the generator do not alter saved
    /// designs.
    pub rest: Arc<TriMesh>,
    pub rig: Option<Arc<Rig>>,
    /// The mesh in the current pose.
    pub mesh: Arc<TriMesh>,
}

/// How an avatar's file was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Standing {
    /// Metres per unit of the file.
    pub scale: f32,
    pub up: Up,
    /// Height of the avatar's soles above the floor, in metres.
    pub lift: f32,
    /// The whole transform from the file's coordinates to world space.
    pub from_file: Affine3A,
    /// Whether the skeleton came from the file. Otherwise Toile generated one.
    pub has_own_skeleton: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Up {
    Y,
    Z,
    X,
    MinusY,
    MinusZ,
    MinusX,
}

impl Body {
    pub fn new(name: &str, measurements: Option<Measurements>, mesh: TriMesh, rig: Option<Rig>) -> Self {
        let (name, mesh) = (name.to_owned(), Arc::new(mesh));
        Self { name, measurements, rest: mesh.clone(), mesh, rig: rig.map(Arc::new), ..Self::default() }
    }

    /// The height of an adult whose nape is as high as this body's. Body proportions scale with it, since a child's
    /// head is relatively larger.
    pub fn stature(&self) -> f32 {
        self.measurements.map_or_else(|| self.rest.bounds().max.y, |m| m.nape() / Measurements::ADULT_NAPE)
    }

    /// Whether it is a generated mannequin with limbs, which can have a face, fingers and shoes.
    pub fn is_a_full_mannequin(&self) -> bool {
        self.standing.is_none() && self.rig.is_some() && self.measurements.is_some_and(|own| !own.is_form)
    }

    /// Sets the pose immediately, and skins the mesh.
    pub fn set_pose(&mut self, pose: Pose) {
        self.mesh = match &self.rig {
            Some(rig) if !pose.is_rest() => Arc::new(TriMesh {
                positions: rig.skin(&self.rest.positions, &pose),
                triangles: self.rest.triangles.clone(),
            }),
            _ => self.rest.clone(),
        };
        self.pose = pose;
    }

    /// Adopts the pose that a simulation has reached. A body with no goal was moved only for dressing, so its previous
    /// pose becomes its goal.
    pub fn catch_up_with(&mut self, moved: &Self) {
        if Arc::ptr_eq(&self.rest, &moved.rest) && self.pose != moved.pose {
            let goal = self.goal.take().unwrap_or(Goal::Pose(self.pose.clone()));
            self.pose = moved.pose.clone();
            self.mesh = moved.mesh.clone();
            self.set_goal(Some(goal));
        }
    }

    /// Sets the goal of the next simulation. A goal that equals the current pose is dropped.
    pub fn set_goal(&mut self, goal: Option<Goal>) {
        self.goal = goal.filter(|goal| !matches!(goal, Goal::Pose(pose) if *pose == self.pose));
    }

    /// Whether the goal is a looping animation rather than a pose.
    #[cfg(feature = "app")]
    pub fn is_playing(&self) -> bool {
        matches!(self.goal, Some(Goal::Walk | Goal::Clip(_)))
    }

    /// The goal if that is a pose, and otherwise the current pose.
    pub fn final_pose(&self) -> &Pose {
        if let Some(Goal::Pose(pose)) = &self.goal { pose } else { &self.pose }
    }

    /// Validates the body. The mesh and skeleton are skipped if the mesh is shared with `valid`, which has been checked
    /// already.
    pub(super) fn validate_since(&self, valid: Option<&Self>) -> Result<()> {
        self.measurements.map_or(Ok(()), Measurements::check_integrity)?;
        let (mesh, rig) = (&self.rest, self.rig.as_deref());
        if !valid.is_some_and(|known| Arc::ptr_eq(&known.rest, mesh)) {
            ensure!(mesh.triangles.len() <= MAX_TRIANGLES, "it is over the limit of {MAX_TRIANGLES} triangles");
            let in_range = mesh.triangles.iter().flatten().all(|&vertex| (vertex as usize) < mesh.positions.len());
            ensure!(in_range && !mesh.triangles.is_empty(), "its mesh is damaged");
            PLACE.check_all(mesh.positions.iter().flat_map(|position| position.to_array()))?;
            rig.map_or(Ok(()), |rig| rig.validate(mesh))?;
            let is_coloured = self.colouring.as_ref().is_none_or(|own| own.is_whole(mesh.triangles.len()));
            ensure!(is_coloured, "its colours are damaged");
        }
        ensure!(self.standing.is_none_or(|standing| standing.from_file.inverse().is_finite()), "its unit is damaged");
        match &self.goal {
            Some(Goal::Pose(pose)) => pose.validate(rig)?,
            Some(Goal::Walk) => ensure!(rig.is_some(), "it has no skeleton, so it cannot walk"),
            &Some(Goal::Clip(clip)) => ensure!(rig.is_some_and(|rig| clip < rig.clips.len()), "it has no such motion"),
            None => {}
        }
        self.pose.validate(rig)
    }
}
