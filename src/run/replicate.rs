//! One replicate: its random streams, its data and its fits.

use blake3::Hash;

use crate::data::Dataset;
use crate::error::{Error, Fault, Result};
use crate::models::checks::require_distinct_terms;
use crate::models::{Context, Fit, Record};
use crate::numeric::random::{digest, stream};
use crate::study::{Cell, NamedModel, Study};

/// Stands in for a replicate's key when the data are real.
pub fn real_data_key(study: &Study) -> Hash {
    study.replay_key.unwrap_or_else(|| digest(&[&study.seed.to_le_bytes()]))
}

fn fit(study: &Study, named: &NamedModel, data: &Dataset, key: &Hash, detailed: bool) -> Result<Fit> {
    let rng = stream(&[key.as_bytes(), b"model", named.name.as_bytes()]);
    let mut fit = named.model.fit(data, &mut Context { rng, detailed, folder: study.folder() })?;

    require_distinct_terms(&fit)?;
    if fit.failure.is_none() {
        named.rename.apply(&mut fit)?;
    }
    Ok(fit)
}

fn blame(named: &NamedModel, error: Error) -> Error {
    named.settings.blame(error.during(format_args!("model `{}`", named.name)))
}

/// A factor that was written without its dollar sign is taken for a column.
fn hint_at_factor(error: Error, cell: &Cell) -> Error {
    match cell.levels.keys().find(|factor| error.cause().ends_with(&format!("no column `{factor}`"))) {
        Some(factor) => error.hint(format!("write `${factor}` for the grid's value")),
        None => error,
    }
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

    let sample = match simulation.draw(real, study.seed, replicate) {
        Err(error) if error.fault() == Fault::Unfit => {
            return Ok(vec![Record::failed(replicate, error.cause()); models.len()]);
        }
        drawn => drawn.map_err(|error| hint_at_factor(error, cell))?,
    };

    let key = simulation.replicate_key(study.seed, replicate);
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
