//! No files of a crate import each other in a circle, a module and its own descendants aside.
//!
//! The sources are read as words, with no compiler. A path leads to the file that defines its item, through
//! any re-exports, whether it stands in a `use` or in the code.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use crate::scratch::{Scratch, kept};

/// The names from a crate's root down to a module or an item.
type Names = Vec<String>;
/// For each file's module, those of the files that it imports.
type Imports = BTreeMap<Names, BTreeSet<Names>>;

/// Re-exports that lead on more often than this go round in a circle, as two globs may.
const MOST_HOPS: usize = 16;
/// The keywords that the name of a new item follows.
const DEFINERS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];

/// The length of the comment or the literal that `text` starts with, if it does.
fn comment_or_literal(text: &str) -> Option<usize> {
    let through = |skipped: usize, end: &str| Some(skipped + text[skipped..].find(end)? + end.len());
    if text.starts_with("//") {
        return through(0, "\n").or(Some(text.len()));
    }
    if text.starts_with("/*") {
        return through(2, "*/");
    }
    if let Some(raw) = text.strip_prefix("br").or(text.strip_prefix('r')) {
        let quoted = raw.trim_start_matches('#');
        let end = format!("\"{}", "#".repeat(raw.len() - quoted.len()));
        return if quoted.starts_with('"') { through(text.len() - quoted.len() + 1, &end) } else { None };
    }
    // A lifetime starts with a quote too, and has no second one.
    let is_character =
        text.starts_with("'\\") || (text.starts_with('\'') && text.chars().nth(2) == Some('\''));
    if !is_character && !text.starts_with('"') {
        return None;
    }
    let mut characters = text.char_indices();
    let (_, quote) = characters.next()?;
    while let Some((place, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if character == quote {
            return Some(place + 1);
        }
    }
    None
}

/// The names, the `::` and the other signs of some source text.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(length) = comment_or_literal(text) {
            text = &text[length..];
            continue;
        }
        let name = text.find(|character: char| !is_in_a_name(character)).unwrap_or(text.len());
        let (word, rest) = text.split_at(if text.starts_with("::") { 2 } else { name.max(first.len_utf8()) });
        if !first.is_whitespace() {
            words.push(word);
        }
        text = rest;
    }
    words
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What one module says of names. It may be a file, or a block within one.
#[derive(Default)]
struct Module {
    /// The module of the file that holds it.
    file: Names,
    defined: BTreeSet<String>,
    /// The path behind each name that a `use` brings in.
    used: BTreeMap<String, Names>,
    /// The modules whose names a `use` brings in all at once.
    globs: Vec<Names>,
    /// Every path that it has, as written.
    paths: Vec<Names>,
}

impl Module {
    /// Reads one branch of a `use`, whose `path` so far is given.
    fn read_use(&mut self, words: &mut VecDeque<&str>, mut path: Names) {
        let mut alias = None;
        while !matches!(words[0], "," | "}" | ";") {
            match words.pop_front().unwrap() {
                "::" | "self" => {}
                "as" => alias = words.pop_front().map(String::from),
                "*" => self.globs.push(path.clone()),
                "{" => loop {
                    if words[0] != "}" {
                        self.read_use(words, path.clone());
                    }
                    if words.pop_front() == Some("}") {
                        return;
                    }
                },
                name => path.push(name.into()),
            }
        }
        if !self.globs.contains(&path) {
            self.used.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        }
        self.paths.push(path);
    }
}

/// The modules of one crate.
#[derive(Default)]
struct Crate(BTreeMap<Names, Module>);

impl Crate {
    fn read(source: &Path) -> Self {
        let mut all = Self::default();
        all.read_folder(source, &[]);
        all
    }

    fn read_folder(&mut self, folder: &Path, parent: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let mut name = parent.to_vec();
            if !matches!(stem, "lib" | "mod") {
                name.push(stem.into());
            }
            if path.is_dir() {
                self.read_folder(&path, &name);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = std::fs::read_to_string(&path).unwrap();
                self.read_module(&mut words(&text).into(), name.clone(), &name);
            }
        }
    }

    /// Reads the module of this `name`, up to its closing brace or the end of its `file`.
    fn read_module(&mut self, words: &mut VecDeque<&str>, name: Names, file: &Names) {
        let mut module = Module { file: file.clone(), ..Module::default() };
        let mut depth = 0;
        while let Some(word) = words.pop_front() {
            match word {
                "{" => depth += 1,
                "}" if depth == 0 => break,
                "}" => depth -= 1,
                "use" if words[0] != "<" => module.read_use(words, Names::new()),
                "mod" if words[1] == "{" => {
                    let inner = [&name[..], &[words[0].into()]].concat();
                    words.drain(..2);
                    self.read_module(words, inner, file);
                }
                _ if depth == 0 && DEFINERS.contains(&word) => drop(module.defined.insert(words[0].into())),
                _ if word.starts_with(is_in_a_name) && words.front() == Some(&"::") => {
                    let mut path = vec![word.to_owned()];
                    while words.front() == Some(&"::") && words[1].starts_with(is_in_a_name) {
                        path.extend(words.drain(..2).skip(1).map(String::from));
                    }
                    module.paths.push(path);
                }
                _ => {}
            }
        }
        self.0.insert(name, module);
    }

    /// The module that a `path` names, or that defines its item, as seen `from` a module. It is `None` for
    /// what lies outside the crate.
    fn resolve(&self, from: &Names, path: &[String], hops: usize) -> Option<Names> {
        let Some((name, rest)) = path.split_first() else { return Some(from.clone()) };
        let module = &self.0[from];
        let child = [from, &path[..1]].concat();
        match &name[..] {
            "crate" => self.resolve(&Names::new(), rest, hops),
            "self" => self.resolve(from, rest, hops),
            "super" => self.resolve(&from[..from.len() - 1].to_vec(), rest, hops),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest, hops),
            _ if module.defined.contains(name) => Some(from.clone()),
            _ if hops == MOST_HOPS => None,
            _ => match module.used.get(name) {
                Some(used) => self.resolve(from, &[used, rest].concat(), hops + 1),
                None => module.globs.iter().find_map(|glob| {
                    let source = self.resolve(from, glob, hops + 1).filter(|source| source != from)?;
                    self.resolve(&source, path, hops + 1)
                }),
            },
        }
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (name, module) in &self.0 {
            let imported = imports.entry(module.file.clone()).or_default();
            for path in &module.paths {
                let Some(target) = self.resolve(name, path, 0) else { continue };
                let file = &self.0[&target].file;
                if !file.starts_with(&module.file) && !module.file.starts_with(file) {
                    imported.insert(file.clone());
                }
            }
        }
        imports
    }
}

/// The files on the shortest way from `start` back to itself, if there is one.
fn shortest_circle<'a>(imports: &'a Imports, start: &'a Names) -> Option<Vec<&'a Names>> {
    let mut ways = VecDeque::from([vec![start]]);
    let mut reached = BTreeSet::new();
    while let Some(way) = ways.pop_front() {
        for next in &imports[way[way.len() - 1]] {
            if next == start {
                return Some(way);
            }
            if reached.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}

/// A circle through each file under `source` that lies on any, as in `a -> b::c -> a`.
fn circles(source: &Path) -> Vec<String> {
    let imports = Crate::read(source).imports();
    let mut circles = BTreeSet::new();
    for start in imports.keys() {
        if let Some(mut circle) = shortest_circle(&imports, start) {
            let first = (0..circle.len()).min_by_key(|&place| circle[place]).unwrap();
            circle.rotate_left(first);
            circle.push(circle[0]);
            circles.insert(circle.iter().map(|file| file.join("::")).collect::<Vec<_>>().join(" -> "));
        }
    }
    circles.into_iter().collect()
}

#[test]
fn no_files_of_a_crate_import_each_other() {
    let mut found = Vec::new();
    for parent in ["../crates", "../scenarios"] {
        for entry in std::fs::read_dir(kept(parent)).unwrap() {
            let folder = entry.unwrap().path();
            for circle in circles(&folder.join("src")) {
                found.push(format!("{}: {circle}", folder.file_name().unwrap().display()));
            }
        }
    }
    assert!(
        found.is_empty(),
        "move what these files share to one that they all import:\n{}",
        found.join("\n")
    );
}

/// The circles of a made-up crate, in which `a` imports `b::inner`, which imports `c`, which has this `text`.
fn circles_if_c_has(text: &str) -> Vec<String> {
    let scratch = Scratch::new();
    scratch
        .write("lib.rs", "mod a; mod b; mod c; pub use a::{A, A as Other}; pub use b::*; pub struct Root;");
    scratch.write("a.rs", "use crate::{Inner, Root}; pub struct A; pub fn make() {}");
    scratch.write("b/mod.rs", "mod inner; pub use inner::Inner; pub struct B;");
    scratch.write("b/inner.rs", "use super::B; pub struct Inner(super::super::c::C);");
    scratch.write("c.rs", format!("pub struct C; {text}"));
    circles(&scratch.path(""))
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for text in [
        "use crate::a::A;",
        "use crate::A;",
        "use super::{Root, Other as Renamed,};",
        "use crate::a::{self};",
        "use crate::a::*;",
        "fn f<'x>(_: &'x str) { let _ = '\"'; crate::a::make() }",
        "fn f() { super::A::new::<f64>() }",
        "mod tests { use super::super::A; }",
    ] {
        assert_eq!(circles_if_c_has(text), ["a -> b::inner -> c -> a"], "{text}");
    }
}

#[test]
fn ancestors_comments_strings_and_other_crates_close_no_circle() {
    for text in [
        "use crate::{Root, b::B};",
        "/// See [`crate::A`].\n/* crate::A */",
        "const TEXT: [&str; 2] = [\"\\\" crate::A\", r#\"\" crate::A\"#];",
        "use other::a::A;",
        "mod tests { use super::*; use other::A; }",
    ] {
        assert_eq!(circles_if_c_has(text), [""; 0], "{text}");
    }
}
