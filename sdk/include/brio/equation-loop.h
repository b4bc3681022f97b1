/* The copying between a batch's slots and one point's structs. Part of equation.h; not for direct
 * use. The declaration is a constant, so the compiler keeps only the copies that an equation needs. */
#ifndef BRIO_EQUATION_LOOP_H
#define BRIO_EQUATION_LOOP_H

BRIO_INLINE void brio_load_place(const brio_batch *batch, int point, brio_point *at)
{
    at->time = brio_batch_load(batch, BRIO_SLOT_TIME, point);
    at->radial_weight = brio_batch_load(batch, BRIO_SLOT_RADIAL_WEIGHT, point);
    at->cell_size = brio_batch_load(batch, BRIO_SLOT_CELL_SIZE, point);
    BRIO_EACH (k, 3) {
        at->position[k] = brio_batch_load(batch, BRIO_SLOT_POSITION + k, point);
        at->normal[k] = brio_batch_load(batch, BRIO_SLOT_NORMAL + k, point);
        at->mesh_velocity[k] = brio_batch_load(batch, BRIO_SLOT_MESH_VELOCITY + k, point);
    }
}

BRIO_INLINE void brio_load_frame(const brio_batch *batch, int point, brio_point *at)
{
    BRIO_EACH (i, 6)
        at->tangent[i / 3][i % 3] = brio_batch_load(batch, BRIO_SLOT_TANGENT + i, point);
    BRIO_EACH (i, 4)
        at->curvature[i / 2][i % 2] = brio_batch_load(batch, BRIO_SLOT_CURVATURE + i, point);
}

/* Loads a field, and clears its terms. */
BRIO_INLINE void brio_load_field(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                 int point, int field, brio_point *at, brio_terms *f)
{
    const int first = BRIO_POINT_SLOTS + field * BRIO_FIELD_SLOTS;
    const int count = brio_entry_count(declared->fields[field].components, dim);
    const brio_continuity continuity = declared->fields[field].continuity;
    BRIO_EACH (c, count) {
        at->value[field][c] = brio_batch_load(batch, first + BRIO_SLOT_VALUE + c, point);
        f->value[field][c] = 0;
        at->rate[field][c] = brio_batch_load(batch, first + BRIO_SLOT_RATE + c, point);
        at->acceleration[field][c] = brio_batch_load(batch, first + BRIO_SLOT_ACCELERATION + c, point);
    }
    BRIO_EACH (i, count * dim) {
        const int c = i / dim;
        const int k = i % dim;
        at->gradient[field][c][k] = brio_batch_load(batch, first + BRIO_SLOT_GRADIENT + 3 * c + k, point);
        f->gradient[field][c][k] = 0;
    }
    BRIO_EACH (c, continuity == BRIO_C1 || declared->needs.hessians ? count : 0) {
        BRIO_EACH (i, dim * dim) {
            const int slot = first + BRIO_SLOT_HESSIAN + 9 * c + brio_entry(BRIO_MATRIX, dim, i);
            at->hessian[field][c][i / dim][i % dim] = brio_batch_load(batch, slot, point);
            f->hessian[field][c][i / dim][i % dim] = 0;
        }
    }
}

/* Clears an output. If it is a strain, loads the stresses that the material made of those of its role. */
BRIO_INLINE void brio_clear_output(const brio_output *declared, const brio_batch *batch, int dim, int point,
                                   brio_point *at, brio_scalar *output)
{
    const int count = brio_entry_count(declared->components, dim);
    BRIO_EACH (i, count)
        output[brio_entry(declared->components, dim, i)] = 0;
    BRIO_EACH (i, declared->role == BRIO_STRAIN ? 9 : 0)
        at->stress.at[i / 3][i % 3] = brio_batch_load(batch, BRIO_SLOT_STRESS + i, point);
    BRIO_EACH (k, declared->role == BRIO_TRIAL_STRAIN ? BRIO_MAX_TRIAL_STRAINS : 0) {
        BRIO_EACH (i, 9) {
            const int slot = BRIO_SLOT_TRIAL_STRESS + 9 * k + i;
            at->trial_stress[k].at[i / 3][i % 3] = brio_batch_load(batch, slot, point);
        }
    }
}

#define BRIO_LOAD_FIELD(i) brio_load_field(declared, batch, dim, point, i, at, f), first += BRIO_FIELD_SLOTS
#define BRIO_LOAD_COEFFICIENT(i)                                                                             \
    brio_load_entries(batch, dim, point, first + BRIO_MAX_COMPONENTS * (i),                                  \
                      declared->coefficients[i].components, at->coefficient[i])
#define BRIO_CLEAR_OUTPUT(i) brio_clear_output(&declared->outputs[i], batch, dim, point, at, f->output[i])

BRIO_INLINE void brio_load_point(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                 int point, brio_point *at, brio_terms *f)
{
    int first = BRIO_POINT_SLOTS;
    brio_load_place(batch, point, at);
    if (declared->needs.cell_dim)
        brio_load_frame(batch, point, at);
    BRIO_EIGHT_ROWS(declared->fields, 0, BRIO_LOAD_FIELD);
    BRIO_EIGHT_ROWS(declared->coefficients, 0, BRIO_LOAD_COEFFICIENT);
    BRIO_EIGHT_ROWS(declared->coefficients, 8, BRIO_LOAD_COEFFICIENT);
    BRIO_EIGHT_ROWS(declared->outputs, 0, BRIO_CLEAR_OUTPUT);
    at->dim = dim;
}

BRIO_INLINE void brio_store_field(const brio_field *declared, const brio_batch *batch, int dim, int point,
                                  int field, const brio_terms *f)
{
    const int first = field * BRIO_FIELD_SLOTS;
    const int count = brio_entry_count(declared->components, dim);
    BRIO_EACH (c, count)
        brio_batch_store(batch, first + BRIO_SLOT_VALUE + c, point, f->value[field][c]);
    BRIO_EACH (i, declared->continuity >= BRIO_C0 ? count * dim : 0) {
        const int c = i / dim;
        const int k = i % dim;
        brio_batch_store(batch, first + BRIO_SLOT_GRADIENT + 3 * c + k, point, f->gradient[field][c][k]);
    }
    BRIO_EACH (c, declared->continuity == BRIO_C1 ? count : 0) {
        BRIO_EACH (i, dim * dim) {
            const int slot = first + BRIO_SLOT_HESSIAN + 9 * c + brio_entry(BRIO_MATRIX, dim, i);
            brio_batch_store(batch, slot, point, f->hessian[field][c][i / dim][i % dim]);
        }
    }
}

#define BRIO_STORE_FIELD(i) brio_store_field(&declared->fields[i], batch, dim, point, i, f)
#define BRIO_STORE_OUTPUT(i)                                                                                 \
    brio_store_entries(batch, dim, point, BRIO_MAX_COMPONENTS *(i), declared->outputs[i].components,         \
                       f->output[i])

BRIO_INLINE void brio_store_terms(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                  int point, const brio_terms *f)
{
    BRIO_EIGHT_ROWS(declared->fields, 0, BRIO_STORE_FIELD);
}

BRIO_INLINE void brio_store_outputs(const brio_equation_declaration *declared, const brio_batch *batch,
                                    int dim, int point, const brio_terms *f)
{
    BRIO_EIGHT_ROWS(declared->outputs, 0, BRIO_STORE_OUTPUT);
}

/* Only a strain is needed in assembly, so only then are the outputs worth vectorising. */
#define BRIO_NOTE_STRAIN(i) found |= outputs[i].role == BRIO_STRAIN

BRIO_INLINE bool brio_has_strain(const brio_output *outputs)
{
    bool found = false;
    BRIO_EIGHT_ROWS(outputs, 0, BRIO_NOTE_STRAIN);
    return found;
}

#define BRIO_EQUATION_AT_POINT(name, function, declared, store)                                              \
    BRIO_INLINE void name(const brio_batch *batch, int dim, int point)                                       \
    {                                                                                                        \
        if ((declared).needs.dim && (declared).needs.dim != dim &&                                           \
            !((declared).needs.is_about_axis && dim == 3))                                                   \
            return;                                                                                          \
        brio_point at;                                                                                       \
        brio_terms f;                                                                                        \
        brio_load_point(&(declared), batch, dim, point, &at, &f);                                            \
        function(&at, &f);                                                                                   \
        store(&(declared), batch, dim, point, &f);                                                           \
    }

#endif
