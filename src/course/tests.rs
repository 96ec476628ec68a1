use super::Exercise;
use crate::{Monitor, NativeHost, Session};

fn session() -> Session {
    Session::new(NativeHost, &Monitor::default())
}

/// The objection to a submission, with its line if it has one.
fn mark(exercise: &str, submission: &str) -> Result<(), String> {
    let exercise = crate::Exercise::parse("sheet", exercise).unwrap();
    let verdict = session().mark(&exercise, "answer.gb", submission);
    verdict.map_err(|error| match error.place() {
        Some(place) => format!("line {}: {error}", place.line),
        None => error.to_string(),
    })
}

fn load(exercise: &str) -> Result<(), String> {
    let loaded =
        crate::Exercise::parse("sheet", exercise).and_then(|exercise| session().verify(&exercise));
    loaded.map_err(|error| error.report(None, false))
}

const BUCHBERGER: &str = include_str!("../../stdlib/course/11-buchberger.gb");
const SETUP: &str = "# Title\nring R = QQ[x, y]\n#: task\nanswer = nothing\n";

#[test]
fn every_exercise_passes_its_solution_and_says_what_is_wrong_with_another_answer() {
    for entry in std::fs::read_dir("stdlib/course").unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        assert_eq!(load(&text), Ok(()));
        let exercise = Exercise::parse("sheet", &text).unwrap();
        assert_eq!(mark(&text, exercise.solution().unwrap()), Ok(()), "{text}");
        let reason = mark(
            &text,
            &exercise.with_answer(&exercise.wrong_answers[0].text),
        )
        .unwrap_err();
        let is_accident = ["line", "expected", "the exercise"]
            .iter()
            .any(|start| reason.starts_with(start));
        assert!(
            !is_accident && exercise.hints.len() >= 2,
            "{text}: {reason}"
        );
    }
}

#[test]
fn checks_go_by_meaning_and_the_answer_may_stand_alone() {
    let basis = "[3y^2 - 3y, x^2 - 2y^2, monic(2x^2 - 4y), x - x*y]";
    for right in [
        format!("answer = {basis}"),
        basis.into(),
        format!("answer = gens(ideal({basis})); quit()"),
    ] {
        assert_eq!(mark(BUCHBERGER, &right), Ok(()), "{right}");
    }
    assert_eq!(
        mark(BUCHBERGER, "answer = [x^2 - 2y, x*y - x]").unwrap_err(),
        "S(g1, g2) leaves the remainder -2*y^2 + 2*y"
    );
    assert!(
        Exercise::parse("", BUCHBERGER)
            .unwrap()
            .handout()
            .contains("may call only spoly, divide, ideal,")
    );
}

#[test]
fn a_submission_cannot_use_what_is_banned_or_reach_the_check() {
    for (cheat, reason) in [
        (
            "\n\nanswer = gb(I)",
            "line 3: this exercise is to be done without gb",
        ),
        ("answer = builtin(\"gb\")(I)", "without builtin"),
        (
            "answer = naive_buchberger([x^2 - 2y, x*y - x], grevlex)",
            "without naive_buchberger",
        ),
        (
            "fn check_basis(a, b, c) { }\nanswer = [x]",
            "not in the ideal",
        ),
        ("I = ideal(x)\nanswer = [x]", "not in the ideal"),
        ("import \"Cargo.toml\"", "files cannot be read"),
        ("\nanswer = zip(1, 2)", "line 2"),
    ] {
        let verdict = mark(BUCHBERGER, cheat).unwrap_err();
        assert!(verdict.contains(reason), "{cheat}: {verdict}");
    }
    let synonym = format!("{SETUP}#: forbid fibers\n#: check\nanswer == 1");
    assert!(
        mark(&synonym, "answer = fibres")
            .unwrap_err()
            .contains("without fibres")
    );
}

#[test]
fn a_false_anywhere_in_the_check_fails_the_answer() {
    for check in [
        "answer == 1\ntrue",
        "answer == 1; n = 2; n == 2",
        "for i in 1..2 { answer == 1 or i == 2 }",
        "if true { answer == 1; true }",
        "fn judge(a) { a == 1; true }\njudge(answer)",
        "n = 0\nwhile n < 1 { n += 1; answer == 1 }",
    ] {
        let exercise = format!("{SETUP}#: check\n{check}");
        assert_eq!(mark(&exercise, "answer = 1"), Ok(()), "{check}");
        assert_eq!(
            mark(&exercise, "answer = 2"),
            Err("the answer is not right".into()),
            "{check}"
        );
    }
    let listed = format!("{SETUP}#: check\n[a == 1 for a in answer]");
    assert!(
        mark(&listed, "answer = [2]")
            .unwrap_err()
            .contains("its line 6 gives a list")
    );
}

#[test]
fn an_authors_slip_fails_when_the_exercise_is_loaded() {
    let check = "#: check\nanswer == 1\n";
    for (rest, complaint) in [
        (
            format!("#: forbid normalfrom\n{check}"),
            "did you mean normalform?",
        ),
        (
            format!("#: by-hand\n#: allow spolly\n{check}"),
            "line 6: spolly is no builtin",
        ),
        (format!("#: forbid\ngb\n{check}"), "`gb` would be ignored"),
        (format!("#: forbid\n{check}"), "lists no names"),
        (format!("#: allow gb\n{check}"), "has no effect"),
        (
            format!("#: by-hand\n#: allow gb\n#: forbid gb\n{check}"),
            "both allowed and forbidden",
        ),
        (format!("#: by-hand gb\n{check}"), "would be ignored"),
        (format!("  #: chek\n{check}"), "no section"),
        (format!("{check}{check}"), "a second"),
        (format!("#: wrong\nanswer = (2\n{check}"), "line 6"),
        (
            format!("#: wrong\nanswer = 2/2\n{check}"),
            "listed as wrong",
        ),
        (
            format!("#: solution\nanswer = 2\n{check}"),
            "own solution fails",
        ),
        (
            "#: check answer == 2\nanswer != 3".into(),
            "would be ignored",
        ),
        ("#: check\n# later".into(), "is no exercise"),
        (
            "#: check\nanswer = 1\ntrue".into(),
            "replaces the student's answer",
        ),
        ("#: check\nright = answer == 1".into(), "tests nothing"),
        ("#: check\nanwser == 1".into(), "never looks at answer"),
        (
            "#: check\ncheck_equl(answer, 1)".into(),
            "did you mean check_equal?",
        ),
        (
            "#: solution\nanswer = x\n#: check\nanswer - x".into(),
            "gives a polynomial",
        ),
    ] {
        let report = load(&format!("{SETUP}{rest}")).expect_err(&rest);
        assert!(report.contains(complaint), "{rest}: {report}");
    }
    for (exercise, complaint) in [
        (format!("#: task\nanswer = 1\n{check}"), "passes the task"),
        (
            format!("1/0\n#: task\nanswer = 0\n{check}"),
            "the definitions fail",
        ),
        (
            format!("n = abs(1)\n#: task\nanswer = 0\n#: forbid abs\n{check}"),
            "without abs",
        ),
    ] {
        assert!(
            load(&exercise).unwrap_err().contains(complaint),
            "{exercise}"
        );
    }
    assert_eq!(load(&format!("{SETUP}{check}")), Ok(()));
}

#[test]
fn by_hand_points_writes_down_but_does_not_solve() {
    let exercise = "# Title\nring R = QQ[x, y], lex\nI = ideal(x - 1, y^2 - 4)\n\
        #: task\nanswer = nothing\n#: by-hand\n#: check\nideal(answer) == I";
    assert_eq!(mark(exercise, "answer = points([(1, 2), (1, -2)])"), Ok(()));
    let objection = mark(exercise, "answer = points(I)").unwrap_err();
    assert!(objection.contains("without points(I)"), "{objection}");
    // The order of a ring that the student declares again does not matter.
    assert_eq!(
        mark(exercise, "ring R = QQ[x, y]\nanswer = [x - 1, y^2 - 4]"),
        Ok(())
    );
    assert!(mark(exercise, "ring R = QQ[x, y]\nanswer = [x - 1, y - 2]").is_err());
}
