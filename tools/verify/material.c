/* The checks of a material's physics, and its slots. */
#include "verify/fixture.h"

enum { ENTRIES = 9 }; /* of the strain, which are the first slots, and of the stress */

/* The slot of entry (j, i), for that of (i, j). */
static int transposed(int slot)
{
    return 3 * (slot % 3) + slot / 3;
}

void add_material_fixture(const Tables *tables, int dim, GPtrArray *fixtures)
{
    Fixture *fixture = fixture_new(tables, OF_STRESS, tables->material.stress, dim);
    g_ptr_array_add(fixtures, fixture);
    for (int slot = 0; slot < ENTRIES; slot++) {
        const int i = slot / 3;
        const int j = slot % 3;
        add_slot(fixture->outputs, (Slot){.index = slot, .name = g_strdup_printf("stress[%d][%d]", i, j)});
        if (i <= j && j < dim)
            add_slot(fixture->inputs, (Slot){.index = slot,
                                             .name = g_strdup_printf("strain[%d][%d]", i, j),
                                             .part = PART_TENSOR,
                                             .component = slot,
                                             .mirror = i < j ? transposed(slot) : 0});
    }
    int next = fixture_add_memory(fixture, fixture_add_coefficients(fixture, ENTRIES, ""), ENTRIES);
    fixture_add_new_state(fixture);
    add_slot(fixture->inputs, (Slot){.index = next++, .name = g_strdup("time"), .role = SLOT_FIXED});
    fixture->step_slot = next;
    add_slot(fixture->inputs, (Slot){.index = next++, .name = g_strdup("step"), .role = SLOT_FIXED});
    fixture->input_count = next;
    fixture->output_count = ENTRIES + count_slots(tables->state);
    if (tables->material.gives_tangent) {
        fixture->tangent_slot = fixture->output_count;
        fixture->output_count += ENTRIES * ENTRIES;
    }
}

static bool is_well_declared(TestCase *test)
{
    Tables tables;
    if (!read_tables(test, &tables) || !check_table_ends(test, &tables))
        return false;
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_hash_table_add(keys, g_strdup("on"));
    g_hash_table_add(keys, g_strdup("material"));
    return check_coefficients(test, &tables, keys);
}

/* The size of the stress at a point's own strain, against which others are small or not. */
static double usual_stress(Row *stress, int point)
{
    double size = 0;
    for (int slot = 0; slot < ENTRIES; slot++)
        size = fmax(size, fabs(stress[slot][point]));
    return size;
}

static bool rests(TestCase *test, const Fixture *fixture)
{
    g_autofree Row *no_strain = values_at_rest(fixture);
    g_autofree Row *stress = fixture_call(fixture, no_strain, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *strained = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    for (int slot = 0; slot < ENTRIES; slot++)
        for (int point = 0; point < POINT_COUNT; point++)
            if (!(fabs(stress[slot][point]) <= 1e-9 * usual_stress(strained, point)))
                return test_fail(test, "With dim = %d and no strain, %s is %g.", fixture->dim,
                                 slot_at(fixture->outputs, slot)->name, stress[slot][point]);
    return true;
}

static bool is_free_of_stress(TestCase *test)
{
    return on_each_fixture(test, rests);
}

static bool balances_moments(TestCase *test, const Fixture *fixture)
{
    g_autofree Row *stress = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    for (int slot = 0; slot < ENTRIES; slot++)
        for (int point = 0; point < POINT_COUNT; point++) {
            const double mirrored = stress[transposed(slot)][point];
            if (fabs(stress[slot][point] - mirrored) > 1e-9 * usual_stress(stress, point))
                return test_fail(test, "%s is %g, and its mirror image is %g.",
                                 slot_at(fixture->outputs, slot)->name, stress[slot][point], mirrored);
        }
    return true;
}

static bool is_symmetric(TestCase *test)
{
    return on_each_fixture(test, balances_moments);
}

/* A small stretch or shear must raise its own entry of the stress. */
static bool pushes_back(TestCase *test, const Fixture *fixture)
{
    g_autofree Row *no_strain = values_at_rest(fixture);
    g_autofree Row *before = fixture_call(fixture, no_strain, NO_SLOT, BRIO_PORTABLE);
    for (int slot = 0; slot < ENTRIES && fixture->dim == 3; slot++) {
        g_autofree Row *values = values_at_rest(fixture);
        for (int point = 0; point < POINT_COUNT; point++)
            values[slot][point] = values[transposed(slot)][point] = 1e-3;
        g_autofree Row *after = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
        for (int point = 0; point < POINT_COUNT; point++)
            if (after[slot][point] <= before[slot][point])
                return test_fail(test, "A strain of 0.001 in the same entry changes %s by %g.",
                                 slot_at(fixture->outputs, slot)->name,
                                 after[slot][point] - before[slot][point]);
    }
    return true;
}

static bool resists_strain(TestCase *test)
{
    return on_each_fixture(test, pushes_back);
}

const Check material_checks[] = {
    {"declares its coefficients", is_well_declared,
     "Each row needs a name of its own, a shape such as BRIO_SCALAR, and a line of help.", true},
    {"has no stress at zero strain", is_free_of_stress,
     "It is given Green's strain (G - g) / 2, not the metric G, and sets all nine entries. An energy in the "
     "invariants needs a term in log J to balance it. Turn off a deliberate prestress with --set NAME=0.",
     false},
    {"has a symmetric stress", is_symmetric,
     "Give the second Piola-Kirchhoff stress, not the first, and set both triangles.", false},
    {"resists each small strain", resists_strain,
     "Tension is positive. If it is unstable for coefficients between 0.1 and 0.4, choose others with "
     "--set NAME=NUMBER.",
     false},
    {0},
};
