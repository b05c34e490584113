//! The `proveout` command.

mod diff;
mod path;
mod run;
mod serve;
mod test;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use proveout_rig::Error;

const EXAMPLES: &str = "\
Examples:
  proveout path shaft.nc --control gsk980
  proveout run shaft.nc --control gsk980 --stock bar:50x80 --tool 1:turn,nose_radius=0.8 --stl shaft.stl
  proveout test scenarios --junit junit.xml
  proveout serve --machine lathe --stock bar:50x80 --listen 127.0.0.1:7700

Exit status: 0 clean; 1 an alarm, a collision or a failed check; 2 it could not run.";

/// Runs CNC programs on a simulated lathe or mill, and measures what they make
#[derive(Parser)]
#[command(name = "proveout", version, after_help = EXAMPLES)]
enum Command {
    /// Prints a program's tool path, without a machine
    Path(path::Args),
    /// Runs a program on the simulated machine
    Run(run::Args),
    /// Runs scenarios, and checks their parts, times and collisions
    Test(test::Args),
    /// Puts the simulated machine on a link, for a controller to drive
    Serve(serve::Args),
    /// Writes a scenario for a program, to start from
    New(run::NewArgs),
    /// Names the first block at which two runs differ
    Diff(diff::Args),
    /// Prints a shell's completion script
    Completions { shell: clap_complete::Shell },
}

/// Whether a command that ran found anything wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Clean = 0,
    Found = 1,
    CouldNotRun = 2,
}

impl Ending {
    fn clean_if(clean: bool) -> Self {
        if clean { Self::Clean } else { Self::Found }
    }
}

/// A reader that has gone away, as `head` does, is no error.
fn written(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(why) if why.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write the output: {why}").into()),
        _ => Ok(()),
    }
}

fn print(text: impl std::fmt::Display) -> Result<(), Error> {
    written(writeln!(io::stdout(), "{text}"))
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Path(args) => path::main(&args),
        Command::Run(args) => run::main(&args),
        Command::Test(args) => test::main(&args),
        Command::Serve(args) => serve::main(&args),
        Command::New(args) => run::new(&args),
        Command::Diff(args) => diff::main(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "proveout", &mut script);
            print(String::from_utf8_lossy(&script)).map(|()| Ending::Clean)
        }
    };
    ExitCode::from(result.unwrap_or_else(|error| {
        let _ = writeln!(io::stderr(), "{error}");
        Ending::CouldNotRun
    }) as u8)
}
