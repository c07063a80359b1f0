//! Sets the flag `measured_data` if the tests on measured files are to run. Each such test bears
//! `#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]`, so that it cannot pass without its files.

use std::env;
use std::path::Path;

const FOLDER: &str = "../shared/data";

fn main() {
    println!("cargo::rustc-check-cfg=cfg(measured_data)");
    if Path::new(FOLDER).is_dir() {
        println!("cargo::rerun-if-changed={FOLDER}");
        println!("cargo::rustc-cfg=measured_data");
        return;
    }
    // Cargo would rebuild every time if it were told to watch a folder that is missing. So after adding the
    // folder, touch this file, or give `cargo test` the arguments `-- --include-ignored`.
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CI");
    if env::var("CI").is_ok_and(|value| value == "true") {
        println!("cargo::rustc-cfg=measured_data");
    }
}
