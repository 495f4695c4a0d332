struct Isbn;

tower_nav::path!(Book = "/books/:isbn" { isbn: Isbn });

fn main() {}
