//! Cargo heeds the build dependencies only of a package that has this script.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
