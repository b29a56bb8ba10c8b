//! Which growth fits some points best, by least squares on the relative errors.

use std::fmt;

/// Three points lie on some parabola, so they say nothing.
const MIN_POINTS: usize = 4;
/// How many times smaller its error must be for a curve to win over a line, which has fewer parameters.
const MARGIN: f64 = 3.0;
/// An error that comes of rounding alone.
const EXACT: f64 = 1e-9;
/// A fit that misses a point by more is said to be poor.
const POOR: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Growth {
    Constant,
    /// `an + b`
    Linear,
    /// `an² + bn + c`
    Quadratic,
    /// `arⁿ + b`, with this `r`.
    Exponential(f64),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    pub growth: Growth,
    /// The largest relative error.
    miss: f64,
}

/// A curve's relative errors: their root mean square, and the largest.
type Errors = (f64, f64);

impl Fit {
    /// The points are in increasing order of n. The first third is left out where enough remain,
    /// since the lower terms of a cost show most there.
    pub fn of(points: &[(u64, u64)]) -> Option<Fit> {
        if points.len() < MIN_POINTS {
            return None;
        }
        let points = &points[(points.len() / 3).min(points.len().saturating_sub(MIN_POINTS + 1))..];
        if points.iter().all(|point| point.1 == points[0].1) {
            return Some(Fit { growth: Growth::Constant, miss: 0.0 });
        }
        let (first, span) = (points[0].0, (points[points.len() - 1].0 - points[0].0) as f64);
        let scaled = |&(n, cost): &(u64, u64)| ((n - first) as f64 / span, cost as f64);
        let points: Vec<(f64, f64)> = points.iter().map(scaled).collect();

        let line = least_squares(&points, |x: f64| [1.0, x]).1;
        let (bend, parabola) = least_squares(&points, |x: f64| [1.0, x, x * x]);
        let exponential = |rate: f64| least_squares(&points, |x: f64| [1.0, (rate * x).exp()]);
        // Below this rate an exponential is as good as a parabola, and above it no count fits 64 bits.
        let rate = minimum(1.0, 45.0, |rate: f64| exponential(rate).1.0);
        let (factor, curve) = exponential(rate);
        let curves = [
            (Growth::Quadratic, parabola, bend),
            (Growth::Exponential((rate / span).exp()), curve, factor),
        ];
        let better = |&(_, errors, leading): &(Growth, Errors, f64)| {
            leading > 0.0 && errors.0.max(EXACT) * MARGIN < line.0
        };
        let best = curves.into_iter().filter(better).min_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let (growth, (_, miss), _) = best.unwrap_or((Growth::Linear, line, 0.0));
        Some(Fit { growth, miss })
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.growth {
            Growth::Constant => write!(f, "constant")?,
            Growth::Linear => write!(f, "linear")?,
            Growth::Quadratic => write!(f, "quadratic")?,
            Growth::Exponential(base) => write!(f, "exponential, base {base:.2}")?,
        }
        match self.miss {
            miss if miss > POOR => write!(f, " (a poor fit: off by up to {:.0}%)", miss * 100.0),
            miss if miss > 0.005 => write!(f, " (off by up to {:.0}%)", (miss * 100.0).ceil()),
            _ => Ok(()),
        }
    }
}

/// The best sum of the `terms`, by Gram and Schmidt: the last term's coefficient, and the errors.
fn least_squares<const N: usize>(
    points: &[(f64, f64)],
    terms: impl Fn(f64) -> [f64; N],
) -> (f64, Errors) {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let project_out = |from: &mut [f64], along: &[f64]| {
        let share = dot(from, along) / dot(along, along).max(f64::MIN_POSITIVE);
        from.iter_mut().zip(along).for_each(|(from, along)| *from -= share * along);
        share
    };
    let mut errors: Vec<f64> = points.iter().map(|point| point.1 / point.1.max(1.0)).collect();
    let (mut basis, mut leading) = (Vec::<Vec<f64>>::new(), 0.0);
    for term in 0..N {
        let mut column: Vec<f64> =
            points.iter().map(|&(x, y)| terms(x)[term] / y.max(1.0)).collect();
        for earlier in &basis {
            project_out(&mut column, earlier);
        }
        leading = project_out(&mut errors, &column);
        basis.push(column);
    }
    let largest = errors.iter().map(|error| error.abs()).fold(0.0, f64::max);
    (leading, ((dot(&errors, &errors) / points.len() as f64).sqrt(), largest))
}

/// Where `f` is least, by ever finer grids.
fn minimum(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..8 {
        let gap = (high - low) / 40.0;
        let grid = (0..=40).map(|i| low + gap * f64::from(i)).map(|x| (x, f(x)));
        let best = grid.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(low, |best| best.0);
        (low, high) = (low.max(best - gap), high.min(best + gap));
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(last: u64, cost: fn(u64) -> u64) -> String {
        let points: Vec<(u64, u64)> = (1..=last).map(|n| (n, cost(n))).collect();
        Fit::of(&points).map_or(String::new(), |fit| fit.to_string())
    }

    #[test]
    fn each_growth_is_told_from_the_others() {
        for last in [4, 6, 12, 30] {
            assert_eq!(fit(last, |_| 0), "constant");
            assert_eq!(fit(last, |n| 7 * n + 100), "linear");
            assert_eq!(fit(last, |n| n * n + 500 * n + 3), "quadratic");
            assert_eq!(fit(last, |n| (4 << n) - 6), "exponential, base 2.00");
            assert_eq!(fit(last, |n| 3u64.pow(n as u32) + 50), "exponential, base 3.00");
        }
        assert!(fit(12, |n| (1 << n) + 10 * n).starts_with("exponential"));
        assert!(fit(30, |n| 10 * n + n % 3).starts_with("linear"));
        assert!(fit(30, |n| 1 + n % 2 * 100).contains("a poor fit"));
        assert_eq!(fit(3, |n| n), "");
    }
}
