//! What `report.html` shows, from the top down.

use stokeslet_case::Setup;
use stokeslet_case::format::{Against, Case};

use super::summary::{self, Part};
use super::{Results, advice};
use crate::page::Page;
use crate::plot::Figure;
use crate::text::row;

impl Results<'_> {
    /// The page of a run of this `setup`, which was made from this `case`.
    pub fn whole_page(&self, setup: &Setup, case: &Case) -> String {
        self.page(setup, self.flow_figure(setup).as_ref(), case)
    }

    pub(super) fn page(&self, setup: &Setup, flow: Option<&Figure>, case: &Case) -> String {
        let report = self.report;
        let mut page = Page::new(&summary::title(report));
        let is_reliable = report.estimate.as_ref().is_some_and(|estimate| estimate.reliable);
        page.verdict(is_reliable && report.failure.is_none(), &self.finding(), &self.grounds());
        if let Some(estimate) = &report.estimate {
            if let (Some(value), Some(_)) =
                (crate::digits::computed(estimate), crate::digits::corrected(estimate))
            {
                let error = estimate.error;
                page.paragraph(&format!(
                    "The computed value is {value}. Its error is {error:+.2e}, and comes from:"
                ));
            }
            page.bar(&advice::shares(report, estimate));
            if let Some(text) = crate::inputs::effect_of_epsilon(estimate) {
                page.paragraph(&format!("Epsilon: {text}."));
            }
            if let Some(inputs) = &estimate.inputs {
                page.heading("What the inputs leave uncertain");
                page.paragraph(&format!("Their root sum of squares is {}.", inputs.headline()));
                let header = row(["input", "share", "cause"]);
                page.table(&[header].into_iter().chain(inputs.rows().map(Vec::from)).collect::<Vec<_>>());
            }
        }
        if !report.goals.is_empty() {
            page.heading("The saved goals");
            page.list(
                &summary::goal_rows(report).into_iter().map(|mut row| row.remove(1)).collect::<Vec<_>>(),
            );
            if let Some(figure) = self.goals_over_time() {
                page.figure(&figure, None);
            }
        }
        let extent = self.motion().last().map_or(0.0, |x| x.extent());
        let has_a_truth = setup.bodies.iter().any(|body| body.truth.kind().is_some());
        let asks_for_less = has_a_truth
            && case.estimate.as_ref().is_some_and(|estimate| estimate.against == Against::Discrete);
        let remedies = advice::remedies(report, extent, asks_for_less);
        if !remedies.is_empty() {
            page.heading("What to do");
            page.list(&remedies);
        }

        if !self.frames.is_empty() {
            page.heading(if report.is_instant() { "The bodies and their flow" } else { "The motion" });
            page.movie(&self.movie(setup));
        }
        if let Some(figure) = flow {
            page.figure(figure, None);
        }
        if let Some(figure) = self.traction_figure() {
            page.figure(&figure, None);
        }
        if let Some(figure) = self.origins() {
            page.heading("The result and its error over time");
            page.figure(&figure, None);
        }

        page.heading(if report.is_instant() { "Details" } else { "Details at the end" });
        if let Some(estimate) = &report.estimate {
            let mut rows = vec![row(["part of the error", "size", "meaning"])];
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
        page.table(&summary::body_table(report));
        page.heading("The case");
        page.paragraph(&format!(
            "Computed by stokeslet {}. To repeat the run, use `stokeslet run case-as-run.ron`.",
            report.program
        ));
        page.code(&case.to_ron());
        page.finish()
    }
}
