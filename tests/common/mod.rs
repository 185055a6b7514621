//! Running the command line as a script does, in a folder that is free to write to.

#![allow(dead_code, reason = "each file of tests uses a part")]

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

/// A number from −0.5 to 0.5 that depends only on `key`.
pub fn noise(key: u64) -> f64 {
    let mixed = (0..3).fold(key + 1, |bits, _| {
        (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    });
    (mixed >> 11) as f64 / (1_u64 << 53) as f64 - 0.5
}
