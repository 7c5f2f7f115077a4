//! Finds and reads the files of one structure.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use stokeslet_input::ib::{self, Count, Rows, Settings};
use stokeslet_input::{InputError, text};

use crate::{Checked, Origin};

/// IBAMR's input files go by the name `input2d` too, and have none of these keys.
const KEYS_OF_IB2D: [&str; 3] = ["springs", "Tfinal", "string_name"];
/// An IBAMR spring may pass any number of parameters to its force function. None has nearly this many.
const MOST_SPRING_COLUMNS: usize = 20;

/// IB2d's settings.
pub(crate) struct Input2d {
    settings: Settings,
    path: PathBuf,
}

impl Input2d {
    /// IB2d's settings in `folder`, if the structure is IB2d's.
    pub(crate) fn find(folder: &Path, origin: Option<Origin>) -> Checked<Option<Self>> {
        let path = folder.join("input2d");
        if origin == Some(Origin::Ibamr) || (origin.is_none() && !path.exists()) {
            return Ok(None);
        }
        let bytes = text::read(&path)
            .map_err(|error| error.remedy("IB2d's forces are scaled by the grid that this file gives"))?;
        let settings = Settings::parse(&bytes).map_err(|error| error.in_file(&path))?;
        let is_ib2d = origin.is_some() || KEYS_OF_IB2D.iter().any(|key| settings.text(key).is_some());
        Ok(is_ib2d.then_some(Self { settings, path }))
    }

    pub(crate) fn positive(&self, name: &str) -> Checked<f64> {
        self.settings.positive(name).map_err(|error| error.in_file(&self.path))
    }

    pub(crate) fn structure_name(&self) -> Option<String> {
        self.settings.text("string_name").map(String::from)
    }

    pub(crate) fn is_on(&self, switch: &str) -> bool {
        self.settings.is_on(switch)
    }
}

/// What the rows of a file describe.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Ib2dSprings,
    DampedSprings,
    IbamrSprings,
    Targets,
    TorsionalBeams,
    LinearBeams,
}

impl Content {
    /// How many indices each row starts with.
    pub(crate) fn indices(self) -> usize {
        match self {
            Self::Targets => 1,
            Self::Ib2dSprings | Self::DampedSprings | Self::IbamrSprings => 2,
            Self::TorsionalBeams | Self::LinearBeams => 3,
        }
    }
}

/// A kind of file that a program knows.
pub(crate) struct Listing {
    pub(crate) ending: &'static str,
    pub(crate) content: Content,
    /// What turns it on in `input2d`. IBAMR reads whichever files exist.
    pub(crate) switch: Option<&'static str>,
    /// How many numbers a row may have.
    pub(crate) widths: RangeInclusive<usize>,
}

pub(crate) fn ib2d_listings() -> Vec<Listing> {
    let listing = |ending, content, switch, widths| Listing { ending, content, switch: Some(switch), widths };
    vec![
        listing("spring", Content::Ib2dSprings, "springs", 4..=5),
        listing("d_spring", Content::DampedSprings, "damped_springs", 4..=5),
        listing("target", Content::Targets, "target_pts", 2..=2),
        listing("beam", Content::TorsionalBeams, "beams", 5..=5),
        listing("nonInv_beam", Content::LinearBeams, "nonInvariant_beams", 6..=6),
    ]
}

pub(crate) fn ibamr_listings(dimension: usize) -> Vec<Listing> {
    let listing = |ending, content, widths| Listing { ending, content, switch: None, widths };
    vec![
        listing("spring", Content::IbamrSprings, 3..=MOST_SPRING_COLUMNS),
        listing("target", Content::Targets, 2..=3),
        listing("beam", Content::LinearBeams, 4..=4 + dimension),
    ]
}

pub(crate) fn rows(path: &Path, widths: RangeInclusive<usize>, count: Count) -> Checked<Rows> {
    ib::rows(&text::read(path)?, widths, count).map_err(|error| error.in_file(path))
}

/// In order of their names.
pub(crate) fn files_in(folder: &Path) -> Checked<Vec<PathBuf>> {
    let unreadable = |error| InputError::new(format!("cannot read the folder: {error}")).in_file(folder);
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        files.push(entry.map_err(unreadable)?.path());
    }
    files.sort();
    Ok(files)
}

pub(crate) fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|end| end == extension)
}

/// The folder that `path` is, or is in.
pub(crate) fn folder_of(path: &Path) -> &Path {
    if path.is_dir() {
        return path;
    }
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}

/// The `.vertex` file that `path` is, or the one or more in that folder.
pub(crate) fn vertex_files(path: &Path) -> Checked<Vec<PathBuf>> {
    let refuse = |cause: &str, remedy: &str| Err(InputError::new(cause).remedy(remedy).in_file(path));
    if !path.is_dir() {
        if !ends_in(path, "vertex") {
            return refuse("this is neither a folder nor a .vertex file", "name one of those");
        }
        return Ok(vec![path.to_owned()]);
    }
    let mut found = files_in(path)?;
    found.retain(|file| ends_in(file, "vertex"));
    if found.is_empty() {
        let remedy = "name the folder of a structure; its set-up script may have to be run first";
        return refuse("the folder holds no .vertex file", remedy);
    }
    Ok(found)
}
