use tower_nav::path;

path!(NoField = "/books/:id");
path!(NoParam = "/books" { page: u32 });
path!(NotAnOption = "/books(/:page)" { page: u32 });
path!(NotOptional = "/books/:page" { page: Option<u32> });
path!(ManyParams = "/files/*rest" { rest: Vec<String> });

fn main() {}
