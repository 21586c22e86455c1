//! A fit as terms, stats, values per node, and what a reader should be shown.

use super::refit::Refit;
use super::select::Selection;
use super::{Covariates, Scale, Snir, StdErrors};
use crate::data::{Dataset, Table};
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::{Fit, Term};
use crate::numeric::describe::{centred_squares, dot, mean, std_dev};
use crate::text::{examples, readable};

/// A residual mean this many standard errors from zero is not chance.
const FAR_FROM_ZERO: f64 = 4.0;
/// The path's table goes this far past the step that was chosen.
const LISTED_PAST_BEST: usize = 3;

pub struct Found<'a> {
    pub settings: &'a Snir,
    pub data: &'a Dataset,
    /// The response before any profiling.
    pub observed: &'a [f64],
    pub has_intercept: bool,
    pub selection: Selection,
    /// One for each period.
    pub refits: Vec<Refit>,
}

pub fn term_name(data: &Dataset, node: usize) -> String {
    format!("rho[{}]", data.id(node))
}

impl Found<'_> {
    pub fn write(&self, fit: &mut Fit, detailed: bool) {
        let (nodes, profiled) = (self.selection.nodes(), fit.terms.len());
        let residuals = Vec::from_iter(self.refits.iter().map(|refit| &refit.residuals[..])).concat();
        fit.terms.splice(0..0, self.terms());
        self.add_stats(fit, &nodes, &residuals, profiled);
        self.add_warnings(fit, &residuals);
        if detailed {
            self.add_removal(fit, &nodes);
            self.add_notes(fit);
            self.add_searches(fit);
            fit.per_node = self.per_node(&nodes);
            let table = Table::default().with("residual", residuals);
            let plot = Plot::new(Mark::Qq).y("residual", "Residual");
            fit.add_figure(
                "residuals",
                Figure::new("The residuals against the normal distribution.", plot, table),
            );
        }
    }

    fn period_suffix(&self, period: usize) -> String {
        if self.refits.len() == 1 { String::new() } else { format!("[{}]", period + 1) }
    }

    fn terms(&self) -> Vec<Term> {
        let mut terms = Vec::new();
        for (period, refit) in self.refits.iter().enumerate() {
            let (suffix, p) = (self.period_suffix(period), refit.names.len());
            let term = |name: String, at: usize| {
                Term::student(name + &suffix, refit.coefficients[at], refit.errors[at].0, refit.errors[at].1)
            };
            terms.extend(refit.nodes.iter().zip(p..).map(|(&node, at)| term(term_name(self.data, node), at)));
            terms.extend(
                refit
                    .unidentified
                    .iter()
                    .map(|&node| Term::point(term_name(self.data, node) + &suffix, f64::NAN)),
            );
            terms.extend(refit.names.iter().zip(0..).map(|(name, at)| term(name.clone(), at)));
        }
        terms
    }

    fn add_stats(&self, fit: &mut Fit, nodes: &[usize], residuals: &[f64], profiled: usize) {
        let mut responses = Vec::with_capacity(residuals.len());
        self.refits
            .iter()
            .for_each(|refit| responses.extend(refit.design.rows.iter().map(|&row| self.observed[row])));
        let (rss, total) = (dot(residuals, residuals), centred_squares(&responses));
        let degrees = self.refits.iter().map(|refit| refit.degrees).sum::<f64>() - profiled as f64;
        let about_mean = if total > 0.0 { rss / total } else { f64::NAN };
        fit.set_stat("n", self.data.nodes() as f64);
        fit.set_stat("selected", nodes.len() as f64);
        fit.set_stat("sigma2", rss / degrees);
        fit.set_stat("r_squared", 1.0 - about_mean);
        fit.set_stat("adj_r_squared", 1.0 - about_mean * (residuals.len() - 1) as f64 / degrees);
        fit.set_stat("uncentred_r_squared", 1.0 - rss / dot(&responses, &responses));
        fit.set_stat("log_lik", self.refits.iter().map(|refit| refit.log_lik).sum());
        if let [search] = self.selection.searches.as_slice() {
            fit.set_stat("candidates", search.size as f64);
            fit.set_stat("ebic", search.path.ebic[search.path.best]);
        }
    }

    fn add_warnings(&self, fit: &mut Fit, residuals: &[f64]) {
        let (centre, error) = (mean(residuals), std_dev(residuals) / (residuals.len() as f64).sqrt());
        if !self.has_intercept
            && centre.abs() > FAR_FROM_ZERO * error
            && centre.abs() > 1e-9 * mean(self.observed).abs()
        {
            let text = format!(
                "The model has no intercept, and its residuals average {} (standard error {}). Nodes with many followers \
                 can then be selected only to stand in for the mean. Add an intercept: {} ~ 1.",
                readable(centre),
                readable(error),
                self.settings.formula.response_name(),
            );
            fit.warn("residuals far from mean zero", text);
        }
        let unidentified: Vec<_> = self
            .refits
            .iter()
            .flat_map(|refit| &refit.unidentified)
            .map(|&node| self.data.id(node))
            .collect();
        if !unidentified.is_empty() {
            let text = format!(
                "No influence can be estimated for {} {}. An estimate needs a response other than zero, and \
                 followers outside the selection that others do not account for.",
                if unidentified.len() == 1 { "node" } else { "nodes" },
                examples(unidentified.iter().map(|id| format!("`{id}`")), 8),
            );
            fit.warn("influence not identified", text);
        }
        let steps = self.settings.most_steps(self.data.nodes());
        if self
            .selection
            .searches
            .iter()
            .any(|search| search.path.best == steps && steps < search.candidates.len())
        {
            fit.warn("last step chosen", "The EBIC was still falling at the last step. Raise `steps` to see whether more nodes belong.");
        }
    }

    /// What removing the selected nodes takes away: their followers, their own responses, and
    /// their fitted influence on the rest.
    fn add_removal(&self, fit: &mut Fit, nodes: &[usize]) {
        let Ok(network) = self.data.network() else { return };
        let count = |y: f64| match self.settings.response_scale {
            Scale::Identity => y,
            Scale::Log => y.exp(),
            Scale::Log1p => y.exp_m1().max(0.0),
        };
        let mut left = 0.0;
        for refit in &self.refits {
            let influence = refit.design.influence(&refit.coefficients[refit.names.len()..]);
            let others =
                refit.design.rows.iter().zip(influence).filter(|(row, _)| nodes.binary_search(row).is_err());
            left += others.map(|(&row, influence)| count(self.observed[row] - influence)).sum::<f64>();
        }
        let followers = network.in_degrees();
        let total: f64 = self.observed.iter().map(|&y| count(y)).sum();
        // A share means nothing unless the responses add up to something.
        fit.set_stat("response_lost", if total > 0.0 { 1.0 - left / total } else { f64::NAN });
        fit.set_stat(
            "followers_lost",
            nodes.iter().map(|&node| followers[node]).sum::<f64>() / network.entry_count() as f64,
        );
    }

    fn add_notes(&self, fit: &mut Fit) {
        let kind = if self.settings.std_errors == StdErrors::Robust {
            "Robust standard errors"
        } else {
            "Standard errors"
        };
        fit.notes.push("Weights are used as given, without standardisation.".to_owned());
        fit.notes.push(format!("{kind}, intervals and p-values take the selected nodes as given."));
        if self.settings.covariates == Covariates::Profile {
            fit.notes.push(
                "The covariates were regressed out first, so their terms ignore the network and have classical errors.".to_owned(),
            );
        }
        if self.selection.nodes().is_empty() {
            fit.notes.push("No node was selected.".to_owned());
        }
    }

    fn add_searches(&self, fit: &mut Fit) {
        let searches = &self.selection.searches;
        if let [search] = searches.as_slice() {
            let path = &search.path;
            let shown = (path.best + LISTED_PAST_BEST).min(path.columns.len());
            let entered =
                path.columns.iter().map(|&column| self.data.id(search.candidates[column]).into_owned());
            let table = Table::default()
                .with("step", Vec::from_iter((0..path.rss.len()).map(|step| step as f64)))
                .with("node added", Vec::from_iter([String::new()].into_iter().chain(entered)))
                .with("rss", path.rss.clone())
                .with("ebic", path.ebic.clone());
            fit.add_detail(
                "path",
                format!("Forward addition. The EBIC is least after step {}.", path.best),
                table.take(&Vec::from_iter(0..=shown)),
            );
            let plot = Plot {
                x_lines: vec![path.best as f64],
                ..Plot::new(Mark::Line).x("step", "Nodes added").y("ebic", "Extended BIC")
            };
            fit.add_figure(
                "ebic",
                Figure::new("The extended BIC along the path, and the step chosen.", plot, table),
            );
        } else if !searches.is_empty() {
            let mut nodes: Vec<usize> = searches.iter().flat_map(|search| search.selected()).collect();
            nodes.sort_unstable();
            nodes.dedup();
            let mut table = Table::default()
                .with("id", Vec::from_iter(nodes.iter().map(|&node| self.data.id(node).into_owned())));
            for search in searches {
                let mark = |&node: &usize| {
                    if search.selected().any(|chosen| chosen == node) { "yes" } else { "" }.to_owned()
                };
                let period = if self.refits.len() == 1 {
                    String::new()
                } else {
                    format!("period {}, ", search.period + 1)
                };
                table.set(
                    format!("{period}{} candidates", search.size),
                    Vec::from_iter(nodes.iter().map(mark)),
                );
            }
            fit.add_detail("searches", "The nodes that each search selected.", table);
        }
    }

    fn per_node(&self, nodes: &[usize]) -> Table {
        let n = self.data.nodes();
        let marks = |marked: &mut dyn Iterator<Item = &usize>| {
            let mut marks = vec![0.0; n];
            marked.for_each(|&node| marks[node] = 1.0);
            marks
        };
        let mut table = Table::default().with("selected", marks(&mut nodes.iter()));
        if !self.selection.searches.is_empty() {
            table.set(
                "candidate",
                marks(&mut self.selection.searches.iter().flat_map(|search| &search.candidates)),
            );
        }
        let mut residuals = vec![f64::NAN; n];
        for (period, refit) in self.refits.iter().enumerate() {
            let mut rho = vec![0.0; n];
            refit
                .nodes
                .iter()
                .zip(&refit.coefficients[refit.names.len()..])
                .for_each(|(&node, &value)| rho[node] = value);
            refit.unidentified.iter().for_each(|&node| rho[node] = f64::NAN);
            table.set(
                if self.refits.len() == 1 { "rho".to_owned() } else { format!("rho_{}", period + 1) },
                rho,
            );
            refit
                .design
                .rows
                .iter()
                .zip(&refit.residuals)
                .for_each(|(&row, &residual)| residuals[row] = residual);
        }
        let fitted: Vec<f64> =
            self.observed.iter().zip(&residuals).map(|(y, residual)| y - residual).collect();
        table.with("fitted", fitted).with("residual", residuals)
    }
}
