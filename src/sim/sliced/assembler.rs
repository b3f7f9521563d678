//! The few instructions of AVX-512 and AVX2 that gates need, as bytes that can be run.
//!
//! Each has a prefix (EVEX or VEX), an opcode, and a byte that names its operands.

use memmap2::{Mmap, MmapMut};

use crate::vectors::Vectors;

/// Instructions that this processor has. Only [`InstructionSet::of`] makes one.
#[derive(Clone, Copy)]
pub struct InstructionSet(Vectors);

/// Where a vector is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VectorPlace {
    Register(usize),
    /// In memory, from this word on.
    Word(usize),
}

/// An opcode, with the numbers of its map and of its implied prefix.
#[derive(Clone, Copy)]
pub struct Opcode {
    map: u8,
    prefix: u8,
    byte: u8,
}

/// `vmovdqu` in each direction, and `vpternlogq`.
const LOAD: Opcode = Opcode { map: 1, prefix: 2, byte: 0x6f };
const STORE: Opcode = Opcode { map: 1, prefix: 2, byte: 0x7f };
const TERNARY: Opcode = Opcode { map: 3, prefix: 1, byte: 0x25 };

/// `vpand`, `vpor`, `vpxor`, and `vpandn`, which negates its first operand.
pub const AND: Opcode = Opcode { map: 1, prefix: 1, byte: 0xdb };
pub const OR: Opcode = Opcode { map: 1, prefix: 1, byte: 0xeb };
pub const XOR: Opcode = Opcode { map: 1, prefix: 1, byte: 0xef };
pub const AND_NOT: Opcode = Opcode { map: 1, prefix: 1, byte: 0xdf };

/// `vzeroupper`, without which the caller's scalar code would be slow, and `ret`.
const RETURN: [u8; 4] = [0xc5, 0xf8, 0x77, 0xc3];

/// The mode and the base of `[rdi + 32 bits]`. `rdi` is a function's first argument.
const IN_MEMORY: u8 = 0b10_000_111;
const IN_REGISTER: u8 = 0b11_000_000;

pub struct Assembler {
    is_avx512: bool,
    words_of_a_vector: usize,
    bytes: Vec<u8>,
    /// No instruction touches a word from this one on.
    end_word: usize,
}

/// A function of one argument: the memory that its words lie in.
pub struct MachineCode {
    pages: Mmap,
    end_word: usize,
}

impl InstructionSet {
    /// `None` for plain words, and if the system lets no program make code.
    pub fn of(vectors: Vectors) -> Option<Self> {
        let set = Some(Self(vectors)).filter(|_| vectors.is_avx512() || vectors.is_avx2())?;
        Assembler::new(set).finish().map(|_| set)
    }

    pub fn registers(self) -> usize {
        if self.0.is_avx512() { 32 } else { 16 }
    }

    /// The most inputs of a gate that is one instruction.
    pub fn gate_inputs(self) -> usize {
        if self.0.is_avx512() { 3 } else { 2 }
    }
}

impl Assembler {
    pub fn new(InstructionSet(vectors): InstructionSet) -> Self {
        let (is_avx512, words_of_a_vector) = (vectors.is_avx512(), vectors.words());
        Self { is_avx512, words_of_a_vector, bytes: Vec::new(), end_word: 0 }
    }

    pub fn load(&mut self, register: usize, from: VectorPlace) {
        self.instruction(LOAD, register, 0, from);
    }

    pub fn store(&mut self, word: usize, register: usize) {
        self.instruction(STORE, register, 0, VectorPlace::Word(word));
    }

    /// Applies a truth table to three vectors. The result replaces the first.
    pub fn ternary(&mut self, table: u8, first: usize, second: usize, third: VectorPlace) {
        assert!(self.is_avx512);
        self.instruction(TERNARY, first, second, third);
        self.bytes.push(table);
    }

    pub fn binary(&mut self, opcode: Opcode, result: usize, first: usize, second: VectorPlace) {
        self.instruction(opcode, result, first, second);
    }

    /// `None` if the system lets no program make code, or if a word is beyond the reach of 32 bits.
    pub fn finish(mut self) -> Option<MachineCode> {
        i32::try_from(8 * self.end_word).ok()?;
        self.bytes.extend(RETURN);
        let mut pages = MmapMut::map_anon(self.bytes.len()).ok()?;
        pages.copy_from_slice(&self.bytes);
        Some(MachineCode { pages: pages.make_exec().ok()?, end_word: self.end_word })
    }

    /// The bits of the registers' numbers are scattered over the prefix, most of them inverted.
    fn instruction(&mut self, opcode: Opcode, first: usize, second: usize, third: VectorPlace) {
        let (first, second) = (first as u8, second as u8);
        let (mode, third_high) = match third {
            VectorPlace::Register(third) => (IN_REGISTER | third as u8 & 7, third as u8 >> 3 & 3),
            VectorPlace::Word(_) => (IN_MEMORY, 0),
        };
        let high_bits = !((first & 8) << 4 | third_high << 5 | first & 16);
        let middle = 0x04 | (!second & 15) << 3 | opcode.prefix;
        if self.is_avx512 {
            let last = 0x40 | (!second & 16) >> 1;
            self.bytes.extend([0x62, high_bits & 0xf0 | opcode.map, 0x80 | middle, last]);
        } else if third_high == 0 {
            self.bytes.extend([0xc5, high_bits & 0x80 | middle]);
        } else {
            self.bytes.extend([0xc4, high_bits & 0xe0 | opcode.map, middle]);
        }
        self.bytes.extend([opcode.byte, mode | (first & 7) << 3]);
        if let VectorPlace::Word(word) = third {
            self.bytes.extend(((8 * word) as u32).to_le_bytes());
            self.end_word = self.end_word.max(word + self.words_of_a_vector);
        }
    }
}

impl MachineCode {
    pub fn run(&self, memory: &mut [u64]) {
        assert!(self.end_word <= memory.len());
        // SAFETY: there are `Vectors` only of kinds that the processor has. The code touches only
        // vector registers, which this calling convention lets it change, and words that the
        // assertion covers.
        unsafe { call(self.pages.as_ptr(), memory.as_mut_ptr()) }
    }
}

#[cfg(target_arch = "x86_64")]
unsafe fn call(code: *const u8, memory: *mut u64) {
    unsafe { std::mem::transmute::<*const u8, extern "sysv64" fn(*mut u64)>(code)(memory) }
}

#[cfg(not(target_arch = "x86_64"))]
unsafe fn call(_: *const u8, _: *mut u64) {
    unreachable!("only x86-64 gets machine code")
}
