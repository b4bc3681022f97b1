plugin_LTLIBRARIES += plugins/poisson.la
plugins_poisson_la_SOURCES = plugins/equations/poisson.c

plugin_LTLIBRARIES += plugins/navier-stokes.la
plugins_navier_stokes_la_SOURCES = plugins/equations/navier-stokes.c plugins/equations/flow.h

plugin_LTLIBRARIES += plugins/flux.la
plugins_flux_la_SOURCES = plugins/equations/flux.c

plugin_LTLIBRARIES += plugins/interior-penalty.la
plugins_interior_penalty_la_SOURCES = plugins/equations/interior-penalty.c

plugin_LTLIBRARIES += plugins/upwind.la
plugins_upwind_la_SOURCES = plugins/equations/upwind.c

plugin_LTLIBRARIES += plugins/darcy.la
plugins_darcy_la_SOURCES = plugins/equations/darcy.c

plugin_LTLIBRARIES += plugins/maxwell.la
plugins_maxwell_la_SOURCES = plugins/equations/maxwell.c

plugin_LTLIBRARIES += plugins/ring-on-spring.la
plugins_ring_on_spring_la_SOURCES = plugins/equations/ring-on-spring.c

plugin_LTLIBRARIES += plugins/advection-diffusion.la
plugins_advection_diffusion_la_SOURCES = plugins/equations/advection-diffusion.c

plugin_LTLIBRARIES += plugins/unsteady-heat.la
plugins_unsteady_heat_la_SOURCES = plugins/equations/unsteady-heat.c

plugin_LTLIBRARIES += plugins/linear-wave.la
plugins_linear_wave_la_SOURCES = plugins/equations/linear-wave.c

plugin_LTLIBRARIES += plugins/axisymmetric-navier-stokes.la
plugins_axisymmetric_navier_stokes_la_SOURCES = plugins/equations/axisymmetric-navier-stokes.c \
	plugins/equations/flow.h

plugin_LTLIBRARIES += plugins/traction.la
plugins_traction_la_SOURCES = plugins/equations/traction.c

plugin_LTLIBRARIES += plugins/free-surface.la
plugins_free_surface_la_SOURCES = plugins/equations/free-surface.c \
	plugins/equations/free-surface/expansion.c plugins/equations/free-surface/expansion.h \
	plugins/equations/free-surface/mesh.c plugins/equations/free-surface/rims.c
plugins_free_surface_la_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
plugins_free_surface_la_LIBADD = $(GLIB_LIBS)

plugin_LTLIBRARIES += plugins/fluid-load.la
plugins_fluid_load_la_SOURCES = plugins/equations/fluid-load.c

plugin_LTLIBRARIES += plugins/linear-elasticity.la
plugins_linear_elasticity_la_SOURCES = plugins/equations/linear-elasticity.c plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/pvd.la
plugins_pvd_la_SOURCES = plugins/equations/pvd.c \
	plugins/equations/solid.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/small-strain.la
plugins_small_strain_la_SOURCES = plugins/equations/small-strain.c \
	plugins/equations/small-strain.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/small-strain-with-pressure.la
plugins_small_strain_with_pressure_la_SOURCES = plugins/equations/small-strain-with-pressure.c \
	plugins/equations/small-strain.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/oldroyd-b.la
plugins_oldroyd_b_la_SOURCES = plugins/equations/oldroyd-b.c

plugin_LTLIBRARIES += plugins/species.la
plugins_species_la_SOURCES = plugins/equations/species.c

plugin_LTLIBRARIES += plugins/pvd-with-pressure.la
plugins_pvd_with_pressure_la_SOURCES = plugins/equations/pvd-with-pressure.c \
	plugins/equations/solid.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/kirchhoff-love-beam.la
plugins_kirchhoff_love_beam_la_SOURCES = plugins/equations/kirchhoff-love-beam.c

plugin_LTLIBRARIES += plugins/kirchhoff-love-shell.la
plugins_kirchhoff_love_shell_la_SOURCES = plugins/equations/kirchhoff-love-shell.c

plugin_LTLIBRARIES += plugins/weak-form.la
plugins_weak_form_la_SOURCES = plugins/equations/weak-form.c

plugin_LTLIBRARIES += plugins/helmholtz.la
plugins_helmholtz_la_SOURCES = plugins/equations/helmholtz.c plugins/equations/typing.h

plugin_LTLIBRARIES += plugins/contact.la
plugins_contact_la_SOURCES = plugins/equations/contact/contact.c plugins/equations/typing.h \
	plugins/equations/contact/distance.c plugins/equations/contact/distance.h \
	plugins/equations/contact/nearest.c plugins/equations/contact/nearest.h
