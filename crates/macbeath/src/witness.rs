//! The evidence for an answer, and the levels of the hierarchy, in the caller's coordinates.
//!
//! Invariant: a witness comes from the same descent as the answer, so the two agree.

use crate::membership::{Engine, Hierarchy, Proof};
use crate::{Ellipsoid, Error, MAX_DIMENSION, Membership};

/// Why a point was accepted or rejected.
#[derive(Debug, Clone, PartialEq)]
pub enum Witness {
    /// This ellipsoid holds the point, and all of it is within ε diameters of the polytope.
    Inside(Ellipsoid),
    /// The point violates the half-space of this row.
    Outside(u32),
}

/// One level of the hierarchy: a Delone set of the polytope's boundary.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// Its ellipsoids are within the polytope [expanded](crate::Polytope::expanded) by this δ.
    pub expansion: f64,
    /// Its nodes, in the order in which they were made.
    pub nodes: Vec<Node>,
}

/// A node of the hierarchy.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Its Macbeath ellipsoid, to within some per cent in each radius.
    pub ellipsoid: Ellipsoid,
    /// The row of the half-space on whose boundary the ellipsoid's centre lies.
    pub half_space: u32,
    /// Places in the next level.
    pub children: Vec<u32>,
}

impl Membership {
    /// The evidence for the answer that [`contains`](Self::contains) gives.
    ///
    /// The ellipsoid is a node's, scaled about the polytope's centre. Where no node accepted the point, it is the
    /// inscribed ellipsoid, or a Macbeath ellipsoid that is fitted at the point.
    ///
    /// ```
    /// use delone_geom::Aabb;
    /// use delone_macbeath::{Method, Options, Polytope, Witness};
    ///
    /// let square = Polytope::new(&Aabb::new([0.0; 2], [1.0; 2])?.half_spaces())?;
    /// let membership = Options::default().with_method(Method::Macbeath).run(&square)?;
    /// assert_eq!(membership.witness(&[1.1, 0.5])?, Witness::Outside(1));
    /// let Witness::Inside(ellipsoid) = membership.witness(&[0.9, 0.9])? else { panic!("rejected") };
    /// assert!(ellipsoid.gauge(&[0.9, 0.9])? <= 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn witness(&self, point: &[f64]) -> Result<Witness, Error> {
        let (form, mut buffer) = (&self.form, [0.0; MAX_DIMENSION]);
        let u = form.locate("the query", point, &mut buffer)?;
        let ellipsoid = match (self.prove(u).0, &self.engine) {
            (Proof::Violated(row), _) => return Ok(Witness::Outside(row)),
            (Proof::Central, _) => form.frame.clone(),
            (Proof::Node(visit), Engine::Hierarchy(hierarchy)) => {
                let (centre, shape) = hierarchy.graph.ellipsoid(visit.node);
                form.frame.place(&centre.iter().map(|x| x * visit.height).collect::<Vec<_>>(), shape, visit.height)?
            }
            // Half of the allowance is well above rounding, and leaves the other half for it.
            _ => form.ellipsoid(u, form.allowance(self.eps) / 2.0, 1.0)?,
        };
        Ok(Witness::Inside(ellipsoid))
    }

    /// A copy of the hierarchy, from the coarsest level to the leaves, for drawing and study. A scan has no level.
    ///
    /// ```
    /// use delone_geom::Aabb;
    /// use delone_macbeath::{Method, Options, Polytope};
    ///
    /// let square = Polytope::new(&Aabb::new([0.0; 2], [1.0; 2])?.half_spaces())?;
    /// let levels = Options::default().with_method(Method::Macbeath).run(&square)?.levels()?;
    /// assert!((levels[0].expansion / levels[1].expansion - 2.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn levels(&self) -> Result<Vec<Level>, Error> {
        let Engine::Hierarchy(Hierarchy { graph, reduction, .. }) = &self.engine else { return Ok(Vec::new()) };
        let levels = graph.layers.iter().map(|layer| {
            let nodes = layer.nodes.clone().map(|node| {
                let (centre, shape) = graph.ellipsoid(node);
                Ok(Node {
                    ellipsoid: self.form.frame.place(centre, shape, 1.0)?,
                    half_space: graph.facets[node as usize],
                    children: graph.children(Some(node)).iter().map(|child| child - layer.nodes.end).collect(),
                })
            });
            let expansion = layer.expansion + reduction * (1.0 + layer.expansion);
            Ok(Level { expansion, nodes: nodes.collect::<Result<_, Error>>()? })
        });
        levels.collect()
    }
}
