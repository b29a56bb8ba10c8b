use super::*;
use crate::testing::{SELF_APPLY, abstract_machines};
use insta::assert_snapshot;

#[test]
fn every_machine_at_both_sizes() {
    for machine in abstract_machines() {
        let mut user = User::new(r"(\f.\a.f a (f a)) ((\y.y) (\z.z z))", machine);
        assert_snapshot!(format!("{machine}-80x24"), user.press("8s").screen());
        user.size = (160, 48);
        assert_snapshot!(format!("{machine}-160x48"), user.screen());
    }
}

#[test]
fn fib_on_real_integers() {
    let mut user = User::new(include_str!("../../../samples/ml-frames.lam"), "ml-cek");
    assert_snapshot!("fib-ml-cek", user.press(":break call fib if n == 3<enter>c").screen());
}

#[test]
fn the_calculi() {
    let mut user = User::new(r"z[x<-y y][z<-(\w.w) v][y<-\a.u]", "right");
    assert_snapshot!("calculus", user.screen());
    assert_snapshot!("redexes", user.press(":redexes<enter>").screen());
    assert_snapshot!("reduce", user.press("<esc>:reduce<enter><up>").screen());
    user.press("<enter>").sees("z[x←(λa").sees("(λw.w) v");
    user.press("m<end>").sees("good strategy");
    let mut user = User::new(r"(\x.y) ((\z.z) w)", "head");
    user.press("B<down>r").sees("(λx.y) w");
}

#[test]
fn every_view() {
    for (name, machine, keys) in [
        ("breakpoint", "iam", ":break bt1<enter>c"),
        ("kinds", "iam", "b<down><space>"),
        ("cursor", "iam", "B<down><down>"),
        ("breakpoints", "iam", ":break var if log > 0<enter>:watch tape<enter>3sMhere<enter>l"),
        ("inspector", "iam", "13s<enter>"),
        ("history", "iam", "11s:history principal<enter>"),
        ("timeline", "iam", ":break bt1<enter>12sMhere<enter>4sT"),
        ("costs", "maxmam", "c$"),
        ("read-back", "usefulmam", "2sR"),
        ("source", "spom", "U"),
        ("tree", "iam", "7sv"),
        ("zoom", "iam", "14s:zoom tape<enter>"),
        ("reduct", "iam", ":beside reduct<enter>4s"),
        ("semantics", "linear-head", "s:semantics<enter>"),
        ("beside", "iam", "4s:beside kam<enter>"),
        ("checking-am", "maxmam", "siss"),
        ("garbage", "sesame", "c"),
        ("machines", "iam", "m"),
        ("gallery", "iam", "o"),
        ("editor", "iam", "e ("),
        ("prompt", "iam", ":break b<tab>"),
        ("quiz", "iam", "3sQ<enter>"),
        ("lesson", "iam", ":open tour<enter><enter><enter>"),
        ("help", "iam", "?"),
    ] {
        assert_snapshot!(name, User::new(SELF_APPLY, machine).press(keys).screen());
    }
}

#[test]
fn ascii() {
    let mut user = User::new(SELF_APPLY, "iam");
    user.app.session.appearance.ascii = true;
    assert_snapshot!("ascii", user.press("8s").screen());
}
