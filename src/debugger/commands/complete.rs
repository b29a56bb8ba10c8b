//! Completion at the prompt.

use super::{COMMANDS, Command, Completes};
use crate::debugger::Debugger;

impl Debugger {
    /// Where the last word of `line` starts, and what it could become. `outside` gives the
    /// candidates for a command whose arguments only the front end knows.
    pub fn complete(
        &self,
        line: &str,
        outside: impl Fn(&str, &str) -> Vec<String>,
    ) -> (usize, Vec<String>) {
        let start = line.rfind([' ', ',', '(']).map_or(0, |end| end + 1);
        let (before, word) = line.split_at(start);
        let (spec, command) = (self.spec(), Command::find(before).ok().map(|found| found.0));
        let metrics = || spec.metric_names().chain(["step", "count("]);
        let definitions = || {
            let names = self.input.instances().iter().take(10_000).map(|copy| &*copy.name);
            names.collect::<std::collections::BTreeSet<&str>>().into_iter().collect()
        };
        let words: Vec<&str> = match command
            .map_or(Completes::Commands, |command| command.completes)
        {
            Completes::Nothing => Vec::new(),
            Completes::Commands => COMMANDS.iter().map(|command| command.name).collect(),
            Completes::Kinds => spec.kind_words(),
            Completes::Conditions
                if before.rsplit(')').next().is_some_and(|open| open.contains("count(")) =>
            {
                spec.kind_words()
            }
            Completes::Conditions if before.contains(" if ") => {
                metrics().chain(["hits", "and", "or", "not"]).collect()
            }
            Completes::Definitions => definitions(),
            Completes::Conditions if before.trim_end().ends_with(" call") => definitions(),
            Completes::Conditions if before.trim() == "watch" => metrics().collect(),
            Completes::Conditions => {
                spec.kind_words().into_iter().chain(["at", "call", "if"]).collect()
            }
            Completes::Marks => {
                self.setup.marks.iter().map(|mark| &*mark.name).chain(["start", "end"]).collect()
            }
            Completes::Machines => {
                let choices = self.registry.choices(self.input.lang);
                let mut found: Vec<String> = choices.map(|known| known.0.to_owned()).collect();
                let files =
                    outside("machine", word).into_iter().filter(|file| !found.contains(file));
                found.extend(files.collect::<Vec<String>>());
                found.retain(|found| found.starts_with(word));
                return (start, found);
            }
            Completes::Panes => spec.panes.iter().map(|pane| &*pane.name).collect(),
            Completes::Outside => {
                let found = outside(command.map_or("", |command| command.name), word);
                return (
                    start,
                    found.into_iter().filter(|found| found.starts_with(word)).collect(),
                );
            }
        };
        (
            start,
            words.into_iter().filter(|found| found.starts_with(word)).map(str::to_owned).collect(),
        )
    }
}
