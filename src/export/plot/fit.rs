//! The growth of a cost, where its points decide it: by an exact law if there is one, or else by
//! a steady ratio to a power of n or to an exponential.

use super::{Point, exact};

/// Fewer than these decide nothing.
const MIN_POINTS: usize = 4;
/// The same where no law is exact.
const MIN_INEXACT_POINTS: usize = 8;
/// The factor by which a steady ratio may vary.
const STEADY: f64 = 1.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Growth {
    /// Of this degree.
    Polynomial(usize),
    /// With this base.
    Exponential(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fit {
    /// The points follow this growth, but for the first `off`.
    Found {
        growth: Growth,
        is_exact: bool,
        off: usize,
    },
    TooFew,
    Unclear,
}

impl Fit {
    /// The points are in increasing order of n. Those of `cut` are of runs that did not end, and
    /// so cost at least that much.
    pub fn of(points: &[Point], cut: &[Point]) -> Fit {
        if points.len() < MIN_POINTS {
            return Fit::TooFew;
        }
        let exact = exact::polynomial(points)
            .map(|(degree, off)| (Growth::Polynomial(degree), off))
            .or_else(|| exact::exponential(points).map(|(r, off)| (Growth::Exponential(r), off)));
        let found = exact.or_else(|| near_power(points)).or_else(|| near_exponential(points));
        let Some((growth, off)) = found else { return Fit::Unclear };
        let is_exact = exact.is_some();
        let refutes = |&(n, cost): &Point| {
            n > points[off].0 && cost as f64 > ceiling(growth, is_exact, &points[off..], n)
        };
        if cut.iter().any(refutes) { Fit::Unclear } else { Fit::Found { growth, is_exact, off } }
    }

    /// For the legend of these points, whose n is called `variable`.
    pub fn words(self, variable: &str, points: &[Point]) -> String {
        let (growth, is_exact, off) = match self {
            Fit::Found { growth, is_exact, off } => (growth, is_exact, off),
            Fit::TooFew => return "unclear (too few points)".to_owned(),
            Fit::Unclear => return "unclear".to_owned(),
        };
        let name = match growth {
            Growth::Polynomial(degree @ 0..=3) => {
                ["constant", "linear", "quadratic", "cubic"][degree].to_owned()
            }
            Growth::Polynomial(degree) => format!("polynomial, degree {degree}"),
            Growth::Exponential(base) => format!("exponential, base {base:.2}"),
        };
        let roughly = if is_exact { "" } else { "roughly " };
        match off {
            0 => format!("{roughly}{name}"),
            _ => format!("{roughly}{name}, from {variable} = {}", points[off].0),
        }
    }
}

/// The most that the run for `n` can cost, if the growth of these points goes on.
fn ceiling(growth: Growth, is_exact: bool, points: &[Point], n: u64) -> f64 {
    let (last, cost) = points[points.len() - 1];
    match growth {
        // By Lagrange's formula, with a margin for rounding.
        Growth::Polynomial(degree) if is_exact && n > last => {
            let known = &points[points.len() - degree - 1..];
            let term = |&(at, cost): &Point| {
                let others = known.iter().filter(|other| other.0 != at);
                let factor = |other: &Point| (n - other.0) as f64 / (at as f64 - other.0 as f64);
                cost as f64 * others.map(factor).product::<f64>()
            };
            known.iter().map(term).sum::<f64>() * 1.000_001
        }
        _ if n < last => points.iter().map(|point| point.1).fold(0, u64::max) as f64,
        Growth::Polynomial(degree) => {
            cost as f64 * (n as f64 / last as f64).powi(degree as i32) * STEADY
        }
        // It is the fastest growth that has a name, and its lower terms are not known.
        Growth::Exponential(_) => f64::INFINITY,
    }
}

/// The place of the last point from which n still grows by this factor, if enough follow it.
fn tail(points: &[Point], factor: u64) -> Option<usize> {
    let from = points.iter().rposition(|point| point.0 <= points[points.len() - 1].0 / factor)?;
    let from = from.min(points.len() - MIN_POINTS);
    let is_positive = points[from..].iter().all(|&(n, cost)| n > 0 && cost > 0);
    (is_positive && points.len() >= MIN_INEXACT_POINTS).then_some(from)
}

fn is_steady(ratios: &[f64]) -> bool {
    let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    least > 0.0 && ratios.iter().all(|&ratio| ratio <= least * STEADY)
}

/// The cost keeps its ratio to a power of n while n triples.
fn near_power(points: &[Point]) -> Option<(Growth, usize)> {
    let off = tail(points, 3)?;
    let log_ratio = |of: fn(&Point) -> u64| {
        (of(&points[points.len() - 1]) as f64 / of(&points[off]) as f64).ln()
    };
    let degree = (log_ratio(|point| point.1) / log_ratio(|point| point.0)).round().max(0.0);
    let ratios: Vec<f64> =
        points[off..].iter().map(|&(n, cost)| cost as f64 / (n as f64).powf(degree)).collect();
    // A ratio that only rises may be a faster term that is still small.
    let later = &ratios[(ratios.len() - 1) / 2..];
    let is_rising = later.is_sorted() && later[0] < later[later.len() - 1];
    (is_steady(&ratios) && !is_rising).then_some((Growth::Polynomial(degree as usize), off))
}

/// The cost keeps its rate of growth while n doubles, in which a polynomial's would halve.
fn near_exponential(points: &[Point]) -> Option<(Growth, usize)> {
    let off = tail(points, 2)?;
    let rate = |pair: &[Point]| {
        (pair[1].1 as f64 / pair[0].1 as f64).ln() / (pair[1].0 - pair[0].0) as f64
    };
    let rates: Vec<f64> = points[off..].windows(2).map(rate).collect();
    // Over a small rise, any smooth curve has a steady rate.
    let has_risen = points[points.len() - 1].1 / points[off].1 >= 8;
    (is_steady(&rates) && has_risen)
        .then(|| (Growth::Exponential(rates[rates.len() - 1].exp()), off))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn points(ns: impl IntoIterator<Item = u64>, cost: impl Fn(u64) -> u64) -> Vec<Point> {
        ns.into_iter().map(|n| (n, cost(n))).collect()
    }

    fn fit(ns: impl IntoIterator<Item = u64>, cost: fn(u64) -> u64) -> String {
        let points = points(ns, cost);
        Fit::of(&points, &[]).words("n", &points)
    }

    /// The highest coefficient comes first.
    fn value(coefficients: &[u64], n: u64) -> u64 {
        coefficients.iter().fold(0, |sum, coefficient| sum * n + coefficient)
    }

    #[test]
    fn each_growth_is_told_from_the_others() {
        for last in [5, 6, 12, 30] {
            assert_eq!(fit(1..=last, |_| 0), "constant");
            assert_eq!(fit(1..=last, |n| 7 * n + 100), "linear");
            assert_eq!(fit(1..=last, |n| n * n + 500 * n + 3), "quadratic");
            assert_eq!(fit(1..=last, |n| (4 << n) - 6), "exponential, base 2.00");
            assert_eq!(fit(1..=last, |n| 3u64.pow(n as u32) + 50), "exponential, base 3.00");
        }
        assert_eq!(fit(1..=10_000, |n| n.pow(4)), "polynomial, degree 4");
        assert_eq!(fit(1..=12, |n| n << n), "exponential, base 2.00");
        assert_eq!(fit(1..=12, |n| 3u64.pow(n as u32) + (9 << n)), "exponential, base 3.00");
        assert_eq!(fit(1..=20, |n| 1 << (n / 2)), "exponential, base 1.41");
        let fibonacci = |n| (0..n).fold((0, 1), |(a, b), _| (b, a + b)).1;
        assert_eq!(fit(1..=12, fibonacci), "exponential, base 1.62");
        assert_eq!(fit(0..=12, |n| (5 * n).max(7)), "linear, from n = 2");
        assert_eq!(fit(0..=12, |n| (1 << n).max(3)), "exponential, base 2.00, from n = 2");
    }

    #[test]
    fn without_an_exact_law_it_is_rough_or_unclear() {
        assert_eq!(fit(1..=31, |n| 10 * n + n % 3), "roughly linear, from n = 10");
        assert_eq!(
            fit(1..=300, |n| n.pow(5) + n % 7),
            "roughly polynomial, degree 5, from n = 100"
        );
        let uneven = [1, 2, 3, 5, 8, 10, 12, 15, 20];
        assert_eq!(fit(uneven, |n| (1 << n) + n), "roughly exponential, base 2.00, from n = 10");
        for last in [12, 20, 100, 1000] {
            assert_eq!(fit(1..=last, |n| 1 + n % 2 * 100), "unclear");
            assert_eq!(fit(1..=last, |n| (n as f64 * (n as f64).log2()) as u64), "unclear");
            assert_eq!(fit(1..=last, |n| (n * n * n).isqrt()), "unclear");
            assert_eq!(fit(1..=last, |n| 5000 / n), "unclear");
        }
        assert_eq!(fit(1..=20, |n| (1..=n).product()), "unclear");
        assert_eq!(fit(1..=4, |n| n * n), "unclear");
        assert_eq!(fit(1..=3, |n| n), "unclear (too few points)");
    }

    #[test]
    fn a_run_that_did_not_end_can_refute_the_others() {
        let line = points([1, 2, 4, 5], |n| 10 * n);
        assert_eq!(Fit::of(&line, &[(6, 55), (7, 55)]).words("n", &line), "linear");
        assert_eq!([(6, 61), (3, 1000)].map(|cut| Fit::of(&line, &[cut])), [Fit::Unclear; 2]);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_polynomial_gets_its_degree_or_has_too_few_points(
            coefficients in prop::collection::vec(1..1000u64, 1..9),
            ns in prop_oneof![
                (0..5u64, 0..25u64).prop_map(|(first, len)| (first..first + len).collect()),
                prop::collection::btree_set(0..60u64, 0..16),
            ],
            limit in prop_oneof![Just(u64::MAX), (8..50u32).prop_map(|bits| 1 << bits)],
        ) {
            let all = points(ns, |n| value(&coefficients, n));
            let (ended, cut): (Vec<Point>, Vec<Point>) = all.iter().partition(|point| point.1 <= limit);
            let fit = Fit::of(&ended, &points(cut.iter().map(|point| point.0), |_| limit));
            let degree = coefficients.len() - 1;
            if ended.len() >= MIN_POINTS.max(degree + 3) {
                prop_assert_eq!(fit, Fit::Found { growth: Growth::Polynomial(degree), is_exact: true, off: 0 });
            } else if let Fit::Found { growth, .. } = fit {
                prop_assert_eq!(growth, Growth::Polynomial(degree));
            }
        }

        #[test]
        fn an_exponential_gets_its_base_whatever_its_lower_terms(
            (factor, base, slower) in (1..100u64, 2..6u64, prop_oneof![Just(0), 1..100u64]),
            lower in prop::collection::vec(1..1000u64, 0..5),
            (first, gap, len) in (0..4u64, 1..3u64, 0..20u64),
            limit in (10..60u32).prop_map(|bits| 1u64 << bits),
        ) {
            let cost = |n: u64| {
                let power = |factor: u64, base: u64| base.saturating_pow(n as u32).saturating_mul(factor);
                power(factor, base).saturating_add(power(slower, base - 1)).saturating_add(value(&lower, n))
            };
            let all = points((0..len).map(|nth| first + nth * gap), cost);
            let (ended, cut): (Vec<Point>, Vec<Point>) = all.iter().partition(|point| point.1 <= limit);
            match Fit::of(&ended, &points(cut.iter().map(|point| point.0), |_| limit)) {
                Fit::Found { growth: Growth::Exponential(found), is_exact, .. } => {
                    let margin = if is_exact { 0.004 } else { 0.1 * base as f64 };
                    prop_assert!((found - base as f64).abs() < margin, "{found}");
                }
                Fit::Found { growth, .. } => prop_assert!(false, "{growth:?}"),
                Fit::TooFew | Fit::Unclear => prop_assert!(ended.len() < lower.len() + 6),
            }
        }
    }
}
