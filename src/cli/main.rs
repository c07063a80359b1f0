//! The `elugram` command: arguments in, text out.

mod batch;
mod channels;
mod commands;
mod files;
mod folder;
mod options;
mod output;

use std::process::ExitCode;

use clap::Parser;

/// A refusal, in words for the user.
type Outcome<T = ()> = Result<T, String>;

fn main() -> ExitCode {
    match commands::Arguments::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(reason) => {
            eprintln!("error: {reason}");
            ExitCode::FAILURE
        }
    }
}

/// In seconds since 1970.
fn now() -> f64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0.0, |time| time.as_secs_f64())
}
