/* The only plugin names in the kernel: what it asks for where a problem file names nothing. If
 * [plugins] leaves one out, the first of its kind that is available serves instead. */
#pragma once

#define BRIO_DEFAULT_STUDY "steady"
#define BRIO_DEFAULT_SOLVER "automatic"
#define BRIO_DEFAULT_ESTIMATOR "z2"
#define BRIO_DEFAULT_TIME_STEPPER "bdf2"
#define BRIO_DEFAULT_NODE_UPDATE "macro-element"
#define BRIO_DEFAULT_CURVED_ELEMENT "q2"
#define BRIO_DEFAULT_MESHER "gmsh-mesher"
#define BRIO_DEFAULT_WRITERS "vtu, png"
