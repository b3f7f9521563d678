//! Filling the embedded Tera templates.

use serde_json::Value;
use tera::{Context, Tera};

/// For Verilog and scripts, whose values are numbers and checked names.
pub fn render(template: &str, values: &Value) -> String {
    fill(template, values, false)
}

/// Escapes every value that the template does not mark as `safe`.
pub fn render_html(template: &str, values: &Value) -> String {
    fill(template, values, true)
}

fn fill(template: &str, values: &Value, escape: bool) -> String {
    let context = Context::from_serialize(values).expect("the values are in an object");
    Tera::one_off(template, &context, escape).expect("our own templates get all their values")
}
