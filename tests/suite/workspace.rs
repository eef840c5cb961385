//! A temporary folder in which to run the command, and the sample data.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use chunkfst::corpus::Reader;
use chunkfst::{Model, Sentence, compile};

pub const TRAIN: &str = include_str!("../../samples/train.txt");
pub const TEST: &str = include_str!("../../samples/test.txt");

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The text of `tests/samples/sample.{format}`.
pub fn sample(format: &str) -> String {
    std::fs::read_to_string(in_repository(&format!("tests/samples/sample.{format}"))).unwrap()
}

/// A path under `CHUNKFST_CORPORA`. A test that cannot find it fails.
pub fn corpus(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("CHUNKFST_CORPORA").expect("CHUNKFST_CORPORA names the corpora"))
        .join(name)
}

pub fn parse(content: impl AsRef<[u8]>) -> Vec<Sentence> {
    Reader::new().parse(content).unwrap()
}

/// Sentences in the `brackets` format.
pub fn lines(sentences: &[Sentence]) -> String {
    sentences
        .iter()
        .filter(|sentence| !sentence.is_empty())
        .map(|sentence| format!("{sentence}\n"))
        .collect()
}

/// A model of each kind, from the sample corpus.
pub fn every_kind() -> Vec<Model> {
    let corpus = parse(TRAIN);
    let integrated = compile::Integrated::new().compile(&corpus).unwrap();
    let hmm = compile::Hmm::new().compile(&corpus).unwrap();
    let others = [
        compile::Phi2::new().compile(&corpus),
        compile::ChunkBigram::new().compile(&corpus),
        compile::Perceptron::new().compile(&corpus),
        compile::Network::new().passes(12).compile(&corpus),
        compile::Grammar::load(in_repository("grammars/english.grammar"))
            .unwrap()
            .tagger(&hmm)
            .compile(),
        compile::Att::new().tagger(&hmm).compile(integrated.graph()),
    ];
    [integrated, hmm]
        .into_iter()
        .chain(others.map(Result::unwrap))
        .chain(kinds_with_more_layers())
        .collect()
}

/// A tree with a clause over the chunks of `sentence`.
fn as_tree(sentence: &Sentence) -> String {
    let mut leaves = Vec::from_iter(
        sentence
            .tokens()
            .map(|token| format!("({} {})", token.tag().unwrap(), token.text())),
    );
    for chunk in sentence.chunks() {
        leaves[chunk.tokens().start].insert_str(0, &format!("({} ", chunk.label()));
        leaves[chunk.tokens().end - 1].push(')');
    }
    format!("(S {})\n", leaves.join(" "))
}

/// A cascade, a language and a finder of entities. The built-in model gives the sample corpus the layers that they learn.
fn kinds_with_more_layers() -> [Model; 3] {
    let workspace = Workspace::new();
    workspace.write(
        "trees.mrg",
        String::from_iter(parse(TRAIN).iter().filter(|it| !it.is_empty()).map(as_tree)),
    );
    workspace.write(
        "names.txt",
        "Ann Berg left Oslo.\n\nThe ferry took Tom to Bergen.",
    );
    workspace.ok("chunkfst chunk train.txt --parse --lemmas -o train.conllu");
    workspace.ok("chunkfst chunk names.txt --entities -o names.conllu");
    workspace.ok("chunkfst compile hmm train.txt -o hmm");
    [
        "cascade trees.mrg",
        "language train.conllu",
        "entities names.conllu --base hmm",
    ]
    .map(|arguments| {
        workspace.ok(&format!("chunkfst compile {arguments} -o model"));
        Model::load(workspace.path("model")).unwrap()
    })
}

pub struct Outcome {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// It starts with the sample corpus, as `train.txt` and `test.txt`.
pub struct Workspace(tempfile::TempDir);

impl Workspace {
    pub fn new() -> Workspace {
        let workspace = Workspace(tempfile::tempdir().unwrap());
        workspace.write("train.txt", TRAIN);
        workspace.write("test.txt", TEST);
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The command for `line`, split at spaces. `chunkfst` is the one under test, and `@x` a corpus.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line
            .split(' ')
            .map(|word| word.strip_prefix('@').map_or(word.into(), corpus));
        let program = words.next().filter(|name| name != Path::new("chunkfst"));
        let mut command = Command::new(program.unwrap_or(env!("CARGO_BIN_EXE_chunkfst").into()));
        command.args(words).current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str, input: impl AsRef<[u8]>) -> Outcome {
        let mut child = self
            .command(line)
            .spawn()
            .unwrap_or_else(|error| panic!("{line}: {error}"));
        let mut stdin = child.stdin.take().unwrap();
        let input = input.as_ref().to_vec();
        // A command may rightly stop before it has read everything.
        std::thread::spawn(move || stdin.write_all(&input));
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome {
            code: output.status.code(),
            out,
            err,
        }
    }

    /// The standard output of a command that must succeed on `input`.
    pub fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> String {
        let outcome = self.run(line, input);
        assert_eq!(outcome.code, Some(0), "{line}: {}", outcome.err);
        outcome.out
    }

    pub fn ok(&self, line: &str) -> String {
        self.pipe(line, "")
    }

    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(line)).unwrap()
    }

    /// Checks that a command exits with `code`, and says each of `phrases`.
    #[track_caller]
    pub fn fails(&self, line: &str, input: impl AsRef<[u8]>, code: i32, phrases: &[&str]) {
        let Outcome {
            code: found, err, ..
        } = self.run(line, input);
        assert_eq!(found, Some(code), "{line}: {err}");
        assert!(
            phrases.iter().all(|phrase| err.contains(phrase)),
            "{line}: {phrases:?} in {err}"
        );
    }
}

/// Each of `texts` as a document.
pub fn documents<'a, T: AsRef<str> + ?Sized + 'a>(
    texts: impl IntoIterator<Item = &'a T>,
) -> Vec<chunkfst::corpus::Input<'a>> {
    let document = |(number, text): (usize, &'a T)| {
        chunkfst::corpus::Input::text(number.to_string(), text.as_ref().as_bytes())
    };
    texts.into_iter().enumerate().map(document).collect()
}

/// The objects of some JSON Lines.
pub fn rows(lines: &str) -> Vec<serde_json::Value> {
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Checks that the repository's file at `path` holds `expected`, or writes it in the folder that `CHUNKFST_UPDATE` names.
pub fn check_generated(path: &str, expected: &[u8]) {
    if let Some(folder) = std::env::var_os("CHUNKFST_UPDATE") {
        return std::fs::write(std::path::Path::new(&folder).join(path), expected).unwrap();
    }
    let is_current = std::fs::read(in_repository(path)).is_ok_and(|found| found == expected);
    assert!(
        is_current,
        "{path} is out of date: run `CHUNKFST_UPDATE=. cargo test`"
    );
}
