//! The token, and the map of the term that it moves on.

use super::bohm::Tree;
use crate::machine::Options;
use crate::machine::store::{Chain, Link, Stack};
use crate::syntax::{Code, Input, NodeId, Shape, Term, declared_shape, drawn_shape, esc_shape};
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub(crate) struct Iam {
    pub(super) code: Arc<Code>,
    pub(super) sites: Arc<[Site]>,
    /// The greatest level of a position.
    pub(super) deepest: u32,
    pub(super) token: Token,
    /// The •s of a fixed depth are not stored until they are used: see `spare`.
    pub(super) tape: Stack<Mark>,
    pub(super) logs: Chain<Mark>,
    /// The abstractions that the run has entered with an empty tape.
    pub(super) heads: Stack<Head>,
    pub(super) tree: Tree,
    pub(super) options: Options,
    pub(super) clock: u64,
    /// In a test, the occurrence that it should come back to.
    pub(super) tested: Option<NodeId>,
    /// Each variable with each of its occurrences, sorted. Only signatures need it.
    pub(super) occurrences: Arc<OnceLock<Vec<(u32, u32)>>>,
    collect_at: Link,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub at: NodeId,
    pub down: bool,
    pub log: Link,
    /// The entries of the tape that are no •s.
    pub marks: u32,
    /// The •s and logged positions that it carries, nested ones too.
    pub size: u64,
}

/// An entry of a tape or a log.
///
/// A logged position `(x, Lₙ)` holds the whole log `Lₙ·L` of x. Backtracking retraces the token's
/// way, so it comes back to x's binder with the same L, and no transition needs to copy `Lₙ`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Mark {
    code: u32,
    pub log: Link,
}

#[derive(Clone, Copy)]
pub(super) struct Head {
    pub abstraction: NodeId,
    /// The step that entered it, at which the depth grew.
    pub step: u64,
}

/// All that a transition needs to know about a position.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub below: Below,
    pub above: Above,
    pub level: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Below {
    /// `t u`
    App {
        t: NodeId,
    },
    /// `λx.t`
    Abs {
        t: NodeId,
    },
    /// `t[x←u]`
    Sub {
        t: NodeId,
    },
    /// `x`, and the level of its `λx`
    Bound {
        binder: NodeId,
        level: u32,
    },
    /// `x`, and the level of its `t[x←u]`
    Shared {
        u: NodeId,
        level: u32,
    },
    Free,
}

#[derive(Clone, Copy)]
pub(super) enum Above {
    Root,
    /// `t` of `t u`
    Function {
        app: NodeId,
        u: NodeId,
    },
    /// `u` of `t u`
    Argument {
        t: NodeId,
    },
    /// `t` of `λx.t`
    Body {
        abs: NodeId,
    },
    /// `t` of `t[x←u]`
    Scope {
        sub: NodeId,
    },
    /// `u` of `t[x←u]`
    Content,
}

impl Mark {
    pub const DOT: Mark = Mark { code: u32::MAX, log: Link::EMPTY };
    const PROBE: u32 = 1 << 31;

    #[inline]
    pub fn position(occurrence: NodeId, log: Link) -> Mark {
        Mark { code: occurrence.0, log }
    }

    pub fn probe(node: u32) -> Mark {
        Mark { code: Mark::PROBE | node, log: Link::EMPTY }
    }

    #[inline]
    pub fn is_dot(self) -> bool {
        self.code == Mark::DOT.code
    }

    #[inline]
    pub fn occurrence(self) -> Option<NodeId> {
        (self.code < Mark::PROBE).then_some(NodeId(self.code))
    }

    /// The node of the Lévy-Longo tree that a probe opens.
    pub fn opens(self) -> Option<u32> {
        (self.code >= Mark::PROBE && !self.is_dot()).then_some(self.code & !Mark::PROBE)
    }
}

impl Iam {
    /// Few enough that a small run's links stay in the cache.
    const COLLECT_AFTER: u32 = 1500;

    pub const NODE_BYTES: usize = 32;

    pub fn load(input: &Input, options: Options) -> Iam {
        Iam::new(input.code.clone(), options)
    }

    pub(super) fn new(code: Arc<Code>, options: Options) -> Iam {
        let sites = sites(&code);
        let deepest = sites.iter().map(|site| site.level).max().unwrap_or(0);
        Iam::initial(code, sites, deepest, options)
    }

    /// The initial state of another run on the same code.
    pub(super) fn restarted(&self, options: Options) -> Iam {
        Iam::initial(self.code.clone(), self.sites.clone(), self.deepest, options)
    }

    fn initial(code: Arc<Code>, sites: Arc<[Site]>, deepest: u32, options: Options) -> Iam {
        Iam {
            deepest,
            sites,
            code,
            token: Token { at: Term::ROOT, down: true, log: Link::EMPTY, marks: 0, size: 0 },
            tape: Stack::default(),
            logs: Chain::default(),
            heads: Stack::default(),
            tree: Tree::new(),
            options,
            clock: 0,
            tested: None,
            occurrences: Arc::default(),
            collect_at: Link(Iam::COLLECT_AFTER),
        }
    }

    #[inline]
    pub(super) fn site(&self) -> &Site {
        &self.sites[self.token.at.index()]
    }

    /// The •s of a fixed depth that still lie under the tape. By the lifting lemma, no transition
    /// sees them until the rest of the tape is empty.
    #[inline]
    pub(super) fn spare(&self) -> u64 {
        match self.options.depth {
            Some(depth) if self.tree.at_root() => depth - self.heads.len() as u64,
            _ => 0,
        }
    }

    /// Whether a logged position is being sought. From the top of the tape they take turns: going
    /// ↑ the first awaits its argument and the second is sought, and going ↓ the first is sought.
    pub(super) fn is_backtracking(&self) -> bool {
        self.token.marks > u32::from(!self.token.down)
    }

    /// Whether ↓ on a λ with an empty tape goes on.
    pub(super) fn may_deepen(&self) -> bool {
        self.options.depth.is_none() || !self.tree.at_root() || self.spare() > 0
    }

    /// The level of the binder of an occurrence: its `Lₙ` is its log down to there.
    #[inline]
    pub(super) fn binder_level(&self, occurrence: NodeId) -> u32 {
        match self.sites[occurrence.index()].below {
            Below::Bound { level, .. } | Below::Shared { level, .. } => level,
            _ => 0,
        }
    }

    /// Sets the log to `l·log`, where `log` has `len` entries.
    #[inline]
    pub(super) fn push_log(&mut self, l: Mark, log: Link, len: u32) {
        self.token.log = self.logs.push(l, log, len);
        if self.token.log.0 > self.collect_at.0 {
            self.collect();
        }
    }

    pub(super) fn stop_collecting(&mut self) {
        self.collect_at = Link(u32::MAX);
    }

    /// Drops the links that the token no longer reaches. It runs when their number has doubled.
    #[cold]
    fn collect(&mut self) {
        let roots = self.tape.iter().map(|mark| mark.log).chain(self.tree.logs());
        let moved = self.logs.compact(roots.chain([self.token.log]), |mark| &mut mark.log);
        let relink = |log: &mut Link| *log = moved[log.0 as usize];
        relink(&mut self.token.log);
        for index in 0..self.tape.len() {
            let log = self.tape.get(index).log;
            if moved[log.0 as usize] != log {
                self.tape.update(index, |mark| relink(&mut mark.log));
            }
        }
        self.tree.relink(relink);
        let scanned = self.logs.newest().0 + (self.tape.len() + self.tree.len()) as u32;
        self.collect_at = Link(self.logs.newest().0 + scanned.max(Iam::COLLECT_AFTER));
    }
}

fn sites(code: &Code) -> Arc<[Site]> {
    let root = Site { below: Below::Free, above: Above::Root, level: 0 };
    let mut table: Arc<[Site]> = std::iter::repeat_n(root, code.term.size()).collect();
    let sites = Arc::make_mut(&mut table);
    for id in code.term.ids() {
        let level = sites[id.index()].level;
        let mut child = |child: NodeId, above: Above, level: u32| {
            sites[child.index()] = Site { below: Below::Free, above, level };
        };
        sites[id.index()].below = match code[id] {
            Shape::App(t, u) => {
                child(t, Above::Function { app: id, u }, level);
                child(u, Above::Argument { t }, level + 1);
                Below::App { t }
            }
            Shape::Abs(_, t) => {
                child(t, Above::Body { abs: id }, level);
                Below::Abs { t }
            }
            Shape::Sub(t, _, u) => {
                child(t, Above::Scope { sub: id }, level);
                child(u, Above::Content, level + 1);
                Below::Sub { t }
            }
            Shape::Var(x) => match code.binder(x) {
                Some(binder) => match (code[binder], sites[binder.index()].level) {
                    (Shape::Sub(_, _, u), level) => Below::Shared { u, level },
                    (_, level) => Below::Bound { binder, level },
                },
                None => Below::Free,
            },
            esc_shape!() | declared_shape!() | drawn_shape!() => {
                unreachable!("the code is a λ-term")
            }
        };
    }
    table
}
