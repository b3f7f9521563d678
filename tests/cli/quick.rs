//! The quick counter, `--status` and `--counter auto`.
