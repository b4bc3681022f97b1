/* The copying between a batch's slots and the structs of a face. Part of faces.h; not for direct use. */
#ifndef BRIO_FACES_LOOP_H
#define BRIO_FACES_LOOP_H

/* Each of these three handles one side from the slot `first` on, and returns the first slot after it. */

BRIO_INLINE int brio_load_side_fields(const brio_equation_declaration *declared, const brio_batch *batch,
                                      int dim, int point, int first, brio_point *at, brio_terms *f)
{
    brio_load_place(batch, point, at);
    at->dim = dim;
    BRIO_ROWS(declared->fields, BRIO_MAX_FIELDS, BRIO_LOAD_FIELD);
    return first;
}

BRIO_INLINE int brio_load_side_coefficients(const brio_equation_declaration *declared,
                                            const brio_batch *batch, int dim, int point, int first,
                                            brio_point *at)
{
    BRIO_MANY_ROWS(declared->coefficients, BRIO_MAX_COEFFICIENTS, BRIO_LOAD_COEFFICIENT);
    return first;
}

BRIO_INLINE int brio_store_side(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                int point, int first, const brio_terms *f)
{
    BRIO_ROWS(declared->fields, BRIO_MAX_FIELDS, BRIO_STORE_FIELD);
    return first;
}

BRIO_INLINE void brio_load_face(const brio_equation_declaration *declared, const brio_batch *batch, int dim,
                                int point, int sides, brio_face *at, brio_terms *f)
{
    at->dim = dim;
    at->trace_bound = brio_batch_load(batch, BRIO_SLOT_TRACE_BOUND, point);
    BRIO_EACH (k, 3)
        at->normal[k] = brio_batch_load(batch, BRIO_SLOT_NORMAL + k, point);
    int first = brio_load_side_fields(declared, batch, dim, point, BRIO_POINT_SLOTS, &at->side[0], &f[0]);
    if (sides == 2)
        first = brio_load_side_fields(declared, batch, dim, point, first, &at->side[1], &f[1]);
    first = brio_load_side_coefficients(declared, batch, dim, point, first, &at->side[0]);
    if (sides == 2)
        brio_load_side_coefficients(declared, batch, dim, point, first, &at->side[1]);
}

static inline void brio_no_cell_terms(const brio_point *at, brio_terms *f)
{
    (void)at;
    (void)f;
}

static inline void brio_no_face_terms(const brio_face *at, brio_terms *f)
{
    (void)at;
    (void)f;
}

/* clang-format off */
#define BRIO_IF_GIVEN(function, given, otherwise) _Generic((function), void *: (otherwise), default: (given))
/* clang-format on */

#define BRIO_EQUATION_AT_FACE(name, function, declared, sides)                                               \
    BRIO_INLINE void name(const brio_batch *batch, int dim, int point)                                       \
    {                                                                                                        \
        brio_face at;                                                                                        \
        brio_terms f[2];                                                                                     \
        const bool audits = brio_start_audit(batch, point, &at, sizeof at, f, sizeof f);                     \
        const brio_equation_declaration *own = brio_equation_of_batch(&(declared), batch, &at.side[0].self); \
        at.side[1].self = at.side[0].self;                                                                   \
        if (own->needs.dim && own->needs.dim != dim && !(own->needs.is_about_axis && dim == 3))              \
            return;                                                                                          \
        brio_load_face(own, batch, dim, point, sides, &at, f);                                               \
        BRIO_IF_GIVEN(function, function, brio_no_face_terms)(&at, f);                                       \
        const int next = brio_store_side(own, batch, dim, point, 0, &f[0]);                                  \
        if ((sides) == 2)                                                                                    \
            brio_store_side(own, batch, dim, point, next, &f[1]);                                            \
        if (audits)                                                                                          \
            brio_end_audit(own, batch->outputs, point, sides, f);                                            \
    }

/* A boundary has few faces, so its terms are not worth vectorising. */
#define BRIO_FACE_PLUGIN(symbol, declared, in_cells, inside, outside, its_name, its_summary)                 \
    BRIO_EQUATION_AT_POINT(symbol##_terms_at, in_cells, declared, brio_store_terms)                          \
    BRIO_EQUATION_AT_POINT(symbol##_derive_at, in_cells, declared, brio_store_outputs)                       \
    BRIO_EQUATION_AT_FACE(symbol##_between_at, inside, declared, 2)                                          \
    BRIO_EQUATION_AT_FACE(symbol##_on_faces_at, outside, declared, 1)                                        \
    BRIO_BATCH_FUNCTION_IF(brio_is_fixed_equation(&(declared)), symbol##_terms, symbol##_terms_at)           \
    BRIO_PLAIN_BATCH_FUNCTION(symbol##_derive, symbol##_derive_at)                                           \
    BRIO_BATCH_FUNCTION_IF(!(declared).resize, symbol##_between, symbol##_between_at)                        \
    BRIO_PLAIN_BATCH_FUNCTION(symbol##_on_faces, symbol##_on_faces_at)                                       \
    static const brio_equation symbol = {.size = sizeof(brio_equation),                                      \
                                         .needs = &(declared).needs,                                         \
                                         .fields = (declared).fields,                                        \
                                         .coefficients = (declared).coefficients,                            \
                                         .outputs = (declared).outputs,                                      \
                                         .terms = symbol##_terms,                                            \
                                         .derive = symbol##_derive,                                          \
                                         .state = (declared).state,                                          \
                                         .between = BRIO_IF_GIVEN(inside, symbol##_between, NULL),           \
                                         .on_faces = BRIO_IF_GIVEN(outside, symbol##_on_faces, NULL)};       \
    BRIO_DECLARED_COMPONENT(symbol, equation, BRIO_KIND_EQUATION, its_name, its_summary);                    \
    BRIO_PLUGIN(&brio_the_component)

#endif
