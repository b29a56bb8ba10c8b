//! What the auxiliary machine has cost.

use crate::engine::Moment;
use crate::machine::Group;
use crate::text::{Role, Text, counted, grouped};

/// The auxiliary machine's transitions so far, in all and by kind; nothing for a machine that has none.
pub(super) fn costs(moment: &Moment) -> Option<Text> {
    let (spec, counts) = (&moment.spec, moment.machine.inner_counts()?);
    let fired =
        spec.all_kinds().filter(|&(id, kind)| kind.group == Group::Inner && counts.of(id) > 0);
    let each: Vec<String> = fired
        .map(|(id, kind)| {
            format!("{} {}", kind.name.rsplit('.').next().unwrap_or(""), grouped(counts.of(id)))
        })
        .collect();
    let total = counted(counts.sum(spec.group(Group::Inner)), "transition");
    let each = if each.is_empty() { String::new() } else { format!(" ({})", each.join(", ")) };
    Some(Text::new("Checking AM", Role::Label).and(format!("  {total}{each}"), Role::Plain))
}
