//! The one way in which a file is written.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::Error;
use crate::format::unpacked;

/// Writes a file whole or not at all: after a failure, what was there before is still there.
///
/// The contents go to a new file in the same folder, which then takes the place and the permissions
/// of the old one. A symbolic link is followed. A pipe or a device is written to directly.
///
/// # Errors
/// If the file or its folder cannot be written.
pub fn write_whole(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, contents.as_ref()).map_err(|source| Error::io(path, source))
}

/// As [`write_whole`], packed if the name ends in `.gz`.
pub(super) fn write_text(path: &Path, text: &str) -> Result<(), Error> {
    if unpacked(path) == path {
        return write_whole(path, text);
    }
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    write_whole(
        path,
        packer.write_all(text.as_bytes()).and_then(|()| packer.finish()).expect("a vector takes any bytes"),
    )
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    let target = match &old {
        Some(old) if !old.is_file() => return fs::write(path, contents),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        Some(_) => fs::canonicalize(path)?,
        None => path.to_owned(),
    };
    let (draft, mut file) = create_beside(&target)?;
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(contents))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, target)).inspect_err(|_| _ = fs::remove_file(&draft))
}

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static DRAFTS: AtomicU64 = AtomicU64::new(0);
    loop {
        let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
        let draft = target.with_file_name(format!(".semigram-{}-{number}.tmp", std::process::id()));
        match File::create_new(&draft) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((draft, created?)),
        }
    }
}
