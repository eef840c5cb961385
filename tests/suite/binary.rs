//! PDF, Word, slides, e-books, spreadsheets and mail.

use chunkfst::corpus::{Format, Reader};
use serde_json::Value;

use crate::made;
use crate::workspace::{Workspace, sample};

/// The paragraphs of a file with no telling name, with `|` between them.
pub fn text(file: impl AsRef<[u8]>) -> String {
    let outcome = Workspace::new().run("chunkfst convert --to text", file);
    assert_eq!((outcome.code, &*outcome.err), (Some(0), ""));
    outcome.out.trim_end().replace("\n\n", "|")
}

/// These fields of each phrase of `file`, with spaces between them.
pub fn phrases(file: &[u8], options: &str, fields: &[&str]) -> Vec<String> {
    let out = Workspace::new().pipe(
        format!("chunkfst phrases --to jsonl {options}").trim(),
        file,
    );
    let shown = |phrase: Value| {
        Vec::from_iter(
            fields
                .iter()
                .map(|&field| phrase[field].to_string().replace('"', "")),
        )
        .join(" ")
    };
    out.lines()
        .map(|line| shown(serde_json::from_str(line).unwrap()))
        .collect()
}

/// Lines of a PDF page that start at this place.
pub fn lines(x: usize, y: usize, size: usize, all: &[&str]) -> String {
    let shown = String::from_iter(all.iter().map(|line| format!("({line}) Tj T* ")));
    format!("BT /F {size} Tf {} TL {x} {y} Td {shown}ET ", size + 2)
}

#[test]
fn a_pdf_is_read_without_its_typesetting() {
    let furniture = |page: usize| {
        lines(72, 750, 9, &["Journal of Pumps"]) + &lines(300, 40, 9, &[&page.to_string()])
    };
    let first = furniture(1)
        + &lines(
            72,
            600,
            10,
            &[
                "The engineers replaced the im-",
                "peller of the \\001rst pump, a well-",
                "known cause of most of the leaks,",
            ],
        )
        + &lines(
            330,
            600,
            10,
            &[
                "and then they tested the first-",
                "and second-hand valves at the",
                "works, before they moved the large",
            ],
        )
        + &lines(72, 200, 7, &["A footnote about valves."]);
    let second = furniture(2) + &lines(72, 600, 10, &["boiler to the old cellar."]);
    let file = made::pdf(&[&first, &second], "");
    let expected = "The engineers replaced the impeller of the first pump, a well-known cause of most of the leaks, and then \
        they tested the first- and second-hand valves at the works, before they moved the large boiler to the old cellar.\
        |A footnote about valves.";
    assert_eq!(text(&file), expected);
    let found = phrases(&file, "", &["text", "page", "start"]);
    for (phrase, page) in [
        ("the large boiler", 1),
        ("the old cellar", 2),
        ("A footnote", 1),
    ] {
        let start = expected.replace('|', "\n\n").find(phrase).unwrap();
        assert!(
            found.contains(&format!("{phrase} {page} {start}")),
            "{phrase}: {found:?}"
        );
    }
    assert!(
        Workspace::new()
            .pipe("chunkfst phrases --to csv", &file)
            .starts_with("doc,sentence,text,start,end,head,lemma,page\n")
    );
}

#[test]
fn a_pdf_with_no_text_to_read_says_why() {
    let key = format!("<{}>", "ab".repeat(32));
    let lock = format!(
        "/ID [<01> <01>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O {key} /U {key} >>"
    );
    let workspace = Workspace::new();
    workspace.write("d/good.txt", "The pump failed.");
    for (file, cause) in [
        (made::pdf(&["0 0 600 700 re f"], ""), "scan"),
        (
            made::pdf(
                &["BT /G 10 Tf 72 600 Td <001100120013001400150016> Tj ET"],
                "",
            ),
            "no Unicode map",
        ),
        (
            made::pdf(&[&lines(72, 600, 10, &["Secret"])], &lock),
            "password",
        ),
        (b"%PDF-1.7\n1 0 obj".to_vec(), "damaged"),
    ] {
        workspace.write("d/a.pdf", file);
        let outcome = workspace.run("chunkfst phrases d", "");
        assert_eq!((outcome.code, &*outcome.out), (Some(1), "The pump\n"));
        assert!(
            outcome.err.contains("a.pdf: ") && outcome.err.contains(cause),
            "{}",
            outcome.err
        );
    }
}

#[test]
fn word_gives_each_text_once_with_changes_accepted() {
    let run = |text: &str| format!("<w:r><w:t>{text}</w:t></w:r>");
    let paragraph = |text: &str| format!("<w:p>{}</w:p>", run(text));
    let boxed = format!("<w:txbxContent>{}</w:txbxContent>", paragraph("A box"));
    let body = [
        "<w:p><w:pPr><w:pStyle w:val=\"TOC1\"/></w:pPr><w:r><w:t>Pumps 1</w:t></w:r></w:p>".to_owned(),
        paragraph("Pumps &amp; valves"),
        format!("<w:p>{}<w:del><w:r><w:delText>old</w:delText></w:r></w:del><w:ins>{}</w:ins>", run("The "), run("new")),
        format!("<w:r><mc:AlternateContent><mc:Choice>{boxed}</mc:Choice><mc:Fallback>{boxed}</mc:Fallback></mc:AlternateContent></w:r>"),
        format!("<w:hyperlink>{}</w:hyperlink>{}<w:moveFrom>{}</w:moveFrom>", run(" impel"), run("ler"), run("moved")),
        "<w:r><w:rPr><w:vertAlign w:val=\"superscript\"/></w:rPr><w:t>2</w:t></w:r>".to_owned(),
        "<w:r><w:rPr><w:vanish/></w:rPr><w:t>hidden</w:t></w:r><w:r><w:instrText>PAGE</w:instrText></w:r></w:p>".to_owned(),
        format!("<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{}</w:p>{}", run("Two "), paragraph("halves")),
        format!("<w:tbl><w:tc>{}<w:tbl><w:tc>{}</w:tc></w:tbl></w:tc></w:tbl>", paragraph("Outer"), paragraph("Inner")),
    ];
    let file = made::docx(&body.concat(), &paragraph("A note"));
    assert_eq!(
        text(file),
        "Pumps & valves|The new impeller|A box|Two halves|Outer|Inner|A note"
    );
}

#[test]
fn opendocument_gives_each_text_once_with_changes_accepted() {
    let body = "<text:tracked-changes><text:p>Deleted</text:p></text:tracked-changes><text:h>Pumps</text:h>\
        <text:p>The<text:s/><text:a><text:span>lid</text:span></text:a><text:note><text:note-citation>1</text:note-citation>\
        <text:note-body><text:p>A note</text:p></text:note-body></text:note> broke.\
        <office:annotation><dc:creator>Ann</dc:creator><text:p>Sure?</text:p></office:annotation></text:p>";
    assert_eq!(text(made::odt(body)), "Pumps|The lid broke.|A note");
}

#[test]
fn slides_come_in_their_order_with_their_notes() {
    let shape = |kind: &str, text: &str| {
        format!(
            "<p:sp><p:nvSpPr><p:nvPr><p:ph type=\"{kind}\"/></p:nvPr></p:nvSpPr><a:p><a:r><a:t>{text}</a:t></a:r></a:p></p:sp>"
        )
    };
    let file = made::pptx(
        &(shape("ftr", "The company") + &shape("title", "The pump")),
        &shape("body", "The lid"),
        &shape("body", "The box"),
    );
    assert_eq!(
        phrases(&file, "", &["text", "page"]),
        ["The pump 1", "The lid 1", "The box 2"]
    );
}

#[test]
fn a_book_s_chapters_come_in_their_order() {
    let first = "<html><head><title/></head><h1>Pumps</h1><p>The <span epub:type=\"pagebreak\">7</span>lid</p></html>";
    assert_eq!(
        text(made::epub(first, "<p>The box</p>")),
        "Pumps|The lid|The box"
    );
}

pub fn rows(all: &[&str]) -> String {
    let row = |(row, cells): (usize, &&str)| {
        let cell = |(column, cell): (char, &str)| match cell.parse::<f64>() {
            Ok(_) => format!("<c r=\"{column}{row}\"><v>{cell}</v></c>"),
            Err(_) => format!("<c r=\"{column}{row}\" t=\"inlineStr\"><is><t>{cell}</t></is></c>"),
        };
        format!(
            "<row r=\"{row}\">{}</row>",
            String::from_iter(('A'..).zip(cells.split(',')).map(cell))
        )
    };
    (1..).zip(all).map(row).collect()
}

#[test]
fn every_sheet_that_has_the_field_is_a_table() {
    let far = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
    let file = made::xlsx(&[
        &rows(&[
            "Reviews in May",
            "",
            "id,Review,stars",
            "7,The lid,4.5",
            "",
            "8,The box,1",
        ]),
        &(rows(&["total", "3"]) + far),
        &rows(&["stars,id,review", "2,A9,The hose"]),
    ]);
    let fields = ["doc", "text", "stars"];
    assert_eq!(
        phrases(&file, "--text-field review --keep stars", &fields),
        ["-:1 The lid 4.5", "-:3 The box 1", "-:4 The hose 2"]
    );
    assert_eq!(
        phrases(&file, "--text-field review --id-field id", &["doc"]),
        ["7", "8", "A9"]
    );
    Workspace::new().fails("chunkfst phrases", &file, 1, &["`text`", "`Review`"]);
}

const MESSAGE: &str = "Message-ID: <1@example.com>\nFrom: ann@example.com\nSubject: Re: =?iso-8859-1?Q?The_caf=E9?=\n";

#[test]
fn a_message_is_its_subject_and_its_best_body() {
    let plain =
        "Content-Type: text/plain; charset=windows-1251\nContent-Transfer-Encoding: base64\n\nz7jx";
    let parts = "Content-Type: multipart/mixed; boundary=a\n\n--a\nContent-Type: multipart/alternative; boundary=b\n\n\
        --b\n\nSee the page.\n--b\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n\
        <p>The l=\nid=C2=AE</p><blockquote type=3Dcite>Old</blockquote>\n--b--\n\
        --a--\n";
    let replies = [
        "\nThe lid\n\nOn 4 May 2024, Bob\n<bob@example.com> wrote:\n\n> Old\n>> Older\n",
        "\nThe lid\n-----Original Message-----\nOld",
        "\nThe lid\n\nFrom: Bob\nSent: Monday\nTo: Ann\n\nOld",
    ];
    for (body, expected) in [(plain, "Пёс"), (parts, "The lid®")]
        .into_iter()
        .chain(replies.map(|body| (body, "The lid")))
    {
        for ending in ["\n", "\r\n"] {
            assert_eq!(
                text(format!("{MESSAGE}{body}").replace('\n', ending)),
                format!("The café|{expected}")
            );
        }
    }
}

#[test]
fn each_message_of_a_mailbox_is_a_document() {
    let message = format!(
        "From ann@example.com Sat May  4 09:00:00 2024\n{MESSAGE}\nHello.\n\nFrom here on.\n>From there.\n\n"
    );
    assert_eq!(text(&message), "The café|Hello.|From here on.\nFrom there.");
    let found = phrases(message.repeat(3000).as_bytes(), "", &["doc", "text"]);
    assert_eq!(
        found,
        Vec::from_iter((1..=3000).map(|number| format!("-:{number} The café")))
    );
}

#[test]
fn a_damaged_or_swollen_file_gets_a_clear_error() {
    let workspace = Workspace::new();
    let sound = made::docx("<w:p/>", "");
    let mut swollen = sound.clone();
    // The size that the archive's directory gives its first part.
    let entry = swollen
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    swollen[entry + 24..entry + 28].copy_from_slice(&0xF000_0000_u32.to_le_bytes());
    for (name, file, cause) in [
        ("a.docx", &sound[..sound.len() / 2], "damaged"),
        ("a.docx", &made::docx("<w:p>", ""), "sound XML"),
        ("a.docx", &swollen, "the limit"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0", "password"),
        ("a.doc", b"\xd0\xcf\x11\xe0", "soffice"),
        ("a.zip", &made::zip(&[("a.txt", "Hello")]), "unpack"),
    ] {
        workspace.write(name, file);
        workspace.fails(&format!("chunkfst phrases {name}"), "", 1, &[name, cause]);
    }
}

#[test]
fn whatever_a_file_s_text_part_holds_it_is_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut read = 0;
    for &format in Format::ALL
        .iter()
        .filter(|&&format| made::around(format, "").is_some())
    {
        let inner = sample(&format!("{format}-part"));
        let whole = Reader::new()
            .format(format)
            .parse(made::around(format, &inner).unwrap())
            .unwrap();
        assert!(
            whole
                .iter()
                .any(|sentence| sentence.to_string() == "The old pumps failed ."),
            "{format}"
        );
        for _ in 0..60 {
            let mut changed = Vec::from_iter(inner.chars());
            let (from, to) = (random.usize(..changed.len()), random.usize(..changed.len()));
            changed[to] = changed[from];
            let file = made::around(format, &String::from_iter(changed)).unwrap();
            read += usize::from(crate::invariants::reader(Some(format), &file));
        }
    }
    assert!(read > 200, "only {read} files were read");
}
