//! `kumex completions`: for the shell.

use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::{Generator, Shell};

use super::{Cli, output};

/// Prints a script that lets a shell complete commands and flags
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(kumex completions bash)")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut command = Cli::command().bin_name("kumex");
    command.build();
    output::print(|out| args.shell.try_generate(&command, out)).map(|()| ExitCode::SUCCESS)
}
