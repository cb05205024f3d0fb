//! The tangential Delaunay complex and its repair by weights.
