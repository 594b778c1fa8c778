//! How a part is divided into features, terraces and holes.
