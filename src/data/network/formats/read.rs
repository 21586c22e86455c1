//! From a network file's bytes to the parser of its format.

use super::{
    adjacency_list, edge_list, edge_steps, ends, geoda, gml, graphml, matrix, matrix_market, networkx, pajek,
    recognise,
};
use crate::data::formats::is_binary_table;
use crate::data::network::checks::CommentLines;
use crate::data::network::edges::{Context, Edges};
use crate::data::network::settings::Format;
use crate::data::sheet::Sheet;
use crate::error::{Error, Result, require};

pub fn read(context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    let Context { file, source, .. } = context;
    let bytes = file.bytes()?;
    recognise::refuse_binary(file, &bytes)?;

    if is_binary_table(&bytes) {
        let is_table = matches!(
            source.format,
            None | Some(Format::EdgeList | Format::Adjacency | Format::AdjacencyList)
        );
        require(is_table, "format", "names a format of text, and this file is not text")?;
        source.check_for(source.format)?;
        let mut sheet =
            Sheet::from_bytes(file.clone(), bytes, &|names| ends::is_header(names, source), notes)?;
        let warning = sheet.warning.take();
        let mut edges = read_table(sheet, &[], context, notes)?;
        edges.warnings.extend(warning);
        return Ok(edges);
    }

    require(file.spelling.sheet.is_none(), "sheet", "does not apply to a file of text")?;
    let text = file.decode(bytes, notes)?;
    let comments = CommentLines::find(&text);
    let format = match source.format {
        None => recognise::format_of(file, &text)?,
        stated => stated,
    };
    source.check_for(format)?;

    let mut edges = match format {
        Some(Format::Graphml) => return graphml::read(&text, context, notes),
        Some(Format::Gml) => return gml::read(&text, context, notes),
        Some(Format::Pajek) => return pajek::read(&text, context, notes),
        Some(Format::MatrixMarket) => return matrix_market::read(&text, context),
        Some(Format::Gal) => geoda::gal(&text, context)?,
        Some(Format::Gwt) => geoda::gwt(&text, context, notes)?,
        Some(Format::AdjacencyList) => adjacency_list::read(&text, context)?,
        _ if recognise::is_networkx_edge_list(file, &text) => {
            require(
                source.steps.is_empty(),
                "steps",
                "applies only to an edge list with columns, and not with `{...}`",
            )?;
            networkx::read(&text, context)?
        }
        _ => read_delimited(text, &comments, context, notes)?,
    };
    comments.apply(&mut edges, context, notes)?;
    Ok(edges)
}

fn read_delimited(
    text: String,
    comments: &CommentLines,
    context: Context<'_>,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    let source = context.source;
    let may_list_followees = source.format.is_none() && adjacency_list::is_likely(&text, context);
    let mut file = context.file.clone();
    if file.spelling.skip.is_none() && recognise::starts_with_row_count(&text) {
        notes.push(format!("The first line of {} counts its rows.", file.name));
        file.spelling.skip = Some(1);
    }

    let sheet = Sheet::from_text(file, text, &|names| ends::is_header(names, source), notes)?;
    if may_list_followees && !ends::is_header(&sheet.header, source) {
        sheet.each_row(|_, _| Ok(())).map_err(uneven_rows)?;
    }
    read_table(sheet, &comments.last_heading(), context, notes)
}

/// Filling out short rows, which is the remedy for a table, would lose most of an adjacency list.
fn uneven_rows(error: Error) -> Error {
    error.hint("if each row lists all whom a node follows, set `format: adjacency_list`; else give every row as many cells")
}

fn read_table(
    mut sheet: Sheet,
    heading: &[&str],
    context: Context<'_>,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    if !context.source.steps.is_empty() {
        return edge_steps::read(sheet, context, notes);
    }
    let is_matrix = match context.source.format {
        Some(Format::AdjacencyList) => return adjacency_list::read_sheet(&mut sheet, context),
        Some(format) => format == Format::Adjacency,
        None => matrix::is_matrix(&sheet, context)?,
    };
    if !is_matrix {
        return edge_list::read(&mut sheet, context, notes);
    }
    notes.push(format!(
        "{} was read as a matrix, with an edge from each row to its columns.",
        context.file.name
    ));
    matrix::read(&mut sheet, heading, context, notes)
}
