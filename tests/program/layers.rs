//! A module uses only those below it.

use super::support::project;

const LAYERS: [&str; 15] = [
    "text",
    "syntax",
    "files",
    "calculus",
    "machine",
    "engine",
    "debugger",
    "builtin",
    "recording",
    "screen",
    "export",
    "session",
    "terminal",
    "class",
    "cli",
];

#[test]
fn no_module_uses_one_above_it() {
    let root = project("src");
    let (mut pending, mut uses) = (vec![root.clone()], 0);
    while let Some(path) = pending.pop() {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        if ["tests", "testing", "lib", "main"].contains(&stem) {
        } else if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().unwrap() == "rs" {
            let floor = |name: &str| {
                let found = LAYERS.iter().position(|&layer| layer == name);
                found.unwrap_or_else(|| panic!("{path:?}: `{name}` is no layer"))
            };
            let inside = path.strip_prefix(&root).unwrap().with_extension("");
            let own = floor(inside.iter().next().unwrap().to_str().unwrap());
            let source = std::fs::read_to_string(&path).unwrap();
            let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            assert!(!source.contains("super::super"), "{path:?}");
            for rest in source.split("crate::").skip(1) {
                let used = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
                assert!(floor(used) <= own, "{path:?} uses {used}");
                uses += 1;
            }
        }
    }
    assert!(uses > 100);
}
