//! Users' own board files.
