/* The bordered system of a Newton step, solved by block elimination so that only J is factored:
 *
 *     | J    F_p | | du |   | F |        a = J^-1 F,   B = J^-1 F_p,
 *     | g_u  g_p | | dp | = | g |        (g_p - g_u B) dp = g - g_u a,   du = a - B dp.
 */
#pragma once

#include "newton/iterate.h"

/* Stores F_p and g_p in the responses. It spoils the iterate's steps, and renews its residual. */
bool brio_border_differentiate(const BrioIterate *iterate, GError **error);

/* Once J is factored: turns each F_p into B, and finds g_u. */
bool brio_border_respond(const BrioIterate *iterate, GError **error);

/* Turns a into (du, dp). Returns whether dp is finite. */
bool brio_border_eliminate(const BrioIterate *iterate, BrioVector *step);
