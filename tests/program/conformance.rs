//! Runs computed elsewhere: by a literal model of the papers, and by lambda-n-ways.

use super::*;
use std::fs;
use std::path::PathBuf;

fn check(machine: &str) {
    let text = fs::read_to_string(support::project(&format!("tests/conformance/{machine}.jsonl")))
        .unwrap();
    assert!(text.lines().count() > 150);
    for line in text.lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let mut args = vec![
            "-m",
            machine,
            "--lang",
            row["lang"].as_str().unwrap(),
            "-e",
            row["term"].as_str().unwrap(),
        ];
        let depth = row["depth"].to_string();
        args.extend(row["depth"].is_u64().then_some(["--depth", &depth]).into_iter().flatten());
        let kinds = run(&[&["trace", "--format", "kinds"], &args[..]].concat());
        assert_eq!(kinds.out.trim_end(), row["kinds"], "{line}");
        let ran = run(&[&["run", "--json", "--check"], &args[..]].concat());
        let found = &ran.json()[0];
        assert_eq!(
            (&found["status"], &found["outcome"]),
            (&row["status"], &row["outcome"]),
            "{line}\n{}",
            ran.err
        );
        assert_eq!(ran.status, if row["status"] == "final" { 0 } else { 4 }, "{line}");
        if let Some(expected) = row["result"].as_str() {
            // An unused dereliction makes any ESC term recognisable as one.
            let sign = if row["lang"] == "esc" { "[g0?_]" } else { "" };
            let read = |text: &str| format!("{sign}{text}").parse::<lamstep::Term>().unwrap();
            assert_eq!(read(found["result"].as_str().unwrap()), read(expected), "{line}");
        }
    }
}

macro_rules! machines {
    ($($name:ident)*) => { $(#[test] fn $name() { check(stringify!($name)) })* };
}
machines!(iam maxmam usefulmam spom npom sesame bam);

#[test]
#[ignore = "needs LAMSTEP_CORPUS, a folder of lambda-n-ways' X.lam and X.nf.lam"]
fn corpus() {
    let folder = PathBuf::from(std::env::var_os("LAMSTEP_CORPUS").unwrap());
    let names = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> =
        names.filter_map(|name| Some(name.strip_suffix(".nf.lam")?.to_owned())).collect();
    assert!(names.iter().any(|name| name == "lennart"));
    for name in names {
        let normal = fs::read_to_string(folder.join(format!("{name}.nf.lam"))).unwrap();
        let normal =
            normal.lines().filter(|line| !line.starts_with("--") && !line.trim().is_empty());
        let normal: Vec<lamstep::Term> = normal.map(|line| line.parse().unwrap()).collect();
        let machines =
            [("usefulmam", &["m1", "m2"][..]), ("sesame", &["lolli"]), ("kn", &["beta"])];
        for (machine, betas) in machines {
            let file = folder.join(format!("{name}.lam"));
            let runs = run(&["run", "--json", "-m", machine, file.to_str().unwrap()]).ok().json();
            assert_eq!(
                runs.iter().map(|run| term(&run["result"])).collect::<Vec<_>>(),
                normal,
                "{name} on {machine}"
            );
            if name == "lennart" {
                assert_eq!(
                    betas.iter().map(|kind| runs[0]["counts"][kind].as_u64().unwrap()).sum::<u64>(),
                    119_697
                );
            }
        }
    }
}
