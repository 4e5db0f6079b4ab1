//! Numbers the constants of a kernel, so that one that is written alike in several formulas has one index.

use rug::Rational;
use rustc_hash::FxHashMap;

use crate::enclose::program::Program;
use crate::graph::{Graph, Id, Node};
use crate::limits::deeper;
use crate::number::function::{Func, Op};

/// A node in any graph, with its operands given by their own keys.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Value(Rational),
    Pi,
    Unary(Func, usize),
    Powi(usize, i32),
    Binary(Op, usize, usize),
    /// It is taken to be like no other.
    Unique(usize),
}

#[derive(Default)]
pub(super) struct Pool {
    keys: FxHashMap<Key, usize>,
    /// The index of each key that is a constant of the kernel.
    indices: FxHashMap<usize, usize>,
    /// The keys of the nodes of the present graph, and the constants that came with it.
    known: FxHashMap<Id, usize>,
    fresh: Vec<Id>,
}

impl Pool {
    fn key(&mut self, graph: &Graph, id: Id) -> usize {
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let key = deeper(|| match graph[id] {
            Node::Const(ref value) => Key::Value(value.clone()),
            Node::Pi => Key::Pi,
            Node::Unary(f, a) => Key::Unary(f, self.key(graph, a)),
            Node::Powi(a, n) => Key::Powi(self.key(graph, a), n),
            Node::Binary(op, a, b) => Key::Binary(op, self.key(graph, a), self.key(graph, b)),
            _ => Key::Unique(self.keys.len()),
        });
        let count = self.keys.len();
        let key = *self.keys.entry(key).or_insert(count);
        self.known.insert(id, key);
        key
    }

    pub(super) fn index(&mut self, graph: &Graph, id: Id) -> usize {
        let (key, count) = (self.key(graph, id), self.indices.len());
        *self.indices.entry(key).or_insert_with(|| {
            self.fresh.push(id);
            count
        })
    }

    /// Ends with a graph, and gives the program for the constants that came with it.
    pub(super) fn finish(&mut self, graph: &Graph) -> Program {
        self.known.clear();
        Program::compile(graph, &std::mem::take(&mut self.fresh), &[])
    }
}
