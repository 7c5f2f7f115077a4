//! The figures that scenario crates register.

use std::path::Path;

use rayon::prelude::*;
use stokeslet_report::page::Page;

use crate::plot::Figure;
use crate::{Error, InputError, in_folder};

/// A figure to register, for `cargo xtask figures` to compute.
pub struct NamedFigure {
    name: &'static str,
    compute: fn() -> Result<Figure, Error>,
}

inventory::collect!(NamedFigure);

impl NamedFigure {
    /// `name` names its files, and gives its place in the index. It takes letters, digits, `-` and `_`.
    pub const fn new(name: &'static str, compute: fn() -> Result<Figure, Error>) -> Self {
        Self { name, compute }
    }
}

/// Computes every registered figure, and writes each as SVG, PNG and CSV, with an `index.html`.
/// Returns their names.
pub fn write_figures(folder: impl AsRef<Path>) -> Result<Vec<&'static str>, Error> {
    write_figures_named(folder, &[])
}

/// Writes the figures whose names contain one of these `words`, or for all if there are none.
#[doc(hidden)]
pub fn write_figures_named(folder: impl AsRef<Path>, words: &[String]) -> Result<Vec<&'static str>, Error> {
    let mut all: Vec<_> = inventory::iter::<NamedFigure>().collect();
    all.sort_by_key(|figure| figure.name);
    if let Some(word) = words.iter().find(|&word| !all.iter().any(|figure| figure.name.contains(word))) {
        let names: Vec<_> = all.iter().map(|figure| figure.name).collect();
        let remedy = format!("choose from {}", names.join(", "));
        return Err(InputError::new(format!("there is no figure `{word}`")).remedy(remedy).into());
    }
    all.retain(|figure| words.is_empty() || words.iter().any(|word| figure.name.contains(word)));
    let names: Vec<_> = all.iter().map(|figure| figure.name).collect();
    for (index, name) in names.iter().enumerate() {
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_');
        if !is_plain || names[..index].contains(name) {
            let cause = format!("the figure name `{name}` is taken, or is no plain file name");
            return Err(InputError::new(cause).remedy("rename it").into());
        }
    }
    let folder = in_folder::open(folder.as_ref(), "figures", &["index.html"])?;
    let figures =
        all.par_iter().with_max_len(1).map(|figure| (figure.compute)()).collect::<Result<Vec<_>, _>>()?;
    let mut batch = folder.batch();
    let mut page = Page::new(&format!("Figures computed by stokeslet {}", crate::VERSION));
    for (name, figure) in names.iter().zip(&figures) {
        batch.figure(name, figure)?;
        page.heading(name);
        page.figure(figure, Some(name));
    }
    batch.text("index.html", &page.finish())?;
    batch.commit()?;
    Ok(names)
}
