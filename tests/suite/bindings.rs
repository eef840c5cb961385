//! The types that the Python and npm packages have for each command, which are made from its declaration.
//!
//! With `CHUNKFST_UPDATE` set to the repository's folder, the test writes those files anew.

use chunkfst::corpus::ReadOptions;
use chunkfst::extract::CommandDeclaration;
use chunkfst::options::Options;
use serde_json::{Value, json};

use crate::workspace::check_generated;

const NOTICE: &str = "The test `bindings` makes this file from the declarations of the commands.";

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn text<'v>(value: &'v Value, key: &str) -> &'v str {
    value[key].as_str().unwrap()
}

fn choices(option: &Value, separator: &str) -> String {
    Vec::from_iter(items(&option["choices"]).map(Value::to_string)).join(separator)
}

fn python_type(option: &Value) -> String {
    let plain = match text(option, "type") {
        "name" if !choices(option, "").is_empty() => {
            return format!("Literal[{}]", choices(option, ", "));
        }
        "flag" => "bool",
        "integer" => "int",
        "number" => "float",
        "name" => "str",
        "file" => "str | PathLike[str]",
        "lines" | "documents" => "Iterable[str] | PathLike[str]",
        _ => "Iterable[str]",
    };
    plain.to_owned()
}

#[test]
fn python_has_the_types_of_every_command() {
    let mut stub = format!(
        "# {NOTICE}\n# fmt: off\n# ruff: noqa\nfrom collections.abc import Iterable\nfrom os import PathLike\nfrom typing import Literal, TypedDict\n\n\
        from typing_extensions import Unpack\n\nfrom chunkfst._extract import Documents\nfrom chunkfst._model import Model\nfrom chunkfst._table import Table\n\n"
    );
    stub += &format!(
        "__all__ = {}\n\nclass ReadOptions(TypedDict, total=False):\n",
        json!(Vec::from_iter(
            CommandDeclaration::ALL.iter().map(|it| it.name)
        ))
    );
    for option in items(&json!(ReadOptions::DECLARATIONS)) {
        stub += &format!(
            "    {}: {} | None\n",
            text(option, "field"),
            python_type(option)
        );
    }
    for command in items(&json!(CommandDeclaration::ALL)) {
        stub += &format!(
            "\ndef {}(\n    texts: Documents,\n    *,\n    model: Model | None = ...,\n    threads: int = ...,\n",
            text(command, "name")
        );
        for option in items(&command["options"]) {
            stub += &format!(
                "    {}: {} | None = ...,\n",
                text(option, "field"),
                python_type(option)
            );
        }
        stub += &format!(
            "    **reading: Unpack[ReadOptions],\n) -> Table:\n    \"\"\"{}.\"\"\"\n",
            text(command, "summary")
        );
    }
    check_generated("tools/python/chunkfst/_commands.pyi", stub.as_bytes());
}

fn typescript_option(option: &Value) -> String {
    let mut words = text(option, "field").split('_');
    let name = words.next().unwrap().to_owned()
        + &String::from_iter(words.map(|word| word[..1].to_uppercase() + &word[1..]));
    let kind = match text(option, "type") {
        "name" if !choices(option, "").is_empty() => &choices(option, " | "),
        "flag" => "boolean",
        "integer" | "number" => "number",
        "name" | "file" => "string",
        _ => "Iterable<string>",
    };
    format!("  /** {} */\n  {name}?: {kind};\n", text(option, "help"))
}

fn typescript_field(field: &Value) -> String {
    let name = text(field, "name");
    let kind = match text(field, "type") {
        "text" => "string",
        "boolean" => "boolean",
        _ => "number",
    };
    // Every input there is raw text, and so has offsets.
    let is_optional = field["is_optional"] == true && name != "start" && name != "end";
    if is_optional {
        format!("  {name}?: {kind} | null;\n")
    } else {
        format!("  {name}: {kind};\n")
    }
}

#[test]
fn typescript_has_the_types_of_every_command() {
    let mut types = format!(
        "// {NOTICE}\n\nimport type {{ Counted, ReadOptions, Texts }} from \"./index.js\";\n"
    );
    let mut methods = String::new();
    for command in items(&json!(CommandDeclaration::ALL)) {
        let (name, options, record) = (
            text(command, "name"),
            text(command, "options_type"),
            command["record"][0].as_str().unwrap(),
        );
        let own = items(&command["options"])
            .filter(|option| option["field"] != "count" && option["type"] != "file");
        types += &format!(
            "\nexport interface {options} extends ReadOptions {{\n{}}}\n",
            String::from_iter(own.map(typescript_option))
        );
        let parts = if record == "Match" {
            "  [part: string]: string | number | null | undefined;\n"
        } else {
            ""
        };
        let fields = String::from_iter(items(&command["record"][1]).map(typescript_field));
        types +=
            &format!("\nexport interface {record} {{\n{fields}  context?: string;\n{parts}}}\n");
        methods += &format!("  /** {}. */\n", text(command, "summary"));
        let counted = Vec::from_iter(items(&command["counted"]).map(Value::to_string)).join(" | ");
        if !counted.is_empty() {
            methods += &format!(
                "  {name}(texts: Texts, options: {options} & {{ count: true }}): Counted<{record}, {counted}>[];\n"
            );
        }
        methods += &format!("  {name}(texts: Texts, options?: {options}): {record}[];\n");
    }
    types += "\n/** Each text is a document, whose `doc` is its position, or `-` for a lone string. */\n";
    check_generated(
        "tools/js/src/commands.d.ts",
        format!("{types}export interface Extractors {{\n{methods}}}\n").as_bytes(),
    );
}
