//! The `chunkfst` command. All of it is in the library's `cli` module, which the Python package runs too.

fn main() -> std::process::ExitCode {
    // Windows leaves it to each program to expand `*.pdf`.
    chunkfst::cli::run(wild::args_os()).into()
}
