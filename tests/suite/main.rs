//! All the integration tests, in one program so that the generic code is compiled once.

#[cfg(feature = "cli")]
mod batch;
mod cohomology;
#[cfg(feature = "cli")]
mod command;
mod common;
mod hensel;
mod known;
mod models;
mod nullstellensatz;
mod properties;
mod results;
mod rings;
mod text;
