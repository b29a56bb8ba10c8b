//! The samples, lessons and themes that are compiled into the binary.

use crate::debugger::Source;

#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! folder {
    ($folder:literal: $($file:literal)*) => {
        &[$(Builtin { file: $file, text: include_str!(concat!("../", $folder, "/", $file)) }),*]
    };
}

/// In the order of the gallery.
pub(crate) const SAMPLES: &[Builtin] = folder!("samples":
    "self-apply.lam" "iam-erasing.lam" "iam-linear-head.lam" "identities.lam" "bohm-tree.lam" "omega.lam"
    "iam-every-depth.lam"
    "arithmetic.lam" "factorial.lam" "wrong-factorial.lam" "lists.lam"
    "fib.lam" "wrong-fib.lam" "sort.lam" "kam-closures.lam"
    "cek-values.lam" "secd-dump.lam" "lazy-update.lam" "kn-under.lam" "rknl-sharing.lam"
    "ml-steps.lam" "ml-frames.lam" "ml-compiled.lam" "ml-streams.lam" "ml-contexts.lam"
    "ml-escape.lam" "need-sharing.lam"
    "mam-copies.lam" "mam-useful.lam" "mam-erasing.lam" "mam-m1.lam" "mam-chains.lam" "perpetual.lam" "size-explosion.lam"
    "pom-table1.lam" "pom-reduction.lam" "pom-diamond.lam" "pom-right.lam" "pom-head.lam"
    "pom-omega.lam" "omega3-sliced.lam" "omega3-natural.lam" "pom-chain.lam"
    "sesame-run.esc" "esc-lolli.esc" "esc-bang.esc" "esc-clash.esc" "sigma3.esc" "sigma10.esc"
    "sesame-pi.esc" "bam-answer.esc"
);

pub(crate) const LESSONS: &[Builtin] = folder!("lessons":
    "beta.lesson" "kam.lesson" "cek.lesson" "token.lesson" "program.lesson"
    "tour.lesson" "iam.lesson" "mam.lesson" "pom.lesson" "sesame.lesson"
);

pub(crate) const THEMES: &[Builtin] = folder!("themes": "default.toml" "dark.toml" "light.toml" "colour-blind.toml" "monochrome.toml");

impl Builtin {
    /// By its name, with or without the extension.
    pub fn find(folder: &[Builtin], name: &str) -> Option<Builtin> {
        folder.iter().copied().find(|found| found.name() == name || found.file == name)
    }

    pub fn name(&self) -> &'static str {
        self.file.rsplit_once('.').map_or(self.file, |(stem, _)| stem)
    }

    pub fn source(&self) -> Source {
        Source::new(self.file, self.text)
    }

    /// The first sentence of the comment that it starts with.
    pub fn summary(&self) -> String {
        let about = self.source().about();
        about.split_inclusive(". ").next().unwrap_or("").trim().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_is_compiled_in_and_says_what_it_is() {
        for (folder, listed) in [("samples", SAMPLES), ("lessons", LESSONS), ("themes", THEMES)] {
            let entries =
                std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
            let mut on_disk: Vec<_> =
                entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
            let mut files: Vec<_> = listed.iter().map(|builtin| builtin.file).collect();
            on_disk.sort();
            files.sort();
            assert_eq!(on_disk, files);
            assert!(listed.iter().all(|builtin| builtin.summary().len() > 10), "{folder}");
        }
    }
}
