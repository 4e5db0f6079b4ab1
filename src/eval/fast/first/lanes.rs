//! Batches of points, and loops over them that the compiler turns into vector instructions. The
//! widest instructions that the processor has are chosen at run time.

use super::double::Double;
use crate::eval::fast::boxes::Bounds;

/// A set of lanes, with a bit for each.
pub(super) type Mask = u32;

/// The lanes in which a `test` holds.
#[inline(always)]
pub(super) fn lanes(test: impl Fn(usize) -> bool) -> Mask {
    let mut mask = 0;
    for lane in 0..LANES {
        mask |= Mask::from(test(lane)) << lane;
    }
    mask
}

#[inline(always)]
pub(super) fn has(mask: Mask, lane: usize) -> bool {
    mask >> lane & 1 == 1
}

/// Points in a batch.
pub(crate) const LANES: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Batch {
    pub(super) hi: [f64; LANES],
    lo: [f64; LANES],
    rad: [f64; LANES],
}

impl Batch {
    #[inline(always)]
    pub(super) fn splat(x: Double) -> Batch {
        Batch {
            hi: [x.hi; LANES],
            lo: [x.lo; LANES],
            rad: [x.rad; LANES],
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Double {
        Double {
            hi: self.hi[lane],
            lo: self.lo[lane],
            rad: self.rad[lane],
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, x: Double) {
        (self.hi[lane], self.lo[lane], self.rad[lane]) = (x.hi, x.lo, x.rad);
    }

    #[inline(always)]
    pub(super) fn from_fn(f: impl Fn(usize) -> Double) -> Batch {
        let mut batch = Batch::splat(Double {
            hi: 0.0,
            lo: 0.0,
            rad: 0.0,
        });
        for lane in 0..LANES {
            batch.set(lane, f(lane));
        }
        batch
    }

    #[inline(always)]
    pub(super) fn map(&self, f: impl Fn(Double) -> Double) -> Batch {
        Batch::from_fn(
            #[inline(always)]
            |lane| f(self.get(lane)),
        )
    }

    /// The lanes whose balls pass a `test`.
    #[inline(always)]
    pub(super) fn mask(&self, test: impl Fn(Double) -> bool) -> Mask {
        lanes(
            #[inline(always)]
            |lane| test(self.get(lane)),
        )
    }

    /// This in the lanes of a `mask`, and balls that say nothing in the others.
    #[inline(always)]
    pub(super) fn only_in(&self, mask: Mask) -> Batch {
        Batch::from_fn(
            #[inline(always)]
            |lane| self.get(lane).only_if(has(mask, lane)),
        )
    }

    /// Bounds on the balls in the lanes of a `mask`, which must all be known.
    #[inline(always)]
    pub(super) fn hull(&self, mask: Mask) -> Bounds {
        let mut hull = [f64::INFINITY, f64::NEG_INFINITY];
        for lane in (0..LANES).filter(|&lane| has(mask, lane)) {
            let [lo, hi] = self.get(lane).bounds();
            hull = [hull[0].min(lo), hull[1].max(hi)];
        }
        hull
    }

    #[inline(always)]
    pub(super) fn zip(&self, other: &Batch, f: impl Fn(Double, Double) -> Double) -> Batch {
        Batch::from_fn(
            #[inline(always)]
            |lane| f(self.get(lane), other.get(lane)),
        )
    }
}

/// The instruction sets that the loops are compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::eval::fast) enum Width {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Width {
    /// Those that this processor has, widest first.
    pub(in crate::eval::fast) fn available() -> Vec<Width> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            let wide = is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl");
            return [Width::Avx512, Width::Avx2, Width::Portable][usize::from(!wide)..].to_vec();
        }
        vec![Width::Portable]
    }
}

/// Defines a method that runs `$generic` compiled for the machine's `width`.
macro_rules! dispatched {
    ($(#[$doc:meta])* $vis:vis fn $name:ident(self: $own:ty $(, $arg:ident: $type:ty)*) = $generic:ident) => {
        $(#[$doc])*
        $vis fn $name(self: $own $(, $arg: $type)*) {
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma")]
            fn avx2(machine: $own $(, $arg: $type)*) {
                machine.$generic::<true>($($arg),*);
            }
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma,avx512f,avx512dq,avx512vl")]
            fn avx512(machine: $own $(, $arg: $type)*) {
                machine.$generic::<true>($($arg),*);
            }
            match self.width {
                Width::Portable => self.$generic::<{ cfg!(target_arch = "aarch64") }>($($arg),*),
                // SAFETY: a width comes from `Width::available`, which found its features.
                #[cfg(target_arch = "x86_64")]
                Width::Avx2 => unsafe { avx2(self $(, $arg)*) },
                // SAFETY: as above.
                #[cfg(target_arch = "x86_64")]
                Width::Avx512 => unsafe { avx512(self $(, $arg)*) },
            }
        }
    };
}

pub(super) use dispatched;
