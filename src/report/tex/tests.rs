use super::files;
use super::text::escaped;
use crate::report::document::Document;
use crate::report::math;

fn file(markdown: &str, path: &str) -> String {
    let files = files(&Document::parse(markdown), &["Main results".to_owned()], &[]);
    files.into_iter().find(|(name, _)| name == path).unwrap().1
}

#[test]
fn a_table_becomes_booktabs() {
    let markdown = "**Table 1.** R² & co\n\n| term | $\\rho$ |\n|---|--:|\n| [a_b] ≥ 5% | **-0.5** |\n\
                    | 北 | $\\input{x}$ |\n\nNot shown: 2 more rows.";
    insta::assert_snapshot!(file(markdown, "tables/main-results.tex"), @r"
    % Needs \usepackage{amsmath,amssymb,array,booktabs,color,graphicx}
    \begin{table}
    \centering
    \caption{R² \& co}
    \label{tab:main-results}
    \smallskip
    \resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{\begin{tabular}{lr}
    \toprule
    term & $\rho$ \\
    \midrule
    {}[a\_b] $\ge$ 5\% & \textbf{$-$0.5} \\
    {}[U+5317] & \texttt{\textbackslash{}input\{x\}} \\
    \bottomrule
    \end{tabular}}
    \par\smallskip{\footnotesize Not shown: 2 more rows.\par}
    \end{table}
    ");
}

#[test]
fn columns_that_start_alike_share_a_heading() {
    let header = "| n | em, bias | em, SD | alone, SD | f(a, b) | f(a, c) | `d, e` | `d, f` |";
    let tex = file(&format!("{header}\n{}|\n| 1 |\n", "|---".repeat(8)), "tables.tex");

    let expected = [
        r" & \multicolumn{2}{c}{em} &  &  &  &  &  \\",
        r"\cmidrule(lr){2-3}",
        r"n & bias & SD & alone, SD & f(a, b) & f(a, c) & \texttt{d, e} & \texttt{d, f} \\",
    ];
    assert!(tex.contains(&expected.join("\n")), "{tex}");
}

#[test]
fn a_long_table_goes_on_under_the_same_header() {
    let tex = file(&format!("| head |\n|---|\n{}", "| cell |\n".repeat(100)), "tables.tex");
    assert_eq!((tex.matches("head").count(), tex.matches("cell").count()), (3, 100));
}

#[test]
fn formulas_are_written_in_commands_that_latex_has() {
    for (source, expected) in [
        (r"95\%", r"95\%"),
        ("95%", r"95\%"),
        (r"p \lt 0.05", "p<0.05"),
        (r"\text{log_lik}", r"\text{log\_lik}"),
        (r"\text{log\_lik}", r"\text{log\_lik}"),
        (r"\hat\beta_1^2", r"{\hat{\beta}}_{1}^{2}"),
        (r"\sum_j w_{ij} \rho y", r"\sum_{j}w_{ij}\rho y"),
        (r"\sqrt[3]{x}", r"\sqrt[{3}]{x}"),
    ] {
        assert_eq!(math::latex(source, escaped).as_deref(), Some(expected));
    }
}
