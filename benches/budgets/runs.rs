//! Runs without a screen.

use crate::measure::{Bench, Cost, best, in_turn, motions, run, seconds};
use crate::support::inputs::{GROWING, MACHINES, applied_spine, nested};
use crate::support::{lamstep, project};
use std::path::PathBuf;

pub fn against_the_bare_loop(bench: &mut Bench) {
    let y = bench.y;
    let mut row = |work: &str, cost: Cost, times: f64, megabytes: f64| {
        bench.row(work, &[(cost.seconds / y, times, "Y"), (cost.megabytes, megabytes, "MB")]);
    };
    let [identities, sigma] =
        ["identities25.lam", "sigma20.esc"].map(|name| project("benches/yardstick").join(name));
    let long = [identities.to_str().unwrap(), "--max-steps", "1000000000"];
    row("`run` identities25.lam, `iam`", run(&long, "\"steps\":134217722,"), 1.5, 20.0);
    for breakpoint in [
        "break es",
        "break var if log > 99",
        "break if tape > 999 or size > 999",
        "watch count(es)",
        "break if code == 0",
    ] {
        let both = [("continue", "step 134,217,722"), ("reverse-continue", "step 0")];
        for (cost, (motion, _)) in motions(&long, breakpoint, both).into_iter().zip(both) {
            row(&format!("`{motion}` over it, past `{breakpoint}`"), cost, 2.0, 50.0);
        }
    }
    row(
        "`run` sigma20.esc, `sesame`",
        run(&[sigma.to_str().unwrap()], "\"steps\":4194343,"),
        0.18,
        110.0,
    );
    for machine in ["spom", "maxmam"] {
        let cost = run(&["-m", machine, "-e", r"20 2 (\y.y) (\z.z)"], "\"result\":\"λz.z\"");
        row(&format!(r"`run` `20 2 (\y.y) (\z.z)`, `{machine}`"), cost, 0.5, f64::INFINITY);
    }
    let Some(corpus) = std::env::var_os("LAMSTEP_CORPUS").map(PathBuf::from) else {
        return println!("| lennart.lam | not measured: LAMSTEP_CORPUS is not set | | |");
    };
    let lennart = corpus.join("lennart.lam");
    let args = ["-m", "usefulmam", lennart.to_str().unwrap()];
    row("`run` lennart.lam, `usefulmam`", run(&args, "\"status\":\"final\""), 0.03, f64::INFINITY);
    bench.row(
        "the lambda_calculus crate on it, not parsing",
        &[(peer(&args) / y, f64::INFINITY, "Y")],
    );
}

/// The crate reads no `let`, so it gets the machine's initial code.
fn peer(args: &[&str]) -> f64 {
    let printed =
        lamstep(&[&["script", "--ascii", "-x", "state"], args].concat()).output().unwrap().stdout;
    let state: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    let term =
        lambda_calculus::parse(state["panes"]["code"].as_str().unwrap(), lambda_calculus::Classic)
            .unwrap();
    best(|| {
        let mut term = term.clone();
        seconds(|| assert_eq!(term.reduce(lambda_calculus::NOR, 0), 119_697))
    })
}

pub fn at_ten_times_the_size(bench: &mut Bench) {
    let growing = bench.file(GROWING);
    let sizes = |make: fn(usize) -> String| [100_000, 1_000_000].map(|n| bench.file(&make(n)));
    // Some runs on the large inputs are quadratic, so the steps are limited in proportion.
    let cases = [
        ("steps", [growing.clone(), growing], ["3000000", "30000000"]),
        ("nesting", sizes(nested), ["1000000", "10000000"]),
        ("spine", sizes(applied_spine), ["1000000", "10000000"]),
    ];
    for machine in MACHINES {
        for (name, files, steps) in &cases {
            let args = [0, 1].map(|size| ["-m", machine, &files[size], "--max-steps", steps[size]]);
            let [small, large] = in_turn([&args[0], &args[1]], "steps");
            let work = format!(
                "`{machine}`, {name}: {:.2} s and {:.0} MB",
                large.seconds, large.megabytes
            );
            let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
            bench.row(&work, &[(time, 12.0, "× time"), (memory, 12.0, "× memory")]);
        }
    }
}
