//! The server's key. It is made once, so that a student's `ssh` knows it next week.

use anyhow::{Result, anyhow, ensure};
use russh::keys::PrivateKey;
use russh::keys::ssh_key::{LineEnding, private::Ed25519Keypair};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

pub(super) fn load(folder: &Path) -> Result<PrivateKey> {
    let path = folder.join("host_key");
    let made = if path.exists() { Ok(()) } else { make(folder, &path) };
    made.and_then(|()| read(&path))
        .map_err(|error| anyhow!("cannot use the host key {}: {error}", path.display()))
}

fn make(folder: &Path, path: &Path) -> Result<()> {
    let mut seed = [0; 32];
    getrandom::fill(&mut seed).map_err(|error| anyhow!("{error}"))?;
    let key = PrivateKey::from(Ed25519Keypair::from_seed(&seed));
    // It has mode 0600 from the start.
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(key.to_openssh(LineEnding::LF)?.as_bytes())?;
    file.as_file().sync_all()?;
    match file.persist_noclobber(path) {
        Err(failed) if failed.error.kind() != ErrorKind::AlreadyExists => Err(failed.error.into()),
        _ => Ok(()),
    }
}

fn read(path: &Path) -> Result<PrivateKey> {
    let mode = std::fs::metadata(path)?.permissions().mode();
    ensure!(mode & 0o077 == 0, "it is open to others; `chmod 600` it, or remove it for a new one");
    let key = PrivateKey::from_openssh(std::fs::read(path)?)
        .map_err(|_| anyhow!("it is not an OpenSSH private key; remove it for a new one"))?;
    ensure!(!key.is_encrypted(), "it has a passphrase");
    Ok(key)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_is_made_once_and_kept_private() {
        let folder = tempfile::tempdir().unwrap();
        let (folder, path) = (folder.path(), folder.path().join("host_key"));
        assert_eq!(load(folder).unwrap().public_key(), load(folder).unwrap().public_key());
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
        std::fs::write(&path, "torn").unwrap();
        assert!(load(folder).unwrap_err().to_string().contains("not an OpenSSH private key"));
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o644)).unwrap();
        assert!(load(folder).unwrap_err().to_string().contains("open to others"));
    }
}
