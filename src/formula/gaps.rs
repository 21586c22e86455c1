//! Summaries of columns that have missing values.

use super::rows::Rows;
use crate::data::Needs;
use crate::error::{Error, Result};
use crate::expression::{Expr, Form};

/// One gap makes a summary missing for its whole group, whose rows would all go.
pub fn refuse_spoilt_summaries(expr: &Expr, needs: &Needs, rows: &Rows<'_>) -> Result<()> {
    let gaps = |summary: &Expr| -> Result<usize> {
        Ok(rows.numbers(summary)?.iter().filter(|value| value.is_nan()).count())
    };

    for call in expr.parts().into_iter().filter_map(Expr::as_summary) {
        let is_tested = call.whole.names().into_iter().any(|name| !needs.includes(name));
        if call.option("na.rm").is_some() || is_tested {
            continue;
        }

        let option = Form::Named("na.rm".to_owned(), Box::new(Expr::from_name("TRUE")));
        let arguments = call.arguments.iter().cloned().chain([Expr { form: option, span: 0..0 }]).collect();
        let skipping = Expr { form: Form::Call(call.name.to_owned(), arguments), span: 0..0 };

        if gaps(call.whole)? > gaps(&skipping)? {
            return Err(Error::unfit(format!("`{}` is missing, as some of its values are", call.whole))
                .hint(format!("to summarise the others, write `{skipping}`")));
        }
    }
    Ok(())
}
