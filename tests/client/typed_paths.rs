use tower_nav::path;

use crate::rig::{Client, echo, site};

path!(Book = "/books/:title" { title: String });

#[test]
fn a_navigator_goes_to_a_typed_path_under_the_base_unless_it_has_no_url() {
    let mut client = Client::start_at("/app/", site().base("/app").at::<Book>(echo()), |it| it);
    let book = |title: &str| Book {
        title: title.into(),
    };
    assert_eq!(client.run(|it| it.push(book("a/b"))), "Shown");
    for title in ["", ".", ".."] {
        assert_eq!(client.run(|it| it.push(book(title))), "Failed");
    }
    assert_eq!(client.stack(), "/app/ [/app/books/a%2Fb]");
}
