//! The command line.

use bytesize::ByteSize;
use clap::{ColorChoice, Parser, Subcommand};
use std::path::PathBuf;
use std::time::Duration;

/// What a submission gets unless `--timeout` and `--max-memory` say otherwise.
pub const MARKING_TIME: Duration = Duration::from_secs(10);
pub const MARKING_MEMORY: u64 = 1 << 30;

const EXAMPLES: &str = "\
Examples:
  groeb                          start the prompt
  groeb circle.gb 3 4            run a script, with args = [\"3\", \"4\"]
  groeb -e 'ring R = QQ[x, y]' -e 'solve([x^2 + y^2 = 5, x*y = 2])'
  groeb --timeout 60 -i big.gb   run a script, then stay at the prompt
  groeb learn                    start or go on with the course
  groeb grade sheet1.gb answers  mark a class";

#[derive(Parser)]
#[command(name = "groeb", version, about, after_help = EXAMPLES, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A script to run; `-` is standard input, as is nothing when that is no terminal
    #[arg(value_name = "FILE")]
    pub script: Option<PathBuf>,
    /// The script's list `args`; put `--` before any that look like options
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    pub script_arguments: Vec<String>,
    /// Run this code, before any script; may be repeated
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "CODE",
        allow_hyphen_values = true
    )]
    pub code: Vec<String>,
    /// Stay at the prompt afterwards
    #[arg(short, long)]
    pub interactive: bool,
    /// How many threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Fix all random choices; only samples depend on them
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// Stop a script, or one input at the prompt, after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop at this much memory, such as 500M or 4G [default: 80% of the machine's]
    #[arg(long, global = true, value_name = "SIZE")]
    pub max_memory: Option<ByteSize>,
    /// When to use colour; NO_COLOR is respected
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        alias = "colour"
    )]
    pub color: ColorChoice,
    /// Show no greeting, notes or progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Take the course: check your answer and see the next exercise
    Learn {
        #[command(subcommand)]
        action: Option<Lesson>,
        /// Where the exercises are kept [default: groeb-course]
        #[arg(long, global = true)]
        folder: Option<PathBuf>,
    },
    /// Mark every submission in a folder, each within 10 seconds and 1 GB unless told otherwise
    Grade {
        /// An exercise file, or one of the course by name or number
        exercise: PathBuf,
        folder: PathBuf,
        /// Write the CSV here and not to standard output
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Mark one submission, within the same limits; the status is 0 if it passes
    Mark {
        exercise: PathBuf,
        submission: PathBuf,
        /// Do not test the exercise itself first; `grade` has done so
        #[arg(long, hide = true)]
        verified: bool,
    },
    /// Print an exercise as students are to get it
    Handout { exercise: PathBuf },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub enum Lesson {
    /// Check the current exercise, or another by name or number
    Check { exercise: Option<String> },
    /// Show the next hint
    Hint { exercise: Option<String> },
    /// Put the current exercise off until the end
    Skip,
    /// List the exercises, and which are done
    List,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .filter(|seconds| (1e-9..1e12).contains(seconds))
        .map(Duration::from_secs_f64);
    duration.ok_or_else(|| "expected a positive number of seconds".into())
}
