//! Every public name, called as a user would and held to a value known by other means.

mod diffusion;
mod discrete;
mod errors;
mod fbm;
mod fit;
mod limits;
mod maps;
mod model_checks;
mod phasetype;
mod phasetype_details;
mod phasetype_general;
mod phph1n;
mod phph1n_servers;
mod shapes;
mod sizing;
mod sizing_details;
mod topology;
mod traces;
mod traits;
pub mod tss;
mod tss_control;
mod tss_extension;
mod tss_stack;
