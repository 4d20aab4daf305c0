// The native engine's loop, with the timer rule (see base.py). native.py puts the CXXRTL model in
// front of this, and the macros TIMERS(X) and OTHERS(X), which apply X(index) to each register.

#include <algorithm>
#include <cstdint>
#include <cstring>

#ifdef _WIN32
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

using Top = cxxrtl_design::p_top;
using Outputs = decltype(Top::p_outputs);

struct Stimulus {
	uint64_t cycle, inputs;
};

#define CURR(i) top.p_r##i.curr.data[0]
#define NEXT(i) top.p_r##i.next.data[0]
#define REGISTERS(X) TIMERS(X) OTHERS(X)

// Runs from *now to `until`, or to the `limit`-th change from the outputs given in `seen`. Each
// change goes to `changes` as a 64-bit cycle and the outputs' bytes. Returns their number.
EXPORT __attribute__((flatten))
uint64_t run(uint32_t *registers, uint64_t *now, const char *seen,
             const Stimulus *stimulus, uint64_t stimuli, uint64_t until,
             char *changes, uint64_t limit, bool skip) {
	Top top;
#define LOAD(i) CURR(i) = NEXT(i) = registers[i];
	REGISTERS(LOAD)
	Outputs outputs;
	std::memcpy(outputs.data, seen, sizeof outputs.data);

	const Stimulus *const last = stimulus + stimuli;
	uint64_t cycle = *now, end = cycle, count = 0;
	top.p_clk.set(true);
	for (;;) {
		if (cycle == end) {
			for (; stimulus != last && stimulus->cycle <= cycle; stimulus++)
				top.p_inputs.set(uint32_t(stimulus->inputs));
			end = stimulus != last ? std::min(stimulus->cycle, until) : until;
		}

		// One evaluation gives this cycle's outputs and the next edge's registers.
		top.prev_p_clk.set(false);
		top.Top::eval();
		if (top.p_outputs != outputs) {
			outputs = top.p_outputs;
			std::memcpy(changes, &cycle, sizeof cycle);
			std::memcpy(changes + sizeof cycle, outputs.data, sizeof outputs.data);
			changes += sizeof cycle + sizeof outputs.data;
			if (++count == limit)
				break;
		}
		if (cycle >= until)
			break;
		cycle++;

#define DIFFERS(i) | (CURR(i) ^ NEXT(i))
		if (skip && !(0 OTHERS(DIFFERS))) {
			uint64_t jump = end - cycle;
#define BOUND(i) \
	if (NEXT(i) != CURR(i)) \
		jump = NEXT(i) + 1 == CURR(i) && !top.p_r##i.curr.is_neg() ? std::min<uint64_t>(jump, CURR(i)) : 0;
			TIMERS(BOUND)
#define SUBTRACT(i) \
	if (NEXT(i) != CURR(i)) \
		NEXT(i) = (NEXT(i) - jump) & top.p_r##i.next.msb_mask;
			TIMERS(SUBTRACT)
			cycle += jump;
		}
#define COMMIT(i) CURR(i) = NEXT(i);
		REGISTERS(COMMIT)
	}

#define STORE(i) registers[i] = CURR(i);
	REGISTERS(STORE)
	*now = cycle;
	return count;
}
