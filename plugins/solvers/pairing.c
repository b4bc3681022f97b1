/* Placing discontinuous pressures in an order of elimination, so that none has a zero pivot.
 *
 * The velocities eliminated so far join the pressures into groups, each of which they determine up to
 * a constant. So one pressure of each group waits. When a velocity joins two groups, one of the two
 * that wait can follow it. */
#include "common.h"
#include "ordering.h"

typedef struct pairing {
    const brio_matrix *matrix;
    int64_t *leaders; /* for a pressure, another of its group, or itself if it waits; else -1 */
    int64_t *sequence;
    int64_t count;
} pairing;

static bool is_discontinuous_pressure(const brio_matrix *matrix, int64_t row)
{
    return is_pressure(matrix, row) && matrix->blocks[matrix->row_blocks[row]].continuity == BRIO_L2;
}

static int64_t waiting_pressure(int64_t *leaders, int64_t row)
{
    while (leaders[row] != row) {
        leaders[row] = leaders[leaders[row]];
        row = leaders[row];
    }
    return row;
}

/* Each component of the node whose last row this is can join two groups. */
static void release_pressures(pairing *state, int64_t row, int components)
{
    const brio_matrix *matrix = state->matrix;
    int64_t kept = -1;
    for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1] && components > 0; at++) {
        if (state->leaders[matrix->columns[at]] < 0)
            continue;
        const int64_t waiting = waiting_pressure(state->leaders, matrix->columns[at]);
        if (kept < 0)
            kept = waiting;
        if (waiting == kept)
            continue;
        state->leaders[waiting] = kept;
        state->sequence[state->count++] = waiting;
        components--;
    }
}

static bool moves_volume(const brio_matrix *matrix, int64_t row)
{
    const brio_block *block = &matrix->blocks[matrix->row_blocks[row]];
    return has_role(block, "velocity") || has_role(block, "displacement");
}

static void interleave(pairing *state, const int64_t *given)
{
    const brio_matrix *matrix = state->matrix;
    int components = 0;
    for (int64_t k = 0; k < matrix->order; k++) {
        const int64_t row = given[k];
        if (state->leaders[row] >= 0)
            continue;
        state->sequence[state->count++] = row;
        components++;
        if (k + 1 < matrix->order && matrix->row_nodes[given[k + 1]] == matrix->row_nodes[row])
            continue;
        if (moves_volume(matrix, row))
            release_pressures(state, row, components);
        components = 0;
    }
    for (int64_t row = 0; row < matrix->order; row++)
        if (state->leaders[row] == row)
            state->sequence[state->count++] = row;
}

bool pair_pressures(const brio_matrix *matrix, int64_t *sequence)
{
    bool has_velocity = false;
    bool has_pressure = false;
    for (int64_t row = 0; row < matrix->order; row++) {
        has_velocity |= moves_volume(matrix, row);
        has_pressure |= is_discontinuous_pressure(matrix, row);
    }
    if (!has_velocity || !has_pressure)
        return true;

    pairing state = {matrix, NEW_ARRAY(int64_t, matrix->order), sequence, 0};
    int64_t *given = NEW_ARRAY(int64_t, matrix->order);
    const bool has_memory = state.leaders && given;
    for (int64_t row = 0; has_memory && row < matrix->order; row++) {
        state.leaders[row] = is_discontinuous_pressure(matrix, row) ? row : -1;
        given[row] = sequence[row];
    }
    if (has_memory)
        interleave(&state, given);
    free(state.leaders);
    free(given);
    return has_memory;
}
