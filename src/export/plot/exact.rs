//! The laws that counts may obey exactly. Any few points obey some law, so one is believed only
//! if more points obey it than were needed to find it.

use super::Point;
use num_bigint::{BigInt, Sign};

/// How many more.
const SPARE: usize = 2;
/// A law is looked for in the last so many points, and then tried on the others.
const WINDOW: usize = 32;
/// The most terms that a recurrence looks back.
const MAX_ORDER: usize = 6;
/// Such a recurrence over the integers grows faster than this, or not exponentially.
const MIN_RATIO: f64 = 1.05;

/// The degree of the polynomial on which the points lie, and how many at the start lie off it.
pub(super) fn polynomial(points: &[Point]) -> Option<(usize, usize)> {
    let mut last = Differences::of(&points[points.len().saturating_sub(WINDOW)..]);
    for degree in 0..WINDOW {
        let is_rising = degree == 0 || last.values.last()?.0.sign() == Sign::Plus;
        last = last.next();
        if last.zeros() < SPARE {
            continue;
        }
        let all = (0..=degree).fold(Differences::of(points), |all, _| all.next());
        let off = all.values.len() - all.zeros();
        return (is_rising && may_skip(off, all.zeros(), points.len())).then_some((degree, off));
    }
    None
}

/// The base of the exponential that evenly spaced points follow, with any lower terms, and how many
/// at the start do not. Differences take away a polynomial, and what is left obeys a recurrence.
pub(super) fn exponential(points: &[Point]) -> Option<(f64, usize)> {
    let gap = points[1].0 - points[0].0;
    if points.windows(2).any(|pair| pair[1].0 - pair[0].0 != gap) {
        return None;
    }
    let mut values: Vec<BigInt> = points.iter().map(|point| point.1.into()).collect();
    for _ in 0..WINDOW.min(points.len()) {
        if let Some((ratio, off)) = ratio(&values, points.len()) {
            return Some((ratio.powf(1.0 / gap as f64), off));
        }
        values = values.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    }
    None
}

/// Small cases are often exceptions. Each one asks for one more point that agrees.
fn may_skip(off: usize, spare: usize, points: usize) -> bool {
    off <= points / 3 && spare >= SPARE + off
}

/// The ratio to which the values tend under their recurrence, and how many precede that.
fn ratio(values: &[BigInt], points: usize) -> Option<(f64, usize)> {
    let mut weights = recurrence(&values[values.len().saturating_sub(WINDOW)..])?;
    // Weights of 0 only stand for the exceptions.
    while weights.last() == Some(&0) {
        weights.pop();
    }
    let order = weights.len();
    let obeys = |run: &&[BigInt]| {
        let earlier = run[..order].iter().rev().zip(&weights);
        earlier.map(|(value, weight)| value * weight).sum::<BigInt>() == run[order]
    };
    let obeying = values.windows(order + 1).rev().take_while(obeys).count();
    let off = values.len().checked_sub(order + obeying)?;
    if order == 0 || order > MAX_ORDER || !may_skip(off, obeying.checked_sub(order)?, points) {
        return None;
    }
    let newest = values.iter().rev().take(order).map(|value| i128::try_from(value).ok());
    let newest: Vec<f64> = newest.map(|value| Some(value? as f64)).collect::<Option<_>>()?;
    limit_ratio(&weights, newest).filter(|&ratio| ratio > MIN_RATIO).map(|ratio| (ratio, off))
}

/// Runs a recurrence far ahead from its `last` values, newest first, if it stays positive there.
fn limit_ratio(weights: &[i64], mut last: Vec<f64>) -> Option<f64> {
    const AHEAD: u32 = 12_000;
    let mut log = 0.0;
    for step in 0..2 * AHEAD {
        let next: f64 =
            last.iter().zip(weights).map(|(value, &weight)| value * weight as f64).sum();
        last.rotate_right(1);
        last[0] = next;
        let scale = last.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        last.iter_mut().for_each(|value| *value /= scale);
        if step >= AHEAD {
            (next >= 0.0).then_some(())?;
            log += scale.ln();
        }
    }
    Some((log / f64::from(AHEAD)).exp())
}

/// The fewest weights that give each value from those before it, newest first, if they are
/// integers. This is Berlekamp and Massey's algorithm, with the fractions cleared.
fn recurrence(values: &[BigInt]) -> Option<Vec<i64>> {
    let one = || vec![BigInt::from(1)];
    let (mut current, mut order) = (one(), 0);
    let (mut previous, mut previous_miss, mut shift) = (one(), BigInt::from(1), 1);
    for at in 0..values.len() {
        let miss: BigInt = current.iter().zip(values[..=at].iter().rev()).map(|(c, v)| c * v).sum();
        if miss != BigInt::ZERO {
            let mut next: Vec<BigInt> = current.iter().map(|c| c * &previous_miss).collect();
            next.resize(next.len().max(previous.len() + shift), BigInt::ZERO);
            next[shift..].iter_mut().zip(&previous).for_each(|(c, earlier)| *c -= earlier * &miss);
            let common = next.iter().cloned().fold(BigInt::ZERO, gcd);
            next.iter_mut().for_each(|c| *c /= &common);
            let replaced = std::mem::replace(&mut current, next);
            if 2 * order <= at {
                (order, previous, previous_miss, shift) = (at + 1 - order, replaced, miss, 0);
            }
        }
        shift += 1;
    }
    let (first, rest) = current.split_first()?;
    let weight = |c: &BigInt| i64::try_from(-c / first).ok().filter(|_| c % first == BigInt::ZERO);
    rest.iter().map(weight).collect()
}

/// Newton's divided differences of one order. Those above a polynomial's degree are 0.
struct Differences<'a> {
    points: &'a [Point],
    /// Numerators, and positive denominators.
    values: Vec<(BigInt, BigInt)>,
}

impl<'a> Differences<'a> {
    fn of(points: &'a [Point]) -> Differences<'a> {
        Differences { points, values: points.iter().map(|p| (p.1.into(), 1.into())).collect() }
    }

    fn next(self) -> Differences<'a> {
        let Differences { points, values } = self;
        let order = points.len() - values.len() + 1;
        let divided = |(pair, span): (&[(BigInt, BigInt)], &[Point])| {
            let ((a, b), (c, d)) = (&pair[0], &pair[1]);
            let (above, below) = (c * b - a * d, b * d * (span[order].0 - span[0].0));
            let common = gcd(above.clone(), below.clone());
            (above / &common, below / &common)
        };
        let values = values.windows(2).zip(points.windows(order + 1)).map(divided).collect();
        Differences { points, values }
    }

    /// How many are 0 at the end.
    fn zeros(&self) -> usize {
        self.values.iter().rev().take_while(|value| value.0 == BigInt::ZERO).count()
    }
}

fn gcd(mut a: BigInt, mut b: BigInt) -> BigInt {
    while b != BigInt::ZERO {
        (a, b) = (b.clone(), a % b);
    }
    a.magnitude().clone().into()
}
