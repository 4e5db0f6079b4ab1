//! The derived theory as functions of the language.

use super::energy::{ETA, stability_edge};
use super::lie::Transformed;
use super::limits::{Purpose, check_order};
use super::memory::Memory;
use super::monomial::{Monomial, Variable};
use super::parallax::{eliminate, harmonics};
use super::poly::Poly;
use super::progress::Progress;
use super::zonal::{D, Extent, HIGHEST_DEGREE, Normalised, SIGMA, W, WC, Y, Z, ZC, ratio, weight};
use crate::error::{Error, Result};
use crate::graph::definitions::Family;
use crate::graph::{Graph, Id};
use crate::number::function::Func;

/// The highest orders of `parallax`, `parallax_generator` and `stability_edge`.
const HIGHEST_PARALLAX: u32 = 11;
const HIGHEST_GENERATOR: u32 = 6;
const HIGHEST_EDGE: u32 = 11;
/// J3 and the zonals after it.
const FURTHER_ZONALS: usize = HIGHEST_DEGREE as usize - 2;

pub(crate) const FAMILIES: [Family; 6] = [
    Family {
        name: "parallax",
        parameters: &["n", "e", "s", "g"],
        optional: 0,
        build: |graph, arguments| parallax(graph, arguments, false),
    },
    Family {
        name: "parallax_generator",
        parameters: &["n", "e", "s", "g", "theta"],
        optional: 0,
        build: |graph, arguments| parallax(graph, arguments, true),
    },
    Family {
        name: "secular",
        parameters: &["n", "L", "G", "H", "mu", "alpha", "J2"],
        optional: FURTHER_ZONALS,
        build: secular,
    },
    Family {
        name: "stability_edge",
        parameters: &["n", "J", "side"],
        optional: 0,
        build: edge,
    },
    Family {
        name: "short_period_generator",
        parameters: &["f", "l", "g", "L", "G", "H", "mu", "alpha", "J2"],
        optional: 0,
        build: short_period,
    },
    Family {
        name: "long_period_generator",
        parameters: &["g", "L", "G", "H", "mu", "alpha", "J2"],
        optional: FURTHER_ZONALS,
        build: long_period,
    },
];

fn whole_number(graph: &Graph, id: Id) -> Option<i32> {
    graph
        .as_constant(id)
        .filter(|n| n.is_integer())?
        .numer()
        .to_i32()
}

fn order(graph: &Graph, id: Id, lowest: u32, highest: u32) -> Result<u32> {
    let order = whole_number(graph, id).and_then(|n| u32::try_from(n).ok());
    order
        .filter(|n| (lowest..=highest).contains(n))
        .ok_or_else(|| {
            Error::input(format!(
                "the order must be written as a whole number from {lowest} to {highest}"
            ))
        })
}

fn product(graph: &mut Graph, factors: impl IntoIterator<Item = (Id, i32)>) -> Id {
    let one = graph.constant(1);
    factors
        .into_iter()
        .filter(|factor| factor.1 != 0)
        .fold(one, |product, (base, power)| {
            let factor = graph.powi(base, power);
            graph.mul(product, factor)
        })
}

/// A polynomial in these variables alone, by Horner's rule.
fn nested(graph: &mut Graph, poly: &Poly, values: &[(Variable, Id)]) -> Id {
    let Some((&(variable, value), inner)) = values.split_first() else {
        return graph.constant(poly.terms().next().map(|term| term.1).unwrap_or_default());
    };
    let (mut sum, mut reached) = (graph.constant(0), None);
    for (&power, coefficient) in poly.coefficients(variable).iter().rev() {
        if let Some(reached) = reached {
            sum = product(graph, [(sum, 1), (value, reached - power)]);
        }
        let coefficient = nested(graph, coefficient, inner);
        (sum, reached) = (graph.add(sum, coefficient), Some(power));
    }
    product(graph, [(sum, 1), (value, reached.unwrap_or(0))])
}

fn parallax(graph: &mut Graph, arguments: &[Id], generator: bool) -> Result<Id> {
    static DERIVED: Memory<(u32, bool), Transformed> = Memory::new();
    let highest = if generator {
        HIGHEST_GENERATOR
    } else {
        HIGHEST_PARALLAX
    };
    let order = order(graph, arguments[0], 1, highest)?;
    let derived = DERIVED.recall((order, generator), |_| {
        eliminate(order, generator, &mut Progress::unwatched())
    });
    let (list, wave, sign) = match generator {
        true => (&derived.generators, Func::Sin, -1),
        false => (&derived.hamiltonian, Func::Cos, 1),
    };
    let mut sum = graph.constant(0);
    for term in harmonics(&list[order as usize - 1]) {
        let mut angle = graph.scale(arguments[3], term.g);
        if generator {
            let turning = graph.scale(arguments[4], term.theta);
            angle = graph.add(angle, turning);
        }
        let factors = [
            (graph.constant(term.coefficient * sign), 1),
            (arguments[1], term.e as i32),
            (arguments[2], term.s as i32),
            (graph.unary(wave, angle), 1),
        ];
        let term = product(graph, factors);
        sum = graph.add(sum, term);
    }
    Ok(graph.given(sum, arguments))
}

fn edge(graph: &mut Graph, arguments: &[Id]) -> Result<Id> {
    static DERIVED: Memory<u32, [Poly; 2]> = Memory::new();
    let order = order(graph, arguments[0], 0, HIGHEST_EDGE)?;
    let side = whole_number(graph, arguments[2]).filter(|side| side.unsigned_abs() == 1);
    let side =
        side.ok_or_else(|| Error::input("the side is cos(2*g), and must be written as 1 or -1"))?;
    let series = &DERIVED.recall(order, |_| stability_edge(order))[usize::from(side < 0)];
    let sum = nested(graph, series, &[(SIGMA, arguments[1])]);
    Ok(graph.given(sum, &arguments[1..2]))
}

/// The arguments L, G, H, mu, alpha, J2, J3, ..., and what is made of them.
struct Actions<'a> {
    arguments: &'a [Id],
    eta: Id,
    /// The square of the sine of the inclination.
    sine: Id,
    divisor: Id,
    /// alpha/p.
    closeness: Id,
}

impl<'a> Actions<'a> {
    fn new(graph: &mut Graph, arguments: &'a [Id]) -> Actions<'a> {
        let [l, g, h, mu, alpha] = std::array::from_fn(|k| arguments[k]);
        let (one, four, cosine) = (
            graph.constant(1),
            graph.constant(4),
            product(graph, [(h, 2), (g, -2)]),
        );
        let sine = graph.sub(one, cosine);
        let fivefold = graph.scale(sine, 5);
        Actions {
            arguments,
            eta: graph.div(g, l),
            sine,
            divisor: graph.sub(fivefold, four),
            closeness: product(graph, [(alpha, 1), (mu, 1), (g, -2)]),
        }
    }

    /// Each degree above 2 with its coefficient, unless that is written as 0.
    fn zonals(&self, graph: &Graph) -> Vec<(u32, Id)> {
        let all = (3..).zip(self.arguments[6..].iter().copied());
        all.filter(|zonal| !graph.is(zonal.1, 0)).collect()
    }

    fn extent(&self, graph: &Graph, order: u32, periodic: u32) -> Result<Extent> {
        let degrees: Vec<u32> = self.zonals(graph).iter().map(|zonal| zonal.0).collect();
        check_order(Purpose::Claim, order, degrees.last().copied().unwrap_or(2))?;
        Ok(Extent {
            order,
            degrees,
            periodic,
        })
    }

    /// The sum over the parts of `poly` that differ in sigma, the ratios or `key`, of the first two
    /// times what `rest` makes of the key and the part.
    fn sum<K: Ord>(
        &self,
        graph: &mut Graph,
        poly: &Poly,
        key: impl Fn(Monomial) -> K,
        rest: impl Fn(&mut Graph, &K, &Poly) -> Id,
    ) -> Id {
        let zonals = self.zonals(graph);
        let parts = poly.grouped(|term| {
            let ratios = zonals.iter().map(|zonal| ratio(zonal.0));
            let size = ratios.fold(SIGMA.to(term.of(SIGMA)), |size, x| size * x.to(term.of(x)));
            ((size, key(term)), term)
        });
        let mut sum = graph.constant(0);
        for ((size, key), part) in &parts {
            let mut factors: Vec<(Id, i32)> = zonals
                .iter()
                .map(|&(k, value)| (value, size.of(ratio(k))))
                .collect();
            let others: i32 = factors.iter().map(|factor| factor.1).sum();
            factors.extend([
                (self.arguments[5], size.of(SIGMA) - 2 * others),
                (self.closeness, -weight(*size) / 2),
                (rest(graph, key, part), 1),
            ]);
            let term = product(graph, factors);
            sum = graph.add(sum, term);
        }
        sum
    }

    /// A generator over G, at y = 0, for the true anomaly `f` and the argument of perigee `g`.
    fn waves(&self, graph: &mut Graph, generator: &Poly, f: Id, g: Id) -> Id {
        let (one, square) = (graph.constant(1), graph.powi(self.eta, 2));
        let squares = [graph.sub(one, square), self.sine];
        let multiples = |term: Monomial| [term.of(W) - term.of(WC), term.of(Z) - term.of(ZC)];
        // A term and its conjugate together are minus twice the imaginary part of either.
        let upper = generator.filtered(|term| term.of(Y) == 0 && multiples(term) > [0, 0]);
        let key = |term: Monomial| {
            (
                multiples(term),
                [term.of(Z) + term.of(ZC), term.of(W) + term.of(WC)],
            )
        };
        self.sum(
            graph,
            &upper.scaled(-2),
            key,
            |graph, &([k, j], powers), part| {
                let parts = [graph.scale(f, k + j), graph.scale(g, k)];
                let angle = if k + j == 0 {
                    parts[1]
                } else {
                    graph.add(parts[0], parts[1])
                };
                // The argument of w is f + g less a quarter turn.
                let wave = graph.unary(if k % 2 == 0 { Func::Sin } else { Func::Cos }, angle);
                let mut factors = vec![
                    (
                        graph.scale(wave, if matches!(k % 4, 1 | 2) { -1 } else { 1 }),
                        1,
                    ),
                    (nested(graph, part, &[(D, self.divisor)]), 1),
                ];
                for (square, power) in squares.into_iter().zip(powers) {
                    factors.extend([
                        (square, power / 2),
                        (graph.unary(Func::Sqrt, square), power % 2),
                    ]);
                }
                product(graph, factors)
            },
        )
    }
}

fn secular(graph: &mut Graph, arguments: &[Id]) -> Result<Id> {
    static DERIVED: Memory<Extent, Poly> = Memory::new();
    let order = whole_number(graph, arguments[0]).and_then(|n| u32::try_from(n).ok());
    let order = order
        .ok_or_else(|| Error::input("the order must be written as a whole number, 0 or more"))?;
    let actions = Actions::new(graph, &arguments[1..]);
    let mut sum = graph.constant((-1, 2));
    if order > 0 {
        let energy = DERIVED.recall(actions.extent(graph, order, 0)?, |extent| {
            extent.normalise(&mut Progress::unwatched()).energy()
        });
        let values = [(ETA, actions.eta), (D, actions.divisor)];
        let terms = actions.sum(
            graph,
            &energy,
            |_| (),
            |graph, (), part| nested(graph, part, &values),
        );
        let terms = graph.mul(actions.eta, terms);
        sum = graph.add(sum, terms);
    }
    let energy = product(graph, [(arguments[4], 2), (arguments[1], -2), (sum, 1)]);
    Ok(graph.given(energy, arguments))
}

fn first_order(graph: &Graph, actions: &Actions<'_>) -> Result<std::sync::Arc<Normalised>> {
    static DERIVED: Memory<Extent, Normalised> = Memory::new();
    let derive = |extent: &Extent| extent.normalise(&mut Progress::unwatched());
    Ok(DERIVED.recall(actions.extent(graph, 2, 1)?, derive))
}

/// The generator at a fixed energy removes the terms that are periodic in f. At a fixed time, the mean
/// of the Hamiltonian times the equation of the centre is removed too.
fn short_period(graph: &mut Graph, arguments: &[Id]) -> Result<Id> {
    let actions = Actions::new(graph, &arguments[3..]);
    let short = &first_order(graph, &actions)?.short;
    let waves = actions.waves(graph, &short.generators[0], arguments[0], arguments[2]);
    let rest =
        |graph: &mut Graph, _: &(), part: &Poly| nested(graph, part, &[(D, actions.divisor)]);
    let mean = actions.sum(graph, &short.hamiltonian[0], |_| (), rest);
    let centre = graph.sub(arguments[0], arguments[1]);
    let drift = graph.mul(mean, centre);
    let sum = graph.add(waves, drift);
    let generator = graph.mul(arguments[4], sum);
    Ok(graph.given(generator, arguments))
}

fn long_period(graph: &mut Graph, arguments: &[Id]) -> Result<Id> {
    let actions = Actions::new(graph, &arguments[1..]);
    let (long, zero) = (&first_order(graph, &actions)?.long, graph.constant(0));
    let waves = actions.waves(graph, &long.generators[0], zero, arguments[0]);
    let generator = graph.mul(arguments[2], waves);
    Ok(graph.given(generator, arguments))
}
