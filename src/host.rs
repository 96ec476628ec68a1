//! What the language asks of its surroundings: files and a clock.

#[cfg(not(target_family = "wasm"))]
pub use native::NativeHost;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The files and the clock of a [`Session`](crate::Session). A host that defines only the clock has no files.
pub trait Host {
    /// The time since any fixed moment. It must never go back.
    fn now(&self) -> Duration;

    /// The contents of a file.
    fn read(&self, _path: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    /// Makes or replaces a file. A failure should leave the old one as it was.
    fn write(&self, _path: &Path, _contents: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// If the file or folder exists, a path that is the same however it was named.
    fn locate(&self, path: &Path) -> Option<PathBuf> {
        self.read(path).ok().map(|_| path.into())
    }
}

#[cfg(not(target_family = "wasm"))]
mod native {
    use super::Host;
    use std::fs::{self, File};
    use std::io::{self, Write};
    use std::path::{Path, PathBuf};
    use std::sync::LazyLock;
    use std::time::{Duration, Instant};

    static FIRST_READING: LazyLock<Instant> = LazyLock::new(Instant::now);

    /// The operating system's files and clock.
    #[derive(Clone, Copy, Debug, Default)]
    pub struct NativeHost;

    impl Host for NativeHost {
        fn now(&self) -> Duration {
            FIRST_READING.elapsed()
        }

        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            fs::read(path)
        }

        /// Writes beside the target and then renames.
        fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
            let old = path.metadata().ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                // A device or a pipe cannot be replaced.
                return fs::write(path, contents);
            }
            if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            let target = path.canonicalize().unwrap_or(path.into());
            let folder = target
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new("."));
            let mut file =
                tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
            file.write_all(contents)?;
            if let Some(old) = old {
                file.as_file().set_permissions(old.permissions())?;
            }
            file.as_file().sync_all()?;
            file.persist(&target).map(drop).map_err(|error| error.error)
        }

        fn locate(&self, path: &Path) -> Option<PathBuf> {
            // A pipe exists, but has no canonical path.
            let pipe = || path.exists().then(|| path.into());
            path.canonicalize().ok().or_else(pipe)
        }
    }
}
