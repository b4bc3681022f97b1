/* [equation] sections: their plugins, their materials and their fields. */
#pragma once

#include "read/names.h"

bool brio_equation_declare(BrioReader *reader, const BrioSection *section, GError **error);
bool brio_equations_declare(BrioReader *reader, GError **error);

/* Adds the equation that a component brings to an [equation] or a [motion] section. */
BrioEquation *brio_equation_add(BrioReader *reader, const BrioSection *section,
                                const BrioComponent *component, const brio_equation *abi, GError **error);

/* Lets the options have the keys of the equation's coefficients and of its material's. */
void brio_equation_allow(const BrioEquation *equation, BrioOptions *options);

/* Finds the fields that its keys name, and where it holds. */
bool brio_equation_bind(BrioReader *reader, BrioEquation *equation, GError **error);
