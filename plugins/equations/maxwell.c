/* Maxwell's equations for the electric field, at one frequency or in time:
 *
 *     curl(curl E / permeability) + conductivity dE/dt + permittivity (d2E/dt2 - wavenumber^2 E) = source.
 *
 * In the plane and in space alike, curl E . curl v = (grad E - grad E^T) : grad v. */
#include <brio/faces.h>

enum { E };
enum { WAVENUMBER, PERMITTIVITY, PERMEABILITY, CONDUCTIVITY, SOURCE, SURFACE_SOURCE, ADMITTANCE };
enum { FIELDS };

static inline void in_cells(const brio_point *at, brio_terms *f)
{
    const brio_scalar k = at->coefficient[WAVENUMBER][0];
    const brio_scalar reluctivity = 1.0 / at->coefficient[PERMEABILITY][0];
    for (int i = 0; i < at->dim; i++) {
        f->value[E][i] =
            at->coefficient[PERMITTIVITY][0] * (at->acceleration[E][i] - k * k * at->value[E][i]) +
            at->coefficient[CONDUCTIVITY][0] * at->rate[E][i] - at->coefficient[SOURCE][i];
        for (int j = 0; j < at->dim; j++) {
            f->gradient[E][i][j] = reluctivity * (at->gradient[E][i][j] - at->gradient[E][j][i]);
            f->output[FIELDS][3 * i + j] = i == j ? k * at->value[E][i] : f->gradient[E][i][j];
        }
    }
}

/* (curl E / permeability) x n + admittance dE/dt = surface-source, along the boundary. */
static inline void on_boundary(const brio_face *at, brio_terms *f)
{
    const brio_point *inside = &at->side[0];
    brio_scalar sheet[3] = {0};
    for (int i = 0; i < at->dim; i++)
        sheet[i] =
            inside->coefficient[ADMITTANCE][0] * inside->rate[E][i] - inside->coefficient[SURFACE_SOURCE][i];
    const brio_scalar across = brio_dot(at->dim, sheet, at->normal);
    for (int i = 0; i < at->dim; i++)
        f->value[E][i] = sheet[i] - across * at->normal[i];
}

BRIO_EQUATION_WITH_FACES(
    in_cells, NULL, on_boundary, "maxwell",
    "curl(curl E / permeability) + conductivity dE/dt + permittivity (d2E/dt2 - wavenumber^2 E) = source",
    .needs.time_derivatives = 2, .needs.broken_gradients = true, .needs.map = BRIO_COVARIANT,
    .fields = {[E] = {"unknown", BRIO_VECTOR, BRIO_L2, "The field E, on nedelec1 or nedelec2"}},
    .coefficients = {[WAVENUMBER] = {"wavenumber", BRIO_SCALAR, "0",
                                     "In a vacuum, for a field of one frequency"},
                     [PERMITTIVITY] = {"permittivity", BRIO_SCALAR, "1", "Permittivity"},
                     [PERMEABILITY] = {"permeability", BRIO_SCALAR, "1", "Permeability"},
                     [CONDUCTIVITY] = {"conductivity", BRIO_SCALAR, "0", "Conductivity, for a field in time"},
                     [SOURCE] = {"source", BRIO_VECTOR, "0", "Minus the rate of the imposed current"},
                     [SURFACE_SOURCE] = {"surface-source", BRIO_VECTOR, "0",
                                         "On a boundary: the same for a sheet of current"},
                     [ADMITTANCE] = {"admittance", BRIO_SCALAR, "0",
                                     "On a boundary: sqrt(permittivity/permeability) absorbs waves"}},
    .outputs = {
        [FIELDS] = {"maxwell_flux", BRIO_MATRIX, BRIO_FLUX,
                    "For error estimators: wavenumber E on the diagonal, and curl E / permeability off it"}});
