//! Stratified and clustered randomisation: in each stratum a fixed number of clusters, chosen
//! uniformly, is treated. Without clustering, each node is a cluster of its own.

use rand::seq::index;

use crate::models::peer_effects::exposure::Condition;
use crate::models::peer_effects::graph::Graph;
use crate::numeric::random::Stream;

#[derive(Debug, Clone, PartialEq)]
pub struct Grouped {
    /// Each node's cluster.
    pub cluster_of: Vec<usize>,
    /// Each cluster's stratum.
    pub stratum_of: Vec<usize>,
    pub strata: Vec<Stratum>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Stratum {
    pub clusters: Vec<usize>,
    /// How many of them are treated.
    pub treated: usize,
}

/// A cluster that holds some of a node's neighbours.
#[derive(Clone, Copy)]
struct Contact {
    stratum: usize,
    neighbours: usize,
}

impl Grouped {
    /// Each node's cluster, unless every node is alone in its own.
    pub fn clusters(&self) -> Option<&[usize]> {
        (self.stratum_of.len() < self.cluster_of.len()).then_some(&self.cluster_of)
    }

    pub fn draw(&self, rng: &mut Stream) -> Vec<bool> {
        let mut chosen = Vec::new();
        for Stratum { clusters, treated } in &self.strata {
            let positions = index::sample(rng, clusters.len(), *treated);
            chosen.extend(positions.into_iter().map(|position| clusters[position]));
        }
        self.assignment(&chosen)
    }

    /// Whether each node is treated when these clusters are.
    pub fn assignment(&self, clusters: &[usize]) -> Vec<bool> {
        let mut is_treated = vec![false; self.stratum_of.len()];
        for &cluster in clusters {
            is_treated[cluster] = true;
        }
        self.cluster_of.iter().map(|&cluster| is_treated[cluster]).collect()
    }

    /// Each node's exact probability of each condition.
    pub fn probabilities(&self, graph: &Graph) -> Vec<[f64; 3]> {
        (0..graph.nodes()).map(|node| self.probabilities_of(graph, node)).collect()
    }

    fn probabilities_of(&self, graph: &Graph, node: usize) -> [f64; 3] {
        let own_cluster = self.cluster_of[node];
        let own_stratum = self.stratum_of[own_cluster];
        let contacts = self.other_contacts(graph, node);
        let most = graph.k.min(graph.degree(node));

        // Given the node's own treatment, its stratum has one cluster fewer to choose from.
        let Stratum { clusters, treated } = &self.strata[own_stratum];
        let own_probability = *treated as f64 / clusters.len() as f64;
        let distribution = |is_treated: bool| {
            let remaining = |stratum: usize| {
                let is_own = stratum == own_stratum;
                Urn {
                    clusters: self.strata[stratum].clusters.len() - usize::from(is_own),
                    treated: self.strata[stratum].treated.saturating_sub(usize::from(is_own && is_treated)),
                }
            };
            treated_neighbours(&contacts, remaining, most)
        };

        let mut probabilities = [0.0; 3];
        if own_probability < 1.0 {
            let if_untreated = distribution(false);
            probabilities[Condition::NonExposed as usize] = (1.0 - own_probability) * if_untreated[0];
            if graph.is_eligible(node) {
                probabilities[Condition::Exposed as usize] = (1.0 - own_probability) * if_untreated[graph.k];
            }
        }
        if graph.neighbours(node).all(|neighbour| self.cluster_of[neighbour] != own_cluster) {
            probabilities[Condition::TreatedAlone as usize] = own_probability * distribution(true)[0];
        }
        probabilities
    }

    /// The clusters of a node's neighbours other than its own, stratum by stratum.
    fn other_contacts(&self, graph: &Graph, node: usize) -> Vec<Contact> {
        let mut clusters: Vec<usize> =
            graph.neighbours(node).map(|neighbour| self.cluster_of[neighbour]).collect();
        clusters.retain(|&cluster| cluster != self.cluster_of[node]);
        clusters.sort_unstable_by_key(|&cluster| (self.stratum_of[cluster], cluster));

        let contact = |run: &[usize]| Contact { stratum: self.stratum_of[run[0]], neighbours: run.len() };
        clusters.chunk_by(|first, second| first == second).map(contact).collect()
    }
}

/// The clusters of a stratum that are still to be decided, and how many of those are treated.
struct Urn {
    clusters: usize,
    treated: usize,
}

/// The probability that the `contacts` hold 0, 1, ... `most` treated neighbours. They are decided one
/// at a time, as draws without replacement from their stratum's urn.
fn treated_neighbours(contacts: &[Contact], urn_of: impl Fn(usize) -> Urn, most: usize) -> Vec<f64> {
    let mut by_neighbours = vec![0.0; most + 1];
    by_neighbours[0] = 1.0;

    for of_stratum in contacts.chunk_by(|first, second| first.stratum == second.stratum) {
        let urn = urn_of(of_stratum[0].stratum);

        // By the number of this stratum's contacts that are treated, then by treated neighbours in all.
        let most_taken = most.min(urn.treated).min(of_stratum.len());
        let mut joint = vec![vec![0.0; most + 1]; most_taken + 1];
        joint[0] = by_neighbours;

        for (decided, contact) in of_stratum.iter().enumerate() {
            // From the most taken down, so that nothing moves twice for one contact.
            for taken in (0..=most_taken).rev() {
                let probability = ((urn.treated - taken) as f64 / (urn.clusters - decided) as f64).min(1.0);
                for neighbours in 0..=most {
                    let before = joint[taken][neighbours];
                    joint[taken][neighbours] = before * (1.0 - probability);

                    if taken < most_taken && neighbours + contact.neighbours <= most {
                        joint[taken + 1][neighbours + contact.neighbours] += before * probability;
                    }
                }
            }
        }
        by_neighbours = (0..=most).map(|neighbours| joint.iter().map(|row| row[neighbours]).sum()).collect();
    }
    by_neighbours
}
