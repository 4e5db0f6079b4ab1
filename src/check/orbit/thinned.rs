//! An evenly thinned sample of a stream, in bounded memory.

#[derive(Clone, Debug)]
pub(super) struct Thinned<T> {
    kept: Vec<T>,
    /// The last item, if it is not the last that is kept.
    last: Option<T>,
    seen: u64,
    stride: u64,
    most: usize,
}

impl<T> Thinned<T> {
    /// It is thinned by half whenever it reaches `most` items.
    pub(super) fn new(most: usize) -> Thinned<T> {
        Thinned {
            kept: Vec::new(),
            last: None,
            seen: 0,
            stride: 1,
            most,
        }
    }

    pub(super) fn push(&mut self, item: T) {
        if self.kept.len() == self.most {
            let mut index = 0..;
            self.kept
                .retain(|_| index.next().is_some_and(|index| index % 2 == 0));
            self.stride *= 2;
        }
        if self.seen.is_multiple_of(self.stride) {
            self.kept.push(item);
            self.last = None;
        } else {
            self.last = Some(item);
        }
        self.seen += 1;
    }

    pub(super) fn seen(&self) -> u64 {
        self.seen
    }

    /// Evenly spaced items from the first, and the last.
    pub(super) fn finish(mut self) -> Vec<T> {
        self.kept.extend(self.last);
        self.kept
    }
}
