//! Signals, full disks and two builds at once.
