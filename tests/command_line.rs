//! `twinplot design` and `twinplot evaluate`, as a script would use them.
#![cfg(feature = "cli")]

use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

/// The exit code, standard output and standard error.
fn twinplot(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twinplot"));
    command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn output(arguments: &str, input: &str) -> String {
    let (code, output, messages) = twinplot(arguments, input);
    assert_eq!(code, 0, "{messages}");
    output
}

fn figures(flags: &str, layout: &str) -> Value {
    serde_json::from_str(&output(format!("evaluate - --json {flags}").trim(), layout)).unwrap()
}

fn to_three_places(figure: &Value) -> f64 {
    (figure.as_f64().unwrap() * 1_000.0).round() / 1_000.0
}

#[test]
fn example_2a_has_the_papers_figures_under_the_promised_keys() {
    let found = figures("", &output("design -u 13 -b 6 -k 10", ""));
    let keys = "a a1_eff_sharp a2_eff a_eff a_eff_sharp a_uu a_uw a_ww b block_sizes connected groups mean_variance \
                mv mv_eff mv_uu mv_uw mv_ww sharp_bound site thresholds u v w";
    assert!(found.as_object().unwrap().keys().eq(keys.split(' ')));
    assert_eq!(
        ["a_eff", "mv_eff", "a_eff_sharp"].map(|key| to_three_places(&found[key])),
        [0.985, 0.923, 0.993]
    );
    assert_eq!((&found["thresholds"], &found["v"]), (&json!([5, 5, 5, 8]), &json!(47)));
}

#[test]
fn the_papers_x_is_null() {
    assert_eq!(
        figures("", &output("design -u 4 -b 4 -k 10 --method paper", ""))["thresholds"],
        json!([3, 3, 4, null])
    );
}

#[test]
fn unequal_blocks_with_checks_have_only_the_sharper_efficiency() {
    let found = figures("", &output("design -u 0 -k 12,12,12,8 --checks 2", ""));
    assert_eq!(
        (&found["block_sizes"], &found["a_eff"], &found["v"]),
        (&json!([12, 12, 12, 8]), &Value::Null, &json!(36))
    );
    assert!((0.99..1.0).contains(&to_three_places(&found["a_eff_sharp"])));
    // In equal blocks the plain augmented design attains that bound.
    assert_eq!(
        to_three_places(&figures("", &output("design -u 0 -b 4 -k 12 --checks 2", ""))["a_eff_sharp"]),
        1.0
    );
}

#[test]
fn the_seed_settles_the_design_and_the_threads_do_not() {
    let design = |flags| output(&format!("design -u 30 -b 14 -k 9 {flags}"), "");
    assert_eq!(design("--seed 3 --threads 1"), design("--seed 3 --threads 4"));
    assert_ne!(design("--seed 3 --effort quick"), design("--seed 4 --effort quick"));
}

#[test]
fn a_disconnected_layout_is_a_result() {
    let layout = "block,entry\n1,a\n1,b\n2,a\n2,c\n3,d\n3,e\n";
    let found = figures("", layout);
    assert_eq!(
        (&found["connected"], &found["a"], &found["groups"]),
        (&json!(false), &Value::Null, &json!([["1", "2"], ["3"]]))
    );
    assert!(output("evaluate -", layout).contains("cannot be compared with it: block 3."));
}

#[test]
fn columns_and_sites_can_be_chosen() {
    let layout = "site,x,y,z\nA,1,1,p\nA,1,1,q\nA,1,2,p\nA,1,2,r\nB,1,1,p\nB,1,1,q\n";
    assert_eq!(figures("--entry z --block x,y", layout).as_array().unwrap().len(), 2);
    let found = figures("--entry z --block x,y --site a", layout);
    // q and r are two differences apart.
    assert_eq!((&found["b"], to_three_places(&found["mv"])), (&json!(2), 4.0));
    assert!(
        twinplot("evaluate - --entry z --block x,y --site C", layout)
            .2
            .contains("The file has A and B.")
    );
}

#[test]
fn an_unfinished_set_up_is_refused_as_such() {
    let (code, _, cause) = twinplot("evaluate -", r#"{"format":"twinplot-set-up","version":3,"set_up":{}}"#);
    assert_eq!(code, 2);
    assert!(cause.contains("This is an unfinished set-up"), "{cause}");
}

#[test]
fn a_refusal_exits_with_2_and_names_the_cause() {
    for (arguments, cause) in [
        (
            "design -u 3 -b 6 -k 10",
            "there are only 3. The nearest sizes that work:\n  -u 5 -b 6 -k 10",
        ),
        ("design -u 3 -b 4000000000 -k 10", "The limit is 1,000 blocks a site"),
        ("design -u 3 -b 4 -k 18446744073709551615", "The limit is 200,000 plots"),
        (
            "design -u 18446744073709551615 -b 4 -k 5",
            "the blocks have only 20 plots",
        ),
        ("design -u 3 -b 3 -k 4,4", "-b asks for 3 blocks, but -k lists 2 sizes."),
        ("design -u 3 -b 0 -k 4", "at least one block"),
        ("evaluate no-such-file.csv", "no-such-file.csv cannot be read"),
    ] {
        let (code, output, messages) = twinplot(arguments, "");
        assert_eq!((code, output.as_str()), (2, ""), "{arguments}: {messages}");
        assert!(messages.contains(cause), "{arguments}: {messages}");
    }
}
