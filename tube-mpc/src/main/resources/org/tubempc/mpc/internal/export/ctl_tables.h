/*
 * The constants of the design. Plans measure from the origin, which is the steady state nearest
 * to the operating point. Written by tubempc export.
 */
#ifndef CTL_TABLES_H
#define CTL_TABLES_H

#include "ctl_workspace.h"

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
#if WITH_MAP
  double map[CTL_STATES][CTL_DISTURBANCES]; /* from a box to W */
#endif
#if WITH_ADAPTIVE
  double adaptive_margin;
#endif
} ctl_plant_table;

#if WITH_LOAD
/* The measured disturbance d. */
typedef struct {
  double effect[CTL_STATES][CTL_LOADS];
  double center[CTL_LOADS];
  double gain[CTL_INPUTS][CTL_LOADS];
  double range_normal[CTL_RANGE_ROWS][CTL_LOADS];
  double range_offset[CTL_RANGE_ROWS];
} ctl_load_table;

#endif
/* The nominal plant under v = K_f z + c, in variables that make the cost a squared length. */
typedef struct {
  double gain[CTL_INPUTS][CTL_PLANNED];
  double loop[CTL_PLANNED][CTL_PLANNED];
  double move_map[CTL_INPUTS][CTL_INPUTS]; /* from the variables of a stage to c */
  double move_effect[CTL_PLANNED][CTL_INPUTS];
  double start_map[CTL_PLANNED * CTL_PLANNED]; /* from the first variables to z_0, by rows */
  double start_root[CTL_PLANNED][CTL_PLANNED];
} ctl_model_table;

/* The error e+ = Ae + Dw that the tube bounds, under u = v + K (x - z). */
typedef struct {
  double gain[CTL_INPUTS][CTL_PLANNED];
  double loop[CTL_ERRORS][CTL_ERRORS];
  double entry[CTL_ERRORS][CTL_STATES];
  double rest_map[CTL_ERRORS][CTL_ERRORS]; /* (I - A)^-1 */
  double effect[CTL_PAIR][CTL_ERRORS];
#if WITH_OBSERVER
  double noise_push[CTL_ERRORS]; /* by the middle of the noise */
#endif
} ctl_error_table;

#if WITH_OBSERVER
/* The observer xhat+ = A xhat + Bu + L (y - C xhat). */
typedef struct {
  double c[CTL_MEASUREMENTS][CTL_STATES];
  double gain[CTL_STATES][CTL_MEASUREMENTS];
  double noise_lower[CTL_MEASUREMENTS];
  double noise_upper[CTL_MEASUREMENTS];
  double first_estimate[CTL_STATES];
  double fading;
#if WITH_OBSERVABLE
  /* After a window, the error is the sum of G_j (y_j - C xhat_j) + M_j (w_j, v_j). */
  double window_gain[CTL_WINDOW][CTL_STATES][CTL_MEASUREMENTS];
  double window_sum[CTL_STATES][CTL_STATES + CTL_MEASUREMENTS];
  double window_absolute_sum[CTL_STATES][CTL_STATES + CTL_MEASUREMENTS];
#endif
} ctl_observer_table;

#endif
#if WITH_TRACKING
/* The steady states, by their coordinates. */
typedef struct {
  double pair[CTL_PAIR][CTL_STEADY];
  double output[CTL_REFERENCES][CTL_PAIR];
  double first_reference[CTL_REFERENCES];
  double of_output[CTL_STEADY][CTL_REFERENCES]; /* these two give the one nearest a reference */
  double of_center[CTL_STEADY][CTL_PAIR];
  double stretch[CTL_STEADY]; /* makes those that leave the output alone nearly free */
  double stretched_limits[CTL_LIMITS][CTL_STEADY];
  double pinned_map[CTL_STEADY][CTL_STEADY]; /* from the variables, if z_0 is given */
  double pull[CTL_STEADY][CTL_PLANNED];      /* of such a z_0, by the cost */
} ctl_steady_table;

/* What a steady state ahead adds to the costate at the end and at a stage, and to a move. */
typedef struct {
  double on_end[CTL_STEADY][CTL_PLANNED];
  double on_costate[CTL_STEADY][CTL_PLANNED];
  double on_move[CTL_STEADY][CTL_INPUTS];
} ctl_preview_table;

#endif
#if WITH_REST_SHIFT
/* Where a constant surprise and a constant d leave the loop. */
typedef struct {
  double pair[CTL_PAIR][CTL_MEASUREMENTS + CTL_LOADS];
#if WITH_GROWING
  double planned[CTL_PLANNED][CTL_MEASUREMENTS + CTL_LOADS];
#endif
} ctl_rest_shift_table;

#endif
/* The limits on_state . z + on_input . v <= bound. */
typedef struct {
  double on_state[CTL_LIMITS][CTL_PLANNED];
  double on_input[CTL_LIMITS][CTL_INPUTS];
#if WITH_PROJECTION
  double on_move[CTL_LIMITS][CTL_INPUTS];
#endif
  double on_error[CTL_LIMITS][CTL_ERRORS];
#if WITH_TRACKING
  double on_steady[CTL_LIMITS][CTL_STEADY];
  double steady_scale[CTL_LIMITS]; /* gives that row length 1 */
#endif
  double bound[CTL_LIMITS];
  double distance[CTL_LIMITS]; /* the bound as seen from the operating point */
  double size[CTL_LIMITS];     /* the lesser of that and the bound as it was given */
  double rounding[CTL_LIMITS]; /* what the move to the origin leaves uncertain */
  double cost_reach[CTL_LIMITS];
  double fixed_margin[CTL_LIMITS]; /* what a measured disturbance takes besides the tube */
#if WITH_UNANSWERED_LOAD && !WITH_OBSERVER
  double early_load[CTL_LIMITS][CTL_EARLY_STAGES];
#endif
#if WITH_OTHER_SET && !WITH_OBSERVER
  double first_early_room[CTL_LIMITS][CTL_EARLY_STAGES];
#endif
  double sign[CTL_LIMITS]; /* 1 or -1, as it bounds its output above or below */
  int output[CTL_LIMITS];
  int opposite[CTL_LIMITS]; /* or -1 */
  bool is_input[CTL_LIMITS];
  bool is_rate[CTL_LIMITS];
  bool is_on_state_alone[CTL_LIMITS];
} ctl_limits_table;

#if WITH_DELAY
/* What may happen to each limit at each step while an input is on its way. */
typedef struct {
  double row[CTL_DELAY][CTL_LIMITS][CTL_STATES];
  double load[CTL_DELAY][CTL_LIMITS];
  double given_bound[CTL_LIMITS];
  double sum[CTL_STATES][CTL_STATES]; /* of the powers of A */
} ctl_delay_table;

#endif
/* How a plan acts on each output at each stage. */
typedef struct {
  /* From (deviation, move) to (next deviation, outputs that are no entry of it), by columns. */
  double stage[(CTL_PLANNED + CTL_STRIDE) * CTL_STAGE_ROWS];
  double to_start[CTL_OUTPUTS][CTL_DEPTH][CTL_PLANNED];
  double to_moves[CTL_OUTPUTS][CTL_DEPTH * CTL_STRIDE]; /* from the longest delay down to none */
  double inverse_length[CTL_OUTPUTS][CTL_DEPTH];
  double move_length[CTL_OUTPUTS][CTL_RECOVERY_STAGES];
  double slack_gain[CTL_OUTPUTS];
  double power[CTL_POWERS][CTL_PLANNED][CTL_PLANNED];
  int place[CTL_OUTPUTS]; /* in a deviation that is followed by the result of its stage */
  int upper_limit[CTL_OUTPUTS];
  int lower_limit[CTL_OUTPUTS]; /* or -1 */
} ctl_outputs_table;

/* A norm that the LQR loop never lets grow, and the most that each output can be for a norm of 1.
 */
typedef struct {
  double root[CTL_PLANNED][CTL_PLANNED];
  double reach_now[CTL_OUTPUTS];
  double reach_after[CTL_POWERS][CTL_OUTPUTS];
} ctl_tail_table;

/* How far rounding moves the error, by the size of a plan's numbers. */
typedef struct {
  double spread[CTL_PLANNED][CTL_PLANNED + CTL_INPUTS];
  double per_deviation[CTL_PLANNED];
#if WITH_TRACKING
  double per_steady[CTL_PLANNED];
#endif
  double on_limit[CTL_LIMITS][CTL_PLANNED];
  double feedforward[CTL_INPUTS];
} ctl_rounding_table;

#if WITH_RIGID
#if WITH_SMALL_TUBE
typedef short ctl_index;
#else
typedef int ctl_index;
#endif

/*
 * The tube P e <= q. Its proof is a sparse matrix >= 0 that no W changes. The first rows are H,
 * with HP = PA. The others combine the normals into the limits, and under output feedback then
 * into Cd, -Cd, d and -d, for the estimation error d.
 */
typedef struct {
  double normal[CTL_FACES][CTL_ERRORS];
  double proof_weight[CTL_PROOF_TERMS];
  ctl_index proof_face[CTL_PROOF_TERMS];
  ctl_index proof_start[CTL_PROOF_ROWS + 1];
#if WITH_OBSERVER || WITH_UNANSWERED_LOAD
  double fixed_push[CTL_FACES]; /* by all but W, from its middle */
#endif
#if WITH_OBSERVER
  double noise_push[CTL_FACES];
  double on_surprise[CTL_FACES][CTL_MEASUREMENTS];
  double initial[CTL_FACES]; /* the supports of the first error */
  double slack;              /* the tube is for a W that is wider by this share */
#endif
#if WITH_OTHER_SET
  double first_push[CTL_FACES];
#endif
} ctl_tube_table;

/* Those faces as rows of the QP. */
typedef struct {
  double scale[CTL_FACES]; /* gives a face length 1 on the variables */
  double scan[CTL_PLANNED * CTL_SCAN_ROWS]; /* by columns */
  ctl_index scanned[CTL_SCANNED];
  ctl_index opposite[CTL_SCANNED]; /* or -1 */
  ctl_index successor[CTL_FACES];  /* the face that is likely to bind a step later */
  bool joins_next[CTL_FACES];      /* whether the next face is nearly parallel */
} ctl_faces_table;
#else
/* The tube that tightens a stage by the pushes before it. */
typedef struct {
#if WITH_OBSERVER
  double on_disturbance[CTL_SIDE_PAIRS][CTL_AGES + 1][CTL_STATES];
  double on_surprise[CTL_SIDE_PAIRS][CTL_AGES + 1][CTL_MEASUREMENTS];
  double noise_push[CTL_SIDES][CTL_AGES]; /* from the middle of the noise */
  double noise_middle[CTL_SIDE_PAIRS][CTL_AGES];
  double initial[CTL_SIDES][CTL_AGES + 1]; /* the supports of the first error */
#else
#if WITH_OWN_GAIN
  double old[CTL_OUTPUTS][CTL_PLANNED]; /* the row of each output under the LQR gain */
  double old_entry[CTL_PLANNED][CTL_STATES];
#endif
  int period;                    /* beyond the last age, that many pushes repeat */
  double ratio[CTL_LIMITS];      /* each time smaller by this factor, which is 0 in a fast loop */
  double rest_gain[CTL_OUTPUTS]; /* these three bound what the repeats leave out */
  double entry_length[CTL_STATES];
  double load_reach;
#endif
  double rate; /* by which that bound shrinks */
#if WITH_UNANSWERED_LOAD
  double load_push[CTL_LIMITS][CTL_AGES];
#endif
#if WITH_OTHER_SET
  double first_push[CTL_SIDES][CTL_AGES];
#endif
#if WITH_OWN_GAIN
  double correction[CTL_INPUTS][CTL_PLANNED]; /* the move that turns the LQR gain into K */
#endif
  int upper_side[CTL_SIDE_PAIRS];
  int lower_side[CTL_SIDE_PAIRS]; /* or -1 */
} ctl_tube_table;
#endif

extern const ctl_plant_table ctl_plant;
#if WITH_LOAD
extern const ctl_load_table ctl_load;
#endif
extern const ctl_model_table ctl_model;
extern const ctl_error_table ctl_error;
#if WITH_OBSERVER
extern const ctl_observer_table ctl_observer;
#endif
#if WITH_TRACKING
extern const ctl_steady_table ctl_steady;
extern const ctl_preview_table ctl_preview;
#endif
#if WITH_REST_SHIFT
extern const ctl_rest_shift_table ctl_rest_shift;
#endif
extern const ctl_limits_table ctl_limits;
#if WITH_DELAY
extern const ctl_delay_table ctl_delay;
#endif
extern const ctl_outputs_table ctl_outputs;
extern const ctl_tail_table ctl_tail;
extern const ctl_rounding_table ctl_rounding;
extern const ctl_tube_table ctl_tube;
#if WITH_RIGID
extern const ctl_faces_table ctl_faces;
#endif
extern const ctl_design ctl_first_design;

#endif
