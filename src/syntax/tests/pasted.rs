//! What people paste, and the notes on what may have been misread.

use super::notations::{check_notes, check_refusals};
use super::*;

#[test]
fn substitutions_with_a_maps_to_arrow() {
    check(&[
        ("f x[x ↦ y]", "f x[x←y]"),
        ("(f x) [x ↦ y][y ↦ z]", "(f x)[x←y][y←z]"),
        ("[x ↦ p][y ↦ q](x y)", "(x y)[y←q][x←p]"),
        ("[x ↦ p]x [x ↦ q]x", "x[x←p] x[x←q]"),
        ("λz.[x ↦ z] λy.x y", "λz.(λy.x y)[x←z]"),
        ("p\n[x ↦ [y ↦ q]y]x", "p ; x[x←y[y←q]]"),
        ("[x ↦ x]", "λx.x"),
    ]);
    check_notes(&[("[x ↦ p]x", "after it (--reading 2")]);
    check_refusals(&[("[x ↦ p, y ↦ q]x", "1:7", "one variable"), ("x[x |-> p]", "1:5", "t[x<-u]")]);
}

#[test]
fn fonts_and_words_around_formulas() {
    check(&[
        (r"{\tt (\lambda xy.x)pq}", "(λx.λy.x) p q"),
        (r"\mathsf{\lambda\mathit{ab}\,f.f\mathit{ab}}", "λab.λf.f ab"),
        (r"\underline{(\lambda xy.yx)p}q", "(λx.λy.y x) p q"),
        (r"\text{or}\ p", "(λp.λq.p p q) p"),
    ]);
    check_notes(&[(r"${\lambda x.x}\,y$", "braces"), (r"$({\lambda x.x})\,y$", "")]);
    check_refusals(&[
        (r"\(I\,p\) or \(I\,q\)", "1:10", "two formulas"),
        (r"\[ I\,p \quad\text{and}\quad I\,q \]", "1:14", "two formulas"),
    ]);
}

#[test]
fn equations_of_combinators() {
    check(&[
        ("Mx = xx\nTab = ba\nT p M", "(λa.λb.b a) p (λx.x x)"),
        ("Dfg = λx.f(gx); Dpq", "(λf.λg.λx.f (g x)) p q"),
        ("Sxyz ≡ xz(yz)\nS", "λx.λy.λz.x z (y z)"),
        ("Ab = b\np Ab", "p b"),
        ("Fx = λx.x\nq", "q"),
        ("-- names: words\nMx = x\nM", "M"),
    ]);
    check_notes(&[("Vxyz = zxy\nVpqr", "`Vxyz` is V x y z")]);
}

#[test]
fn margins_and_code_marks() {
    check(&[
        ("-- title\n\tk = \\x.\n\t  x\n\n\tk p\n\t  q", "(λx.x) p q"),
        ("let a = p\n    f x = a\n in f", "f[f←λx.a][a←p]"),
        ("let\n  a = p\n  b = a\nin b", "b[b←a][a←p]"),
        ("```haskell\n  a = p -- `a`\n  a q\n```\n", "p q"),
        ("# Terms\n`p q`.\n``q``", "p q ; q"),
        ("{- ```\nq\n``` -} p", "p"),
        ("    [!λm.m→e]\n    [e?m]m", "[!λm.m→e][e?m]m"),
    ]);
    check_notes(&[("  p\n  q", "indented"), ("  p\n   q", "")]);
    check_refusals(&[
        ("Run `I p` now", "1:1", "outside the code marks"),
        ("1 `add` 2", "1:3", "backquotes"),
        ("```\np", "1:1", "never closed"),
        ("a = p\n  a q", "2:3", "indented line"),
    ]);
}

#[test]
fn indices_without_spaces() {
    check(&[
        ("λλλ31(21)", "λx.λy.λz.x z (y z)"),
        ("λλ01", "λx.λy.y x"),
        ("(λ11)(λ1)", "(λx.x x) (λx.x)"),
        ("λλ0 10", "λx.λy.y g8"),
    ]);
}

#[test]
fn what_may_be_misread_has_a_note() {
    check_notes(&[
        ("a = p\na = q\na", "`a` is replaced before any use"),
        ("let f x = p; f y = q in f", "`f` is replaced before any use"),
        ("f z = 0\nf l = succ (f l)\nf p", "`f` is defined twice"),
        ("let f true = p in f", "`true` is a parameter of `f`"),
        ("pub macro f x = f x\nf p", "the text defines `pub`"),
        ("local k = I\nk p", "the text defines `local`"),
        ("a = foo\nb = bar foo\na b baz", "`foo`, `bar` are free|`baz` is a free"),
        ("(x => x)(await)", "`await` is a free"),
        ("λg.3g", "`3 g`"),
        ("λi f.if", "`i f`"),
        ("(iv) I p", "label"),
    ]);
}

#[test]
fn ordinary_input_has_no_note() {
    for text in [
        r"(\x.x) foo bar",
        "a = p\na\na = q\na",
        "a = p\na = a q\na",
        "apply f x = f x\nconst x y = x\nf x y",
        r"(\i.x) (\f.if f p q)",
        r"\o r.or o r",
        "(a) (b)",
        "f x = x\nf y x_1 x'",
        "-- prelude: no\nf true = true\nf",
        "if p then q else r",
    ] {
        check_notes(&[(text, "")]);
    }
    // `callcc` is a free variable on a machine that does not declare it.
    for sample in crate::builtin::SAMPLES.iter().filter(|own| !own.text.contains("callcc")) {
        check_notes(&[(sample.text, "")]);
    }
}

#[test]
fn the_cause_is_the_true_one() {
    check_refusals(&[
        ("let f x 0 = x in f", "1:9", "numeral cannot be a parameter"),
        ("(define (f 1) p)\n(f p)", "1:12", "numeral cannot be a parameter"),
        ("> I p", "1:1", "quotation"),
        ("Q1. I p", "1:1", "label"),
        ("lam x -> x", "1:7", "`lam` is no λ"),
        ("[x:=p]x", "1:1", "t[x<-u]"),
        (r"$\lambda x.x$, $p$", "1:14", "two formulas"),
        ("b) I p", "1:1", "label"),
        ("Exercise 2.1 I p", "1:1", "label"),
        ("(λx.x) y.", "1:9", "full stop"),
        ("open Data.List\np", "1:1", "`open` is another tool's command"),
        ("f x = g\n  where g = x\nf", "2:9", "`where`"),
        ("a = p\n#reduce a", "2:1", "`#reduce`"),
        ("λm.λn.m⊗n", "1:8", "tensor"),
        ("[e?m][m⅋n,o]n", "1:8", "tensor"),
        (r"$!e \otimes f$", "1:5", "tensor"),
    ]);
}

#[test]
fn the_second_reading_reads_as_it_did() {
    let second = Reading { edition: Edition::Second, ..Reading::default() };
    for (text, expected) in [
        ("f 0 = p\nf", "λ0.p"),
        ("[u ↦ w] v", "(λu.w) v"),
        (r"\mathtt{\lambda uv.u}", "λuv.u"),
        ("Vxy = yx\nV", "V"),
        ("  p\n  q", "p q"),
        ("-- lang: debruijn1\nλλ21", "λx.λy.g19"),
        (r"\lambda2 u. lambda2", "λ2.λu.lambda2"),
    ] {
        let by_flag = Program::read("f", text, second, MAX_NODES).unwrap();
        assert_eq!(by_flag.input(0).term().to_string(), expected);
        assert_eq!(terms(&format!("{text} -- reading: 2")), [expected]);
    }
}
