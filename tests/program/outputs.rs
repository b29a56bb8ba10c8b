//! No output destroys an input, a live recording or someone else's change.

use super::*;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::PathBuf;
use support::pty::Terminal;

struct Folder(tempfile::TempDir);

impl Folder {
    /// It holds `in.lam`, and `r.jsonl`, which leaves that term at step 3.
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("in.lam", SELF_APPLY);
        folder.script("in.lam --record r.jsonl", &["break bt1", "step 3", "mark here"]).ok();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn command(&self, words: &str) -> Command {
        let mut command = lamstep(&words.split(' ').collect::<Vec<&str>>());
        command.current_dir(&self.0);
        command
    }

    fn run(&self, words: &str) -> Ran {
        feed(&mut self.command(words), b"")
    }

    fn script(&self, words: &str, lines: &[&str]) -> Ran {
        let mut command = self.command(&format!("script {words}"));
        feed(command.args(lines.iter().flat_map(|line| ["-x", line])), b"")
    }

    /// A word with a dot is a file here.
    fn screen(&self, words: &str) -> Terminal {
        let place = |word: &str| match word.contains('.') {
            true => self.path(word).display().to_string(),
            false => word.to_owned(),
        };
        let words: Vec<String> = words.split(' ').map(place).collect();
        Terminal::lamstep(&words.iter().map(String::as_str).collect::<Vec<&str>>(), (200, 24))
    }

    fn aliases(&self, name: &str) -> [String; 3] {
        let (soft, hard) = (format!("soft-{name}.txt"), format!("hard-{name}.txt"));
        symlink(name, self.path(&soft)).unwrap();
        fs::hard_link(self.path(name), self.path(&hard)).unwrap();
        [format!("./{soft}"), soft, hard]
    }
}

#[test]
fn no_output_is_an_input() {
    const REFUSED: &str = "would overwrite an input";
    let folder = Folder::new();
    folder.write("commands", "step");
    folder.write("t.toml", "inherits = \"dark\"");
    let contents = || ["in.lam", "r.jsonl", "commands", "t.toml"].map(|name| folder.read(name));
    let before = contents();
    let words = "in.lam --commands commands --theme t.toml";
    for input in ["in.lam", "commands", "t.toml"] {
        for name in folder.aliases(input) {
            folder.script(&format!("{words} --record {name} --force"), &[]).fails(1, REFUSED);
            for verb in
                ["record", "export", "save"].iter().take(if input == "in.lam" { 2 } else { 3 })
            {
                folder.script(words, &[&format!("{verb} {name} --force")]).fails(1, REFUSED);
            }
        }
    }
    for name in folder.aliases("r.jsonl").into_iter().chain(["r.jsonl".to_owned()]) {
        folder.run(&format!("export r.jsonl -o {name} --force")).fails(1, REFUSED);
    }
    let mut piped = folder.command("script - --record in.lam --force -x step");
    let output = piped.stdin(fs::File::open(folder.path("in.lam")).unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains(REFUSED));
    for words in ["replay r.jsonl", "follow r.jsonl"] {
        let line = format!(":save {} --force\r", folder.path("r.jsonl").display());
        folder.screen(words).reaches(3).press(&line).sees(REFUSED);
    }
    assert_eq!(contents(), before);
}

#[test]
fn a_live_recording_has_one_writer_and_any_readers() {
    const REFUSED: &str = "is being recorded to";
    let folder = Folder::new();
    let names = folder.aliases("r.jsonl");
    for (verb, name) in ["save", "export", "record"].iter().zip(&names) {
        let line = format!("{verb} {name} --force");
        folder.script("--record r.jsonl --resume", &[&line]).fails(1, REFUSED);
    }
    let mut teacher = folder.screen("--record r.jsonl --resume");
    teacher.reaches(3).sees("again, from step 3");
    let before = folder.read("r.jsonl");
    for flag in ["", " --force", " --resume"] {
        folder.script(&format!("-e x --record r.jsonl{flag}"), &["step"]).fails(1, REFUSED);
    }
    folder.run("export tour -o r.jsonl --force").fails(1, REFUSED);
    assert_eq!(folder.read("r.jsonl"), before);
    let mut follower = folder.screen("follow r.jsonl");
    teacher.press("s").reaches(4);
    follower.reaches(4);
    drop(teacher);
    folder.script("--record r.jsonl --resume", &["step"]).ok();
    follower.reaches(5);
}

#[test]
fn a_recording_resumes_from_its_state_and_clock() {
    let folder = Folder::new();
    let whole = [folder.read("r.jsonl"), br#"{"t":900,"note":"late"}"#.to_vec()].concat();
    for end in
        [&b""[..], b"\n", b"\n{\"t\":901,\"no", b"\n{\"note\":\"\xce", b"\n{\"t\n", b"\n\0\0"]
    {
        folder.write("r.jsonl", [&whole, end].concat());
        let lines = ["record r.jsonl --resume", "continue", "state", "goto here", "state"];
        let ran = folder.script("-e other -m kam", &lines).ok();
        assert_eq!(ran.out.contains("cut off"), end.contains(&b'{'));
        assert_eq!([&ran.json()[0]["step"], &ran.json()[1]["step"]], [8, 3]);
        let after = folder.read("r.jsonl");
        let added = str::from_utf8(after.strip_prefix(&whole[..]).unwrap()).unwrap();
        let time = |line: &str| serde_json::from_str::<Value>(line).unwrap()["t"].as_f64().unwrap();
        let times: Vec<f64> = added.lines().skip(1).map(time).collect();
        assert!(times.len() == 4 && times.iter().all(|&t| t >= 900.0), "{added}");
        assert_eq!(folder.run("export r.jsonl").ok().err, "");
    }
}

#[test]
fn what_cannot_be_resumed_is_left_alone() {
    let folder = Folder::new();
    let good = String::from_utf8(folder.read("r.jsonl")).unwrap();
    for (bytes, cause) in [
        (b"x y".to_vec(), "not a lamstep recording"),
        (good.replacen('\n', "\n?\n", 1).into(), "line 2 is not JSON"),
        ((good.replace("step 3", "step 2") + "{").into(), "drifts"),
        ((good.clone() + r#"{"t":1,"command":"continue"}"#).into(), "where it ended"),
        (good.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-8"),
    ] {
        folder.write("bad", &bytes);
        folder.script("--record bad --resume", &["step"]).fails(1, cause);
        assert_eq!(folder.read("bad"), bytes);
    }
    folder.script("--record none --resume", &["step"]).fails(1, "no such file");
    folder.script("in.lam", &["record r.jsonl --resume --force"]).fails(1, "not both");
}

#[test]
fn save_keeps_the_encoding_the_mode_and_the_links() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            "\u{feff}".chars().chain(text.chars()).flat_map(|c| (c as u32).to_le_bytes()).collect()
        },
    ];
    let folder = Folder::new();
    fs::set_permissions(folder.path("in.lam"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("in.lam", folder.path("soft")).unwrap();
    for seen_as in ["in.lam", "hard"] {
        for encode in encodings {
            folder.write("in.lam", encode("λx.x x\n"));
            folder.script("soft", &["edit λy.y y y y", "save", "edit λz.z", "save in.lam"]).ok();
            assert_eq!(folder.read(seen_as), encode("λz.z\n"));
        }
        fs::hard_link(folder.path("in.lam"), folder.path("hard")).ok();
    }
    assert_eq!(fs::metadata(folder.path("in.lam")).unwrap().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 4);
    fs::set_permissions(folder.path("in.lam"), fs::Permissions::from_mode(0o440)).unwrap();
    folder.script("in.lam", &["edit y", "save --force"]).fails(1, "read-only");
}

#[test]
fn save_keeps_someone_elses_change() {
    let folder = Folder::new();
    let mut terminal = folder.screen("in.lam");
    terminal.reaches(0).press(":edit mine\r");
    folder.write("in.lam", "theirs");
    terminal.press(":save\r").sees("`save --force` overwrites it");
    assert_eq!(folder.read("in.lam"), b"theirs");
    terminal.press(":save --force\r").sees("Saved");
    assert_eq!(folder.read("in.lam"), b"mine\n");
}

#[test]
fn a_flag_is_a_word_of_its_own() {
    let folder = Folder::new();
    folder.write("k", "kept");
    folder.script("-e x", &["save k--force", "save 'k --force'"]).ok();
    assert_eq!(["k", "k--force", "k --force"].map(|name| folder.read(name).len()), [4, 2, 2]);
    for line in ["save breakpoints", "save breakpoints b.txt", "save --force breakpoints"] {
        folder.script("-e x", &[line]).fails(1, "writes the source, and no breakpoints");
    }
    folder.script("-e x", &["save k --forse"]).fails(1, "expected --force");
    folder.script("-e x", &["save"]).fails(1, "came from no file");
}

#[test]
fn the_manual_page_has_options_that_share_a_name() {
    let page = run(&["man"]).ok().out;
    assert!(page.split("lamstep export").last().unwrap().contains("Overwrite that file"));
    assert_eq!(page.matches("Only the N").count(), 1);
}

#[test]
fn notes_keep_their_spaces_and_link_nothing() {
    let (folder, long) = (Folder::new(), "a".repeat(40));
    let note = format!("note {long} {long}b WWW.a.example|me@a.example (ftp://a) @ x");
    folder.script("--record r.jsonl --resume", &[&note]).ok();
    let tex = folder.run("export r.jsonl --format latex").out;
    assert!(tex.contains(&format!("{long} {long}\\allowbreak%\nb ")), "{tex}");
    let markdown = folder.run("export r.jsonl --format markdown").out;
    assert!(markdown.contains(r"b `WWW.a.example`\|`me@a.example` `(ftp://a)` \@ x"), "{markdown}");
}

#[test]
fn marks_are_normalised_as_names_are() {
    let lines = ["step", "mark e\u{301}′", "step", "goto é'", "state", "mark ｅnd"];
    assert_eq!(
        Folder::new().script("in.lam", &lines).fails(1, "start or end").json()[0]["step"],
        1
    );
}

#[test]
fn save_says_how_to_reopen_a_text_that_does_not_name_its_machine() {
    let folder = Folder::new();
    let said = |words: &str, lines: &[&str]| folder.script(words, lines).ok().out;
    assert!(said("--sample wrong-fib", &["edit I", "save a.lam"]).contains("add `-m cek`."));
    assert!(!said("--sample wrong-fib", &["save b.lam"]).contains("reopen"));
    assert!(!said("-m iam -e I", &["save c.lam"]).contains("reopen"));
}

#[test]
fn the_files_that_are_written_are_named() {
    let folder = Folder::new();
    let ran = folder.run("compare --sample identities -m kam --for n=1..3 -o plot.tex").ok();
    assert!(ran.err.contains("wrote the plot to plot.tex"), "{ran:?}");
    let mut user = folder.screen("--sample wrong-fib --record new.jsonl");
    user.reaches(0).press(&format!(":save {}\r", folder.path("own.lam").display()));
    user.sees("Saved the source").press("s").reaches(1).sees("own.lam");
    user.press("q").sees("the session is recorded in");
}

#[test]
fn a_frames_hole_is_not_the_empty_list_in_ascii() {
    let folder = Folder::new();
    let rules = "E ::= □ | E t\nstate: code | stack\nstart: t → t | ε\n\
        app: t u | K → t | (□ u)::K\nfinal: x | K\n";
    folder.write("m.machine", rules);
    let ran = feed(folder.command("run --ascii -m m.machine -e").arg("f a"), b"").ok();
    assert!(ran.out.contains("[.] a"), "{ran:?}");
}
