//! The folder of what outlives a class.

use anyhow::{Context, Result};
use std::path::PathBuf;

/// Where the host key and the recordings of classes are kept. It is made if need be.
pub(crate) fn data_folder() -> Result<PathBuf> {
    let usual = || {
        directories::ProjectDirs::from("", "", "lamstep")
            .map(|dirs| dirs.data_local_dir().to_owned())
    };
    let chosen = std::env::var_os("LAMSTEP_DATA_DIR").filter(|folder| !folder.is_empty());
    let folder = chosen.map(PathBuf::from).or_else(usual);
    let folder = folder.context("there is no home folder; set LAMSTEP_DATA_DIR to a folder")?;
    std::fs::create_dir_all(&folder)
        .map_err(|error| anyhow::anyhow!("cannot make {}: {error}", folder.display()))?;
    Ok(folder)
}
