-- Version 1. `setup.rs` has the steps from here to the present version.

CREATE TABLE books (
    id INTEGER PRIMARY KEY,
    title TEXT NOT NULL,
    author TEXT NOT NULL,
    year INTEGER NOT NULL,
    genre TEXT NOT NULL,
    cents INTEGER NOT NULL,
    description TEXT NOT NULL
) STRICT;

CREATE TABLE reviews (
    id INTEGER PRIMARY KEY,
    book INTEGER NOT NULL REFERENCES books,
    stars INTEGER NOT NULL CHECK (stars BETWEEN 1 AND 5),
    text TEXT NOT NULL
) STRICT;

CREATE TABLE users (
    name TEXT PRIMARY KEY,
    role TEXT NOT NULL,
    password_hash TEXT NOT NULL
) STRICT;

CREATE TABLE edits (
    id INTEGER PRIMARY KEY,
    book INTEGER NOT NULL REFERENCES books,
    editor TEXT NOT NULL REFERENCES users,
    old_title TEXT NOT NULL,
    new_title TEXT NOT NULL
) STRICT;

-- One row, so that every instance on this database accepts the cookies of the others.
CREATE TABLE cookie_key (key BLOB NOT NULL) STRICT;
