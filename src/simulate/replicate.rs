//! Drawing one dataset.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use blake3::Hash;

use super::design::Simulation;
use super::order::Step;
use super::scope::{Nodes, Time};
use super::series;
use super::settings::NETWORK;
use super::truth::{self, Truths};
use crate::data::{Column, Dataset};
use crate::error::{Error, Result, require};
use crate::models::given::Periods;
use crate::models::{Process, Sample};
use crate::network::generate::Drawn;
use crate::numeric::random::{Stream, stream};
use crate::system::parallel::lock;

impl Simulation {
    /// The data of one replicate, counted from 1. `real` is the cell's real data, or empty.
    pub fn draw(&self, real: &Dataset, seed: u64, replicate: usize) -> Result<Sample> {
        self.draw_unplaced(real, seed, replicate).map_err(|error| self.node.blame(error))
    }

    fn draw_unplaced(&self, real: &Dataset, seed: u64, replicate: usize) -> Result<Sample> {
        let key = self.replicate_key(seed, replicate);
        let mut rng = stream(&[key.as_bytes(), b"data"]);

        let mut data = match self.section.fixed.as_slice() {
            [] => self.with_nodes(real)?,
            _ => Dataset::clone(&*self.fixed_data(real, seed)?),
        };
        if let Some(generator) = self.section.network.as_ref().filter(|_| !self.is_network_fixed()) {
            self.add_network(&mut data, generator.generate(&mut rng))?;
        }

        let mut of_process = None;
        if let Some(process) = &self.process {
            let sample = self.run_process(process.as_ref(), data, &key, &mut rng)?;
            data = sample.data;
            of_process = Some(sample.truth);
        }
        for &step in &self.order.after_process {
            self.run_step(step, &mut data, &key)?;
        }
        self.hide(&mut data)?;

        let stated = truth::evaluate(&self.section.truth, &data)?;
        let mut unobserved = None;
        if let Some(observe) = &self.section.observe {
            let seen = observe.apply(&data, &key).map_err(|error| error.about("observe"))?;
            unobserved = Some(std::mem::replace(&mut data, seen));
        }
        Ok(Sample { data, truth: Box::new(Truths { of_process, stated, unobserved }) })
    }

    fn with_nodes(&self, real: &Dataset) -> Result<Dataset> {
        match self.section.nodes {
            Some(nodes) if real.nodes() == 0 => Ok(Dataset::numbered(nodes)),
            Some(nodes) if real.nodes() != nodes => {
                Err(Error::setting("nodes", format!("is {nodes}, but the data have {}", real.nodes())))
            }
            _ => Ok(real.clone()),
        }
    }

    /// What the generator drew becomes hidden columns, unless the study has its own of those names.
    fn add_network(&self, data: &mut Dataset, drawn: Drawn) -> Result<()> {
        let nodes = drawn.network.nodes();
        if data.nodes() == 0 {
            *data = Dataset::numbered(nodes);
        }
        let problem = format_args!("has {nodes} nodes, but the data have {}", data.nodes());
        require(data.nodes() == nodes, "network", problem)?;

        data.network = Some(Arc::new(drawn.network));
        for (name, values) in drawn.columns {
            let is_own = self.section.defines(name) || data.column_names().any(|known| known == name);
            if !is_own && !self.process_columns.outcomes.iter().any(|outcome| outcome == name) {
                data.table.set(name, values);
                data.table.hide(name);
            }
        }
        Ok(())
    }

    /// Whether the network comes with the fixed data. One that is not random does, if anything is fixed.
    fn is_network_fixed(&self) -> bool {
        let is_random = self.section.network.as_ref().is_some_and(|generator| generator.is_random());
        self.section.fixed.iter().any(|name| name == NETWORK || !is_random)
    }

    /// The real data with all that `fixed` lists, drawn on first use.
    fn fixed_data(&self, real: &Dataset, seed: u64) -> Result<Arc<Dataset>> {
        let key = self.fixed_key(seed);
        let mut kept = lock(&self.fixed_data);
        if let Some((_, data)) = kept.as_ref().filter(|(known, _)| *known == key) {
            return Ok(data.clone());
        }

        let data = Arc::new(self.draw_fixed(real, &key)?);
        *kept = Some((key, data.clone()));
        Ok(data)
    }

    fn draw_fixed(&self, real: &Dataset, key: &Hash) -> Result<Dataset> {
        let with_variables = |mut data: Dataset| {
            self.order.fixed.iter().try_for_each(|&position| self.add_variable(position, &mut data, key))?;
            Ok(data)
        };

        let mut data = self.with_nodes(real)?;
        if let Some(generator) = &self.section.network {
            self.add_network(&mut data, generator.generate(&mut stream(&[key.as_bytes(), b"data"])))?;
        }
        let data = with_variables(data)?;
        if self.is_network_fixed() {
            return Ok(data);
        }

        // The variables can be drawn with the network, so only its absence can fail them now.
        let base = if real.nodes() == 0 { Dataset::numbered(data.nodes()) } else { real.clone() };
        with_variables(Dataset { network: None, ..base }).map_err(|_: Error| {
            Error::setting("fixed", "lists a variable that depends on the network, which is drawn anew")
                .hint("list `network` too")
        })
    }

    fn run_process(
        &self,
        process: &dyn Process,
        mut data: Dataset,
        key: &Hash,
        rng: &mut Stream,
    ) -> Result<Sample> {
        let mut lent_series = None;
        for &step in &self.order.before_process {
            match (step, self.process_columns.periods) {
                // A process that draws a panel reads its noise through the burn-in too.
                (Step::Series, Some(periods)) => {
                    data.panel = None;
                    let values = self.draw_series(periods, &data, key)?;
                    series::add_to_panel(&mut data, values.clone(), periods.total());
                    lent_series = Some((values, periods.kept));
                }
                _ => self.run_step(step, &mut data, key)?,
            }
        }

        let mut sample = process.simulate(data, rng).map_err(|error| self.written_process().blame(error))?;
        if let Some((values, kept)) = lent_series {
            series::add_to_panel(&mut sample.data, values, kept);
        }
        Ok(sample)
    }

    fn run_step(&self, step: Step, data: &mut Dataset, key: &Hash) -> Result<()> {
        match step {
            Step::Variable(position) => self.add_variable(position, data, key),
            Step::Series => {
                let periods = self.periods(data)?;
                let values = self.draw_series(periods, data, key)?;
                series::add_to_panel(data, values, periods.kept);
                Ok(())
            }
        }
    }

    fn add_variable(&self, position: usize, data: &mut Dataset, key: &Hash) -> Result<()> {
        require_nodes(data, "variables")?;
        let name = &self.section.variables.keys()[position];
        let rng = RefCell::new(stream(&[key.as_bytes(), b"variable", name.as_bytes()]));

        let scope = Nodes { data, time: Time::Timeless, rng: Some(&rng) };
        let expr = self.section.variables[position].expr();
        let value = expr.value(&scope).map_err(|error| error.about(name).about("variables"))?;

        let column = Column::from_value(value, data.nodes());
        let is_text = matches!(column, Column::Text(_));
        let levels = is_text.then(|| expr.levels(&scope)).flatten().map(Cow::into_owned);

        data.table.set(name, column);
        data.table.set_levels(name, levels);
        Ok(())
    }

    /// Series that join a panel have its periods.
    fn periods(&self, data: &Dataset) -> Result<Periods> {
        let of_panel = data.panel.as_ref().map(|panel| panel.periods.len());
        let kept = match (self.section.periods, of_panel) {
            (Some(given), Some(of_panel)) if given != of_panel => {
                return Err(Error::setting("periods", format!("is {given}, but the panel has {of_panel}")));
            }
            (Some(kept), _) | (_, Some(kept)) => kept,
            (None, None) => return Err(Error::setting("series", "need a number of `periods`")),
        };

        let of_process = self.process_columns.periods.map(|periods| periods.burn_in);
        Ok(Periods { burn_in: self.section.burn_in.or(of_process).unwrap_or(0), kept })
    }

    fn draw_series(&self, periods: Periods, data: &Dataset, key: &Hash) -> Result<series::Values> {
        require_nodes(data, "series")?;
        series::draw(&self.section.series, &self.order.series, periods, data, key)
            .map_err(|error| error.about("series"))
    }

    fn hide(&self, data: &mut Dataset) -> Result<()> {
        for name in &self.section.hidden {
            if !data.column_names().any(|known| known == name) {
                return Err(Error::setting("hidden", format!("lists `{name}`, which is not a column"))
                    .suggest(name, data.column_names()));
            }
            data.table.hide(name);
        }
        Ok(())
    }
}

fn require_nodes(data: &Dataset, key: &str) -> Result<()> {
    require(data.nodes() > 0, key, "need to know the number of nodes")
        .map_err(|error| error.hint("give `nodes` or a `network` under `simulate`, or give `data`"))
}
