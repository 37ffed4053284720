/*
 * All that changes while the controller runs. Callers own a workspace, and may copy it, but its
 * fields are private. Written by tubempc export.
 */
#ifndef CTL_WORKSPACE_H
#define CTL_WORKSPACE_H

#include <stdbool.h>

#include "ctl_sizes.h"

/* A set W. */
typedef struct {
  double lower[CTL_STATES]; /* the box around it */
  double upper[CTL_STATES];
  double radius[CTL_DISTURBANCES]; /* of the box that gives it */
#if WITH_OTHER_SET
  bool is_box; /* the design's own W is none, so its supports are in tables */
#endif
} ctl_disturbance;

/* The tube for one W, and what it leaves of the limits. */
typedef struct {
  ctl_disturbance disturbance;
  double error_center[CTL_ERRORS]; /* the error that rests under the middle of W */
  double center[CTL_PAIR];         /* what that adds to (x, u) */
  double tightened[CTL_LIMITS];
  double reach[CTL_LIMITS]; /* of the tube along a limit, from its centre */
  double width[CTL_LIMITS]; /* the same with all else that the limit loses */
#if WITH_TRACKING
  double steady_bound[CTL_LIMITS];
#endif
#if WITH_OFFSET_FREE
  double expected_surprise[CTL_MEASUREMENTS];
#endif
#if WITH_DELAY
  double delay_push[CTL_DELAY][CTL_LIMITS];
#endif
#if WITH_RIGID
  double face_offset[CTL_FACES]; /* q, in P e <= q */
  double face_width[CTL_FACES];
#else
  double about[CTL_STATES];              /* the w that pushes are measured from */
  double summed[CTL_LIMITS];             /* the pushes of all ages */
  double rest[CTL_LIMITS];               /* a bound on the older ones */
  double room[CTL_LIMITS][CTL_AGES + 1]; /* what they leave of the reach at a stage */
  bool is_centered;
#endif
  bool pins_start; /* whether a plan starts at the state less the centre, with no freedom */
} ctl_design;

/* Rows for a solve to start from. */
typedef struct {
  double multiplier[CTL_VARIABLES + 1];
  int row[CTL_VARIABLES + 1];
  int count;
} ctl_row_list;

/* The active rows of a QP, with the factors N = QR of their normals. */
typedef struct {
  double q[CTL_VARIABLES][CTL_VARIABLES];
  double r[CTL_VARIABLES * (CTL_VARIABLES + 1) / 2]; /* by columns */
  double inverse_diagonal[CTL_VARIABLES];
  double bound[CTL_VARIABLES];
  double multiplier[CTL_VARIABLES];
  double remainder[CTL_VARIABLES];   /* a candidate normal, and once projected its part across Q */
  double projection[CTL_VARIABLES];  /* its part along Q */
  double combination[CTL_VARIABLES]; /* that part, as a combination of the active normals */
  double probe[CTL_VARIABLES];       /* a sum of Q's columns, which a true remainder is across */
  int row[CTL_VARIABLES];
  int extent[CTL_VARIABLES]; /* each column of Q is zero from here on */
  int size;
  int span; /* every normal so far is zero from here on */
  int removals;
} ctl_working_set;

/* The solver, which all QPs share. */
typedef struct {
  ctl_working_set active;
  double center[CTL_VARIABLES];
  double y[CTL_VARIABLES];
  double center_size;
  double squared_distance; /* of y from the centre */
  double farthest;         /* an answer further from the centre counts as none */
  double violation;        /* of the entering row */
  int center_length;
  int length; /* y is zero from here on */
  int entering;
  int iterations;
} ctl_qp;

/* The right-hand side of each limit, as a solve aims at it and as a scan holds a plan to it. */
typedef struct {
  double aim[CTL_LIMITS];
  double allowed[CTL_LIMITS];
  double excused[CTL_LIMITS]; /* what the first stage is spared */
  double tightened[CTL_LIMITS];
  double size[CTL_LIMITS];    /* what tolerances are shares of */
  double reserve[CTL_LIMITS]; /* what later stages keep of an input limit */
#if WITH_TRACKING
  double steady_aim[CTL_LIMITS];
#endif
  int strict_stages; /* from here on no stage is tighter than the others */
  bool at_zero[CTL_LIMITS];
#if WITH_SOFT
  bool ignores_soft;
#endif
} ctl_bounds;

/* The range of each output, and what the last rollout found outside it. */
typedef struct {
  double most[CTL_OUTPUTS];
  double least[CTL_OUTPUTS];
  double worst;
  double listed_violation[64]; /* of other rows, which the solver may take without a rollout */
  int listed_row[64];
  int listed;
  int row;    /* the worst, as stage * CTL_LIMITS + limit */
  bool clean; /* whether no row at all is violated */
} ctl_corridor;

#if WITH_RIGID
/* The faces of the tube, which tie a plan's start to the state. */
typedef struct {
  double middle[CTL_SCAN_ROWS]; /* a pair of faces allows |value - middle| <= reach */
  double reach[CTL_SCAN_ROWS];
  double value[CTL_SCAN_ROWS];
  double back_off; /* of the faces, during a repair */
  double worst;
  bool clean; /* whether the last scan found no face violated at all */
} ctl_anchor;

#endif
/* What a solve has learnt of where to look for a violated row. */
typedef struct {
#if WITH_RIGID
  double roughness; /* faces that are missed by less are left for later */
  bool from_cold;
  bool tries_neighbours; /* a shifted face is mostly right or one off */
  bool faces_held;       /* if so, they can wait until the limits hold too */
#endif
  int run_stage; /* that a run of saturated inputs has come to, or -1 */
  int taken_at_stage;
  int taken_since_search;
} ctl_search;

/* The start of a nominal trajectory. */
typedef struct {
  double deviation[CTL_PLANNED]; /* from its steady state */
#if WITH_TRACKING
  double steady[CTL_STEADY];
#endif
} ctl_start;

/* A nominal trajectory that has passed the check. After its moves it follows the LQR law. */
typedef struct {
  ctl_start start;
  double moves[CTL_MOVES];
  double box[CTL_PLANNED]; /* how far rounding may take the error outside the tube */
  int used;
} ctl_plan;

/* How far rounding may move the error of the plan last checked, and what that does to limits. */
typedef struct {
  double box[CTL_PLANNED];
  double base_box[CTL_PLANNED]; /* the part that no plan changes */
  double charge[CTL_LIMITS];
  double load_per_deviation;
#if WITH_TRACKING
  double load_per_steady;
#endif
  bool any_at_zero;
} ctl_check;

/* The QP of one step, and the last plan. */
typedef struct {
  ctl_bounds bounds;
#if WITH_RIGID
  ctl_anchor anchor;
#endif
  ctl_search search;
  ctl_check check;
  ctl_start start; /* that of the variables last read */
  double pinned_at[CTL_PLANNED];
  ctl_plan plan;
  ctl_plan restart; /* the last plan, moved on to start at the state */
  ctl_row_list guess;
  ctl_row_list waiting_guess; /* for the design that waits to take over */
  int design;                 /* the one whose bounds it holds, or -1 */
  int iterations;
  bool pinned;
  bool restarted;
  bool start_is_inside;
  bool unfinished;
} ctl_planner;

/* The QP for a state without a plan. */
typedef struct {
  double aim[CTL_LIMITS];
  double early_room[CTL_LIMITS][CTL_EARLY_STAGES]; /* what the error cannot have used up yet */
  double deviation[CTL_PLANNED];
  double block_weight[CTL_RECOVERY_STAGES]; /* by stage, as is the next */
  int block[CTL_RECOVERY_STAGES];
  int first_slack[CTL_OUTPUTS];
  ctl_row_list guess;
  int stages;
  bool yielding[CTL_LIMITS];
  bool room_is_current;
  bool unfinished;
} ctl_recovery;

#if WITH_TRACKING
/* What the controller is asked for, and the plan that would cost nothing: the centre of the QP. */
typedef struct {
  double reference[CTL_REFERENCES]; /* the one that holds after any preview */
  double steady[CTL_STEADY];
  double deviation[CTL_PLANNED];
  double moves[CTL_PREVIEW_STAGES * CTL_STRIDE];
  double present[CTL_STEADY];   /* the target of the present reference */
  double response[CTL_PLANNED]; /* the best answer to a preview, limits aside, as a deviation */
  double response_state[CTL_PLANNED];
  double next_response_state[CTL_PLANNED];
#if WITH_OFFSET_FREE
  double drift[CTL_MEASUREMENTS]; /* the filtered surprise */
  bool has_drift;
#endif
  const double *preview;
  int remaining; /* its rows, the present one included */
  int overtime;  /* the steps since its last row */
  int move_count;
  bool previewing;
  bool used; /* whether a step has used the present row */
  bool responding;
  bool answered;
  bool is_current;
} ctl_aim;

#endif
/* What acts on the plant, as far as the controller knows. */
typedef struct {
  double inputs[CTL_DELAY + 1][CTL_INPUTS]; /* that of the last step, then those on their way */
#if WITH_LOAD
  double load[CTL_LOADS];
  double last_load[CTL_LOADS];
  bool in_range;
  bool last_in_range;
#endif
#if WITH_DELAY
  int proven_steps; /* for how many steps in a row the plans have held */
  bool present_is_proven; /* whether the last step has guaranteed the present state */
  bool started;
#endif
} ctl_actuation;

/* What is known of the state. */
typedef struct {
  double estimate[CTL_STATES];
  double surprise[CTL_MEASUREMENTS]; /* what the last measurement added to the prediction */
#if !WITH_OBSERVER
  double disturbance[CTL_STATES]; /* the same, but never cut off at the sides of W */
#else
  double terms[CTL_STATES]; /* what the rounding of the estimate is relative to */
#if WITH_RIGID
  double taken[CTL_FACES]; /* how much of the tube its error may take */
  double next_taken[CTL_FACES];
  double push[CTL_FACES];
#else
  double taken[CTL_SIDES][CTL_AGES + 1]; /* what its error may do to each side, by stage */
  double push[CTL_SIDES][CTL_AGES];
#endif
#if WITH_OBSERVABLE
  double window_known[CTL_STATES]; /* what the innovations of the window say of that error */
  double window_lower[CTL_STATES]; /* a box that has held w during it */
  double window_upper[CTL_STATES];
  int window_steps;
#endif
  bool push_is_current;
  bool sound;
#endif
  bool has_measured;
  bool surprised;
} ctl_sensing;

typedef struct {
  ctl_qp qp;
  ctl_corridor corridor;
  ctl_planner planner;
  ctl_recovery recovery;
#if WITH_TRACKING
  ctl_aim aim;
#endif
  ctl_actuation actuation;
  ctl_sensing sensing;
  ctl_design designs[2];
  ctl_disturbance announced;
  ctl_disturbance acting;    /* what was announced when the last step began */
  double state[CTL_PLANNED]; /* the one to plan from, measured from the origin */
  int active;                /* the design in force */
  int iterations;
  int steps_waited; /* by a design, while the one in force had no guarantee */
  int reason;       /* why the last step was not guaranteed or not optimal */
  bool pending; /* whether the other design waits to take over */
  bool covered; /* whether the one in force holds for what was announced */
  bool rejected;
  bool acting_is_current;
  bool has_plan;
  bool exceeded;
} ctl_workspace;

#endif
