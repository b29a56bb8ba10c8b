//! The machine files that are compiled in.

use super::MachineFile;
use std::sync::Arc;

pub(crate) struct Shipped {
    /// Its `name:`, which is also its file's stem.
    pub name: &'static str,
    text: &'static str,
}

macro_rules! files {
    ($($name:literal)*) => {
        [$(Shipped {
            name: $name,
            text: include_str!(concat!("../../../machines/", $name, ".machine")),
        }),*]
    };
}

pub(crate) const SHIPPED: [Shipped; 13] = files!(
    "cek" "secd" "lazy" "kn" "rknl" "mam"
    "ml" "ml-cek" "ml-secd" "ml-lazy" "ml-control" "ml-callcc" "need"
);

impl Shipped {
    /// A test holds that each of them reads.
    pub fn read(&self) -> Option<Arc<MachineFile>> {
        MachineFile::read(&format!("{}.machine", self.name), self.text).ok()
    }
}
