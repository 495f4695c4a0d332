mod expiry;
mod flights;
mod keys;
