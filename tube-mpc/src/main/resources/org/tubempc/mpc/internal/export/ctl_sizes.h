/* The sizes of this controller. Written by tubempc export. */
#ifndef CTL_SIZES_H
#define CTL_SIZES_H

/* The lengths of what the functions in ctl.h take. What this controller lacks has length 0. */
#define CTL_STATES 1
#define CTL_INPUTS 1
#define CTL_MEASUREMENTS 1 /* x, or under output feedback y */
#define CTL_DISTURBANCES 1 /* the box that gives W */
#define CTL_REFERENCES 1
#define CTL_LOADS 1     /* the measured disturbance */
#define CTL_ESTIMATES 1 /* x, under output feedback */

/* The plan. All that follows is private. */
#define CTL_HORIZON 1
#define CTL_DELAY 1
#define CTL_PAIR 1      /* (x, u) */
#define CTL_PLANNED 1   /* x, and the previous input if its rate is limited or weighted */
#define CTL_STEADY 1    /* the coordinates of the steady state that a plan ends at */
#define CTL_STRIDE 1    /* the variables of a stage: its move, and the slacks of soft limits */
#define CTL_MOVES 1     /* those of all stages */
#define CTL_VARIABLES 1 /* the most in any QP, made even */
#define CTL_ITERATION_BUDGET 1
#define CTL_ITERATION_LIMIT 1
#define CTL_LONGEST_WAIT 1 /* of a design that the guarantee needs, for a state with a plan */
#define CTL_COUPLED 1      /* 1 if neighbours rely on the limits of the present state */
#define CTL_WINDOW 1       /* the measurements that bound a lost estimation error again */

/* The limits, hard ones first. A limit and its opposite bound one output. */
#define CTL_LIMITS 1
#define CTL_HARD_LIMITS 1
#define CTL_OUTPUTS 1
#define CTL_HARD_OUTPUTS 1

/* The prediction. */
#define CTL_DEPTH 1       /* the stages whose responses are tabulated */
#define CTL_POWERS 1      /* of the loop: 1, 2, 4, ... stages */
#define CTL_BLOCK_POWER 1 /* a rollout takes stock every 2^this stages */
#define CTL_STAGE_ROWS 1 /* of the matrix of one stage, made even */
#define CTL_RECOVERY_STAGES 1
#define CTL_EARLY_STAGES 1
#define CTL_SLACKS 1 /* by which limits give way in a recovery */

/* The tube. */
#define CTL_ERRORS 1 /* the planned state's error, and that of any estimate */
#if WITH_RIGID
#define CTL_FACES 1
#define CTL_SCANNED 1    /* one face of each opposite pair, and those without a partner */
#define CTL_SCAN_ROWS 1 /* that, made a multiple of 4 */
#define CTL_PROOF_ROWS 1
#define CTL_PROOF_TERMS 1
#else
#define CTL_AGES 1      /* of a push, that are summed */
#define CTL_HAND_OVER 1 /* the age from which the LQR gain answers a push */
#define CTL_SIDES 1     /* the limits; under output feedback then Cd, -Cd, d and -d */
#define CTL_SIDE_PAIRS 1
#endif
#if WITH_TRACKING

/* The answer to a preview. */
#define CTL_LOOKAHEAD 1
#define CTL_PREVIEW_STAGES 1
#define CTL_FADING 1
#endif
#if WITH_LOAD

/* The rows that bound the measured disturbance. */
#define CTL_RANGE_ROWS 1
#endif

#endif
