//! An adversary of one's own: a faulty node that tells each node what that node itself believes.
//!
//! `cargo run --example adversary`

use anyhow::{Result, ensure};
use byzcount::counters::{Adversary, Lies, Lineup, Random, States};
use byzcount::sim::{Campaign, Scenario};
use byzcount::{Design, Request};

struct Flatterer {
    lineup: Lineup,
}

impl Adversary for Flatterer {
    fn attack(&mut self, states: &States, lies: &mut Lies, _: &mut Random) {
        for &receiver in self.lineup.correct() {
            lies.all_send(receiver, states.of(receiver));
        }
    }
}

fn flatter(design: &Design, liars: usize) -> Result<Campaign> {
    let scenario = Scenario::new(design)
        .own_adversary("flatterer", |lineup| Flatterer { lineup: lineup.clone() })
        .faulty_count(liars)
        .runs(200);
    let campaign = scenario.campaign()?;
    println!("{}", scenario.seed(campaign.telling_seed()).trace()?);
    Ok(campaign)
}

fn main() -> Result<()> {
    let design = Design::new(&Request::default().modulus(60))?;

    let one_liar = flatter(&design, 1)?;
    ensure!(one_liar.failed() == 0 && one_liar.worst() > Some(0), "{one_liar}");
    println!("One flatterer delays the nodes by up to {} rounds.\n", one_liar.worst().unwrap_or(0));

    let two_liars = flatter(&design, 2)?;
    ensure!(two_liars.failed() > 0, "{two_liars}");
    println!("Two are one too many, and keep them apart in {} runs.", two_liars.failed());
    Ok(())
}

#[test]
fn one_flatterer_is_survived_and_two_are_not() -> Result<()> {
    main()
}
