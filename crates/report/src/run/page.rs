//! What `report.html` shows, from the top down.

use stokeslet_case::Setup;

use super::Results;
use super::summary::{self, Part};
use crate::page::Page;
use crate::plot::Figure;
use crate::text::row;

impl Results<'_> {
    /// The page of a run of this `setup`, with the text of its `case`.
    pub fn whole_page(&self, setup: &Setup, case: &str) -> String {
        self.page(setup, self.flow_figure(setup).as_ref(), case)
    }

    pub(super) fn page(&self, setup: &Setup, flow: Option<&Figure>, case: &str) -> String {
        let report = self.report;
        let mut page = Page::new(&summary::title(report));
        let is_reliable = report.estimate.as_ref().is_some_and(|estimate| estimate.reliable);
        page.verdict(is_reliable && report.failure.is_none(), &self.verdict());
        if let Some(estimate) = &report.estimate {
            if let Some(value) = crate::digits::computed(estimate) {
                let error = match estimate.space {
                    Some(_) => format!(", and its error {:+.2e}", estimate.error),
                    None => String::new(),
                };
                page.paragraph(&format!("The computed {} is {value}{error}.", estimate.goal));
            }
            let mut rows = vec![row(["part", "size", "meaning"])];
            for Part { name, size, meaning } in summary::budget(report, estimate) {
                rows.push(row([name, &size, meaning]));
            }
            if rows.len() > 1 {
                page.table(&rows);
            }
        }
        for remark in summary::remarks(report) {
            page.paragraph(&format!("{}.", remark.join(": ")));
        }

        if !self.frames.is_empty() {
            page.heading(if report.is_instant() { "The points" } else { "The motion" });
            page.movie(&self.movie(setup));
        }
        if let Some(figure) = flow {
            page.figure(figure, None);
        }
        if let Some(figure) = self.origins() {
            page.heading("When and where the error arose");
            page.figure(&figure, None);
        }

        page.heading("Warnings");
        if report.warnings.is_empty() {
            page.paragraph("None.");
        } else {
            page.list(&report.warnings);
        }
        page.heading(if report.is_instant() { "The bodies" } else { "The bodies at the end" });
        page.table(&summary::body_table(report));
        page.heading("The case");
        page.paragraph(&format!(
            "Computed by stokeslet {}. To repeat the run: stokeslet run case-as-run.ron",
            report.program
        ));
        page.code(case);
        page.finish()
    }
}
