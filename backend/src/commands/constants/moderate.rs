//! `ramanujan constants rename`, `untag` and `accept`.

use anyhow::{Context as _, ensure};
use ramanujan_constants::{Constant, check_name};
use ramanujan_store::{ACCEPTED, PROPOSED, Reader, StoredConstant};
use serde_json::json;

use super::browse::{Chosen, find};
use super::{add, shortened};
use crate::context::{Context, Ending};

#[derive(clap::Args)]
pub(crate) struct RenameArgs {
    #[command(flatten)]
    chosen: Chosen,
    /// Its new name
    name: String,
    /// Have the old name mean nothing any more
    #[arg(long)]
    forget: bool,
}

#[derive(clap::Args)]
pub(crate) struct UntagArgs {
    #[command(flatten)]
    chosen: Chosen,
    /// The tag to take from it
    tag: String,
}

async fn existing(
    reader: &mut Reader,
    Chosen { constant }: &Chosen,
) -> anyhow::Result<StoredConstant> {
    let missing = || format!("the library has no constant {:?}", shortened(constant));
    find(reader, constant.trim()).await?.with_context(missing)
}

pub(super) async fn rename(args: RenameArgs, context: &Context) -> Ending {
    let (mut tx, name) = (context.write().await?, args.name.trim());
    let StoredConstant { id, key, .. } = existing(&mut tx, &args.chosen).await?;
    ensure!(Constant::parse(&key)?.as_named().is_none(), "{key} is built in, and keeps its name");
    check_name(name)?;
    Constant::parse(name).map_or(Ok(()), |meant| add::check_free(name, &meant))?;
    tx.rename_constant(id, name, args.forget).await?;
    tx.commit().await?;
    context.print(&json!({ "id": id, "name": name }), || format!("Constant {id} is called {name}."))
}

pub(super) async fn untag(UntagArgs { chosen, tag }: UntagArgs, context: &Context) -> Ending {
    let mut tx = context.write().await?;
    let id = existing(&mut tx, &chosen).await?.id;
    ensure!(tx.untag_constant(id, &tag).await?, "constant {id} has no tag {tag:?}");
    let tags = tx.tags_of(id).await?;
    tx.commit().await?;
    context.print(&json!({ "id": id, "tags": tags }), || {
        format!("Constant {id} has lost the tag {tag}.")
    })
}

pub(super) async fn accept(chosen: Chosen, context: &Context) -> Ending {
    let mut tx = context.write().await?;
    let id = existing(&mut tx, &chosen).await?.id;
    let is_proposed = tx.tags_of(id).await?.iter().any(|tag| tag == PROPOSED);
    ensure!(
        is_proposed,
        "constant {id} is no proposal: see `ramanujan constants list --tag {PROPOSED}`"
    );
    tx.tag_constants(ACCEPTED, &[id]).await?;
    tx.commit().await?;
    context.print(&json!({ "id": id, "accepted": true }), || {
        format!("Constant {id} is in the site's lists.")
    })
}
