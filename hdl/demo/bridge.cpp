// Runs a board's Verilog with its serial pins on standard input and output, for
// `byzcount console --simulate`. Arguments: the clock in Hz, and the baud rate.

#include <poll.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <thread>

#include "Vboard.h"
#include "serial_port.h"

// Returns false once the console has gone.
static bool exchange(SerialPort& port) {
    pollfd input = {STDIN_FILENO, POLLIN, 0};
    if (poll(&input, 1, 0) > 0) {
        unsigned char bytes[256];
        const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
        if (count <= 0) return false;
        port.to_board.insert(port.to_board.end(), bytes, bytes + count);
    }
    if (port.from_board.empty()) return true;
    const ssize_t count = write(STDOUT_FILENO, port.from_board.data(), port.from_board.size());
    if (count <= 0) return false;
    port.from_board.erase(0, count);
    return true;
}

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    const long clock_hz = std::atol(argv[1]);
    SerialPort port(clock_hz / std::atof(argv[2]));
    Vboard board;
#ifdef BUTTON_PORT
    board.BUTTON_PORT = BUTTON_AT_REST;
#endif
    // A millisecond of the board's time in each pass, and never faster than the real board.
    while (exchange(port)) {
        const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
        for (long cycle = 0; cycle < clock_hz / 1000; ++cycle) {
            board.uart_rx = port.drive();
            board.clk = 0;
            board.eval();
            board.clk = 1;
            board.eval();
            port.watch(board.uart_tx);
        }
        std::this_thread::sleep_until(end);
    }
}
