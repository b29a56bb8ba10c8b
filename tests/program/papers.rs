//! The runs that the papers print, state by state.

use super::*;

/// Each row of `table` is a transition, these panes, and the direction if there is one.
fn check(args: &[&str], panes: &[&str], table: &str) {
    let states = run(&[&["trace", "--format", "jsonl"], args].concat()).ok().json();
    let found = states.iter().map(|state| {
        let cells =
            [&state["last"]].into_iter().chain(panes.iter().map(|pane| &state["panes"][pane]));
        cells.chain(state.get("phase")).map(|cell| cell.as_str().unwrap_or("")).collect::<Vec<_>>()
    });
    let expected =
        table.trim().lines().map(|row| row.split('|').map(str::trim).collect::<Vec<_>>());
    assert_eq!(found.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
}

const TOKEN: &[&str] = &["code", "context", "log", "tape"];

/// The paper elides steps 11 to 17.
#[test]
fn lambda_iam_section_2() {
    let table = "
             | (λz.λx.x) w (λy.y) | ⟨·⟩                  | ε              | •                               | ↓
        dot1 | (λz.λx.x) w        | ⟨·⟩ (λy.y)           | ε              | •·•                             | ↓
        dot1 | λz.λx.x            | ⟨·⟩ w (λy.y)         | ε              | •·•·•                           | ↓
        dot2 | λx.x               | (λz.⟨·⟩) w (λy.y)    | ε              | •·•                             | ↓
        dot2 | x                  | (λz.λx.⟨·⟩) w (λy.y) | ε              | •                               | ↓
        var  | λx.x               | (λz.⟨·⟩) w (λy.y)    | ε              | (x, λx.⟨·⟩, ε)·•                | ↑
        dot4 | λz.λx.x            | ⟨·⟩ w (λy.y)         | ε              | •·(x, λx.⟨·⟩, ε)·•              | ↑
        dot3 | (λz.λx.x) w        | ⟨·⟩ (λy.y)           | ε              | (x, λx.⟨·⟩, ε)·•                | ↑
        arg  | λy.y               | (λz.λx.x) w ⟨·⟩      | (x, λx.⟨·⟩, ε) | •                               | ↓
        dot2 | y                  | (λz.λx.x) w (λy.⟨·⟩) | (x, λx.⟨·⟩, ε) | ε                               | ↓
        var  | λy.y               | (λz.λx.x) w ⟨·⟩      | (x, λx.⟨·⟩, ε) | (y, λy.⟨·⟩, ε)                  | ↑
        bt1  | (λz.λx.x) w        | ⟨·⟩ (λy.y)           | ε              | (x, λx.⟨·⟩, ε)·(y, λy.⟨·⟩, ε)   | ↓
        dot1 | λz.λx.x            | ⟨·⟩ w (λy.y)         | ε              | •·(x, λx.⟨·⟩, ε)·(y, λy.⟨·⟩, ε) | ↓
        dot2 | λx.x               | (λz.⟨·⟩) w (λy.y)    | ε              | (x, λx.⟨·⟩, ε)·(y, λy.⟨·⟩, ε)   | ↓
        bt2  | x                  | (λz.λx.⟨·⟩) w (λy.y) | ε              | (y, λy.⟨·⟩, ε)                  | ↑
        dot4 | λx.x               | (λz.⟨·⟩) w (λy.y)    | ε              | •·(y, λy.⟨·⟩, ε)                | ↑
        dot4 | λz.λx.x            | ⟨·⟩ w (λy.y)         | ε              | •·•·(y, λy.⟨·⟩, ε)              | ↑
        dot3 | (λz.λx.x) w        | ⟨·⟩ (λy.y)           | ε              | •·(y, λy.⟨·⟩, ε)                | ↑
        dot3 | (λz.λx.x) w (λy.y) | ⟨·⟩                  | ε              | (y, λy.⟨·⟩, ε)                  | ↑";
    check(&["--sample", "iam-erasing", "--depth", "1"], TOKEN, table);
}

#[test]
fn lambda_iam_example_3_2() {
    let table = "
             | (λx.x x) (λy.y) | ⟨·⟩               | ε                             | ε                               | ↓
        dot1 | λx.x x          | ⟨·⟩ (λy.y)        | ε                             | •                               | ↓
        dot2 | x x             | (λx.⟨·⟩) (λy.y)   | ε                             | ε                               | ↓
        dot1 | x               | (λx.⟨·⟩ x) (λy.y) | ε                             | •                               | ↓
        var  | λx.x x          | ⟨·⟩ (λy.y)        | ε                             | (x, λx.⟨·⟩ x, ε)·•              | ↑
        arg  | λy.y            | (λx.x x) ⟨·⟩      | (x, λx.⟨·⟩ x, ε)              | •                               | ↓
        dot2 | y               | (λx.x x) (λy.⟨·⟩) | (x, λx.⟨·⟩ x, ε)              | ε                               | ↓
        var  | λy.y            | (λx.x x) ⟨·⟩      | (x, λx.⟨·⟩ x, ε)              | (y, λy.⟨·⟩, ε)                  | ↑
        bt1  | λx.x x          | ⟨·⟩ (λy.y)        | ε                             | (x, λx.⟨·⟩ x, ε)·(y, λy.⟨·⟩, ε) | ↓
        bt2  | x               | (λx.⟨·⟩ x) (λy.y) | ε                             | (y, λy.⟨·⟩, ε)                  | ↑
        arg  | x               | (λx.x ⟨·⟩) (λy.y) | (y, λy.⟨·⟩, ε)                | ε                               | ↓
        var  | λx.x x          | ⟨·⟩ (λy.y)        | ε                             | (x, λx.x ⟨·⟩, (y, λy.⟨·⟩, ε))   | ↑
        arg  | λy.y            | (λx.x x) ⟨·⟩      | (x, λx.x ⟨·⟩, (y, λy.⟨·⟩, ε)) | ε                               | ↓";
    check(&["--sample", "self-apply", "--depth", "0"], TOKEN, table);
}

/// The table's names differ, and its slices have their top on the right.
#[test]
fn pom_table_1() {
    let table = "
             | ε                               | v₂[v₂←(λx.v₃[v₃←x x]) v₁][v₁←(λz.z) v][v←λz₁.z₁] | ε
        sea1 | ε                               | v₂[v₂←(λx.v₃[v₃←x x]) v₁][v₁←(λz.z) v]           | [v←λz₁.z₁]
        m    | v₂[v₂←(λx.v₃[v₃←x x]) v₁][v₁←·] | v                                                | [v←λz₁.z₁]
        sea3 | ε                               | v₂[v₂←(λx.v₃[v₃←x x]) v]                         | [v←λz₁.z₁]
        m    | v₂[v₂←·]                        | v₃[v₃←v v]                                       | [v←λz₁.z₁]
        e    | v₂[v₂←·]                        | v₃[v₃←(λz₄.z₄) v]                                | [v←λz₁.z₁]
        m    | v₃[v₃←·] : v₂[v₂←·]             | v                                                | [v←λz₁.z₁]
        sea3 | v₂[v₂←·]                        | v                                                | [v←λz₁.z₁]
        sea3 | ε                               | v                                                | [v←λz₁.z₁]";
    check(&["--sample", "pom-table1"], &["slices", "code", "environment"], table);
}

#[test]
fn sesame_section_6() {
    let table = "
              | □a                                      | □a: [!λm₁.m₁→e₁][e₁?m₂][e₁?m₃][m₂▷m₃,m₄]m₄
        sea1  | [!λm₁.m₁→e₁]□a                          | □a: [e₁?m₂][e₁?m₃][m₂▷m₃,m₄]m₄
        bang  | [!λm₁.m₁→e₁]□a                          | □a: [λm₅.m₅→m₂][e₁?m₃][m₂▷m₃,m₄]m₄
        sea1  | [!λm₁.m₁→e₁][λm₅.m₅→m₂]□a               | □a: [e₁?m₃][m₂▷m₃,m₄]m₄
        bang  | [!λm₁.m₁→e₁][λm₅.m₅→m₂]□a               | □a: [λm₆.m₆→m₃][m₂▷m₃,m₄]m₄
        sea1  | [!λm₁.m₁→e₁][λm₅.m₅→m₂][λm₆.m₆→m₃]□a    | □a: [m₂▷m₃,m₄]m₄
        lolli | [!λm₁.m₁→e₁][λm₆.m₆→m₃]□a               | □a: [m₃→m₅][m₅→m₄]m₄
        sea1  | [!λm₁.m₁→e₁][λm₆.m₆→m₃][m₃→m₅]□a        | □a: [m₅→m₄]m₄
        sea1  | [!λm₁.m₁→e₁][λm₆.m₆→m₃][m₃→m₅][m₅→m₄]□a | □a: m₄
        axm1  | [!λm₁.m₁→e₁][λm₆.m₆→m₃][m₃→m₅]□a        | □a: m₅
        axm1  | [!λm₁.m₁→e₁][λm₆.m₆→m₃]□a               | □a: m₃
        axm1  | [!λm₁.m₁→e₁]□a                          | □a: λm₆.m₆
        sea4  | [!λm₁.m₁→e₁]λm₆.□a                      | □a: m₆
        sea6  | [!λm₁.m₁→e₁]λm₆.m₆                      | ε";
    check(&["--sample", "sesame-run"], &["approximant", "pool"], table);
}

/// Proposition 8.2 and Lemma 10.3, along the evaluation of §6.
#[test]
fn lambda_iam_runs_shorten_along_linear_head_evaluation() {
    let args = ["trace", "-m", "linear-head", "--depth", "1", "-e", r"(\x.x x) (\y.y)"];
    let output =
        String::from_utf8(lamstep(&args).arg("--unicode").output().unwrap().stdout).unwrap();
    let rows = output.lines().filter_map(|row| row.split_once("| ⟨0,0⟩")?.1.split_once("| "));
    let lengths: Vec<&str> = rows.map(|row| row.1.trim()).collect();
    assert_eq!(lengths, ["26", "18", "14", "10", "8", "6", "4", "2"], "{output}");
}
