//! The prompt, driven through a pseudo-terminal.
#![cfg(unix)]

use rexpect::session::{PtySession, spawn_command};
use std::path::Path;

fn start(folder: &Path) -> PtySession {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_groeb"));
    command.current_dir(folder).env("TERM", "xterm").env("NO_COLOR", "1").env("GROEB_HISTORY", folder.join("history"));
    let mut session = spawn_command(command, Some(20_000)).unwrap();
    session.exp_string("> ").unwrap();
    session
}

/// Types keys, and waits for some text and then for the next prompt, before which keys would be lost.
fn exchange(session: &mut PtySession, keys: &str, expected: &str) {
    session.send(keys).unwrap();
    session.flush().unwrap();
    session.exp_string(expected).unwrap();
    session.exp_string("\x1b[?2004h").unwrap();
}

#[test]
fn continuation_completion_errors_and_saving() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = start(folder.path());
    exchange(&mut session, "ring R = QQ[x, y]\r", "\x1b[?2004l");
    session.exp_string("QQ[x, y]> ").unwrap();
    exchange(&mut session, "I = ideal(x^2 - 2,\ry - x); degree(I) + 100\r", "102");
    exchange(&mut session, "normalf\t(x^2*y, I)\r", "2*y");
    exchange(&mut session, "len(solve(I, certi\ttrue)) + 500\r", "502");
    exchange(&mut session, "S = solve(I); len(S)*111\r", "222");
    exchange(&mut session, "S[2].po\t\r", "(sqrt(2), sqrt(2))");
    exchange(&mut session, "kept = 6*7; xy\r", "write x*y");
    exchange(&mut session, "\x1b[200~a = kept\nb = a + 1\nb\x1b[201~\r", "43");
    exchange(&mut session, "save(\"work.gb\")\r", "\x1b[?2004l");
    exchange(&mut session, "read(\"wor\t\") + 1000\r", "1043");
    session.send("gb(").unwrap();
    session.flush().unwrap();
    session.exp_string("gb(I, order=").unwrap();
    exchange(&mut session, "\x03", "\x1b[?2004l");
    session.send_line("quit").unwrap();
    session.exp_eof().unwrap();
    assert!(std::fs::read_to_string(folder.path().join("history")).unwrap().contains("normalform(x^2*y, I)"));
}

#[test]
fn a_long_basis_shows_progress_and_stops_on_ctrl_c() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = start(folder.path());
    session.send_line("ring R = GF(32003)[x1..x10]; kept = 6*7; gb(cyclic(10))").unwrap();
    session.exp_string("pairs waiting").unwrap();
    exchange(&mut session, "\x03", "interrupted");
    exchange(&mut session, "kept + degree(katsura(10))\r", "554");
}
