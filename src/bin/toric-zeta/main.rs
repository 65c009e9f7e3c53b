//! The `toric-zeta` command.

mod arguments;
mod backends;
mod bar;
mod batch;
mod compute;
mod conductor;
mod download;
mod euler;
mod failure;
mod formats;
mod frobenius;
mod input;
mod inspect;
mod json_array;
mod l_function;
mod layout;
mod lines;
mod ordered;
mod picture;
mod records;
mod resume;
mod table;
mod total;
mod warnings;
mod watchdog;

use arguments::{Arguments, Command};
use clap::CommandFactory;
use failure::Outcome;
use std::io::Write;
use std::process::ExitCode;

/// The system allocator hands large blocks back at once, and faulting them in again is a tenth of a run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn run(command: Command) -> Outcome {
    match command {
        Command::Compute(arguments) => compute::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::EulerFactors(arguments) => euler::run(&arguments),
        Command::Conductor(arguments) => conductor::run(&arguments),
        Command::LFunction(arguments) => l_function::run(&arguments),
        Command::Frobenius(arguments) => frobenius::run(&arguments),
        Command::Backends(arguments) => backends::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "toric-zeta", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
    }
}

fn main() -> ExitCode {
    run(Arguments::read().command).map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
