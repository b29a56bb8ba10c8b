//! A register's answers and terms as CSV.

use super::{Register, Table};
use crate::text::csv_field;

impl Table {
    pub const ALL: [Table; 2] = [Table::Answers, Table::Terms];

    /// What it counts.
    pub fn noun(self) -> &'static str {
        match self {
            Table::Answers => "answer",
            Table::Terms => "term",
        }
    }
}

impl Register {
    pub fn count(&self, table: Table) -> u64 {
        match table {
            Table::Answers => self.polls.values().map(|asked| asked.answers.len() as u64).sum(),
            Table::Terms => self.terms.len() as u64,
        }
    }

    /// Whether it has something that no CSV file holds.
    pub fn is_unsaved(&self, table: Table) -> bool {
        self.count(table) > self.saved.get(&table).copied().unwrap_or(0)
    }

    /// The mark at its start tells a spreadsheet of UTF-8.
    pub fn csv(&self, table: Table) -> String {
        let (header, rows) = match table {
            Table::Answers => ("poll,step,question,student,name,answer,right", self.answer_rows()),
            Table::Terms => ("term,student,name,source", self.term_rows()),
        };
        rows.iter().fold(format!("\u{feff}{header}\r\n"), |csv: String, row| csv + row + "\r\n")
    }

    /// Every student has a row for every poll, or one row if there was no poll.
    fn answer_rows(&self) -> Vec<String> {
        let students = || self.members.iter().map(|(number, own)| (number, csv_field(&own.name)));
        if self.polls.is_empty() {
            return students().map(|(student, name)| format!(",,,{student},{name},,")).collect();
        }
        let mut rows = Vec::new();
        for (poll, asked) in &self.polls {
            let [step, question] = [&asked.step, &asked.question].map(|text| csv_field(text));
            for (student, name) in students() {
                let given = asked.answers.get(student);
                let answer = given.map(|given| csv_field(&given.0)).unwrap_or_default();
                let mark = given.and_then(|given| given.1);
                let right = mark.map_or("", |is_right: bool| if is_right { "yes" } else { "no" });
                rows.push(format!("{poll},{step},{question},{student},{name},{answer},{right}"));
            }
        }
        rows
    }

    fn term_rows(&self) -> Vec<String> {
        let rows = self.terms.iter().zip(1..).map(|((student, source), number): (_, usize)| {
            let text = crate::text::clean(&source.text);
            format!("{number},{student},{},{}", csv_field(self.name(*student)), csv_field(&text))
        });
        rows.collect()
    }
}
