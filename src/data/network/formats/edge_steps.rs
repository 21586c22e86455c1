//! An edge list with `steps`.

use super::edge_list;
use super::ends::{USUAL_ENDS, end_names, is_header, is_pandas_header};
use crate::data::names::listed;
use crate::data::network::edges::{Context, Edges};
use crate::data::notation::is_number;
use crate::data::remarks::Remarks;
use crate::data::sheet::Sheet;
use crate::data::steps::Plan;
use crate::error::Result;

/// The steps need names for the columns, so the first row is a header unless it has numbers.
pub fn read(mut sheet: Sheet, context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    let source = context.source;
    let shows_header = is_header(&sheet.header, source)
        || is_pandas_header(&sheet.header)
        || !sheet.header.iter().any(|cell| is_number(cell));
    let has_header = source.header.unwrap_or(shows_header);
    if !has_header {
        sheet.drop_header();
    }

    let stated_ends = [&source.from, &source.to].into_iter().flatten().map(String::as_str);
    let ends = USUAL_ENDS.into_iter().flatten().chain(stated_ends).chain(["0", "1", "2"]);
    let plan = Plan {
        folder: context.folder,
        steps: &source.steps,
        keys: ends.map(str::to_owned).collect(),
        wanted: source.values().iter().map(|(_, name)| (*name).to_owned()).collect(),
        has_header,
    };
    let mut remarks = Remarks::default();
    let frame = plan.run(sheet, &mut remarks)?.frame;
    notes.append(&mut remarks.notes);

    let knows_ends = end_names(&frame.names, source).is_some() || is_pandas_header(&frame.names);
    if has_header && !knows_ends {
        let cause = format!(
            "after its steps this edge list has the columns {}, and its ends are not known",
            listed(&frame.names)
        );
        let hint = "name them with `from` and `to`, or set `header: false` if the first row is an edge";
        return Err(frame.header().error(cause).hint(hint));
    }
    // A value from a joined file is at fault on that file's line.
    if let Some(column) = source.values().map(|(_, name)| frame.header().find(name)).transpose()?.flatten() {
        frame.numbers(column, "")?;
    }

    let file = frame.file.clone();
    let mut sheet = Sheet::from_frame(frame);
    let edges = edge_list::read_rows_of(&mut sheet, has_header, Context { file: &file, ..context }, notes)?;
    Ok(Edges { file_after_steps: Some(file), warnings: remarks.warnings, ..edges })
}
