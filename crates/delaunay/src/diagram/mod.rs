//! Power diagrams.
