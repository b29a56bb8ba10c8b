//! Large terms, going in and coming out.

use crate::measure::{Bench, run};
use crate::support::inputs::{MACHINES, nested};

/// The machines that run a translation of a λ-term.
const TRANSLATING: [&str; 4] = ["npom", "spom", "bam", "sesame"];

pub fn large_terms(bench: &mut Bench) {
    let product = ["-m", "usefulmam", "-e", "mul (mul 1000 1000) 5"];
    let [cost] = bench.in_y(|| [run(&product, "10000003")]);
    bench.row(
        "`run` `mul (mul 1000 1000) 5`, `usefulmam`",
        &[(cost.seconds, 2.5, "Y"), (cost.megabytes, 500.0, "MB")],
    );
    let (file, millions) = (bench.file(&nested(1_000_000)), 3.0);
    for machine in MACHINES {
        let cost = run(&["-m", machine, &file, "--max-steps", "1"], "steps");
        let budget = if TRANSLATING.contains(&machine) { 200.0 } else { 100.0 };
        let work = format!("3,000,000 nodes loaded, `{machine}`");
        bench.row(&work, &[(cost.megabytes / millions, budget, "bytes a node")]);
    }
}
