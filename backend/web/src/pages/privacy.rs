//! What the project stores about people. A change to the store's tables of hosts and accounts belongs here too.

use maud::html;

use super::about::operator;
use crate::view::{Page, counted, heading, topic};
use crate::visit::Visit;

pub(crate) async fn page(visit: Visit) -> Page {
    let face = &visit.site.face;
    let body = html! { .prose {
        (heading("Privacy", "What this project’s software stores about you, and who can see it."))
        (operator(face))
        (topic("visitors", "Visitors", html! {
            p {
                "The server holds your IP address in memory, to limit your requests, and does not write it to its "
                "database or its log. A proxy in front of it may keep a log of its own. No page loads anything from "
                "another site. Only " a href="/account" { "your account’s page" } " sets cookies, which last an hour. "
                "A fraction that you propose is public, and is stored with nothing about you."
            }
        }))
        (topic("volunteers", "Volunteers", html! {
            p {
                b { "Public:" } " the name that you choose, your team, when you joined, your credit and your finds. For each "
                "computer: its number, its system and kind of processor, its credit, how many of its results were accepted, and when it joined."
            }
            p {
                b { "For the admins:" } " each computer’s random public key, its release, when it was last active, how many of its results were "
                "rejected, and what it reports when it cannot run a unit, which may name a folder. Which computer did a unit, "
                "and when, is kept for " (counted(face.keep_units_days, "day")) ". A name that an admin has hidden is kept too."
            }
        }))
        (topic("boinc", "Volunteers who use BOINC", html! {
            p {
                "The project also stores your e-mail address, a slow hash of your password, and BOINC’s cross-project ids. "
                "It sends no e-mail. Its statistics files are public, as those of other BOINC projects are. They give "
                "your name, team and credit, a hash of your cross-project id with your address, and each computer’s processor, "
                "cores, speed, memory, operating system and last contact."
            }
        }))
        (topic("erasing", "Erasing", html! {
            p {
                "You can erase " a href="/account" { "your account" } " at any time. Your finds then stay, under "
                "“A former volunteer”, and each computer’s key stays so that it can be told to stop. For BOINC, the statistics "
                "files list your number and hash for 60 days, so that other sites can erase you too. Backups that the admins "
                "made before are not changed."
            }
        }))
    } };
    Page::new("Privacy", body)
}
