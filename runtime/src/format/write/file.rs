//! The one way in which a file is written.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::Error;
use crate::format::unpacked;

/// Writes a file whole or not at all: after a failure, what was there before is still there.
///
/// The contents go to a new file in the same folder, which then takes the place, the owner and the
/// permissions of the old one. A symbolic link is followed, even to a file that does not exist yet.
///
/// Some files cannot be replaced, and are written to directly, so that a failure may leave them cut
/// short: a pipe, a device, an open file such as `/dev/stdout`, and a file whose owner cannot be kept.
///
/// # Errors
/// If the file or its folder cannot be written.
pub fn write_whole(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, contents.as_ref()).map_err(|source| Error::io(path, source))
}

/// As [`write_whole`], packed if the name ends in `.gz`.
#[cfg_attr(on_demand, inline)]
pub(super) fn write_text(path: &Path, text: &str) -> Result<(), Error> {
    if unpacked(path) == path {
        return write_whole(path, text);
    }
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(text.as_bytes()).and_then(|()| packer.finish()).expect("a vector takes any bytes");
    write_whole(path, packed)
}

#[cfg_attr(on_demand, inline)]
fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let target = match follow_links(path)? {
        Target::Named(target) => target,
        // The shell has made it empty already, or else asked to append.
        Target::Descriptor => return File::options().append(true).open(path)?.write_all(contents),
    };
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if !old.is_file() => return fs::write(path, contents),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let (temporary, file) = create_beside(&target)?;
    if old.as_ref().is_some_and(|old| copy_owner(old, &file).is_err()) {
        drop(file);
        fs::remove_file(&temporary)?;
        return fs::write(target, contents);
    }
    let outcome = fill(file, old.as_ref(), contents).and_then(|()| fs::rename(&temporary, target));
    if outcome.is_err() {
        _ = fs::remove_file(&temporary);
    }
    outcome
}

/// The owner must be set before this, since a change of owner clears some permissions.
#[cfg_attr(on_demand, inline)]
fn fill(mut file: File, old: Option<&Metadata>, contents: &[u8]) -> io::Result<()> {
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    file.write_all(contents)?;
    file.sync_all()
}

enum Target {
    /// No link; it need not exist.
    Named(PathBuf),
    /// A file that some process has open, as `/dev/stdout` is.
    Descriptor,
}

#[cfg_attr(on_demand, inline)]
fn follow_links(path: &Path) -> io::Result<Target> {
    /// As in Linux.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let folder = path.parent().unwrap_or(Path::new(""));
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            return Ok(Target::Descriptor);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Target::Named(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a cycle"))
}

#[cfg(unix)]
fn copy_owner(old: &Metadata, new: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let own = new.metadata()?;
    if own.uid() == old.uid() && own.gid() == old.gid() {
        return Ok(());
    }
    fchown(new, Some(old.uid()), Some(old.gid()))
}

#[cfg(not(unix))]
fn copy_owner(_: &Metadata, _: &File) -> io::Result<()> {
    Ok(())
}

#[cfg_attr(on_demand, inline)]
fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static CREATED: AtomicU64 = AtomicU64::new(0);
    loop {
        let number = CREATED.fetch_add(1, Ordering::Relaxed);
        let temporary = target.with_file_name(format!(".semigram-{}-{number}.tmp", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((temporary, created?)),
        }
    }
}
