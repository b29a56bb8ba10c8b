//! The λ-IAM's semantics ⟦t⟧ₖ and the lengths |t|ₖ of its runs, in the paper's notation.

use crate::debugger::Debugger;
use crate::engine::Moment;
use crate::machine::semantics::{Head, Rest, Semantics};
use crate::text::{Role, Text, counted, grouped};

/// The depths with ⇓ that get a line each.
const MAX_LISTED: usize = 100;

impl Debugger {
    /// For a calculus whose terms the λ-IAM runs: the outcome of the present one, at the depth
    /// that was asked for, or else at the least that suffices.
    pub fn outcome_line(&self, moment: &Moment) -> Option<Text> {
        let semantics =
            moment.machine.interpreted().filter(|_| moment.spec.is_calculus)?.semantics();
        let depth = self.source().options.depth.unwrap_or(semantics.failures.len() as u64);
        let [outcome, length, remark] = row(&semantics, depth);
        let line =
            Text::new("λ-IAM  ", Role::Label).and(format!("{outcome}  {length}"), Role::Plain);
        Some(line.and(format!("  {remark}"), Role::Faint))
    }
}

pub(super) fn lines(moment: &Moment) -> Vec<Text> {
    let Some(semantics) = moment.machine.interpreted().map(|own| own.semantics()) else {
        let words = "This is the λ-IAM's view. `machine iam` and `machine linear-head` have it.";
        return vec![Text::new(words, Role::Faint)];
    };
    let least = semantics.failures.len();
    let listed = (0..least.min(MAX_LISTED)).map(|depth| row(&semantics, depth as u64));
    let mut rows: Vec<[String; 3]> = listed.collect();
    let every = |outcome: &str, length: &str, depths: String| {
        [format!("⟦t⟧ₖ = {outcome}"), format!("|t|ₖ {length}"), format!("for every k {depths}")]
    };
    if let Some(last) = semantics.failures.last().filter(|_| least > MAX_LISTED) {
        rows.push(every("⇓", &format!("≤ {}", grouped(last)), format!("< {}", grouped(least))));
    }
    rows.push(row(&semantics, least as u64));
    let onwards = format!("≥ {}", grouped(least));
    rows.push(match &semantics.rest {
        Rest::Success { head, args, length } => {
            let args = match i128::from(*args) - least as i128 {
                0 => "k".to_owned(),
                more => format!("k{more:+}"),
            };
            every(&pair(head, &args), &format!("= {}", grouped(length)), onwards)
        }
        Rest::Diverges => every("⊥", "= ∞", onwards),
        Rest::Unknown => every("?", &format!("≥ {}", grouped(Semantics::MAX_STEPS)), onwards),
    });
    let width = |column: usize| {
        rows.iter().map(|row| Text::plain(&row[column]).width()).max().unwrap_or(0) + 2
    };
    let (first, second) = (width(0), width(1));
    let line = |[outcome, length, remark]: [String; 3]| {
        let (outcome, length) = (Text::plain(outcome).pad(first), Text::plain(length).pad(second));
        outcome.then(length).and(remark, Role::Faint)
    };
    rows.into_iter().map(line).collect()
}

/// `⟦t⟧₁ = ⟨0,0⟩`, `|t|₁ = 26`, and what they mean.
fn row(semantics: &Semantics, depth: u64) -> [String; 3] {
    let [outcome, length, remark] = at_depth(semantics, depth);
    let sign =
        if matches!(semantics.rest, Rest::Unknown) && depth >= semantics.failures.len() as u64 {
            ""
        } else {
            "= "
        };
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    let k: String = depth.to_string().chars().filter_map(lowered).collect();
    [format!("⟦t⟧{k} = {outcome}"), format!("|t|{k} {sign}{length}"), remark]
}

/// The outcome at this depth, the length of the run or a bound on it, and what they mean.
pub(crate) fn at_depth(semantics: &Semantics, depth: u64) -> [String; 3] {
    let failure = usize::try_from(depth).ok().and_then(|depth| semantics.failures.get(depth));
    match (failure, &semantics.rest) {
        (Some(length), _) => {
            ["⇓", &grouped(length), "it stops at a λ, with no • left"].map(String::from)
        }
        (None, Rest::Success { head, args, length }) => {
            let args = args.saturating_add(depth - semantics.failures.len() as u64);
            let whose = match head {
                Head::Bound(index) => format!("λ number {index} binds the head"),
                Head::Free(_) => "the head is free".to_owned(),
            };
            let remark = format!("{whose}; {}", counted(args, "argument"));
            [pair(head, &args.to_string()), grouped(length), remark]
        }
        (None, Rest::Diverges) => ["⊥", "∞", "head reduction repeats a term"].map(String::from),
        (None, Rest::Unknown) => {
            let length = format!("≥ {}", grouped(Semantics::MAX_STEPS));
            ["?", &length, "not known: the run was cut off"].map(String::from)
        }
    }
}

fn pair(head: &Head, args: &str) -> String {
    match head {
        Head::Bound(index) => format!("⟨{index},{args}⟩"),
        Head::Free(x) => format!("⟨{x},{args}⟩"),
    }
}
