//! Tromp's binary lambda calculus: `00` is λ, `01` an application, and `1ⁿ0` the index n, from 1.

use super::nameless::Generated;
use super::rewrite::Rewrite;
use crate::syntax::Span;
use crate::syntax::error::Fault;

pub(super) fn is_bits(code: &str) -> bool {
    code.contains(['0', '1']) && code.chars().all(|c| c == '0' || c == '1' || c.is_whitespace())
}

/// A closed term starts with a 0, and a numeral does not.
pub(super) fn looks_like(code: &str) -> bool {
    let starts = ["00", "01"].iter().any(|start| code.trim_start().starts_with(start));
    starts && is_bits(code) && code.matches(['0', '1']).nth(3).is_some()
}

/// What is still to be written of a term.
enum Task {
    /// A subterm under this many λs.
    Term(u64),
    Text(&'static str),
}

pub(super) fn rewrite(code: &str) -> Result<Rewrite, Fault> {
    let (names, mut out) = (Generated::avoiding(""), Rewrite::default());
    let mut bits = code.char_indices().filter(|(_, c)| !c.is_whitespace()).peekable();
    let mut last = Span::default();
    while let Some(&(first, _)) = bits.peek() {
        if last.end > 0 && !code[last.end as usize..first].contains('\n') {
            let message =
                "the binary term ends before these bits; lamstep gives a program no input";
            return Err(Fault(Span::new(first, code.trim_end().len()), message.to_owned()));
        }
        let mut tasks = vec![Task::Text("\n"), Task::Term(0)];
        while let Some(task) = tasks.pop() {
            let depth = match task {
                Task::Term(depth) => depth,
                Task::Text(text) => {
                    out.put(text, last);
                    continue;
                }
            };
            let start = bits.peek().map_or(0, |bit| bit.0);
            let mut is_one = || match bits.next() {
                Some((at, bit @ ('0' | '1'))) => {
                    last = Span::new(start, at + 1);
                    Ok(bit == '1')
                }
                Some((at, c)) => {
                    Err(Fault::expected("a bit", Span::new(at, at + c.len_utf8()), code))
                }
                None => Err(Fault::expected("more bits of a binary term", last.after(), code)),
            };
            let mut index = 0;
            while is_one()? {
                index += 1;
            }
            let text = if index > depth {
                return Err(Fault(last, format!("no λ binds this binary term's index {index}")));
            } else if index > 0 {
                names.bound(depth - index)
            } else if is_one()? {
                tasks.extend([
                    Task::Text(")"),
                    Task::Term(depth),
                    Task::Text(" "),
                    Task::Term(depth),
                ]);
                "(".to_owned()
            } else {
                tasks.extend([Task::Text(")"), Task::Term(depth + 1)]);
                format!("(λ{}.", names.bound(depth))
            };
            out.put(&text, last);
        }
    }
    Ok(out)
}
