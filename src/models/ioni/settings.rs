//! The keys of `kind: ioni` and `kind: ioni_test`, and their checks.

use schemars::JsonSchema;
use serde::Deserialize;

use super::link::Link;
use crate::data::Needs;
use crate::error::{Error, Result, require, require_fraction};
use crate::formula::{Formula, Predictors};
use crate::numeric::log_det::Method;
use crate::yaml::NumberOr;
use crate::yaml::defaults::yes;

/// Each node's receptivity, gamma, and its sway, lambda, as functions of its attributes.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Ioni {
    /// The response and covariates, such as `y ~ a + b`.
    formula: Formula,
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
    /// How the log-determinant is computed.
    #[serde(default)]
    log_determinant: Method,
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
    /// How the log-determinant is computed.
    #[serde(default)]
    log_determinant: Method,
}

/// The keys that both kinds have: what the model is made of.
pub struct Specification<'a> {
    pub formula: &'a Formula,
    pub inward: Option<&'a Predictors>,
    pub outward: Option<&'a Predictors>,
    pub log_determinant: Method,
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

        self.quadrants.check()
    }

    pub fn specification(&self) -> Specification<'_> {
        Specification {
            formula: &self.formula,
            inward: self.inward.as_ref(),
            outward: self.outward.as_ref(),
            log_determinant: self.log_determinant,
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
            log_determinant: self.log_determinant,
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
