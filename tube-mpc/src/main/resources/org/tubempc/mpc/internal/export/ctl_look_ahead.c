/*
 * What the controller knows of the next steps: a forecast of d, a schedule of bounds, and prices.
 * The rows stay in the caller's arrays.
 */
#include "ctl_private.h"

static bool are_usable(const ctl_real *rows, int count, int width) {
  return count >= 1 && count < INT_MAX / width && ctl_is_usable(rows, count * width);
}

/* Returns d for some steps after the next one. Without a forecast that is its usual value. */
const ctl_real *ctl_expected_measured(const ctl_look_ahead *ahead, int steps) {
  if (!CTL_FORECAST) {
    return ctl_measured.center;
  }
  return steps < ahead->forecast.count ? &ahead->forecast.rows[steps * CTL_LOADS]
                                       : ahead->last_forecast;
}

/* Returns an entry of a table for some steps after the next one. The last row holds. */
static ctl_real entry_of(const ctl_window *tables, int table, int steps, int column) {
  int row = earlier(steps, tables[table].count - 1);
  return tables[table].rows[row * ctl_scheduled.width[table] + column];
}

static ctl_real bound_in(const ctl_window *tables, int limit, int steps) {
  int side = ctl_scheduled.side_table[limit];
  int g = ctl_scheduled.g_table[limit];
  ctl_real bound = ctl_scheduled.given_bound[limit];
  if (side != NONE && tables[side].count > 0) {
    ctl_real entry = entry_of(tables, side, steps, ctl_scheduled.coordinate[limit]);
    bound = smaller(bound, ctl_scheduled.coefficient[limit] * entry);
  }
  if (g != NONE && tables[g].count > 0) {
    bound = smaller(bound, entry_of(tables, g, steps, ctl_scheduled.g_column[limit]));
  }
  return bound;
}

/* Returns a limit's bound in the plant's units, as the schedule leaves it some steps ahead. */
ctl_real ctl_scheduled_bound(const ctl_look_ahead *ahead, int limit, int steps) {
  return bound_in(ahead->schedule, limit, steps);
}

/*
 * Notes the rows for the steps of the input delay. Under another d, or a narrower bound on a state
 * to come, earlier plans prove nothing.
 */
static void note_delay(ctl_workspace *w, bool as_expected) {
  ctl_look_ahead *ahead = &w->look_ahead;
  for (int step = 0; step < CTL_DELAY; step++) {
    ctl_real *noted = ahead->during_delay[step];
    for (int k = 0; k < CTL_LIMITS + CTL_LOADS; k++) {
      ctl_real value = k < CTL_LIMITS ? ctl_scheduled_bound(ahead, k, step)
                                      : ctl_expected_measured(ahead, step)[k - CTL_LIMITS];
      bool binds = k < CTL_HARD_LIMITS && step > 0 && ctl_limits.is_on_state_alone[k];
      bool asks_more = k < CTL_LIMITS ? binds && value < noted[k] : value != noted[k];
      w->proven_steps = asks_more && !as_expected ? 0 : w->proven_steps;
      noted[k] = value;
    }
  }
  if (CTL_FORECAST) {
    copy(ctl_expected_measured(ahead, 0), CTL_LOADS, w->history.measured);
  }
}

static void use_up(ctl_window *window, int width, int kept) {
  if (window->count > kept) {
    window->count--;
    window->rows += width;
  }
}

/* Uses up a row of each table. */
void ctl_look_ahead_advance(ctl_workspace *w) {
  ctl_look_ahead *ahead = &w->look_ahead;
  use_up(&ahead->forecast, CTL_LOADS, 0);
  use_up(&ahead->prices, CTL_INPUTS, 0);
  for (int table = 0; ahead->is_scheduled && table < CTL_SCHEDULE_TABLES; table++) {
    use_up(&ahead->schedule[table], ctl_scheduled.width[table], 1);
  }
  note_delay(w, true);
}

#if WITH_FORECAST
int ctl_set_forecast(ctl_workspace *w, const ctl_real *rows, int count) {
  if (!are_usable(rows, count, CTL_LOADS)) {
    return CTL_BAD_INPUT;
  }
  copy(&rows[(count - 1) * CTL_LOADS], CTL_LOADS, w->look_ahead.last_forecast);
  w->look_ahead.forecast = (ctl_window){count > 1 ? rows : NULL, count - 1};
  note_delay(w, false);
  return CTL_ACCEPTED;
}
#endif

int ctl_set_prices(ctl_workspace *w, const ctl_real *rows, int count) {
  if (!are_usable(rows, count, CTL_INPUTS)) {
    return CTL_BAD_INPUT;
  }
  w->look_ahead.prices = (ctl_window){rows, count};
  return CTL_ACCEPTED;
}

static bool has_limit(int table, int column) {
  for (int i = 0; i < CTL_LIMITS; i++) {
    if (ctl_scheduled.g_table[i] == table ||
        (ctl_scheduled.side_table[i] == table && ctl_scheduled.coordinate[i] == column)) {
      return true;
    }
  }
  return false;
}

/* Returns whether each entry is a number, and is open unless it has a limit to narrow. */
static bool is_well_formed(const ctl_window *tables, int table) {
  int width = ctl_scheduled.width[table];
  int count = tables[table].count;
  if (count != 0 && (count < 0 || width == 0 || count >= INT_MAX / width || !tables[table].rows)) {
    return false;
  }
  ctl_real open = table % 3 == 0 ? -HUGE_VAL : HUGE_VAL;
  for (int column = 0; count > 0 && column < width; column++) {
    bool limited = has_limit(table, column);
    for (int row = 0; row < count; row++) {
      ctl_real entry = entry_of(tables, table, row, column);
      if (limited ? isnan(entry) : entry != open) {
        return false;
      }
    }
  }
  return true;
}

/* Returns whether a row leaves a limit alone, or narrows a real one without crossing another. */
static bool narrows_soundly(const ctl_window *tables, int limit, int row) {
  ctl_real bound = bound_in(tables, limit, row);
  int other = ctl_scheduled.opposite[limit];
  ctl_real other_bound = other == NONE ? DBL_MAX : bound_in(tables, other, row);
  return bound == ctl_scheduled.given_bound[limit] ||
         (!ctl_scheduled.is_remote[limit] &&
          bound + ctl_scheduled.opposite_scale[limit] * other_bound >= 0);
}

int ctl_set_schedule(ctl_workspace *w, const ctl_schedule *schedule) {
  if (schedule == NULL) {
    return CTL_BAD_INPUT;
  }
  const ctl_window tables[CTL_SCHEDULE_TABLES] = {
      schedule->state.lower, schedule->state.upper, schedule->state.g,
      schedule->input.lower, schedule->input.upper, schedule->input.g,
      schedule->soft.lower,  schedule->soft.upper,  schedule->soft.g};
  int rows = 0;
  for (int table = 0; table < CTL_SCHEDULE_TABLES; table++) {
    if (!is_well_formed(tables, table)) {
      return CTL_BAD_INPUT;
    }
    rows = later(rows, tables[table].count);
  }
  for (int row = 0; row < rows; row++) {
    for (int limit = 0; limit < CTL_LIMITS; limit++) {
      if (!narrows_soundly(tables, limit, row)) {
        return CTL_BAD_INPUT;
      }
    }
  }
  memcpy(w->look_ahead.schedule, tables, sizeof tables);
  w->look_ahead.is_scheduled = rows > 0;
  note_delay(w, false);
  return CTL_ACCEPTED;
}
