//! One replicate: its random streams, its data and its fits.

use blake3::Hash;

use crate::data::Dataset;
use crate::error::{Error, Fault, Result};
use crate::models::checks::require_distinct_terms;
use crate::models::{Context, Fit, Record, Sample};
use crate::numeric::random::{digest, stream};
use crate::study::{Cell, NamedModel, Simulation, Study};

/// Depends on nothing else, so other cells, models and replicates can come and go.
pub fn replicate_key(seed: u64, simulation: &Simulation, replicate: usize) -> Hash {
    digest(&[&seed.to_le_bytes(), simulation.identity.as_bytes(), &(replicate as u64).to_le_bytes()])
}

/// Stands in for a replicate's key when the data are real.
pub fn real_data_key(study: &Study) -> Hash {
    study.replay_key.unwrap_or_else(|| digest(&[&study.seed.to_le_bytes()]))
}

pub fn draw_sample(simulation: &Simulation, real: &Dataset, key: &Hash) -> Result<Sample> {
    let mut rng = stream(&[key.as_bytes(), b"data"]);
    let mut base = real.clone();
    if let Some(generator) = &simulation.network {
        let drawn = Dataset::from_network(generator.draw(&mut rng));
        match real.nodes() {
            0 => base = drawn,
            nodes if nodes == drawn.nodes() => base.network = drawn.network,
            nodes => {
                let cause = format!("has {} nodes, but the data have {nodes}", drawn.nodes());
                return Err(simulation.node.blame(Error::setting("network", cause)));
            }
        }
    }
    let written = simulation.node.get("process").unwrap_or(&simulation.node);
    simulation.process.simulate(base, &mut rng).map_err(|error| written.blame(error))
}

fn fit(study: &Study, named: &NamedModel, data: &Dataset, key: &Hash, detailed: bool) -> Result<Fit> {
    let rng = stream(&[key.as_bytes(), b"model", named.name.as_bytes()]);
    let fit = named.model.fit(data, &mut Context { rng, detailed, folder: study.folder() })?;
    require_distinct_terms(&fit).map(|()| fit)
}

fn blame(named: &NamedModel, error: Error) -> Error {
    named.settings.blame(error.during(format_args!("model `{}`", named.name)))
}

pub fn fit_real_data(study: &Study, named: &NamedModel, data: &Dataset) -> Result<Fit> {
    fit(study, named, data, &real_data_key(study), true).map_err(|error| blame(named, error))
}

/// A record for each model. Data that cannot be drawn or fitted are recorded as failures, never redrawn.
pub fn run(
    study: &Study,
    cell: &Cell,
    real: &Dataset,
    replicate: usize,
    models: &[&NamedModel],
) -> Result<Vec<Record>> {
    let Some(simulation) = &cell.simulation else {
        return models.iter().map(|named| Ok(Record::from(&fit_real_data(study, named, real)?))).collect();
    };
    let key = replicate_key(study.seed, simulation, replicate);
    let sample = match draw_sample(simulation, real, &key) {
        Err(error) if error.fault() == Fault::Unfit => {
            return Ok(vec![Record::failed(replicate, error.cause()); models.len()]);
        }
        drawn => drawn?,
    };
    let record = |named: &&NamedModel| match fit(study, named, &sample.data, &key, false) {
        Ok(mut fit) => {
            sample.truth.score(&sample.data, &mut fit);
            Ok(Record { replicate, ..Record::from(&fit) })
        }
        Err(error) if error.fault() == Fault::Unfit => Ok(Record::failed(replicate, error.cause())),
        Err(error) => Err(blame(named, error)),
    };
    models.iter().map(record).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn simulation(process: &str) -> Simulation {
        let text =
            format!("{{network: {{kind: lattice, rows: 3, columns: 3}}, process: {{kind: sar, {process}}}}}");
        Simulation::read(crate::yaml::parse(&text, "test.yaml".as_ref()).unwrap()).unwrap()
    }

    /// If this text changed, as with another way to print floats, every study would draw other data.
    #[test]
    fn seeds_follow_a_fixed_spelling_of_the_design() {
        let identity = simulation("rho: 1e-7, intercept: 1e21, coefficients: [1 / 4]").identity;
        let network = r#"{"columns":3.0,"kind":"lattice","rows":3.0}"#;
        assert_eq!(
            identity,
            format!(r#"[{network},"sar",{{"coefficients":0.25,"intercept":1e+21,"rho":1e-7}}]"#)
        );
        assert_eq!(identity, simulation("coefficients: 0.25, intercept: 10^21, rho: 0.0000001").identity);
    }
}
