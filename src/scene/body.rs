//! The figure that wears the garments.

use super::{Goal, Measurements, PLACE, Pose, Rig};
use crate::error::{Result, ensure};
use crate::geometry::mesh::TriMesh;
use glam::Affine3A;
use std::sync::Arc;

const MOST_TRIANGLES: usize = 2_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Body {
    pub name: String,
    /// What a mannequin was generated from, or what was taped on an avatar.
    pub measurements: Option<Measurements>,
    /// Only an avatar has one.
    pub standing: Option<Standing>,
    /// The one that the drapes are on.
    pub pose: Pose,
    pub goal: Option<Goal>,
    /// Kept with the scene, so that a better generator changes no saved design.
    pub rest: Arc<TriMesh>,
    pub rig: Option<Arc<Rig>>,
    /// In its pose.
    pub mesh: Arc<TriMesh>,
}

/// How an avatar's file was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Standing {
    /// Metres to the file's unit.
    pub scale: f32,
    pub up: Up,
    /// Metres from the floor up to its soles.
    pub lift: f32,
    /// All that was done to it.
    pub from_file: Affine3A,
    /// Otherwise it was given one.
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

    /// The height of an adult with its nape, which is what the places of a figure's parts go by.
    pub fn stature(&self) -> f32 {
        self.measurements.map_or_else(|| self.rest.bounds().max.y, |m| m.nape() / Measurements::ADULT_NAPE)
    }

    /// Takes the pose at once.
    pub fn stand_in(&mut self, pose: Pose) {
        self.mesh = match &self.rig {
            Some(rig) if !pose.is_rest() => Arc::new(TriMesh {
                positions: rig.skin(&self.rest.positions, &pose),
                triangles: self.rest.triangles.clone(),
            }),
            _ => self.rest.clone(),
        };
        self.pose = pose;
    }

    /// Takes the pose that a simulation has reached. If that was only to be dressed, it will go back.
    pub fn catch_up_with(&mut self, moved: &Self) {
        if Arc::ptr_eq(&self.rest, &moved.rest) && self.pose != moved.pose {
            let goal = self.goal.take().unwrap_or(Goal::Pose(self.pose.clone()));
            (self.pose, self.mesh) = (moved.pose.clone(), moved.mesh.clone());
            self.head_for(Some(goal));
        }
    }

    pub fn head_for(&mut self, goal: Option<Goal>) {
        self.goal = goal.filter(|goal| !matches!(goal, Goal::Pose(pose) if *pose == self.pose));
    }

    /// Whether its goal is a motion, which has no end.
    #[cfg(feature = "app")]
    pub fn is_playing(&self) -> bool {
        matches!(self.goal, Some(Goal::Walk | Goal::Clip(_)))
    }

    /// The pose that it will come to rest in.
    pub fn final_pose(&self) -> &Pose {
        if let Some(Goal::Pose(pose)) = &self.goal { pose } else { &self.pose }
    }

    /// Checks all but the mesh and skeleton shared with a body known to be valid.
    pub(super) fn validate_since(&self, valid: Option<&Self>) -> Result<()> {
        self.measurements.map_or(Ok(()), Measurements::check_integrity)?;
        let (mesh, rig) = (&self.rest, self.rig.as_deref());
        if !valid.is_some_and(|known| Arc::ptr_eq(&known.rest, mesh)) {
            ensure!(mesh.triangles.len() <= MOST_TRIANGLES, "it is over the limit of {MOST_TRIANGLES} triangles");
            let in_range = mesh.triangles.iter().flatten().all(|&vertex| (vertex as usize) < mesh.positions.len());
            ensure!(in_range && !mesh.triangles.is_empty(), "its mesh is damaged");
            PLACE.check_all(mesh.positions.iter().flat_map(|position| position.to_array()))?;
            rig.map_or(Ok(()), |rig| rig.validate(mesh))?;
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
