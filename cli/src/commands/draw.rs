use std::io::Write;

use clap::Args;

use crate::failure::Failure;
use crate::files::GrammarFile;

/// Draw a sentence's best tree as SVG, or all its trees for Graphviz
#[derive(Args)]
#[command(after_help = "Example:\n  semigram draw cards.cfg 'ten of clubs' > tree.svg")]
pub struct Draw {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The sentence, with its words split at white space
    #[arg(help_heading = None)]
    sentence: String,

    /// Draw the whole forest, in Graphviz's DOT language
    #[arg(long, help_heading = None)]
    forest: bool,
}

impl Draw {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let forest = self.grammar.load()?.parse(self.sentence.split_whitespace().collect::<Vec<_>>())?;
        let picture =
            if self.forest { forest.to_dot()? } else { forest.best()?.map(|tree| tree.to_svg()).unwrap_or_default() };
        Ok(out.write_all(picture.as_bytes())?)
    }
}
