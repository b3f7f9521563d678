//! Modules that are written once, however many nodes use them.

use std::sync::Arc;

use super::blueprint::Blueprint;

/// The modules that several nodes may instantiate. Equal ones are written once.
pub struct Library {
    prefix: String,
    /// Each module with the name that it was offered under.
    modules: Vec<(String, Arc<Blueprint>)>,
}

impl Library {
    pub fn new(prefix: &str) -> Self {
        Self { prefix: prefix.to_owned(), modules: Vec::new() }
    }

    /// Returns an equal module if there is one. Otherwise names this one `<prefix>_<name>_<number>`.
    pub fn share(&mut self, mut module: Blueprint) -> Arc<Blueprint> {
        let kind = module.name.clone();
        let mut number = 0;
        for (_, known) in self.modules.iter().filter(|(known_kind, _)| *known_kind == kind) {
            module.name.clone_from(&known.name);
            if module == **known {
                return known.clone();
            }
            number += 1;
        }
        module.name = format!("{}_{kind}_{number}", self.prefix);
        let module = Arc::new(module);
        self.modules.push((kind, module.clone()));
        module
    }
}
