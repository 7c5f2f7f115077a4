//! A new scenario crate from the template, linked into the command.

use std::path::Path;
use std::process::ExitCode;
use std::{fs, io};

const MANIFEST: &str = "crates/cli/Cargo.toml";
const LINKS: &str = "crates/cli/src/scenarios.rs";

pub(crate) fn create(root: &Path, name: &str) -> ExitCode {
    let is_word =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit());
    let folder = root.join("scenarios").join(name);
    let (status, complaint) = if !name.split('-').all(is_word) || name.len() > 60 {
        (
            2,
            format!(
                "`{name}` cannot name a scenario\n  help: use lower-case words joined by hyphens, as in two-cells"
            ),
        )
    } else if folder.exists() {
        (2, format!("scenarios/{name} exists already\n  help: choose another name"))
    } else if let Err(error) = write(root, &folder, name) {
        (1, format!("cannot create scenarios/{name}: {error}"))
    } else {
        println!("Created scenarios/{name}/src/lib.rs. Run it with: cargo xtask run {name}");
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {complaint}");
    status.into()
}

fn write(root: &Path, folder: &Path, name: &str) -> io::Result<()> {
    let manifest = with_line(
        root,
        MANIFEST,
        "scenario-",
        format!("scenario-{name} = {{ path = \"../../scenarios/{name}\" }}"),
    )?;
    let links =
        with_line(root, LINKS, "use scenario_", format!("use scenario_{} as _;", name.replace('-', "_")))?;
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), include_str!("../template/manifest.toml").replace("NAME", name))?;
    fs::write(folder.join("src/lib.rs"), include_str!("../template/lib.rs").replace("NAME", name))?;
    fs::write(root.join(MANIFEST), manifest)?;
    fs::write(root.join(LINKS), links)
}

/// The text of `file` with `line` in its alphabetical place among those that start with `prefix`.
fn with_line(root: &Path, file: &str, prefix: &str, line: String) -> io::Result<String> {
    let text = fs::read_to_string(root.join(file))?;
    let mut lines: Vec<_> = text.lines().filter(|other| *other != line).collect();
    let first = lines.iter().position(|other| other.starts_with(prefix));
    let first =
        first.ok_or_else(|| io::Error::other(format!("{file} has no line that starts with `{prefix}`")))?;
    let before = lines[first..]
        .iter()
        .take_while(|other| other.starts_with(prefix) && **other < line.as_str())
        .count();
    lines.insert(first + before, &line);
    Ok(lines.join("\n") + "\n")
}
