//! Simulated annealing on the slots, scored by the vertices that miss the deadline.

use rand::Rng;

use super::arena::Arena;
use super::levels::Levels;
use super::{Random, Stop, knob};

pub fn suits(_: &super::family::Family, _: &super::Problem) -> bool {
    false
}
pub fn first_effort(_: &super::family::Family) -> f64 {
    1.0
}
pub fn search(
    _: &Arena,
    _: f64,
    _: &mut Random,
    _: &Stop,
) -> crate::Result<(super::attempt::Step, f64)> {
    todo!()
}
pub fn anneal(
    arena: &Arena,
    budget: u64,
    random: &mut Random,
    stop: &Stop,
) -> (Option<Vec<u8>>, u64) {
    let words =
        arena.graphs.iter().map(|graph| graph.configs.len().div_ceil(64)).max().unwrap_or(1);
    match words {
        1 => run::<1>(arena, budget, random, stop),
        2 => run::<2>(arena, budget, random, stop),
        3 | 4 => run::<4>(arena, budget, random, stop),
        _ => run::<12>(arena, budget, random, stop),
    }
}

fn run<const W: usize>(
    arena: &Arena,
    budget: u64,
    random: &mut Random,
    stop: &Stop,
) -> (Option<Vec<u8>>, u64) {
    let states = arena.states() as u8;
    let values =
        arena.forced.iter().map(|forced| forced.unwrap_or_else(|| random.random_range(0..states)));
    let mut levels = Levels::<W>::new(arena, values.collect());
    let free: Vec<usize> =
        (0..arena.slots()).filter(|&slot| arena.forced[slot].is_none()).collect();
    let (hot, cold) = (knob("HOT", 60) as f64 / 100.0, knob("COLD", 20) as f64 / 100.0);
    let mut late = levels.late();
    let mut best = late;
    let mut steps = 0u64;
    let (mut shown, mut sum, mut cnt) = (0, 0, 0);
    while levels.work < budget && !stop.is_raised() {
        let temperature = hot * (cold / hot).powf(levels.work as f64 / budget as f64);
        for _ in 0..1000 {
            if late == 0 {
                return (Some(levels.values), levels.work);
            }
            let slot = free[random.random_range(0..free.len())];
            levels.change(slot, (levels.values[slot] + random.random_range(1..states)) % states);
            let now = levels.late();
            if now <= late || random.random::<f64>() < (-((now - late) as f64) / temperature).exp()
            {
                late = now;
                best = best.min(late);
            } else {
                levels.undo();
            }
        }
        steps += 1000;
        sum += late;
        cnt += 1;
        if knob("TRACE", 0) > 1 && levels.work * 10 / budget > shown {
            shown += 1;
            eprintln!(
                "T {temperature:.2} steps {steps} mean {:.1} best {best}",
                sum as f64 / cnt as f64
            );
            (sum, cnt, best) = (0, 0, late);
        }
    }
    (None, levels.work)
}
