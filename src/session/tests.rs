use super::{Data, Error, ErrorKind, Event, Formula, Role, Session, Term, Value};
use crate::{Host, Monitor, NativeHost};
use itertools::Itertools;
use num_rational::BigRational;
use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Files that are kept in memory.
#[derive(Default)]
struct Folder(RefCell<HashMap<PathBuf, Vec<u8>>>);

impl Host for Folder {
    fn now(&self) -> Duration {
        NativeHost.now()
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0
            .borrow()
            .get(path)
            .cloned()
            .ok_or(io::ErrorKind::NotFound.into())
    }

    fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().insert(path.into(), contents.into());
        Ok(())
    }
}

fn session() -> Session {
    let mut session = Session::new(Folder::default(), &Monitor::default());
    eval(&mut session, "ring R = QQ[x, y]");
    session
}

fn ignore(_: Event) -> Result<(), Error> {
    Ok(())
}

fn eval(session: &mut Session, code: &str) -> Value {
    session.eval(code, ignore).unwrap()
}

fn text(session: &mut Session, code: &str) -> String {
    eval(session, code).text().unwrap()
}

#[test]
fn events_come_in_order_and_in_each_form() {
    let mut seen = Vec::new();
    let code = "print(1); time(x/2); S = explain(spoly(x^2, x*y - 1)); draw(x - y); [1, x]";
    let listener = |event: Event| {
        seen.push(match event {
            Event::Value(value) => format!("{} {}", value.latex()?, value.export("json")?),
            Event::Text(text) => text.into(),
            Event::Note(note) => note[..9].into(),
            Event::Explanation(steps) => steps.latex().contains("x^{2}").to_string(),
            Event::Picture(picture) => picture.svg().contains("<svg").to_string(),
            Event::Progress { .. } => return Ok(()),
        });
        Ok(())
    };
    let last = session().eval(code, listener).unwrap();
    assert_eq!(seen[..3], ["1", "\n", "that took"]);
    assert_eq!(seen[3..6], ["\\frac{1}{2} x \"1/2*x\"\n", "true", "true"]);
    assert_eq!(
        (seen.len(), last.kind(), last.layout(20).unwrap().as_str()),
        (7, "list", "[1, x]")
    );
    assert!(
        eval(&mut session(), "points([(0, 1)])")
            .export("svg")
            .unwrap()
            .contains("<svg")
    );
}

#[test]
fn an_error_has_a_kind_and_a_place_in_the_code_just_run() {
    let mut session = session();
    eval(&mut session, "fn f(a) { 1/a }");
    let mut error = |code| session.eval(code, ignore).unwrap_err();
    assert_eq!(error("1 +* 2").kind(), ErrorKind::Syntax);
    assert_eq!(error("quit(3)").kind(), ErrorKind::Quit(3));
    let inside = error("α = 1\nα + f(0)");
    let place = inside.place().unwrap();
    assert_eq!((place.range, place.line, place.column), (12..16, 2, 5));
    assert!(inside.message() == "division by zero" && inside.report(None, false).contains("1/a"));
    let wrapped = error("x = 3").report(Some(40), false);
    assert!(
        wrapped
            .lines()
            .skip(1)
            .all(|line| line.chars().count() <= 40),
        "{wrapped}"
    );
}

#[test]
fn each_way_to_stop_keeps_the_definitions_with_or_without_a_thread() {
    for has_thread in [true, false] {
        let monitor = Monitor::default();
        let mut session = Session::new(NativeHost, &monitor);
        if !has_thread {
            session.watchdog.do_without_thread();
        }
        let at_progress = |act: &dyn Fn() -> Result<(), Error>, session: &mut Session| {
            let listener = |event: Event| match event {
                Event::Progress { .. } => act(),
                _ => Ok(()),
            };
            session
                .eval("kept = 7; while true { }", listener)
                .unwrap_err()
        };
        let from_afar = || {
            std::thread::scope(|scope| drop(scope.spawn(|| monitor.interrupt())));
            Ok(())
        };
        assert_eq!(
            at_progress(&from_afar, &mut session).kind(),
            ErrorKind::Interrupted
        );
        assert_eq!(
            at_progress(&|| Err(Error::new("enough")), &mut session).message(),
            "enough"
        );
        session.set_time_limit(Some(Duration::from_millis(30)));
        assert_eq!(
            at_progress(&|| Ok(()), &mut session).kind(),
            ErrorKind::TimeLimit
        );
        session.set_time_limit(None);
        assert_eq!(text(&mut session, "kept"), "7");
        assert_eq!(session.history(), "kept = 7\n".repeat(3) + "kept\n");
    }
}

#[test]
fn values_cross_as_data_and_in_the_value_format() {
    let mut first = session();
    let original = eval(
        &mut first,
        "{a: [1/3, 10^30, \"\\\"; quit()\", (true,)], f: 2x*y - 1/2}",
    );
    let mut second = session();
    fn rebuilt(value: &Value, session: &Session) -> Value {
        let all = |items: Vec<Value>| items.iter().map(|item| rebuilt(item, session)).collect();
        let data = match value.data() {
            Data::List(items) => Data::List(all(items)),
            Data::Tuple(items) => Data::Tuple(all(items)),
            Data::Record(fields) => Data::Record(
                fields
                    .into_iter()
                    .map(|(name, field)| (name, rebuilt(&field, session)))
                    .collect(),
            ),
            other => other,
        };
        session.value(data).unwrap()
    }
    second.set("copy", &rebuilt(&original, &second)).unwrap();
    eval(&mut second, "ring S = GF(5)[t]; ideal = 0");
    let stored = second
        .compute(&original.export("gb").unwrap(), &[], ignore)
        .unwrap();
    second.set("stored", &stored).unwrap();
    assert_eq!(text(&mut second, "copy"), original.text().unwrap());
    assert_eq!(text(&mut second, "copy == stored"), "true");

    let number = |n: i32| {
        second
            .value(Data::Number(BigRational::from_integer(n.into())))
            .unwrap()
    };
    let term = |exponent, n| Term {
        exponents: vec![exponent],
        coefficient: number(n),
    };
    let terms = vec![term(0, 3), term(2, 6), term(0, 3)];
    let ring = second.ring().unwrap();
    let f = second.value(Data::Polynomial { ring, terms }).unwrap();
    let result = second.compute("ideal(f)", &[("f", &f)], ignore).unwrap();
    assert_eq!(result.text().unwrap(), "ideal(t^2 + 1)");

    let function = eval(&mut first, "[fn() { 1 }]");
    assert!(first.set("g", &function).is_ok() && second.set("g", &function).is_err());
    assert!(
        ["t", "a b", "for", ""]
            .iter()
            .all(|name| second.set(name, &f).is_err())
    );
}

#[test]
fn files_are_the_hosts_and_saving_loses_none() {
    let mut session = session();
    eval(
        &mut session,
        "write(\"p.csv\", points([(1, 2)]))  # a table",
    );
    assert_eq!(text(&mut session, "read(\"p.csv\")"), "[[1, 2]]");
    assert!(!Path::new("p.csv").exists() && session.eval("read(\"Cargo.toml\")", ignore).is_err());
    eval(&mut session, "save(\"work.gb\"); n = 1; save(\"work.gb\")");
    let saved = session.read_text(Path::new("work.gb")).unwrap();
    assert!(
        saved.ends_with("# a table\nread(\"p.csv\")\nn = 1\n"),
        "{saved}"
    );
    let refusal = session.eval("save(\"p.csv\")", ignore).unwrap_err();
    assert_eq!(text(&mut session, "read(\"p.csv\")"), "[[1, 2]]");
    eval(&mut session, refusal.hints()[0].split_once(": ").unwrap().1);
    assert!(
        session
            .read_text(Path::new("p.csv"))
            .unwrap()
            .starts_with("ring")
    );
}

#[test]
fn it_helps_with_typing() {
    let mut session = session();
    eval(
        &mut session,
        "record = [{width: 1}]; fn twice(a, by=2) { a*by }",
    );
    let candidates = |code| session.complete(code).candidates;
    assert_eq!(candidates("1 + record[1].w"), ["width"]);
    assert_eq!(candidates("twice(gb(x), by"), ["by="]);
    assert_eq!(
        (session.complete("2twi").start, candidates("2twi")),
        (1, vec!["twice".into()])
    );
    assert_eq!(
        session.signature("gb(twice([1, (").unwrap(),
        "twice(a, by=2)"
    );
    let roles: Vec<Role> = session
        .highlight("if gb(x) a # 1")
        .iter()
        .map(|token| token.role)
        .collect();
    assert_eq!(
        roles,
        [
            Role::Keyword,
            Role::Builtin,
            Role::Open,
            Role::Variable,
            Role::Close,
            Role::Comment
        ]
    );
    assert!(Session::is_unfinished("[1,") && !Session::is_unfinished("[1,)"));
    assert!(
        session.help("gb").unwrap().starts_with("gb(")
            && session.help("twice").unwrap().starts_with("twice(")
    );
}

#[test]
fn a_small_stack_is_enough() {
    let job = || {
        let mut session = session();
        eval(
            &mut session,
            "fn depth(n) { if n == 0 { 0 } else { depth(n - 1) + 1 } }",
        );
        assert_eq!(text(&mut session, "depth(5000)"), "5000");
        assert!(
            session
                .eval("depth(-1)", ignore)
                .unwrap_err()
                .message()
                .contains("nested")
        );
        let deep = eval(&mut session, "L = []; for i in 2..20000 { L = [L] }; L");
        assert_eq!(text(&mut session, "L == L"), "true");
        drop(session);
        assert_eq!(deep.text().unwrap().len(), 40_000);
        assert!(deep.latex().is_ok() && deep.export("gb").is_ok() && deep.layout(80).is_ok());
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(job);
    thread.unwrap().join().unwrap();
}

#[test]
fn the_program_uses_only_what_is_public() {
    for entry in std::fs::read_dir("src/cli").unwrap() {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let private = [
            "api", "builtins", "course", "engine", "formats", "interp", "render", "session",
            "syntax", "value",
        ];
        for module in private {
            let paths = ["crate::", "{", " "].map(|before| format!("{before}{module}::"));
            assert!(
                !paths.iter().any(|path| source.contains(path)),
                "{module} in {source}"
            );
        }
    }
}

/// A formula in brackets and operators, which shows its whole structure.
fn spelled(formula: &Formula) -> String {
    match formula {
        Formula::Number(number) => number.to_string(),
        Formula::Name(name) => name.clone(),
        Formula::Polynomial { bases, terms } => {
            let term = |term: &Term<Formula>| {
                format!("{}{:?}", spelled(&term.coefficient), term.exponents)
            };
            let bases = bases.iter().map(spelled).join(", ");
            format!("({bases}: {})", terms.iter().map(term).join(" + "))
        }
        Formula::SquareRoot(radicand) => format!("sqrt {}", spelled(radicand)),
        Formula::Quotient(parts) => parts.iter().map(spelled).join(" / "),
        Formula::Root {
            coefficients,
            index,
        } => {
            format!(
                "root {index} of {}",
                coefficients.iter().map(spelled).join(" ")
            )
        }
    }
}

#[test]
fn formulas_are_exact_over_every_kind_of_field() {
    for (code, expected) in [
        ("x^2/2 - y", "(x, y: 1/2[2, 0] + -1[0, 1])"),
        ("1/(2x)", "(x, y: 1/2[0, 0]) / (x, y: 1[1, 0])"),
        ("2^(1/3)", "root 0 of -2 0 0 1"),
        ("conj(roots(x^3 - 2)[2])", "root 2 of -2 0 0 1"),
        ("(2^(1/3))^3", "2"),
        ("ring A = R / ideal(x^2 - 2); x^3", "(x, y: 2[1, 0])"),
        ("ring GF(4)[t]; a^2", "(a: 1[0] + 1[1])"),
        (
            "ring QQ(sqrt(2))[t]; sqrt(8)*t",
            "(t: (root 1 of -2 0 1: 2[1])[1])",
        ),
        ("ring QQ(p)[t]; sqrt(p)", "(sqrt (p: 1[1]): 1[1])"),
        ("ring QQ(p)[t]; t/p", "(t: (p: 1[0]) / (p: 1[1])[1])"),
    ] {
        let formula = eval(&mut session(), code).formula().unwrap();
        assert_eq!(spelled(&formula), expected, "{code}");
    }
    assert!(eval(&mut session(), "[x]").formula().is_err());
}

#[test]
fn forms_are_bounded_and_keep_text_as_text() {
    let forms = |code: &str| eval(&mut session(), code).forms(80).unwrap();
    let small = forms("x^2");
    assert_eq!((small.latex.as_deref(), small.html), (Some("x^{2}"), None));
    let product = forms("factor(x^2*(1 - y))").latex.unwrap();
    assert!(product.starts_with('-') && product.contains("{x}^{2}"));
    assert!(product.contains(r"\left(y - 1\right)"));
    let huge = forms("(x + y + 1)^60");
    assert!(huge.latex.is_none() && huge.text.len() < 3000);

    let table = forms("solve([x^2 = 2, y^2])").html.unwrap();
    assert!(table.contains(r"\(-\sqrt{2}\)") && table.contains("multiplicity"));
    let table = forms(r#"[{name: "<b>", tags: ["<i>"]} for k in 1..1000]"#)
        .html
        .unwrap();
    assert_eq!(table.matches("&lt;b&gt;").count(), 40);
    assert!(table.contains("1000 entries") && !table.contains("<i>"));
}
