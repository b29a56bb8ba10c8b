//! Following a program in its own names, on every machine.

use super::*;
use crate::testing::{go, machines};

const FACTORIAL: &str = include_str!("../../../samples/factorial.lam");
/// Call-by-value too ends on this.
const DOUBLING: &str = "double k = add k k\nmain = double (succ 1)";

pub(super) fn lines(debugger: &mut Debugger, command: &str) -> Vec<String> {
    let lines = match debugger.execute(command).unwrap_or_else(|error| panic!("{command}: {error}"))
    {
        Reply::Print(lines) => lines,
        Reply::Shown(panel) => debugger.report(panel, 10_000),
        _ => Vec::new(),
    };
    lines.iter().map(|line| line.to_string().trim().to_owned()).collect()
}

#[test]
fn a_read_back_folds_definitions_numerals_and_the_unrolled_y() {
    let mut debugger = debugger(FACTORIAL, "usefulmam");
    for step in (0..1950).step_by(50) {
        go(&mut debugger, &format!("goto {step}"));
        let term = lines(&mut debugger, "readback").remove(1);
        assert!(term.chars().count() < 1000, "{step}: {term}");
        assert!(step != 900 || term.contains("fact (pred (pred 3))"), "{term}");
    }
    go(&mut debugger, "goto end");
    assert_eq!(lines(&mut debugger, "readback")[1], "6");
    go(&mut debugger, "goto 900; unfold");
    assert!(!lines(&mut debugger, "readback")[1].contains("pred"));
}

#[test]
fn every_machine_stops_at_a_call_and_knows_its_argument() {
    for machine in machines() {
        let mut debugger = debugger(DOUBLING, machine);
        if debugger.spec().is_calculus {
            // Its call would be at step 0, where no breakpoint stops.
            debugger = self::debugger(&DOUBLING.replace("= double", "= (λg.g) double"), machine);
        }
        let calls = lines(&mut debugger, "calls double");
        let step = go(&mut debugger, "break double; continue");
        assert_eq!(calls, [format!("{step}  double 2 ⇝ 4")], "{machine}");
        assert_eq!(go(&mut debugger, "continue; reverse-continue"), step, "{machine}");
        go(&mut debugger, "step");
        let printed = lines(&mut debugger, "print k").remove(0);
        assert!(printed.ends_with("⇝ 2") || printed.ends_with("= 2"), "{machine}: {printed}");
    }
}

#[test]
fn a_recursion_is_listed_call_by_call() {
    for machine in ["iam", "maxmam", "usefulmam", "sesame"] {
        let calls = lines(&mut debugger(FACTORIAL, machine), "calls fact");
        let calls: Vec<&str> =
            calls.iter().take(4).map(|line| &line[line.find("fact").unwrap()..][..6]).collect();
        assert_eq!(calls, ["fact 3", "fact 2", "fact 1", "fact 0"], "{machine}");
    }
    let mut local = debugger(r"let rec down n = if (iszero n) z (down (pred n)) in down 1", "kam");
    assert_eq!(lines(&mut local, "calls").iter().filter(|line| line.contains("down")).count(), 2);
}

#[test]
fn a_name_means_the_nearest_variable_and_a_subscript_that_very_one() {
    let mut debugger = debugger(FACTORIAL, "usefulmam");
    go(&mut debugger, "break call fact if hits == 3; continue; step");
    let nearest = lines(&mut debugger, "print n").remove(0);
    let (name, meaning) = nearest.split_once(" = pred ").unwrap();
    let outer = meaning.strip_suffix(" ⇝ 1").unwrap();
    assert!(
        lines(&mut debugger, &format!("print {}", crate::text::to_ascii(outer)))[0]
            .ends_with("⇝ 2")
    );
    go(&mut debugger, "goto end");
    assert_eq!(lines(&mut debugger, &format!("print {name}")), [nearest]);
    assert!(
        debugger.execute("print nothing").is_err()
            && debugger.execute("break call nothing").is_err()
    );
}

#[test]
fn the_token_finds_arguments_through_substitutions_or_says_that_there_is_none() {
    let mut debugger = debugger(r"\w.((\x.x) (y y))[y<-K w]", "iam");
    go(&mut debugger, "goto 4");
    assert_eq!(lines(&mut debugger, "print x y"), ["x = K w (K w) ⇝ w", "y = K w ⇝ λy.w"]);
    assert!(lines(&mut debugger, "print w")[0].contains("stands for nothing"));
    go(&mut debugger, r"edit (\x.x) Omega; goto 2");
    assert_eq!(lines(&mut debugger, "print x"), ["x = Omega"]);
}
