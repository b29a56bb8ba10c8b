use super::*;

const ROW: &str = "t_{0} = a\nt_{n+1} = t_{n} b\n";

fn read_for(text: &str, value: u64) -> Result<String, String> {
    let program = Program::read_for(
        "f",
        text,
        Reading::default(),
        MAX_NODES,
        &Signature::default(),
        Some(("n", value)),
    );
    program.map(|program| program.input(0).term().to_string()).map_err(|error| error.message)
}

#[test]
fn members_follow_their_rules() {
    check(&[
        (&format!("{ROW}t_{{0}}\nt_{{3}}\nt_1 x_{{1}}"), "a ; a b b b ; a b x_1"),
        (&format!("{ROW}k = 2\nt_{{k}}\nt_{{k - 1}}"), "a b b ; a b"),
        ("f_{0} = a; f_{1} = b; f_{n+2} = f_{n+1} f_{n}; f_{4}", "b a b (b a)"),
        ("ev_{0} = a; od_{0} = b; ev_{n+1} = p od_{n}; od_{n+1} = q ev_{n}; ev_{3}", "p (q (p b))"),
        ("t_{0} = a; t_{n} = t_{n-1} n; t_{1}", "a (λf.λx.f x)"),
        ("t_{0} = a; t_{n+1} x = t_{n} x; t_{2}", "λx.(λx.a x) x"),
        (r"t_{0} = a; t_{n+1} = \n.n t_{n}; t_{1}", "λn.n a"),
        ("t_0 = a\nt_{n+1} = \\lambda x.t_n x\nt_1", "λx.a x"),
        ("t_{0} = a; t_{n} = b; t_{n} t_{0} t_{1}", "b a t_1"),
        (&format!("{ROW}is_z = c\nis_z t_1"), "c (a b)"),
    ]);
}

#[test]
fn faults_have_their_place_and_cause() {
    for (text, place, cause) in [
        ("t_{n+1} = t_{n} I\nt_{2}", "1:11", "add the base case `t_{0}"),
        ("t_{n} = t_{n-1} I\nt_{2}", "1:9", "a base case is missing"),
        ("t_{n+1} = t_{n+1} I\nt_{2}", "1:11", "`t_2` needs itself"),
        ("t_{n+1} = t_{n+2} I\nt_{2}", "1:11", "only earlier members"),
        ("t_{0} = a\nt_{n+1} = t_{n} t_{n}\nt_{99}", "3:1", "over the limit"),
        (&format!("{ROW}t_{{n}}"), "3:1", "`n` has no value"),
        (&format!("{ROW}t_{{0}} = c\nt_1"), "3:1", "`t_{0}` is defined twice"),
        (&format!("{ROW}λt_{{n+1}}.a"), "3:3", "a subscript"),
        ("d_{0} = [e?f]f\nd_{n+1} = [d_{n}→e]e\nd_{1}", "2:12", "a value here"),
    ] {
        let error = error(text);
        assert!(error.starts_with(&format!("f:{place}:")) && error.contains(cause), "{error}");
    }
    let far = format!("{ROW}t_{{99999999999999999999999}}");
    let error = Program::read("f", &far, Reading::default(), 1000).err().unwrap();
    assert!(error.line == 3 && error.message.contains("1,000 nodes"), "{error}");
}

#[test]
fn a_far_member_needs_no_stack() {
    assert_eq!(read(&format!("{ROW}t_{{100000}}")).unwrap().input(0).term().size(), 200_001);
}

#[test]
fn members_keep_their_names() {
    for text in [ROW, "t_{0} = !λm.m\nt_{n+1} = !t_{n}\n"] {
        let input = read(&format!("{text}t_{{2}}")).unwrap().input(0);
        let names: Vec<&str> = input.instances().iter().map(|copy| &*copy.name).collect();
        assert_eq!(names, ["t_2", "t_1", "t_0"]);
    }
}

#[test]
fn a_parameter_is_a_numeral_and_an_index() {
    assert_eq!(read_for("u = n a\nu", 1).unwrap(), "(λf.λx.f x) a");
    assert_eq!(read_for(&format!("n = 9\n{ROW}t_{{n}} n"), 1).unwrap(), "a b (λf.λx.f x)");
    for text in ["λn.n", "u = n\na", &format!("{ROW}t_{{2}}"), "!λn.n"] {
        assert!(read_for(text, 1).unwrap_err().contains("no term depends on `n`"), "{text}");
    }
}

#[test]
fn esc_members_are_captured_as_in_the_paper() {
    let sigma = include_str!("../../../samples/sigma3.esc");
    let written = "[!!λm₁.m₁→e₁][![e₁?f][e₁?g]g→e₂][![e₂?f][e₂?g]g→e₃][e₃?f][e₃?g]g";
    assert_eq!(read(sigma).unwrap().input(0).term(), read(written).unwrap().input(0).term());
    assert_eq!(read_for(sigma, 1).unwrap(), "[!!λm.m→e][e?f][e?g]g");
}

#[test]
fn only_an_indexed_binder_captures_and_only_in_its_scope() {
    for (text, written) in [
        ("t_{0} = f_{0}; t_{n+1} = t_{n}[f_{n}←f_{n+1} t_{n}]; t_{1}", "p[p←f_1 f_0]"),
        ("t_{0} = f_{0}; t_{n+1} = λf_{n}.t_{n} f_{n+1}; t_{2}", "λq.(λp.p q) f_2"),
        ("t_{0} = x; t_{n+1} = λx.t_{n}; t_{1}", "λp.x"),
    ] {
        assert_eq!(read(text).unwrap().input(0).term(), read(written).unwrap().input(0).term());
    }
    assert!(error("t_{0} = a; t_{n+1} = u_{n+1}; t_{1}").contains("a subscript"));
    let chain = read(include_str!("../../../samples/pom-chain.lam")).unwrap().input(0);
    assert!(chain.instances().iter().map(|copy| &*copy.name).eq(["t_4"]));
}
