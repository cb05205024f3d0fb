//! One way to ask, whichever index answers.

use std::fmt;

use delone_geom::{Control, Points};
use rayon::prelude::*;

use crate::avd::Avd;
use crate::distance::Space;
use crate::goal::{Goal, Nearest, Several};
use crate::scan::{Blocks, Search};
use crate::tree::Tree;
use crate::{Error, Method, Neighbour, Options, Report};

/// The queries that one task takes.
const BATCH: usize = 256;

/// Sites, ready for queries from any number of threads. [`Options::build`] makes one.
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
    pub(crate) fn new(space: Space, method: Method, reason: &'static str, options: &Options) -> Result<Self, Error> {
        let family = &*space.family;
        let structure = match method {
            Method::Scan => Structure::Scan(Blocks::new(family, (0..family.sites().len() as u32).collect())),
            Method::Avd => Structure::Avd(Box::new(Avd::new(family, options)?)),
            Method::Tree | Method::Auto => Structure::Tree(Tree::new(family, &options.control)?),
        };
        let eps = if method == Method::Scan { 0.0 } else { options.eps };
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
    /// let index = Options::default().build(&sites, &Distance::kl())?;
    /// assert_eq!(index.nearest(&[1.0, 0.0])?.row, 0);
    /// assert_eq!(index.nearest(&[0.99, 0.01])?.row, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn nearest(&self, query: &[f64]) -> Result<Neighbour, Error> {
        self.nearest_to_row(query, 0)
    }

    /// [`nearest`](Self::nearest) for each row, on the threads of the current rayon pool. The first bad row is refused.
    ///
    /// ```
    /// # use delone_ann::{Distance, Options};
    /// let sites = delone_geom::Points::from_rows([[0.0, 0.0], [1.0, 1.0]])?;
    /// let answers = Options::default().build(&sites, &Distance::minkowski(3.0)?)?.nearest_batch(&sites)?;
    /// assert_eq!((answers[0].row, answers[1].row), (0, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn nearest_batch(&self, queries: &Points<'_>) -> Result<Vec<Neighbour>, Error> {
        self.space.check_dimension(queries.dimension())?;
        let stage = self.control.stage("queries", queries.len());
        let mut answers = vec![Nearest::default().0; queries.len()];
        let failure = answers.par_chunks_mut(BATCH).enumerate().find_map_first(|(batch, answers)| {
            for (answer, row) in answers.iter_mut().zip(batch * BATCH..) {
                match self.nearest_to_row(&queries[row], row) {
                    Ok(nearest) => *answer = nearest,
                    Err(error) => return Some(error),
                }
            }
            stage.advance(answers.len()).err().map(Error::from)
        });
        failure.map_or(Ok(answers), Err)
    }

    /// `count` sites, or all if there are fewer, nearest first. Each is at most 1+ε times as far as the true one of
    /// its rank. An `avd` refuses this.
    ///
    /// ```
    /// # use delone_ann::{Distance, Options};
    /// let sites = delone_geom::Points::from_rows([[0.0], [5.0], [2.0]])?;
    /// let found = Options::default().build(&sites, &Distance::squared_euclidean())?.k_nearest(&[3.0], 2)?;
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
    /// let index = Options::default().build(&sites, &Distance::minkowski(2.0)?)?;
    /// assert_eq!(index.within(&[3.0], 2.0)?.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn within(&self, query: &[f64], radius: f64) -> Result<Vec<Neighbour>, Error> {
        if radius >= 0.0 { self.several(query, usize::MAX, radius, 0.0) } else { Err(Error::Radius { radius }) }
    }

    fn nearest_to_row(&self, query: &[f64], row: usize) -> Result<Neighbour, Error> {
        self.space.enter(query, row, |point| match &self.structure {
            Structure::Avd(avd) => avd.nearest(&*self.space.family, point),
            _ => self.search(point, self.eps, Nearest::default()).0,
        })
    }

    fn several(&self, query: &[f64], count: usize, radius: f64, eps: f64) -> Result<Vec<Neighbour>, Error> {
        if self.method() == Method::Avd {
            return Err(Error::NearestOnly);
        }
        let sites = self.space.family.sites();
        let goal = Several::new(count.max(1), radius);
        let mut found = self.space.enter(query, 0, |point| self.search(point, eps, goal))?.into_sorted();
        if radius.is_infinite() && found.len() < count {
            let rest = sites.rows_other_than(found.iter().map(|neighbour| neighbour.row));
            found.extend(rest.into_iter().map(|row| Neighbour { row, distance: f64::INFINITY }));
        }
        found.truncate(count);
        Ok(found)
    }

    fn search<G: Goal>(&self, point: &[f64], eps: f64, goal: G) -> G {
        let mut search = Search::new(&*self.space.family, point, eps, goal);
        match &self.structure {
            Structure::Scan(blocks) => blocks.scan(&mut search),
            Structure::Tree(tree) => tree.search(&mut search),
            Structure::Avd(avd) => avd.tree.search(&mut search),
        }
        search.goal
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("method", &self.method()).field("eps", &self.eps).finish_non_exhaustive()
    }
}
