//! Agreement with OpenFst, Graphviz, `conlleval` and NLTK.

use chunkfst::Model;
use chunkfst::corpus::Reader;

use crate::workspace::{Workspace, corpus, every_kind, in_repository};

const COMPILE_GRAPH: &str =
    "fstcompile --isymbols=att/input.syms --osymbols=att/output.syms att/graph.txt graph.fst";

#[test]
#[ignore = "needs CHUNKFST_CORPORA and OpenFst's programs"]
fn openfst_finds_paths_of_the_same_cost_on_the_exported_graph() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile integrated @conll2000/train.txt -o m");
    workspace.ok("chunkfst export -m m --att att");
    workspace.ok(COMPILE_GRAPH);
    workspace.ok("fstarcsort graph.fst sorted.fst");
    let model = Model::load(workspace.path("m")).unwrap();
    for mut sentence in Reader::new()
        .read(corpus("conll2000/test.txt"))
        .unwrap()
        .into_iter()
        .take(200)
    {
        let arcs = sentence
            .tokens()
            .enumerate()
            .map(|(at, token)| format!("{at} {} {}\n", at + 1, token.tag().unwrap()));
        workspace.pipe(
            "fstcompile --acceptor --isymbols=att/input.syms - tags.fst",
            format!("{}{}\n", arcs.collect::<String>(), sentence.len()),
        );
        workspace.ok("fstcompose tags.fst sorted.fst both.fst");
        let distances = workspace.ok("fstshortestdistance --reverse both.fst");
        let theirs: f64 = distances
            .split_whitespace()
            .nth(1)
            .unwrap()
            .parse()
            .unwrap();
        model.decoder().decode(&mut sentence).unwrap();
        assert!(
            (sentence.cost().unwrap() - theirs).abs() < 1e-3,
            "{sentence}: {theirs}"
        );
    }
}

#[test]
#[ignore = "needs Graphviz and OpenFst's programs"]
fn graphviz_and_openfst_accept_every_kind_and_awkward_tags() {
    let workspace = Workspace::new();
    workspace.write(
        "odd",
        "a \" B-NP\nb \\ I-NP\nc # O\nd $ B-\"X\\\ne <eps> O\nf [ O\ng ] O\n\n".repeat(9),
    );
    workspace.ok("chunkfst compile integrated odd --from conll -o m");
    for model in every_kind()
        .into_iter()
        .chain([Model::load(workspace.path("m")).unwrap()])
    {
        model.save(workspace.path("m")).unwrap();
        let parts = model.parts().map(|part| format!("--part {}", part.0));
        for option in parts.chain(["--sentence a\"b\\".to_owned()]) {
            let drawn = workspace.run(
                "dot -Tsvg",
                workspace.ok(&format!("chunkfst dot -m m {option}")),
            );
            assert!(
                drawn.code == Some(0) && drawn.err.is_empty(),
                "{model:?} {option}: {}",
                drawn.err
            );
        }
        // The chunks of these nest, so no one graph stands for them.
        if matches!(
            model.kind(),
            chunkfst::Kind::Grammar | chunkfst::Kind::Cascade
        ) {
            workspace.fails("chunkfst export -m m --att att", "", 2, &["nest"]);
            workspace.ok("chunkfst export -m m --att att --part chunker");
        } else {
            workspace.ok("chunkfst export -m m --att att");
        }
        workspace.ok(COMPILE_GRAPH);
    }
    workspace.ok(
        "fstprint --isymbols=att/input.syms --osymbols=att/output.syms graph.fst att/graph.txt",
    );
    workspace.ok("chunkfst compile att att --tagger none -o back");
    assert_eq!(
        workspace.ok("chunkfst chunk odd --from conll -m back"),
        workspace.ok("chunkfst convert odd --from conll --to brackets")
    );
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA and Python's conlleval"]
fn eval_agrees_with_conlleval() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst chunk @conll2000/test.txt --retag --to conll -o predicted");
    let theirs = workspace.ok("python3 -m conlleval predicted");
    let ours = workspace.json("chunkfst eval @conll2000/test.txt --retag --json");
    let theirs = theirs.split_whitespace().collect::<Vec<_>>().join(" ");
    let by_type = ours["by_type"]
        .as_object()
        .unwrap()
        .iter()
        .filter(|(_, scores)| scores["f1"] != 0.0);
    for (label, scores) in by_type
        .map(|(label, scores)| (format!(" {label}:"), scores))
        .chain([("%;".into(), &ours)])
    {
        let [precision, recall, f1] =
            ["precision", "recall", "f1"].map(|name| scores[name].as_f64().unwrap());
        let line =
            format!("{label} precision: {precision:.2}%; recall: {recall:.2}%; FB1: {f1:.2}");
        assert!(theirs.contains(&line), "{line} in {theirs}");
    }
}

/// Prints the outermost chunks that NLTK finds, as one IOB2 tag a line.
const NLTK: &str = r#"
import nltk, sys
parser = nltk.RegexpParser(open("rules").read())
for block in open(sys.argv[1]).read().strip().split("\n\n"):
    for child in parser.parse([tuple(line.split()[:2]) for line in block.split("\n")]):
        if isinstance(child, nltk.Tree):
            print(f"B-{child.label()}\n" + f"I-{child.label()}\n" * (len(child.leaves()) - 1), end="")
        else:
            print("O")
"#;

#[test]
#[ignore = "needs CHUNKFST_CORPORA and Python's nltk"]
fn grammars_give_the_chunks_that_nltk_gives() {
    let workspace = Workspace::new();
    workspace.write("outermost.py", NLTK);
    let own = [
        "NP: {<DT>?<JJ>*<NN.*>+}",
        "NP:\n {<.*>+} # everything\n }<VB.*|IN|TO|\\.|,>+{",
        "NP: {<DT|JJ|NN.*|POS|CD>+}\n <NN.*>}{<DT|POS>\n <CD>}{<JJ><NN.*>",
        "NP: {<DT|JJ.*|NN.*>}\n <DT|JJ.*>{}<JJ.*|NN.*>\n <NNP>{}<NNP>",
        "OBJ: <VB.*>{<DT>?<JJ>*<NN.*>+}<IN|\\.>\n {<PRP\\$><NN>}",
        "N: {<NN.*>{2,3}}\n {<CD>{2,}}\n {<JJ>{2}}\n {<DT><JJ>{,1}<NN>}",
        "NP: {<DT|JJ|NN.*>+}\nPP: {<IN><NP>}\nVP: {<VB.*><NP|PP>+}\nCLAUSE: {<NP><VP>}",
        "FIRST: {^<DT|NNP>+}\nLAST: {<NN.*>+<\\.>$}\nSUM: {<\\$|\\#><CD>+}\nV: {<VB[DZP]>(<RB>|<TO><VB>)*}",
    ];
    let shipped = ["noun-phrases", "english"].map(|name| {
        std::fs::read_to_string(in_repository(&format!("grammars/{name}.grammar"))).unwrap()
    });
    for rules in own.into_iter().chain(shipped.iter().map(String::as_str)) {
        workspace.write("rules", rules);
        workspace.ok("chunkfst compile grammar rules -o m");
        let ours = workspace.ok("chunkfst chunk @conll2000/test.txt -m m --to conll");
        let theirs = workspace.ok("python3 outermost.py @conll2000/test.txt");
        let ours: Vec<&str> = ours
            .lines()
            .filter_map(|line| line.split(' ').nth(3))
            .collect();
        let differences = ours
            .iter()
            .zip(theirs.lines())
            .filter(|(ours, theirs)| *ours != theirs)
            .count();
        assert_eq!(
            (ours.len(), theirs.lines().count(), differences),
            (47_377, 47_377, 0),
            "{rules}"
        );
    }
}

/// Prints NLTK's tree of each line of `word/TAG` tokens, for the grammar and the number of loops that it is given.
const NLTK_TREES: &str = r#"
import nltk, sys
def show(node):
    if isinstance(node, nltk.Tree):
        return f"({node.label()} {' '.join(map(show, node))})"
    return f"({node[1]} {node[0]})"
for number in range(int(sys.argv[1])):
    parser = nltk.RegexpParser(open(f"rules{number}").read(), loop=1 + number % 3)
    for line in open("input"):
        print(show(parser.parse([tuple(token.split("/")) for token in line.split()])))
"#;

#[test]
#[ignore = "needs Python's nltk"]
fn random_grammars_give_the_trees_that_nltk_gives() {
    const NAMES: [&str; 7] = ["DT", "JJ", "NN", "IN", "A", "B", "C"];
    let workspace = Workspace::new();
    let mut random = fastrand::Rng::with_seed(7);
    let mut tokens = |count: usize| {
        Vec::from_iter((0..count).map(|_| format!("w/{}", NAMES[random.usize(..4)]))).join(" ")
    };
    workspace.write(
        "input",
        (1..30)
            .map(|length| tokens(length % 12 + 1) + "\n")
            .collect::<String>(),
    );
    let mut ours = String::new();
    for number in 0..45 {
        let mut rules = String::new();
        for label in &NAMES[4..] {
            // With distinct names, the first match that NLTK finds is also the longest.
            let mut names = NAMES;
            random.shuffle(&mut names);
            let [a, b, c, d, ..] = names;
            let repeat = ["", "?", "*", "+"][random.usize(..4)];
            let more = [
                String::new(),
                format!("}}<{d}>{{"),
                format!("<{a}>}}{{<{d}>"),
                format!("<{c}>{{}}<{a}>"),
            ];
            rules += &format!(
                "{label}:\n{{<{a}|{b}>{repeat}<{c}|{d}>}}\n{}\n",
                more[random.usize(..4)]
            );
        }
        workspace.write(&format!("rules{number}"), rules);
        workspace.ok(&format!(
            "chunkfst compile grammar rules{number} --tagger none --loop {} -o m",
            1 + number % 3
        ));
        ours += &workspace.ok("chunkfst chunk input --from brackets -m m --to trees");
    }
    workspace.write("trees.py", NLTK_TREES);
    let theirs = workspace.ok("python3 trees.py 45");
    assert_eq!(
        ours.lines()
            .zip(theirs.lines())
            .enumerate()
            .find(|(_, pair)| pair.0 != pair.1),
        None
    );
    assert!(ours.len() == theirs.len() && ours.matches(")))) ").count() > 20);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA and the Python package udtools"]
fn the_validator_of_universal_dependencies_takes_our_trees() {
    let workspace = Workspace::new();
    workspace.write("a/b/c.txt", "The cafe\u{301} can't open.");
    for input in [
        "a/b/c.txt a/b/c.txt @terms/acter-equi/texts",
        "@english/gum/dev.conllu.gz",
    ] {
        workspace.ok(&format!(
            "chunkfst chunk {input} --lemmas --entities --parse --to conllu -o out.conllu"
        ));
        workspace.ok("udvalidate --lang en --level 2 out.conllu");
    }
}

#[test]
#[ignore = "needs OpenFst"]
fn openfst_finds_the_decoder_s_path_through_an_exported_lattice() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile hmm train.txt -o hmm.cfst");
    let search = "cd out && fstcompile --isymbols=input.syms --osymbols=output.syms graph.txt | fstarcsort >graph.fst && \
        fstcompile --acceptor --isymbols=input.syms lattice.txt | fstcompose - graph.fst | fstshortestdistance --reverse | head -1";
    for model in [" -m hmm.cfst", ""] {
        let text = "The old pumps in the cellar failed again.";
        assert!(
            workspace
                .command(&format!("chunkfst export{model} --att out --sentence"))
                .arg(text)
                .status()
                .unwrap()
                .success()
        );
        let printed = String::from_utf8(
            workspace
                .command("sh -c")
                .arg(search)
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap();
        let theirs: f64 = printed.split_whitespace().nth(1).unwrap().parse().unwrap();
        let ours = crate::workspace::rows(
            &workspace.pipe(&format!("chunkfst chunk{model} --to jsonl"), text),
        )[0]["cost"]
            .as_f64()
            .unwrap();
        assert!((ours - theirs).abs() < 0.01, "{ours} {theirs}");
    }
}

#[test]
#[ignore = "needs OpenFst"]
fn the_operations_agree_with_those_of_openfst() {
    use chunkfst::wfst::{Cost, Symbols, Transducer};
    let (workspace, mut random, mut symbols) = (
        Workspace::new(),
        fastrand::Rng::with_seed(41),
        Symbols::default(),
    );
    let letters = ["a", "b", "c"].map(|name| symbols.add(name));
    let compile = "for name in a b ours; do fstcompile --isymbols=$name/input.syms --osymbols=$name/output.syms $name/graph.txt $name.fst; done";
    // Two transducers agree if, for each side, the least cost of each string is the same.
    let compare = "for side in input output; do for name in ours theirs; do fstproject --project_type=$side $name.fst | fstrmepsilon | \
        fstdeterminize >$name.side; done; fstequivalent ours.side theirs.side || exit 1; done";
    for _ in 0..5 {
        let mut word = || {
            Transducer::string(
                (0..random.usize(1..3))
                    .map(|_| letters[random.usize(..3)])
                    .collect::<Vec<_>>(),
            )
        };
        let mut machine = || {
            Transducer::union_of(
                &[1.0, 2.0, 0.0].map(|cost| word().cross(&word()).weighted(Cost::new(cost))),
            )
        };
        let (a, b) = (machine(), machine());
        for (ours, theirs) in [
            (a.union(&b), "fstunion a.fst b.fst"),
            (a.concatenate(&b), "fstconcat a.fst b.fst"),
            (a.invert(), "fstinvert a.fst"),
            (a.project_output(), "fstproject --project_type=output a.fst"),
            (a.minimize().unwrap(), "cat a.fst"),
            (
                a.compose(&a.invert()).unwrap(),
                "fstinvert a.fst | fstarcsort | fstcompose a.fst -",
            ),
            (
                b.project_input().compose(&a.closure()).unwrap(),
                "fstclosure a.fst | fstarcsort >c.fst; fstproject b.fst | fstcompose - c.fst",
            ),
            (
                a.project_input().difference(&b).unwrap(),
                "fstproject b.fst | fstmap --map_type=rmweight | fstrmepsilon | fstdeterminize | fstarcsort >c.fst; fstproject a.fst | fstdifference - c.fst",
            ),
        ] {
            for (name, machine) in [("a", &a), ("b", &b), ("ours", &ours)] {
                machine
                    .to_graph(&symbols)
                    .unwrap()
                    .write_att(workspace.path(name))
                    .unwrap();
            }
            let script = format!("set -e; {compile}; ({theirs}) >theirs.fst; {compare}");
            assert!(
                workspace
                    .command("sh -c")
                    .arg(script)
                    .status()
                    .unwrap()
                    .success(),
                "{theirs}"
            );
        }
    }
}
