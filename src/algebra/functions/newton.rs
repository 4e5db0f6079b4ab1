//! Which zero a root is, where its equation has several.

use super::lemma;
use crate::algebra::poly::Poly;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::enclose::program::Program;
use crate::graph::{Id, Node};

/// Bits for the enclosure of a constant root, and for the far narrower one of its supposed value.
const WIDE_BITS: u32 = 64;
const NARROW_BITS: u32 = 512;

impl Algebra<'_> {
    /// Whether `p` is a multiple of a root less a zero of its equation, which is the only one that it can be.
    pub(in crate::algebra) fn by_newton(&mut self, p: &Poly) -> Try<bool> {
        for (root, other) in self.roots_in(p)? {
            let Node::Root {
                body,
                slope,
                var,
                start,
            } = self.graph[root]
            else {
                continue;
            };
            let (side, other) = (self.signs(&other)?, self.node(&other)?);
            if !self.solves(body, var, other)? {
                continue;
            }
            let start = self.convert(start)?;
            if self.encloses(root, other)?
                || (side.is_strict()
                    && self.signs(&start)? == side
                    && self.keeps_to(side, [body, slope], var)?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the enclosure of a constant root, in which its equation has no other zero, holds `other`.
    fn encloses(&mut self, root: Id, other: Id) -> Try<bool> {
        if !(self.graph.free(root).is_empty() && self.graph.free(other).is_empty()) {
            return Ok(false);
        }
        let image =
            |id, bits| Program::compile(self.graph, &[id], &[]).image(&[], bits, self.budget);
        let both = image(root, WIDE_BITS)?
            .total()
            .zip(image(other, NARROW_BITS)?.total());
        Ok(both.is_some_and(|(root, other)| root.lo <= other.lo && other.hi <= root.hi))
    }

    /// Whether Newton's method keeps to one `side` of 0, where the equation is strictly monotone. Its limit
    /// is then on that side or at 0, and by continuity it is the one zero there.
    fn keeps_to(&mut self, side: Signs, parts: [Id; 2], var: Id) -> Try<bool> {
        let y = self.graph.fresh();
        let [body, slope] = [
            self.graph.substitute(parts[0], &[(var, y)])?,
            self.graph.substitute(parts[1], &[(var, y)])?,
        ];
        let unknown = self.convert(y)?;
        self.assume(&unknown, side, lemma())?;
        let (value, slope) = (self.convert(body)?, self.convert(slope)?);
        if !(self.signs(&slope)?.is_strict() && self.has_no_jump(body, y)?) {
            return Ok(false);
        }
        let step = self.div(&value, &slope)?;
        Ok(self.thorough_signs(&self.ring.sub(&unknown, &step)?)? == side)
    }
}
