//! From sample points to a certified manifold.
