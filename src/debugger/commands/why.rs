//! `why`: what keeps a rule from firing in the present state.

use super::{Outcome, Reply};
use crate::debugger::{Debugger, condition};
use crate::machine::Group;
use crate::text::{Role, Text};

pub(super) fn why(debugger: &mut Debugger, words: &str) -> Outcome {
    let moment = debugger.moment();
    let (spec, machine) = (&moment.spec, &moment.machine);
    let coming = moment.future.first().map(|next| next.1);
    let wanted = match words {
        "" if coming.is_some_and(|id| spec.kind(id).group == Group::Inner) => {
            spec.group(Group::Inner)
        }
        "" => spec.steps(),
        _ => condition::kinds(words, spec)?,
    };
    let can_tell = spec.all_kinds().any(|(id, _)| machine.why(id).is_some());
    let mut lines = Vec::new();
    for (id, kind) in spec.all_kinds().filter(|&(id, _)| wanted.has(id)) {
        let name = &kind.name;
        let verdict = match (machine.why(id), coming) {
            _ if coming == Some(id) => format!("{name} fires next. {}", machine.explain()),
            (Some(obstacle), _) => obstacle.sentence(name),
            (None, Some(first)) if can_tell => {
                format!("{name} applies, but {} comes first.", spec.kind(first).name)
            }
            (None, Some(first)) => {
                format!("{name} does not fire: {} does.", spec.kind(first).name)
            }
            (None, None) => format!("{name} does not fire: the run goes no further."),
        };
        lines.push(Text::new(name, Role::Key).and("  ", Role::Plain).and(kind.rule(), Role::Label));
        lines.push(Text::plain(verdict));
    }
    Ok(Reply::Print(lines))
}
