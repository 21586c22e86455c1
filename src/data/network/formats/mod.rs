//! The parsers of network files. They record what a file says, and leave doubts to the checks.

mod adjacency_list;
mod edge_list;
mod edge_steps;
mod ends;
mod geoda;
mod gml;
mod graph;
mod graphml;
mod lines;
mod matrix;
mod matrix_market;
mod networkx;
mod pajek;
mod read;
mod recognise;

pub use read::read;
