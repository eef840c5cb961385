//! The table of named sections that format 2 is made of.

use crate::error::{Error, ErrorKind, Result, quote};

/// A row of the table: the name, padded with zeros, then the flags, the CRC-32 and the length.
const NAME: usize = 16;
const ROW: usize = NAME + 16;
/// The flag of a section that a reader may skip if it does not know the name.
const OPTIONAL: u32 = 1;

pub(super) struct Section<B> {
    pub name: String,
    pub optional: bool,
    pub bytes: B,
}

impl<B> Section<B> {
    /// Passes over a section of unknown name, if it allows that.
    pub fn skip(&self) -> Result<()> {
        if self.optional {
            Ok(())
        } else {
            Err(newer("sections that this release knows", quote(&self.name)))
        }
    }
}

pub(super) fn newer(expected: impl std::fmt::Display, found: impl std::fmt::Display) -> Error {
    Error::mismatch(ErrorKind::Model, expected, found)
        .hint("the model is from a newer release: upgrade chunkfst")
}

pub(super) fn verify(bytes: &[u8], stated: u32) -> Result<()> {
    let actual = crc32fast::hash(bytes);
    if actual != stated {
        return Err(Error::input(
            format!("the checksum {stated:08x}"),
            format!("{actual:08x}"),
        ));
    }
    Ok(())
}

/// The payload that holds `sections`, and the checksum of its table.
pub(super) fn join(sections: &[Section<Vec<u8>>]) -> (Vec<u8>, u32) {
    let mut payload = (sections.len() as u64).to_le_bytes().to_vec();
    for section in sections {
        payload.extend(section.name.bytes().chain([0; NAME]).take(NAME));
        payload.extend((if section.optional { OPTIONAL } else { 0 }).to_le_bytes());
        payload.extend(crc32fast::hash(&section.bytes).to_le_bytes());
        payload.extend((section.bytes.len() as u64).to_le_bytes());
    }
    let checksum = crc32fast::hash(&payload);
    for section in sections {
        payload.extend_from_slice(&section.bytes);
    }
    (payload, checksum)
}

/// The sections of `payload`, once every checksum has held.
pub(super) fn split(payload: &[u8], checksum: u32) -> Result<Vec<Section<&[u8]>>> {
    let short = || Error::input("room for every section", "too little");
    let count = u64::from_le_bytes(*payload.first_chunk().ok_or_else(short)?);
    let table_end = usize::try_from(count)
        .ok()
        .and_then(|count| count.checked_mul(ROW)?.checked_add(8));
    let (table, mut rest) = table_end
        .and_then(|end| payload.split_at_checked(end))
        .ok_or_else(short)?;
    verify(table, checksum)?;
    let mut sections = Vec::new();
    for row in table[8..].as_chunks::<ROW>().0 {
        let (name, numbers) = row.split_at(NAME);
        let [flags, checksum, low, high] =
            bytemuck::pod_read_unaligned::<[u32; 4]>(numbers).map(u32::from_le);
        let bytes = rest
            .split_off(..low as usize)
            .filter(|_| high == 0)
            .ok_or_else(short)?;
        verify(bytes, checksum)?;
        let name = String::from_utf8_lossy(name)
            .trim_end_matches('\0')
            .to_owned();
        sections.push(Section {
            name,
            optional: flags & OPTIONAL != 0,
            bytes,
        });
    }
    if rest.is_empty() {
        Ok(sections)
    } else {
        Err(Error::input("nothing after the last section", "more"))
    }
}
