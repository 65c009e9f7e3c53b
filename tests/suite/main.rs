//! All the integration tests, in one program so that the generic code is compiled once.

#[cfg(feature = "cli")]
mod batch;
mod budget;
mod cohomology;
#[cfg(feature = "cli")]
mod columns;
mod command;
mod common;
mod conductors;
#[cfg(feature = "cli")]
mod downloads;
mod elliptic;
#[cfg(feature = "cli")]
mod euler;
mod extremes;
mod faults;
mod frobenius;
mod global;
mod hensel;
mod known;
mod l_series;
mod layers;
mod models;
mod mutations;
mod nullstellensatz;
mod numbers;
mod own_field;
mod primes;
mod properties;
mod released;
mod released_l_functions;
mod released_ranges;
mod results;
mod rings;
mod scripts;
mod singular;
mod sources;
mod systems;
#[cfg(feature = "cli")]
mod tables;
#[cfg(feature = "cli")]
mod tasks;
mod text;
