//! What a variable stands for, and what it comes to, in the program's own names.

use super::calls::parameters;
use super::terms::is_row;
use crate::debugger::breakpoint::subterm;
use crate::debugger::{CommandError, Debugger};
use crate::engine::Moment;
use crate::machine::{Binders, Content, Machine, Value, Variable, Wanted};
use crate::syntax::{Definer, Instance, Name, NodeId, Term, normalise};
use crate::text::{Role, Text, excerpt, to_ascii};

/// A call's later parameters are not looked for.
const MAX_PARAMETERS: usize = 200;

/// What a name means in a state.
pub(super) enum Named<'a> {
    Variable(Variable, Standing),
    Definition(&'a Instance),
    /// A parameter of a call that has too few arguments.
    NoArgument(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    InScope,
    /// In scope, and bound by the prelude or a numeral.
    Prelude,
    /// Its binder is around the focus, but the state does not tell which copy of it.
    Newest,
    OutOfScope,
}

impl Debugger {
    /// `n₆₂ = pred n₄₀ ⇝ 1`, with terms cut to `width`. `word` is a name, or a variable's place.
    pub fn variable(
        &self,
        machine: &dyn Machine,
        word: &str,
        width: usize,
    ) -> Result<Text, CommandError> {
        Ok(self.line_on(self.named(machine, word)?, width))
    }

    fn line_on(&self, named: Named<'_>, width: usize) -> Text {
        match named {
            Named::Variable(variable, standing) => {
                let before = match standing {
                    Standing::InScope | Standing::Prelude => "",
                    Standing::Newest => "the newest ",
                    Standing::OutOfScope => "out of scope: the newest ",
                };
                Text::new(before, Role::Faint).then(self.described(variable, width))
            }
            Named::Definition(copy) => self.definition(copy, width),
            Named::NoArgument(name) => {
                Text::new(name, Role::Binder).and(" has no argument in this call", Role::Plain)
            }
        }
    }

    pub(super) fn named(
        &self,
        machine: &dyn Machine,
        word: &str,
    ) -> Result<Named<'_>, CommandError> {
        if word.contains(':') {
            let (name, binders) = self.binders_at(word)?;
            let is_one = |binder: NodeId| binders.binary_search(&binder).is_ok();
            let found =
                self.in_scope(machine, &is_one).or_else(|| self.out_of_scope(machine, &is_one));
            return found.ok_or_else(|| match binders.is_empty() {
                true => CommandError::new(format!("`{name}` is free")),
                false => CommandError::new(format!(
                    "the `{name}` at {} is not bound here",
                    excerpt(word)
                )),
            });
        }
        let wanted = to_ascii(&normalise(word));
        let is_written = |name: &Name| match name.text().is_ascii() {
            true => **name.text() == wanted,
            false => to_ascii(name.text()) == wanted,
        };
        // The user never wrote an operator's encoding, so its variables hide none of hers.
        let is_encoding =
            |binder: NodeId| matches!(self.definer(binder), Some(Definer::Operator(_)));
        let is_named =
            |binder: NodeId| self.name_at(binder).is_some_and(is_written) && !is_encoding(binder);
        // A machine's own variable may be spelled as one of the source's, which comes first.
        let shown = || {
            let mut names = self.input().term().names().iter();
            let is_taken = names.any(|name| name.binder().is_some() && is_written(name));
            let variable = (!is_taken).then(|| machine.variable(Wanted::Shown(&wanted)))??;
            Some(Named::Variable(variable, Standing::InScope))
        };
        let defined = || {
            let copies = self.input().instances().iter().filter(|copy| &*copy.name == word);
            copies.min_by_key(|copy| !copy.is_current).map(Named::Definition)
        };
        (self.in_scope(machine, &is_named))
            .or_else(defined)
            .or_else(|| self.out_of_scope(machine, &is_named))
            .or_else(shown)
            .ok_or_else(|| {
                let (word, names) = (excerpt(word), self.input().term().names());
                let has_binder = names.iter().filter_map(Name::binder).any(is_named);
                // While a value is returned, the focus is where that value was written.
                let place = match has_binder {
                    true => "at the focus; inside a call, `frame 0` looks where the call began",
                    false => "here",
                };
                CommandError::new(format!("no variable `{word}` is bound {place}"))
            })
    }

    /// The nearest of `binders`: a parameter of the call that the machine is entering, or else one
    /// around the focus in the source.
    fn in_scope(&self, machine: &dyn Machine, binders: Binders<'_>) -> Option<Named<'_>> {
        let input = self.input();
        if let Some(found) = self.parameter(machine, binders) {
            return Some(found);
        }
        let around = machine.focus().into_iter().flat_map(|focus| input.code.binders_around(focus));
        if let Some((x, nearest)) = { around }.find(|&(_, binder)| binders(binder)) {
            let (name, is_it) = (input.term().name(x).text(), |binder: NodeId| binder == nearest);
            if let Some(variable) = machine.variable(Wanted::InScope(&is_it)) {
                return Some(Named::Variable(variable, self.standing(nearest)));
            }
            // Inside a recursive definition, its own name is a variable.
            let is_own_name = |copy: &Instance| {
                input.code.parent(copy.entry) == Some(nearest) && copy.entry != copy.root
            };
            if let Some(copy) = input.instances_around(nearest).find(|copy| is_own_name(copy)) {
                return Some(Named::Definition(copy));
            }
            return Some(match machine.variable(Wanted::Newest(&is_it)) {
                Some(variable) => Named::Variable(variable, Standing::Newest),
                None => {
                    let unknown = Variable { name: excerpt(name), content: Content::Unknown };
                    Named::Variable(unknown, Standing::InScope)
                }
            });
        }
        Some(Named::Variable(machine.variable(Wanted::InScope(binders))?, Standing::InScope))
    }

    fn out_of_scope(&self, machine: &dyn Machine, binders: Binders<'_>) -> Option<Named<'_>> {
        let input = self.input();
        // The prelude's variables, and the numerals', count only where the user has none of the name.
        let is_users = |binder: NodeId| {
            binders(binder) && input.instances_around(binder).next().is_none_or(Instance::is_users)
        };
        let has_own = input.term().names().iter().filter_map(Name::binder).any(is_users);
        let newest = machine.variable(Wanted::Newest(if has_own { &is_users } else { binders }))?;
        Some(Named::Variable(newest, Standing::OutOfScope))
    }

    fn parameter(&self, machine: &dyn Machine, binders: Binders<'_>) -> Option<Named<'_>> {
        let all = parameters(self.input(), machine.enters(self.loaded.functions())?);
        let (index, binder) =
            all.take(MAX_PARAMETERS).enumerate().filter(|&(_, binder)| binders(binder)).last()?;
        let name = excerpt(self.name_at(binder)?.text());
        Some(match machine.arguments(index + 1).into_iter().nth(index) {
            Some(content) => Named::Variable(Variable { name, content }, self.standing(binder)),
            None => Named::NoArgument(name),
        })
    }

    /// A line for each of the user's variables in scope, from the outermost.
    pub fn locals(&self, machine: &dyn Machine, width: usize) -> Vec<Text> {
        let input = self.input();
        let is_users =
            |&node: &NodeId| input.instances_around(node).next().is_none_or(Instance::is_users);
        let entered = machine.enters(self.loaded.functions()).filter(is_users);
        let Some(place) = entered.or(machine.focus()) else { return Vec::new() };
        // A definition is copied to where it is used, but sees none of the variables there.
        let home = input.instances_around(place).find(|copy| copy.kind == Definer::Own);
        let is_seen =
            |&binder: &NodeId| home.is_none_or(|own| input.code.contains(own.entry, binder));
        let around = input.code.binders_around(place).map(|(_, binder)| binder).filter(is_users);
        let mut binders: Vec<NodeId> = around.take_while(is_seen).take(MAX_PARAMETERS).collect();
        binders.reverse();
        binders.extend(
            entered.iter().flat_map(|&entry| parameters(input, entry).take(MAX_PARAMETERS)),
        );
        let line = |binder: NodeId| {
            self.name_at(binder).filter(|name| !matches!(&**name.text(), "" | "_"))?;
            Some(self.line_on(self.in_scope(machine, &|own| own == binder)?, width))
        };
        binders.into_iter().filter_map(line).collect()
    }

    fn definer(&self, node: NodeId) -> Option<Definer> {
        self.input().instances_around(node).next().map(|copy| copy.kind)
    }

    /// Of a variable in scope, by its binder.
    fn standing(&self, binder: NodeId) -> Standing {
        match self.definer(binder) {
            Some(Definer::Prelude | Definer::Numeral) => Standing::Prelude,
            _ => Standing::InScope,
        }
    }

    fn name_at(&self, binder: NodeId) -> Option<&Name> {
        let term = self.input().term();
        term[binder].binder().map(|x| term.name(x))
    }

    /// The variable at `LINE:COL`, and its binder in each copy of that place, in order.
    fn binders_at(&self, place: &str) -> Result<(String, Vec<NodeId>), CommandError> {
        let (input, term) = (self.input(), self.input().term());
        let copies =
            input.subterm_at(subterm(place, input)?).map(|found| found.1).unwrap_or_default();
        let nodes = term.ids().zip(copies).filter(|&(_, is_copy)| is_copy);
        let used = nodes.filter_map(|(node, _)| term[node].occurrence().or(term[node].binder()));
        let names: Vec<&Name> = used.map(|x| term.name(x)).collect();
        let none = || CommandError::new(format!("no variable stands at {}", excerpt(place)));
        let mut binders: Vec<NodeId> = names.iter().filter_map(|name| name.binder()).collect();
        binders.sort_unstable();
        Ok((excerpt(names.first().ok_or_else(none)?.text()), binders))
    }

    fn described(&self, Variable { name, content }: Variable, width: usize) -> Text {
        let line = Text::new(name, Role::Binder);
        let value = match content {
            Content::Term(value) => value,
            Content::Stored(entry) => {
                return line.and(" = ", Role::Plain).then(entry).and(", as stored", Role::Faint);
            }
            Content::Nothing => {
                return line.and(" stands for nothing: no argument has met its λ", Role::Plain);
            }
            Content::Unknown => {
                return line
                    .and(": lamstep cannot tell from this state what it stands for", Role::Plain);
            }
            Content::Fault(fault) => return line.and(format!(": {fault}"), Role::Plain),
        };
        let (written, normal) =
            (self.written(&value).map(|term| term.clipped(width)), self.normal_form(&value, width));
        let normal = normal.filter(|normal| {
            written.as_ref().is_none_or(|own| own.to_string() != normal.to_string())
        });
        let written = written.unwrap_or_else(|| Text::new("a term too large to show", Role::Faint));
        let line = line.and(" = ", Role::Plain).then(written);
        normal.into_iter().fold(line, |line, normal| line.and(" ⇝ ", Role::Key).then(normal))
    }

    /// A line for each variable or term on display.
    pub fn displays(&self, moment: &Moment, width: usize) -> Vec<Text> {
        let line = |name: &String| {
            let absent = |error: CommandError| match is_row(name) {
                true => Text::new(format!("{name} is not bound here"), Role::Faint),
                false => Text::new(format!("{name}: {error}"), Role::Faint),
            };
            self.printed(&*moment.machine, name, width, Value::BRIEF).unwrap_or_else(absent)
        };
        self.look().displays.iter().take(10).map(line).collect()
    }

    /// An argument as part of a call: its value, or else the term.
    pub(super) fn argument(&self, content: &Content, width: usize) -> Text {
        let term = match content {
            Content::Term(value) => {
                let normal = value.normal_form().map(|normal| self.known_as(normal));
                // Normalising a program's function would spell its operators out.
                let is_datum = |term: &Term| term.is_atom() || !self.input().has_operators();
                let whole = || Some(self.folded(value.unfolded()?, true));
                match normal {
                    Some(normal) if is_datum(&normal) => Some(normal),
                    Some(normal) => whole().or(Some(normal)),
                    None => self.written(value),
                }
            }
            Content::Stored(entry) if entry.width() <= width => return entry.clone(),
            Content::Stored(_) | Content::Nothing | Content::Unknown | Content::Fault(_) => None,
        };
        let Some(term) = term else { return Text::new("…", Role::Faint) };
        match term.clipped(width) {
            text if term.is_atom() => text,
            text => Text::plain("(").then(text).and(")", Role::Plain),
        }
    }

    /// With names for its definitions and numerals, unless the user wants them spelled out.
    pub fn folded(&self, term: Term, is_whole: bool) -> Term {
        if self.look().unfold { term } else { self.loaded.input.fold(&term, is_whole) }
    }

    fn written(&self, value: &Value) -> Option<Term> {
        let whole = || Some(self.folded(value.unfolded()?, true));
        match self.look().unfold {
            true => whole().or_else(|| value.written.as_deref().cloned()),
            false => value.written.as_deref().cloned().or_else(whole),
        }
    }

    /// What `value` comes to, if that is near.
    pub fn normal_form(&self, value: &Value, width: usize) -> Option<Text> {
        Some(self.known_as(value.normal_form()?).clipped(width))
    }

    /// A normal form as people know it: `8`, `[2, 3]`, or a term with the program's names.
    pub fn known_as(&self, normal: Term) -> Term {
        if self.look().unfold {
            return normal;
        }
        let (program, input) = (self.program(), self.input());
        let data = input.has_operators().then(|| program.data(&normal, Some(input)));
        data.into_iter().flatten().next().unwrap_or_else(|| {
            let folded = input.fold(&normal, true);
            // A label is for a term whose binders have other names than its definition's.
            let labels = if folded.size() > 1 { program.labels(&normal) } else { Vec::new() };
            labels.first().map_or(folded, |label| Term::of_folded(label.as_str().into()))
        })
    }

    fn definition(&self, copy: &Instance, width: usize) -> Text {
        let term = self.input().code.subterm(copy.root, width, !self.look().unfold);
        Text::new(excerpt(&copy.name), Role::Defined)
            .and(" = ", Role::Plain)
            .then(term.clipped(width))
    }
}
