//! Terms of any size.

pub const SELF_APPLY: &str = r"(\x.x x) (\y.y)";
pub const OMEGA: &str = r"(\x.x x) (\x.x x)";
/// It never ends, and its state grows on every machine.
pub const GROWING: &str = r"(\x.x x x) (\x.(\y.y y y) (I x))";
pub const MACHINES: [&str; 8] =
    ["iam", "kam", "maxmam", "usefulmam", "spom", "npom", "sesame", "bam"];

/// `λx.λx.…x`
pub fn abstractions(n: usize) -> String {
    r"\x.".repeat(n) + "x"
}

/// `I (I (… I))`, with `I` spelled out.
pub fn nested(n: usize) -> String {
    r"(\x.x) (".repeat(n) + r"\x.x" + &")".repeat(n)
}

/// `(λx.(λx.… x) x) (λx.x)`: each x stands for the next one out, so logged positions nest n deep,
/// and the KAM's environment gets n entries.
pub fn chained(n: usize) -> String {
    r"(\x.".repeat(n) + "x" + &") x".repeat(n - 1) + r") (\x.x)"
}

/// `λf.f f … f`
pub fn spine(n: usize) -> String {
    r"\f.f".to_owned() + &" f".repeat(n)
}

/// `(λf.f f … f) (λx.x)`: the stacks and environments get n entries.
pub fn applied_spine(n: usize) -> String {
    format!(r"({}) (\x.x)", spine(n))
}
