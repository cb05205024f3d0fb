//! One convex cell.
