/* The sizes and settings of this controller. */
#ifndef CTL_SIZES_H
#define CTL_SIZES_H

#if WITH_SINGLE
typedef float ctl_real;
#else
typedef double ctl_real;
#endif

/* The lengths of what the functions in ctl.h take. What this controller lacks has length 0. */
#define CTL_STATES 1
#define CTL_INPUTS 1
#define CTL_MEASUREMENTS 1 /* x, or under output feedback y */
#define CTL_DISTURBANCES 1 /* the box that gives W */
#define CTL_BOUNDS 1       /* the limits */
#define CTL_REFERENCES 1
#define CTL_WANTED 1    /* u, for a safety filter */
#define CTL_LOADS 1     /* the measured disturbance */
#define CTL_ESTIMATES 1 /* x, under output feedback */

/* All that follows is private. C has no empty array, so one of length 0 gets an unused entry. */
#define CTL_PAD(length) ((length) + ((length) == 0))

/* The settings. A compiler drops the code behind one that is 0. */
#define CTL_SINGLE 1
#define CTL_RIGID 1
#define CTL_UPDATES 1 /* W may change online */
#define CTL_TRACKING 1
#define CTL_OFFSET_FREE 1
#define CTL_FILTER 1
#define CTL_FORECAST 1
#define CTL_OBSERVER 1
#define CTL_OBSERVABLE 1
#define CTL_ADAPTIVE 1
#define CTL_PROPAGATED 1  /* z_0 is the last plan's z_1 */
#define CTL_COUPLED 1     /* neighbours rely on the limits of the present state */
#define CTL_PLAIN_BOX 1   /* W is a box, without a map */
#define CTL_OTHER_SET 1   /* no box gives the first W, so its supports are in tables */
#define CTL_RESIDUAL 1    /* the feed-forward leaves some of the measured disturbance */
#define CTL_MODELS 1      /* that the plant is a mixture of */
#define CTL_FIXED_ERROR 1 /* their error is added to W, at its largest over the limits */
#define CTL_DELAY 1
#define CTL_ITERATION_BUDGET 1
#define CTL_ITERATION_LIMIT 1
#define CTL_LONGEST_WAIT 1 /* of a design that the guarantee needs, for a state with a plan */

/* The plan. */
#define CTL_HORIZON 1
#define CTL_PAIR 1        /* (x, u) */
#define CTL_PLANNED 1     /* x, and the previous input if its rate is limited or weighted */
#define CTL_STEADY 1      /* t: the coordinates of the steady state, and then the scales */
#define CTL_SCALES 1      /* of the models' error */
#define CTL_MOVABLE 1     /* whether there is any t */
#define CTL_STRIDE 1      /* the variables of a stage: its move, and the slacks of soft limits */
#define CTL_VARIABLES 1   /* the most in any QP, made even */
#define CTL_MOST_ACTIVE 1 /* the rows that the factors have room for */
#define CTL_TRIANGLE 1    /* the entries of a triangular matrix of that size */
#define CTL_LOOKAHEAD 1   /* the references of a preview that count */
#define CTL_FADING 1      /* the steps in which the response to a preview dies out */
#define CTL_CONSTANTS 1   /* the entries of the innovation and of d, if they move the target */

/* The work of a step, in multiplications. Under an iteration limit its searches have a budget. */
#define CTL_WORK_BUDGET 1
#define CTL_STAGE_WORK 1   /* of one stage of a rollout */
#define CTL_SEARCH_WORK 1  /* of finding a row by other means, and writing it out */
#define CTL_MOST_STAGES 1  /* that a rollout works out after the last move */
#define CTL_NEARER_TRIES 1 /* of a reference that rounding hides */

/* The limits, hard ones first. A limit and its opposite bound one output. */
#define CTL_LIMITS 1
#define CTL_HARD_LIMITS 1
#define CTL_FIRST_ON_MODEL 1 /* the hard ones from here on hold a model's error to its scale */
#define CTL_OUTPUTS 1
#define CTL_HARD_OUTPUTS 1
#define CTL_SCHEDULE_TABLES 1 /* lower, upper and g of each quantity */
#define CTL_RANGE_ROWS 1      /* those that bound the measured disturbance */

/* The prediction. */
#define CTL_DEPTH 1        /* the stages whose responses are tabulated */
#define CTL_POWERS 1       /* of the loop: 1, 2, 4, ... stages */
#define CTL_BLOCK_POWER 1  /* a scan goes by blocks of 2^this stages */
#define CTL_STAGE_ROWS 1   /* of the solver's matrix of one stage, made even */
#define CTL_ROLLOUT_ROWS 1 /* of the verifier's */
#define CTL_RECOVERY_STAGES 1
#define CTL_EARLY_STAGES 1 /* those that a recovery tightens less than the long run */
#define CTL_SLACKS 1       /* by which limits give way in a recovery */

/* The tube. A rigid one has faces, and a growing one has lags. */
#define CTL_ERRORS 1  /* the planned state's error, and that of any estimate */
#define CTL_SOURCES 1 /* the sides of the box that gives W, and of all that adds to it */
#define CTL_FACES 1
#define CTL_PAIRED 1       /* the pairs of opposite faces */
#define CTL_SCANNED 1      /* one face of each pair, and then those without a partner */
#define CTL_SCAN_ROWS 1    /* that, made even */
#define CTL_TERMS 1        /* the terms of the impulse response that are summed */
#define CTL_SWITCH_STAGE 1 /* the lag from which K_f acts on a disturbance in place of K */
#define CTL_TAKEN 1        /* the entries of the bound on the estimation error */
#define CTL_WINDOW 1       /* the measurements that give a lost bound back */
#if WITH_RIGID
#define CTL_CERTIFICATE_ROWS 1
#define CTL_CERTIFICATE_TERMS 1
#else
#define CTL_SIDES 1 /* the limits; under output feedback then Cd, -Cd, d and -d */
#define CTL_SIDE_PAIRS 1
#define CTL_SCALED_TERMS 1 /* the numbers that describe the tube of one scale */
#endif

#endif
