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

mod attachments;
mod cli;
mod cloth;
mod cutting;
mod design;
mod disk;
mod dressing;
#[cfg(feature = "app")]
mod editor;
mod embroidery;
mod error;
mod fabric;
mod fitting;
mod formats;
mod garments;
mod geometry;
mod handing;
mod layers;
mod mannequin;
mod mapping;
mod matrix_texture;
#[cfg(feature = "app")]
mod order;
mod pattern;
#[cfg(feature = "app")]
mod rigidity;
mod scene;
#[cfg(feature = "app")]
mod studio;
mod trimming;
mod units;
#[cfg(feature = "app")]
mod workers;
mod wrinkles;

pub use cli::run;
pub use design::Design;
pub use error::Error;
