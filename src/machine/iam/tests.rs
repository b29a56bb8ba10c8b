use super::net::{Kind, Net};
use super::state::{Iam, Mark};
use super::{LOG, Rule, TAPE};
use crate::machine::{Item, Machine, Options, Panes, Reversible, Tests};
use crate::testing::{SELF_APPLY, debugger, lambda, seeded};
use proptest::prelude::*;

fn after(text: &str, options: Options, steps: usize) -> Iam {
    let mut iam = Iam::load(debugger(text, "iam").input(), options);
    assert_eq!(std::iter::from_fn(|| iam.step()).take(steps).count(), steps);
    iam
}

enum Entry {
    P,
    Square,
    Pair(Box<Entry>, Box<Entry>),
    Side(usize, Box<Entry>),
}

impl Entry {
    fn spell(&self) -> String {
        match self {
            Entry::P => "p".to_owned(),
            Entry::Square => "□".to_owned(),
            Entry::Pair(a, b) => format!("⟨{},{}⟩", a.spell(), b.spell()),
            Entry::Side(side, a) => format!("⟨{},{}⟩", ["l", "r"][*side], a.spell()),
        }
    }
}

/// It sees links and signatures, and no term.
struct NetToken {
    edge: usize,
    up: bool,
    boxes: Vec<Entry>,
    balancing: Vec<Entry>,
}

impl NetToken {
    /// Crosses links, up to the next edge that is a subterm's output.
    fn advance(&mut self, net: &Net) -> Option<()> {
        loop {
            if self.up {
                self.go_up(net)?
            } else {
                self.go_down(net)?
            }
            if net.outputs.contains(&self.edge) {
                return Some(());
            }
        }
    }

    fn go_up(&mut self, net: &Net) -> Option<()> {
        let (at, stack) = (net.edges[self.edge].from, &mut self.balancing);
        let (kind, mut premise) = (net.links[at].kind, 0);
        if kind == Kind::Axiom {
            self.edge =
                (0..net.edges.len()).find(|&e| net.edges[e].from == at && e != self.edge)?;
            self.up = false;
            return Some(());
        }
        match (kind, stack.pop()?) {
            (Kind::Par(_) | Kind::Tensor, Entry::P) => premise = 1,
            (Kind::Par(_) | Kind::Tensor, signature) => stack.push(signature),
            (Kind::Bang, signature) => self.boxes.push(signature),
            (Kind::Dereliction(_), Entry::Square) => {}
            (Kind::Door, Entry::Pair(a, b)) => {
                self.boxes.push(*a);
                stack.push(*b);
            }
            (Kind::Contraction, Entry::Side(side, a)) => {
                premise = side;
                stack.push(*a);
            }
            _ => panic!("the token is stuck"),
        }
        self.edge = net.links[at].premises[premise];
        Some(())
    }

    fn go_down(&mut self, net: &Net) -> Option<()> {
        let (at, stack) = (net.edges[self.edge].to, &mut self.balancing);
        let premises = &net.links[at].premises;
        let side = premises.iter().position(|&edge| edge == self.edge)?;
        let top = match net.links[at].kind {
            Kind::Cut => {
                (self.edge, self.up) = (premises[1 - side], true);
                return Some(());
            }
            Kind::Par(_) | Kind::Tensor if side == 1 => Entry::P,
            Kind::Par(_) | Kind::Tensor => stack.pop()?,
            Kind::Bang => self.boxes.pop()?,
            Kind::Dereliction(_) => Entry::Square,
            Kind::Door => Entry::Pair(self.boxes.pop()?.into(), stack.pop()?.into()),
            Kind::Contraction => Entry::Side(side, stack.pop()?.into()),
            _ => return None,
        };
        stack.push(top);
        self.edge = net.edges.iter().position(|edge| edge.from == at)?;
        Some(())
    }

    fn stacks(&self) -> [String; 2] {
        [&self.boxes, &self.balancing].map(|stack: &Vec<Entry>| match stack.is_empty() {
            true => "ε".to_owned(),
            false => stack.iter().rev().map(Entry::spell).collect::<Vec<String>>().join("·"),
        })
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_token_on_the_net_takes_the_same_path(text in lambda(true), depth in 0..4u64) {
        let mut iam = after(&text, Options { depth: Some(depth), ..Options::default() }, 0);
        let net = Net::new(&iam).unwrap();
        let balancing = (0..depth).map(|_| Entry::P).collect();
        let mut token = NetToken { edge: net.outputs[0], up: true, boxes: Vec::new(), balancing };
        for _ in 0..150 {
            let Some(kind) = iam.step() else {
                prop_assert!(token.advance(&net).is_none());
                break;
            };
            if kind != Rule::Es.id() && kind != Rule::Es2.id() {
                prop_assert!(token.advance(&net).is_some());
            }
            prop_assert_eq!(token.edge, net.outputs[iam.token.at.index()]);
            prop_assert_eq!(token.up, iam.token.down);
            prop_assert_eq!(token.stacks(), iam.stacks(1 << 20).map(|stack| stack.to_string()));
        }
    }

    #[test]
    fn every_entry_is_exhausted_and_its_test_can_be_undone(text in lambda(true), steps in 0..120) {
        let mut iam = after(&text, Options { full: true, ..Options::default() }, 0);
        let mut tests = Tests::default();
        for _ in 0..steps {
            iam.step();
            let marks = iam.tape.iter().filter(|mark| !mark.is_dot()).count();
            prop_assert_eq!(iam.token.marks as usize, marks);
            prop_assert_eq!(iam.exhaust_all(&mut tests), Ok(()));
        }
        prop_assert!(!tests.is_cut_short);
        for pane in [LOG, TAPE] {
            for index in 0..iam.length(pane) {
                let Ok(mut test) = iam.test_of(Item { pane, index }) else { continue };
                let start = (test.token.size, test.stacks(500));
                let length = std::iter::from_fn(|| test.step()).count();
                prop_assert!(test.is_exhausted() && test.tested == Some(test.token.at));
                prop_assert_eq!(std::iter::from_fn(|| test.back()).count(), length);
                prop_assert_eq!((test.token.size, test.stacks(500)), start);
            }
        }
    }
}

#[test]
fn an_entry_that_no_run_made_fails_its_test() {
    let mut iam = after(SELF_APPLY, Options::default(), 7);
    let (y, log) = (iam.tape.get(0), iam.token.log);
    iam.push_log(Mark::position(y.occurrence().unwrap(), log), Default::default(), 0);
    let fault = iam.exhaust_all(&mut Tests::default()).unwrap_err();
    assert_eq!(fault, "exhaustibility: `test log 1` does not come back to y");
}

#[test]
fn the_net_view_spells_out_the_last_jump() {
    let lines = |steps: usize| {
        let lines = after(SELF_APPLY, Options::default(), steps).net_lines(500);
        lines.iter().map(ToString::to_string).collect::<Vec<String>>()
    };
    assert_eq!(lines(4)[1], "balancing  ⟨l,□⟩·p");
    assert_eq!(lines(9)[3..], ["  contraction  ⟨l,□⟩ → □", "  dereliction  pops □"]);
    assert_eq!(
        lines(12)[2..],
        [
            "var at step 11, from the second x to its binder:",
            "  dereliction  pushes □",
            "  door         □ → ⟨□,□⟩",
            "  contraction  ⟨□,□⟩ → ⟨r,⟨□,□⟩⟩",
        ]
    );
}

#[test]
fn backtracking_lasts_from_a_bt1_to_its_bt2() {
    for text in [r"(\z.\x.x) w (\y.y)", r"(\f.f (\y.y)) (\g.g) a"] {
        let (mut iam, mut open) = (after(text, Options::default(), 0), 0);
        while let Some(kind) = iam.step() {
            open += i32::from(kind == Rule::Bt1.id()) - i32::from(kind == Rule::Bt2.id());
            assert_eq!(iam.phase().unwrap().1 == "backtracking", open > 0);
            assert!(open == 0 || !iam.explain().contains("head"), "{}", iam.explain());
        }
    }
}

#[test]
fn an_explanation_names_the_position_that_is_sought() {
    let said = after(r"(\f.f (\y.y)) (\g.g) a", Options::default(), 14).explain();
    assert!(said.starts_with("The way back to g leads through f."), "{said}");
}

#[test]
fn too_small_a_depth_promises_no_head_normal_form() {
    let mut iam =
        after(r"(\x.\y.x x)(\x.\y.x x)", Options { depth: Some(3), ..Options::default() }, 0);
    while iam.step().is_some() {}
    let said = iam.explain();
    assert!(
        said.ends_with("more than 3 abstractions, and may or may not have a head normal form.")
    );
}
