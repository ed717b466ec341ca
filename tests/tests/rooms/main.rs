//! The shape of the code: which part may know which, and how a new kind of work moves in.

mod circles;
mod crates;
mod text;
mod toy;

use std::path::{Path, PathBuf};
use std::process::Command;

use ramanujan_tests::{run, workspace};
use serde_json::Value;

/// What Cargo says of each package of the workspace.
fn packages() -> Vec<Value> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(workspace()).args(["metadata", "--no-deps", "--format-version", "1"]);
    run(&mut cargo).ok().json()["packages"].as_array().unwrap().clone()
}

fn name_and_folder(package: &Value) -> (String, PathBuf) {
    let manifest = Path::new(package["manifest_path"].as_str().unwrap());
    (package["name"].as_str().unwrap().into(), manifest.parent().unwrap().into())
}
