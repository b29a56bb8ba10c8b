//! What the λ-IAM shows and says.

use super::bohm::HeadVariable;
use super::provenance::Spot;
use super::state::{Above, Below, Iam, Mark};
use super::{CODE, CONTEXT, LOG, Rule, TAPE};
use crate::machine::store::{Link, SKETCHED};
use crate::machine::{Detail, Entry, Item, KindId, Obstacle, Origin, PaneId, Panes, brief};
use crate::syntax::build::Extent;
use crate::syntax::{NodeId, Term};
use crate::text::{Listed, Role, Sort, Text, counted};

/// The pane of an entry of a logged position's own log. Its index is a link and a height.
const NESTED: PaneId = PaneId(u8::MAX);

impl Panes for Iam {
    fn term(&self, pane: PaneId, Detail { budget, fold, in_context, .. }: Detail) -> Term {
        let at = self.token.at;
        match pane {
            CODE if in_context => self.code.around(Term::ROOT, at, Role::Focus, budget, fold),
            CODE => self.code.subterm(at, budget, fold),
            CONTEXT => self.code.around(Term::ROOT, at, Role::Hole, budget, fold),
            _ => self.approximant(Extent::Sketch(budget)).expect(SKETCHED),
        }
    }

    fn entry(&self, item: Item, detail: Detail) -> Entry {
        let (mark, mut text) = (self.mark(item), Text::default());
        self.write(mark, detail, 0, &mut text);
        Entry { text, place: mark.occurrence() }
    }

    fn parts(&self, item: Item, limit: usize) -> Vec<Item> {
        let part = |(height, link, _): (u32, Link, Mark)| Item {
            pane: NESTED,
            index: u64::from(height) << 32 | u64::from(link.0),
        };
        self.own_log(self.mark(item)).take(limit).map(part).collect()
    }

    fn origin(&self, path: &[Item]) -> Option<Origin> {
        let spot = |item: &Item| match item.pane {
            TAPE => item.index.checked_sub(self.spare()).map(|height| Spot::Tape(height as usize)),
            LOG => Some(Spot::Log(item.index as u32)),
            _ => Some(Spot::Log((item.index >> 32) as u32)),
        };
        let nesting: Option<Vec<Spot>> = path.iter().rev().map(spot).collect();
        Some(Origin::Step(nesting.map_or(0, |nesting| self.made_at(nesting))))
    }

    fn phase(&self) -> Option<(&'static str, &'static str)> {
        Some(match (self.token.down, self.is_backtracking()) {
            (true, true) => ("↓", "backtracking"),
            (true, false) => ("↓", "down"),
            (false, true) => ("↑", "backtracking"),
            (false, false) => ("↑", "up"),
        })
    }

    fn why(&self, kind: KindId) -> Option<Obstacle> {
        self.obstacle(Rule::of(kind)?)
    }

    fn explain(&self) -> String {
        let Some(rule) = self.coming() else { return self.explain_end() };
        let here = self.say(self.token.at);
        let next = match (self.token.down, self.site().below, self.site().above) {
            (true, Below::App { t } | Below::Shared { u: t, .. }, _) => self.say(t),
            (false, _, Above::Function { u, .. }) => self.say(u),
            _ => String::new(),
        };
        let on_tape = self.tape.last().map(|l| self.who(l)).unwrap_or_default();
        let in_log =
            self.logs.walk(self.token.log).next().map(|(_, l)| self.who(l)).unwrap_or_default();
        // The logged positions and probes of the tape, from the top.
        let mark = |n: usize| {
            let exists = n < self.token.marks as usize;
            exists.then(|| self.tape.iter().rev().filter(|mark| !mark.is_dot()).nth(n)).flatten()
        };
        let is_probe = |mark: Option<Mark>| mark.is_some_and(|mark| mark.opens().is_some());
        let sought = mark(usize::from(!self.token.down)).map(|l| self.who(l)).unwrap_or_default();
        let backtracks = self.is_backtracking();
        match rule {
            Rule::Dot1 if backtracks => format!("Backtracking to {sought}, the token retraces its way into the function, {next}. A • notes the argument."),
            Rule::Var if backtracks => format!("The way back to {sought} leads through {here}. The token notes it on the tape and turns up at its λ, to find what it stands for."),
            Rule::Bt2 if self.token.marks > 2 => format!("The tape names {on_tape}, which this λ binds. The token is back there, and backtracking to {} goes on.", mark(2).map(|l| self.who(l)).unwrap_or_default()),
            Rule::Bt2 if self.tested.is_some() => format!("The tape names {on_tape}, which this λ binds. The token is back there."),
            Rule::Arg if backtracks => format!("{next} is the argument that {on_tape} stands for. The token logs that, and goes on backtracking to {sought} inside it."),
            Rule::Es if backtracks => format!("Backtracking to {sought}, the token retraces its way past a substitution."),
            Rule::Dot3 if is_probe(mark(0)) => format!("A • lies above the probe, so {next} is not the argument that it asks for."),
            Rule::Arg if is_probe(mark(0)) => format!("{next} is the argument that the probe asks for. The token looks for its head, and logs the probe."),
            Rule::Dot1 => format!("The head of an application is in its function, {next}. A • notes the argument that was passed by."),
            Rule::Dot2 if self.tape.is_empty() => format!("No argument is left for {here}, so it is an abstraction of the answer. The depth pays the •."),
            Rule::Dot2 => format!("The • on the tape says that {here} has an argument, so the token goes on into the body."),
            Rule::Var => format!("{here} is the head variable so far. The token notes it on the tape and turns up at its λ, to find what it stands for."),
            Rule::Bt2 => format!("The tape names {on_tape}, which this λ binds. Backtracking ends there, and the search upwards goes on."),
            Rule::Dot3 => format!("The • on the tape says that an inner λ takes the argument {next}, so the token goes on up."),
            Rule::Dot4 => "On its way up the token passes a λ. That one takes the next argument, if any, and a • notes it.".to_owned(),
            Rule::Arg => format!("{next} is the argument that {on_tape} stands for. The token looks for its head, and logs the way back."),
            Rule::Bt1 => format!("The way up leaves the argument {here}. It stands for {in_log}, so the token goes back there."),
            Rule::Es => "The head of a term is not in its substitution, so the token passes it by.".to_owned(),
            Rule::Es2 => "A substitution is no argument, so the token goes on up.".to_owned(),
            Rule::Var2 => format!("A substitution binds {here} to {next}. The token jumps there, and logs the way back."),
            Rule::Var3 => format!("The way up leaves the substitution of {here}. It stands for {in_log}, so the token jumps back there."),
            Rule::Probe => "The head is found. The token turns round with a probe, to find the next □ of the answer.".to_owned(),
        }
    }
}

impl Iam {
    /// How deep nested logs are drawn. This also bounds the recursion of `write`.
    pub(super) const MAX_NESTING: usize = 24;

    pub(super) fn mark(&self, Item { pane, index }: Item) -> Mark {
        match pane {
            TAPE => index
                .checked_sub(self.spare())
                .map_or(Mark::DOT, |height| self.tape.get(height as usize)),
            LOG => {
                self.logs
                    .split(self.logs.tail(self.token.log, self.site().level, index as u32 + 1))
                    .0
            }
            _ => self.logs.split(Link(index as u32)).0,
        }
    }

    /// The `Lₙ` of `(x, Lₙ)`, from the top, with each entry's height.
    fn own_log(&self, l: Mark) -> impl Iterator<Item = (u32, Link, Mark)> {
        let heights =
            l.occurrence().map_or(0..0, |x| self.binder_level(x)..self.sites[x.index()].level);
        heights.rev().zip(self.logs.walk(l.log)).map(|(height, (link, mark))| (height, link, mark))
    }

    /// `(x, λx.C, Lₙ)`, as the paper writes it.
    fn write(&self, l: Mark, detail: Detail, nesting: usize, out: &mut Text) {
        let start = out.len();
        let Some(x) = l.occurrence() else {
            out.push(&l.opens().map_or("•".to_owned(), |node| format!("probe{node}")), Role::Plain);
            return out.mark(start, Sort::Term);
        };
        let binder = self.code[x].occurrence().and_then(|x| self.code.binder(x)).unwrap_or(x);
        let context = self.code.around(binder, x, Role::Hole, detail.budget / 2, detail.fold);
        out.push("(", Role::Plain);
        out.append(Text::name(self.code.term.label(x), Role::Plain).and(", ", Role::Plain));
        out.append(context.text().and(", ", Role::Plain));
        let (log, mut inner) = (out.len(), self.own_log(l).peekable());
        if inner.peek().is_none() {
            out.push("ε", Role::Plain);
        }
        while let Some((_, _, mark)) = inner.next() {
            if nesting >= Iam::MAX_NESTING || out.len() > detail.budget * 2 {
                out.push("…", Role::Faint);
                break;
            }
            self.write(mark, detail, nesting + 1, out);
            out.push(if inner.peek().is_some() { "·" } else { "" }, Role::Plain);
        }
        out.mark(log, Sort::List(Listed::Log));
        out.push(")", Role::Plain);
        out.mark(start, Sort::Tuple);
    }

    fn say(&self, node: NodeId) -> String {
        match self.code.fold(node).and_then(|folded| folded.name) {
            Some(name) => crate::text::excerpt(&name),
            None => brief(&self.code.subterm(node, Detail::BRIEF.budget, true)),
        }
    }

    /// Which occurrence a logged position is, where that takes few words.
    pub(super) fn who(&self, l: Mark) -> String {
        const ORDINALS: [&str; 5] = ["first", "second", "third", "fourth", "fifth"];
        let Some(at) = l.occurrence() else { return "the probe".to_owned() };
        let binder = self.code[at].occurrence().and_then(|x| self.code.binder(x)).unwrap_or(at);
        let size = self.code.facts(binder).size;
        let scope = (binder.0..binder.0 + if size < 200 { size } else { 0 }).map(NodeId);
        let all: Vec<NodeId> = scope.filter(|&node| self.code[node] == self.code[at]).collect();
        match all.iter().position(|&node| node == at).and_then(|i| ORDINALS.get(i)) {
            Some(ordinal) if all.len() > 1 => format!("the {ordinal} {}", self.say(at)),
            _ => self.say(at),
        }
    }

    fn explain_end(&self) -> String {
        if let Some(x) = self.tested {
            let x = self.who(Mark::position(x, self.token.log));
            return format!(
                "The test has come back to {x} with an empty tape: the entry is exhausted."
            );
        }
        let Some(found) = self.found(self.current_node()) else {
            let depth = self.depth();
            return format!(
                "The token is at a λ with an empty tape: the term reduces to one that starts with more than {}, and may or may not have a head normal form.",
                counted(depth, "abstraction")
            );
        };
        let head = match found.head {
            HeadVariable::Free(x) => {
                format!("the free variable {}", self.code.term.name(x).shortened())
            }
            HeadVariable::Bound(index) => {
                format!(
                    "bound by {}",
                    self.code.term.label(self.heads.get(index as usize).abstraction)
                )
            }
        };
        let spare = if self.spare() > 0 { ", counting the unused •s" } else { "" };
        let whose =
            if self.tree.at_root() { "The head" } else { "The head of the argument entered last" };
        format!(
            "{whose} is {head}, and has {}{spare}.",
            counted(self.spare().saturating_add(found.args.into()), "argument")
        )
    }
}
