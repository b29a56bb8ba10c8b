//! Measures the release program against every budget, from outside, and prints Markdown tables.
//! `cargo bench --bench budgets -- NAME…` runs only some sections. docs/performance.md has the method.

mod class;
mod languages;
mod measure;
mod memory;
mod restricted;
mod runs;
mod screen;
// The tests use the parts that the benchmarks leave.
#[allow(dead_code)]
#[path = "../../tests/support/mod.rs"]
mod support;

use measure::{Bench, percentile};

type Section = fn(&mut Bench);

const SECTIONS: &[(&str, Section)] = &[
    ("runs", runs::against_the_bare_loop),
    ("languages", languages::programs),
    ("scale", runs::at_ten_times_the_size),
    ("lesson", runs::ten_times_the_pages),
    ("check", runs::checks),
    ("history", screen::time_travel),
    ("frames", screen::frames),
    ("terminal", screen::responses),
    ("restricted", restricted::whatever_is_typed),
    ("class", class::thirty_followers),
    #[cfg(feature = "server")]
    ("teach", class::hundred_students),
];

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised and without the flag.
    if !std::env::args().any(|word| word == "--bench") {
        return;
    }
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let mut bench = Bench::new();
    for &(name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n### {name}\n\n| work | measured | budget | |\n|---|---|---|---|");
            section(&mut bench);
        }
    }
    if !bench.yardsticks.is_empty() {
        let [low, median, high] =
            [1, 50, 100].map(|percent| percentile(bench.yardsticks.clone(), percent));
        println!("\nY was {median:.2} s at the median, and from {low:.2} to {high:.2} s.");
    }
    println!("\n{} rows miss their budget.", bench.misses);
}
