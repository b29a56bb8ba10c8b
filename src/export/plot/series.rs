//! One machine's runs of one term, and what a legend may say of them.

use super::Point;
use super::fit::{Fit, Growth};
use crate::text::{counted, grouped};

pub(crate) struct Measured {
    pub name: String,
    /// In increasing order of n.
    pub samples: Vec<Sample>,
}

/// A run. If it reached no final state, these are its costs when it was left.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub n: u64,
    /// What the cost is drawn against: n, or another cost.
    pub across: u64,
    pub cost: u64,
    pub reached: Reached,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reached {
    Final,
    /// A final state, whose answer is not normal.
    NotNormal,
    NoFinalState,
}

pub(super) struct Series {
    /// Its name and its fit.
    pub legend: String,
    /// Those that a log scale can show.
    pub points: Vec<Point>,
    /// The points whose answers are not normal.
    pub flagged: Vec<Point>,
    /// Whether the cost is exponential in what it is drawn against.
    pub is_exponential: bool,
}

impl Measured {
    /// `variable` is the name of n, and `against` that of the cost in its place.
    pub(super) fn fitted(&self, variable: &str, against: Option<&str>) -> Series {
        let (cut, ended): (Vec<Sample>, Vec<Sample>) =
            self.samples.iter().partition(|sample| sample.reached == Reached::NoFinalState);
        let fit = |name: &str, x: fn(&Sample) -> u64| {
            let [ended, cut] = [&ended, &cut].map(|samples| {
                samples.iter().map(|sample| (x(sample), sample.cost)).collect::<Vec<Point>>()
            });
            let fit = Fit::of(&ended, &cut);
            let is_exponential = matches!(fit, Fit::Found { growth: Growth::Exponential(_), .. });
            (fit.words(name, &ended), is_exponential)
        };
        // Only where the other cost rises from run to run is this one a function of it.
        let (words, is_exponential) = match against {
            Some(other) if !ended.is_sorted_by(|a, b| a.across < b.across) => {
                let first = ended[0].across;
                let why = match ended.iter().all(|sample| sample.across == first) {
                    true => format!("{other} = {} throughout", grouped(first)),
                    false => format!("no fit, as some runs add no {other}"),
                };
                (format!("{why}; in {variable}, {}", fit(variable, |sample| sample.n).0), false)
            }
            _ => fit(against.unwrap_or(variable), |sample| sample.across),
        };
        let is_flagged = |sample: &&Sample| sample.reached == Reached::NotNormal;
        let caveat = match ended.iter().filter(is_flagged).count() {
            0 => String::new(),
            all if all == ended.len() => "; no answer is normal".to_owned(),
            some => format!("; {} not normal", counted(some as u64, "answer")),
        };
        let shown = || ended.iter().filter(|sample| sample.cost > 0);
        let point = |sample: &Sample| (sample.across, sample.cost);
        Series {
            legend: format!("{}: {words}{caveat}", self.name),
            points: shown().map(point).collect(),
            flagged: shown().filter(is_flagged).map(point).collect(),
            is_exponential,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cost_is_fitted_against_another_only_if_that_rises() {
        let legend = |across: fn(u64) -> u64| {
            let sample =
                |n| Sample { n, across: across(n), cost: 1 << (2 * n), reached: Reached::Final };
            let measured = Measured { name: "M".into(), samples: (1..=9).map(sample).collect() };
            measured.fitted("n", Some("work")).legend
        };
        assert_eq!(legend(|n| 1 << n), "M: quadratic");
        assert_eq!(legend(|n| 3 << (2 * n)), "M: linear");
        assert_eq!(legend(|n| 2 * n + 1), "M: exponential, base 2.00");
        assert_eq!(legend(|_| 0), "M: work = 0 throughout; in n, exponential, base 4.00");
        for uneven in [(|n| n / 2) as fn(u64) -> u64, |n| 20 - n] {
            assert!(legend(uneven).starts_with("M: no fit, as some runs add no work; in n, exp"));
        }
    }
}
