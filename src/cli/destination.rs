//! What the name of an output stands for, and how each kind of destination is written.

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use clap::builder::{OsStringValueParser, TypedValueParser};
use tempfile::TempPath;

/// Links that lead to one another before they are taken for a loop, as in Linux.
const MOST_LINKS: usize = 40;

/// The name of standard output.
pub const STANDARD_OUTPUT: &str = "-";

/// Reads the name of an output. One that looks like an option is refused.
pub fn name() -> impl TypedValueParser<Value = PathBuf> {
    OsStringValueParser::new().try_map(|name: OsString| {
        // `shielded` has put the space there.
        match name.to_str().and_then(|name| name.strip_prefix(" -")) {
            Some(rest) => Err(format!(
                "it looks like an option; if it is the name, write ./-{rest}"
            )),
            None if name.is_empty() => Err("the name is empty".to_owned()),
            None => Ok(PathBuf::from(name)),
        }
    })
}

/// What all the names of one regular file have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FileId {
    #[cfg(unix)]
    Inode(u64, u64),
    /// The path without links, of a file that is yet to be made or where there are no inodes.
    Path(PathBuf),
}

impl FileId {
    /// The regular file that `path` leads to, if there is one.
    pub fn of(path: &Path) -> Option<FileId> {
        let found = path.metadata().ok().filter(Metadata::is_file)?;
        FileId::inode(&found).or_else(|| path.canonicalize().ok().map(FileId::Path))
    }

    /// The regular file that a standard stream is open on, if there is one.
    pub fn of_stream(descriptor: i32) -> Option<FileId> {
        let found = duplicate(descriptor).and_then(|file| file.metadata());
        FileId::inode(&found.ok().filter(Metadata::is_file)?)
    }

    #[cfg(unix)]
    fn inode(found: &Metadata) -> Option<FileId> {
        use std::os::unix::fs::MetadataExt;
        Some(FileId::Inode(found.dev(), found.ino()))
    }

    #[cfg(not(unix))]
    fn inode(_: &Metadata) -> Option<FileId> {
        None
    }
}

/// Where an output goes.
pub enum Destination {
    Stream(Stream),
    /// A path without links, where there is a regular file, a folder or nothing.
    Entry(PathBuf),
}

/// What cannot be replaced, and so is written as it stands.
pub enum Stream {
    StandardOutput,
    /// One that this process was started with. Opening its file again would lose its position.
    Descriptor(i32),
    /// A device, a pipe, or a descriptor of another process.
    Special(PathBuf),
}

impl Destination {
    /// Follows links one at a time, since the last may lead nowhere, or stand for a descriptor.
    pub fn of(name: &Path) -> io::Result<Destination> {
        if name.as_os_str() == STANDARD_OUTPUT {
            return Ok(Destination::Stream(Stream::StandardOutput));
        }
        let mut path = name.to_owned();
        for _ in 0..MOST_LINKS {
            let (Some(folder), Some(last), false) =
                (path.parent(), path.file_name(), path.is_dir())
            else {
                return path.canonicalize().map(Destination::Entry);
            };
            let folder = Path::new(".").join(folder).canonicalize()?;
            path = folder.join(last);
            if let Some(stream) = Stream::descriptor(&folder, &path)? {
                return Ok(Destination::Stream(stream));
            }
            match path.symlink_metadata() {
                Ok(found) if found.is_symlink() => path = folder.join(path.read_link()?),
                Ok(found) if !found.is_file() => {
                    return Ok(Destination::Stream(Stream::Special(path)));
                }
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => return Ok(Destination::Entry(path)),
            }
        }
        Err(io::Error::other("its links form a loop"))
    }
}

impl Stream {
    /// The descriptor that `path` stands for, if its `folder` is a list of descriptors.
    fn descriptor(folder: &Path, path: &Path) -> io::Result<Option<Stream>> {
        let listed = folder.ends_with("fd") && folder.starts_with("/proc");
        if !listed && folder != Path::new("/dev/fd") {
            return Ok(None);
        }
        let number = path
            .symlink_metadata()
            .ok()
            .and_then(|_| path.file_name()?.to_str()?.parse().ok())
            .ok_or_else(|| io::Error::other("that descriptor is not open"))?;
        let own = !listed || folder.starts_with(Path::new("/proc/self").canonicalize()?);
        Ok(Some(if own {
            Stream::Descriptor(number)
        } else {
            Stream::Special(path.to_owned())
        }))
    }

    pub fn open(&self) -> io::Result<Box<dyn Write>> {
        Ok(match self {
            Stream::StandardOutput => Box::new(io::stdout().lock()),
            Stream::Descriptor(number) => Box::new(duplicate(*number)?),
            Stream::Special(path) => Box::new(File::options().append(true).open(path)?),
        })
    }
}

#[cfg(unix)]
fn duplicate(descriptor: i32) -> io::Result<File> {
    // SAFETY: it is a standard stream or was seen to be open, and is borrowed only to be copied.
    let borrowed = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
    borrowed.try_clone_to_owned().map(File::from)
}

#[cfg(not(unix))]
fn duplicate(_: i32) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

/// The file at `path`, if there is one. It is an error if it may not be written: replacing it
/// would need only the folder's permission.
fn replaceable(path: &Path) -> io::Result<Option<Metadata>> {
    match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Ok(found) if found.is_file() && found.permissions().readonly() => Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "it is read-only",
        )),
        _ => File::options().write(true).open(path)?.metadata().map(Some),
    }
}

/// Gives `file` the mode of the `earlier` one, and its group and owner as far as the system allows.
fn inherit(file: &File, earlier: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(file, None, Some(earlier.gid()));
        _ = fchown(file, Some(earlier.uid()), None);
    }
    file.set_permissions(earlier.permissions())
}

/// A file that takes the place of `path` when it is committed. On Linux it has no name until then,
/// so that a long run which is interrupted leaves nothing behind.
pub fn draft(path: &Path) -> io::Result<AtomicWriteFile> {
    let earlier = replaceable(path)?;
    let draft = AtomicWriteFile::open(path)?;
    earlier.map_or(Ok(()), |earlier| inherit(draft.as_file(), &earlier))?;
    Ok(draft)
}

/// A whole file that waits beside `path` to take its place. It is closed, so any number can wait.
pub fn stage(path: &Path, content: &str) -> io::Result<TempPath> {
    let earlier = replaceable(path)?;
    let mut staged = tempfile::Builder::new()
        .prefix(".apsidal-")
        .make_in(path.parent().unwrap_or(path), |name| File::create_new(name))?;
    if let Some(earlier) = &earlier {
        inherit(staged.as_file(), earlier)?;
    }
    staged.as_file_mut().write_all(content.as_bytes())?;
    if earlier.is_some() {
        staged.as_file().sync_all()?;
    }
    Ok(staged.into_temp_path())
}

/// Makes a folder and those above it. For a link that leads nowhere, it makes what that names.
pub fn make_folder(name: &Path) -> io::Result<()> {
    if name.as_os_str().is_empty() || name.is_dir() {
        return Ok(());
    }
    name.parent().map_or(Ok(()), make_folder)?;
    match Destination::of(name)? {
        Destination::Entry(path) => fs::create_dir_all(path),
        Destination::Stream(_) => Err(ErrorKind::NotADirectory.into()),
    }
}
