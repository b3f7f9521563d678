//! The one random number generator.

/// A generator whose output for a seed is fixed across releases and machines.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;
