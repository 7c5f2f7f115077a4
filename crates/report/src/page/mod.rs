//! Self-contained HTML pages. Everything that is passed in is shown as text.

mod movie;

pub(crate) use movie::{Colouring, Movie, Still};

use crate::markup::{escape, pieces_of_code};
use crate::plot::Figure;

/// A longer block of text is cut, so that a page stays small whatever the case holds.
const MOST_CHARACTERS: usize = 60_000;
/// A longer title or line is cut.
const MOST_CHARACTERS_IN_A_LINE: usize = 1000;
/// A longer list or table is cut.
const MOST_ROWS: usize = 60;

/// A page, built from the top down.
pub struct Page {
    title: String,
    body: String,
}

/// `text`, cut after `most` characters.
fn cut(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{} […]", &text[..end]),
        None => text.into(),
    }
}

/// A message as HTML, with what stands between backticks as code.
fn line(text: &str) -> String {
    let mut html = String::new();
    for (piece, is_code) in pieces_of_code(&cut(text, MOST_CHARACTERS_IN_A_LINE)) {
        html += &if is_code { format!("<code>{}</code>", escape(piece)) } else { escape(piece) };
    }
    html
}

/// One part of the bar that shows where an error comes from.
pub(crate) struct Share {
    /// The part's class in the style sheet.
    pub(crate) class: &'static str,
    pub(crate) label: String,
    /// The part's width, relative to the other parts'.
    pub(crate) width: f64,
}

impl Page {
    /// A page with this title.
    pub fn new(title: &str) -> Self {
        Self { title: escape(&cut(title, MOST_CHARACTERS_IN_A_LINE)), body: String::new() }
    }

    /// A section's heading.
    pub fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", line(text));
    }

    /// A paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", line(text));
    }

    /// The page's main `finding`, marked as `sound` or not, over any `grounds` for that.
    pub fn verdict(&mut self, sound: bool, finding: &str, grounds: &str) {
        let class = if sound { "sound" } else { "doubtful" };
        self.body += &format!(
            "<p id=\"verdict\" class=\"{class}\"><strong>{}</strong> {}</p>\n",
            line(finding),
            line(grounds)
        );
    }

    /// One bar of several `shares`, and its key.
    pub(crate) fn bar(&mut self, shares: &[Share]) {
        let whole: f64 = shares.iter().map(|share| share.width).sum();
        let mut key = String::new();
        self.body += "<div id=\"shares\" aria-hidden=\"true\">";
        for Share { class, label, width } in shares {
            let percent = 100.0 * if whole > 0.0 { width / whole } else { 1.0 };
            self.body += &format!("<span class=\"{class}\" style=\"flex-grow:{percent:.2}\"></span>");
            key += &format!("<li><span class=\"{class}\"></span>{}</li>", line(label));
        }
        self.body += &format!("</div>\n<ul id=\"key\">{key}</ul>\n");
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
        self.body += "<div class=\"wide\"><table>\n";
        for (index, cells) in rows.iter().take(MOST_ROWS).enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            self.body += "<tr>";
            for cell in cells {
                self.body += &format!("<{tag}>{}</{tag}>", line(cell));
            }
            self.body += "</tr>\n";
        }
        self.body += "</table></div>\n";
        if rows.len() > MOST_ROWS {
            self.paragraph(&format!("{} more rows are left out.", rows.len() - MOST_ROWS));
        }
    }

    /// Text as typed.
    pub fn code(&mut self, text: &str) {
        self.body += &format!("<pre>{}</pre>\n", escape(&cut(text, MOST_CHARACTERS)));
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
                caption += &format!(" <a href=\"./{}.{kind}\">{}</a>", escape(name), kind.to_uppercase());
            }
        }
        self.body +=
            &format!("<figure>{}<figcaption>{caption}</figcaption></figure>\n", figure.panel_svgs().concat());
    }

    /// A player for the motion. A page holds one at most.
    pub(crate) fn movie(&mut self, movie: &Movie) {
        self.body += &format!(
            "{}<script id=\"motion\" type=\"application/json\">{}</script>\n<script>\n\"use strict\";\n{}</script>\n",
            include_str!("player.html"),
            movie.json().replace('<', "\\u003c"),
            concat!(include_str!("raster.js"), include_str!("scene.js"), include_str!("player.js"))
        );
    }

    /// The HTML.
    pub fn finish(self) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; script-src 'unsafe-inline'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{}</body>\n</html>\n",
            include_str!("style.css"),
            self.body,
            title = self.title
        )
    }
}
