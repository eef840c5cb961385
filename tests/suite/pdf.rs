//! What is the body of a PDF file, and what cannot be read of it.

use crate::binary::lines;
use crate::blocks::{kinds, printed, read};
use crate::made;
use crate::workspace::{Workspace, rows};

fn pdf(pages: impl IntoIterator<Item = String>) -> Vec<u8> {
    let pages = Vec::from_iter(pages);
    made::pdf(&Vec::from_iter(pages.iter().map(String::as_str)), "")
}

#[test]
fn lines_that_only_look_alike_are_no_running_heads() {
    for gap in [12, 20, 40] {
        let page = |n: usize| {
            lines(72, 740, 10, &[&format!("Article {n}")])
                + &lines(
                    72,
                    740 - gap,
                    10,
                    &[&format!("The tenant pays {n}00 euros.")],
                )
        };
        let text = read("a.pdf", pdf([1, 2].map(page))).replace('|', " ");
        assert_eq!(
            text,
            "Article 1 The tenant pays 100 euros. Article 2 The tenant pays 200 euros."
        );
    }
    let page = |page: usize| {
        String::from_iter((0..48).map(|n| {
            lines(
                72,
                750 - 15 * n,
                10,
                &[&format!("Order {0} was paid on May {0}.", 48 * page + n)],
            )
        }))
    };
    assert_eq!(
        read("a.pdf", pdf([0, 1].map(page)))
            .matches("Order")
            .count(),
        96
    );
    let page = lines(72, 740, 24, &["1984"])
        + &lines(72, 500, 10, &["Sales rose."])
        + &lines(72, 50, 10, &["Total pumps sold"])
        + &lines(500, 50, 10, &["120"]);
    assert_eq!(
        read("a.pdf", pdf([page])).replace(['|', '\t'], " "),
        "1984 Sales rose. Total pumps sold 120"
    );
}

#[test]
fn each_block_has_its_kind_its_heading_and_its_page() {
    let margins = |page: usize| {
        lines(72, 760, 8, &["Journal of Pumps"]) + &lines(300, 30, 8, &[&format!("Page {page}")])
    };
    let body = |y: usize, text: &str| lines(72, y, 10, &[text]);
    let first = margins(1)
        + &lines(72, 700, 20, &["On Seals"])
        + &body(660, "Ann Berg and Tom Hale")
        + &lines(72, 620, 14, &["Abstract"])
        + &body(590, "Most seals wear out within a year of their first use.");
    let second = margins(2)
        + &lines(72, 700, 14, &["Causes"])
        + &body(
            670,
            "Sand in the water is the cause of nearly all that wear.",
        )
        + &lines(72, 620, 14, &["References"])
        + &body(590, "Hale, T. Sand. 1999.");
    let file = pdf([first, second]);
    let found = kinds("a.pdf", &file);
    let expected = "margin heading reference heading paragraph margin heading paragraph heading reference margin";
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| it.split(':').next().unwrap())).join(" "),
        expected
    );
    let passages = rows(&printed(
        "passages --blocks paragraph --to jsonl",
        "a.pdf",
        &file,
    ));
    assert_eq!(
        (
            passages[1]["heading"].as_str(),
            passages[1]["page"].as_u64()
        ),
        (Some("On Seals > Causes"), Some(2))
    );
    assert!(!printed("keywords", "a.pdf", &file).contains("Hale"));
}

#[test]
fn a_page_that_cannot_be_read_is_named_and_the_others_are_kept() {
    let text = || lines(72, 600, 10, &["The pump failed."]);
    let scan = "q 612 0 0 792 0 0 cm BI /W 1 /H 1 /CS /G /BPC 8 ID x EI Q ".to_owned();
    let whole = pdf([text(), text()]);
    let workspace = Workspace::new();
    for (file, cause) in [
        (
            pdf([text(), scan.clone(), text()]),
            "page 2: expected text, found what seems to be a scan",
        ),
        (
            pdf([text(), scan + &lines(200, 400, 30, &["RECEIVED"])]),
            "page 2",
        ),
        (pdf([text(), text() + &"\0".repeat(60)]), "page 2"),
        (whole[..whole.len() - 330].to_vec(), "cut short"),
    ] {
        workspace.write("a.pdf", file);
        let outcome = workspace.run("chunkfst phrases a.pdf", "");
        assert!(
            outcome.code == Some(1)
                && outcome.out.starts_with("The pump\n")
                && outcome.err.contains(cause),
            "{cause}: {}",
            outcome.err
        );
    }
}

#[test]
fn what_is_filled_in_on_a_form_is_read() {
    let file = String::from_utf8(pdf([lines(72, 600, 10, &["Name:"])])).unwrap();
    let field = "9 0 obj\n<< /Subtype /Widget /FT /Tx /T (a) /V (Ann Berg) /Rect [110 595 300 612] >>\nendobj\nxref";
    let file = file
        .replace("/Catalog", "/Catalog /AcroForm << /Fields [9 0 R] >>")
        .replace("/Contents", "/Annots [9 0 R] /Contents")
        .replacen("xref", field, 1);
    assert_eq!(read("a.pdf", file), "Name:|Ann Berg");
}

#[test]
fn lines_keep_their_order_however_they_are_set() {
    let sizes =
        "BT /F 60 Tf 72 500 Td [(9)-5(5)-5(%)] TJ ET BT /F 18 Tf 72 480 Td [(wa)-5(te)-5(r)] TJ ET";
    assert_eq!(read("a.pdf", pdf([sizes.to_owned()])), "95%|water");
    let mirrored = "BT /F 12 Tf -1 0 0 1 540 700 Tm 14 TL (The pump starts at dawn and) Tj T* (stops by noon.) Tj ET";
    assert_eq!(
        read("a.pdf", pdf([mirrored.to_owned()])),
        "The pump starts at dawn and stops by noon."
    );
}
