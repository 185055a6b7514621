//! The command line.

fn main() -> std::process::ExitCode {
    twinplot::programs::command_line()
}
