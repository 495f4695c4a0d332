tower_nav::path! {
    pub Home = "/";
    pub NewContact = "/contacts/new";
    pub ShowContact = "/contacts/:id" { id: u32 };
    pub EditContact = "/contacts/:id/edit" { id: u32 };
    pub Login = "/login";
    pub Logout = "/logout";
}
