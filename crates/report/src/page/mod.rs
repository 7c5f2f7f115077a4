//! Self-contained HTML pages. Everything that is passed in is shown as text.

mod movie;

pub use movie::{Movie, Still};

use crate::markup::escape;
use crate::plot::Figure;

/// Longer text is cut, so that a page stays small whatever the case holds.
const MOST_CHARACTERS: usize = 60_000;
const MOST_CHARACTERS_IN_A_LINE: usize = 1000;
const MOST_ROWS: usize = 60;

/// A page, built from the top down.
pub struct Page {
    title: String,
    body: String,
}

/// `text` as HTML, cut after `most` characters.
fn shown(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => escape(&format!("{} […]", &text[..cut])),
        None => escape(text),
    }
}

fn line(text: &str) -> String {
    shown(text, MOST_CHARACTERS_IN_A_LINE)
}

impl Page {
    /// A page with this title.
    pub fn new(title: &str) -> Self {
        Self { title: line(title), body: String::new() }
    }

    /// A section's heading.
    pub fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", line(text));
    }

    /// A paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", line(text));
    }

    /// The page's main finding, marked as `sound` or not.
    pub fn verdict(&mut self, sound: bool, text: &str) {
        let class = if sound { "sound" } else { "doubtful" };
        self.body += &format!("<p id=\"verdict\" class=\"{class}\">{}</p>\n", line(text));
    }

    /// A list.
    pub fn list(&mut self, items: &[String]) {
        self.body += "<ul>";
        for item in items.iter().take(MOST_ROWS) {
            self.body += &format!("<li>{}</li>", line(item));
        }
        self.body += "</ul>\n";
    }

    /// A table whose first row is its header. Spaces in front of a cell indent it.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        self.body += "<table>\n";
        for (index, cells) in rows.iter().take(MOST_ROWS).enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            self.body += "<tr>";
            for cell in cells {
                self.body += &format!("<{tag}>{}</{tag}>", line(cell));
            }
            self.body += "</tr>\n";
        }
        self.body += "</table>\n";
        if rows.len() > MOST_ROWS {
            self.paragraph(&format!("{} more rows are left out.", rows.len() - MOST_ROWS));
        }
    }

    /// Text as typed.
    pub fn code(&mut self, text: &str) {
        self.body += &format!("<pre>{}</pre>\n", shown(text, MOST_CHARACTERS));
    }

    /// A figure with its caption. With the `name` of its files, it links to them.
    pub fn figure(&mut self, figure: &Figure, name: Option<&str>) {
        let mut caption = line(&figure.caption);
        for text in &figure.parameters {
            caption += &format!("<br><small>{}</small>", line(text));
        }
        if let Some(name) = name {
            caption += "<br>";
            for kind in ["svg", "png", "csv"] {
                caption += &format!(" <a href=\"./{}.{kind}\">{}</a>", line(name), kind.to_uppercase());
            }
        }
        self.body += &format!("<figure>{}<figcaption>{caption}</figcaption></figure>\n", figure.svg());
    }

    /// A player for the motion. A page holds one at most.
    pub fn movie(&mut self, movie: &Movie) {
        self.body += &format!(
            "{}<script id=\"motion\" type=\"application/json\">{}</script>\n<script>\n{}</script>\n",
            include_str!("player.html"),
            movie.json().replace('<', "\\u003c"),
            include_str!("player.js")
        );
    }

    /// The HTML.
    pub fn finish(self) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{}</body>\n</html>\n",
            include_str!("style.css"),
            self.body,
            title = self.title
        )
    }
}
