//! The prose of web pages and of Markdown, and the encodings that they come in.

use crate::workspace::Workspace;

/// The blocks of prose in the file `name`, with `|` between them.
fn prose(name: &str, content: impl AsRef<[u8]>, options: &str) -> String {
    let workspace = Workspace::new();
    workspace.write(name, content);
    let text = workspace.ok(format!("chunkfst convert {name} --to text {options}").trim());
    text.trim_end().replace("\n\n", "|")
}

#[track_caller]
fn check(name: &str, cases: &[(&str, &str)]) {
    for (content, expected) in cases {
        assert_eq!(prose(name, content, ""), *expected, "{content}");
    }
}

#[test]
fn elements_end_where_a_browser_ends_them() {
    let starts = [
        "<p><svg><title/></svg>",
        "<div><pre>x</div><p>",
        "<svg><path d=\"\"><p>",
        "<div><select><option>One</div>",
        "<select><option>One<p>",
        "<ul><li hidden>One<li>",
        "<p hidden>One<p>",
        "<table><tr><td><pre>x<td>",
        "<svg><foreignObject><p>One</p></foreignObject></svg>",
        "<script>if (a<b) write('<p>')</script>",
    ];
    for start in starts {
        check(
            "a.html",
            &[(&format!("{start}The pump failed."), "The pump failed.")],
        );
    }
}

#[test]
fn xhtml_and_feeds_are_read() {
    check(
        "a.xhtml",
        &[(
            "<html><head><title/><script src=\"a.js\"/></head><p>The pump.</p>",
            "The pump.",
        )],
    );
    let feed = "<?xml version=\"1.0\"?><rss><channel><link>http://a.example</link><item><title>Pumps</title>\
        <pubDate>Mon, 4 May</pubDate><description><![CDATA[<p>The <b>old</b> lid.</p>]]></description></item>\
        <item><description>&lt;p&gt;Tea &amp;amp; cake&lt;/p&gt;</description></item></channel></rss>";
    check("a.rss", &[(feed, "Pumps|The old lid.|Tea & cake")]);
    check("a.xml", &[(feed, "Pumps|The old lid.|Tea & cake")]);
}

#[test]
fn an_unknown_element_is_inline_and_makes_no_false_word() {
    check(
        "a.html",
        &[
            (
                "It rose to $<ix:nonFraction>383</ix:nonFraction> billion.",
                "It rose to $383 billion.",
            ),
            (
                "The <label>red</label> <my-word>lid</my-word> broke.",
                "The red lid broke.",
            ),
            ("The impeller<sup>1</sup> broke.", "The impeller broke."),
            (
                "10<sup>3</sup> m<sup>2</sup> of H<sub>2</sub>O on the 1<sup>st</sup>",
                "10³ m² of H2O on the 1st",
            ),
            ("The <del>old</del><ins>new</ins> lid", "The new lid"),
            (
                "<nav><a>Home</a><a>Products</a> <a>Help</a></nav>",
                "Home|Products|Help",
            ),
            (
                "<span>Home</span><span>Help</span> <span>T</span><span>ea</span>",
                "Home|Help Tea",
            ),
        ],
    );
}

#[test]
fn what_a_browser_hides_is_left_out() {
    let hidden = [
        "<p hidden>No</p>",
        "<div style=\"color: red; DISPLAY : none\"><div>No</div>No</div>",
        "<dialog>No</dialog>",
        "<video src=a.mp4>No</video>",
    ];
    for element in hidden {
        check(
            "a.html",
            &[(&format!("{element}<dialog open>Yes</dialog>"), "Yes")],
        );
    }
}

#[test]
fn the_main_content_of_a_page_is_its_article() {
    let article = "<h1>Pump care</h1><p>Oil the <a href=a>impeller</a> every month, and drain the housing.</p>";
    let furniture = "<div class=\"cookieBar\">Privacy policy</div><header>Acme</header>\
        <ul><li><a href=a>Shopping cart</a></ul>ARTICLE<footer>Privacy policy</footer>";
    for wrapper in ["<main>", "<div class=\"has-sidebar\">"] {
        let end = if wrapper == "<main>" {
            "</main>"
        } else {
            "</div>"
        };
        let page = furniture.replace("ARTICLE", &format!("{wrapper}{article}{end}"));
        assert_eq!(
            prose("a.html", &page, "--content main"),
            prose("a.html", article, "")
        );
        assert!(prose("a.html", &page, "").contains("Shopping cart"));
        let terms = |options: &str| {
            Workspace::new().pipe(&format!("chunkfst terms --from html{options}"), &page)
        };
        assert!(!terms("").contains("olicy") && terms(" --content all").contains("olicy"));
    }
}

#[test]
fn a_page_is_read_in_the_encoding_that_it_declares() {
    for (label, text) in [("windows-1251", "Пёс спит."), ("shift_jis", "犬が寝る。")] {
        for declaration in [
            "<meta charset=\"LABEL\">",
            "<meta content=\"text/html; charset=LABEL\">",
        ] {
            let page = format!(
                "<html>\n{}<p>{text}</p>",
                declaration.replace("LABEL", label)
            );
            let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
            assert_eq!(prose("a.html", encoding.encode(&page).0, ""), text);
            assert_eq!(prose("a.html", &page, ""), text);
        }
    }
}

#[test]
fn a_stray_byte_and_unmarked_utf_16_are_errors_that_name_the_option() {
    let workspace = Workspace::new();
    let mixed = ["The café owner".as_bytes(), b"\x92s lid"].concat();
    workspace.fails(
        "chunkfst convert --to text",
        mixed,
        1,
        &["1:15", "--encoding"],
    );
    let text = "Старый насос сломался.";
    for (name, order) in [
        ("utf-16le", u16::to_le_bytes as fn(u16) -> [u8; 2]),
        ("utf-16be", u16::to_be_bytes),
    ] {
        let bytes = Vec::from_iter(text.encode_utf16().flat_map(order));
        workspace.write("d/a.txt", &bytes);
        workspace.write("d/b.txt", "The pump failed.");
        workspace.fails(
            "chunkfst convert d --to text",
            "",
            1,
            &["a.txt", "--encoding"],
        );
        assert_eq!(prose("a.txt", bytes, &format!("--encoding {name}")), text);
    }
}

#[test]
fn the_extensions_of_markdown_are_no_prose() {
    check(
        "a.md",
        &[
            (
                "The weights $\\mathbf{w}$ grow.\n\n$$\nx\n\n- y\n$$\n\nIt costs $5-$10.",
                "The weights grow.|It costs $5-$10.",
            ),
            ("> [!NOTE]\n> Water pumps fail.", "Water pumps fail."),
            (
                "{{% alert color=\"info\" %}}\nThe lid {{< ref a >}} broke.\n{{% /alert %}}",
                "The lid broke.",
            ),
            (
                "The lid[^1] broke.\n\n[^1]: One.\n\n    Two.\n\nThree.\n\n    code",
                "The lid broke.|One.|Two.|Three.",
            ),
            (
                "!!! note \"Title\"\n\n    The *lid*.\n\n    ```\n    a\n\n    b\n    ```\n    The box.",
                "The lid.|The box.",
            ),
            (
                "::: {.callout}\nThe lid.\n:::\n\n# Pumps {#pumps}",
                "The lid.|Pumps",
            ),
        ],
    );
    let steps = "import { Step } from './step'\n\n<Steps>\n  <Step\n    title=\"One\">\n    Open the **lid**.\n\n    Wait.\n  </Step>\n</Steps>";
    check("a.mdx", &[(steps, "Open the lid.|Wait.")]);
}

#[test]
fn markdown_loses_no_prose() {
    check(
        "a.md",
        &[
            (
                "The <select> element holds the options.",
                "The select element holds the options.",
            ),
            ("<textarea> holds text.", "holds text."),
            ("# The set {red, green}", "The set {red, green}"),
            (
                "---\n# Title\n\nThe first slide.\n\n---\n\nThe next.",
                "Title|The first slide.|The next.",
            ),
            ("---\n\ntitle: No\n---\nThe lid.", "The lid."),
            ("\n---\ntitle: No\ntags:\n  - a\n---\nThe lid.", "The lid."),
        ],
    );
    check(
        "a.qmd",
        &[(
            "---\ntitle: No\n---\nThe *lid*.\n```{r}\nx\n```",
            "The lid.",
        )],
    );
}
