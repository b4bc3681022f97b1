/* The part of brio check --jacobian that does not depend on the mesh. */
#pragma once

#include <brio/brio.h>

/* Compares each derivative that an equation or a material gives the Jacobian with differences, at points of
 * the problem as it stands and around them. A failure leaves its message in the problem. */
brio_result check_terms_at_points(brio_problem *problem);
