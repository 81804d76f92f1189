//! Patterns: drafting blocks, editing and arranging panels, triangulating them, and finding places on them.

pub(crate) mod allowance;
pub(crate) mod arrange;
pub(crate) mod assembly;
pub(crate) mod blocks;
pub(crate) mod carry;
pub(crate) mod cover;
mod creases;
pub(crate) mod details;
pub(crate) mod drafting;
pub(crate) mod fading;
pub(crate) mod grading;
pub(crate) mod laminate;
pub(crate) mod loads;
pub(crate) mod matching;
pub(crate) mod measuring;
#[cfg(feature = "app")]
pub(crate) mod mirror;
pub(crate) mod motif;
pub(crate) mod openings;
pub(crate) mod painting;
pub(crate) mod pieces;
pub(crate) mod ready_made;
pub(crate) mod redraft;
pub(crate) mod regrade;
pub(crate) mod roles;
pub(crate) mod route;
pub(crate) mod scatter;
pub(crate) mod sheets;
pub(crate) mod sizing;
pub(crate) mod spots;
pub(crate) mod ties;
pub(crate) mod transfer;
pub(crate) mod triangulate;
pub(crate) mod unfold;
