//! The site's text in each language.

use tower_nav::{BoxError, NavigationError, NavigationRequest};

pub type Words = &'static Language;

pub struct Language {
    pub code: &'static str,
    pub name: &'static str,
    pub board: &'static str,
    pub empty: &'static str,
    pub write: &'static str,
    pub save: &'static str,
    pub saved: &'static str,
    pub blank: &'static str,
    pub duplicate: &'static str,
    pub sign_in: &'static str,
    pub sign_out: &'static str,
    pub user: &'static str,
    pub password: &'static str,
    pub wrong_password: &'static str,
}

pub static LANGUAGES: [Language; 2] = [
    Language {
        code: "en",
        name: "English",
        board: "Notice board",
        empty: "There are no notes yet.",
        write: "Write a note",
        save: "Save",
        saved: "Saved.",
        blank: "Write something first.",
        duplicate: "That is on the board already.",
        sign_in: "Sign in",
        sign_out: "Sign out",
        user: "User",
        password: "Password",
        wrong_password: "The user or the password is wrong.",
    },
    Language {
        code: "fi",
        name: "Suomi",
        board: "Ilmoitustaulu",
        empty: "Viestejä ei vielä ole.",
        write: "Kirjoita viesti",
        save: "Tallenna",
        saved: "Tallennettu.",
        blank: "Kirjoita ensin jotain.",
        duplicate: "Tuo on jo taululla.",
        sign_in: "Kirjaudu sisään",
        sign_out: "Kirjaudu ulos",
        user: "Käyttäjä",
        password: "Salasana",
        wrong_password: "Käyttäjä tai salasana on väärin.",
    },
];

/// A filter that attaches the [`Words`] of the path's language.
pub async fn choose(nav: NavigationRequest) -> Result<(), BoxError> {
    let code: String = nav.param("lang")?;
    let words = LANGUAGES.iter().find(|it| it.code == code);
    nav.insert::<Words>(words.ok_or_else(NavigationError::not_found)?);
    Ok(())
}
