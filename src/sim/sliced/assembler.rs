//! The few instructions of AVX-512 that gates need, as bytes that can be run.
//!
//! Each has the four bytes of an EVEX prefix, an opcode, and a byte that names its operands.

use memmap2::{Mmap, MmapMut};

use crate::vectors::Vectors;

/// The processor's vector registers.
pub const REGISTERS: usize = 32;

const WORDS_OF_A_VECTOR: usize = 8;

/// Where a vector is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VectorPlace {
    Register(usize),
    /// In memory, from this word on.
    Word(usize),
}

/// An opcode, with the numbers of its map and of its implied prefix.
struct Opcode {
    map: u8,
    prefix: u8,
    byte: u8,
}

/// `vmovdqu64` in each direction, and `vpternlogq`.
const LOAD: Opcode = Opcode { map: 1, prefix: 2, byte: 0x6f };
const STORE: Opcode = Opcode { map: 1, prefix: 2, byte: 0x7f };
const TERNARY: Opcode = Opcode { map: 3, prefix: 1, byte: 0x25 };

/// `vzeroupper`, without which the caller's scalar code would be slow, and `ret`.
const RETURN: [u8; 4] = [0xc5, 0xf8, 0x77, 0xc3];

/// The mode and the base of `[rdi + 32 bits]`. `rdi` is a function's first argument.
const IN_MEMORY: u8 = 0b10_000_111;
const IN_REGISTER: u8 = 0b11_000_000;

#[derive(Default)]
pub struct Assembler {
    bytes: Vec<u8>,
    /// No instruction touches a word from this one on.
    end_word: usize,
}

/// A function of one argument: the memory that its words lie in.
pub struct MachineCode {
    pages: Mmap,
    end_word: usize,
}

impl Assembler {
    pub fn load(&mut self, register: usize, from: VectorPlace) {
        self.instruction(LOAD, register, 0, from);
    }

    pub fn store(&mut self, word: usize, register: usize) {
        self.instruction(STORE, register, 0, VectorPlace::Word(word));
    }

    /// Applies a truth table to three vectors. The result replaces the first.
    pub fn ternary(&mut self, table: u8, first: usize, second: usize, third: VectorPlace) {
        self.instruction(TERNARY, first, second, third);
        self.bytes.push(table);
    }

    /// `None` if the processor lacks AVX-512, if the system lets no program make code, or if a word
    /// is beyond the reach of 32 bits.
    pub fn finish(mut self) -> Option<MachineCode> {
        let has_avx512 = Vectors::available().iter().any(Vectors::is_avx512);
        if !has_avx512 || i32::try_from(8 * self.end_word).is_err() {
            return None;
        }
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
        let high_bits = (first & 8) << 4 | third_high << 5 | first & 16;
        self.bytes.extend([
            0x62,
            !high_bits & 0xf0 | opcode.map,
            0x84 | (!second & 15) << 3 | opcode.prefix,
            0x40 | (!second & 16) >> 1,
            opcode.byte,
            mode | (first & 7) << 3,
        ]);
        if let VectorPlace::Word(word) = third {
            self.bytes.extend(((8 * word) as u32).to_le_bytes());
            self.end_word = self.end_word.max(word + WORDS_OF_A_VECTOR);
        }
    }
}

impl MachineCode {
    pub fn run(&self, memory: &mut [u64]) {
        assert!(self.end_word <= memory.len());
        // SAFETY: `finish` has asked the processor. The code touches only vector registers, which
        // this calling convention lets it change, and words that the assertion covers.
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
