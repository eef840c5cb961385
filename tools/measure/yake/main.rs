//! A peer in the benchmark: prints the ten keywords that `yake-rust` finds in each file, on one line with tabs.

use yake_rust::{Config, StopWords, get_n_best};

fn main() -> std::io::Result<()> {
    let stop_words = StopWords::predefined("en").expect("the feature `en` is on");
    let config = Config {
        ngrams: 3,
        ..Config::default()
    };
    for path in std::env::args_os().skip(1) {
        let found = get_n_best(10, &std::fs::read_to_string(path)?, &stop_words, &config);
        let keywords = Vec::from_iter(found.into_iter().map(|item| item.keyword));
        println!("{}", keywords.join("\t"));
    }
    Ok(())
}
