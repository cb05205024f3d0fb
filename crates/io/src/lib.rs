//! Readers and writers for points, complexes and diagrams.
