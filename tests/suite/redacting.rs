//! Masking people and their details.

use crate::made;
use crate::workspace::{Workspace, rows};

fn name(random: &mut fastrand::Rng) -> [&'static str; 2] {
    let first = ["Maria", "Daniel", "Priya", "Tomasz", "Grace", "Ahmed"];
    let last = [
        "Okafor",
        "Lindqvist",
        "Moreno",
        "Whitfield",
        "Nakamura",
        "Petrov",
    ];
    [first, last].map(|names| random.choice(names).unwrap())
}

/// A file of each format, with `text` in each kind of block that it has.
fn files(name: &str, text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let word = format!("<w:p><w:r><w:t>{text}</w:t></w:r></w:p>");
    let slide = format!("<a:p><a:t>{text}</a:t></a:p>");
    let page = format!(
        "<title>{text}</title><nav>{text}</nav><h1>{text}</h1><p>{text}<ul><li>{text}</ul>\
        <table><tr><td>{text}<td>{text}</table><blockquote>{text}</blockquote><pre>{text}</pre><footer>{text}</footer>"
    );
    let markdown = format!(
        "# {text}\n\n{text}[^1]\n\n- {text}\n\n> {text}\n\n```\n{text}\n```\n\n| {text} |\n|---|\n| {text} |\n\n[^1]: {text}\n"
    );
    let message = format!(
        "From: {name} <a@example.com>\nTo: {name} <b@example.com>\nCc: {name} <c@example.com>\nSubject: {text}\n\
        Content-Type: multipart/mixed; boundary=b\n\n--b\n\n{text}\n\n> {text}\n--b\n\
        Content-Type: text/plain\nContent-Disposition: attachment; filename=\"{name}.txt\"\n\n{text}\n--b--\n"
    );
    vec![
        (
            "docx",
            made::docx(
                &format!("{word}<w:tbl><w:tr><w:tc>{word}</w:tc></w:tr></w:tbl>"),
                &format!("<w:footnote w:id=\"2\">{word}</w:footnote>"),
            ),
        ),
        (
            "odt",
            made::odt(&format!("<text:h>{text}</text:h><text:p>{text}</text:p>")),
        ),
        ("pptx", made::pptx(&slide, &slide, &slide)),
        ("epub", made::epub(&page, &page)),
        (
            "pdf",
            made::pdf(&[&crate::binary::lines(72, 600, 10, &[text])], ""),
        ),
        ("xlsx", made::xlsx(&[&crate::binary::rows(&["text", text])])),
        (
            "mbox",
            format!("From a@example.com Mon Mar  3 09:00:00 2025\n{message}").into(),
        ),
        ("eml", message.into()),
        ("html", page.into()),
        ("md", markdown.into()),
        ("txt", text.into()),
        ("csv", format!("text,owner\n{text},{name}\n").into()),
        (
            "jsonl",
            format!("{{\"text\":\"{text}\",\"owner\":\"{name}\"}}\n").into(),
        ),
    ]
}

#[test]
fn a_planted_name_is_nowhere_in_the_output() {
    let (mut random, workspace) = (fastrand::Rng::with_seed(7), Workspace::new());
    for _ in 0..3 {
        let parts = name(&mut random);
        let name = parts.join(" ");
        for (extension, content) in files(&name, &format!("We spoke to {name} about the pump.")) {
            let file = format!("{}.{extension}", parts[1]);
            workspace.write(&file, content);
            let kept = match extension {
                "csv" | "jsonl" => " --keep owner",
                "eml" | "mbox" => " --keep From --keep Subject",
                _ => "",
            };
            let outcome = workspace.run(&format!("chunkfst redact {file} --to jsonl{kept}"), "");
            let all = outcome.out + &outcome.err;
            assert!(
                all.contains("to [PERSON 1] about the pump"),
                "{file}: {all}"
            );
            assert!(
                parts.iter().all(|part| !all.contains(part)),
                "{file}: {all}"
            );
        }
    }
}

#[test]
fn the_key_restores_the_text() {
    let (mut random, workspace) = (fastrand::Rng::with_seed(11), Workspace::new());
    for _ in 0..10 {
        let ([first, last], other) = (name(&mut random), name(&mut random).join(" "));
        let (phone, user) = (random.u32(1000..9999), first.to_lowercase());
        let text = format!(
            "Café notes: {first} {last} met {other}.\n\nCall  {last} on 212-555-{phone}, or write to {user}@example.com.\n"
        );
        let masked = workspace.pipe("chunkfst redact --key key.jsonl", &text);
        assert!(
            !masked.contains(last) && !masked.contains('@') && !masked.contains("555"),
            "{masked}"
        );
        let (mut restored, mut rest) = (String::new(), masked.as_str());
        for row in rows(str::from_utf8(&workspace.read("key.jsonl")).unwrap()) {
            let (before, after) = rest.split_once(row["mask"].as_str().unwrap()).unwrap();
            restored.extend([before, row["text"].as_str().unwrap()]);
            rest = after;
        }
        assert_eq!(restored + rest, text);
    }
}

#[test]
fn a_text_in_another_language_is_left_out() {
    let text = "Der Techniker hat gestern mit Frau Albrecht gesprochen, und sie ist mit der neuen Pumpe nicht zufrieden, weil die Dichtung noch immer undicht ist.";
    let outcome = Workspace::new().run("chunkfst redact", text);
    assert_eq!((outcome.code, &*outcome.out), (Some(1), ""));
    assert!(outcome.err.contains("left out") && !outcome.err.contains("Albrecht"));
}

#[test]
fn a_list_adds_terms_and_spares_them() {
    let workspace = Workspace::new();
    workspace.write(
        "list.csv",
        "term,label\nbluebird,PROJECT\nCharles Darwin,O\n",
    );
    let masked = workspace.pipe(
        "chunkfst redact --list list.csv",
        "Maria Okafor of Bluebird quoted Charles Darwin.\n",
    );
    assert_eq!(masked, "[PERSON 1] of [PROJECT 1] quoted Charles Darwin.\n");
}

#[test]
fn an_address_is_masked_over_all_its_lines() {
    let masked = Workspace::new().pipe(
        "chunkfst redact",
        "Please send it to\nVirolantie 12\nApt. 4\nOulu 90100\n\nThe pump cost $40 on 3 May.\n",
    );
    assert!(
        ["Viro", "12", "Apt", "Oulu", "90100"]
            .iter()
            .all(|part| !masked.contains(part)),
        "{masked}"
    );
    assert!(
        masked.starts_with("Please send it to\n[ADDRESS 1]")
            && masked.ends_with("The pump cost $40 on 3 May.\n"),
        "{masked}"
    );
}

#[test]
fn a_name_or_a_number_is_masked_however_it_is_spelled() {
    let text = "Maria Lindqvist called. Her files are in /home/mlindqvist/notes and her login is lindqvistm85. \
        That is M-A-R-I-A. Her number is five five five, oh one four eight. She has one or two pumps.";
    let masked = Workspace::new()
        .pipe("chunkfst redact", text)
        .to_lowercase();
    for secret in ["lindqvist", "r-i", "five", "eight"] {
        assert!(!masked.contains(secret), "{masked}");
    }
    assert!(masked.contains("she has one or two pumps"), "{masked}");
}

#[test]
#[cfg(feature = "languages")]
fn a_title_of_another_language_is_no_initial() {
    let text = "Paul Girard a signé le contrat. Le lendemain, M. Girard a quitté la ville.";
    let masked = Workspace::new().pipe("chunkfst redact --language fr", text);
    assert_eq!(
        masked.trim_end(),
        text.replace("Paul Girard", "Girard")
            .replace("Girard", "[PERSON 1]")
    );
}

#[test]
fn no_group_of_a_long_number_is_left() {
    let masked = Workspace::new().pipe(
        "chunkfst redact",
        "Pay to de89 3704 0044 0532 0130 00 or call 0171/1234567 on 3/4/2025.",
    );
    assert_eq!(masked, "Pay to [CARD 1] or call [ID 1] on 3/4/2025.\n");
}

#[test]
fn a_word_that_is_spared_is_still_part_of_a_longer_name() {
    let workspace = Workspace::new();
    workspace.write("list.csv", "term,label\nHale,O\n");
    let text = "Tom Hale called. Hale is our product.";
    assert_eq!(
        workspace.pipe("chunkfst redact --list list.csv", text),
        "[PERSON 1] called. Hale is our product.\n"
    );
    let names = rows(&workspace.pipe("chunkfst entities --list list.csv --to jsonl", text));
    assert_eq!(
        Vec::from_iter(names.iter().map(|row| &row["text"])),
        ["Tom Hale"]
    );
}

#[test]
fn a_name_is_found_in_capitals_and_by_its_own_address() {
    for text in [
        "Ticket from JOHN MCALLISTER re: refund.",
        "Write to j.mcallister@example.com. The file is report_mcallister.docx, for user=mcallister.",
    ] {
        let masked = Workspace::new()
            .pipe("chunkfst redact --from text", text)
            .to_lowercase();
        assert!(
            !masked.contains("john") && !masked.contains("allister"),
            "{masked}"
        );
    }
}
