//! Nets, Poisson disks, feature size, sampling conditions, tangent frames and reference shapes.

pub mod tangent;
