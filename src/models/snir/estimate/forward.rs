//! Forward addition, and the extended BIC along its path.

use super::bound::most_gains_left;
use super::design::Regressors;
use super::sweep::Sweep;
use crate::error::Result;
use crate::numeric::describe::dot;
use crate::system::limits::require_memory;

/// A fit that leaves this share of the squares is perfect.
const PERFECT: f64 = 1e-12;

/// When forward addition stops.
#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: usize,
    /// Whether the model with no node may be the best.
    pub allow_empty: bool,
    /// The path goes at least this far beyond the best step, and ends once no later step can win.
    pub past_best: usize,
}

pub struct Path {
    /// The node columns in order of entry.
    pub columns: Vec<usize>,
    /// After 0, 1, 2, ... steps.
    pub rss: Vec<f64>,
    pub ebic: Vec<f64>,
    /// The number of steps that minimises the EBIC.
    pub best: usize,
}

/// What each node adds to the EBIC, log RSS + k (log r + 2 log m) / r for r rows and m candidates.
pub fn ebic_penalty(design: &Regressors) -> f64 {
    let rows = design.rows.len() as f64;
    let candidates = design.node_columns.max(1) as f64;
    (rows.ln() + 2.0 * candidates.ln()) / rows
}

/// The last residual degree of freedom is kept: a saturated model would always win.
pub fn possible_steps(design: &Regressors) -> usize {
    let degrees = design.rows.len().saturating_sub(design.covariates.ncols() + 1);
    design.node_columns.min(degrees)
}

/// The most steps that forward addition may take. Refuses a path that would not fit in memory.
pub fn allowed_steps(design: &Regressors, limits: Limits) -> Result<usize> {
    let steps = limits.steps.min(possible_steps(design));
    let bytes = 8.0 * (steps + design.names.len()) as f64 * design.node_columns as f64;

    require_memory(bytes, "forward addition")?;
    Ok(steps)
}

/// The residual sum of squares below which only rounding is left.
pub fn perfect_rss(design: &Regressors, initial_rss: f64) -> f64 {
    PERFECT * initial_rss.max(PERFECT * dot(&design.y, &design.y))
}

pub fn forward(design: &Regressors, limits: Limits) -> Result<Path> {
    let steps = allowed_steps(design, limits)?;

    let penalty = ebic_penalty(design);
    let mut sweep = Sweep::new(design)?;
    let mut rss = sweep.initial_rss;
    let perfect = perfect_rss(design, rss);
    let mut path = Path { columns: Vec::new(), rss: vec![rss], ebic: vec![rss.ln()], best: 0 };
    let mut floors = None;

    for step in 1..=steps {
        let Some(addition) = sweep.best().filter(|_| rss > perfect) else { break };
        sweep.enter(addition.column);
        rss = (rss - addition.gain).max(perfect);
        path.columns.push(addition.column);
        path.rss.push(rss);
        path.ebic.push(rss.ln() + penalty * step as f64);

        let must_select = step == 1 && !limits.allow_empty;
        if path.ebic[step] < path.ebic[path.best] || must_select {
            path.best = step;
        } else if step - path.best >= limits.past_best {
            let floors = floors.get_or_insert_with(|| Floors::new(design, &path, &sweep.cross));
            if !floors.can_beat(path.ebic[path.best], step, penalty) {
                break;
            }
        }
    }
    Ok(path)
}

/// Lower bounds on the rest of a path.
struct Floors {
    /// The step after which they were found.
    from_step: usize,
    /// The least log RSS that 1, 2, ... more steps could reach. The last holds for any number.
    log_rss: Vec<f64>,
}

impl Floors {
    fn new(design: &Regressors, path: &Path, cross: &[f64]) -> Self {
        let from_step = path.columns.len();
        let rss = path.rss[from_step];
        let gains = most_gains_left(design, &path.columns, cross).unwrap_or(vec![rss]);
        Self { from_step, log_rss: gains.iter().map(|gain| (rss - gain).max(0.0).ln()).collect() }
    }

    /// Whether any step after `step` could have an EBIC as low as `best_ebic`.
    fn can_beat(&self, best_ebic: f64, step: usize, penalty: f64) -> bool {
        let known = self.log_rss.len();
        let least_ebic =
            |more: usize| self.log_rss[more.min(known) - 1] + penalty * (self.from_step + more) as f64;

        let next = step + 1 - self.from_step;
        (next..=next.max(known)).any(|more| least_ebic(more) <= best_ebic + 1e-9)
    }
}
