//! Bad grammars.

use residua::Description;

use crate::support::load;

const GOOD: &str = "<a> -> (\"x\", \"x\"())\n";

#[test]
fn each_error_names_its_line_and_cause() {
    for (rule, cause) in [
        (r#"<b> -> (<a> "y", <a>())"#, "in none of the rule's trees"),
        (
            r#"<b> -> (<a>, <a>(@r@("y"())))"#,
            "not in the rule's sequence",
        ),
        ("<b> -> (<a>, <a>(@r@(<a>())))", "in the rule's trees twice"),
        ("<b> -> (<a> <a>, <a>(@r@(<a>())))", "`<a>:1`"),
        ("<b> -> (<aa>, <aa>())", "no rule defines `<aa>`"),
        ("<b> -> (%p%, %p%())", "no rule defines `%p%`"),
        ("<b> -> (#numbr#, #numbr#())", "did you mean `#number#`"),
        ("<b> -> (<a>, <a>()", "the rule ends here"),
        ("<b -> (<a>, <a>())", "`->`"),
        ("<b> -> (<a>{n sg}, <a>())", "expected"),
        ("<b> -> (<a>, @@r@@(<a>()))", "two commas"),
        ("<b> -> (<a>, <a>(@r@()))", "lacks an input"),
        (
            r#"<b> -> (<a> "y", <a>("y"()))"#,
            "must hang from a relation",
        ),
        (r#"<b> -> (<a> "y", "y"(), <a>())"#, "nothing can attach"),
        (r#"<b> -> (<a> "y", <a>(@@r@@("y"())))"#, "not external"),
        ("%p% -> <a>", "expected a terminal"),
    ] {
        let text = format!("{GOOD}{rule}\n{GOOD}");
        let error = Description::from_text("g.gidg", &text).unwrap_err();
        let lines: Vec<_> = error
            .diagnostics()
            .iter()
            .flat_map(|it| &it.place)
            .map(|it| it.line)
            .collect();
        assert!(
            lines == [2] && error.to_string().contains(cause),
            "{rule}: {error}"
        );
    }
}

#[test]
fn all_errors_are_reported() {
    let text = "<a> -> (x)\n<b> -> (\"y\")\n<c> -> (\"z, )";
    let error = Description::from_text("g.gidg", text).unwrap_err();
    assert_eq!(error.diagnostics().len(), 3, "{error}");
}

#[test]
fn a_relation_with_one_end_is_a_warning() {
    let grammar = load("g.gidg", r#"<a> -> ("x", "x"(@@r@@()))"#);
    assert_eq!(grammar.warnings()[0].message, "`@@r@@` can never be linked");
}

#[test]
fn no_prefix_of_a_rule_and_no_depth_panics() {
    let text = r#"(1) <é>{f: 'a}\'' // c
        } → (%p%:1 "\"", @@c@@(_, %p%:1 / @r@("\"")), , @@é@@())"#;
    for (end, _) in text.char_indices().skip(1) {
        assert!(Description::from_text("g.gidg", &text[..end]).is_err());
    }
    let deep = format!("<a> -> (, {}", "@@c@@(_, ".repeat(100_000));
    assert!(Description::from_text("g.gidg", &deep).is_err());
}
