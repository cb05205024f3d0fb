//! The `delone` command. It parses arguments, calls the library and prints.

mod commands;
mod common;
mod failure;
mod interrupt;
mod progress;
mod report;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use common::Common;
use failure::Failure;
use report::Report;

const EXIT_STATUS: &str = "Exit status: 0 done; 1 bad input or I/O; 2 wrong usage; 3 not certified, or out of budget.";

/// Turns samples into geometry that you can trust.
#[derive(Debug, Parser)]
#[command(name = "delone", version, after_help = EXIT_STATUS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Debug, Subcommand)]
enum Command {
    Inspect(commands::Inspect),
    Reconstruct(commands::Reconstruct),
    Dimension(commands::Dimension),
    Triangulate(commands::Triangulate),
    Sample(commands::Sample),
    Mesh(Box<commands::Mesh>),
    Contains(commands::Contains),
    Nearest(commands::Nearest),
    /// Print the script that lets a shell complete delone's arguments
    #[command(after_help = "Example:\n  delone completions bash > ~/.local/share/bash-completion/completions/delone")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let Arguments { command, mut common } = Arguments::parse();
    common.output = common.output.map(|path| if path.as_os_str() == "-" { "/dev/stdout".into() } else { path });
    interrupt::listen();
    run(&command, &common).and_then(|report| report.print(&common)).unwrap_or_else(|failure| failure.print(&common))
}

fn run(command: &Command, common: &Common) -> Result<Report, Failure> {
    // The main thread is one of the workers, so that one thread means one.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(common.threads.map_or(0, usize::from)).use_current_thread();
    pool.build_global().map_err(|error| Failure::Input(format!("cannot start the threads: {error}")))?;
    let display = progress::Display::new(common.quiet);
    match command {
        Command::Reconstruct(command) => command.run(common, display.control()),
        Command::Dimension(command) => command.run(common, display.control()),
        Command::Triangulate(command) => command.run(common, display.control()),
        Command::Mesh(command) => command.run(common, display.control()),
        Command::Sample(command) => command.run(common, display.control()),
        Command::Inspect(command) => command.run(common, display.control()),
        Command::Contains(command) => command.run(common, display.control()),
        Command::Nearest(command) => command.run(common, display.control()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "delone", &mut script);
            Ok(Report::verbatim(String::from_utf8_lossy(&script).into_owned()))
        }
    }
}
