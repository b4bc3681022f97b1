/* Finding what a free surface meets, and how the fluid is held there. */
#include "expansion.h"

#include <string.h>

const char *spell(const surface *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return g_string_chunk_insert(self->texts, text);
}

const char *look_up(const surface *self, const char *heading, const char *key)
{
    const char *text = self->editor->get(self->editor, heading, key);
    return text && *text ? text : NULL;
}

const char *next_section(const surface *self, const char *kind, int *index)
{
    for (const char *heading; (heading = self->editor->heading(self->editor, (*index)++));)
        if (g_str_has_prefix(heading, kind) && strcspn(heading, " ") == strlen(kind))
            return heading;
    return NULL;
}

brio_relation relation_to(const surface *self, const char *name, const char *list)
{
    if (!list)
        return BRIO_APART;
    return self->editor->relation(self->editor, self->velocity, spell(self, "\"%s\"", name), list);
}

const char *add_term(const surface *self, const char *what, const char *on, const char *integrand)
{
    const char *heading = spell(self, "equation %s_%s", self->name, what);
    self->editor->put(self->editor, heading, "plugin", "weak-form");
    self->editor->put(self->editor, heading, "on", on);
    self->editor->put(self->editor, heading, "integrand", integrand);
    if (self->mesh)
        self->editor->put(self->editor, heading, "mesh", self->mesh);
    return heading;
}

/* A bit for each component of the velocity that a [dirichlet] pins, or SYMMETRY. */
enum { SYMMETRY = 8 };

static unsigned pins_of(const surface *self, const char *heading)
{
    const char *whole = look_up(self, heading, self->velocity);
    if (whole)
        return g_ascii_strcasecmp(whole, "symmetry") == 0 ? SYMMETRY : 7;
    unsigned pins = 0;
    for (int k = 0; k < 3; k++)
        if (look_up(self, heading, spell(self, "%s_%c", self->velocity, 'x' + k)) ||
            look_up(self, heading, spell(self, "%s_%d", self->velocity, k + 1)))
            pins |= 1U << k;
    return pins;
}

/* Returns false if the boundary is not of one kind all over, so that its parts must speak for it. */
static bool find_hold(const surface *self, const brio_boundary *boundary, hold *fluid)
{
    unsigned everywhere = 0;
    unsigned somewhere = 0;
    int index = 0;
    for (const char *heading; (heading = next_section(self, "dirichlet", &index));) {
        const brio_relation relation = relation_to(self, boundary->name, look_up(self, heading, "on"));
        everywhere |= relation == BRIO_WITHIN ? pins_of(self, heading) : 0;
        somewhere |= relation == BRIO_OVERLAPS ? pins_of(self, heading) : 0;
    }
    const unsigned all = (1U << boundary->dim) - 1;
    const unsigned across = boundary->across < 0 ? 0 : 1U << boundary->across;
    *fluid = everywhere & (SYMMETRY | across) ? SLIP : OPEN;
    if ((everywhere & all) == all)
        *fluid = NO_SLIP;
    return *fluid == NO_SLIP || !(somewhere & ~everywhere & (SYMMETRY | all));
}

static bool is_free_surface(const surface *self, const char *name)
{
    int index = 0;
    for (const char *heading; (heading = next_section(self, "equation", &index));)
        if (g_strcmp0(look_up(self, heading, "plugin"), "free-surface") == 0 &&
            relation_to(self, name, look_up(self, heading, "on")) >= BRIO_OVERLAPS)
            return true;
    return false;
}

static bool has_coordinates(const surface *self)
{
    int index = 0;
    for (const char *heading; (heading = next_section(self, "mesh", &index));) {
        const char *coordinates = look_up(self, heading, "coordinates");
        if (!self->mesh || g_str_equal(heading, spell(self, "mesh %s", self->mesh)))
            return coordinates && g_ascii_strcasecmp(coordinates, "cartesian") != 0;
    }
    return false;
}

static void survey(surface *self)
{
    const char *walls = look_up(self, self->editor->own, "walls");
    for (int index = 0;; index++) {
        const brio_boundary boundary = self->editor->boundary(self->editor, self->velocity, index);
        if (!boundary.name)
            return;
        self->dim = boundary.dim;
        const brio_relation relation = relation_to(self, boundary.name, self->on);
        if (relation == BRIO_WITHIN) {
            g_ptr_array_add(self->pieces, (gpointer)boundary.name);
            self->is_inner |= boundary.is_inner;
        }
        const brio_relation to_walls = relation_to(self, boundary.name, walls);
        neighbour next = {boundary.name, OPEN, to_walls == BRIO_WITHIN};
        if (boundary.is_inner || to_walls == BRIO_OVERLAPS || is_free_surface(self, boundary.name) ||
            !find_hold(self, &boundary, &next.fluid))
            continue;
        self->is_anchored |= next.fluid == NO_SLIP;
        if (relation == BRIO_MEETS)
            g_array_append_val(self->neighbours, next);
        else if (next.fluid == SLIP)
            g_ptr_array_add(self->far_walls, (gpointer)boundary.name);
    }
}

static brio_status expand(surface *self)
{
    const char *own = self->editor->own;
    const char *height = look_up(self, own, "height");
    const char *ends = look_up(self, own, "open-ends");
    const bool has_walls = look_up(self, own, "walls");
    if (ends && !g_str_equal(ends, "balanced") && !g_str_equal(ends, "loose"))
        return brio_fail(self->context, "open-ends", "write balanced or loose");
    if (has_walls != (look_up(self, own, "contact-angle") != NULL))
        return brio_fail(
            self->context, has_walls ? "walls" : "contact-angle",
            "give both `contact-angle` and `walls`, the boundaries that the surface meets at that angle");
    const bool balances = ends ? g_str_equal(ends, "balanced") : !height || has_walls;
    if (height && !has_walls && !balances)
        return BRIO_OK;
    if (!self->on)
        return brio_fail(self->context, NULL, "name the boundaries of the surface with `on`");
    if (!self->velocity || !look_up(self, self->velocity_field, "element"))
        return brio_fail(self->context, self->velocity ? "velocity" : NULL,
                         "`velocity` must name a [field] with an element");
    survey(self);
    if (self->pieces->len == 0)
        return brio_fail(self->context, "on",
                         "the mesh has no such boundary. Check the names, and put commas between them");
    if (has_walls && add_contact_angle(self) != BRIO_OK)
        return BRIO_FAILED;
    if (balances)
        balance_open_ends(self);
    return height ? BRIO_OK : move_mesh(self);
}

brio_status expand_surface(brio_context *context, brio_editor *editor)
{
    g_autoptr(GStringChunk) texts = g_string_chunk_new(1024);
    g_autoptr(GPtrArray) pieces = g_ptr_array_new();
    g_autoptr(GArray) neighbours = g_array_new(FALSE, FALSE, sizeof(neighbour));
    g_autoptr(GPtrArray) far_walls = g_ptr_array_new();
    surface self = {.far_walls = far_walls,
                    .context = context,
                    .editor = editor,
                    .texts = texts,
                    .pieces = pieces,
                    .neighbours = neighbours};
    const char *name = strchr(editor->own, ' ');
    g_autofree char *word =
        g_strcanon(g_strdup(name ? name + 1 : "surface"), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
    self.name = spell(&self, "%s%s", g_ascii_isalpha(*word) ? "" : "surface_", word);
    self.on = look_up(&self, editor->own, "on");
    self.velocity = look_up(&self, editor->own, "velocity");
    self.velocity_field = spell(&self, "field %s", self.velocity ? self.velocity : "");
    self.mesh = look_up(&self, self.velocity_field, "mesh");
    self.has_coordinates = has_coordinates(&self);
    return expand(&self);
}
