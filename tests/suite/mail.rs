//! Mail as people and programs really send it.

use serde_json::json;

use crate::blocks::{kinds, printed, read};
use crate::workspace::{Workspace, rows};

const HEAD: &str = "From: Ann Berg <ann@example.com>\nSubject: Pumps\nMIME-Version: 1.0\n";

fn body(rest: impl AsRef<[u8]>) -> String {
    read("a.eml", [HEAD.as_bytes(), rest.as_ref()].concat()).replacen("Pumps|", "", 1)
}

#[test]
fn a_message_that_is_passed_on_is_read() {
    let outlook = "From: a@example.com\nSubject: FW: Pumps\n\nFYI\n\nFrom: Bob\nSent: Monday\nTo: Ann\n\nThe seal failed.";
    assert!(read("a.eml", outlook).ends_with("|The seal failed."));
    let inner = "From: b@example.com\nSubject: Seals\n\nThe seal failed.\n--a--\n";
    for start in [
        "mixed; boundary=a\n\n--a\nContent-Type: message/rfc822\n",
        "digest; boundary=a\n\n--a\n",
    ] {
        assert_eq!(
            body(format!("Content-Type: multipart/{start}\n{inner}")),
            "Seals|The seal failed."
        );
    }
}

#[test]
fn the_writer_s_own_words_are_no_quote() {
    for (text, expected) in [
        (
            "It fails above 1500 rpm, as the manual says:\n> Keep it slow.",
            "It fails above 1500 rpm, as the manual says:",
        ),
        (
            "-----Original Message-----\nFrom: Bob\n\n> Is it fixed?\n\nYes, today.",
            "Yes, today.",
        ),
        (">50% of pumps failed.", ">50% of pumps failed."),
    ] {
        assert_eq!(body(format!("\n{text}")), expected);
    }
    let reply = format!("{HEAD}\nYes.\n\nBob wrote:\n> Is it fixed?");
    assert_eq!(
        kinds("a.eml", reply),
        [
            "heading: Pumps",
            "paragraph: Yes.",
            "quoted: Bob wrote: Is it fixed?"
        ]
    );
}

#[test]
fn a_mailbox_is_cut_only_between_messages() {
    for separator in ["From ", "From a@example.com Sat May  4 9:00:00 2024"] {
        let message = format!("{separator}\n{HEAD}\nOpen:\nFrom Mon to Fri 09:00 until late.\n\n");
        assert_eq!(
            read("a.mbox", message.repeat(2)),
            ["Pumps|Open:\nFrom Mon to Fri 09:00 until late."; 2].join("|")
        );
    }
}

#[test]
fn a_body_is_read_however_carelessly_it_is_declared() {
    for rest in [
        "Content-Type: text/plain; format=flowed; delsp=yes\n\nThe se \nal failed.",
        "Content-Transfer-Encoding: base64\n\nVGhlIHNlYWwgZmFpbGVkLg",
        "Content-Transfer-Encoding: base64 \n\nVGhlIHNlYWwgZmFpbGVkLg==",
        "Content-Transfer-Encoding: quoted-printable;\n\nThe se=\nal failed.",
        "Content-Type: text/html\n\n<pre>The seal failed.</pre>",
        "Content-Type: text/plain (body)\n\nThe seal failed.",
        "Content-Type: text/plain charset=utf-8\n\nThe seal failed.",
        "Content-Type: text/markdown\n\nThe seal failed.",
        "Content-Type: multipart/mixed; boundary=a\n\nThe seal failed.",
        "\n\x1b[31mThe seal\x1b[0m failed.",
    ] {
        assert_eq!(body(rest), "The seal failed.", "{rest}");
    }
    assert_eq!(
        body("Content-Transfer-Encoding: base64\n\nSGVsbG8u\n-- \nThe list"),
        "Hello.|--\nThe list"
    );
    assert_eq!(
        body(b"Content-Type: text/plain; charset=cp932\n\n\x93\x8c\x8b\x9e"),
        "東京"
    );
    let wide = Vec::from_iter(
        format!("\u{feff}{HEAD}\nThe café")
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    assert_eq!(read("a.eml", wide), "Pumps|The café");
    let cyrillic = [HEAD.as_bytes(), b"\n\xcd\xe0\xf1\xee\xf1"].concat();
    assert_eq!(
        printed(
            "convert --to text --encoding windows-1251",
            "a.eml",
            cyrillic
        ),
        "Pumps\n\nНасос\n"
    );
    let coloured = printed(
        "entities --to jsonl",
        "a.eml",
        format!("{HEAD}\n\x1b[31mSiemens\x1b[0m left Paris."),
    );
    assert_eq!(
        rows(&coloured).last().unwrap()["start"],
        "Pumps\n\nSiemens left ".len()
    );
}

#[test]
fn a_sealed_message_is_a_loss() {
    let workspace = Workspace::new();
    workspace.write(
        "a.eml",
        format!("{HEAD}Content-Type: application/pkcs7-mime; name=smime.p7m\n\nAAAA"),
    );
    workspace.fails("chunkfst phrases a.eml", "", 1, &["encrypted"]);
}

fn attached(name: &str, content: &str) -> String {
    let boundary = format!("b{}", content.len());
    format!(
        "{HEAD}Message-ID: <1@example.com>\nContent-Type: multipart/mixed; boundary={boundary}x\n\n--{boundary}x\n\nSee it.\n--{boundary}x\n\
        Content-Type: application/octet-stream\nContent-Disposition: attachment; filename={name}\n\n{content}\n--{boundary}x--\n"
    )
}

#[test]
fn an_attachment_is_a_document_with_the_fields_of_its_message() {
    let pdf = crate::made::pdf(
        &[&crate::binary::lines(72, 600, 10, &["The seal failed."])],
        "",
    );
    let message = attached("report.pdf", str::from_utf8(&pdf).unwrap());
    let found = rows(&printed(
        "passages --keep From --id-field Message-ID --to jsonl",
        "a.eml",
        message,
    ));
    let last = found.last().unwrap();
    let expected = json!([
        "1@example.com/report.pdf",
        "The seal failed.",
        1,
        "Ann Berg <ann@example.com>"
    ]);
    assert_eq!(
        json!(["doc", "text", "page", "From"].map(|field| &last[field])),
        expected
    );

    let workspace = Workspace::new();
    workspace.write("a.eml", attached("a.png", "x"));
    workspace.fails("chunkfst phrases a.eml", "", 0, &["1 image"]);
    workspace.fails(
        "chunkfst phrases a.eml --keep stars --to tsv",
        "",
        1,
        &["`stars`"],
    );
    workspace.write("a.eml", attached("a.pdf", "%PDF-1.7"));
    workspace.fails("chunkfst phrases a.eml", "", 1, &["a.eml/a.pdf"]);
    workspace.write(
        "a.eml",
        (0..10).fold(HEAD.to_owned(), |inner, _| attached("a.eml", &inner)),
    );
    workspace.fails(
        "chunkfst phrases a.eml",
        "",
        1,
        &["8 messages inside one another"],
    );
}

#[test]
fn a_reply_and_a_forward_are_known_in_any_built_in_language() {
    for (reply, forward, earlier) in [
        ("AW:", "WG:", "Von: Bob\nGesendet: Montag\nAn: Ann"),
        ("RE :", "TR :", "De : Bob\nEnvoyé : lundi\nÀ : Ann"),
        ("RE:", "RV:", "-----Mensaje original-----\nDe: Bob"),
        ("Antw:", "Doorst:", "Van: Bob\nVerzonden: maandag\nAan: Ann"),
        (
            "回复：",
            "转发：",
            "发件人：Bob\n发送时间：星期一\n收件人：Ann",
        ),
    ] {
        let message = |mark: &str| {
            format!(
                "From: a@example.com\nSubject: {mark} Pumps\n\nOK.\n\n{earlier}\n\nThe seal failed."
            )
        };
        assert_eq!(read("a.eml", message(reply)), "Pumps|OK.");
        let passed_on = read("a.eml", message(forward));
        assert!(
            passed_on.starts_with("Pumps|") && passed_on.ends_with("|The seal failed."),
            "{passed_on}"
        );
    }
}

#[test]
fn a_message_may_have_any_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let message = format!("{HEAD}\nThe seal failed.\n").replace('\n', end);
        assert_eq!(read("a.eml", message), "Pumps|The seal failed.");
    }
}
