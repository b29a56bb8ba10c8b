//! Read-back, the answer with its sharing, and the invariants of Lemma 6.6.

use super::draw::{At, Drawing, Style};
use super::state::{Label, Mam, NormalId, NormalShape, Phase};
use super::{Rule, WORK, work_bound};
use crate::calculus::{MAX_SIZE, Step, beta};
use crate::machine::{Bound, Counts, KindId, Machine, Meaning, brief};
use crate::syntax::build::{self, Extent, Part};
use crate::syntax::{Code, Shape, Term};
use rustc_hash::FxHashMap;

impl Meaning for Mam {
    fn code(&self) -> &Code {
        &self.scopes.code
    }

    fn measures(&self, counts: &Counts) -> Vec<Bound> {
        let (copies, work) = if self.is_maximal {
            ("sub-term property, Lemma 6.9", "proof of Theorem 6.1, with our constants")
        } else {
            ("sub-term property, after Lemma 6.9", "ours, after Theorem 6.1")
        };
        let size = self.scopes.code.term.size() as u64;
        vec![self.scopes.sub_term_bound(copies), work_bound(work, self.metric(WORK), counts, size)]
    }

    fn inner_counts(&self) -> Option<&Counts> {
        Some(&self.checker_counts)
    }

    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term> {
        Drawing { fold, ..self.exact(Style::ReadBack, extent) }.state()
    }

    fn strategy<'a>(&self, code: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        let strategy = if self.is_maximal { beta::maximal } else { beta::leftmost_outermost };
        Box::new(strategy(&code.term).into_iter())
    }

    /// Each entry that the code needs goes just under the abstraction that it was made under.
    fn answer(&self, limit: usize) -> Option<Term> {
        #[derive(Clone, Copy)]
        enum Place {
            Inside(At),
            /// The body of an abstraction, or the whole code, under its entries from this one on.
            Entries(NormalId, usize),
        }
        let Phase::Backtracking(root) = self.cores[0].code else { return None };
        let entries = self.entries_by_body(root, limit)?;
        let drawing = self.exact(Style::Context, Extent::Whole(limit));
        build::grow(
            self.scopes.code.term.names(),
            Place::Entries(root, 0),
            drawing.extent,
            |place| {
                let at = match place {
                    Place::Inside(at) => at,
                    Place::Entries(body, n) => {
                        match entries.get(&body).and_then(|own| own.get(n)) {
                            Some(&index) => {
                                let entry = self.environment.get(index as usize);
                                let value = Place::Inside(drawing.closure(entry.u));
                                return Part::from(Shape::Sub(
                                    Place::Entries(body, n + 1),
                                    entry.x,
                                    value,
                                ));
                            }
                            None => At::Normal(body),
                        }
                    }
                };
                drawing.part(at).map(|child| match child {
                    At::Normal(id) => Place::Entries(id, 0),
                    _ => Place::Inside(child),
                })
            },
        )
    }

    fn invariants(&self, kind: KindId) -> Result<(), String> {
        let drawing = self.exact(Style::ReadBack, Extent::Whole(MAX_SIZE));
        let is_abstraction = |term: &Term| matches!(term[Term::ROOT], Shape::Abs(..));
        if let Some(entry) = self.environment.last().filter(|_| kind == Rule::M2.id())
            && let Some(u) = drawing.term(drawing.closure(entry.u))
        {
            let fits = match entry.label {
                Label::ABS => beta::is_normal(&u) && is_abstraction(&u),
                Label::NEU => beta::is_normal(&u) && !is_abstraction(&u),
                _ => !beta::is_normal(&u),
            };
            if !fits {
                return Err(format!("labels: {} is wrongly labelled {}", brief(&u), entry.label));
            }
        }
        if let Phase::Backtracking(_) = self.cores[0].code
            && let Some(code) = drawing.term(At::Code)
            && (!beta::is_normal(&code)
                || is_abstraction(&code) && self.cores[0].argument().is_some())
        {
            return Err(format!(
                "normal form: the machine backtracks over a redex at {}",
                brief(&code)
            ));
        }
        Ok(())
    }
}

impl Mam {
    fn exact(&self, style: Style, extent: Extent) -> Drawing<'_> {
        Drawing { mam: self, core: &self.cores[0], style, fold: false, extent }
    }

    /// The entries that `root` needs, oldest first, by the innermost body that they were made in.
    fn entries_by_body(
        &self,
        root: NormalId,
        limit: usize,
    ) -> Option<FxHashMap<NormalId, Vec<u32>>> {
        let core = &self.cores[0];
        if core.normal(root).size as usize > limit {
            return None;
        }
        let (mut pending, mut used, mut abstractions) = (vec![root], Vec::new(), Vec::new());
        while let Some(id) = pending.pop() {
            match core.normal(id).shape {
                NormalShape::Var(x) => used.extend(x.entry()),
                NormalShape::App(t, u) => match core.normal(t).shape {
                    // A numeral would leave every f waiting.
                    NormalShape::Var(x) => {
                        used.extend(x.entry());
                        pending.push(u);
                    }
                    _ => pending.extend([t, u]),
                },
                NormalShape::Abs { body, from, to, .. } => {
                    abstractions.push((body, from, to));
                    pending.push(body);
                }
            }
        }
        let needed =
            self.scopes.needed(used, limit, |index| self.environment.get(index as usize).u)?;
        let (mut needed, mut open) = (needed.into_iter().peekable(), Vec::new());
        let mut by_body = FxHashMap::default();
        // Reversed, the walk above has inner abstractions before outer ones, and left before right.
        for (body, from, to) in abstractions.into_iter().rev().chain([(root, 0, u32::MAX)]) {
            open.extend(std::iter::from_fn(|| needed.next_if(|&index| index < to)));
            let own = open.split_off(open.partition_point(|&index| index < from));
            by_body.extend((!own.is_empty()).then_some((body, own)));
        }
        Some(by_body)
    }
}
