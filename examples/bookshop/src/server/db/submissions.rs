//! The forms that have been sent, so that each runs once on whichever instance gets it.

use rusqlite::TransactionBehavior;
use tower_nav::{BoxError, BoxFuture};
use tower_nav_middleware::dedupe::{Claim, Store};

use super::Db;

const CAPACITY: u32 = 100_000;
const LIFETIME_SECONDS: u32 = 60 * 60;

impl Store for Db {
    fn claim(&self, id: [u8; 32]) -> BoxFuture<'_, Result<Claim, BoxError>> {
        Box::pin(self.run(move |db| {
            let db = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            db.execute(
                "DELETE FROM submissions WHERE time < unixepoch() - ?",
                [LIFETIME_SECONDS],
            )?;
            let added = db.execute(
                "INSERT OR IGNORE INTO submissions VALUES (?, unixepoch(), NULL)",
                [id],
            )?;
            let answer: Option<_> =
                db.query_row("SELECT answer FROM submissions WHERE id = ?", [id], |row| {
                    row.get(0)
                })?;
            db.execute(
                "DELETE FROM submissions WHERE rowid <= (SELECT max(rowid) FROM submissions) - ?",
                [CAPACITY],
            )?;
            db.commit()?;
            Ok(match added {
                0 => answer.map_or(Claim::Running, Claim::Answered),
                _ => Claim::Granted,
            })
        }))
    }

    fn complete(&self, id: [u8; 32], answer: Vec<u8>) -> BoxFuture<'_, Result<(), BoxError>> {
        let sql = "UPDATE submissions SET answer = ? WHERE id = ?";
        Box::pin(self.run(move |db| db.execute(sql, (answer, id)).map(drop)))
    }

    fn release(&self, id: [u8; 32]) -> BoxFuture<'_, Result<(), BoxError>> {
        let sql = "DELETE FROM submissions WHERE id = ?";
        Box::pin(self.run(move |db| db.execute(sql, [id]).map(drop)))
    }
}
