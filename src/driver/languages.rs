//! One thread's extractors: one for each language that it has met.

use super::Extractor;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;

/// Makes an extractor for a built-in model, or with none for the run's own.
pub(crate) type Maker<'m, E> = &'m (dyn Fn(Option<&'static Model>) -> Result<E> + Sync);

/// The language of the run's own model, as far as the driver cares.
const OWN: &str = "en";

pub(super) struct Extractors<'m, E> {
    make: Maker<'m, E>,
    is_by_language: bool,
    /// One that could be made, with its language. It also gets the documents that were lost.
    first: (&'static str, E),
    others: Vec<(&'static str, Result<E>)>,
}

impl<'m, E: Extractor> Extractors<'m, E> {
    /// It is an error if the options suit no model. Those that do not suit English may suit the others, which are all alike.
    pub fn new(make: Maker<'m, E>, is_by_language: bool) -> Result<Self> {
        let first = match make(None) {
            Ok(own) => (OWN, own),
            Err(error) if is_by_language && error.kind() != ErrorKind::Io => {
                let other = Model::LANGUAGES[1];
                let made = Model::built_in(other).and_then(|model| make(Some(model)));
                (other, made.map_err(|_| error)?)
            }
            Err(error) => return Err(error),
        };
        Ok(Extractors {
            make,
            is_by_language,
            first,
            others: Vec::new(),
        })
    }

    pub fn first(&mut self) -> &mut E {
        &mut self.first.1
    }

    /// The place among `others` of the extractor for `language`, unless the first is that.
    fn place(&mut self, language: Option<&'static str>) -> Option<usize> {
        let code = language.filter(|_| self.is_by_language).unwrap_or(OWN);
        if code == self.first.0 {
            return None;
        }
        let known = self.others.iter().position(|other| other.0 == code);
        Some(known.unwrap_or_else(|| {
            let made = match (code != OWN).then(|| Model::built_in(code)).transpose() {
                // A job that runs no model can read any language.
                Err(_) if self.first.1.decoder().is_none() => (self.make)(None),
                model => model.and_then(self.make),
            };
            self.others.push((code, made));
            self.others.len() - 1
        }))
    }

    /// The extractor for a document in `language`, or why it cannot be read.
    pub fn of(&mut self, language: Option<&'static str>) -> Result<&mut E> {
        match self.place(language).map(|place| &mut self.others[place]) {
            None => Ok(&mut self.first.1),
            Some((code, made)) => made
                .as_mut()
                .map_err(|error: &mut Error| error.for_language(code)),
        }
    }

    /// The same, but for a document that cannot be read it is the first.
    pub fn of_any(&mut self, language: Option<&'static str>) -> &mut E {
        match self.place(language).map(|place| &mut self.others[place].1) {
            Some(Ok(extractor)) => extractor,
            _ => &mut self.first.1,
        }
    }
}
