//! Reading text in any common encoding, and writing a file whole or not at all.

use crate::host::Host;
use crate::value::{Failure, Outcome};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::ErrorKind;
use std::path::Path;

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub fn read_bytes(host: &dyn Host, path: &Path) -> Outcome<Vec<u8>> {
    host.read(path).map_err(|error| {
        if error.kind() != ErrorKind::NotFound {
            return Failure::new(format!("cannot read {}: {error}", path.display()));
        }
        let failure = Failure::new(format!("there is no file {}", path.display()));
        let sought = host
            .locate(Path::new("."))
            .map(|working| working.join(path));
        match sought.as_deref().and_then(Path::parent) {
            Some(folder) => failure.hint(format!("it was sought in {}", folder.display())),
            None => failure,
        }
    })
}

pub fn read_text(host: &dyn Host, path: &Path) -> Outcome<String> {
    decode(&read_bytes(host, path)?)
        .ok_or_else(|| Failure::new(format!("{} is not a text file", path.display())))
}

/// A file's bytes as text: UTF-8, UTF-16 or else Windows-1252, with every kind of line end as `\n`. `None` for binary
/// data.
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

pub fn write_atomically(host: &dyn Host, path: &Path, contents: &str) -> Outcome<()> {
    let written = host.write(path, contents.as_bytes());
    written
        .map_err(|error| Failure::new(format!("cannot write {}: {}", path.display(), error.kind())))
}
