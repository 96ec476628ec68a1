use super::Exercise;
use crate::engine::Monitor;
use crate::interp::with_large_stack;

fn mark(exercise: &Exercise, submission: &str) -> Result<(), String> {
    with_large_stack(|| exercise.mark("answer.gb", submission, &Monitor::default())).unwrap()
}

fn exercise(name: &str) -> Exercise {
    Exercise::built_in()
        .into_iter()
        .find(|exercise| exercise.is_called(name))
        .unwrap()
}

#[test]
fn every_exercise_fails_as_handed_out_passes_its_solution_and_rejects_a_wrong_answer() {
    let course = Exercise::built_in();
    assert_eq!(
        course.len(),
        std::fs::read_dir("stdlib/course").unwrap().count()
    );
    for exercise in course {
        assert!(
            mark(&exercise, &exercise.handout()).is_err(),
            "{}",
            exercise.name
        );
        assert_eq!(
            mark(
                &exercise,
                &exercise.with_answer(exercise.solution.as_ref().unwrap())
            ),
            Ok(()),
            "{}",
            exercise.name
        );
        let reason =
            mark(&exercise, &exercise.with_answer(&exercise.wrong_answers[0])).unwrap_err();
        assert!(
            !reason.starts_with("error") && !reason.starts_with("expected"),
            "{}: {reason}",
            exercise.name
        );
        assert!(exercise.hints.len() >= 2);
    }
}

#[test]
fn checks_go_by_meaning_and_say_what_is_wrong() {
    let exercise = exercise("buchberger");
    let verdict = |answer: &str| mark(&exercise, &exercise.with_answer(answer));
    assert_eq!(
        verdict("answer = [3y^2 - 3y, x^2 - 2y^2, x^2 - 2y, x - x*y]"),
        Ok(())
    );
    assert_eq!(
        verdict("answer = [x^2 - 2y, x*y - x]").unwrap_err(),
        "S(g1, g2) leaves the remainder -2*y^2 + 2*y"
    );
}

#[test]
fn a_submission_cannot_use_what_is_banned_or_reach_the_check() {
    let exercise = exercise("11");
    for (cheat, reason) in [
        ("answer = gb(I)", "without gb"),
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
    ] {
        let verdict = mark(&exercise, &exercise.with_answer(cheat)).unwrap_err();
        assert!(verdict.contains(reason), "{cheat}: {verdict}");
    }
}
