//! CaDiCaL, the one SAT solver that is built in.
