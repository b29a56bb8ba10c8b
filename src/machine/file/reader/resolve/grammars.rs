//! Grammars: their letters, which of them are of constructors or of contexts, and where their holes
//! are. A grammar that matching could go round in for ever is refused.

use super::Resolver;
use crate::machine::file::reader::sorts::Position;
use crate::machine::file::reader::written::{Expr, ExprKind, WrittenGrammar};
use crate::machine::file::table::*;
use crate::syntax::{Span, Symbol, line_column};
use crate::text::excerpt;

const MAX_GRAMMARS: usize = 64;

/// Something that holds or not of each grammar.
type Property = Vec<bool>;

impl<'a> Resolver<'a> {
    pub(super) fn grammars(&mut self, written: &'a [WrittenGrammar]) {
        if let Some(beyond) = written.get(MAX_GRAMMARS) {
            self.flaw(beyond.letters[0], format!("a file has up to {MAX_GRAMMARS} grammars"));
            self.is_incomplete = true;
        }
        let written = &written[..written.len().min(MAX_GRAMMARS)];
        written.iter().for_each(|grammar| self.name_grammar(&grammar.letters));
        self.find_constructors(written);
        self.is_in_grammar = true;
        let before = self.flaws.len();
        for (index, grammar) in written.iter().enumerate() {
            let resolved = |own| Alternative { pattern: self.pattern(own), hole: Vec::new() };
            let alternatives = grammar.alternatives.iter().map(resolved).collect();
            self.table.grammars[index].alternatives = alternatives;
        }
        self.is_in_grammar = false;
        self.find_contexts(self.flaws.len() > before);
        self.refuse_endless();
    }

    fn name_grammar(&mut self, names: &[Span]) {
        let (id, at) = (GrammarId(self.table.grammars.len()), names[0].to(names[names.len() - 1]));
        let letters = names.iter().map(|name| name.of(&self.table.code).to_owned()).collect();
        let grammar = Grammar { letters, at, sort: Sort::Values, alternatives: Vec::new() };
        self.table.grammars.push(grammar);
        for (index, &span) in names.iter().enumerate() {
            let name = self.table.grammar(id).letters[index].clone();
            let (letter, shown) = (self.notation.letter(&name), excerpt(&name));
            let message = if !self.notation.is_meta(&name) {
                format!(
                    "a grammar is for single letters, as in `v, w ::= λx.t`, and `{shown}` is none"
                )
            } else if self.notation.is_for_variables(&name) {
                format!("`{letter}` stands for variables, and has no grammar; take another letter")
            } else if name != letter.to_string() {
                format!("the grammar of `{letter}` is that of `{shown}` too; write a letter alone")
            } else if let Some(&first) = self.letters.get(&letter) {
                let line = line_column(&self.table.code, self.table.grammar(first).at.start).0;
                format!("`{letter}` has a grammar already, on line {line}; join the two with `|`")
            } else {
                self.letters.insert(letter, id);
                continue;
            };
            self.flaw(span, message);
            self.is_incomplete = true;
        }
    }

    /// They must be known before any pattern is, since they tell `o(t,u)` from a look-up.
    fn find_constructors(&mut self, written: &[WrittenGrammar]) {
        // One may be made of others, and each round settles at least one more.
        for (index, grammar) in written.iter().enumerate().cycle().take(written.len().pow(2)) {
            let of = |alternative: &Expr| match &alternative.kind {
                ExprKind::Word(word, parts) if parts.is_empty() => {
                    self.declared(word).filter(|it| !it.parameters().is_empty()).map(|it| vec![it])
                }
                _ => self.chosen(alternative).map(<[Symbol]>::to_vec),
            };
            let Some(each) = grammar.alternatives.iter().map(of).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let mut symbols: Vec<Symbol> = Vec::new();
            for symbol in each.concat() {
                if !symbols.contains(&symbol) {
                    symbols.push(symbol);
                }
            }
            if !symbols.is_empty() {
                self.table.grammars[index].sort = Sort::Constructors(symbols);
            }
        }
    }

    /// A grammar is of contexts if it has the alternative `□`, or if all that it derives has a hole,
    /// as with the frames `F ::= □ t | v □`. `is_faulty` says that an alternative has been reported.
    fn find_contexts(&mut self, is_faulty: bool) {
        let table = &self.table;
        let has_hole =
            |own: &Alternative, known: &Property| !table.holes(&own.pattern, known).is_empty();
        let reaches_hole = table.settled(vec![false; table.grammars.len()], |grammar, known| {
            grammar.alternatives.iter().any(|own| has_hole(own, known))
        });
        let is_context = table.settled(reaches_hole, |grammar, known| {
            let all = || grammar.alternatives.iter();
            all().any(|own| matches!(own.pattern.kind, PatternKind::Build(Head::Hole, _)))
                || all().count() > 0 && all().all(|own| has_hole(own, known))
        });
        for index in (0..is_context.len()).filter(|&index| is_context[index]) {
            self.table.grammars[index].sort = Sort::Contexts;
            for place in 0..self.table.grammars[index].alternatives.len() {
                let grammar = &self.table.grammars[index];
                let (pattern, letter) = (&grammar.alternatives[place].pattern, &grammar.letters[0]);
                let (letter, at) = (excerpt(letter), pattern.span);
                match &self.table.holes(pattern, &is_context)[..] {
                    [(way, _)] => self.table.grammars[index].alternatives[place].hole = way.clone(),
                    [] if is_faulty => {}
                    [] => {
                        let advice = "one of its terms, outside any `_` of `syntax:`, must be";
                        let message =
                            format!("this context has no hole: {advice} `{letter}` or `□`");
                        self.undeclared(at, message);
                    }
                    &[_, (_, second), ..] => {
                        let advice = "write a term such as `t` here, and give this hole an alternative of its own";
                        self.flaw(
                            second,
                            format!("this is a second hole of one context; {advice}"),
                        );
                    }
                }
            }
        }
    }

    fn refuse_endless(&mut self) {
        let (table, mut flaws) = (&self.table, Vec::new());
        let none = vec![false; table.grammars.len()];
        let may_be_hole = table.settled(none.clone(), |grammar, known| {
            grammar.alternatives.iter().any(|own| table.may_be_hole(&own.pattern, known))
        });
        let derives = table.settled(none.clone(), |grammar, known| {
            let is_known = |part: &Pattern| table.grammar_at(part).is_none_or(|id| known[id.0]);
            let all = &grammar.alternatives;
            all.is_empty() || all.iter().any(|own| own.pattern.walk().all(is_known))
        });
        let entered = |own: &Alternative| table.entered(&own.pattern, &may_be_hole);
        for (index, grammar) in table.grammars.iter().enumerate() {
            // The grammars that come to this one with the whole of a value.
            let leads_here = |own: &Alternative, known: &Property| {
                entered(own).into_iter().any(|id| id.0 == index || known[id.0])
            };
            let known = table.settled(none.clone(), |other, known| {
                other.alternatives.iter().any(|own| leads_here(own, known))
            });
            let letter = excerpt(&grammar.letters[0]);
            if let Some(own) = grammar.alternatives.iter().find(|own| leads_here(own, &known)) {
                let cause =
                    format!("it comes back to `{letter}` before it has taken anything apart");
                let advice = format!("put `{letter}` inside something, as in `{letter} t`");
                flaws
                    .push((own.pattern.span, format!("this is left-recursive: {cause}; {advice}")));
            } else if !derives[index]
                && grammar.alternatives.iter().all(|own| {
                    own.pattern.walk().any(|part| table.grammar_at(part) == Some(GrammarId(index)))
                })
            {
                let advice = "add one that does not, such as `□` for a context";
                let cause = format!("each alternative needs another `{letter}`");
                flaws.push((grammar.at, format!("nothing matches `{letter}`: {cause}; {advice}")));
            }
        }
        self.flaws.extend(flaws);
    }
}

impl Table {
    /// Works `holds` out for each grammar from what is known of all, until nothing changes. It must
    /// be monotone.
    fn settled(
        &self,
        mut known: Property,
        holds: impl Fn(&Grammar, &Property) -> bool,
    ) -> Property {
        for _ in 0..=self.grammars.len() {
            let next: Property = self.grammars.iter().map(|own| holds(own, &known)).collect();
            if next == known {
                break;
            }
            known = next;
        }
        known
    }

    fn grammar_at(&self, pattern: &Pattern) -> Option<GrammarId> {
        if let PatternKind::Meta(meta) = pattern.kind { self.meta(meta).grammar } else { None }
    }

    /// The way to each `□` and each context that is not filled, and where it stands.
    fn holes(&self, pattern: &Pattern, is_context: &Property) -> Vec<(Vec<usize>, Span)> {
        if matches!(pattern.kind, PatternKind::Build(Head::Hole, _))
            || self.grammar_at(pattern).is_some_and(|id| is_context[id.0])
        {
            return vec![(Vec::new(), pattern.span)];
        }
        let terms = self.positions(pattern).enumerate().filter(|own| own.1.0 == Position::Term);
        let within = terms.flat_map(|(place, (_, part))| {
            let holes = self.holes(part, is_context).into_iter();
            holes.map(move |(way, at)| ([vec![place], way].concat(), at))
        });
        within.collect()
    }

    fn may_be_hole(&self, pattern: &Pattern, known: &Property) -> bool {
        match &pattern.kind {
            PatternKind::Build(Head::Hole, _) => true,
            PatternKind::Split(parts) => parts.iter().all(|part| self.may_be_hole(part, known)),
            _ => self.grammar_at(pattern).is_some_and(|id| known[id.0]),
        }
    }

    /// The grammars that may be asked about the very value that `pattern` is asked about.
    fn entered(&self, pattern: &Pattern, may_be_hole: &Property) -> Vec<GrammarId> {
        let has_entry = |part: &Pattern| matches!(part.kind, PatternKind::Build(Head::Cons, _));
        let (parts, is_whole) = match &pattern.kind {
            PatternKind::Split(parts) => (parts, [true, self.may_be_hole(&parts[0], may_be_hole)]),
            PatternKind::Join(parts) => (parts, [!has_entry(&parts[1]), !has_entry(&parts[0])]),
            _ => return self.grammar_at(pattern).into_iter().collect(),
        };
        let whole = parts.iter().zip(is_whole).filter(|own| own.1);
        whole.flat_map(|(part, _)| self.entered(part, may_be_hole)).collect()
    }
}
