//! Probe vectors z, for which z' A z estimates the trace of A (Hutchinson, 1989).

use std::array::from_fn;

use rand::Rng;

use super::lanes::{LANES, Lanes};
use crate::numeric::random::stream;
use crate::system::parallel::{fill_runs, filled};

/// The probes in a block. Lane 0 is kept for the residuals.
pub const PROBES: usize = LANES - 1;

/// Random signs that depend on the block's number alone, so that a fit needs no seed.
pub fn random_probes(nodes: usize, block: usize) -> Vec<Lanes> {
    let mut bytes = vec![0u8; nodes];
    stream(&[b"probes", &(block as u64).to_le_bytes()]).fill_bytes(&mut bytes);

    let mut probes = filled(Lanes::default(), nodes);
    fill_runs(&mut probes, |run, probes| {
        probes.iter_mut().zip(&bytes[run]).for_each(|(probe, &byte)| *probe = signs_of_bits(byte));
    });
    probes
}

fn signs_of_bits(byte: u8) -> Lanes {
    let sign = |lane: usize| f64::from((byte >> lane) & 1) * 2.0 - 1.0;
    Lanes(from_fn(|lane| if lane == 0 { 0.0 } else { sign(lane) }))
}

/// Columns of the identity. Summed over all blocks, they give exact traces.
pub fn unit_probes(nodes: usize, block: usize) -> Vec<Lanes> {
    let mut probes = vec![Lanes::default(); nodes];
    for (node, lane) in probes.iter_mut().skip(block * PROBES).zip(1..LANES) {
        node.0[lane] = 1.0;
    }
    probes
}
