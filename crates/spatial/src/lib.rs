//! Exact nearest neighbours at a cost that follows the intrinsic dimension.
