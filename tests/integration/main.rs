//! The program as its users meet it. One binary, because each one links Bevy.

mod assembly;
#[cfg(all(feature = "app", target_os = "linux"))]
mod assembly_window;
mod bodies;
mod command_line;
mod construction;
#[cfg(all(feature = "app", target_os = "linux"))]
mod construction_window;
mod contract;
mod corpus;
#[cfg(all(feature = "app", target_os = "linux"))]
mod cutting_window;
mod decoration;
#[cfg(all(feature = "app", target_os = "linux"))]
mod desktop;
mod embroidery;
mod exports;
mod layers;
mod library;
mod maps;
mod ordinary_files;
mod pattern_files;
mod patterns;
#[cfg(target_os = "linux")]
mod pdf_text;
#[cfg(feature = "app")]
mod pictures;
mod production;
mod program;
mod released_files;
mod safe_keeping;
mod scene_files;
mod scripts;
#[cfg(all(feature = "app", target_os = "linux"))]
mod starting;
mod structure;
mod trims;
#[cfg(all(feature = "app", target_os = "linux"))]
mod window;
