//! The response and the residuals, on the map or the network.

use crate::data::Table;
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Palette, Plot};
use crate::models::sar::problem::Problem;
use crate::models::sar::settings::Sar;

pub fn add(settings: &Sar, problem: &Problem, fit: &mut Fit) {
    let name = settings.formula.response_name();
    let plot = Plot::new(Mark::Map).colour("response").colour_label(name);
    let table = Table::default().with("response", problem.response.clone());
    let caption = "The response at each node. Dependence shows as like colours side by side.";
    fit.add_main_figure("response", Figure::of_nodes(caption, plot, table));

    let plot = Plot::new(Mark::Map).colour("residual").colour_label("Residual").palette(Palette::Diverging);
    let caption =
        "The residual at each node. Patches of one colour are dependence that the model has missed.";
    fit.add_figure("residuals", Figure::of_nodes(caption, plot, Table::default()));
}
