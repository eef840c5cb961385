//! Dependency trees, and the relations that are read from them.

use chunkfst::compile::Language;
use chunkfst::corpus::Reader;
use chunkfst::{Model, Sentence};

use crate::workspace::{Workspace, in_repository};

fn assert_is_tree(sentence: &Sentence) {
    let heads = Vec::from_iter(sentence.tokens().map(|token| token.head()));
    assert_eq!(heads.iter().filter(|head| head.is_none()).count(), 1);
    let mut leads_to_root = vec![false; heads.len()];
    for (word, token) in sentence.tokens().enumerate() {
        assert_eq!(token.relation() == Some("root"), token.head().is_none());
        let path =
            std::iter::successors(Some(word), |&it| heads[it]).take_while(|&it| !leads_to_root[it]);
        let path = Vec::from_iter(path.take(heads.len() + 1));
        assert!(path.len() <= heads.len(), "a cycle");
        path.into_iter().for_each(|it| leads_to_root[it] = true);
    }
}

#[test]
fn any_words_make_one_tree_with_one_root() {
    let words = [
        "the", "of", "(", ")", ",", "and", "that", "said", "dog", "\"", ".", "to", "very", "X9",
    ];
    let mut chance = fastrand::Rng::with_seed(7);
    let mut decoder = Model::english().decoder().parse(true);
    for length in (1..200).chain([10_000]) {
        let choice = chance.usize(1..=words.len());
        assert_is_tree(
            &decoder
                .words((0..length).map(|_| words[chance.usize(..choice)]))
                .unwrap(),
        );
    }
}

#[test]
fn trees_are_written_in_conllu_json_html_and_dot() {
    let workspace = Workspace::new();
    let shown = |options: &str| {
        workspace.pipe(
            &format!("chunkfst chunk --parse {options}"),
            "The pump was fixed.",
        )
    };
    assert!(
        shown("--to conllu")
            .contains("\n2\tpump\t_\tNOUN\tNN\tNumber=Sing\t4\tnsubj:pass\t_\tChunk=I-NP\n")
    );
    assert!(
        shown("--to jsonl").contains(r#""tag":"VBN","upos":"VERB","head":null,"relation":"root""#)
    );
    assert!(shown("--to jsonl").contains(r#""upos":"DET","head":1,"relation":"det""#));
    assert!(shown("--to html").contains(">aux:pass</text>"));
    assert!(
        workspace
            .pipe("chunkfst chunk --parse --to html --from text", "a <b> c")
            .contains(">&lt;")
    );
    assert!(
        workspace
            .ok("chunkfst dot --parse --sentence Go!")
            .contains("w0 -> w1 [label=\" punct\"]")
    );
    assert!(
        workspace
            .ok("chunkfst dot --part parser --top 0")
            .contains("depth 8")
    );
    workspace.fails("chunkfst chunk --parse --to brackets", "", 2, &["--parse"]);
}

#[test]
fn english_has_universal_tags_wherever_they_are_asked_for() {
    let workspace = Workspace::new();
    assert_eq!(
        workspace.pipe("chunkfst chunk --upos", "Dogs slept."),
        "[NP Dogs/NOUN] [VP slept/VERB] ./PUNCT\n"
    );
    workspace.write(
        "gold.conllu",
        workspace.pipe("chunkfst chunk --upos --to conllu", "Dogs slept."),
    );
    assert!(
        String::from_utf8(workspace.read("gold.conllu"))
            .unwrap()
            .contains("\tDogs\t_\tNOUN\tNNS\t")
    );
    assert_eq!(
        workspace.json("chunkfst eval gold.conllu --upos --json")["tag_accuracy"],
        100.0
    );
}

#[test]
fn sentence_ids_are_distinct_and_letters_composed() {
    let workspace = Workspace::new();
    workspace.write("a/b/c.txt", "The cafe\u{301} shut. It is gone.");
    let out = workspace.ok("chunkfst chunk a/b/c.txt a/b/c.txt --to conllu");
    let ids = Vec::from_iter(
        out.lines()
            .filter_map(|line| line.strip_prefix("# sent_id = ")),
    );
    assert_eq!(
        ids,
        [
            "a_b_c.txt-1",
            "a_b_c.txt-2",
            "a_b_c.txt-1.2",
            "a_b_c.txt-2.2"
        ]
    );
    assert!(out.contains("\tcafé\t") && !out.contains('\u{301}'));
}

#[test]
fn a_parser_is_learned_from_any_treebank() {
    let treebank = Reader::new()
        .read(in_repository("samples/treebank.conllu"))
        .unwrap();
    let model = Language::new()
        .parse(true)
        .passes(16)
        .compile(&treebank)
        .unwrap();
    let model = Model::from_bytes(&model.to_bytes()).unwrap();
    let scores = chunkfst::eval::evaluate(&model, &treebank, true).unwrap();
    assert!(scores.attachment().unwrap().labelled() > 90.0, "{scores}");
    assert_is_tree(
        &model
            .decoder()
            .parse(true)
            .words(["mots", "tout", "neufs"])
            .unwrap(),
    );
    assert!(
        Language::new()
            .compile(&treebank)
            .unwrap()
            .decoder()
            .parse(true)
            .words(["a"])
            .is_err()
    );
}

#[test]
fn a_treebank_with_a_bad_head_is_refused_and_one_of_another_scheme_gets_a_warning() {
    let workspace = Workspace::new();
    let treebank = std::fs::read_to_string(in_repository("samples/treebank.conllu")).unwrap();
    for head in ["9", "x", "-1"] {
        workspace.write(
            "bad.conllu",
            format!(
                "1\tIl\t_\tPRON\t_\t_\t0\troot\t_\t_\n2\tdort\t_\tVERB\t_\t_\t{head}\tdep\t_\t_\n"
            ),
        );
        workspace.fails(
            "chunkfst compile language bad.conllu -o a.cfst",
            "",
            1,
            &["bad.conllu:2", "HEAD"],
        );
    }
    workspace.write("other.conllu", treebank.replace("\tnsubj\t", "\tSUBJ\t"));
    workspace.fails(
        "chunkfst compile language other.conllu -o a.cfst",
        "",
        0,
        &["warning", "`SUBJ`"],
    );
}

/// The relations of a tree that is written as `word/TAG/head/relation`, each as `subject|verb|preposition|object`.
fn relations(tree: &str) -> Vec<String> {
    let mut conllu = String::new();
    for (word, number) in tree.split_whitespace().zip(1..) {
        let [word, tag, head, relation] = Vec::from_iter(word.split('/'))[..] else {
            panic!("{word}")
        };
        let (universal, own) = tag.split_once('+').unwrap_or((tag, "_"));
        conllu +=
            &format!("{number}\t{word}\t_\t{universal}\t{own}\t_\t{head}\t{relation}\t_\t_\n");
    }
    let rows = Workspace::new().pipe("chunkfst relations --from conllu", conllu);
    let row = |row: &str| {
        let cells = Vec::from_iter(row.split('\t'));
        format!(
            "{}|{}|{}|{}{}",
            cells[2],
            cells[3],
            cells[8],
            cells[4],
            if cells[9] == "true" { "!" } else { "" }
        )
    };
    rows.lines().skip(1).map(row).collect()
}

#[test]
fn relations_are_in_the_active_voice_with_a_row_for_each_item_of_a_list() {
    let cases: [(&str, &[&str]); 12] = [
        (
            "it/PRON/3/nsubj:pass was/AUX/3/aux:pass built/VERB/0/root by/ADP/5/case Ann/PROPN/3/obl:agent",
            &["Ann|built||it"],
        ),
        (
            "it/PRON/4/nsubj:pass was/AUX/4/aux:pass not/PART/4/advmod built/VERB/0/root",
            &["|built||it!"],
        ),
        (
            "huts/NOUN/0/root built/VERB+VBN/1/acl by/ADP/4/case Ann/PROPN/2/obl",
            &["Ann|built||huts"],
        ),
        (
            "the/DET/2/det man/NOUN/0/root who/PRON/4/nsubj ran/VERB/2/acl:relcl",
            &["the man|ran||"],
        ),
        (
            "books/NOUN/0/root I/PRON/3/nsubj read/VERB/1/acl:relcl",
            &["I|read||books"],
        ),
        (
            "huts/NOUN/0/root in/ADP/3/case which/PRON/5/obl we/PRON/5/nsubj slept/VERB/1/acl:relcl",
            &["we|slept||", "we|slept|in|huts"],
        ),
        (
            "I/PRON/2/nsubj asked/VERB/0/root Al/PROPN/2/obj to/PART/5/mark buy/VERB/2/xcomp tea/NOUN/5/obj",
            &["I|asked||Al", "Al|buy||tea"],
        ),
        (
            "Al/PROPN/4/nsubj and/CCONJ/3/cc Jo/PROPN/1/conj wash/VERB/0/root and/CCONJ/6/cc dry/VERB/4/conj cups/NOUN/4/obj",
            &[
                "Al|wash||cups",
                "Jo|wash||cups",
                "Al|dry||cups",
                "Jo|dry||cups",
            ],
        ),
        (
            "the/DET/2/det sound/NOUN/5/nsubj is/AUX/5/cop very/ADV/5/advmod thin/ADJ/0/root and/CCONJ/7/cc flat/ADJ/5/conj",
            &["the sound|is||very thin", "the sound|is||flat"],
        ),
        (
            "it/PRON/4/nsubj is/AUX/4/cop in/ADP/4/case Rome/PROPN/0/root",
            &["it|is|in|Rome"],
        ),
        (
            "Al/PROPN/2/nsubj switched/VERB/0/root it/PRON/2/obj off/ADP/2/compound:prt",
            &["Al|switched off||it"],
        ),
        (
            "Al/PROPN/2/nsubj gave/VERB+VBD/0/root Jo/PROPN/2/iobj no/DET/5/det tea/NOUN/2/obj",
            &["Al|gave||no tea!", "Al|gave|to|Jo!"],
        ),
    ];
    for (tree, rows) in cases {
        assert_eq!(relations(tree), rows, "{tree}");
    }
}

#[test]
fn relations_come_from_raw_text_alike_on_any_number_of_threads() {
    let workspace = Workspace::new();
    assert_eq!(
        workspace.pipe(
            "chunkfst relations --to jsonl",
            "The old pump did not lift the water."
        ),
        "{\"doc\":\"-\",\"sentence\":0,\"subject\":\"The old pump\",\"verb\":\"lift\",\"object\":\"the water\",\"subject_head\":\"pump\",\
         \"lemma\":\"lift\",\"object_head\":\"water\",\"preposition\":\"\",\"negated\":true,\"start\":21,\"end\":25,\
         \"predicate\":\"did not lift\",\"stance\":\"fact\",\"under\":\"\",\"clause\":\"\",\"subject_name\":null,\"object_name\":null,\
         \"subject_start\":0,\"subject_end\":12,\"object_start\":26,\"object_end\":35}\n"
    );
    let text = String::from_iter(
        (0..3000).map(|number| format!("The crew tested pump {number} in Paris.\n\n")),
    );
    let counted = workspace.pipe("chunkfst relations --count --threads 3", &text);
    assert!(
        counted.contains("\ncrew\ttest\tpump\t\tfalse\t"),
        "{counted}"
    );
    assert_eq!(
        counted,
        workspace.pipe("chunkfst relations --count --threads 1", &text)
    );
}

const ODD_TREE: &str = "1\tAnn\tAnn\tPROPN\tNNP\t_\t2\tnsubj\t_\t_\n\
    2\tsaw\tsaw\tVERB\tVBD\tTense=Past\t0\troot\t_\t_\n\
    3\tBob\tBob\tSYM\tNNP\t_\t2\tiobj\t_\tNER=B-ROBOT\n\n";

#[test]
fn the_layers_of_a_treebank_are_used_as_given_unless_they_are_asked_for() {
    let workspace = Workspace::new();
    for (condition, word) in [
        ("relation=iobj", "Bob"),
        ("upos=SYM", "Bob"),
        ("lemma=saw", "saw"),
    ] {
        let found = workspace.pipe(
            &format!("chunkfst find -e HIT:<{{{condition}}}> --count"),
            ODD_TREE,
        );
        assert!(found.ends_with(&format!("HIT\t{word}\t1\t1\n")), "{found}");
    }
    assert!(
        workspace
            .pipe("chunkfst entities", ODD_TREE)
            .contains("Bob\tROBOT")
    );
    let parsed = workspace.pipe("chunkfst chunk --parse --lemmas --to conllu", ODD_TREE);
    assert!(
        parsed.contains("\tsee\t") && parsed.contains("PROPN\tNNP\tNumber=Sing\t2\tobj"),
        "{parsed}"
    );
}

#[test]
fn a_model_with_universal_tags_reads_and_writes_that_column() {
    let workspace = Workspace::new();
    let with_own_tags = |line: &str| {
        let mut fields = Vec::from_iter(line.split('\t'));
        if let Some(tag) = fields.get_mut(4) {
            *tag = "OWN";
        }
        fields.join("\t") + "\n"
    };
    let treebank = include_str!("../../samples/treebank.conllu");
    workspace.write(
        "fr.conllu",
        String::from_iter(treebank.lines().map(with_own_tags)),
    );
    workspace.ok("chunkfst compile language fr.conllu -o fr.cfst");
    let scores = workspace.json("chunkfst eval fr.conllu -m fr.cfst --retag --json");
    assert!(scores["tag_accuracy"].as_f64() > Some(95.0), "{scores}");
    assert!(
        workspace
            .ok("chunkfst chunk fr.conllu -m fr.cfst")
            .contains("/NOUN")
    );
    let rows = workspace.pipe("chunkfst chunk -m fr.cfst --to conllu", "Le prix monte.");
    assert!(rows.contains("\tprix\t_\tNOUN\t_\t"), "{rows}");
}

#[test]
fn conllu_output_agrees_with_itself() {
    let workspace = Workspace::new();
    let given = workspace.pipe(
        "chunkfst chunk --from conll --parse --to conllu",
        "The DT\nwater VBP\n",
    );
    assert!(given.contains("\twater\t_\tVERB\tVBP\t"), "{given}");
    let raw = workspace.pipe(
        "chunkfst chunk --to conllu",
        "It has 5\u{a0}000 well-\nknown pumps.",
    );
    assert!(raw.contains("# sent_id = stdin-1\n"), "{raw}");
    let rows = raw.lines().filter(|line| line.contains('\t'));
    let spelled = String::from_iter(rows.map(|row| {
        let space = if row.contains("SpaceAfter=No") {
            ""
        } else {
            " "
        };
        format!("{}{space}", row.split('\t').nth(1).unwrap())
    }));
    assert!(
        raw.contains(&format!("# text = {}\n", spelled.trim_end())),
        "{raw}"
    );
    let wrong = "1\tThe\t_\tDET\tDT\tDefinite=Def\t_\t_\t_\t_\n2\tpump\t_\tVERB\tVBP\tMood=Ind\t_\t_\t_\t_\n\n";
    let retagged = workspace.pipe("chunkfst chunk --retag --to conllu", wrong);
    assert!(
        retagged.contains("Definite=Def") && !retagged.contains("Mood"),
        "{retagged}"
    );
}
