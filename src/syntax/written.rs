//! Printing a large λ-term from where it lies, since a `Term` takes ten times the room of its text.

use super::build::Var;
use super::name::name_apart;
use super::{Name, Shape};
use rustc_hash::FxHashMap;

/// What `named_apart` and printing make of a term.
pub(crate) struct Written {
    pub text: String,
    pub size: usize,
    /// Its variables, by first appearance.
    pub(super) names: Vec<Name>,
    pub(super) is_bound: Vec<bool>,
}

impl Written {
    /// `None` if `shape` gives up, or gives what is no variable, abstraction or application.
    pub fn of<A: Copy>(
        names: &[Name],
        root: A,
        shape: impl Fn(A) -> Option<Shape<Var, A>>,
    ) -> Option<Written> {
        let mut first = Written::spelled(names, &[], root, &shape)?;
        name_apart(&mut first.names, first.is_bound.clone());
        if first.names.iter().all(|name: &Name| name.as_written().is_some()) {
            return Some(first);
        }
        drop(first.text);
        Written::spelled(names, &first.names, root, &shape)
    }

    /// The variables have the names in `apart`, or beyond its end those that they were written with.
    fn spelled<A: Copy>(
        names: &[Name],
        apart: &[Name],
        root: A,
        shape: &impl Fn(A) -> Option<Shape<Var, A>>,
    ) -> Option<Written> {
        let mut out =
            Written { text: String::new(), size: 0, names: Vec::new(), is_bound: Vec::new() };
        let mut known: FxHashMap<Var, usize> = FxHashMap::default();
        let mut variable = |out: &mut Written, x: Var, binds: bool| {
            let index = known.get(&x).copied().filter(|_| !binds).unwrap_or_else(|| {
                let index = out.names.len();
                let written = || names[x.id.index()].unnumbered();
                out.names.push(apart.get(index).cloned().unwrap_or_else(written));
                out.is_bound.push(binds);
                known.insert(x, index);
                index
            });
            match out.names[index].as_written() {
                Some(text) => out.text.push_str(text),
                None => out.text.push_str(&out.names[index].to_string()),
            }
        };
        // The arguments to come, each with the `)` that follow it, and the same for this place.
        let (mut arguments, mut here, mut closing) = (Vec::new(), shape(root)?, 0);
        loop {
            out.size += 1;
            let is_enclosed;
            (here, is_enclosed) = match here {
                Shape::Abs(x, body) => {
                    out.text.push('λ');
                    variable(&mut out, x, true);
                    out.text.push('.');
                    (shape(body)?, false)
                }
                Shape::App(t, u) => {
                    arguments.push((u, std::mem::take(&mut closing)));
                    let function = shape(t)?;
                    (function, matches!(function, Shape::Abs(..)))
                }
                Shape::Var(x) => {
                    variable(&mut out, x, false);
                    out.text.extend(std::iter::repeat_n(')', closing));
                    let Some((u, after)) = arguments.pop() else { return Some(out) };
                    out.text.push(' ');
                    closing = after;
                    let argument = shape(u)?;
                    (argument, !matches!(argument, Shape::Var(_)))
                }
                _ => return None,
            };
            if is_enclosed {
                out.text.push('(');
                closing += 1;
            }
        }
    }
}
