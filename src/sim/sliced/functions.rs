//! Functions of three bits, as truth tables in the form that AVX-512 takes.

/// The tables of the first, second and third input themselves.
pub const INPUTS: [u8; 3] = [0xf0, 0xcc, 0xaa];

const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// For each table, the least among all orders of its inputs, and where each input goes for that.
static LEAST_FORMS: [(u8, [usize; 3]); 256] = {
    let (mut forms, mut table) = ([(0, ORDERS[0]); 256], 0);
    while table < 256 {
        forms[table] = least_form(table as u8);
        table += 1;
    }
    forms
};

/// Up to the order of its inputs, every function that gives 0 for three zeros is one of these.
pub const KINDS: [u8; 40] = {
    let (mut kinds, mut found, mut table) = ([0; 40], 0, 0);
    while table < 256 {
        if LEAST_FORMS[table].0 == table as u8 {
            kinds[found] = table as u8;
            found += 1;
        }
        table += 2;
    }
    kinds
};

/// A function of three variables that gives a fourth.
#[derive(Clone, Copy)]
pub struct PlannedGate {
    pub variable: usize,
    pub table: u8,
    /// Variable 0, the constant, stands where there are fewer than three.
    pub operands: [usize; 3],
}

impl PlannedGate {
    pub fn copy(from: usize, to: usize) -> Self {
        Self { variable: to, table: INPUTS[0], operands: [from, 0, 0] }
    }

    /// Its operands, without the constant.
    #[inline]
    pub fn wires(&self) -> impl Iterator<Item = usize> + use<> {
        self.operands.into_iter().filter(|&operand| operand != 0)
    }
}

/// `table` applied to three other tables.
pub const fn compose(table: u8, [a, b, c]: [u8; 3]) -> u8 {
    const fn choose(condition: u8, yes: u8, no: u8) -> u8 {
        condition & yes | !condition & no
    }
    const fn over_c(rows: u8, c: u8) -> u8 {
        choose(c, (rows >> 1 & 1).wrapping_neg(), (rows & 1).wrapping_neg())
    }
    let with_a = choose(b, over_c(table >> 6, c), over_c(table >> 4, c));
    choose(a, with_a, choose(b, over_c(table >> 2, c), over_c(table, c)))
}

/// Whether `table` depends on one of its inputs.
pub fn reads(table: u8, input: usize) -> bool {
    (table & INPUTS[input]) >> (4 >> input) != table & !INPUTS[input]
}

/// The position in [`KINDS`] that gives `table`, and the operands in the order that it needs.
pub fn kind_of<T: Copy>(table: u8, operands: [T; 3]) -> (usize, [T; 3]) {
    let (least, places) = LEAST_FORMS[usize::from(table)];
    let mut ordered = operands;
    (0..3).for_each(|operand| ordered[places[operand]] = operands[operand]);
    (KINDS.binary_search(&least).expect("three zeros give 0"), ordered)
}

const fn least_form(table: u8) -> (u8, [usize; 3]) {
    let (mut least, mut order) = ((table, ORDERS[0]), 1);
    while order < ORDERS.len() {
        let [a, b, c] = ORDERS[order];
        let moved = compose(table, [INPUTS[a], INPUTS[b], INPUTS[c]]);
        if moved < least.0 {
            least = (moved, ORDERS[order]);
        }
        order += 1;
    }
    least
}
