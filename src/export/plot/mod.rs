//! A cost against n or another cost, with its growth: for a terminal, as SVG, or for pgfplots.

mod exact;
mod fit;
mod pgfplots;
mod series;
mod svg;
mod text;

pub(crate) use series::{Measured, Reached, Sample};

use crate::text::{Text, counted, grouped};
use series::Series;

pub(crate) struct Plot {
    labels: Labels,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    /// Sentences for under the legend.
    pub remarks: Vec<String>,
}

/// What was run, and what was counted.
pub(crate) struct Labels {
    /// If there is only one.
    pub term: Option<Text>,
    pub file: Option<String>,
    /// The name of n.
    pub variable: String,
    pub cost: String,
    /// The cost that takes the place of n.
    pub against: Option<String>,
}

/// n or the cost in its place, and a cost.
type Point = (u64, u64);

struct Axis {
    name: String,
    is_log: bool,
    low: f64,
    high: f64,
    ticks: Vec<u64>,
}

/// Okabe and Ito's colours, which the colour-blind can tell apart, without their yellow.
const COLOURS: [&str; 7] = ["0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "000000"];

impl Plot {
    /// There is no plot if no cost is above 0.
    pub fn new(labels: Labels, measured: &[Measured]) -> Option<Plot> {
        let Labels { variable, cost, against, .. } = &labels;
        let series: Vec<Series> =
            measured.iter().map(|own| own.fitted(variable, against.as_deref())).collect();
        let is_exponential = series.iter().any(|series| series.is_exponential);
        let samples = || measured.iter().flat_map(|own| &own.samples);
        let is_cut = |sample: &Sample| sample.reached == Reached::NoFinalState;
        let unfinished = samples().filter(|sample| is_cut(sample)).count();
        let has_zero = samples().any(|sample| sample.cost == 0 && !is_cut(sample));
        let points = || series.iter().flat_map(|series| series.points.iter().copied());
        let (first, last) = (points().min()?.0, points().max()?.0);
        let costs = || points().map(|point| point.1);
        // The fastest growth is then a straight line.
        let x = Axis::across(
            against.as_ref().unwrap_or(variable),
            first,
            last,
            !is_exponential && first > 0,
        );
        let y = Axis::of_decades(cost, costs().min()?, costs().max()?);
        let mut remarks = Vec::new();
        if against.is_some() {
            let (least, most) =
                (samples().map(|own| own.n).min()?, samples().map(|own| own.n).max()?);
            let (least, most) = (grouped(least), grouped(most));
            remarks.push(format!("Each point is a run, for {variable} from {least} to {most}."));
        }
        remarks.push("Each growth is a fit to these runs, not a proof.".to_owned());
        remarks.extend(has_zero.then(|| "A log scale cannot show the costs of 0.".to_owned()));
        let runs = counted(unfinished as u64, "run");
        remarks.extend(
            (unfinished > 0).then(|| format!("Left out: {runs} that reached no final state.")),
        );
        Some(Plot { labels, x, y, series, remarks })
    }

    /// The remarks, after one on the `mark` of a run whose answer is not normal, if there is such a run.
    fn remarks_with(&self, mark: &str) -> Vec<String> {
        let is_used = self.series.iter().any(|series| !series.flagged.is_empty());
        let key = is_used
            .then(|| format!("{mark} a run whose answer is not normal: it has left work undone."));
        key.into_iter().chain(self.remarks.iter().cloned()).collect()
    }

    /// The term and its file, each as a format spells it. It may be empty.
    fn subject(&self, term: impl Fn(&Text) -> String, file: impl Fn(&str) -> String) -> String {
        let parts = [self.labels.term.as_ref().map(term), self.labels.file.as_deref().map(file)];
        parts.into_iter().flatten().collect::<Vec<String>>().join(" in ")
    }
}

impl Axis {
    fn across(name: &str, first: u64, last: u64, is_log: bool) -> Axis {
        let round = || (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        let mut ticks: Vec<u64> = round().filter(|tick| (first..=last).contains(tick)).collect();
        if !is_log || ticks.len() < 3 {
            let gap = round().find(|gap| (last - first) / gap <= 6).unwrap_or(u64::MAX);
            ticks = (first.div_ceil(gap)..=last / gap).map(|nth| nth * gap).collect();
        } else if ticks.len() > 8 {
            ticks.retain(|tick| 10u64.pow(tick.ilog10()) == *tick);
        }
        let (low, high) = (first as f64, (last as f64).max(first as f64 + 1.0));
        Axis { name: name.to_owned(), is_log, low, high, ticks }
    }

    fn of_decades(name: &str, least: u64, most: u64) -> Axis {
        let low = least.ilog10().min(18);
        let high = ((most - 1).max(1).ilog10() + 1).clamp(low + 1, 19);
        let gap = (high - low).div_ceil(8) as usize;
        let ticks = (low..=high).step_by(gap).map(|power| 10u64.pow(power)).collect();
        let [low, high] = [low, high].map(|power| 10f64.powi(power as i32));
        Axis { name: name.to_owned(), is_log: true, low, high, ticks }
    }

    /// Where a value lies, from 0 to 1.
    fn place(&self, value: u64) -> f64 {
        let scale = |value: f64| if self.is_log { value.ln() } else { value };
        let way = scale(value as f64) - scale(self.low);
        (way / (scale(self.high) - scale(self.low)).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }

    /// Each tick's place and number.
    fn marks(&self) -> impl Iterator<Item = (f64, String)> {
        self.ticks.iter().map(|&tick| (self.place(tick), grouped(tick)))
    }

    fn label(&self) -> String {
        format!("{}{}", self.name, if self.is_log { " (log scale)" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_points_can_be_drawn_and_words_stay_words() {
        let draw = |points: &[(u64, u64)]| {
            let sample = |&(n, cost): &Point| {
                let reached = if n < 8 { Reached::NotNormal } else { Reached::Final };
                Sample { n, across: n, cost, reached }
            };
            let samples = points.iter().map(sample).collect();
            let labels = Labels {
                term: Some(Text::plain(r"\input{x} </text>")),
                file: Some(r"\input{y}".to_owned()),
                variable: "n_1".to_owned(),
                cost: "steps".to_owned(),
                against: None,
            };
            Plot::new(labels, &[Measured { name: "<b>&".to_owned(), samples }])
        };
        assert!(draw(&[]).is_none() && draw(&[(1, 0)]).is_none());
        for points in [&[(0, 1)][..], &[(7, 10)], &[(1, 0), (2, 1), (u64::MAX, u64::MAX)]] {
            let plot = draw(points).unwrap();
            let (svg, tex) = (plot.svg(), plot.pgfplots(false));
            assert!(svg.contains("&lt;b&gt;&amp;") && svg.contains("&lt;/text&gt;"), "{svg}");
            assert!(!svg.contains("NaN") && !tex.contains(r"\input") && tex.contains(r"n\_1"));
            assert!(plot.text(true).is_ascii());
        }
    }
}
