//! A plot as a LaTeX figure, whose picture takes the width of the line that it finds.

use super::{Axis, COLOURS, Plot, Point};
use crate::export::preamble::{self, Paper, Preamble};
use crate::export::spelling;
use crate::text::Text;

const MARKS: [&str; 5] = ["*", "square*", "triangle*", "diamond*", "pentagon*"];
/// The characters that fit under the axis in one column of two.
const AXIS_WIDTH: usize = 36;

const PREAMBLE: Preamble<'_> = Preamble {
    paper: Paper::Article,
    copied: Some("the figure"),
    packages: "pgfplots",
    definitions: "",
};

impl Plot {
    pub fn pgfplots(&self, is_fragment: bool) -> String {
        let mut lines = vec![
            format!("{}\\begin{{figure}}", PREAMBLE.begin(is_fragment)),
            "\\centering\n\\pgfplotsset{compat=1.16}\n\\begin{tikzpicture}".to_owned(),
        ];
        for (index, colour) in COLOURS.iter().enumerate().take(self.series.len()) {
            lines.push(format!(r"\definecolor{{series{index}}}{{HTML}}{{{colour}}}"));
        }
        let widest = self.x.marks().map(|mark| mark.1.len() + 1).max().unwrap_or(0);
        let gap = (widest * self.x.ticks.len()).div_ceil(AXIS_WIDTH).max(1);
        let ticks: Vec<String> = self.x.ticks.iter().step_by(gap).map(u64::to_string).collect();
        let numbers: Vec<String> =
            self.x.marks().step_by(gap).map(|mark| format!("{{{}}}", mark.1)).collect();
        // Left to itself, pgfplots marks half decades too.
        let decades: Vec<String> = self.y.ticks.iter().map(u64::to_string).collect();
        lines.extend([
            r"\begin{axis}[".to_owned(),
            r"  width=0.95\linewidth, height=0.65\linewidth, grid=major,".to_owned(),
            axis('x', &self.x),
            format!("  xtick={{{}}}, xticklabels={{{}}},", ticks.join(","), numbers.join(",")),
            axis('y', &self.y),
            format!("  ytick={{{}}},", decades.join(",")),
            r"  legend cell align=left,".to_owned(),
            r"  legend style={at={(0.5,0)}, yshift=-3.5em, anchor=north, draw=none, font=\small,"
                .to_owned(),
            r"    nodes={text width=0.68\linewidth, text depth=, align=flush left}},".to_owned(),
            "]".to_owned(),
        ]);
        for (index, series) in self.series.iter().enumerate() {
            let (colour, mark) = (index % COLOURS.len(), MARKS[index % MARKS.len()]);
            let style = format!("series{colour}, mark={mark}");
            // pgfplots drops an empty plot, and would give its legend to the next.
            if series.points.is_empty() {
                lines.push(format!(r"\addlegendimage{{{style}}}"));
            } else {
                lines.extend(coordinates(&style, &series.points));
            }
            lines.push(format!(r"\addlegendentry{{{}}}", prose(&series.legend)));
            if !series.flagged.is_empty() {
                let ring =
                    format!("series{colour}, only marks, mark=o, mark size=4.5pt, forget plot");
                lines.extend(coordinates(&ring, &series.flagged));
            }
        }
        lines.push("\\end{axis}\n\\end{tikzpicture}".to_owned());
        let subject = self.subject(|term| format!("${}$", spelling::math(term, "mathit")), prose);
        let title = if subject.is_empty() { subject } else { format!("Runs of {subject}. ") };
        let remarks = prose(&self.remarks_with("A ring marks").join(" "));
        lines.push(format!(r"\caption{{{title}{remarks}}}"));
        lines.join("\n") + "\n\\end{figure}\n" + preamble::end(is_fragment)
    }
}

fn coordinates(style: &str, points: &[Point]) -> Vec<String> {
    let mut lines = vec![format!(r"\addplot[{style}] coordinates {{")];
    for points in points.chunks(6) {
        let points = points.iter().map(|(n, cost)| format!("({n},{cost})"));
        lines.push(format!("  {}", points.collect::<Vec<String>>().join(" ")));
    }
    lines.push("};".to_owned());
    lines
}

fn axis(letter: char, axis: &Axis) -> String {
    let (mode, label) = (if axis.is_log { "log" } else { "normal" }, prose(&axis.label()));
    let Axis { low, high, .. } = axis;
    format!(
        "  {letter}mode={mode}, {letter}min={low}, {letter}max={high}, {letter}label={{{label}}},"
    )
}

fn prose(words: &str) -> String {
    spelling::prose(&Text::plain(words))
}
