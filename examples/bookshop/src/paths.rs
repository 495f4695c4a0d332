//! Every page's path. Routes are declared with these and links made of them, so the two cannot differ.

use tower_nav::path;

path! {
    pub(crate) Home = "/";
    pub(crate) Books = "/books";
    pub(crate) Search = "/books" ? { q: Option<String>, view: Option<String> };
    pub(crate) BookPath = "/books/:id" { id: u32 };
    pub(crate) Catalogue = "/catalogue";
    pub(crate) Login = "/login" ? { next: Option<String> };
    pub(crate) Feed = "/feed.xml";
    pub(crate) Account = "/account";
    pub(crate) Admin = "/admin";
    pub(crate) EditBook = "/admin/books/:id/edit" { id: u32 };
}

#[cfg(not(target_family = "wasm"))]
path! {
    pub(crate) Logout = "/logout";
    pub(crate) AccountJson = "/api/account";
    pub(crate) Help = "/admin/help";
    pub(crate) Broken = "/broken";
}
