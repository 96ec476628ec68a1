//! Finding the files that code names, and importing them.

use super::Interpreter;
use crate::formats::read_text;
use crate::syntax::Span;
use crate::value::{Failure, Outcome, Scope, Value};
use itertools::Itertools;
use std::path::{Path, PathBuf};
use std::rc::Rc;

impl Interpreter {
    pub fn require_files(&self) -> Outcome<()> {
        if self.may_use_files {
            Ok(())
        } else {
            Err(Failure::new("files cannot be read or written here"))
        }
    }

    /// A file to be read, as `span` names it: in the working folder, or else beside that script.
    pub fn locate(&self, name: &str, span: Span) -> Outcome<PathBuf> {
        self.require_files()?;
        let exists = |path: &Path| self.host.locate(path).is_some();
        let beside = self.beside_script(name, span);
        let is_beside = !exists(Path::new(name)) && exists(&beside);
        Ok(if is_beside { beside } else { name.into() })
    }

    pub(super) fn beside_script(&self, name: &str, span: Span) -> PathBuf {
        let script = self.sources[span.source as usize].path.as_deref();
        script
            .and_then(Path::parent)
            .map_or(name.into(), |folder| folder.join(name))
    }

    /// Runs a file's statements in `scope`, showing nothing, and returns its last value.
    pub fn run_file(&mut self, path: &Path, scope: &Rc<Scope>) -> Outcome<Value> {
        self.require_files()?;
        let text = read_text(self.host(), path)?;
        let identity = self.host.locate(path).unwrap_or(path.into());
        if let Some(first) = self.importing.iter().position(|open| *open == identity) {
            let circle = self.importing[first..].iter().chain([&identity]);
            let mut names =
                circle.map(|open| open.file_name().unwrap_or_default().to_string_lossy());
            return Err(Failure::new(format!(
                "these files import each other: {}",
                names.join(" → ")
            ))
            .hint("move what they share to a file of its own"));
        }
        self.importing.push(identity);
        let result = self.run_in(scope, &path.display().to_string(), &text, Some(path));
        self.importing.pop();
        result
    }
}
