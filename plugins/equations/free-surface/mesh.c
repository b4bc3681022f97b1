/* A surface that moves a pseudo-solid. The kinematic condition is the equation of a multiplier lambda, which
 * pushes the mesh along the normal:
 *
 *     the integral of lambda n . test(position).
 *
 * Where the end of the surface cannot move, there is nothing to push, and lambda = 0. */
#include "expansion.h"

#include <string.h>

/* The skin of the mesh is as stiff as this many layers of cells. */
enum { SKIN_STIFFNESS = 10 };

/* The heading of the mesh's [motion], which may not be there yet. */
static const char *find_motion(const surface *self)
{
    int mesh_count = 0;
    for (int index = 0; next_section(self, "mesh", &index);)
        mesh_count++;
    int index = 0;
    for (const char *heading; (heading = next_section(self, "motion", &index));) {
        const char *mesh = look_up(self, heading, "mesh");
        const char *name = strchr(heading, ' ');
        if (mesh_count == 1 || g_strcmp0(mesh || !name ? mesh : name + 1, self->mesh) == 0)
            return heading;
    }
    return self->mesh ? spell(self, "motion %s", self->mesh) : "motion";
}

static void add_name(const surface *self, const char *heading, const char *key, const char *name)
{
    const char *list = look_up(self, heading, key);
    self->editor->put(self->editor, heading, key,
                      spell(self, "%s%s\"%s\"", list ? list : "", list ? ", " : "", name));
}

static bool places_all(const surface *self, const char *heading)
{
    const char *whole = look_up(self, heading, "position");
    return whole && g_ascii_strcasecmp(whole, "symmetry") != 0 && g_ascii_strcasecmp(whole, "sliding") != 0;
}

/* Whether a [dirichlet] gives the whole position of a boundary's nodes. */
static bool is_placed(const surface *self, const char *name)
{
    int index = 0;
    for (const char *heading; (heading = next_section(self, "dirichlet", &index));)
        if (places_all(self, heading) && relation_to(self, name, look_up(self, heading, "on")) == BRIO_WITHIN)
            return true;
    return false;
}

/* The user may also hold the nodes where the surface meets a boundary: on = top & right. */
static void release_placed_junctions(const surface *self, const char *multiplier)
{
    int index = 0;
    for (const char *heading; (heading = next_section(self, "dirichlet", &index));) {
        const char *on = look_up(self, heading, "on");
        if (!on || !strchr(on, '&') || !places_all(self, heading))
            continue;
        g_auto(GStrv) names = g_strsplit_set(on, "&,", -1);
        for (char **name = names; *name; name++)
            if (relation_to(self, g_strstrip(*name), self->on) >= BRIO_OVERLAPS)
                self->editor->put(self->editor, heading, multiplier, "0");
    }
}

static bool is_free(const surface *self, const char *motion, const char *name)
{
    return relation_to(self, name, look_up(self, motion, "free")) == BRIO_WITHIN;
}

/* Each wall has a section of its own, so that a blunt corner between two is still a corner. */
static void let_slide(const surface *self, const char *motion, const char *name)
{
    int count = 0;
    for (int index = 0; next_section(self, "dirichlet", &index);)
        count++;
    const char *heading = spell(self, "dirichlet %s_sliding_%d", self->name, count);
    add_name(self, motion, "free", name);
    add_name(self, heading, "on", name);
    self->editor->put(self->editor, heading, "position", "sliding");
}

/* Nodes slide along a boundary unless the fluid sticks to it. One that the user has freed is left to the
 * user. */
static void treat_neighbour(const surface *self, const neighbour *next, const char *motion,
                            const char *multiplier)
{
    if (is_placed(self, next->name) || (next->fluid == NO_SLIP && !is_free(self, motion, next->name))) {
        const char *heading = spell(self, "dirichlet %s_ends", self->name);
        add_name(self, heading, "on", next->name);
        self->editor->put(self->editor, heading, multiplier, "0");
    } else if (!is_free(self, motion, next->name)) {
        let_slide(self, motion, next->name);
    }
}

/* An elastic body that slides freely along two sides of a corner is singular there, and would crush the
 * corner's cell. So the sides get a stiff skin, whose stress is Almansi's strain P - G^T G, with G the
 * surface gradient of the unmoved position. Only its pull along the boundary acts, and that keeps the nodes
 * spaced as they were. */
static void add_skin(const surface *self, const char *motion, const char *on)
{
    g_autoptr(GString) work = g_string_new(NULL);
    for (int i = 0; i < self->dim; i++) {
        const char *test = spell(self, "surface_grad(test(%c))", 'x' + i);
        g_string_append_printf(work, " + dot(surface_grad(%c), %s)", 'x' + i, test);
        for (int k = 0; k < self->dim; k++) {
            const char *row = spell(self, "surface_grad(unmoved_position_%c)", 'x' + k);
            g_string_append_printf(work, " - dot(%s, surface_grad(%c))*dot(%s, %s)", row, 'x' + i, row, test);
        }
    }
    const char *stiffness = look_up(self, motion, "stiffness");
    const char *stiffening = look_up(self, motion, "stiffening");
    add_term(self, "skin", on,
             spell(self, "%d*(%s)*cell_size^(1 - (%s))%s*(0%s)", SKIN_STIFFNESS, stiffness ? stiffness : "1",
                   stiffening ? stiffening : "1",
                   self->has_coordinates ? "/(2*pi*max(x, cell_size/1000))" : "", work->str));
}

brio_status move_mesh(const surface *self)
{
    brio_editor *editor = self->editor;
    const char *motion = find_motion(self);
    const char *plugin = look_up(self, motion, "plugin");
    if (plugin && !g_str_equal(plugin, "pseudo-solid"))
        return brio_fail(
            self->context, NULL,
            "without a `height` the surface moves a pseudo-solid, but [%s] is %s. Name the field that "
            "moves the mesh with `height`, or write \"plugin = pseudo-solid\" there",
            motion, plugin);
    editor->put(editor, motion, "plugin", "pseudo-solid");
    for (guint i = 0; i < self->pieces->len; i++)
        add_name(self, motion, "free", self->pieces->pdata[i]);

    const char *multiplier = spell(self, "%s_multiplier", self->name);
    const char *field = spell(self, "field %s", multiplier);
    editor->put(editor, field, "element", look_up(self, self->velocity_field, "element"));
    editor->put(editor, field, "on", self->on);
    if (self->mesh)
        editor->put(editor, field, "mesh", self->mesh);
    editor->put(editor, editor->own, "height", multiplier);
    add_term(self, "push", self->on, spell(self, "%s*dot(normal, test(position))", multiplier));

    release_placed_junctions(self, multiplier);
    for (guint i = 0; i < self->neighbours->len; i++)
        treat_neighbour(self, &g_array_index(self->neighbours, neighbour, i), motion, multiplier);
    add_skin(self, motion, look_up(self, motion, "free"));
    for (guint i = 0; self->is_anchored && i < self->far_walls->len; i++)
        if (!is_placed(self, self->far_walls->pdata[i]) && !is_free(self, motion, self->far_walls->pdata[i]))
            let_slide(self, motion, self->far_walls->pdata[i]);
    return BRIO_OK;
}
