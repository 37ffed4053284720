/*
 * The constants of the design. Plans measure from the origin, which is the steady state nearest to
 * the operating point.
 */
#ifndef CTL_TABLES_H
#define CTL_TABLES_H

#include "ctl_problem.h"
#include "ctl_tolerances.h"

/* Marks the absence of a row, a limit or a design. */
#define NONE (-1)

extern const ctl_design ctl_first_design;

/* The plant x+ - x0 = A (x - x0) + B (u - u0) + c + Ed + w. */
typedef struct {
  ctl_real a[CTL_STATES][CTL_STATES];
  ctl_real b[CTL_STATES][CTL_INPUTS];
  ctl_real offset[CTL_STATES];
  ctl_real operating_state[CTL_STATES];
  ctl_real operating_input[CTL_INPUTS];
  ctl_real origin[CTL_PAIR];
  ctl_real least_input[CTL_INPUTS];
  ctl_real most_input[CTL_INPUTS];
  ctl_real map[CTL_STATES][CTL_SOURCES]; /* from a box to W */
  ctl_real source_lower[CTL_SOURCES];    /* the sides of that box which no update changes */
  ctl_real source_upper[CTL_SOURCES];
  ctl_real adaptive_margin;
} ctl_plant_table;
extern const ctl_plant_table ctl_plant;

/* The measured disturbance d. */
typedef struct {
  ctl_real effect[CTL_STATES][CTL_PAD(CTL_LOADS)];
  ctl_real center[CTL_PAD(CTL_LOADS)];
  ctl_real gain[CTL_INPUTS][CTL_PAD(CTL_LOADS)]; /* of the feed-forward */
  ctl_real range_normal[CTL_PAD(CTL_RANGE_ROWS)][CTL_PAD(CTL_LOADS)];
  ctl_real range_offset[CTL_PAD(CTL_RANGE_ROWS)];
} ctl_measured_table;
extern const ctl_measured_table ctl_measured;

/* How a forecast enters the problem. X d is the steady (x, u) that cancels a constant d. */
typedef struct {
  ctl_real steady[CTL_PAIR][CTL_PAD(CTL_FORECAST * CTL_LOADS)];           /* X */
  ctl_real on_cost_to_go[CTL_PLANNED][CTL_PAD(CTL_FORECAST * CTL_LOADS)]; /* S E */
  ctl_real on_state_cost[CTL_PLANNED][CTL_PAD(CTL_FORECAST * CTL_LOADS)]; /* Q X */
  ctl_real on_input_cost[CTL_INPUTS][CTL_PAD(CTL_FORECAST * CTL_LOADS)];  /* R X */
  ctl_real on_models[CTL_LIMITS][CTL_PAD(CTL_FORECAST * CTL_LOADS)];      /* d in a model's error */
} ctl_forecast_table;
extern const ctl_forecast_table ctl_forecast;

/* The extreme models. Each adds its difference times (x - x0, u - u0, d - d_c, 1) to the next
 * state. */
typedef struct {
  ctl_real difference[CTL_PAD(CTL_MODELS)][CTL_STATES][CTL_PAIR + CTL_LOADS + 1];
  ctl_real effect_lower[CTL_STATES]; /* the box around what is added to W for them */
  ctl_real effect_upper[CTL_STATES];
  ctl_real of_forecast[CTL_STATES]; /* what they can make of a forecast's error */
  ctl_real domain_lower[CTL_PAD(CTL_FIXED_ERROR * CTL_PAIR)]; /* within which that addition holds */
  ctl_real domain_upper[CTL_PAD(CTL_FIXED_ERROR * CTL_PAIR)];
} ctl_models_table;
extern const ctl_models_table ctl_models;

/* Where each limit finds its bounds in the tables of a schedule. A table or a limit may be -1. */
typedef struct {
  ctl_real given_bound[CTL_LIMITS]; /* in the plant's own units */
  ctl_real coefficient[CTL_LIMITS]; /* on its coordinate, if it bounds one alone */
  ctl_real opposite_scale[CTL_LIMITS];
  int opposite[CTL_LIMITS];
  int side_table[CTL_LIMITS];
  int coordinate[CTL_LIMITS];
  int g_table[CTL_LIMITS];
  int g_column[CTL_LIMITS];
  int width[CTL_SCHEDULE_TABLES];
  bool is_remote[CTL_LIMITS]; /* so far away that it stands for no limit */
} ctl_scheduled_table;
extern const ctl_scheduled_table ctl_scheduled;

/* The nominal plant under v = K_f z + c, in variables that make the cost a squared length. */
typedef struct {
  ctl_real gain[CTL_INPUTS][CTL_PLANNED];
  ctl_real loop[CTL_PLANNED][CTL_PLANNED];
  ctl_real move_map[CTL_INPUTS][CTL_INPUTS];  /* from the variables of a stage to c */
  ctl_real move_root[CTL_INPUTS][CTL_INPUTS]; /* its inverse */
  ctl_real move_effect[CTL_PLANNED][CTL_INPUTS];
  ctl_real start_map[CTL_PLANNED][CTL_PLANNED]; /* from the first variables to d_0 */
  ctl_real start_root[CTL_PLANNED][CTL_PLANNED];
  ctl_real power[CTL_POWERS][CTL_PLANNED][CTL_PLANNED];         /* of the loop */
  ctl_real steady[CTL_PAIR][CTL_PAD(CTL_STEADY)];               /* from t to (zs, vs) */
  ctl_real given_map[CTL_PAD(CTL_STEADY)][CTL_PAD(CTL_STEADY)]; /* to t, if z_0 is given */
  ctl_real pull[CTL_PAD(CTL_STEADY)][CTL_PLANNED]; /* of such a z_0 on t, by the cost */
  bool is_locked[CTL_PLANNED];                     /* whether an entry is a locked previous input */
} ctl_model_table;
extern const ctl_model_table ctl_model;

/* The error e+ = Ae + Dw that the tube bounds, under u = v + K (x - z). */
typedef struct {
  ctl_real gain[CTL_INPUTS][CTL_PLANNED];
  ctl_real correction[CTL_INPUTS][CTL_PLANNED]; /* the move that turns K_f into K */
  ctl_real loop[CTL_ERRORS][CTL_ERRORS];
  ctl_real entry[CTL_ERRORS][CTL_STATES];
  ctl_real rest_map[CTL_ERRORS][CTL_ERRORS]; /* (I - A)^-1 */
  ctl_real effect[CTL_PAIR][CTL_ERRORS];
  ctl_real of_noise[CTL_ERRORS]; /* what the middle of the noise adds in a step */
} ctl_error_table;
extern const ctl_error_table ctl_error;

/* The limits on_state . z + on_input . v <= bound. */
typedef struct {
  ctl_real on_state[CTL_LIMITS][CTL_PLANNED];
  ctl_real on_input[CTL_LIMITS][CTL_INPUTS];
  ctl_real on_move[CTL_LIMITS][CTL_INPUTS];
  ctl_real on_error[CTL_LIMITS][CTL_ERRORS];
  ctl_real on_steady[CTL_LIMITS][CTL_PAD(CTL_STEADY)];
  ctl_real steady_scale[CTL_PAD(CTL_MOVABLE * CTL_LIMITS)]; /* gives that row length 1 */
  ctl_real bound[CTL_LIMITS];
  ctl_real distance[CTL_LIMITS]; /* the bound as seen from the operating point */
  ctl_real size[CTL_LIMITS];     /* the lesser of that and the bound as it was given */
  ctl_real rounding[CTL_LIMITS]; /* what the move to the origin leaves uncertain */
  ctl_real cost_reach[CTL_LIMITS];
  ctl_real fixed_margin[CTL_LIMITS]; /* what a measured disturbance and the noise add to the tube */
  /* In single precision a limit has a least tolerance, and is tightened until that is inside it. */
  ctl_real least_tolerance[CTL_PAD(CTL_SINGLE * CTL_LIMITS)];
  ctl_real back_off[CTL_PAD(CTL_SINGLE * CTL_LIMITS)]; /* a share of its size */
  int sign[CTL_LIMITS]; /* 1 or -1, as it bounds its output above or below */
  int output[CTL_LIMITS];
  int opposite[CTL_LIMITS]; /* or -1 */
  int upper_of[CTL_OUTPUTS];
  int lower_of[CTL_OUTPUTS]; /* or -1 */
  bool is_input[CTL_LIMITS];
  bool is_on_input_alone[CTL_LIMITS]; /* on the input or its rate */
  bool is_on_state_alone[CTL_LIMITS];
} ctl_limits_table;
extern const ctl_limits_table ctl_limits;

/* What may happen to each limit while an input is on its way, by step and limit. */
typedef struct {
  ctl_real row[CTL_PAD(CTL_DELAY * CTL_LIMITS)][CTL_STATES];
  ctl_real of_measured[CTL_PAD(CTL_DELAY * CTL_LIMITS)];
  ctl_real sum[CTL_STATES][CTL_STATES]; /* of the powers of A */
} ctl_delay_table;
extern const ctl_delay_table ctl_delay;

/* For the solver: how a plan acts on each output at each stage. */
typedef struct {
  /* From (deviation, move) to (next deviation, outputs that are no entry of it), by columns. */
  ctl_real stage[CTL_PLANNED + CTL_STRIDE][CTL_STAGE_ROWS];
  int place[CTL_OUTPUTS]; /* of each output, in a deviation that is followed by that result */
  ctl_real to_start[CTL_OUTPUTS][CTL_DEPTH][CTL_PLANNED];
  ctl_real to_moves[CTL_OUTPUTS][CTL_DEPTH * CTL_STRIDE]; /* from the longest delay down to none */
  ctl_real inverse_length[CTL_OUTPUTS][CTL_DEPTH];
} ctl_responses_table;
extern const ctl_responses_table ctl_responses;

/* For the verifier: one stage straight from A, B, K_f and F, and the effect of rounding. */
typedef struct {
  ctl_real stage[CTL_PLANNED + CTL_INPUTS][CTL_ROLLOUT_ROWS]; /* laid out like the solver's */
  int place[CTL_HARD_OUTPUTS];
  ctl_real spread[CTL_PLANNED][CTL_PLANNED + CTL_INPUTS]; /* from magnitudes to a box of errors */
  ctl_real on_limits[CTL_PLANNED + CTL_INPUTS]
                    [CTL_HARD_LIMITS]; /* and to its effect on each limit */
  ctl_real least_magnitude[CTL_PAD(CTL_SINGLE * CTL_PLANNED + CTL_SINGLE * CTL_INPUTS)];
  ctl_real feedforward[CTL_INPUTS]; /* the size of its terms */
} ctl_rollout_table;
extern const ctl_rollout_table ctl_rollout;

/* A norm that the LQR loop never lets grow, and the most that an output can be for a norm of 1. */
typedef struct {
  ctl_real root[CTL_PLANNED][CTL_PLANNED];
  ctl_real reach_now[CTL_OUTPUTS];
  ctl_real reach_after[CTL_POWERS][CTL_OUTPUTS]; /* from 2^p stages on */
} ctl_terminal_table;
extern const ctl_terminal_table ctl_terminal;

/* The rows L (u - wanted) = gamma sigma of a safety filter. Each has length 1. */
typedef struct {
  ctl_real root[CTL_PAD(CTL_WANTED)][CTL_INPUTS]; /* L */
  ctl_real on_deviation[CTL_PAD(CTL_WANTED)][CTL_PLANNED];
  ctl_real on_steady[CTL_PAD(CTL_WANTED)][CTL_PAD(CTL_STEADY)];
  ctl_real on_move[CTL_PAD(CTL_WANTED)][CTL_INPUTS];
  ctl_real on_slack[CTL_PAD(CTL_WANTED)];
  ctl_real nearest_steady[CTL_PAD(CTL_FILTER * CTL_STEADY)]
                         [CTL_PLANNED]; /* from z to the nearest t */
  ctl_real least[CTL_PAD(CTL_WANTED)];  /* a wanted input is cut off here, far beyond its limits */
  ctl_real most[CTL_PAD(CTL_WANTED)];
} ctl_filter_table;
extern const ctl_filter_table ctl_filter;

/* For a recovery. */
typedef struct {
  ctl_real move_length[CTL_OUTPUTS][CTL_RECOVERY_STAGES];
  ctl_real slack_gain[CTL_OUTPUTS];
  ctl_real of_residual[CTL_PAD(CTL_RESIDUAL * CTL_HARD_LIMITS * CTL_EARLY_STAGES)];
  ctl_real first_unused[CTL_PAD(CTL_OTHER_SET * CTL_HARD_LIMITS * CTL_EARLY_STAGES)];
} ctl_early_table;
extern const ctl_early_table ctl_early;

#if WITH_SMALL_TUBE
typedef short ctl_index;
#else
typedef int ctl_index;
#endif

/* The normals P of a rigid tube. */
typedef struct {
  ctl_real normal[CTL_PAD(CTL_FACES)][CTL_ERRORS];
  ctl_real scale[CTL_PAD(CTL_FACES)];                 /* gives a face length 1 on the variables */
  ctl_real scan[CTL_PLANNED][CTL_PAD(CTL_SCAN_ROWS)]; /* the scanned ones, scaled, by columns */
  ctl_index scanned[CTL_PAD(CTL_SCANNED)];
  ctl_index opposite[CTL_PAD(CTL_PAIRED)];
  ctl_index successor[CTL_PAD(CTL_FACES)]; /* the face that is likely to bind a step later */
  bool joins_next[CTL_PAD(CTL_FACES)];     /* whether the next face is nearly parallel */
} ctl_faces_table;
extern const ctl_faces_table ctl_faces;

#if WITH_RIGID
/*
 * The certificate is a sparse matrix >= 0 that no W changes. Its first rows are H, with HP = PA.
 * The others combine the normals into the limits, and under output feedback then into Cd, -Cd, d
 * and -d, for the estimation error d.
 */
typedef struct {
  ctl_real weight[CTL_PAD(CTL_CERTIFICATE_TERMS)];
  ctl_index face[CTL_PAD(CTL_CERTIFICATE_TERMS)];
  ctl_index row_start[CTL_CERTIFICATE_ROWS + 1];
  ctl_real first_support[CTL_PAD(CTL_OTHER_SET * CTL_FACES)];
  ctl_real residual_support[CTL_PAD(CTL_RESIDUAL * CTL_FACES)];
  ctl_real noise_support[CTL_PAD(CTL_TAKEN)];
  ctl_real noise_spread[CTL_PAD(CTL_TAKEN)]; /* the same, widened, from the middle of the noise */
  ctl_real on_innovation[CTL_PAD(CTL_TAKEN)][CTL_MEASUREMENTS];
  ctl_real initial[CTL_PAD(CTL_TAKEN)]; /* the supports of the first estimation error */
  ctl_real slack;                       /* the tube is for a W that is wider by this share */
} ctl_tube_table;
#else
/* The impulse response that a growing tube sums. The supports are by side and lag. */
typedef struct {
  ctl_real late_entry[CTL_PLANNED][CTL_STATES]; /* of a disturbance, from the switch to K_f on */
  ctl_real first_support[CTL_SIDES][CTL_PAD(CTL_OTHER_SET * CTL_TERMS)];
  ctl_real residual_support[CTL_LIMITS][CTL_PAD(CTL_RESIDUAL * CTL_TERMS)];
  ctl_real noise_spread[CTL_SIDES][CTL_PAD(CTL_OBSERVER * CTL_TERMS)]; /* from its middle */
  ctl_real noise_middle[CTL_SIDE_PAIRS][CTL_PAD(CTL_OBSERVER * CTL_TERMS)];
  ctl_real on_disturbance[CTL_SIDE_PAIRS][CTL_PAD(CTL_OBSERVER * CTL_TERMS + CTL_OBSERVER)]
                         [CTL_STATES];
  ctl_real on_innovation[CTL_SIDE_PAIRS][CTL_PAD(CTL_OBSERVER * CTL_TERMS + CTL_OBSERVER)]
                        [CTL_MEASUREMENTS];
  ctl_real initial[CTL_PAD(CTL_TAKEN)]; /* the supports of the first estimation error */
  ctl_real ratio[CTL_LIMITS]; /* beyond the last lag, a period repeats, smaller by this factor */
  ctl_real remainder_gain[CTL_LIMITS]; /* these three bound what the repeats leave out */
  ctl_real entry_length[CTL_STATES];
  ctl_real residual_reach;
  ctl_real rate; /* by which that bound shrinks */
  /* By output and scale, for a scale of 1: the reach, the sum and the remainder, and then unused.
   */
  ctl_real of_scales[CTL_PAD(CTL_OUTPUTS * CTL_SCALES)][CTL_PAD(CTL_SCALED_TERMS)];
  int period;
  int upper_side[CTL_SIDE_PAIRS];
  int lower_side[CTL_SIDE_PAIRS]; /* or -1 */
  bool needs_center;              /* whatever W is */
} ctl_tube_table;
#endif
extern const ctl_tube_table ctl_tube;

#if WITH_OBSERVER
/* The observer xhat+ = A xhat + Bu + L (y - C xhat). */
typedef struct {
  ctl_real c[CTL_MEASUREMENTS][CTL_STATES];
  ctl_real gain[CTL_STATES][CTL_MEASUREMENTS];
  ctl_real noise_lower[CTL_MEASUREMENTS];
  ctl_real noise_upper[CTL_MEASUREMENTS];
  ctl_real first_estimate[CTL_STATES];
  ctl_real fading;
  /* After a window, the error is the sum of G_j (y_j - C xhat_j) + M_j (w_j, v_j). */
  ctl_real window_gain[CTL_PAD(CTL_WINDOW)][CTL_STATES][CTL_MEASUREMENTS];
  ctl_real window_sum[CTL_PAD(CTL_OBSERVABLE * CTL_STATES)][CTL_STATES + CTL_MEASUREMENTS];
  ctl_real window_absolute_sum[CTL_PAD(CTL_OBSERVABLE * CTL_STATES)][CTL_STATES + CTL_MEASUREMENTS];
} ctl_observer_table;
extern const ctl_observer_table ctl_observer;
#endif

#if WITH_TRACKING
/* How references and constant disturbances give the unconstrained optimum. */
typedef struct {
  ctl_real output[CTL_REFERENCES][CTL_PAIR];
  ctl_real first_reference[CTL_REFERENCES];
  ctl_real of_output[CTL_STEADY][CTL_REFERENCES]; /* these two give the t nearest to a reference */
  ctl_real of_center[CTL_STEADY][CTL_PAIR];
  ctl_real stretch[CTL_STEADY]; /* makes the entries that leave the output alone nearly free */
  ctl_real stretched_limits[CTL_LIMITS][CTL_STEADY];
  ctl_real on_end[CTL_STEADY][CTL_PLANNED];     /* what a target adds to the costate at the end, */
  ctl_real on_costate[CTL_STEADY][CTL_PLANNED]; /* to that of a stage, */
  ctl_real on_move[CTL_STEADY][CTL_INPUTS];     /* and to its move */
  /* Where a constant innovation and a constant d leave (x, u), and z_0. */
  ctl_real pair_offset[CTL_PAIR][CTL_PAD(CTL_CONSTANTS)];
  ctl_real start_offset[CTL_PLANNED][CTL_PAD(CTL_CONSTANTS)];
  /* The part of that from the lags under K, and the effect of the first lag after them. */
  ctl_real young_offset[CTL_PLANNED][CTL_PAD(CTL_CONSTANTS)];
  ctl_real oldest_offset[CTL_PLANNED][CTL_PAD(CTL_CONSTANTS)];
} ctl_target_table;
extern const ctl_target_table ctl_target;
#endif

#endif
