//! How outcomes respond to treatment: mu + tau z + gamma S + quadratic S^2 + a jump + noise.

mod estimands;
mod outcomes;
mod settings;

pub use estimands::Estimands;
pub use outcomes::{Outcomes, poisson, standard_normals};
pub use settings::Response;
