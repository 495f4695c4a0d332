//! Checks against independent references. The fuzz targets include this module too.

pub(crate) mod generate;
pub(crate) mod matching;
pub(crate) mod model;
pub(crate) mod resolution;
pub(crate) mod table;
