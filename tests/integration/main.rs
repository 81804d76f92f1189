//! The program as its users meet it. One binary, because each one links Bevy.

mod bodies;
mod command_line;
mod corpus;
#[cfg(all(feature = "app", target_os = "linux"))]
mod desktop;
mod embroidery;
mod exports;
mod layers;
mod maps;
mod patterns;
#[cfg(feature = "app")]
mod pictures;
mod program;
mod scene_files;
mod trims;
#[cfg(all(feature = "app", target_os = "linux"))]
mod window;
