//! The program as a user runs it: scripts, flags, statuses and limits.

mod common;

use common::{groeb, shown};
use std::io::Read;
use std::path::Path;
use std::process::Stdio;

fn scripts(folder: &Path) -> Vec<std::path::PathBuf> {
    let paths = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                scripts(&path)
            } else {
                vec![path]
            }
        })
        .filter(|path| path.extension().unwrap() == "gb")
        .collect()
}

#[test]
fn acceptance_scripts_and_examples_run_and_ignore_threads_kernel_and_seed() {
    for script in [
        scripts(Path::new("tests/acceptance")),
        scripts(Path::new("examples")),
    ]
    .concat()
    {
        let first = shown(groeb().arg(&script));
        assert_eq!(
            shown(
                groeb()
                    .args(["--threads=1", "--seed=7"])
                    .env("GROEB_KERNEL", "portable")
                    .arg(&script)
            ),
            first,
            "{script:?}"
        );
    }
}

#[test]
fn the_phrase_book_and_the_exercise_in_the_manual_work() {
    let page = std::fs::read_to_string("docs/phrasebook.md").unwrap();
    let phrases: Vec<&str> = page
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
        .collect();
    assert!(
        shown(groeb().args(["-e", &phrases.join("\n")]))
            .starts_with("[y^2 - 1, x^2 - y]\nx*y\ntrue\n")
    );

    let page = std::fs::read_to_string("docs/teaching.md").unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("sheet1.gb"),
        page.split("```gb")
            .nth(1)
            .unwrap()
            .split("```")
            .next()
            .unwrap()
            .trim_start(),
    )
    .unwrap();
    let handout = shown(groeb().current_dir(&folder).args(["handout", "sheet1.gb"]));
    let answers = [
        ("=right", "answer = [y^2 - x, x*y - 1, x^2 - y]"),
        ("cheats", "answer = gb(I)"),
        (
            "hoards",
            "L = [1]; answer = [[i] for i in 1..10^5 for j in 1..i]",
        ),
        ("loops", "while true { }"),
        ("reads", "import \"sheet1.gb\""),
        ("wrong", "answer = [x^2 - y, x*y - 1]"),
    ];
    std::fs::create_dir(folder.path().join("answers")).unwrap();
    for (name, answer) in answers {
        std::fs::write(
            folder.path().join(format!("answers/{name}.gb")),
            handout.replace("answer = nothing", answer),
        )
        .unwrap();
    }
    let marks = shown(groeb().current_dir(&folder).args([
        "grade",
        "sheet1.gb",
        "answers",
        "--timeout=3",
        "--max-memory=80MB",
    ]));
    let marks: Vec<&str> = marks.lines().collect();
    assert_eq!(
        marks[..3],
        [
            "submission,mark,comment",
            "'=right,1,",
            "cheats,0,line 10: this exercise is to be done without gb"
        ]
    );
    assert!(marks[3].starts_with("hoards,0,") && marks[3].contains("limit"));
    assert_eq!(
        marks[4..],
        [
            "loops,0,line 10: the time limit was reached",
            "reads,0,line 10: files cannot be read or written here",
            "wrong,0,\"S(g1, g2) leaves the remainder -y^2 + x\""
        ]
    );
}

#[test]
fn the_course_keeps_progress() {
    let folder = tempfile::tempdir().unwrap();
    let learn = |words: &[&str]| {
        String::from_utf8(
            groeb()
                .current_dir(&folder)
                .arg("learn")
                .args(words)
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap()
    };
    let answer = |text: &str| {
        let path = folder.path().join("groeb-course/01-polynomials.gb");
        std::fs::write(&path, std::fs::read_to_string(&path).unwrap() + text).unwrap();
    };
    assert!(learn(&[]).contains("Exercise 1 of"));
    answer("answer = x\n");
    assert!(learn(&[]).contains("Not yet"));
    assert!(!learn(&["hint"]).contains("Hint 2") && learn(&["hint"]).contains("Hint 2"));
    answer("answer = y^2 + x^2 - x*y\n");
    assert!(learn(&[]).contains("Exercise 2 of") && learn(&["list"]).starts_with("[x] 01"));

    std::fs::copy(
        "tests/stored/progress-1.json",
        folder.path().join("groeb-course/progress.json"),
    )
    .unwrap();
    assert!(learn(&[]).contains("Exercise 3 of") && learn(&["hint"]).contains("Hint 2"));
}

#[test]
fn statuses_and_streams() {
    let run = |arguments: &[&str]| {
        let output = groeb().args(arguments).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    assert_eq!(
        run(&["-e", "a = 2", "-e", "a + 1; _*2"]),
        (0, "3\n6\n".into(), String::new())
    );
    assert_eq!(
        run(&["-q", "-e", "time(args)", "-", "one", "-2"]),
        (0, "[\"one\", \"-2\"]\n".into(), String::new())
    );
    assert!(
        matches!(run(&["-e", "1; assert(false); 2"]), (1, output, errors) if output == "1\n" && !errors.contains('\x1b'))
    );
    assert!(run(&["--color=always", "-e", "oops"]).2.contains('\x1b'));
    assert!(matches!(run(&["absent.gb"]), (1, _, errors) if errors.contains("no file absent.gb")));
    assert_eq!(
        [
            run(&["--threads=0"]).0,
            run(&["--frobnicate"]).0,
            run(&["-e", "quit(3)"]).0
        ],
        [2, 2, 3]
    );
    assert!(
        run(&["completions", "bash"]).1.contains("--max-memory")
            && run(&["--help"]).1.contains("Examples:")
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = groeb()
        .args(["-e", "while true { print(1) }"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 2])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

/// Each runs under a cap on time and memory that only a change in complexity would break.
#[test]
fn large_inputs_work_and_larger_ones_are_refused() {
    let terms: Vec<String> = (0..100_000)
        .map(|i| format!("{}*x^{}*y^{}", i + 1, i % 400, i / 400))
        .collect();
    let cases = [
        (format!("len(terms({}))", terms.join(" + ")), "100000"),
        (
            format!(
                "ring S = QQ[x1..x2000]; {}",
                ["x1", "x2"].repeat(50_000).join(" + ")
            ),
            "50000*x1 + 50000*x2",
        ),
        (
            "f = 0; for i in 1..100000 { f += x^i }; degree(f)".into(),
            "100000",
        ),
        (
            "L = []; for i in 1..200000 { L += [(i, 0)] }; len(staircase(points(L), lex))".into(),
            "200000",
        ),
        (
            "ring S = GF(7)[x1..x1000]; dim(ideal([v^2 - 1 for v in S.vars[2..1000]]))".into(),
            "1",
        ),
        (
            "ring S = GF(7)[x1..x23]; len(normalset(ideal(S.vars)^2))".into(),
            "24",
        ),
        (
            "gb(ideal(x^(2^31 - 1) - y, y^2 - y))[2]".into(),
            "x^2147483647 - y",
        ),
        (
            "fn depth(n) { if n == 0 { 0 } else { depth(n - 1) + 1 } }; depth(5000)".into(),
            "5000",
        ),
        ("(".repeat(100_000), "nested more than 1000"),
        (format!("{}x", "-".repeat(100_001)), "-x"),
        (
            "L = []; while true { L = [L] }".into(),
            "nested more than 20000",
        ),
        (
            "ring S = QQ[x1..x10001]".into(),
            "from 1 to 10000 variables",
        ),
        ("n = 3; while true { n *= n }".into(), "too large"),
        ("2^(1/5000)".into(), "of degree 5000"),
        ("approx(1/3, 10^7)".into(), "a million digits"),
        (
            "c = 2^(1/3); for i in 1..30000 { c = c + c }".into(),
            "more than 20000 operations",
        ),
        (
            "[a, b, c] = [p^(1/17) for p in [2, 3, 5]]; a + b + c == c + b + a".into(),
            "degree up to 4913",
        ),
        ("GF(2^20000)".into(), "at most 2^16384"),
        (
            "c = sum([p^(1/5) for p in [2, 3, 5]]); c*c - c^2 == 0".into(),
            "true",
        ),
        ("L = []; while true { L += [[1, 2, 3]] }".into(), "memory"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (code, expected) in cases {
        std::fs::write(
            folder.path().join("case.gb"),
            format!("ring R = QQ[x, y]\n{code}"),
        )
        .unwrap();
        let output = groeb()
            .current_dir(&folder)
            .args(["--timeout=60", "--max-memory=400MB", "case.gb"])
            .output()
            .unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            matches!(output.status.code(), Some(0 | 1))
                && text.lines().next().unwrap().contains(expected),
            "{expected}: {text}"
        );
    }
}

/// The time is that of the run before, so every call is cut short at some random step and then asked again.
#[test]
fn an_interrupted_computation_leaves_nothing_wrong() {
    let ring = groeb::Ring::over_rationals(&["a", "b", "c", "d"], groeb::Order::Lex).unwrap();
    let equations = [
        "a^2 + 3b*c - d - 1",
        "b^2 - 2a*d + c - 2",
        "c^3 + a*b - d",
        "d^3 - a - b*c",
    ]
    .map(|f| ring.parse(f).unwrap());
    let monitor = groeb::Monitor::default();
    let start = std::time::Instant::now();
    let expected = ring.ideal(&equations).unwrap().basis(&monitor).unwrap();
    let whole = start.elapsed();
    for tenth in 0..10 {
        let ideal = ring.ideal(&equations).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(whole * tenth / 10);
                monitor.interrupt();
            });
            assert!(ideal.basis(&monitor).map_or_else(
                |error| error.to_string() == "interrupted",
                |basis| basis == expected
            ));
        });
        monitor.resume();
        assert_eq!(ideal.basis(&monitor).unwrap(), expected);
    }
}

#[test]
fn a_folder_from_an_archive_is_graded_cleanly() {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in [
        ("zip/__MACOSX/class/._ada.gb", "\0\x05"),
        ("zip/class/.DS_Store", "\0"),
        ("zip/class/ada.gb", "x^2 - x*y + y^2"),
        ("zip/class/._ada.gb", "\0\x05"),
        ("zip/class/bob/._one.gb", "\0\x05"),
        (
            "zip/class/bob/one.gb",
            "# mine\r\nanswer = x^2 - xy + y^2\r\n",
        ),
        ("zip/class/eve/week 1/one.gb", "answer = y^2 - x*y + x^2"),
        ("notes.csv", "name,remark\n"),
    ] {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let grade = |output: &str| {
        let words = ["grade", "1", "zip", "-o", output];
        let status = groeb()
            .current_dir(&folder)
            .args(words)
            .output()
            .unwrap()
            .status;
        (
            status.success(),
            std::fs::read_to_string(folder.path().join(output)).unwrap(),
        )
    };
    let marks = "submission,mark,comment\nada,1,\nbob,0,line 2: xy is not defined\neve,1,\n";
    assert_eq!(grade("marks.csv"), (true, marks.into()));
    assert_eq!(grade("marks.csv"), (true, marks.into()));
    assert_eq!(grade("notes.csv"), (false, "name,remark\n".into()));
}

#[cfg(target_os = "linux")]
fn in_shell(preamble: &str, arguments: &[&str]) -> std::process::Command {
    let mut command = std::process::Command::new("sh");
    command.args([
        "-c",
        &format!("{preamble}; exec \"$@\""),
        "sh",
        env!("CARGO_BIN_EXE_groeb"),
    ]);
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_from_outside_is_the_memory_limit_and_the_prompt_survives_it() {
    use std::io::Write;
    let session = "kept = 6*7\n\
        fn endless(n) { 1 + endless(n) }\nendless(1)\n\
        fn hoard() { L = []; while true { L += [1..1000] } }\nhoard()\n\
        len(1..10^8)\nring R = QQ[x1..x5]; kept + degree(katsura(5))\n";
    for limit in ["ulimit -v 200000", "ulimit -d 100000"] {
        let mut command = in_shell(limit, &["-i", "--max-memory=20GB"]);
        let mut child = command.env("GROEB_HISTORY", "").spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(session.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        for complaint in ["more memory than the limit of", "nested", "too large"] {
            assert!(errors.contains(complaint), "{limit}: {errors}");
        }
        assert!(output.stdout.ends_with(b"58\n"), "{limit}: {errors}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_interrupt_stays_ignored() {
    let arguments = ["--timeout=0.5", "-e", "print(1); while true { }"];
    let mut child = in_shell("trap '' INT", &arguments).spawn().unwrap();
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut [0; 2])
        .unwrap();
    let kill = format!("kill -INT {}", child.id());
    std::process::Command::new("sh")
        .args(["-c", &kill])
        .status()
        .unwrap();
    let errors = child.wait_with_output().unwrap().stderr;
    assert!(errors.starts_with(b"error: the time limit"));
}
