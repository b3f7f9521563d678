//! The free link under attack.
