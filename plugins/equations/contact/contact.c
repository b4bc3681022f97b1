/* Frictionless contact of a solid's boundary with a rigid obstacle.
 *
 * With g the distance of the displaced boundary from the obstacle, and m the obstacle's normal at the nearest
 * point, both counted towards the solid, the pressure p obeys
 *
 *     stress . n = p m,   p >= 0,   g >= 0,   p g = 0.
 *
 * The equation types that into the problem: p is a field with the lower bound 0, whose residual is g. It is
 * linear on each face, since only shape functions that are nowhere negative make a mean of g a gap. */
#include "../typing.h"
#include "distance.h"

#include <brio/equation-abi.h>

static const char *own(const typist *self, const char *key)
{
    return typed(self, NULL, NULL, key);
}

/* Whether an equation with a material law, and so with large strains, has this displacement. */
static bool has_large_strains(const typist *self, const char *field)
{
    int index = 0;
    for (const char *heading; (heading = next_section(self, "equation", &index));) {
        const char *displacement = typed(self, heading, NULL, "displacement");
        const char *plugin = typed(self, heading, NULL, "plugin");
        const bool is_linearised = plugin && strncmp(plugin, "small-strain", strlen("small-strain")) == 0;
        if (displacement && strcmp(displacement, field) == 0 && typed(self, heading, NULL, "material") &&
            !is_linearised)
            return true;
    }
    return false;
}

/* The user may have declared it, with keys of their own. */
static void type_pressure(typist *self, const char *field, const char *element)
{
    if (!own(self, "pressure"))
        type(self, NULL, "pressure", "@_pressure", "");
    const char *pressure = own(self, "pressure");
    const char *const keys[][2] = {{"element", *element == 'p' ? "p1" : "q1"},
                                   {"on", own(self, "on")},
                                   {"mesh", typed(self, "field", field, "mesh")},
                                   {"lower", "0"}};
    char heading[2 * LONGEST_NAME];
    snprintf(heading, sizeof heading, "field %s", pressure ? pressure : "");
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (keys[i][1] && !typed(self, heading, NULL, keys[i][0]))
            self->editor->put(self->editor, heading, keys[i][0], keys[i][1]);
}

/* The side is where most of the solid lies at the start. An unknown keeps it, so that it stays when a step of
 * Newton's method carries the solid through the obstacle, and comes back from a checkpoint. */
static void type_gap(typist *self, const char *field, const char *obstacle)
{
    type(self, "geometry @_distance", "plugin", "distance", "");
    type(self, "geometry @_distance", "from", "$", obstacle);
    type(self, "geometry @_direction", "plugin", "distance", "");
    type(self, "geometry @_direction", "from", "$", obstacle);
    type(self, "geometry @_direction", "gradient", "yes", "");
    type(self, "quantity @_volume", "integral", "sign(@_distance(position + $))", field);
    type(self, "quantity @_volume", "quadrature", "1", "");
    type(self, "unknown @_side", "initial", "if(@_volume < 0, -1, 1)", "");
    type(self, "unknown @_side", "residual", "@_side - if(@_side < 0, -1, 1)", "");
    type(self, "define", "@_gap", "sign(@_side)*@_distance(position + $)", field);
    type(self, "define", "@_normal", "sign(@_side)*@_direction(position + $)", field);
}

static brio_status expand(brio_context *context, brio_editor *editor)
{
    typist self = typist_for(context, editor, "contact");
    const char *field = own(&self, "displacement");
    const char *obstacle = own(&self, "obstacle");
    if (!field || !obstacle) /* the kernel asks for them */
        return BRIO_OK;
    const char *element = typed(&self, "field", field, "element");
    if (!element)
        return brio_fail(context, "displacement", "there is no [field %s] with an element. Declare it.",
                         field);
    if (!own(&self, "on"))
        return brio_fail(context, NULL, "contact needs \"on = ...\": the boundaries that may touch.");
    if (own(&self, "integrand"))
        return brio_fail(context, "integrand", "contact writes this itself. Add terms with a weak-form.");

    type_pressure(&self, field, element);
    type_gap(&self, field, obstacle);
    /* Nanson's formula: da / dA = det F |F^-T n|. */
    type(&self, "define", "@_area",
         has_large_strains(&self, field)
             ? "det(identity + grad($))*norm(dot(normal, inverse(identity + grad($))))"
             : "1",
         field);
    type(&self, "define", "@_work", "@_area*dot(@_normal, test($))", field);
    if (self.status == BRIO_OK)
        type(&self, NULL, "integrand", "@_gap*test($) - $*@_work", own(&self, "pressure"));
    return self.status;
}

static const void *extension(const char *name)
{
    static const brio_expansion expansion = {sizeof expansion, expand};
    return strcmp(name, BRIO_EXPANSION) == 0 ? &expansion : NULL;
}

static const brio_option options[] = {
    {"obstacle", BRIO_OPTION_GEOMETRY, NULL, "The rigid curve or surface"},
    {"pressure", BRIO_OPTION_TEXT, "", "A name for the field of the contact pressure, if not NAME_pressure"},
    {0},
};

static const brio_equation_needs needs = {.size = sizeof needs, .form = BRIO_INTEGRAND};
static const brio_field fields[] = {{"displacement", BRIO_VECTOR, BRIO_C0, "The solid's displacement"}, {0}};
static const brio_coefficient coefficients[] = {
    {"integrand", BRIO_SCALAR, "0", "Leave it out: the equation writes it"}, {0}};
static const brio_output no_outputs[] = {{0}};

static const brio_equation functions = {
    .size = sizeof functions,
    .needs = &needs,
    .fields = fields,
    .coefficients = coefficients,
    .outputs = no_outputs,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_EQUATION,
    .name = "contact",
    .summary = "Frictionless contact of a solid's boundary with a rigid geometry object",
    .options = options,
    .functions = &functions,
    .extension = extension,
};

BRIO_PLUGIN(&component, &distance_component);
