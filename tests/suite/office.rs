//! What Word, slides, books and sheets show, and what they hide.

use crate::binary::{phrases, rows};
use crate::blocks::{kinds, read};
use crate::made;
use crate::workspace::Workspace;

fn run(text: &str, properties: &str) -> String {
    format!("<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>")
}

fn styled(style: &str, text: &str) -> String {
    format!(
        "<w:p><w:pPr><w:pStyle w:val=\"{style}\"/></w:pPr>{}</w:p>",
        run(text, "")
    )
}

/// A Word file with other `parts`, each with its type of link, the link's target, its name and its content.
fn word(body: &str, parts: &[(&str, &str, &str)]) -> Vec<u8> {
    let links = made::links(&Vec::from_iter(parts.iter().map(|part| (part.0, part.1))));
    let names = Vec::from_iter(
        parts
            .iter()
            .map(|part| format!("word/{}", part.1.to_lowercase())),
    );
    let body = format!("<w:document>{body}</w:document>");
    let own = [
        ("word/document.xml", &*body),
        ("word/_rels/document.xml.rels", &*links),
    ];
    made::zip(&Vec::from_iter(
        own.into_iter().chain(
            names
                .iter()
                .zip(parts)
                .map(|(name, part)| (&**name, part.2)),
        ),
    ))
}

#[test]
fn word_gives_the_characters_that_it_shows() {
    let raised = "<w:vertAlign w:val=\"superscript\"/>";
    let styles = format!(
        "<w:styles><w:style w:styleId=\"H\"><w:vanish/></w:style><w:style w:styleId=\"U\">{raised}</w:style>\
        <w:style w:styleId=\"Verzeichnis1\"><w:name w:val=\"toc 1\"/></w:style></w:styles>"
    );
    let parts = [
        ("styles", "styles.xml", &*styles),
        ("aFChunk", "a.html", "<p>Inserted"),
        ("footnotes", "Footnotes.xml", "<a/>"),
    ];
    let emoji = "<w:r><mc:AlternateContent><mc:Choice><w16se:symEx w16se:char=\"1F60A\"/></mc:Choice><mc:Fallback><w:t>😊</w:t></mc:Fallback></mc:AlternateContent></w:r>";
    for (runs, expected) in [
        (run("5 mol", "") + &run("-1", raised), "5 mol⁻¹"),
        (
            run("10", "")
                + &run("6", "<w:rStyle w:val=\"U\"/>")
                + &run(" secret", "<w:rStyle w:val=\"H\"/>"),
            "10⁶",
        ),
        (
            run("5 ", "") + "<w:r><w:sym w:font=\"Symbol\" w:char=\"F06D\"/></w:r>" + &run("m", ""),
            "5 µm",
        ),
        (
            format!("\n {}\n {}", run("The impel", ""), run("ler", "")),
            "The impeller",
        ),
        (
            format!(
                "<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr>{}</w:sdt>{}",
                run("Click", ""),
                run("Name", "")
            ),
            "Name",
        ),
        (emoji.to_owned(), "😊"),
    ] {
        let body = format!(
            "{}<w:p>{runs}</w:p><w:altChunk r:id=\"r1\"/>",
            styled("Verzeichnis1", "Contents")
        );
        assert_eq!(
            read("a.docx", word(&body, &parts)),
            format!("{expected}|Inserted")
        );
    }
}

#[test]
fn word_keeps_the_numbers_of_clauses_and_the_rows_of_tables() {
    let styles = "<w:styles><w:style w:styleId=\"L\"><w:numId w:val=\"1\"/></w:style>\
        <w:style w:styleId=\"M\"><w:basedOn w:val=\"L\"/><w:ilvl w:val=\"1\"/></w:style>\
        <w:style w:styleId=\"berschrift1\"><w:name w:val=\"heading 1\"/></w:style></w:styles>";
    let level = |depth, format, text| {
        format!(
            "<w:lvl w:ilvl=\"{depth}\"><w:start w:val=\"1\"/><w:numFmt w:val=\"{format}\"/><w:lvlText w:val=\"{text}\"/></w:lvl>"
        )
    };
    let numbering = format!(
        "<w:numbering><w:abstractNum w:abstractNumId=\"7\">{}{}</w:abstractNum><w:num w:numId=\"1\"><w:abstractNumId w:val=\"7\"/></w:num></w:numbering>",
        level(0, "decimal", "%1."),
        level(1, "lowerLetter", "%1(%2)")
    );
    let row = |cells: &str| {
        format!(
            "<w:tr>{}</w:tr>",
            String::from_iter(
                cells
                    .split(',')
                    .map(|cell| format!("<w:tc>{}</w:tc>", styled("", cell)))
            )
        )
    };
    let clauses = [
        ("berschrift1", "Terms"),
        ("L", "Pay"),
        ("M", "now"),
        ("M", "in cash"),
        ("L", "Leave"),
        ("M", "soon"),
    ];
    let body = clauses.map(|(style, text)| styled(style, text)).concat()
        + &row("Rent,,$500")
        + &row("Fee,$70,");
    let head = styled("", "Draft");
    let file = word(
        &body,
        &[
            ("styles", "s.xml", styles),
            ("numbering", "n.xml", &numbering),
            ("header", "h.xml", &head),
        ],
    );
    assert_eq!(
        read("a.docx", &file),
        "Terms|1. Pay|1(a) now|1(b) in cash|2. Leave|2(a) soon|Rent\t\t$500|Fee\t$70\t"
    );
    let found = kinds("a.docx", &file);
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| it.split(':').next().unwrap())),
        ["heading", "item", "row", "margin"]
    );
}

#[test]
fn opendocument_follows_its_styles() {
    let body = "<style:style style:name=\"U\"><style:text-properties style:text-position=\"super 58%\"/></style:style>\
        <text:section text:display=\"none\"><text:p>Secret</text:p></text:section>\
        <text:p>In <text:title>Pumps</text:title>, 10<text:span text:style-name=\"U\">6</text:span></text:p>";
    assert_eq!(read("a.odt", made::odt(body)), "In Pumps, 10⁶");
}

#[test]
fn a_slide_is_read_from_top_to_bottom_unless_it_is_hidden() {
    let shape = |y: usize, text: &str| {
        format!(
            "<p:sp><a:xfrm><a:off x=\"0\" y=\"{y}\"/></a:xfrm><a:p><a:t>{text}</a:t></a:p></p:sp>"
        )
    };
    let first = format!(
        "<p:spTree>{}{}</p:spTree>",
        shape(900, "Below"),
        shape(10, "Above")
    );
    let second = format!("<p:sld show=\"0\">{}</p:sld>", shape(0, "Secret"));
    assert_eq!(
        read("a.pptx", made::pptx(&first, "", &second)),
        "Above|Below"
    );
}

#[test]
fn a_book_has_its_verse_and_no_typesetting() {
    let first = "<title>Pump Book</title><nav epub:type=\"toc\">Contents</nav><p>The impel<span role=\"doc-pagebreak\">12</span>ler";
    assert_eq!(
        read(
            "a.epub",
            made::epub(first, "<pre>The water falls,\nthe wheel turns.</pre>")
        ),
        "The impeller|The water falls, the wheel turns."
    );
}

#[test]
fn a_damaged_part_is_lost_alone() {
    let workspace = Workspace::new();
    workspace.write(
        "a.pptx",
        made::pptx("<a:p>", "", "<a:p><a:t>The lid</a:t></a:p>"),
    );
    workspace.write(
        "a.xlsx",
        made::xlsx(&["<row>", &rows(&["text", "The lid"])]),
    );
    workspace.write(
        "b.xlsx",
        made::xlsx(&[&(rows(&["text", "The lid"]) + "<row><c><f>A2</f></c></row>")]),
    );
    for (name, cause) in [
        ("a.pptx", "b.xml"),
        ("a.xlsx", "0.xml"),
        ("b.xlsx", "no saved value"),
    ] {
        let outcome = workspace.run(&format!("chunkfst phrases {name}"), "");
        assert_eq!((outcome.code, &*outcome.out), (Some(1), "The lid\n"));
        assert!(outcome.err.contains(cause), "{}", outcome.err);
    }
    workspace.write("a.docx", made::docx(&"<p>".repeat(2000), ""));
    workspace.fails("chunkfst phrases a.docx", "", 1, &["the limit"]);
}

#[test]
fn a_sheet_s_cells_are_as_they_are_shown() {
    let numbers = "<row><c t=\"s\"><v>0</v></c><c s=\"1\"><v>0.3958333333</v></c><c s=\"2\"><v>42</v></c><c s=\"3\"><v>0.15</v></c><c s=\"4\"><v>45413</v></c></row>";
    let sheet = format!(
        "<a>{}{numbers}</a>",
        rows(&["Group,One,Two,Three,Four", "text,a,b,c,d"])
    );
    let styles = "<a><numFmt numFmtId=\"164\" formatCode=\"00000\"/><numFmt numFmtId=\"165\" formatCode=\"hh:mm\"/>\
        <cellXfs><xf/><xf numFmtId=\"165\"/><xf numFmtId=\"164\"/><xf numFmtId=\"9\"/><xf numFmtId=\"14\"/></cellXfs></a>";
    let links = made::links(&[
        ("worksheet", "a.xml"),
        ("styles", "b.xml"),
        ("sharedStrings", "c.xml"),
    ]);
    let file = made::zip(&[
        (
            "xl/workbook.xml",
            "<a><sheet r:id=\"r0\"/><sheet state=\"veryHidden\" r:id=\"r0\"/></a>",
        ),
        ("xl/_rels/workbook.xml.rels", &links),
        ("xl/a.XML", &sheet),
        ("xl/b.xml", styles),
        (
            "xl/c.xml",
            "<a><si><t>The </t><t>lid</t><rPh><t>x</t></rPh></si></a>",
        ),
    ]);
    let found = phrases(
        &file,
        "--keep a --keep b --keep c --keep d",
        &["text", "a", "b", "c", "d"],
    );
    assert_eq!(found, ["The lid 09:30 00042 15% 2024-05-01"]);
}
