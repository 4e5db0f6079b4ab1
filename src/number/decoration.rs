//! What an enclosure says of a function besides its values, after the decorations of IEEE 1788.
//!
//! This is the one source of continuity. A theorem that needs a function to be defined, continuous
//! or analytic asks its [`Image`], and is not used if the answer is no.

use super::interval::Interval;

/// How regular a function is on a box. The variants are in rising order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Smoothness {
    /// It may jump.
    Unknown,
    /// It is continuous on the part of the box where it is defined.
    Continuous,
    /// Its formula, without any conditions, is analytic about each point of the box.
    Analytic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decoration {
    /// Whether it is certainly defined at every point of the box.
    pub(crate) defined: bool,
    pub(crate) smoothness: Smoothness,
}

/// What a function makes of a box.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Image {
    /// Any values that it has are in the interval.
    Values(Interval, Decoration),
    /// It is defined at no point.
    Empty,
}

impl Image {
    /// A function that may be undefined somewhere is not called analytic.
    pub(crate) fn new(values: Interval, defined: bool, smoothness: Smoothness) -> Self {
        let most = if defined {
            Smoothness::Analytic
        } else {
            Smoothness::Continuous
        };
        Image::Values(
            values,
            Decoration {
                defined,
                smoothness: smoothness.min(most),
            },
        )
    }

    /// The image under a function that is defined and analytic on all the box.
    pub(crate) fn smooth(values: Interval) -> Self {
        Image::new(values, true, Smoothness::Analytic)
    }

    /// The image of which nothing is known.
    pub(crate) fn unknown() -> Self {
        Image::new(Interval::entire(), false, Smoothness::Unknown)
    }

    /// This, with no more claimed than `defined` and `smoothness`.
    pub(crate) fn at_most(self, defined: bool, smoothness: Smoothness) -> Self {
        match self {
            Image::Values(values, own) => Image::new(
                values,
                own.defined && defined,
                own.smoothness.min(smoothness),
            ),
            Image::Empty => Image::Empty,
        }
    }

    pub(crate) fn smoothness(&self) -> Smoothness {
        match self {
            Image::Values(_, decoration) => decoration.smoothness,
            Image::Empty => Smoothness::Continuous,
        }
    }

    /// The values, unless there are certainly none.
    pub(crate) fn values(self) -> Option<Interval> {
        match self {
            Image::Values(values, _) => Some(values),
            Image::Empty => None,
        }
    }

    /// The values, if the function is certainly defined.
    pub(crate) fn total(self) -> Option<Interval> {
        self.at_least(Smoothness::Unknown)
    }

    /// The values, if the function is certainly defined and continuous.
    pub(crate) fn continuous(self) -> Option<Interval> {
        self.at_least(Smoothness::Continuous)
    }

    /// The values, if the function is certainly defined and analytic.
    pub(crate) fn analytic(self) -> Option<Interval> {
        self.at_least(Smoothness::Analytic)
    }

    fn at_least(self, least: Smoothness) -> Option<Interval> {
        match self {
            Image::Values(values, own) if own.defined && own.smoothness >= least => Some(values),
            Image::Values(..) | Image::Empty => None,
        }
    }
}
