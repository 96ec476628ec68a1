//! Compiles the grammar, and lists the course's exercises for embedding.

use std::error::Error;
use std::{env, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let out = env::var("OUT_DIR")?;
    lalrpop::Configuration::new()
        .set_in_dir("grammar")
        .set_out_dir(&out)
        .emit_rerun_directives(true)
        .process()?;

    println!("cargo::rerun-if-changed=stdlib/course");
    let mut paths = fs::read_dir("stdlib/course")?
        .map(|entry| std::path::absolute(entry?.path()))
        .collect::<Result<Vec<_>, _>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "gb"));
    paths.sort();
    let entry = |path: &Path| {
        format!(
            "({:?}, include_str!({path:?})),",
            path.file_name().unwrap_or_default()
        )
    };
    fs::write(
        Path::new(&out).join("course.rs"),
        format!(
            "&[{}]",
            paths.iter().map(|path| entry(path)).collect::<String>()
        ),
    )?;
    Ok(())
}
