//! A file's rules for people to read: as the file spells them, and in the papers' symbols.

use super::MachineFile;
use super::table::{Condition, MetaId, Order, Piece, Purpose, Relation, Rule, Table, Test};
use crate::machine::{Group, Kind, KindId, NamedRule, RuleTable, Schema};
use crate::syntax::Span;

/// The signs inside a value that have another spelling.
const ASCII: [(&str, &str); 4] = [("\\", "λ"), ("<-", "←"), ("[]", "ε"), ("{}", "∅")];

impl MachineFile {
    /// The transitions; the other entries that take a state apart or make one; and the functions. Each keeps the order in
    /// which its rules are tried.
    pub fn rule_tables(&self) -> Vec<RuleTable> {
        let table = &self.table;
        let named = |rule: &Rule| NamedRule {
            name: if let Purpose::Clause(_) = rule.purpose {
                String::new()
            } else {
                rule.name.clone()
            },
            is_principal: rule.is_principal,
            schema: table.schema(rule, Table::in_symbols, Table::condition_in_symbols),
        };
        let ends = table.start.iter().chain(&table.finals).chain(&table.means);
        let ends = ends.chain(&table.variables).chain(&table.arguments);
        let titles = table.header.components.clone();
        vec![
            RuleTable { titles, rules: table.transitions.iter().map(named).collect() },
            RuleTable { titles: Vec::new(), rules: ends.map(named).collect() },
            RuleTable {
                titles: Vec::new(),
                rules: table.functions.iter().flatten().map(named).collect(),
            },
        ]
    }
}

impl Table {
    pub fn kind(&self, id: KindId) -> Kind {
        let rules = || self.rules_of(id).map(|(_, rule)| rule);
        let first = rules().next().expect("a kind is named by a transition");
        let about = first.explain(|meta| self.meta(meta).name.clone()).unwrap_or_default();
        let as_written = |table: &Table, condition: &Condition| table.quote(condition.span);
        Kind {
            name: first.name.clone().into(),
            symbol: first.name.clone().into(),
            group: if first.is_principal { Group::Principal } else { Group::Search },
            rules: rules().map(|rule| self.schema(rule, Table::quote, as_written)).collect(),
            about: about.replace(['{', '}'], "").into(),
            calculus: self.header.strategy.filter(|_| first.is_principal).map(|_| "β"),
        }
    }

    fn schema(
        &self,
        rule: &Rule,
        part: fn(&Table, Span) -> String,
        condition: fn(&Table, &Condition) -> String,
    ) -> Schema {
        let left: Vec<String> = rule.left.iter().map(|own| part(self, own.span)).collect();
        let (left, sign) = match rule.purpose {
            Purpose::Start | Purpose::Transition(_) | Purpose::Means | Purpose::Measure(_) => {
                (left, "→")
            }
            Purpose::Variable | Purpose::Argument => (left[..left.len() - 1].to_vec(), "→"),
            Purpose::Final => (left, ""),
            Purpose::Clause(_) if left.is_empty() => (vec![rule.name.clone()], "="),
            Purpose::Clause(_) => (vec![format!("{}({})", rule.name, left.join(", "))], "="),
        };
        Schema {
            left: left.into_iter().map(Into::into).collect(),
            sign,
            right: rule.right.iter().map(|own| part(self, own.span).into()).collect(),
            separator: " | ",
            conditions: rule.conditions.iter().map(|own| condition(self, own).into()).collect(),
        }
    }

    fn in_symbols(&self, span: Span) -> String {
        ASCII.iter().fold(self.quote(span), |text, (ascii, symbol)| text.replace(ascii, symbol))
    }

    fn condition_in_symbols(&self, condition: &Condition) -> String {
        let (equal, member) = if condition.is_negated { ("≠", "∉") } else { ("=", "∈") };
        let (a, relation, b) = match &condition.test {
            Test::Fresh(meta) => return format!("{} fresh", self.meta(*meta).name),
            Test::Matches(value, pattern) => (value.span, Relation::Equal, pattern.span),
            Test::Relates(a, relation, b) => (a.span, *relation, b.span),
        };
        let (a, b) = (self.in_symbols(a), self.in_symbols(b));
        match relation {
            Relation::Equal => format!("{a} {equal} {b}"),
            Relation::FreeIn => format!("{a} {member} fv({b})"),
            Relation::KeyOf => format!("{a} {member} dom({b})"),
            Relation::Order(Order::Less) => format!("{a} < {b}"),
            Relation::Order(Order::AtMost) => format!("{a} ≤ {b}"),
            Relation::Order(Order::Greater) => format!("{a} > {b}"),
            Relation::Order(Order::AtLeast) => format!("{a} ≥ {b}"),
        }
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
