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
  double a[CTL_STATES][CTL_STATES];
  double b[CTL_STATES][CTL_INPUTS];
  double offset[CTL_STATES];
  double operating_state[CTL_STATES];
  double operating_input[CTL_INPUTS];
  double origin[CTL_PAIR];
  double least_input[CTL_INPUTS];
  double most_input[CTL_INPUTS];
  double map[CTL_STATES][CTL_SOURCES]; /* from a box to W */
  double source_lower[CTL_SOURCES];    /* the sides of that box which no update changes */
  double source_upper[CTL_SOURCES];
  double adaptive_margin;
} ctl_plant_table;
extern const ctl_plant_table ctl_plant;

/* The measured disturbance d. */
typedef struct {
  double effect[CTL_STATES][CTL_PAD(CTL_LOADS)];
  double center[CTL_PAD(CTL_LOADS)];
  double gain[CTL_INPUTS][CTL_PAD(CTL_LOADS)]; /* of the feed-forward */
  double range_normal[CTL_PAD(CTL_RANGE_ROWS)][CTL_PAD(CTL_LOADS)];
  double range_offset[CTL_PAD(CTL_RANGE_ROWS)];
} ctl_measured_table;
extern const ctl_measured_table ctl_measured;

/* How a forecast enters the problem. X d is the steady (x, u) that cancels a constant d. */
typedef struct {
  double steady[CTL_PAIR][CTL_PAD(CTL_FORECAST * CTL_LOADS)];           /* X */
  double on_cost_to_go[CTL_PLANNED][CTL_PAD(CTL_FORECAST * CTL_LOADS)]; /* S E */
  double on_state_cost[CTL_PLANNED][CTL_PAD(CTL_FORECAST * CTL_LOADS)]; /* Q X */
  double on_input_cost[CTL_INPUTS][CTL_PAD(CTL_FORECAST * CTL_LOADS)];  /* R X */
  double on_models[CTL_LIMITS][CTL_PAD(CTL_FORECAST * CTL_LOADS)];      /* d in a model's error */
} ctl_forecast_table;
extern const ctl_forecast_table ctl_forecast;

/* The extreme models. Each adds its difference times (x - x0, u - u0, d - d_c, 1) to the next
 * state. */
typedef struct {
  double difference[CTL_PAD(CTL_MODELS)][CTL_STATES][CTL_PAIR + CTL_LOADS + 1];
  double effect_lower[CTL_STATES]; /* the box around what is added to W for them */
  double effect_upper[CTL_STATES];
  double of_forecast[CTL_STATES]; /* what they can make of a forecast's error */
  double domain_lower[CTL_PAD(CTL_FIXED_ERROR * CTL_PAIR)]; /* within which that addition holds */
  double domain_upper[CTL_PAD(CTL_FIXED_ERROR * CTL_PAIR)];
} ctl_models_table;
extern const ctl_models_table ctl_models;

/* Where each limit finds its bounds in the tables of a schedule. A table or a limit may be -1. */
typedef struct {
  double given_bound[CTL_LIMITS]; /* in the plant's own units */
  double coefficient[CTL_LIMITS]; /* on its coordinate, if it bounds one alone */
  double opposite_scale[CTL_LIMITS];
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
  double gain[CTL_INPUTS][CTL_PLANNED];
  double loop[CTL_PLANNED][CTL_PLANNED];
  double move_map[CTL_INPUTS][CTL_INPUTS];  /* from the variables of a stage to c */
  double move_root[CTL_INPUTS][CTL_INPUTS]; /* its inverse */
  double move_effect[CTL_PLANNED][CTL_INPUTS];
  double start_map[CTL_PLANNED][CTL_PLANNED]; /* from the first variables to d_0 */
  double start_root[CTL_PLANNED][CTL_PLANNED];
  double power[CTL_POWERS][CTL_PLANNED][CTL_PLANNED];         /* of the loop */
  double steady[CTL_PAIR][CTL_PAD(CTL_STEADY)];               /* from t to (zs, vs) */
  double given_map[CTL_PAD(CTL_STEADY)][CTL_PAD(CTL_STEADY)]; /* to t, if z_0 is given */
  double pull[CTL_PAD(CTL_STEADY)][CTL_PLANNED];              /* of such a z_0 on t, by the cost */
  bool is_locked[CTL_PLANNED]; /* whether an entry is a locked previous input */
} ctl_model_table;
extern const ctl_model_table ctl_model;

/* The error e+ = Ae + Dw that the tube bounds, under u = v + K (x - z). */
typedef struct {
  double gain[CTL_INPUTS][CTL_PLANNED];
  double correction[CTL_INPUTS][CTL_PLANNED]; /* the move that turns K_f into K */
  double loop[CTL_ERRORS][CTL_ERRORS];
  double entry[CTL_ERRORS][CTL_STATES];
  double rest_map[CTL_ERRORS][CTL_ERRORS]; /* (I - A)^-1 */
  double effect[CTL_PAIR][CTL_ERRORS];
  double of_noise[CTL_ERRORS]; /* what the middle of the noise adds in a step */
} ctl_error_table;
extern const ctl_error_table ctl_error;

/* The limits on_state . z + on_input . v <= bound. */
typedef struct {
  double on_state[CTL_LIMITS][CTL_PLANNED];
  double on_input[CTL_LIMITS][CTL_INPUTS];
  double on_move[CTL_LIMITS][CTL_INPUTS];
  double on_error[CTL_LIMITS][CTL_ERRORS];
  double on_steady[CTL_LIMITS][CTL_PAD(CTL_STEADY)];
  double steady_scale[CTL_PAD(CTL_MOVABLE * CTL_LIMITS)]; /* gives that row length 1 */
  double bound[CTL_LIMITS];
  double distance[CTL_LIMITS]; /* the bound as seen from the operating point */
  double size[CTL_LIMITS];     /* the lesser of that and the bound as it was given */
  double rounding[CTL_LIMITS]; /* what the move to the origin leaves uncertain */
  double cost_reach[CTL_LIMITS];
  double fixed_margin[CTL_LIMITS]; /* what a measured disturbance and the noise add to the tube */
  int sign[CTL_LIMITS];            /* 1 or -1, as it bounds its output above or below */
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
  double row[CTL_PAD(CTL_DELAY * CTL_LIMITS)][CTL_STATES];
  double of_measured[CTL_PAD(CTL_DELAY * CTL_LIMITS)];
  double sum[CTL_STATES][CTL_STATES]; /* of the powers of A */
} ctl_delay_table;
extern const ctl_delay_table ctl_delay;

/* For the solver: how a plan acts on each output at each stage. */
typedef struct {
  /* From (deviation, move) to (next deviation, outputs that are no entry of it), by columns. */
  double stage[CTL_PLANNED + CTL_STRIDE][CTL_STAGE_ROWS];
  int place[CTL_OUTPUTS]; /* of each output, in a deviation that is followed by that result */
  double to_start[CTL_OUTPUTS][CTL_DEPTH][CTL_PLANNED];
  double to_moves[CTL_OUTPUTS][CTL_DEPTH * CTL_STRIDE]; /* from the longest delay down to none */
  double inverse_length[CTL_OUTPUTS][CTL_DEPTH];
} ctl_responses_table;
extern const ctl_responses_table ctl_responses;

/* For the verifier: one stage straight from A, B, K_f and F, and the effect of rounding. */
typedef struct {
  double stage[CTL_PLANNED + CTL_INPUTS][CTL_ROLLOUT_ROWS]; /* laid out like the solver's */
  int place[CTL_HARD_OUTPUTS];
  double spread[CTL_PLANNED][CTL_PLANNED + CTL_INPUTS]; /* from magnitudes to a box of errors */
  double on_limits[CTL_PLANNED + CTL_INPUTS][CTL_HARD_LIMITS]; /* and to its effect on each limit */
  double feedforward[CTL_INPUTS];                              /* the size of its terms */
} ctl_rollout_table;
extern const ctl_rollout_table ctl_rollout;

/* A norm that the LQR loop never lets grow, and the most that an output can be for a norm of 1. */
typedef struct {
  double root[CTL_PLANNED][CTL_PLANNED];
  double reach_now[CTL_OUTPUTS];
  double reach_after[CTL_POWERS][CTL_OUTPUTS]; /* from 2^p stages on */
} ctl_terminal_table;
extern const ctl_terminal_table ctl_terminal;

/* The rows L (u - wanted) = gamma sigma of a safety filter. Each has length 1. */
typedef struct {
  double root[CTL_PAD(CTL_WANTED)][CTL_INPUTS]; /* L */
  double on_deviation[CTL_PAD(CTL_WANTED)][CTL_PLANNED];
  double on_steady[CTL_PAD(CTL_WANTED)][CTL_PAD(CTL_STEADY)];
  double on_move[CTL_PAD(CTL_WANTED)][CTL_INPUTS];
  double on_slack[CTL_PAD(CTL_WANTED)];
  double nearest_steady[CTL_PAD(CTL_FILTER * CTL_STEADY)]
                       [CTL_PLANNED]; /* from z to the nearest t */
  double least[CTL_PAD(CTL_WANTED)];  /* a wanted input is cut off here, far beyond its limits */
  double most[CTL_PAD(CTL_WANTED)];
} ctl_filter_table;
extern const ctl_filter_table ctl_filter;

/* For a recovery. */
typedef struct {
  double move_length[CTL_OUTPUTS][CTL_RECOVERY_STAGES];
  double slack_gain[CTL_OUTPUTS];
  double of_residual[CTL_PAD(CTL_RESIDUAL * CTL_HARD_LIMITS * CTL_EARLY_STAGES)];
  double first_unused[CTL_PAD(CTL_OTHER_SET * CTL_HARD_LIMITS * CTL_EARLY_STAGES)];
} ctl_early_table;
extern const ctl_early_table ctl_early;

#if WITH_SMALL_TUBE
typedef short ctl_index;
#else
typedef int ctl_index;
#endif

/* The normals P of a rigid tube. */
typedef struct {
  double normal[CTL_PAD(CTL_FACES)][CTL_ERRORS];
  double scale[CTL_PAD(CTL_FACES)];                 /* gives a face length 1 on the variables */
  double scan[CTL_PLANNED][CTL_PAD(CTL_SCAN_ROWS)]; /* the scanned ones, scaled, by columns */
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
  double weight[CTL_PAD(CTL_CERTIFICATE_TERMS)];
  ctl_index face[CTL_PAD(CTL_CERTIFICATE_TERMS)];
  ctl_index row_start[CTL_CERTIFICATE_ROWS + 1];
  double first_support[CTL_PAD(CTL_OTHER_SET * CTL_FACES)];
  double residual_support[CTL_PAD(CTL_RESIDUAL * CTL_FACES)];
  double noise_support[CTL_PAD(CTL_TAKEN)];
  double noise_spread[CTL_PAD(CTL_TAKEN)]; /* the same, widened, from the middle of the noise */
  double on_innovation[CTL_PAD(CTL_TAKEN)][CTL_MEASUREMENTS];
  double initial[CTL_PAD(CTL_TAKEN)]; /* the supports of the first estimation error */
  double slack;                       /* the tube is for a W that is wider by this share */
} ctl_tube_table;
#else
/* The impulse response that a growing tube sums. The supports are by side and lag. */
typedef struct {
  double late_entry[CTL_PLANNED][CTL_STATES]; /* of a disturbance, from the switch to K_f on */
  double first_support[CTL_SIDES][CTL_PAD(CTL_OTHER_SET * CTL_TERMS)];
  double residual_support[CTL_LIMITS][CTL_PAD(CTL_RESIDUAL * CTL_TERMS)];
  double noise_spread[CTL_SIDES][CTL_PAD(CTL_OBSERVER * CTL_TERMS)]; /* from its middle */
  double noise_middle[CTL_SIDE_PAIRS][CTL_PAD(CTL_OBSERVER * CTL_TERMS)];
  double on_disturbance[CTL_SIDE_PAIRS][CTL_PAD(CTL_OBSERVER * CTL_TERMS + CTL_OBSERVER)]
                       [CTL_STATES];
  double on_innovation[CTL_SIDE_PAIRS][CTL_PAD(CTL_OBSERVER * CTL_TERMS + CTL_OBSERVER)]
                      [CTL_MEASUREMENTS];
  double initial[CTL_PAD(CTL_TAKEN)]; /* the supports of the first estimation error */
  double ratio[CTL_LIMITS]; /* beyond the last lag, a period repeats, smaller by this factor */
  double remainder_gain[CTL_LIMITS]; /* these three bound what the repeats leave out */
  double entry_length[CTL_STATES];
  double residual_reach;
  double rate; /* by which that bound shrinks */
  /* By output and scale, for a scale of 1: the reach, the sum and the remainder, and then unused.
   */
  double of_scales[CTL_PAD(CTL_OUTPUTS * CTL_SCALES)][CTL_PAD(CTL_SCALED_TERMS)];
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
  double c[CTL_MEASUREMENTS][CTL_STATES];
  double gain[CTL_STATES][CTL_MEASUREMENTS];
  double noise_lower[CTL_MEASUREMENTS];
  double noise_upper[CTL_MEASUREMENTS];
  double first_estimate[CTL_STATES];
  double fading;
  /* After a window, the error is the sum of G_j (y_j - C xhat_j) + M_j (w_j, v_j). */
  double window_gain[CTL_PAD(CTL_WINDOW)][CTL_STATES][CTL_MEASUREMENTS];
  double window_sum[CTL_PAD(CTL_OBSERVABLE * CTL_STATES)][CTL_STATES + CTL_MEASUREMENTS];
  double window_absolute_sum[CTL_PAD(CTL_OBSERVABLE * CTL_STATES)][CTL_STATES + CTL_MEASUREMENTS];
} ctl_observer_table;
extern const ctl_observer_table ctl_observer;
#endif

#if WITH_TRACKING
/* How references and constant disturbances give the unconstrained optimum. */
typedef struct {
  double output[CTL_REFERENCES][CTL_PAIR];
  double first_reference[CTL_REFERENCES];
  double of_output[CTL_STEADY][CTL_REFERENCES]; /* these two give the t nearest to a reference */
  double of_center[CTL_STEADY][CTL_PAIR];
  double stretch[CTL_STEADY]; /* makes the entries that leave the output alone nearly free */
  double stretched_limits[CTL_LIMITS][CTL_STEADY];
  double on_end[CTL_STEADY][CTL_PLANNED];     /* what a target adds to the costate at the end, */
  double on_costate[CTL_STEADY][CTL_PLANNED]; /* to that of a stage, */
  double on_move[CTL_STEADY][CTL_INPUTS];     /* and to its move */
  /* Where a constant innovation and a constant d leave (x, u), and z_0. */
  double pair_offset[CTL_PAIR][CTL_PAD(CTL_CONSTANTS)];
  double start_offset[CTL_PLANNED][CTL_PAD(CTL_CONSTANTS)];
  /* The part of that from the lags under K, and the effect of the first lag after them. */
  double young_offset[CTL_PLANNED][CTL_PAD(CTL_CONSTANTS)];
  double oldest_offset[CTL_PLANNED][CTL_PAD(CTL_CONSTANTS)];
} ctl_target_table;
extern const ctl_target_table ctl_target;
#endif

#endif
