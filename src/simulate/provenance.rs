//! Which columns of a simulated dataset were given, and which drawn.

use super::design::Simulation;
use crate::data::Dataset;
use crate::text::quoted_examples;

const MOST_NAMED: usize = 12;

impl Simulation {
    /// Sentences for the report. There are none if a process draws everything itself.
    pub fn provenance(&self, real: &Dataset) -> Vec<String> {
        let section = &self.section;
        let process = &self.process_columns;
        let is_real = |name: &str| real.column_names().any(|known| known == name);
        if real.column_names().next().is_none()
            && self.order.before_process.is_empty()
            && section.fixed.is_empty()
        {
            return Vec::new();
        }

        let covariates = || process.covariates.iter().map(String::as_str);
        let outcomes = || process.outcomes.iter().map(String::as_str);
        let inputs = || covariates().chain(process.noise.name());
        let defined = section.variables.keys().chain(section.series.keys()).map(String::as_str);

        let from_data = inputs().filter(|name| is_real(name) && !section.defines(name));
        let from_study = inputs().filter(|name| section.defines(name));
        let drawn = covariates().filter(|name| !is_real(name) && !section.defines(name)).chain(outcomes());
        let replaced = defined.chain(outcomes()).filter(|name| is_real(name));

        let sentences = [
            listed(from_data).map(|names| format!("The process is given {names} from the data.")),
            listed(from_study).map(|names| format!("The process is given {names} as the study defines.")),
            listed(drawn).map(|names| format!("The process draws {names}.")),
            listed(replaced).map(|names| format!("Simulated values replace the data's {names}.")),
        ];
        sentences.into_iter().flatten().collect()
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let names: Vec<&str> = names.collect();
    (!names.is_empty()).then(|| quoted_examples(names, MOST_NAMED))
}
