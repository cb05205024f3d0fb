//! Disjoint sets whose members each agree or disagree with the least member of their set.

pub(crate) struct Forest {
    /// The parent of each member, never a later one, and whether the two disagree.
    parents: Vec<(u32, bool)>,
}

impl Forest {
    pub(crate) fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).map(|member| (member, false)).collect() }
    }

    fn root(&mut self, mut member: u32) -> (u32, bool) {
        let mut differs = false;
        while self.parents[member as usize].0 != member {
            let (parent, step) = self.parents[member as usize];
            let (grandparent, next_step) = self.parents[parent as usize];
            self.parents[member as usize] = (grandparent, step ^ next_step);
            (member, differs) = (grandparent, differs ^ step ^ next_step);
        }
        (member, differs)
    }

    /// Joins two sets so that `a` and `b` disagree if `differ`. Returns false, and does nothing, if they were one.
    pub(crate) fn join(&mut self, a: u32, b: u32, differ: bool) -> bool {
        let ((a, a_differs), (b, b_differs)) = (self.root(a), self.root(b));
        if a != b {
            self.parents[a.max(b) as usize] = (a.min(b), differ ^ a_differs ^ b_differs);
        }
        a != b
    }

    /// The set of each member, numbered in order of first appearance, with whether it disagrees; and the set count.
    pub(crate) fn into_sets(self) -> (Vec<(u32, bool)>, usize) {
        let (mut sets, mut count) = (self.parents, 0);
        for member in 0..sets.len() {
            let (parent, step) = sets[member];
            sets[member] = if parent as usize == member {
                count += 1;
                (count - 1, false)
            } else {
                (sets[parent as usize].0, sets[parent as usize].1 ^ step)
            };
        }
        (sets, count as usize)
    }
}
