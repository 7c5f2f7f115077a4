//! What `sweep.html` shows, from the top down.

use super::{Comparison, comparable};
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

    /// The lowest and the highest result. A goal with no value has the error of a typical point in its place.
    fn finding(&self) -> String {
        let mut results = Vec::new();
        let mut name = self.goal();
        for (setting, report) in self.runs.iter().filter(|(_, report)| report.failure.is_none()) {
            let Some(estimate) = &report.estimate else { continue };
            if let Some((value, text)) = estimate.corrected().zip(digits::corrected(estimate)) {
                results.push((value, text, setting));
            } else if let Some((value, text)) = estimate.value.zip(digits::computed(estimate)) {
                results.push((value, format!("{text} (as computed)"), setting));
            } else if estimate.reliable && estimate.space.is_some() == self.has_a_whole_error() {
                name = if self.has_a_whole_error() {
                    "error of a typical point"
                } else {
                    "time error of a typical point"
                };
                let typical = comparable(report, estimate, estimate.error);
                results.push((typical, format!("{typical:.2e}"), setting));
            }
        }
        results.sort_by(|(first, ..), (second, ..)| first.total_cmp(second));
        let path = self.path;
        match &results[..] {
            [] => format!("The case was run at {} of {path}.", counted(self.runs.len(), "value")),
            [(_, result, setting)] => format!("The {name} is {result} at {path} = {setting}."),
            [(_, lowest, first), .., (_, highest, last)] => {
                format!("The {name} ranges from {lowest} at {path} = {first} to {highest} at {last}.")
            }
        }
    }
}
