/* The copying between a batch's slots and one point's structs. Part of equation.h; not for direct
 * use. The declaration is a constant, so the compiler keeps only the copies that an equation needs. */
#ifndef BRIO_EQUATION_LOOP_H
#define BRIO_EQUATION_LOOP_H

BRIO_INLINE void brio_load_place(const brio_batch *batch, int point, brio_point *at)
{
    at->time = brio_batch_load(batch, BRIO_SLOT_TIME, point);
    at->radial_weight = brio_batch_load(batch, BRIO_SLOT_RADIAL_WEIGHT, point);
    at->cell_size = brio_batch_load(batch, BRIO_SLOT_CELL_SIZE, point);
    at->step = brio_batch_load(batch, BRIO_SLOT_STEP, point);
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

/* The slot of a field's component c, for something that has `stride` slots for each component. */
BRIO_INLINE int brio_field_slot(int first, int stride, int c)
{
    return first + c / BRIO_MAX_COMPONENTS * BRIO_FIELD_SLOTS + c % BRIO_MAX_COMPONENTS * stride;
}

/* Loads a field whose slots start at `first`, and clears its terms. Returns the first slot of the next. */
BRIO_INLINE int brio_load_field(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                int point, int first, int field, brio_point *at, brio_terms *f)
{
    const int components = declared->fields[field].components;
    const int count = brio_entry_count(components, dim);
    const brio_continuity continuity = declared->fields[field].continuity;
    BRIO_EACH (i, count) {
        const int c = brio_entry(components, dim, i);
        const int slot = brio_field_slot(first, 1, c);
        at->value[field][c] = brio_batch_load(batch, slot + BRIO_SLOT_VALUE, point);
        f->value[field][c] = 0;
        at->rate[field][c] = brio_batch_load(batch, slot + BRIO_SLOT_RATE, point);
        at->acceleration[field][c] = brio_batch_load(batch, slot + BRIO_SLOT_ACCELERATION, point);
    }
    BRIO_EACH (i, count * dim) {
        const int c = brio_entry(components, dim, i / dim);
        const int k = i % dim;
        const int slot = brio_field_slot(first + BRIO_SLOT_GRADIENT, 3, c) + k;
        at->gradient[field][c][k] = brio_batch_load(batch, slot, point);
        f->gradient[field][c][k] = 0;
    }
    BRIO_EACH (entry, continuity == BRIO_C1 || declared->needs.hessians ? count : 0) {
        const int c = brio_entry(components, dim, entry);
        BRIO_EACH (i, dim * dim) {
            const int slot =
                brio_field_slot(first + BRIO_SLOT_HESSIAN, 9, c) + brio_entry(BRIO_MATRIX, dim, i);
            at->hessian[field][c][i / dim][i % dim] = brio_batch_load(batch, slot, point);
            f->hessian[field][c][i / dim][i % dim] = 0;
        }
    }
    return first + BRIO_FIELD_SLOTS * brio_row_span(components);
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

#define BRIO_LOAD_FIELD(i) first = brio_load_field(declared, batch, dim, point, first, i, at, f)
#define BRIO_LOAD_COEFFICIENT(i)                                                                             \
    first = brio_load_entries(batch, dim, point, first, declared->coefficients[i].components,                \
                              at->coefficient[i])
#define BRIO_LOAD_STATE(i)                                                                                   \
    first =                                                                                                  \
        brio_load_state(batch, dim, point, first, declared->state[i].components, at->state[i], f->state[i])
#define BRIO_CLEAR_OUTPUT(i) brio_clear_output(&declared->outputs[i], batch, dim, point, at, f->output[i])

/* Returns the number of input slots. */
BRIO_INLINE int brio_load_point(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                int point, brio_point *at, brio_terms *f)
{
    int first = BRIO_POINT_SLOTS;
    brio_load_place(batch, point, at);
    if (declared->needs.cell_dim)
        brio_load_frame(batch, point, at);
    BRIO_ROWS(declared->fields, BRIO_MAX_FIELDS, BRIO_LOAD_FIELD);
    BRIO_MANY_ROWS(declared->coefficients, BRIO_MAX_COEFFICIENTS, BRIO_LOAD_COEFFICIENT);
    BRIO_ROWS(declared->state, BRIO_MAX_STATES, BRIO_LOAD_STATE);
    BRIO_ROWS(declared->outputs, BRIO_MAX_OUTPUTS, BRIO_CLEAR_OUTPUT);
    at->dim = dim;
    return first;
}

/* Stores a field's terms from the slot `first` on. Returns the first slot of the next. */
BRIO_INLINE int brio_store_field(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                 int point, int first, int field, const brio_terms *f)
{
    const int components = declared->fields[field].components;
    const int count = brio_entry_count(components, dim);
    const brio_continuity continuity = declared->fields[field].continuity;
    BRIO_EACH (i, count) {
        const int c = brio_entry(components, dim, i);
        brio_batch_store(batch, brio_field_slot(first + BRIO_SLOT_VALUE, 1, c), point, f->value[field][c]);
    }
    BRIO_EACH (i, continuity >= BRIO_C0 || declared->needs.broken_gradients ? count * dim : 0) {
        const int c = brio_entry(components, dim, i / dim);
        const int k = i % dim;
        const int slot = brio_field_slot(first + BRIO_SLOT_GRADIENT, 3, c) + k;
        brio_batch_store(batch, slot, point, f->gradient[field][c][k]);
    }
    BRIO_EACH (entry, continuity == BRIO_C1 ? count : 0) {
        const int c = brio_entry(components, dim, entry);
        BRIO_EACH (i, dim * dim) {
            const int slot =
                brio_field_slot(first + BRIO_SLOT_HESSIAN, 9, c) + brio_entry(BRIO_MATRIX, dim, i);
            brio_batch_store(batch, slot, point, f->hessian[field][c][i / dim][i % dim]);
        }
    }
    return first + BRIO_FIELD_SLOTS * brio_row_span(components);
}

#define BRIO_STORE_FIELD(i) first = brio_store_field(declared, batch, dim, point, first, i, f)
#define BRIO_STORE_OUTPUT(i)                                                                                 \
    first = brio_store_entries(batch, dim, point, first, declared->outputs[i].components, f->output[i])
#define BRIO_STORE_STATE(i)                                                                                  \
    first = brio_store_entries(batch, dim, point, first, declared->state[i].components, f->state[i])

/* These two return the number of output slots. */
BRIO_INLINE int brio_store_terms(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                 int point, const brio_terms *f)
{
    int first = 0;
    BRIO_ROWS(declared->fields, BRIO_MAX_FIELDS, BRIO_STORE_FIELD);
    return first;
}

BRIO_INLINE int brio_store_outputs(const brio_equation_declaration *declared, const brio_batch *batch,
                                   int dim, int point, const brio_terms *f)
{
    int first = 0;
    BRIO_ROWS(declared->outputs, BRIO_MAX_OUTPUTS, BRIO_STORE_OUTPUT);
    BRIO_ROWS(declared->state, BRIO_MAX_STATES, BRIO_STORE_STATE);
    return first;
}

/* The same three for an equation that has a `resize`. Written out row by row, they would be slow to compile.
 */
static inline int brio_load_point_sized(const brio_equation_declaration *declared, const brio_batch *batch,
                                        int dim, int point, brio_point *at, brio_terms *f)
{
    int first = BRIO_POINT_SLOTS;
    brio_load_place(batch, point, at);
    brio_load_frame(batch, point, at);
    BRIO_SIZED_ROWS(declared->fields, BRIO_LOAD_FIELD);
    BRIO_SIZED_ROWS(declared->coefficients, BRIO_LOAD_COEFFICIENT);
    BRIO_SIZED_ROWS(declared->state, BRIO_LOAD_STATE);
    BRIO_SIZED_ROWS(declared->outputs, BRIO_CLEAR_OUTPUT);
    at->dim = dim;
    return first;
}

static inline int brio_store_terms_sized(const brio_equation_declaration *declared, const brio_batch *batch,
                                         int dim, int point, const brio_terms *f)
{
    int first = 0;
    BRIO_SIZED_ROWS(declared->fields, BRIO_STORE_FIELD);
    return first;
}

static inline int brio_store_outputs_sized(const brio_equation_declaration *declared, const brio_batch *batch,
                                           int dim, int point, const brio_terms *f)
{
    int first = 0;
    BRIO_SIZED_ROWS(declared->outputs, BRIO_STORE_OUTPUT);
    BRIO_SIZED_ROWS(declared->state, BRIO_STORE_STATE);
    return first;
}

/* Only a strain is needed in assembly, so only then are the outputs worth vectorising. */
#define BRIO_NOTE_STRAIN(i) found |= outputs[i].role == BRIO_STRAIN

BRIO_INLINE bool brio_has_strain(const brio_output *outputs)
{
    bool found = false;
    BRIO_ROWS(outputs, BRIO_MAX_OUTPUTS, BRIO_NOTE_STRAIN);
    return found;
}

/* Whether its tables are constants. It is here that the compiler sees a row too many. */
BRIO_INLINE bool brio_is_fixed_equation(const brio_equation_declaration *declared)
{
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->fields, BRIO_MAX_FIELDS), brio_too_many_fields);
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->coefficients, BRIO_MAX_COEFFICIENTS),
                   brio_too_many_coefficients);
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->outputs, BRIO_MAX_OUTPUTS), brio_too_many_outputs);
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->state, BRIO_MAX_STATES), brio_too_many_states);
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->options, BRIO_MAX_OPTIONS), brio_too_many_options);
    return !declared->resize;
}

static inline brio_status brio_check_equation(const brio_equation_declaration *declared,
                                              brio_context *context)
{
    BRIO_CHECK_TABLE(context, declared->fields, BRIO_MAX_FIELDS);
    BRIO_CHECK_TABLE(context, declared->coefficients, BRIO_MAX_COEFFICIENTS);
    BRIO_CHECK_TABLE(context, declared->outputs, BRIO_MAX_OUTPUTS);
    BRIO_CHECK_TABLE(context, declared->state, BRIO_MAX_STATES);
    return BRIO_OK;
}

/* The instance of an equation that has a `resize`. */
typedef struct brio_sized_equation {
    brio_equation table;
    brio_equation_declaration declaration;
    void *self;
} brio_sized_equation;

static inline brio_status brio_create_sized_equation(const brio_equation_declaration *declared,
                                                     const brio_equation *table, brio_context *context,
                                                     void **self)
{
    brio_sized_equation *sized = __builtin_calloc(1, sizeof *sized);
    if (!sized)
        return brio_fail(context, NULL, "out of memory");
    *self = sized;
    if (brio_create_own(declared->create, context, &sized->self) != BRIO_OK)
        return BRIO_FAILED;
    sized->declaration = *declared;
    declared->resize(sized->self, &sized->declaration);
    sized->table = *table;
    sized->table.needs = &sized->declaration.needs;
    sized->table.fields = sized->declaration.fields;
    sized->table.coefficients = sized->declaration.coefficients;
    sized->table.outputs = sized->declaration.outputs;
    sized->table.state = sized->declaration.state;
    return brio_check_equation(&sized->declaration, context);
}

/* The declaration that holds for a batch, and the author's instance. */
BRIO_INLINE const brio_equation_declaration *
brio_equation_of_batch(const brio_equation_declaration *declared, const brio_batch *batch, const void **self)
{
    *self = batch->self;
    if (!declared->resize)
        return declared;
    const brio_sized_equation *sized = batch->self;
    *self = sized->self;
    return &sized->declaration;
}

enum { brio_store_terms_is_audited = 1, brio_store_outputs_is_audited = 0 };

#define BRIO_EQUATION_AT_POINT(name, function, declared, store)                                              \
    BRIO_INLINE void name(const brio_batch *batch, int dim, int point)                                       \
    {                                                                                                        \
        brio_point at;                                                                                       \
        brio_terms f;                                                                                        \
        const bool brio_audits =                                                                             \
            store##_is_audited && brio_start_audit(batch, point, &at, sizeof at, &f, sizeof f);              \
        const brio_equation_declaration *brio_own = brio_equation_of_batch(&(declared), batch, &at.self);    \
        if (brio_own->needs.dim && brio_own->needs.dim != dim &&                                             \
            !(brio_own->needs.is_about_axis && dim == 3))                                                    \
            return;                                                                                          \
        if ((declared).resize)                                                                               \
            brio_load_point_sized(brio_own, batch, dim, point, &at, &f);                                     \
        else                                                                                                 \
            brio_load_point(&(declared), batch, dim, point, &at, &f);                                        \
        function(&at, &f);                                                                                   \
        if ((declared).resize)                                                                               \
            store##_sized(brio_own, batch, dim, point, &f);                                                  \
        else                                                                                                 \
            store(&(declared), batch, dim, point, &f);                                                       \
        if (brio_audits)                                                                                     \
            brio_end_audit(brio_own, batch->outputs, point, 1, &f);                                          \
    }

#endif
