//! The prompt, driven through a pseudo-terminal.
#![cfg(unix)]

use rexpect::session::{PtySession, spawn_command};
use std::path::Path;

fn start(folder: &Path) -> PtySession {
    // Tests that run in the background ignore Ctrl-C, and so would the program. A handler is not inherited.
    let _ = ctrlc::set_handler(|| std::process::exit(130));
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_groeb"));
    command
        .current_dir(folder)
        .env("TERM", "xterm")
        .env("NO_COLOR", "1")
        .env("GROEB_HISTORY", folder.join("history"));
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
    exchange(
        &mut session,
        "I = ideal(x^2 - 2,\ry - x); degree(I) + 100\r",
        "102",
    );
    exchange(&mut session, "normalf\t(x^2*y, I)\r", "2*y");
    exchange(&mut session, "len(solve(I, certi\ttrue)) + 500\r", "502");
    exchange(&mut session, "S = solve(I); len(S)*111\r", "222");
    exchange(&mut session, "S[2].po\t\r", "(sqrt(2), sqrt(2))");
    exchange(&mut session, "kept = 6*7; xy\r", "write x*y");
    exchange(
        &mut session,
        "\x1b[200~a = kept\nb = a + 1\nb\x1b[201~\r",
        "43",
    );
    exchange(&mut session, "save(\"work.gb\")\r", "\x1b[?2004l");
    exchange(&mut session, "read(\"wor\t\") + 1000\r", "1043");
    session.send("gb(").unwrap();
    session.flush().unwrap();
    session.exp_string("gb(I, order=").unwrap();
    exchange(&mut session, "\x03", "\x1b[?2004l");
    session.send_line("quit").unwrap();
    session.exp_eof().unwrap();
    assert!(
        std::fs::read_to_string(folder.path().join("history"))
            .unwrap()
            .contains("normalform(x^2*y, I)")
    );
}

#[test]
fn a_line_that_goes_on_has_a_prompt_and_the_manual_can_be_pasted() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = start(folder.path());
    session.send("sum([1000,\r").unwrap();
    session.flush().unwrap();
    session.exp_string("\n. ").unwrap();
    exchange(&mut session, "234])\r", "1234");
    let page = "> ring R = QQ[x]\n> f = (x +\n. 1)^2\n> f\nthe result\n> 111*f\n";
    exchange(
        &mut session,
        &format!("\x1b[200~{page}\x1b[201~\r"),
        "111*x^2 + 222*x + 111",
    );
    exchange(&mut session, "clear\r", "\x1b[H\x1b[J");
    exchange(&mut session, "clear = 70; clear\r", "\n70");
    exchange(&mut session, "(1 +\r\r\r", "error");
}

#[test]
fn a_long_basis_shows_progress_and_stops_on_ctrl_c() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = start(folder.path());
    session
        .send_line("ring R = GF(32003)[x1..x10]; kept = 6*7; gb(cyclic(10))")
        .unwrap();
    session.exp_string("pairs waiting").unwrap();
    exchange(&mut session, "\x03", "interrupted");
    exchange(&mut session, "kept + degree(katsura(10))\r", "554");
}

/// Each heavy job is stopped at a random moment; a small one of its kind, with a known answer, must then come right.
#[test]
fn heavy_builtins_stop_at_any_moment_and_leave_the_prompt_sound() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = start(folder.path());
    let mut rng = fastrand::Rng::with_seed(7);
    let scatter = "points([(i, i^5 + 1, i^11 + 2) for i in 1..20000])";
    for (ring, heavy, light, answer) in [
        ("QQ[x1..x14]", "gb(katsura(14))", "degree(katsura(6))", 32),
        (
            "GF(32003)[x1..x15]",
            "gb(katsura(15), lex)",
            "len(gb(katsura(6), lex))",
            6,
        ),
        (
            "QQ[x1..x12]",
            "solve(katsura(12))",
            "len(solve(katsura(5)))",
            16,
        ),
        (
            "QQ[x1..x12]",
            "decompose(katsura(12))",
            "len(decompose(ideal(x1^3 - x1) + ideal(R.vars[2..12])))",
            3,
        ),
        (
            "QQ[x1..x12]",
            "radical(katsura(12))",
            "degree(radical(ideal([v^2 for v in R.vars])))",
            1,
        ),
        (
            "QQ[x1..x10]",
            "eliminate(cyclic(10), [x1])",
            "len(gens(eliminate(ideal(x1 - x2, x1^2 - x3), [x1])))",
            1,
        ),
        (
            "QQ[x1..x10]",
            "saturate(cyclic(10), ideal(x1))",
            "dim(saturate(ideal(x1*x2), ideal(x1)))",
            9,
        ),
        (
            "GF(2^31 - 1)[x, y, z]",
            &format!("gb({scatter})"),
            "len(gb(points([(0, 0, 0), (1, 0, 0)])))",
            3,
        ),
        (
            "GF(2^31 - 1)[x]",
            "factor(x^40000 + x + 1)",
            "len(factor(x^3 - x))",
            3,
        ),
        (
            "QQ[x]",
            "kept = 6; kept += 3^10000000/(5^7000000 + 2)",
            "kept",
            6,
        ),
        ("QQ[x]", "factor(2^100003 - 1)", "len(factor(2^11 - 1))", 2),
        (
            "GF(2^200)[x]",
            "a^(3^10000000)",
            "degree(gcd(x^2 + a^2, x + a))",
            1,
        ),
        (
            "QQ[x]",
            "roots(x^20000 + x + 1)",
            "len(roots(x^5 + x + 1))",
            5,
        ),
        (
            "QQ[x, y, z, w]",
            "(1 + x + y + z + w)^110",
            "len(terms((1 + x + y)^3))",
            10,
        ),
        (
            "QQ[x]",
            "markov(margins([4, 4, 4], [[1, 2], [1, 3], [2, 3]]))",
            "len(markov(margins([3, 3], [[1], [2]])))",
            9,
        ),
    ] {
        println!("{heavy}");
        session
            .send_line(&format!("ring R = {ring}; print(111*111); {heavy}"))
            .unwrap();
        session.exp_string("12321").unwrap();
        std::thread::sleep(std::time::Duration::from_millis(rng.u64(1..600)));
        exchange(&mut session, "\x03", "interrupted");
        exchange(
            &mut session,
            &format!("{light} + 777000\r"),
            &(777_000 + answer).to_string(),
        );
    }
}
