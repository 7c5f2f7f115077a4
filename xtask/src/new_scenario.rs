//! A new scenario crate from the template, linked into the command.

use std::path::Path;
use std::process::ExitCode;
use std::{fs, io};

const MANIFEST: &str = "crates/cli/Cargo.toml";
const LINKS: &str = "crates/cli/src/scenarios.rs";

/// Longer names come near the limits on package and file names.
const LONGEST_NAME: usize = 60;
/// The exit status for bad input, as the command has it.
const BAD_INPUT: u8 = 2;

pub(crate) fn create(root: &Path, name: &str) -> ExitCode {
    if !name.split('-').all(is_word) || name.len() > LONGEST_NAME {
        eprintln!("error: `{name}` cannot name a scenario");
        eprintln!("  help: use lower-case words joined by hyphens, as in two-cells");
        return BAD_INPUT.into();
    }
    let folder = root.join("scenarios").join(name);
    if folder.exists() {
        eprintln!("error: scenarios/{name} exists already\n  help: choose another name");
        return BAD_INPUT.into();
    }
    if let Err(error) = write(root, &folder, name) {
        eprintln!("error: cannot create scenarios/{name}: {error}");
        return ExitCode::FAILURE;
    }
    println!("Created scenarios/{name}/src/lib.rs. Run it with: cargo xtask run {name}");
    ExitCode::SUCCESS
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit())
}

fn write(root: &Path, folder: &Path, name: &str) -> io::Result<()> {
    let version = env!("CARGO_PKG_VERSION");
    let dependency =
        format!("scenario-{name} = {{ path = \"../../scenarios/{name}\", version = \"{version}\" }}");
    let manifest = with_line(root, MANIFEST, "scenario-", dependency)?;
    let link = format!("use scenario_{} as _;", name.replace('-', "_"));
    let links = with_line(root, LINKS, "use scenario_", link)?;
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), include_str!("../template/manifest.toml").replace("NAME", name))?;
    fs::write(folder.join("src/lib.rs"), include_str!("../template/lib.rs").replace("NAME", name))?;
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        fs::copy(root.join(licence), folder.join(licence))?;
    }
    fs::write(root.join(MANIFEST), manifest)?;
    fs::write(root.join(LINKS), links)
}

/// The text of `file` with `line` in its alphabetical place among those that start with `prefix`.
fn with_line(root: &Path, file: &str, prefix: &str, line: String) -> io::Result<String> {
    let text = fs::read_to_string(root.join(file))?;
    let mut lines: Vec<_> = text.lines().filter(|other| *other != line).collect();
    let Some(mut place) = lines.iter().position(|other| other.starts_with(prefix)) else {
        return Err(io::Error::other(format!("{file} has no line that starts with `{prefix}`")));
    };
    while place < lines.len() && lines[place].starts_with(prefix) && lines[place] < line.as_str() {
        place += 1;
    }
    lines.insert(place, &line);
    Ok(lines.join("\n") + "\n")
}
