//! The models that are compiled into the program, one for each language. Each is loaded when it is first needed.

use std::sync::OnceLock;

use super::Model;
use crate::error::{Error, Result, quote};

/// The code and the file of each language but English, as far as this build has them.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/languages.rs"));

#[cfg(feature = "english")]
static ENGLISH: Option<&[u8]> = Some(include_bytes!("../../grammars/english.cfst"));
#[cfg(not(feature = "english"))]
static ENGLISH: Option<&[u8]> = None;

/// How many languages can be built in.
pub(crate) const LANGUAGES: usize = 9;

fn number_of(code: &str) -> Option<usize> {
    Model::LANGUAGES.iter().position(|&own| own == code)
}

impl Model {
    /// The ISO 639-1 codes of the languages that can be [built in](Model::built_in).
    pub const LANGUAGES: [&str; LANGUAGES] = ["en", "de", "es", "fr", "it", "nl", "pt", "zh", "ja"];

    /// The built-in model of the language with this `code`. The packed crate has English alone.
    ///
    /// ```
    /// # if let Ok(german) = chunkfst::Model::built_in("de") {
    /// let sentence = german.decoder().words(["Der", "Hund", "schläft"])?;
    /// assert_eq!(sentence.to_string(), "[NP Der/DET Hund/NOUN] [VP schläft/VERB]");
    /// # }
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub fn built_in(code: &str) -> Result<&'static Model> {
        static MODELS: [OnceLock<Model>; LANGUAGES] = [const { OnceLock::new() }; LANGUAGES];
        let Some(number) = number_of(code) else {
            let expected = format!(
                "a language that has a model ({})",
                Model::LANGUAGES.join(", ")
            );
            return Err(Error::usage(expected, quote(code)).hint("`chunkfst compile language` makes a model, and `--language en` reads any text as English"));
        };
        let file = FILES.iter().find(|file| file.0 == code).map(|file| file.1);
        let Some(bytes) = file.or(ENGLISH.filter(|_| number == 0)) else {
            return Err(Error::usage("a language that this build has", quote(code)).hint(format!("name its model with `-m`: the repository has it as grammars/languages/{code}.cfst")));
        };
        Ok(MODELS[number]
            .get_or_init(|| Model::from_static(bytes).expect("a built-in model is valid")))
    }

    /// The built-in English model, which tags with Penn Treebank tags and finds the chunks of CoNLL-2000.
    ///
    /// It is loaded on first use. The model, unlike the code, is under CC BY-SA 4.0: see `docs/credits.md`.
    #[cfg(feature = "english")]
    pub fn english() -> &'static Model {
        Model::built_in("en").expect("this build has English")
    }

    /// This model for English alone. An [`Extraction`](crate::extract::Extraction) or a [`Pipeline`](crate::Pipeline) then gives any
    /// other document of raw text to the [built-in](Model::built_in) model of its language, as the command does with no `-m`.
    pub fn by_language(&self) -> Model {
        Model {
            is_by_language: true,
            ..self.clone()
        }
    }

    /// The ISO 639-1 code of its language, if it names one.
    pub fn language_code(&self) -> Option<&'static str> {
        match self.details().find(|detail| detail.0 == "language")?.1 {
            "English" => Some("en"),
            code => crate::text::known_code(code),
        }
    }

    /// The place of its language in [`Model::LANGUAGES`], or else 0.
    pub(crate) fn language_number(&self) -> usize {
        self.language_code().and_then(number_of).unwrap_or(0)
    }

    /// The model for a run whose documents are all in the `named` language, if one is named.
    pub(crate) fn for_language(&self, named: Option<&str>) -> Result<Model> {
        Ok(match named.filter(|_| self.is_by_language) {
            Some("en") => Model {
                is_by_language: false,
                ..self.clone()
            },
            Some(code) => Model::built_in(code)?.clone(),
            None => self.clone(),
        })
    }
}
