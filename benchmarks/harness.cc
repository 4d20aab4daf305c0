// Verilator's side of simulators.py. Standard input has the last cycle and then (cycle, inputs)
// pairs; standard output gets (cycle, outputs) pairs. All are 64-bit words.
#include <algorithm>
#include <cstdint>
#include <cstdio>

#include "Vwords.h"

struct Event {
  uint64_t cycle, word;
};

static bool take(Event &event) { return fread(&event, sizeof event, 1, stdin) == 1; }
static void give(const Event &event) { fwrite(&event, sizeof event, 1, stdout); }

int main() {
  uint64_t until, cycle = 0;
  Event next;
  if (fread(&until, sizeof until, 1, stdin) != 1 || !take(next)) return 1;

  VerilatedContext context;
  context.threads(1);
  Vwords top{&context};
  top.clk = 0;
  top.inputs = next.word;
  top.eval();
  Event last{0, top.outputs};
  give(last);

  while (cycle < until) {
    top.inputs = next.word;
    const uint64_t end = take(next) ? std::min(next.cycle, until) : until;
    while (cycle < end) {
      top.clk = 0;
      top.eval();
      top.clk = 1;
      top.eval();
      cycle++;
      if (top.outputs != last.word) give(last = {cycle, top.outputs});
    }
  }
  top.final();
}
