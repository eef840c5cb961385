//! Which files of a folder are documents.

use crate::error::Skip;
use std::path::Path;

/// The kinds of file that are no documents, by their extensions.
const BINARY: [(Skip, &str); 6] = [
    (
        Skip::Image,
        "ai avif bmp eps gif heic icns ico jpeg jpg png ps psd svg tif tiff webp xcf xpm",
    ),
    (
        Skip::Media,
        "aac avi flac m4a m4v mkv mov mp3 mp4 mpg ogg opus wav webm wmv",
    ),
    (Skip::Font, "eot otf pfb ttc ttf woff woff2"),
    (
        Skip::Archive,
        "7z bz2 crate deb dmg iso jar rar rpm tar tgz whl xz zip zst",
    ),
    (
        Skip::Program,
        "a class dll dylib exe node o pyc rlib so wasm",
    ),
    (Skip::Data, "bin cfst db lnk npy parquet pickle pkl sqlite"),
];

/// The same for files of text. A corpus in a folder may have any extension, such as `pl` for Polish.
const TEXTUAL: [(Skip, &str); 2] = [
    (
        Skip::Code,
        "ac am asm awk bash bat bzl c cc cjs cmake cmd coffee cpp cs css cts cxx dart diff el erl ex flow go gradle \
         groovy gyp h hpp hs ipynb java jl js jsx kt less lisp lua m m4 map mjs mk ml mts patch php pl pm proto ps1 py \
         pyi r rb rs s sass scala scss sed sh sql svelte swift tcl ts tsx vb vim vue zsh",
    ),
    (
        Skip::Data,
        "asc bib cfg conf crt csl desktop dtd env ini lock log pem plist po properties sum toml xsd xsl yaml yml",
    ),
];

/// The extension of `path` in lower case, before any `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let last = name.trim_end_matches(".gz").rsplit_once('.');
    last.map_or("", |(_, extension)| extension).to_owned()
}

/// What the name of a file shows it to be, if that is no document.
pub(super) fn skip_by_name(path: &Path, may_be_corpus: bool) -> Option<Skip> {
    let extension = extension(path);
    let textual = TEXTUAL.iter().filter(|_| !may_be_corpus);
    let has_it = |kind: &&(Skip, &str)| {
        kind.1
            .split_ascii_whitespace()
            .any(|known| known == extension)
    };
    // Office keeps the name of whoever has a file open in such a one beside it.
    let is_lock = path
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"~$"));
    BINARY
        .iter()
        .chain(textual)
        .find(has_it)
        .map(|kind| kind.0)
        .or(is_lock.then_some(Skip::Data))
}

/// Whether a tool made `folder` and all in it, as it lies under `root`.
pub(super) fn is_generated(folder: &Path, root: &Path) -> bool {
    let is_packages =
        folder.ends_with("node_modules") && !root.iter().any(|name| name == "node_modules");
    // Cargo tags its folder as a cache only if it was not there before.
    let marks = [
        "CACHEDIR.TAG",
        ".rustc_info.json",
        "pyvenv.cfg",
        "conda-meta",
    ];
    let is_bin = folder
        .file_name()
        .is_some_and(|name| name.eq_ignore_ascii_case("$recycle.bin"));
    is_packages || is_bin || marks.iter().any(|mark| folder.join(mark).exists())
}

/// What a file of no known kind is, if its `sample` is not prose.
pub(super) fn unlike_prose(sample: &str) -> Option<Skip> {
    if sample.is_empty() {
        return Some(Skip::Empty);
    }
    // A rule under a heading counts as one mark.
    let pairs = sample.as_bytes().windows(2);
    let marks = pairs
        .filter(|pair| b"{}[]=;<>_$\\".contains(&pair[1]) && pair[0] != pair[1])
        .count();
    let letters = sample.chars().filter(|c| c.is_alphabetic()).count();
    let lines = sample
        .lines()
        .filter(|line| !line.trim().is_empty())
        .count();
    // A manual page's source starts many of its lines with a request such as `.SH`.
    let is_request = |line: &&str| {
        line.strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '\\'))
    };
    let is_roff = sample.lines().filter(is_request).count() * 8 > lines.max(16);
    if sample.starts_with("#!") || is_roff || (marks > 5 && marks * 20 > letters) {
        return Some(Skip::Code);
    }
    let is_list = lines > 50 && letters < 12 * lines;
    (is_list || letters * 3 < sample.trim().len().saturating_sub(200) / 2).then_some(Skip::Data)
}
