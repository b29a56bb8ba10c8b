//! The machine files that are compiled in.

use super::MachineFile;
use std::sync::{Arc, LazyLock};

macro_rules! files {
    ($($file:literal)*) => {
        [$(($file, include_str!(concat!("../../../machines/", $file)))),*]
    };
}

/// A test holds that each of them reads.
pub(crate) fn shipped() -> &'static [Arc<MachineFile>] {
    static ALL: LazyLock<Vec<Arc<MachineFile>>> = LazyLock::new(|| {
        let files = files!("cek.machine" "secd.machine" "lazy.machine" "kn.machine" "rknl.machine" "mam.machine");
        files.iter().filter_map(|(file, text)| MachineFile::read(file, text).ok()).collect()
    });
    &ALL
}
