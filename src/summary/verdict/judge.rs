//! Applying the rule to each printed cell, under its readings.

use super::rule::{Finding, PrintedValue, half_digit};
use super::yardstick::yardstick;
use super::{Judgement, Verdict};
use crate::error::Result;
use crate::study::{Comparison, Printed, Published};
use crate::summary::{Estimate, Summary};

const TOO_NOISY: &str = "The gap is within Monte Carlo error, but that error is too large to show agreement.";
const NO_USABLE_ERROR: &str = "Our replicates were all equal, which leaves no Monte Carlo error, and three that differed could close the gap.";

/// A printed cell beside our result under one reading.
#[derive(Clone, Copy)]
struct Trial<'a> {
    comparison: &'a Comparison,
    ours: Estimate,
    tolerance: f64,
    finding: Finding,
}

pub fn judge(summary: &Summary) -> Result<Vec<Judgement>> {
    let study = summary.study();
    let mut judgements = Vec::new();

    for (position, file) in study.published.iter().enumerate() {
        let path = study.folder().join(&file.path);

        for printed in &file.cells {
            let judgement = judge_cell(summary, position, printed);
            judgements.push(judgement.map_err(|error| error.at_line(&path, printed.line))?);
        }
    }

    Ok(judgements)
}

fn judge_cell(summary: &Summary, position: usize, printed: &Printed) -> Result<Judgement> {
    let file = &summary.study().published[position];
    let not_run = |note: &str| Judgement {
        file: position,
        identity: printed.identity.clone(),
        published: printed.value,
        decimals: printed.decimals,
        ours: Estimate::ABSENT,
        tolerance: None,
        verdict: Verdict::NotRun,
        note: note.trim().to_owned(),
        by_reading: Vec::new(),
        by_alternative: vec![Verdict::NotRun; printed.alternatives.len()],
    };

    let mut trials = Vec::new();
    for comparison in &printed.comparisons {
        match Trial::make(summary, file, printed, comparison)? {
            Some(trial) => trials.push(trial),
            None if trials.iter().any(|trial| trial.finding == Finding::Agrees) => break,
            None => return Ok(not_run("Left out of this run by --where.")),
        }
    }

    let agreeing = trials.iter().find(|trial| trial.finding == Finding::Agrees);
    let unsettled = trials.iter().find(|trial| trial.finding != Finding::Differs);
    let Some(deciding) = agreeing.or(unsettled).or(trials.last()) else {
        return Ok(not_run(printed.note.as_deref().unwrap_or_default()));
    };

    let under = |alternative: &Option<Comparison>| {
        let Some(comparison) = alternative else { return Ok(deciding.verdict()) };
        let trial = Trial::make(summary, file, printed, comparison)?;
        Ok(trial.map_or(Verdict::NotRun, |trial| trial.verdict()))
    };

    Ok(Judgement {
        ours: deciding.ours,
        tolerance: Some(deciding.tolerance),
        verdict: deciding.verdict(),
        by_reading: trials.iter().map(Trial::verdict).collect(),
        by_alternative: printed.alternatives.iter().map(under).collect::<Result<_>>()?,
        ..not_run(&deciding.note(printed))
    })
}

impl<'a> Trial<'a> {
    /// `None` if this run left the result out.
    fn make(
        summary: &Summary,
        file: &Published,
        printed: &Printed,
        comparison: &'a Comparison,
    ) -> Result<Option<Self>> {
        let Some(at) = summary.outcomes.iter().position(|outcome| outcome.keys == comparison.keys) else {
            return Ok(None);
        };

        let estimates = summary.estimates(&comparison.measure_text()?)?;
        let mut ours = estimates[at];
        if is_mean_of_indicator(&estimates, ours, printed, comparison.replicates) {
            ours.proportion_scale = ours.binary_scale;
        }

        let value = PrintedValue {
            value: printed.value,
            decimals: printed.decimals,
            replicates: comparison.replicates,
            yardstick: yardstick(file, printed, comparison, ours),
        };
        Ok(Some(Self { comparison, ours, tolerance: value.tolerance(ours), finding: value.compare(ours) }))
    }

    fn verdict(&self) -> Verdict {
        match self.finding {
            Finding::Agrees if self.comparison.inferred.is_some() => Verdict::AgreesInferred,
            Finding::Agrees => Verdict::Agrees,
            Finding::TooNoisy | Finding::NoUsableError => Verdict::Inconclusive,
            Finding::Differs => Verdict::Differs,
        }
    }

    fn note(&self, printed: &Printed) -> String {
        let assumption = self.comparison.inferred.as_deref();

        let mut sentences = match self.finding {
            Finding::Agrees => return assumption.unwrap_or_default().to_owned(),
            Finding::TooNoisy => vec![TOO_NOISY],
            Finding::NoUsableError => vec![NO_USABLE_ERROR],
            Finding::Differs => vec![printed.note.as_deref().unwrap_or("Cause unknown.")],
        };
        if self.finding != Finding::Differs {
            sentences.extend(printed.inconclusive_note.as_deref());
        }
        if let Some(assumption) = assumption {
            sentences.extend(["Our value rests on an inferred reading:", assumption]);
        }

        Vec::from_iter(sentences.into_iter().map(str::trim)).join(" ")
    }
}

/// `mean(x)` is a proportion if x is 0 or 1 throughout the study, and the printed value could be a
/// count out of the paper's replicates. A share that merely happens to be 1 in our cell is not.
fn is_mean_of_indicator(
    all: &[Estimate],
    ours: Estimate,
    printed: &Printed,
    their_replicates: usize,
) -> bool {
    let could_be_count = |scale: f64| {
        let step = scale / their_replicates as f64;
        let nearest = (printed.value / step).round() * step;
        (nearest - printed.value).abs() <= half_digit(printed.decimals)
    };
    let is_binary_throughout = all.iter().all(|other| other.replicates == 0 || other.binary_scale.is_some());

    ours.binary_scale.is_some_and(could_be_count) && is_binary_throughout
}
