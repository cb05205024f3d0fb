//! Exact orientation and power tests in any dimension.
