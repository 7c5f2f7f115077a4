//! What `sweep.html` shows, from the top down.

use super::Comparison;
use crate::digits;
use crate::page::Page;
use crate::plot::Figure;
use crate::record::Report;
use crate::text::counted;

impl Comparison<'_> {
    /// The page, with the sweep's `figure`.
    pub(super) fn page(&self, figure: &Figure) -> String {
        let name = self.runs.first().map_or("", |(_, report)| &report.name);
        let mut page = Page::new(&format!("{name}: {} of {}", counted(self.runs.len(), "value"), self.path));
        let is_reliable = |report: &Report| {
            report.failure.is_none() && report.estimate.as_ref().is_some_and(|estimate| estimate.reliable)
        };
        let reliable = self.runs.iter().filter(|(_, report)| is_reliable(report)).count();
        let mut grounds =
            format!("The estimate is reliable in {reliable} of {}.", counted(self.runs.len(), "run"));
        if let Some(best) = self.best {
            grounds += &format!(" The error is smallest at {} = {}.", self.path, self.runs[best].0);
        }
        if let Some(caveat) = self.caveat() {
            grounds += &format!(" {caveat}");
        }
        page.verdict(reliable == self.runs.len(), &self.finding(), &grounds);
        page.figure(figure, None);
        page.heading("The runs");
        page.table(&self.table_for_people());
        for table in self.tables_of_the_goals() {
            page.table(&table);
        }
        let mut warnings = Vec::new();
        for (value, report) in self.runs {
            warnings.extend(
                report.failure.iter().chain(&report.warnings).map(|text| format!("At {value}: {text}.")),
            );
        }
        if !warnings.is_empty() {
            page.heading("Warnings");
            page.list(&warnings);
        }
        page.paragraph("`sweep.csv` holds these numbers in full.");
        page.finish()
    }

    /// The results of the first run and the last, of those that have one.
    fn finding(&self) -> String {
        let mut results = Vec::new();
        for (value, report) in self.runs.iter().filter(|(_, report)| report.failure.is_none()) {
            let Some(estimate) = &report.estimate else { continue };
            let computed = || digits::computed(estimate).map(|computed| format!("{computed} (as computed)"));
            results.extend(digits::corrected(estimate).or_else(computed).map(|result| (value, result)));
        }
        match &results[..] {
            [] => format!("The case was run at {} of {}.", counted(self.runs.len(), "value"), self.path),
            [(value, result)] => format!("The {} is {result} at {} = {value}.", self.goal(), self.path),
            [(first, of_the_first), .., (last, of_the_last)] => format!(
                "The {} is {of_the_first} at {} = {first}, and {of_the_last} at {last}.",
                self.goal(),
                self.path
            ),
        }
    }
}
