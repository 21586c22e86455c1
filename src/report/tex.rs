//! A report's tables as a LaTeX document, from which each can be copied into a paper.

use pulldown_cmark::{Alignment, Event, Options, Parser, Tag, TagEnd};
use pulldown_latex::config::DisplayMode;

use super::formula::mathml;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,graphicx}
% Shrinks a table that is wider than the page.
\newcommand{\fitted}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
\begin{document}
";
/// A longer table goes on in another, under the same header.
const LINES_PER_PAGE: usize = 46;
/// A column with longer text is set as paragraphs, of about this many characters to the line.
const LINE_LENGTH: usize = 45;

const LONGEST_CAPTION: usize = 500;

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu \
    ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi \
    ΨPsi ΩOmega";
const SIGNS: &str =
    "≤le ≥ge ≠ne ≈approx ±pm ×times ·cdot ∞infty →to ←gets ∈in √surd †dagger ‡ddagger ✓checkmark";

/// A table's caption is the paragraph just before it, or else the heading above it.
pub fn tables(markdown: &str) -> String {
    let (mut body, mut text, mut caption) = (String::new(), String::new(), String::new());
    let mut heading = String::new();
    // A figure takes its own paragraph, and another if it has a caption.
    let mut figure_paragraphs = 0_u8;
    let (mut alignments, mut rows) = (Vec::new(), Vec::<Vec<String>>::new());
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_MATH) {
        match event {
            Event::Start(Tag::Heading { .. } | Tag::Paragraph | Tag::TableCell) => text.clear(),
            Event::End(TagEnd::Heading(_)) => (heading, caption) = (text.clone(), text.clone()),
            Event::End(TagEnd::Image) => figure_paragraphs = 1 + u8::from(!text.is_empty()),
            Event::End(TagEnd::Paragraph) => {
                let is_caption = figure_paragraphs == 0 && text.len() <= LONGEST_CAPTION;
                caption.clone_from(if is_caption { &text } else { &heading });
                figure_paragraphs = figure_paragraphs.saturating_sub(1);
            }
            Event::Start(Tag::Table(columns)) => (alignments, rows) = (columns, Vec::new()),
            Event::Start(Tag::TableHead | Tag::TableRow) => rows.push(Vec::new()),
            Event::End(TagEnd::TableCell) => {
                rows.last_mut().into_iter().for_each(|row| row.push(text.clone()))
            }
            Event::End(TagEnd::Table) => {
                body += &table(&std::mem::replace(&mut caption, heading.clone()), &alignments, &rows)
            }
            inline => text += &inline_tex(&inline),
        }
    }
    let body = if body.is_empty() { "\nThe report has no tables.\n" } else { &body };
    format!("{PREAMBLE}{body}\n\\end{{document}}\n")
}

fn inline_tex(event: &Event) -> String {
    match event {
        Event::Text(text) | Event::InlineHtml(text) => escaped(text),
        Event::Code(code) => format!(r"\texttt{{{}}}", escaped(code)),
        Event::InlineMath(latex) | Event::DisplayMath(latex) => {
            let is_safe = latex.is_ascii() && !latex.contains(['%', '&']) && !latex.contains(r"\\");
            let is_valid = is_safe && mathml(latex, DisplayMode::Inline).is_some();
            if is_valid { format!("${latex}$") } else { escaped(latex) }
        }
        Event::Start(Tag::Strong) => r"\textbf{".to_owned(),
        Event::Start(Tag::Emphasis) => r"\emph{".to_owned(),
        Event::End(TagEnd::Strong | TagEnd::Emphasis) => "}".to_owned(),
        Event::SoftBreak | Event::HardBreak => " ".to_owned(),
        _ => String::new(),
    }
}

fn table(caption: &str, alignments: &[Alignment], rows: &[Vec<String>]) -> String {
    let Some((header, body)) = rows.split_first() else { return String::new() };
    let is_long = |cell: &String| cell.len() > LINE_LENGTH && cell.contains(' ');
    let column = |(i, alignment): (usize, &Alignment)| match alignment {
        Alignment::Right => "r",
        Alignment::Center => "c",
        _ if body.iter().filter_map(|row| row.get(i)).any(is_long) => r">{\raggedright\arraybackslash}p{7cm}",
        _ => "l",
    };
    let columns: String = alignments.iter().enumerate().map(column).collect();
    let mut pages = vec![(0, String::new())];
    for row in body {
        let lines = row.iter().map(|cell| cell.len().div_ceil(LINE_LENGTH)).max().unwrap_or(1).max(1);
        match pages.last_mut() {
            Some((used, page)) if *used == 0 || *used + lines <= LINES_PER_PAGE => {
                *used += lines;
                *page += &line(row);
            }
            _ => pages.push((lines, line(row))),
        }
    }
    let float = |(i, (_, page)): (usize, &(usize, String))| {
        let (more, flush) =
            (if i > 0 { " (continued)" } else { "" }, if pages.len() > 1 { "\\clearpage\n" } else { "" });
        format!(
            "\n\\begin{{table}}[!htbp]\n\\centering\n\\caption{{{caption}{more}}}\n\\smallskip\n\
             \\fitted{{\\begin{{tabular}}{{{columns}}}\n\\toprule\n{}\\midrule\n{page}\\bottomrule\n\
             \\end{{tabular}}}}\n\\end{{table}}\n{flush}",
            line(header)
        )
    };
    pages.iter().enumerate().map(float).collect()
}

/// LaTeX would take a bracket or star at the start for an option of the line before.
fn line(cells: &[String]) -> String {
    let guard = if cells.first().is_some_and(|cell| cell.starts_with(['[', '*', '('])) { "{}" } else { "" };
    format!("{guard}{} \\\\\n", cells.join(" & "))
}

/// A character that pdfLaTeX has no glyph for is written as its code point.
fn escaped(text: &str) -> String {
    let (mut tex, mut previous) = (String::new(), ' ');
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        let next = characters.peek().copied().unwrap_or(' ');
        let command = GREEK.split(' ').chain(SIGNS.split(' ')).find_map(|entry| entry.strip_prefix(c));
        tex += &match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
            '\\' => r"\textbackslash{}".to_owned(),
            '~' => r"\textasciitilde{}".to_owned(),
            '^' => r"\textasciicircum{}".to_owned(),
            '<' | '>' | '|' => format!("${c}$"),
            '-' if next.is_ascii_digit() && " ([".contains(previous) => "$-$".to_owned(),
            '-' if next == '-' => "-{}".to_owned(),
            '−' => "$-$".to_owned(),
            _ if c.is_control() || c.is_whitespace() => " ".to_owned(),
            _ if let Some(command) = command => format!(r"$\{command}$"),
            _ if is_in_latex_fonts(c) => c.to_string(),
            _ => format!("[U+{:04X}]", u32::from(c)),
        };
        previous = c;
    }
    tex
}

fn is_in_latex_fonts(c: char) -> bool {
    (c <= 'ž' && !"ĦħĸĿŀŉŦŧ".contains(c)) || "–—‘’“”…€".contains(c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_becomes_booktabs() {
        let tex = tables(
            "## R² & co\n\n| term | $\\rho$ |\n|---|--:|\n| [a_b] ≥ 5% | **-0.5** |\n| 北 | $\\input{x}$ |",
        );
        insta::assert_snapshot!(tex.strip_prefix(PREAMBLE).unwrap().trim(), @r"
        \begin{table}[!htbp]
        \centering
        \caption{R² \& co}
        \smallskip
        \fitted{\begin{tabular}{lr}
        \toprule
        term & $\rho$ \\
        \midrule
        {}[a\_b] $\ge$ 5\% & \textbf{$-$0.5} \\
        {}[U+5317] & \textbackslash{}input\{x\} \\
        \bottomrule
        \end{tabular}}
        \end{table}

        \end{document}
        ");
    }

    #[test]
    fn a_long_table_goes_on_under_the_same_header() {
        let tex = tables(&format!("| head |\n|---|\n{}", "| cell |\n".repeat(100)));
        assert_eq!((tex.matches("head").count(), tex.matches("cell").count()), (3, 100));
    }
}
