//! What follows from the averaged Hamiltonians: the energy as a function of the three actions, and
//! the inclinations at which the near-circular orbit changes stability.

use rug::Rational;

use super::monomial::Variable;
use super::operator::{Grading, Window};
use super::poly::Poly;
use super::progress::Progress;
use super::zonal::{D, Extent, LAMBDA, Normalised, SIGMA, W, WC, Y, Z, ZC, perigee_rate, weight};

/// G/L. It takes the place of w, which both averagings have removed.
pub(crate) const ETA: Variable = W;

/// On an orbit, y is of the order of sigma.
const ORDER: Grading = Grading::by_depth(|term| term.of(SIGMA) + term.of(Y));

fn through(order: u32) -> Window {
    Window::through(ORDER, order as i32)
}

impl Normalised {
    /// The sum of sigma^m k_m, in eta, D and the ratios, for which the energy is
    /// -mu^2/(2 L^2) + n G times that sum. Here p = G^2/mu.
    ///
    /// The actions are G = Theta and L = nu + Theta - Lambda. So Lambda = G (1 - y) and nu = L (1 - y eta),
    /// and the energy, which is -mu^2/(2 nu^2), follows from the y at which the Hamiltonian is zero.
    pub(crate) fn energy(&self) -> Poly {
        let order = self.long.hamiltonian.len() as u32;
        let window = through(order);
        let (y, y_eta) = (Poly::from(Y), Poly::from(Y.to(1) * ETA.to(1)));
        let by_weight = Poly::sum(&self.long.hamiltonian)
            .grouped(|term| (weight(term) + 1, term.with(LAMBDA, 0).with(ZC, 0)));
        let rescaled =
            |(&power, part): (&i32, &Poly)| part.times(&Poly::binomial(&y, power, window), window);
        let over_g = Poly::sum(&by_weight.iter().map(rescaled).collect::<Vec<_>>());
        // Lambda^2/nu^2.
        let square = Poly::binomial(&y, 2, window)
            .times(&Poly::binomial(&y_eta, -2, window), window)
            * ETA.to(2);
        let equation = over_g
            .substituted(Z, &(Poly::constant(1) - square), window)
            .scaled(-1);
        // Each substitution settles one more order.
        let root = (1..=order).fold(Poly::default(), |y, n| {
            equation.substituted(Y, &y, through(n))
        });
        let excess = (Poly::binomial(&y_eta, -2, window) - 1) * Poly::term((-1, 2), ETA.to(-1));
        excess.substituted(Y, &root, window)
    }
}

/// N^2/(mu a_E) through an order in J = J2 (alpha/a_E)^2, where the near-circular orbit meets the frozen
/// orbits with cos 2g = 1, and with cos 2g = -1. The variable is sigma.
///
/// After the first averaging that orbit is e = 0, where Lambda = nu and so sigma = J. The frozen orbits
/// meet it where the rate of their perigee tends to zero. No divisor D has yet appeared.
pub(super) fn stability_edge(order: u32) -> [Poly; 2] {
    let extent = Extent {
        order: order + 1,
        degrees: Vec::new(),
        periodic: 0,
    };
    let hamiltonian = Poly::sum(&extent.short(&mut Progress::unwatched()).hamiltonian);
    [1, -1].map(|side| meeting(&hamiltonian, order, side))
}

fn meeting(hamiltonian: &Poly, order: u32, side: i64) -> Poly {
    let circular = |poly: &Poly| poly.filtered(|term| term.of(Z) + term.of(ZC) == 0);
    // What is left of the perigee is w^2 times the conjugate of z, over z: that is -s^2 exp(2 i g).
    let rate = circular(&perigee_rate(hamiltonian)).mapped(|term| {
        let plain = [Z, ZC, W, WC]
            .into_iter()
            .fold(term, |term, x| term.with(x, 0))
            * SIGMA.to(-1);
        match term.of(W) == term.of(WC) {
            true => vec![(5, plain)],
            false => vec![(-4 * side, plain), (-side, plain * D.to(1))],
        }
    });
    // The rate starts with a multiple of D, so D less the rate over that multiple is of higher order.
    let slope = rate.terms().find(|term| term.0 == D.to(1));
    let next_d =
        Poly::from(D) - rate.scaled(slope.map_or_else(Rational::new, |term| term.1.recip()));
    let next_y = circular(hamiltonian) * (Poly::from(Y) - 1) * LAMBDA.to(-1);
    let (mut y, mut d) = (Poly::default(), Poly::default());
    for window in (1..=order).map(through) {
        y = next_y.substituted(D, &d, window).substituted(Y, &y, window);
        d = next_d.substituted(D, &d, window).substituted(Y, &y, window);
    }
    // N^2/(mu a_E) is the square of N/Lambda, which is c/(1 - y).
    let cosine = (Poly::constant(1) - d).scaled((1, 5));
    cosine.times(&Poly::binomial(&y, -2, through(order)), through(order))
}
