//! Tables, the search and the catalogue.
