//! One way to ask, whichever index answers.

use std::fmt;

use delone_geom::{Control, Points};
use rayon::prelude::*;

use crate::avd::Avd;
use crate::distance::Space;
use crate::family::Family;
use crate::goal::{Nearest, Several};
use crate::order::along_a_curve;
use crate::scan::{Blocks, Search};
use crate::tree::Tree;
use crate::{Error, Method, Neighbour, Options, Report};

/// The queries that one task takes.
const BATCH: usize = 256;

/// Sites, ready for queries from any number of threads. [`Options::run`] makes one.
///
/// An answer depends on the sites, the options and that query alone.
pub struct Index {
    space: Space,
    structure: Structure,
    reason: &'static str,
    eps: f64,
    control: Control,
}

enum Structure {
    Scan(Blocks),
    Tree(Tree),
    Avd(Box<Avd>),
}

impl Index {
    pub(crate) fn new(
        space: Space,
        method: Method,
        mut reason: &'static str,
        options: &Options,
    ) -> Result<Self, Error> {
        let family = &*space.family;
        let structure = match method {
            Method::Scan => Structure::Scan(Blocks::new(family, (0..family.sites().len() as u32).collect())),
            Method::Avd => Structure::Avd(Box::new(Avd::new(family, options)?)),
            Method::Tree | Method::Auto => match Tree::new(family, &options.control)? {
                tree if options.method == Method::Auto && is_futile(&tree, family, options.eps) => {
                    reason = "on a trial, a tree ruled out less than a quarter of the sites";
                    Structure::Scan(tree.blocks)
                }
                tree => Structure::Tree(tree),
            },
        };
        let eps = if matches!(structure, Structure::Scan(_)) { 0.0 } else { options.eps };
        Ok(Self { space, structure, reason, eps, control: options.control.clone() })
    }

    /// The kind of index that was built, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        match self.structure {
            Structure::Scan(_) => Method::Scan,
            Structure::Tree(_) => Method::Tree,
            Structure::Avd(_) => Method::Avd,
        }
    }

    /// What the index holds by now, and why it is of this kind.
    pub fn report(&self) -> Report {
        let (bytes, cells) = match &self.structure {
            Structure::Scan(blocks) => (blocks.bytes(), None),
            Structure::Tree(tree) => (tree.bytes(), None),
            Structure::Avd(avd) => {
                let (bytes, cells) = avd.census();
                (bytes, Some(cells))
            }
        };
        Report { method: self.method(), reason: self.reason, bytes: bytes + self.space.family.bytes(), cells }
    }

    /// A site that is at most 1+ε times as far as the nearest. If all are infinitely far, it is row 0.
    ///
    /// ```
    /// # use delone_ann::{Distance, Options};
    /// let sites = delone_geom::Points::from_rows([[1.0, 0.0], [0.5, 0.5]])?;
    /// let index = Options::default().run(&sites, &Distance::kl())?;
    /// assert_eq!(index.nearest(&[1.0, 0.0])?.row, 0);
    /// assert_eq!(index.nearest(&[0.99, 0.01])?.row, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn nearest(&self, query: &[f64]) -> Result<Neighbour, Error> {
        let family = &*self.space.family;
        self.space.enter(query, 0, |point| {
            let probe = family.probe(point);
            let mut search = Search::new(family, &probe, self.eps, Nearest::default());
            match &self.structure {
                Structure::Scan(blocks) => blocks.scan(&mut search),
                Structure::Tree(tree) => tree.nearest(&mut search),
                Structure::Avd(avd) => avd.nearest(family, &mut search),
            }
            search.goal.0
        })
    }

    /// [`nearest`](Self::nearest) for each row, on the threads of the current rayon pool. The first bad row is refused.
    ///
    /// ```
    /// # use delone_ann::{Distance, Options};
    /// let sites = delone_geom::Points::from_rows([[0.0, 0.0], [1.0, 1.0]])?;
    /// let answers = Options::default().run(&sites, &Distance::minkowski(3.0)?)?.nearest_batch(&sites)?;
    /// assert_eq!((answers[0].row, answers[1].row), (0, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn nearest_batch(&self, queries: &Points<'_>) -> Result<Vec<Neighbour>, Error> {
        self.space.check_dimension(queries.dimension())?;
        let (stage, order) = (self.control.stage("queries", queries.len()), along_a_curve(queries));
        let mut found = vec![Nearest::default().0; queries.len()];
        let outcome = found.par_chunks_mut(BATCH).zip(order.par_chunks(BATCH)).try_for_each(|(found, rows)| {
            // A copy made in one sweep waits for its cache misses all at once.
            let mut copy = Vec::with_capacity(rows.len() * queries.dimension());
            rows.iter().for_each(|&row| copy.extend(queries[row as usize].iter().copied()));
            for (found, query) in found.iter_mut().zip(copy.chunks_exact(queries.dimension())) {
                *found = self.nearest(query)?;
            }
            stage.advance(rows.len()).map_err(Error::from)
        });
        if let Err(error) = outcome {
            // Threads meet bad rows in any order, so look again for the first.
            self.control.check()?;
            let mut rows = queries.iter().enumerate();
            return Err(rows.find_map(|(row, query)| self.space.enter(query, row, |_| ()).err()).unwrap_or(error));
        }
        let mut answers = found.clone();
        order.iter().zip(found).for_each(|(&row, found)| answers[row as usize] = found);
        Ok(answers)
    }

    /// `count` sites, or all if there are fewer, nearest first. Each is at most 1+ε times as far as the true one of
    /// its rank. An `avd` refuses this.
    ///
    /// ```
    /// # use delone_ann::{Distance, Options};
    /// let sites = delone_geom::Points::from_rows([[0.0], [5.0], [2.0]])?;
    /// let found = Options::default().run(&sites, &Distance::squared_euclidean())?.k_nearest(&[3.0], 2)?;
    /// assert_eq!((found[0].distance, found[1].distance), (1.0, 4.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn k_nearest(&self, query: &[f64], count: usize) -> Result<Vec<Neighbour>, Error> {
        self.several(query, count, f64::INFINITY, self.eps)
    }

    /// Exactly the sites that are no farther than `radius`, whatever ε is, nearest first. An `avd` refuses this.
    ///
    /// ```
    /// # use delone_ann::{Distance, Options};
    /// let sites = delone_geom::Points::from_rows([[0.0], [5.0], [2.0]])?;
    /// let index = Options::default().run(&sites, &Distance::minkowski(2.0)?)?;
    /// assert_eq!(index.within(&[3.0], 2.0)?.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn within(&self, query: &[f64], radius: f64) -> Result<Vec<Neighbour>, Error> {
        if radius >= 0.0 { self.several(query, usize::MAX, radius, 0.0) } else { Err(Error::Radius { radius }) }
    }

    fn several(&self, query: &[f64], count: usize, radius: f64, eps: f64) -> Result<Vec<Neighbour>, Error> {
        let (family, sites) = (&*self.space.family, self.space.family.sites());
        let mut found = self.space.enter(query, 0, |point| {
            let probe = family.probe(point);
            let mut search = Search::new(family, &probe, eps, Several::new(count.max(1), radius));
            match &self.structure {
                Structure::Scan(blocks) => blocks.scan(&mut search),
                Structure::Tree(tree) => _ = tree.search(&mut search),
                Structure::Avd(_) => return Err(Error::NearestOnly),
            }
            Ok(search.goal.into_sorted())
        })??;
        if radius.is_infinite() && found.len() < count {
            let rest = sites.rows_other_than(found.iter().map(|neighbour| neighbour.row));
            found.extend(rest.into_iter().map(|row| Neighbour { row, distance: f64::INFINITY }));
        }
        found.truncate(count);
        Ok(found)
    }
}

/// Whether queries like the sites would open so many leaves that a scan is quicker. A tree that opens every leaf takes
/// up to 1.4 times as long as a scan.
fn is_futile(tree: &Tree, family: &dyn Family, eps: f64) -> bool {
    const TRIALS: usize = 16;
    let sites = family.sites();
    let trials = sites.iter().step_by(sites.len().div_ceil(TRIALS));
    // A site is its own nearest, so the second stands for the answer.
    let opened = |site| tree.search(&mut Search::new(family, &family.probe(site), eps, Several::new(2, f64::INFINITY)));
    4 * trials.clone().map(opened).sum::<usize>() > 3 * trials.len() * sites.len()
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("method", &self.method()).field("eps", &self.eps).finish_non_exhaustive()
    }
}
