//! The machines that are shipped as files.

use super::*;

const SHIPPED: [&str; 6] = ["cek", "secd", "lazy", "kn", "rknl", "mam"];

fn kinds(args: &[&str]) -> String {
    run(&[&["trace", "--format", "kinds"], args].concat()).ok().out.trim_end().to_owned()
}

fn summary(args: &[&str]) -> Value {
    run(&[&["run", "--json"], args].concat()).ok().json().remove(0)
}

#[test]
fn rknl_takes_27_steps_by_all_eleven_rules() {
    let found = summary(&["--sample", "rknl-sharing"]);
    assert_eq!(found["steps"], 27);
    assert_eq!(term(&found["result"]), r"c (\x.x) (\x.x)".parse().unwrap());
    for rule in 1..=11 {
        assert!(found["counts"][format!("r{rule}")].as_u64().unwrap() > 0, "r{rule}");
    }
}

#[test]
fn the_secd_evaluates_the_argument_first() {
    let args = ["-m", "secd", "-e", r"(\f.f) (\x.x) (\y.y)"];
    assert_eq!(kinds(&args), "app abs app abs abs beta var return beta var return");
}

#[test]
fn the_secd_and_the_cek_agree_on_values_and_betas() {
    for text in ["mul 2 3 I I", "pred 3", "iszero (sub 2 2)", "S K K (K I)", "2 2 2 (K I) I"] {
        let [cek, secd] = ["cek", "secd"].map(|machine| summary(&["-m", machine, "-e", text]));
        assert_eq!(term(&secd["result"]), term(&cek["result"]), "{text}");
        assert_eq!(secd["counts"]["beta"], cek["counts"]["beta"], "{text}");
    }
}

#[test]
fn the_lazy_machine_evaluates_an_argument_once_or_never() {
    let betas = |machine: &str| {
        summary(&["--sample", "lazy-update", "-m", machine])["counts"]["beta"].clone()
    };
    assert_eq!([betas("lazy"), betas("kam")], [3, 4]);
    assert_eq!(kinds(&["-m", "lazy", "-e", r"(\x.p) ((\x.x x) (\x.x x))"]), "app beta");
}

#[test]
fn the_milner_machine_takes_the_transitions_of_krivines() {
    for text in ["mul 2 3 f x", "pred 3 I", r"(\x.x x) (\y.y p)"] {
        assert_eq!(kinds(&["-m", "mam", "-e", text]), kinds(&["-m", "kam", "-e", text]), "{text}");
    }
}

#[test]
fn each_passes_the_check() {
    for machine in SHIPPED {
        let ran = run(&["check", machine, "--size", "7", "--json"]).ok();
        assert_eq!(ran.json()[0]["holds"], true, "{machine}");
    }
}

#[test]
fn a_read_back_captures_no_free_variable() {
    for machine in ["lazy", "kn", "rknl", "mam"] {
        let found = summary(&["-m", machine, "-e", r"(\x.\y.x) y"]);
        assert_eq!(term(&found["result"]), r"\z.y".parse().unwrap(), "{machine}");
    }
}

#[test]
fn without_a_strategy_the_read_back_claims_nothing_of_a_step() {
    let mut script = lamstep(&["script", "--sample", "lazy-update", "--commands", "-"]);
    let said = feed(&mut script, b"step 2\nreadback\n").ok().out;
    assert!(said.contains("names no strategy") && !said.contains("the same"), "{said}");
}
