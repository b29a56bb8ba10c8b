//! A table of numbers and short words, written a row at a time.

use super::preamble::{END, Paper, Preamble};
use super::tabular::{Align, Tabular};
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
    side: Align,
}

pub(crate) enum Cell<'a> {
    Number(Option<i128>),
    Words(&'a str),
}

impl Column {
    pub fn words(name: &str, width: usize) -> Column {
        Column { name: name.to_owned(), width: width.max(str_width(name)), side: Align::Left }
    }

    pub fn numbers(name: &str, width: usize) -> Column {
        Column { side: Align::Right, ..Column::words(name, width) }
    }
}

impl Grid {
    pub fn head(&self) -> String {
        let names = self.columns.iter().map(|column| self.cell(&Cell::Words(&column.name)));
        let head = self.tabular().head(&names.collect::<Vec<String>>());
        let GridFormat::Latex { .. } = self.format else { return head };
        let (paper, packages) = (Paper::Article, "array,longtable");
        let preamble = Preamble { paper, copied: None, packages, definitions: "" };
        format!("{preamble}\\begin{{center}}\\small\n{head}")
    }

    pub fn row(&self, cells: &[Cell<'_>]) -> String {
        self.tabular().row(&cells.iter().map(|cell| self.cell(cell)).collect::<Vec<String>>())
    }

    pub fn foot(&self) -> Option<String> {
        let GridFormat::Latex { .. } = self.format else { return None };
        Some(format!("{}\n\\end{{center}}\n{}", self.tabular().foot(), END.trim_end()))
    }

    fn tabular(&self) -> Tabular {
        let sides = self.columns.iter().map(|column| column.side);
        match self.format {
            GridFormat::Text => {
                let columns = self.columns.iter().map(|own| (own.side, own.width)).collect();
                Tabular::Text { columns, is_ruled: false }
            }
            GridFormat::Csv => Tabular::Csv,
            GridFormat::Markdown => Tabular::Markdown(sides.collect()),
            GridFormat::Latex { rows } => {
                let letters = sides.map(|side| if side == Align::Right { 'r' } else { 'l' });
                let arguments = format!("{{{}}}", letters.collect::<String>());
                let (environment, after_titles) =
                    if rows > PAGE_ROWS { ("longtable", " \\endhead") } else { ("tabular", "") };
                Tabular::Latex { environment, arguments, is_framed: false, after_titles }
            }
        }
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
