use crate::{COLUMBUS, SAR, assert_in_order, report, sandbox};

const VIEWS: &str = "\
tables:
  first: {show: [rho]}
  fit: {show: [aic]}
figures:
  fit: {kind: qq, from: nodes, y: residual}
";

#[test]
fn numbers_follow_the_text_and_references_may_look_ahead() {
    let text = "report: |\n  See {{ ref('first') }}, {{ ref('figure:fit') }} and {{ ref('terms', model='sar') }}.\n  \
                {{ table('fit') }}\n  {{ table('terms', model='sar') }}\n";
    let text = report(&sandbox(&[COLUMBUS, SAR, VIEWS, text]));

    assert_in_order(
        &text,
        &[
            "See [Table 3](#table-3), [Figure 1](#figure-1) and [Table 2](#table-2).",
            "\n**Table 1.** Fit.",
            "<a id=\"table-2\"></a>**Table 2.** The estimates.",
            "<a id=\"table-3\"></a>**Table 3.** First.",
            "<a id=\"figure-1\"></a>**Figure 1.** Fit.",
        ],
    );
}

#[test]
fn a_reference_to_nothing_is_refused() {
    for (call, message) in [
        ("ref('frist')", "did you mean `first`"),
        ("ref('fit')", "`table:fit` or `figure:fit`"),
        ("ref('terms', model='sar')", "which the report never shows"),
    ] {
        let said = sandbox(&[COLUMBUS, SAR, VIEWS, &format!("report: \"{{{{ {call} }}}}\"")])
            .refuse("run study.yaml");
        assert!(said.contains(message) && said.contains("study.yaml:8"), "{said}");
    }
}
