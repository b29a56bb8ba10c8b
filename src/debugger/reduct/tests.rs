//! The improvements and the semantics, against the paper's definitions.

use crate::calculus::linear_head::linear_head;
use crate::debugger::{Debugger, Panel};
use crate::machine::{Detail, Item, Machine, PaneId};
use crate::syntax::{Code, NodeId, Shape};
use crate::testing::{OMEGA, SELF_APPLY, debugger, go, lambda, seeded, state};
use proptest::prelude::*;

/// A context, from the root: Function, Argument, Body, Scope, or Content of a substitution.
fn path(code: &Code, mut node: NodeId) -> String {
    let mut path = String::new();
    while let Some(parent) = code.parent(node) {
        let letter = match code[parent] {
            Shape::App(t, _) => ['A', 'F'][usize::from(t == node)],
            Shape::Sub(t, ..) => ['C', 'S'][usize::from(t == node)],
            _ => 'B',
        };
        path.insert(0, letter);
        node = parent;
    }
    path
}

/// Definitions 9.1 to 9.3. It sees what the panes show, and nothing of the machine's own relation.
struct Relation<'a> {
    t: &'a dyn Machine,
    u: &'a dyn Machine,
    rule: &'static str,
    redex: String,
    /// For ls, the context of the substitution's content.
    content: Option<String>,
}

impl<'a> Relation<'a> {
    fn new(t: &'a dyn Machine, u: &'a dyn Machine) -> Relation<'a> {
        let (code, step) = (t.code(), linear_head(&t.code().term).unwrap());
        assert_eq!(step.reduct.unwrap(), u.code().term);
        let binder = code[step.at].occurrence().and_then(|x| code.binder(x));
        let content = binder.map(|binder| path(code, binder) + "C");
        Relation { t, u, rule: step.rule, redex: path(code, step.at), content }
    }

    /// rdx, rdx2, ctx and ctx2: what the step makes of a context.
    fn rewritten(&self, context: &str) -> Option<String> {
        let redex = &self.redex;
        let Some(inside) = context.strip_prefix(redex).filter(|rest| !rest.is_empty()) else {
            return Some(context.to_owned());
        };
        if self.rule == "gc" {
            return Some(format!("{redex}{}", inside.strip_prefix('S')?));
        }
        let is_lambda = |list: &String| {
            let (code, wanted) = (self.t.code(), format!("{redex}F{list}B"));
            code.term.ids().any(|node| path(code, node) == wanted)
        };
        let list = (0..).map(|length| "S".repeat(length)).find(is_lambda)?;
        if let Some(rest) = inside.strip_prefix('A') {
            Some(format!("{redex}{list}C{rest}"))
        } else if let Some(rest) = inside.strip_prefix(&format!("F{list}B")) {
            Some(format!("{redex}{list}S{rest}"))
        } else {
            inside.contains('C').then(|| format!("{redex}{}", &inside[1..]))
        }
    }

    /// pos and state; or pos2 and state2, where u is in the copy and its log lacks the last entry.
    /// A logged position whose binder was copied too has the same log.
    fn located(&self, (x, left): (NodeId, &[Item]), (y, right): (NodeId, &[Item])) -> bool {
        let (from, to) = (path(self.t.code(), x), path(self.u.code(), y));
        let inside = self.content.as_ref().and_then(|content| from.strip_prefix(content));
        if inside.is_some_and(|rest| to == format!("{}{rest}", self.redex)) {
            let (level, n) = (from.matches(['A', 'C']).count(), left.len());
            return self.stacks(&left[..n - usize::from(n == level)], right);
        }
        self.rewritten(&from) == Some(to) && self.stacks(left, right)
    }

    /// tok1, tok2 and tok3.
    fn stacks(&self, left: &[Item], right: &[Item]) -> bool {
        let entries = |(&l, &r): (&Item, &Item)| {
            let (ours, theirs) = (self.t.entry(l, Detail::BRIEF), self.u.entry(r, Detail::BRIEF));
            match (ours.place, theirs.place) {
                (Some(x), Some(y)) => {
                    self.located((x, &self.t.parts(l, 999)), (y, &self.u.parts(r, 999)))
                }
                _ => ours.text.to_string() == theirs.text.to_string(),
            }
        };
        left.len() == right.len() && left.iter().zip(right).all(entries)
    }

    fn holds(&self) -> bool {
        let list = |machine: &dyn Machine, pane: PaneId| -> Vec<Item> {
            (0..machine.length(pane)).rev().map(|index| Item { pane, index }).collect()
        };
        let (t, u, log, tape) = (self.t, self.u, PaneId(2), PaneId(3));
        t.phase().unwrap().0 == u.phase().unwrap().0
            && self.stacks(&list(t, tape), &list(u, tape))
            && self
                .located((t.focus().unwrap(), &list(t, log)), (u.focus().unwrap(), &list(u, log)))
    }
}

fn words(debugger: &mut Debugger) -> String {
    debugger.reduct_lines().iter().map(|line| format!("{line} ")).collect()
}

fn second_step(debugger: &mut Debugger) -> u64 {
    debugger.beside_moment().unwrap().position.step
}

fn semantics(text: &str) -> Vec<String> {
    let lines = debugger(text, "iam").report(Panel::Semantics, 100);
    lines
        .iter()
        .map(|line| line.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

/// Definition 4.5, read off a run at that very depth, if it is short.
fn outcome(text: &str, depth: u64) -> Option<(String, u64)> {
    let mut run = debugger(text, &format!("iam --depth {depth}"));
    let length = go(&mut run, "step 2000");
    let (_, found) = run.machine().facts().pop()?;
    let outcome = match found["kind"].as_str().unwrap() {
        "bound" => format!("⟨{},{}⟩", found["index"], found["args"]),
        "free" => format!("⟨{},{}⟩", found["name"].as_str().unwrap(), found["args"]),
        _ => "⇓".to_owned(),
    };
    Some((outcome, length))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn related_states_stay_related(text in lambda(true), skipped in 0..5u64, options in 0..5usize) {
        // The later terms of an evaluation have the ls and gc redexes.
        let mut run = debugger(&text, "linear-head");
        let options = ["--plain", "--full", "--depth 0", "--depth 1", "--depth 3"][options];
        go(&mut run, &format!("step {skipped}; input; machine iam {options}"));
        if let Err(error) = run.execute("beside reduct") {
            prop_assert!(error.to_string().contains("no linear head reduct"));
            prop_assert!(linear_head(run.input().term()).is_none());
            return Ok(());
        }
        run.finish_work();
        let (mut saved, mut unrelated, mut visited) = (0, 0, Vec::new());
        for step in 0..60 {
            saved += u64::from(run.is_saved(step));
            let (t, u) = (run.moment(), run.beside_moment().unwrap());
            let relation = Relation::new(&*t.machine, &*u.machine);
            let holds = relation.holds();
            prop_assert_eq!(holds, words(&mut run).contains("Related states"), "step {}", step);
            // A diagram closes once the token has crossed ⟨λx.t⟩S.
            unrelated = if holds { 0 } else { unrelated + 1 };
            prop_assert!(unrelated <= run.input().term().size() && (holds || relation.rule == "dB"));
            prop_assert_eq!(u.position.step, step - saved);
            visited.push(u.json(false));
            if t.machine.end().is_some() {
                prop_assert!(holds && u.machine.end().is_some());
                prop_assert_eq!(t.machine.facts(), u.machine.facts());
                break;
            }
            go(&mut run, "step");
        }
        for (step, seen) in visited.iter().enumerate().rev() {
            go(&mut run, &format!("goto {step}"));
            prop_assert_eq!(&run.beside_moment().unwrap().json(false), seen);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_step_keeps_the_outcome_and_lengthens_no_run(text in lambda(true), depth in 0..4u64) {
        let Some((first, mut longest)) = outcome(&text, depth) else { return Ok(()) };
        let mut calculus = debugger(&text, &format!("linear-head --depth {depth}"));
        for _ in 0..6 {
            go(&mut calculus, "input");
            let (now, length) = outcome(&calculus.source().text, depth).unwrap();
            prop_assert!(now == first && length <= longest);
            let (moment, k) = (calculus.moment(), ['₀', '₁', '₂', '₃'][depth as usize]);
            let line = calculus.outcome_line(&moment).unwrap().to_string();
            let length_shown = crate::text::grouped(length);
            let wanted = format!("⟦t⟧{k} = {now}  |t|{k} = {length_shown} ");
            prop_assert!(line.contains(&wanted), "{}", line);
            longest = length;
            go(&mut calculus, "step");
        }
    }
}

#[test]
fn the_lengths_fall_along_the_papers_evaluation() {
    let mut calculus = debugger(SELF_APPLY, "linear-head --depth 1");
    let mut token = debugger(SELF_APPLY, "iam --depth 1");
    go(&mut token, "beside reduct");
    let rules = ["dB", "ls", "dB", "ls", "ls", "gc", "gc"];
    for (rule, pair) in rules.iter().zip([26, 18, 14, 10, 8, 6, 4, 2].windows(2)) {
        let moment = calculus.moment();
        let line = calculus.outcome_line(&moment).unwrap().to_string();
        assert!(line.contains(&format!("⟦t⟧₁ = ⟨0,0⟩  |t|₁ = {} ", pair[0])), "{line}");
        assert_eq!([go(&mut token, "goto end"), second_step(&mut token)], pair);
        assert!(words(&mut token).starts_with(&format!("t ⊸ u by {rule}.")));
        go(&mut calculus, "step");
        go(&mut token, "input beside");
    }
    assert!(token.message().contains("no linear head reduct") && !token.is_beside_reduct());
}

#[test]
fn the_reduct_follows_into_arguments_and_through_a_snapshot() {
    let text = r"(\g.\f.f (g p) (g q)) (\y.y)";
    let mut run = debugger(text, "iam");
    go(&mut run, "beside reduct; continue; into 2; continue");
    let theirs = run.beside_moment().unwrap().json(false);
    assert_eq!(theirs["panes"]["approximant"], "λf.f □ q");
    assert_eq!(state(&mut run)["panes"]["approximant"], "λf.f □ q");
    let stored = serde_json::to_string(&run.snapshot()).unwrap();
    let mut other = debugger("p", "kam");
    other.restore(&serde_json::from_str(&stored).unwrap()).unwrap();
    other.finish_work();
    assert_eq!(other.beside_moment().unwrap().json(false), theirs);
    let refused = debugger(text, "kam").execute("beside reduct").err().unwrap();
    assert!(refused.to_string().contains("`machine iam`"));
}

#[test]
fn a_long_run_is_counted_alike_in_both_directions() {
    let mut run = crate::testing::debugger_within(OMEGA, "iam", 50_000);
    go(&mut run, "beside reduct; goto 2050");
    let saved = (0..=2050).filter(|&step| run.is_saved(step)).count() as u64;
    assert_eq!(second_step(&mut run), 2050 - saved);
    go(&mut run, "goto 40000");
    assert!(!words(&mut run).contains("caught up"));
    go(&mut run, "goto 2050");
    assert_eq!(second_step(&mut run), 2050 - saved);
}

#[test]
fn the_view_claims_only_what_it_knows() {
    let rows = semantics(r"\x.\y.x");
    assert!(
        rows[1].starts_with("⟦t⟧₁ = ⇓ |t|₁ = 1 ") && rows[2].starts_with("⟦t⟧₂ = ⟨0,0⟩ |t|₂ = 3 ")
    );
    assert_eq!(rows[3], "⟦t⟧ₖ = ⟨0,k-2⟩ |t|ₖ = 3 for every k ≥ 2");
    assert_eq!(semantics("p q")[1], "⟦t⟧ₖ = ⟨p,k+1⟩ |t|ₖ = 1 for every k ≥ 0");
    let rows = semantics(&format!(r"\z.{OMEGA}"));
    assert!(rows[0].starts_with("⟦t⟧₀ = ⇓") && rows[1].starts_with("⟦t⟧₁ = ⊥ |t|₁ = ∞"));
    // Neither ⇓ at every depth nor a long way to the head is ⊥.
    for text in [r"(\x.\y.x x) (\x.\y.x x)", "2 2 2 2 I p"] {
        let all = semantics(text).join("\n");
        assert!(all.contains("⟦t⟧ₖ = ? |t|ₖ ≥ 200,000") && !all.contains('⊥'), "{all}");
    }
}
