//! The command line. Results go to standard output and messages to standard error; a refusal exits with 2.

mod analyse;
mod arrange;
mod combined;
mod design;
mod evaluate;
mod fieldbook;
mod input;
mod kinship;
mod layout_file;
mod output;
mod progress;
mod select;
mod sharing;
mod threads;
mod under_model;

use clap::{Parser, Subcommand};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Designs partially replicated field trials, and shows how close to optimal they are.
#[derive(Parser)]
#[command(name = "twinplot", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Write the result to this file. In Windows PowerShell, > would corrupt it.
    #[arg(long, short, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    Evaluate(Box<evaluate::EvaluateArguments>),
    Design(design::DesignArguments),
    Arrange(Box<arrange::ArrangeArguments>),
    /// Makes a randomised field book from an entry list.
    Fieldbook(Box<fieldbook::Arguments>),
    Analyse(Box<analyse::AnalyseArguments>),
    Select(Box<select::SelectArguments>),
    /// Prints the lines' kinship matrix, from markers or a pedigree.
    Kinship(kinship::KinshipFlags),
}

impl Command {
    fn inputs(&self) -> Vec<&Path> {
        match self {
            Self::Evaluate(arguments) => vec![&arguments.layout],
            Self::Design(_) => Vec::new(),
            Self::Arrange(arguments) => vec![&arguments.layout],
            Self::Fieldbook(arguments) => vec![&arguments.entries],
            Self::Analyse(arguments) => arguments.flags.files(),
            Self::Select(arguments) => arguments.flags.files(),
            Self::Kinship(flags) => flags.files().collect(),
        }
    }

    fn run(self, output: Option<&Path>) -> Outcome {
        let written = output.and_then(|path| path.canonicalize().ok());
        if written.is_some() && self.inputs().iter().any(|path| path.canonicalize().ok() == written) {
            return Err("--output names the file that is being read, which would be lost.".into());
        }
        match self {
            Self::Evaluate(arguments) => evaluate::run(*arguments),
            Self::Design(arguments) => design::run(arguments),
            Self::Arrange(arguments) => arrange::run(&arguments),
            Self::Fieldbook(arguments) => fieldbook::run(&arguments, output),
            Self::Analyse(arguments) => analyse::run(&arguments, output),
            Self::Select(arguments) => select::run(&arguments, output),
            Self::Kinship(flags) => kinship::run(&flags),
        }
    }
}

/// What a command prints, or why it refuses.
type Outcome = Result<Vec<u8>, Box<dyn std::error::Error>>;

/// Runs the command in this process's arguments.
pub fn run() -> ExitCode {
    let CommandLine { command, output } = CommandLine::parse();
    let output = output.filter(|path| path != Path::new("-"));
    let write = |result: Vec<u8>| match &output {
        Some(path) => std::fs::write(path, result),
        None => std::io::stdout().write_all(&result),
    };
    match command.run(output.as_deref()).map(write) {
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
