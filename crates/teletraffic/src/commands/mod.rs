//! The subcommands. Each module has an `Args`, whose doc comment is its help, and a `run`.

mod fit;
mod fluid;
mod hurst;
mod inspect;
mod merge;
mod queue;
mod scenario;
mod simulate;
mod size;
mod slotted;
mod sweep;
mod transient;

use crate::error::Result;
use crate::output::write_file;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Size(Box<size::Args>),
    Queue(Box<queue::Args>),
    Inspect(Box<inspect::Args>),
    Fit(Box<fit::Args>),
    Slotted(Box<slotted::Args>),
    Fluid(Box<fluid::Args>),
    Hurst(Box<hurst::Args>),
    Transient(Box<transient::Args>),
    Simulate(Box<simulate::Args>),
    Sweep(Box<sweep::Args>),
    Merge(Box<merge::Args>),
    Scenario(Box<scenario::Args>),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  teletraffic completions bash")]
    Completions {
        /// The shell that will load the script
        shell: clap_complete::Shell,
    },
}

/// `grammar` gives the whole command line, which `completions` describes.
pub fn run(command: Command, grammar: fn() -> clap::Command) -> Result {
    match command {
        Command::Size(args) => size::run(*args),
        Command::Queue(args) => queue::run(*args),
        Command::Inspect(args) => inspect::run(*args),
        Command::Fit(args) => fit::run(*args),
        Command::Slotted(args) => slotted::run(*args),
        Command::Fluid(args) => fluid::run(*args),
        Command::Hurst(args) => hurst::run(*args),
        Command::Transient(args) => transient::run(*args),
        Command::Simulate(args) => simulate::run(*args),
        Command::Sweep(args) => sweep::run(*args),
        Command::Merge(args) => merge::run(*args),
        Command::Scenario(args) => scenario::run(*args),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut grammar(), "teletraffic", &mut script);
            write_file("-".as_ref(), |file| file.write_all(&script))
        }
    }
}
