//! Simplicial complexes, the manifold test and homology.
