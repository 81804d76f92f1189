//! Toile lets a designer try a garment before cutting it.
//!
//! This library is the whole program. [`Design`] is the part of it that other programs may use.
//!
//! ```no_run
//! let mut design = toile::Design::new("woman")?;
//! design.add_garment("dress")?;
//! design.drape()?;
//! design.save("dress.toile")?;
//! design.export("dress.obj")?;
//! # Ok::<(), toile::Error>(())
//! ```

#[cfg(feature = "app")]
mod app;
mod attachments;
#[cfg(feature = "app")]
mod bench;
mod cli;
mod cloth;
mod design;
mod disk;
#[cfg(feature = "app")]
mod editor;
mod embroidery;
mod error;
mod export;
mod fabric;
mod fonts;
mod formats;
mod geometry;
mod layers;
mod mannequin;
mod matrix_texture;
mod ops;

mod pattern;
#[cfg(feature = "app")]
mod photo;
mod progress;
#[cfg(feature = "app")]
mod render;
#[cfg(feature = "app")]
mod rigidity;
mod scene;
#[cfg(feature = "app")]
mod techniques;
mod units;

mod wrinkles;

pub use cli::run;
pub use design::Design;
pub use error::Error;
