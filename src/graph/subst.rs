//! Substitution, and the binding of the variables of `mean` and `root` that keeps it free of capture.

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
            Node::Mean { body, var } => {
                let fresh = self.fresh();
                let body = self.substitute(body, &[(var, fresh)])?;
                let body = change(self, body)?;
                self.mean(body, fresh)?
            }
            Node::Root {
                body, var, start, ..
            } => {
                let fresh = self.fresh();
                let body = self.substitute(body, &[(var, fresh)])?;
                let (body, start) = (change(self, body)?, change(self, start)?);
                self.root(body, fresh, start)?
            }
        };
        self.checked(new)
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

    /// The first bound variable that is not free in `parts`.
    fn unused(&mut self, parts: &[Id]) -> Id {
        let mut index = 0;
        loop {
            let var = self.intern(Node::Symbol(Symbol::Bound(index)));
            if !parts.iter().any(|&part| self.depends(part, var)) {
                return var;
            }
            index += 1;
        }
    }

    /// The average of `body` over the symbol `over`.
    pub(crate) fn mean(&mut self, body: Id, over: Id) -> Result<Id> {
        if !self.depends(body, over) {
            return Ok(body);
        }
        let var = self.unused(&[body]);
        let body = self.substitute(body, &[(over, var)])?;
        let mean = self.intern(Node::Mean { body, var });
        self.checked(mean)
    }

    /// The zero of `body` in the symbol `unknown` that is reached from `start`.
    pub(crate) fn root(&mut self, body: Id, unknown: Id, start: Id) -> Result<Id> {
        let var = self.unused(&[body, start]);
        let body = self.substitute(body, &[(unknown, var)])?;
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
