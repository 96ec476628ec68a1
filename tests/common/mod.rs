use std::process::{Command, Stdio};

pub fn groeb() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_groeb"));
    command.stdin(Stdio::null());
    command
}

/// The standard output of a run that must succeed.
pub fn shown(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}
