//! The `chunkfst` command. All of it is in the library's `cli` module, which the Python package runs too.

fn main() -> std::process::ExitCode {
    chunkfst::cli::run(std::env::args_os()).into()
}
