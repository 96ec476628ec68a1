//! Why a computation gave no answer.

use bytesize::ByteSize;

/// The result of anything in the engine that can fail or be stopped.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a computation gave no answer. The messages are written for the person who asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// [`Monitor::interrupt`](super::monitor::Monitor::interrupt) was called.
    #[error("interrupted")]
    Interrupted,
    /// The time limit passed.
    #[error("the time limit was reached")]
    TimedOut,
    /// The memory limit, in bytes, was or would have been passed.
    #[error("this needs more memory than the limit of {}", ByteSize(*.0))]
    OutOfMemory(u64),
    /// The result was refused before any work was done; the text gives its size.
    #[error("the result would be too large: {0}")]
    TooLarge(String),
    /// An exponent passed 2³¹ − 1.
    #[error("an exponent would pass the limit of 2^31 - 1")]
    ExponentOverflow,
    /// Zero was inverted.
    #[error("division by zero")]
    DivisionByZero,
    /// The question needs finitely many solutions.
    #[error("this ideal has infinitely many solutions (dimension {})", .free.len())]
    InfinitelyManySolutions {
        /// A largest set of variables that can be chosen freely.
        free: Vec<String>,
    },
    /// The input makes no sense for the question.
    #[error("{message}")]
    Invalid {
        /// What is wrong.
        message: String,
        /// What to do about it.
        hint: Option<String>,
    },
    /// The image modulo one prime is of no use. The modular driver catches this and draws another.
    #[error("an unlucky prime was drawn")]
    UnluckyPrime,
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Error::Invalid {
            message: message.into(),
            hint: None,
        }
    }

    pub(crate) fn with_hint(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Error::Invalid {
            message: message.into(),
            hint: Some(hint.into()),
        }
    }
}
