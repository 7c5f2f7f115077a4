//! A fault at each stage of a swap.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::*;

thread_local! {
    /// The operations that are left before one fails.
    static UNTIL_FAULT: Cell<Option<usize>> = const { Cell::new(None) };
    /// Whether all later ones fail too, as when the process is killed.
    static IS_FATAL: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn fault() -> io::Result<()> {
    match UNTIL_FAULT.get() {
        Some(0) => {
            UNTIL_FAULT.set(IS_FATAL.get().then_some(0));
            Err(io::Error::other("an injected fault"))
        }
        left => {
            UNTIL_FAULT.set(left.map(|left| left - 1));
            Ok(())
        }
    }
}

const OLD: [(&str, &str); 3] = [("a", "old"), ("same", "same"), ("old/b", "old")];
const NEW: [(&str, &str); 3] = [("a", "new"), ("same", "same"), ("new/c", "new")];

fn write(path: &Path, files: [(&str, &str); 3]) -> Result<(), OutputError> {
    let folder = Folder::open(path, "run")?;
    let mut batch = folder.batch();
    for (name, text) in files {
        batch.text(name, text)?;
    }
    batch.commit()
}

/// Every file outside the private folder, with its text.
fn contents(top: &Path, below: &Path, found: &mut BTreeMap<String, String>) {
    for entry in fs::read_dir(top.join(below)).unwrap() {
        let name = below.join(entry.unwrap().file_name());
        if top.join(&name).is_file() {
            found.insert(
                name.to_str().unwrap().replace('\\', "/"),
                fs::read_to_string(top.join(&name)).unwrap(),
            );
        } else if name != Path::new(PRIVATE) {
            contents(top, &name, found);
        }
    }
}

fn holds_exactly(path: &Path, files: [(&str, &str); 3]) -> bool {
    let mut found = BTreeMap::new();
    contents(path, Path::new(""), &mut found);
    found == files.into_iter().map(|(name, text)| (name.into(), text.into())).collect()
}

#[test]
fn a_fault_at_any_stage_leaves_the_old_files_or_the_new() {
    for is_fatal in [false, true] {
        let mut completed_later = 0;
        for stage in 0.. {
            let scratch = tempfile::tempdir().unwrap();
            write(scratch.path(), OLD).unwrap();
            IS_FATAL.set(is_fatal);
            UNTIL_FAULT.set(Some(stage));
            let written = write(scratch.path(), NEW);
            UNTIL_FAULT.set(None);
            if written.is_ok() {
                assert!(holds_exactly(scratch.path(), NEW), "stage {stage}");
                assert!(completed_later > 10 && stage > completed_later + 5, "{completed_later} of {stage}");
                break;
            }
            Folder::open(scratch.path(), "run").unwrap();
            if holds_exactly(scratch.path(), NEW) {
                completed_later += 1;
            } else {
                assert!(holds_exactly(scratch.path(), OLD) && completed_later == 0, "stage {stage}");
            }
        }
    }
}
