//! What people read: text, JSON, HTML and pictures.

pub mod graph;
