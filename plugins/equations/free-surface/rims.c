/* The surface's weak form leaves out the integral over its rim of
 *
 *     -tension m . test(u),
 *
 * where m lies in the surface and points out of it. At an open end that is put back, as if the surface went
 * on. At a wall, Young's law gives the part of m along the wall: cos(angle) times the wall's own conormal. */
#include "expansion.h"

#include <string.h>

static const char *key_or(const surface *self, const char *key, const char *fallback)
{
    const char *text = look_up(self, self->editor->own, key);
    return text ? text : fallback;
}

/* The factor that the equation itself gives its terms on a plane mesh whose x is the radius. */
static const char *radial_weight(const surface *self)
{
    const char *implied = NULL;
    int index = 0;
    for (const char *heading; (heading = next_section(self, "equation", &index));)
        if (g_strcmp0(look_up(self, heading, "plugin"), "axisymmetric-navier-stokes") == 0 &&
            g_strcmp0(look_up(self, heading, "velocity"), self->velocity) == 0)
            implied = "1";
    const char *is_round = key_or(self, "axisymmetric", implied);
    return is_round && !self->has_coordinates ? spell(self, "((%s)*x + (1 - (%s)))", is_round, is_round)
                                              : "1";
}

/* A velocity with swirl has a third component even on a plane mesh, where these vectors have two. */
static bool has_swirl(const surface *self)
{
    return self->dim == 2 && !self->has_coordinates &&
           g_strcmp0(look_up(self, self->velocity_field, "components"), "3") == 0;
}

static const char *conormal(const surface *self)
{
    return has_swirl(self) ? "(conormal_x, conormal_y, conormal_z)" : "conormal";
}

static const char *pull(const surface *self, const char *direction)
{
    return spell(self, "-%s*(%s)*dot(%s, test(%s))", radial_weight(self), key_or(self, "tension", "1"),
                 direction, self->velocity);
}

/* Adds to a list the junctions of the surface with a boundary, seen from one of the two. */
static void add_junctions(const surface *self, const char *name, bool from_surface, GString *list)
{
    for (guint i = 0; i < self->pieces->len; i++) {
        const char *piece = self->pieces->pdata[i];
        if (relation_to(self, name, spell(self, "\"%s\"", piece)) == BRIO_MEETS)
            g_string_append_printf(list, "%s%s & %s", list->len ? ", " : "", from_surface ? piece : name,
                                   from_surface ? name : piece);
    }
}

void balance_open_ends(const surface *self)
{
    g_autoptr(GString) ends = g_string_new(NULL);
    for (guint i = 0; i < self->neighbours->len; i++) {
        const neighbour *next = &g_array_index(self->neighbours, neighbour, i);
        if (next->fluid == OPEN && !next->is_wall)
            add_junctions(self, next->name, true, ends);
    }
    if (ends->len)
        add_term(self, "open_ends", ends->str, pull(self, conormal(self)));
}

/* Whether a formula has the normal or a field of a boundary in it, even through definitions. */
static bool needs_surface(const surface *self, const char *formula, GHashTable *seen)
{
    static const char *const normals[] = {"normal", "nx", "ny", "nz", "surface_grad", "surface_div", NULL};
    g_auto(GStrv) words = g_strsplit_set(formula, " \t+-*/^(),<>=!&|", -1);
    for (char **word = words; *word; word++) {
        if (!**word || !g_hash_table_add(seen, g_strdup(*word)))
            continue;
        const char *on = look_up(self, spell(self, "field %s", *word), "on");
        const char *definition = look_up(self, "define", *word);
        if (g_strv_contains(normals, *word) || (definition && needs_surface(self, definition, seen)) ||
            (on && self->editor->relation(self->editor, self->velocity, on, on) == BRIO_WITHIN))
            return true;
    }
    return false;
}

static brio_status check_wall(const surface *self, const neighbour *wall)
{
    if (wall->fluid != NO_SLIP)
        return BRIO_OK;
    return brio_fail(
        self->context, "walls",
        "the fluid sticks to %s, so the contact line cannot move to its angle. Let it slip, with "
        "\"%s = symmetry\" there; or take %s out of `walls`",
        wall->name, self->velocity, wall->name);
}

static brio_status check_walls(const surface *self)
{
    const char *walls = key_or(self, "walls", "");
    const brio_relation relation = self->editor->relation(self->editor, self->velocity, walls, self->on);
    if (relation != BRIO_MEETS)
        return brio_fail(self->context, "walls",
                         "these must be boundaries of the mesh that meet the surface. Check their names");
    if (self->is_inner && !key_or(self, "side", NULL))
        return brio_fail(self->context, "contact-angle",
                         "the surface has fluid on both sides. Name the region through which the angle is "
                         "measured, with `side`");
    return BRIO_OK;
}

/* A formula that has values only on the surface cannot be seen from the wall. Then the wall's conormal is
 * taken to be cos(angle) m + sin(angle) n, which it is once the angle is met. */
brio_status add_contact_angle(const surface *self)
{
    if (check_walls(self) != BRIO_OK)
        return BRIO_FAILED;
    const char *angle = key_or(self, "contact-angle", "");
    char *rest = NULL;
    const double number = g_ascii_strtod(angle, &rest);
    if (!*rest && (number < 0 || number > G_PI + 1e-3))
        return brio_fail(self->context, "contact-angle",
                         "the angle is in radians, from 0 to pi. For degrees, write %s*pi/180", angle);

    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const bool from_surface =
        needs_surface(self, angle, seen) || needs_surface(self, key_or(self, "tension", "1"), seen);
    g_autoptr(GString) lines = g_string_new(NULL);
    for (guint i = 0; i < self->neighbours->len; i++) {
        const neighbour *next = &g_array_index(self->neighbours, neighbour, i);
        if (next->is_wall && check_wall(self, next) != BRIO_OK)
            return BRIO_FAILED;
        if (next->is_wall)
            add_junctions(self, next->name, from_surface, lines);
    }
    if (lines->len == 0)
        return brio_fail(self->context, "walls",
                         "name outer boundaries, each with one condition on %s all over", self->velocity);
    const char *along = from_surface ? spell(self, "(cos(%s)*%s + sin(%s)*%s)", angle, conormal(self), angle,
                                             has_swirl(self) ? "(nx, ny, nz)" : "normal")
                                     : conormal(self);
    const char *heading =
        add_term(self, "contact_line", lines->str, pull(self, spell(self, "cos(%s)*%s", angle, along)));
    if (key_or(self, "side", NULL))
        self->editor->put(self->editor, heading, "side", key_or(self, "side", NULL));
    return BRIO_OK;
}
