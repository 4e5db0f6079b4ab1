//! The ways in which exact work ends without its result.

use crate::error::Error;
use crate::limits::OutOfWork;

/// Why a computation ended without its result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    OutOfWork,
    /// The region is empty.
    Undefined,
    /// The method does not reach this far, for the reason given.
    Stuck(String),
    /// A unit was refined, so the atoms made so far are too coarse.
    Restart,
}

pub(crate) type Try<T> = Result<T, Stop>;

impl From<OutOfWork> for Stop {
    fn from(_: OutOfWork) -> Self {
        Stop::OutOfWork
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Stuck(error.message().to_owned())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::OutOfWork | Stop::Restart => OutOfWork.into(),
            Stop::Undefined => Error::undecided("the expression is defined nowhere"),
            Stop::Stuck(reason) => Error::undecided(reason),
        }
    }
}
