//! `chunkfst info`

use serde_json::{Map, Value, json};

use super::options::ModelOption;
use super::terminal;

/// Describe a model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chunkfst info -m model.cfst --json")]
pub struct InfoCommand {
    #[command(flatten)]
    model: ModelOption,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl InfoCommand {
    pub fn run(self) -> crate::Result<()> {
        let model = self.model.load()?;
        let fields = [
            ("kind", json!(model.kind().name())),
            ("format_version", json!(model.format_version())),
            ("states", json!(model.graph().state_count())),
            ("arcs", json!(model.graph().arc_count())),
            ("lexicon_entries", json!(model.lexicon_entries())),
            ("labels", model.labels().collect()),
            ("entities", model.entity_labels().collect()),
            ("tags", model.tags().collect()),
            ("parts", model.parts().map(|(name, _)| name).collect()),
        ];
        if self.json {
            let recorded = |option: &crate::options::OptionDeclaration| {
                let (_, value) = model
                    .details()
                    .find(|detail| detail.0 == option.name().replace('-', " "))?;
                Some((option.name(), value))
            };
            let options = model.kind().options().iter().filter_map(recorded).collect();
            let all = fields
                .into_iter()
                .chain([("options", options), ("details", model.details().collect())]);
            let object: Map<String, Value> =
                all.map(|(name, value)| (name.to_owned(), value)).collect();
            return terminal::print(format!("{}\n", Value::Object(object)));
        }
        let lines = fields
            .iter()
            .filter(|field| field.0 != "entities" || field.1 != json!([]))
            .map(|(name, value)| (name.replace('_', " "), plain(value)));
        let lines = lines.chain(
            model
                .details()
                .map(|(name, value)| (name.to_owned(), value.to_owned())),
        );
        terminal::print(
            lines
                .map(|(name, value)| format!("{name:<17} {value}\n"))
                .collect::<String>(),
        )
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}
