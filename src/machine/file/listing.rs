//! A file's rules for people to read: as the file spells them, and in the papers' symbols.

use super::MachineFile;
use super::table::{Grammar, MetaId, Piece, Purpose, Rule, Sort, Table};
use super::typeset::{applied, joined, name, word};
use crate::machine::{Group, Kind, KindId, NamedRule, RuleTable, Schema};
use crate::syntax::Span;
use crate::text::{Role, Text};

/// Beyond about this many characters, a grammar's alternatives go on in another row.
const ROW: usize = 70;

impl MachineFile {
    /// The language and the grammars; the transitions; the other entries that take a state apart or
    /// make one; and the functions. Each keeps the order in which its rules are tried.
    pub fn rule_tables(&self) -> Vec<RuleTable> {
        let table = &self.table;
        let means = table.means.iter().filter(|_| !table.is_means_implied);
        let ends = table.start.iter().chain(&table.finals).chain(means);
        let ends = ends.chain(&table.variables).chain(&table.arguments);
        let ends = ends.chain(table.measures.iter().flatten());
        let row = |rule: &Rule| table.row(rule);
        let untitled =
            |rules: Vec<NamedRule>| RuleTable { titles: Vec::new(), has_transitions: false, rules };
        let titles = table.header.components.clone();
        vec![
            untitled(table.language()),
            RuleTable {
                titles,
                has_transitions: true,
                rules: table.transitions.iter().map(row).collect(),
            },
            untitled(ends.map(row).collect()),
            untitled(table.functions.iter().flatten().map(row).collect()),
        ]
    }
}

/// `letters ::= alternatives`, in as many rows as it needs.
fn productions(about: &str, letters: Text, alternatives: Vec<Text>) -> Vec<NamedRule> {
    let mut rows: Vec<Vec<Text>> = Vec::new();
    for alternative in alternatives {
        let width = |row: &[Text]| row.iter().map(|own| own.len() + 3).sum::<usize>();
        match rows.last_mut().filter(|row| width(row) + alternative.len() <= ROW) {
            Some(row) => row.push(alternative),
            None => rows.push(vec![alternative]),
        }
    }
    let row = |(index, right): (usize, Vec<Text>)| {
        let (name, left, sign) =
            if index == 0 { (about, vec![letters.clone()], "::=") } else { ("", Vec::new(), "|") };
        let schema =
            Schema { left, sign, right, brief: None, separator: " | ", conditions: Vec::new() };
        NamedRule { name: name.to_owned(), is_principal: false, schema }
    };
    rows.into_iter().enumerate().map(row).collect()
}

impl Table {
    /// `rule` is that of the calculus which a principal transition is a step of.
    pub fn kind(&self, id: KindId, rule: Option<&'static str>) -> Kind {
        let rules = || self.rules_of(id).map(|(_, rule)| rule);
        let first = rules().next().expect("a kind is named by a transition");
        let about = first.explain(|meta| self.meta(meta).name.clone()).unwrap_or_default();
        Kind {
            name: first.name.clone().into(),
            symbol: first.name.clone().into(),
            group: if first.is_principal { Group::Principal } else { Group::Search },
            rules: rules().map(|rule| self.as_written(rule)).collect(),
            about: about.replace(['{', '}'], "").into(),
            calculus: rule.filter(|_| first.is_principal),
        }
    }

    /// A transition as the file spells it.
    fn as_written(&self, rule: &Rule) -> Schema {
        let quote = |span: Span| self.quote(span).into();
        Schema {
            left: rule.left.iter().map(|own| quote(own.span)).collect(),
            sign: "→",
            right: rule.right.iter().map(|own| quote(own.span)).collect(),
            brief: None,
            separator: " | ",
            conditions: rule.conditions.iter().map(|own| quote(own.span)).collect(),
        }
    }

    fn row(&self, rule: &Rule) -> NamedRule {
        let left: Vec<Text> = rule.left.iter().map(|own| self.typeset(own)).collect();
        let (label, left, sign) = match rule.purpose {
            Purpose::Start | Purpose::Transition(_) | Purpose::Means => {
                (rule.name.clone(), left, "→")
            }
            Purpose::Measure(_) => (format!("measure {}", rule.name), left, "→"),
            Purpose::Variable | Purpose::Argument => {
                (rule.name.clone(), left[..left.len() - 1].to_vec(), "→")
            }
            Purpose::Final => (rule.name.clone(), left, ""),
            Purpose::Clause(_) => (String::new(), vec![applied(name(&rule.name), left)], "="),
        };
        let right = rule.right.iter().map(|own| self.typeset(own)).collect();
        let conditions = rule.conditions.iter().map(|own| self.typeset_condition(own)).collect();
        let schema = Schema { left, sign, right, brief: None, separator: " | ", conditions };
        NamedRule { name: label, is_principal: rule.is_principal, schema }
    }

    /// The terms, if the file adds to them, and then the grammars.
    fn language(&self) -> Vec<NamedRule> {
        let (signature, mut rows) = (&self.header.signature, Vec::new());
        if !signature.is_empty() {
            let mut terms = ["x", "λx.t", "t t"].map(Text::plain).to_vec();
            terms.extend(signature.has_substitutions.then(|| Text::plain("t[x←t]")));
            terms.extend(signature.has_integers.then(|| word("int")));
            terms.extend(signature.constructors.iter().map(|symbol| {
                word(symbol.word()).and(&symbol.to_string()[symbol.word().len()..], Role::Plain)
            }));
            rows = productions("terms", name("t"), terms);
        }
        for Grammar { letters, sort, alternatives, .. } in &self.grammars {
            let about = match sort {
                Sort::Values => "",
                Sort::Constructors(_) => "constructors",
                Sort::Contexts => "contexts",
            };
            let letters = joined(letters.iter().map(|letter| name(letter)), &Text::plain(", "));
            let alternatives = alternatives.iter().map(|own| self.typeset(&own.pattern));
            rows.extend(productions(about, letters, alternatives.collect()));
        }
        rows
    }
}

impl Rule {
    /// Its explanation on one line, with what `say` gives for each `{u}`.
    pub fn explain(&self, say: impl Fn(MetaId) -> String) -> Option<String> {
        let piece = |piece: &Piece| match piece {
            Piece::Words(words) => words.clone(),
            Piece::ValueOf(meta) => say(*meta),
        };
        let text: String = self.explanation.as_ref()?.iter().map(piece).collect();
        Some(text.split_whitespace().collect::<Vec<&str>>().join(" "))
    }
}
