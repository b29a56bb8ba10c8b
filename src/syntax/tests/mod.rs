mod families;
mod native;
mod notations;
mod pasted;
mod programs;
mod shown;

use super::*;
use crate::testing::{esc, lambda, seeded};
use crate::text::to_ascii;
use proptest::prelude::*;

fn read(text: &str) -> Result<Program, SyntaxError> {
    Program::read("f", text, Reading::default(), MAX_NODES)
}

fn terms(text: &str) -> Vec<String> {
    let program = read(text).unwrap_or_else(|error| panic!("{error}"));
    (0..program.len()).map(|index| program.input(index).term().to_string()).collect()
}

fn check(cases: &[(&str, &str)]) {
    let read = cases.iter().map(|(text, expected)| (text, terms(text).join(" ; "), expected));
    let wrong: Vec<_> = read.filter(|(_, read, expected)| read != *expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn definitions_still_label_an_answer_once_the_term_is_released() {
    let mut program = read("twice = \\f x.f (f x)\n\\g y.g (g y)").unwrap();
    let (before, input) = (program.document.draft.nodes.len(), program.last_input(0));
    assert_eq!(program.document.draft.nodes.len(), before - input.term().size());
    assert_eq!(program.labels(input.term()), ["2", "twice"]);
}

#[test]
fn a_text_reads_the_same_when_its_phrases_are_freed_on_the_way() {
    let deep = |n: usize| format!("{}y{}", "f (".repeat(n), ")".repeat(n));
    let text = format!("a = \\f y.{}\n\\f y.{}\nlong = a\n", deep(40_000), deep(50_000));
    let program = read(&format!("{text}long")).unwrap();
    let numeral = |index: usize| program.labels(program.input(index).term());
    assert_eq!([&numeral(0)[0], &numeral(1)[0]], ["50000", "40000"]);
    let operator = error(&format!("{text}long!"));
    assert!(operator.contains(":4:") && operator.contains("`!`"), "{operator}");
}

fn error(text: &str) -> String {
    read(text).err().unwrap_or_else(|| panic!("{text} was accepted")).to_string()
}

/// What is read prints back, and what is not has a place.
fn check_any(text: &str) {
    match read(text) {
        Ok(program) => {
            for input in (0..program.len()).map(|index| program.input(index)) {
                let lang =
                    Some(if program.lang == Lang::Esc { Notation::Esc } else { Notation::Lambda });
                let (spelled, reading) =
                    (program.spell(input.term()), Reading { lang, ..Reading::default() });
                let again = Program::read("f", &spelled, reading, MAX_NODES).unwrap().input(0);
                assert_eq!(again.term(), input.term());
            }
        }
        Err(error) => assert!(error.to_string().ends_with('^')),
    }
}

#[test]
fn every_form_of_abstraction() {
    check(&[
        (r"\x.x", "λx.x"),
        ("λx y.x", "λx.λy.x"),
        (r"\x\y.x", "λx.λy.x"),
        (r"\x y -> y x", "λx.λy.y x"),
        (r"\x x y", "λx.x y"),
        (r"\f\x f (f x)", "λf.λx.f (f x)"),
        (r"p q \x.x q", "p q (λx.x q)"),
    ]);
}

#[test]
fn substitutions_and_let() {
    check(&[
        ("f x[x<-y]", "f x[x←y]"),
        ("(f x)[x:=y][y←z]", "(f x)[x←y][y←z]"),
        ("let a = p; b = a in b", "b[b←a][a←p]"),
        ("let a = p; in a", "a[a←p]"),
        (r"\a.let a = a in a", "λa.a[a←a]"),
    ]);
    let recursive: Term = "let f = p f in f".parse().unwrap();
    assert_eq!(recursive, r"f[f<-Y (\f.p f)]".parse().unwrap());
}

#[test]
fn definitions_numerals_and_the_prelude() {
    check(&[
        ("id = \\x.x\nid id", "(λx.x) (λx.x)"),
        ("id := \\x.x; -- a comment\n# another\nmain = id p;", "(λx.x) p"),
        ("2", "λf.λx.f (f x)"),
        (r"\2.2", "λ2.2"),
        (r"\I.I", "λI.I"),
        ("I = p\nI", "p"),
        ("2nd = \\a.\\b.b\n2nd", "λa.λb.b"),
        ("λα.λя'.α я' x₁", "λα.λя'.α я' x₁"),
        ("k = y\n\\y.k", "λy₁.y"),
    ]);
    let bare =
        Program::read("f", "K 0", Reading { prelude: false, ..Reading::default() }, MAX_NODES)
            .unwrap();
    assert_eq!(bare.input(0).term().to_string(), "K (λf.λx.x)");
    assert!(('a'..='z').all(|letter| terms(&letter.to_string()) == [letter.to_string()]));
}

#[test]
fn a_line_starts_a_term_only_after_a_complete_one() {
    check(&[
        ("p\nq", "p ; q"),
        ("p\n q", "p q"),
        ("(p\nq)", "p q"),
        ("\\x.\nx\nq", "λx.x ; q"),
        ("let a = p\nin a\nq", "a[a←p] ; q"),
    ]);
}

#[test]
fn text_from_pdfs_and_other_editors() {
    check(&[
        ("(𝜆𝑥.𝑥𝑥)\u{a0}(𝜆𝑦.\u{200b}𝑦)", "(λx.x x) (λy.y)"),
        ("λx′.x′", "λx'.x'"),
        ("p\r\nq\rr", "p ; q ; r"),
    ]);
    let text = "λx.x\n";
    let utf16 = |unit: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    for bytes in [
        b"\xef\xbb\xbf\xce\xbbx.x\r\n".to_vec(),
        utf16(u16::to_le_bytes, "\u{feff}λx.x\n"),
        utf16(u16::to_be_bytes, "\u{feff}λx.x\n"),
        utf16(u16::to_le_bytes, text),
    ] {
        assert_eq!(decode(&bytes).unwrap(), text);
    }
    assert_eq!(decode(b"p\n\xe9"), Err(DecodeError::NotUtf8 { line: 2, byte: 0xe9 }));
}

#[test]
fn programs_in_the_style_of_binary_lambda_calculus() {
    let program =
        "let\n  2 = \\f\\x f (f x);\n  4k = \\n n;\n  len = \\l l (\\h\\t\\_ len t) 2;\nin 4k len";
    let expected = r"(k len)[len<-Y (\len.\l.l (\h.\t.\_.len t) two)][k<-\n.n][two<-\f.\x.f (f x)]";
    assert_eq!(program.parse::<Term>().unwrap(), expected.parse().unwrap());
}

#[test]
fn both_notations_of_esc() {
    let expected = "[!λm1.m1→e1][e1?m2][e1?m3][m2▷m3,m4]m4";
    check(&[
        (r"[!\m1m1-e1][e1?m2][e1?m3][m2>m3,m4]m4", expected),
        (r"[!\m1.m1->e1] [e1?m2] [e1?m3] [m2⊳m3,m4] m4", expected),
        ("[!λm.m→_]!f", "[!λm.m→_]!f"),
    ]);
}

#[test]
fn errors_point_at_the_place() {
    insta::assert_snapshot!(
        [
            "p\n(λx.x ) )",
            r"(\x.x",
            r"\.x",
            "x[y<-",
            "let a = p",
            "a = p",
            "",
            "p $ q",
            "[e?m][m▷m,n]n",
            "λm.!m",
            "[e?m]e",
            "a = b\nb = a\na",
            "x\u{1b}[31m"
        ]
        .map(error)
        .join("\n")
    );
}

#[test]
fn input_past_the_limits_is_refused_before_it_is_built() {
    let doubling: String = (1..=60).map(|n| format!("d{n} = d{0} d{0}\n", n - 1)).collect();
    for text in ["123456789012345678901234567890".to_owned(), format!("d0 = p\n{doubling}d60")] {
        assert!(error(&text).contains("over the limit of 10,000,000 nodes"));
    }
    assert!(error(&" ".repeat(MAX_INPUT + 1)).contains("16 MiB"));
}

#[test]
fn answers_are_labelled() {
    let program = read("twice = \\f.\\x.f (f x)\np").unwrap();
    let labels = |text: &str| program.labels(&text.parse().unwrap());
    assert_eq!(labels(r"\s.\z.s (s z)"), ["2", "twice"]);
    assert_eq!(labels(r"\s.\s.s (s s)"), [""; 0]);
    assert!(labels(r"\a.\b.a").contains(&"true".to_owned()));
    assert_eq!(labels(r"\a.\b.b")[..2], ["0", "false"]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn printing_then_parsing_is_the_identity(text in prop_oneof![lambda(true), esc()]) {
        let term: Term = text.parse().unwrap();
        prop_assert_eq!(&term.to_string().parse::<Term>().unwrap(), &term);
        prop_assert_eq!(&to_ascii(&term.to_string()).parse::<Term>().unwrap(), &term);
    }

    #[test]
    fn any_text_is_read_or_refused_and_what_is_read_prints_back(
        pieces in prop::collection::vec(prop::sample::select(&[
            "\\", "λ", ".", "(", ")", "[", "]", "<-", "←", ":=", "->", "=", ";", "let ", " in ", "\n", " ", " ", "x", "y", "xy", "m", "e", "f", "3", "I",
            "main", "!", "?", "▷", ",", "-", ">", "_", "'", "₁", "--", "#", "\u{202e}", "é", "𝑥", "\t", "\0", "\\x.", "[e?m]", "Y",
        ][..]), 0..14),
    ) {
        check_any(&pieces.concat());
    }
}
