//! A table of numbers and short words, written a row at a time.

use super::{markdown, spelling};
use crate::text::{Text, csv_field, grouped, str_width};

/// A LaTeX table of more rows must break across pages.
const PAGE_ROWS: usize = 40;

pub(crate) struct Grid {
    pub format: GridFormat,
    pub columns: Vec<Column>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum GridFormat {
    Text,
    Csv,
    Markdown,
    Latex { rows: usize },
}

pub(crate) struct Column {
    name: String,
    /// In plain text. It is fixed, so that each row can be printed as it comes.
    width: usize,
    is_numeric: bool,
}

pub(crate) enum Cell<'a> {
    Number(Option<u64>),
    Words(&'a str),
}

impl Column {
    pub fn words(name: &str, width: usize) -> Column {
        Column { name: name.to_owned(), width: width.max(str_width(name)), is_numeric: false }
    }

    pub fn numbers(name: &str, width: usize) -> Column {
        Column { is_numeric: true, ..Column::words(name, width) }
    }
}

impl Grid {
    pub fn head(&self) -> String {
        let names: Vec<Cell<'_>> = self.columns.iter().map(|c| Cell::Words(&c.name)).collect();
        let names = self.row(&names);
        let aligned = |left: &'static str, right: &'static str| -> String {
            self.columns.iter().map(|column| if column.is_numeric { right } else { left }).collect()
        };
        match self.format {
            GridFormat::Text | GridFormat::Csv => names,
            GridFormat::Markdown => format!("{names}\n|{}", aligned("---|", "--:|")),
            GridFormat::Latex { rows } => format!(
                "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb,array,longtable}}\n\
                 \\begin{{document}}\n\\begin{{center}}\\small\n\\begin{{{}}}{{{}}}\n{names} \\hline{}",
                environment(rows),
                aligned("l", "r"),
                if rows > PAGE_ROWS { " \\endhead" } else { "" },
            ),
        }
    }

    pub fn row(&self, cells: &[Cell<'_>]) -> String {
        let cells: Vec<String> = cells.iter().map(|cell| self.cell(cell)).collect();
        match self.format {
            GridFormat::Text => self.padded(&cells),
            GridFormat::Csv => cells.join(","),
            GridFormat::Markdown => format!("| {} |", cells.join(" | ")),
            GridFormat::Latex { .. } => format!("{} \\\\", cells.join(" & ")),
        }
    }

    pub fn foot(&self) -> Option<String> {
        let GridFormat::Latex { rows } = self.format else { return None };
        Some(format!("\\end{{{}}}\n\\end{{center}}\n\\end{{document}}", environment(rows)))
    }

    fn cell(&self, cell: &Cell<'_>) -> String {
        match (cell, self.format) {
            (Cell::Number(None), _) => String::new(),
            (Cell::Number(Some(number)), GridFormat::Csv) => number.to_string(),
            (Cell::Number(Some(number)), _) => grouped(number),
            (Cell::Words(words), GridFormat::Text) => (*words).to_owned(),
            (Cell::Words(words), GridFormat::Csv) => csv(&Text::plain(words).to_string()),
            (Cell::Words(words), GridFormat::Markdown) => markdown::prose(&Text::plain(words)),
            (Cell::Words(words), GridFormat::Latex { .. }) => spelling::prose(&Text::plain(words)),
        }
    }

    fn padded(&self, cells: &[String]) -> String {
        let mut line = String::new();
        for (index, (cell, column)) in cells.iter().zip(&self.columns).enumerate() {
            let pad = " ".repeat(column.width.saturating_sub(str_width(cell)));
            line += &match (column.is_numeric, index) {
                (true, 0) => format!("{pad}{cell}"),
                (true, _) => format!(" {pad}{cell}"),
                (false, 0) => format!("{cell}{pad}"),
                (false, _) => format!("  {cell}{pad}"),
            };
        }
        line.trim_end().to_owned()
    }
}

fn environment(rows: usize) -> &'static str {
    if rows > PAGE_ROWS { "longtable" } else { "tabular" }
}

/// A plain word needs no quotes.
fn csv(words: &str) -> String {
    let is_plain = words.starts_with(char::is_alphanumeric) && !words.contains([',', '"']);
    if is_plain { words.to_owned() } else { csv_field(words) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_stay_words() {
        let row = |format: GridFormat| {
            let grid = Grid { format, columns: Vec::new() };
            grid.row(&[Cell::Words("=a_|\",&"), Cell::Number(Some(1234)), Cell::Number(None)])
        };
        assert_eq!(row(GridFormat::Csv), "\"'=a_|\"\",&\",1234,");
        assert_eq!(["step-limit", " =1", "＠a"].map(csv), ["step-limit", "\"' =1\"", "\"'＠a\""]);
        assert_eq!(row(GridFormat::Markdown), "| =a\\_\\|\",&amp; | 1,234 |  |");
        let latex = row(GridFormat::Latex { rows: 1 });
        assert!(latex.starts_with(r"=a\_") && latex.ends_with(r"\& & 1,234 &  \\"), "{latex}");
    }
}
