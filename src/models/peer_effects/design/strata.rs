//! Reading a design's strata and clusters from the table.

use super::grouped::{Grouped, Stratum};
use crate::data::{Dataset, Factor};
use crate::error::{Error, Result, require, require_fraction};
use crate::formula::{Expression, Rows};
use crate::text::count;

/// What a stratified or a clustered design states.
pub struct Groups<'a> {
    /// `None` where each node is assigned on its own.
    pub clusters: Option<&'a Expression>,
    /// `None` where all are in one stratum.
    pub strata: Option<&'a Expression>,
    pub treated: Option<usize>,
    pub share: Option<f64>,
}

impl Groups<'_> {
    pub fn check(&self) -> Result<()> {
        require(self.treated.is_none() || self.share.is_none(), "share", "and `treated` exclude each other")?;
        require(self.treated != Some(0), "treated", "must be at least 1")?;
        self.share.map_or(Ok(()), |share| require_fraction("share", share))
    }

    /// With an `observed` assignment, each stratum treats as many as it did there.
    pub fn read(&self, data: &Dataset, observed: Option<&[bool]>) -> Result<Grouped> {
        let rows = Rows::nodes(data);
        let strata_key = if self.clusters.is_some() { "strata" } else { "by" };
        let read = |column: &Expression, key| column.factor(&rows).map_err(|error| error.about(key));
        let clusters = self.clusters.map(|column| read(column, "by")).transpose()?;
        let strata = self.strata.map(|column| read(column, strata_key)).transpose()?;

        let stratum_of = match &strata {
            Some(strata) => by_cluster(clusters.as_ref(), &strata.codes).map_err(|cluster| {
                Error::setting("strata", format!("puts the cluster `{cluster}` in more than one stratum"))
                    .hint("give clusters of different strata different names")
            })?,
            None => vec![0; clusters.as_ref().map_or(data.nodes(), |clusters| clusters.levels.len())],
        };
        let observed = observed.map(|treated| by_cluster(clusters.as_ref(), treated)).transpose();
        let observed = observed.map_err(|cluster| {
            Error::setting(
                "by",
                format!("names the cluster `{cluster}`, which has treated and untreated nodes"),
            )
            .hint("if nodes were chosen within these groups, the design is `stratified`")
        })?;

        let mut members = vec![Vec::new(); strata.as_ref().map_or(1, |strata| strata.levels.len())];
        for (cluster, &stratum) in stratum_of.iter().enumerate() {
            members[stratum].push(cluster);
        }

        let stratum = |(position, clusters): (usize, Vec<usize>)| {
            let name = strata.as_ref().map(|strata| strata.levels[position].as_str());
            let seen =
                observed.as_ref().map(|treated| clusters.iter().filter(|&&cluster| treated[cluster]).count());
            let treated = self.number_treated(name, clusters.len(), seen)?;
            Ok(Stratum { clusters, treated })
        };
        Ok(Grouped {
            strata: members.into_iter().enumerate().map(stratum).collect::<Result<_>>()?,
            stratum_of,
            cluster_of: clusters.map_or_else(|| (0..data.nodes()).collect(), |clusters| clusters.codes),
        })
    }

    /// Of a stratum of `size` clusters, of which `seen` were treated.
    fn number_treated(&self, stratum: Option<&str>, size: usize, seen: Option<usize>) -> Result<usize> {
        let place = || stratum.map_or("the data have".to_owned(), |name| format!("the stratum `{name}` has"));
        let units = || count(size, if self.clusters.is_some() { "cluster" } else { "node" });
        let mismatch = |key: &str, stated: f64, seen: usize| {
            Error::setting(key, format!("is {stated}, but {} {seen} of {} treated", place(), units()))
                .hint(format!("leave `{key}` out to take the numbers treated from the data"))
        };

        match (self.treated, self.share, seen) {
            (Some(stated), _, Some(seen)) if stated != seen => Err(mismatch("treated", stated as f64, seen)),
            // A share of an awkward size may have been rounded either way.
            (_, Some(share), Some(seen)) if (seen as f64 - share * size as f64).abs() > 1.0 - 1e-9 => {
                Err(mismatch("share", share, seen))
            }
            (_, _, Some(seen)) => Ok(seen),
            (Some(stated), _, None) if stated > size => {
                Err(Error::setting("treated", format!("is {stated}, but {} only {}", place(), units())))
            }
            (Some(stated), _, None) => Ok(stated),
            (None, share, None) => Ok((share.unwrap_or(0.0) * size as f64).round() as usize),
        }
    }
}

/// The value that each cluster's nodes share, or the name of a cluster whose nodes differ.
fn by_cluster<'a, T: Copy + PartialEq>(
    clusters: Option<&'a Factor>,
    values: &[T],
) -> std::result::Result<Vec<T>, &'a str> {
    let Some(clusters) = clusters else { return Ok(values.to_vec()) };

    let mut shared = vec![None; clusters.levels.len()];
    for (&cluster, &value) in clusters.codes.iter().zip(values) {
        if *shared[cluster].get_or_insert(value) != value {
            return Err(&clusters.levels[cluster]);
        }
    }
    Ok(shared.into_iter().flatten().collect())
}
