tower_nav::path!(Book = "/books/:id" { id: u32 });

fn main() {
    let _ = tower_nav::Redirect::to(Book {});
}
