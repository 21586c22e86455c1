//! The keys of `kind: ioni` and `kind: ioni_test`, and their checks.

use schemars::JsonSchema;
use serde::Deserialize;

use super::link::Link;
use super::weights::Weights;
use crate::data::Needs;
use crate::error::{Error, Result, require, require_fraction};
use crate::formula::{Formula, Predictors};
use crate::models::degree::Adjust;
use crate::models::memo::Memo;
use crate::numeric::log_det::Method;
use crate::yaml::NumberOr;
use crate::yaml::defaults::yes;

/// Each node's receptivity, gamma, and its sway, lambda, as functions of its attributes.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Ioni {
    /// The response and covariates, such as `y ~ a + b`.
    pub formula: Formula,
    /// The attributes of gamma, such as `a + b`. Left out, gamma is constant.
    inward: Option<Predictors>,
    /// The attributes of lambda, such as `c + d`. Left out, lambda is constant.
    outward: Option<Predictors>,
    #[serde(default)]
    link: LinkSetting,
    #[serde(default)]
    pub selection: Selection,
    /// When elimination by p-value stops.
    #[serde(default)]
    pub until: Until,
    /// Whether selection by BIC must keep the intercept of lambda. The paper's may drop it.
    #[serde(default = "yes")]
    pub keep_intercept: bool,
    /// Whether to run the three tests of homogeneity.
    #[serde(default = "yes")]
    pub tests: bool,
    /// How nodes are sorted into four kinds.
    #[serde(default)]
    pub quadrants: Quadrants,
    /// Values of alpha and then beta to use in place of estimates, to see the standard errors there.
    pub fixed: Option<Vec<f64>>,
    /// `weak` keeps alpha and beta finite, and gives them profile intervals.
    #[serde(default)]
    pub prior: Prior,
    /// Values of alpha and then beta from which to search. Default: zeros.
    pub start: Option<Vec<f64>>,
    /// Stops the search after this many steps, and reports that point as if it were the maximum.
    pub max_steps: Option<usize>,
    /// The kind of step that the search takes.
    #[serde(default)]
    pub search: Search,
    /// `degree` lets the mean follow degree, which would otherwise pass for influence.
    #[serde(default)]
    pub adjust: Adjust,
    /// What the tests of homogeneity assume of the errors' variances.
    #[serde(default)]
    pub variances: Variances,
    /// How the log-determinant is computed.
    #[serde(default)]
    log_determinant: Method,
    #[serde(skip)]
    last_weights: Memo<Weights>,
}

/// One test of homogeneity. It fits only the null model, so it suits studies of size and power.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct IoniTest {
    /// The response and covariates, such as `y ~ a + b`.
    formula: Formula,
    /// The attributes that gamma may depend on.
    inward: Option<Predictors>,
    /// The attributes that lambda may depend on.
    outward: Option<Predictors>,
    #[serde(default)]
    pub link: Link,
    /// Which index is constant under the null hypothesis.
    #[serde(default)]
    pub constant: Constant,
    /// `degree` lets the mean follow degree, which would otherwise pass for influence.
    #[serde(default)]
    pub adjust: Adjust,
    /// What the tests of homogeneity assume of the errors' variances.
    #[serde(default)]
    pub variances: Variances,
    /// How the log-determinant is computed.
    #[serde(default)]
    log_determinant: Method,
    #[serde(skip)]
    last_weights: Memo<Weights>,
}

/// The keys that both kinds have: what the model is made of.
pub struct Specification<'a> {
    pub formula: &'a Formula,
    pub inward: Option<&'a Predictors>,
    pub outward: Option<&'a Predictors>,
    pub adjust: Adjust,
    pub prior: Prior,
    pub log_determinant: Method,
    pub last_weights: &'a Memo<Weights>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Prior {
    /// Maximum likelihood, as in the paper.
    #[default]
    None,
    /// Wide normal priors on the coefficients of standardised attributes.
    Weak,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Variances {
    /// One variance: the paper's score tests.
    #[default]
    Equal,
    /// A variance for each node: tests from moments that hold whatever those are.
    Unequal,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Search {
    /// Newton's, of which a few reach the maximum.
    #[default]
    Newton,
    /// Those of a general optimiser, which starts along the gradient and learns the curvature.
    Bfgs,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum LinkSetting {
    /// 1 / (1 + exp(-t)).
    #[default]
    #[serde(alias = "sigmoid")]
    Logit,
    /// The normal distribution function.
    Probit,
    /// 1 - exp(-exp(t)).
    Cloglog,
    /// Whichever has the least BIC.
    Auto,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Selection {
    #[default]
    None,
    /// Drops inward and outward attributes while that lowers BIC.
    Bic,
    /// Drops the covariate or attribute with the largest p-value, again and again.
    PValue,
    /// One and then the other, as in the paper's analysis.
    PValueThenBic,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Until {
    /// Everything left is significant at 5%.
    #[default]
    AllSignificant,
    /// Something is significant at 5%: the paper's rule.
    AnySignificant,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Constant {
    /// Test I: gamma and lambda.
    #[default]
    Both,
    /// Test II: gamma.
    Inward,
    /// Test III: lambda.
    Outward,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Quadrants {
    /// The threshold for gamma: a value, `{quantile: q}` or `{share: s}`.
    pub inward: NumberOr<Rule>,
    /// The threshold for lambda: a value, `{quantile: q}` or `{share: s}`.
    pub outward: NumberOr<Rule>,
    /// Of the tests that an index is above its threshold, on each side.
    pub false_discovery_rate: f64,
}

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// This quantile of the index.
    Quantile(f64),
    /// The index of the node at which the top nodes hold this share of the index's total.
    Share(f64),
}

impl Ioni {
    pub fn check_keys(&self) -> Result<()> {
        if self.inward.is_none() && self.outward.is_none() {
            return Err(Error::input("`ioni` needs attributes under `inward`, `outward` or both")
                .hint("for the same influence at every node, use `kind: sar`"));
        }

        let selection = self.selection;
        require(self.fixed.is_none() || selection == Selection::None, "fixed", "cannot go with `selection`")?;
        require(
            selection.uses_p_values() || self.until == Until::default(),
            "until",
            "needs a `selection` by p-value",
        )?;
        require(selection.uses_bic() || self.keep_intercept, "keep_intercept", "needs a `selection` by BIC")?;

        for (key, is_set) in [
            ("start", self.start.is_some()),
            ("max_steps", self.max_steps.is_some()),
            ("search", self.search != Search::default()),
        ] {
            require(!is_set || selection == Selection::None, key, "cannot go with `selection`")?;
            require(
                !is_set || self.fixed.is_none(),
                key,
                "cannot go with `fixed`, which takes the place of a search",
            )?;
        }
        let is_maximised = self.fixed.is_none() && self.max_steps.is_none();
        require(is_maximised || self.prior == Prior::None, "prior", "cannot go with `fixed` or `max_steps`")?;
        require(
            self.tests || self.variances == Variances::Equal,
            "variances",
            "is for the tests, and `tests` is false",
        )?;

        self.quadrants.check()
    }

    pub fn specification(&self) -> Specification<'_> {
        Specification {
            formula: &self.formula,
            inward: self.inward.as_ref(),
            outward: self.outward.as_ref(),
            adjust: self.adjust,
            prior: self.prior,
            log_determinant: self.log_determinant,
            last_weights: &self.last_weights,
        }
    }

    /// The links to try.
    pub fn links(&self) -> &'static [Link] {
        match self.link {
            LinkSetting::Logit => &[Link::Logit],
            LinkSetting::Probit => &[Link::Probit],
            LinkSetting::Cloglog => &[Link::Cloglog],
            LinkSetting::Auto => &[Link::Logit, Link::Probit, Link::Cloglog],
        }
    }
}

impl IoniTest {
    pub fn specification(&self) -> Specification<'_> {
        Specification {
            formula: &self.formula,
            inward: self.inward.as_ref(),
            outward: self.outward.as_ref(),
            adjust: self.adjust,
            prior: Prior::None,
            log_determinant: self.log_determinant,
            last_weights: &self.last_weights,
        }
    }
}

impl Specification<'_> {
    pub fn needs(&self) -> Needs {
        let mut needs = self.formula.needs();
        for side in [self.inward, self.outward].into_iter().flatten() {
            needs = needs.and(side.needs());
        }
        needs
    }
}

impl Selection {
    pub fn uses_p_values(self) -> bool {
        matches!(self, Self::PValue | Self::PValueThenBic)
    }

    pub fn uses_bic(self) -> bool {
        matches!(self, Self::Bic | Self::PValueThenBic)
    }
}

impl Default for Quadrants {
    fn default() -> Self {
        let rule = NumberOr::Other(Rule::Share(0.125));
        Self { inward: rule.clone(), outward: rule, false_discovery_rate: 0.05 }
    }
}

impl Quadrants {
    fn check(&self) -> Result<()> {
        for rule in [&self.inward, &self.outward] {
            let (NumberOr::Number(value) | NumberOr::Other(Rule::Quantile(value) | Rule::Share(value))) =
                rule;
            require(
                (0.0..=1.0).contains(value),
                "quadrants",
                "needs thresholds, quantiles and shares from 0 to 1",
            )?;
        }
        require_fraction("false_discovery_rate", self.false_discovery_rate)
    }
}
