//! What a page says. `tools/js/test/pages.test.js` has how it looks.

use crate::workspace::Workspace;

fn page(command: &str) -> String {
    let workspace = Workspace::new();
    workspace.write(
        "home/ann/news/a.txt",
        "The council never approved the plan. The bridge collapsed on Monday.",
    );
    workspace.write(
        "home/ann/news/b.txt",
        "After a long and rather difficult week at the yard, Bob finally fixed the pump. He left.",
    );
    workspace.ok(&format!("chunkfst {command} home/ann/news --to html"))
}

#[test]
fn a_page_says_what_was_read_and_leads_to_each_sentence() {
    let page = page("relations --stance fact");
    for part in [
        "in a.txt, b.txt, with the options --stance fact.",
        "<a href=\"#t1\">b.txt</a>",
        "<th>Subject</th><th>Predicate</th><th>Preposition</th><th>Object</th>",
        ">The council never approved the plan.<",
        ">never approved<",
    ] {
        assert!(page.contains(part), "{part} in {page}");
    }
    assert!(!page.contains("home/ann"));
}

#[test]
fn no_page_names_the_folders_above_its_files() {
    for command in ["chunk", "terms", "keywords", "documents"] {
        let page = page(command);
        assert!(
            page.contains("a.txt") && !page.contains("home/ann"),
            "{page}"
        );
    }
    assert!(!page("redact").contains("a.txt"));
}

#[test]
fn a_page_of_matches_has_labels_and_parts_and_marks_what_is_cut() {
    let page = page("find -e FIX:<{lemma=fix}><DT>(?<thing><NN>)");
    for part in [
        ">FIX<",
        "<th>thing</th>",
        ">pump<",
        "…",
        "<mark>fixed the pump</mark>",
    ] {
        assert!(page.contains(part), "{part} in {page}");
    }
}

#[test]
fn a_page_says_that_nothing_was_found_or_that_a_score_may_be_chance() {
    assert!(page("acronyms").contains("None were found"));
    for command in ["terms", "collocations --min-count 1"] {
        let line = format!("chunkfst {command} --from csv --by stars --to html");
        let page = Workspace::new().pipe(
            &line,
            "stars,text\n1,The old pump failed.\n5,The new valve works.\n",
        );
        assert!(
            page.contains("may be chance") && !page.contains("class=\"bar\""),
            "{page}"
        );
    }
}
