// Runs four boards on four clocks, for `byzcount console --simulate --link free`. Arguments: the
// clock in Hz, the baud rate, and by how many ppm the slowest clock lags the fastest.
//
// Standard input and output carry pairs of bytes. A first byte of 0 to 3 names a board, and the
// second crosses its UART. After a 4 the second names a board to switch off, and after a 5 on.

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <thread>
#include <vector>

#include "Vboard.h"
#include "serial_port.h"

constexpr int BOARDS = 4, SWITCH_OFF = 4, SWITCH_ON = 5;
constexpr uint64_t CYCLE = 1000000;

// Each board has a model to itself, of which only its own quarter is clocked. So switching it on
// can make a new one, with random bits in the node's flip-flops.
struct Board {
    std::unique_ptr<Vboard> model;
    SerialPort port;
    uint64_t cycle, next_edge;
};

static std::vector<Board> boards;
static unsigned beats, data;

static void drive(int index, unsigned beat_out, unsigned data_out) {
    const unsigned own = 1u << index;
    beats = (beats & ~own) | (beat_out & own);
    data = (data & ~own) | (data_out & own);
}

static void clock_edge(int index) {
    Board& board = boards[index];
    board.next_edge += board.cycle;
    const bool heard = board.port.drive();
    // The listeners' pulls lift the wires of a board that is off.
    if (!board.model) return drive(index, ~0u, ~0u);
    Vboard& model = *board.model;
    CData* const clocks[BOARDS] = {&model.clk_0, &model.clk_1, &model.clk_2, &model.clk_3};
    model.uart_rx = heard;
    model.beats = beats;
    model.data = data;
    for (const int level : {0, 1}) {
        *clocks[index] = level;
        model.eval();
    }
    drive(index, model.beat_out, model.data_out);
    board.port.watch(model.uart_tx >> index & 1);
}

static void switch_on(Board& board) {
    if (board.model) return;
    board.model.reset(new Vboard);
    board.model->clk_0 = board.model->clk_1 = board.model->clk_2 = board.model->clk_3 = 0;
}

// Returns false once the console has gone.
static bool converse() {
    pollfd input = {STDIN_FILENO, POLLIN, 0};
    while (poll(&input, 1, 0) > 0) {
        unsigned char pair[2];
        if (read(STDIN_FILENO, pair, 2) != 2) return false;
        if (pair[0] == SWITCH_OFF) boards.at(pair[1]).model.reset();
        else if (pair[0] == SWITCH_ON) switch_on(boards.at(pair[1]));
        else boards.at(pair[0]).port.to_board.push_back(pair[1]);
    }
    for (int index = 0; index < BOARDS; ++index) {
        for (const char byte : boards[index].port.from_board) {
            const char pair[2] = {static_cast<char>(index), byte};
            if (write(STDOUT_FILENO, pair, 2) != 2) return false;
        }
        boards[index].port.from_board.clear();
    }
    return true;
}

int main(int argc, char** argv) {
    if (argc != 4) return 2;
    const long clock_hz = std::atol(argv[1]), drift_ppm = std::atol(argv[3]);
    Verilated::randSeed(1);
    Verilated::randReset(2);
    for (int index = 0; index < BOARDS; ++index) {
        const uint64_t cycle = CYCLE + drift_ppm * index / (BOARDS - 1);
        boards.push_back({nullptr, SerialPort(clock_hz / std::atof(argv[2])), cycle, 0});
        switch_on(boards.back());
    }
    const auto sooner = [](const Board& a, const Board& b) { return a.next_edge < b.next_edge; };
    // A millisecond of the boards' time in each pass, and never faster than real boards.
    while (converse()) {
        const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
        for (long edge = 0; edge < BOARDS * clock_hz / 1000; ++edge) {
            clock_edge(std::min_element(boards.begin(), boards.end(), sooner) - boards.begin());
        }
        std::this_thread::sleep_until(end);
    }
    boards.clear();
}
