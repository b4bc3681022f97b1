/* What a free surface adds to the problem file. */
#pragma once

#include <brio/expansion.h>

#include <glib.h>

/* What the conditions on the velocity make of a boundary that the surface meets. */
typedef enum {
    OPEN,    /* the fluid may cross it */
    SLIP,    /* only the flow across it is given */
    NO_SLIP, /* the whole velocity is given */
} hold;

typedef struct {
    const char *name;
    hold fluid;
    bool is_wall; /* it is in `walls` */
} neighbour;

typedef struct {
    brio_context *context;
    brio_editor *editor;
    GStringChunk *texts; /* owns all text here */
    const char *name;    /* of the section, fit for the name of a field */
    const char *on;
    const char *velocity;
    const char *velocity_field; /* its heading */
    const char *mesh;           /* that heading's key, or NULL */
    int dim;
    bool has_coordinates; /* so that integrals have the factor 2 pi r */
    bool is_inner;
    GPtrArray *pieces;    /* the named boundaries that make up the surface */
    GArray *neighbours;   /* the outer ones that meet it */
    GPtrArray *far_walls; /* the names of slip walls that do not */
    bool is_anchored;     /* the fluid sticks to some boundary, so the mesh cannot slide as a whole */
} surface;

brio_status expand_surface(brio_context *context, brio_editor *editor);

/* Text that lasts as long as the surface. */
G_GNUC_PRINTF(2, 3) const char *spell(const surface *self, const char *format, ...);

/* The value of a key, or NULL if it is absent or empty. */
const char *look_up(const surface *self, const char *heading, const char *key);

/* The heading of the next section of a kind from *index on, which it moves past that; or NULL. */
const char *next_section(const surface *self, const char *kind, int *index);

/* How a boundary lies to those in a list, which may be NULL. */
brio_relation relation_to(const surface *self, const char *name, const char *list);

/* Adds a weak-form, and returns its heading. */
const char *add_term(const surface *self, const char *what, const char *on, const char *integrand);

/* mesh.c: a multiplier in place of the height, and a pseudo-solid that it pushes. */
brio_status move_mesh(const surface *self);

/* rims.c: the pull of the surface at walls and at open ends. */
brio_status add_contact_angle(const surface *self);
void balance_open_ends(const surface *self);
