//! Tangent frames.
