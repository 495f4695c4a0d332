//! The tutorial's app, with its browser half and without.

use browser_tests::{Browser, Server, Tab, app_folder};

fn serve() -> Server {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(app_folder("contacts"), folder.path().join("pkg")).unwrap();
    Server::start("CONTACTS", |command| {
        command
            .current_dir(&folder)
            .env("ADDRESS", "127.0.0.1:0")
            .env_remove("PASSWORD")
    })
}

/// `act` does something that leads to another page.
fn use_every_page(tab: &Tab, act: impl Fn(&dyn Fn())) {
    let click = |selector| act(&|| tab.click(selector));
    let shows = |heading, path| {
        tab.wait_for_text("h1", heading);
        tab.wait_for_value("location.pathname", path);
    };
    shows("Sign in", "/login");
    tab.type_into("[name=password]", "wrong");
    click("main button");
    tab.wait_for_text("[role=alert]", "That is not the password.");
    tab.eval("document.querySelector('[name=password]').value = 'secret'");
    click("main button");
    shows("Jane Eyre", "/contacts/2");

    click("[value=favourite]");
    tab.wait_for_text("nav [aria-current]", "Jane Eyre ★");

    click("a[href='/contacts/new']");
    shows("New contact", "/contacts/new");
    tab.type_into("[name=name]", "<b>Pip");
    click("main button");
    tab.wait_for_text("[role=alert]", "Enter an address with an @ in it.");
    tab.type_into("[name=email]", "pip@example.com");
    click("main button");
    shows("<b>Pip", "/contacts/4");
    tab.wait_for_text("#flash", "Added.");

    click("main a");
    shows("Edit contact", "/contacts/4/edit");
    tab.eval("document.querySelector('[name=name]').value = 'Philip Pirrip'");
    click("main button");
    tab.wait_for_text("nav [aria-current]", "Philip Pirrip");
    tab.wait_for_text("#flash", "Saved.");

    click("[value=delete]");
    shows("Pick a contact", "/");
    tab.eval("document.querySelector('aside > a').href = '/contacts/4'");
    click("aside > a");
    shows("Not found", "/contacts/4");

    click("aside button");
    shows("Sign in", "/login");
    tab.go(-2);
    tab.wait_for_value("location.search", "?next=%2F");
    shows("Sign in", "/login");
}

#[test]
fn it_works_without_javascript() {
    let (server, tab) = (serve(), Tab::new(Browser::Chromium));
    tab.disable_scripts();
    tab.visit(&format!("{}/contacts/2", server.origin));
    use_every_page(&tab, |action| {
        tab.loading(action);
        tab.wait_for("document.readyState == 'complete'");
    });
}

#[test]
fn with_the_browser_half_it_loads_one_document_and_each_file_once() {
    let (server, tab) = (serve(), Tab::new(Browser::Chromium));
    tab.visit(&format!("{}/contacts/2", server.origin));
    tab.wait_until_ready();
    tab.eval("window.isFirstDocument = true");
    use_every_page(&tab, |action| action());

    assert_eq!(tab.eval("window.isFirstDocument"), true);
    let files =
        "performance.getEntriesByType('resource').filter(it => it.name.includes('/assets/'))";
    assert_eq!(tab.eval(&format!("{files}.length")), 4);
}

#[test]
fn the_search_runs_as_the_visitor_types() {
    let (server, tab) = (serve(), Tab::new(Browser::Chromium));
    tab.visit(&server.origin);
    tab.wait_until_ready();
    tab.type_into("[name=password]", "secret");
    tab.click("main button");
    tab.wait_for_text("h1", "Pick a contact");

    tab.type_into("[name=q]", "fog");
    tab.wait_for_value("location.search", "?q=fog");
    tab.wait_for_text("nav", "Phileas Fogg");
    assert_eq!(tab.eval("document.activeElement.value"), "fog");

    tab.click("nav a");
    tab.wait_for_text("h1", "Phileas Fogg");
    tab.wait_for_value("document.querySelectorAll('nav a').length", 3);
    assert_eq!(tab.eval("document.querySelector('[name=q]').value"), "");
}
