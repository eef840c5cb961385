//! Small files of the binary formats, made round the part that holds their text. The fuzz targets use these too.

use std::io::{Cursor, Write};

use chunkfst::corpus::Format;

pub fn zip(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A part's links, each a type and a target. Their ids are `r0`, `r1` and so on.
pub fn links(all: &[(&str, &str)]) -> String {
    let link = |(id, (kind, target)): (usize, &(&str, &str))| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!("<Relationship Id=\"r{id}\" Type=\"{kind}\" Target=\"{target}\"/>")
    };
    format!(
        "<Relationships>{}</Relationships>",
        String::from_iter(all.iter().enumerate().map(link))
    )
}

pub fn docx(body: &str, footnotes: &str) -> Vec<u8> {
    zip(&[
        (
            "word/document.xml",
            &format!("<w:document><w:body>{body}</w:body></w:document>"),
        ),
        (
            "word/_rels/document.xml.rels",
            &links(&[("footnotes", "footnotes.xml"), ("header", "header1.xml")]),
        ),
        (
            "word/footnotes.xml",
            &format!("<w:footnotes>{footnotes}</w:footnotes>"),
        ),
        (
            "word/header1.xml",
            "<w:hdr><w:p><w:r><w:t>Running head</w:t></w:r></w:p></w:hdr>",
        ),
    ])
}

pub fn odt(body: &str) -> Vec<u8> {
    zip(&[
        ("mimetype", "application/vnd.oasis.opendocument.text"),
        ("content.xml", &format!("<office:text>{body}</office:text>")),
    ])
}

/// Two slides, whose names are in the other order, and notes on the first.
pub fn pptx(first: &str, notes: &str, second: &str) -> Vec<u8> {
    zip(&[
        (
            "ppt/presentation.xml",
            "<p:all><p:sldId id=\"7\" r:id=\"r1\"/><p:sldId id=\"8\" r:id=\"r0\"/></p:all>",
        ),
        (
            "ppt/_rels/presentation.xml.rels",
            &links(&[("slide", "slides/a.xml"), ("slide", "/ppt/slides/b.xml")]),
        ),
        ("ppt/slides/a.xml", &format!("<p:sld>{second}</p:sld>")),
        ("ppt/slides/b.xml", &format!("<p:sld>{first}</p:sld>")),
        (
            "ppt/slides/_rels/b.xml.rels",
            &links(&[("notesSlide", "../notes.xml")]),
        ),
        ("ppt/notes.xml", &format!("<p:notes>{notes}</p:notes>")),
    ])
}

pub fn epub(first: &str, second: &str) -> Vec<u8> {
    let item = |id: &str, more: &str| {
        format!("<item id=\"{id}\" media-type=\"application/xhtml+xml\" {more}/>")
    };
    let items = item("a", "href=\"a.xhtml\"")
        + &item("b", "href=\"b%201.xhtml\"")
        + &item("c", "href=\"c\" properties=\"nav\"");
    let spine = "<itemref idref=\"c\"/><itemref idref=\"b\"/><itemref idref=\"a\"/>";
    zip(&[
        (
            "META-INF/container.xml",
            "<container><rootfile full-path=\"book/all.opf\"/></container>",
        ),
        (
            "book/all.opf",
            &format!("<package>{items}{spine}</package>"),
        ),
        ("book/a.xhtml", second),
        ("book/b 1.xhtml", first),
        ("book/c", "<p>Contents</p>"),
    ])
}

/// A workbook whose sheets hold these `row` elements.
pub fn xlsx(sheets: &[&str]) -> Vec<u8> {
    let names =
        Vec::from_iter((0..sheets.len()).map(|number| format!("xl/worksheets/{number}.xml")));
    let list = (0..sheets.len()).map(|id| {
        format!(
            "<sheet name=\"S{id}\" sheetId=\"{}\" r:id=\"r{id}\"/>",
            id + 1
        )
    });
    let spaces = "xmlns:r=\"http://schemas.openxmlformats.org/officeDocument/2006/relationships\"";
    let mut parts = vec![
        (
            "_rels/.rels",
            links(&[("officeDocument", "xl/workbook.xml")]),
        ),
        (
            "xl/workbook.xml",
            format!(
                "<workbook {spaces}><sheets>{}</sheets></workbook>",
                String::from_iter(list)
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            links(&Vec::from_iter(
                names.iter().map(|name| ("worksheet", &name[3..])),
            )),
        ),
    ];
    for (name, rows) in names.iter().zip(sheets) {
        parts.push((
            name,
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    zip(&Vec::from_iter(
        parts
            .iter()
            .map(|(name, content)| (*name, content.as_str())),
    ))
}

/// A PDF file whose pages have these content streams. `/F` is Helvetica, in which the code 1 is `ﬁ`; `/G` has no
/// Unicode map; `/C` takes Chinese in UTF-16. `trailer` adds to its trailer.
pub fn pdf(pages: &[&str], trailer: &str) -> Vec<u8> {
    let kids = String::from_iter((0..pages.len()).map(|page| format!("{} 0 R ", 5 + 2 * page)));
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        format!("<< /Type /Pages /Kids [{kids}] /Count {} /MediaBox [0 0 612 792] >>", pages.len()),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding << /Differences [1 /fi] >> >>".to_owned(),
        "<< /Type /Font /Subtype /Type0 /BaseFont /X /Encoding /Identity-H /DescendantFonts \
            [<< /Type /Font /Subtype /CIDFontType2 /BaseFont /X >>] >>"
            .to_owned(),
    ];
    for content in pages {
        let (fonts, stream) = (
            "/Resources << /Font << /F 3 0 R /G 4 0 R /C << /Type /Font /Subtype /Type0 /BaseFont /STSong-Light \
                /Encoding /UniGB-UCS2-H /DescendantFonts [<< /Type /Font /Subtype /CIDFontType0 /BaseFont /STSong-Light \
                /CIDSystemInfo << /Registry (Adobe) /Ordering (GB1) /Supplement 2 >> >>] >> >> >>",
            objects.len() + 2,
        );
        objects.push(format!(
            "<< /Type /Page /Parent 2 0 R {fonts} /Contents {stream} 0 R >>"
        ));
        objects.push(format!(
            "<< /Length {} >>\nstream\n{content}\nendstream",
            content.len()
        ));
    }
    let (mut file, mut places) = ("%PDF-1.4\n".to_owned(), String::new());
    for (object, number) in objects.iter().zip(1..) {
        places += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    let (size, start) = (objects.len() + 1, file.len());
    file += &format!("xref\n0 {size}\n0000000000 65535 f \n{places}");
    file +=
        &format!("trailer\n<< /Size {size} /Root 1 0 R {trailer} >>\nstartxref\n{start}\n%%EOF\n");
    file.into()
}

/// A file of `format` round `inner`, if the format is binary. A form feed parts the pages of a PDF file.
pub fn around(format: Format, inner: &str) -> Option<Vec<u8>> {
    Some(match format {
        Format::Pdf => pdf(&Vec::from_iter(inner.split('\x0c')), ""),
        Format::Docx => docx(inner, ""),
        Format::Odt => odt(inner),
        Format::Pptx => pptx(inner, "", ""),
        Format::Epub => epub(inner, ""),
        Format::Xlsx => xlsx(&[inner]),
        Format::Eml | Format::Mbox => inner.into(),
        _ => return None,
    })
}
