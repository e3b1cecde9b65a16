//! How a command ends badly, and what it says on the way.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::ExitCode;

use semigram::{Error, ErrorKind};

/// The exit status for a bad file or a bad call.
pub const BAD_INPUT: u8 = 2;

pub enum Failure {
    Library(Error),
    Output(io::Error),
    /// The causes are on stderr already.
    Reported,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        match self {
            // Whoever reads the output has all that they want.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Library(error) if is_closed_pipe(&error) => return ExitCode::SUCCESS,
            Self::Output(error) => say("error", format_args!("cannot write the output: {error}")),
            Self::Library(error) => complain(&error),
            Self::Reported => {}
        }
        ExitCode::from(BAD_INPUT)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// An output file may be a pipe too, as `/dev/stdout` is.
fn is_closed_pipe(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Io { source, .. } if source.kind() == io::ErrorKind::BrokenPipe)
}

/// An error's message, with the option that helps, if there is one.
pub fn describe(error: &Error) -> String {
    match error.kind() {
        ErrorKind::Limit { limit, .. } => format!("{error}; raise it with `--limit {limit}=N`"),
        ErrorKind::Timeout { .. } => format!("{error}; raise it with `--timeout`"),
        _ => error.to_string(),
    }
}

/// The same words, for a limit that only the command has.
pub fn describe_limit(name: &'static str, bound: u64) -> impl Display {
    struct Exceeded(&'static str, u64);

    impl Display for Exceeded {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let Self(name, bound) = self;
            write!(f, "the work exceeds the limit `{name}`, which is {bound}; raise it with `--limit {name}=N`")
        }
    }

    Exceeded(name, bound)
}

/// Ends the process from a place that cannot return an error.
pub fn end_with(error: impl Display) -> ! {
    say("error", error);
    std::process::exit(BAD_INPUT.into())
}

/// Says an error's message: as one error, unless each of its lines is a mistake of its own.
fn complain(error: &Error) {
    let message = describe(error);
    match error.kind() {
        ErrorKind::Invalid(mistakes) if mistakes.iter().all(|it| !it.message().contains('\n')) => {
            for line in message.lines() {
                say("error", line);
            }
        }
        ErrorKind::Invalid(mistakes) => {
            for mistake in mistakes {
                say("error", mistake);
            }
        }
        _ => say("error", message),
    }
}

pub fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        say("warning", warning);
    }
}

/// Writes a message to stderr. If that is closed, there is no one to tell.
pub fn say(severity: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{severity}: {message}");
}
