//! Building for a board.
