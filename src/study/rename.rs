//! A model's `rename`, which lets terms that models name differently be compared as one.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::models::Fit;

/// The model's own name of each term, by its new name.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Rename(IndexMap<String, String>);

impl Rename {
    /// Renames all at once, so that two terms can swap names.
    pub fn apply(&self, fit: &mut Fit) -> Result<()> {
        let without_spaces = |name: &str| name.replace(' ', "");
        let position = |old: &String| {
            fit.terms.iter().position(|term| without_spaces(&term.name) == without_spaces(old))
        };
        let positions = Vec::from_iter(self.0.values().map(position));

        for ((new, old), position) in self.0.iter().zip(positions) {
            match position {
                Some(position) => fit.terms[position].name.clone_from(new),
                // A model that selects its terms may lack one in some datasets only.
                None => {
                    fit.warn("nothing to rename", format!("The fit has no term `{old}` to call `{new}`."))
                }
            }
        }

        let is_repeated = |new: &&String| fit.terms.iter().filter(|term| term.name == **new).count() > 1;
        match self.0.keys().find(is_repeated) {
            Some(new) => Err(Error::setting("rename", format_args!("leaves two terms called `{new}`"))),
            None => Ok(()),
        }
    }
}
