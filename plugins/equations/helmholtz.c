/* Helmholtz's equation for a complex field, div(a grad u) + a k^2 u = source, with perfectly matched layers.
 *
 * Time enters as exp(-i omega t), so exp(i k r) goes out. At the depth d in a layer of width W, the
 * coordinate that leads out is continued to
 *
 *     x~ = x + i (A / k) (d / W)^3,   with the stretch   s = dx~/dx = 1 + 3 i (A / k) d^2 / W^3.
 *
 * A wave that crosses the layer falls by exp(-A), whatever its length. The equation types its own integrand,
 *
 *     J (a grad~ u . grad~ psi - a k^2 u psi + source psi),
 *
 * where grad~ is the gradient by x~, and J is the product of the stretches. */
#include "typing.h"

#include <brio/equation-abi.h>

#include <strings.h>

static const char *own(const typist *self, const char *key)
{
    return typed(self, NULL, NULL, key);
}

static brio_status check_field(const typist *self, const char *field)
{
    const char *is_complex = typed(self, "field", field, "complex");
    if (typed(self, "field", field, "element") && (!is_complex || strcasecmp(is_complex, "no") == 0))
        return brio_fail(self->context, "unknown",
                         "helmholtz needs a complex field. Write \"complex = yes\" in [field %s].", field);
    return BRIO_OK;
}

static brio_status check_layer(const typist *self, bool is_box, bool is_round)
{
    brio_context *context = self->context;
    if (is_box && is_round)
        return brio_fail(context, "layer-radius",
                         "a layer is round or a box. Give layer-radius, or layer-from and layer-to.");
    if (!is_round && own(self, "layer-centre"))
        return brio_fail(context, "layer-centre", "only a round layer has a centre. Give layer-radius too.");
    if (!is_box && !is_round)
        return own(self, "layer-width")
                   ? brio_fail(context, "layer-width",
                               "say where the layer starts, with layer-radius, or layer-from and layer-to.")
                   : BRIO_OK;
    if (!own(self, "layer-width"))
        return brio_fail(context, NULL,
                         "a layer needs \"layer-width = ...\": how far the mesh reaches into it.");
    if (typed(self, "parameters", NULL, "i") || typed(self, "define", NULL, "i") ||
        typed(self, "field", "i", "element") || typed(self, "unknown", "i", "residual"))
        return brio_fail(context, NULL,
                         "a layer needs the imaginary unit, which your own i hides. Rename that.");
    return BRIO_OK;
}

/* The `coordinates` of the field's mesh. */
static const char *coordinates_of(const typist *self, const char *field)
{
    const char *mesh = typed(self, "field", field, "mesh");
    int index = 0;
    const char *word = mesh ? typed(self, "mesh", mesh, "coordinates")
                            : typed(self, next_section(self, "mesh", &index), NULL, "coordinates");
    return word ? word : "cartesian";
}

/* Each axis has its own stretch. The directions round an axis or a centre have x~ / x. */
static void type_box(typist *self, const char *field)
{
    const char *coordinates = coordinates_of(self, field);
    define_as_key(self, "@_from", "layer-from", "position");
    define_as_key(self, "@_to", "layer-to", "position");
    type(self, "define", "@_depth", "max(0, position - @_to) + min(0, position - @_from)", "");
    type(self, "define", "@_hoop", "if(@_depth_x == 0, 0, @_depth_x^3/x)", "");
    type(self, "define", "@_stretch", "1 + i*@_strength*(3*@_depth^2 + $*@_hoop)",
         strcasecmp(coordinates, "axisymmetric") == 0 ? "(0, 0, 1)"
         : strcasecmp(coordinates, "spherical") == 0  ? "(0, 1, 1)"
                                                      : "0");
    type(self, "define", "@_volume", "det(identity*outer(@_stretch, 1 + 0*position))", "");
    type(self, "define", "@_product(a, b)", "dot(a/@_stretch, b/@_stretch)", "");
}

/* The radial direction e has the stretch s, and the others r~ / r. */
static void type_round(typist *self)
{
    define_as_key(self, "@_radius", "layer-radius", "");
    define_as_key(self, "@_centre", "layer-centre", "0");
    type(self, "define", "@_r", "max(norm(position - @_centre), @_radius)", "");
    type(self, "define", "@_e", "(position - @_centre)/@_r", "");
    type(self, "define", "@_stretch", "1 + 3*i*@_strength*(@_r - @_radius)^2", "");
    type(self, "define", "@_hoop", "1 + i*@_strength*(@_r - @_radius)^3/@_r", "");
    type(self, "define", "@_volume", "@_stretch*@_hoop^(trace(identity) - 1)", "");
    type(self, "define", "@_product(a, b)",
         "dot(a, b)/@_hoop^2 + (1/@_stretch^2 - 1/@_hoop^2)*dot(a, @_e)*dot(b, @_e)", "");
}

static brio_status expand(brio_context *context, brio_editor *editor)
{
    typist self = typist_for(context, editor, "helmholtz");
    const char *field = own(&self, "unknown");
    const bool is_box = own(&self, "layer-from") || own(&self, "layer-to");
    const bool is_round = own(&self, "layer-radius");
    if (!field || !own(&self, "wavenumber")) /* the kernel asks for them */
        return BRIO_OK;
    if (own(&self, "integrand"))
        return brio_fail(context, "integrand", "helmholtz writes this itself. Add terms with a weak-form.");
    if (check_field(&self, field) || check_layer(&self, is_box, is_round))
        return BRIO_FAILED;

    define_as_key(&self, "@_wavenumber", "wavenumber", "");
    define_as_key(&self, "@_weight", "weight", "1");
    define_as_key(&self, "@_source", "source", "0");
    if (is_box || is_round) {
        define_as_key(&self, "@_width", "layer-width", "");
        define_as_key(&self, "@_damping", "layer-damping", "8");
        define_as_key(&self, "@_layer_wavenumber", "layer-wavenumber", "@_wavenumber");
        type(&self, "define", "@_strength", "@_damping/abs(@_layer_wavenumber*@_width^3)", "");
    } else {
        type(&self, "define", "@_volume", "1", "");
        type(&self, "define", "@_product(a, b)", "dot(a, b)", "");
    }
    if (is_box)
        type_box(&self, field);
    if (is_round)
        type_round(&self);
    type(&self, NULL, "integrand",
         "(@_weight*(-@_wavenumber^2*$*test($) + @_product(grad($), grad(test($)))) + "
         "@_source*test($))*@_volume",
         field);
    return self.status;
}

static const void *extension(const char *name)
{
    static const brio_expansion expansion = {sizeof expansion, expand};
    return strcmp(name, BRIO_EXPANSION) == 0 ? &expansion : NULL;
}

static const brio_option options[] = {
    {"wavenumber", BRIO_OPTION_TEXT, NULL, "A formula for k, whose imaginary part absorbs"},
    {"source", BRIO_OPTION_TEXT, "0", "Right-hand side"},
    {"weight", BRIO_OPTION_TEXT, "1", "The factor a: for sound in several fluids, 1 over the density"},
    {"layer-radius", BRIO_OPTION_TEXT, "", "Where a round absorbing layer starts"},
    {"layer-centre", BRIO_OPTION_TEXT, "", "Its centre, if not the origin"},
    {"layer-from", BRIO_OPTION_TEXT, "", "Or the least corner of a box, outside which the layer lies"},
    {"layer-to", BRIO_OPTION_TEXT, "", "The greatest corner of that box"},
    {"layer-width", BRIO_OPTION_TEXT, "", "How thick the layer is"},
    {"layer-damping", BRIO_OPTION_TEXT, "8", "A wave that crosses the layer falls by exp(-this)"},
    {"layer-wavenumber", BRIO_OPTION_TEXT, "", "A constant to design the layer for, if k varies in it"},
    {0},
};

static const brio_equation_needs needs = {.size = sizeof needs, .form = BRIO_INTEGRAND};
static const brio_field fields[] = {{"unknown", 2, BRIO_C0, "A field with complex = yes"}, {0}};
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
    .name = "helmholtz",
    .summary = "div(a grad u) + a k^2 u = source for a complex field, with perfectly matched layers",
    .options = options,
    .functions = &functions,
    .extension = extension,
};

BRIO_PLUGIN(&component);
