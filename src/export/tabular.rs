//! The lines of a table in each format. Traces, comparisons and rules all use it.
//!
//! The cells come spelled for the format, and no result ends in a line break.

use crate::text::str_width;

pub(super) enum Tabular {
    /// With `is_ruled`, a bar stands between two columns.
    Text {
        columns: Vec<(Align, usize)>,
        is_ruled: bool,
    },
    Csv,
    Markdown(Vec<Align>),
    Latex {
        environment: &'static str,
        /// All that follows `\begin{environment}`.
        arguments: String,
        /// Whether it has a line above and a line below.
        is_framed: bool,
        /// What follows the line under the titles.
        after_titles: &'static str,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Align {
    Left,
    Right,
}

impl Tabular {
    /// All that stands before the first row. In LaTeX, there may be no titles.
    pub fn head(&self, titles: &[String]) -> String {
        let row = self.row(titles);
        match self {
            Tabular::Text { .. } | Tabular::Csv => row,
            Tabular::Markdown(columns) => {
                let rule = |side: &Align| if *side == Align::Right { "--:|" } else { "---|" };
                format!("{row}\n|{}", columns.iter().map(rule).collect::<String>())
            }
            Tabular::Latex { environment, arguments, is_framed, after_titles } => {
                let frame = if *is_framed { "\n\\hline" } else { "" };
                let begin = format!("\\begin{{{environment}}}{arguments}{frame}");
                if titles.is_empty() {
                    begin
                } else {
                    format!("{begin}\n{row} \\hline{after_titles}")
                }
            }
        }
    }

    pub fn row(&self, cells: &[String]) -> String {
        match self {
            Tabular::Text { columns, is_ruled } => padded(cells, columns, *is_ruled),
            Tabular::Csv => cells.join(","),
            Tabular::Markdown(_) => format!("| {} |", cells.join(" | ")),
            Tabular::Latex { .. } => format!("{} \\\\", cells.join(" & ")),
        }
    }

    /// All that stands after the last row. Only LaTeX has any.
    pub fn foot(&self) -> String {
        let Tabular::Latex { environment, is_framed, .. } = self else { return String::new() };
        format!("{}\\end{{{environment}}}", if *is_framed { "\\hline\n" } else { "" })
    }
}

fn padded(cells: &[String], columns: &[(Align, usize)], is_ruled: bool) -> String {
    let mut line = String::new();
    for (index, (cell, &(side, width))) in cells.iter().zip(columns).enumerate() {
        let pad = " ".repeat(width.saturating_sub(str_width(cell)));
        line += match side {
            _ if index == 0 => "",
            _ if is_ruled => " | ",
            Align::Left => "  ",
            Align::Right => " ",
        };
        line.extend(if side == Align::Right { [&*pad, cell] } else { [cell, &*pad] });
    }
    line.trim_end().to_owned()
}
