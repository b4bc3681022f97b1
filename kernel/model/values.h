/* From the components of a field's nodes to the values that formulas and equations see, and back.
 *
 *     a vector            is padded with zeros to the dimension of the frame
 *     a mapped element    has one component, and Piola's map makes a vector of that
 *     a symmetric matrix  has the components xx, xy, yy, xz, yz, zz
 *
 * A complex field has the real and the imaginary part of each in turn. */
#pragma once

#include "formula/parser.h"
#include "model/cell-map.h"
#include "model/symbols.h"

/* The side of its matrices. */
int brio_frame_dim(const BrioModel *model, const BrioMesh *mesh);

/* How many values a user gives. */
int brio_value_count(const BrioModel *model, const BrioField *field);

/* Those of the field or of its test function, by the kind of leaf. With no map, a vector is not padded. */
BrioTensor brio_field_values(const BrioModel *model, const BrioCellMap *map, const BrioField *field,
                             BrioLeafKind kind);

/* The component that holds a value, unless the element is mapped. */
int brio_component_of_value(const BrioModel *model, const BrioField *field, int value);

/* Turns as many formulas as a user gives into those of the components, in place. For a mapped element they
 * become the vector on the reference cell. */
void brio_pull_back_values(const BrioField *field, BrioNode *formulas);

/* What a dof of node a is, of a field with such formulas. NULL after setting the error. */
BrioNode brio_dof_formula(const BrioModel *model, const BrioField *field, const BrioBasis *basis, int a,
                          int component, const BrioNode *formulas, GError **error);
