//! A table's header, in two rows where neighbouring columns share the start of their names.

/// Neighbouring columns under one heading, which is empty for a column that stands alone.
struct Span<'a> {
    heading: &'a str,
    names: Vec<&'a str>,
}

/// The lines of LaTeX above the names of the columns, if they need any, and those names.
pub fn with_spans(header: &[String]) -> (String, Vec<String>) {
    let spans = spans(header);
    let names = spans.iter().flat_map(|span| &span.names).map(|name| name.to_string()).collect();

    let mut cells = Vec::new();
    let mut rules = String::new();
    let mut first = 1;
    for Span { heading, names } in &spans {
        let columns = names.len();
        if heading.is_empty() {
            cells.push(String::new());
        } else {
            cells.push(format!(r"\multicolumn{{{columns}}}{{c}}{{{heading}}}"));
            rules += &format!(r"\cmidrule(lr){{{first}-{}}}", first + columns - 1);
        }
        first += columns;
    }

    let above = if rules.is_empty() { rules } else { format!("{} \\\\\n{rules}\n", cells.join(" & ")) };
    (above, names)
}

fn spans(header: &[String]) -> Vec<Span<'_>> {
    let share_heading = |left: &String, right: &String| {
        let (heading, _) = split(left);
        !heading.is_empty() && heading == split(right).0
    };

    let mut spans = Vec::new();
    for columns in header.chunk_by(share_heading) {
        spans.push(match columns {
            [alone] => Span { heading: "", names: vec![alone] },
            _ => Span {
                heading: split(&columns[0]).0,
                names: columns.iter().map(|name| split(name).1).collect(),
            },
        });
    }
    spans
}

/// At the last comma that stands outside brackets and formulas. Without one, the first part is empty.
fn split(name: &str) -> (&str, &str) {
    let mut groups = 0;
    let mut brackets = 0;
    let mut in_formula = false;
    let mut parts = ("", name);

    let mut letters = name.char_indices();
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' => _ = letters.next(),
            '$' => in_formula = !in_formula,
            '{' => groups += 1,
            '}' => groups -= 1,
            '(' | '[' => brackets += 1,
            ')' | ']' => brackets -= 1,
            ',' if groups == 0 && brackets == 0 && !in_formula && name[at..].starts_with(", ") => {
                parts = (&name[..at], &name[at + 2..]);
            }
            _ => {}
        }
    }
    parts
}
