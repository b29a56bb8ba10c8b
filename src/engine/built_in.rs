//! A machine that comes with the program. A shipped file is compiled when it is first needed, since
//! all of them take longer than the rest of starting.

use super::registered::Registered;
use crate::machine::file::SHIPPED;
use crate::syntax::Lang;
use std::sync::OnceLock;

#[derive(Clone)]
pub(super) enum BuiltIn {
    Ready(Registered),
    /// A place in `SHIPPED`.
    Shipped(usize),
}

impl BuiltIn {
    pub fn name(&self) -> &str {
        match self {
            BuiltIn::Ready(machine) => &machine.spec.name,
            BuiltIn::Shipped(index) => SHIPPED[*index].name,
        }
    }

    pub fn is_in_rust(&self) -> bool {
        matches!(self, BuiltIn::Ready(machine) if machine.file.is_none())
    }

    pub fn accepts(&self, lang: Lang) -> bool {
        match self {
            BuiltIn::Ready(machine) => machine.spec.accepts(lang),
            BuiltIn::Shipped(_) => lang == Lang::Lambda,
        }
    }

    pub fn machine(&self) -> Option<&Registered> {
        static READ: [OnceLock<Option<Registered>>; SHIPPED.len()] =
            [const { OnceLock::new() }; SHIPPED.len()];
        match *self {
            BuiltIn::Ready(ref machine) => Some(machine),
            BuiltIn::Shipped(index) => READ[index]
                .get_or_init(|| SHIPPED[index].read().map(Registered::from_file))
                .as_ref(),
        }
    }
}
