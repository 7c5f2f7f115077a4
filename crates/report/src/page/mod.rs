//! Self-contained HTML pages. Everything that is passed in is shown as text.

mod movie;

pub use movie::{Movie, Still};

use crate::markup::escape;
use crate::plot::Figure;

/// Longer text is cut, so that a page stays small whatever the case holds.
const MOST_CHARACTERS: usize = 60_000;
const MOST_ROWS: usize = 60;

/// A page, built from the top down.
pub struct Page {
    title: String,
    body: String,
}

fn shown(text: &str, most: usize) -> String {
    let cut = text.char_indices().nth(most).map(|(at, _)| format!("{} […]", &text[..at]));
    escape(cut.as_deref().unwrap_or(text))
}

fn line(text: &str) -> String {
    shown(text, 1000)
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
        self.body += &format!(
            "<p id=\"verdict\" class=\"{}\">{}</p>\n",
            if sound { "sound" } else { "doubtful" },
            line(text)
        );
    }

    /// A list.
    pub fn list(&mut self, items: &[String]) {
        let items: String =
            items.iter().take(MOST_ROWS).map(|item| format!("<li>{}</li>", line(item))).collect();
        self.body += &format!("<ul>{items}</ul>\n");
    }

    /// A table whose first row is its header. Spaces in front of a cell indent it.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        let row = |(index, cells): (usize, &Vec<String>)| {
            let tag = if index == 0 { "th" } else { "td" };
            format!(
                "<tr>{}</tr>\n",
                cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", line(cell))).collect::<String>()
            )
        };
        self.body += &format!(
            "<table>\n{}</table>\n",
            rows.iter().take(MOST_ROWS).enumerate().map(row).collect::<String>()
        );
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
        let parameters: String =
            figure.parameters.iter().map(|text| format!("<br><small>{}</small>", line(text))).collect();
        let link = |name: &str, kind: &str| {
            format!(" <a href=\"./{}.{kind}\">{}</a>", line(name), kind.to_uppercase())
        };
        let links = name
            .map(|name| format!("<br>{}", ["svg", "png", "csv"].map(|kind| link(name, kind)).concat()))
            .unwrap_or_default();
        self.body += &format!(
            "<figure>{}<figcaption>{}{parameters}{links}</figcaption></figure>\n",
            figure.svg(),
            line(&figure.caption)
        );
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
