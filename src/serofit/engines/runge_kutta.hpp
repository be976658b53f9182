// Dormand and Prince's 5(4) pair with error control, on several simulations at once.
//
// Each lane has its own time and step, and takes the next simulation when it finishes one. A result thus
// does not depend on its neighbours. Steps end exactly on outputs, events and switches.
//
// The generated code before this file defines STATES, INPUTS, CONSTANTS, OUTPUTS, EVENTS, BREAKS and:
//   start(t, p, x, breaks)     initial states; the events' times, then the switches'
//   prepare(t, p, c)           what stays constant from t until the next break
//   slopes(t, x, c, dx)        the right-hand side, on all lanes
//   fire(event, t, c, from, x) an event's assignments
//   observe(t, x, c, y)        the outputs

namespace {

struct Task {
  const double *inputs, *starts, *times;
  const int64_t* offsets;
  int64_t sets, runs, most_steps;
  double* values;
  int64_t* steps;
};

constexpr int64_t FAILED = -1, OUT_OF_STEPS = -2;

struct Batch {
  const Task& task;
  alignas(64) Lanes x[STATES + 1]{}, c[CONSTANTS + 1]{}, t{}, h{}, stop{};
  double breaks[LANES][BREAKS + 1]{};
  int64_t job[LANES]{}, row[LANES]{}, steps[LANES]{};
  int64_t next_job = 0;
  int busy = 0;
  bool stale = true;  // whether the slopes carried over from the last step are out of date

  int64_t run(int l) const { return job[l] % task.runs; }
  const double* inputs(int l) const { return task.inputs + job[l] * INPUTS; }
  double* values(int l, int64_t r) const {
    return task.values + (job[l] / task.runs * task.offsets[task.runs] + r) * OUTPUTS;
  }

  // Apply the breaks and write the outputs that are due now. Returns whether the lane has more to do.
  bool arrive(int l, bool starting) {
    const double now = t[l];
    double state[STATES + 1], constants[CONSTANTS + 1];
    for (int i = 0; i < STATES; i++) state[i] = x[i][l];
    bool broken = starting;
    for (int b = 0; b < BREAKS; b++) broken |= breaks[l][b] <= now;
    if (broken) {
      prepare(now, inputs(l), constants);
      double before[STATES + 1];
      std::copy(state, state + STATES, before);
      for (int b = 0; b < BREAKS; b++) {
        if (breaks[l][b] > now) continue;
        if (b < EVENTS) fire(b, now, constants, before, state);
        breaks[l][b] = INFINITY;
      }
      for (int i = 0; i < STATES; i++) x[i][l] = state[i];
      for (int i = 0; i < CONSTANTS; i++) c[i][l] = constants[i];
      stale = true;
    } else {
      for (int i = 0; i < CONSTANTS; i++) constants[i] = c[i][l];
    }
    const int64_t end = task.offsets[run(l) + 1];
    for (; row[l] < end && task.times[row[l]] <= now; row[l]++) observe(now, state, constants, values(l, row[l]));
    if (row[l] == end) return false;
    stop[l] = task.times[row[l]];
    for (int b = 0; b < BREAKS; b++) stop[l] = std::min(stop[l], breaks[l][b]);
    return true;
  }

  void finish(int l, int64_t outcome) {
    task.steps[job[l]] = outcome;
    if (outcome < 0) std::fill(values(l, task.offsets[run(l)]), values(l, task.offsets[run(l) + 1]), NAN);
  }

  void refill(int l) {
    while (next_job < task.sets * task.runs) {
      job[l] = next_job++;
      row[l] = task.offsets[run(l)];
      steps[l] = 0;
      t[l] = task.starts[run(l)];
      double state[STATES + 1];
      start(t[l], inputs(l), state, breaks[l]);
      for (int i = 0; i < STATES; i++) x[i][l] = state[i];
      if (std::any_of(breaks[l], breaks[l] + BREAKS, [](double b) { return b != b; })) {
        finish(l, FAILED);
      } else if (arrive(l, true)) {
        h[l] = 1e-3 * (stop[l] - t[l]);
        busy++;
        return;
      } else {
        finish(l, 0);
      }
    }
    job[l] = -1;
    h[l] = 0;
    stop[l] = t[l];
  }
};

#define EACH_LANE _Pragma("omp simd") for (int l = 0; l < LANES; l++)
#define STAGE(k, when, sum)                                                    \
  for (int i = 0; i < STATES; i++) EACH_LANE y[i][l] = x[i][l] + dt[l] * (sum); \
  EACH_LANE at[l] = when;                                                      \
  slopes(at, y, batch.c, k);

}  // namespace

extern "C" void simulate(int64_t sets, int64_t runs, const double* inputs, const double* starts,
                         const int64_t* offsets, const double* times, double relative, double absolute,
                         int64_t most_steps, double* values, int64_t* steps) {
  const Task task{inputs, starts, times, offsets, sets, runs, most_steps, values, steps};
  Batch batch{task};
  auto &x = batch.x;
  auto &t = batch.t, &h = batch.h, &stop = batch.stop;
  alignas(64) Lanes k1[STATES + 1], k2[STATES + 1], k3[STATES + 1], k4[STATES + 1], k5[STATES + 1],
      k6[STATES + 1], k7[STATES + 1], y[STATES + 1], dt, at, end, error;
  for (int l = 0; l < LANES; l++) batch.refill(l);

  while (batch.busy) {
    if (batch.stale) slopes(t, x, batch.c, k1);
    batch.stale = false;
    EACH_LANE {
      const bool lands = t[l] + 1.01 * h[l] >= stop[l];
      dt[l] = lands ? stop[l] - t[l] : h[l];
      end[l] = lands ? stop[l] : t[l] + h[l];
      error[l] = 0;
    }
    STAGE(k2, t[l] + 0.2 * dt[l], 0.2 * k1[i][l])
    STAGE(k3, t[l] + 0.3 * dt[l], 3. / 40 * k1[i][l] + 9. / 40 * k2[i][l])
    STAGE(k4, t[l] + 0.8 * dt[l], 44. / 45 * k1[i][l] - 56. / 15 * k2[i][l] + 32. / 9 * k3[i][l])
    STAGE(k5, t[l] + 8. / 9 * dt[l],
          19372. / 6561 * k1[i][l] - 25360. / 2187 * k2[i][l] + 64448. / 6561 * k3[i][l] - 212. / 729 * k4[i][l])
    STAGE(k6, end[l],
          9017. / 3168 * k1[i][l] - 355. / 33 * k2[i][l] + 46732. / 5247 * k3[i][l] + 49. / 176 * k4[i][l] -
              5103. / 18656 * k5[i][l])
    STAGE(k7, end[l],
          35. / 384 * k1[i][l] + 500. / 1113 * k3[i][l] + 125. / 192 * k4[i][l] - 2187. / 6784 * k5[i][l] +
              11. / 84 * k6[i][l])
    for (int i = 0; i < STATES; i++) EACH_LANE {
      const double miss = dt[l] * (71. / 57600 * k1[i][l] - 71. / 16695 * k3[i][l] + 71. / 1920 * k4[i][l] -
                                   17253. / 339200 * k5[i][l] + 22. / 525 * k6[i][l] - 1. / 40 * k7[i][l]);
      const double old_size = std::fabs(x[i][l]), new_size = std::fabs(y[i][l]);
      const double share = miss / (absolute + relative * (old_size > new_size ? old_size : new_size));
      error[l] += share * share * (1. / (STATES ? STATES : 1));
    }
    for (int i = 0; i < STATES; i++) EACH_LANE {
      const double old_x = x[i][l], new_x = y[i][l], old_k = k1[i][l], new_k = k7[i][l];
      x[i][l] = error[l] <= 1 ? new_x : old_x;
      k1[i][l] = error[l] <= 1 ? new_k : old_k;
    }
    EACH_LANE {
      // The mean square to the power 3/32, for the textbook 1/10: square roots vectorise and pow does not.
      const double root = std::sqrt(std::sqrt(std::sqrt(std::sqrt(error[l]))));
      const double wish = 0.9 / (root * std::sqrt(root));
      const double step = dt[l] * (wish > 10 ? 10 : wish > 0.2 ? wish : 0.2);
      const bool accepted = error[l] <= 1;
      const double old_h = h[l], old_t = t[l], new_t = end[l];
      // A step that was cut short to land says nothing against the longer one.
      h[l] = (accepted & (dt[l] < old_h) & (step < old_h)) ? old_h : step;
      t[l] = accepted ? new_t : old_t;
    }
    for (int l = 0; l < LANES; l++) {
      if (batch.job[l] < 0) continue;
      int64_t outcome = ++batch.steps[l];
      if (t[l] == stop[l]) {
        if (batch.arrive(l, false)) continue;
      } else if (t[l] + h[l] == t[l]) {
        outcome = FAILED;
      } else if (outcome > most_steps) {
        outcome = OUT_OF_STEPS;
      } else {
        continue;
      }
      batch.finish(l, outcome);
      batch.busy--;
      batch.refill(l);
    }
  }
}
