//! The special functions against values from Arb; and their containment, width and derivatives.

use proptest::prelude::*;
use rug::Float;

use super::Parameter;
use super::Special::{self, *};
use crate::number::decoration::Image;
use crate::number::interval::Interval;
use crate::number::tests::interval;
use crate::random::seeded;

const FINE: u32 = 300;

/// From python-flint, to 40 digits.
#[rustfmt::skip]
const ARB: [(Special, f64, f64, &str); 31] = [
    (BesselJ, 0.0, 0.75, "0.8642422751666486235557311038209232106109"),
    (BesselJ, 1.0, -30.5, "0.1434943001509709411149857303768401890377"),
    (BesselJ, 7.0, 3.0, "0.002547294451804693759148362595434340898268"),
    (BesselJ, 40.0, 2.5, "8.875586840581549635708440262968965435847e-45"),
    (BesselJ, 3.0, 1000.0, "-0.004827420825203947899630054217104481385232"),
    (BesselI, 0.0, 0.75, "1.145646778044001327647570800381518388496"),
    (BesselI, 1.0, -30.5, "-1256932623308.471534448536162192655462360"),
    (BesselI, 12.0, 3.0, "3.217117139958008048333976619477210426458e-7"),
    (Gamma, 0.0, 0.125, "7.533941598797611904699229841215133624610"),
    (Gamma, 0.0, -2.5, "-0.9453087204829418812256893244486107641587"),
    (Gamma, 0.0, 171.5, "9.483367566824799336253405469204951589376e+307"),
    (Polygamma, 0.0, 0.25, "-4.227453533376265408089530146096683577367"),
    (Polygamma, 1.0, 0.25, "17.19732915450711073927131911933522402151"),
    (Polygamma, 2.0, -3.5, "-0.06155682132102769454893117294088512068281"),
    (Polygamma, 9.0, 40.0, "1.718320496604974378461156923447692138650e-10"),
    (CompleteK, 0.0, 0.5, "1.854074677301371918433850347195260046218"),
    (CompleteE, 0.0, 0.5, "1.350643881047675502520174735338725841350"),
    (CompleteK, 0.0, -20.0, "0.6397821758974598796331199459316383690993"),
    (CompleteE, 0.0, -20.0, "4.849029408659934140035994527725153872815"),
    (CompleteK, 0.0, 0.9990234375, "4.852971195570905008881412889767221385632"),
    (CompleteE, 0.0, 0.9990234375, "1.002125689071690257877327451941665087916"),
    (EllipticF, 0.5, 0.25, "0.5050887275786480788831082896236055222278"),
    (EllipticE, 0.5, 0.25, "0.4950017030164151928870375499599796260010"),
    (EllipticF, -7.0, 0.75, "-9.392246854553152710100734503389601937326"),
    (EllipticE, -7.0, 0.75, "-5.517129234567697292360861089004694426341"),
    (EllipticF, 1.5, 1.0, "3.340677542798311003320812669037688760356"),
    (EllipticE, 1.5, 1.0, "0.9974949866040544309417233711414873227067"),
    (EllipticF, 0.5, 4.0, "0.6774175382039303865808913646455408132089"),
    (EllipticE, 0.5, 4.0, "0.4018194805534948653088910160972210227799"),
    (EllipticF, 100.0, -3.0, "68.53098810916065701778238586046659359596"),
    (EllipticE, 100.0, -3.0, "154.4200749084157645640345630551759586148"),
];

fn at(f: Special, p: &Float, x: &Float, prec: u32) -> Image {
    (f.entry().image)(&Interval::point(p), &Interval::point(x), prec)
}

/// The parameter that `f` takes: an order, an amplitude with some of its points, or none.
fn parameter(f: Special, order: u32, amplitude: &(Interval, Vec<Float>)) -> (Interval, Vec<Float>) {
    match f.entry().parameter {
        Parameter::Amplitude => amplitude.clone(),
        kind => {
            let n = Interval::of(if kind == Parameter::Order { order } else { 0 }, 32);
            (n.clone(), vec![n.lo])
        }
    }
}

#[test]
fn the_values_are_those_of_arb_at_every_precision() {
    for (f, p, x, digits) in ARB {
        let right = Float::with_val(200, Float::parse(digits).unwrap());
        for prec in [2, 9, 24, 53, 64, 100, 120] {
            let found = at(f, &Float::with_val(53, p), &Float::with_val(53, x), prec)
                .total()
                .unwrap();
            let loose = found.add(&Interval::within(right.clone().abs() >> 128u32), 200);
            assert!(loose.contains(right.clone()), "{f:?} {p} {x} {prec}");
            assert!(
                prec < 9 || found.width() <= right.clone().abs() >> (prec - 4),
                "{f:?} {p} {x} {prec}"
            );
        }
    }
}

#[test]
fn the_domains_are_as_documented() {
    for (f, p, x, is_defined) in [
        (Gamma, 0.0, 0.0, false),
        (Gamma, 0.0, -3.0, false),
        (Polygamma, 2.0, -1.0, false),
        (CompleteK, 0.0, 1.0, false),
        (CompleteE, 0.0, 1.0, true),
        (CompleteE, 0.0, 1.5, false),
        (EllipticF, 1.6, 1.0, false),
        (EllipticE, 1.6, 1.0, true),
        (EllipticF, 0.6, 4.0, false),
        (EllipticE, -0.6, 4.0, false),
        // The radicand is positive at this amplitude, but not on the way there.
        (EllipticE, 3.0, 4.0, false),
    ] {
        let image = at(f, &Float::with_val(53, p), &Float::with_val(53, x), 64);
        assert_eq!(
            (image == Image::Empty, image.total().is_some()),
            (!is_defined, is_defined),
            "{f:?} {p} {x}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn images_contain_their_values((x, xs) in interval(), amplitude in interval(), order in 0..6u32, prec in 2..100u32) {
        prop_assume!(x.magnitude() < 300);
        for f in Special::ALL {
            let (p, ps) = parameter(f, order, &amplitude);
            let image = (f.entry().image)(&p, &x, prec);
            for (p, x) in ps.iter().take(3).flat_map(|p| xs.iter().take(6).map(move |x| (p, x))) {
                let holds = match (&image, at(f, p, x, 160).total()) {
                    (Image::Values(values, _), Some(value)) => values.intersect(&value).is_some(),
                    (Image::Values(_, decoration), None) => !decoration.defined,
                    (Image::Empty, value) => value.is_none(),
                };
                prop_assert!(holds, "{f:?} {p} {x}: {image:?}");
            }
        }
    }

    /// Taylor's theorem: the value at the end of a step is the polynomial, with a last coefficient from between.
    #[test]
    fn the_coefficients_lead_to_the_values_nearby(x in -3.0..0.9f64, p in -4.0..4.0f64, order in 0..4u32, at_zero in 0..4) {
        let (x, step) = (Interval::of(if at_zero == 0 { 0.0 } else { x }, 53), Interval::of(1.0 / 1024.0, 53));
        let (end, amplitude) = (x.add(&step, FINE), (Interval::of(p, 53), Vec::new()));
        for f in Special::ALL {
            let (p, entry, way) = (parameter(f, order, &amplitude).0, f.entry(), x.hull(&end));
            if (entry.image)(&p, &way, 64).analytic().is_none() {
                continue;
            }
            let (there, between) = ((entry.taylor)(&p, &x, 6, 128).unwrap(), (entry.taylor)(&p, &way, 7, 128).unwrap());
            let sum = there.iter().rev().fold(between[6].clone(), |sum, term| sum.mul(&step, FINE).add(term, FINE));
            let right = (entry.image)(&p, &end, 160).total().unwrap();
            prop_assert!(sum.intersect(&right).is_some(), "{f:?}");
            prop_assert!(there[3].width() < (there[3].magnitude() + 1u32) >> 90u32, "{f:?}");
        }
    }
}
