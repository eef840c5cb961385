//! The commands that find records, such as `phrases` and `terms`. Each is made from its extractor's declaration.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, value_parser};

use super::options::ModelOption;
use super::streaming::Files;
use super::terminal;
use crate::Result;
use crate::extract::{ExtractOption, Extraction, Extractor, OptionType, OptionValue, RecordFormat};

#[derive(Args)]
struct Shared {
    #[command(flatten)]
    model: ModelOption,
    #[command(flatten)]
    files: Files,
}

pub fn command(extractor: &Extractor) -> clap::Command {
    let default = match extractor.formats[0] {
        RecordFormat::Table if extractor.follows_extension => {
            "the extension of -o; table on a terminal, or else tsv"
        }
        RecordFormat::Table => "table on a terminal, or else tsv",
        first => first.name(),
    };
    let to = Arg::new("to")
        .long("to")
        .value_name("FORMAT")
        .help(format!("The output's format [default: {default}]"))
        .value_parser(PossibleValuesParser::new(
            extractor.formats.iter().map(|format| format.name()),
        ));
    let command = clap::Command::new(extractor.name)
        .args(extractor.options.iter().map(argument))
        .arg(to);
    let command = Shared::augment_args(command).about(extractor.summary);
    match extractor.examples {
        "" => command,
        examples => command.after_help(format!("Examples:\n  {}", examples.replace('\n', "\n  "))),
    }
}

fn argument(option: &ExtractOption) -> Arg {
    let default = option.default().filter(|&default| default > 0);
    let help = option.help().to_owned()
        + &default
            .map(|default| format!(" [default: {default}]"))
            .unwrap_or_default();
    let argument = Arg::new(option.name())
        .long(option.name())
        .short(option.letter)
        .help(help);
    match option.kind() {
        OptionType::Flag => argument.action(ArgAction::SetTrue),
        OptionType::Integer => argument.value_name("N").value_parser(value_parser!(usize)),
        OptionType::Name if option.choices().is_empty() => argument.value_name("NAME"),
        OptionType::Name => argument
            .value_name("NAME")
            .value_parser(PossibleValuesParser::new(option.choices())),
        OptionType::Names => argument.value_name("NAMES").action(ArgAction::Append),
        OptionType::Texts => argument.value_name("TEXT").action(ArgAction::Append),
        OptionType::Lines => argument
            .value_name("FILE")
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf)),
        OptionType::Documents => argument
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .num_args(1..)
            .action(ArgAction::Append),
    }
}

fn value(option: &ExtractOption, matches: &ArgMatches) -> Option<OptionValue> {
    let name = option.name();
    Some(match option.kind() {
        OptionType::Flag => OptionValue::Flag(matches.get_flag(name)),
        OptionType::Integer => OptionValue::Integer(*matches.get_one(name)?),
        OptionType::Name => OptionValue::Text(matches.get_one::<String>(name)?.clone()),
        OptionType::Names | OptionType::Texts => {
            OptionValue::Texts(matches.get_many(name)?.cloned().collect())
        }
        OptionType::Lines | OptionType::Documents => OptionValue::Files {
            files: matches.get_many(name)?.cloned().collect(),
        },
    })
}

pub fn run(extractor: &Extractor, matches: &ArgMatches) -> Result<()> {
    let Shared { model, files } =
        Shared::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    let to = match matches.get_one::<String>("to") {
        Some(name) => name.parse()?,
        None => usual_format(extractor, &files),
    };
    // A bar would garble results that go to the same screen.
    let waits = matches!(to, RecordFormat::Table | RecordFormat::Html);
    let (inputs, reader) = files.open(waits || !files.is_on_screen())?;
    let mut extraction = Extraction::new(extractor.name, &model.load()?)?
        .reader(reader)
        .threads(files.threads());
    let mut also_read = Vec::from_iter(model.model);
    for option in extractor.options {
        let Some(value) = value(option, matches) else {
            continue;
        };
        if let OptionValue::Files { files: paths } = &value {
            also_read.extend(paths.iter().cloned());
            if option.kind() == OptionType::Documents {
                files.expect_also(paths, option.name())?;
            }
        }
        extraction = extraction.set(option.name(), value)?;
    }
    let mut output = files.create(&also_read, &inputs)?;
    extraction.write(inputs, to, &mut output)?;
    terminal::PROGRESS.finish_and_clear();
    output.commit()
}

fn usual_format(extractor: &Extractor, files: &Files) -> RecordFormat {
    let usual = match extractor.formats[0] {
        RecordFormat::Table if !files.is_on_screen() => RecordFormat::Tsv,
        first => first,
    };
    match files
        .named_format()
        .filter(|named| extractor.formats.contains(named))
    {
        Some(named) if extractor.follows_extension => named,
        named => files.keep_default(usual, named),
    }
}
