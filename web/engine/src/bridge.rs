//! The module's imports and exports; `src/module.ts` is their other side.
//!
//! Only bytes cross, so no generator of bindings has to be installed. JavaScript reads what it is pointed to during
//! a call, and writes only into the inbox, after asking for room there.

use groeb::Host;
use serde_json::{Value as Json, json};
use std::cell::RefCell;
use std::io;
use std::path::Path;
use std::time::Duration;

// Sound as declared: these read only the ranges that they are given, and write only to the inbox.
#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    safe fn random() -> u32;
    safe fn is_stopped() -> bool;
    safe fn emit(json: *const u8, length: usize);
    /// If the file exists, its contents are left in the inbox.
    safe fn read_file(name: *const u8, name_length: usize) -> bool;
    safe fn write_file(name: *const u8, name_length: usize, contents: *const u8, length: usize);
}

thread_local!(static INBOX: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// Where JavaScript may write so many bytes.
// No other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn groeb_inbox(length: usize) -> *mut u8 {
    INBOX.with_borrow_mut(|inbox| {
        *inbox = vec![0; length];
        inbox.as_mut_ptr()
    })
}

/// Answers the request in the inbox.
// No other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn groeb_answer() {
    let request = serde_json::from_slice(&INBOX.take()).unwrap_or_default();
    send(&json!({"kind": "answer", "answer": crate::answer(&request)}));
}

pub fn send(event: &Json) {
    let text = event.to_string();
    emit(text.as_ptr(), text.len());
}

pub fn seed() -> u64 {
    u64::from(random()) << 32 | u64::from(random())
}

pub fn wants_stop() -> bool {
    is_stopped()
}

/// The page's clock and its files. There are no folders, so only the last part of a path counts.
pub struct PageHost;

fn file_name(path: &Path) -> io::Result<&str> {
    let name = path.file_name().and_then(|name| name.to_str());
    name.ok_or(io::ErrorKind::NotFound.into())
}

impl Host for PageHost {
    fn now(&self) -> Duration {
        Duration::from_secs_f64(milliseconds() / 1000.0)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let name = file_name(path)?;
        match read_file(name.as_ptr(), name.len()) {
            true => Ok(INBOX.take()),
            false => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let name = file_name(path)?;
        write_file(name.as_ptr(), name.len(), contents.as_ptr(), contents.len());
        Ok(())
    }
}
