mod contexts;
mod natives;

use super::*;
use crate::syntax::Code;

/// Checks each step's rule and reduct, and that the strategy stops after the last.
fn check(strategy: impl Fn(&Term) -> Option<Step>, start: &str, steps: &[(&str, &str)]) {
    let mut term: Term = start.parse().unwrap();
    for (rule, reduct) in steps {
        let step = strategy(&term).unwrap_or_else(|| panic!("{term} takes no step"));
        term = step.reduct.unwrap();
        assert_eq!((step.rule, &term), (*rule, &reduct.parse().unwrap()));
    }
    assert!(strategy(&term).is_none(), "{term} takes another step");
}

#[test]
fn beta_strategies_differ_where_they_should() {
    let term = r"(\x.\y.(\a.a) y ((\b.b) p)) ((\c.c) q)";
    let (first, second) = (("β", r"\y.(\a.a) y ((\b.b) p)"), ("β", r"\y.y ((\b.b) p)"));
    let (last, erased) = (("β", r"\y.y p"), ("β", r"(\x.\y.(\a.a) y ((\b.b) p)) q"));
    check(beta::weak_head, term, &[first]);
    check(beta::head, term, &[first, second]);
    check(beta::leftmost_outermost, term, &[first, second, last]);
    check(beta::maximal, term, &[erased, first, second, last]);
}

#[test]
fn substitution_captures_nothing() {
    check(beta::head, r"\y.(\x.\y.x y) y", &[("β", r"\a.\b.a b")]);
}

#[test]
fn linear_head_evaluation_replaces_one_occurrence_at_a_time() {
    let steps = [
        ("dB", r"(x x)[x<-\y.y]"),
        ("ls", r"((\y.y) x)[x<-\y.y]"),
        ("dB", r"y[y<-x][x<-\y.y]"),
        ("ls", r"x[y<-x][x<-\y.y]"),
        ("ls", r"(\y.y)[y<-x][x<-\y.y]"),
        ("gc", r"(\y.y)[x<-\y.y]"),
        ("gc", r"\y.y"),
    ];
    check(linear_head::linear_head, r"(\x.x x) (\y.y)", &steps);
}

#[test]
fn the_right_strategy_starts_from_the_right() {
    let steps =
        [("m", r"z[x<-y y][y<-\a.a]"), ("e", r"z[x<-(\a.a) y][y<-\a.a]"), ("m", r"z[y<-\a.a]")];
    check(positive::right, r"v[x<-y y][v<-(\w.w) z][y<-\a.a]", &steps);
}

#[test]
fn the_good_strategy_leaves_the_values_of_cuts_alone() {
    let first = |term: &Term| esc::good(&Code::new(term.clone(), Default::default())).next();
    check(first, "[![!f→g][g?f1]f1→e]λm.m", &[]);
    check(
        first,
        "[λm.m→n][n▷λo.o,m1]m1",
        &[("⊸", "[λo.o→m][m→m1]m1"), ("axm₁", "[λo.o→m]m"), ("axm₁", "λo.o")],
    );
    check(
        first,
        "[!f→g][g→e][e?f1]f1",
        &[
            ("axe₂", "[!f→g][g→e][g?f1]f1"),
            ("!", "[!f→g][g→e][f→f1]f1"),
            ("axe₁", "[!f→g][g→e][f→f1]f"),
        ],
    );
}

#[test]
fn normalising_by_need_gives_up_at_its_limits() {
    let normal = |text: &str, nodes| need::normal_form(&text.parse().unwrap(), 10_000, nodes);
    assert_eq!(normal("K (pow 2 3) Omega", 19).unwrap().numeral(), Some(8));
    assert!(normal("pow 2 3", 18).is_none());
    assert!(normal(r"\x.x Omega", 1000).is_none() && normal("Y f", usize::MAX).is_none());
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn the_normal_form_by_need_is_the_leftmost_one(text in crate::testing::lambda(true)) {
        let term: Term = text.parse().unwrap();
        let pure = crate::syntax::translate::without_substitutions(&term);
        let next = |term: &Term| beta::leftmost_outermost(term)?.reduct.filter(|t| t.size() < 2000);
        let last = std::iter::successors(Some(pure), next).take(60).last();
        if let Some(normal) = last.filter(beta::is_normal) {
            let found = need::normal_form(&term, 1_000_000, 2000).unwrap();
            proptest::prop_assert_eq!(&found, &normal);
            proptest::prop_assert_eq!(&found.to_string().parse::<Term>().unwrap(), &normal);
        }
    }
}
