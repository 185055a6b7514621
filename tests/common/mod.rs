//! Running the command line as a script does, in a folder that is free to write to.

use std::io::Write;
use std::process::{Command, Output, Stdio};

pub fn twinplot(arguments: &str, input: &str) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_twinplot"))
        .current_dir(env!("CARGO_TARGET_TMPDIR"))
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

pub fn printed(arguments: &str, input: &str) -> String {
    let output = twinplot(arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn refusal(arguments: &str, input: &str) -> String {
    let output = twinplot(arguments, input);
    assert_eq!(output.status.code(), Some(2));
    String::from_utf8(output.stderr).unwrap()
}
