//! Penalised regression.
