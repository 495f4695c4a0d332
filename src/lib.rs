//! Navigation routing on tower.
