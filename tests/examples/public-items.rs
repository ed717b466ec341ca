//! Lists the public items of the crates whose descriptions, in rustdoc's JSON, are the arguments.

fn main() -> Result<(), public_api::Error> {
    for file in std::env::args_os().skip(1) {
        let items = public_api::Builder::from_rustdoc_json(file)
            .omit_blanket_impls(true)
            .omit_auto_trait_impls(true)
            .omit_auto_derived_impls(true)
            .build()?;
        print!("{items}");
    }
    Ok(())
}
