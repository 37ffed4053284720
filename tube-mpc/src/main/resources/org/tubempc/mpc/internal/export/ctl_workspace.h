/*
 * All that changes while the controller runs. Callers own a workspace, and may copy it, but its
 * fields are private.
 */
#ifndef CTL_WORKSPACE_H
#define CTL_WORKSPACE_H

#include "ctl_schedule.h"
#include "ctl_verifier.h"

/* Rows for a solve to start from. */
typedef struct {
  ctl_real multiplier[CTL_MOST_ACTIVE + 1];
  int row[CTL_MOST_ACTIVE + 1];
  int count;
} ctl_row_list;

/* The active rows of a QP, with the factors N = QR of their normals. */
typedef struct {
  int size;
  int span; /* every normal so far is zero from here on */
  int removals;
  int work_left; /* of the budget of this step, if it has one */
  int row[CTL_MOST_ACTIVE + 1];
  int extent[CTL_MOST_ACTIVE + 1]; /* each column of Q is zero from here on */
  ctl_real inverse_diagonal[CTL_MOST_ACTIVE + 1];
  ctl_real bound[CTL_MOST_ACTIVE + 1];
  ctl_real multiplier[CTL_MOST_ACTIVE + 1];
  ctl_real remainder[CTL_VARIABLES]; /* a candidate normal, and once projected its part across Q */
  ctl_real projection[CTL_MOST_ACTIVE + 1];  /* its part along Q */
  ctl_real combination[CTL_MOST_ACTIVE + 1]; /* that part, as a combination of the active normals */
  ctl_real probe[CTL_VARIABLES]; /* a sum of Q's columns, which a true remainder is across */
  ctl_real r[CTL_TRIANGLE];      /* by columns */
  ctl_real q[CTL_MOST_ACTIVE][CTL_VARIABLES];
} ctl_working_set;

/* The active-set method, which all QPs share. */
typedef struct {
  int center_length;
  int length; /* y is zero from here on */
  int entering;
  int iterations;
  ctl_real center_size;
  ctl_real squared_distance; /* of y from the centre */
  ctl_real farthest;         /* an answer further from the centre counts as none */
  ctl_real violation;        /* of the entering row */
  ctl_real center[CTL_VARIABLES];
  ctl_real y[CTL_VARIABLES];
  ctl_working_set active;
} ctl_qp;

/* The answer of a scan. */
typedef struct {
  ctl_real distance; /* the worst violation, or else the scan's threshold */
  int row;           /* its row, or -1 */
  bool any;          /* whether any row is violated, however little */
} ctl_violation;

/* The range of each output about its steady value, and the other rows that a scan found outside. */
typedef struct {
  ctl_real most[CTL_OUTPUTS];
  ctl_real least[CTL_OUTPUTS];
  ctl_real listed_violation[64];
  int listed_row[64];
  int listed;
} ctl_scan;

/* What a solve has learnt of where to look for a violated row. */
typedef struct {
  ctl_violation limit; /* what the last scan of the stages found */
  ctl_real roughness;  /* faces that are missed by less are left for later */
  int run_stage;       /* that a run of saturated inputs has come to, or -1 */
  int taken_at_stage;
  int taken_since_search;
  bool from_cold;
  bool tries_neighbours; /* a shifted face is mostly right or one off */
  bool faces_held;       /* if so, they can wait until the limits hold too */
} ctl_row_search;

/* The bounds that the solver puts a plan on, a little inside what the verifier allows. */
typedef struct {
  ctl_real bound[CTL_LIMITS]; /* what an active row is put on */
  ctl_real steady_bound[CTL_PAD(CTL_MOVABLE * CTL_LIMITS)];
  ctl_real allowed[CTL_LIMITS]; /* what a stage may reach before it counts as violated */
  ctl_real extra_at_start[CTL_LIMITS];
  ctl_real face_back_off; /* how far the faces are moved inwards, at most */
  ctl_real along_faces[CTL_PAD(CTL_SCAN_ROWS)];
  ctl_row_search search;
  /* The deviation that the e_k cause by themselves, by stage. */
  ctl_real affine_response[CTL_PAD(CTL_FORECAST * CTL_HORIZON)][CTL_PLANNED];
  int soft_stages;
  bool factors_for_given_start;
} ctl_solver;

/* The plan in force, and the guesses of the active rows. */
typedef struct {
  ctl_plan plan;
  ctl_affine_terms affine; /* that it was made for */
  ctl_rounding_error rounding;
  ctl_rounding_error candidate_rounding;
  ctl_row_list warm_start;
  ctl_row_list waiting_start; /* for a design that waits to take over */
  ctl_real wanted_miss;    /* how far the last solution's first move is from the wanted input's */
  bool starts_with_wanted; /* whether the plan that was last accepted does */
  bool ignores_wanted;     /* whether the last search found its plan only without that input */
  bool out_of_iterations;  /* whether that ended the last search */
  bool prepared;           /* whether the plan was made ahead of a step, and is still unused */
  bool rests;              /* whether it rests at the origin, and has passed the present bounds */
} ctl_planner;

/* The QP for a state without a plan. */
typedef struct {
  ctl_real bound[CTL_LIMITS];
  ctl_real unused[CTL_HARD_LIMITS][CTL_EARLY_STAGES]; /* of each margin, by stage */
  ctl_real deviation[CTL_PLANNED];
  ctl_real block_weight[CTL_RECOVERY_STAGES]; /* by stage, as is the next */
  int block[CTL_RECOVERY_STAGES];
  int first_slack[CTL_OUTPUTS];
  ctl_row_list guess;
  int stages;
  bool yielding[CTL_LIMITS];
  bool unused_is_current;
  bool unfinished;    /* whether the last search ran out of iterations */
  bool was_cut_short; /* whether any of this recovery did */
} ctl_recovery;

/* The references of the next steps, and the estimate of a constant disturbance. */
typedef struct {
  ctl_real last_reference[CTL_PAD(CTL_REFERENCES)]; /* it holds after any preview */
  ctl_real response[CTL_PLANNED]; /* the state of the best response to a preview */
  ctl_real next_response[CTL_PLANNED];
  ctl_real target[CTL_PAD(CTL_STEADY)];
  ctl_real bound_shift[CTL_PAD(CTL_TRACKING * CTL_LIMITS)]; /* what the rows in view take of g_s */
  ctl_real filtered[CTL_MEASUREMENTS]; /* the innovation, through a low-pass filter */
  const ctl_real *preview;
  int remaining; /* its rows before the last */
  int overtime;  /* the steps since its last row */
  bool previewing;
  bool responding;
  bool filtering;
  bool is_current; /* whether the problem's optimum is for all this */
} ctl_tracking;

/* The tables for the next steps, each from its present row on. */
typedef struct {
  ctl_window forecast; /* all of its rows but the last */
  ctl_window prices;
  ctl_window schedule[CTL_SCHEDULE_TABLES];
  ctl_real last_forecast[CTL_PAD(CTL_LOADS)];
  ctl_real during_delay[CTL_PAD(CTL_DELAY)][CTL_LIMITS + CTL_LOADS]; /* the bounds, and then d */
  bool is_scheduled;
} ctl_look_ahead;

/* The input that a safety filter is to let through. */
typedef struct {
  ctl_real wanted[CTL_PAD(CTL_WANTED)];
  bool is_set;
  bool has_changed;  /* whether the last step returned another */
  bool is_as_given;  /* whether the problem has that input, and not a nearer one */
  bool owns_optimum; /* whether the problem's optimum was made for a wanted input */
} ctl_wanted_input;

/* What acts on the plant, as far as the controller knows. */
typedef struct {
  ctl_real inputs[CTL_DELAY + 1][CTL_INPUTS]; /* that of the last step, then those on their way */
  ctl_real measured[CTL_PAD(CTL_LOADS)];      /* d from the next input on */
  ctl_real last_measured[CTL_PAD(CTL_LOADS)];
  bool in_range;
  bool last_in_range;
  bool started;
} ctl_input_history;

/* What is known of the state. */
typedef struct {
  ctl_real state[CTL_STATES];            /* as last measured or estimated */
  ctl_real innovation[CTL_MEASUREMENTS]; /* what that measurement added to the prediction */
  ctl_real taken[CTL_PAD(CTL_TAKEN)];    /* bounds on the estimation error, as the tube sees it */
#if WITH_OBSERVER
  ctl_real support[CTL_TAKEN]; /* what W and the noise add to those in a step */
  ctl_real next_taken[CTL_PAD(CTL_FACES)];
  ctl_real terms[CTL_STATES];        /* what the rounding of the estimate is relative to */
  ctl_real window_known[CTL_STATES]; /* what the innovations of a window say of the error */
  ctl_real window_lower[CTL_STATES]; /* a box that has held w during it */
  ctl_real window_upper[CTL_STATES];
  int window_steps;
#else
  ctl_real disturbance[CTL_STATES]; /* the last w; the innovation is that, cut off at W's sides */
  ctl_disturbance acting;           /* the W that was announced for it */
#endif
  bool support_is_current;
  bool has_measured;
  bool has_innovation;
  bool is_quiet;  /* whether the last step counts towards a new bound */
  bool unbounded; /* whether an outlier has left the error without a bound */
} ctl_estimator;

#if WITH_UPDATES
/* A design for a new W that has yet to be committed. It must start as zeros. */
typedef struct {
  ctl_design design;
  bool is_begun;
  bool has_tube;
  bool within_first; /* whether the exported tube holds for it too, if no box gives that */
} ctl_update;
#endif

/* Small and much used fields come first, as short offsets take less code. */
typedef struct {
  bool pending; /* whether the other design waits to take over */
  bool covered; /* whether the one in force holds for what was announced */
  bool rejected;
  bool has_plan;
  bool guaranteed;
  bool alarm;
  int active;             /* the design in force */
  int iterations;         /* of this step so far */
  int steps_waited;       /* by a design, while the one in force had no guarantee */
  int steps_without_plan; /* in a row, counted up to one past the longest wait */
  int proven_steps;       /* for how many steps in a row the plans have held */
  int reason;
  ctl_input_history history;
  ctl_estimator estimator;
  ctl_plan candidate; /* what the solver or the fallback writes, for the verifier to judge */
  ctl_solver solver;
  ctl_problem problem;
  ctl_scan scan;
  ctl_planner planner;
  ctl_wanted_input filter;
  ctl_tracking tracking;
  ctl_look_ahead look_ahead;
  ctl_disturbance announced;
  ctl_recovery recovery;

#if WITH_UPDATES
  ctl_design designs[2];
#endif

  ctl_qp qp;
} ctl_workspace;

#endif
