//! The commands that find records, such as `phrases` and `terms`. Each is made from its declaration.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgMatches, Args, FromArgMatches};

use super::declared::{Given, argument};
use super::files::Files;
use super::options::ModelOption;
use crate::Result;
use crate::extract::{CommandDeclaration, Extraction, RecordFormat};
use crate::options::{OptionType, OptionValue};

#[derive(Args)]
struct Shared {
    #[command(flatten)]
    model: ModelOption,
    #[command(flatten)]
    files: Files,
}

pub fn command(declaration: &CommandDeclaration) -> clap::Command {
    let usual = match declaration.formats[0] {
        RecordFormat::Table => "table on a terminal, or else tsv",
        first => first.name(),
    };
    let to = Arg::new("to")
        .long("to")
        .value_name("FORMAT")
        .help(format!(
            "The output's format [default: the extension of -o; {usual}]"
        ))
        .value_parser(PossibleValuesParser::new(
            declaration.formats.iter().map(|format| format.name()),
        ));
    let command = clap::Command::new(declaration.name)
        .args(declaration.options.iter().map(argument))
        .arg(to);
    let examples = format!(
        "Examples:\n  {}",
        declaration.examples.replace('\n', "\n  ")
    );
    Shared::augment_args(command)
        .about(declaration.summary)
        .after_help(examples)
}

pub fn run(declaration: &CommandDeclaration, matches: &ArgMatches) -> Result<()> {
    let Shared { model, files } =
        Shared::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    let to = match matches.get_one::<String>("to") {
        Some(name) => name.parse()?,
        None => usual_format(declaration, &files)?,
    };
    // A bar would garble results that go to the same screen as they come.
    let waits = matches!(to, RecordFormat::Table | RecordFormat::Html);
    let (inputs, reader) = files.open(waits || !files.is_on_screen())?;
    let mut extraction = Extraction::new(declaration.name, &model.load()?)?
        .reader(reader)
        .threads(files.threads());
    let given = Given::new(declaration.options, matches);
    for given in given.values() {
        let (option, value) = given?;
        if let (OptionType::Documents, OptionValue::Files { files: paths }) =
            (option.kind(), &value)
        {
            files.expect_also(paths, &option.name())?;
        }
        extraction = extraction.set(option.field, value)?;
    }
    let mut output = files.create(given.files().into_iter().chain(model.model).collect())?;
    let outcome = extraction.write(inputs, to, &mut output);
    output.finish(outcome)
}

fn usual_format(declaration: &CommandDeclaration, files: &Files) -> Result<RecordFormat> {
    let named = files.named_format(|format| declaration.formats.contains(&format))?;
    Ok(named.unwrap_or(match declaration.formats[0] {
        RecordFormat::Table if !files.is_on_screen() => RecordFormat::Tsv,
        first => first,
    }))
}
