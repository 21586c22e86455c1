//! Simulations written as variables, or drawn by an outside program, from the command line.

#[path = "../common/mod.rs"]
mod common;
mod data_in_the_grid;
mod first_attempts;
#[cfg(unix)]
mod outside_process;
mod renamed_terms;
mod reproducibility;

/// A column of the first row of a CSV file that has all of `cells`.
fn value(csv: &str, cells: &[&str], column: &str) -> f64 {
    let mut rows = csv.lines().map(|line| Vec::from_iter(line.split(',')));
    let position = rows.next().unwrap().iter().position(|name| *name == column).unwrap();
    let row = rows.find(|row| cells.iter().all(|cell| row.contains(cell)));
    row.unwrap_or_else(|| panic!("no row has {cells:?} in {csv}"))[position].parse().unwrap()
}
