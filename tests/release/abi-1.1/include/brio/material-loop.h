/* The copying between a batch's slots and a material's structs. Part of material.h; not for direct use. */
#ifndef BRIO_MATERIAL_LOOP_H
#define BRIO_MATERIAL_LOOP_H

#define BRIO_LOAD_MATERIAL_COEFFICIENT(i)                                                                    \
    first = brio_load_entries(batch, dim, point, first, declared->coefficients[i].components,                \
                              at->coefficient[i])
#define BRIO_LOAD_MATERIAL_STATE(i)                                                                          \
    first = brio_load_state(batch, dim, point, first, declared->state[i].components, at->state[i],           \
                            response->state[i])
#define BRIO_STORE_MATERIAL_STATE(i)                                                                         \
    first = brio_store_entries(batch, dim, point, first, declared->state[i].components, response->state[i])

/* `is_sized` is a constant: whether the material has a `resize`. */
BRIO_INLINE void brio_load_material_point(bool is_sized, const brio_material_declaration *declared,
                                          const brio_batch *batch, int dim, int point,
                                          brio_material_point *at, brio_material_response *response)
{
    int first = 9;
    BRIO_EACH (i, 9)
        at->strain.at[i / 3][i % 3] = brio_batch_load(batch, i, point);
    if (is_sized) {
        BRIO_SIZED_ROWS(declared->coefficients, BRIO_LOAD_MATERIAL_COEFFICIENT);
        BRIO_SIZED_ROWS(declared->state, BRIO_LOAD_MATERIAL_STATE);
    } else {
        BRIO_MANY_ROWS(declared->coefficients, BRIO_MAX_MATERIAL_COEFFICIENTS,
                       BRIO_LOAD_MATERIAL_COEFFICIENT);
        BRIO_ROWS(declared->state, BRIO_MAX_STATES, BRIO_LOAD_MATERIAL_STATE);
    }
    at->time = declared->state[0].name ? brio_batch_load(batch, first, point) : NAN;
    at->step = declared->state[0].name ? brio_batch_load(batch, first + 1, point) : NAN;
    at->dim = dim;
}

BRIO_INLINE void brio_store_response(bool is_sized, const brio_material_declaration *declared,
                                     const brio_batch *batch, int dim, int point,
                                     const brio_material_response *response)
{
    int first = 9;
    BRIO_EACH (i, 9)
        brio_batch_store(batch, i, point, response->stress.at[i / 3][i % 3]);
    if (is_sized) {
        BRIO_SIZED_ROWS(declared->state, BRIO_STORE_MATERIAL_STATE);
    } else {
        BRIO_ROWS(declared->state, BRIO_MAX_STATES, BRIO_STORE_MATERIAL_STATE);
    }
    BRIO_EACH (i, declared->gives_tangent ? 81 : 0)
        brio_batch_store(batch, first + i, point, response->tangent[i / 27][i / 9 % 3][i / 3 % 3][i % 3]);
}

/* Whether to vectorise it. It is here that the compiler sees a row too many. */
BRIO_INLINE bool brio_is_vector_material(const brio_material_declaration *declared)
{
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->coefficients, BRIO_MAX_MATERIAL_COEFFICIENTS),
                   brio_too_many_in_material);
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->state, BRIO_MAX_STATES), brio_too_many_states);
    BRIO_REFUSE_IF(BRIO_IS_OVERFULL(declared->options, BRIO_MAX_OPTIONS), brio_too_many_options);
    return !declared->resize && !declared->gives_tangent && !declared->is_serial;
}

static inline brio_status brio_check_material(const brio_material_declaration *declared,
                                              brio_context *context)
{
    BRIO_CHECK_TABLE(context, declared->coefficients, BRIO_MAX_MATERIAL_COEFFICIENTS);
    BRIO_CHECK_TABLE(context, declared->state, BRIO_MAX_STATES);
    return BRIO_OK;
}

/* The instance of a material that has a `resize`. */
typedef struct brio_sized_material {
    brio_material table;
    brio_material_declaration declaration;
    void *self;
} brio_sized_material;

static inline brio_status brio_create_sized_material(const brio_material_declaration *declared,
                                                     const brio_material *table, brio_context *context,
                                                     void **self)
{
    brio_sized_material *sized = __builtin_calloc(1, sizeof *sized);
    if (!sized)
        return brio_fail(context, NULL, "out of memory");
    *self = sized;
    if (brio_create_own(declared->create, context, &sized->self) != BRIO_OK)
        return BRIO_FAILED;
    sized->declaration = *declared;
    declared->resize(sized->self, &sized->declaration);
    sized->table = *table;
    sized->table.coefficients = sized->declaration.coefficients;
    sized->table.state = sized->declaration.state;
    return brio_check_material(&sized->declaration, context);
}

/* The declaration that holds for a batch, and the author's instance. */
BRIO_INLINE const brio_material_declaration *
brio_material_of_batch(const brio_material_declaration *declared, const brio_batch *batch, const void **self)
{
    *self = batch->self;
    if (!declared->resize)
        return declared;
    const brio_sized_material *sized = batch->self;
    *self = sized->self;
    return &sized->declaration;
}

#define BRIO_ANY_MATERIAL(has_tangent, function, its_name, its_summary, ...)                                 \
    static const brio_material_declaration brio_the_material_declaration = {.gives_tangent = (has_tangent),  \
                                                                            __VA_ARGS__};                    \
    BRIO_INLINE void brio_the_stress_at(const brio_batch *batch, int dim, int point)                         \
    {                                                                                                        \
        brio_material_point at;                                                                              \
        brio_material_response brio_response;                                                                \
        const brio_material_declaration *brio_own =                                                          \
            brio_material_of_batch(&brio_the_material_declaration, batch, &at.self);                         \
        const bool brio_is_sized = brio_the_material_declaration.resize != NULL;                             \
        brio_load_material_point(brio_is_sized, brio_own, batch, dim, point, &at, &brio_response);           \
        function(&at, &brio_response);                                                                       \
        brio_store_response(brio_is_sized, brio_own, batch, dim, point, &brio_response);                     \
    }                                                                                                        \
    BRIO_BATCH_FUNCTION_IF(brio_is_vector_material(&brio_the_material_declaration), brio_the_stress,         \
                           brio_the_stress_at)                                                               \
    static const brio_material brio_the_material = {.size = sizeof(brio_material),                           \
                                                    .coefficients =                                          \
                                                        brio_the_material_declaration.coefficients,          \
                                                    .stress = brio_the_stress,                               \
                                                    .state = brio_the_material_declaration.state,            \
                                                    .gives_tangent = (has_tangent)};                         \
    BRIO_DECLARED_COMPONENT(brio_the_material, material, BRIO_KIND_MATERIAL, its_name, its_summary);         \
    BRIO_PLUGIN(&brio_the_component)

#endif
