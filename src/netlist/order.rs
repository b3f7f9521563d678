//! The order in which signals flow.

/// All that lies behind `wanted`, each after its `inputs`. A loop is cut where it closes.
pub fn inputs_first(
    count: usize,
    wanted: impl Iterator<Item = usize>,
    inputs: impl Fn(usize) -> Vec<usize>,
) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; count]);
    let mut open: Vec<_> = wanted.map(|item| (item, false)).collect();
    while let Some((item, is_ready)) = open.pop() {
        if is_ready {
            order.push(item);
        } else if !std::mem::replace(&mut seen[item], true) {
            open.push((item, true));
            open.extend(inputs(item).into_iter().map(|input| (input, false)));
        }
    }
    order
}
