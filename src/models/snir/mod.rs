//! Sparse network influence regression (Ma, Lan, Leng, Li and Wang): y_i = sum_j rho_j a_ij y_j + e_i,
//! where few of the rho_j are not zero.

mod bound;
mod design;
mod full;
mod output;
mod path;
mod process;
mod refit;
mod score;
mod select;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::Deserialize;

use super::checks::require_response;
use super::{Context, Family, Fit, Kind, Model, Starter, Term};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result, require};
use crate::formula::{Design, Formula};
use crate::numeric::describe::dot;
use design::Problem;

pub static FAMILY: Family = Family {
    name: "snir",
    models: &[Kind::model::<Snir>("snir")],
    processes: &[Kind::process::<process::Influence>("snir")],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: power_law, nodes: 500, exponent: 2.2}, process: {kind: snir, influential: 4, \
                   rho: {uniform: [0.5, 1]}, mean: 5, covariates: {count: 1, coefficient: 0.5}}}",
        script: None,
    }),
};

/// Finds the few nodes whose responses move their followers'.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Snir {
    /// `y ~ 0`, the default, is the paper's model. Real data usually need an intercept: `y ~ 1`.
    formula: Formula,
    /// How the influential nodes are chosen.
    selection: Select,
    /// How many nodes a ranking takes. Default: as many as forward addition selects.
    size: Option<usize>,
    /// How many nodes of largest in-degree are searched; several sizes are combined. Default: n^(2/3).
    candidates: Vec<usize>,
    combine: Combine,
    /// The most nodes that forward addition may add. Default: n^(5/9).
    steps: Option<usize>,
    /// Whether selecting nobody is an option. The paper always selects one node at least.
    allow_empty: bool,
    covariates: Covariates,
    std_errors: StdErrors,
    likelihood: Likelihood,
    /// A column, or a comparison, with two values: the period in which each node responded.
    period: Option<String>,
    /// How the response was made from counts, so that the response lost is a share of the counts.
    response_scale: Scale,
}

#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Select {
    /// Screening, forward addition and the extended BIC.
    Forward,
    InDegree,
    /// The largest responses.
    Response,
    Betweenness,
    Harmonic,
    /// These ids.
    Nodes(Vec<String>),
    /// The nodes where this column is not zero.
    Column(String),
}

/// How selections from several sizes of candidate set become one.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Combine {
    Majority,
    Union,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Covariates {
    /// Fitted together with the influences.
    Joint,
    /// Regressed out of every response first, as in the paper's appendix D.
    Profile,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum StdErrors {
    Classical,
    /// Sandwich errors (HC2), for unequal variances.
    Robust,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Likelihood {
    /// Given the selected nodes' own responses.
    Conditional,
    /// Of all responses, with a mean `mu` for the selected nodes.
    Full,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Scale {
    Identity,
    Log,
    Log1p,
}

impl Default for Snir {
    fn default() -> Self {
        Self {
            formula: Formula::built_in("y ~ 0"),
            selection: Select::Forward,
            size: None,
            candidates: Vec::new(),
            combine: Combine::Majority,
            steps: None,
            allow_empty: true,
            covariates: Covariates::Joint,
            std_errors: StdErrors::Classical,
            likelihood: Likelihood::Conditional,
            period: None,
            response_scale: Scale::Identity,
        }
    }
}

impl Model for Snir {
    fn check(&self) -> Result<()> {
        let is_ranking = !matches!(self.selection, Select::Forward | Select::Nodes(_) | Select::Column(_));
        let is_full = self.likelihood == Likelihood::Full;
        require(
            self.size.is_none() || is_ranking,
            "size",
            "applies to a ranking, such as `selection: in_degree`",
        )?;
        require(!self.candidates.contains(&0), "candidates", "must be at least 1")?;
        require(self.steps != Some(0), "steps", "must be at least 1")?;
        require(!(is_full && self.period.is_some()), "period", "needs the conditional likelihood")?;
        require(
            !(is_full && self.std_errors == StdErrors::Robust),
            "std_errors",
            "can be robust only for the conditional likelihood",
        )
    }

    fn needs(&self) -> Needs {
        let needs = self.formula.needs().with_expression(self.period.as_deref());
        match &self.selection {
            Select::Column(name) => needs.with_columns([name]),
            _ => needs,
        }
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let observed = self.formula.response(data)?;
        require_response(self.formula.response_name(), &observed)?;
        let mut covariates = self.formula.design(data)?;
        let mut fit = Fit::default();
        let mut y = observed.clone();
        let has_intercept = covariates.intercept;
        if self.covariates == Covariates::Profile {
            (y, fit.terms) = profile(&covariates, &observed)?;
            covariates = Formula::built_in("y ~ 0").design(data)?;
        }
        let problem = Problem { network: data.network()?, y: &y, covariates: &covariates };
        let periods = self.periods(data)?;
        let selection = select::select(self, data, &problem, &periods)?;
        let refits = match self.likelihood {
            Likelihood::Conditional => {
                refit::conditional(&problem, &periods, &selection.supports, self.std_errors)?
            }
            Likelihood::Full => vec![full::maximise(&problem, &selection.supports[0])?],
        };
        let found =
            output::Found { settings: self, data, observed: &observed, has_intercept, selection, refits };
        found.write(&mut fit, context.detailed);
        Ok(fit)
    }
}

impl Snir {
    fn most_steps(&self, nodes: usize) -> usize {
        self.steps.unwrap_or_else(|| select::floor_power(nodes, 5, 9))
    }

    /// The nodes that respond in each period. Without `period`, all respond in one.
    fn periods(&self, data: &Dataset) -> Result<Vec<Vec<bool>>> {
        let Some(period) = &self.period else { return Ok(vec![vec![true; data.nodes()]]) };
        let factor = data.table.column_or_expression(period).map_err(|error| error.about("period"))?.factor();
        require(
            factor.levels.len() == 2,
            "period",
            format_args!("needs two values, and has {}", factor.levels.len()),
        )?;
        Ok((0..2).map(|level| factor.codes.iter().map(|&code| code == level).collect()).collect())
    }
}

/// The residuals of least squares on the covariates alone, and its terms.
fn profile(covariates: &Design, y: &[f64]) -> Result<(Vec<f64>, Vec<Term>)> {
    let factor = covariates.least_squares()?;
    let regression = factor.regress(&covariates.matrix, y);
    let degrees = degrees_of_freedom(y.len(), covariates.names.len())?;
    let (variance, inverse) = (dot(&regression.residuals, &regression.residuals) / degrees, factor.inverse());
    let term = |(j, name): (usize, &String)| {
        Term::student(name, regression.coefficients[j], (variance * inverse[(j, j)]).sqrt(), degrees)
    };
    let terms = covariates.names.iter().enumerate().map(term).collect();
    Ok((regression.residuals, terms))
}

fn degrees_of_freedom(rows: usize, columns: usize) -> Result<f64> {
    if rows > columns {
        return Ok((rows - columns) as f64);
    }
    Err(Error::unfit(format!("{rows} responses are too few to estimate {columns} terms and their errors")))
}
