//! A machine file, wherever a machine's name may stand.

use super::*;
use std::fs;
use std::io::{BufRead, BufReader};
use support::pty::Terminal;

const DRAFT: &str = r#"-- Krivine's machine.
name: draft
title: Draft machine
state: code | environment | stack
start: t -> t | [] | []
app:   t u  | e | S    -> t | e        | (u,e)::S
    "The argument {u} waits -- with its environment."
beta*: \x.t | e | c::S -> t | [x<-c]::e | S
var:   x    | e | S    -> u | e'       | S   if e(x) = (u,e')
final: \x.t | e | []
final: x    | e | S   if x notin dom(e)
"#;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("draft.machine", DRAFT);
        folder
    }

    pub fn at(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(self.at("new"), text).and_then(|()| fs::rename(self.at("new"), path)).unwrap();
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = lamstep(args);
        command.current_dir(&self.0).env("LAMSTEP_CONFIG_DIR", self.at("settings"));
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        feed(&mut self.command(args), b"")
    }

    fn machine(&self, args: &[&str]) -> Value {
        self.run(&[&["run", "--json"], args].concat()).ok().json()[0]["machine"].clone()
    }

    /// What `reload` says after `motion`, once the draft is `revised`, and the step that it is then at.
    fn reloaded(&self, term: &str, motion: &str, revised: &str) -> (String, Value) {
        self.write("draft.machine", DRAFT);
        let mut command =
            self.command(&["script", "-m", "draft.machine", "-e", term, "--commands", "-"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let mut lines = BufReader::new(output).lines().map(Result::unwrap);
        writeln!(input, "{motion}\nstate").unwrap();
        lines.find(|line| line.starts_with('{')).unwrap();
        self.write("draft.machine", revised);
        writeln!(input, "reload\nstate").unwrap();
        drop(input);
        let (said, state) = (lines.next().unwrap(), lines.next().unwrap());
        assert!(child.wait().unwrap().success());
        (said, serde_json::from_str::<Value>(&state).unwrap()["step"].clone())
    }
}

#[test]
fn a_file_stands_wherever_a_name_does() {
    let folder = Folder::new();
    let kinds = |machine: &str| {
        folder.run(&["trace", "--format", "kinds", "-m", machine, "-e", SELF_APPLY]).ok().out
    };
    assert_eq!(kinds("draft.machine"), kinds("kam"));
    let both =
        folder.run(&["compare", "--json", "-m", "kam,draft.machine", "-e", SELF_APPLY]).ok().json();
    assert_eq!((&both[1]["machine"], &both[1]["steps"]), (&"draft".into(), &both[0]["steps"]));

    folder.write("week 1/my own.machine", &DRAFT.replace("draft", "own").replace("Draft", "Own"));
    folder.write("week 1/t.lam", "-- machine: my own.machine\np");
    assert_eq!(folder.machine(&["week 1/t.lam"]), "own");
    folder.write("week 1/a.lesson", "term: (\\x.x) y\nmachine: my own.machine\ndo: step\nLook.");
    assert!(folder.run(&["export", "week 1/a.lesson"]).ok().out.contains("Own machine on"));
    let commands = [
        "machine week 1/my own.machine",
        "machine kam",
        "machine own",
        "machine draft.machine",
        "open week 1/t.lam",
        "help",
    ];
    let script = [&["script", "-e", "p"][..], &commands.map(|line| ["-x", line]).concat()].concat();
    assert_eq!(folder.run(&script).ok().out.matches("The Own machine computes").count(), 3);

    folder.run(&["run", "-m", "none.machine", "-e", "p"]).fails(1, "cannot read none.machine");
    folder.run(&["run", "draft.machine"]).fails(1, "is a machine file");
    folder.run(&["run", "-m", "draft.machine", "--sample", "esc-bang"]).fails(1, "runs λ-terms");
}

#[test]
fn the_settings_folder_offers_its_files_by_name() {
    let folder = Folder::new();
    folder.write("settings/machines/first.machine", DRAFT);
    folder.write("settings/machines/second.machine", &DRAFT.replace("name: draft", "name: kam"));
    folder.write("settings/machines/broken.machine", &DRAFT.replace("| e | c::S", "| e"));
    for word in ["draft", "first"] {
        assert_eq!(folder.machine(&["-m", word, "-e", "p"]), "draft");
    }
    let title = |word: &str| folder.run(&["trace", "-m", word, "-e", "p"]).ok().out;
    assert!(title("kam").starts_with("-- KAM") && title("second").starts_with("-- Draft"));
    folder.run(&["run", "-m", "broken", "-e", "p"]).fails(1, "broken.machine:8:");
    let listed = folder.run(&["machines"]).ok();
    assert!(listed.out.contains("yours  Draft machine") && listed.err.contains("left out"));
    assert!(folder.run(&["completions", "bash"]).ok().out.contains(" draft"));
    assert_eq!(folder.run(&["machines", "draft"]).ok().out, DRAFT);
    assert!(folder.run(&["machines", "kam"]).ok().out.contains("machines kam --format machine"));
}

#[test]
fn warnings_and_open_terms_are_reported_by_every_subcommand() {
    let folder = Folder::new();
    folder
        .write("draft.machine", &format!("{DRAFT}terms: closed\nlate: t u | e | S -> t | e | S\n"));
    for words in ["run", "trace", "compare", "script -x step"] {
        let run = |term: &str| {
            folder.run(
                &words.split(' ').chain(["-m", "draft.machine", "-e", term]).collect::<Vec<&str>>(),
            )
        };
        assert_eq!(run(SELF_APPLY).ok().err.matches("draft.machine:13:1: warning").count(), 1);
        run(r"\x.x loose").fails(1, "`loose` is free");
    }
    folder
        .run(&["script", "-e", "loose", "-x", "beside draft.machine"])
        .fails(1, "`loose` is free");
}

#[test]
fn a_recording_needs_no_machine_file() {
    let folder = Folder::new();
    folder.write(
        "settings/machines/own.machine",
        &DRAFT.replace("draft", "own").replace("Draft", "Own"),
    );
    let commands =
        ["step 2", "beside own", "machine own", "step 3"].map(|line| ["-x", line]).concat();
    let script = ["script", "-m", "draft.machine", "-e", SELF_APPLY, "--record", "r.jsonl"];
    folder.run(&[&script[..], &commands].concat()).ok();
    let table = folder.run(&["export", "r.jsonl"]).ok().out;
    assert!(table.contains("Draft machine on") && table.contains("Own machine on"), "{table}");
    folder.write("draft.machine", "spoilt");
    fs::remove_dir_all(folder.at("settings")).unwrap();
    assert_eq!(folder.run(&["export", "r.jsonl", "--restricted"]).ok().out, table);
    let kept = support::project("tests/formats/version-1-machine-file.jsonl");
    assert_eq!(folder.run(&["export", kept.to_str().unwrap()]).ok().out, table);

    // A command without the text reads nothing.
    folder.write("draft.machine", DRAFT);
    let header = r#"{"lamstep":"recording","version":1,"source":{"name":"t","text":"p"}}"#;
    folder.write(
        "bare.jsonl",
        &format!("{header}\n{{\"t\":1,\"command\":\"machine draft.machine\"}}\n"),
    );
    folder.run(&["export", "bare.jsonl"]).fails(1, "there is no machine `draft.machine`");
}

#[test]
fn a_restricted_session_runs_only_the_files_that_it_was_given() {
    let folder = Folder::new();
    let script =
        |more: &[&str]| folder.run(&[&["script", "--restricted", "-e", "p"], more].concat());
    script(&["-x", "machine draft.machine"]).fails(1, "restricted");
    script(&["-x", "beside ./draft.machine"]).fails(1, "restricted");
    script(&["-m", "draft.machine", "-x", "machine kam", "-x", "machine draft.machine"]).ok();
    let typed = b"-- machine: draft.machine\np";
    feed(&mut folder.command(&["run", "--restricted", "-"]), typed).fails(1, "restricted");
    folder.write("long.machine", &format!("{DRAFT}{}", "-- more\n".repeat(50_000)));
    script(&["-m", "long.machine", "-x", "step"]).fails(1, "a restricted session has 64 MiB");
}

#[test]
fn no_output_overwrites_a_machine_file() {
    let folder = Folder::new();
    for line in ["save draft.machine --force", "record ./draft.machine --force"] {
        folder
            .run(&["script", "-m", "draft.machine", "-e", "p", "-x", line])
            .fails(1, "overwrite an input");
    }
    assert_eq!(fs::read_to_string(folder.at("draft.machine")).unwrap(), DRAFT);
}

#[test]
fn a_reload_goes_to_the_same_step_or_the_first_that_differs() {
    let folder = Folder::new();
    let check = |term: &str, motion: &str, (old, new): (&str, &str), said: &str, step: u64| {
        let found = folder.reloaded(term, motion, &DRAFT.replace(old, new));
        assert!(found.0.contains(said) && found.1 == step, "{found:?}");
    };
    let keeps = ("u | e'  ", "u | e   ");
    check(SELF_APPLY, "step 5", ("waits", "stays"), "the same up to step 5", 5);
    check(SELF_APPLY, "step 5", keeps, "Step 4 is the first that differs: Environment", 4);
    check(SELF_APPLY, "step 3", keeps, "the same up to step 3", 3);
    check(SELF_APPLY, "step 5", ("var: ", "look:"), "it is look, and was var", 4);
    check(SELF_APPLY, "step 5", ("\nvar: ", "\n-- "), "the run ends before it", 3);
    // Beyond the states that are all drawn.
    let late = format!("{}(\\y.y) p{}", r"(\x.".repeat(1100), ") q".repeat(1100));
    check(&late, "continue", keeps, "Step 2,203 is the first", 2203);
}

#[test]
fn the_screen_watches_the_file_and_keeps_the_run_if_it_is_faulty() {
    let folder = Folder::new();
    let args = ["-m", &folder.at("draft.machine"), "-e", SELF_APPLY];
    let mut terminal = Terminal::lamstep(&args, (120, 24));
    terminal.sees("Draft machine").press("5s").reaches(5);
    folder.write("draft.machine", &DRAFT.replace("| e | c::S", "| e"));
    terminal.sees("The machine's file has changed").press("r").sees("draft.machine:8:");
    terminal.press("s").reaches(6);
    folder.write("draft.machine", &DRAFT.replace("Draft", "Mended"));
    terminal.press("r").sees("Mended machine").sees("the same up to step 6").reaches(6);
    terminal.press("m").sees("draft.machine");
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_sets_the_table_of_every_machine() {
    let folder = Folder::new();
    let wide = (0..60)
        .map(|n| format!("wide: x | e | {}S -> x | e | S if e(x) = {n}\n", "aa::".repeat(n)));
    let text = DRAFT.replace("Draft", r"\input{x} 100% #1") + &wide.collect::<String>();
    folder.write("settings/machines/draft.machine", &text);
    folder.write("t.tex", &folder.run(&["machines", "--format", "latex"]).ok().out);
    let tool = |name: &str, args: [&str; 2]| {
        feed(Command::new(name).args(args).current_dir(&folder.0), b"").ok().out
    };
    let log = tool("pdflatex", ["-halt-on-error", "t.tex"]);
    assert!(!log.contains("Overfull"), "{log}");
    let pages = tool("pdftotext", ["t.pdf", "-"]);
    assert!(pages.contains(r"\input{x} 100% #1") && pages.contains("Maximal MAM"), "{pages}");
    assert!(!pages.contains("U+") && !pages.contains("waits"), "{pages}");
}

/// The states are those that the release 1af011b printed.
#[test]
fn a_stored_file_with_every_feature_keeps_its_runs() {
    let file = support::project("tests/formats/every-feature-1.machine");
    let runs = fs::read_to_string(support::project("tests/formats/every-feature-1.jsonl")).unwrap();
    assert_eq!(runs.lines().count(), 4);
    for kept in runs.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let input = ["-m", file.to_str().unwrap(), "-e", kept["term"].as_str().unwrap()];
        let json = |args: &[&str]| run(&[args, &input].concat()).json();
        let shown = |states: &[Value]| -> Vec<[Value; 2]> {
            states.iter().map(|state| [state["last"].clone(), state["panes"].clone()]).collect()
        };
        let states = json(&["trace", "--format", "jsonl"]);
        assert_eq!(shown(&states), shown(kept["states"].as_array().unwrap()));
        assert_eq!(json(&["run", "--json"])[0]["result"], kept["result"]);
    }
}

/// The rows of each of a machine's tables, with `¦` between the cells, and without TeX's fonts,
/// spaces and braces.
fn typeset_rows(machine: &str) -> Vec<Vec<String>> {
    let tex = Folder::new().run(&["machines", machine, "--format", "latex"]).ok().out;
    let plain = |row: &str| {
        let marks = [
            r"\mathit",
            r"\mathsf",
            r"\mathrel",
            r"\textsf",
            r"\textsc",
            r"\text",
            r"\;",
            "{",
            "}",
            "$",
            " ",
        ];
        marks.iter().fold(row.replace('&', "¦"), |row, mark| row.replace(mark, ""))
    };
    let rows = |table: &str| {
        table.lines().filter_map(|line| Some(plain(line.split_once(r" \\")?.0))).collect()
    };
    tex.split(r"\begin{tabular}").skip(1).map(rows).collect()
}

#[test]
fn a_listing_has_the_terms_the_grammars_and_the_measures() {
    let file = support::project("tests/formats/every-feature-2.machine");
    let file = file.to_str().unwrap();
    let rows = typeset_rows(file).concat();
    let markdown = run(&["machines", file, "--format", "markdown"]).ok().out;
    for row in [
        r"constructors¦o¦::=¦p\middiv\midmod\midlt¦",
        r"unroll^*¦E\langlefix(\haty.t)\rangle¦l¦n¦\rightarrow¦E\langlet\\haty\leftarrowfix(\haty.t)\\rangle¦l¦n¦",
    ] {
        assert!(rows.iter().any(|own| own == row), "{row} {rows:#?}");
    }
    for row in [
        r"| contexts | `E` | `::=` | `□ \| F⟨E⟩ \| unpair(E, x y.t) \| t[x←E] \| callcc(E)` |",
        r"| →ₘ\* | `E⟨t[x←v]⟩` | `l` | `n` | `→` | `E⟨t{x←v}⟩` | `l[x←v]` | `n` |  |",
        r"| measure logged | `_ \| l \| _` | `→` | `length(l)` |",
    ] {
        assert!(markdown.lines().any(|own| own == row), "{row} {markdown}");
    }
}

#[test]
fn a_table_has_a_row_for_each_rule_and_no_other() {
    assert_eq!(
        typeset_rows("draft.machine"),
        [
            vec![
                "¦Code¦Environment¦Stack¦¦Code¦Environment¦Stack¦",
                r"app¦tu¦e¦S¦\rightarrow¦t¦e¦(u,e)::S¦",
                r"beta^*¦\lambdax.t¦e¦c::S¦\rightarrow¦t¦[x\leftarrowc]::e¦S¦",
                r"var¦x¦e¦S¦\rightarrow¦u¦e'¦S¦ife(x)=(u,e')",
            ],
            vec![
                r"start¦t¦\rightarrow¦t\mid\epsilon\mid\epsilon¦",
                r"final¦\lambdax.t\mide\mid\epsilon¦¦¦",
                r"final¦x\mide\midS¦¦¦ifx\notindom(e)",
            ],
        ]
    );
    assert_eq!(
        typeset_rows("kam"),
        [[
            "¦Code¦Environment¦Stack¦¦Code¦Environment¦Stack¦",
            r"app¦tu¦e¦\pi¦\rightarrow¦t¦e¦(u,e)::\pi¦",
            r"\beta^*¦\lambdax.t¦e¦c::\pi¦\rightarrow¦t¦[x\leftarrowc]::e¦\pi¦",
            r"var¦x¦e¦\pi¦\rightarrow¦u¦e'¦\pi¦ife(x)=(u,e')",
        ]]
    );
    assert_eq!(
        typeset_rows("mam")[2][..3],
        [
            r"¦plug(t,\epsilon)¦=¦t¦",
            r"¦plug(t,u::\pi)¦=¦plug(tu,\pi)¦",
            "¦unfold(x,E)¦=¦unfold(u,E)¦ifE(x)=u",
        ]
    );
    for (machine, expected) in [
        ("cek", "app var arg beta^*"),
        ("secd", "var abs app beta^* return"),
        ("lazy", "app beta^* value force update"),
        ("kn", "app beta^* under var head free arg apply close"),
        ("rknl", "r1 r2 r3 r4 r4 r5 r6^* r7 r8 r9 r10 r11"),
        ("mam", "app beta^* var"),
    ] {
        let transitions = typeset_rows(machine).remove(0);
        let names = transitions.iter().filter_map(|row| row.split('¦').next());
        assert_eq!(names.filter(|name| !name.is_empty()).collect::<Vec<_>>().join(" "), expected);
    }
}
