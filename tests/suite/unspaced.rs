//! Documents in Chinese and Japanese, whose lines may break inside a word. The sentences are model-written.

#![cfg(all(feature = "languages", feature = "pdf", feature = "mail"))]

use crate::blocks::{kinds, printed, read};
use crate::made;
use crate::workspace::rows;

const WHOLE: &str = "这家公司的经理王小明昨天已经从上海坐火车来到了北京。";

/// [`WHOLE`] with `gap` after so many `letters`.
fn broken(letters: usize, gap: &str) -> String {
    let (first, rest) = WHOLE.split_at(3 * letters);
    [first, gap, rest].concat()
}

fn column(command: &str, name: &str, content: &str, field: &str) -> Vec<String> {
    let found = rows(&printed(&format!("{command} --to jsonl"), name, content));
    found
        .iter()
        .map(|row| row[field].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_line_may_break_anywhere() {
    let names = column("entities", "a.txt", WHOLE, "name");
    assert_eq!(names, ["王小明", "上海", "北京"]);
    // Inside a name, right after one, and inside the last.
    for letters in [15, 16, 24] {
        for (name, gap) in [
            ("a.txt", "\n"),
            ("a.txt", "  \r\n"),
            ("a.md", "\n"),
            ("a.html", "\n  "),
        ] {
            let text = broken(letters, gap);
            assert_eq!(
                column("entities", name, &text, "name"),
                names,
                "{name}: {text}"
            );
            assert_eq!(column("passages", name, &text, "text"), [WHOLE]);
            for row in rows(&printed("entities --to jsonl", name, &text)) {
                let [start, end] =
                    ["start", "end"].map(|edge| row[edge].as_u64().unwrap() as usize);
                let source = String::from_iter(text.chars().take(end).skip(start));
                assert_eq!(source.replace(gap, ""), row["name"]);
                assert_eq!(source.trim(), source);
            }
        }
    }
}

#[test]
fn a_heading_is_a_sentence_of_its_own() {
    for text in [
        format!("公司简介\n{WHOLE}"),
        format!("关于本公司经理最近行程的一些说明和安排\n\u{3000}{WHOLE}"),
    ] {
        let sentences = column("passages --sentences", "a.txt", &text, "text");
        assert_eq!(sentences, [text.lines().next().unwrap(), WHOLE]);
    }
}

#[test]
fn each_letter_is_a_word_of_a_passage() {
    let passages = column("passages --words 60", "a.txt", &WHOLE.repeat(5), "text");
    assert_eq!(passages, [2, 2, 1].map(|count| WHOLE.repeat(count)));
}

#[test]
fn a_pdf_s_paragraph_is_whole_over_its_lines_and_pages() {
    let line = |y: usize, size: usize, text: &str| {
        let codes = String::from_iter(text.encode_utf16().map(|code| format!("{code:04X}")));
        format!("BT /C {size} Tf 72 {y} Td <{codes}> Tj ET ")
    };
    let parts = [&WHOLE[..24], &WHOLE[24..48], &WHOLE[48..72], &WHOLE[72..]];
    let first = line(500, 10, parts[0]) + &line(486, 10, parts[1]) + &line(472, 10, parts[2]);
    let second =
        line(500, 10, parts[3]) + &line(440, 16, "参考文献") + &line(410, 10, "水泵手册第二版。");
    let pdf = made::pdf(&[&first, &second], "");
    assert_eq!(
        read("a.pdf", &pdf),
        format!("{WHOLE}|参考文献|水泵手册第二版。")
    );
    assert_eq!(
        kinds("a.pdf", &pdf)[1..],
        ["heading: 参考文献", "reference: 水泵手册第二版。"]
    );
}
