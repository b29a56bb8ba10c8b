//! A table of numbers and short words, written a row at a time.

use super::preamble::{self, FIT, Paper, Preamble};
use super::tabular::{Align, Tabular};
use super::{markdown, spelling};
use crate::text::{Text, csv_field, grouped, str_width};

/// A LaTeX table is set in pieces of this many rows, since a `longtable` fails in two columns.
const PAGE_ROWS: usize = 40;

pub(crate) struct Grid {
    format: GridFormat,
    /// What the cells are, if the columns do not say. CSV leaves it out.
    title: Option<String>,
    columns: Vec<Column>,
    rows: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum GridFormat {
    Text,
    Csv,
    Markdown,
    Latex { is_fragment: bool },
}

pub(crate) struct Column {
    name: String,
    /// In plain text. It is fixed, so that each row can be printed as it comes.
    width: usize,
    side: Align,
    /// Whether LaTeX sets the words of its name one above the other.
    is_stacked: bool,
}

pub(crate) enum Cell {
    Number(Option<i128>),
    Words(String),
    Term(Text),
}

impl Column {
    pub fn words(name: &str, width: usize) -> Column {
        let width = width.max(str_width(name));
        Column { name: name.to_owned(), width, side: Align::Left, is_stacked: false }
    }

    pub fn numbers(name: &str, width: usize) -> Column {
        Column { side: Align::Right, ..Column::words(name, width) }
    }

    pub fn stacked(self) -> Column {
        Column { is_stacked: true, ..self }
    }
}

impl Grid {
    pub fn new(format: GridFormat, title: Option<String>, columns: Vec<Column>) -> Grid {
        Grid { format, title, columns, rows: 0 }
    }

    pub fn head(&self) -> String {
        let title = |after: &str| {
            self.title.as_ref().map_or(String::new(), |title| self.words(title) + after)
        };
        match self.format {
            GridFormat::Text => title(":\n") + &self.names(),
            GridFormat::Csv => self.names(),
            GridFormat::Markdown => title(":\n\n") + &self.names(),
            GridFormat::Latex { is_fragment } => {
                let (paper, packages) = (Paper::Article, "array,graphicx");
                let preamble = Preamble { paper, copied: None, packages, definitions: FIT };
                let style = r"\small\setlength{\tabcolsep}{3pt}";
                let (begin, names) = (preamble.begin(is_fragment), self.names());
                format!("{begin}\\begin{{center}}{style}\n\\lamfit{{{names}")
            }
        }
    }

    pub fn row(&mut self, cells: &[Cell]) -> String {
        let tabular = self.tabular();
        let row = tabular.row(&cells.iter().map(|cell| self.cell(cell)).collect::<Vec<String>>());
        let is_full = self.rows > 0 && self.rows.is_multiple_of(PAGE_ROWS);
        self.rows += 1;
        match self.format {
            GridFormat::Latex { .. } if is_full => {
                format!("{}}}\\medskip\n\\lamfit{{{}\n{row}", tabular.foot(), self.names())
            }
            _ => row,
        }
    }

    pub fn foot(&self) -> Option<String> {
        let GridFormat::Latex { is_fragment } = self.format else { return None };
        let (foot, end) = (self.tabular().foot(), preamble::end(is_fragment));
        Some(format!("{foot}}}\n\\end{{center}}\n{end}").trim_end().to_owned())
    }

    /// The start of the table proper, with the names of the columns.
    fn names(&self) -> String {
        let name = |column: &Column| match self.format {
            GridFormat::Latex { .. } if column.is_stacked => {
                let words: Vec<String> =
                    column.name.split(' ').map(|word| self.words(word)).collect();
                format!("\\shortstack[r]{{\\strut {}}}", words.join("\\\\"))
            }
            _ => self.words(&column.name),
        };
        let (tabular, names) = (self.tabular(), Vec::from_iter(self.columns.iter().map(name)));
        match (self.format, &self.title) {
            (GridFormat::Latex { .. }, Some(title)) => {
                let title =
                    format!("\\multicolumn{{{}}}{{c}}{{{}}}", names.len(), self.words(title));
                let (title, names) = (tabular.row(&[title]), tabular.row(&names));
                format!("{}\n{title} \\hline\n{names} \\hline", tabular.head(&[]))
            }
            _ => tabular.head(&names),
        }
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
            GridFormat::Latex { .. } => {
                let letters = sides.map(|side| if side == Align::Right { 'r' } else { 'l' });
                let arguments = format!("{{{}}}", letters.collect::<String>());
                Tabular::Latex {
                    environment: "tabular",
                    arguments,
                    is_framed: false,
                    after_titles: "",
                }
            }
        }
    }

    fn cell(&self, cell: &Cell) -> String {
        match (cell, self.format) {
            (Cell::Number(None), _) => String::new(),
            (Cell::Number(Some(number)), GridFormat::Csv) => number.to_string(),
            (Cell::Number(Some(number)), _) => grouped(number),
            (Cell::Words(words), _) => self.words(words),
            (Cell::Term(term), GridFormat::Latex { .. }) => {
                format!("${}$", spelling::math(term, "mathit"))
            }
            (Cell::Term(term), _) => self.words(&term.to_string()),
        }
    }

    fn words(&self, words: &str) -> String {
        match self.format {
            GridFormat::Text => words.to_owned(),
            GridFormat::Csv => csv(&Text::plain(words).to_string()),
            GridFormat::Markdown => markdown::prose(&Text::plain(words)),
            GridFormat::Latex { .. } => spelling::prose(&Text::plain(words)),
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
            let mut grid = Grid::new(format, None, Vec::new());
            grid.row(&[
                Cell::Words("=a_|\",&".into()),
                Cell::Number(Some(1234)),
                Cell::Number(None),
            ])
        };
        assert_eq!(row(GridFormat::Csv), "\"'=a_|\"\",&\",1234,");
        assert_eq!(["step-limit", " =1", "＠a"].map(csv), ["step-limit", "\"' =1\"", "\"'＠a\""]);
        assert_eq!(row(GridFormat::Markdown), "| =a\\_\\|\",&amp; | 1,234 |  |");
        let latex = row(GridFormat::Latex { is_fragment: false });
        assert!(latex.starts_with(r"=a\_") && latex.ends_with(r"\& & 1,234 &  \\"), "{latex}");
    }
}
