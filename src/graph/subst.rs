//! Substitution, and the binding of the variables of means, integrals and roots that keeps it free of capture.

use rustc_hash::FxHashMap;

use super::{Graph, Id, Node, Symbol};
use crate::error::Result;
use crate::limits::deeper;
use crate::number::function::Op;

impl Graph {
    /// Replaces symbols, or any nodes that have symbols in them, by expressions, all at once.
    pub(crate) fn substitute(&mut self, id: Id, pairs: &[(Id, Id)]) -> Result<Id> {
        let pairs: Vec<_> = pairs
            .iter()
            .filter(|pair| pair.0 != pair.1)
            .copied()
            .collect();
        let symbols: Vec<Id> = pairs
            .iter()
            .flat_map(|pair| self.free(pair.0))
            .copied()
            .collect();
        self.replace(id, &symbols, &mut pairs.into_iter().collect())
    }

    fn replace(&mut self, id: Id, symbols: &[Id], done: &mut FxHashMap<Id, Id>) -> Result<Id> {
        if let Some(&new) = done.get(&id) {
            return Ok(new);
        }
        if !symbols.iter().any(|&symbol| self.depends(id, symbol)) {
            return Ok(id);
        }
        let new =
            deeper(|| self.rebuild(id, &mut |graph, child| graph.replace(child, symbols, done)))?;
        done.insert(id, new);
        if let Some(mut polynomial) = self.polynomials.get(&id).copied() {
            polynomial.x = self.replace(polynomial.x, symbols, done)?;
            self.polynomials.insert(new, polynomial);
        }
        if let Some(mut origin) = self
            .origins
            .get(&id)
            .cloned()
            .filter(|_| !self.origins.contains_key(&new))
        {
            for side in origin
                .condition
                .iter_mut()
                .flat_map(|condition| &mut condition.1)
            {
                *side = self.replace(*side, symbols, done)?;
            }
            self.origins.insert(new, origin);
        }
        Ok(new)
    }

    /// `body` with values for its symbols. A value that it does not use must still be defined.
    pub(super) fn substituted(&mut self, body: Id, pairs: &[(Id, Id)]) -> Result<Id> {
        let mut result = self.substitute(body, pairs)?;
        for &(symbol, value) in pairs {
            if !self.always_uses(body, symbol) && !matches!(self[value], Node::Symbol(_)) {
                result = self.binary(Op::Given, result, value);
            }
        }
        Ok(result)
    }

    /// The same operation on changed children.
    pub(crate) fn rebuild(
        &mut self,
        id: Id,
        change: &mut dyn FnMut(&mut Graph, Id) -> Result<Id>,
    ) -> Result<Id> {
        let new = match self[id] {
            Node::Const(_) | Node::Pi | Node::Symbol(_) => id,
            Node::Unary(f, a) => change(self, a).map(|a| self.unary(f, a))?,
            Node::Powi(a, n) => change(self, a).map(|a| self.powi(a, n))?,
            Node::Binary(op, a, b) => {
                let (a, b) = (change(self, a)?, change(self, b)?);
                self.binary(op, a, b)
            }
            Node::If {
                test,
                branches: [a, b],
            } => {
                let test = change(self, test)?;
                match self.as_constant(test) {
                    Some(value) => change(self, if *value > 0 { a } else { b })?,
                    None => {
                        let branches = [change(self, a)?, change(self, b)?];
                        self.choice(test, branches)
                    }
                }
            }
            Node::Mean { body, var } => {
                let (body, fresh) = self.changed(body, var, change)?;
                self.mean(body, fresh)?
            }
            Node::Integral {
                body,
                var,
                ends: [a, b],
            } => {
                let (body, fresh) = self.changed(body, var, change)?;
                let ends = [change(self, a)?, change(self, b)?];
                self.integral(body, fresh, ends)?
            }
            Node::Deferred {
                rule,
                body,
                var,
                settings: [a, b],
            } => {
                let (body, fresh) = self.changed(body, var, change)?;
                let settings = [change(self, a)?, change(self, b)?];
                self.defer(rule, body, fresh, settings)?
            }
            Node::Root {
                body, var, start, ..
            } => {
                let (body, fresh) = self.changed(body, var, change)?;
                let start = change(self, start)?;
                self.root(body, fresh, start)?
            }
        };
        self.checked(new)
    }

    /// A changed `body`, in a fresh symbol for its variable.
    fn changed(
        &mut self,
        body: Id,
        var: Id,
        change: &mut dyn FnMut(&mut Graph, Id) -> Result<Id>,
    ) -> Result<(Id, Id)> {
        let fresh = self.fresh();
        let body = self.substitute(body, &[(var, fresh)])?;
        Ok((change(self, body)?, fresh))
    }

    /// The formula of `id` without its conditions. It has the same value wherever `id` has one.
    pub(crate) fn bare(&mut self, id: Id) -> Result<Id> {
        self.strip(id, &mut FxHashMap::default())
    }

    fn strip(&mut self, id: Id, done: &mut FxHashMap<Id, Id>) -> Result<Id> {
        if let Some(&new) = done.get(&id) {
            return Ok(new);
        }
        let new = deeper(|| match self[id] {
            Node::Binary(Op::Given, value, _) => self.strip(value, done),
            _ => self.rebuild(id, &mut |graph, child| graph.strip(child, done)),
        })?;
        done.insert(id, new);
        Ok(new)
    }

    /// The symbol that stands for the variable of `binder` while its body is worked on.
    pub(crate) fn opened(&mut self, binder: Id) -> Id {
        self.intern(Node::Symbol(Symbol::Opened(binder)))
    }

    /// `body` with a bound variable for `symbol`: the first that is free neither in it nor in the `others`.
    pub(super) fn bind(&mut self, body: Id, symbol: Id, others: &[Id]) -> Result<(Id, Id)> {
        let mut index = 0;
        loop {
            let var = self.intern(Node::Symbol(Symbol::Bound(index)));
            if !others
                .iter()
                .chain([&body])
                .any(|&part| self.depends(part, var))
            {
                return Ok((self.substitute(body, &[(symbol, var)])?, var));
            }
            index += 1;
        }
    }

    /// The integral of `body` over the symbol `over`.
    pub(crate) fn integral(&mut self, body: Id, over: Id, ends: [Id; 2]) -> Result<Id> {
        if !self.depends(body, over) {
            let length = self.sub(ends[1], ends[0]);
            return Ok(self.mul(length, body));
        }
        let (body, var) = self.bind(body, over, &ends)?;
        let integral = self.intern(Node::Integral { body, var, ends });
        self.checked(integral)
    }

    /// The average of `body` over the symbol `over`.
    pub(crate) fn mean(&mut self, body: Id, over: Id) -> Result<Id> {
        if !self.depends(body, over) {
            return Ok(body);
        }
        let (body, var) = self.bind(body, over, &[])?;
        let mean = self.intern(Node::Mean { body, var });
        self.checked(mean)
    }

    /// The zero of `body` in the symbol `unknown` that is reached from `start`.
    pub(crate) fn root(&mut self, body: Id, unknown: Id, start: Id) -> Result<Id> {
        let (body, var) = self.bind(body, unknown, &[start])?;
        let slope = self.diff(body, var)?;
        let root = self.intern(Node::Root {
            body,
            slope,
            var,
            start,
        });
        self.checked(root)
    }
}
