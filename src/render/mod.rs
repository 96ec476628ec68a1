//! Values as text, tables, LaTeX, JSON and pictures.

mod document;
mod echo;
mod html;
mod json;
mod latex;
mod legend;
mod picture;
mod table;
mod text;

pub use document::{Document, Working};
pub use echo::echo;
pub use html::{html_table, modest_latex};
pub use json::json;
pub use latex::latex;
pub use picture::{Picture, Window};
pub use text::{brief, quoted, text, write_text};
