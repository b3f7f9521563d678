#pragma once

#include <deque>
#include <string>

// The far end of the serial line. It keeps the exact baud rate, not the chip's rounded one.
class SerialPort {
  public:
    explicit SerialPort(double cycles_per_bit) : cycles_per_bit_(cycles_per_bit) {}

    std::deque<unsigned char> to_board;
    std::string from_board;

    bool drive() {
        if (to_board.empty()) return true;
        const int slot = static_cast<int>(driven_++ / cycles_per_bit_);
        if (slot == 10) {
            to_board.pop_front();
            driven_ = 0;
        }
        return slot >= 9 || (slot > 0 && (to_board.front() >> (slot - 1) & 1));
    }

    void watch(bool level) {
        if (watched_ == 0 && level) return;
        if (++watched_ < (slot_ + 0.5) * cycles_per_bit_) return;
        if (slot_ < 9) {
            bits_ = bits_ >> 1 | level << 7;
            ++slot_;
            return;
        }
        if (level) from_board.push_back(static_cast<char>(bits_));
        watched_ = slot_ = 0;
    }

  private:
    double cycles_per_bit_;
    int driven_ = 0, watched_ = 0, slot_ = 0;
    unsigned bits_ = 0;
};
