//! Verilog text, indented and wrapped.

const LINE_LENGTH: usize = 100;

/// Lines of Verilog, wrapped at spaces.
#[derive(Default)]
pub struct Lines(String);

impl Lines {
    pub fn code(&mut self, depth: usize, text: &str) {
        self.wrapped(&"    ".repeat(depth), &"    ".repeat(depth + 1), text);
    }

    pub fn list(&mut self, depth: usize, text: &str) {
        self.wrapped(&"    ".repeat(depth), &"    ".repeat(depth), text);
    }

    pub fn comment(&mut self, depth: usize, text: &str) {
        let lead = "    ".repeat(depth) + "// ";
        text.lines().for_each(|line| self.wrapped(&lead, &lead, line));
    }

    pub fn blank(&mut self) {
        self.0.push('\n');
    }

    pub fn into_text(self) -> String {
        self.0
    }

    fn wrapped(&mut self, first_lead: &str, later_lead: &str, text: &str) {
        let mut line = first_lead.to_owned();
        for (position, word) in text.split(' ').enumerate() {
            if position > 0 && line.len() + word.len() > LINE_LENGTH {
                self.push(&std::mem::replace(&mut line, later_lead.to_owned()));
            }
            line.extend([word, " "]);
        }
        self.push(&line);
    }

    fn push(&mut self, line: &str) {
        self.0.extend([line.trim_end(), "\n"]);
    }
}
