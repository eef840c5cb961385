//! Messages name options as the command line does. This gives them the spelling of another caller.

/// How a caller spells options.
///
/// ```
/// use chunkfst::options::OptionSpelling;
///
/// let message = "see `--text-field`, or say `--from text`";
/// assert_eq!(OptionSpelling::Python.apply(message), "see `text_field`, or say `format=\"text\"`");
/// assert_eq!(OptionSpelling::JavaScript.apply(message), "see `textField`, or say `format: \"text\"`");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionSpelling {
    /// As keyword arguments.
    Python,
    /// As the keys of an object.
    JavaScript,
}

impl OptionSpelling {
    /// An error's or a note's `message`, with each option that stands in backquotes spelled this way.
    pub fn apply(self, message: &str) -> String {
        // What was found is the user's own text, and so is a line that is quoted.
        let line = |line: &str| match line.split_once(", found ") {
            _ if line.starts_with("  | ") => line.to_owned(),
            Some((expected, found)) => format!("{}, found {found}", self.respell(expected)),
            None => self.respell(line),
        };
        Vec::from_iter(message.split('\n').map(line)).join("\n")
    }

    fn respell(self, text: &str) -> String {
        let part = |(index, part): (usize, &str)| {
            self.option(part)
                .filter(|_| index % 2 == 1)
                .unwrap_or_else(|| part.to_owned())
        };
        Vec::from_iter(text.split('`').enumerate().map(part)).join("`")
    }

    fn option(self, written: &str) -> Option<String> {
        let written = if written == "-m" {
            "model"
        } else {
            written.strip_prefix("--")?
        };
        let (name, value) = written.split_once(' ').unzip();
        let mut words = match name.unwrap_or(written) {
            "from" => "format",
            name => name,
        }
        .split('-');
        let capitalised = |word: &str| {
            word.chars()
                .take(1)
                .flat_map(char::to_uppercase)
                .chain(word.chars().skip(1))
                .collect::<String>()
        };
        let (name, sign) = match self {
            OptionSpelling::Python => (Vec::from_iter(words).join("_"), "="),
            OptionSpelling::JavaScript => (
                words.next()?.to_owned() + &String::from_iter(words.map(capitalised)),
                ": ",
            ),
        };
        Some(value.map_or(name.clone(), |value| format!("{name}{sign}\"{value}\"")))
    }
}
