//! Reading text in any common encoding, and writing a file whole or not at all.

use crate::value::{Failure, Outcome};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Write;
use std::path::Path;

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub fn read_bytes(path: &Path) -> Outcome<Vec<u8>> {
    std::fs::read(path).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => {
            let folder = std::path::absolute(path)
                .ok()
                .and_then(|path| path.parent().map(Path::to_path_buf))
                .unwrap_or_default();
            Failure::new(format!("there is no file {}", path.display()))
                .hint(format!("it was sought in {}", folder.display()))
        }
        _ => Failure::new(format!("cannot read {}: {error}", path.display())),
    })
}

pub fn read_text(path: &Path) -> Outcome<String> {
    decode(&read_bytes(path)?)
        .ok_or_else(|| Failure::new(format!("{} is not a text file", path.display())))
}

/// UTF-8, UTF-16 or else Windows-1252, with every kind of line end as `\n`. `None` for binary data.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let zeros_at = |parity: usize| {
        bytes
            .iter()
            .take(4096)
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let encoding = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((marked, _)), _) => marked,
        // Text in UTF-16 is mostly characters whose high byte is zero.
        _ if zeros_at(1) > bytes.len().min(4096) / 4 => UTF_16LE,
        _ if zeros_at(0) > bytes.len().min(4096) / 4 => UTF_16BE,
        (_, Ok(_)) => encoding_rs::UTF_8,
        (_, Err(_)) => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    let text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    };
    (!text.contains('\0')).then(|| text.trim_end_matches('\u{1a}').into())
}

/// Writes beside the target and then renames, so that a failure leaves the old file as it was.
pub fn write_atomically(path: &Path, contents: &str) -> Outcome<()> {
    let write = || {
        let target = path.canonicalize().unwrap_or(path.into());
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return std::fs::write(path, contents);
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(std::io::ErrorKind::PermissionDenied.into());
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(contents.as_bytes())?;
        old.map(|old| file.as_file().set_permissions(old.permissions()))
            .transpose()?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    write()
        .map_err(|error| Failure::new(format!("cannot write {}: {}", path.display(), error.kind())))
}
