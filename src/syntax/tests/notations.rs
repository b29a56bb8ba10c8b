//! Terms as people write them.

use super::*;

/// Each text, the words of its notes with their flags, apart by `|`.
pub(super) fn check_notes(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let program = read(text).unwrap_or_else(|error| panic!("{error}"));
        let terms = (0..program.len()).flat_map(|term| program.term_notes(term));
        let notes: Vec<String> = program.notes().iter().chain(terms).map(Note::with_flag).collect();
        let expected: Vec<&str> = expected.split('|').filter(|words| !words.is_empty()).collect();
        assert_eq!(notes.len(), expected.len(), "{text}: {notes:?}");
        assert!(
            notes.iter().zip(expected).all(|(note, words)| note.contains(words)),
            "{text}: {notes:?}"
        );
    }
}

/// Each text, the `LINE:COL` of its refusal, and words of that.
pub(super) fn check_refusals(cases: &[(&str, &str, &str)]) {
    for (text, place, cause) in cases {
        let error = error(text);
        let first = error.lines().next().unwrap();
        assert!(first.starts_with(&format!("f:{place}: ")) && first.contains(cause), "{error}");
    }
}

#[test]
fn latex() {
    check(&[
        (r"\lambda xy.\,x\,(y\;x)", "λx.λy.x (y x)"),
        (r"\(\bigl(\lambda{}x\ldotp x\bigr)\ {y}\)", "(λx.x) y"),
        (r"$$\lambda\alpha\beta.\alpha\beta.$$", "λα.λβ.α β"),
        (r"\lambda x_1x_{12}.x_{1}x_i x^{\prime} y_{\mathit{old}}", "λx₁.λx₁₂.x₁ x_i x' y_old"),
        (r"\lambda\mathit{acc}\,x.\mathit{acc}x", "λacc.λx.acc x"),
        (r"\lambda fx.fx", "λf.λx.f x"),
        (r"($\lambda$x.x) y", "(λx.x) y"),
        (r"{\bf K}x % {the \rest", "(λx.λy.x) x"),
        (r"\mathbf{KI}\overline{1}", "(λx.λy.x) (λx.x) (λf.λx.f x)"),
        (r"\mathsf{let}\ a = p\ \mathsf{in}\ a", "a[a←p]"),
        (r"x[x \leftarrow y]", "x[x←y]"),
        (r"(\lambda x.x) (\y.y)", "(λx.x) (λy.y)"),
        (r"K \Omega", "(λx.λy.x) ((λx.x x) (λx.x x))"),
        (r"\lambda\,\lambda\,2", "λx.λy.x"),
        (r"[!\lambda m_1.m_1 \to e][e?m]\,m", "[!λm₁.m₁→e][e?m]m"),
        (
            r"\[ T \triangleq \lambda x.x, \qquad U \stackrel{\text{def}}{=} p \] \[ TU. \]",
            "(λx.x) p",
        ),
        (
            "  \\begin{align*}\n    \\mathsf{two} &\\equiv \\lambda f.\n      f\\,f, \\label{a} \\\\[2pt]\n    & \\mathsf{two}\\;p\n  \\end{align*}",
            "(λf.f f) p",
        ),
        (r"\x_{1}.x_1", "λx_1.x_1"),
    ]);
    check_refusals(&[
        (r"$\lam x.x$", "1:2", r"`\lam`"),
        (r"\lambda x.\app{x}{x}", "1:11", r"`\app`"),
        (r"\begin{tabular}x\end{tabular}", "1:1", "environment"),
        (r"\lambda x^{A}.x", "1:10", "type"),
        (r"\lambda x\colon A.x", "1:10", "type"),
        (r"\lambda f.f^{2}\,x", "1:12", "superscript"),
        (r"\lambda x.x \to_\beta y", "1:16", "reduction"),
        (r"\lambda x.x_{n-1}", "1:12", "subscript"),
        (r"\overline{n}", "1:1", "numeral"),
        (r"$\lambda x.x", "1:1", "never closed"),
        (r"Take $\lambda x.x$ now", "1:1", "outside the formula"),
        (r"\mathsf{a} \, \left( \lambda x.x \right))", "1:41", "closes nothing"),
    ]);
}

#[test]
fn paper_style_follows_the_evidence() {
    check(&[
        ("(λx.xx)(λy.y)", "(λx.x x) (λy.y)"),
        ("λxyz.xz(yz)", "λx.λy.λz.x z (y z)"),
        ("λx₁x₂.x₂x₁", "λx₁.λx₂.x₂ x₁"),
        ("λx.xyz", "λx.x y z"),
        ("(λx.x)yz", "(λx.x) y z"),
        ("(xy)(yx)", "x y (y x)"),
        ("(λxy.x) foo bar", "(λx.λy.x) foo bar"),
        ("let twice = λfx.f(fx) in twice g", "(twice g)[twice←λf.λx.f (f x)]"),
        ("ap = λfx.fx\nk = λxy.x\nap k", "(λf.λx.f x) (λx.λy.x)"),
        ("λpq.or pq\nλx.xx", "λp.λq.(λp.λq.p p q) p q ; λx.x x"),
        ("T x y = yx\nTab", "(λx.λy.y x) a b"),
        ("λfx.fx", "λfx.fx"),
        ("λfoo.foo bar", "λfoo.foo bar"),
        (r"\x.next", "λx.next"),
        (r"\ignored.e", "λignored.e"),
        (r"\f.\x.f xs", "λf.λx.f xs"),
        (r"\xs.x xs", "λxs.x xs"),
        (r"(\u.u) tt", "(λu.u) tt"),
        ("Succ (Cons Id) (Sum Yes)", "Succ (Cons Id) (Sum Yes)"),
        ("xs => xs(x)", "λxs.xs x"),
    ]);
    let letters = Reading { names: Some(Names::Letters), ..Reading::default() };
    let program = Program::read("f", "id = λab.ab\nλfx.id fx true", letters, MAX_NODES).unwrap();
    assert_eq!(program.input(0).term().to_string(), "λf.λx.(λa.λb.a b) f x (λt.λf.t)");
}

#[test]
fn other_spellings_of_lambda() {
    check(&[
        ("(lambda f, x: f(x, x))(p)", "(λf.λx.f x x) p"),
        ("const k = (a, b) => a;\nk(p, q)", "(λa.λb.a) p q"),
        ("fun twice f x = f (f x)\nval t = twice (fn y => y)\nt", "(λf.λx.f (f x)) (λy.y)"),
        ("def id = λx.x\nid", "λx.x"),
        ("^x.^y.x", "λx.λy.x"),
        ("x ↦ x", "λx.x"),
        ("(define (k a b) a) ; it drops b.\n(define i (lambda (x) x)) (k i)", "(λa.λb.a) (λx.x)"),
        ("[λv.v] [p q]", "(λv.v) (p q)"),
        (r"\lambda.lambda (u v) u", "λlambda.lambda (u v) u"),
        (r"\lambda x.lambda x", "λlambda.λx.lambda x"),
        (r"\left right.right", "λleft.λright.right"),
    ]);
}

#[test]
fn definitions_and_conditionals() {
    check(&[
        ("const a b = a\nconst p", "(λa.λb.a) p"),
        ("k ≜ λa.a; k", "λa.a"),
        ("let a = p\nlet b = let c = a in c\nb", "c[c←p]"),
        ("let a = p;; let b = a;;\nb", "p"),
        ("let rec = p in rec", "rec[rec←p]"),
        ("set! = p\nis-1? = q\nset! is-1?", "p q"),
        ("if = i\nif a b then if c then d else e else f g", "i (a b) (i c d e) (f g)"),
        ("if = i\nif a\nthen b\nelse c", "i a b c"),
        (r"if = i; \then.\else.if a then b else c", "λthen.λelse.i a then b else c"),
        ("-- prelude: no\nif a then b else c", "a b c"),
    ]);
    for (text, expected) in [
        (r"\f.let rec f = f in f", r"\g.f[f<-Y (\f.f)]"),
        ("f = p\nlet rec f x = f x\nf", r"Y (\f x.f x)"),
    ] {
        assert_eq!(text.parse::<Term>().unwrap(), expected.parse().unwrap());
    }
}

#[test]
fn comments() {
    check(&[
        ("p (* a (* nested *) one *) {- {- é -} -} /* (* */ q // (*", "p q"),
        ("a = p\n(* in column 1 *) a", "p"),
        ("% what?\nλm.m", "λm.m"),
        ("a = p\n; the test\na ;; and its end", "p"),
        ("a = p\n; b = a\n; b", "p"),
        ("a = p\n; a foo", "p foo"),
        ("a = p ;; a", "p"),
        ("let a = p\n  ; b = a\n  ; in b", "b[b←a][a←p]"),
        ("// a box\n!f /* of f */", "!f"),
    ]);
}

#[test]
fn nameless_terms() {
    check(&[
        ("λ λ 2 (λ 1 3)", "λx.λy.x (λz.z x)"),
        (r"\\1 0", "λx.λy.x y"),
        ("(λ 1) x", "(λy.y) x"),
        ("K = λ.λ.1\nK (λ.0)", "(λx.λy.x) (λx.x)"),
        ("λ 0 2", "λx.x g1"),
        ("-- lang: debruijn1\nλ λ 1", "λx.λy.y"),
        ("-- lang: debruijn0\nλ λ 1", "λx.λy.x"),
        ("0000110\n0010", "λx.λy.x ; λx.x"),
        ("01 0010\n0010", "(λx.x) (λx.x)"),
        (r"\0\1 0", "λ0.λ1.0"),
        ("1", "λf.λx.f x"),
    ]);
    check_refusals(&[
        ("λ λ 1", "1:5", "--lang debruijn0 or --lang debruijn1"),
        ("λ 5", "1:3", "open either way"),
        ("-- lang: debruijn1\nλ 0", "2:3", "count from 1"),
        ("010010", "1:7", "more bits"),
        ("001011", "1:5", "no input"),
        ("00110", "1:3", "index 2"),
    ]);
}

#[test]
fn every_guess_has_one_note() {
    check_notes(&[
        (r"\x.x y", ""),
        (r"(\foo bar. foo) p q", ""),
        (r"$\lambda x.x$", ""),
        (r"\lambda x.x", "LaTeX (--reading 1"),
        ("T = λuv.u\nF = λuv.v\nT (λab.a)", "`uv` is u v (--names words"),
        ("λfx.fx", "`fx` was read as one name (--names letters"),
        ("Kst", "--names letters"),
        ("((lambda (u) u) w)", "Scheme"),
        ("; a remark\np", "`; a remark` was read as a comment"),
        ("λ 0 2", "from 0|index 2"),
        (r"\1 (\2 1)", "--lang debruijn0"),
        ("0010", "binary"),
        ("TRUE p", "write `true`"),
        ("f = \\n.zero? n\nf", "write `iszero`"),
        ("X Y", "`Y` is the prelude's combinator, while `X` is free (--no-prelude"),
        ("S K K", ""),
        ("if #t p q", "`#t` starts a comment"),
        ("p # 2 ways to go", ""),
        ("(lambda x x)", "`lambda` is a free variable"),
    ]);
}

#[test]
fn what_is_not_read_is_refused_by_its_cause() {
    check_refusals(&[
        (r"\(x : A). x", "1:5", "type"),
        ("id :: a -> a", "1:4", "type"),
        ("fun (x : int) -> x", "1:8", "type"),
        ("lambda x:A. x", "1:11", "type"),
        (r"\f.\x.f $ f $ x", "1:9", "`$` is an operator"),
        (r"\num.num!", "1:6", "`!` is an operator"),
        ("id == \\x.x", "1:4", "`==`"),
        ("eval test :\n  I p\n  =b> p", "1:1", "`eval` is another tool's command"),
        ("p\n:load x", "2:1", "`:load`"),
        ("I p => p", "1:3", "reduction"),
        ("I p → p", "1:5", "reduction"),
        ("(a = b)", "1:2", "equations"),
        ("f (a, b)", "1:5", "tuples"),
        ("t[u/x]", "1:4", "t[x<-u]"),
        ("p /* q", "1:3", "never closed"),
        ("[p q)", "1:5", "`]`"),
    ]);
}

#[test]
fn the_first_reading_guesses_as_it_did() {
    let first = Reading { edition: Edition::First, ..Reading::default() };
    for (text, expected) in [
        (r"(\lambda u.u) w", "(λlambda.λu.u) w"),
        ("T := λuv.u; T p q", "(λuv.u) p q"),
        ("((lambda (u) u) w)", "lambda u u w"),
        ("(λx.xx) tt ff", "(λx.x x) t t f f"),
        ("; p", "p"),
        ("λ 1 (λ 2 1)", "λ1.λ2.1"),
        ("eval then else", "eval then else"),
    ] {
        let program = Program::read("f", text, first, MAX_NODES).unwrap();
        assert_eq!(program.input(0).term().to_string(), expected);
    }
}

#[test]
fn an_answer_reads_back_whatever_its_names() {
    for text in ["λuv.u", "eval p", "Kpq", "λx.xx", "f then else", "n-1"] {
        let program = read(&format!("{text} -- reading: 1 -- names: words")).unwrap();
        let term = program.input(0).term().clone();
        assert_eq!(program.spell(&term).parse::<Term>().unwrap(), term);
    }
}

#[test]
fn a_place_in_latex_is_a_place_in_the_source() {
    let input = read(r"\left(\lambda x.\,x\right)\,\mathit{foo}").unwrap().input(0);
    let places: Vec<&str> =
        input.term().ids().map(|node| input.span_of(node).unwrap().of(&input.text)).collect();
    assert_eq!(places[1..], [r"(\lambda x.\,x\right)", "x", "foo"]);
}

#[test]
fn no_notation_recurses_or_slows_with_depth() {
    const DEPTH: usize = 30_000;
    for (open, core, close, nodes) in [
        (r"\lambda x.\left({", "x", r"}\right)", 1),
        ("(lambda (x) ", "x", ")", 1),
        ("x => ", "x", "", 1),
        ("λxy.", "x", "", 2),
        ("λ ", "0", "", 1),
        ("00", "10", "", 1),
        ("fun ", "p", "", 2),
        ("(* ", "", " *)", 0),
    ] {
        let text = format!(
            "{}{core}{}{}",
            open.repeat(DEPTH),
            close.repeat(DEPTH),
            if nodes == 0 { "p" } else { "" }
        );
        assert_eq!(read(&text).unwrap().input(0).term().size(), DEPTH * nodes + 1, "{open}");
    }
}

/// A term in a notation: `abs` and `app` have `X`, `T` and `U` for their parts.
fn written(
    term: &Term,
    at: NodeId,
    scope: &mut Vec<VarId>,
    notation: (&str, &str, &str),
) -> String {
    let (var, abs, app) = notation;
    match term[at] {
        Shape::Abs(x, t) => {
            scope.push(x);
            let body = written(term, t, scope, notation);
            scope.pop();
            abs.replace('X', &term.name(x).to_string()).replace('T', &body)
        }
        Shape::App(t, u) => {
            let [t, u] = [t, u].map(|part| written(term, part, scope, notation));
            app.replace('T', &t).replace('U', &u)
        }
        node => {
            let x = node.occurrence().unwrap();
            match (var, scope.iter().rev().position(|&y| y == x)) {
                ("0", Some(index)) => index.to_string(),
                ("1", Some(index)) => (index + 1).to_string(),
                ("bits", Some(index)) => "1".repeat(index + 1) + "0",
                _ => term.name(x).to_string(),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_term_reads_back_from_every_notation(text in lambda(false)) {
        let term: Term = format!(r"\p q x y z.{text}").parse().unwrap();
        for (comment, notation) in [
            ("", ("x", r"\left(\lambda X.\,T\right)", r"\bigl(T\;U\bigr)")),
            ("", ("x", r"(\lambda X.T)", "(TU)")),
            ("", ("x", "(λX.T)", "(TU)")),
            ("", ("x", "(lambda X. T)", "[T U]")),
            ("", ("x", "(lambda X: T)", "T(U)")),
            ("", ("x", "(fun X -> T)", "(T (* *) U)")),
            ("", ("x", "(fn X => T)", "(T {- -} U)")),
            ("", ("x", "(X => T)", "T/**/(U)")),
            ("", ("x", "(^X.T)", "(T U)")),
            ("", ("x", "(lambda (X) T)", "(T ; applied to\nU)")),
            ("-- lang: debruijn0\n", ("0", "(λ.T)", "(T U)")),
            ("-- lang: debruijn1\n", ("1", r"(\T)", "(T U)")),
            ("", ("bits", "00T", "01TU")),
        ] {
            let text = comment.to_owned() + &written(&term, Term::ROOT, &mut Vec::new(), notation);
            prop_assert_eq!(&text.parse::<Term>().unwrap(), &term, "{}", text);
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_mixture_of_notations_is_read_or_refused_at_a_place(
        pieces in prop::collection::vec(prop::sample::select(&[
            "\\", "\\lambda ", "\\lambda", "λ", "^", "lambda ", "fun ", "=>", "->", ".", ":", ",", "(", ")", "(", ")", "[", "]", "{", "}", "$", "_", "_{", "\\,",
            "\\\\", "\\[", "\\]", "\\mathit{", "\\text{\\'{", "{\\bf ", "U+", "\\left", "\\quad", "\\begin{align}", "\\end{align}", "\\overline", "\\stackrel", "\\alpha",
            "=", "≡", "let ", "rec ", " in ", "if ", " then ", " else ", "(define ", "def ", "eval ", ";", ";;", "%", "#", "(*", "*)", "{-", "-", "?", "!",
            "\n", " ", " ", " ", "x", "x", "y", "xy", "foo", "K", "0", "1", "01", "00", "é", "語", "'",
            "[x ↦", "↦", "`", "```", "\n  ", "Vxy", "21", "⊗", " and ", "\\text{",
        ][..]), 0..12),
    ) {
        check_any(&pieces.concat());
    }
}
