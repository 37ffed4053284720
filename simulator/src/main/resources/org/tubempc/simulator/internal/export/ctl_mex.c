/* The controller for MATLAB and Octave. ctl_mex.m lists the commands. Written by tubempc export. */
#include <string.h>

#include "../ctl.h"
#include "../ctl_tables.h"
#include "mex.h"

/* A MEX file holds one controller, until it is cleared. */
static ctl_workspace workspace;
static bool started;
static bool has_stepped;

#if CTL_ESTIMATES > 0
static const ctl_real default_estimate[CTL_STATES] = {@FIRST_STATE @};
static ctl_real first_estimate[CTL_STATES];

#endif
static void restart(void) {
  ctl_init(&workspace);
  started = true;
  has_stepped = false;
#if CTL_ESTIMATES > 0
  memcpy(first_estimate, default_estimate, sizeof first_estimate);
#endif
}

static void refuse(const char *problem) {
  mexErrMsgIdAndTxt("ctl:badInput", "%s", problem);
}

static bool is_real(const mxArray *array) {
  return mxIsDouble(array) && !mxIsComplex(array) && !mxIsSparse(array) &&
         mxGetNumberOfDimensions(array) == 2;
}

/* Returns a copy, which is freed when the call ends. */
static const ctl_real *vector(const mxArray *array, int length) {
  if (!is_real(array) || mxGetNumberOfElements(array) != (size_t)length ||
      (mxGetM(array) != 1 && mxGetN(array) != 1)) {
    mexErrMsgIdAndTxt("ctl:badInput", "expected a real vector of %d doubles", length);
  }
  ctl_real *values = mxMalloc((size_t)length * sizeof *values);
  for (int i = 0; i < length; i++) {
    values[i] = (ctl_real)mxGetPr(array)[i];
  }
  return values;
}

static int checked(int result) {
  if (result == CTL_BAD_INPUT) {
    refuse("a number is not finite or is far too large, or a lower bound is above its upper one");
  }
  return result;
}

static void step(int outputs, mxArray *output[], const mxArray *measurement) {
  ctl_real u[CTL_INPUTS];
  const ctl_real *measured = vector(measurement, CTL_MEASUREMENTS);
  /* The first plan may need more iterations than a step is allowed. */
  if (CTL_ITERATION_LIMIT < 2147483647 && !has_stepped) {
#if CTL_ESTIMATES > 0
    ctl_prepare(&workspace, first_estimate);
#else
    ctl_prepare(&workspace, measured);
#endif
  }
  int status = checked(ctl_step(&workspace, measured, u));
  has_stepped = true;
  output[0] = mxCreateDoubleMatrix(CTL_INPUTS, 1, mxREAL);
  for (int j = 0; j < CTL_INPUTS; j++) {
    mxGetPr(output[0])[j] = u[j];
  }
  if (outputs > 1) {
    output[1] = mxCreateDoubleScalar(status);
  }
  if (outputs > 2) {
    output[2] = mxCreateLogicalScalar(ctl_guaranteed(&workspace));
  }
  if (outputs > 3) {
    output[3] = mxCreateLogicalScalar(ctl_disturbance_exceeded(&workspace));
  }
  if (outputs > 4) {
    output[4] = mxCreateDoubleScalar(ctl_reason(&workspace));
  }
}

/* The controller reads tables at later steps, so they must outlive the call. */
enum { PREVIEW = CTL_SCHEDULE_TABLES, FORECAST, PRICES, TABLES };
static ctl_real *kept[TABLES];

static void free_tables(void) {
  for (int k = 0; k < TABLES; k++) {
    mxFree(kept[k]);
    kept[k] = NULL;
  }
}

/* Copies a matrix row by row. Unless the copy is kept, it is freed when the call ends. */
static ctl_real *rows_of(const mxArray *table, int columns) {
  size_t count = mxGetM(table);
  size_t width = (size_t)columns;
  if (!is_real(table) || mxGetN(table) != width || count * width == 0 || count > 100000000) {
    mexErrMsgIdAndTxt("ctl:badInput", "expected a real matrix of %d columns", columns);
  }
  ctl_real *rows = mxMalloc(count * width * sizeof *rows);
  for (size_t i = 0; i < count * width; i++) {
    rows[i] = (ctl_real)mxGetPr(table)[i % width * count + i / width];
  }
  return rows;
}

static void keep(int table, ctl_real *rows) {
  mxFree(kept[table]);
  kept[table] = rows;
  if (rows != NULL) {
    mexMakeMemoryPersistent(rows);
  }
  mexAtExit(free_tables);
}

static void set_table(int (*setter)(ctl_workspace *, const ctl_real *, int), int table,
                      const mxArray *value, int columns) {
  ctl_real *rows = rows_of(value, columns);
  checked(setter(&workspace, rows, (int)mxGetM(value)));
  keep(table, rows);
}

/* Takes pairs of a table's name and its rows. */
static void set_schedule(int pairs, const mxArray *arguments[]) {
  static const char *const names[CTL_SCHEDULE_TABLES] = {"state.lower", "state.upper", "state.g",
                                                         "input.lower", "input.upper", "input.g",
                                                         "soft.lower",  "soft.upper",  "soft.g"};
  ctl_real *rows[CTL_SCHEDULE_TABLES] = {NULL};
  ctl_window all[CTL_SCHEDULE_TABLES] = {{NULL, 0}};
  for (int pair = 0; pair < pairs; pair++) {
    char name[16] = "";
    int table = mxGetString(arguments[2 * pair], name, sizeof name) == 0 ? 0 : CTL_SCHEDULE_TABLES;
    while (table < CTL_SCHEDULE_TABLES && strcmp(name, names[table]) != 0) {
      table++;
    }
    if (table == CTL_SCHEDULE_TABLES || rows[table] != NULL) {
      refuse("expected a name such as 'state.lower' or 'input.g', and each only once");
      return;
    }
    rows[table] = rows_of(arguments[2 * pair + 1], ctl_scheduled.width[table]);
    all[table] = (ctl_window){rows[table], (int)mxGetM(arguments[2 * pair + 1])};
  }
  ctl_schedule schedule = {
      {all[0], all[1], all[2]}, {all[3], all[4], all[5]}, {all[6], all[7], all[8]}};
  if (ctl_set_schedule(&workspace, &schedule) == CTL_BAD_INPUT) {
    refuse("a bound is NaN, is beyond its opposite, or has no limit of the design to narrow");
  }
  for (int table = 0; table < CTL_SCHEDULE_TABLES; table++) {
    keep(table, rows[table]);
  }
}

/* Runs a command that takes one argument and answers nothing. Returns whether there is one. */
static bool set(const char *command, const mxArray *value) {
  if (strcmp(command, "applied") == 0) {
    checked(ctl_set_applied_input(&workspace, vector(value, CTL_INPUTS)));
  } else if (strcmp(command, "prices") == 0) {
    set_table(ctl_set_prices, PRICES, value, CTL_INPUTS);
#if CTL_FORECAST
  } else if (strcmp(command, "forecast") == 0) {
    set_table(ctl_set_forecast, FORECAST, value, CTL_LOADS);
#endif
#if CTL_REFERENCES > 0
  } else if (strcmp(command, "reference") == 0) {
    checked(ctl_set_reference(&workspace, vector(value, CTL_REFERENCES)));
  } else if (strcmp(command, "preview") == 0) {
    set_table(ctl_set_preview, PREVIEW, value, CTL_REFERENCES);
#endif
#if CTL_WANTED > 0
  } else if (strcmp(command, "wanted") == 0) {
    bool hands_back = is_real(value) && mxIsEmpty(value);
    checked(ctl_set_wanted(&workspace, hands_back ? NULL : vector(value, CTL_INPUTS)));
#endif
#if CTL_LOADS > 0
  } else if (strcmp(command, "measured") == 0) {
    checked(ctl_set_measured(&workspace, vector(value, CTL_LOADS)));
#endif
#if CTL_ESTIMATES > 0
  } else if (strcmp(command, "estimate") == 0) {
    const ctl_real *estimate = vector(value, CTL_ESTIMATES);
    checked(ctl_set_estimate(&workspace, estimate));
    memcpy(first_estimate, estimate, sizeof first_estimate);
#endif
  } else {
    return false;
  }
  return true;
}

static mxArray *is_accepted(int result) {
  return mxCreateLogicalScalar(checked(result) == CTL_ACCEPTED);
}

void mexFunction(int outputs, mxArray *output[], int inputs, const mxArray *input[]) {
  char command[16] = "";
  if (inputs == 0 || !mxIsChar(input[0]) || mxGetString(input[0], command, sizeof command) != 0) {
    refuse("the first argument must be a command, such as 'step'. See help ctl_mex");
  }
  bool restarts = inputs == 1 && outputs == 0 && strcmp(command, "init") == 0;
  if (restarts || !started) {
    restart();
  }
  if (inputs == 2 && outputs <= 5 && strcmp(command, "step") == 0) {
    step(outputs, output, input[1]);
  } else if (inputs == 2 && outputs <= 1 && strcmp(command, "prepare") == 0) {
    output[0] = is_accepted(ctl_prepare(&workspace, vector(input[1], CTL_STATES)));
#if CTL_UPDATES
  } else if (inputs == 3 && outputs <= 1 && strcmp(command, "disturbance") == 0) {
    const ctl_real *lower = vector(input[1], CTL_DISTURBANCES);
    const ctl_real *upper = vector(input[2], CTL_DISTURBANCES);
    output[0] = is_accepted(ctl_update_disturbance(&workspace, lower, upper));
#endif
  } else if (inputs % 2 == 1 && outputs == 0 && strcmp(command, "schedule") == 0) {
    set_schedule(inputs / 2, &input[1]);
#if CTL_WANTED > 0
  } else if (inputs == 1 && outputs <= 1 && strcmp(command, "filtered") == 0) {
    output[0] = mxCreateLogicalScalar(ctl_filtered(&workspace));
#endif
  } else if (!restarts && !(inputs == 2 && outputs == 0 && set(command, input[1]))) {
    refuse("this controller has no such command with these arguments. See help ctl_mex");
  }
}
