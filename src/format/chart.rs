//! Draws curves and points as SVG. The sheet is opaque, so a chart reads the same on a dark page.

use std::fmt::Write;

use rug::Float;

use super::escape::xml;
use super::scale::{Scale, log10};

/// The colours of Okabe and Ito, which stay distinct with the common kinds of colour blindness.
const COLOURS: [&str; 6] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000",
];
const DASHES: [&str; 4] = ["none", "7 4", "2 3", "9 3 2 3"];
const INK: &str = "#222222";
const GRID: &str = "#dddddd";
/// The usual width of a character.
const LETTER: f64 = 7.4;
/// Ticks to place and write a point on linear scales, and on those that need MPFR.
const LINEAR_POINT_TICKS: u64 = 700;
const CURVED_POINT_TICKS: u64 = 6_000;
/// Ticks to draw the axes and the legend that a trace may need.
const TRACE_TICKS: u64 = 200_000;

/// A curve, or a cloud of dots. A point that is not finite is a gap.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub(crate) label: String,
    pub(crate) points: Vec<(f64, f64)>,
    pub(crate) dots: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Chart {
    pub(crate) traces: Vec<Trace>,
    /// Labelled points.
    pub(crate) marks: Vec<(f64, f64, String)>,
    pub(crate) labels: [String; 2],
    pub(crate) logarithmic: [bool; 2],
    /// The points are angles in radians, and radii.
    pub(crate) polar: bool,
    /// Each trace has axes of its own.
    pub(crate) panels: bool,
}

/// A rectangle of the sheet, and the ranges that it shows.
struct Frame {
    corner: (f64, f64),
    size: (f64, f64),
    scales: [Scale; 2],
}

impl Frame {
    fn polar(reach: f64, left: f64, width: f64) -> Frame {
        Frame {
            corner: (left + 40.0, 30.0),
            size: (width - 80.0, width - 80.0),
            scales: [0, 1].map(|_| Scale::spanning([-reach, reach].into_iter(), false, 0.0)),
        }
    }

    fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (
            self.corner.0 + self.size.0 * self.scales[0].share(x),
            self.corner.1 + self.size.1 * (1.0 - self.scales[1].share(y)),
        )
    }
}

fn text(svg: &mut String, (x, y): (f64, f64), anchor: &str, more: &str, text: &str) {
    _ = writeln!(
        svg,
        r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}"{more}>{}</text>"#,
        xml(&shortened(text))
    );
}

fn line(svg: &mut String, from: (f64, f64), to: (f64, f64), style: &str) {
    _ = writeln!(
        svg,
        r#"<path d="M{:.1} {:.1}L{:.1} {:.1}" {style}/>"#,
        from.0, from.1, to.0, to.1
    );
}

fn shortened(text: &str) -> String {
    if text.chars().count() > 72 {
        text.chars().take(70).chain(['…']).collect()
    } else {
        text.to_owned()
    }
}

fn stroke(index: usize, width: f64) -> String {
    format!(
        r#"fill="none" stroke="{}" stroke-width="{width}" stroke-dasharray="{}""#,
        COLOURS[index % 6],
        DASHES[index / 6 % 4]
    )
}

fn finite(point: &(f64, f64)) -> bool {
    point.0.abs() < 1e300 && point.1.abs() < 1e300
}

impl Chart {
    /// A point in the coordinates of the scales.
    fn project(&self, (x, y): (f64, f64)) -> (f64, f64) {
        if self.polar {
            let (sin, cos) = Float::with_val(53, x).sin_cos(Float::new(53));
            return (y * cos.to_f64(), y * sin.to_f64());
        }
        (
            if self.logarithmic[0] { log10(x) } else { x },
            if self.logarithmic[1] { log10(y) } else { y },
        )
    }

    /// Replaces the labels of the axes for which one is `given`.
    pub(crate) fn relabel(&mut self, given: [Option<&str>; 2]) {
        for (label, given) in self.labels.iter_mut().zip(given) {
            *label = given.map_or_else(|| label.clone(), str::to_owned);
        }
    }

    /// Ticks that drawing a trace of so many `points` adds, if there are so many `marks`.
    pub(crate) fn trace_ticks(&self, points: usize, marks: usize) -> u64 {
        let point = if self.polar || self.logarithmic.contains(&true) {
            CURVED_POINT_TICKS
        } else {
            LINEAR_POINT_TICKS
        };
        let repeated = if self.panels { marks } else { 0 };
        TRACE_TICKS + points as u64 * point + repeated as u64 * CURVED_POINT_TICKS
    }

    pub(crate) fn svg(&self) -> String {
        crate::parallel::free_caches_at_exit();
        let project = |trace: &Trace| {
            trace
                .points
                .iter()
                .map(|&point| self.project(point))
                .collect()
        };
        let points: Vec<Vec<(f64, f64)>> = self.traces.iter().map(project).collect();
        let count = if self.panels { points.len() } else { 1 };
        let (width, height) = match (self.polar, self.panels) {
            (true, true) => (300.0, 290.0),
            (true, false) => (560.0, 540.0),
            (false, true) => (400.0, 320.0),
            (false, false) => (720.0, 440.0),
        };
        let reach = self.polar.then(|| self.reach(&points));
        let mut body = String::new();
        for panel in 0..count {
            let shown = if self.panels {
                panel..panel + 1
            } else {
                0..points.len()
            };
            let left = panel as f64 * width;
            let frame = match reach {
                Some(reach) => Frame::polar(reach, left, width),
                None => self.frame(&points[shown.clone()], left, (width, height)),
            };
            if self.polar {
                polar_axes(&mut body, &frame)
            } else {
                self.axes(&mut body, &frame)
            }
            let Frame {
                corner: (x, y),
                size: (w, h),
                ..
            } = frame;
            let clip = format!(
                r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}"/>"#,
                x - 4.0,
                y - 4.0,
                w + 8.0,
                h + 8.0
            );
            _ = writeln!(
                body,
                "<clipPath id=\"frame{panel}\">{clip}</clipPath>\n<g clip-path=\"url(#frame{panel})\">"
            );
            shown.for_each(|index| self.trace(&mut body, &frame, index, &points[index]));
            body.push_str("</g>\n");
            for (x, y, label) in &self.marks {
                let Some((x, y)) = Some(self.project((*x, *y)))
                    .filter(finite)
                    .map(|point| frame.at(point))
                else {
                    continue;
                };
                _ = writeln!(
                    body,
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{INK}"/>"#
                );
                text(&mut body, (x + 7.0, y - 7.0), "start", "", label);
            }
        }
        let total = width * count as f64;
        let mut bottom = self.legend(&mut body, height, width, total);
        if let Some(reach) = reach {
            let radii: Vec<String> = rings(reach).map(|ring| ring.1).collect();
            let axes = format!("angle: {}; radius: {}", self.labels[0], self.labels[1]);
            for line in [axes, format!("rings at {}", radii.join(", "))] {
                text(&mut body, (total / 2.0, bottom + 6.0), "middle", "", &line);
                bottom += 20.0;
            }
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{total}\" height=\"{bottom}\" viewBox=\"0 0 {total} {bottom}\" \
             font-family=\"sans-serif\" font-size=\"13\" fill=\"{INK}\" role=\"img\">\n<title>{} against {}</title>\n\
             <rect width=\"{total}\" height=\"{bottom}\" fill=\"#ffffff\"/>\n{body}</svg>\n",
            xml(&self.labels[1]),
            xml(&self.labels[0]),
        )
    }

    /// The `points` of some traces, and the marks.
    fn with_marks(&self, points: &[Vec<(f64, f64)>]) -> Vec<(f64, f64)> {
        let marks = self.marks.iter().map(|mark| self.project((mark.0, mark.1)));
        points.iter().flatten().copied().chain(marks).collect()
    }

    /// The radius that every polar panel shows.
    fn reach(&self, points: &[Vec<(f64, f64)>]) -> f64 {
        let radii = self
            .with_marks(points)
            .into_iter()
            .filter(finite)
            .map(|(x, y)| {
                Float::with_val(53, x)
                    .hypot(&Float::with_val(53, y))
                    .to_f64()
            });
        radii.fold(1e-300, f64::max) * 1.02
    }

    fn frame(&self, points: &[Vec<(f64, f64)>], left: f64, (width, height): (f64, f64)) -> Frame {
        let all = self.with_marks(points);
        let mut heights: Vec<f64> = all
            .iter()
            .filter(|point| finite(point))
            .map(|point| point.1)
            .collect();
        heights.sort_by(f64::total_cmp);
        // The few values next to a pole would flatten all the others.
        let tail = heights.len() / 25;
        let middle = heights.get(tail..heights.len() - tail).unwrap_or_default();
        let span = |values: &[f64]| {
            values
                .last()
                .zip(values.first())
                .map_or(0.0, |(hi, lo)| hi - lo)
        };
        let spiky = self.traces.iter().all(|trace| !trace.dots)
            && span(&heights) > 12.0 * span(middle)
            && span(middle) > 0.0;
        let across = all.iter().map(|point| point.0).filter(|x| x.abs() < 1e300);
        let x = Scale::spanning(
            across,
            self.logarithmic[0],
            if self.traces.iter().any(|trace| trace.dots) {
                0.02
            } else {
                0.0
            },
        );
        let y = Scale::spanning(
            if spiky { middle } else { &heights }.iter().copied(),
            self.logarithmic[1],
            if spiky { 0.3 } else { 0.05 },
        );
        let margin = 44.0
            + LETTER
                * y.ticks(8)
                    .iter()
                    .map(|tick| tick.1.chars().count())
                    .max()
                    .unwrap_or(0) as f64;
        Frame {
            corner: (left + margin, 20.0),
            size: (width - margin - 36.0, height - 76.0),
            scales: [x, y],
        }
    }

    fn axes(&self, svg: &mut String, frame: &Frame) {
        let Frame {
            corner: (left, top),
            size: (width, height),
            scales,
        } = frame;
        let grid = format!(r#"stroke="{GRID}""#);
        let longest = scales[0]
            .ticks(8)
            .iter()
            .map(|tick| tick.1.chars().count())
            .max()
            .unwrap_or(0);
        for (value, label) in
            scales[0].ticks(((width / (LETTER * longest as f64 + 24.0)) as u32).clamp(2, 8))
        {
            let x = frame.at((value, 0.0)).0;
            line(svg, (x, *top), (x, top + height), &grid);
            text(svg, (x, top + height + 18.0), "middle", "", &label);
        }
        for (value, label) in scales[1].ticks(8) {
            let y = frame.at((0.0, value)).1;
            line(svg, (*left, y), (left + width, y), &grid);
            text(svg, (left - 7.0, y + 4.0), "end", "", &label);
        }
        _ = writeln!(
            svg,
            r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" fill="none" stroke="{INK}"/>"#
        );
        text(
            svg,
            (left + width / 2.0, top + height + 40.0),
            "middle",
            "",
            &self.labels[0],
        );
        let margin = 26.0
            + LETTER
                * scales[1]
                    .ticks(8)
                    .iter()
                    .map(|tick| tick.1.chars().count())
                    .max()
                    .unwrap_or(0) as f64;
        text(
            svg,
            (-(top + height / 2.0), left - margin),
            "middle",
            r#" transform="rotate(-90)""#,
            &self.labels[1],
        );
    }

    fn trace(&self, svg: &mut String, frame: &Frame, index: usize, points: &[(f64, f64)]) {
        let dots = self.traces[index].dots;
        let (mut path, mut previous): (String, Option<(f64, f64)>) = (String::new(), None);
        for point in points {
            let before = std::mem::replace(&mut previous, Some(*point).filter(finite));
            let Some((x, y)) = previous.map(|point| frame.at(point)) else {
                continue;
            };
            let pole = |before: (f64, f64)| {
                before.1 * point.1 < 0.0 && (frame.at(before).1 - y).abs() > frame.size.1
            };
            // A move with a stroke of no length draws a dot, so a lone point shows.
            _ = if dots || before.is_none_or(pole) {
                write!(path, "M{x:.1} {y:.1}h0")
            } else {
                write!(path, "L{x:.1} {y:.1}")
            };
        }
        let width = if dots {
            4.5
        } else if self.polar {
            1.2
        } else {
            1.8
        };
        _ = writeln!(
            svg,
            r#"<path d="{path}" {} stroke-linecap="round" stroke-linejoin="round"/>"#,
            stroke(index, width)
        );
    }

    /// Draws the legend from `top` down, and says where it ends.
    fn legend(&self, svg: &mut String, top: f64, panel: f64, total: f64) -> f64 {
        let (mut x, mut y) = (40.0, top + 6.0);
        for (index, trace) in self.traces.iter().enumerate() {
            let length = 34.0 + LETTER * shortened(&trace.label).chars().count() as f64;
            if self.panels {
                x = (index as f64 + 0.5) * panel - length / 2.0;
            } else if x > 40.0 && x + length > total - 10.0 {
                (x, y) = (40.0, y + 20.0);
            }
            let (start, width) = if trace.dots {
                (x + 26.0, 6.0)
            } else {
                (x, 2.5)
            };
            line(
                svg,
                (start, y - 4.0),
                (x + 26.0, y - 4.0),
                &format!(r#"{} stroke-linecap="round""#, stroke(index, width)),
            );
            text(svg, (x + 34.0, y), "start", "", &trace.label);
            x += length + 22.0;
        }
        y + 16.0
    }
}

fn polar_axes(svg: &mut String, frame: &Frame) {
    let (centre, reach, radius) = (frame.at((0.0, 0.0)), frame.scales[0].hi, frame.size.0 / 2.0);
    let half = std::f64::consts::FRAC_1_SQRT_2;
    for (step, (x, y)) in [(1.0, 0.0), (half, half), (0.0, 1.0), (-half, half)]
        .into_iter()
        .enumerate()
    {
        for (side, degrees) in [(1.0, 45 * step), (-1.0, 45 * step + 180)] {
            line(
                svg,
                centre,
                (centre.0 + side * x * radius, centre.1 - side * y * radius),
                &format!(r#"stroke="{GRID}""#),
            );
            let place = (
                centre.0 + side * x * (radius + 20.0),
                centre.1 - side * y * (radius + 14.0) + 4.0,
            );
            text(
                svg,
                place,
                "middle",
                r#" font-size="11""#,
                &format!("{degrees}°"),
            );
        }
    }
    for (value, _) in rings(reach) {
        let ring = radius * value / reach;
        _ = writeln!(
            svg,
            r#"<circle cx="{:.1}" cy="{:.1}" r="{ring:.1}" fill="none" stroke="{GRID}"/>"#,
            centre.0, centre.1
        );
    }
}

/// The radii of the rings of a dial, with their labels. Those go below it, where no curve can touch them.
fn rings(reach: f64) -> impl Iterator<Item = (f64, String)> {
    let ticks = Scale::spanning([0.0, reach].into_iter(), false, 0.0).ticks(6);
    ticks.into_iter().filter(|ring| ring.0 > 0.0)
}
