//! The command line. Results go to standard output and messages to standard error; a refusal exits with 2.

mod design;
mod evaluate;
mod fieldbook;
mod input;

use clap::{Parser, Subcommand};
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

/// Designs partially replicated field trials, and shows how close to optimal they are.
#[derive(Parser)]
#[command(name = "twinplot", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Evaluate(Box<evaluate::Arguments>),
    Design(design::Arguments),
    /// Makes a randomised field book from an entry list.
    Fieldbook(Box<fieldbook::Arguments>),
}

/// What a command prints, or why it refuses.
type Outcome = Result<Vec<u8>, Box<dyn std::error::Error>>;

/// Runs the command in this process's arguments.
pub fn run() -> ExitCode {
    let outcome: Outcome = match Arguments::parse().command {
        Command::Evaluate(arguments) => evaluate::run(*arguments),
        Command::Design(arguments) => design::run(arguments),
        Command::Fieldbook(arguments) => fieldbook::run(&arguments),
    };
    match outcome.map(|output| std::io::stdout().write_all(&output)) {
        Ok(Err(error)) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("twinplot: The result could not be written: {error}");
            ExitCode::FAILURE
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(refusal) => {
            eprintln!("twinplot: {refusal}");
            ExitCode::from(2)
        }
    }
}
